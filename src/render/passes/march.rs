//! The march pass: finds the fractal's surface along each sample's ray.
//!
//! The prepass has skipped the empty space. Each ray finds the surface from there and sorts its sample into a class,
//! which later draws use as a mask. Then hits get their normal and orbit trap.

use glam::{DVec2, DVec3, DVec4};
use wgpu::TextureFormat::{Rg32Uint, Rgba32Float, Rgba32Uint};

use super::formula::keeps_closest;
use super::prepass;
use super::rays::Rays;
use crate::render::driver::DriverQuirks;
use crate::render::recording::{Draw, Extent, Mask, Plan, Resource, Target, uniforms};
use crate::render::sampling::ROUND;
use crate::render::sequence;
use crate::render::shader::Source;
use crate::render::shader::uniform::{Vectors, block};
use crate::render::shot::{Shot, pair};
use crate::render::texture::Recipe;
use crate::render::tile::Rect;

// The first three flags make up a pixel's class.
/// The ray ended on the fractal.
pub(super) const SOLID: u32 = 1;
/// Water may lie in front.
pub(super) const WET: u32 = 2;
/// Water is sure to lie in front.
pub(super) const COVERED: u32 = 4;
const EXHAUSTED: u32 = 8;
/// The driver ended the shader's loops early.
const CUT_SHORT: u32 = 16;

/// The side of the target that the inspector and the slice draw into.
pub(crate) const READOUT_SIDE: u32 = 256;

pub(in crate::render) const SURFACES: Target = Target::new("surfaces", Rgba32Float);
/// The ray inspector's steps, or a slice.
pub(in crate::render) const READOUT: Target =
    Target { extent: Extent::Fixed([READOUT_SIDE; 2]), ..Target::new("readout", Rgba32Float) };

block! {
    /// The samples that a shot takes.
    struct Samples as samples {
        /// Each one's offset from its pixel's centre, its dither and its number.
        places: Vectors<{ ROUND as usize }>,
        /// The weights of a sum of the first four in which any even slope cancels.
        twists: DVec4,
        /// What they take of the targets.
        size: DVec2,
        /// The first row of blocks of a packed shot.
        first_row: u32,
        /// Which rows of pairs are shifted. It changes with each draft.
        parity: u32,
    }
}

block! {
    /// Where an instrument looks.
    pub(crate) struct Probe as probe {
        /// The position on the target whose ray is inspected.
        pixel: DVec2,
        /// The middle and the sides of a slice, from the eye, in view distances.
        centre: DVec3,
        right: DVec3,
        up: DVec3,
    }
}

impl Probe {
    pub fn square(centre: DVec3, right: DVec3, up: DVec3) -> Self {
        Self { centre, right, up, ..Self::default() }
    }
}

/// What the march found for one pixel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hit {
    /// Infinite on a miss, and for an exhausted ray.
    pub distance: f32,
    pub steps: u32,
    pub iterations: u32,
    pub exhausted: bool,
    /// The driver ended the shader's loops early, so the pixel may be wrong.
    pub cut_short: bool,
    /// Whether it is shaded as a point of the fractal.
    pub solid: bool,
    /// Whether water might hide it.
    pub(in crate::render) wet: bool,
    /// Whether the light pass shades it.
    pub(in crate::render) lit: bool,
}

impl Hit {
    /// Undoes `pack_hit` in `lib/hit.wgsl`. `length` converts from view distances.
    pub(in crate::render) fn unpack([t, bits]: [u32; 2], length: impl Fn(f32) -> f32) -> Self {
        let has = |flag: u32| bits & flag != 0;
        Self {
            distance: if has(EXHAUSTED) { f32::INFINITY } else { length(f32::from_bits(t)) },
            steps: bits >> 16,
            iterations: if has(SOLID) { (bits >> 5) & 0x7ff } else { 0 },
            exhausted: has(EXHAUSTED),
            cut_short: has(CUT_SHORT),
            solid: has(SOLID),
            wet: has(WET),
            lit: has(SOLID) && !has(COVERED),
        }
    }
}

/// Supplies the flags of a hit.
pub(super) fn with_flags(source: Source) -> Source {
    let flags =
        [("SOLID", SOLID), ("WET", WET), ("COVERED", COVERED), ("EXHAUSTED", EXHAUSTED), ("CUT_SHORT", CUT_SHORT)];
    flags.into_iter().fold(source, |source, (name, flag)| source.unsigned(name, flag))
}

