//! A fractal stacked from steps. With mirrors and rotations it is one of Knighty's kaleidoscopic IFS.

pub(crate) mod step;

use std::fmt::Write;

use glam::{DVec3, DVec4};

use super::deep::{self, Real, Stage, Steps, Walk, power_length, squared_norm};
use super::{Bound, Code, Escape, ITERATIONS, Orbit, Shape};
use crate::param::{choice, range, record};
use step::{Scale, Step};

pub(crate) const MAX_STEPS: usize = 48;

choice! {
    /// How the distance is estimated from the last radius `r` and the derivative `dr`.
    #[derive(Copy)]
    enum Growth {
        /// `(r − radius)/dr`, for folds and scales.
        Linear,
        /// `½·r·ln r/dr`, for powers.
        Logarithmic,
    }
}

record! {
    struct Hybrid {
        /// What each iteration does, in order.
        steps: Vec<Step> = vec![
            Step::MengerFold,
            Step::default(),
            Step::Scale(Scale { factor: 3.0, centre: [1.0; 3], sponge: true }),
        ], range(1.0, MAX_STEPS as f64);
        /// `Add` steps add this in place of the point, which gives a Julia set.
        julia: Option<[f64; 3]> = None, range(-100.0, 100.0).slider(-2.0, 2.0);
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
}

impl Hybrid {
    /// Each step with the iterations of a round in which it is taken, and the length of a round.
    fn schedule(&self) -> (impl Iterator<Item = (&Step, Option<[u32; 2]>)>, u32) {
        let length = |step: &Step| if let Step::Turn(turn) = step { turn.iterations } else { 0 };
        let turns = self.steps.iter().scan(None, move |turn: &mut Option<[u32; 2]>, step| {
            if length(step) > 0 {
                let start = turn.map_or(0, |[_, end]| end);
                *turn = Some([start, start + length(step)]);
            }
            Some((step, *turn))
        });
        (turns, self.steps.iter().map(length).sum::<u32>().max(1))
    }

    /// The logarithm of the product of the steps' factors, in a mean iteration.
    fn mean(&self, of: impl Fn(&Step) -> f64) -> f64 {
        let (steps, round) = self.schedule();
        let share = |turn: Option<[u32; 2]>| turn.map_or(1.0, |[start, end]| f64::from(end - start) / f64::from(round));
        steps.map(|(step, turn)| of(step).max(0.1).ln() * share(turn)).sum()
    }

    /// The bailout, lowered where one more iteration from it would overflow an f32's square.
    fn escape_radius(&self) -> f64 {
        let exponent = |step: &Step| match step {
            Step::Power(step) => step.power,
            Step::Square => 2.0,
            _ => 1.0,
        };
        let turns = self.steps.split(|step| matches!(step, Step::Turn(_)));
        let mut exponents = turns.map(|turn| turn.iter().map(exponent).product::<f64>());
        let most = exponents.next().unwrap_or(1.0) * exponents.fold(1.0, f64::max);
        self.bailout.min(1e16_f64.powf(most.recip()))
    }

    fn start<R: Real>(&self, [x, y, z]: &[R; 3]) -> [R; 3] {
        [x.clone(), y.clone(), z.by(if self.upside_down { -1 } else { 1 })]
    }
}

impl Shape for Hybrid {
    fn orbit(&self, p: DVec3, count: u32, may_escape: bool) -> Orbit {
        let (stage, distance) = deep::run(self, &p.to_array(), None, count, may_escape);
        Orbit { distance, radius: stage.radius(), derivative: stage.dr, iterations: stage.done, escaped: stage.over }
    }

    fn bound(&self) -> Bound {
        Bound::default()
    }

    fn size(&self) -> f64 {
        2.0
    }

    fn iterations_for(&self, pixel: f64) -> f64 {
        let magnified = self.mean(|step| match step {
            Step::Scale(step) => step.factor.abs(),
            Step::Power(step) => step.power.min(2.5),
            Step::Square => 1.6,
            _ => 1.0,
        });
        2.0 + (4.0 / pixel).ln() / magnified.max(0.18)
    }

    fn slope(&self) -> f64 {
        0.7
    }

    fn escape(&self) -> Option<Escape> {
        Some(if self.growth == Growth::Linear { Escape::Linear } else { Escape::Power })
    }

    fn zooms_deep(&self) -> bool {
        !self.steps.iter().any(|step| matches!(step, Step::Power(_)))
    }

    fn code(&self) -> Code {
        let (steps, round) = self.schedule();
        let flip = if self.upside_down { -1.0 } else { 1.0 };
        let mut values = vec![DVec4::new(self.escape_radius(), flip, round.into(), 0.0)];
        let mut text = "fn apply_steps(start: vec4f, phase: f32) -> vec4f {\n    var z = start;\n".to_owned();
        let mut taken = "true".to_owned();
        for (step, turn) in steps {
            let (name, vectors) = step.call();
            if let (Step::Turn(_), Some([start, end])) = (step, turn) {
                taken = format!("(phase >= value_{0}.x) & (phase < value_{0}.y)", values.len());
                values.push(DVec4::new(start.into(), end.into(), 0.0, 0.0));
                continue;
            }
            let arguments: String =
                (0..vectors.len()).map(|index| format!(", value_{}", values.len() + index)).collect();
            writeln!(text, "    if {taken} {{ z = step_{name}(z{arguments}); }}").ok();
            values.extend(vectors);
        }
        Code { text: text + "    return z;\n}", values, is_users: false }
    }
}

impl Steps for Hybrid {
    fn begin<R: Real>(&self, walk: &Walk<'_, R>) -> Stage<R> {
        let stage = Stage::at(self.start(walk.p));
        Stage { over: stage.radius() > self.escape_radius(), ..stage }
    }

    fn iterate<R: Real>(&self, stage: &mut Stage<R>, walk: &Walk<'_, R>) {
        let added = self.julia.map_or_else(|| self.start(walk.p), |c| c.map(|part| walk.number(part)));
        let (steps, round) = self.schedule();
        let phase = stage.done % round;
        for (step, _) in steps.filter(|(_, turn)| turn.is_none_or(|[start, end]| (start..end).contains(&phase))) {
            step.apply(stage, &added, walk);
        }
        stage.over = stage.radius() > self.escape_radius();
    }

    fn conclude<R: Real>(&self, stage: &Stage<R>, walk: &Walk<'_, R>) -> R::Length {
        let (r, radius) = (stage.radius(), walk.number(self.radius));
        match self.growth {
            // The logarithm overshoots from afar.
            Growth::Logarithmic if 0.5 * r * r.ln() > stage.dr => 1.0.into(),
            Growth::Logarithmic => power_length(stage, walk),
            Growth::Linear => {
                let margin = squared_norm(&stage.z).minus(&radius.times(&radius));
                margin.length() * ((r + self.radius) * stage.dr).max(1e-30).recip()
            }
        }
    }
}
