//! The passes. Each turns a shot into a plan: the resources that it publishes, and a few draws.
//!
//! A new pass is a file here, its shaders, and a line in [`PASSES`].

mod atmosphere;
mod audit;
mod fog;
mod formula;
pub(super) mod light;
mod loops;
pub(super) mod march;
pub(super) mod post;
pub(super) mod water;

use glam::DVec2;

use super::recording::{Plan, Recording};
use super::shot::{Output, Projection, Shot};
pub(crate) use loops::refuse_cut_short;
use march::Rays;

/// The most light that a 16-bit float target is given.
const BRIGHTEST: f64 = 60_000.0;

#[derive(Clone, Copy)]
pub(crate) struct Pass {
    pub name: &'static str,
    plan: fn(&Shot<'_>, &Rays) -> Plan,
}

/// The passes that make a picture, in order. Each may read what those before it have published.
pub(crate) const PASSES: &[Pass] = &[Pass::MARCH, Pass::LIGHT, Pass::WATER, Pass::POST];

impl Pass {
    pub const MARCH: Self = Self { name: "march", plan: march::plan };
    pub const LIGHT: Self = Self { name: "light", plan: light::plan };
    pub const WATER: Self = Self { name: "water", plan: water::plan };
    pub const POST: Self = Self { name: "post", plan: post::plan };
    /// It follows the others on a driver that may end loops early.
    pub(super) const AUDIT: Self = Self { name: "audit", plan: audit::plan };

    /// [`PASSES`] up to and including this one.
    pub fn and_before(self) -> &'static [Self] {
        &PASSES[..PASSES.iter().position(|pass| pass.name == self.name).map_or(PASSES.len(), |place| place + 1)]
    }
}

/// What `passes` do for `shot`.
pub(super) fn record<'a>(shot: &Shot<'_>, passes: impl IntoIterator<Item = &'a Pass>) -> Recording {
    let aside = shot.through_lens();
    let (shot, shear) = aside.as_ref().map_or((*shot, DVec2::ZERO), |(scene, shear)| (Shot { scene, ..*shot }, *shear));
    let rays = Rays::of(&shot, shear);
    let planned = |pass: &Pass| {
        let Plan { resources, mut draws } = (pass.plan)(&shot, &rays);
        if matches!(shot.output, Output::Develop(..)) && pass.name != Pass::POST.name {
            draws.clear();
        }
        for draw in &mut draws {
            let source = march::with_flags(draw.source.clone()).real("BRIGHTEST", BRIGHTEST);
            draw.source = source.flag("PANORAMA", shot.projection == Projection::Panorama);
        }
        (pass.name, Plan { resources, draws })
    };
    Recording { size: shot.tile.drawn.size, passes: passes.into_iter().map(planned).collect() }
}
