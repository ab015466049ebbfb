//! The light pass: shades each hit, and draws the sky behind the misses.
//!
//! The sky is first reduced to nine spherical harmonics, which light every matte surface. Unless lamps or mirrors
//! see the water, nothing here depends on time, so moving water reuses the result.

use glam::{DVec2, DVec3, DVec4};
use wgpu::MipmapFilterMode;
use wgpu::TextureFormat::{Rgba16Float, Rgba32Float};

use super::air::has_volume;
use super::classic::with_classic;
use super::formula::has_traps;
use super::loops::{shading_may_run_out, watches_loops};
use super::march::{COVERED, SOLID};
use super::rays::Rays;
use super::sky::{has_clouds, with_sky};
use super::water::{sea_resources, with_sea};
use crate::formula::combination::MAX_PARTS;
use crate::render::recording::{Draw, Extent, Named, Plan, Resource, Target, Then, uniforms};
use crate::render::shader::Source;
use crate::render::shader::uniform::{Block, Vectors, block};
use crate::render::shot::{Records, Shot};
use crate::render::texture::Recipe;
use crate::render::texture::sky_odds::SKY_CELLS;
use crate::scene::Scene;
use crate::scene::air::Profile;
use crate::scene::images::Images;
use crate::scene::lights::{Light, Occlusion};
use crate::scene::march::Strategy;
use crate::scene::material::{Model, Palette, Relief, Source as PaletteSource};
use crate::scene::water::Body;

pub(super) const HARMONICS: u32 = 9;

pub(in crate::render) const LIT: Target = Target::new("lit", Rgba16Float);
const PROJECTION: Target = Target { extent: Extent::Fixed([HARMONICS, 1]), ..Target::new("harmonics", Rgba32Float) };

const COARSE_SHADOW_STEPS: u32 = 14;

/// A palette by iterations runs once through its gradient in this many.
const ITERATIONS_PER_GRADIENT: f64 = 10.0;

block! {
    /// The lights, the material and the sky. Lengths are in view distances.
    pub(super) struct Look as look {
        key_direction: DVec3,
        ambient: f64,
        key_colour: DVec3,
        shadow_sharpness: f64,
        fill_direction: DVec3,
        shadow_reach: f64,
        fill_colour: DVec3,
        shadow_steps: u32,
        back_direction: DVec3,
        occlusion_strength: f64,
        back_colour: DVec3,
        /// Per unit travelled.
        occlusion_radius: f64,
        rim_colour: DVec3,
        palette_offset: f64,
        /// Of the orbit trap and of the iteration count.
        palette_weights: DVec2,
        specular: f64,
        shininess: f64,
        /// For a mirror, its reflectivity.
        metallic: f64,
        roughness: f64,
        bounces: u32,
        glass_ior: f64,
        glass_aberration: f64,
        glass_density: f64,
        ink: DVec3,
        /// In pixels.
        outline: f64,
        /// Repeats per view distance, and strength.
        bump: DVec2,
        normal_map: DVec2,
        /// The eye's place in each pattern.
        bump_origin: DVec3,
        normal_map_origin: DVec3,
        wet_level: f64,
        wet_height: f64,
        wet_darkness: f64,
        /// The colour of a uniform sky, the strength of an image, and the mean of a physical sky.
        zenith: DVec3,
        horizon_falloff: f64,
        horizon: DVec3,
        cloud_scale: f64,
        ground: DVec3,
        cloud_shift: f64,
        sunset: DVec3,
        cloud_bias: f64,
        /// For a physical sky, the light that shines on it.
        halo: DVec3,
        cloud_light: DVec3,
        sky_turn: DVec2,
        /// The colour of open water, and whether there is any.
        sea_colour: DVec4,
        /// How tall heaped clouds are, in heights of their base.
        cloud_depth: f64,
        glow: DVec3,
        /// Per radian.
        glow_falloff: f64,
        /// The metal and the roughness at the palette's far end, where they begin, and how fast they come.
        finish: DVec4,
        emission_weights: DVec2,
        emission_offset: f64,
        emission_strength: f64,
        /// Where in its gradient it begins and ends, and how fast it fades beyond.
        emission_band: DVec3,
        /// The rows of the table of lights, and the first that gives any.
        lights: u32,
        first_light: u32,
        lamp_rays: u32,
        air_rays: u32,
        air_density: f64,
        air_albedo: DVec3,
        air_anisotropy: f64,
        air_glow: DVec3,
        air_reach: f64,
        air_thin_glow: DVec3,
        /// A layer's level and thickness, a halo's width, or a band's start and length.
        air_shape: DVec2,
        path_bounces: u32,
        /// The most light that a path adds at once.
        ceiling: f64,
        /// Its light, and one over the versine of its radius.
        sun_spot: DVec4,
        /// For the classic material: two highlights with their shininess, and the light that reaches everything with how
        /// far a light's angle counts.
        highlight: DVec4,
        sheen: DVec4,
        flat_light: DVec4,
        /// The ambient light, and the gain of its occlusion.
        surround: DVec4,
        ambient_cube: Vectors<6>,
        /// The share that is mirrored, and whether that is tinted.
        reflection: DVec4,
        /// The share that is let in, and whether shadows fade.
        clearness: DVec4,
        /// The colour inside, and its density.
        murk: DVec4,
        /// The height of the picture at unit distance.
        picture_height: f64,
        /// The trap light on surfaces.
        filament_light: DVec3,
        /// The same in the mist, and its sharpness.
        filament_halo: DVec4,
        /// The mist's glow: its two colours, with its opacity for a step and the length of a coat.
        faint_glow: DVec4,
        full_glow: DVec4,
        /// The colour and the density.
        even_mist: DVec4,
        /// Three colours, with the density and one over the distances of the last two.
        clinging_colours: Vectors<3>,
        /// Its width and its offset.
        clinging_shape: DVec2,
        /// The same for mist by orbits: with the iterations that each colour lies at.
        orbit_mist_colours: Vectors<3>,
        /// Its density, its last iteration, and what it takes of distant lights and of lamps.
        orbit_mist: DVec4,
        /// The colour and the reflectivity of each part of a combination.
        paints: Vectors<MAX_PARTS>,
    }
}

