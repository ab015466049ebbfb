//! What surrounds the scene.

use std::f64::consts::{PI, TAU};
use std::path::PathBuf;

use glam::{DMat3, DVec2, DVec3, EulerRot};

use crate::param::{Colour, Spec, choice, range, record};

record! {
    /// The key light as a spot in the sky.
    struct SunSpot {
        /// From its middle to where it is half as bright.
        radius: f64 = 4.0, range(0.001, 180.0).slider(1.0, 30.0).log().unit("°");
        /// The light at its middle.
        colour: Colour = Colour::WHITE;
    }
}

record! {
    /// Three colours from below to above.
    struct Backdrop {
        /// Straight up.
        zenith: Colour = Colour([0.01, 0.02, 0.06]);
        /// All around.
        horizon: Colour = Colour([0.12, 0.16, 0.24]);
        /// Straight down.
        ground: Colour = Colour([0.01, 0.012, 0.02]);
        /// Whether they blend evenly with height. If not, the horizon is a narrow band.
        even: bool = false;
        /// Shows the key light.
        sun: Option<SunSpot> = None;
    }
}

record! {
    /// A thin layer of cloud.
    struct Clouds {
        /// The share of the sky that they cover.
        cover: f64 = 0.45, Spec::FRACTION;
        /// Their width.
        size: f64 = 1.0, range(0.05, 20.0).slider(0.3, 3.0).log();
        /// Picks another stretch of the layer.
        shift: f64 = 0.0, Spec::FRACTION;
    }
}

record! {
    /// Air lit by the key light, which it reddens near the horizon.
    struct Atmosphere {
        /// Pales the horizon and widens the sun's halo.
        haze: f64 = 0.3, Spec::FRACTION;
        /// The brightness of the sky.
        strength: f64 = 1.0, Spec::STRENGTH;
        /// A thin layer of cloud.
        clouds: Option<Clouds> = None;
    }
}

record! {
    /// Heaped clouds, lit by the sun.
    struct Cumulus {
        /// How much of the sky they cover.
        cover: f64 = 0.4, Spec::FRACTION;
        /// Their width.
        size: f64 = 1.0, range(0.05, 20.0).slider(0.3, 3.0).log();
        /// How tall they grow.
        height: f64 = 1.0, range(0.05, 4.0).slider(0.2, 2.0);
        /// Picks another stretch of them.
        shift: f64 = 0.0, Spec::FRACTION;
    }
}

record! {
    /// The Earth's air, as the key light shines through it.
    struct Physical {
        /// Dust and droplets, which pale the sky and widen the sun's halo.
        haze: f64 = 0.2, Spec::FRACTION;
        /// Multiplies the sky's light, which follows the key light's.
        strength: f64 = 1.0, Spec::STRENGTH;
        /// Heaped clouds.
        clouds: Option<Cumulus> = None;
    }
}

choice! {
    /// The axis that a cubemap's faces take as up.
    #[derive(Copy)]
    enum UpAxis {
        /// As the scene does: `pos-z` is overhead.
        Z,
        /// As game engines do: `pos-y` is overhead.
        Y,
    }
}

record! {
    /// Six square images.
    struct Cubemap {
        /// Holds `pos-x`, `neg-x`, `pos-y`, `neg-y`, `pos-z` and `neg-z`, as PNG, JPEG, WebP, HDR or EXR.
        folder: PathBuf = PathBuf::new();
        /// The axis that the faces take as up.
        up: UpAxis = UpAxis::Z;
        /// Turns the sky anticlockwise.
        rotation: f64 = 0.0, Spec::BEARING;
        /// The brightness of the sky.
        strength: f64 = 1.0, Spec::STRENGTH;
    }
}

record! {
    /// One image of every direction.
    struct Equirect {
        /// An HDR, EXR, PNG, JPEG or WebP twice as wide as it is tall. Its middle faces +X.
        file: PathBuf = PathBuf::new();
        /// Turns the sky anticlockwise.
        rotation: f64 = 0.0, Spec::BEARING;
        /// The brightness of the sky.
        strength: f64 = 1.0, Spec::STRENGTH;
    }
}

