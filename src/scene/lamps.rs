//! Lights that have a place.

use super::camera::Camera;
use super::painted::DENSITY;
use crate::param::{Colour, Fault, Point, Spec, brief, range, record};

pub(crate) const MAX_LAMPS: usize = 64;

/// A lamp's brightness, which close to a wall has to be far above the sun's.
const BRIGHTNESS: Spec = range(0.0, 1e6).slider(0.05, 20.0).log();
const HALF_ANGLE: Spec = range(0.1, 180.0).slider(2.0, 90.0).unit("°");

record! {
    /// The cone that a lamp shines into.
    struct Spot {
        /// Where it points.
        direction: [f64; 3] = [0.0, 0.0, -1.0], range(-1e9, 1e9).slider(-1.0, 1.0);
        /// From the cone's axis to its edge.
        angle: f64 = 30.0, HALF_ANGLE;
        /// The share of that angle over which the light fades out.
        softness: f64 = 0.4, Spec::FRACTION;
    }
    checked by |spot| Fault::unless_direction("direction", spot.direction)
}

record! {
    /// Light that a ray gains from passing a lamp.
    struct Aura {
        /// The brightness of a ball of haze about it. Through its middle, a ray gains about twice this.
        halo: f64 = 1.0, DENSITY;
        /// That ball's radius in scene units.
        radius: f64 = 0.05, range(1e-150, 1e15).slider(0.01, 10.0).log().following_view();
        /// The share of its light that a ray gains in a scene unit, which draws beams.
        beams: f64 = 0.0, DENSITY;
    }
}

record! {
    /// A point or a ball of light.
    struct Lamp {
        /// Where it is. A coordinate is a number, or a quoted decimal of any length.
        position: Point = Point::default();
        /// Its colour.
        colour: Colour = Colour::WHITE;
        /// The brightness of a white matte surface that faces it from `range` away.
        strength: f64 = 1.0, BRIGHTNESS;
        /// The distance at which it has its strength, in scene units. Its light falls with the inverse square.
        range: f64 = 1.0, range(1e-150, 1e9).slider(0.01, 3.0).log().following_view();
        /// Its size in scene units; 0 is a point. A larger lamp casts softer shadows.
        radius: f64 = 0.0, range(0.0, 1e9).slider(0.0, 0.1).following_view();
        /// Shows it as a glowing body.
        visible: bool = false;
        /// Whether the fractal casts shadows in its light.
        shadows: bool = true;
        /// Narrows its light to a cone.
        spot: Option<Spot> = None;
        /// A halo about it, and beams from it.
        aura: Option<Aura> = None;
    }
}

impl Lamp {
    /// A small warm lantern that lights what lies within about `range` of it.
    pub fn lantern(position: Point, range: f64) -> Self {
        let range = range.clamp(1e-148, 1e9);
        let (range, radius) = (brief(range), brief(0.06 * range));
        Self { position, colour: Colour([1.0, 0.62, 0.3]), range, radius, visible: true, ..Self::default() }
    }
}

record! {
    /// A lamp that goes where the camera goes, and keeps its size in the view.
    struct Headlamp {
        /// Its colour.
        colour: Colour = Colour([1.0, 0.95, 0.86]);
        /// The brightness of a white matte surface that faces it from one view distance away.
        strength: f64 = 0.7, BRIGHTNESS;
        /// How far it is from the eye: to the right, up and forward. At the eye itself its shadows are all hidden.
        offset: [f64; 3] = [0.06, 0.04, 0.0], range(-100.0, 100.0).slider(-0.5, 0.5).unit("views");
        /// Its size. A larger lamp casts softer shadows.
        radius: f64 = 0.01, range(0.0, 10.0).slider(0.0, 0.2).unit("views");
        /// Narrows its light to a beam toward the target, with this angle from its axis to its edge.
        beam: Option<f64> = None, HALF_ANGLE;
    }
}

impl Headlamp {
    /// The lamp that it is for this camera.
    pub fn on(&self, camera: &Camera) -> Lamp {
        let (basis, view, [right, up, forward]) = (camera.basis(), camera.distance(), self.offset);
        let aside = basis.right * right + basis.up * up + basis.forward * forward;
        let direction = (basis.forward - aside).normalize_or(basis.forward).to_array();
        Lamp {
            position: camera.eye.plus(aside * view, view),
            colour: self.colour,
            strength: self.strength,
            range: view,
            radius: self.radius * view,
            spot: self.beam.map(|angle| Spot { direction, angle, softness: 0.7 }),
            ..Lamp::default()
        }
    }
}
