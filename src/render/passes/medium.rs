//! What shaders know of the medium, and the pass that takes the eye's own rays through it under direct light.
//!
//! Fog and mist have a closed form. Where there is nothing else, the post pass applies them and this one draws nothing.

use glam::{DVec2, DVec3, DVec4};
use wgpu::TextureFormat::Rgba16Float;

use super::light::{shading, shading_sampler};
use super::lights::FARTHEST;
use super::rays::Rays;
use super::water::with_targets;
use crate::param::{Choice, Colour};
use crate::render::recording::{Draw, Plan, Target};
use crate::render::shader::Source;
use crate::render::shader::uniform::{Vectors, block};
use crate::render::shot::{Coverage, Shot};
use crate::scene::Scene;
use crate::scene::air::{Air, Profile};
use crate::scene::camera::Camera;
use crate::scene::medium::{Layer, MAX_LAYERS};

const TRANSFERS: Target = Target::new("transfers", Rgba16Float);

/// A glow of strength one hides about all after this many steps.
const GLOW_STEPS: f64 = 512.0;
/// The most that a density or a length is, so that its square fits a 32-bit float.
const MOST: f64 = 1e12;

/// One vector for each layer of a kind.
type Each = Vectors<MAX_LAYERS>;

block! {
    /// Lengths are in view distances. Layers of fog, of mist and of glow each add up to one.
    pub(super) struct MediumBlock as medium {
        mist_colour: DVec3,
        mist_density: f64,
        faint_glow: DVec3,
        /// For one step.
        glow_density: f64,
        full_glow: DVec3,
        fog_density: f64,
        finest_coat: f64,
        /// The shadow rays that the eye's ray sends.
        rays: u32,
        /// The start and the end.
        linear_fogs: Each,
        /// A level and a thickness, a width, or a first iteration and a count; then the density and the reach.
        air_shapes: Each,
        /// The albedo and the anisotropy.
        air_scattering: Each,
        /// With 1 last where its iterations count from the eye's.
        air_glows: Each,
        air_thin_glows: Each,
        /// The density, the width, the offset and the coat.
        clinging_shapes: Each,
        /// Three colours, the last two with one over their distance.
        clinging_near: Each,
        clinging_middle: Each,
        clinging_far: Each,
        /// The density, the last iteration, and what it takes of distant lights and of lamps.
        cloud_shapes: Each,
        /// Three colours, each with the iteration that it lies at.
        cloud_thin: Each,
        cloud_middle: Each,
        cloud_thick: Each,
        cloud_relative: Each,
        /// The strength and the reach.
        beams: Each,
    }
}

fn beside(colour: Colour, number: f64) -> DVec4 {
    colour.to_vec().extend(number.min(MOST))
}

fn shape_of(air: &Air, camera: &Camera) -> DVec2 {
    match &air.profile {
        Profile::Even => DVec2::ZERO,
        Profile::Height(bank) => {
            // A bank that dwarfs the view is shrunk to one that 32-bit floats hold, and is as dense at the eye.
            let unit = camera.distance().max(bank.thickness / FARTHEST);
            let level = bank.level.minus(&camera.eye.0[2]) / unit;
            DVec2::new(level.clamp(-1e9, 1e9), (bank.thickness / unit).max(1e-6))
        }
        Profile::Nearness(halo) => DVec2::new(halo.width, 0.0),
        Profile::Iterations(band) => DVec2::new(band.from, band.to - band.from),
    }
}

impl MediumBlock {
    pub(super) fn of(shot: &Shot<'_>) -> Self {
        let mut block = Self { finest_coat: 1.0, ..Self::default() };
        shot.scene.medium.iter().for_each(|layer| block.add(layer, &shot.scene.camera));
        let rays = if shot.scene.has_air() { block.rays } else { 4 };
        Self { rays: if shot.is_coarse() { rays.div_ceil(2) } else { rays }, ..block }
    }

    fn add(&mut self, layer: &Layer, camera: &Camera) {
        // Gives the share that one more density has of their sum.
        let join = |sum: &mut f64, density: f64| {
            *sum += density.min(MOST);
            density.min(MOST) / sum.max(1e-300)
        };
        match layer {
            Layer::Air(air) => {
                self.air_shapes.0.push(shape_of(air, camera).extend(air.density).extend(air.reach));
                self.air_scattering.0.push(beside(air.colour, air.anisotropy));
                self.air_glows.0.push(beside(air.glow, layer.counts_from_eye().into()));
                self.air_thin_glows.0.push(beside(air.thin_glow.unwrap_or(air.glow), 0.0));
                self.rays = self.rays.max(air.rays);
            }
            Layer::Fog(fog) => self.fog_density += fog.density,
            Layer::LinearFog(fog) => self.linear_fogs.0.push(DVec4::new(fog.start, fog.end, 0.0, 0.0)),
            Layer::Mist(mist) => {
                let share = join(&mut self.mist_density, mist.visibility.recip());
                self.mist_colour = self.mist_colour.lerp(mist.colour.to_vec(), share);
            }
            Layer::Clinging(fog) => {
                let shape = DVec4::new(fog.density.min(1e9), fog.width.max(MOST.recip()), fog.offset, fog.coat);
                self.clinging_shapes.0.push(shape.min(DVec4::splat(MOST)));
                self.clinging_near.0.push(beside(fog.near, 0.0));
                self.clinging_middle.0.push(beside(fog.middle, fog.middle_at.recip()));
                self.clinging_far.0.push(beside(fog.far, fog.far_at.recip()));
                self.finest_coat = self.finest_coat.min(fog.coat);
            }
            Layer::OrbitCloud(cloud) => {
                let shape = DVec4::new(cloud.density, cloud.to, cloud.daylight, cloud.lamplight);
                self.cloud_shapes.0.push(shape.min(DVec4::splat(MOST)));
                self.cloud_thin.0.push(beside(cloud.thin, cloud.from));
                self.cloud_middle.0.push(beside(cloud.middle, cloud.middle_at));
                self.cloud_thick.0.push(beside(cloud.thick, cloud.thick_at));
                self.cloud_relative.0.push(DVec4::splat(cloud.relative.into()));
            }
            Layer::StepGlow(glow) => {
                let share = join(&mut self.glow_density, glow.strength / GLOW_STEPS);
                self.faint_glow = self.faint_glow.lerp(glow.faint.to_vec(), share);
                self.full_glow = self.full_glow.lerp(glow.full.to_vec(), share);
            }
            Layer::Beams(beams) => {
                self.beams.0.push(DVec4::new(beams.strength, beams.reach, 0.0, 0.0).min(DVec4::splat(MOST)));
            }
        }
    }
}

