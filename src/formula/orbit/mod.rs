//! The orbit of an `iterate` formula or a hybrid: recorded once, then run on the CPU or written as a shader.

mod derive;
mod record;
mod shader;
mod slots;
mod steps;

use std::sync::OnceLock;

use super::instance::Instance;
use super::source::Mistake;
use record::Recorded;
pub(crate) use steps::{Floating, Stage, Steps, Walk};

/// Which of a formula's variants is wanted. The source sees these as variables.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Mode {
    /// It may take quicker ways that hold only for its present parameters.
    pub shortcuts: bool,
    /// Deep zoom is following the eye's orbit.
    pub precise: bool,
    pub textbook: bool,
}

impl Mode {
    pub const USUAL: Self = Self { shortcuts: true, precise: false, textbook: false };
    pub const PRECISE: Self = Self { precise: true, ..Self::USUAL };
}

/// When a step is taken.
#[derive(Clone, Copy, Default)]
pub(super) struct Timing {
    /// From which iteration, and up to but not including which.
    pub range: [Option<u32>; 2],
    /// The turn that it belongs to.
    pub turn: Option<usize>,
    /// How far the point moves toward where the step takes it, if that is not all the way.
    pub weight: Option<f64>,
}

/// Some iterations.
#[derive(Clone, Copy)]
pub(super) struct Window {
    /// From which, and up to but not including which.
    pub range: [Option<u32>; 2],
    /// The same within each round from the first of those on, and the length of a round.
    pub share: Option<[u32; 3]>,
}

/// One turn's share of an orbit.
pub(super) struct Share {
    pub windows: Vec<Window>,
    /// How far the point moves toward where the turn takes it, if that is not all the way.
    pub weight: Option<f64>,
    pub escapes: bool,
    pub trapped: bool,
}

/// What an iteration does.
pub(super) struct Recipe {
    pub steps: Vec<(Instance, Timing)>,
    /// The step that starts the orbit, ends it and estimates the distance.
    pub frame: usize,
    pub turns: Vec<Share>,
    /// Whether the derivative is the true gradient of the radius, whatever the steps keep.
    differentiates: bool,
    shears: OnceLock<bool>,
    recorded: [OnceLock<Result<Recorded, Mistake>>; 8],
    prepared: [OnceLock<Result<Steps, Mistake>>; 8],
}

impl Recipe {
    pub fn new(steps: Vec<(Instance, Timing)>, frame: usize, turns: Vec<Share>, differentiates: bool) -> Self {
        steps[frame].0.init_escape_radius();
        let (shears, recorded, prepared) = Default::default();
        Self { steps, frame, turns, differentiates, shears, recorded, prepared }
    }

    pub fn frame(&self) -> &Instance {
        &self.steps[self.frame].0
    }

    /// Whether its derivative has to be worked out, as some step says nothing of its own.
    pub fn derives(&self) -> bool {
        let is_silent = |step: &Instance| {
            !step.program.declared.is_conformal && step.program.map_features().is_none_or(|features| !features.sets_dr)
        };
        !self.differentiates && self.steps.iter().any(|(step, _)| is_silent(step))
    }

    /// Whether some step shears the orbits that leave.
    pub fn shears(&self) -> bool {
        *self.shears.get_or_init(|| self.steps.iter().any(|(step, _)| step.shears()))
    }

    fn place(mode: Mode) -> usize {
        usize::from(mode.shortcuts) + 2 * usize::from(mode.precise) + 4 * usize::from(mode.textbook)
    }

    fn recorded(&self, mode: Mode) -> Result<&Recorded, &Mistake> {
        self.recorded[Self::place(mode)].get_or_init(|| Recorded::of(self, mode)).as_ref()
    }

    /// Its size as a shader, if it can be recorded.
    pub fn operations(&self) -> usize {
        self.recorded(Mode::USUAL).map_or(0, |recorded| recorded.operations)
    }

    /// The orbit as the CPU runs it. For deep zoom, the mistake may be why it cannot be followed.
    pub fn prepared(&self, mode: Mode) -> Result<&Steps, &Mistake> {
        let prepare = || Steps::new(self.recorded(mode).map_err(Clone::clone)?, self, mode);
        self.prepared[Self::place(mode)].get_or_init(prepare).as_ref()
    }
}
