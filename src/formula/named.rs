//! A shipped formula, step or solid, with its values.

use super::instance::Instance;
use super::library::{self, Entry, Shelf};
use super::values::Values;
use super::{ITERATIONS, JULIA};
use crate::param::{Fault, Field, Param, Slot, Spec};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Named {
    pub entry: &'static Entry,
    values: Values,
    pub iterations: Option<u32>,
    pub julia: Option<[f64; 3]>,
}

impl Named {
    /// `name` has to be in the library.
    pub fn called(name: &str) -> Self {
        let entry = library::find(name).unwrap_or_else(|| panic!("the library has no {name}"));
        let values = Values::new(&entry.declared.parameters, |parameter| parameter.default.clone());
        Self { entry, values, iterations: None, julia: None }
    }

    /// The numbers of the parameter of this name, which it has to have.
    pub fn get(&self, name: &str) -> Vec<f64> {
        let place = self.entry.declared.parameters.iter().position(|parameter| parameter.name == name);
        self.values.numbers().swap_remove(place.unwrap_or_else(|| panic!("{} has no {name}", self.entry.name)))
    }

    /// With other numbers for the parameter of this name. A switch is 0 or 1, and a choice counts from 0.
    pub fn with(self, name: &str, numbers: &[f64]) -> Self {
        assert_eq!(self.get(name).len(), numbers.len(), "{name}");
        let values = Values::new(&self.entry.declared.parameters, |of| {
            if of.name == name { numbers.to_vec() } else { self.get(&of.name) }
        });
        Self { values, ..self }
    }

    pub(super) fn instance(&self) -> Instance {
        Instance::new(self.entry.program(), self.values.numbers(), self.julia)
    }

    /// The fields that it has as a step too.
    pub(super) fn own_fields(&mut self) -> Vec<Field<'_>> {
        self.values.fields(&self.entry.declared.parameters)
    }
}

impl Param for Named {
    fn slot(&mut self) -> Slot<'_> {
        let Self { entry, values, iterations, julia } = self;
        let mut fields = values.fields(&entry.declared.parameters);
        if entry.shelf == Shelf::Formula {
            // With no iterations, a formula that folds a shape draws that shape.
            let least = if entry.declared.rule("bailout").is_some() { 1.0 } else { 0.0 };
            let spec = Spec {
                limits: [least, ITERATIONS.limits[1]],
                ..ITERATIONS.slider(least, if least == 0.0 { 24.0 } else { 40.0 })
            };
            let help = "Times the formula is applied. Left out, it follows the pixel size.";
            fields.push(Field { name: "iterations", help, spec, value: iterations });
        }
        if entry.adds_c() {
            let help = "Adds this on each iteration in place of the point, which gives a Julia set.";
            fields.push(Field { name: "julia", help, spec: JULIA, value: julia });
        }
        Slot::Record(fields)
    }

    fn check(&self) -> Result<(), Fault> {
        if self.entry.declared.rule("require").is_some() { self.instance().check() } else { Ok(()) }
    }
}