fn has_auras(scene: &Scene) -> bool {
    scene.lamps().any(|lamp| lamp.aura.is_some())
}

fn has_trap_halo(scene: &Scene) -> bool {
    scene.lights.trap_light.as_ref().is_some_and(|light| light.halo > 0.0)
}

/// Whether anything is painted along rays a step at a time.
fn is_painted(scene: &Scene) -> bool {
    scene.medium.iter().any(Layer::is_painted) || has_auras(scene) || has_trap_halo(scene)
}

/// Whether more lies between surfaces than a closed form gives. Lamps shine in the water, and are mirrored in it.
pub(super) fn takes_rays(scene: &Scene) -> bool {
    scene.has_air() || is_painted(scene) || scene.lamps().any(|lamp| lamp.visible || scene.water.is_some())
}

/// Whether this pass draws. Paths go through the medium by themselves.
pub(super) fn has_pass(shot: &Shot<'_>) -> bool {
    takes_rays(shot.scene) && shot.tracing().is_none()
}

fn count(scene: &Scene, is_wanted: fn(&Layer) -> bool) -> u32 {
    scene.medium.iter().filter(|layer| is_wanted(layer)).count() as u32
}

pub(super) fn has_fog(scene: &Scene) -> bool {
    count(scene, |layer| matches!(layer, Layer::Fog(_) | Layer::LinearFog(_))) > 0
}

pub(super) fn has_mist(scene: &Scene) -> bool {
    count(scene, |layer| matches!(layer, Layer::Mist(_))) > 0
}

/// Supplies what `lib/fog` needs.
pub(super) fn with_fog(source: Source, scene: &Scene) -> Source {
    source
        .flag("HAS_FOG", has_fog(scene))
        .flag("HAS_MIST", has_mist(scene))
        .whole("LINEAR_FOGS", count(scene, |layer| matches!(layer, Layer::LinearFog(_))))
}

/// Supplies what `lib/medium` needs.
pub(super) fn with_medium(source: Source, shot: &Shot<'_>) -> Source {
    let (scene, is_traced, is_wet) = (shot.scene, shot.tracing().is_some(), shot.scene.water.is_some());
    let profiles =
        || scene.medium.iter().filter_map(|it| if let Layer::Air(air) = it { Some(&air.profile) } else { None });
    with_fog(source, scene)
        .whole("AIRS", profiles().count() as u32)
        .choice("PROFILE", &Profile::Even)
        .unsigned("PROFILES", profiles().zip(0..).map(|(profile, place)| (profile.index() as u32) << (2 * place)).sum())
        .flag("AIR_IS_MARCHED", profiles().any(|it| matches!(it, Profile::Nearness(_) | Profile::Iterations(_))))
        .flag("SCATTERS", scene.has_air() || (is_wet && (is_traced || scene.lamps().next().is_some())))
        .flag("HAS_BODIES", scene.lamps().any(|lamp| lamp.visible || ((is_traced || is_wet) && lamp.radius > 0.0)))
        .flag("IS_PAINTED", is_painted(scene))
        .flag("PAINT_IS_LIT", scene.has_lit_paint())
        .whole("CLINGINGS", count(scene, |layer| matches!(layer, Layer::Clinging(_))))
        .whole("ORBIT_CLOUDS", count(scene, |layer| matches!(layer, Layer::OrbitCloud(_))))
        .flag("CLOUD_IS_SHADED", count(scene, |layer| matches!(layer, Layer::OrbitCloud(cloud) if cloud.shadows)) > 0)
        .whole("BEAMS", count(scene, |layer| matches!(layer, Layer::Beams(_))))
        .flag("HAS_AURAS", has_auras(scene))
        .flag("HAS_TRAP_HALO", has_trap_halo(scene))
}

pub(super) fn plan(shot: &Shot<'_>, rays: &Rays) -> Plan {
    if !has_pass(shot) {
        return Plan::default();
    }
    let source = with_targets(shading("passes/medium", shot, rays), shot, rays);
    let draw = Draw::marching("air", source.flag("TRANSPARENT", shot.coverage == Coverage::NoSky), &[TRANSFERS]);
    let draws = vec![draw.with([shading_sampler(shot)]).masked(rays.mask(|_| true))];
    Plan { resources: vec![TRANSFERS.into()], draws }
}
