//! Glow and fog that are painted along each ray. `docs/classic.md` has the equations.

use crate::param::{Colour, Spec, range, record};

const LENGTH: Spec = range(1e-150, 1e15).slider(0.01, 10.0).log().following_view();
const DENSITY: Spec = range(0.0, 1e15).slider(0.01, 10.0).log();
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
    /// Fog of one colour.
    struct EvenMist {
        /// Light falls by a factor of e in this many scene units.
        visibility: f64 = 20.0, LENGTH;
        /// Its colour.
        colour: Colour = Colour([0.9, 0.93, 1.0]);
    }
}

record! {
    /// Fog that clings to the fractal, and changes colour with the distance from it.
    struct ClingingMist {
        /// How thick it is.
        density: f64 = 0.5, DENSITY;
        /// It is half as thick at this distance from its thickest, in scene units.
        width: f64 = 1.0, LENGTH;
        /// How far from the surface it is thickest.
        offset: f64 = 0.0, range(0.0, 1e15).slider(0.0, 1.0).following_view();
        /// Its colour at the surface.
        near: Colour = Colour([0.46; 3]);
        /// Its colour at `middle_at`.
        middle: Colour = Colour([0.0, 0.46, 1.0]);
        /// Its colour from `far_at` on.
        far: Colour = Colour::WHITE;
        /// A distance from the surface.
        middle_at: f64 = 1.0, LENGTH;
        /// Another.
        far_at: f64 = 2.0, LENGTH;
    }
}

record! {
    /// Cloud where orbits are slow to escape. The lights shine on it, and it shades the `Classic` material.
    struct OrbitMist {
        /// What it hides in a scene unit is this, times the square of the iterations past `from`.
        density: f64 = 0.02, DENSITY;
        /// Where an orbit takes no more iterations than this, there is none.
        from: f64 = 4.0, ITERATION;
        /// Nor is there any past this.
        to: f64 = 250.0, ITERATION;
        /// Its colour at `from`.
        thin: Colour = Colour::WHITE;
        /// Its colour at `middle_at`.
        middle: Colour = Colour::WHITE;
        /// Its colour from `thick_at` on.
        thick: Colour = Colour::WHITE;
        /// A count of iterations.
        middle_at: f64 = 8.0, ITERATION;
        /// Another.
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
    /// How a lamp shows in the mist.
    struct Aura {
        /// The brightness of a ball of haze about it. Through its middle, a ray gains about twice this.
        halo: f64 = 1.0, DENSITY;
        /// That ball's radius in scene units.
        radius: f64 = 0.05, LENGTH;
        /// The share of its light that a ray gains in a scene unit, which draws beams.
        beams: f64 = 0.0, DENSITY;
    }
}

record! {
    /// Layers that are painted along each ray, as in Mandelbulber. Unlike the air, most have colours of their own.
    struct Mist {
        /// A glow where rays graze the fractal.
        glow: Option<StepGlow> = Some(StepGlow::default());
        /// Fog of one colour.
        even: Option<EvenMist> = None;
        /// Fog that clings to the fractal.
        clinging: Option<ClingingMist> = None;
        /// Cloud where orbits are slow to escape.
        orbits: Option<OrbitMist> = None;
        /// The share of the key light that a ray gains in a scene unit, which draws beams.
        beams: f64 = 0.0, DENSITY;
        /// The length of the coats that clinging fog is painted in, in estimates. One coat hides three tenths at most.
        coat: f64 = 1.0, range(1e-6, 1e6).slider(0.05, 1.0).log();
    }
}
