//! A shape as WGSL.

use std::sync::Arc;

use super::{Body, Normalisation, Shape};
use crate::formula::combination;
use crate::formula::orbit::Mode;
use crate::formula::source::unroll::unrolled;
use crate::formula::tape::Uniforms;

/// The most numbers that a formula's shader can be given.
pub(crate) const MAX_UNIFORMS: usize = 1024;

/// How an orbit is taken by a shader.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Drawing {
    pub time: f64,
    pub textbook: bool,
    pub shortcuts: bool,
    pub is_deep: bool,
    /// How many more rounds of a loop each round takes on.
    pub extra_rounds: u32,
    /// Whether a user's estimate is made a distance.
    pub normalises: bool,
    /// Whether shading goes over orbits again, with `revisit`.
    pub is_followed: bool,
}

/// A formula's WGSL.
pub(crate) struct Code {
    pub text: String,
    /// The text reads these four at a time, as `value_0`, `value_1` and so on.
    pub uniforms: Vec<f64>,
    /// Whether it has the stages of an orbit. If not, it has one function `orbit`.
    pub is_staged: bool,
}

/// The function `orbit`, which normalises `estimated`.
fn normalised(how: &Normalisation, prefix: &str, uniforms: &mut Uniforms) -> String {
    let (gain, mut body) =
        (uniforms.add(how.gain), format!("var o = {prefix}estimated(p, count); let value = o.distance;"));
    let mut distance = format!("{gain} * value");
    if how.reshapes() {
        let ball = how.centre.extend(how.radius).to_array().map(|part| uniforms.add(part)).join(", ");
        let outside = if how.is_finite { format!("past_extent(p, vec4f({ball}))") } else { "0.0".to_owned() };
        if how.locality > 0.0 {
            // One loop takes all four samples, so that a driver copies the estimate once.
            let (spacing, locality) = (uniforms.add(how.spacing()), uniforms.add(how.locality));
            body = format!(
                "var o: Orbit; var beside = vec3f(0.0); var axis = 0;
    loop {{
        let is_this = vec3i(axis) == vec3i(0, 1, 2);
        o = {prefix}estimated(p + select(vec3f(0.0), vec3f({spacing}), is_this), count);
        beside = select(beside, vec3f(o.distance), is_this);
        axis++;
        if axis >= opaque(4) {{ break; }}
    }}
    let value = o.distance;
    // The slope may jump at a crease, so all the estimates of a normal go by the first one's.
    let slope = select(local_slope(value, length(beside - value) / {spacing}, {gain}, vec4f({ball}).w, {outside}), {prefix}held_slope, takes_normal & ({prefix}held_slope > 0.0));
    {prefix}held_slope = select(0.0, slope, takes_normal);"
            );
            distance = format!("value / mix(1.0 / {gain}, slope, {locality})");
        }
        if how.outruns {
            distance = format!("min({distance}, max({outside}, 0.5 * vec4f({ball}).w))");
        }
        if let Some(plateau) = how.plateau.map(|plateau| uniforms.add(plateau)) {
            distance = format!("off_plateau({distance}, value > 0.9 * {plateau}, distance(p, vec4f({ball}).xyz))");
        }
    }
    format!(
        "var<private> {prefix}held_slope: f32;\nfn {prefix}orbit(p: vec3f, count: i32) -> Orbit {{\n    {body}\n    o.distance = {distance};\n    return o;\n}}\n"
    )
}

impl Shape {
    /// It is written once for all the shots that ask.
    pub fn code(&self, drawing: Drawing) -> Arc<Code> {
        let drawing = Drawing { time: if self.reads_time() { drawing.time } else { 0.0 }, ..drawing };
        self.written.get(&drawing, || self.write(drawing).into())
    }

    fn write(&self, drawing: Drawing) -> Code {
        let mut uniforms = Uniforms::default();
        let staged = self.staged_wgsl(drawing, "", &mut uniforms);
        let is_staged = staged.is_some();
        let text = staged.unwrap_or_else(|| self.whole_wgsl(drawing, "", &mut uniforms));
        let text =
            if drawing.extra_rounds > 0 && !is_staged { unrolled(&text, drawing.extra_rounds as usize) } else { text };
        Code { text, uniforms: uniforms.0, is_staged }
    }

    fn staged_wgsl(&self, drawing: Drawing, prefix: &str, uniforms: &mut Uniforms) -> Option<String> {
        let Drawing { textbook, shortcuts, .. } = drawing;
        let modes = [Mode { textbook, shortcuts, precise: false }, Mode::USUAL];
        modes.into_iter().find_map(|mode| self.recipe()?.wgsl(mode, drawing, prefix, uniforms).ok())
    }

    /// The functions `prepare`, `orbit` and `revisit`, with `prefix` before them.
    pub(in crate::formula) fn whole_wgsl(&self, drawing: Drawing, prefix: &str, uniforms: &mut Uniforms) -> String {
        let no_orbit = format!(
            "fn {prefix}revisit(p: vec3f, count: i32) {{ start_visits(p); visit(vec4f(p, 1.0), 0.0, false, 0, 1); }}\n"
        );
        match (&self.body, self.staged_wgsl(drawing, prefix, uniforms)) {
            (_, Some(stages)) => format!(
                "{stages}fn {prefix}orbit(p: vec3f, count: i32) -> Orbit {{
                    var s = {prefix}begin(p, count);
                    var done = 0;
                    loop {{
                        if (done >= count) | s.over {{ break; }}
                        s = {prefix}iterate(s, p, done, count);
                        done++;
                        if TWO_EXITS {{ if (done >= count) | s.over {{ break; }} }}
                    }}
                    return {prefix}conclude(s, p, done, count);
                }}\n"
            ),
            (Body::Whole(instance, _), _) => {
                let normalisation = if drawing.normalises { self.normalisation() } else { Normalisation::NONE };
                no_orbit
                    + &instance.wgsl(prefix, uniforms, drawing.time)
                    + &normalised(&normalisation, prefix, uniforms)
            }
            (Body::Parts(parts), _) => combination::wgsl(parts, drawing, uniforms),
            _ => format!(
                "{no_orbit}fn {prefix}prepare() {{}} fn {prefix}orbit(p: vec3f, count: i32) -> Orbit {{ var o: Orbit; o.distance = 1e9; return o; }}\n"
            ),
        }
    }
}
