//! Binds a draw's resources by name, and encodes one slice of it as a dispatch or as draw calls.

use std::num::NonZeroU64;

use anyhow::Context;

use super::targets::Targets;
use crate::render::device::{Commands, Gpu, GpuError, LAPS, Pipeline, RawPipeline};
use crate::render::recording::{Draw, Mask, Target};
use crate::render::shader::entry::{self, MAX_RECTS, WORKGROUP, class_format};
use crate::render::tile::Rect;

/// The bytes of one kernel's slice, rounded up to what any device can bind.
const SLICE_BYTES: u64 = (16 * (1 + MAX_RECTS as u64)).next_multiple_of(256);

/// A resource as the device has it. A target is made only once a draw uses it.
#[derive(Clone, PartialEq)]
pub(super) enum Bound {
    Buffer(wgpu::Buffer),
    Texture(wgpu::TextureView),
    Sampler(wgpu::Sampler),
    Target(Target),
    /// The part of a buffer that starts here, and tells a kernel its slice.
    Slice(wgpu::Buffer, u64),
}

/// Where kernels are told their slices. A submission has one slice each of at most [`LAPS`] draws in a row, so draws
/// take its slots in turn.
#[derive(Default)]
pub(super) struct SliceTable {
    buffer: Option<wgpu::Buffer>,
    next: u64,
}

impl SliceTable {
    fn slot(&mut self, gpu: &Gpu) -> Result<Bound, GpuError> {
        let buffer = match &mut self.buffer {
            Some(buffer) => buffer,
            none => none.insert(gpu.uniform_buffer("slices", LAPS as u64 * SLICE_BYTES)?),
        };
        self.next = (self.next + 1) % LAPS as u64;
        Ok(Bound::Slice(buffer.clone(), self.next * SLICE_BYTES))
    }
}

/// All that a draw's slices have in common.
pub(super) struct Attached {
    group: wgpu::BindGroup,
    pub colours: Vec<wgpu::TextureView>,
    classes: Option<wgpu::TextureView>,
    /// A kernel's slot in the [`SliceTable`].
    slice: Option<Bound>,
}

impl Attached {
    /// `find` gives the resource of a name.
    pub fn new<'a>(
        gpu: &Gpu,
        (targets, table): (&mut Targets, &mut SliceTable),
        (draw, pipeline): (&Draw, &Pipeline),
        find: impl Fn(&str) -> Option<&'a Bound>,
    ) -> anyhow::Result<Self> {
        let colours: Vec<_> = draw.writes.iter().map(|target| targets.view(gpu, target)).collect::<Result<_, _>>()?;
        let classes = Target { index: draw.classes, ..Target::new("classes", class_format(gpu.stage())) };
        let classes = (draw.mask != Mask::None).then(|| targets.view(gpu, &classes)).transpose()?;
        let slice = matches!(pipeline.raw, RawPipeline::Compute(_)).then(|| table.slot(gpu)).transpose()?;
        let of_kernel = |name: &str| match name {
            entry::SLICE => slice.clone(),
            entry::CLASSES => classes.clone().map(Bound::Texture),
            _ => colours.get(name.strip_prefix(entry::TARGET)?.parse::<usize>().ok()?).cloned().map(Bound::Texture),
        };
        let mut resources = Vec::new();
        for name in &pipeline.bindings {
            let found = of_kernel(name).or_else(|| find(name).cloned());
            resources.push(match found.with_context(|| format!("{} reads {name}, which no pass has", draw.name))? {
                Bound::Target(target) => Bound::Texture(targets.view(gpu, &target)?),
                other => other,
            });
        }
        let entries = resources.iter().zip(0..).filter_map(|(bound, binding)| {
            let resource = match bound {
                Bound::Buffer(buffer) => buffer.as_entire_binding(),
                Bound::Slice(buffer, offset) => wgpu::BindingResource::Buffer(wgpu::BufferBinding {
                    buffer,
                    offset: *offset,
                    size: NonZeroU64::new(SLICE_BYTES),
                }),
                Bound::Texture(view) => wgpu::BindingResource::TextureView(view),
                Bound::Sampler(sampler) => wgpu::BindingResource::Sampler(sampler),
                Bound::Target(_) => return None,
            };
            Some(wgpu::BindGroupEntry { binding, resource })
        });
        let (layout, entries) = (&pipeline.layout(), &entries.collect::<Vec<_>>());
        let descriptor = wgpu::BindGroupDescriptor { label: Some(draw.name), layout, entries };
        Ok(Self { group: gpu.connection().device.create_bind_group(&descriptor), colours, classes, slice })
    }

    /// Adds one pass, timed as a lap.
    pub fn encode(
        &self,
        gpu: &Gpu,
        commands: &mut Commands<'_>,
        (draw, pipeline): (&Draw, &Pipeline),
        rects: &[Rect],
    ) -> Result<(), GpuError> {
        let classes = if let Mask::Only(classes) = &draw.mask { classes.as_slice() } else { &[0] };
        if let Some(Bound::Slice(buffer, offset)) = &self.slice {
            let wanted = [classes.iter().map(|class| 1 << class).sum(), 0, 0, 0];
            let places = rects.iter().flat_map(|rect| [rect.origin, rect.size]).flatten();
            gpu.write_words(buffer, *offset, &wanted.into_iter().chain(places).collect::<Vec<u32>>())?;
        }
        match &pipeline.raw {
            RawPipeline::Compute(raw) => self.dispatch(commands, draw.name, raw, rects),
            RawPipeline::Render(raw) => self.rasterise(commands, draw.name, raw, rects, classes),
        }
        Ok(())
    }

    /// Each rectangle is a layer of workgroups.
    fn dispatch(&self, commands: &mut Commands<'_>, name: &str, pipeline: &wgpu::ComputePipeline, rects: &[Rect]) {
        let timestamp_writes = commands.lap().map(|(query_set, [start, end])| wgpu::ComputePassTimestampWrites {
            query_set,
            beginning_of_pass_write_index: start,
            end_of_pass_write_index: end,
        });
        let descriptor = wgpu::ComputePassDescriptor { label: Some(name), timestamp_writes };
        let mut pass = commands.encoder.begin_compute_pass(&descriptor);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &self.group, &[]);
        let groups = |axis: usize| rects.iter().map(|rect| rect.size[axis].div_ceil(WORKGROUP)).max().unwrap_or(0);
        pass.dispatch_workgroups(groups(0), groups(1), rects.len() as u32);
    }

    fn rasterise(
        &self,
        commands: &mut Commands<'_>,
        name: &str,
        pipeline: &wgpu::RenderPipeline,
        rects: &[Rect],
        classes: &[u32],
    ) {
        let attach =
            |view| Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops: keep() });
        let timestamp_writes = commands.lap().map(|(query_set, [start, end])| wgpu::RenderPassTimestampWrites {
            query_set,
            beginning_of_pass_write_index: start,
            end_of_pass_write_index: end,
        });
        let mut pass = commands.encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(name),
            color_attachments: &self.colours.iter().map(attach).collect::<Vec<_>>(),
            depth_stencil_attachment: self.classes.as_ref().map(|view| wgpu::RenderPassDepthStencilAttachment {
                view,
                depth_ops: Some(keep()),
                stencil_ops: None,
            }),
            timestamp_writes,
            ..wgpu::RenderPassDescriptor::default()
        });
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &self.group, &[]);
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
