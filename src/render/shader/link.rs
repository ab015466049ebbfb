//! Joins a shader's files into one text, by what each says that it uses.
//!
//! | line | meaning |
//! |---|---|
//! | `#import lib/sky, formula` | files under `shaders/`, or modules that the pass supplies; each is taken once |
//! | `#uniforms view, scene` | blocks that this pass or an earlier one has published |
//! | `#constants HAS_GLOW, SKY` | values that the pass supplies, so that what is off costs nothing |
//! | `#repeat WAVES` | the next line stands that often, with `INDEX` counting |
//! | `#skip_if t > far` | the `loop` on the next line is not entered then; its last test must also end it then |
//!
//! `#repeat` is there because an array that is indexed by constants is read fastest. `#skip_if` tests once before the
//! loop, or at the top of every round for a driver that needs two exits.

use std::collections::HashSet;
use std::fmt::Write;

use anyhow::{Context, bail, ensure};

use super::uniform::Layout;
use crate::param::{Choice, words};

/// Each file's path under `shaders/`, without its extension, and its text.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/shader_files.rs"));

/// The flag that says where `#skip_if` tests.
pub(super) const TWO_EXITS: &str = "TWO_EXITS";

/// What an import stands for, where that is not the file of its name.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Supplied {
    File(&'static str),
    /// It is taken as it is: a user's text is never read for directives.
    Text(String),
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Constant {
    Flag(bool),
    /// The bits of an f64.
    Real(u64),
    Whole(u32),
    Declared(String),
}

/// One variant of a shader. Two that are equal give the same text.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::render) struct Source {
    entry: &'static str,
    modules: Vec<(&'static str, Supplied)>,
    constants: Vec<(&'static str, Constant)>,
    /// The files and the text that follow the entry file.
    ending: (&'static [&'static str], String),
    /// Whether it holds code that a user wrote.
    pub is_users: bool,
}

impl Source {
    pub fn new(entry: &'static str) -> Self {
        Self { entry, modules: Vec::new(), constants: Vec::new(), ending: Default::default(), is_users: false }
    }

    /// The same modules and constants for another file.
    pub fn for_entry(self, entry: &'static str) -> Self {
        Self { entry, ..self }
    }

    /// Makes `#import name` take the file at `path`.
    pub fn alias(mut self, name: &'static str, path: &'static str) -> Self {
        self.modules.push((name, Supplied::File(path)));
        self
    }

    /// Makes `#import name` take `text`.
    pub fn module(mut self, name: &'static str, text: String) -> Self {
        self.modules.push((name, Supplied::Text(text)));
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

    fn linker<'a>(&'a self, blocks: &'a [&'static Layout], more: &[&'static str]) -> anyhow::Result<Linker<'a>> {
        let mut linker = Linker { source: self, blocks, taken: HashSet::new(), open: Vec::new(), text: String::new() };
        [self.entry].iter().chain(more).try_for_each(|name| linker.import(name))?;
        Ok(linker)
    }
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
    blocks: &'a [&'static Layout],
    /// The modules, blocks and constants that are in the text already.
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
        match self.source.modules.iter().find(|(known, _)| *known == name) {
            Some((_, Supplied::File(path))) => self.import(path)?,
            Some((_, Supplied::Text(text))) => self.text.extend([text, "\n"]),
            None => {
                let (_, file) = FILES.iter().find(|(path, _)| *path == name).context(format!("there is no {name}"))?;
                self.open.push(name);
                self.read(file).with_context(|| format!("in {name}.wgsl"))?;
                self.open.pop();
            }
        }
        Ok(())
    }

    fn read(&mut self, file: &'static str) -> anyhow::Result<()> {
        // The indents of the open loops that stand in an `if` of their own.
        let (mut lines, mut guarded) = (file.lines(), Vec::new());
        while let Some(line) = lines.next() {
            let (code, indent) = (line.trim_start(), line.len() - line.trim_start().len());
            let Some((directive, names)) = code.strip_prefix('#').and_then(|rest| rest.split_once(' ')) else {
                let ends_guard = code == "}" && guarded.pop_if(|open| *open == indent).is_some();
                self.text.extend([line, if ends_guard { "}\n" } else { "\n" }]);
                continue;
            };
            if directive == "skip_if" {
                ensure!(lines.next().is_some_and(|next| next.trim() == "loop {"), "no loop follows #skip_if {names}");
                if *self.value(TWO_EXITS)? == Constant::Flag(true) {
                    writeln!(self.text, "loop {{ if {names} {{ break; }}")?;
                } else {
                    writeln!(self.text, "if !({names}) {{ loop {{")?;
                    guarded.push(indent);
                }
                continue;
            }
            for name in names.split(',').map(str::trim) {
                match directive {
                    "import" => self.import(name)?,
                    "uniforms" => self.block(name)?,
                    "constants" => self.constant(name)?,
                    "repeat" => self.repeat(name, lines.next().unwrap_or_default())?,
                    _ => bail!("#{directive} means nothing"),
                }
            }
        }
        Ok(())
    }

    fn block(&mut self, name: &'static str) -> anyhow::Result<()> {
        let block = self.blocks.iter().find(|block| block.variable == name);
        let block = block.with_context(|| format!("no pass has published the block {name}"))?;
        if self.taken.insert(name) {
            self.text.extend([block.structure(), block.declaration()]);
        }
        Ok(())
    }

    fn value(&self, name: &str) -> anyhow::Result<&Constant> {
        let found = self.source.constants.iter().find(|(known, _)| *known == name);
        found.map(|(_, value)| value).with_context(|| format!("the pass does not supply {name}"))
    }

    fn constant(&mut self, name: &'static str) -> anyhow::Result<()> {
        let declaration = match self.value(name)? {
            Constant::Flag(on) => format!("const {name} = {on};\n"),
            Constant::Real(bits) => format!("const {name}: f32 = {:?};\n", f64::from_bits(*bits)),
            Constant::Whole(value) => format!("const {name} = {value};\n"),
            Constant::Declared(text) => text.clone(),
        };
        if self.taken.insert(name) {
            self.text += &declaration;
        }
        Ok(())
    }

    fn repeat(&mut self, count: &str, line: &str) -> anyhow::Result<()> {
        let &Constant::Whole(count) = self.value(count)? else { bail!("{count} is no count") };
        self.text.extend((0..count).map(|index| line.replace("INDEX", &index.to_string()) + "\n"));
        Ok(())
    }
}
