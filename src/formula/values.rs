//! The values of a formula's declared parameters, as a record that can be read, written and edited like any other.

use super::source::{Kind, Parameter};
use crate::param::{Choice, Field, Param, Slot, Variant, intern, intern_variants};

#[derive(Clone, Debug)]
struct Picked {
    variants: &'static [Variant],
    index: usize,
}

impl Choice for Picked {
    fn variants(&self) -> &'static [Variant] {
        self.variants
    }

    fn index(&self) -> usize {
        self.index
    }

    fn select(&mut self, index: usize) {
        self.index = index;
    }

    fn payload(&mut self) -> Option<&mut dyn Param> {
        None
    }
}

impl PartialEq for Picked {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

#[derive(Clone, Debug, PartialEq)]
enum Value {
    Numbers(Vec<f64>),
    Switch(bool),
    Picked(Picked),
}

impl Param for Value {
    fn slot(&mut self) -> Slot<'_> {
        match self {
            Self::Numbers(parts) => match &mut parts[..] {
                [one] => Slot::Real(one),
                parts => Slot::Vector(parts),
            },
            Self::Switch(on) => Slot::Flag(on),
            Self::Picked(picked) => Slot::Choice(picked),
        }
    }
}

/// One value for each parameter, in the order of their declarations.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Values(Vec<Value>);

impl Values {
    pub(super) fn new(parameters: &[Parameter], numbers: impl Fn(&Parameter) -> Vec<f64>) -> Self {
        let value = |parameter: &Parameter| match (&parameter.kind, numbers(parameter)) {
            (Kind::Switch, parts) => Value::Switch(parts[0] != 0.0),
            (Kind::Choice(names), parts) => {
                Value::Picked(Picked { variants: intern_variants(names), index: parts[0] as usize })
            }
            (_, parts) => Value::Numbers(parts),
        };
        Self(parameters.iter().map(value).collect())
    }

    pub(super) fn numbers(&self) -> Vec<Vec<f64>> {
        let numbers = |value: &Value| match value {
            Value::Numbers(parts) => parts.clone(),
            Value::Switch(on) => vec![f64::from(*on)],
            Value::Picked(picked) => vec![picked.index as f64],
        };
        self.0.iter().map(numbers).collect()
    }

    pub(super) fn fields(&mut self, parameters: &[Parameter]) -> Vec<Field<'_>> {
        let pairs = self.0.iter_mut().zip(parameters);
        pairs
            .map(|(value, of)| Field { name: intern(&of.name), help: intern(&of.help), spec: of.spec, value })
            .collect()
    }
}
