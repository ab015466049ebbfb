//! A fractal stacked from steps. With mirrors and rotations it is one of Knighty's kaleidoscopic IFS.

mod idle;
pub(crate) mod step;
pub(crate) mod turns;

use std::sync::{Arc, LazyLock};

use super::instance::Instance;
use super::named::Named;
use super::orbit::{Recipe, Share, Timing};
use super::source::Program;
use super::{Escape, Formula, ITERATIONS, JULIA};
use crate::param::{Fault, choice, range, record};
use step::{Action, Step};

const MAX_STEPS: usize = 96;

/// The steps, each with when it is taken, and the turns.
type Schedule = (Vec<(Instance, Timing)>, Vec<Share>);

static FRAME: LazyLock<Arc<Program>> =
    LazyLock::new(|| Program::new(include_str!("frame.wgsl")).expect("every hybrid's test compiles it"));

record! {
    /// The room between a floor at Y = 0 and a ceiling.
    struct SlabRoom {
        /// The ceiling's Y.
        height: f64 = 1.95, range(0.0, 1e6).slider(1.0, 2.5);
        /// The most room that counts. Less gives shorter steps.
        most: f64 = 0.05, range(1e-6, 1e6).slider(0.01, 0.5).log();
        /// The least derivative that it is divided by.
        least_derivative: f64 = 1.0, range(1e-6, 1e6).slider(0.1, 4.0).log();
    }
}

choice! {
    /// How the distance is estimated from the last radius `r` and the derivative `dr`.
    enum Growth {
        /// The one that suits the steps.
        Automatic,
        /// `(r − radius)/dr`, for folds and scales.
        Linear,
        /// `½·r·ln r/dr`, for powers.
        Logarithmic,
        /// As the first step that is a whole formula does it, with that formula's start, bailout and colours.
        OfFormula,
        /// The last point's distance from the Z axis, over `dr`.
        Axis,
        /// Knighty's shape for pseudo-Kleinians: a disc of `radius` with a spike through it. An orbit ends once it settles.
        Tubes,
        /// The last point's room in a slab, over `dr`, for `MaskitMap`. An orbit ends once it settles.
        Slab(SlabRoom),
        /// The least distance that steps such as `Pillar` have gathered along the orbit.
        Gathered,
    }
}

record! {
    struct Hybrid {
        /// What each iteration does, in order.
        steps: Vec<Step> = vec![
            Named::called("MengerFold").into(),
            Step::default(),
            Named::called("Scale").with("factor", &[3.0]).with("centre", &[1.0; 3]).with("sponge", &[1.0]).into(),
        ], range(1.0, MAX_STEPS as f64);
        /// Steps add this in place of the point, which gives a Julia set.
        julia: Option<[f64; 3]> = None, JULIA;
        /// How the distance is estimated.
        growth: Growth = Growth::Automatic;
        /// With `Linear` or `Tubes`, the radius of the ball or the disc that the last iteration draws.
        radius: f64 = 2.0, range(-100.0, 100.0).slider(0.0, 4.0);
        /// Times the steps are applied. Left out, it follows the pixel size.
        iterations: Option<u32> = None, ITERATIONS;
        /// The radius at which an orbit has escaped.
        bailout: f64 = 100.0, range(1.1, 1e6).slider(4.0, 1000.0).log();
        /// Mirrors the whole shape from top to bottom.
        upside_down: bool = false;
        /// With `Linear` or `Logarithmic`, draws every point that the last iteration leaves within this radius. Few iterations then give smooth terraces. Keep the bailout well above it.
        solid_within: Option<f64> = None, range(1e-3, 1e6).slider(1.0, 100.0).log();
        /// Takes the true gradient of the radius for `dr`. It costs more, and follows steps that stretch unevenly more closely.
        differentiates: bool = false;
        /// Whether a point beyond the bailout still takes one iteration, which may bring it back.
        always_starts: bool = false;
    }
    checked by Hybrid::can_be_drawn
}

impl Hybrid {
    fn can_be_drawn(&self) -> Result<(), Fault> {
        if self.growth == Growth::OfFormula && self.lead().is_none() {
            return Err(Fault::new("growth", "OfFormula needs a step that is a whole formula"));
        }
        if self.growth == Growth::OfFormula && self.upside_down {
            return Err(Fault::new("upside_down", "does not apply where the growth is OfFormula"));
        }
        Formula::Hybrid(self.clone()).shape().fault().map_or(Ok(()), |cause| Err(Fault::new("steps", cause)))
    }

    /// The place, among the steps that are not turns, of the first whole formula.
    fn lead(&self) -> Option<usize> {
        self.steps.iter().filter(|step| step.turn().is_none()).position(Step::is_whole_formula)
    }

