//! The fields of a hybrid that have no effect as it stands, and so get no control.

use super::step::Action;
use super::{Growth, Hybrid};

impl Hybrid {
    pub(in crate::formula) fn idle_fields(&self) -> Vec<String> {
        let growth = self.effective_growth();
        let is_of_formula = growth == Growth::OfFormula;
        let is_automatic = self.growth == Growth::Automatic;
        let takes_point = |action: &Action| match action {
            Action::Named(named) => named.entry.adds_c(),
            other => matches!(other, Action::Custom(_)),
        };
        let own = [
            ("radius", !matches!(growth, Growth::Linear | Growth::Tubes) || self.solid_within.is_some()),
            ("bailout", is_of_formula),
            ("always_starts", is_of_formula),
            ("upside_down", is_of_formula && !is_automatic && !self.upside_down),
            ("solid_within", !matches!(growth, Growth::Linear | Growth::Logarithmic) && self.solid_within.is_none()),
            ("julia", !self.steps.iter().any(|step| takes_point(&step.0.action))),
        ];
        let mut idle: Vec<String> =
            own.iter().filter(|(_, is_idle)| *is_idle).map(|(name, _)| (*name).to_owned()).collect();
        let lead = self.steps.iter().position(super::Step::is_whole_formula).filter(|_| is_of_formula);
        for (index, step) in self.steps.iter().enumerate().filter(|(index, _)| Some(*index) != lead) {
            let Some(instance) = step.instance() else { continue };
            let under = if step.named().is_some() { "" } else { "parameters." };
            let unread = instance
                .program
                .declared
                .parameters
                .iter()
                .enumerate()
                .filter(|(place, _)| !instance.map_depends_on(*place));
            idle.extend(unread.map(|(_, parameter)| format!("steps.{index}.{under}{}", parameter.name)));
        }
        idle
    }
}
