//! The sections of a Mandelbulber settings file.

use super::settings::{Read, Settings};
use crate::bookmark::InputError;

pub(super) struct Fract<'a> {
    /// As the program compares them: 2.1 is later than 2.09.
    pub version: f64,
    pub main: Settings<'a>,
    /// The nine formula slots.
    pub slots: [Settings<'a>; 9],
    pub is_animated: bool,
}

impl<'a> Fract<'a> {
    pub fn read(text: &'a str, origin: &'a str) -> Read<Self> {
        let empty = || Settings::new(text, origin, false);
        let mut fract = Self { version: 2.2, main: empty(), slots: [(); 9].map(|()| empty()), is_animated: false };
        let mut section = String::new();
        for (row, line) in text.lines().map(str::trim).zip(1..) {
            if let Some(name) = row.strip_prefix('[').and_then(|row| row.strip_suffix(']')) {
                section = name.to_lowercase();
                fract.is_animated |= section.ends_with("frames");
                continue;
            }
            if let Some(version) = row.to_lowercase().strip_prefix("# version") {
                fract.version = version.trim().replace(',', ".").parse().unwrap_or(fract.version);
            }
            let slot = section.strip_prefix("fractal_").and_then(|slot| slot.parse::<usize>().ok()?.checked_sub(1));
            let settings = if section == "main_parameters" {
                Some(&mut fract.main)
            } else {
                slot.and_then(|slot| fract.slots.get_mut(slot))
            };
            let Some(settings) = settings.filter(|_| !row.is_empty() && !row.starts_with('#')) else { continue };
            let Some(row) = row.strip_suffix(';') else {
                return Err(InputError::at(
                    origin,
                    text,
                    [line, row.chars().count() + 1],
                    "expected `key value;`".to_owned(),
                ));
            };
            let (key, value) = row.split_once(char::is_whitespace).unwrap_or((row, ""));
            settings.add(key, value, line);
        }
        Ok(fract)
    }
}
