//! What surrounds the scene.

use std::path::PathBuf;

use crate::param::{Colour, Spec, choice, range, record};

record! {
    /// Three colours from below to above.
    struct Backdrop {
        /// Straight up.
        zenith: Colour = Colour([0.01, 0.02, 0.06]);
        /// All around.
        horizon: Colour = Colour([0.12, 0.16, 0.24]);
        /// Straight down.
        ground: Colour = Colour([0.01, 0.012, 0.02]);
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
        /// Holds `pos-x`, `neg-x`, `pos-y`, `neg-y`, `pos-z` and `neg-z`, as PNG, JPEG, HDR or EXR.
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
        /// An HDR, EXR, PNG or JPEG twice as wide as it is tall. Its middle faces +X.
        file: PathBuf = PathBuf::new();
        /// Turns the sky anticlockwise.
        rotation: f64 = 0.0, Spec::BEARING;
        /// The brightness of the sky.
        strength: f64 = 1.0, Spec::STRENGTH;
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
    }
}
