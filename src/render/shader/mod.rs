//! Turns WGSL files into the modules of one variant of a shader. It needs no GPU.
//!
//! A [`Source`] is linked into one text with the entry point of its stage, and parsed. From there on everything is done
//! on naga's IR: what the constants turn off is pruned, the resources that are left get their bindings, and for a
//! driver that wants it the uniforms are relayed.

mod booleans;
pub(super) mod entry;
mod link;
mod prune;
mod relay;
mod selects;
pub(super) mod uniform;

use std::fmt::Write;

use wgpu::naga::{self, AddressSpace, Function, Module, ResourceBinding};

use super::driver::{DriverQuirks, Stage};
use entry::Outputs;
pub(super) use link::Source;
use uniform::Layout;

/// How many uniform blocks a branch may begin with, on a driver that limits that.
const SAFE_BLOCKS: usize = 3;

/// All that a pipeline depends on, but for its device.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    pub name: &'static str,
    pub source: Source,
    /// Those that it may use, in the order in which they were published.
    pub blocks: Vec<&'static Layout>,
    pub outputs: Outputs,
}

impl Variant {
    /// Its source, with what the stage and the driver supply.
    pub fn source_for(&self, stage: Stage, quirks: DriverQuirks) -> Source {
        let (imports, entry_point) = self.outputs.entry_point(stage, quirks);
        let source = self.source.clone().module("output", self.outputs.declaration()).followed_by(imports, entry_point);
        source.flag("SPECIALISES", quirks.specialises).flag(link::TWO_EXITS, quirks.needs_two_exits)
    }
}

/// One variant of a shader, ready for a device.
pub(super) struct Shader {
    /// The kernel or the fragment shader.
    pub main: Module,
    /// Only the fragment stage has one.
    pub vertex: Option<Module>,
    /// The name of the resource at each binding of group 0.
    pub bindings: Vec<String>,
}

impl Shader {
    /// A vertex shader can hand on `varyings` vectors.
    pub fn new(variant: &Variant, stage: Stage, quirks: DriverQuirks, varyings: usize) -> anyhow::Result<Self> {
        let mut main = parse(&variant.source_for(stage, quirks).link(&variant.blocks)?)?;
        prune::prune(&mut main);
        booleans::make_logical(&mut main)?;
        if quirks.labours_over_arrays && variant.source.is_users {
            selects::index_by_selects(&mut main);
        }
        let blocks = &by_use(&variant.blocks);
        let resources = main.global_variables.iter_mut().map(|(_, global)| global);
        let mut resources: Vec<_> =
            resources.filter(|global| matches!(global.space, AddressSpace::Uniform | AddressSpace::Handle)).collect();
        if quirks.limits_branching_blocks {
            let rank = |name: Option<&str>| blocks.iter().position(|block| Some(block.variable) == name);
            resources.sort_by_key(|global| rank(global.name.as_deref()).unwrap_or(blocks.len()));
        }
        let mut bindings = Vec::new();
        for global in resources {
            // With no vertex shader to relay them, any block could begin a branch. A storage buffer is safe.
            let is_late = quirks.limits_branching_blocks && stage == Stage::Compute && bindings.len() >= SAFE_BLOCKS;
            if is_late && global.space == AddressSpace::Uniform {
                global.space = AddressSpace::Storage { access: naga::StorageAccess::LOAD };
            }
            global.binding = Some(ResourceBinding { group: 0, binding: bindings.len() as u32 });
            bindings.push(global.name.clone().unwrap_or_default());
        }
        if stage == Stage::Compute {
            return Ok(Self { main, vertex: None, bindings });
        }
        let sent = if quirks.gathers_uniforms { relay::receive(&mut main, blocks, varyings) } else { Vec::new() };
        let mut vertex = Source::new("lib/cover").link(&[])? + &relay::vertex_entry(&sent);
        for (binding, name) in bindings.iter().enumerate() {
            if let Some(block) = blocks.iter().find(|block| block.variable == name) {
                writeln!(vertex, "{}@group(0) @binding({binding}) {}", block.structure(), block.declaration())?;
            }
        }
        Ok(Self { main, vertex: Some(parse(&vertex)?), bindings })
    }
}

fn functions(module: &mut Module) -> impl Iterator<Item = &mut Function> {
    let entries = module.entry_points.iter_mut().map(|entry| &mut entry.function);
    module.functions.iter_mut().map(|(_, function)| function).chain(entries)
}

/// Blocks in the order in which they were published, with the most used first. The first is read in every loop. After
/// it, a pass reads its own most often.
fn by_use(blocks: &[&'static Layout]) -> Vec<&'static Layout> {
    blocks.iter().take(1).chain(blocks.iter().skip(1).rev()).copied().collect()
}

pub(super) fn parse(text: &str) -> anyhow::Result<Module> {
    naga::front::wgsl::parse_str(text).map_err(|error| anyhow::anyhow!(error.emit_to_string(text)))
}
