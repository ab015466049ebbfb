//! Three distant lights and the lamps, their shadows, and how light travels.

use glam::DVec3;

use super::camera::Camera;
use super::lamps::{Headlamp, Lamp, MAX_LAMPS};
use super::trap_light::TrapLight;
use crate::param::{Colour, Spec, choice, range, record};

record! {
    /// A light infinitely far away.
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
    /// Path tracing.
    struct Tracing {
        /// How often light may scatter after the first surface. Crossing clear water or glass does not count.
        bounces: u32 = 4, range(0.0, 256.0).slider(0.0, 12.0);
        /// Smooths the noise away, and keeps the detail.
        denoise: bool = true;
        /// The most samples that a pixel gets, in the window and in an export that asks for no other number.
        samples: u32 = 64, range(1.0, 4096.0).slider(16.0, 1024.0).log();
        /// The most light that one bounce may add to a sample. It removes bright specks, and darkens a little.
        clamp: Option<f64> = None, range(0.01, 1e6).slider(1.0, 100.0).log();
    }
}

choice! {
    /// How light gets from its sources to the eye.
    enum Transport {
        /// Straight from each light, with occlusion in place of bounced light.
        Direct,
        /// By every path: between surfaces, and through the water and the air.
        Traced(Tracing),
    }
}

record! {
    /// All that lights the fractal besides the sky.
    struct Lights {
        /// How light gets from its sources to the eye.
        transport: Transport = Transport::Direct;
        /// Lights that have a place.
        lamps: Vec<Lamp> = Vec::new(), range(0.0, MAX_LAMPS as f64);
        /// A lamp that goes where the camera goes.
        headlamp: Option<Headlamp> = None;
        /// A shining shape that the fractal repeats.
        trap_light: Option<TrapLight> = None;
        /// The most shadow rays that one sample sends to lamps from a surface in view. If more lamps matter, they take turns.
        lamp_rays: u32 = 4, range(1.0, MAX_LAMPS as f64).slider(1.0, 16.0);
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
        /// The key light's soft shadow. Each lamp has a switch of its own.
        shadows: Option<Shadows> = Some(Shadows::default());
        /// Darkening in creases.
        occlusion: Occlusion = Occlusion::FiveTap(Taps::default());
    }
}

impl Lights {
    pub fn tracing(&self) -> Option<&Tracing> {
        if let Transport::Traced(tracing) = &self.transport { Some(tracing) } else { None }
    }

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
