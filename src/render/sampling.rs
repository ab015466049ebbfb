//! Spends a finished picture's samples where they are needed.
//!
//! A first round gives every pixel four samples, and measures their noise over each block of 4×4 pixels. A second round
//! gives each block as many more as its noise calls for. Nothing outside a block has a say in that, so a tile is the
//! same as its part of the whole picture.
//!
//! Samples are packed side by side, four of a pixel to a quad. So no time goes on pixels that are finished, and
//! rays that are drawn together stay together, which every driver does faster.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use glam::{DVec2, DVec3, DVec4};

use super::shot::{MINIATURE, dither};
use super::texture::Table;
use super::tile::Rect;
use crate::scene::Scene;
use crate::scene::material::Model;

/// The side of the blocks of pixels that get the same number of samples.
pub(super) const BLOCK: u32 = 4;
/// Samples are taken in groups of this many.
pub(crate) const GROUP: u32 = 4;
/// The side of the square of texels that takes one group for one block.
const SQUARE: u32 = 2 * BLOCK;
const MOST_GROUPS: u32 = PLACES.len() as u32 / GROUP;

/// Where samples lie, in thousandths of a pixel from its centre. Gradient descent placed them so that the first 4, 8, 12
/// and 16 each have the least discrepancy under the kernel `exp(−r/0.6)`, which stands for a picture full of edges.
/// By that measure, nine are as good as the first sixteen of the R2 sequence.
#[rustfmt::skip]
pub(super) const PLACES: [[i16; 2]; 16] = [
    [-272, 363], [127, -328], [342, 142], [-270, -91],
    [-367, -359], [-44, 85], [399, -302], [97, 369],
    [-397, 179], [367, 389], [184, -58], [-104, -383],
    [-449, -96], [424, -75], [-82, 351], [-21, -157],
];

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
    /// What a finished picture of `scene` takes. A lens moves the eye for each sample and an outline looks at the
    /// pixels around, so neither can be packed. Nor can paths, whose guides the denoiser needs in every pixel.
    /// Lit fog has a grain that shows on its smooth ground long before it counts as noise.
    pub fn suiting(scene: &Scene) -> Self {
        let is_unpackable =
            scene.lens.is_some() || matches!(scene.material.model, Model::Toon(_)) || scene.lights.tracing().is_some();
        let has_lit_fog =
            scene.air.is_some() || scene.has_lit_mist() || (scene.water.is_some() && scene.lamps().next().is_some());
        if is_unpackable || has_lit_fog { Self::Exactly(scene.samples()) } else { Self::AsNeeded }
    }

    /// The same for a part of the picture, which has this share of any time that is allowed.
    pub fn within(self, share: f64) -> Self {
        match self {
            Self::Until(limits) => Self::Until(Limits { seconds: limits.seconds.map(|all| share * all), ..limits }),
            other => other,
        }
    }

    /// The even number that this is about as good as.
    pub fn nominal(self) -> u32 {
        match self {
            Self::Exactly(count) | Self::Until(Limits { samples: count, .. }) => count,
            Self::AsNeeded => 16,
        }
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

/// A sample's offset from its pixel's centre, and the dither of its group.
pub(super) fn place(index: usize) -> DVec3 {
    (DVec2::from(PLACES[index].map(f64::from)) / 1000.0).extend(dither(index as u32 / GROUP))
}

/// Weights for the first four samples, of unit length, under which any linear function of position sums to zero.
pub(super) fn twists() -> DVec4 {
    let area = |[a, b, c]: [usize; 3]| (place(b) - place(a)).truncate().perp_dot((place(c) - place(a)).truncate());
    DVec4::new(area([1, 2, 3]), -area([0, 2, 3]), area([0, 1, 3]), -area([0, 1, 2])).normalize()
}

/// The groups that a block gets in all, whose pixels seem to have this squared error, in shares of white.
///
/// The error of well-spread samples falls with about the 0.75th power of their number. The least mean error then comes
/// of numbers that follow the error's 0.57th power, for which its root stands in. The constant makes pictures as good as 16 even samples do.
fn groups_for(noise: f32) -> u32 {
    let groups = 11.7 * noise.sqrt().sqrt();
    (groups.round() as u32).clamp(1, MOST_GROUPS)
}

/// The samples that one shot takes: all that one round gives to some rows of a tile's blocks.
pub(crate) struct Batch {
    tile: [u32; 2],
    rows: Range<u32>,
    first_group: u32,
    /// For each square of texels, its block and its group. The last row is filled up with repeats.
    work_list: Arc<Table>,
    /// For each block of the rows, where its squares begin and how many there are.
    block_list: Arc<Table>,
}

/// How many squares a shot takes across and down: about as many texels as the tile has pixels, but enough for a row of
/// blocks.
fn squares_in([width, height]: [u32; 2]) -> [u32; 2] {
    [width.div_ceil(SQUARE), height.div_ceil(SQUARE).max(2 * MOST_GROUPS)]
}

/// The size that the targets need for any batch of a tile.
pub(crate) fn room_for(tile: [u32; 2]) -> [u32; 2] {
    squares_in(tile).map(|squares| squares * SQUARE)
}

/// Three numbers of 10 bits each.
fn packed([column, row, third]: [u32; 3]) -> u32 {
    column | row << 10 | third << 20
}

impl Batch {
    /// The first round for a tile of this size.
    pub fn first_round(tile: [u32; 2]) -> Vec<Self> {
        Self::round(tile, 0, &vec![1; Rect::sized(tile.map(|side| side.div_ceil(BLOCK))).pixels() as usize])
    }

    /// The second round, given the noise of each block after the first.
    pub fn second_round(tile: [u32; 2], noise: &[f32]) -> Vec<Self> {
        Self::round(tile, 1, &noise.iter().map(|noise| groups_for(*noise) - 1).collect::<Vec<_>>())
    }

    pub fn miniature() -> &'static Self {
        static BATCH: LazyLock<Batch> = LazyLock::new(|| Batch::first_round(MINIATURE).remove(0));
        &BATCH
    }

    /// Batches that give each block its number of `groups`.
    fn round(tile: [u32; 2], first_group: u32, groups: &[u32]) -> Vec<Self> {
        let (across, room) = (tile[0].div_ceil(BLOCK) as usize, Rect::sized(squares_in(tile)).pixels() as u32);
        let (mut batches, mut first_row, mut filled) = (Vec::new(), 0, 0);
        for (row, blocks) in groups.chunks(across).enumerate() {
            let squares: u32 = blocks.iter().sum();
            if filled + squares > room {
                batches.push(Self::new(tile, first_row, first_group, &groups[first_row * across..row * across]));
                (first_row, filled) = (row, 0);
            }
            filled += squares;
        }
        batches.push(Self::new(tile, first_row, first_group, &groups[first_row * across..]));
        batches
    }

    fn new(tile: [u32; 2], first_row: usize, first_group: u32, groups: &[u32]) -> Self {
        let (first_row, across, width) = (first_row as u32, tile[0].div_ceil(BLOCK), squares_in(tile)[0]);
        let (mut work, mut blocks) = (Vec::new(), Vec::with_capacity(groups.len()));
        for (block, &count) in (0..).zip(groups) {
            let (start, column, row) = (work.len() as u32, block % across, first_row + block / across);
            blocks.push(packed([start % width, start / width, count]));
            work.extend((first_group..first_group + count).map(|group| packed([column, row, group])));
        }
        work.resize(work.len().max(1).next_multiple_of(width as usize), packed([0, first_row, 0]));
        Self {
            tile,
            rows: first_row..first_row + groups.len() as u32 / across,
            first_group,
            work_list: Arc::new(Table { width, words: work }),
            block_list: Arc::new(Table { width: across, words: blocks }),
        }
    }

    /// The share of its tile's rows that lie above it.
    pub fn share_before(&self) -> f64 {
        f64::from(self.rows.start * BLOCK) / f64::from(self.tile[1])
    }

    /// Tells it from the tile's other batches.
    pub(super) fn id(&self) -> [u32; 2] {
        [self.first_group, self.rows.start]
    }

    pub(super) fn first_row(&self) -> u32 {
        self.rows.start
    }

    pub(super) fn work_list(&self) -> Arc<Table> {
        Arc::clone(&self.work_list)
    }

    pub(super) fn block_list(&self) -> Arc<Table> {
        Arc::clone(&self.block_list)
    }

    /// The blocks that it is for.
    pub(super) fn blocks(&self) -> Rect {
        Rect { origin: [0, self.rows.start], size: [self.block_list.width, self.rows.len() as u32] }
    }

    /// Their pixels.
    pub(super) fn pixels(&self) -> Rect {
        let [top, bottom] = [self.rows.start, self.rows.end].map(|row| (row * BLOCK).min(self.tile[1]));
        Rect { origin: [0, top], size: [self.tile[0], bottom - top] }
    }

    /// What its samples take of the targets.
    pub fn packed_size(&self) -> [u32; 2] {
        let Table { width, words } = &*self.work_list;
        [*width, words.len() as u32 / width].map(|squares| squares * SQUARE)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::bookmark::tests::config;

    proptest! {
        #![proptest_config(config(100))]

        #[test]
        fn batches_fit_their_targets_and_give_each_block_its_groups(tile in [1..400_u32, 1..400_u32], seed: u64) {
            let (mut random, across) = (crate::param::Random::new(seed), tile[0].div_ceil(BLOCK));
            let groups: Vec<u32> = (0..across * tile[1].div_ceil(BLOCK)).map(|_| random.below(4) as u32).collect();
            let mut block = 0;
            for batch in Batch::round(tile, 1, &groups) {
                prop_assert!((0..2).all(|axis| batch.packed_size()[axis] <= room_for(tile)[axis]));
                prop_assert_eq!(batch.pixels().origin[1], block / across * BLOCK);
                for entry in &batch.block_list.words {
                    let start = (entry >> 10 & 0x3ff) * batch.work_list.width + (entry & 0x3ff);
                    let wanted: Vec<u32> = (1..=groups[block as usize]).map(|group| packed([block % across, block / across, group])).collect();
                    prop_assert_eq!(&batch.work_list.words[start as usize..][..(entry >> 20) as usize], wanted);
                    block += 1;
                }
            }
            prop_assert_eq!(block as usize, groups.len());
        }
    }

    #[test]
    fn the_twists_cancel_any_even_slope() {
        let sum: DVec3 = (0..4).map(|index| place(index).with_z(1.0) * twists()[index]).sum();
        assert!(sum.length() < 1e-12 && twists().abs().min_element() > 0.3, "{}", twists());
    }
}
