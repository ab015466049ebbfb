//! Compiles the pipeline of one variant.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use web_time::Instant;

use super::health::{GpuError, Health};
use super::{Compiling, Gpu};
use crate::platform::lock;
use crate::render::driver::{DriverQuirks, Stage};
use crate::render::shader::entry::{Classes, class_format};
use crate::render::shader::{Shader, Variant};

pub(crate) enum RawPipeline {
    Compute(wgpu::ComputePipeline),
    Render(wgpu::RenderPipeline),
}

pub(crate) struct Pipeline {
    pub raw: RawPipeline,
    /// The name of the resource at each binding.
    pub bindings: Vec<String>,
    /// A driver may put off some of its compiling until the first draw.
    pub has_drawn: AtomicBool,
}

impl Pipeline {
    pub fn layout(&self) -> wgpu::BindGroupLayout {
        match &self.raw {
            RawPipeline::Compute(raw) => raw.get_bind_group_layout(0),
            RawPipeline::Render(raw) => raw.get_bind_group_layout(0),
        }
    }
}

/// The compiling of one pipeline, which a host carries out.
pub(crate) struct Compilation {
    device: wgpu::Device,
    health: Arc<Health>,
    variant: Variant,
    stage: Stage,
    quirks: DriverQuirks,
    modules: Option<Result<Modules, GpuError>>,
    started: Option<Instant>,
    slot: Compiling,
}

impl Compilation {
    pub(super) fn new(gpu: &Gpu, variant: Variant, slot: &Compiling) -> Self {
        let (device, health, slot) = (gpu.connection.device.clone(), Arc::clone(&gpu.health), Arc::clone(slot));
        Self { device, health, variant, stage: gpu.stage(), quirks: gpu.quirks(), modules: None, started: None, slot }
    }

    pub fn run(mut self) {
        let made = self.attempt();
        self.end(made);
    }

    /// Asks wgpu for the pipeline. Its shaders are only linked the first time.
    pub fn attempt(&mut self) -> Result<Pipeline, GpuError> {
        let Self { device, health, variant, stage, quirks, modules, started, .. } = self;
        started.get_or_insert_with(Instant::now);
        let link = || {
            let linked = health.guard(device, || Modules::new(device, variant, *stage, *quirks))?;
            linked.map_err(|error| GpuError::Failed(format!("{error:#}")))
        };
        let modules = modules.get_or_insert_with(link).as_ref().map_err(Clone::clone)?;
        health.guard(device, || modules.pipeline(device, variant))
    }

    /// Tells those who are waiting for it.
    pub fn end(self, made: Result<Pipeline, GpuError>) {
        let ms = self.started.map_or(0.0, |started| started.elapsed().as_secs_f64() * 1e3);
        lock(&self.health.workload).note_pipeline(self.variant.name, ms);
        self.slot.get_or_init(|| made);
        self.health.notify();
    }
}

struct Modules {
    main: wgpu::ShaderModule,
    vertex: Option<wgpu::ShaderModule>,
    bindings: Vec<String>,
}

impl Modules {
    fn new(device: &wgpu::Device, variant: &Variant, stage: Stage, quirks: DriverQuirks) -> anyhow::Result<Self> {
        log::debug!("compiling {}", variant.name);
        let varyings = device.limits().max_inter_stage_shader_variables.min(31).saturating_sub(1) as usize;
        let Shader { main, vertex, bindings } = Shader::new(variant, stage, quirks, varyings)?;
        let label = Some(variant.name);
        let describe = |module: wgpu::naga::Module| wgpu::ShaderModuleDescriptor {
            label,
            source: wgpu::ShaderSource::Naga(Cow::Owned(module)),
        };
        let vertex = vertex.map(|vertex| device.create_shader_module(describe(vertex)));
        let main = if variant.source.is_users {
            device.create_shader_module(describe(main))
        } else {
            let checks =
                wgpu::ShaderRuntimeChecks { force_loop_bounding: false, ..wgpu::ShaderRuntimeChecks::checked() };
            // SAFETY: the source is our own, and each of its loops ends on a counter. No user text is in it.
            unsafe { device.create_shader_module_trusted(describe(main), checks) }
        };
        Ok(Self { main, vertex, bindings })
    }

    fn pipeline(&self, device: &wgpu::Device, variant: &Variant) -> Pipeline {
        let raw = match &self.vertex {
            Some(vertex) => RawPipeline::Render(self.render_pipeline(device, variant, vertex)),
            None => RawPipeline::Compute(device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(variant.name),
                layout: None,
                module: &self.main,
                entry_point: None,
                compilation_options: wgpu::PipelineCompilationOptions::default(),
                cache: None,
            })),
        };
        Pipeline { raw, bindings: self.bindings.clone(), has_drawn: AtomicBool::new(false) }
    }

    fn render_pipeline(
        &self,
        device: &wgpu::Device,
        Variant { name, outputs, .. }: &Variant,
        vertex: &wgpu::ShaderModule,
    ) -> wgpu::RenderPipeline {
        let targets: Vec<_> = outputs.formats.iter().map(|format| Some((*format).into())).collect();
        let writes = outputs.classes == Classes::Written;
        let depth_stencil = (outputs.classes != Classes::Ignored).then(|| wgpu::DepthStencilState {
            format: class_format(Stage::Fragment),
            depth_write_enabled: Some(writes),
            depth_compare: Some(if writes { wgpu::CompareFunction::Always } else { wgpu::CompareFunction::Equal }),
            stencil: wgpu::StencilState::default(),
            bias: wgpu::DepthBiasState::default(),
        });
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(name),
            layout: None,
            vertex: wgpu::VertexState {
                module: vertex,
                entry_point: None,
                compilation_options: wgpu::PipelineCompilationOptions::default(),
                buffers: &[],
            },
            primitive: wgpu::PrimitiveState::default(),
            depth_stencil,
            multisample: wgpu::MultisampleState::default(),
            fragment: Some(wgpu::FragmentState {
                module: &self.main,
                entry_point: None,
                compilation_options: wgpu::PipelineCompilationOptions::default(),
                targets: &targets,
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}