block! {
    /// The sky's light. As a uniform it costs the other shaders no texture reads.
    struct Ambient as ambient {
        harmonics: Vectors<{ HARMONICS as usize }>,
    }
}

impl Look {
    fn set_lights(&mut self, scene: &Scene) {
        let lights = &scene.lights;
        let lamp = |light: &Light| (lights.toward(light, &scene.camera), light.colour.to_vec() * light.strength);
        (self.key_direction, self.key_colour) = lamp(&lights.key);
        (self.fill_direction, self.fill_colour) = lamp(&lights.fill);
        (self.back_direction, self.back_colour) = lamp(&lights.back);
        self.rim_colour = lights.back.colour.to_vec() * lights.rim;
        self.ambient = lights.ambient;
        if let Some(shadows) = &lights.shadows {
            (self.shadow_sharpness, self.shadow_reach) = (shadows.sharpness, shadows.reach);
            self.shadow_steps = shadows.steps;
        }
        if let Occlusion::OneTap(taps) | Occlusion::FiveTap(taps) = &lights.occlusion {
            self.occlusion_strength = taps.strength;
            self.occlusion_radius = taps.radius * scene.camera.pixel_angle(1);
        }
        if let Some(tracing) = lights.tracing() {
            (self.path_bounces, self.ceiling) = (tracing.bounces, tracing.clamp.unwrap_or(f64::INFINITY));
        }
        // Any other glow is the post pass's alone, and a change of it lights nothing again.
        if let Some(glow) = scene.post.glow.as_ref().filter(|glow| glow.reflected) {
            (self.glow, self.glow_falloff) = super::post::halo(glow, scene);
        }
    }

