//! The parts of a combination as they are sampled, on the CPU and in a shader.
//!
//! A ray hits where the estimate is under the threshold, so it cannot pass a place where the estimate only touches zero. A part
//! that is cut out therefore reaches a little over two thresholds farther than it would.

use std::fmt::Write;
use std::sync::Arc;

use glam::{DMat3, DVec3, EulerRot};

use super::{Combination, Join, Part, flush};
use crate::formula::shape::{Drawing, Sampling};
use crate::formula::tape::Uniforms;
use crate::formula::{Bound, MAX_AUTOMATIC_ITERATIONS, Shape};

/// How many thresholds farther a cutter reaches.
const MARGIN: f64 = 2.5;
/// One that is blind to its inside leaves no skin, as it is grown. Its hole is this many thresholds deep in the estimate, at least.
const LEAST_DEPTH: f64 = 1.6;
/// Most fractals' estimates say nothing of how deep inside a point is. These are shares of such a part's size: how far one
/// that is cut out is grown, how far off a hollow one has its skin, and the room that shading takes there to be inside either.
const GROWN: f64 = 0.02;
const SKIN: f64 = 0.003;
const LIKELY_ROOM: f64 = 0.15;

/// A part, ready to be sampled.
pub(in crate::formula) struct Placed {
    pub(super) part: Part,
    pub shape: Arc<Shape>,
    /// From an offset in the scene to the part's own space.
    pub(super) inward: DMat3,
    pub(super) grow: f64,
    /// Whether it takes away from the solid.
    is_cutter: bool,
    /// Its size in the scene, if its estimate is blind to its inside and that is air.
    blind_size: Option<f64>,
    /// Its iterations are the first, plus the second for each of the combination's.
    iterations: [f64; 2],
    most_iterations: f64,
}

impl Combination {
    fn place(&self, part: &Part, is_cutter: bool) -> Placed {
        let (shape, [x, y, z]) = (part.shape.0.shape(), part.angles.map(f64::to_radians));
        let wanted = |count: f64| shape.iterations_for((-0.5 * count).exp() / part.size);
        let iterations = match (part.shape.0.iterations(), self.iterations) {
            (Some(fixed), _) => [fixed.into(), 0.0],
            (None, Some(_)) => [0.0, 1.0],
            (None, None) => [wanted(0.0), (wanted(20.0) - wanted(0.0)) / 20.0],
        };
        let is_cut_fractal = is_cutter && shape.is_iterated();
        Placed {
            inward: DMat3::from_euler(EulerRot::ZYX, z, y, x).transpose() / part.size,
            grow: part.grow.unwrap_or(if is_cut_fractal { GROWN * shape.size() * part.size } else { 0.0 }),
            most_iterations: if iterations[1] == 0.0 || self.iterations.is_some() {
                1e4
            } else {
                MAX_AUTOMATIC_ITERATIONS
            },
            blind_size: ((is_cutter != part.hollow) && !shape.has_inside()).then(|| shape.size() * part.size),
            part: part.clone(),
            is_cutter,
            iterations,
            shape,
        }
    }

    /// For each part, whether its join cannot be rounded. That is a cut through a fractal whose estimate jumps
    /// about inside it: rounding would only tear its surface.
    pub(in crate::formula) fn sharp_joins(&self) -> Vec<bool> {
        let mut so_far = true;
        let is_sharp = |part: &Part| {
            let shape = part.shape.0.shape();
            let jumps = !part.hollow
                && !shape.has_inside()
                && !shape.is_never_negative()
                && part.grow.is_none_or(|grow| grow <= 0.0);
            so_far = match part.join {
                Join::Union => so_far && jumps,
                Join::Intersection => so_far || jumps,
                Join::Difference => so_far,
                Join::ReverseDifference => jumps,
            };
            so_far && part.join != Join::Union
        };
        self.parts.iter().map(is_sharp).collect()
    }

