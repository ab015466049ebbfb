//! The material that imported scenes are lit with. `docs/light.md` has the equations.

use crate::param::{Colour, Spec, choice, range, record};

const BLACK: Colour = Colour([0.0; 3]);
const SHININESS: Spec = range(1e-3, 1e7).slider(2.0, 1000.0).log();

record! {
    /// Light from six sides. What lies between them blends.
    struct AmbientCube {
        /// From +X.
        east: Colour = Colour::WHITE;
        /// From −X.
        west: Colour = Colour::WHITE;
        /// From +Y.
        north: Colour = Colour::WHITE;
        /// From −Y.
        south: Colour = Colour::WHITE;
        /// From +Z.
        above: Colour = Colour::WHITE;
        /// From −Z.
        below: Colour = Colour::WHITE;
    }
}

record! {
    /// Occlusion from how fast the estimate grows in the first few pixels along the normal.
    struct Rise {
        /// Multiplies that rate. More opens the creases.
        gain: f64 = 1.0, range(0.0, 1e5).slider(0.5, 3.0);
    }
}

choice! {
    /// How much of the ambient light reaches a point. In the open, the two that send rays give a half.
    enum Openness {
        /// All of it.
        Full,
        /// What the first few pixels along the normal leave.
        Near(Rise),
        /// The share of rays that get away, with most sent toward the eye. It looks like screen-space occlusion.
        TowardEye,
        /// The share of rays in all directions that get away, each with the colour of its side.
        AllAround(AmbientCube),
    }
}

record! {
    /// Light that passes through a surface.
    struct Clear {
        /// The share of each channel that the surface lets in.
        share: Colour = Colour([0.8; 3]), Spec::FRACTION;
        /// Inside, light gives way to `murk` at this rate per scene unit.
        density: f64 = 0.0, range(0.0, 1e150).slider(0.0, 10.0);
        /// The colour of a great depth of it.
        murk: Colour = Colour::WHITE;
    }
}

record! {
    /// Lights, highlights and reflections that simply add up, as in Mandelbulber. The sky lights nothing.
    struct Classic {
        /// How far light depends on the angle at which it arrives. At 0 a surface is lit evenly.
        shading: f64 = 1.0, range(0.0, 1000.0).slider(0.0, 1.0);
        /// The colour and strength of a highlight that ignores the palette.
        highlight: Colour = Colour::WHITE;
        /// Higher values make it smaller.
        shininess: f64 = 200.0, SHININESS;
        /// The same for a highlight in the palette's colour, as of metal.
        sheen: Colour = BLACK;
        /// Higher values make that one smaller.
        sheen_shininess: f64 = 30.0, SHININESS;
        /// Light from all around, which creases shut out.
        ambient: Colour = Colour([0.5; 3]);
        /// How much of that reaches a point.
        openness: Openness = Openness::TowardEye;
        /// Light that reaches everything.
        fill: Colour = BLACK;
        /// Whether a shadow fades with the distance to what casts it. A distant light's then ends a picture's height away.
        shadows_fade: bool = true;
        /// The share of each channel that it mirrors.
        reflection: Colour = BLACK;
        /// Whether the palette tints what it mirrors and lets through.
        tinted: bool = false;
        /// Lets light through.
        clear: Option<Clear> = None;
        /// Whether it mirrors less when seen head-on, as glass does.
        fresnel: bool = false;
        /// The index of refraction, for the last two.
        ior: f64 = 1.5, range(0.01, 100.0).slider(1.0, 5.0);
        /// How many reflections and refractions a ray follows.
        bounces: u32 = 3, range(0.0, 10.0);
    }
}