fn samples(shot: &Shot<'_>) -> Samples {
    let size = pair(shot.sampled().size);
    let Some(batch) = shot.batch else {
        let places = Vectors(vec![sequence::lone(shot.sample).extend(shot.sample.into())]);
        return Samples { places, size, parity: shot.sample % 2, ..Samples::default() };
    };
    let places = Vectors(
        (batch.first_sample..).take(ROUND as usize).map(|index| sequence::place(index).extend(index.into())).collect(),
    );
    Samples { places, twists: sequence::twists(), size, first_row: batch.rows.start, parity: 0 }
}

/// The shader `entry`, with what `lib/primary` needs.
fn tracer(entry: &'static str, shot: &Shot<'_>, rays: &Rays) -> Source {
    rays.primary(entry, shot)
        .flag("MAY_RUN_OUT", rays.quirks.ends_long_loops)
        .flag("FLUSH_BOUND", shot.scene.formula.shape().is_flush())
        .flag("COARSE", shot.is_coarse())
        .flag("OVER_WATER", shot.scene.water.is_some())
        .real("FINEST_CELL", prepass::FINEST_CELL.into())
}

pub(super) fn plan(shot: &Shot<'_>, rays: &Rays) -> Plan {
    let hits = Target::new("hits", if keeps_closest(shot) { Rgba32Uint } else { Rg32Uint });
    // The last leg writes the hits, and those before it take turns with a spare target.
    let (legs, spare) = (4_u32.pow(rays.quirks.patience), Target { index: 1, ..hits });
    let leg = |left: u32| {
        let [written, read] = if left.is_multiple_of(2) { [hits, spare] } else { [spare, hits] };
        let (resumes, source) = (left + 1 < legs, tracer("passes/march_trace", shot, rays));
        let draw = Draw::marching("trace", source.flag("RESUMES", resumes), &[written]).masked(Mask::Write);
        draw.with(resumes.then(|| read.into()))
    };
    let surface = Draw::marching("surface", rays.field("passes/march_surface", false), &[SURFACES]);
    let work_list = shot.batch.map(|batch| ("work_list", Resource::Texture(Recipe::Table(batch.work_list.clone()))));
    Plan {
        resources: [uniforms(&samples(shot)), hits.into(), SURFACES.into()].into_iter().chain(work_list).collect(),
        draws: (0..legs).rev().map(leg).chain([surface.masked(rays.mask(|class| class & SOLID != 0))]).collect(),
    }
}

pub(super) const INSPECT: &str = "passes/march_inspect";

/// An instrument, as a pass that follows the march.
fn instrument(shot: &Shot<'_>, draw: Draw, probe: &Probe, rows: u32) -> (&'static str, Plan) {
    let source = super::with_projection(draw.source, shot)
        .whole("READOUT_SIDE", READOUT_SIDE)
        .flag("PACKED", false)
        .flag("TRACED", false);
    let draw = Draw { source, area: Some(Rect::sized([READOUT_SIDE, rows])), ..draw };
    ("instrument", Plan { resources: vec![uniforms(probe), READOUT.into()], draws: vec![draw] })
}

/// Records the first `count` steps of one pixel's ray.
pub(in crate::render) fn inspector(
    shot: &Shot<'_>,
    quirks: DriverQuirks,
    pixel: [u32; 2],
    count: u32,
) -> (&'static str, Plan) {
    let rays = Rays::of(shot, DVec2::ZERO, quirks);
    let draw = Draw::marching("inspect", tracer(INSPECT, shot, &rays), &[READOUT]);
    instrument(shot, draw, &Probe { pixel: pair(pixel) + 0.5, ..Probe::default() }, count.div_ceil(READOUT_SIDE).max(1))
}

/// Samples the field over a square.
pub(in crate::render) fn slicer(shot: &Shot<'_>, quirks: DriverQuirks, square: &Probe) -> (&'static str, Plan) {
    let source = Rays::of(shot, DVec2::ZERO, quirks).field("passes/march_slice", false);
    instrument(shot, Draw::marching("slice", source, &[READOUT]), square, READOUT_SIDE)
}
