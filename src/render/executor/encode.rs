//! Binds a draw's resources by name, and encodes one slice of it.

use anyhow::Context;

use super::targets::Targets;
use crate::render::device::{Commands, Gpu, Pipeline};
use crate::render::recording::{Draw, Mask, Target};
use crate::render::tile::Rect;

/// A resource as the device has it. A target is made only once a draw uses it.
#[derive(Clone, PartialEq)]
pub(super) enum Bound {
    Buffer(wgpu::Buffer),
    Texture(wgpu::TextureView),
    Sampler(wgpu::Sampler),
    Target(Target),
}

/// All that a draw's slices have in common.
pub(super) struct Attached {
    group: wgpu::BindGroup,
    pub colours: Vec<wgpu::TextureView>,
    classes: Option<wgpu::TextureView>,
}

impl Attached {
    /// `find` gives the resource of a name.
    pub fn new<'a>(
        gpu: &Gpu,
        targets: &mut Targets,
        (draw, pipeline): (&Draw, &Pipeline),
        find: impl Fn(&str) -> Option<&'a Bound>,
    ) -> anyhow::Result<Self> {
        let mut resources = Vec::new();
        for name in &pipeline.bindings {
            resources.push(
                match find(name).with_context(|| format!("{} reads {name}, which no pass has", draw.name))? {
                    Bound::Target(target) => Bound::Texture(targets.view(gpu, target)?),
                    other => other.clone(),
                },
            );
        }
        let entries = resources.iter().zip(0..).filter_map(|(bound, binding)| {
            let resource = match bound {
                Bound::Buffer(buffer) => buffer.as_entire_binding(),
                Bound::Texture(view) => wgpu::BindingResource::TextureView(view),
                Bound::Sampler(sampler) => wgpu::BindingResource::Sampler(sampler),
                Bound::Target(_) => return None,
            };
            Some(wgpu::BindGroupEntry { binding, resource })
        });
        let (layout, entries) = (&pipeline.raw.get_bind_group_layout(0), &entries.collect::<Vec<_>>());
        let descriptor = wgpu::BindGroupDescriptor { label: Some(draw.name), layout, entries };
        Ok(Self {
            colours: draw.writes.iter().map(|target| targets.view(gpu, target)).collect::<Result<_, _>>()?,
            classes: (draw.mask != Mask::None).then(|| targets.view(gpu, &draw.classes)).transpose()?,
            group: gpu.connection().device.create_bind_group(&descriptor),
        })
    }

    /// Adds one render pass, timed as a lap.
    pub fn encode(&self, commands: &mut Commands<'_>, (draw, pipeline): (&Draw, &Pipeline), rects: &[Rect]) {
        let attach =
            |view| Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops: keep() });
        let timestamp_writes = commands.lap();
        let mut pass = commands.encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(draw.name),
            color_attachments: &self.colours.iter().map(attach).collect::<Vec<_>>(),
            depth_stencil_attachment: self.classes.as_ref().map(|view| wgpu::RenderPassDepthStencilAttachment {
                view,
                depth_ops: Some(keep()),
                stencil_ops: None,
            }),
            timestamp_writes,
            ..wgpu::RenderPassDescriptor::default()
        });
        pass.set_pipeline(&pipeline.raw);
        pass.set_bind_group(0, &self.group, &[]);
        let classes = if let Mask::Only(classes) = &draw.mask { classes.as_slice() } else { &[0] };
        for &Rect { origin: [left, top], size: [width, height] } in rects {
            pass.set_scissor_rect(left, top, width, height);
            // One draw for each run of classes.
            for run in classes.chunk_by(|a, b| a + 1 == *b) {
                pass.draw(0..3, run[0]..run[0] + run.len() as u32);
            }
        }
    }
}

fn keep<T>() -> wgpu::Operations<T> {
    wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store }
}
