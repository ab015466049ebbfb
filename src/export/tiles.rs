//! Splits a picture into parts small enough for any GPU.

use crate::render::Shot;
use crate::scene::Scene;
use crate::scene::material::Model;

/// The largest tile. Full HD fits in one.
const TILE: [u32; 2] = [2048, 1088];

/// Tiles overlap by a multiple of this, which keeps the cone prepass's blocks in the same places.
const APRON: u32 = 64;

/// A part of a picture, drawn with an apron so that glow and outlines show no seam.
#[derive(Clone, Copy)]
pub(crate) struct Tile {
    size: [u32; 2],
    /// The corners of the part that is kept.
    pub(super) kept: [[u32; 2]; 2],
    /// The corners of the part that is drawn.
    drawn: [[u32; 2]; 2],
}

/// The tiles of a picture, with aprons.
pub(crate) fn tiles(size: [u32; 2]) -> Vec<Tile> {
    // Outlines reach a hundredth of the height.
    split(size, TILE, (size[1] / 100 + 1).next_multiple_of(APRON))
}

/// Tiles small enough that a stopped render loses little. Only glow and outlines look past their own pixel.
pub(super) fn poster_tiles(scene: &Scene, size: [u32; 2], samples: u32) -> Vec<Tile> {
    let is_quick = u64::from(size[0]) * u64::from(size[1]) * u64::from(samples) <= u64::from(16 * TILE[0] * TILE[1]);
    match (scene.post.glow.is_some() || matches!(scene.material.model, Model::Toon(_)), is_quick) {
        (true, _) => tiles(size),
        (false, true) => bare_tiles(size),
        (false, false) => split(size, [1024, 512], 0),
    }
}

/// Tiles that do not overlap, so that work can be counted.
pub(crate) fn bare_tiles(size: [u32; 2]) -> Vec<Tile> {
    split(size, TILE, 0)
}

pub(crate) fn split(size: [u32; 2], tile: [u32; 2], apron: u32) -> Vec<Tile> {
    let starts = |axis: usize| (0..size[axis]).step_by(tile[axis] as usize);
    let at = |start: [u32; 2]| {
        let end = [0, 1].map(|axis| (start[axis] + tile[axis]).min(size[axis]));
        let drawn =
            [start.map(|start| start.saturating_sub(apron)), [0, 1].map(|axis| (end[axis] + apron).min(size[axis]))];
        Tile { size, kept: [start, end], drawn }
    };
    starts(1).flat_map(|top| starts(0).map(move |left| at([left, top]))).collect()
}

impl Tile {
    /// The part of `whole` that this tile draws.
    pub fn of<'a>(&self, whole: Shot<'a>) -> Shot<'a> {
        let [start, end] = self.drawn;
        Shot { origin: start, extent: [end[0] - start[0], end[1] - start[1]], ..whole }
    }

    /// The place of each pixel that is kept among those that are drawn, row by row.
    pub(super) fn kept_pixels(&self) -> impl Iterator<Item = usize> + use<> {
        let ([[left, top], [right, bottom]], [[from_left, from_top], [from_right, _]]) = (self.kept, self.drawn);
        (top..bottom).flat_map(move |y| {
            (left..right).map(move |x| ((y - from_top) * (from_right - from_left) + x - from_left) as usize)
        })
    }

    /// Copies what is kept of this tile's pixels into the whole picture's, which start out empty.
    pub fn paste<T: Copy>(&self, drawn: Vec<T>, whole: &mut Vec<T>) {
        if self.drawn == [[0, 0], self.size] {
            *whole = drawn;
            return;
        }
        let [[left, top], [right, bottom]] = self.kept.map(|corner| corner.map(|at| at as usize));
        let [[from_left, from_top], [from_right, _]] = self.drawn.map(|corner| corner.map(|at| at as usize));
        let width = self.size[0] as usize;
        whole.resize(width * self.size[1] as usize, drawn[0]);
        for row in top..bottom {
            let from = (row - from_top) * (from_right - from_left) + left - from_left;
            whole[row * width + left..row * width + right].copy_from_slice(&drawn[from..from + right - left]);
        }
    }
}
