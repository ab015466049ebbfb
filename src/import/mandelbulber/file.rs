//! The sections of a Mandelbulber settings file, with every key under its newest name.

use std::borrow::Cow;

use super::super::settings::{Read, Settings};
use super::versions::{self, NEWEST, Place};
use crate::files::InputError;
use crate::param::Point;

/// The most formulas that a file may have. Before version 2.35 there were nine.
pub(super) const MAX_SLOTS: usize = 32;
/// The most keys in all sections. A file with every parameter has a few thousand.
const MAX_KEYS: usize = 40_000;

/// A line of an animation's table, and its number.
pub(super) type Row<'a> = (&'a str, usize);

#[derive(Clone)]
pub(super) struct Fract<'a> {
    /// As the program compares them: 2.1 is later than 2.09.
    pub version: f64,
    pub main: Settings<'a>,
    /// The keys of each formula.
    pub slots: Vec<Settings<'a>>,
    /// The keys whose values a script works out.
    pub scripted: Vec<&'a str>,
}

/// The tables of a file's two kinds of animation.
#[derive(Default)]
pub(super) struct Animation<'a> {
    pub keyframes: Vec<Row<'a>>,
    pub flight: Vec<Row<'a>>,
}

fn version_in(text: &str, origin: &str) -> Read<f64> {
    let mut head =
        text.lines().map(|row| row.trim().to_lowercase()).zip(1..).take_while(|(row, _)| !row.starts_with('['));
    let Some((given, line)) = head.find_map(|(row, line)| Some((row.strip_prefix("# version")?.to_owned(), line)))
    else {
        return Ok(2.2);
    };
    // A test build adds a word, as in `2.33-dev`.
    let number = given.trim().replace(',', ".").split(|c: char| !c.is_ascii_digit() && c != '.').next().map(str::parse);
    let number = number.and_then(Result::ok).filter(|number| *number >= 2.0);
    number.ok_or_else(|| InputError::at(origin, text, [line, 1], format!("expected a version such as {NEWEST}")))
}

impl<'a> Fract<'a> {
    pub fn read(text: &'a str, origin: &'a str) -> Read<(Self, Animation<'a>)> {
        let (empty, version) = (Settings::new(text, origin, false), version_in(text, origin)?);
        let mut fract = Self { version, main: empty.clone(), slots: vec![empty; MAX_SLOTS], scripted: Vec::new() };
        let (mut section, mut animation, mut keys) = (String::new(), Animation::default(), 0);
        let rows = text.lines().map(str::trim).zip(1..).filter(|(row, _)| !row.is_empty() && !row.starts_with('#'));
        for (row, line) in rows {
            let refuse = |column: usize, cause: &str| InputError::at(origin, text, [line, column], cause.to_owned());
            if let Some(name) = row.strip_prefix('[').and_then(|row| row.strip_suffix(']')) {
                section = name.to_lowercase();
                continue;
            }
            let slot = match section.as_str() {
                "main_parameters" => None,
                "keyframes" | "frames" => {
                    if section == "frames" { &mut animation.flight } else { &mut animation.keyframes }
                        .push((row, line));
                    continue;
                }
                "description" | "" => continue,
                other => {
                    let slot =
                        other.strip_prefix("fractal_").and_then(|slot| slot.parse::<usize>().ok()?.checked_sub(1));
                    let unknown = || refuse(1, &format!("the section [{other:.40}] is not known"));
                    Some(slot.filter(|slot| *slot < MAX_SLOTS).ok_or_else(unknown)?)
                }
            };
            let Some((setting, script)) = row.split_once(';') else {
                return Err(refuse(row.chars().count() + 1, "expected `key value;`"));
            };
            keys += 1;
            if keys > MAX_KEYS {
                return Err(refuse(1, &format!("a scene may have {MAX_KEYS} settings at most")));
            }
            let (key, value) = setting.split_once(char::is_whitespace).unwrap_or((setting, ""));
            fract.scripted.extend((!script.trim().is_empty()).then_some(key));
            fract.set(slot, key.into(), value.trim().into(), line);
        }
        Ok((fract, animation))
    }

    /// Adds a key of the main section, or of a formula's, as this file's version writes it.
    pub fn set(&mut self, slot: Option<usize>, written: Cow<'a, str>, value: Cow<'a, str>, line: usize) {
        let Place { slot, key } = versions::place_of(self.version, slot, &written);
        let settings = slot.and_then(|slot| self.slots.get_mut(slot)).unwrap_or(&mut self.main);
        settings.add_renamed(&key, written, value, line);
    }

    /// −1 for the legacy coordinate system, whose picture is upside down, and otherwise 1. No camera can take a mirror
    /// image, so the whole scene is mirrored in Z instead, which also puts its sky above it.
    pub fn flip(&self) -> Read<f64> {
        Ok(if self.main.flag("legacy_coordinate_system", false)? { -1.0 } else { 1.0 })
    }

    /// A place of the main section, in our coordinates.
    pub fn point(&self, key: &str, default: [f64; 3]) -> Read<Point> {
        let Point([x, y, z]) = self.main.point(key, default)?;
        Ok(Point([x, y, z.times(self.flip()?, 1e-30)]))
    }

    /// The numbers, in order, of the lights or the nodes or the like that have keys which start with `prefix`.
    pub fn numbered(&self, prefix: &str) -> Vec<u32> {
        let number = |key: &str| key.strip_prefix(prefix)?.split('_').next()?.parse().ok();
        let mut numbers: Vec<u32> = self.main.keys().filter_map(number).collect();
        numbers.sort_unstable();
        numbers.dedup();
        numbers
    }
}
