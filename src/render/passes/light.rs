//! The light pass: shades each hit, and draws the sky behind the misses.
//!
//! The sky is first reduced to nine spherical harmonics, which light every matte surface. Unless lamps or mirrors
//! see the water, nothing here depends on time, so moving water reuses the result.

use wgpu::MipmapFilterMode;
use wgpu::TextureFormat::{Rgba16Float, Rgba32Float};

use super::lights::LightsBlock;
use super::loops::{shading_may_run_out, watches_loops};
use super::march::{COVERED, SOLID};
use super::material::{MaterialBlock, shades_fill, with_material};
use super::medium::{MediumBlock, has_fog, takes_rays, with_medium};
use super::rays::Rays;
use super::sky::{HARMONICS, SkyBlock, has_clouds, sky_textures, with_sky};
use super::water::{sea_resources, with_sea};
use crate::render::recording::{Draw, Extent, Plan, Published, Resource, Target, Then, uniforms};
use crate::render::shader::Source;
use crate::render::shader::uniform::{Block, Vectors, block};
use crate::render::shot::{Records, Shot};
use crate::render::texture::Recipe;
use crate::render::texture::sky_odds::SKY_CELLS;
use crate::scene::images::Images;
use crate::scene::march::Strategy;

pub(in crate::render) const LIT: Target = Target::new("lit", Rgba16Float);
const PROJECTION: Target =
    Target { extent: Extent::Fixed([HARMONICS + 1, 1]), ..Target::new("harmonics", Rgba32Float) };

block! {
    /// Its parts share a buffer, since llvmpipe can branch on only the first three of those.
    struct SceneBlock as scene {
        lights: LightsBlock,
        material: MaterialBlock,
        sky: SkyBlock,
        medium: MediumBlock,
    }
}

block! {
    /// The sky's light, and last the mean of the sky ahead. As a uniform it costs the other shaders no texture reads.
    struct Ambient as ambient {
        harmonics: Vectors<{ HARMONICS as usize + 1 }>,
    }
}

/// Whether anything but the water pass has to know of the water.
pub(super) fn sees_sea(shot: &Shot<'_>) -> bool {
    takes_rays(shot.scene) || shades_fill(shot.scene) || shot.scene.mirrors_the_sea() || shot.tracing().is_some()
}

/// The sampler for shading. A coarse shot blends no mip levels.
pub(super) fn shading_sampler(shot: &Shot<'_>) -> Published {
    ("tiled", Resource::Sampler(if shot.is_coarse() { MipmapFilterMode::Nearest } else { MipmapFilterMode::Linear }))
}

/// The shader `entry`, with all that it takes to march a ray and light what it hits.
pub(super) fn shading(entry: &'static str, shot: &Shot<'_>, rays: &Rays) -> Source {
    let scene = shot.scene;
    let marcher = rays.marcher(entry, shot.records == Records::Counts, Strategy::Auto);
    with_sea(with_sky(with_medium(with_material(marcher, shot), shot), scene), shot, rays)
        .flag("TRACED", shot.tracing().is_some())
        .flag("SAMPLES_SKY", shot.tracing().is_some() && Images::of(scene).sky.is_some())
        .whole("SKY_CELLS", SKY_CELLS as u32)
        .flag("HAS_LAMPS", scene.lamps().next().is_some())
        .flag("HAS_SHADOWS", scene.lights.shadows.is_some())
        .flag("COARSE", shot.is_coarse())
        .flag("SHADING_MAY_RUN_OUT", watches_loops(shot, rays, |shot| !shot.is_coarse() && shading_may_run_out(shot)))
}

pub(super) fn plan(shot: &Shot<'_>, rays: &Rays) -> Plan {
    let (scene, mut lights) = (shot.scene, LightsBlock::of(shot));
    let sky = SkyBlock::of(scene, &mut lights);
    let has_table =
        takes_rays(scene) || shades_fill(scene) || scene.lamps().next().is_some() || shot.tracing().is_some();
    let table = has_table.then(|| lights.table(shot, sky.zenith));

    let has_noise = scene.water.is_some() || has_clouds(scene) || scene.material.bump.is_some();
    let mut resources = vec![
        (Ambient::LAYOUT.variable, Resource::Block(Ambient::LAYOUT, None)),
        LIT.into(),
        ("tiled", Resource::Sampler(MipmapFilterMode::Linear)),
        ("palette", Resource::Texture(Recipe::Palette(scene.material.palette.gradient.clone()))),
        ("noise", Resource::Texture(if has_noise { Recipe::Noise } else { Recipe::BLANK })),
        ("normal_map", Resource::Texture(Images::of(scene).normal_map.map_or(Recipe::BLANK, Recipe::Image))),
    ];
    let emission = scene.material.emission.as_ref().map(|glow| Recipe::Palette(glow.palette.gradient.clone()));
    let textures = [("light_table", table), ("emission_palette", emission)];
    resources.extend(textures.into_iter().filter_map(|(name, recipe)| Some((name, Resource::Texture(recipe?)))));
    resources.extend(sky_textures(scene, &lights, shot.tracing().is_some()));
    resources.push(uniforms(&SceneBlock {
        lights,
        material: MaterialBlock::of(shot),
        sky,
        medium: MediumBlock::of(shot),
    }));
    resources.extend(sea_resources(scene, sees_sea(shot)));
    let sky = |entry: &'static str| with_sky(Source::new(entry), scene);
    let ambient = Draw::new("ambient", sky("passes/light_ambient").flag("HAS_FOG", has_fog(scene)), &[PROJECTION]);
    let surface = shading("passes/light_surface", shot, rays).flag("SEES_SEA", scene.mirrors_the_sea());
    let mut draws = vec![
        Draw { is_tiny: true, then: Then::FillBlock(Ambient::LAYOUT.variable), ..ambient },
        Draw::new("sky", sky("passes/light_sky"), &[LIT]).masked(rays.mask(|class| class & (SOLID | COVERED) == 0)),
        Draw::marching("light", surface, &[LIT])
            .with([shading_sampler(shot)])
            .masked(rays.mask(|class| class & (SOLID | COVERED) == SOLID)),
    ];
    // Paths need only the harmonics, for fog and for what stands in for deep water.
    draws.truncate(if shot.tracing().is_some() { 1 } else { draws.len() });
    Plan { resources, draws }
}
