//! Packs the samples of one round for a shot.
//!
//! Samples are packed side by side, four of a pixel to a quad. So no time goes on pixels that are finished, and
//! rays that are drawn together stay together, which every driver does faster.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use super::shot::MINIATURE;
use super::texture::Table;
use super::tile::Rect;

/// The side of the blocks of pixels that get the same number of samples.
pub(super) const BLOCK: u32 = 4;
/// Samples are taken in groups of this many.
pub(super) const GROUP: u32 = 4;
/// The side of the square of texels that takes one group for one block.
const SQUARE: u32 = 2 * BLOCK;
/// The most samples that one round gives to a pixel.
pub(super) const ROUND: u32 = 16;

/// The samples that one shot takes: all that one round gives to some rows of a tile's blocks.
pub(crate) struct Batch {
    tile: [u32; 2],
    pub(super) rows: Range<u32>,
    pub(super) first_sample: u32,
    /// For each square of texels, its block and its group within the round. The last row is filled up with repeats.
    pub(super) work_list: Arc<Table>,
    /// For each block of the rows, where its squares begin and how many there are.
    pub(super) block_list: Arc<Table>,
}

/// How many squares a shot takes across and down: about as many texels as the tile has pixels, but enough for a row of
/// blocks.
fn squares_in([width, height]: [u32; 2]) -> [u32; 2] {
    [width.div_ceil(SQUARE), height.div_ceil(SQUARE).max(2 * ROUND / GROUP)]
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

    pub fn miniature() -> &'static Self {
        static BATCH: LazyLock<Batch> = LazyLock::new(|| Batch::first_round(MINIATURE).remove(0));
        &BATCH
    }

    /// Batches that give each block its number of `groups`.
    pub(super) fn round(tile: [u32; 2], first_sample: u32, groups: &[u32]) -> Vec<Self> {
        let (across, room) = (tile[0].div_ceil(BLOCK) as usize, Rect::sized(squares_in(tile)).pixels() as u32);
        let (mut batches, mut first_row, mut filled) = (Vec::new(), 0, 0);
        for (row, blocks) in groups.chunks(across).enumerate() {
            let squares: u32 = blocks.iter().sum();
            if filled + squares > room {
                batches.push(Self::new(tile, first_row, first_sample, &groups[first_row * across..row * across]));
                (first_row, filled) = (row, 0);
            }
            filled += squares;
        }
        batches.push(Self::new(tile, first_row, first_sample, &groups[first_row * across..]));
        batches
    }

    fn new(tile: [u32; 2], first_row: usize, first_sample: u32, groups: &[u32]) -> Self {
        let (first_row, across, width) = (first_row as u32, tile[0].div_ceil(BLOCK), squares_in(tile)[0]);
        let (mut work, mut blocks) = (Vec::new(), Vec::with_capacity(groups.len()));
        for (block, &count) in (0..).zip(groups) {
            let (start, column, row) = (work.len() as u32, block % across, first_row + block / across);
            blocks.push(packed([start % width, start / width, count]));
            work.extend((0..count).map(|group| packed([column, row, group])));
        }
        work.resize(work.len().max(1).next_multiple_of(width as usize), packed([0, first_row, 0]));
        Self {
            tile,
            rows: first_row..first_row + groups.len() as u32 / across,
            first_sample,
            work_list: Arc::new(Table { width, words: work }),
            block_list: Arc::new(Table { width: across, words: blocks }),
        }
    }

    /// The share of its tile's rows that lie above it.
    pub(super) fn share_before(&self) -> f64 {
        f64::from(self.rows.start * BLOCK) / f64::from(self.tile[1])
    }

    /// Tells it from the tile's other batches.
    pub(super) fn id(&self) -> [u32; 2] {
        [self.first_sample, self.rows.start]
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
                    let wanted: Vec<u32> = (0..groups[block as usize]).map(|group| packed([block % across, block / across, group])).collect();
                    prop_assert_eq!(&batch.work_list.words[start as usize..][..(entry >> 20) as usize], wanted);
                    block += 1;
                }
            }
            prop_assert_eq!(block as usize, groups.len());
        }
    }
}
