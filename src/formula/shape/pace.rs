//! How many iterations a shape needs for detail of a given size.

use glam::DVec3;

use super::{Body, Sampling, Shape};
use crate::formula::instance::Instance;
use crate::formula::orbit::{Recipe, Timing, Window};
use crate::formula::{Escape, combination};
use crate::param::Random;

impl Shape {
    /// Enough iterations to resolve detail of this size.
    pub fn iterations_for(&self, pixel: f64) -> f64 {
        let declared = self.body.only().and_then(|instance| instance.rule_at("iterations", pixel, 0));
        declared.unwrap_or_else(|| match &self.body {
            Body::Staged(recipe) => {
                let pace = self.pace.get_or_init(|| self.declared_pace(recipe).unwrap_or_else(|| self.measured_pace()));
                2.0 + (4.0 / pixel).ln() / pace.max(0.18)
            }
            Body::Parts(_) => combination::iterations_for(pixel),
            _ if self.body.only().is_some_and(|instance| instance.program.is_iterated_map()) => {
                4.0 + 2.5 * (1.0 / pixel).ln()
            }
            _ => 4.0 + 1.2 * (1.0 / pixel).ln(),
        })
    }

    /// The pace of a hybrid whose steps all say what they magnify by, and are taken in every round.
    fn declared_pace(&self, recipe: &Recipe) -> Option<f64> {
        let of_step = |(step, timing): &(Instance, Timing)| {
            let share = match timing.turn.map(|turn| &recipe.turns[turn].windows[..]) {
                None => 1.0,
                Some([Window { range: [None, None], share: Some([start, end, round]) }]) => {
                    f64::from(end - start) / f64::from(*round)
                }
                Some(_) => return None,
            };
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
            let p = DVec3::from([(); 3].map(|()| random.signed())) * self.size() * random.between(0.2, 1.5);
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
}
