//! A formula with its values, and all that is derived from it.

mod code;
mod descent;
mod extent;
mod measured;
mod normalisation;
mod pace;

use std::sync::{Arc, OnceLock};

use glam::DVec3;

use super::combination::{self, Placed};
use super::instance::Instance;
use super::orbit::{Mode, Recipe, Steps, Timing};
use super::recent::Recent;
use super::size::MAX_OPERATIONS;
use super::source::Language;
use super::tape::Tape;
use super::{Bound, Escape, Formula, Orbit};
pub(crate) use code::{Drawing, MAX_UNIFORMS};
pub(crate) use descent::spread_direction;
pub(crate) use extent::{Extent, ball_about, quantile};
use normalisation::Normalisation;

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
    /// Whether a user's estimate is made a distance.
    pub normalises: bool,
    /// How far the point is from the eye, and the hit threshold there.
    pub remoteness: f64,
    pub threshold: f64,
}

pub(crate) struct Shape {
    body: Body,
    is_hybrid: bool,
    /// Whether a user wrote any of it, so that it cannot be trusted.
    pub is_users: bool,
    bound: Bound,
    declared_size: Option<f64>,
    /// Those of the formula, if they are fixed.
    iterations: Option<u32>,
    slope: f64,
    escape: Option<Escape>,
    /// The logarithm of what one iteration magnifies by, at the least.
    pace: OnceLock<f64>,
    fault: OnceLock<Option<String>>,
    measured: OnceLock<(Extent, Normalisation)>,
    /// A whole estimate, for each count of iterations.
    unrolled: Recent<u32, Option<Arc<Tape>>>,
    written: Recent<Drawing, Arc<code::Code>>,
}

