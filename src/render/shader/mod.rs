//! Turns WGSL files into the modules of one variant of a shader. It needs no GPU.
//!
//! A [`Source`] is linked into one text and parsed. From there on everything is done on naga's IR: what the
//! constants turn off is pruned, the resources that are left get their bindings, and for llvmpipe the
//! uniforms are relayed.

mod link;
mod prune;
mod relay;
pub(super) mod uniform;

use std::fmt::Write;

use wgpu::naga::{self, AddressSpace, Module, ResourceBinding};

pub(super) use link::Source;
use uniform::Layout;

/// One variant of a shader, ready for a device.
pub(super) struct Shader {
    pub vertex: Module,
    pub fragment: Module,
    /// The name of the resource at each binding of group 0.
    pub bindings: Vec<String>,
}

impl Shader {
    /// `blocks` are those that it may use. Up to `relayed` vectors of them come by way of the vertex shader.
    pub fn new(source: &Source, blocks: &[&'static Layout], relayed: usize) -> anyhow::Result<Self> {
        let mut fragment = parse(&source.link(blocks)?)?;
        prune::prune(&mut fragment);
        let blocks = &by_use(blocks);
        let resources = fragment.global_variables.iter_mut().map(|(_, global)| global);
        let mut resources: Vec<_> =
            resources.filter(|global| matches!(global.space, AddressSpace::Uniform | AddressSpace::Handle)).collect();
        // Mesa 22's lavapipe writes out of bounds if a branch begins with a value of any but the first three blocks.
        resources.sort_by_key(|global| blocks.iter().position(|block| Some(block.variable) == global.name.as_deref()));
        let mut bindings = Vec::new();
        for global in resources {
            global.binding = Some(ResourceBinding { group: 0, binding: bindings.len() as u32 });
            bindings.push(global.name.clone().unwrap_or_default());
        }
        let sent = relay::receive(&mut fragment, blocks, relayed);
        let mut vertex = Source::new("lib/cover").link(&[])? + &relay::vertex_entry(&sent);
        for (binding, name) in bindings.iter().enumerate() {
            if let Some(block) = blocks.iter().find(|block| block.variable == name) {
                writeln!(vertex, "{}@group(0) @binding({binding}) {}", block.structure(), block.declaration())?;
            }
        }
        Ok(Self { vertex: parse(&vertex)?, fragment, bindings })
    }
}

/// Blocks in the order in which they were published, with the most used first. The first is read in every loop. After
/// it, a pass reads its own most often.
fn by_use(blocks: &[&'static Layout]) -> Vec<&'static Layout> {
    blocks.iter().take(1).chain(blocks.iter().skip(1).rev()).copied().collect()
}

pub(super) fn parse(text: &str) -> anyhow::Result<Module> {
    naga::front::wgsl::parse_str(text).map_err(|error| anyhow::anyhow!(error.emit_to_string(text)))
}
