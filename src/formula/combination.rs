//! Formulas and solids joined into one shape, each with its own place, turn and size.

use std::fmt::Write;
use std::sync::{Arc, LazyLock};

use glam::{DMat3, DVec3, EulerRot};

use super::named::Named;
use super::shape::{Drawing, Sampling};
use super::tape::Uniforms;
use super::{Bound, Formula, ITERATIONS, MAX_AUTOMATIC_ITERATIONS, Shape};
use crate::param::{Choice, Colour, Fault, Param, Slot, Spec, Variant, choice, range, record};

pub(crate) const MAX_PARTS: usize = 16;

/// A subtracted fractal is grown by this share of its size, as its estimate says nothing of how deep inside a point is.
const GROWN: f64 = 0.02;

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

    pub(super) fn placed(&self) -> Vec<Placed> {
        let place = |part: &Part| {
            let (shape, [x, y, z]) = (part.shape.0.shape(), part.angles.map(f64::to_radians));
            let wanted = |count: f64| shape.iterations_for((-0.5 * count).exp() / part.size);
            let iterations = match (part.shape.0.iterations(), self.iterations) {
                (Some(fixed), _) => [fixed.into(), 0.0],
                (None, Some(_)) => [0.0, 1.0],
                (None, None) => [wanted(0.0), (wanted(20.0) - wanted(0.0)) / 20.0],
            };
            let is_cut_fractal = part.join == Join::Difference && shape.recipe().is_some();
            Placed {
                inward: DMat3::from_euler(EulerRot::ZYX, z, y, x).transpose() / part.size,
                grow: part.grow.unwrap_or(if is_cut_fractal { GROWN * shape.size() * part.size } else { 0.0 }),
                most_iterations: if iterations[1] == 0.0 || self.iterations.is_some() {
                    1e4
                } else {
                    MAX_AUTOMATIC_ITERATIONS
                },
                part: part.clone(),
                iterations,
                shape,
            }
        };
        self.parts.iter().map(place).collect()
    }
}

/// A part, ready to be sampled.
pub(super) struct Placed {
    part: Part,
    pub shape: Arc<Shape>,
    /// From an offset in the scene to the part's own space.
    inward: DMat3,
    grow: f64,
    /// Its iterations are the first, plus the second for each of the combination's.
    iterations: [f64; 2],
    most_iterations: f64,
}

/// A combination counts two iterations for each factor of e in its detail, and each part makes its own of that.
pub(super) fn iterations_for(pixel: f64) -> f64 {
    -2.0 * pixel.ln()
}

impl Join {
    /// The signs that make it a least value: of the result, and of the part.
    fn signs(self) -> [f64; 2] {
        match self {
            Self::Union => [1.0, 1.0],
            Self::Intersection => [-1.0, -1.0],
            Self::Difference => [-1.0, 1.0],
        }
    }
}

/// The twin of `joined` in `shaders/lib/orbit.wgsl`.
pub(super) fn distance(parts: &[Placed], p: DVec3, count: u32, sampling: Sampling) -> f64 {
    parts.iter().fold(1e9, |so_far, Placed { part, shape, inward, grow, iterations, most_iterations }| {
        let (own, period) = (*inward * (p - DVec3::from(part.position)), DVec3::from(part.repeat) / part.size);
        let own = own - period * (own / period.max(DVec3::splat(1e-20))).round();
        let count = (iterations[0] + iterations[1] * f64::from(count)).ceil().clamp(0.0, *most_iterations) as u32;
        let outside = shape.bound().radius.map(|radius| own.length() - radius).filter(|outside| *outside > 1.0);
        let distance = outside.unwrap_or_else(|| shape.orbit(own, count, sampling).distance);
        let distance = if part.hollow { distance.abs() } else { distance } * part.size - grow;
        let ([sign, own_sign], width) = (part.join.signs(), part.smooth.max(1e-20));
        let (a, b) = (sign * so_far, own_sign * distance);
        sign * (a.min(b) - 0.25 * width * (1.0 - (a - b).abs() / width).max(0.0).powi(2))
    })
}

pub(super) fn bound(parts: &[Placed]) -> Bound {
    let radius = parts.iter().fold(0.0, |so_far: f64, Placed { part, shape, grow, .. }| {
        let Bound { radius, half_width } = shape.bound();
        let own = radius.or(half_width.map(|half| half * 3_f64.sqrt()));
        let own = own.filter(|_| part.repeat == [0.0; 3]).unwrap_or(f64::INFINITY);
        // An estimate may run low, and then growing or rounding reaches that much farther.
        let reach = DVec3::from(part.position).length() + own * part.size + 4.0 * grow.max(0.0);
        match part.join {
            Join::Union => so_far.max(reach) + part.smooth,
            Join::Intersection => so_far.min(reach),
            Join::Difference => so_far,
        }
    });
    let radius = Some(radius).filter(|radius| radius.is_finite());
    Bound { radius, half_width: radius }
}

/// The functions `prepare`, `orbit` and `revisit`. The last follows the part that `orbit` last found nearest.
pub(super) fn wgsl(parts: &[Placed], drawing: Drawing, uniforms: &mut Uniforms) -> String {
    let [mut text, mut prepare, mut body, mut follow] = [const { String::new() }; 4];
    for (index, Placed { part, shape, inward, grow, iterations, most_iterations }) in parts.iter().enumerate() {
        let own = format!("part{index}_");
        text += &shape.whole_wgsl(drawing, &own, uniforms);
        let mut read =
            |numbers: &[f64]| numbers.iter().map(|number| uniforms.add(*number)).collect::<Vec<_>>().join(", ");
        let (inward, position, iterations) = (read(&inward.to_cols_array()), read(&part.position), read(iterations));
        let sizes = read(&[part.size, *grow, part.smooth.max(1e-20), shape.bound().radius.unwrap_or(1e30)]);
        let mut point = format!("mat3x3f({inward}) * (p - vec3f({position}))");
        if part.repeat != [0.0; 3] {
            point = format!("repeated({point}, vec3f({}))", read(&part.repeat.map(|period| period / part.size)));
        }
        let [sign, own_sign] = part.join.signs();
        write!(prepare, "{own}prepare(); ").ok();
        writeln!(follow, "if nearest_part == {index} {{ {own}revisit({point}, count); }}").ok();
        writeln!(
            body,
            "{{ let own = {point};
            let own_count = clamp(ceil(dot(vec2f({iterations}), vec2f(1.0, f32(count)))), 0.0, {most_iterations:?});
            var part = {own}orbit(own, i32(own_count)); {}
            so_far = joined(so_far, part, {index}, length(own), vec4f({sizes}), vec2f({sign:?}, {own_sign:?})); }}",
            if part.hollow { "part.distance = abs(part.distance);" } else { "" }
        )
        .ok();
    }
    format!(
        "{text}fn prepare() {{ {prepare}}}
        fn revisit(p: vec3f, count: i32) {{\n{follow}}}
        fn orbit(p: vec3f, count: i32) -> Orbit {{ var so_far: Orbit; so_far.distance = 1e9;\n{body} return so_far; }}\n"
    )
}
