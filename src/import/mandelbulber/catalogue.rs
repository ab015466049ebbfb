//! What is known of Mandelbulber's formulas and their keys.

use std::collections::HashMap;
use std::sync::LazyLock;

const FORMULAS: &str = include_str!("formulas.txt");

static DEFAULTS: LazyLock<HashMap<String, &str>> = LazyLock::new(|| {
    let rows =
        include_str!("keys.txt").lines().filter(|row| !row.starts_with('#')).filter_map(|row| row.split_once(": "));
    let mut defaults = HashMap::new();
    for (default, key) in rows.flat_map(|(default, keys)| keys.split(' ').map(move |key| (default, key))) {
        match key.strip_suffix("_N").filter(|stem| !stem.ends_with("iterations")) {
            Some(stem) => defaults.extend((0..9).map(|digit| (format!("{stem}_{digit}"), default))),
            None => drop(defaults.insert(key.to_owned(), default)),
        }
    }
    defaults
});

/// The default of a formula's key, if there is such a key.
pub(super) fn default_of(key: &str) -> Option<&'static str> {
    DEFAULTS.get(key).copied()
}

/// A formula's key as Mandelbulber spells it. A few keys differ from each other only in case.
pub(super) fn spelled(key: &str) -> &str {
    let alike = || DEFAULTS.keys().filter(|known| known.eq_ignore_ascii_case(key)).max();
    if DEFAULTS.contains_key(key) { key } else { alike().map_or(key, String::as_str) }
}

/// The rest of the formula's own row, and the rows under it.
fn rows_of(number: u32) -> impl Iterator<Item = &'static str> {
    let start = format!("{number} ");
    let mut rows = FORMULAS.lines();
    let own = rows.find_map(|row| row.strip_prefix(&start));
    own.into_iter().chain(rows.map_while(|row| row.strip_prefix("  ")))
}

/// Its name in quotation marks, and its number.
pub(super) fn title(number: u32) -> String {
    rows_of(number).next().map_or_else(|| format!("number {number}"), |name| format!("“{name}” ({number})"))
}

/// Whether a formula that we draw would have another shape if only this key were changed.
pub(super) fn shapes(number: u32, key: &str) -> bool {
    rows_of(number).skip(1).flat_map(str::split_whitespace).any(|known| known == key)
}
