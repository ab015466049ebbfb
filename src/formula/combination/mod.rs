//! Formulas and solids joined into one shape, each with its own place, turn and size.

mod flush;
mod placed;

use std::sync::LazyLock;

use super::named::Named;
use super::{Formula, ITERATIONS};
use crate::param::{Choice, Colour, Fault, Param, Slot, Spec, Variant, choice, range, record};
pub(super) use placed::{Placed, bound, distance, guesses_room, iterations_for, wgsl};

pub(crate) const MAX_PARTS: usize = 16;

/// Any formula but another combination.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Member(pub Formula);

static VARIANTS: LazyLock<Vec<Variant>> =
    LazyLock::new(|| super::VARIANTS.iter().filter(|variant| variant.name != "Combination").copied().collect());

impl Param for Member {
    fn slot(&mut self) -> Slot<'_> {
        Slot::Choice(self)
    }
}

impl Choice for Member {
    fn variants(&self) -> &'static [Variant] {
        &VARIANTS
    }

    fn index(&self) -> usize {
        VARIANTS.iter().position(|variant| variant.name == self.0.name()).unwrap_or_default()
    }

    fn select(&mut self, index: usize) {
        self.0 = Formula::called(VARIANTS[index].name);
    }

    fn payload(&mut self) -> Option<&mut dyn Param> {
        self.0.payload()
    }
}

choice! {
    /// How a part joins all those before it.
    #[derive(Copy)]
    enum Join {
        /// It is added to them.
        Union,
        /// Only what lies in both is kept.
        Intersection,
        /// It is cut out of them.
        Difference,
        /// They are cut out of it.
        ReverseDifference,
    }
}

record! {
    /// A plain surface, in place of the palette.
    struct Paint {
        /// Its colour.
        colour: Colour = Colour([0.5; 3]), Spec::FRACTION;
        /// The share of light that it mirrors, under the `Classic` model.
        reflectivity: f64 = 0.0, Spec::FRACTION;
    }
}

record! {
    /// One shape of a combination.
    struct Part {
        /// A formula, a hybrid or a solid.
        shape: Member = Member(Formula::called("Ball"));
        /// How it joins the parts before it. The first has to be a union.
        join: Join = Join::Union;
        /// The width over which the join is rounded; 0 is sharp.
        smooth: f64 = 0.0, range(0.0, 1e3).slider(0.0, 1.0);
        /// Where its origin is.
        position: [f64; 3] = [0.0; 3], range(-1e6, 1e6).slider(-2.0, 2.0);
        /// It is turned about X, then about Y, then about Z.
        angles: [f64; 3] = [0.0; 3], Spec::BEARING;
        /// How many times as large it is.
        size: f64 = 1.0, range(1e-4, 1e4).slider(0.1, 4.0).log();
        /// How far it is grown on all sides. Left out, it is 0, or a fiftieth of a fractal that is cut out.
        grow: Option<f64> = None, range(-1e3, 1e3).slider(0.0, 0.1);
        /// Whether only its skin is kept, as a wall that `grow` thickens.
        hollow: bool = false;
        /// It repeats at these distances along its own axes. An axis with 0 is not repeated.
        repeat: [f64; 3] = [0.0; 3], range(0.0, 1e6).slider(0.0, 10.0);
        /// A colour of its own.
        paint: Option<Paint> = None;
    }
}

record! {
    struct Combination {
        /// The shapes, in the order in which they are joined.
        parts: Vec<Part> = vec![
            Part { shape: Member(Formula::called("Menger")), ..Part::default() },
            Part { shape: Member(Formula::Named(Named::called("Ball").with("radius", &[1.25]))), join: Join::Intersection, ..Part::default() },
        ], range(1.0, MAX_PARTS as f64);
        /// The iterations of each part that has none of its own. Left out, they follow the pixel size.
        iterations: Option<u32> = None, ITERATIONS;
    }
    checked by Combination::can_be_drawn
}

impl Combination {
    fn can_be_drawn(&self) -> Result<(), Fault> {
        if self.parts[0].join != Join::Union {
            return Err(Fault::new("parts.0.join", "the first part has nothing before it, so it has to be a Union"));
        }
        Formula::Combination(self.clone()).shape().fault().map_or(Ok(()), |cause| Err(Fault::new("parts", cause)))
    }
}
