//! Hands uniforms to a fragment shader through the vertex shader, for software drivers only.
//!
//! llvmpipe gathers every uniform word lane by lane, which takes some 17 instructions, but reads a flat
//! input with one. A GPU is the other way round, and gets its module as it was written.

use std::collections::HashMap;
use std::fmt::Write;

const VERTEX_OUTPUT: &str = "-> @builtin(position) @invariant vec4f {";
const FRAGMENT_INPUT: &str = "fn main(@builtin(position) position: vec4f";

/// A scalar or a vector in a uniform block, like `view.eye` or `sea.waves[2]`.
pub(super) struct Uniform {
    pub path: String,
    pub kind: String,
}

impl Uniform {
    fn words(&self) -> usize {
        self.kind.strip_prefix("vec").and_then(|rest| rest[..1].parse().ok()).unwrap_or(1)
    }
}

/// Where `text` has each `name.member`, with and without the index that follows it.
fn mentions(text: &str) -> HashMap<&str, Vec<usize>> {
    let in_name = |character: char| character.is_alphanumeric() || character == '_';
    let mut places: HashMap<&str, Vec<usize>> = HashMap::new();
    for (dot, _) in text.match_indices('.') {
        let (start, rest) = (text[..dot].trim_end_matches(in_name).len(), text[dot + 1..].trim_start_matches(in_name));
        let past_index = rest.strip_prefix('[').and_then(|index| index.trim_start_matches(in_name).strip_prefix(']'));
        for rest in past_index.into_iter().chain([rest]) {
            places.entry(&text[start..text.len() - rest.len()]).or_default().push(start);
        }
    }
    places
}

/// Rewrites `module` so that the first of `uniforms` which it uses arrive in at most `slots` flat inputs.
pub(super) fn through_vertices(mut module: String, uniforms: &[Uniform], slots: usize) -> String {
    let (mut sent, mut received, mut variables) = (Vec::new(), String::new(), String::new());
    let (mentions, mut renamings) = (mentions(&module), Vec::new());
    for uniform in uniforms {
        let (Uniform { path, kind }, words) = (uniform, uniform.words());
        let Some(places) = mentions.get(path.as_str()).filter(|_| sent.len() + words <= 4 * slots) else { continue };
        let name = format!("relayed_{}", sent.len());
        renamings.extend(places.iter().map(|at| (*at..at + path.len(), name.clone())));
        let input = |word: usize| format!("relay.slot{}[{}]", word / 4, word % 4);
        let inputs: Vec<String> = (sent.len()..sent.len() + words).map(input).collect();
        write!(received, "{name} = {kind}({}); ", inputs.join(", ")).ok();
        writeln!(variables, "var<private> {name}: {kind};").ok();
        sent.extend((0..words).map(|word| if words == 1 { format!("f32({path})") } else { format!("{path}[{word}]") }));
    }
    renamings.sort_by_key(|(place, _)| place.start);
    renamings.into_iter().rev().for_each(|(place, name)| module.replace_range(place, &name));
    sent.resize(sent.len().next_multiple_of(4).max(4), "0.0".to_owned());
    let members: String =
        (0..sent.len() / 4).map(|slot| format!("@location({slot}) @interpolate(flat) slot{slot}: vec4f, ")).collect();
    let values: String = sent.chunks(4).map(|words| format!("vec4f({}), ", words.join(", "))).collect();

    let mut module = module
        .replacen(VERTEX_OUTPUT, "-> Relaying {", 1)
        .replacen("return corner_position;", &format!("return Relaying(corner_position, {values});"), 1)
        .replacen(FRAGMENT_INPUT, &format!("{FRAGMENT_INPUT}, relay: Relay"), 1);
    if let Some(body) = module.find(FRAGMENT_INPUT).and_then(|at| Some(at + module[at..].find('{')? + 1)) {
        module.insert_str(body, &received);
    }
    module
        + &format!(
            "{variables}struct Relay {{ {members}}}\nstruct Relaying {{ @builtin(position) @invariant at: vec4f, {members}}}\n"
        )
}
