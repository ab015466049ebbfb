//! Bloom: a pyramid of ever smaller pictures of the bright light, each of which adds its share.
//!
//! The pyramid's base is of the whole picture, and has about the same size whatever the picture's. Every tile reads the
//! same one, so bloom needs no apron and leaves no seam.

use glam::DVec4;
use wgpu::TextureFormat::Rgba32Float;

use crate::render::recording::{Draw, Extent, Published, Resource, Target, uniforms};
use crate::render::shader::Source;
use crate::render::shader::uniform::block;
use crate::render::shot::Shot;
use crate::render::tile::Rect;
use crate::scene::post::Bloom;

pub(super) const LEVELS: usize = 8;
/// The most texels of the base.
const LARGEST_BASE: [u32; 2] = [1024, 360];
/// Light is spread evenly over this many doublings of distance, up to the radius.
const OCTAVES: f64 = 4.0;

block! {
    /// The level that a draw writes.
    struct Rung as rung {
        level: u32,
    }
}

/// The side of the square of pixels that one texel of the base stands for. It is a power of two.
pub(crate) fn bloom_cell(size: [u32; 2]) -> u32 {
    size[0].div_ceil(LARGEST_BASE[0]).max(size[1].div_ceil(LARGEST_BASE[1])).next_power_of_two()
}

pub(super) fn base_size(size: [u32; 2]) -> [u32; 2] {
    size.map(|side| side.div_ceil(bloom_cell(size)))
}

/// For each level, its own share of the bloom, and that of the smaller levels' sum.
pub(super) fn shares(bloom: &Bloom, size: [u32; 2]) -> Vec<DVec4> {
    // The level that blurs by the radius. What would be finer than the base is the base's, and likewise at the top.
    let widest = (bloom.radius * f64::from(size[1]) / f64::from(2 * bloom_cell(size))).log2();
    let up_to = |level: usize| match level {
        0 => 0.0,
        _ if level >= LEVELS => 1.0,
        _ => ((level as f64 - 0.5 - widest) / OCTAVES + 1.0).clamp(0.0, 1.0),
    };
    let share = |level: usize| up_to(level + 1) - up_to(level);
    // The smallest level is no sum, so its share is taken as it is added.
    let of_smaller = |level: usize| if level + 2 == LEVELS { share(level + 1) } else { 1.0 };
    (0..LEVELS).map(|level| DVec4::new(share(level), of_smaller(level), 0.0, 0.0)).collect()
}

fn level(name: &'static str, size: [u32; 2], index: usize) -> Target {
    let size = base_size(size).map(|side| side.div_ceil(1 << index));
    Target { name, index: index as u32, format: Rgba32Float, extent: Extent::Fixed(size) }
}

/// Fills the tile's part of the base. `source` reads the light.
pub(super) fn gather(shot: &Shot<'_>, source: Source) -> Draw {
    let (cell, Rect { origin, size }) = (bloom_cell(shot.size), shot.tile.kept);
    let area = Rect { origin: origin.map(|at| at / cell), size: size.map(|side| side.div_ceil(cell)) };
    Draw { area: Some(area), ..Draw::new("bloom", source, &[level("blurred", shot.size, 0)]) }
}

/// The draws from the base to the whole bloom, and that as `lib/bloom` reads it.
pub(super) fn spread(size: [u32; 2]) -> (Vec<Draw>, Published) {
    let [blurred, summed] = ["blurred", "summed"].map(|name| move |index: usize| level(name, size, index));
    let draw = |entry: &'static str, into: Target, from: Target| {
        Draw::new("bloom", Source::new(entry).flag("HAS_BLOOM", true), &[into])
            .with([uniforms(&Rung { level: into.index }), ("spread", Resource::Target(from))])
    };
    let down = (1..LEVELS).map(|index| draw("passes/bloom_down", blurred(index), blurred(index - 1)));
    let up = (0..LEVELS - 1).rev().map(|index| {
        let smaller = if index + 2 == LEVELS { blurred(index + 1) } else { summed(index + 1) };
        draw("passes/bloom_up", summed(index), smaller).with([("own_level", Resource::Target(blurred(index)))])
    });
    (down.chain(up).collect(), ("spread", Resource::Target(summed(0))))
}
