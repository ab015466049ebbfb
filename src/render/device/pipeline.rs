//! Compiles the pipeline of one variant.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::health::{GpuError, Health};
use super::{Compiling, Gpu};
use crate::render::recording::{CLASSES, Variant};
use crate::render::shader::Shader;

pub(crate) struct Pipeline {
    pub raw: wgpu::RenderPipeline,
    /// The name of the resource at each binding.
    pub bindings: Vec<String>,
    /// A driver may put off some of its compiling until the first draw.
    pub has_drawn: AtomicBool,
}

/// The compiling of one pipeline, which a host carries out.
pub(crate) struct Compilation {
    device: wgpu::Device,
    health: Arc<Health>,
    variant: Variant,
    relayed: usize,
    modules: Option<Result<Modules, GpuError>>,
    slot: Compiling,
}

impl Compilation {
    pub(super) fn new(gpu: &Gpu, variant: Variant, slot: &Compiling) -> Self {
        let (device, health) = (gpu.connection.device.clone(), Arc::clone(&gpu.health));
        Self { device, health, variant, relayed: gpu.relayed, modules: None, slot: Arc::clone(slot) }
    }

    pub fn run(mut self) {
        let made = self.attempt();
        self.end(made);
    }

    /// Asks wgpu for the pipeline. Its shaders are only linked the first time.
    pub fn attempt(&mut self) -> Result<Pipeline, GpuError> {
        let Self { device, health, variant, relayed, modules, .. } = self;
        let link = || {
            let linked = health.guard(device, || Modules::new(device, variant, *relayed))?;
            linked.map_err(|error| GpuError::Failed(format!("{error:#}")))
        };
        let modules = modules.get_or_insert_with(link).as_ref().map_err(Clone::clone)?;
        health.guard(device, || modules.pipeline(device, variant))
    }

    /// Tells those who are waiting for it.
    pub fn end(self, made: Result<Pipeline, GpuError>) {
        self.slot.get_or_init(|| made);
        self.health.notify();
    }
}

struct Modules {
    vertex: wgpu::ShaderModule,
    fragment: wgpu::ShaderModule,
    bindings: Vec<String>,
}

impl Modules {
    fn new(device: &wgpu::Device, variant: &Variant, relayed: usize) -> anyhow::Result<Self> {
        log::debug!("compiling {}", variant.name);
        let Shader { vertex, fragment, bindings } = Shader::new(&variant.source, &variant.blocks, relayed)?;
        let label = Some(variant.name);
        let describe = |module: wgpu::naga::Module| wgpu::ShaderModuleDescriptor {
            label,
            source: wgpu::ShaderSource::Naga(Cow::Owned(module)),
        };
        let vertex = device.create_shader_module(describe(vertex));
        let fragment = if variant.source.is_users {
            device.create_shader_module(describe(fragment))
        } else {
            let checks =
                wgpu::ShaderRuntimeChecks { force_loop_bounding: false, ..wgpu::ShaderRuntimeChecks::checked() };
            // SAFETY: the source is our own, and each of its loops ends on a counter. No user text is in it.
            unsafe { device.create_shader_module_trusted(describe(fragment), checks) }
        };
        Ok(Self { vertex, fragment, bindings })
    }

    fn pipeline(&self, device: &wgpu::Device, variant: &Variant) -> Pipeline {
        let targets: Vec<_> = variant.formats.iter().map(|format| Some((*format).into())).collect();
        let depth_stencil = variant.writes_classes.map(|writes| wgpu::DepthStencilState {
            format: CLASSES.format,
            depth_write_enabled: Some(writes),
            depth_compare: Some(if writes { wgpu::CompareFunction::Always } else { wgpu::CompareFunction::Equal }),
            stencil: wgpu::StencilState::default(),
            bias: wgpu::DepthBiasState::default(),
        });
        let raw = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(variant.name),
            layout: None,
            vertex: wgpu::VertexState {
                module: &self.vertex,
                entry_point: None,
                compilation_options: wgpu::PipelineCompilationOptions::default(),
                buffers: &[],
            },
            primitive: wgpu::PrimitiveState::default(),
            depth_stencil,
            multisample: wgpu::MultisampleState::default(),
            fragment: Some(wgpu::FragmentState {
                module: &self.fragment,
                entry_point: None,
                compilation_options: wgpu::PipelineCompilationOptions::default(),
                targets: &targets,
            }),
            multiview_mask: None,
            cache: None,
        });
        Pipeline { raw, bindings: self.bindings.clone(), has_drawn: AtomicBool::new(false) }
    }
}