    fn set_material(&mut self, shot: &Shot<'_>) {
        let (material, camera) = (&shot.scene.material, &shot.scene.camera);
        // `colour_values` in `lib/traps.wgsl` says which value is where.
        let weights = |palette: &Palette, own: DVec2| {
            let by_iterations = palette.source == PaletteSource::Iterations;
            let value = if has_traps(material) { own } else { DVec2::AXES[usize::from(by_iterations)] };
            palette.frequency * value / if by_iterations { ITERATIONS_PER_GRADIENT } else { 1.0 }
        };
        (self.palette_weights, self.palette_offset) = (weights(&material.palette, DVec2::X), material.palette.offset);
        if let Some(glow) = &material.emission {
            (self.emission_weights, self.emission_offset) = (weights(&glow.palette, DVec2::Y), glow.palette.offset);
            self.emission_band = DVec3::new(glow.from, glow.to, glow.softness.max(1e-6).recip());
            self.emission_strength = glow.strength;
        }
        // Mirror and glass show the lamps as small, bright highlights.
        self.roughness = 0.12;
        match &material.model {
            Model::Lambert | Model::Classic(_) => {}
            Model::Phong(highlight) | Model::BlinnPhong(highlight) => {
                (self.specular, self.shininess) = (highlight.specular, highlight.shininess);
            }
            Model::Ggx(ggx) => {
                (self.metallic, self.roughness) = (ggx.metallic, ggx.roughness);
                if let Some(far) = &ggx.finish {
                    self.finish =
                        DVec4::new(far.metallic, far.roughness, far.from, (far.to - far.from).max(1e-6).recip());
                }
            }
            Model::Toon(toon) => (self.outline, self.ink) = (toon.outline * f64::from(shot.size[1]), toon.ink.to_vec()),
            Model::Mirror(mirror) => (self.metallic, self.bounces) = (mirror.reflectivity, mirror.bounces),
            Model::Glass(glass) => {
                self.glass_ior = glass.ior;
                self.glass_aberration = glass.aberration.unwrap_or_default();
                self.glass_density = glass.density * camera.distance();
            }
        }
        let place = |relief: &Relief| {
            let origin = camera.eye.0.each_ref().map(|part| part.cycles(relief.size.recip()));
            (DVec2::new((camera.distance() / relief.size).min(1e9), relief.strength), DVec3::from(origin))
        };
        (self.bump, self.bump_origin) = material.bump.as_ref().map(place).unwrap_or_default();
        let normal_map = material.normal_map.as_ref().map(|map| place(&map.relief));
        (self.normal_map, self.normal_map_origin) = normal_map.unwrap_or_default();
    }

    fn set_water(&mut self, scene: &Scene) {
        let Some(water) = &scene.water else { return };
        let (level, metres) = water.seen_from(&scene.camera);
        if let Some(band) = &water.wet_band {
            self.wet_level = level;
            self.wet_height = (band.height + 0.6 * water.crest()) / metres;
            self.wet_darkness = band.darkness;
        }
        let open_water = match &water.body {
            Body::Absorbing(body) => {
                let extinction = (DVec3::from(body.absorption) + body.scattering).max(DVec3::splat(1e-9));
                0.5 * body.tint.to_vec() * body.scattering / extinction
            }
            Body::Ramp(ramp) => ramp.deep.to_vec(),
        };
        let daylight = self.key_colour * self.key_direction.z.max(0.0) + self.ambient * self.zenith;
        self.sea_colour = (open_water * daylight).extend(1.0);
    }
}

fn mirrors_see_sea(scene: &Scene) -> bool {
    matches!(scene.material.model, Model::Mirror(_) | Model::Glass(_))
        && scene.water.as_ref().is_some_and(|water| water.in_mirrors)
}

/// Whether anything but the water pass has to know of the water.
pub(super) fn sees_sea(shot: &Shot<'_>) -> bool {
    has_volume(shot.scene) || mirrors_see_sea(shot.scene) || shot.tracing().is_some()
}

/// The sampler for shading. A coarse shot blends no mip levels.
pub(super) fn shading_sampler(shot: &Shot<'_>) -> Named {
    ("tiled", Resource::Sampler(if shot.is_coarse() { MipmapFilterMode::Nearest } else { MipmapFilterMode::Linear }))
}

