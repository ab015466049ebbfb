//! Another program's keys and values, which remember whether they have been read.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::HashMap;

use glam::DVec3;

use crate::files::InputError;
use crate::param::{Colour, Point};

pub(super) type Read<T> = Result<T, InputError>;

#[derive(Clone)]
struct Setting<'a> {
    key: String,
    /// The key as the file has it, which may be an older name.
    written: Cow<'a, str>,
    value: Cow<'a, str>,
    line: usize,
    used: Cell<bool>,
}

#[derive(Clone)]
pub(super) struct Settings<'a> {
    text: &'a str,
    origin: &'a str,
    /// Whether commas part the numbers of a vector. If not, they are decimal commas.
    commas_part: bool,
    all: Vec<Setting<'a>>,
}

impl<'a> Settings<'a> {
    pub fn new(text: &'a str, origin: &'a str, commas_part: bool) -> Self {
        Self { text, origin, commas_part, all: Vec::new() }
    }

    pub fn add(&mut self, key: &str, value: &'a str, line: usize) {
        self.add_renamed(key.trim(), key.trim().to_owned(), value.trim(), line);
    }

    pub fn add_renamed(
        &mut self,
        key: &str,
        written: impl Into<Cow<'a, str>>,
        value: impl Into<Cow<'a, str>>,
        line: usize,
    ) {
        let (written, value) = (written.into(), value.into());
        self.all.push(Setting { key: key.to_owned(), written, value, line, used: Cell::new(false) });
    }