impl Body {
    fn of(instance: Instance, is_users: bool) -> Self {
        let program = &instance.program;
        let (line, cause) = match program.language {
            Language::Iterate(_) => {
                let recipe = Recipe::new(vec![(instance.clone(), Timing::default())], 0, Vec::new(), false);
                match is_users.then(|| recipe.prepared(Mode::USUAL)) {
                    Some(Err(mistake)) => (mistake.line, mistake.cause.clone()),
                    _ => return Self::Staged(recipe.into()),
                }
            }
            Language::Estimate => {
                (program.line, "`estimate` runs its own loops; write the map as `iterate` instead".into())
            }
            Language::Glsl(_) => {
                (program.line, "GLSL runs its own loops; write the map as `iterate` in WGSL instead".into())
            }
        };
        match &program.operations {
            Ok(_) => Self::Whole(instance, format!("line {line}: {cause}")),
            Err(mistake) => Self::Broken(mistake.to_string()),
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
        let bound = match &body {
            Body::Parts(parts) => combination::bound(parts),
            _ => only.map(Instance::bound).unwrap_or_default(),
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
            declared_size: size,
            iterations: formula.iterations(),
            measured: OnceLock::new(),
            unrolled: Recent::new(4),
            pace: OnceLock::new(),
            fault: OnceLock::new(),
            written: Recent::new(4),
            body,
            is_hybrid,
            is_users,
            bound,
            slope,
        }
    }

    pub fn is_iterated(&self) -> bool {
        self.recipe().is_some()
    }

    pub(super) fn recipe(&self) -> Option<&Recipe> {
        if let Body::Staged(recipe) = &self.body { Some(recipe) } else { None }
    }

    /// Its [size](super::size) as a shader.
    pub(super) fn operations(&self) -> usize {
        match &self.body {
            Body::Staged(recipe) => recipe.operations(),
            Body::Whole(instance, _) => instance.program.operations.clone().unwrap_or_default(),
            Body::Parts(parts) => parts.iter().map(|part| part.shape.operations()).sum(),
            Body::Broken(_) => 0,
        }
    }

    /// Why it cannot be drawn.
    pub(super) fn fault(&self) -> Option<&str> {
        let find = || match &self.body {
            Body::Broken(cause) => Some(cause.clone()),
            Body::Staged(recipe) if let Err(mistake) = recipe.prepared(Mode::USUAL) => {
                Some(format!("a step cannot be stacked: {mistake}"))
            }
            Body::Parts(_) if self.operations() > MAX_OPERATIONS => Some(format!(
                "the parts come to {} operations together, and a shape may have {MAX_OPERATIONS} at most",
                self.operations()
            )),
            _ => {
                let count = |shortcuts: bool| {
                    self.code(Drawing { shortcuts, is_followed: true, ..Drawing::default() }).uniforms.len()
                        + self.normalising_numbers()
                };
                // A deep view adds the initial values of some variables.
                let count = count(true).max(count(false)) + 16;
                (count > MAX_UNIFORMS).then(|| {
                    format!("its parameters come to {count} numbers in the shader, which takes {MAX_UNIFORMS} at most")
                })
            }
        };
        self.fault.get_or_init(find).as_deref()
    }

    fn tape(&self, instance: &Instance, count: u32) -> Option<Arc<Tape>> {
        let key = if instance.program.is_glsl() || !self.is_users { 0 } else { count };
        self.unrolled.get(&key, || instance.unrolled(count).map(Arc::new))
    }

    fn whole_estimate<'a>(&self, instance: &'a Instance, count: u32, time: f64) -> impl Fn(DVec3) -> f64 + 'a {
        let tape = self.tape(instance, count);
        move |p: DVec3| {
            let estimate = tape.as_ref().map_or_else(
                || instance.estimate(p, count, time).ok(),
                |tape| Some(tape.value(&[p.x, p.y, p.z, time])),
            );
            // Where the source has no answer, the shader draws solid too.
            estimate.filter(|estimate| !estimate.is_nan()).map_or(0.0, |estimate| estimate.clamp(-1e9, 1e9))
        }
    }

    /// Iterates `p` up to `count` times.
    pub(super) fn orbit(&self, p: DVec3, count: u32, sampling: Sampling) -> Orbit {
        let distance = match &self.body {
            Body::Staged(recipe)
                if let Ok(steps) = recipe.prepared(Mode { textbook: sampling.textbook, ..Mode::USUAL }) =>
            {
                return steps.in_floats(p, count).finish(count, sampling.may_escape);
            }
            Body::Whole(instance, _) => {
                let estimate = self.whole_estimate(instance, count, sampling.time);
                let normalisation = if sampling.normalises { self.normalisation() } else { Normalisation::NONE };
                normalisation.distance(&estimate, p, sampling.remoteness, sampling.threshold)
            }
            Body::Parts(parts) => combination::distance(parts, p, count, sampling),
            _ => 1e9,
        };
        let distance = distance.clamp(-1e9, 1e9);
        Orbit { distance, radius: p.length(), derivative: 1.0, iterations: count, escaped: false }
    }

    /// A volume that holds the whole solid.
    pub fn bound(&self) -> Bound {
        self.bound
    }

    /// The size of the shape, or of one cell of an endless one. Linked cameras scale by it.
    pub fn size(&self) -> f64 {
        let usual = if matches!(self.body, Body::Whole(..)) { 1.0 } else { 2.0 };
        let measured = || {
            let extent =
                (self.is_users && self.recipe().is_none()).then(|| self.extent()).filter(|extent| extent.is_finite);
            extent.map(|extent| extent.radius).filter(|radius| !(0.4..2.5).contains(&(radius / usual)))
        };
        self.declared_size.or_else(measured).unwrap_or(usual)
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

    /// Whether the estimate of some part only ever comes near to zero, as `r/dr` does.
    pub fn is_never_negative(&self) -> bool {
        match &self.body {
            Body::Parts(parts) => parts.iter().any(|part| part.shape.is_never_negative()),
            _ => self.escape == Some(Escape::Linear),
        }
    }

    /// Whether it is made only of the library's plain solids and of flat folds, which keep distances inside it too.
    pub fn is_exact(&self) -> bool {
        match &self.body {
            Body::Parts(parts) => parts.iter().all(|part| part.shape.is_exact()),
            Body::Whole(..) => !self.is_users,
            _ => self.is_affine(),
        }
    }

    /// Whether its estimate says how deep in the solid a point is.
    pub(super) fn has_inside(&self) -> bool {
        self.recipe().is_none() || (self.escape.is_none() && self.is_affine())
    }

    /// Whether it twists the orbits that leave, so that the true gradient of their radius says little of the solid.
    pub fn shears(&self) -> bool {
        self.recipe().is_some_and(Recipe::shears)
    }

    /// Whether it is given a count of iterations, and reads that.
    pub fn counts_iterations(&self) -> bool {
        match &self.body {
            Body::Parts(parts) => parts.iter().any(|part| part.shape.counts_iterations()),
            Body::Whole(instance, _) => {
                instance.program.is_iterated_map() || instance.program.estimate_reads("iterations")
            }
            _ => true,
        }
    }

    /// Whether shading has more room to go by than the estimate gives.
    pub fn guesses_room(&self) -> bool {
        matches!(&self.body, Body::Parts(parts) if combination::guesses_room(parts))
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
            .and_then(|instance| instance.program.map_features())
            .is_some_and(|features| features.has_textbook)
    }

    /// Whether the shape changes with the scene's time.
    pub fn reads_time(&self) -> bool {
        match &self.body {
            Body::Parts(parts) => parts.iter().any(|part| part.shape.reads_time()),
            body => body.only().is_some_and(|instance| instance.program.reads_time),
        }
    }

    /// Whether it may stretch space more one way than another, so that its derivative drifts from the true magnification.
    pub fn stretches(&self) -> bool {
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
}
