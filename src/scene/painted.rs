//! The layers of the medium that are painted along each ray a step at a time, as in Mandelbulber.

use crate::param::{Colour, Spec, range, record};

pub(super) const LENGTH: Spec = range(1e-150, 1e150).slider(0.003, 3.0).log().unit("views");
pub(super) const DENSITY: Spec = range(0.0, 1e150).slider(0.01, 10.0).log();
const ITERATION: Spec = range(0.0, 1e5).slider(0.0, 30.0);

record! {
    /// A glow that grows with the steps that a ray takes, so it gathers where rays graze the fractal.
    struct StepGlow {
        /// About how much of the picture it hides after 512 steps.
        strength: f64 = 1.0, DENSITY;
        /// Its colour where it is faint.
        faint: Colour = Colour([0.6, 0.7, 0.75]);
        /// Its colour where it is full.
        full: Colour = Colour([0.87, 0.93, 0.95]);
    }
}

record! {
    /// Fog that clings to the fractal, and changes colour with the distance from it.
    struct Clinging {
        /// How thick it is.
        density: f64 = 0.2, DENSITY;
        /// It is half as thick at this distance from its thickest.
        width: f64 = 0.02, LENGTH;
        /// How far from the surface it is thickest.
        offset: f64 = 0.0, range(0.0, 1e150).slider(0.0, 0.3).unit("views");
        /// Its colour at the surface.
        near: Colour = Colour([0.46; 3]);
        /// Its colour at `middle_at`.
        middle: Colour = Colour([0.0, 0.46, 1.0]);
        /// Its colour from `far_at` on.
        far: Colour = Colour::WHITE;
        /// The distance from the surface at which it has its middle colour.
        middle_at: f64 = 0.05, LENGTH;
        /// The distance from which it has its far colour.
        far_at: f64 = 0.3, LENGTH;
        /// The length of the coats that it is painted in, in estimates. One coat hides three tenths at most.
        coat: f64 = 1.0, range(1e-6, 1e6).slider(0.05, 1.0).log();
    }
}

record! {
    /// Cloud where orbits are slow to escape. The lights shine on it, and it casts shadows.
    struct OrbitCloud {
        /// What it hides in a view distance is this, times the square of the iterations past `from`.
        density: f64 = 0.1, DENSITY;
        /// Counts only the iterations beyond those that the eye's own orbit takes, so that it looks alike at any depth.
        relative: bool = true;
        /// Where an orbit takes no more iterations than this, there is none.
        from: f64 = 1.0, ITERATION;
        /// Nor is there any past this.
        to: f64 = 250.0, ITERATION;
        /// Its colour at `from`.
        thin: Colour = Colour::WHITE;
        /// Its colour at `middle_at`.
        middle: Colour = Colour::WHITE;
        /// Its colour from `thick_at` on.
        thick: Colour = Colour::WHITE;
        /// The iterations at which it has its middle colour.
        middle_at: f64 = 8.0, ITERATION;
        /// The iterations from which it has its thick colour.
        thick_at: f64 = 12.0, ITERATION;
        /// Multiplies the light that it takes from the distant lights.
        daylight: f64 = 1.0, DENSITY;
        /// The same for the lamps.
        lamplight: f64 = 1.0, DENSITY;
        /// Whether shadows fall in it.
        shadows: bool = true;
    }
}

record! {
    /// Light that a ray gains wherever the key light reaches it.
    struct Beams {
        /// The share of the key light that it gains in a view distance.
        strength: f64 = 0.015, DENSITY.slider(0.003, 3.0);
        /// They end this far along the ray.
        reach: f64 = 3.0, LENGTH.slider(0.3, 30.0);
    }
}
