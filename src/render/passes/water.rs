//! The water pass: marches the waves, then follows a reflected and a refracted ray into the fractal.
//!
//! Phases and scroll offsets are reduced here in f64, so the shader's f32 stays exact at any time.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use glam::{DVec2, DVec3, DVec4};
use wgpu::TextureFormat::{R32Float, Rgba16Float, Rgba32Float};

use super::light::{sees_sea, shading, shading_sampler};
use super::march::WET;
use super::medium;
use super::post::halo;
use super::rays::{Rays, lens};
use crate::render::recording::{Draw, Mask, Plan, Published, Resource, Target, uniforms};
use crate::render::shader::Source;
use crate::render::shader::uniform::{Block, Vectors, block};
use crate::render::shot::{Output, Records, Shot, Show};
use crate::render::texture::Recipe;
use crate::render::texture::patterns::CELLS_PER_REPEAT;
use crate::render::tile::Rect;
use crate::scene::Scene;
use crate::scene::images::Images;
use crate::scene::water::{Body, Caustics, Focus, Water};
use crate::scene::waves::{MAX_WAVES, Wave, WaveModel};

pub(in crate::render) const WETTED: Target = Target::new("wetted", Rgba16Float);
const PAIR_HITS: Target = Target::new("pair_hits", R32Float);
const PAIR_CLASSES: u32 = 1;

/// Seconds for which the current drags each copy of the ripples.
const FLOW_CYCLE: f64 = 2.0;
/// Patterns are placed relative to the nearest multiple of this many metres, to keep f32 precise.
const PATTERN_SPAN: f64 = 8192.0;
/// A tint is the colour of water that a level sun of strength one lights from every side. A real sun gives a quarter of
/// that, so water has to scatter four times its tint to look the same.
const TINT_TO_ALBEDO: f64 = 4.0;

block! {
    /// The water. Lengths are in view distances, and patterns are sized in metres.
    struct Sea as sea {
        /// Direction, wave number and phase at the eye.
        waves: Vectors<MAX_WAVES>,
        /// Amplitude and steepness.
        wave_sizes: Vectors<MAX_WAVES>,
        level: f64,
        crest: f64,
        /// No slope of the waves is steeper.
        slope: f64,
        lens: f64,
        /// The longest wavelength, in metres.
        longest: f64,
        /// The eye's place in metres.
        origin: DVec2,
        /// Metres per view distance.
        metres: f64,
        ripples: f64,
        ripple_scroll: DVec4,
        ripple_size: f64,
        flow_reach: f64,
        flow: DVec2,
        flow_phase: f64,
        flow_map_size: f64,
        foam_size: f64,
        foam_amount: f64,
        foam_width: f64,
        /// Crests squeezed more than this carry foam.
        breaking_pinch: f64,
        surf_number: f64,
        surf_phase: f64,
        surf_reach: f64,
        surf_steepness: f64,
        ior: f64,
        dispersion: f64,
        glint_strength: f64,
        glint_roughness: f64,
        /// Toward the sun as seen from under water.
        sun: DVec3,
        /// The share of its light that gets in.
        sun_entering: f64,
        extinction: DVec3,
        scattering: f64,
        /// For a ramp, the shallow colour.
        tint: DVec3,
        ramp_depth: f64,
        deep: DVec3,
        shafts: f64,
        subsurface: DVec3,
        floor: f64,
        floor_colour: DVec3,
        caustic_strength: f64,
        caustic_size: f64,
        caustic_phase: f64,
        /// The glow that it mirrors, and how fast that falls off per radian.
        glow: DVec3,
        glow_falloff: f64,
        /// The length given to a ray that meets nothing in the water.
        expanse: f64,
        /// The share of the light that the water takes from a ray which it scatters.
        albedo: DVec3,
    }
}

impl Sea {
    fn set_surface(&mut self, scene: &Scene, water: &Water, waves: &[Wave]) {
        // How far the eye is into a pattern that repeats this often a metre along X and along Y.
        let cycles =
            |often: DVec2| DVec2::from([0, 1].map(|axis| scene.camera.eye.0[axis].cycles(often[axis] / water.scale)));
        (self.level, self.metres) = water.seen_from(&scene.camera);
        self.origin = cycles(DVec2::splat(PATTERN_SPAN.recip())) * PATTERN_SPAN;
        // Far for the view and for the water, whichever is the larger.
        self.expanse = 1e6 / self.metres.min(1.0);
        self.crest = water.crest() / self.metres;
        self.lens = lens(water, self.metres);
        self.longest = waves.iter().map(|wave| wave.wavelength).fold(0.001, f64::max);
        for wave in waves {
            let direction = DVec2::from_angle(wave.direction.to_radians());
            let phase = (TAU * cycles(direction / wave.wavelength).element_sum() - wave.frequency() * scene.time)
                .rem_euclid(TAU);
            self.waves.0.push(direction.extend(wave.number() * self.metres).extend(phase));
            self.wave_sizes.0.push(DVec4::new(wave.amplitude() / self.metres, wave.steepness, 0.0, 0.0));
        }
        // Waves of total steepness S tilt the surface by at most `S·cos f / (1 − S·sin f)`.
        let steepness: f64 = waves.iter().map(|wave| wave.steepness).sum();
        self.slope = match water.model {
            WaveModel::Gerstner => steepness / (1.0 - steepness * steepness).max(1e-4).sqrt(),
            WaveModel::Sine => steepness,
        };
        // The pinch is a sum of sines, so its spread says how rare each value is.
        let spread = waves.iter().map(|wave| 0.5 * wave.steepness.powi(2)).sum::<f64>().sqrt();
        self.breaking_pinch = (2.2 - 2.6 * water.crest_foam.unwrap_or_default()) * spread.max(0.08);
    }

