//! A formula with its values, and all that is derived from it.

use std::sync::OnceLock;

use glam::DVec3;

use super::combination::{self, Placed};
use super::instance::Instance;
use super::orbit::{Mode, Recipe, Steps, Timing};
use super::source::Language;
use super::tape::Uniforms;
use super::{Bound, Escape, Formula, Orbit};
use crate::param::Random;

/// The most numbers that a formula's shader can be given.
pub(crate) const MAX_UNIFORMS: usize = 1024;

enum Body {
    /// An orbit that has been recorded, and that the renderer loops over.
    Staged(Box<Recipe>),
    /// A function that runs its own loops, and why it has no deep zoom.
    Whole(Instance, String),
    Parts(Vec<Placed>),
    /// What validation refuses, and why.
    Broken(String),
}

/// How an orbit is taken on the CPU.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sampling {
    pub time: f64,
    pub textbook: bool,
    /// Whether it heeds the bailout.
    pub may_escape: bool,
}

/// How an orbit is taken by a shader.
#[derive(Clone, Copy, Default)]
pub(crate) struct Drawing {
    pub time: f64,
    pub textbook: bool,
    pub shortcuts: bool,
    pub is_deep: bool,
}

/// A formula's WGSL.
pub(crate) struct Code {
    pub text: String,
    /// The text reads these four at a time, as `value_0`, `value_1` and so on.
    pub uniforms: Vec<f64>,
    /// Whether it has the stages of an orbit. If not, it has one function `orbit`.
    pub is_staged: bool,
}

pub(crate) struct Shape {
    body: Body,
    is_hybrid: bool,
    /// Whether a user wrote any of it, so that it cannot be trusted.
    pub is_users: bool,
    bound: Bound,
    size: f64,
    slope: f64,
    escape: Option<Escape>,
    /// The logarithm of what one iteration magnifies by, at the least.
    pace: OnceLock<f64>,
    fault: OnceLock<Option<String>>,
}

impl Body {
    fn of(instance: Instance, is_users: bool) -> Self {
        let program = instance.program.clone();
        let lack = |line: usize, cause: &str| format!("line {line}: {cause}");
        match program.language {
            Language::Iterate(_) => {
                let recipe = Recipe::new(vec![(instance.clone(), Timing::default())], 0);
                let mistake = is_users.then(|| recipe.prepared(Mode::USUAL).err().cloned()).flatten();
                mistake.map_or(Self::Staged(recipe.into()), |mistake| {
                    Self::Whole(instance, lack(mistake.line, &mistake.cause))
                })
            }
            Language::Estimate => Self::Whole(
                instance,
                lack(program.line, "`estimate` runs its own loops; write the map as `iterate` instead"),
            ),
            Language::Glsl(_) => Self::Whole(
                instance,
                lack(program.line, "GLSL runs its own loops; write the map as `iterate` in WGSL instead"),
            ),
        }
    }

    /// The one program that it is, if it is one.
    fn only(&self) -> Option<&Instance> {
        match self {
            Self::Staged(recipe) if recipe.steps.len() == 1 => Some(recipe.frame()),
            Self::Whole(instance, _) => Some(instance),
            _ => None,
        }
    }
}

impl Shape {
    pub(super) fn of(formula: &Formula) -> Self {
        let (mut escape, mut is_users) = (None, matches!(formula, Formula::Custom(_)));
        let body = match formula {
            Formula::Named(named) => Body::of(named.instance(), false),
            Formula::Custom(custom) => custom.program().map_or_else(
                |mistake| Body::Broken(mistake.to_string()),
                |program| Body::of(custom.instance(&program), true),
            ),
            Formula::Hybrid(hybrid) => {
                hybrid.recipe().map_or(Body::Broken("a step does not compile".to_owned()), |(recipe, how)| {
                    (escape, is_users) = (how, hybrid.has_customs());
                    Body::Staged(recipe.into())
                })
            }
            Formula::Combination(combination) => {
                let parts = combination.placed();
                is_users = parts.iter().any(|part| part.shape.is_users);
                Body::Parts(parts)
            }
        };
        let (only, is_hybrid) = (body.only(), matches!(formula, Formula::Hybrid(_)));
        let bound = if let Body::Parts(parts) = &body {
            combination::bound(parts)
        } else {
            only.map(Instance::bound).unwrap_or_default()
        };
        let declared = |name: &str| only.and_then(|instance| instance.length(name));
        // A cube looks about as large as a ball 1.4 times as wide.
        let size = declared("size").or(bound.radius).or(bound.half_width.map(|half_width| 1.4 * half_width));
        let slope = match &body {
            Body::Parts(parts) => parts.iter().map(|part| part.shape.slope).fold(1.0, f64::min),
            _ => declared("slope").unwrap_or(if is_hybrid { 0.7 } else { 0.6 }),
        };
        Self {
            escape: escape.or(only.filter(|_| matches!(body, Body::Staged(_))).and_then(Instance::escape)),
            size: size.unwrap_or(if matches!(body, Body::Whole(..)) { 1.0 } else { 2.0 }),
            pace: OnceLock::new(),
            fault: OnceLock::new(),
            body,
            is_hybrid,
            is_users,
            bound,
            slope,
        }
    }