    pub(in crate::formula) fn placed(&self) -> Vec<Placed> {
        let mut placed = Vec::new();
        for (index, (part, is_sharp)) in self.parts.iter().zip(self.sharp_joins()).enumerate() {
            let part = &Part { smooth: if is_sharp { 0.0 } else { part.smooth }, ..part.clone() };
            let reversals =
                self.parts[index + 1..].iter().filter(|later| later.join == Join::ReverseDifference).count();
            let is_cutter = (part.join == Join::Difference) != (reversals % 2 == 1);
            let own = self.place(part, is_cutter);
            placed.push(flush::run_through(&own, &placed).map_or(own, |longer| self.place(&longer, is_cutter)));
        }
        placed
    }
}

/// A combination counts two iterations for each factor of e in its detail, and each part makes its own of that.
pub(in crate::formula) fn iterations_for(pixel: f64) -> f64 {
    -2.0 * pixel.ln()
}

pub(in crate::formula) fn guesses_room(parts: &[Placed]) -> bool {
    parts.iter().any(|placed| placed.blind_size.is_some())
}

impl Join {
    /// The signs that make it a least value: of what is there so far, of the part, and of the result.
    fn signs(self) -> [f64; 3] {
        match self {
            Self::Union => [1.0, 1.0, 1.0],
            Self::Intersection => [-1.0, -1.0, -1.0],
            Self::Difference => [-1.0, 1.0, -1.0],
            Self::ReverseDifference => [1.0, -1.0, -1.0],
        }
    }
}

impl Placed {
    fn distance(&self, p: DVec3, count: u32, sampling: Sampling) -> f64 {
        let Self { part, shape, inward, grow, iterations, .. } = self;
        let (own, period) = (*inward * (p - DVec3::from(part.position)), DVec3::from(part.repeat) / part.size);
        let own = own - period * (own / period.max(DVec3::splat(1e-20))).round();
        let count = (iterations[0] + iterations[1] * f64::from(count)).ceil().clamp(0.0, self.most_iterations) as u32;
        let outside = shape.bound().radius.map(|radius| own.length() - radius).filter(|outside| *outside > 1.0);
        let gain = if sampling.normalises { shape.gain_of_map() } else { 1.0 };
        let distance = outside.unwrap_or_else(|| gain * shape.orbit(own, count, sampling).distance) * part.size;
        let margin = MARGIN * sampling.threshold;
        match self.blind_size {
            Some(_) if !part.hollow => distance - (grow + sampling.threshold).max(LEAST_DEPTH * sampling.threshold),
            None if !part.hollow => distance - grow - if self.is_cutter { margin } else { 0.0 },
            Some(size) => (distance - margin - SKIN * size - grow).abs() - grow,
            None => distance.abs() - grow - if self.is_cutter { margin } else { 0.0 },
        }
    }

    /// Statements that make `part.distance` the same, and `room` what shading goes by.
    fn distance_wgsl(&self, drawing: Drawing, uniforms: &mut Uniforms) -> String {
        let Self { part, shape, grow, .. } = self;
        let gain = if drawing.normalises { shape.gain_of_map() } else { 1.0 };
        let [gain, size, grow, radius] =
            [gain, part.size, *grow, shape.bound().radius.unwrap_or(1e30)].map(|number| uniforms.add(number));
        let plain = format!("placed({gain} * part.distance, length(own), vec2f({size}, {radius}))");
        let margin = format!("{MARGIN:?} * threshold_there");
        let Some(blind) = self.blind_size.map(|size| uniforms.add(size)) else {
            let reach = if self.is_cutter { format!("({grow} + {margin})") } else { grow };
            return format!(
                "part.distance = {}({plain}) - {reach}; let room = part.distance;",
                if part.hollow { "abs" } else { "" }
            );
        };
        let (level, distance, sign) = match part.hollow {
            true => (format!("{margin} + {SKIN:?} * {blind} + {grow}"), format!("abs(plain - level) - {grow}"), '+'),
            false => (
                format!("max({grow} + threshold_there, {LEAST_DEPTH:?} * threshold_there)"),
                "plain - level".to_owned(),
                '-',
            ),
        };
        format!(
            "let plain = {plain}; let level = {level}; part.distance = {distance};
    let room = part.distance {sign} {LIKELY_ROOM:?} * {blind} * smoothstep(0.5, 1.0, 1.0 - plain / max(level, 1e-20));"
        )
    }
}

