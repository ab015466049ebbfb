//! A fractal stacked from steps. With mirrors and rotations it is one of Knighty's kaleidoscopic IFS.

pub(crate) mod step;

use std::sync::{Arc, LazyLock};

use super::instance::Instance;
use super::library::Shelf;
use super::named::Named;
use super::orbit::{Recipe, Timing};
use super::source::Program;
use super::{Escape, Formula, ITERATIONS, JULIA};
use crate::param::{Fault, choice, range, record};
use step::{Action, Step};

const MAX_STEPS: usize = 48;

static FRAME: LazyLock<Arc<Program>> =
    LazyLock::new(|| Program::new(include_str!("frame.wgsl")).expect("every hybrid's test compiles it"));

choice! {
    /// How the distance is estimated from the last radius `r` and the derivative `dr`.
    #[derive(Copy)]
    enum Growth {
        /// `(r − radius)/dr`, for folds and scales.
        Linear,
        /// `½·r·ln r/dr`, for powers.
        Logarithmic,
        /// As the first step that is a whole formula does it, with that formula's start, bailout and colours.
        OfFormula,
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
        growth: Growth = Growth::Linear;
        /// With `Linear`, the radius of the ball that the last iteration draws.
        radius: f64 = 2.0, range(0.0, 100.0).slider(0.0, 4.0);
        /// Times the steps are applied. Left out, it follows the pixel size.
        iterations: Option<u32> = None, ITERATIONS;
        /// The radius at which an orbit has escaped.
        bailout: f64 = 100.0, range(1.1, 1e6).slider(4.0, 1000.0).log();
        /// Mirrors the whole shape from top to bottom.
        upside_down: bool = false;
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
        let is_whole = |step: &Step| step.named().is_none_or(|named| named.entry.shelf == Shelf::Formula);
        self.steps.iter().filter(|step| step.turn().is_none()).position(is_whole)
    }

    pub(super) fn has_customs(&self) -> bool {
        self.steps.iter().any(|step| matches!(step.0.action, Action::Custom(_)))
    }

    /// The steps, each with when it is taken. It is `None` if one of them does not compile.
    fn schedule(&self) -> Option<Vec<(Instance, Timing)>> {
        let (round, mut turn, mut steps) =
            (self.steps.iter().filter_map(Step::turn).sum(), None::<[u32; 3]>, Vec::new());
        for step in &self.steps {
            if let Some(length) = step.turn() {
                let start = turn.map_or(0, |[_, end, _]| end);
                turn = Some([start, start + length, round]);
                continue;
            }
            let when = &step.0.when;
            let range = [Some(when.from).filter(|from| *from > 0), when.until];
            let timing = Timing { range, turn, weight: Some(when.weight).filter(|weight| *weight != 1.0) };
            steps.push((Instance { julia: self.julia, ..step.instance()? }, timing));
        }
        Some(steps)
    }

    /// Its orbit, and how that leaves.
    pub(super) fn recipe(&self) -> Option<(Recipe, Option<Escape>)> {
        let mut steps = self.schedule()?;
        let (frame, bailout, escape) = match self.lead().filter(|_| self.growth == Growth::OfFormula) {
            Some(lead) => (lead, steps[lead].0.bailout(), steps[lead].0.escape()),
            None => {
                let is_power = self.growth == Growth::Logarithmic;
                let values = [f64::from(is_power), self.radius, f64::from(self.upside_down)].map(|value| vec![value]);
                steps.push((Instance::new(&FRAME, values.to_vec(), self.julia), Timing::default()));
                (steps.len() - 1, Some(self.bailout), Some(if is_power { Escape::Power } else { Escape::Linear }))
            }
        };
        // The bailout is lowered where one more iteration from it would overflow an f32's square.
        let degrees: Vec<_> = steps.iter().map(|(step, timing)| (timing.turn, step.degree())).collect();
        let of_turn = |turn: Option<[u32; 3]>| {
            degrees.iter().filter(|(of, _)| *of == turn).map(|(_, degree)| degree).product::<f64>()
        };
        let most =
            of_turn(None) * degrees.iter().filter_map(|(turn, _)| turn.map(|_| of_turn(*turn))).fold(1.0, f64::max);
        steps[frame].0.escape_radius = bailout.map(|bailout| bailout.min(1e16_f64.powf(most.recip()))).into();
        Some((Recipe::new(steps, frame), escape))
    }
}
