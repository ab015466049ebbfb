//! The fractals: their parameters, bounds and f64 twins.
//!
//! A formula is one WGSL file, one Rust file and one line in [`Formula`]'s list. The twin repeats
//! the shader's distance estimate in f64, for tests, picking and flight. It always takes the
//! general form, so it also checks the shader's shortcuts.

pub(crate) mod custom;
pub(crate) mod deep;
mod field;
pub(crate) mod hybrid;
mod julia;
mod kleinian;
pub(crate) mod mandelbox;
pub(crate) mod mandelbulb;
mod maskit;
pub(crate) mod menger;
mod mutation;
mod pseudo_kleinian;
mod sierpinski;
#[cfg(test)]
mod tests;

use glam::{DVec3, DVec4};

use crate::param::{Spec, choice, range};
use deep::{Real, Stage, Steps, Walk};
pub(crate) use field::{Cut, Estimator, Field, Ray};

/// The limits of every formula's `iterations`.
const ITERATIONS: Spec = range(1.0, deep::MAX_ITERATIONS as f64).slider(1.0, 40.0);

/// The most iterations that following the pixel size may ask for, past those that deep zoom skips.
const MAX_AUTOMATIC_ITERATIONS: f64 = 120.0;

macro_rules! formulas {
    ($( $(#[doc = $help:literal])+ $name:ident in $module:ident, )*) => {
        choice! {
            /// A fractal and its parameters.
            enum Formula { $( $(#[doc = $help])+ $name($module::$name), )* }
        }

        impl Formula {
            pub fn shape(&self) -> &dyn Shape {
                match self { $(Self::$name(shape) => shape,)* }
            }

            /// The iteration count, unless it is left to follow the pixel size.
            pub fn iterations(&self) -> Option<u32> {
                match self { $(Self::$name(shape) => shape.iterations,)* }
            }

            /// Lets the iterations follow the pixel size.
            pub fn free_iterations(&mut self) {
                match self { $(Self::$name(shape) => shape.iterations = None,)* }
            }

            /// The path of its WGSL under `shaders/`.
            pub fn shader(&self) -> &'static str {
                match self { $(Self::$name(_) => concat!("formulas/", stringify!($module)),)* }
            }
        }

        impl Steps for Formula {
            fn begin<R: Real>(&self, walk: &Walk<'_, R>) -> Stage<R> {
                match self { $(Self::$name(shape) => shape.begin(walk),)* }
            }

            fn iterate<R: Real>(&self, stage: &mut Stage<R>, walk: &Walk<'_, R>) {
                match self { $(Self::$name(shape) => shape.iterate(stage, walk),)* }
            }

            fn conclude<R: Real>(&self, stage: &Stage<R>, walk: &Walk<'_, R>) -> R::Length {
                match self { $(Self::$name(shape) => shape.conclude(stage, walk),)* }
            }
        }
    };
}

formulas! {
    /// White and Nylander's power of a point in spherical coordinates.
    Mandelbulb in mandelbulb,
    /// Lowe's box fold and sphere fold.
    Mandelbox in mandelbox,
    /// The Menger sponge.
    Menger in menger,
    /// The Sierpinski tetrahedron.
    Sierpinski in sierpinski,
    /// A slice of a quaternion Julia set, after Hart, Sandin and Kauffman.
    Julia in julia,
    /// Spheres under repeated inversion and box folds.
    Kleinian in kleinian,
    /// Knighty's vaults and arches, without end.
    PseudoKleinian in pseudo_kleinian,
    /// Leys's limit set of a Kleinian group in the Maskit slice, between a floor and a ceiling.
    MaskitKleinian in maskit,
    /// A stack of folds, powers and turns of your own.
    Hybrid in hybrid,
    /// A distance estimate of your own, in WGSL.
    Custom in custom,
}

impl Default for Formula {
    fn default() -> Self {
        Self::Mandelbulb(mandelbulb::Mandelbulb::default())
    }
}

impl Formula {
    /// The iterations that resolve detail of this size, before they are rounded up.
    pub fn automatic_iterations(&self, detail: f64) -> f64 {
        self.shape().iterations_for(detail).clamp(1.0, MAX_AUTOMATIC_ITERATIONS)
    }

    /// The smallest view that deep zoom is tested to draw.
    pub fn smallest_view(&self) -> f64 {
        if self.shape().is_affine() { 1e-120 } else { 1e-50 }
    }
}

/// The distance by which the finest detail is sized. The nearest surface has the smallest pixels, wherever
/// the target happens to be.
pub(crate) fn nearest_scale(clearance: f64, view: f64) -> f64 {
    clearance.abs().max(1e-4 * view).min(view)
}

/// What every formula knows about itself.
pub(crate) trait Shape {
    /// Iterates `p` up to `count` times. Unless `may_escape`, it ignores the bailout.
    fn orbit(&self, p: DVec3, count: u32, may_escape: bool) -> Orbit;

    /// A volume that holds the whole solid.
    fn bound(&self) -> Bound;

    /// Enough iterations to resolve detail of this size.
    fn iterations_for(&self, pixel: f64) -> f64;

    /// How fast the estimate typically grows per unit moved off the surface. Shadows and occlusion
    /// divide by it, so that a cautious estimate does not darken the picture.
    fn slope(&self) -> f64 {
        1.0
    }

    /// How many estimates long a step of a shadow, a reflection or a refraction may be. It is over one where the
    /// estimate is well under the distance.
    fn stride(&self, _iterations: u32) -> f64 {
        1.0
    }

    /// How the orbit leaves, if the estimate is built on that.
    fn escape(&self) -> Option<Escape> {
        None
    }

    /// The exponent, where it is whole and the shader can do without trigonometry.
    fn whole_power(&self) -> Option<u32> {
        None
    }

    /// Whether more iterations only add detail to the same shape.
    fn converges(&self) -> bool {
        true
    }

    /// Whether its [`Steps`] hold for these parameters.
    fn zooms_deep(&self) -> bool {
        true
    }

    /// What its shader needs besides its file and its record.
    fn code(&self) -> Code {
        Code::default()
    }

    /// Whether it only folds and scales space, and never bends it.
    fn is_affine(&self) -> bool {
        false
    }

    /// The size of the shape, or of one cell of an endless one. Linked cameras scale by it.
    fn size(&self) -> f64 {
        let Bound { radius, half_width } = self.bound();
        // A cube looks about as large as a ball 1.4 times as wide.
        radius.or(half_width.map(|half_width| 1.4 * half_width)).unwrap_or(1.0)
    }
}

/// WGSL that is made from a formula's parameters.
#[derive(Default)]
pub(crate) struct Code {
    pub text: String,
    /// The text reads these as `value_0`, `value_1` and so on.
    pub values: Vec<DVec4>,
    /// Whether a user wrote it, so that it cannot be trusted.
    pub is_users: bool,
}

/// Where an iteration ended.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Orbit {
    /// The formula's own distance estimate.
    pub distance: f64,
    pub radius: f64,
    /// The running derivative.
    pub derivative: f64,
    pub iterations: u32,
    pub escaped: bool,
}

impl Orbit {
    /// The orbit of a formula that folds space and never escapes.
    fn folded(distance: f64, z: DVec3, derivative: f64, iterations: u32) -> Self {
        Self { distance, radius: z.length(), derivative, iterations, escaped: false }
    }

    /// The orbit of an escape-time formula, with the estimate that suits its growth.
    fn escaping(escape: Escape, radius: f64, derivative: f64, iterations: u32, bailout: f64) -> Self {
        let distance = escape.distance(radius, derivative);
        Self { distance, radius, derivative, iterations, escaped: radius > bailout }
    }
}

/// How an escaping orbit grows, which decides the form of its estimate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Escape {
    /// By a factor on each iteration.
    Linear,
    /// By a power on each iteration.
    Power,
}

impl Escape {
    fn distance(self, radius: f64, derivative: f64) -> f64 {
        match self {
            Self::Linear => radius / derivative,
            // The floor keeps `0 · ln 0` at the origin, and a vanished derivative, from being NaN.
            Self::Power => 0.5 * radius.max(1e-10) * radius.max(1e-10).ln() / derivative.max(1e-20),
        }
    }
}

/// The overlap of a ball and a cube about the origin. Neither means the solid has no end.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bound {
    pub radius: Option<f64>,
    pub half_width: Option<f64>,
}

impl Bound {
    fn ball(radius: f64) -> Self {
        Self { radius: Some(radius), half_width: Some(radius) }
    }

    fn cube(half_width: f64) -> Self {
        Self { radius: None, half_width: Some(half_width) }
    }
}

/// Reflects what lies outside the box `±limit` back across its faces.
fn box_fold(p: DVec3, limit: DVec3) -> DVec3 {
    2.0 * p.clamp(-limit, limit) - p
}