/// The twin of `joined` in `shaders/lib/orbit.wgsl`.
pub(in crate::formula) fn distance(parts: &[Placed], p: DVec3, count: u32, sampling: Sampling) -> f64 {
    parts.iter().fold(1e9, |so_far, placed| {
        let ([first, second, result], width) = (placed.part.join.signs(), placed.part.smooth.max(1e-20));
        let (a, b) = (first * so_far, second * placed.distance(p, count, sampling));
        result * (a.min(b) - 0.25 * width * (1.0 - (a - b).abs() / width).max(0.0).powi(2))
    })
}

pub(in crate::formula) fn bound(parts: &[Placed]) -> Bound {
    let radius = parts.iter().fold(0.0, |so_far: f64, Placed { part, shape, grow, blind_size, .. }| {
        let Bound { radius, half_width } = shape.bound();
        let own = radius.or(half_width.map(|half| half * 3_f64.sqrt()));
        let own = own.filter(|_| part.repeat == [0.0; 3]).unwrap_or(f64::INFINITY);
        let grow = blind_size.filter(|_| part.hollow).map_or(*grow, |size| 2.0 * grow + 4.0 * SKIN * size);
        // An estimate may run low, and then growing or rounding reaches that much farther.
        let reach = DVec3::from(part.position).length() + own * part.size + 4.0 * grow.max(0.0);
        match part.join {
            Join::Union => so_far.max(reach) + part.smooth,
            Join::Intersection => so_far.min(reach),
            Join::Difference => so_far,
            Join::ReverseDifference => reach,
        }
    });
    let radius = Some(radius).filter(|radius| radius.is_finite());
    Bound { radius, half_width: radius }
}

/// The functions `prepare`, `orbit` and `revisit`. The last follows the part that `orbit` last found nearest.
pub(in crate::formula) fn wgsl(parts: &[Placed], drawing: Drawing, uniforms: &mut Uniforms) -> String {
    let [mut text, mut prepare, mut body, mut follow] = [const { String::new() }; 4];
    for (index, placed @ Placed { part, shape, inward, iterations, most_iterations, .. }) in parts.iter().enumerate() {
        let own = format!("part{index}_");
        text += &shape.whole_wgsl(drawing, &own, uniforms);
        let distance = placed.distance_wgsl(drawing, uniforms);
        let mut read =
            |numbers: &[f64]| numbers.iter().map(|number| uniforms.add(*number)).collect::<Vec<_>>().join(", ");
        let (inward, position, iterations) = (read(&inward.to_cols_array()), read(&part.position), read(iterations));
        let (width, [first, second, result]) = (read(&[part.smooth.max(1e-20)]), part.join.signs());
        let mut point = format!("mat3x3f({inward}) * (p - vec3f({position}))");
        if part.repeat != [0.0; 3] {
            point = format!("repeated({point}, vec3f({}))", read(&part.repeat.map(|period| period / part.size)));
        }
        write!(prepare, "{own}prepare(); ").ok();
        writeln!(follow, "if nearest_part == {index} {{ {own}revisit({point}, count); }}").ok();
        writeln!(
            body,
            "{{
    let own = {point};
    let own_count = clamp(ceil(dot(vec2f({iterations}), vec2f(1.0, f32(count)))), 0.0, {most_iterations:?});
    var part = {own}orbit(own, i32(own_count));
    {distance}
    let signs = vec3f({first:?}, {second:?}, {result:?});
    so_far = joined(so_far, part, {index}, {width}, signs);
    if GUESSES_ROOM {{ likely_room = signs.z * smooth_least(signs.xy * vec2f(likely_room, room), {width}).x; }}
}}"
        )
        .ok();
    }
    format!(
        "{text}fn prepare() {{ {prepare}}}
fn revisit(p: vec3f, count: i32) {{\n{follow}}}
fn orbit(p: vec3f, count: i32) -> Orbit {{
    var so_far: Orbit;
    so_far.distance = 1e9;
    likely_room = 1e9;\n{body}
    return so_far;
}}\n"
    )
}
