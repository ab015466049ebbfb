//! What the fractal's surface is made of. `docs/light.md` has the equations.

use std::path::PathBuf;

use super::classic::Classic;
use super::gradient::Gradient;
use super::orbit_colour::OrbitColour;
use crate::param::{Colour, Fault, Spec, choice, range, record};

record! {
    /// A highlight over a matte base.
    struct Highlight {
        /// The share of a lamp's light that goes into the highlight.
        specular: f64 = 0.03, Spec::FRACTION.slider(0.0, 0.3);
        /// Higher values give a smaller, brighter highlight.
        shininess: f64 = 32.0, range(1.0, 2000.0).slider(2.0, 500.0).log();
    }
}

record! {
    /// The metal and the roughness at the far end of the palette's gradient.
    struct Finish {
        /// 0 is paint or stone; 1 is metal.
        metallic: f64 = 1.0, Spec::FRACTION;
        /// 0 is polished; 1 is matte.
        roughness: f64 = 0.2, Spec::FRACTION;
        /// The place in the gradient where the change begins.
        from: f64 = 0.0, Spec::FRACTION;
        /// Where it is complete.
        to: f64 = 1.0, Spec::FRACTION;
    }
    checked by |finish| ordered(finish.from, finish.to)
}

fn ordered(from: f64, to: f64) -> Result<(), Fault> {
    if to >= from { Ok(()) } else { Err(Fault::new("to", format!("must not be less than from ({from})"))) }
}

record! {
    /// A microfacet surface.
    struct Ggx {
        /// 0 is paint or stone; 1 is metal.
        metallic: f64 = 0.0, Spec::FRACTION;
        /// 0 is polished; 1 is matte.
        roughness: f64 = 0.35, Spec::FRACTION;
        /// Makes both follow the palette, from the values above at its start to these.
        finish: Option<Finish> = None;
    }
}

record! {
    /// Flat bands of light.
    struct Toon {
        /// The width of the outlines, as a share of the picture's height.
        outline: f64 = 0.002, range(0.0, 0.01);
        /// The colour of the outlines.
        ink: Colour = Colour([0.004, 0.003, 0.008]);
    }
}

record! {
    /// A polished surface that shows the fractal in itself.
    struct Mirror {
        /// The share of light that is mirrored head-on; the rest is matte.
        reflectivity: f64 = 0.85, Spec::FRACTION;
        /// How many reflections a ray follows.
        bounces: u32 = 2, range(1.0, 6.0);
    }
}

record! {
    /// A clear solid.
    struct Glass {
        /// The index of refraction.
        ior: f64 = 1.5, range(1.0, 3.0);
        /// The difference in index between blue and red. Any costs a ray for each channel.
        aberration: Option<f64> = None, range(0.0, 0.5).slider(0.0, 0.08);
        /// How strongly the palette tints light on its way through, per scene unit.
        density: f64 = 1.0, range(0.0, 1e150).slider(0.0, 10.0);
    }
}

choice! {
    /// How a surface returns light.
    #[allow(clippy::large_enum_variant, reason = "a scene has only one")]
    enum Model {
        /// Matte.
        Lambert,
        /// A highlight about the mirror direction.
        Phong(Highlight),
        /// A highlight about the half vector.
        BlinnPhong(Highlight),
        /// Cook-Torrance with the GGX distribution.
        Ggx(Ggx),
        /// Flat bands with outlines.
        Toon(Toon),
        /// Reflects the fractal in itself.
        Mirror(Mirror),
        /// Refracts on the way in and on the way out.
        Glass(Glass),
        /// Lights, highlights and reflections that simply add up, as in Mandelbulber.
        Classic(Classic),
    }
}

const PLACE: Spec = range(-1000.0, 1000.0).slider(-2.0, 2.0);

record! {
    /// A point that orbits are measured against.
    struct PointTrap {
        /// Where it is.
        centre: [f64; 3] = [0.0; 3], PLACE;
    }
}