    fn recipe(&self) -> Option<&Recipe> {
        if let Body::Staged(recipe) = &self.body { Some(recipe) } else { None }
    }

    /// Why it cannot be drawn.
    pub(super) fn fault(&self) -> Option<&str> {
        let find = || match &self.body {
            Body::Broken(cause) => Some(cause.clone()),
            Body::Staged(recipe) if let Err(mistake) = recipe.prepared(Mode::USUAL) => {
                Some(format!("a step cannot be stacked: {mistake}"))
            }
            _ => {
                let count = self.code(Drawing { shortcuts: true, ..Drawing::default() }).uniforms.len();
                (count > MAX_UNIFORMS).then(|| {
                    format!("together they give the shader {count} numbers, and it takes {MAX_UNIFORMS} at most")
                })
            }
        };
        self.fault.get_or_init(find).as_deref()
    }

    /// Iterates `p` up to `count` times.
    pub(super) fn orbit(&self, p: DVec3, count: u32, sampling: Sampling) -> Orbit {
        let distance = match &self.body {
            Body::Staged(recipe)
                if let Ok(steps) = recipe.prepared(Mode { textbook: sampling.textbook, ..Mode::USUAL }) =>
            {
                return steps.in_floats(p, count).finish(count, sampling.may_escape);
            }
            // Where the source has no answer, the shader draws solid too.
            Body::Whole(instance, _) => instance
                .estimate(p, count, sampling.time)
                .ok()
                .filter(|estimate| !estimate.is_nan())
                .unwrap_or_default(),
            Body::Parts(parts) => combination::distance(parts, p, count, sampling),
            _ => 1e9,
        };
        Orbit {
            distance: distance.clamp(-1e9, 1e9),
            radius: p.length(),
            derivative: 1.0,
            iterations: count,
            escaped: false,
        }
    }

    /// A volume that holds the whole solid.
    pub fn bound(&self) -> Bound {
        self.bound
    }

    /// The size of the shape, or of one cell of an endless one. Linked cameras scale by it.
    pub fn size(&self) -> f64 {
        self.size
    }

    /// How fast the estimate typically grows per unit moved off the surface. Shadows and occlusion
    /// divide by it, so that a cautious estimate does not darken the picture.
    pub fn slope(&self) -> f64 {
        self.slope
    }

    /// How many estimates long a step of a shadow, a reflection or a refraction may be. It is over one where the
    /// estimate is well under the distance.
    pub fn stride(&self, iterations: u32) -> f64 {
        self.body.only().and_then(|instance| instance.rule_at("stride", 1.0, iterations)).unwrap_or(1.0)
    }

    /// How the orbit leaves, if the estimate is built on that.
    pub fn escape(&self) -> Option<Escape> {
        self.escape
    }

    /// Whether more iterations only add detail to the same shape.
    pub fn converges(&self) -> bool {
        self.body.only().and_then(|instance| instance.rule_at("converges", 1.0, 0)) != Some(0.0)
    }

    /// Whether it has flat faces on its bounding cube.
    pub fn is_flush(&self) -> bool {
        self.body.only().is_some_and(|instance| instance.program.declared.is_flush)
    }

    pub(super) fn has_textbook(&self) -> bool {
        self.recipe()
            .and(self.body.only())
            .and_then(|instance| instance.program.habits())
            .is_some_and(|habits| habits.has_textbook)
    }

    pub(super) fn iterates(&self) -> bool {
        self.recipe().is_some()
    }

    /// Whether the shape changes with the scene's time.
    pub fn reads_time(&self) -> bool {
        match &self.body {
            Body::Parts(parts) => parts.iter().any(|part| part.shape.reads_time()),
            body => body.only().is_some_and(|instance| instance.program.reads_time),
        }
    }

    /// Whether it may stretch space more one way than another, so that its derivative drifts from the true magnification.
    pub(super) fn stretches(&self) -> bool {
        let is_even = |recipe: &Recipe| recipe.steps.iter().all(|(step, _)| step.program.declared.is_conformal);
        self.escape == Some(Escape::Power) || self.recipe().is_some_and(|recipe| !is_even(recipe))
    }

    /// The orbit as deep zoom follows it, or why it cannot.
    pub(super) fn deep_steps(&self) -> Result<&Steps, String> {
        match &self.body {
            Body::Staged(recipe) => {
                recipe.prepared(Mode::PRECISE).map_err(|mistake| format!("line {}: {}", mistake.line, mistake.cause))
            }
            Body::Parts(_) => Err("its parts have no orbit in common".to_owned()),
            Body::Whole(_, cause) | Body::Broken(cause) => Err(cause.clone()),
        }
    }

