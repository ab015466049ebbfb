//! The ways in which an export can lay out the directions about its eye.

use std::f64::consts::FRAC_PI_2;

use glam::DVec3;

use crate::scene::Scene;
use crate::scene::camera::{Basis, Camera, Spread, Wide};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum View {
    /// As the scene's camera has it.
    Camera,
    /// Every direction, level. The picture should be twice as wide as it is tall.
    Panorama,
    /// Half of all directions, in a circle. The camera's target lies this many degrees below its middle.
    Dome { tilt: f64 },
}

impl View {
    /// The scene as it is drawn.
    pub fn of(self, scene: &Scene) -> Scene {
        let Basis { up, forward, .. } = scene.camera.basis();
        match self {
            Self::Camera => scene.clone(),
            Self::Panorama => {
                half_a_turn(scene, Spread::Panorama, forward.with_z(0.0).normalize_or(DVec3::Y), DVec3::Z)
            }
            Self::Dome { tilt } => {
                let (sin, cos) = tilt.to_radians().sin_cos();
                half_a_turn(scene, Spread::Dome, forward * cos + up * sin, up * cos - forward * sin)
            }
        }
    }
}

/// The scene looking `ahead` with its light as it was, and with the picture's height spanning half a turn.
fn half_a_turn(scene: &Scene, spread: Spread, ahead: DVec3, up: DVec3) -> Scene {
    let scene = &Scene { camera: Camera { wide: None, ..scene.camera.clone() }, ..scene.clone() };
    let (camera, mut all) = (&scene.camera, scene.with_fov(2.0 * FRAC_PI_2.atan().to_degrees()));
    for light in [&mut all.lights.key, &mut all.lights.fill, &mut all.lights.back] {
        let toward = scene.lights.toward(light, camera);
        (light.azimuth, light.elevation) = (toward.y.atan2(toward.x).to_degrees(), toward.z.asin().to_degrees());
    }
    (all.lights.follow_camera, all.post.vignette) = (false, 0.0);
    all.set_headlamp_down();
    (all.camera.target, all.camera.up) = (camera.eye.plus(ahead * camera.distance(), camera.distance()), up.into());
    all.camera.wide = Some(Wide { spread, angle: 180.0 });
    all
}
