//! Runs the passes for one picture, a band of rows at a time.
//!
//! Bands keep every submission short, so that a driver's watchdog never fires and the caller can
//! stop between them. A pass whose inputs have not changed since it last ran is skipped.

use std::collections::{HashMap, VecDeque};
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use super::passes::{self, Pass, Plan, march::Probe};
use super::shader::BLOCKS;
use super::stage::{Mask, Stage};
use super::stopwatch::Stopwatch;
use super::targets::{Target, Targets};
use super::uniform::Block;
use super::{Gpu, Shot, bind_group, textures};

/// The time that one submission aims for, unless the caller is in more of a hurry.
const BAND_MS: f64 = 30.0;
/// The pixels in a band of a stage that has not been timed yet.
const FIRST_BAND: f64 = 65_536.0;
/// Room for the largest uniform block.
const BLOCK_BYTES: u64 = 2048;
const PROBE_BLOCK: usize = 4;
const AMBIENT_BLOCK: usize = 5;

/// How long the last shot took, in milliseconds. A pass that was skipped took none.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PassTimes {
    /// In the order of [`Pass::ALL`].
    pub passes: [f64; 4],
    /// The part of the march pass that found the surface, without its normals.
    pub finding: f64,
    /// From GPU timestamps, rather than the clock.
    pub timestamps: bool,
}

