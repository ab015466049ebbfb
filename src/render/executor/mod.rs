//! Carries out recordings. It knows no pass.
//!
//! Draws are submitted in short slices, so that a driver's watchdog never fires and other work gets its turn. One
//! submission waits behind the one that is running, so the device is never idle. A pass that would draw what its
//! targets hold already is skipped.

mod costs;
mod encode;
mod slices;
mod targets;
mod times;

use std::collections::hash_map::Entry;
use std::collections::{HashMap, VecDeque};
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use anyhow::Context;

use super::device::{Commands, Compiling, Gpu, LAPS, Submission, Timing};
use super::recording::{Check, Draw, Plan, Published, Recording, Resource, Target, Then};
use super::tile::Rect;
pub(super) use costs::Change;
use costs::{Breadth, Costs, Key};
use encode::{Attached, Bound, SliceTable};
use slices::Slices;
pub(super) use targets::Targets;
pub(crate) use targets::new_target;
pub(crate) use times::Times;

/// The time that one submission aims for, unless the caller is in more of a hurry.
const SLICE_MS: f64 = 30.0;
const IN_FLIGHT: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Progress {
    /// All of the shot is with the device, so the next may begin.
    Submitted,
    /// One more submission is made, which brings the shot's draws to this share.
    Partway(f64),
    /// Nothing can be done until the device has finished something, or a shader is compiled.
    Blocked,
}