    /// Its growth, found from the steps if that is left to them.
    pub fn effective_growth(&self) -> Growth {
        let Some((steps, turns)) = self.schedule().filter(|_| self.growth == Growth::Automatic) else {
            return self.growth.clone();
        };
        // Orbits leave by way of the steps that never stop being taken.
        let lasts = |timing: &Timing| {
            let is_open = |turn: usize| turns[turn].windows.iter().any(|window| window.range[1].is_none());
            timing.range[1].is_none() && timing.weight != Some(0.0) && timing.turn.is_none_or(is_open)
        };
        let lasting = || steps.iter().filter(|(_, timing)| lasts(timing)).map(|(step, _)| step);
        let unending = self.steps.iter().filter(|step| step.0.when.until.is_none());
        let is_maskit = unending.filter_map(Step::named).any(|named| named.entry.name == "MaskitMap");
        // With no other whole formula, one that has an estimate of its own keeps it.
        let lead = self
            .lead()
            .map(|lead| &steps[lead].0)
            .filter(|lead| lead.program.map_features().is_some_and(|features| features.finishes));
        let is_alone = self.steps.iter().filter(|step| step.is_whole_formula()).count() == 1;
        let keeps_own = lead
            .is_some_and(|lead| lead.escape().is_none() && (is_alone || lasting().all(|step| step.escape().is_none())));
        if steps.iter().any(|(step, _)| step.program.map_sets("gathered")) {
            Growth::Gathered
        } else if lasting().any(Instance::is_a_power) {
            Growth::Logarithmic
        } else if is_maskit {
            Growth::Slab(SlabRoom::default())
        } else if keeps_own && !self.upside_down && self.solid_within.is_none() {
            Growth::OfFormula
        } else {
            Growth::Linear
        }
    }

    pub(super) fn has_customs(&self) -> bool {
        self.steps.iter().any(|step| matches!(step.0.action, Action::Custom(_)))
    }

    /// It is `None` if a step does not compile.
    fn schedule(&self) -> Option<Schedule> {
        let mut windows = turns::windows(&self.steps.iter().filter_map(Step::turn).collect::<Vec<_>>()).into_iter();
        let (mut steps, mut shares) = (Vec::new(), Vec::<Share>::new());
        for step in &self.steps {
            if let Some(turn) = step.turn() {
                let weight = Some(turn.weight).filter(|weight| *weight != 1.0);
                shares.push(Share { windows: windows.next()?, weight, escapes: turn.escapes, trapped: turn.trapped });
                continue;
            }
            let when = &step.0.when;
            let range = [Some(when.from).filter(|from| *from > 0), when.until];
            let weight = Some(when.weight).filter(|weight| *weight != 1.0);
            let timing = Timing { range, turn: shares.len().checked_sub(1), weight };
            steps.push((Instance { julia: self.julia, ..step.instance()? }, timing));
        }
        Some((steps, shares))
    }

    /// The values of `frame.wgsl`.
    fn frame(&self, growth: &Growth) -> Instance {
        let (growth, slab) = match growth {
            Growth::Automatic | Growth::Linear | Growth::OfFormula => (0.0, [0.0; 3]),
            Growth::Logarithmic => (1.0, [0.0; 3]),
            Growth::Axis => (2.0, [0.0; 3]),
            Growth::Tubes => (3.0, [0.0; 3]),
            Growth::Slab(room) => (4.0, [room.height, room.most, room.least_derivative]),
            Growth::Gathered => (5.0, [0.0; 3]),
        };
        let values = vec![
            vec![growth],
            vec![self.solid_within.unwrap_or(self.radius)],
            vec![self.upside_down.into()],
            slab.to_vec(),
            vec![self.solid_within.is_some().into()],
            vec![self.always_starts.into()],
        ];
        Instance::new(&FRAME, values, self.julia)
    }

    /// Its orbit, and how that leaves.
    pub(super) fn recipe(&self) -> Option<(Recipe, Option<Escape>)> {
        let (mut steps, turns) = self.schedule()?;
        let growth = self.effective_growth();
        let (frame, bailout, escape) = match self.lead().filter(|_| growth == Growth::OfFormula) {
            Some(lead) => (lead, steps[lead].0.bailout(), steps[lead].0.escape()),
            None => {
                steps.push((self.frame(&growth), Timing::default()));
                let escape = if growth == Growth::Logarithmic { Escape::Power } else { Escape::Linear };
                (steps.len() - 1, Some(self.bailout), Some(escape))
            }
        };
        // The bailout is lowered where one more iteration from it would overflow an f32's square.
        let degrees: Vec<_> = steps.iter().map(|(step, timing)| (timing.turn, step.degree())).collect();
        let of_turn = |turn: Option<usize>| {
            degrees.iter().filter(|(of, _)| *of == turn).map(|(_, degree)| degree).product::<f64>()
        };
        let most =
            of_turn(None) * degrees.iter().filter_map(|(turn, _)| turn.map(|_| of_turn(*turn))).fold(1.0, f64::max);
        let is_even =
            |(step, timing): &&(Instance, Timing)| most > 1.0 && step.degree() == 1.0 && timing.turn.is_none();
        let before_power: f64 = steps
            .iter()
            .take_while(|(step, _)| step.degree() == 1.0)
            .filter(is_even)
            .map(|(step, _)| step.far_magnification())
            .product();
        let overflowing = (1e16_f64.powf(most.recip()) / before_power).max(1e16_f64.powf(most.recip()).min(4.0));
        steps[frame].0.escape_radius = bailout.map(|bailout| bailout.min(overflowing)).into();
        Some((Recipe::new(steps, frame, turns, self.differentiates), escape))
    }
}