    fn set_detail(&mut self, water: &Water, time: f64) {
        (self.ripples, self.ripple_size) = (water.ripples, water.ripple_size);
        let repeats = time * water.ripple_speed / water.ripple_size;
        // Sunbeams scroll at a tenth of the speed, so the offsets wrap at ten repeats.
        self.ripple_scroll = (DVec4::new(-0.87, -0.5, 0.9, -1.3) * repeats) % 10.0;
        self.foam_size = 1.1 * water.ripple_size;
        if let Some(flow) = &water.flow {
            self.flow = DVec2::from_angle(flow.direction.to_radians()) * flow.speed;
            (self.flow_reach, self.flow_phase) = (flow.reach, (time / FLOW_CYCLE).rem_euclid(1.0));
            self.flow_map_size = flow.map.as_ref().map_or(1.0, |map| map.size);
        }
        if let Some(foam) = &water.shore_foam {
            (self.foam_amount, self.foam_width) = (foam.amount, foam.width);
        }
        if let Some(surf) = &water.shore_waves {
            let wave = Wave { wavelength: surf.wavelength, ..Wave::default() };
            // Waves slow down in the shallows.
            (self.surf_number, self.surf_phase) = (wave.number(), (0.3 * wave.frequency() * time).rem_euclid(TAU));
            (self.surf_reach, self.surf_steepness) = (surf.reach, surf.steepness);
        }
    }

    /// Follows [`Self::set_surface`].
    fn set_optics(&mut self, scene: &Scene, water: &Water) {
        (self.ior, self.dispersion) = (water.ior, water.dispersion.unwrap_or_default());
        if let Some(glint) = &water.glint {
            (self.glint_strength, self.glint_roughness) = (glint.strength, glint.roughness);
        }
        let sun = scene.lights.toward(&scene.lights.key, &scene.camera);
        let level = sun.truncate() / water.ior;
        self.sun = level.extend((1.0 - level.length_squared()).max(1e-4).sqrt());
        // Schlick's transmittance, and the widening of the beam as it bends toward the vertical.
        let (cosine, head_on) = (sun.z.max(0.0), ((water.ior - 1.0) / (water.ior + 1.0)).powi(2));
        self.sun_entering = (1.0 - head_on) * (1.0 - (1.0 - cosine).powi(5)) * cosine / self.sun.z;
        match &water.body {
            Body::Absorbing(body) => {
                self.extinction = (DVec3::from(body.absorption) + body.scattering) * self.metres;
                (self.scattering, self.tint) = (body.scattering * self.metres, body.tint.to_vec());
                let scattered = self.scattering * (TINT_TO_ALBEDO * self.tint).min(DVec3::ONE);
                self.albedo = scattered / self.extinction.max(DVec3::splat(1e-30));
            }
            Body::Ramp(ramp) => {
                (self.tint, self.deep) = (ramp.shallow.to_vec(), ramp.deep.to_vec());
                self.ramp_depth = ramp.depth / self.metres;
            }
        }
        self.subsurface = water.subsurface.as_ref().map_or(DVec3::ZERO, |glow| glow.colour.to_vec() * glow.strength);
        let focus = match &water.caustics {
            Caustics::Curvature(focus) | Caustics::Voronoi(focus) => focus.clone(),
            Caustics::Off => Focus::default(),
        };
        (self.caustic_strength, self.caustic_size) = (focus.strength, focus.size);
        self.caustic_phase = (1.3 * scene.time).rem_euclid(TAU);
        (self.glow, self.glow_falloff) = scene.post.glow.as_ref().map(|glow| halo(glow, scene)).unwrap_or_default();
        self.shafts = water.shafts.unwrap_or_default();
        if let Some(floor) = &water.floor {
            (self.floor, self.floor_colour) = (self.level - floor.depth / self.metres, floor.colour.to_vec());
        }
    }
}

/// Whether water is shaded once for two pixels. From below it is the whole picture, so then it is not.
fn is_paired(shot: &Shot<'_>, rays: &Rays) -> bool {
    shot.is_coarse() && matches!(shot.output, Output::Upscale { .. }) && !rays.diving()
}

