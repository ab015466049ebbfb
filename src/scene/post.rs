//! What happens to the light on its way to the screen.

use crate::param::{Colour, Fault, Spec, choice, range, record};

record! {
    /// A halo where rays pass close to the fractal.
    struct Glow {
        /// Its colour.
        colour: Colour = Colour([1.0, 0.55, 0.25]);
        /// Its brightness at the fractal's edge.
        strength: f64 = 0.5, Spec::STRENGTH;
        /// How far it reaches, as a share of the picture's height.
        width: f64 = 0.15, range(0.001, 1.0).slider(0.01, 0.5).log();
    }
}

record! {
    /// Fog that thickens evenly between two distances.
    struct LinearFog {
        /// Where it begins.
        start: f64 = 0.5, range(0.0, 1e9).slider(0.0, 5.0).unit("views");
        /// Where it hides everything.
        end: f64 = 4.0, range(0.0, 1e9).slider(0.1, 20.0).unit("views");
    }
    checked by LinearFog::ends_after_it_starts
}

impl LinearFog {
    fn ends_after_it_starts(&self) -> Result<(), Fault> {
        if self.end > self.start {
            return Ok(());
        }
        Err(Fault::new("end", format!("must be greater than start ({})", self.start)))
    }
}

record! {
    /// Fog of even density.
    struct ExponentialFog {
        /// Light falls by a factor of e in `1/density` view distances.
        density: f64 = 0.15, range(0.0, 1000.0).slider(0.002, 3.0).log();
    }
}

choice! {
    /// How distance fades into the sky.
    enum Fog {
        /// Clear air.
        Off,
        /// From a start to an end.
        Linear(LinearFog),
        /// `1 − exp(−density·distance)`.
        Exponential(ExponentialFog),
    }
}

record! {
    /// The last steps of a picture. EXR files hold the light after glow and fog, before the rest.
    struct Post {
        /// A halo around the fractal.
        glow: Option<Glow> = None;
        /// How distance fades into the sky.
        fog: Fog = Fog::Off;
        /// Each stop doubles the light before tone mapping.
        exposure: f64 = 0.0, range(-20.0, 20.0).slider(-4.0, 4.0).unit("stops");
        /// 0 is grey; 1 leaves colour as it is.
        saturation: f64 = 1.0, range(0.0, 4.0).slider(0.0, 2.0);
        /// Darkens the corners.
        vignette: f64 = 0.0, Spec::FRACTION;
    }
}

impl Post {
    /// The exposure to the nearest three stops. Samples are shared out by it, so a small change needs no new ones.
    pub fn rough_exposure(&self) -> f64 {
        3.0 * (self.exposure / 3.0).round()
    }
}