    /// How many numbers of an orbit deep zoom's atlas holds.
    pub fn deep_parts(&self) -> usize {
        self.deep_steps().map_or(0, Steps::part_count)
    }

    /// Whether it only folds and scales space, and never bends it.
    pub fn is_affine(&self) -> bool {
        self.deep_steps().is_ok_and(|steps| steps.is_affine)
    }

    /// Enough iterations to resolve detail of this size.
    pub fn iterations_for(&self, pixel: f64) -> f64 {
        let declared = self.body.only().and_then(|instance| instance.rule_at("iterations", pixel, 0));
        declared.unwrap_or_else(|| match &self.body {
            Body::Staged(recipe) => {
                2.0 + (4.0 / pixel).ln()
                    / self
                        .pace
                        .get_or_init(|| self.declared_pace(recipe).unwrap_or_else(|| self.measured_pace()))
                        .max(0.18)
            }
            Body::Parts(_) => combination::iterations_for(pixel),
            _ if self.body.only().is_some_and(|instance| instance.program.habits().is_some()) => {
                4.0 + 2.5 * (1.0 / pixel).ln()
            }
            _ => 4.0 + 1.2 * (1.0 / pixel).ln(),
        })
    }

    /// The pace of a hybrid whose steps all say what they magnify by, and are taken in every round.
    fn declared_pace(&self, recipe: &Recipe) -> Option<f64> {
        let of_step = |(step, timing): &(Instance, Timing)| {
            let share = timing.turn.map_or(1.0, |[start, end, round]| f64::from(end - start) / f64::from(round));
            let is_steady = self.is_hybrid && timing.range == [None; 2] && timing.weight.is_none();
            Some(step.rule_at("magnifies", 1.0, 0).filter(|_| is_steady)?.max(0.1).ln() * share)
        };
        recipe.steps.iter().map(of_step).sum()
    }

    /// The pace of the slower orbits among some that start all over the shape.
    fn measured_pace(&self) -> f64 {
        const COUNT: u32 = 24;
        let mut random = Random::new(1);
        let pace = |_| {
            let p = DVec3::from([(); 3].map(|()| random.signed())) * self.size * random.between(0.2, 1.5);
            let orbit = self.orbit(p, COUNT, Sampling { may_escape: true, ..Sampling::default() });
            let pace = orbit.derivative.ln() / f64::from(orbit.iterations);
            // What an attractor draws in is inside, and has no detail.
            (orbit.iterations >= 4 && pace.is_finite() && pace > 0.1).then_some(pace)
        };
        let mut paces: Vec<f64> = (0..160).filter_map(pace).collect();
        paces.sort_by(f64::total_cmp);
        let most = if self.escape == Some(Escape::Power) { 0.7 } else { 1.1 };
        paces.get(paces.len() / 10).map_or(0.5, |pace| pace.clamp(0.2, most))
    }

    pub fn code(&self, drawing: Drawing) -> Code {
        let mut uniforms = Uniforms::default();
        let staged = self.staged_wgsl(drawing, "", &mut uniforms);
        let is_staged = staged.is_some();
        Code {
            text: staged.unwrap_or_else(|| self.whole_wgsl(drawing, "", &mut uniforms)),
            uniforms: uniforms.0,
            is_staged,
        }
    }

    fn staged_wgsl(
        &self,
        Drawing { textbook, shortcuts, is_deep, .. }: Drawing,
        prefix: &str,
        uniforms: &mut Uniforms,
    ) -> Option<String> {
        let modes = [Mode { textbook, shortcuts, precise: false }, Mode::USUAL];
        modes.into_iter().find_map(|mode| self.recipe()?.wgsl(mode, is_deep, prefix, uniforms).ok())
    }

    /// The functions `prepare` and `orbit`, with `prefix` before them.
    pub(super) fn whole_wgsl(&self, drawing: Drawing, prefix: &str, uniforms: &mut Uniforms) -> String {
        match (&self.body, self.staged_wgsl(drawing, prefix, uniforms)) {
            (_, Some(stages)) => format!(
                "{stages}fn {prefix}orbit(p: vec3f, count: i32) -> Orbit {{
                    var s = {prefix}begin(p, count);
                    var done = 0;
                    loop {{
                        if (done >= count) | s.over {{ break; }}
                        s = {prefix}iterate(s, p, done, count);
                        done++;
                        if (done >= count) | s.over {{ break; }}
                    }}
                    return {prefix}conclude(s, p, done, count);
                }}\n"
            ),
            (Body::Whole(instance, _), _) => instance.wgsl(prefix, uniforms, drawing.time),
            (Body::Parts(parts), _) => combination::wgsl(parts, drawing, uniforms),
            _ => format!(
                "fn {prefix}prepare() {{}} fn {prefix}orbit(p: vec3f, count: i32) -> Orbit {{ var o: Orbit; o.distance = 1e9; return o; }}\n"
            ),
        }
    }
}
