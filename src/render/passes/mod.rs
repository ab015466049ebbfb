//! The passes. Each turns a shot into a plan: the resources that it publishes, and a few draws.
//!
//! A new pass is a file here, its shaders, and a line in [`PASSES`].

mod atmosphere;
mod audit;
pub(super) mod bloom;
pub(super) mod denoise;
mod formula;
pub(super) mod light;
mod lights;
mod loops;
pub(super) mod march;
mod material;
mod medium;
pub(super) mod points;
pub(super) mod post;
pub(super) mod prepass;
mod rays;
mod sky;
mod trace;
pub(super) mod water;

use glam::DVec2;

use super::driver::DriverQuirks;
use super::recording::{Mask, Plan, Recording};
use super::sampling::room_for;
use super::shader::Source;
use super::shot::{Output, Records, Shot};
use crate::scene::camera::Spread;
pub(crate) use loops::{CutShort, refuse_cut_short};
use rays::Rays;

/// The most light that a 16-bit float target is given.
const BRIGHTEST: f64 = 60_000.0;

type Planner = fn(&Shot<'_>, &Rays) -> Plan;

#[derive(Clone, Copy)]
pub(crate) struct Pass {
    pub name: &'static str,
    /// A plan is skipped while it and those before it stay the same, so what many samples share has one of its own.
    planners: &'static [Planner],
}

/// The passes that make a picture, in order. Each may read what those before it have published.
pub(crate) const PASSES: &[Pass] = &[Pass::MARCH, Pass::LIGHT, Pass::WATER, Pass::MEDIUM, Pass::POST];

impl Pass {
    pub const MARCH: Self = Self { name: "march", planners: &[prepass::plan, march::plan] };
    pub const LIGHT: Self = Self { name: "light", planners: &[light::plan, trace::plan] };
    pub const WATER: Self = Self { name: "water", planners: &[water::plan] };
    /// Reports know it as `air`.
    pub const MEDIUM: Self = Self { name: "air", planners: &[medium::plan] };
    pub const POST: Self = Self { name: "post", planners: &[post::plan] };
    /// It follows the others, and draws only on a driver that may end loops early.
    pub(super) const AUDIT: Self = Self { name: "audit", planners: &[audit::plan] };

    /// [`PASSES`] up to and including this one.
    pub fn and_before(self) -> &'static [Self] {
        &PASSES[..PASSES.iter().position(|pass| pass.name == self.name).map_or(PASSES.len(), |place| place + 1)]
    }
}

/// Supplies what `lib/pixel` and `lib/viewpoint` need.
fn with_projection(source: Source, shot: &Shot<'_>) -> Source {
    let spread = shot.scene.camera.wide.map(|wide| wide.spread);
    source
        .flag("PANORAMA", spread == Some(Spread::Panorama))
        .flag("FISH_EYE", matches!(spread, Some(Spread::FishEye | Spread::Dome)))
        .flag("DOME", spread == Some(Spread::Dome))
        .flag("WRAPS", shot.scene.camera.wraps())
        .flag("HAS_LENS", shot.lens().is_some())
        .flag("OMNISTEREO", shot.sway().is_some())
}

/// What `passes` do for `shot`.
pub(super) fn record<'a>(
    shot: &Shot<'_>,
    quirks: DriverQuirks,
    passes: impl IntoIterator<Item = &'a Pass>,
) -> Recording {
    let aside = shot.off_centre();
    let (shot, shear) = aside.as_ref().map_or((*shot, DVec2::ZERO), |(scene, shear)| (Shot { scene, ..*shot }, *shear));
    let rays = Rays::of(&shot, shear, quirks);
    let is_sampled = !matches!(shot.output, Output::Develop(..) | Output::Glare(_)) || shot.records > Records::Picture;
    let planned = |(name, planner): (&'static str, &Planner)| {
        let Plan { resources, mut draws } = planner(&shot, &rays);
        draws.retain(|_| is_sampled || name == Pass::POST.name);
        for draw in &mut draws {
            let source = march::with_flags(draw.source.clone()).real("BRIGHTEST", BRIGHTEST);
            let source = with_projection(source, &shot);
            // What has a class is drawn for each sample. The rest has one shader, however the samples lie.
            let is_packed = shot.batch.is_some() && draw.mask != Mask::None;
            draw.source = source.flag("PACKED", is_packed).flag("TRACED", is_packed && shot.tracing().is_some());
            draw.area = draw.area.or(is_packed.then(|| shot.sampled()));
        }
        (name, Plan { resources, draws })
    };
    let planners = passes.into_iter().flat_map(|pass| pass.planners.iter().map(|planner| (pass.name, planner)));
    let size = shot.tile.drawn.size;
    Recording {
        size,
        room: if shot.batch.is_some() { room_for(size) } else { size },
        part: (shot.tile.drawn.origin, shot.batch.map(|batch| batch.id())),
        passes: planners.map(planned).collect(),
    }
}
