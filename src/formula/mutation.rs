//! Variations of a formula.

use super::Formula;
use crate::param::{Param, Slot, Spec, validate};

/// Numbers from −1 to 1, by Vigna's SplitMix64.
fn noise(state: &mut u64) -> f64 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let mixed = [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb)]
        .iter()
        .fold(*state, |z, (shift, by)| (z ^ (z >> shift)).wrapping_mul(*by));
    (mixed ^ (mixed >> 31)) as i64 as f64 / i64::MAX as f64
}

fn nudge(number: &mut f64, spec: Spec, strength: f64, state: &mut u64) {
    // Leaving some numbers alone keeps a family likeness.
    let moved = *number + strength * (spec.slider[1] - spec.slider[0]) * noise(state).powi(3);
    *number = ((moved * 1e4).round() / 1e4).clamp(spec.limits[0], spec.limits[1]);
}

fn vary(value: &mut dyn Param, spec: Spec, strength: f64, state: &mut u64) {
    match value.slot() {
        Slot::Real(real) => nudge(real, spec, strength, state),
        Slot::Vector(parts) => parts.iter_mut().for_each(|part| nudge(part, spec, strength, state)),
        Slot::Record(fields) => {
            let shaping = fields.into_iter().filter(|field| field.name != "bailout");
            shaping.for_each(|field| vary(field.value, field.spec, strength, state));
        }
        Slot::Choice(choice) => choice.payload().into_iter().for_each(|inner| vary(inner, spec, strength, state)),
        Slot::Optional(optional) => optional.get().into_iter().for_each(|inner| vary(inner, spec, strength, state)),
        Slot::List(list) => list.items().into_iter().for_each(|item| vary(item, spec, strength, state)),
        _ => {}
    }
}

impl Formula {
    /// A valid variation in which each number has moved by up to `strength` of its slider.
    pub fn mutated(&self, strength: f64, mut seed: u64) -> Self {
        let attempt = |_| {
            let mut varied = self.clone();
            if let Self::Custom(custom) = &mut varied {
                custom.list_values();
                let program = custom.program().ok()?;
                for (setting, declared) in custom.values.iter_mut().zip(&program.declared.parameters) {
                    nudge(
                        &mut setting.value,
                        crate::param::range(declared.range[0], declared.range[1]),
                        strength,
                        &mut seed,
                    );
                }
            } else {
                vary(&mut varied, Spec::ANY, strength, &mut seed);
            }
            validate(&mut varied).ok().map(|()| varied)
        };
        (0..20).find_map(attempt).unwrap_or_else(|| self.clone())
    }
}
