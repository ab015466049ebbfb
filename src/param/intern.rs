//! Names that are only known once a formula has been read, made to last as those in the code do.

use std::collections::BTreeSet;
use std::sync::Mutex;

use super::Variant;
use crate::platform::lock;

/// Each distinct text is kept once, for as long as the program runs.
pub(crate) fn intern(text: &str) -> &'static str {
    static KNOWN: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut known = lock(&KNOWN);
    known.get(text).copied().unwrap_or_else(|| {
        let kept = &*text.to_owned().leak();
        known.insert(kept);
        kept
    })
}

/// The alternatives of these names.
pub(crate) fn intern_variants(names: &[String]) -> &'static [Variant] {
    static KNOWN: Mutex<Vec<&'static [Variant]>> = Mutex::new(Vec::new());
    let mut known = lock(&KNOWN);
    known.iter().copied().find(|variants| variants.iter().map(|variant| variant.name).eq(names)).unwrap_or_else(|| {
        let kept = &*names.iter().map(|name| Variant { name: intern(name), help: "" }).collect::<Vec<_>>().leak();
        known.push(kept);
        kept
    })
}
