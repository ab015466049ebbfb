//! Which samples a tile takes, and in what order. The window, stills and films all follow it, so they agree to the last bit.
//!
//! Samples as needed come in rounds. The first gives every pixel four, and each measures the noise of every block of 4×4
//! pixels. The next gives a block as many more as that calls for. Nothing outside a block has a say, so a tile is the same
//! as its part of the whole picture.

use std::collections::VecDeque;

use super::sampling::{Batch, GROUP, ROUND};
use super::shot::{Encoding, Mean, Output, Records, Shot};
use crate::scene::Scene;
use crate::scene::material::Model;

/// The squared error of one sample, in shares of white, from which a block gets all the samples: at edges, and in grain.
const FULL_EDGE: f32 = 0.0137;
const FULL_GRAIN: f32 = 0.016 * 0.016;

/// How many samples a pixel gets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Samples {
    Exactly(u32),
    /// As many as its block's noise calls for.
    AsNeeded,
    /// The same number all over a tile, until one of the limits is met.
    Until(Limits),
}

/// When sampling stops.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Limits {
    /// The root mean square error of the picture as it is shown, in shares of white.
    pub noise: Option<f64>,
    /// For the whole picture.
    pub seconds: Option<f64>,
    pub samples: u32,
}

impl Samples {
    pub fn limits(self) -> Option<Limits> {
        if let Self::Until(limits) = self { Some(limits) } else { None }
    }

    /// The same for a part of the picture, which has this share of any time that is allowed.
    pub fn within(self, share: f64) -> Self {
        self.limits().map_or(self, |all| Self::Until(Limits { seconds: all.seconds.map(|time| share * time), ..all }))
    }

    /// The most that a pixel of `scene` gets.
    pub fn most(self, scene: &Scene) -> u32 {
        match self {
            Self::Exactly(count) | Self::Until(Limits { samples: count, .. }) => count,
            Self::AsNeeded => scene.samples(),
        }
    }

    /// A batch whose shaders are those that these samples take, if they are packed. Outlines look at the pixels around.
    pub fn batch(self, scene: &Scene) -> Option<&'static Batch> {
        let is_packable = !matches!(scene.material.model, Model::Toon(_)) && scene.samples() >= 2 * GROUP;
        (self == Self::AsNeeded && is_packable).then(Batch::miniature)
    }
}

impl From<u32> for Samples {
    fn from(count: u32) -> Self {
        Self::Exactly(count)
    }
}

impl std::fmt::Display for Samples {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Exactly(count) => write!(out, "{count} samples"),
            Self::AsNeeded => write!(out, "samples as needed"),
            Self::Until(Limits { noise, seconds, samples }) => {
                write!(out, "up to {samples} samples")?;
                noise.iter().try_for_each(|noise| write!(out, " or a noise of {noise}"))?;
                seconds.iter().try_for_each(|seconds| write!(out, " or {seconds} s"))
            }
        }
    }
}

/// Whether chance has a part in each sample. That shows on smooth ground long before an edge's error does.
fn is_grainy(scene: &Scene) -> bool {
    let has_lit_medium =
        scene.has_air() || scene.has_lit_paint() || (scene.water.is_some() && scene.lamps().next().is_some());
    has_lit_medium || scene.lens.is_some() || scene.lights.tracing().is_some()
}

/// What is known of one block.
#[derive(Clone, Copy, Default)]
struct Block {
    samples: u32,
    noise: f32,
}

/// The samples of one tile.
pub(crate) struct Schedule {
    /// It counts the samples of the pixels that have the most.
    pub mean: Mean,
    most: u32,
    size: [u32; 2],
    is_packed: bool,
    is_grainy: bool,
    /// The share of the samples that every block gets.
    least: f32,
    blocks: Vec<Block>,
    /// What is left of a packed round.
    batches: VecDeque<Batch>,
}