    /// The last value given wins, as it does in both programs. Case counts only where two keys differ in nothing else.
    fn find(&self, key: &str) -> Option<&Setting<'a>> {
        let alike =
            || self.all.iter().filter(|it| it.key == key || (self.commas_part && it.key.eq_ignore_ascii_case(key)));
        alike().for_each(|setting| setting.used.set(true));
        alike().rfind(|setting| setting.key == key).or_else(|| alike().next_back())
    }

    pub fn text(&self, key: &str) -> Option<&str> {
        self.find(key).map(|setting| &*setting.value)
    }

    /// An error at `key`, or of the whole file if the key is not there.
    pub fn refuse(&self, key: &str, cause: impl std::fmt::Display) -> InputError {
        match self.find(key) {
            Some(Setting { written, line, .. }) => {
                InputError::at(self.origin, self.text, [*line, 1], format!("{written:.80}: {cause}"))
            }
            None => InputError::whole(self.origin, cause),
        }
    }

    /// The error for `what` the file asks for at `key`, and we cannot draw.
    pub fn unsupported(&self, key: &str, what: impl std::fmt::Display) -> InputError {
        self.refuse(key, format!("{what} is not supported"))
    }

    fn list<T: std::str::FromStr>(&self, text: &str) -> Option<Vec<T>> {
        let text = text
            .trim_end_matches("Locked")
            .trim_end_matches("Not")
            .replace(',', if self.commas_part { " " } else { "." });
        text.split_whitespace().map(|part| part.parse().ok()).collect()
    }

    /// As many numbers as `default` has. Fragmentarium ignores any more.
    pub fn numbers(&self, key: &str, default: &[f64]) -> Read<Vec<f64>> {
        let parts = self.text(key).map_or(Some(default.to_vec()), |text| self.list::<f64>(text));
        let parts = parts
            .as_ref()
            .and_then(|parts| parts.get(..default.len()))
            .filter(|parts| parts.iter().all(|part| part.is_finite()));
        parts.map(<[f64]>::to_vec).ok_or_else(|| self.miscounted(key, default.len()))
    }

    fn miscounted(&self, key: &str, count: usize) -> InputError {
        self.refuse(key, if count == 1 { "expected a number".to_owned() } else { format!("expected {count} numbers") })
    }

    fn parts<T: std::str::FromStr, const N: usize>(&self, key: &str) -> Read<Option<[T; N]>> {
        let Some(text) = self.text(key) else { return Ok(None) };
        self.list(text).and_then(|parts| parts.try_into().ok()).map(Some).ok_or_else(|| self.miscounted(key, N))
    }

    pub fn vector<const N: usize>(&self, key: &str, default: [f64; N]) -> Read<[f64; N]> {
        let parts: [f64; N] = self.parts(key)?.unwrap_or(default);
        if parts.iter().all(|part| part.is_finite()) {
            Ok(parts)
        } else {
            Err(self.refuse(key, "is not a finite number"))
        }
    }

    pub fn number(&self, key: &str, default: f64) -> Read<f64> {
        self.vector(key, [default]).map(|[number]| number)
    }

    /// With every digit.
    pub fn point(&self, key: &str, default: [f64; 3]) -> Read<Point> {
        Ok(self.parts(key)?.map_or_else(|| default.into(), Point))
    }

    pub fn flag(&self, key: &str, default: bool) -> Read<bool> {
        match self.text(key).and_then(|text| text.split_whitespace().next()).map(str::to_lowercase).as_deref() {
            None => Ok(default),
            Some("true" | "1") => Ok(true),
            Some("false" | "0") => Ok(false),
            Some(_) => Err(self.refuse(key, "expected true or false")),
        }
    }

    /// The place among `names` of a value that is one of them, or else that place as a number.
    pub fn option(&self, key: &str, names: &[&str], default: usize) -> Read<usize> {
        let place = |text: &str| {
            let named = names.iter().position(|name| name.eq_ignore_ascii_case(text));
            named.or_else(|| text.parse().ok().filter(|place| *place < names.len()))
        };
        let expected = || self.refuse(key, format!("expected one of {}", names.join(", ")));
        self.text(key).map_or(Some(default), place).ok_or_else(expected)
    }

    /// Three 16-bit channels in hexadecimal, each as a share of the most.
    pub fn colour(&self, key: &str, default: [u16; 3]) -> Read<DVec3> {
        let read = |text: &str| {
            let parts: Option<Vec<u32>> =
                text.split_whitespace().map(|part| u32::from_str_radix(part, 16).ok()).collect();
            parts?.try_into().ok()
        };
        let parts = self.text(key).map_or(Some(default.map(u32::from)), read);
        Ok(DVec3::from(parts.ok_or_else(|| self.refuse(key, "expected a colour"))?.map(f64::from)) / 65535.0)
    }

    /// A note for each key that is given again with another value.
    pub fn repeats(&self) -> impl Iterator<Item = String> {
        let mut seen = HashMap::new();
        self.all.iter().filter_map(move |Setting { key, written, value, line, .. }| {
            let before = seen.insert(if self.commas_part { key.to_lowercase() } else { key.clone() }, value)?;
            (before != value).then(|| format!("{written} is given again on line {line}, and the last value counts"))
        })
    }

    /// Every key, as often as it is given.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.all.iter().map(|setting| setting.key.as_str())
    }

    /// The keys that nothing has asked for.
    pub fn unused(&self) -> impl Iterator<Item = &str> {
        self.all.iter().filter(|setting| !setting.used.get()).map(|setting| setting.key.as_str())
    }

    /// A note that lists them. Like keys are listed once.
    pub fn left_behind(&self) -> Option<String> {
        let mut keys: Vec<String> = self.unused().map(|key| key.replace(|c: char| c.is_ascii_digit(), "N")).collect();
        // A family of keys is named by the two words that they share.
        let family = |key: &str| key.split('_').take(2).collect::<Vec<_>>().join("_");
        let families: Vec<String> = keys.iter().map(|key| family(key)).collect();
        for (key, name) in keys.iter_mut().zip(&families).take(1000) {
            if name != key && families.iter().filter(|other| *other == name).count() > 1 {
                *key = format!("{name}_*");
            }
        }
        keys.sort();
        keys.dedup();
        (!keys.is_empty()).then(|| format!("these settings have no counterpart: {}", keys.join(", ")))
    }
}

pub(super) fn linear(shown: [f64; 3]) -> Colour {
    Colour(shown.map(|part| (crate::param::from_srgb(part.clamp(0.0, 1.0)) * 1e4).round() / 1e4))
}
