//! Changes single values of a scene, as `--set a.b=VALUE` asks.

use std::path::Path;

use super::node::Node;
use super::read::{Reader, Retired, find_field};
use super::{Document, migrate};
use crate::files::{InputError, same_name, suggest};
use crate::formula::custom_file;
use crate::param::{self, Param, Slot, join, validate};
use crate::scene::{FORMAT_VERSION, Scene};

/// Applies each `path=value` in turn, then checks the whole. Image paths start from the current folder.
pub(crate) fn patch(scene: &Scene, settings: &[impl AsRef<str>]) -> Result<Scene, InputError> {
    let mut patched = scene.clone();
    if settings.is_empty() {
        return Ok(patched);
    }
    let mut typed = Vec::new();
    for setting in settings.iter().map(AsRef::as_ref) {
        let refuse = |cause: String| InputError::whole(format!("--set {setting:.80}"), cause);
        let form = || refuse("write it as name=value, like camera.fov=40".to_owned());
        let (path, value) = setting.split_once('=').ok_or_else(form)?;
        let names: Vec<&str> = path.split('.').map(str::trim).collect();
        if !set_in_custom(&mut patched, &names, value.trim(), &refuse)? {
            typed.extend(set_in_scene(&mut patched, &names, value.trim()).map_err(refuse)?);
        }
    }
    let given = |path: &str| typed.iter().any(|typed| same_name(typed, path));
    migrate::open_emission(&mut patched, given, scene.material.emission.is_none());
    patched.version = FORMAT_VERSION;
    let checked = patched.gather(Path::new(".")).and_then(|()| validate(&mut patched));
    checked.and_then(|()| patched.check_files()).map_err(|fault| InputError::whole("--set", fault))?;
    Ok(patched)
}

/// Sets the file or a parameter of a user's formula, like a built-in one's, and says whether `names` lead to one.
fn set_in_custom(
    scene: &mut Scene,
    names: &[&str],
    text: &str,
    refuse: &dyn Fn(String) -> InputError,
) -> Result<bool, InputError> {
    for (path, custom) in scene.formula.customs("formula") {
        let Some(rest @ [name, ..]) = names.strip_prefix(&path.split('.').collect::<Vec<_>>()[..]) else { continue };
        if rest == ["file"] && text != "None" {
            *custom = custom_file::reload(custom, Path::new(text.trim_matches('"')))?;
            return Ok(true);
        }
        let Some(mut sliders) = custom.sliders().filter(|_| !["values", "source", "file"].contains(name)) else {
            break;
        };
        let known: Vec<&str> = param::fields(&mut sliders).iter().map(|field| field.name).collect();
        // GLSL's `Iterations` answers to `iterations` too, as it does not read ours.
        let is_foreign = || custom.program().is_ok_and(|program| program.is_glsl());
        let is_ours = *name == "iterations" && (text == "None" || !is_foreign());
        if !is_ours && known.iter().any(|known| same_name(known, name)) {
            set(&mut sliders, rest, &path, text).map_err(refuse)?;
            custom.set(&mut sliders).map_err(|fault| refuse(fault.under(&path).to_string()))?;
            return Ok(true);
        }
        if !["iterations", "julia", "from", "until", "weight"].contains(name) {
            return Err(refuse(format!("the formula has no parameter `{name}`; {}", suggest(name, &known))));
        }
    }
    Ok(false)
}

/// What a value's text held.
#[derive(Default)]
struct Typed {
    /// The path of every part of it.
    paths: Vec<String>,
    /// The retired fields, each with its path and its text.
    retired: Vec<(&'static str, String)>,
}

/// Gives the paths of what was set.
fn set_in_scene(scene: &mut Scene, names: &[&str], text: &str) -> Result<Vec<String>, String> {
    if let Some((place, path)) = migrate::retired_in(names).filter(|(place, _)| place.start == 0) {
        migrate::edit(scene, path, |old| {
            set(old, &names[place.end..], path, text)?;
            validate(old).map_err(|fault| fault.under(path).to_string())
        })?;
        return Ok(Vec::new());
    }
    let Typed { paths, retired } = set(scene, names, "", text)?;
    for (path, text) in retired {
        set_in_scene(scene, &path.split('.').collect::<Vec<_>>(), &text)?;
    }
    Ok(paths)
}

fn set(value: &mut dyn Param, names: &[&str], path: &str, text: &str) -> Result<Typed, String> {
    let Some((name, rest)) = names.split_first() else {
        return assign(value, path, text);
    };
    let no_part = || format!("{path} has no part `{name}`");
    let position = |axes: [&str; 4]| name.parse().ok().or_else(|| axes.iter().position(|axis| axis == name));
    let (axis, channel) = (position(["x", "y", "z", "w"]), position(["r", "g", "b", "a"]));
    let child: Option<&mut dyn Param> = match value.slot() {
        Slot::Record(mut fields) => Some(fields.swap_remove(find_field(&fields, name, path)?).value),
        Slot::Choice(choice) => return set(choice.payload().ok_or_else(no_part)?, names, path, text),
        Slot::Optional(optional) => {
            if optional.get().is_none() {
                optional.switch(true);
            }
            return set(optional.get().ok_or_else(no_part)?, names, path, text);
        }
        Slot::List(list) => name.parse().ok().and_then(|index| list.items().into_iter().nth(index)),
        Slot::Vector(parts) => axis.and_then(|axis| parts.get_mut(axis)).map(|part| part as _),
        Slot::Colour(colour) => channel.and_then(|channel| colour.0.get_mut(channel)).map(|part| part as _),
        Slot::Point(point) => axis.and_then(|axis| point.0.get_mut(axis)).map(|part| part as _),
        _ => None,
    };
    set(child.ok_or_else(no_part)?, rest, &join(path, name), text)
}

/// A shell takes the quotes off text, and strategies have hyphens there, so both forms are accepted.
fn assign(value: &mut dyn Param, path: &str, text: &str) -> Result<Typed, String> {
    let text = match value.slot() {
        Slot::Text(_) | Slot::File(_) if !text.starts_with('"') => param::quote(text),
        Slot::Colour(_) if text.starts_with('#') => param::quote(text),
        Slot::Choice(_) if !text.contains('(') => text.replace('-', ""),
        Slot::Optional(optional) if !text.starts_with("Some(") && !text.eq_ignore_ascii_case("None") => {
            optional.switch(true);
            return optional.get().map_or(Ok(Typed::default()), |inner| assign(inner, path, text));
        }
        _ => text.to_owned(),
    };
    let node = Node::root(&text).map_err(|syntax| syntax.cause)?;
    let mut reader = Reader::new(Some(Path::new(".")));
    reader.fill(value, node, path).map_err(|misread| misread.cause)?;
    let paths = reader.places.into_keys().collect();
    let own = |old: Retired| {
        if old.scene.is_empty() { Ok((old.path, old.value.0.to_owned())) } else { Err(old.unknown.cause) }
    };
    Ok(Typed { paths, retired: reader.retired.into_iter().map(own).collect::<Result<_, _>>()? })
}