/// Supplies what `lib/targets` needs.
pub(super) fn with_targets(source: Source, shot: &Shot<'_>, rays: &Rays) -> Source {
    source
        .flag("WITH_WATER", shot.draws_water())
        .flag("PAIRED", shot.draws_water() && is_paired(shot, rays))
        .flag("HAS_MEDIUM_PASS", medium::has_pass(shot))
        .flag("TRACED", shot.tracing().is_some())
}

/// Supplies what the water's files need. In a dry scene nothing of them is used.
pub(super) fn with_sea(source: Source, shot: &Shot<'_>, rays: &Rays) -> Source {
    static NONE: LazyLock<Water> = LazyLock::new(Water::default);
    let (water, has_sea) = (shot.scene.water.as_ref().unwrap_or(&NONE), shot.scene.water.is_some());
    let foam = water.shore_foam.is_some() || water.crest_foam.is_some() || water.shore_waves.is_some();
    let diving = has_sea && (rays.diving() || shot.is_flexible());
    source
        .flag("HAS_SEA", has_sea)
        .whole("WAVES", water.active_waves().len() as u32)
        .real("FLOW_CYCLE", FLOW_CYCLE)
        .real("CELLS_PER_REPEAT", CELLS_PER_REPEAT)
        .choice("WAVE_MODEL", &water.model)
        .choice("FRESNEL", &water.fresnel)
        .choice("REFLECTION", &water.reflection)
        .choice("BODY", &water.body)
        .choice("CAUSTICS", &water.caustics)
        .flag("DIVING", diving)
        .flag("HAS_RIPPLES", water.ripples > 0.0 || shot.is_flexible())
        .flag("HAS_FLOW", water.flow.is_some())
        .flag("BENDS_AROUND", water.flow.as_ref().is_some_and(|flow| flow.map.is_none()))
        .flag("HAS_DISPERSION", water.dispersion.is_some())
        .flag("HAS_GLINT", water.glint.is_some())
        .flag("WATER_SHADOWS", water.shadows)
        .flag("HAS_SUBSURFACE", water.subsurface.is_some())
        .flag("HAS_SHAFTS", water.shafts.is_some() && (diving || sees_sea(shot)))
        .flag("HAS_FLOOR", water.floor.is_some())
        .flag("HAS_FOAM", foam)
        .flag("HAS_SHORE_FOAM", water.shore_foam.is_some())
        .flag("HAS_CREST_FOAM", water.crest_foam.is_some())
        .flag("HAS_SHORE_WAVES", water.shore_waves.is_some())
}

/// The water's uniforms and textures. Unless they are `wanted`, there is only a block for shaders to name.
pub(super) fn sea_resources(scene: &Scene, wanted: bool) -> Vec<Published> {
    let Some(water) = scene.water.as_ref().filter(|_| wanted) else {
        return vec![(Sea::LAYOUT.variable, Resource::Block(Sea::LAYOUT, None))];
    };
    let (mut sea, images) = (Sea::default(), Images::of(scene));
    sea.set_surface(scene, water, &water.active_waves());
    sea.set_detail(water, scene.time);
    sea.set_optics(scene, water);
    vec![
        uniforms(&sea),
        ("curvature", Resource::Texture(Recipe::Curvature)),
        ("ripple_map", Resource::Texture(images.ripple_map.map_or(Recipe::Ripples, Recipe::Image))),
        ("flow_map", Resource::Texture(images.flow_map.map_or(Recipe::BLANK, Recipe::Image))),
    ]
}

pub(super) fn plan(shot: &Shot<'_>, rays: &Rays) -> Plan {
    if !shot.draws_water() || shot.tracing().is_some() {
        return Plan::default();
    }
    // A picture needs only the first channel.
    let has_optics = shot.records >= Records::Optics || shot.show == Show::Reflectance;
    let crossings = Target::new("crossings", if has_optics { Rgba32Float } else { R32Float });
    let resources = [sea_resources(shot.scene, true), vec![WETTED.into(), crossings.into()]].concat();
    // From above, a mirror that is itself seen in the water makes do with a calm sea.
    let sees_sea = shot.scene.mirrors_the_sea() && rays.diving();
    let source = shading("passes/water", shot, rays).flag("PAIRED", is_paired(shot, rays)).flag("SEES_SEA", sees_sea);
    let draw = Draw::marching("water", source, &[WETTED, crossings]);
    let draw = draw.with([shading_sampler(shot)]).masked(rays.mask(|class| class & WET != 0));
    if !is_paired(shot, rays) {
        return Plan { resources, draws: vec![draw] };
    }
    let [width, height] = shot.tile.drawn.size;
    let by_pairs = |draw: Draw| Draw {
        area: Some(Rect::sized([(width / 2 + 1).min(width), height])),
        classes: PAIR_CLASSES,
        ..draw
    };
    let sorting = Draw::new("pairs", Source::new("passes/water_pairs"), &[PAIR_HITS]).masked(Mask::Write);
    Plan {
        resources,
        draws: [sorting, draw.with([PAIR_HITS.into()]).masked(Mask::Only(vec![WET]))].map(by_pairs).into(),
    }
}
