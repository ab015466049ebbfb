//! Joins a shader's files into one text, by what each says that it uses.
//!
//! | line | meaning |
//! |---|---|
//! | `#import lib/sky, formula` | files under `shaders/`, or modules that the pass supplies; each is taken once |
//! | `#repeat WAVES` | the next line stands that often, with `INDEX` counting; an array is read fastest by constants |
//!
//! The constants that the pass supplies, and the uniform blocks that have been published, are there for every file.

use std::collections::HashSet;
use std::fmt::Write;

use anyhow::{Context, bail, ensure};

use super::uniform::Layout;
use crate::param::{Choice, words};

/// Each file's path under `shaders/`, without its extension, and its text.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/shader_files.rs"));

/// The flag under which each `while` and `for` tests at its bottom as well.
pub(super) const TWO_EXITS: &str = "TWO_EXITS";

#[derive(Clone, PartialEq, Eq, Hash)]
enum Constant {
    Flag(bool),
    /// The bits of an f64.
    Real(u64),
    Whole(u32),
    Declared(String),
}

/// One variant of a shader. Two that are equal give the same text.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(in crate::render) struct Source {
    entry: &'static str,
    /// Each is taken as it is: a user's text is never read for directives.
    modules: Vec<(&'static str, String)>,
    constants: Vec<(&'static str, Constant)>,
    /// The files and the text that follow the entry file.
    ending: (&'static [&'static str], String),
    /// Whether it holds code that a user wrote.
    pub is_users: bool,
}

impl Source {
    pub fn new(entry: &'static str) -> Self {
        Self { entry, ..Self::default() }
    }

    /// The same modules and constants for another file.
    pub fn for_entry(self, entry: &'static str) -> Self {
        Self { entry, ..self }
    }

    /// Makes `#import name` take `text`, in place of any file of that name.
    pub fn module(mut self, name: &'static str, text: String) -> Self {
        self.modules.push((name, text));
        self
    }

