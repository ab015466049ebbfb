//! The fog, which the water and post passes both apply.

use glam::DVec2;

use crate::render::shader::Source;
use crate::scene::Scene;
use crate::scene::post::Fog;

/// The numbers that `fog.wgsl` takes.
pub(super) fn fog(scene: &Scene) -> DVec2 {
    match &scene.post.fog {
        Fog::Off => DVec2::ZERO,
        Fog::Linear(fog) => DVec2::new(fog.start, fog.end),
        Fog::Exponential(fog) => DVec2::splat(fog.density),
    }
}

pub(super) fn with_fog(source: Source, scene: &Scene) -> Source {
    source.choice("FOG", &scene.post.fog)
}
