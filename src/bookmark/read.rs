//! Fills a tree of parameters from RON.

use std::collections::HashMap;
use std::path::Path;

use super::node::{Misread, Node, Read, Syntax, with_comment_ended};
use super::{Document, migrate};
use crate::files::{self, InputError, same_name, suggest};
use crate::param::{Choice, Colour, Decimal, Fault, Field, Param, Slot, join, validate};
use crate::scene::FORMAT_VERSION;
use crate::scene::tour::MAX_STOPS;

const MAX_ENTRIES: usize = MAX_STOPS;

/// Paths start from `folder`. With none, the text may name no file, and nothing is checked, so no formula is compiled.
pub(super) fn document<T: Document>(
    text: &str,
    origin: &str,
    folder: Option<&Path>,
    with_images: bool,
) -> Result<T, InputError> {
    let check = |document: &mut T| {
        let Some(folder) = folder else { return Ok(()) };
        document.gather(folder).and_then(|()| validate(document))?;
        if with_images { document.check_files() } else { Ok(()) }
    };
    if text.trim().is_empty() {
        return Err(InputError::whole(origin, "it is empty; the least that works is `()`"));
    }
    let text = &*with_comment_ended(text);
    let root = Node::root(text).map_err(|Syntax { place, cause }| InputError::at(origin, text, place, cause))?;
    let mut document = T::default();
    let mut reader = Reader::new(folder);
    let filled = refuse_newer(root).and_then(|()| reader.fill(&mut document, root, ""));
    let upgraded = filled.and_then(|()| migrate::upgrade(&mut document, &mut reader, root, folder));
    let outcome = upgraded.and_then(|()| check(&mut document).map_err(|fault| reader.place(&fault, root)));
    outcome.map(|()| document).map_err(|Misread { at, cause }| {
        let before = text.get(..(at.as_ptr() as usize).wrapping_sub(text.as_ptr() as usize)).unwrap_or_default();
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
        InputError::at(origin, text, [before.split('\n').count(), column], cause)
    })
}

/// Whether the outermost brackets of `text` hold a field of one of these names.
pub(super) fn has_any_field(text: &str, wanted: &[&str]) -> bool {
    let text = with_comment_ended(text);
    let members = Node::root(&text).ok().and_then(|root| root.tagged().1?.members().ok());
    members.is_some_and(|members| members.iter().any(|(name, _)| wanted.iter().any(|wanted| same_name(name, wanted))))
}

/// A newer file may hold fields that are unknown here; its version is the better explanation.
fn refuse_newer(root: Node<'_>) -> Read<'_, ()> {
    let members = root.tagged().1.unwrap_or(root).members()?;
    let version = members.into_iter().find(|(name, _)| same_name(name, "version"));
    match version.and_then(|(_, node)| Some((node, number(node).ok()?))) {
        Some((node, version)) if version > f64::from(FORMAT_VERSION) => Err(node.fault(format!(
            "format version {version} is newer than this program, which reads up to version {FORMAT_VERSION}; update Tidemarch"
        ))),
        _ => Ok(()),
    }
}

/// A field of an earlier format, set aside for the migration.
pub(super) struct Retired<'a> {
    /// The path of what would be its scene, and its own from there.
    pub scene: String,
    pub path: &'static str,
    pub value: Node<'a>,
    /// What is wrong with it if that is no scene.
    pub unknown: Misread<'a>,
}

pub(super) struct Reader<'a> {
    /// Where paths start from, if there may be any.
    folder: Option<&'a Path>,
    /// Where each value was read from, by its dotted path.
    pub places: HashMap<String, Node<'a>>,
    pub retired: Vec<Retired<'a>>,
}

impl<'a> Reader<'a> {
    pub fn new(folder: Option<&'a Path>) -> Self {
        Self { folder, places: HashMap::new(), retired: Vec::new() }
    }

    pub fn has_read(&self, path: &str) -> bool {
        self.places.contains_key(path)
    }