type Bindings = Vec<(&'static str, Bound)>;

/// A draw that has not been wholly submitted.
struct Job {
    /// The place of its pass.
    place: usize,
    draw: Draw,
    bindings: Bindings,
    pipeline: Compiling,
    key: Key,
    area: Rect,
    slices: Slices,
    attached: Option<Attached>,
}

/// One slice that has been submitted.
struct Lap {
    pass: &'static str,
    draw: &'static str,
    key: Key,
    pixels: f64,
    expected_ms: f64,
}

#[derive(Default)]
struct Batch {
    laps: Vec<Lap>,
    check: Option<Check>,
    /// Its first lap includes the driver's compiling.
    compiles: bool,
    is_delayed: bool,
    shot: u64,
    epoch: u64,
    ends_shot: bool,
}

pub(super) struct Executor {
    pub gpu: Arc<Gpu>,
    /// The time that one submission aims for.
    pub slice_ms: f64,
    /// Without timestamps, each draw is submitted by itself, so that the clock can time it.
    pub times_each_draw: bool,
    pub targets: Targets,
    /// The last one begun, and each of its passes' resources.
    pub recording: Recording,
    bindings: Vec<Bindings>,
    /// How many of its passes have been wholly submitted.
    held: usize,
    /// The buffers of the blocks that passes publish, and of those that belong to one draw, by their words too.
    blocks: HashMap<(&'static str, Vec<u32>), wgpu::Buffer>,
    slice_table: SliceTable,
    jobs: VecDeque<Job>,
    planned: usize,
    in_flight: VecDeque<(Submission, Batch)>,
    costs: Costs,
    hasher: RandomState,
    shot: u64,
    tally: Times,
    /// The times of the last few shots that finished.
    pub finished: Vec<Times>,
}

impl Executor {
    pub fn new(gpu: &Arc<Gpu>) -> Self {
        Self {
            gpu: Arc::clone(gpu),
            slice_ms: SLICE_MS,
            times_each_draw: false,
            targets: Targets::default(),
            recording: Recording::default(),
            bindings: Vec::new(),
            held: 0,
            blocks: HashMap::new(),
            slice_table: SliceTable::default(),
            jobs: VecDeque::new(),
            planned: 0,
            in_flight: VecDeque::new(),
            costs: Costs::new(Breadth::of(gpu)),
            hasher: RandomState::new(),
            shot: 0,
            tally: Times::default(),
            finished: Vec::new(),
        }
    }

    /// Makes the next shot run every pass.
    pub fn forget(&mut self) {
        self.held = 0;
    }

    pub fn reserve(&mut self, size: [u32; 2]) {
        if self.targets.reserve(size) {
            self.forget();
        }
    }

    pub fn has_room(&self) -> bool {
        self.in_flight.len() < IN_FLIGHT
    }

    pub fn is_idle(&self) -> bool {
        self.jobs.is_empty() && self.in_flight.is_empty()
    }

    /// Drops what is left of the shot, and any fault in what has been submitted.
    pub fn cancel(&mut self) {
        self.jobs.clear();
        self.in_flight.iter_mut().for_each(|(_, batch)| batch.check = None);
    }

    /// The target that the last recording published under this name.
    pub fn target(&self, name: &str) -> anyhow::Result<Target> {
        match self.bindings.iter().flatten().rfind(|(known, _)| *known == name) {
            Some((_, Bound::Target(target))) => Ok(*target),
            _ => anyhow::bail!("the last shot drew no {name}"),
        }
    }

    fn bind(&mut self, resources: &[Published], are_own: bool) -> anyhow::Result<Bindings> {
        let bind = |(name, resource): &Published| {
            let bound = match resource {
                Resource::Block(layout, words) => {
                    let own = words.clone().filter(|_| are_own).unwrap_or_default();
                    Bound::Buffer(match self.blocks.entry((name, own)) {
                        Entry::Occupied(known) => known.get().clone(),
                        Entry::Vacant(new) => {
                            let buffer = self.gpu.uniform_buffer(name, 4 * layout.offsets().1 as u64)?;
                            self.gpu.write_words(&buffer, 0, &new.key().1)?;
                            new.insert(buffer).clone()
                        }
                    })
                }
                Resource::Target(target) => Bound::Target(*target),
                Resource::Texture(recipe) => Bound::Texture(self.gpu.texture(recipe)?),
                Resource::Sampler(mipmaps) => Bound::Sampler(self.gpu.sampler(*mipmaps)),
            };
            Ok((*name, bound))
        };
        resources.iter().map(bind).collect()
    }

    /// Whether the targets hold what `plan` would draw. What is lent is the caller's, who may have changed it.
    fn holds(&self, place: usize, plan: &Plan, bindings: &Bindings) -> bool {
        let (old, draws) = (&self.recording.passes[place].1, &plan.draws);
        let is_lent = draws.iter().flat_map(|draw| &draw.writes).any(|target| self.targets.borrowed(target).is_some());
        let draws_alike = old.draws.len() == draws.len() && old.draws.iter().zip(draws).all(|(a, b)| a.draws_like(b));
        !is_lent && draws_alike && old.resources == plan.resources && self.bindings[place] == *bindings
    }

    /// Starts a shot, and gives its number. What was left of the one before is dropped.
    pub fn begin(&mut self, recording: Recording, change: Change) -> anyhow::Result<u64> {
        self.jobs.clear();
        self.reserve(recording.room);
        self.costs.invalidate_estimates(change, Rect::sized(recording.size).pixels() as f64);
        let held = std::mem::take(&mut self.held);
        let bindings: Vec<Bindings> = recording
            .passes
            .iter()
            .map(|(_, plan)| self.bind(&plan.resources, false))
            .collect::<anyhow::Result<_>>()?;
        let passes = recording.passes.iter().zip(&bindings).take(held).enumerate();
        let held = passes.take_while(|(place, ((_, plan), bindings))| self.holds(*place, plan, bindings)).count();

        let mut jobs = VecDeque::new();
        for (place, draw) in recording.draws().filter(|(place, _)| *place >= held) {
            let variant = recording.variant(place, draw);
            let area = draw.area.unwrap_or(Rect::sized(draw.writes[0].size(recording.size)));
            jobs.push_back(Job {
                place,
                draw: draw.clone(),
                bindings: self.bind(&draw.resources, true)?,
                key: (self.hasher.hash_one(&variant), draw.marches.then_some(recording.part)),
                pipeline: self.gpu.pipeline(variant),
                area,
                slices: Slices::of(area, self.gpu.stage()),
                attached: None,
            });
        }
        for (name, resource) in recording.passes[held..].iter().flat_map(|(_, plan)| &plan.resources) {
            if let Resource::Block(_, Some(words)) = resource {
                self.gpu.write_words(&self.blocks[&(*name, Vec::new())], 0, words)?;
            }
        }
        (self.recording, self.bindings, self.planned, self.jobs) = (recording, bindings, jobs.len(), jobs);
        self.note_held();
        self.shot += 1;
        Ok(self.shot)
    }

    fn note_held(&mut self) {
        self.held = self.jobs.front().map_or(self.recording.passes.len(), |job| job.place);
    }

    /// Collects what has finished, and makes the next submission if there is room for it.
    pub fn advance(&mut self) -> anyhow::Result<Progress> {
        self.collect()?;
        let Some(next) = self.jobs.front() else { return Ok(Progress::Submitted) };
        if !self.has_room() || next.pipeline.get().is_none() {
            return Ok(Progress::Blocked);
        }
        let mut batch = Batch { shot: self.shot, epoch: self.costs.epoch, ..Batch::default() };
        let submitted = Arc::clone(&self.gpu).submit(|commands| self.fill(commands, &mut batch));
        let submission = submitted.inspect_err(|_| self.abandon())?;
        batch.ends_shot = self.jobs.is_empty();
        self.in_flight.push_back((submission, batch));
        self.note_held();
        let Some(next) = self.jobs.front() else { return Ok(Progress::Submitted) };
        Ok(Progress::Partway(1.0 - (self.jobs.len() as f64 - next.slices.share()) / self.planned as f64))
    }

    fn abandon(&mut self) {
        self.cancel();
        self.forget();
    }

    /// Encodes slices of as many draws as fit into one submission.
    fn fill(&mut self, commands: &mut Commands<'_>, batch: &mut Batch) -> anyhow::Result<()> {
        let (made, by_clock) = (self.targets.made, !self.gpu.trusts_timestamps());
        let mut left_ms = self.slice_ms;
        while let Some(job) = self.jobs.front_mut() {
            let Some(pipeline) = job.pipeline.get() else { break };
            let pipeline = pipeline.as_ref().map_err(Clone::clone)?;
            let (compiles, left) = (!pipeline.has_drawn.load(Ordering::Relaxed), job.slices.left());
            let is_known = self.costs.expected_ms(job.key, 1.0).is_some();
            let goes_alone = compiles || (by_clock && (self.times_each_draw || !is_known));
            // A little over is better than a sliver for the next submission.
            let allowed = self.costs.allowance(job.key, left_ms);
            let allowed = if left <= 1.25 * allowed { left } else { allowed };
            if !batch.laps.is_empty() && (goes_alone || (allowed < left && left_ms < 0.5 * self.slice_ms)) {
                break;
            }

            let drawing = (&job.draw, pipeline);
            let published = self.bindings[..=job.place].iter().flatten();
            let find = |name: &str| published.clone().chain(&job.bindings).rfind(|(known, _)| *known == name);
            let stores = (&mut self.targets, &mut self.slice_table);
            let attached = match &mut job.attached {
                Some(attached) => attached,
                new => new.insert(Attached::new(&self.gpu, stores, drawing, |name| Some(&find(name)?.1))?),
            };
            let rects = job.slices.take(allowed);
            attached.encode(&self.gpu, commands, drawing, &rects)?;
            pipeline.has_drawn.store(true, Ordering::Relaxed);
            let pixels = rects.iter().map(Rect::pixels).sum::<u64>() as f64;
            let expected_ms = self.costs.expected_ms(job.key, pixels).unwrap_or(0.25 * self.slice_ms);
            let (pass, draw) = (self.recording.passes[job.place].0, job.draw.name);
            batch.laps.push(Lap { pass, draw, key: job.key, pixels, expected_ms });
            (batch.compiles, left_ms) = (compiles, left_ms - expected_ms);
            if !job.slices.is_done() {
                break;
            }

            let (texture, [width, height]) = (attached.colours[0].texture(), job.area.size);
            match job.draw.then {
                Then::Nothing => {}
                Then::FillBlock(name) => {
                    let buffer = self
                        .blocks
                        .get(&(name, Vec::new()))
                        .with_context(|| format!("no pass has published {name}"))?;
                    let into = wgpu::TexelCopyBufferInfo { buffer, layout: wgpu::TexelCopyBufferLayout::default() };
                    let size = wgpu::Extent3d { width, height: 1, depth_or_array_layers: 1 };
                    commands.encoder.copy_texture_to_buffer(texture.as_image_copy(), into, size);
                }
                Then::Check(check) => {
                    commands.read(texture, [width, height]);
                    batch.check = Some(check);
                }
            }
            self.jobs.pop_front();
            if goes_alone || left_ms <= 0.0 || batch.check.is_some() || batch.laps.len() == LAPS {
                break;
            }
        }
        batch.is_delayed = batch.compiles || self.targets.made != made;
        commands.is_delayed = batch.is_delayed;
        Ok(())
    }

    /// Takes in the submissions that have finished.
    pub fn collect(&mut self) -> anyhow::Result<()> {
        self.try_collect().inspect_err(|_| self.abandon())
    }

    fn try_collect(&mut self) -> anyhow::Result<()> {
        while let Some(timing) =
            self.in_flight.front().map(|(submission, _)| submission.timing()).transpose()?.flatten()
        {
            let timing = timing.clone();
            let Some((submission, batch)) = self.in_flight.pop_front() else { break };
            self.account(&batch, timing);
            batch.check.map_or(Ok(()), |check| check(&submission.texels()?))?;
        }
        Ok(())
    }

    fn account(&mut self, batch: &Batch, Timing { busy_ms, laps }: Timing) {
        if self.tally.shot != batch.shot {
            self.tally = Times::default();
            self.tally.shot = batch.shot;
        }
        let by_clock = laps.is_none();
        let laps = laps.unwrap_or_else(|| {
            let expected_ms: f64 = batch.laps.iter().map(|lap| lap.expected_ms).sum();
            batch.laps.iter().map(|lap| busy_ms * lap.expected_ms / expected_ms.max(1e-12)).collect()
        });
        let is_typical = !(batch.compiles || (by_clock && batch.is_delayed));
        for (lap, ms) in batch.laps.iter().zip(&laps) {
            log::trace!("{}, {} pixels: {ms:.2} ms", lap.draw, lap.pixels);
            self.tally.add(lap.pass, lap.draw, *ms);
            if is_typical && batch.epoch == self.costs.epoch {
                self.costs.learn(lap.key, lap.pixels, *ms);
            }
        }
        self.tally.overhead_ms += (busy_ms - laps.iter().sum::<f64>()).max(0.0);
        self.tally.by_clock |= by_clock;
        self.tally.was_delayed |= batch.is_delayed;
        if batch.ends_shot {
            self.finished.drain(..self.finished.len().saturating_sub(2 * IN_FLIGHT));
            self.finished.push(std::mem::take(&mut self.tally));
        }
    }
}