    /// Ends the shader with `text`, which uses `imports`.
    pub(super) fn followed_by(self, imports: &'static [&'static str], text: String) -> Self {
        Self { ending: (imports, text), ..self }
    }

    /// Of two with the same name, the first holds.
    fn constant(mut self, name: &'static str, value: Constant) -> Self {
        self.constants.push((name, value));
        self
    }

    pub fn flag(self, name: &'static str, on: bool) -> Self {
        self.constant(name, Constant::Flag(on))
    }

    pub fn real(self, name: &'static str, value: f64) -> Self {
        self.constant(name, Constant::Real(value.to_bits()))
    }

    /// It takes the type of whatever it is used with.
    pub fn whole(self, name: &'static str, value: u32) -> Self {
        self.constant(name, Constant::Whole(value))
    }

    pub fn unsigned(self, name: &'static str, value: u32) -> Self {
        self.constant(name, Constant::Declared(format!("const {name} = {value}u;\n")))
    }

    /// Supplies `NAME`, and `NAME_VARIANT` for each value that it could have.
    pub fn choice(self, name: &'static str, choice: &dyn Choice) -> Self {
        self.constant(name, Constant::Declared(declare_choice(name, choice)))
    }

    /// The entry file and all that it uses.
    pub fn link(&self, blocks: &[&'static Layout]) -> anyhow::Result<String> {
        Ok(self.linker(blocks, self.ending.0)?.text + &self.ending.1)
    }

    /// The same without its ending.
    #[cfg(test)]
    pub fn link_alone(&self, blocks: &[&'static Layout]) -> anyhow::Result<String> {
        Ok(self.linker(blocks, &[])?.text)
    }

    /// The files that go into [`Self::link`].
    #[cfg(test)]
    pub fn files(&self, blocks: &[&'static Layout]) -> Vec<&'static str> {
        let taken = self.linker(blocks, self.ending.0).unwrap().taken;
        FILES.iter().map(|(path, _)| *path).filter(|path| taken.contains(path)).collect()
    }

    fn linker(&self, blocks: &[&'static Layout], more: &[&'static str]) -> anyhow::Result<Linker<'_>> {
        let mut linker = Linker { source: self, taken: HashSet::new(), open: Vec::new(), text: String::new() };
        let constants = self.constants.iter().map(|(name, value)| (*name, value.declaration(name)));
        let blocks = blocks.iter().map(|block| (block.variable, block.structure() + &block.declaration()));
        let mut declared = HashSet::new();
        linker.text.extend(constants.chain(blocks).filter(|(name, _)| declared.insert(*name)).map(|(_, text)| text));
        [self.entry].iter().chain(more).try_for_each(|name| linker.import(name))?;
        Ok(linker)
    }
}

impl Constant {
    fn declaration(&self, name: &str) -> String {
        match self {
            Self::Flag(on) => format!("const {name} = {on};\n"),
            Self::Real(bits) => format!("const {name}: f32 = {:?};\n", f64::from_bits(*bits)),
            Self::Whole(value) => format!("const {name} = {value};\n"),
            Self::Declared(text) => text.clone(),
        }
    }
}

/// The start, the test and the step of the loop that `line` opens.
fn loop_header(line: &str) -> Option<[&str; 3]> {
    let of_while = || Some(["", line.strip_prefix("while ")?.strip_suffix(" {")?, ""]);
    of_while().or_else(|| Vec::from_iter(line.strip_prefix("for (")?.strip_suffix(") {")?.split(';')).try_into().ok())
}

/// WGSL that declares `NAME`, and `NAME_VARIANT` for each value that it could have.
fn declare_choice(name: &str, choice: &dyn Choice) -> String {
    let mut text = format!("const {name} = {}u;\n", choice.index());
    for (index, variant) in choice.variants().iter().enumerate() {
        writeln!(text, "const {name}_{} = {index}u;", words(variant.name, "_").to_uppercase()).ok();
    }
    text
}

struct Linker<'a> {
    source: &'a Source,
    /// The modules that are in the text already.
    taken: HashSet<&'static str>,
    /// The files that are being read, outermost first.
    open: Vec<&'static str>,
    text: String,
}

impl Linker<'_> {
    fn import(&mut self, name: &'static str) -> anyhow::Result<()> {
        ensure!(!self.open.contains(&name), "{name} imports itself, by way of {}", self.open.join(", "));
        if !self.taken.insert(name) {
            return Ok(());
        }
        if let Some((_, text)) = self.source.modules.iter().find(|(known, _)| *known == name) {
            return Ok(writeln!(self.text, "{text}")?);
        }
        let (_, file) = FILES.iter().find(|(path, _)| *path == name).context(format!("there is no {name}"))?;
        self.open.push(name);
        self.read(file).with_context(|| format!("in {name}.wgsl"))?;
        self.open.pop();
        Ok(())
    }

    fn read(&mut self, file: &'static str) -> anyhow::Result<()> {
        let has_two_exits = self.source.constants.contains(&(TWO_EXITS, Constant::Flag(true)));
        // The loops that are open, each with its indent and the text that closes it.
        let (mut lines, mut loops) = (file.lines(), Vec::new());
        while let Some(line) = lines.next() {
            let (code, indent) = (line.trim_start(), line.len() - line.trim_start().len());
            if let Some(names) = code.strip_prefix("#import ") {
                names.split(',').try_for_each(|name| self.import(name.trim()))?;
            } else if let Some(count) = code.strip_prefix("#repeat ") {
                self.repeat(count, lines.next().unwrap_or_default())?;
            } else if let Some([start, test, step]) = loop_header(code).filter(|_| has_two_exits) {
                writeln!(self.text, "{{ {start}; loop {{ if !({test}) {{ break; }} {{")?;
                loops.push((indent, format!("}} {step}; if !({test}) {{ break; }} }} }}")));
            } else {
                let ending = loops.pop_if(|(open, _)| code == "}" && *open == indent);
                writeln!(self.text, "{}", ending.as_ref().map_or(line, |(_, ending)| ending))?;
            }
        }
        Ok(())
    }

    fn repeat(&mut self, count: &str, line: &str) -> anyhow::Result<()> {
        let Some(&(_, Constant::Whole(count))) = self.source.constants.iter().find(|(name, _)| *name == count) else {
            bail!("the pass supplies no count {count}")
        };
        self.text.extend((0..count).map(|index| line.replace("INDEX", &index.to_string()) + "\n"));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_may_not_import_one_another() {
        let source = Source::new("lib/segment");
        let mut linker =
            Linker { source: &source, taken: HashSet::new(), open: vec!["lib/common"], text: String::new() };
        assert!(format!("{:#}", linker.import("lib/segment").unwrap_err()).contains("lib/common imports itself"));
    }
}
