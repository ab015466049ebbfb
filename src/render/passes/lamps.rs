//! The table of lights that `shaders/lib/lights.wgsl` reads, and the air that they shine through.
//!
//! A light is a row of four texels: its place and radius, its power and the reach of its shadows, its cone, and how
//! it is shown. Places are relative to the eye and in view distances, which is why lamps work at any depth of zoom.

use glam::{DVec3, DVec4};

use super::light::Look;
use crate::render::texture::Recipe;
use crate::scene::Scene;
use crate::scene::air::Profile;
use crate::scene::images::Images;
use crate::scene::lamps::{Lamp, Spot};

/// A lamp that is farther off than this many view distances is brought in to here, and shrunk to look the same.
const FARTHEST: f64 = 1e6;
/// A cone that lets everything through.
const ALL_AROUND: DVec4 = DVec4::W;
/// The sine of the angular radius of the fill and the back light, once they cast shadows.
const SOFT_LIGHT: f64 = 0.35;
/// The rows that come before the lamps': the fill light, the back light, an image sky and the sun.
const DISTANT: usize = 4;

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

impl Look {
    /// Gives the table. It follows the distant lights and the sky, which may tint them.
    pub(super) fn set_lamps(&mut self, scene: &Scene, is_coarse: bool) -> Recipe {
        let distant = |direction: DVec3, radius: f64, colour: DVec3, reach: f64| {
            [direction.extend(radius), colour.extend(reach), ALL_AROUND, DVec4::ZERO]
        };
        // Only its share of the shadow rays depends on what an image sky is taken to give.
        let image = if Images::of(scene).sky.is_some() { 0.5 * self.zenith } else { DVec3::ZERO };
        // The sun is as wide as the penumbra of direct light.
        let sun_radius = scene.lights.shadows.as_ref().map_or(0.0, |shadows| 0.5 / shadows.sharpness);
        let mut first: [Row; DISTANT] = [
            distant(self.fill_direction, SOFT_LIGHT, self.fill_colour, self.shadow_reach),
            distant(self.back_direction, SOFT_LIGHT, self.back_colour, self.shadow_reach),
            distant(DVec3::Z, 0.0, image, f64::INFINITY),
            distant(self.key_direction, sun_radius, self.key_colour, self.shadow_reach),
        ];
        first[DISTANT - 1][3].w = scene.mist.as_ref().map_or(0.0, |mist| mist.beams * scene.camera.distance());
        let rows: Vec<Row> = first.into_iter().chain(scene.lamps().map(|lamp| lamp_row(&lamp, scene))).collect();
        let first_lit = rows.iter().position(|row| row[1].truncate() != DVec3::ZERO);
        (self.first_light, self.lights) = (first_lit.unwrap_or(DISTANT - 1) as u32, rows.len() as u32);
        self.lamp_rays = scene.lights.lamp_rays;
        let air_rays = scene.air.as_ref().map_or(4, |air| air.rays);
        self.air_rays = if is_coarse { air_rays.div_ceil(2) } else { air_rays };
        Recipe::Lights(rows.iter().flatten().map(|texel| texel.map(|part| part.clamp(-1e24, 1e24)).as_vec4()).collect())
    }

    pub(super) fn set_air(&mut self, scene: &Scene) {
        let (Some(air), camera) = (&scene.air, &scene.camera) else { return };
        (self.air_density, self.air_reach, self.air_anisotropy) = (air.density, air.reach, air.anisotropy);
        (self.air_albedo, self.air_glow) = (air.colour.to_vec(), air.glow.to_vec());
        self.air_thin_glow = air.thin_glow.unwrap_or(air.glow).to_vec();
        self.air_shape = match &air.profile {
            Profile::Even => [0.0; 2],
            Profile::Height(layer) => {
                // A layer that dwarfs the view is shrunk to one that 32-bit floats hold, and is as dense at the eye.
                let unit = camera.distance().max(layer.thickness / FARTHEST);
                let level = layer.level.minus(&camera.eye.0[2]) / unit;
                [level.clamp(-1e9, 1e9), (layer.thickness / unit).max(1e-6)]
            }
            Profile::Nearness(halo) => [halo.width, 0.0],
            Profile::Iterations(band) => [band.from, band.to - band.from],
        }
        .into();
    }
}
