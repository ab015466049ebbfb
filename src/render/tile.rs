//! Splits a picture into parts small enough for any GPU.

use glam::DVec2;

use crate::scene::Scene;
use crate::scene::material::Model;

/// The largest tile. Full HD fits in one.
pub(crate) const LARGEST: [u32; 2] = [2048, 1088];

/// Tiles start at multiples of this, which keeps the cone prepass's blocks in the same places.
pub(crate) const GRID: u32 = 64;

/// No pixel farther off than this has a say in a denoised one.
const DENOISER_REACH: u32 = 32;

/// In pixels, from the top left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rect {
    pub origin: [u32; 2],
    pub size: [u32; 2],
}

impl Rect {
    pub fn sized(size: [u32; 2]) -> Self {
        Self { origin: [0, 0], size }
    }

    fn between(start: [u32; 2], end: [u32; 2]) -> Self {
        Self { origin: start, size: [end[0] - start[0], end[1] - start[1]] }
    }

    fn end(&self) -> [u32; 2] {
        [0, 1].map(|axis| self.origin[axis] + self.size[axis])
    }

    pub fn pixels(&self) -> u64 {
        u64::from(self.size[0]) * u64::from(self.size[1])
    }

    pub fn contains(&self, pixel: [u32; 2]) -> bool {
        (0..2).all(|axis| (self.origin[axis]..self.end()[axis]).contains(&pixel[axis]))
    }

    /// Where a pixel that it contains comes among its own.
    pub fn index_of(&self, [x, y]: [u32; 2]) -> usize {
        (y - self.origin[1]) as usize * self.size[0] as usize + (x - self.origin[0]) as usize
    }

    /// Where each of its rows lies among the pixels of `outer`, which holds it.
    pub fn rows_in(&self, outer: Self) -> impl Iterator<Item = std::ops::Range<usize>> + use<> {
        let [left, top] = [0, 1].map(|axis| (self.origin[axis] - outer.origin[axis]) as usize);
        let [width, height] = self.size.map(|side| side as usize);
        (top..top + height).map(move |row| row * outer.size[0] as usize + left).map(move |start| start..start + width)
    }
}

/// A part of a picture, drawn with an apron so that outlines and the denoiser show no seam.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tile {
    pub kept: Rect,
    /// It is counted from `margin` pixels left of the picture.
    pub drawn: Rect,
    /// How far tiles reach past each side of a picture that wraps.
    margin: u32,
}

/// How far tiles have to overlap, and whether they do so across the seam of a panorama too.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Apron {
    pub reach: u32,
    wraps: bool,
}

impl Apron {
    /// Only outlines and the denoiser look past their own pixel.
    pub fn of(scene: &Scene, size: [u32; 2]) -> Self {
        // Outlines reach a hundredth of the height.
        let outline = if matches!(scene.material.model, Model::Toon(_)) { size[1] / 100 + 1 } else { 0 };
        let denoiser = if scene.lights.tracing().is_some_and(|tracing| tracing.denoise) { DENOISER_REACH } else { 0 };
        Self { reach: (outline + denoiser).next_multiple_of(GRID), wraps: scene.camera.wraps() }
    }
}

/// A picture of `size` in tiles that each keep at most `most`, row by row.
pub(crate) fn split(size: [u32; 2], most: [u32; 2], Apron { reach, wraps }: Apron) -> Vec<Tile> {
    let margin = if wraps { reach } else { 0 };
    Tile { kept: Rect::sized(size), drawn: Rect::sized([size[0] + 2 * margin, size[1]]), margin }.split(most, reach)
}

/// The size of tiles with about half the pixels, unless they are as small as they get.
pub(super) fn halved(size: [u32; 2]) -> Option<[u32; 2]> {
    let (mut size, longer) = (size.map(|side| side.next_multiple_of(GRID)), usize::from(size[1] > size[0]));
    size[longer] = (size[longer] > GRID).then(|| (size[longer] / 2).next_multiple_of(GRID))?;
    Some(size)
}

impl Tile {
    pub fn whole(size: [u32; 2]) -> Self {
        Self::bare(Rect::sized(size))
    }

    /// With no apron.
    pub fn bare(kept: Rect) -> Self {
        Self { kept, drawn: kept, margin: 0 }
    }

    /// Where its first drawn pixel lies in the picture.
    pub fn origin(&self) -> DVec2 {
        DVec2::from(self.drawn.origin.map(f64::from)) - f64::from(self.margin) * DVec2::X
    }

    /// Where a pixel of the picture comes among those that are drawn.
    pub fn index_of(&self, [x, y]: [u32; 2]) -> usize {
        self.drawn.index_of([x + self.margin, y])
    }

    /// Where each row that it keeps lies among them.
    pub fn kept_rows(&self) -> impl Iterator<Item = std::ops::Range<usize>> + use<> {
        Rect { origin: [self.kept.origin[0] + self.margin, self.kept.origin[1]], ..self.kept }.rows_in(self.drawn)
    }

    /// Smaller tiles that keep what this one does.
    pub fn split(&self, most: [u32; 2], apron: u32) -> Vec<Self> {
        let starts = |axis: usize| (self.kept.origin[axis]..self.kept.end()[axis]).step_by(most[axis] as usize);
        let shift = [self.margin, 0];
        let at = |start: [u32; 2]| {
            let end = [0, 1].map(|axis| (start[axis] + most[axis]).min(self.kept.end()[axis]));
            let from =
                [0, 1].map(|axis| (start[axis] + shift[axis]).saturating_sub(apron).max(self.drawn.origin[axis]));
            let to = [0, 1].map(|axis| (end[axis] + shift[axis] + apron).min(self.drawn.end()[axis]));
            Self { kept: Rect::between(start, end), drawn: Rect::between(from, to), ..*self }
        };
        starts(1).flat_map(|top| starts(0).map(move |left| at([left, top]))).collect()
    }

    /// Copies what is kept of this tile's pixels into those of `area`, which start out empty. A pixel is `each`
    /// values.
    pub fn paste<T: Copy>(&self, drawn: Vec<T>, area: Rect, into: &mut Vec<T>, each: usize) {
        if drawn.is_empty() || (self.drawn == area && self.margin == 0) {
            *into = drawn;
            return;
        }
        into.resize(area.pixels() as usize * each, drawn[0]);
        for (from, to) in self.kept_rows().zip(self.kept.rows_in(area)) {
            into[to.start * each..to.end * each].copy_from_slice(&drawn[from.start * each..from.end * each]);
        }
    }
}
