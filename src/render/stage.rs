//! One full-screen draw: its shader, what it reads and what it writes.

use std::borrow::Cow;

use super::shader::{self, Source};
use super::targets::Target;
use super::{prune, relay};

/// How a stage uses the pixel classes that the march keeps in a depth buffer.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Mask {
    /// It covers every pixel.
    None,
    /// It covers every pixel and says which class each is.
    Write,
    /// It covers only these classes.
    Only(Vec<u32>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Stage {
    pub label: &'static str,
    pub source: Source,
    /// Each target that it reads, by the name that the shader gives it.
    pub reads: Vec<(&'static str, Target)>,
    pub writes: Vec<Target>,
    pub mask: Mask,
    /// The size that it draws, where that is not its target's share of the shot.
    pub size: Option<[u32; 2]>,
    /// Whether it samples what it reads through a filter.
    pub filters: bool,
}

impl Stage {
    pub fn new(label: &'static str, source: Source, writes: &[Target]) -> Self {
        Self { label, source, reads: Vec::new(), writes: writes.to_vec(), mask: Mask::None, size: None, filters: false }
    }

    pub fn reading(self, reads: &[(&'static str, Target)]) -> Self {
        Self { reads: reads.to_vec(), ..self }
    }

    pub fn masked(self, mask: Mask) -> Self {
        Self { mask, ..self }
    }

    /// The size that it draws in a shot of `extent`.
    pub fn size(&self, extent: [u32; 2]) -> [u32; 2] {
        self.size.unwrap_or(self.writes[0].size(extent))
    }

    /// Its module, with up to `relayed` vectors of uniforms handed over by the vertex shader.
    pub fn wgsl(&self, relayed: usize) -> String {
        let module = self.source.text(self.reads.iter().map(|(name, _)| *name));
        if relayed == 0 { module } else { relay::through_vertices(module, &shader::uniforms(), relayed) }
    }

    /// [`Self::wgsl`] parsed, less its dead code.
    pub fn module(&self, relayed: usize) -> anyhow::Result<wgpu::naga::Module> {
        let text = self.wgsl(relayed);
        let mut module =
            wgpu::naga::front::wgsl::parse_str(&text).map_err(|error| anyhow::anyhow!(error.emit_to_string(&text)))?;
        prune::prune(&mut module);
        Ok(module)
    }

    pub fn pipeline(
        &self,
        device: &wgpu::Device,
        layout: &wgpu::PipelineLayout,
        relayed: usize,
    ) -> anyhow::Result<wgpu::RenderPipeline> {
        let label = Some(self.label);
        let descriptor =
            wgpu::ShaderModuleDescriptor { label, source: wgpu::ShaderSource::Naga(Cow::Owned(self.module(relayed)?)) };
        let module = if self.source.is_users {
            device.create_shader_module(descriptor)
        } else {
            let checks =
                wgpu::ShaderRuntimeChecks { force_loop_bounding: false, ..wgpu::ShaderRuntimeChecks::checked() };
            // SAFETY: the source is our own, and each of its loops ends on a counter. No user text is in it.
            unsafe { device.create_shader_module_trusted(descriptor, checks) }
        };
        let targets: Vec<_> = self.writes.iter().map(|target| Some(target.format().into())).collect();
        let depth = |write: bool, compare: wgpu::CompareFunction| wgpu::DepthStencilState {
            format: Target::Classes.format(),
            depth_write_enabled: Some(write),
            depth_compare: Some(compare),
            stencil: wgpu::StencilState::default(),
            bias: wgpu::DepthBiasState::default(),
        };
        Ok(device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label,
            layout: Some(layout),
            vertex: wgpu::VertexState {
                module: &module,
                entry_point: Some("cover"),
                compilation_options: wgpu::PipelineCompilationOptions::default(),
                buffers: &[],
            },
            primitive: wgpu::PrimitiveState::default(),
            depth_stencil: match self.mask {
                Mask::None => None,
                Mask::Write => Some(depth(true, wgpu::CompareFunction::Always)),
                Mask::Only(_) => Some(depth(false, wgpu::CompareFunction::Equal)),
            },
            multisample: wgpu::MultisampleState::default(),
            fragment: Some(wgpu::FragmentState {
                module: &module,
                entry_point: Some("main"),
                compilation_options: wgpu::PipelineCompilationOptions::default(),
                targets: &targets,
            }),
            multiview_mask: None,
            cache: None,
        }))
    }

    /// The stage less all that its pipeline does not depend on.
    pub fn pipeline_key(&self) -> Self {
        let mut key = self.clone();
        key.reads.iter_mut().for_each(|(_, target)| *target = Target::Unused);
        for target in &mut key.writes {
            if let Target::Mean(turn) | Target::Resolved(turn) = target {
                *turn = 0;
            }
        }
        key.size = None;
        if let Mask::Only(classes) = &mut key.mask {
            classes.clear();
        }
        key
    }
}
