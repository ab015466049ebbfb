//! What shaders need to know of the sky.

use glam::{DVec2, DVec3, DVec4};

use super::atmosphere;
use super::lights::LightsBlock;
use crate::render::recording::{Published, Resource};
use crate::render::shader::Source;
use crate::render::shader::uniform::block;
use crate::render::texture::Recipe;
use crate::render::texture::sky_view::SkyView;
use crate::scene::Scene;
use crate::scene::images::Images;
use crate::scene::sky::{Cubemap, Equirect, Physical, Sky};
use crate::scene::water::{Body, Water};

/// The height at which the sun is taken to light the clouds, in kilometres.
const CLOUD_HEIGHT: f64 = 2.5;

/// The spherical harmonics that the sky's light is reduced to.
pub(super) const HARMONICS: u32 = 9;

block! {
    pub(super) struct SkyBlock as sky {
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
        /// How tall heaped clouds are, in heights of their base.
        cloud_depth: f64,
        cloud_light: DVec3,
        turn: DVec2,
        /// The colour of open water, and whether there is any.
        sea_colour: DVec4,
        /// Its light, and one over the versine of its radius.
        sun_spot: DVec4,
    }
}

fn sky_view(sky: &Physical, lights: &LightsBlock) -> SkyView {
    SkyView { sun_height: lights.key_direction.z, haze: sky.haze }
}

/// The share of daylight that deep water returns.
fn open_water(water: &Water) -> DVec3 {
    match &water.body {
        Body::Absorbing(body) => {
            let extinction = (DVec3::from(body.absorption) + body.scattering).max(DVec3::splat(1e-9));
            0.5 * body.tint.to_vec() * body.scattering / extinction
        }
        Body::Ramp(ramp) => ramp.deep.to_vec(),
    }
}

impl SkyBlock {
    /// The sky's air tints the key light.
    pub(super) fn of(scene: &Scene, lights: &mut LightsBlock) -> Self {
        let mut block = Self::default();
        block.set_sky(&scene.sky, lights);
        let daylight = lights.key_colour * lights.key_direction.z.max(0.0) + lights.ambient * block.zenith;
        block.sea_colour = scene.water.as_ref().map_or(DVec4::ZERO, |water| (open_water(water) * daylight).extend(1.0));
        block
    }

    fn set_sky(&mut self, sky: &Sky, lights: &mut LightsBlock) {
        if let Some(sun) = sky.sun_spot() {
            self.sun_spot = sun.colour.to_vec().extend((1.0 - sun.radius.to_radians().cos()).recip());
        }
        match sky {
            Sky::Uniform(colour) => self.zenith = colour.to_vec(),
            Sky::Gradient(sky) => {
                (self.zenith, self.horizon, self.ground) =
                    (sky.zenith.to_vec(), sky.horizon.to_vec(), sky.ground.to_vec());
            }
            Sky::Atmosphere(sky) => {
                let air = atmosphere::air(lights.key_direction, sky.haze);
                lights.key_colour *= air.sun;
                (self.zenith, self.horizon) = (air.zenith * sky.strength, air.horizon * sky.strength);
                self.sunset = air.sunset * sky.strength;
                self.ground = 0.3 * self.zenith + 0.02 * self.horizon;
                self.horizon_falloff = 7.0 - 5.5 * sky.haze;
                self.halo = air.sun * sky.strength * (0.5 + 2.0 * sky.haze);
                self.cloud_light = (0.55 * air.sun + 0.25 * air.sunset) * sky.strength;
                if let Some(clouds) = &sky.clouds {
                    (self.cloud_scale, self.cloud_shift) = (0.075 / clouds.size, clouds.shift);
                    self.cloud_bias = 5.0 * (clouds.cover - 0.5);
                }
            }
            Sky::Physical(sky) => self.set_physical(sky, lights),
            Sky::Wallpaper(sky) => (self.zenith, self.turn) = (DVec3::splat(sky.strength), DVec2::X),
            Sky::Cubemap(Cubemap { rotation, strength, .. }) | Sky::Equirect(Equirect { rotation, strength, .. }) => {
                self.zenith = DVec3::splat(*strength);
                self.turn = DVec2::from_angle(-rotation.to_radians());
            }
        }
    }

    fn set_physical(&mut self, sky: &Physical, lights: &mut LightsBlock) {
        let view = sky_view(sky, lights);
        self.halo = lights.key_colour * sky.strength;
        self.zenith = self.halo * view.radiance().from_above;
        self.cloud_light = self.halo * view.sunlight(CLOUD_HEIGHT);
        lights.key_colour *= view.sunlight(0.0);
        self.turn = lights.key_direction.truncate().normalize_or(DVec2::X);
        self.horizon_falloff = 45.0 / (1.0 + 3.0 * sky.haze);
        if let Some(clouds) = &sky.clouds {
            (self.cloud_scale, self.cloud_shift) = (0.11 / clouds.size, clouds.shift);
            (self.cloud_depth, self.cloud_bias) = (1.1 * clouds.height * clouds.size, 2.4 * (clouds.cover - 0.58));
        }
    }
}

/// The textures of `lib/sky`, and of `lib/sky_sampling` if the sky `is_sampled`.
pub(super) fn sky_textures(
    scene: &Scene,
    lights: &LightsBlock,
    is_sampled: bool,
) -> impl Iterator<Item = Published> + use<> {
    let (image, physical) = (Images::of(scene).sky, if let Sky::Physical(sky) = &scene.sky { Some(sky) } else { None });
    let textures = [
        ("sky_cube", Some(image.clone().map_or(Recipe::Blank { layers: 6 }, Recipe::Image))),
        ("sky_odds", image.filter(|_| is_sampled).map(Recipe::SkyOdds)),
        ("sky_view", physical.map(|sky| Recipe::SkyView(sky_view(sky, lights)))),
        ("billows", physical.and_then(|sky| sky.clouds.as_ref()).map(|_| Recipe::Billows)),
    ];
    textures.into_iter().filter_map(|(name, recipe)| Some((name, Resource::Texture(recipe?))))
}

pub(super) fn has_clouds(scene: &Scene) -> bool {
    matches!(&scene.sky, Sky::Atmosphere(air) if air.clouds.is_some())
        || matches!(&scene.sky, Sky::Physical(air) if air.clouds.is_some())
}

/// Supplies what `lib/sky` needs.
pub(super) fn with_sky(source: Source, scene: &Scene) -> Source {
    source
        .choice("SKY", &scene.sky)
        .flag("EVEN_SKY", matches!(&scene.sky, Sky::Gradient(sky) if sky.even))
        .flag("HAS_SUN_SPOT", scene.sky.sun_spot().is_some())
        .flag("HAS_CLOUDS", has_clouds(scene))
        .whole("HARMONICS", HARMONICS)
}
