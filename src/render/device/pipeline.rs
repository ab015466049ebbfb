//! Compiles the pipeline of one variant.

use std::borrow::Cow;
use std::sync::atomic::AtomicBool;

use crate::render::recording::{CLASSES, Variant};
use crate::render::shader::Shader;

pub(in crate::render) struct Pipeline {
    pub raw: wgpu::RenderPipeline,
    /// The name of the resource at each binding.
    pub bindings: Vec<String>,
    /// A driver may put off some of its compiling until the first draw.
    pub has_drawn: AtomicBool,
}

impl Pipeline {
    pub(super) fn new(device: &wgpu::Device, variant: &Variant, relayed: usize) -> anyhow::Result<Self> {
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
        let targets: Vec<_> = variant.formats.iter().map(|format| Some((*format).into())).collect();
        let depth_stencil = variant.writes_classes.map(|writes| wgpu::DepthStencilState {
            format: CLASSES.format,
            depth_write_enabled: Some(writes),
            depth_compare: Some(if writes { wgpu::CompareFunction::Always } else { wgpu::CompareFunction::Equal }),
            stencil: wgpu::StencilState::default(),
            bias: wgpu::DepthBiasState::default(),
        });
        let raw = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label,
            layout: None,
            vertex: wgpu::VertexState {
                module: &vertex,
                entry_point: None,
                compilation_options: wgpu::PipelineCompilationOptions::default(),
                buffers: &[],
            },
            primitive: wgpu::PrimitiveState::default(),
            depth_stencil,
            multisample: wgpu::MultisampleState::default(),
            fragment: Some(wgpu::FragmentState {
                module: &fragment,
                entry_point: None,
                compilation_options: wgpu::PipelineCompilationOptions::default(),
                targets: &targets,
            }),
            multiview_mask: None,
            cache: None,
        });
        Ok(Self { raw, bindings, has_drawn: AtomicBool::new(false) })
    }
}
