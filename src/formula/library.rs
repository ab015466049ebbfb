//! The formulas, steps and solids that ship: every file under `formulas/`'s folders.

use std::sync::{Arc, LazyLock, OnceLock};

use super::source::{Declared, Program};
use crate::param::{Variant, intern};
use crate::platform::{Asset, asset};

/// Each file's folder, its name, its text, and its thumbnail if it has one.
const FILES: &[(&str, &str, &str, Option<Asset>)] = include!(concat!(env!("OUT_DIR"), "/formula_files.rs"));

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shelf {
    /// A fractal by itself, and also a step.
    Formula,
    /// Only a step of a hybrid.
    Step,
    /// A simple shape, for combinations.
    Solid,
}

pub(crate) struct Entry {
    /// Its file's name as bookmarks write it: `amazing-surf` is `AmazingSurf`.
    pub name: &'static str,
    pub stem: &'static str,
    pub shelf: Shelf,
    pub source: &'static str,
    /// A JPEG that `scripts/gallery` makes.
    pub thumbnail: Option<Asset>,
    pub declared: Declared,
    program: OnceLock<Arc<Program>>,
}

fn capitalised(word: &str) -> String {
    word[..1].to_uppercase() + &word[1..]
}

static ALL: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let entry = |&(folder, stem, source, thumbnail): &(&str, &'static str, &'static str, Option<Asset>)| Entry {
        name: intern(&stem.split('-').map(capitalised).collect::<String>()),
        shelf: match folder {
            "steps" => Shelf::Step,
            "solids" => Shelf::Solid,
            _ => Shelf::Formula,
        },
        declared: Declared::read(source).unwrap_or_else(|mistake| panic!("{stem}.wgsl, {mistake}")),
        program: OnceLock::new(),
        stem,
        source,
        thumbnail,
    };
    FILES.iter().map(entry).collect()
});

impl Entry {
    /// A test compiles every file.
    pub fn program(&self) -> &Arc<Program> {
        self.program
            .get_or_init(|| Program::new(self.source).unwrap_or_else(|mistake| panic!("{}.wgsl, {mistake}", self.stem)))
    }

    /// Its name in words.
    pub fn title(&self) -> String {
        let words =
            self.stem.split('-').map(|word| if word == "ifs" { word.to_uppercase() } else { capitalised(word) });
        words.collect::<Vec<_>>().join(" ")
    }

    pub(super) fn variant(&'static self) -> Variant {
        Variant { name: self.name, help: &self.declared.summary }
    }

    /// Whether it has a Julia set, which it says by calling its second argument `c`.
    pub(super) fn adds_c(&self) -> bool {
        self.source.lines().any(|line| line.starts_with("fn iterate(") && line.contains(", c:"))
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl std::fmt::Debug for Entry {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.name)
    }
}

pub(crate) fn all() -> &'static [Entry] {
    &ALL
}

pub(crate) fn on(shelf: Shelf) -> impl Iterator<Item = &'static Entry> {
    ALL.iter().filter(move |entry| entry.shelf == shelf)
}

/// By its name or its file's, in any case.
pub(crate) fn find(name: &str) -> Option<&'static Entry> {
    ALL.iter().find(|entry| entry.name.eq_ignore_ascii_case(name) || entry.stem.eq_ignore_ascii_case(name))
}
