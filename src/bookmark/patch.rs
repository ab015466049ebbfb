//! Changes single values of a scene, as `--set a.b=VALUE` asks.

use std::path::Path;

use super::error::{InputError, suggest};
use super::node::Node;
use super::read::{Reader, find_field};
use super::{Document, formula_file};
use crate::formula::Formula;
use crate::param::{Param, Slot, join, validate};
use crate::scene::Scene;

/// Applies each `path=value` in turn, then checks the whole. Image paths start from the current folder.
pub(crate) fn patch(scene: &Scene, settings: &[impl AsRef<str>]) -> Result<Scene, InputError> {
    let mut patched = scene.clone();
    if settings.is_empty() {
        return Ok(patched);
    }
    for setting in settings.iter().map(AsRef::as_ref) {
        let refuse = |cause: String| InputError::whole(format!("--set {setting:.80}"), cause);
        let form = || refuse("write it as name=value, like camera.fov=40".to_owned());
        let (path, value) = setting.split_once('=').ok_or_else(form)?;
        let names: Vec<&str> = path.split('.').map(str::trim).collect();
        match (&mut patched.formula, &names[..]) {
            (Formula::Custom(custom), ["formula", "file"]) => {
                *custom = formula_file::reload(custom, Path::new(value.trim().trim_matches('"')))?;
            }
            // A formula's own parameters are set by name, like a built-in one's.
            (Formula::Custom(custom), ["formula", name]) if !["iterations", "values", "source"].contains(name) => {
                custom.list_values();
                let known: Vec<&str> = custom.values.iter().map(|setting| setting.name.as_str()).collect();
                let unknown = || refuse(format!("the formula has no parameter `{name}`; {}", suggest(name, &known)));
                let index = known.iter().position(|known| known == name).ok_or_else(unknown)?;
                assign(&mut custom.values[index].value, path, value.trim()).map_err(refuse)?;
            }
            _ => set(&mut patched, &names, "", value.trim()).map_err(refuse)?,
        }
    }
    let checked = patched.gather(Path::new(".")).and_then(|()| validate(&mut patched));
    checked.and_then(|()| patched.check_files()).map_err(|fault| InputError::whole("--set", fault))?;
    Ok(patched)
}

fn set(value: &mut dyn Param, names: &[&str], path: &str, text: &str) -> Result<(), String> {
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
fn assign(value: &mut dyn Param, path: &str, text: &str) -> Result<(), String> {
    let text = match value.slot() {
        Slot::Text(_) | Slot::File(_) if !text.starts_with('"') => super::write::quote(text),
        Slot::Colour(_) if text.starts_with('#') => super::write::quote(text),
        Slot::Choice(_) if !text.contains('(') => text.replace('-', ""),
        Slot::Optional(optional) if !text.starts_with("Some(") && !text.eq_ignore_ascii_case("None") => {
            optional.switch(true);
            return optional.get().map_or(Ok(()), |inner| assign(inner, path, text));
        }
        _ => text.to_owned(),
    };
    let node = Node::root(&text).map_err(|syntax| syntax.cause)?;
    Reader::new(Path::new(".")).fill(value, node, path).map_err(|misread| misread.cause)
}
