//! The path tracer. It takes the place of the light, water and medium passes' own draws.

use wgpu::TextureFormat::{Rgba32Float, Rgba32Uint};

use super::light::shading;
use super::march::{SOLID, WET};
use super::medium::{has_mist, takes_rays};
use super::rays::Rays;
use super::sky::with_sky;
use crate::render::recording::{Draw, Plan, Target};
use crate::render::shader::Source;
use crate::render::shot::{Coverage, Shot};

/// It has an index of its own, so that neither it nor direct light's target is made again for the other's format.
const LIT: Target = Target { index: 1, ..Target::new("lit", Rgba32Float) };
const GUIDES: Target = Target::new("guides", Rgba32Uint);

/// The most estimates of one ray of a path.
const PATH_STEPS: u32 = 200;

pub(super) fn plan(shot: &Shot<'_>, rays: &Rays) -> Plan {
    let (Some(tracing), scene) = (shot.tracing(), shot.scene) else { return Plan::default() };
    let source = shading("passes/trace", shot, rays)
        .whole("PATH_STEPS", PATH_STEPS)
        .flag("DENOISES", tracing.denoise)
        .flag("TRANSPARENT", shot.coverage == Coverage::NoSky);
    let sky_has_medium = takes_rays(scene) || has_mist(scene);
    let is_followed = |class: u32| sky_has_medium || class & (SOLID | WET) != 0;
    let open_sky =
        with_sky(Source::new("passes/trace_sky"), scene).flag("TRANSPARENT", shot.coverage == Coverage::NoSky);
    let sky = Draw::new("sky", open_sky, &[LIT, GUIDES]);
    let draws = [
        (!sky_has_medium).then(|| sky.masked(rays.mask(|class| !is_followed(class)))),
        Some(Draw::marching("paths", source, &[LIT, GUIDES]).masked(rays.mask(is_followed))),
    ];
    Plan { resources: vec![LIT.into(), GUIDES.into()], draws: draws.into_iter().flatten().collect() }
}
