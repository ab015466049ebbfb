//! What shaders need to know of the sky.

use glam::{DVec2, DVec3};

use super::atmosphere;
use super::light::{HARMONICS, Look};
use crate::render::recording::{Named, Resource};
use crate::render::shader::Source;
use crate::render::texture::Recipe;
use crate::render::texture::sky_view::SkyView;
use crate::scene::Scene;
use crate::scene::images::Images;
use crate::scene::sky::{Cubemap, Equirect, Physical, Sky};

/// The height at which the sun is taken to light the clouds, in kilometres.
const CLOUD_HEIGHT: f64 = 2.5;

impl Look {
    /// It follows the lights, since the air tints the key light.
    pub(super) fn set_sky(&mut self, sky: &Sky) {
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
                let air = atmosphere::air(self.key_direction, sky.haze);
                self.key_colour *= air.sun;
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
            Sky::Physical(sky) => self.set_physical(sky),
            Sky::Wallpaper(sky) => (self.zenith, self.sky_turn) = (DVec3::splat(sky.strength), DVec2::X),
            Sky::Cubemap(Cubemap { rotation, strength, .. }) | Sky::Equirect(Equirect { rotation, strength, .. }) => {
                self.zenith = DVec3::splat(*strength);
                self.sky_turn = DVec2::from_angle(-rotation.to_radians());
            }
        }
    }

    fn sky_view(&self, sky: &Physical) -> SkyView {
        SkyView { sun_height: self.key_direction.z, haze: sky.haze }
    }

    fn set_physical(&mut self, sky: &Physical) {
        let view = self.sky_view(sky);
        self.halo = self.key_colour * sky.strength;
        self.zenith = self.halo * view.radiance().from_above;
        self.cloud_light = self.halo * view.sunlight(CLOUD_HEIGHT);
        self.key_colour *= view.sunlight(0.0);
        self.sky_turn = self.key_direction.truncate().normalize_or(DVec2::X);
        self.horizon_falloff = 45.0 / (1.0 + 3.0 * sky.haze);
        if let Some(clouds) = &sky.clouds {
            (self.cloud_scale, self.cloud_shift) = (0.11 / clouds.size, clouds.shift);
            (self.cloud_depth, self.cloud_bias) = (1.1 * clouds.height * clouds.size, 2.4 * (clouds.cover - 0.58));
        }
    }

    /// The textures of `lib/sky`, and of `lib/sky_sampling` if the sky `is_sampled`.
    pub(super) fn sky_textures(&self, scene: &Scene, is_sampled: bool) -> impl Iterator<Item = Named> + use<> {
        let (image, physical) =
            (Images::of(scene).sky, if let Sky::Physical(sky) = &scene.sky { Some(sky) } else { None });
        let textures = [
            ("sky_cube", Some(image.clone().map_or(Recipe::Blank { layers: 6 }, Recipe::Image))),
            ("sky_odds", image.filter(|_| is_sampled).map(Recipe::SkyOdds)),
            ("sky_view", physical.map(|sky| Recipe::SkyView(self.sky_view(sky)))),
            ("billows", physical.and_then(|sky| sky.clouds.as_ref()).map(|_| Recipe::Billows)),
        ];
        textures.into_iter().filter_map(|(name, recipe)| Some((name, Resource::Texture(recipe?))))
    }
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
