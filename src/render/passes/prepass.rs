//! What `Auto` works out once for all the samples of a view.
//!
//! Calibration rays find out how far the estimate can be trusted here, which gives the stride. Then cones over ever
//! smaller cells skip the empty space.

use wgpu::TextureFormat::{R32Float, Rg32Float, Rgba32Float};

use super::formula::keeps_closest;
use super::rays::Rays;
use crate::render::driver::DriverQuirks;
use crate::render::recording::{Draw, Extent, Plan, Published, Resource, Target, Then, uniforms};
use crate::render::shader::Source;
use crate::render::shader::uniform::{Block, block};
use crate::render::shot::Shot;
use crate::render::tile::Rect;
use crate::scene::march::Strategy;

/// The calibration rays are drawn in rows of this many. A software driver shares out strips of 64 among its threads.
const COLUMNS: u32 = 128;
/// There is one for this many pixels, within the two limits.
const PIXELS_A_RAY: u64 = 400;
const RAYS: [u32; 2] = [768, 2048];
/// A coarse shot has this many.
const COARSE_RAYS: u32 = 256;

/// The rounds of calibration in a fine shot, and in a coarse one. Each after the first works only if the last was misled.
const ROUNDS: [u32; 2] = [3, 1];
/// The sides of the cones' cells, in pixels. Each divides the one before.
const CELLS: [u32; 3] = [32, 8, 4];
pub(super) const FINEST_CELL: u32 = CELLS[CELLS.len() - 1];

/// What each calibration ray has found. `march_calibrate.wgsl` says what that is.
pub(in crate::render) const SAFE_STRIDES: Target =
    Target { extent: Extent::Fixed([COLUMNS, RAYS[1] / COLUMNS]), ..Target::new("safe_strides", Rgba32Float) };
const STRIDE: Target = Target { extent: Extent::Fixed([1, 1]), ..Target::new("stride", Rgba32Float) };

block! {
    /// `march_stride.wgsl` fills it.
    struct Calibration as calibration {
        /// How many estimates long a step may be.
        stride: f64,
        /// 1 if the estimate overshoots so far that no acceleration is safe, and 0 otherwise.
        is_unsound: f64,
        /// The share of each estimate that the next round's rays step by, or 0 if this one stands.
        next: f64,
        /// The gap that a ray may leave between two spheres, in thresholds.
        gap: f64,
    }
}

block! {
    /// One round of calibration.
    struct Round as calibrating {
        /// 1 if another has come before it, and 0 otherwise.
        is_later: f64,
    }
}

block! {
    /// One level of cones.
    struct Level as level {
        /// The side of its cells, in pixels.
        cell: f64,
        /// One over that of the level before, or zero if there is none.
        per_parent: f64,
        step_factor: f64,
    }
}

pub(super) fn calibration_rays(shot: &Shot<'_>) -> u32 {
    let wanted = (Rect::sized(shot.size).pixels() / PIXELS_A_RAY).clamp(RAYS[0].into(), RAYS[1].into()) as u32;
    if shot.is_coarse() { COARSE_RAYS } else { wanted.next_multiple_of(2 * COLUMNS) }
}

fn cells(shot: &Shot<'_>) -> &'static [u32] {
    // Larger cells would show in a narrow glow.
    &CELLS[if keeps_closest(shot) { CELLS.len() - 1 } else { 0 }..]
}

fn cones(cell: u32) -> [Target; 2] {
    [("cone_depths", R32Float), ("cone_notes", Rg32Float)].map(|(name, format)| Target {
        name,
        index: cell,
        format,
        extent: Extent::Corners(cell),
    })
}

fn cone_level(shot: &Shot<'_>, rays: &Rays, cell: u32, parent: Option<u32>) -> Draw {
    // Shorter steps find the closest approach more exactly, or glow would show ripples.
    let step_factor = match (keeps_closest(shot), shot.is_coarse()) {
        (false, _) => 1.0,
        (true, true) => 0.5,
        (true, false) => 0.3,
    };
    let level =
        Level { cell: cell.into(), per_parent: parent.map_or(0.0, |side| f64::from(side).recip()), step_factor };
    // The first level ignores what it is given, but with textures of the same kind it needs no other shader.
    let coarser = cones(parent.unwrap_or(CELLS[1])).map(Published::from);
    let source = rays.primary("passes/march_cone", shot).flag("MAY_RUN_OUT", rays.quirks.ends_long_loops);
    Draw::marching("cones", source, &cones(cell)).with([uniforms(&level)]).with(coarser)
}

/// The calibration rays of one round.
fn calibration(shot: &Shot<'_>, rays: &Rays, round: u32) -> Draw {
    let source = rays.primary("passes/march_calibrate", shot).whole("CALIBRATION_COLUMNS", COLUMNS);
    let area = Some(Rect::sized([COLUMNS, calibration_rays(shot) / COLUMNS]));
    let draw = Draw::marching("calibrate", source, &[Target { index: round, ..SAFE_STRIDES }]);
    // The first round ignores what it is given.
    let earlier = Target { index: round.checked_sub(1).unwrap_or(1), ..SAFE_STRIDES };
    Draw { area, is_tiny: true, ..draw }.with([earlier.into(), uniforms(&Round { is_later: round.min(1).into() })])
}

/// The first round by itself.
pub(in crate::render) fn first_round(shot: &Shot<'_>, quirks: DriverQuirks) -> Draw {
    let draw = calibration(shot, &Rays::of(shot, glam::DVec2::ZERO, quirks), 0);
    Draw { source: super::with_projection(draw.source, shot), ..draw }
}

/// A round's rays, and the stride that they earn.
fn calibrate(shot: &Shot<'_>, rays: &Rays, round: u32) -> [Draw; 2] {
    let source = Source::new("passes/march_stride").whole("CALIBRATION_COLUMNS", COLUMNS);
    let stride =
        Draw::new("stride", source.flag("KEEP_CLOSEST", keeps_closest(shot)).flag("IS_CALIBRATED", true), &[STRIDE])
            .with([Target { index: round, ..SAFE_STRIDES }.into(), uniforms(&Round { is_later: round.min(1).into() })]);
    [
        calibration(shot, rays, round),
        Draw { is_tiny: true, then: Then::FillBlock(Calibration::LAYOUT.variable), ..stride },
    ]
}

pub(super) fn plan(shot: &Shot<'_>, rays: &Rays) -> Plan {
    let calibration = (Calibration::LAYOUT.variable, Resource::Block(Calibration::LAYOUT, None));
    let mut plan = Plan { resources: rays.resources().chain([calibration]).collect(), draws: Vec::new() };
    if shot.strategy() == Strategy::Auto && !rays.eye_inside {
        plan.draws.extend((0..ROUNDS[usize::from(shot.is_coarse())]).flat_map(|round| calibrate(shot, rays, round)));
        let mut parent = None;
        plan.draws.extend(cells(shot).iter().map(|cell| cone_level(shot, rays, *cell, parent.replace(*cell))));
        plan.resources.extend(cones(FINEST_CELL).map(Published::from));
    }
    plan
}
