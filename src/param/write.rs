//! Writes a tree of parameters as RON. What is at its default is left out.

use std::fmt::Debug;
use std::path::Path;

use super::{Decimal, Field, Numbers, Param, Slot};

/// A group that fits in this many characters stays on one line.
const LINE: usize = 92;

/// The fields named in `always` are written even at their defaults. Paths are written relative to `folder`, if there is one.
pub(crate) fn to_ron<T: Param + Default + Clone>(document: &T, always: &[&str], folder: Option<&Path>) -> String {
    let writer = Writer { folder, always };
    let (mut document, mut base) = (document.clone(), T::default());
    let members = writer.members(super::fields(&mut document), super::fields(&mut base));
    stacked('(', &members, ')') + "\n"
}

/// Whether `value` is the same as `base`, a parameter of its type.
pub(crate) fn is_default(value: &mut dyn Param, base: &mut dyn Param) -> bool {
    whole(value) == whole(base)
}

/// The text of `value` with nothing left out.
pub(crate) fn whole(value: &mut dyn Param) -> String {
    Writer { folder: None, always: &[] }.value(value, None)
}

/// Text as a RON string.
pub(crate) fn quote(text: &str) -> String {
    ron::to_string(text).unwrap_or_default()
}

struct Writer<'a> {
    folder: Option<&'a Path>,
    always: &'a [&'a str],
}

impl Writer<'_> {
    /// The text that turns `base` into `value`. `base` is scratch, and is changed to follow `value`.
    fn value(&self, value: &mut dyn Param, base: Option<&mut dyn Param>) -> String {
        match (value.slot(), base.map(Param::slot)) {
            (Slot::Flag(flag), _) => flag.to_string(),
            (Slot::Count(count), _) => count.to_string(),
            (Slot::Real(real), _) => format!("{real:?}"),
            (Slot::Vector(parts), _) => numbers(parts),
            (Slot::Numbers(Numbers(parts)), _) => {
                if let [one] = parts[..] {
                    format!("{one:?}")
                } else {
                    numbers(parts)
                }
            }
            (Slot::Colour(colour), _) => numbers(&colour.0),
            (Slot::Decimal(value), _) => decimal(value),
            (Slot::Point(point), _) => group('(', &point.0.each_ref().map(decimal), ')'),
            (Slot::Text(text), _) => quote(text),
            (Slot::File(file), _) => quote(&crate::files::relative(self.folder, file)),
            (Slot::Record(fields), Some(Slot::Record(base))) => group('(', &self.members(fields, base), ')'),
            (Slot::Record(fields), _) => {
                let member = |field: Field<'_>| format!("{}: {}", field.name, self.value(field.value, None));
                group('(', &fields.into_iter().map(member).collect::<Vec<_>>(), ')')
            }
            (Slot::Choice(choice), base) => {
                let base = match base {
                    Some(Slot::Choice(base)) => {
                        base.select(choice.index());
                        base.payload()
                    }
                    _ => None,
                };
                let name = choice.name();
                let Some(payload) = choice.payload() else { return name.to_owned() };
                let text = self.value(payload, base);
                let is_record = matches!(payload.slot(), Slot::Record(_));
                if is_record { format!("{name}{text}") } else { format!("{name}({text})") }
            }
            (Slot::Optional(optional), base) => {
                let base = match base {
                    Some(Slot::Optional(base)) => {
                        base.switch(true);
                        base.get()
                    }
                    _ => None,
                };
                optional.get().map_or_else(|| "None".to_owned(), |inner| self.value(inner, base))
            }
            (Slot::List(list), base) => {
                let items = list.items();
                let mut bases = match base {
                    Some(Slot::List(base)) => {
                        base.set_len(0);
                        base.set_len(items.len());
                        base.items().into_iter()
                    }
                    _ => Vec::new().into_iter(),
                };
                let items: Vec<String> = items.into_iter().map(|item| self.value(item, bases.next())).collect();
                group('[', &items, ']')
            }
        }
    }

    fn members(&self, fields: Vec<Field<'_>>, base: Vec<Field<'_>>) -> Vec<String> {
        let member = |(field, base): (Field<'_>, Field<'_>)| {
            let wanted = self.always.contains(&field.name) || !is_default(field.value, base.value);
            wanted.then(|| format!("{}: {}", field.name, self.value(field.value, Some(base.value))))
        };
        fields.into_iter().zip(base).filter_map(member).collect()
    }
}

fn numbers(parts: &[impl Debug]) -> String {
    group('(', &parts.iter().map(|part| format!("{part:?}")).collect::<Vec<_>>(), ')')
}

fn decimal(value: &Decimal) -> String {
    if value.as_short().is_some() { value.to_string() } else { format!("\"{value}\"") }
}

fn group(open: char, members: &[String], close: char) -> String {
    let line = members.join(", ");
    if line.len() <= LINE && !line.contains('\n') {
        format!("{open}{line}{close}")
    } else {
        stacked(open, members, close)
    }
}

fn stacked(open: char, members: &[String], close: char) -> String {
    let lines: String = members.iter().map(|member| format!("    {},\n", member.replace('\n', "\n    "))).collect();
    format!("{open}\n{lines}{close}")
}
