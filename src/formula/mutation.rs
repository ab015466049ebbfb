//! Variations of a formula.

use super::Formula;
use crate::param::{self, Param, Random, Slot, Spec, validate};

struct Mutation {
    strength: f64,
    random: Random,
    /// Whether some number has moved far enough to show.
    shows: bool,
}

impl Mutation {
    fn nudge(&mut self, number: &mut f64, spec: Spec) {
        let reach = self.strength * (spec.slider[1] - spec.slider[0]);
        // Leaving some numbers alone keeps a family likeness.
        let moved = *number + reach * self.random.signed().powi(3);
        let grain = if spec.whole { 1.0 } else { 1e4 };
        let moved = ((moved * grain).round() / grain).clamp(spec.limits[0], spec.limits[1]);
        self.shows |= (moved - std::mem::replace(number, moved)).abs() > 0.25 * reach;
    }

    fn vary(&mut self, value: &mut dyn Param, spec: Spec) {
        match value.slot() {
            Slot::Real(real) => self.nudge(real, spec),
            Slot::Vector(parts) => parts.iter_mut().for_each(|part| self.nudge(part, spec)),
            Slot::Record(fields) => {
                let shaping = fields.into_iter().filter(|field| !["bailout", "weight"].contains(&field.name));
                shaping.for_each(|field| self.vary(field.value, field.spec));
            }
            Slot::Choice(choice) => choice.payload().into_iter().for_each(|inner| self.vary(inner, spec)),
            Slot::Optional(optional) => optional.get().into_iter().for_each(|inner| self.vary(inner, spec)),
            Slot::List(list) => list.items().into_iter().for_each(|item| self.vary(item, spec)),
            _ => {}
        }
    }
}

impl Formula {
    /// A valid variation in which each number has moved by up to `strength` of its slider, and one by a quarter of that.
    pub fn mutated(&self, strength: f64, seed: u64) -> Self {
        let mut mutation = Mutation { strength, random: Random::new(seed), shows: false };
        let attempt = |_| {
            let mut varied = self.clone();
            mutation.shows = false;
            mutation.vary(&mut varied, Spec::ANY);
            for (_, custom) in varied.customs("") {
                let mut sliders = custom.sliders()?;
                param::fields(&mut sliders).into_iter().for_each(|field| mutation.vary(field.value, field.spec));
                custom.set(&mut sliders).ok()?;
            }
            (mutation.shows && validate(&mut varied).is_ok()).then_some(varied)
        };
        (0..60).find_map(attempt).unwrap_or_else(|| self.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formula_of_one_number_always_changes_enough_to_show() {
        for seed in 0..50 {
            let Formula::Named(bulb) = Formula::default().mutated(0.15, seed) else { panic!("another formula") };
            assert!((0.4..3.0).contains(&(bulb.get("power")[0] - 8.0).abs()), "{bulb:?}");
        }
    }
}
