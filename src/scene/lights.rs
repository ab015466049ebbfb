//! Three-point light, with its shadows and occlusion.

use glam::DVec3;

use super::camera::Camera;
use crate::param::{Colour, Spec, choice, range, record};

record! {
    /// A lamp infinitely far away.
    struct Light {
        /// Its bearing, anticlockwise from +X seen from above.
        azimuth: f64 = 0.0, Spec::BEARING;
        /// Its height above the horizon.
        elevation: f64 = 0.0, range(-90.0, 90.0).unit("°");
        /// Its colour.
        colour: Colour = Colour::WHITE;
        /// The brightness of a white surface that faces it.
        strength: f64 = 1.0, Spec::STRENGTH.slider(0.0, 6.0);
    }
}

impl Light {
    fn new(azimuth: f64, elevation: f64, colour: [f64; 3], strength: f64) -> Self {
        Self { azimuth, elevation, colour: Colour(colour), strength }
    }
}

record! {
    /// The key light's soft shadow.
    struct Shadows {
        /// Higher values give a narrower penumbra.
        sharpness: f64 = 12.0, range(1.0, 500.0).slider(2.0, 100.0).log();
        /// The most estimates that one shadow ray takes.
        steps: u32 = 64, range(1.0, 512.0).slider(8.0, 200.0);
        /// How far off something may be and still cast a shadow.
        reach: f64 = 8.0, range(0.001, 1e6).slider(0.05, 20.0).log().unit("views");
    }
}

record! {
    /// Darkening in creases.
    struct Taps {
        /// How dark a closed corner gets.
        strength: f64 = 1.0, range(0.0, 4.0).slider(0.0, 2.5);
        /// How far the taps reach, as a share of the picture's height.
        radius: f64 = 0.08, range(0.001, 2.0).slider(0.01, 0.5).log();
    }
}

choice! {
    /// Ambient occlusion from estimates along the normal.
    enum Occlusion {
        /// None.
        Off,
        /// One estimate: quick and broad.
        OneTap(Taps),
        /// Five estimates, each twice as far out as the last.
        FiveTap(Taps),
    }
}

impl Occlusion {
    pub fn taps(&mut self) -> Option<&mut Taps> {
        if let Self::OneTap(taps) | Self::FiveTap(taps) = self { Some(taps) } else { None }
    }
}

record! {
    /// All that lights the fractal besides the sky.
    struct Lights {
        /// The main light. It is the sun of the sky and of the water, and casts the shadows.
        key: Light = Light::new(-110.0, 38.0, [1.0, 0.95, 0.86], 1.8);
        /// A soft light from the other side.
        fill: Light = Light::new(5.0, 12.0, [0.62, 0.76, 1.0], 0.25);
        /// A light from behind.
        back: Light = Light::new(120.0, 30.0, [1.0, 0.9, 0.8], 0.4);
        /// Turns the lights with the camera. Azimuth −90° is then behind the eye.
        follow_camera: bool = false;
        /// How much of the sky's light reaches the surface.
        ambient: f64 = 0.6, Spec::STRENGTH.slider(0.0, 2.0);
        /// The back light's colour along edges that turn away from the eye.
        rim: f64 = 0.1, Spec::STRENGTH.slider(0.0, 2.0);
        /// The key light's soft shadow.
        shadows: Option<Shadows> = Some(Shadows::default());
        /// Darkening in creases.
        occlusion: Occlusion = Occlusion::FiveTap(Taps::default());
    }
}

impl Lights {
    /// The unit vector toward `light`.
    pub fn toward(&self, light: &Light, camera: &Camera) -> DVec3 {
        let (sin, cos) = light.azimuth.to_radians().sin_cos();
        let (up, level) = light.elevation.to_radians().sin_cos();
        let local = DVec3::new(level * cos, level * sin, up);
        if !self.follow_camera {
            return local;
        }
        let basis = camera.basis();
        basis.right * local.x + basis.forward * local.y + basis.up * local.z
    }
}
