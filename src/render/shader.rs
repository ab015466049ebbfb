//! Assembles a stage's WGSL from files, specialised by constants so that what is off costs nothing.

use std::fmt::{Display, Write};

use super::passes::{self, light::Look, march::Probe, march::View, post::PostBlock, water::Sea};
use super::relay::Uniform;
use super::uniform::Block;
use crate::param::{Choice, words};

/// The name and text of a file under `shaders/`.
macro_rules! wgsl {
    ($path:literal) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $path, ".wgsl"))
    };
}
pub(super) use wgsl;

/// The uniform blocks of bind group 0, in order, with their WGSL types.
pub(super) const BLOCKS: [(&str, &str); 6] = [
    ("view", "View"),
    ("look", "Look"),
    ("sea", "Sea"),
    ("post", "PostBlock"),
    ("probe", "Probe"),
    ("ambient", "array<vec4f, 9>"),
];

/// Every scalar and vector of the blocks, with those that are read most often first.
pub(super) fn uniforms() -> Vec<Uniform> {
    let blocks = [
        ("view.", View::members()),
        ("sea.", Sea::members()),
        ("post.", PostBlock::members()),
        ("", vec![("ambient", BLOCKS[5].1.to_owned())]),
        ("look.", Look::members()),
    ];
    let mut uniforms = Vec::new();
    for (block, members) in blocks {
        for (name, kind) in members {
            match kind.strip_prefix("array<vec4f, ").and_then(|rest| rest.strip_suffix('>')?.parse::<usize>().ok()) {
                Some(count) => uniforms.extend(
                    (0..count).map(|index| Uniform { path: format!("{block}{name}[{index}]"), kind: "vec4f".into() }),
                ),
                None => uniforms.push(Uniform { path: format!("{block}{name}"), kind }),
            }
        }
    }
    uniforms
}

/// The textures that follow them and the samplers. All but the atlas are filtered, and the last is a cube.
pub(super) const TEXTURES: [&str; 8] =
    ["atlas", "palette", "noise", "ripple_map", "curvature", "flow_map", "normal_map", "sky_cube"];

/// One variant of a shader. Two that are equal share a pipeline.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Source {
    prelude: String,
    coarse: bool,
    /// Whether rays go in every direction.
    pub panorama: bool,
    /// Whether it holds code that a user wrote.
    pub is_users: bool,
    files: Vec<File>,
    /// A line that ends in `// for each NAME` is repeated this often, with `INDEX` counting.
    repeats: Vec<(&'static str, usize)>,
}

/// A file's text. It hashes by length, since sources are compared on every frame.
#[derive(Clone, PartialEq, Eq)]
struct File(&'static str);

impl std::hash::Hash for File {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.len().hash(state);
    }
}

impl Source {
    pub fn file(mut self, text: &'static str) -> Self {
        self.files.push(File(text));
        self
    }

    pub fn line(mut self, text: impl Display) -> Self {
        writeln!(self.prelude, "{text}").ok();
        self
    }

    pub fn flag(self, name: &str, on: bool) -> Self {
        self.line(format_args!("const {name} = {on};"))
    }

    /// Declares `COARSE`. A coarse shader's sampler blends no mip levels.
    pub fn coarse(self, coarse: bool) -> Self {
        Self { coarse, ..self }.flag("COARSE", coarse)
    }

    pub fn number(self, name: &str, value: f64) -> Self {
        self.line(format_args!("const {name}: f32 = {value:?};"))
    }

    pub fn unsigned(self, name: &str, value: u32) -> Self {
        self.line(format_args!("const {name} = {value}u;"))
    }

    /// Declares `NAME`, and `NAME_VARIANT` for each value that it could have.
    pub fn choice(self, name: &str, choice: &dyn Choice) -> Self {
        let variants = choice.variants().iter().zip(0..);
        let declared = variants.fold(self, |source, (variant, index)| {
            source.unsigned(&format!("{name}_{}", words(variant.name, "_").to_uppercase()), index)
        });
        declared.unsigned(name, choice.index() as u32)
    }

    /// Unrolled by hand because llvmpipe gathers lane by lane from an array indexed in a loop.
    pub fn repeat(mut self, name: &'static str, count: usize) -> Self {
        self.repeats.push((name, count));
        self
    }

    /// The whole module. `inputs` are the targets that it reads, as bind group 1.
    pub fn text<'a>(&self, inputs: impl Iterator<Item = &'a str>) -> String {
        let mut text = [View::declaration(), Look::declaration(), Sea::declaration()].concat();
        text += &[PostBlock::declaration(), Probe::declaration(), passes::shared_constants().prelude].concat();
        let blocks = BLOCKS.iter().map(|(name, kind)| format!("var<uniform> {name}: {kind}"));
        let samplers = if self.coarse { ["unused", "tiled"] } else { ["tiled", "unused"] }
            .map(|name| format!("var {name}: sampler"));
        let textures = TEXTURES
            .iter()
            .map(|name| format!("var {name}: texture_{}<f32>", if name.ends_with("cube") { "cube" } else { "2d" }));
        for (binding, variable) in blocks.chain(samplers).chain(textures).enumerate() {
            writeln!(text, "@group(0) @binding({binding}) {variable};").ok();
        }
        for (binding, name) in inputs.enumerate() {
            writeln!(text, "@group(1) @binding({binding}) var {name}: texture_2d<f32>;").ok();
        }
        writeln!(text, "const PANORAMA = {};", self.panorama).ok();
        text += &self.prelude;
        for line in self.files.iter().flat_map(|file| file.0.lines()).chain(wgsl!("lib/common").lines()) {
            let repeated = line.split_once("// for each ").map(|(_, name)| name.trim());
            match self.repeats.iter().find(|(name, _)| Some(*name) == repeated) {
                Some((_, count)) => {
                    text.extend((0..*count).map(|index| line.replace("INDEX", &index.to_string()) + "\n"))
                }
                None => text.extend([line, "\n"]),
            }
        }
        text
    }
}
