//! What is added to an `iterate` formula: the prelude, and the functions that fit the formula's own into it.

use super::Mistake;
use super::tokens::{Item, Token, items, replace_names, tokens};

const TEXT: &str = include_str!("prelude.wgsl");

/// The variables that say what is being drawn. They keep their values from one orbit to the next.
const SETTINGS: [&str; 7] =
    ["iterations", "escape_radius", "julia", "is_julia", "shortcuts", "precise_orbit", "textbook"];

/// What one of our names is called beside a source that declares these.
pub(super) fn own_name(name: &str, taken: &[String]) -> String {
    let mut name = name.to_owned();
    while taken.contains(&name) {
        name += "ours";
    }
    name
}

/// The types of a function's arguments, and of its result, with no spaces.
fn signature(item: &Item<'_>, tokens: &[Token<'_>]) -> String {
    let head = tokens[item.rest.clone()].iter().map(|(_, word)| *word).take_while(|word| *word != "{");
    let head = head.collect::<String>().replace("<f32>", "f").replace(",)", ")");
    let types = head.split(['(', ',']).skip(1).map(|part| part.split_once(':').map_or(part, |(_, ty)| ty));
    types.collect::<Vec<_>>().join(",")
}

/// Statements that give each variable of `text` its initial value again.
fn resets(text: &str, is_kept: impl Fn(&str) -> bool) -> String {
    let tokens = tokens(text);
    let reset = |item: &Item<'_>| {
        let declared = text.get(tokens.get(item.rest.start)?.0..tokens.get(item.rest.end)?.0)?;
        // A local variable of the same type and value serves as the initial one.
        Some(format!("{{ var initial_{declared}\n; {} = initial_; }}\n", item.name))
    };
    items(&tokens).iter().filter(|item| item.keyword == "var" && !is_kept(item.name)).filter_map(reset).collect()
}

/// The WGSL to add to `source`, which declares the names `taken`.
pub(super) fn for_source(source: &str, taken: &[String]) -> Result<String, Mistake> {
    let (words, ours) = (tokens(source), tokens(TEXT));
    let declared = items(&words);
    let hook = |name: &str, forms: &[String], wanted: &str| {
        let Some(item) = declared.iter().find(|item| item.keyword == "fn" && item.name == name) else {
            return Ok(None);
        };
        let refuse = || Mistake::at(source, words[item.rest.start - 1].0, format!("write it as {wanted}"));
        forms.iter().position(|form| *form == signature(item, &words)).map(Some).ok_or_else(refuse)
    };
    let forms = ["vec3f", "vec4f"].map(|z| format!("{z},{z})->{z}"));
    let is_4d =
        hook("iterate", &forms, "`fn iterate(z: vec3f, c: vec3f) -> vec3f`, or with `vec4f` for all three")? == Some(1);
    let (z, narrow) = if is_4d { ("vec4f", "") } else { ("vec3f", ".xyz") };
    let widened = |call: &str, w: &str| if is_4d { call.to_owned() } else { format!("vec4f({call}, {w})") };
    let start =
        hook("start", &[format!("vec3f)->{z}")], &format!("`fn start(p: vec3f) -> {z}`, or give it another name"))?;
    let finish =
        hook("finish", &[format!("{z})->f32")], &format!("`fn finish(z: {z}) -> f32`, or give it another name"))?;
    let begun = start.map_or("vec4f(p_, 0.0)".to_owned(), |_| widened("start(p_)", "0.0"));
    let applied = widened(&format!("iterate(z_{narrow}, c_{narrow})"), "z_.w");
    let finished = finish.map_or("escape_distance_(z_, p_)".to_owned(), |_| format!("finish(z_{narrow})"));
    let is_setting =
        |name: &str| SETTINGS.contains(&name) || (name.ends_with('_') && !["least_", "mean_", "sum_"].contains(&name));
    let text = format!(
        "{TEXT}
        fn begin_(p_: vec3f) -> vec4f {{ over = escapes_(vec4f(p_, 0.0)); return {begun}; }}
        fn apply_(z_: vec4f, c_: vec4f) -> vec4f {{ return {applied}; }}
        fn conclude_(z_: vec4f, p_: vec3f) -> f32 {{ tint_(); return {finished}; }}
        fn reset_() {{ {}",
        resets(TEXT, is_setting)
    );
    let mut names: Vec<&str> = items(&ours).iter().map(|item| item.name).collect();
    names.extend(["begin_", "apply_", "conclude_", "reset_"]);
    let renamed = replace_names(&text, |word| names.contains(&word).then(|| own_name(word, taken)));
    Ok(format!("{renamed} {} }}", resets(source, |_| false)))
}
