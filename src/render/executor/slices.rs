//! Cuts a draw into slices that are each a fair sample of the whole.
//!
//! A band of sky says nothing of what the band of fractal under it will cost. So the area is parted into a dozen
//! bands, and a slice takes the same few rows of every one. Where even that is too much it takes a part of those
//! rows, from another place in each band.

use crate::render::driver::Stage;
use crate::render::shader::entry::{MAX_RECTS, WORKGROUP};
use crate::render::tile::Rect;

/// A slice has up to two rectangles in each.
const BANDS: u32 = MAX_RECTS as u32 / 2;
/// The side of the blocks that rasterisers shade together.
const RASTER_BLOCK: u32 = 4;

pub(super) struct Slices {
    area: Rect,
    /// The side of the blocks of pixels that run together, which no slice parts.
    block: u32,
    band: u32,
    /// The rows of each band that are done, and the columns of the row of blocks after them.
    rows: u32,
    columns: u32,
}

impl Slices {
    pub fn of(area: Rect, stage: Stage) -> Self {
        Self {
            area,
            block: if stage == Stage::Compute { WORKGROUP } else { RASTER_BLOCK },
            band: area.size[1].div_ceil(BANDS).next_multiple_of(WORKGROUP).max(2 * WORKGROUP),
            rows: 0,
            columns: 0,
        }
    }

    pub fn is_done(&self) -> bool {
        self.rows >= self.band.min(self.area.size[1])
    }

    /// The share that is done.
    pub fn share(&self) -> f64 {
        f64::from(self.rows) / f64::from(self.band)
    }

    /// About how many pixels are left.
    pub fn left(&self) -> f64 {
        self.area.pixels() as f64 * (1.0 - self.share())
    }

    /// The rectangles of the next slice, which has about this many pixels.
    pub fn take(&mut self, pixels: f64) -> Vec<Rect> {
        let ([width, height], block) = (self.area.size, self.block);
        let (top, left, bands) = (self.rows, self.columns, height.div_ceil(self.band));
        if top == 0 && left == 0 && pixels >= self.left() {
            self.rows = self.band;
            return vec![self.area];
        }
        let around = width.next_multiple_of(block);
        let columns = ((pixels / f64::from(bands * block)) as u32 / block * block).max(block);
        let (rows, columns) = match left {
            0 if pixels >= self.left() => (self.band - top, around),
            0 if columns >= around => (columns / around * block, around),
            _ => (block, columns.min(around - left)),
        };
        let rows = rows.min(self.band - top);
        self.columns = (left + columns) % around;
        self.rows += if self.columns == 0 { rows } else { 0 };

        let in_band = |band: u32| {
            // The golden ratio spreads the bands' starts evenly, however many there are.
            let turned = ((f64::from(band) * 0.618_034).fract() * f64::from(around)) as u32 / block * block;
            let start = if columns == around { 0 } else { (left + turned) % around };
            let y = band * self.band + top;
            [(start, columns), (0, (start + columns).saturating_sub(around))].map(|(x, across)| Rect {
                origin: [self.area.origin[0] + x, self.area.origin[1] + y],
                size: [across.min(width.saturating_sub(x)), rows.min(height.saturating_sub(y))],
            })
        };
        (0..bands).flat_map(in_band).filter(|rect| rect.pixels() > 0).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::bookmark::tests::config;

    proptest! {
        #![proptest_config(config(200))]

        #[test]
        fn slices_cover_each_pixel_once(
            size in [1..300_u32, 1..300_u32],
            wanted in prop::collection::vec(0.0..5.0_f64, 1..6),
            stage in prop::sample::select(&Stage::ALL[..]),
        ) {
            let area = Rect { origin: [7, 3], size };
            let (mut slices, mut drawn) = (Slices::of(area, stage), vec![0; area.pixels() as usize]);
            for pixels in wanted.iter().map(|digits| 10.0_f64.powf(*digits)).cycle() {
                if slices.is_done() {
                    break;
                }
                let rects = slices.take(pixels);
                prop_assert!(rects.iter().map(Rect::pixels).sum::<u64>() as f64 <= 2.0 * pixels + f64::from(BANDS * slices.block.pow(2)));
                prop_assert!(rects.len() <= MAX_RECTS);
                rects.iter().flat_map(|rect| rect.rows_in(area)).flatten().for_each(|pixel| drawn[pixel] += 1);
            }
            prop_assert!(drawn.iter().all(|times| *times == 1));
        }
    }

    #[test]
    fn a_small_slice_meets_what_fills_a_tenth_of_the_picture() {
        let rects = Slices::of(Rect::sized([2048, 1088]), Stage::Fragment).take(20_000.0);
        for origin in [[0, 0], [1400, 700], [700, 300], [0, 700], [1400, 0]] {
            let subject = Rect { origin, size: [640, 380] };
            let ends = |rect: &Rect| [rect.origin, [rect.origin[0] + rect.size[0] - 1, rect.origin[1]]];
            assert!(rects.iter().flat_map(ends).any(|end| subject.contains(end)), "{origin:?}");
        }
    }
}