impl Schedule {
    /// The mean begins in `slot`.
    pub fn new(samples: Samples, scene: &Scene, size: [u32; 2], slot: u32) -> Self {
        let (is_packed, mean) = (samples.batch(scene).is_some(), Mean { samples: 0, slot });
        // A lens spreads a lamp over a disc, in which all but a few samples miss it.
        let least = if scene.lens.is_some() && scene.lamps().any(|lamp| lamp.visible) { 1.0 } else { 0.25 };
        let batches = if is_packed { Batch::first_round(size).into() } else { VecDeque::new() };
        let (most, is_grainy) = (samples.most(scene), is_grainy(scene));
        Self { mean, most, size, is_packed, least, is_grainy, blocks: Vec::new(), batches }
    }

    pub fn is_over(&self) -> bool {
        self.mean.samples >= self.most
    }

    /// Whether it has to [`Self::hear`] before the next shot.
    pub fn wants_noise(&self) -> bool {
        self.is_packed && self.batches.is_empty() && !self.is_over()
    }

    /// The count at which the round that is due ends.
    fn round_end(&self) -> u32 {
        match self.mean.samples {
            taken if !self.is_packed => taken + 1,
            0 => GROUP,
            taken => (taken + 1).next_multiple_of(ROUND).min(self.most),
        }
    }

    /// The error of well-spread samples at an edge falls with about the 0.75th power of their number. The least mean error
    /// then comes of numbers that follow its 0.57th power, for which its root stands in. Grain is brought to one level.
    fn wanted(&self, noise: f32) -> u32 {
        let share = (noise / FULL_EDGE).sqrt().sqrt().max(if self.is_grainy { noise / FULL_GRAIN } else { 0.0 });
        GROUP * (share.clamp(self.least, 1.0) * self.most.div_ceil(GROUP) as f32).round() as u32
    }

    /// Takes the noise of each block in the round that has ended, and plans the next.
    pub fn hear(&mut self, noise: &[f32]) {
        let (taken, end) = (self.mean.samples, self.round_end().next_multiple_of(GROUP));
        let of_round = if taken <= ROUND { (taken - GROUP).max(GROUP) } else { ROUND };
        let mut blocks = std::mem::take(&mut self.blocks);
        blocks.resize(noise.len(), Block { samples: taken, noise: 0.0 });
        let plan = |(block, noise): (&mut Block, &f32)| {
            // One that has stopped stays so, since a shot's samples all have the same numbers.
            if block.samples < taken {
                return 0;
            }
            block.noise += (noise - block.noise) * of_round as f32 / taken as f32;
            block.samples = self.wanted(block.noise).clamp(taken, end);
            (block.samples - taken) / GROUP
        };
        let groups: Vec<u32> = blocks.iter_mut().zip(noise).map(plan).collect();
        (self.blocks, self.batches) = (blocks, Batch::round(self.size, taken, &groups).into());
    }

    /// The next shot, which moves the mean to the slot `into`. Taken one at a time, the central sample comes last, so that
    /// the targets hold it. Packed samples and paths record nothing but the picture.
    pub fn shot<'a>(&'a self, shot: Shot<'a>, into: u32, develop: Option<Encoding>) -> Shot<'a> {
        let records = if self.is_packed || shot.traced_mean().is_some() { Records::Picture } else { shot.records };
        let sample = if self.is_packed { 0 } else { (self.mean.samples + 1) % self.most };
        let output = Output::Accumulate { mean: self.mean, into, develop };
        Shot { sample, batch: self.batches.front(), records, output, ..shot }
    }

    /// Notes that it has been taken, and says whether that ends a round. Then `spare` holds the mean, and becomes its old slot.
    pub fn advance(&mut self, spare: &mut u32) -> bool {
        self.batches.pop_front();
        if self.batches.is_empty() {
            self.mean = Mean { samples: self.round_end(), slot: std::mem::replace(spare, self.mean.slot) };
        }
        self.batches.is_empty()
    }

    /// The samples so far, with part of a round counted, once `share` of the next shot is done too.
    pub fn progress(&self, share: f64) -> f64 {
        let ends = [0, 1].map(|place| self.batches.get(place).map_or(place as f64, Batch::share_before));
        let more = self.round_end().min(self.most).saturating_sub(self.mean.samples);
        f64::from(self.mean.samples) + f64::from(more) * (ends[0] + share * (ends[1] - ends[0]))
    }
}