    /// Sets a field that has no place aside, or else gives back what is `unknown` about it.
    fn retire(&mut self, path: &str, value: Node<'a>, unknown: Misread<'a>) -> Read<'a, ()> {
        let names: Vec<&str> = path.split('.').collect();
        let Some((place, old)) = migrate::retired_in(&names) else { return Err(unknown) };
        let scene = names[..place.start].join(".");
        if place.end < names.len() {
            return Err(unknown);
        }
        if self.places.insert(join(&scene, old), value).is_some() {
            return Err(Misread { cause: format!("{path} is given twice"), ..unknown });
        }
        self.retired.push(Retired { scene, path: old, value, unknown });
        Ok(())
    }

    /// Puts a fault at its value, or at the nearest enclosing one that the text mentions.
    pub fn place(&self, fault: &Fault, root: Node<'a>) -> Misread<'a> {
        let mut paths = std::iter::successors(Some(fault.path.as_str()), |path| Some(path.rsplit_once('.')?.0));
        paths.find_map(|path| self.places.get(path).copied()).unwrap_or(root).fault(fault.to_string())
    }

    pub fn fill(&mut self, value: &mut dyn Param, node: Node<'a>, path: &str) -> Read<'a, ()> {
        self.places.insert(path.to_owned(), node);
        let named = |misread: Misread<'a>| Misread { cause: format!("{path}: {}", misread.cause), ..misread };
        match value.slot() {
            Slot::Record(fields) => self.record(fields, node, path),
            Slot::Choice(choice) => self.choice(choice, node, path),
            Slot::Optional(optional) => {
                let (tag, rest) = node.tagged();
                optional.switch(!same_name(tag, "None"));
                let inner = rest.filter(|_| same_name(tag, "Some")).map(|rest| rest.only_item().unwrap_or(rest));
                optional.get().map_or(Ok(()), |value| self.fill(value, inner.unwrap_or(node), path))
            }
            Slot::List(list) => {
                let items = node.items().ok_or_else(|| named(node.expected("a list in square brackets")))?;
                // Each entry may be far larger in memory than its text.
                if items.len() > MAX_ENTRIES {
                    return Err(named(node.fault(format!("no list may have over {MAX_ENTRIES} entries"))));
                }
                list.set_len(0);
                list.set_len(items.len());
                let mut pairs = list.items().into_iter().zip(items).enumerate();
                pairs.try_for_each(|(index, (value, item))| self.fill(value, item, &join(path, &index.to_string())))
            }
            leaf => self.leaf(leaf, node).map_err(named),
        }
    }

    fn record(&mut self, mut fields: Vec<Field<'_>>, node: Node<'a>, path: &str) -> Read<'a, ()> {
        let mut seen: Vec<usize> = Vec::new();
        for (name, value) in node.tagged().1.unwrap_or(node).members()? {
            let index = match find_field(&fields, name, path) {
                Ok(index) => index,
                Err(cause) => {
                    self.retire(&join(path, name), value, Node(name).fault(cause))?;
                    continue;
                }
            };
            let path = join(path, fields[index].name);
            if seen.contains(&index) {
                return Err(Node(name).fault(format!("{path} is given twice")));
            }
            seen.push(index);
            self.fill(fields[index].value, value, &path)?;
        }
        Ok(())
    }

    fn choice(&mut self, choice: &mut dyn Choice, node: Node<'a>, path: &str) -> Read<'a, ()> {
        let (tag, rest) = node.tagged();
        let names: Vec<&str> = choice.variants().iter().map(|variant| variant.name).collect();
        let Some(index) = names.iter().position(|name| same_name(name, tag)) else {
            return Err(match tag {
                "" => node.expected(&format!("{path} to be one of {}, without quotes", names.join(", "))),
                _ => node.fault(format!("{path}: unknown name `{tag}`; {}", suggest(tag, &names))),
            });
        };
        choice.select(index);
        match (choice.payload(), rest) {
            (_, None) => Ok(()),
            (Some(payload), Some(rest)) => self.fill(payload, rest.only_item().unwrap_or(rest), path),
            (None, Some(rest)) if rest.items().is_some_and(|items| items.is_empty()) => Ok(()),
            (None, Some(rest)) => Err(rest.fault(format!("{path}: {} takes no parameters", names[index]))),
        }
    }

    pub fn leaf(&self, slot: Slot<'_>, node: Node<'a>) -> Read<'a, ()> {
        let text = || node.string().ok_or_else(|| node.expected("text in double quotes"));
        match slot {
            Slot::Flag(flag) => *flag = node.0.to_lowercase().parse().map_err(|_| node.expected("true or false"))?,
            Slot::Count(count) => *count = whole_number(node)?,
            Slot::Real(real) => *real = number(node)?,
            Slot::Vector(parts) => tuple(parts, node, number)?,
            Slot::Numbers(numbers) => {
                numbers.0 = match (node.items(), node.0.to_lowercase().parse::<bool>()) {
                    (Some(items), _) if (1..=4).contains(&items.len()) => {
                        items.into_iter().map(number).collect::<Read<'a, _>>()?
                    }
                    (_, Ok(on)) => vec![on.into()],
                    _ => vec![number(node)?],
                };
            }
            Slot::Colour(colour) if let Some(hex) = node.string() => {
                *colour = Colour::from_hex(&hex).map_err(|cause| node.fault(cause))?;
            }
            Slot::Colour(colour) => tuple(&mut colour.0, node, number)?,
            Slot::Decimal(value) => *value = decimal(node)?,
            Slot::Point(point) => tuple(&mut point.0, node, decimal)?,
            Slot::Text(value) => *value = text()?,
            Slot::File(file) => {
                let folder = self.folder.ok_or_else(|| node.fault("a link may not name a file"))?;
                *file = files::resolve(folder, &text()?);
            }
            Slot::Record(_) | Slot::Choice(_) | Slot::Optional(_) | Slot::List(_) => {
                return Err(node.expected("a group of values"));
            }
        }
        Ok(())
    }
}

