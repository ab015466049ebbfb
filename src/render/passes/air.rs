//! The air pass: what lies between the eye and the first surface. That is mist, and under direct light also lit fog,
//! lamplight in the water, and the lamps' own bodies.

use wgpu::TextureFormat::Rgba16Float;

use super::light::{shading, shading_sampler};
use super::rays::Rays;
use super::water::with_layers;
use crate::render::recording::{Draw, Plan, Target};
use crate::render::shot::Shot;
use crate::scene::Scene;

const VEILS: Target = Target::new("veils", Rgba16Float);

/// Whether anything between surfaces adds light.
pub(super) fn has_volume(scene: &Scene) -> bool {
    scene.air.is_some() || scene.lamps().any(|lamp| lamp.visible || scene.water.is_some())
}

/// Whether this pass draws. Paths gather the air's light by themselves.
pub(super) fn has_veils(shot: &Shot<'_>) -> bool {
    shot.scene.mist.is_some() || (has_volume(shot.scene) && shot.tracing().is_none())
}

pub(super) fn plan(shot: &Shot<'_>, rays: &Rays) -> Plan {
    if !has_veils(shot) {
        return Plan::default();
    }
    let draw = Draw::marching("air", with_layers(shading("passes/air", shot, rays), shot, rays), &[VEILS]);
    Plan { resources: vec![VEILS.into()], draws: vec![draw.with([shading_sampler(shot)]).masked(rays.mask(|_| true))] }
}