record! {
    /// A plane or a line that orbits are measured against.
    struct FlatTrap {
        /// A point on it.
        centre: [f64; 3] = [0.0; 3], PLACE;
        /// The plane's normal, or the line's direction.
        direction: [f64; 3] = [0.0, 0.0, 1.0], PLACE.slider(-1.0, 1.0);
    }
    checked by |trap| Fault::unless_direction("direction", trap.direction)
}

record! {
    /// A ball's surface that orbits are measured against.
    struct BallTrap {
        /// Its middle.
        centre: [f64; 3] = [0.0; 3], PLACE;
        /// Its radius.
        radius: f64 = 1.0, range(0.0, 1000.0).slider(0.0, 3.0);
    }
}

choice! {
    /// What picks a point's place in the gradient.
    enum PaletteSource {
        /// How near its orbit came to the formula's trap.
        Trap,
        /// How many iterations its orbit took.
        Iterations,
        /// How near its orbit came to a point.
        Point(PointTrap),
        /// How near its orbit came to a plane.
        Plane(FlatTrap),
        /// How near its orbit came to a line.
        Axis(FlatTrap),
        /// How near its orbit came to the surface of a ball.
        Ball(BallTrap),
        /// A sum of measures of its whole orbit. If the palette and the emission both have this, the palette's settings serve both.
        Orbit(OrbitColour),
    }
}

record! {
    /// Colour over the surface.
    struct Palette {
        /// The colours. Past either end they run back the way they came.
        gradient: Gradient = Gradient::Ember;
        /// What picks a point's place in the gradient.
        source: PaletteSource = PaletteSource::Trap;
        /// How quickly the colours pass.
        frequency: f64 = 1.0, range(-1000.0, 1000.0).slider(0.0, 8.0);
        /// Slides the colours along.
        offset: f64 = 0.0, range(-1000.0, 1000.0).slider(-1.0, 1.0);
        /// Whether the colours start over past either end, and do not run back.
        wraps: bool = false;
    }
}

record! {
    /// Light that parts of the surface give off.
    struct Emission {
        /// The colours of the light, and what picks them.
        palette: Palette = Palette::default();
        /// Multiplies those colours.
        strength: f64 = 5.0, range(0.0, 10_000.0).slider(0.1, 50.0).log();
        /// Only what lies past this place in the gradient glows.
        from: f64 = 0.5, Spec::FRACTION;
        /// And only up to this place.
        to: f64 = 0.5, Spec::FRACTION;
        /// How far outside those two places the glow fades out.
        softness: f64 = 0.08, Spec::FRACTION.slider(0.0, 0.5);
    }
    checked by |glow| ordered(glow.from, glow.to)
}

record! {
    /// A pattern pressed into the surface along all three axes.
    struct Relief {
        /// How far it tilts the normal.
        strength: f64 = 0.5, Spec::STRENGTH;
        /// The width of one repeat, in scene units.
        size: f64 = 0.5, range(1e-150, 1e6).slider(0.01, 5.0).log();
    }
}

record! {
    /// A tangent-space normal map, with green up.
    struct NormalMap {
        /// The image.
        file: PathBuf = PathBuf::new();
        /// Its strength and size.
        relief: Relief = Relief::default();
    }
}

record! {
    /// The surface of the fractal.
    struct Material {
        /// How it returns light.
        model: Model = Model::Phong(Highlight::default());
        /// Its colours.
        palette: Palette = Palette::default();
        /// Makes parts of it glow.
        emission: Option<Emission> = None;
        /// Procedural bumps.
        bump: Option<Relief> = None;
        /// A normal map from an image, projected along all three axes.
        normal_map: Option<NormalMap> = None;
    }
}

impl Material {
    pub fn classic(&self) -> Option<&Classic> {
        if let Model::Classic(classic) = &self.model { Some(classic) } else { None }
    }

    /// The palette, and the emission's if there is one.
    pub fn palettes(&self) -> [&Palette; 2] {
        [&self.palette, self.emission.as_ref().map_or(&self.palette, |emission| &emission.palette)]
    }

    pub fn orbit_colour(&self) -> Option<&OrbitColour> {
        self.palettes().into_iter().find_map(|palette| match &palette.source {
            PaletteSource::Orbit(colour) => Some(colour),
            _ => None,
        })
    }
}