/// The index of the field called `name` in the record at `path`.
pub(super) fn find_field(fields: &[Field<'_>], name: &str, path: &str) -> Result<usize, String> {
    // Two parameters of a formula may differ in case alone.
    let exact = fields.iter().position(|field| field.name == name);
    exact.or_else(|| fields.iter().position(|field| same_name(field.name, name))).ok_or_else(|| {
        let names: Vec<&str> = fields.iter().map(|field| field.name).collect();
        let within = if path.is_empty() { String::new() } else { format!(" in {path}") };
        format!("unknown field `{name}`{within}; {}", suggest(name, &names))
    })
}

fn number(node: Node<'_>) -> Read<'_, f64> {
    node.0.replace('_', "").parse().map_err(|_| node.expected("a number"))
}

fn whole_number(node: Node<'_>) -> Read<'_, u32> {
    match number(node)? {
        number if number > f64::from(u32::MAX) => Err(node.expected("a far smaller number")),
        number if number >= 0.0 && number.fract() == 0.0 => Ok(number as u32),
        _ => Err(node.expected("a whole number, 0 or more")),
    }
}

fn decimal(node: Node<'_>) -> Read<'_, Decimal> {
    node.string().as_deref().unwrap_or(node.0).parse().map_err(|cause: String| node.fault(cause))
}

fn tuple<'a, T>(parts: &mut [T], node: Node<'a>, part: fn(Node<'a>) -> Read<'a, T>) -> Read<'a, ()> {
    let wanted = parts.len();
    let items = node.items().ok_or_else(|| node.expected(&format!("{wanted} numbers in brackets")))?;
    if items.len() != wanted {
        let hint = if items.len() > wanted { "; decimals take a point, not a comma" } else { "" };
        return Err(node.fault(format!("expected {wanted} numbers, found {}{hint}", items.len())));
    }
    parts.iter_mut().zip(items).try_for_each(|(slot, item)| part(item).map(|value| *slot = value))
}
