//! Light that seems to come from wherever orbits pass near a shape. `docs/light.md` has the equations.

use super::painted::DENSITY;
use crate::param::{Colour, Spec, choice, range, record};

const STRENGTH: Spec = range(0.0, 1e15).slider(0.01, 10.0).log();
const ITERATION: Spec = range(0.0, 250.0).slider(0.0, 12.0);

choice! {
    /// The shape that shines.
    #[derive(Copy)]
    enum Filament {
        /// A point.
        Point,
        /// A line along its X axis.
        Line,
        /// A ring about that axis.
        Ring,
        /// A square frame about that axis.
        Square,
        /// Three rings, one about each axis.
        Globe,
        /// The edges of a cube.
        Cube,
    }
}

record! {
    /// A shining shape that the fractal repeats, with no shadows.
    struct TrapLight {
        /// The shape.
        filament: Filament = Filament::Point;
        /// Where it is, in the space that orbits move in.
        centre: [f64; 3] = [2.0, 0.0, 0.0], range(-1e6, 1e6).slider(-3.0, 3.0);
        /// Orbits are turned about it: about X, then about Y, then about Z.
        angles: [f64; 3] = [0.0; 3], Spec::BEARING;
        /// The radius of a ring, or half the width of a square or a cube.
        size: f64 = 1.0, range(0.0, 1e15).slider(0.0, 3.0);
        /// The distance from it at which it has its strength.
        range: f64 = 1.0, range(1e-6, 1e15).slider(0.05, 5.0).log();
        /// The first iteration that sees it, counting from 0.
        from: u32 = 1, ITERATION;
        /// The last one.
        to: u32 = 2, ITERATION;
        /// Its colour.
        colour: Colour = Colour::WHITE;
        /// How brightly it lights surfaces.
        strength: f64 = 1.0, STRENGTH;
        /// The light that a ray gains near it, per scene unit.
        halo: f64 = 0.0, DENSITY;
        /// Higher values give that halo a sharper edge.
        sharpness: f64 = 2.0, range(1e-9, 100.0).slider(0.5, 10.0).log();
    }
}
