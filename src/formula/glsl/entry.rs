//! Finds which function of a source is its distance estimate.

use super::compiler::Outcome;
use super::items::Items;
use super::text::mistake;
use super::usage::{Usage, reached};

/// In the order of preference.
const NAMES: [&str; 5] = ["DE", "de", "map", "sdf", "scene"];

impl Items {
    /// Whether it takes a point first, and gives something that may hold a distance.
    fn could_estimate(&self, index: usize) -> bool {
        let function = &self.functions[index];
        let takes_point = function.parameters.first().is_some_and(|(ty, _)| ty.name.is("vec3"));
        takes_point && !function.origin.is_prelude && !["void", "bool", "int"].contains(&&*function.result.name.text)
    }

    /// What a normal is taken from: a function that one which gives a direction calls several times, or in a loop.
    fn differenced(&self, usages: &[Usage<'_>]) -> Option<usize> {
        let votes = |(caller, usage): (usize, &Usage<'_>)| {
            let function = &self.functions[caller];
            let is_normal = function.name.text.to_lowercase().contains("nor");
            let normalises = function.result.name.is("vec3") && usage.calls.iter().any(|call| call.token.is("normalize"));
            let callees = usage.calls.iter().flat_map(|call| self.callees(call));
            let callees: Vec<usize> = callees.filter(|callee| self.could_estimate(*callee)).collect();
            let times = |callee: &usize| callees.iter().filter(|other| *other == callee).take(3).count();
            let most = callees.iter().take(64).copied().max_by_key(times)?;
            let weight = times(&most) + 2 * usize::from(is_normal);
            (normalises && weight >= 3 && self.could_estimate(caller)).then_some((weight, most))
        };
        usages.iter().enumerate().filter_map(votes).max().map(|(_, index)| index)
    }

    /// The one function of a snippet that takes only a point, and that nothing calls.
    fn outermost(&self, usages: &[Usage<'_>]) -> Option<usize> {
        let callees = usages.iter().flat_map(|usage| &usage.calls).flat_map(|call| self.callees(call));
        let called = reached(self, usages, callees);
        let mut fitting = (0..self.functions.len()).filter(|index| {
            let function = &self.functions[*index];
            self.could_estimate(*index) && function.parameters.len() == 1 && function.result.name.is("float") && !called.contains(index)
        });
        fitting.next().filter(|_| fitting.next().is_none())
    }

    pub fn entry(&self, usages: &[Usage<'_>]) -> Outcome<usize> {
        if let Some(error) = &self.unclosed {
            return Err(error.clone());
        }
        let takes_point = |index: &usize| self.functions[*index].parameters.first().is_some_and(|(ty, _)| ty.name.is("vec3"));
        for name in NAMES {
            if let Some(error) = self.broken.get(name) {
                return Err((**error).clone());
            }
            let mut fitting = self.own_functions(name).filter(takes_point).filter(|index| self.functions[*index].parameters.len() == 1);
            match (fitting.next(), fitting.next()) {
                (_, Some(again)) => return mistake(self.functions[again].name.at, format!("`{name}` is defined twice")),
                (Some(only), None) => return Ok(only),
                (None, None) => {}
            }
        }
        let named = || NAMES.iter().flat_map(|name| self.own_functions(name));
        let found = self.differenced(usages).or_else(|| named().find(takes_point));
        match (found, named().next()) {
            (Some(index), _) => Ok(index),
            (None, Some(index)) => mistake(self.functions[index].name.at, "the distance estimate must take a `vec3` first"),
            (None, None) => self.outermost(usages).map_or_else(
                || mistake([1, 1], "there is no distance estimate: a `float DE(vec3 p)`, or one named `de`, `map`, `sdf` or `scene`"),
                Ok,
            ),
        }
    }
}
