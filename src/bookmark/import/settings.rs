//! Another program's keys and values, which remember whether they have been read.

use std::cell::Cell;
use std::collections::HashMap;

use crate::bookmark::InputError;
use crate::param::{Colour, Point};

pub(super) type Read<T> = Result<T, InputError>;

struct Setting<'a> {
    key: String,
    value: &'a str,
    line: usize,
    used: Cell<bool>,
}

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
        self.all.push(Setting { key: key.trim().to_owned(), value: value.trim(), line, used: Cell::new(false) });
    }

    /// The last value given wins, as it does in both programs. Case counts only where two keys differ in nothing else.
    fn find(&self, key: &str) -> Option<&Setting<'a>> {
        let alike = || self.all.iter().filter(|setting| setting.key.eq_ignore_ascii_case(key));
        alike().for_each(|setting| setting.used.set(true));
        alike().rfind(|setting| self.commas_part && setting.key == key).or_else(|| alike().next_back())
    }

    pub fn text(&self, key: &str) -> Option<&'a str> {
        self.find(key).map(|setting| setting.value)
    }

    /// An error at `key`, or of the whole file if the key is not there.
    pub fn refuse(&self, key: &str, cause: impl std::fmt::Display) -> InputError {
        match self.find(key) {
            Some(setting) => InputError::at(self.origin, self.text, [setting.line, 1], format!("{key}: {cause}")),
            None => InputError::whole(self.origin, cause),
        }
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

    /// Three 16-bit channels in hexadecimal, as a screen shows them.
    pub fn colour(&self, key: &str, default: [u16; 3]) -> Read<Colour> {
        let read = |text: &str| {
            let parts: Option<Vec<u16>> =
                text.split_whitespace().map(|part| u16::from_str_radix(part, 16).ok()).collect();
            parts?.try_into().ok()
        };
        let parts = self.text(key).map_or(Some(default), read).ok_or_else(|| self.refuse(key, "expected a colour"))?;
        Ok(linear(parts.map(|part| f64::from(part) / 65535.0)))
    }

    /// A note for each key that is given again with another value.
    pub fn repeats(&self) -> impl Iterator<Item = String> {
        let mut seen = HashMap::new();
        self.all.iter().filter_map(move |Setting { key, value, line, .. }| {
            let before = seen.insert(key.to_lowercase(), value)?;
            (before != value).then(|| format!("{key} is given again on line {line}, and the last value counts"))
        })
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
    Colour(shown.map(|part| (part.clamp(0.0, 1.0).powf(2.2) * 1e4).round() / 1e4))
}