/// The shader `entry`, with all that it takes to march a ray and light what it hits.
pub(super) fn shading(entry: &'static str, shot: &Shot<'_>, rays: &Rays) -> Source {
    let scene @ Scene { material, lights, water, air, .. } = shot.scene;
    let marcher = rays.marcher(entry, shot.records == Records::Counts, Strategy::Auto);
    with_sea(with_sky(with_classic(marcher, scene), scene), shot, rays)
        .flag("PALETTE_WRAPS", material.palette.wraps)
        .flag("EMISSION_WRAPS", material.palettes()[1].wraps)
        .flag("TRACED", shot.tracing().is_some())
        .flag("SAMPLES_SKY", shot.tracing().is_some() && Images::of(scene).sky.is_some())
        .whole("SKY_CELLS", SKY_CELLS as u32)
        .flag("HAS_LAMPS", scene.lamps().next().is_some())
        .flag("HAS_AIR", air.is_some())
        .choice("PROFILE", air.as_ref().map_or(&Profile::Even, |air| &air.profile))
        .flag("HAS_VOLUME", has_volume(scene))
        .flag("MIRRORS_SEE_SEA", mirrors_see_sea(scene))
        .flag("HAS_EMISSION", material.emission.is_some())
        .flag("HAS_FINISH", matches!(&material.model, Model::Ggx(ggx) if ggx.finish.is_some()))
        .flag("COARSE", shot.is_coarse())
        .flag("SHADING_MAY_RUN_OUT", watches_loops(shot, rays, |shot| !shot.is_coarse() && shading_may_run_out(shot)))
        .choice("MODEL", &material.model)
        .choice("OCCLUSION", &lights.occlusion)
        .flag("HAS_SHADOWS", lights.shadows.is_some())
        .flag("HAS_WET_BAND", water.as_ref().is_some_and(|water| water.wet_band.is_some()))
        .flag("HAS_BUMP", material.bump.is_some())
        .flag("HAS_NORMAL_MAP", material.normal_map.is_some())
        .flag("HAS_ABERRATION", matches!(&material.model, Model::Glass(glass) if glass.aberration.is_some()))
}

pub(super) fn plan(shot: &Shot<'_>, rays: &Rays) -> Plan {
    let scene = shot.scene;
    let mut look = Look::default();
    look.set_lights(scene);
    if shot.is_coarse() {
        look.shadow_steps = look.shadow_steps.min(COARSE_SHADOW_STEPS);
    }
    look.set_material(shot);
    look.set_sky(&scene.sky);
    look.set_water(scene);
    look.set_air(scene);
    look.set_classic(scene);
    look.set_mist(scene);
    let is_classic = scene.material.classic().is_some() || scene.mist.is_some();
    let has_table = is_classic || has_volume(scene) || scene.lamps().next().is_some() || shot.tracing().is_some();
    let table = has_table.then(|| look.set_lamps(scene, shot.is_coarse()));

    let images = Images::of(scene);
    let has_noise = scene.water.is_some() || has_clouds(scene) || scene.material.bump.is_some();
    let mut resources = vec![
        (Ambient::LAYOUT.variable, Resource::Block(Ambient::LAYOUT, None)),
        uniforms(&look),
        LIT.into(),
        ("tiled", Resource::Sampler(MipmapFilterMode::Linear)),
        ("palette", Resource::Texture(Recipe::Palette(scene.material.palette.gradient.clone()))),
        ("noise", Resource::Texture(if has_noise { Recipe::Noise } else { Recipe::BLANK })),
        ("normal_map", Resource::Texture(images.normal_map.map_or(Recipe::BLANK, Recipe::Image))),
    ];
    let emission = scene.material.emission.as_ref().map(|glow| Recipe::Palette(glow.palette.gradient.clone()));
    let textures = [("light_table", table), ("emission_palette", emission)];
    resources.extend(textures.into_iter().filter_map(|(name, recipe)| Some((name, Resource::Texture(recipe?)))));
    resources.extend(look.sky_textures(scene, shot.tracing().is_some()));
    resources.extend(sea_resources(scene, sees_sea(shot)));
    let sky = |entry: &'static str| with_sky(Source::new(entry), scene);
    let ambient = Draw::new("ambient", sky("passes/light_ambient"), &[PROJECTION]);
    let mut draws = vec![
        Draw { is_tiny: true, then: Then::FillBlock(Ambient::LAYOUT.variable), ..ambient },
        Draw::new("sky", sky("passes/light_sky"), &[LIT]).masked(rays.mask(|class| class & (SOLID | COVERED) == 0)),
        Draw::marching("light", shading("passes/light_surface", shot, rays), &[LIT])
            .with([shading_sampler(shot)])
            .masked(rays.mask(|class| class & (SOLID | COVERED) == SOLID)),
    ];
    // Paths need only the harmonics, for what stands in for deep water.
    draws.truncate(if shot.tracing().is_some() { 1 } else { draws.len() });
    Plan { resources, draws }
}