choice! {
    /// How an image is laid over the sky.
    #[derive(Copy)]
    enum Wrap {
        /// By longitude and latitude, with its middle toward +X.
        Sphere,
        /// Its left half is a disc that shows the sky above, and its right half one that shows the sky below.
        Hemispheres,
        /// On a wall one unit away along +Y, where it is one unit wide and tall.
        Wall,
    }
}

record! {
    /// Where an image of any shape lies in the sky. It repeats.
    #[derive(Copy)]
    struct Layout {
        /// How it is laid.
        wrap: Wrap = Wrap::Sphere;
        /// It is turned about X, then about Y, then about Z.
        angles: [f64; 3] = [0.0; 3], Spec::BEARING;
        /// Multiplies its width.
        width: f64 = 1.0, range(1e-6, 1e6).slider(0.2, 4.0).log();
        /// Multiplies its height.
        height: f64 = 1.0, range(1e-6, 1e6).slider(0.2, 4.0).log();
        /// Slides it left by this share of itself.
        left: f64 = 0.0, range(-1e6, 1e6).slider(-1.0, 1.0);
        /// Slides it up.
        up: f64 = 0.0, range(-1e6, 1e6).slider(-1.0, 1.0);
        /// Whether it is upside down.
        flipped: bool = false;
        /// A power that takes the file's values to light, in place of sRGB's curve or of none for HDR and EXR.
        gamma: Option<f64> = None, range(0.001, 1000.0).slider(0.5, 3.0);
    }
}

record! {
    /// An image of any shape.
    struct Wallpaper {
        /// An HDR, EXR, PNG, JPEG or WebP.
        file: PathBuf = PathBuf::new();
        /// Where it lies.
        layout: Layout = Layout::default();
        /// The brightness of the sky.
        strength: f64 = 1.0, range(0.0, 1000.0).slider(0.0, 4.0);
        /// Shows the key light.
        sun: Option<SunSpot> = None;
    }
}

choice! {
    /// The light that comes from every direction.
    enum Sky {
        /// One colour everywhere.
        Uniform(Colour),
        /// A blend from the ground to the zenith.
        Gradient(Backdrop),
        /// Painted air with the sun in it.
        Atmosphere(Atmosphere),
        /// Six images.
        Cubemap(Cubemap),
        /// An equirectangular image.
        Equirect(Equirect),
        /// Simulated air with the sun in it.
        Physical(Physical),
        /// An image of any shape, laid over the sky.
        Wallpaper(Wallpaper),
    }
}

impl Sky {
    pub fn sun_spot(&self) -> Option<&SunSpot> {
        match self {
            Self::Gradient(Backdrop { sun, .. }) | Self::Wallpaper(Wallpaper { sun, .. }) => sun.as_ref(),
            _ => None,
        }
    }
}

impl Layout {
    /// Gives the place in the image, from its top left, that lies in each direction.
    pub fn places(self) -> impl Fn(DVec3) -> DVec2 {
        let [x, y, z] = self.angles.map(f64::to_radians);
        let inward = DMat3::from_euler(EulerRot::ZYX, z, y, x).transpose();
        move |direction| {
            let v = inward * direction.normalize() * DVec3::new(1.0, 1.0, if self.flipped { -1.0 } else { 1.0 });
            let (size, from_top) = (DVec2::new(self.width, self.height), v.z.clamp(-1.0, 1.0).acos() / PI);
            let slid = DVec2::new(self.left, self.up);
            match self.wrap {
                Wrap::Sphere => DVec2::new(0.5 - v.y.atan2(v.x) / TAU, from_top) / size + slid,
                Wrap::Wall => DVec2::new(v.x, -v.z) / v.y.abs().max(1e-6) / size + 0.5 + slid,
                Wrap::Hemispheres => {
                    let out = v.truncate().normalize_or_zero() * from_top.min(1.0 - from_top);
                    DVec2::new(if v.z < 0.0 { 0.75 - 0.5 * out.x } else { 0.25 + 0.5 * out.x }, 0.5 + out.y)
                }
            }
        }
    }
}