impl PassTimes {
    pub fn total(&self) -> f64 {
        self.passes.iter().sum()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Progress {
    Done,
    /// The share of the shot's stages that are drawn.
    Partway(f64),
}

struct Task {
    pass: Pass,
    stage: Stage,
    next_row: u32,
    /// What the pass's targets hold once this, its last stage, is drawn.
    completes: Option<u64>,
}

/// Some rows of a task that have been submitted.
struct Band {
    pass: Pass,
    label: &'static str,
    target: Target,
    /// A hash of its pipeline.
    kind: u64,
    pixels: u32,
    completes: Option<u64>,
}

pub(crate) struct Canvas {
    pub(super) gpu: Arc<Gpu>,
    /// The time that one submission aims for.
    pub band_ms: f64,
    pub(super) targets: Targets,
    /// The size of what is drawn.
    pub(super) extent: [u32; 2],
    /// One view distance, in the scene's `length_unit`.
    pub(super) unit: f64,
    /// The stages of the last shot.
    pub(super) plan: Vec<(Pass, Vec<Stage>)>,
    /// The target that holds the mean of the samples.
    pub(super) mean: Target,
    /// The target that holds the picture's bytes, and their size.
    pub(super) shown: (Target, [u32; 2]),
    blocks: [wgpu::Buffer; BLOCKS.len()],
    shared: Option<(Vec<wgpu::TextureView>, wgpu::BindGroup)>,
    hasher: RandomState,
    /// A hash of everything that went into each pass's targets.
    holds: [Option<u64>; 4],
    tasks: VecDeque<Task>,
    planned: usize,
    /// The milliseconds that a pixel has lately cost each stage, by a hash of its pipeline.
    costs: HashMap<u64, f64>,
    stopwatch: Stopwatch,
    times: PassTimes,
}

impl Canvas {
    pub fn new(gpu: &Arc<Gpu>) -> Self {
        let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST;
        Self {
            gpu: Arc::clone(gpu),
            band_ms: BAND_MS,
            targets: Targets::default(),
            extent: [0, 0],
            unit: 1.0,
            plan: Vec::new(),
            mean: Target::Mean(0),
            shown: (Target::Picture, [0, 0]),
            blocks: BLOCKS.map(|(name, _)| gpu.buffer(name, BLOCK_BYTES, usage)),
            shared: None,
            hasher: RandomState::new(),
            holds: [None; 4],
            tasks: VecDeque::new(),
            planned: 0,
            costs: HashMap::new(),
            stopwatch: Stopwatch::new(gpu),
            times: PassTimes::default(),
        }
    }

    pub fn times(&self) -> PassTimes {
        PassTimes { timestamps: self.stopwatch.uses_timestamps(), ..self.times }
    }

    /// Makes room for pictures up to `extent`, and says whether that lost what was drawn.
    pub fn reserve(&mut self, extent: [u32; 2]) -> bool {
        let lost = self.targets.reserve(extent);
        if lost {
            self.forget();
        }
        lost
    }

    /// Makes the next shot run every pass.
    pub fn forget(&mut self) {
        self.holds = [None; 4];
    }

    pub fn gpu(&self) -> &Arc<Gpu> {
        &self.gpu
    }

    /// Moves to a new device if its own is lost, and says whether it did. What was drawn is gone then.
    pub fn recover(&mut self) -> anyhow::Result<bool> {
        let is_lost = self.gpu.is_lost();
        if is_lost {
            *self = Self { band_ms: self.band_ms, ..Self::new(&self.gpu.alive()?) };
        }
        Ok(is_lost)
    }

    /// Develops the mean again with the shot's exposure, and runs no other stage.
    pub fn redevelop(&mut self, shot: &Shot<'_>) -> anyhow::Result<()> {
        self.begin(&Shot { compose: false, develop: true, ..*shot })?;
        self.tasks.retain(|task| task.pass == Pass::Post);
        self.finish()
    }

    fn finish(&mut self) -> anyhow::Result<()> {
        while self.advance()? != Progress::Done {}
        Ok(())
    }

    /// Draws a shot to its end.
    pub fn draw(&mut self, shot: &Shot<'_>) -> anyhow::Result<()> {
        self.draw_through(shot, Pass::Post)
    }

    /// Draws a shot's passes up to and including `last`.
    pub fn draw_through(&mut self, shot: &Shot<'_>, last: Pass) -> anyhow::Result<()> {
        self.begin(shot)?;
        self.tasks.retain(|task| task.pass <= last);
        self.finish()
    }

    /// Starts a shot, dropping what is left of the one before. [`Self::advance`] draws it.
    pub fn begin(&mut self, shot: &Shot<'_>) -> anyhow::Result<()> {
        self.tasks.clear();
        let aside = shot.through_lens();
        let shot = &aside.as_ref().map_or(*shot, |(scene, shear)| Shot { scene, shear: *shear, ..*shot });
        let limit = self.gpu.max_side();
        let [width, height] = shot.extent;
        anyhow::ensure!(width.max(height) <= limit, "{width}×{height} is over this adapter's limit of {limit} a side");
        self.reserve(shot.reuse.map_or(shot.extent, |reuse| reuse.size));
        let textures = textures::for_scene(&self.gpu, shot)?;
        (self.extent, self.unit) = (shot.extent, shot.scene.camera.distance() / shot.scene.length_unit());
        self.mean = passes::post::mean_after(shot);
        self.shown =
            shot.reuse.map_or((Target::Picture, shot.extent), |reuse| (Target::Resolved(reuse.frame % 2), reuse.size));
        self.times = PassTimes::default();
        self.plan.clear();

        let mut upstream = 0;
        for (index, Plan { pass, words, stages }) in passes::plan(shot).into_iter().enumerate() {
            self.gpu.queue.write_buffer(&self.blocks[index], 0, bytemuck::cast_slice(&words));
            let sampled =
                if pass == Pass::March { &textures[..usize::from(shot.scene.is_deep())] } else { textures.as_slice() };
            upstream = self.hasher.hash_one((upstream, &words, &stages, sampled));
            if self.holds[index] != Some(upstream) {
                self.holds[index..].fill(None);
                let task = |stage: &Stage| Task { pass, stage: stage.clone(), next_row: 0, completes: None };
                self.tasks.extend(stages.iter().map(task));
                if let Some(last) = self.tasks.back_mut().filter(|last| last.pass == pass) {
                    last.completes = Some(upstream);
                } else {
                    self.holds[index] = Some(upstream);
                }
            }
            self.plan.push((pass, stages));
        }
        self.planned = self.tasks.len();
        self.bind(textures);
        Ok(())
    }

    /// Draws the next band, or several if they are short.
    pub fn advance(&mut self) -> anyhow::Result<Progress> {
        if !self.tasks.is_empty() {
            self.submit_bands().inspect_err(|_| self.tasks.clear())?;
        }
        let left = self.tasks.len() as f64;
        Ok(if left == 0.0 { Progress::Done } else { Progress::Partway(1.0 - left / self.planned as f64) })
    }

    fn submit_bands(&mut self) -> anyhow::Result<()> {
        let mut encoder = self.gpu.encoder("bands");
        let (mut bands, mut expected_ms) = (Vec::new(), 0.0);
        while let Some(mut task) = self.tasks.pop_front() {
            let [width, height] = task.stage.size(self.extent);
            let kind = self.hasher.hash_one(task.stage.pipeline_key());
            let cost = self.costs.get(&kind).copied().unwrap_or(self.band_ms / FIRST_BAND);
            // Software rasterisers share out work in tiles 64 rows tall.
            let rows = (self.band_ms / cost / f64::from(width)).clamp(8.0, 65_536.0) as u32;
            let rows = if rows > 64 { rows.next_multiple_of(64) } else { rows }.min(height - task.next_row);
            expected_ms += cost * f64::from(width * rows);
            if !bands.is_empty() && (expected_ms > 1.5 * self.band_ms || bands.len() == self.stopwatch.laps()) {
                self.tasks.push_front(task);
                break;
            }
            self.encode(&mut encoder, &task.stage, [task.next_row, rows], bands.len())?;
            task.next_row += rows;
            let completes = task.completes.filter(|_| task.next_row == height);
            let (label, target) = (task.stage.label, task.stage.writes[0]);
            bands.push(Band { pass: task.pass, label, target, kind, pixels: width * rows, completes });
            if task.next_row < height {
                self.tasks.push_front(task);
            }
        }
        for (ms, band) in self.stopwatch.run(&self.gpu, encoder, bands.len())?.into_iter().zip(bands) {
            log::trace!("{}, {} pixels: {ms:.2} ms", band.label, band.pixels);
            // Cheap bands of sky must not make the next band of fractal too long.
            let cost = ms.max(1e-3) / f64::from(band.pixels);
            // The very first band may include the driver's compiling, so it only starts the record.
            let first = self.band_ms / FIRST_BAND;
            self.costs.entry(band.kind).and_modify(|known| *known = cost.max(0.7 * *known)).or_insert(first);
            self.times.passes[band.pass as usize] += ms;
            if matches!(band.target, Target::Cones(_) | Target::Hits) {
                self.times.finding += ms;
            }
            let held = &mut self.holds[band.pass as usize];
            *held = band.completes.or(*held);
        }
        Ok(())
    }

    /// Draws `rows` of the readout target with one of the march pass's instruments.
    pub(super) fn probe(&mut self, stage: &Stage, probe: &Probe, rows: u32) -> anyhow::Result<()> {
        self.gpu.queue.write_buffer(&self.blocks[PROBE_BLOCK], 0, bytemuck::cast_slice(&probe.words()));
        let mut encoder = self.gpu.encoder(stage.label);
        self.encode(&mut encoder, stage, [0, rows], 0)?;
        self.gpu.run(encoder)
    }

    fn bind(&mut self, textures: Vec<wgpu::TextureView>) {
        if self.shared.as_ref().is_some_and(|(bound, _)| *bound == textures) {
            return;
        }
        let blocks = self.blocks.iter().map(wgpu::Buffer::as_entire_binding);
        let samplers = self.gpu.samplers.iter().map(wgpu::BindingResource::Sampler);
        let resources = blocks.chain(samplers).chain(textures.iter().map(wgpu::BindingResource::TextureView));
        let group = bind_group(&self.gpu.device, "shared", &self.gpu.shared_layout, resources);
        self.shared = Some((textures, group));
    }

    /// Adds the draw of some rows of a stage, timed as the stopwatch's `lap`.
    fn encode(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        stage: &Stage,
        [top, rows]: [u32; 2],
        lap: usize,
    ) -> anyhow::Result<()> {
        let gpu = Arc::clone(&self.gpu);
        let pipeline = gpu.pipeline(stage)?;
        let mut view = |target: Target| self.targets.view(&gpu.device, target);
        let reads: Vec<_> = stage.reads.iter().map(|(_, target)| view(*target)).collect();
        let writes: Vec<_> = stage.writes.iter().map(|target| view(*target)).collect();
        let classes = (stage.mask != Mask::None).then(|| view(Target::Classes));
        let inputs = reads.iter().map(wgpu::BindingResource::TextureView);
        let inputs = bind_group(&gpu.device, stage.label, gpu.input_layout(stage), inputs);

        let attachments: Vec<_> = writes
            .iter()
            .map(|view| {
                Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops: keep() })
            })
            .collect();
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(stage.label),
            color_attachments: &attachments,
            depth_stencil_attachment: classes.as_ref().map(|view| wgpu::RenderPassDepthStencilAttachment {
                view,
                depth_ops: Some(keep()),
                stencil_ops: None,
            }),
            timestamp_writes: self.stopwatch.writes(lap),
            ..wgpu::RenderPassDescriptor::default()
        });
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, self.shared.as_ref().map(|(_, group)| group), &[]);
        pass.set_bind_group(1, &inputs, &[]);
        pass.set_scissor_rect(0, top, stage.size(self.extent)[0], rows);
        match &stage.mask {
            Mask::Only(classes) => classes.iter().for_each(|class| pass.draw(0..3, *class..class + 1)),
            _ => pass.draw(0..3, 0..1),
        }
        drop(pass);
        if stage.writes[0] == Target::Ambient {
            // As a uniform, the sky's light costs the other shaders no texture reads.
            let into = wgpu::TexelCopyBufferInfo { buffer: &self.blocks[AMBIENT_BLOCK], layout: Default::default() };
            let [width, height] = stage.size(self.extent);
            let size = wgpu::Extent3d { width, height, depth_or_array_layers: 1 };
            encoder.copy_texture_to_buffer(writes[0].texture().as_image_copy(), into, size);
        }
        Ok(())
    }
}

fn keep<T>() -> wgpu::Operations<T> {
    wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store }
}
