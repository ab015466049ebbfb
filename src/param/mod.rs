//! Parameters that describe themselves.
//!
//! [`record!`] and [`choice!`] declare a value's name, default, range, unit and help once. The RON
//! reader and writer, validation, `--set`, the window's controls and the reference page all walk
//! the resulting tree of [`Slot`]s, so none of them can fall out of step with the others.

mod colour;
mod decimal;
mod declare;
mod intern;
pub(crate) mod packed;
mod random;
mod spec;
mod validate;
mod write;

use std::path::PathBuf;

pub(crate) use colour::{Colour, from_srgb, to_srgb};
pub(crate) use decimal::{Decimal, Point};
pub(crate) use declare::{choice, record};
pub(crate) use intern::{intern, intern_variants};
pub(crate) use random::Random;
pub(crate) use spec::{Spec, range};
pub(crate) use validate::{Fault, join, validate};
#[cfg(test)]
pub(crate) use write::whole;
pub(crate) use write::{is_default, quote, to_ron};

/// A value that can be read, written, checked and edited without knowing its type.
pub(crate) trait Param {
    fn slot(&mut self) -> Slot<'_>;

    /// A rule that ties several fields together. It runs once each field is valid by itself.
    fn check(&self) -> Result<(), Fault> {
        Ok(())
    }
}

/// A view of one parameter by its kind.
pub(crate) enum Slot<'a> {
    Flag(&'a mut bool),
    Count(&'a mut u32),
    Real(&'a mut f64),
    Vector(&'a mut [f64]),
    Numbers(&'a mut Numbers),
    Colour(&'a mut Colour),
    Decimal(&'a mut Decimal),
    Point(&'a mut Point),
    Text(&'a mut String),
    File(&'a mut PathBuf),
    Record(Vec<Field<'a>>),
    Choice(&'a mut dyn Choice),
    Optional(&'a mut dyn Optional),
    List(&'a mut dyn List),
}

/// One to four numbers, for a parameter whose kind only its formula knows.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Numbers(pub Vec<f64>);

/// A named member of a record.
pub(crate) struct Field<'a> {
    pub name: &'static str,
    pub help: &'static str,
    pub spec: Spec,
    pub value: &'a mut dyn Param,
}

/// One alternative of a [`Choice`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Variant {
    pub name: &'static str,
    pub help: &'static str,
}

/// An enumeration whose alternatives may carry parameters of their own.
pub(crate) trait Choice {
    fn variants(&self) -> &'static [Variant];
    fn index(&self) -> usize;
    /// Switches to an alternative, with its defaults.
    fn select(&mut self, index: usize);
    fn payload(&mut self) -> Option<&mut dyn Param>;

    fn name(&self) -> &'static str {
        self.variants()[self.index()].name
    }

    /// The name on the command line and in reports.
    fn flag(&self) -> String {
        words(self.name(), "-")
    }
}

/// A parameter that can be off.
pub(crate) trait Optional {
    fn get(&mut self) -> Option<&mut dyn Param>;
    /// Switches it off, or on with its defaults.
    fn switch(&mut self, on: bool);
}

/// A sequence of like parameters.
pub(crate) trait List {
    fn items(&mut self) -> Vec<&mut dyn Param>;
    /// Truncates, or pads with defaults.
    fn set_len(&mut self, len: usize);
    fn remove_at(&mut self, index: usize);
    /// Swaps an item with the one before it.
    fn raise(&mut self, index: usize);
}

macro_rules! leaves {
    ($($kind:ident($ty:ty)),*) => {$(
        impl Param for $ty {
            fn slot(&mut self) -> Slot<'_> {
                Slot::$kind(self)
            }
        }
    )*};
}
leaves!(
    Flag(bool),
    Count(u32),
    Real(f64),
    Vector([f64; 2]),
    Vector([f64; 3]),
    Vector([f64; 4]),
    Numbers(Numbers),
    Colour(Colour),
    Decimal(Decimal),
    Point(Point),
    Text(String),
    File(PathBuf)
);

impl<T: Param + Default> Param for Option<T> {
    fn slot(&mut self) -> Slot<'_> {
        Slot::Optional(self)
    }
}

impl<T: Param + Default> Optional for Option<T> {
    fn get(&mut self) -> Option<&mut dyn Param> {
        self.as_mut().map(|value| value as &mut dyn Param)
    }

    fn switch(&mut self, on: bool) {
        *self = on.then(T::default);
    }
}

impl<T: Param + Default> Param for Vec<T> {
    fn slot(&mut self) -> Slot<'_> {
        Slot::List(self)
    }
}

impl<T: Param + Default> List for Vec<T> {
    fn items(&mut self) -> Vec<&mut dyn Param> {
        self.iter_mut().map(|item| item as &mut dyn Param).collect()
    }

    fn set_len(&mut self, len: usize) {
        self.resize_with(len, T::default);
    }

    fn remove_at(&mut self, index: usize) {
        self.remove(index);
    }

    fn raise(&mut self, index: usize) {
        self.swap(index.saturating_sub(1), index);
    }
}

/// `AutoRelaxed` and `max_steps` as words in lower case, joined by `separator`.
pub(crate) fn words(name: &str, separator: &str) -> String {
    let letter = |(index, c): (usize, char)| match c {
        '_' => separator.to_owned(),
        _ if index > 0 && c.is_uppercase() => format!("{separator}{}", c.to_ascii_lowercase()),
        _ => c.to_ascii_lowercase().to_string(),
    };
    name.char_indices().map(letter).collect()
}

/// To three significant digits, which read well in a bookmark.
pub(crate) fn brief(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}

/// The greatest power of ten that is not over `value`, as the float whose text is shortest.
pub(crate) fn power_of_ten_under(value: f64) -> f64 {
    format!("1e{}", value.log10().floor()).parse().unwrap_or(1.0)
}

/// The record that `value` is, or holds behind a choice or a switch. Empty for anything else.
pub(crate) fn fields(value: &mut dyn Param) -> Vec<Field<'_>> {
    match value.slot() {
        Slot::Record(fields) => fields,
        Slot::Choice(choice) => choice.payload().map(fields).unwrap_or_default(),
        Slot::Optional(optional) => optional.get().map(fields).unwrap_or_default(),
        _ => Vec::new(),
    }
}

/// The file that the field at a dotted path names, if it is on.
pub(crate) fn file_at<'a>(value: &'a mut dyn Param, path: &str) -> Option<&'a mut PathBuf> {
    let within =
        |value: &'a mut dyn Param, name: &str| Some(fields(value).into_iter().find(|field| field.name == name)?.value);
    match path.split('.').try_fold(value, within)?.slot() {
        Slot::File(file) => Some(file),
        Slot::Optional(optional) => {
            if let Slot::File(file) = optional.get()?.slot() {
                Some(file)
            } else {
                None
            }
        }
        _ => None,
    }
}
