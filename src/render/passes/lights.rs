//! What shaders know of the lights: their part of the `scene` block, and the table that `shaders/lib/lights.wgsl` reads.
//!
//! A light is a row of four texels: its place and radius, its power and the reach of its shadows, its cone, and how
//! it is shown. Places are relative to the eye and in view distances, which is why lamps work at any depth of zoom.

use glam::{DVec3, DVec4};

use crate::render::shader::uniform::block;
use crate::render::shot::Shot;
use crate::render::texture::Recipe;
use crate::scene::Scene;
use crate::scene::images::Images;
use crate::scene::lamps::{Lamp, Spot};
use crate::scene::lights::{Light, Occlusion};

/// A lamp that is farther off than this many view distances is brought in to here, and shrunk to look the same.
pub(super) const FARTHEST: f64 = 1e6;
/// A cone that lets everything through.
const ALL_AROUND: DVec4 = DVec4::W;
/// The sine of the angular radius of the fill and the back light, once they cast shadows.
const SOFT_LIGHT: f64 = 0.35;
/// The rows that come before the lamps': the fill light, the back light, an image sky and the sun.
const DISTANT: usize = 4;

const COARSE_SHADOW_STEPS: u32 = 14;

block! {
    /// Lengths are in view distances.
    pub(super) struct LightsBlock as lights {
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
        /// The height of the picture at unit distance.
        picture_height: f64,
        /// The rows of the table, and the first that gives any light.
        count: u32,
        first_light: u32,
        lamp_rays: u32,
        path_bounces: u32,
        /// The trap light on surfaces, and along rays.
        trap_light: DVec3,
        trap_sharpness: f64,
        trap_halo: DVec3,
        /// The most light that a path adds at once.
        ceiling: f64,
    }
}

type Row = [DVec4; 4];

fn cone(spot: &Spot) -> DVec4 {
    let [outer, inner] = [1.0, 1.0 - spot.softness].map(|share| (share * spot.angle).to_radians().cos());
    let steepness = (inner - outer).max(1e-6).recip();
    (DVec3::from(spot.direction).normalize_or(-DVec3::Z) * steepness).extend(-outer * steepness)
}

fn lamp_row(lamp: &Lamp, scene: &Scene) -> Row {
    let offset = lamp.position.minus(&scene.camera.eye);
    let unit = scene.camera.distance().max(offset.length() / FARTHEST);
    let power = lamp.colour.to_vec() * lamp.strength * (lamp.range / unit).min(1e9).powi(2);
    // A halo has the lamp's colour, and the table has only its power.
    let [halo, width, beams] = lamp.aura.as_ref().map_or([0.0, 1.0, 0.0], |aura| {
        let per_power = lamp.colour.to_vec().max_element() / power.max_element().max(1e-24);
        [aura.halo * per_power, (aura.radius / unit).max(1e-9), aura.beams * scene.camera.distance()]
    });
    [
        (offset / unit).extend((lamp.radius / unit).min(FARTHEST)),
        power.extend(if lamp.shadows { f64::INFINITY } else { 0.0 }),
        lamp.spot.as_ref().map_or(ALL_AROUND, cone),
        DVec4::new(lamp.visible.into(), halo, width, beams),
    ]
}

impl LightsBlock {
    pub(super) fn of(shot: &Shot<'_>) -> Self {
        let (Scene { lights, camera, .. }, mut block) = (shot.scene, Self::default());
        let distant = |light: &Light| (lights.toward(light, camera), light.colour.to_vec() * light.strength);
        (block.key_direction, block.key_colour) = distant(&lights.key);
        (block.fill_direction, block.fill_colour) = distant(&lights.fill);
        (block.back_direction, block.back_colour) = distant(&lights.back);
        (block.ambient, block.rim_colour) = (lights.ambient, lights.back.colour.to_vec() * lights.rim);
        (block.lamp_rays, block.picture_height) = (lights.lamp_rays, camera.pixel_angle(1));
        if let Some(shadows) = &lights.shadows {
            (block.shadow_sharpness, block.shadow_reach) = (shadows.sharpness, shadows.reach);
            block.shadow_steps = shadows.steps.min(if shot.is_coarse() { COARSE_SHADOW_STEPS } else { u32::MAX });
        }
        if let Occlusion::OneTap(taps) | Occlusion::FiveTap(taps) = &lights.occlusion {
            (block.occlusion_strength, block.occlusion_radius) = (taps.strength, taps.radius * block.picture_height);
        }
        if let Some(tracing) = lights.tracing() {
            (block.path_bounces, block.ceiling) = (tracing.bounces, tracing.clamp.unwrap_or(f64::INFINITY));
        }
        if let Some(trap) = &lights.trap_light {
            (block.trap_light, block.trap_sharpness) = (trap.colour.to_vec() * trap.strength, trap.sharpness);
            block.trap_halo = trap.colour.to_vec() * (trap.halo * camera.distance()).min(1e15);
        }
        block
    }

    /// Gives the table. It follows the sky, which may tint the key light. An image sky has this `strength`.
    pub(super) fn table(&mut self, shot: &Shot<'_>, strength: DVec3) -> Recipe {
        let scene = shot.scene;
        let distant = |direction: DVec3, radius: f64, colour: DVec3, reach: f64| {
            [direction.extend(radius), colour.extend(reach), ALL_AROUND, DVec4::ZERO]
        };
        // Only its share of the shadow rays depends on what an image sky is taken to give.
        let image = if Images::of(scene).sky.is_some() { 0.5 * strength } else { DVec3::ZERO };
        // The sun is as wide as the penumbra of direct light.
        let sun_radius = scene.lights.shadows.as_ref().map_or(0.0, |shadows| 0.5 / shadows.sharpness);
        let fill_radius = if scene.material.classic().is_some() { sun_radius } else { SOFT_LIGHT };
        let first: [Row; DISTANT] = [
            distant(self.fill_direction, fill_radius, self.fill_colour, self.shadow_reach),
            distant(self.back_direction, fill_radius, self.back_colour, self.shadow_reach),
            distant(DVec3::Z, 0.0, image, f64::INFINITY),
            distant(self.key_direction, sun_radius, self.key_colour, self.shadow_reach),
        ];
        let rows: Vec<Row> = first.into_iter().chain(scene.lamps().map(|lamp| lamp_row(&lamp, scene))).collect();
        let first_lit = rows.iter().position(|row| row[1].truncate() != DVec3::ZERO);
        (self.first_light, self.count) = (first_lit.unwrap_or(DISTANT - 1) as u32, rows.len() as u32);
        Recipe::Lights(rows.iter().flatten().map(|texel| texel.map(|part| part.clamp(-1e24, 1e24)).as_vec4()).collect())
    }
}
