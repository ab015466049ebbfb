//! Finds which function of a source is its distance estimate.

use std::collections::HashMap;
use std::rc::Rc;

use super::compiler::Outcome;
use super::items::Items;
use super::syntax::{Expression, Form, Storage};
use super::text::mistake;
use super::usage::{Usage, reached};

/// In the order of preference.
const NAMES: [&str; 5] = ["DE", "de", "map", "sdf", "scene"];
/// What is marched and has one of these in its name is a cloud, or a part of something else.
const NO_SURFACES: [&str; 9] = ["noise", "hash", "rand", "fbm", "tex", "dens", "cloud", "light", "shad"];

impl Items {
    fn takes_point(&self, index: usize) -> bool {
        self.functions[index].parameters.first().is_some_and(|(ty, _)| ty.name.is("vec3"))
    }

    /// Whether it takes a point first, and gives something that may hold a distance.
    fn could_estimate(&self, index: usize) -> bool {
        let function = &self.functions[index];
        self.takes_point(index)
            && !function.origin.is_prelude
            && !["void", "bool", "int"].contains(&&*function.result.name.text)
    }

    /// What a normal is taken from: a function that one which gives a direction calls several times, or in a loop.
    fn differenced(&self, usages: &[Usage<'_>]) -> Option<usize> {
        let votes = |(caller, usage): (usize, &Usage<'_>)| {
            let function = &self.functions[caller];
            let name = function.name.text.to_lowercase();
            let is_normal = name.contains("nor") && !name.contains("normaliz");
            let normalises =
                function.result.name.is("vec3") && usage.calls.iter().any(|call| call.token.is("normalize"));
            let callees = usage.calls.iter().flat_map(|call| self.callees(call));
            let callees: Vec<usize> = callees.filter(|callee| self.could_estimate(*callee)).collect();
            let times = |callee: &usize| callees.iter().filter(|other| *other == callee).take(3).count();
            let most = callees.iter().take(64).copied().max_by_key(times)?;
            let weight = times(&most) + 2 * usize::from(is_normal);
            (normalises && weight >= 3 && self.could_estimate(caller)).then_some((weight, most))
        };
        usages.iter().enumerate().filter_map(votes).max().map(|(_, index)| index)
    }

    /// What a page marches by: the outermost function of one point that it calls in a loop.
    fn marched(&self, usages: &[Usage<'_>]) -> Option<usize> {
        let is_field = |index: &usize| {
            let function = &self.functions[*index];
            let points =
                function.parameters.iter().filter(|(ty, _)| ty.name.is("vec3") && ty.storage != Storage::Out).count();
            let name = function.name.text.to_lowercase();
            self.could_estimate(*index)
                && points == 1
                && !function.result.name.is("vec3")
                && !NO_SURFACES.iter().any(|word| name.contains(word))
        };
        let drawing = reached(self, usages, self.own_functions("mainImage").chain(self.own_functions("main")));
        let looped = drawing.iter().flat_map(|index| &usages[*index].repeated).flat_map(|call| self.callees(call));
        let fields: Vec<usize> = looped.filter(is_field).take(64).collect();
        let callees = fields.iter().flat_map(|index| &usages[*index].calls).flat_map(|call| self.callees(call));
        let inner = reached(self, usages, callees);
        fields.into_iter().filter(|index| !inner.contains(index)).min()
    }

    /// The function of a snippet that takes only a point, and that all the others serve.
    fn outermost(&self, usages: &[Usage<'_>]) -> Option<usize> {
        let callees = usages.iter().flat_map(|usage| &usage.calls).flat_map(|call| self.callees(call));
        let called = reached(self, usages, callees);
        let mut uncalled = (0..self.functions.len())
            .filter(|index| !self.functions[*index].origin.is_prelude && !called.contains(index));
        uncalled.next().filter(|index| {
            let function = &self.functions[*index];
            self.could_estimate(*index)
                && function.parameters.len() == 1
                && function.result.name.is("float")
                && uncalled.next().is_none()
        })
    }

    /// How much each part of what the estimate gives is used as a distance: stepped by, or taken straight from a call.
    pub fn votes_for_distance(&self, usages: &[Usage<'_>], entry: usize) -> HashMap<Rc<str>, usize> {
        let mut votes = HashMap::new();
        let is_estimate = |value: &Expression| self.callees(value).any(|callee| callee == entry);
        for usage in usages {
            let holders: Vec<&str> =
                usage.values.iter().filter(|(_, value)| is_estimate(value)).map(|(name, _)| *name).take(64).collect();
            for (part, depth) in &usage.parts {
                let Form::Field(of) = &part.form else { continue };
                if is_estimate(of) || (matches!(of.form, Form::Name) && holders.contains(&&*of.token.text)) {
                    *votes.entry(part.token.text.clone()).or_default() += depth + usize::from(is_estimate(of));
                }
            }
        }
        votes
    }

    pub fn entry(&self, usages: &[Usage<'_>]) -> Outcome<usize> {
        if let Some(error) = &self.unclosed {
            return Err(error.clone());
        }
        let takes_point = |index: &usize| self.takes_point(*index);
        for name in NAMES {
            if let Some(error) = self.broken.get(name) {
                return Err((**error).clone());
            }
            let mut fitting = self
                .own_functions(name)
                .filter(takes_point)
                .filter(|index| self.functions[*index].parameters.len() == 1);
            match (fitting.next(), fitting.next()) {
                (_, Some(again)) => {
                    return mistake(self.functions[again].name.at, format!("`{name}` is defined twice"));
                }
                (Some(only), None) => return Ok(only),
                (None, None) => {}
            }
        }
        let named = || NAMES.iter().flat_map(|name| self.own_functions(name));
        let found = self.differenced(usages).or_else(|| named().find(takes_point)).or_else(|| self.marched(usages));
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
