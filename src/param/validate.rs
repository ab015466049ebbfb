//! Checks a tree of parameters against their declared limits and rules.

use super::{Colour, Param, Slot, Spec};

/// A value that is not allowed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{path}: {cause}")]
pub(crate) struct Fault {
    /// Dotted names from the root, such as `water.waves.0.steepness`.
    pub path: String,
    pub cause: String,
}

impl Fault {
    pub fn new(path: &str, cause: impl Into<String>) -> Self {
        Self { path: path.to_owned(), cause: cause.into() }
    }

    /// Refuses a vector that points nowhere.
    pub fn unless_direction(name: &str, vector: [f64; 3]) -> Result<(), Self> {
        glam::DVec3::from(vector).try_normalize().map(drop).ok_or_else(|| Self::new(name, "has no length"))
    }

    /// Refuses the first of two named values if it is not the greater.
    pub fn unless_greater((name, value): (&str, f64), (other, least): (&str, f64)) -> Result<(), Self> {
        if value > least { Ok(()) } else { Err(Self::new(name, format!("must be greater than {other} ({least})"))) }
    }

    pub fn under(self, parent: &str) -> Self {
        Self { path: join(parent, &self.path), ..self }
    }
}

/// Joins two dotted paths, either of which may be empty.
pub(crate) fn join(parent: &str, child: &str) -> String {
    let dot = if parent.is_empty() || child.is_empty() { "" } else { "." };
    format!("{parent}{dot}{child}")
}

pub(crate) fn validate(value: &mut dyn Param) -> Result<(), Fault> {
    walk(value, Spec::ANY)
}

fn walk(value: &mut dyn Param, spec: Spec) -> Result<(), Fault> {
    match value.slot() {
        Slot::Flag(_) | Slot::Text(_) | Slot::File(_) => {}
        Slot::Count(count) => within(&[f64::from(*count)], spec)?,
        Slot::Real(real) if spec.whole && real.fract() != 0.0 => {
            return Err(Fault::new("", format!("{real:?} is not a whole number")));
        }
        Slot::Numbers(numbers) => within(&numbers.0, spec)?,
        Slot::Real(real) => within(&[*real], spec)?,
        Slot::Vector(parts) => within(parts, spec)?,
        Slot::Colour(colour) => within(&colour.0, Colour::limits(spec))?,
        Slot::Decimal(decimal) => within(&[decimal.to_f64()], spec)?,
        Slot::Point(point) => within(&point.to_vec().to_array(), spec)?,
        Slot::Record(fields) => {
            for field in fields {
                walk(field.value, field.spec).map_err(|fault| fault.under(field.name))?;
            }
        }
        Slot::Choice(choice) => choice.payload().map_or(Ok(()), |inner| walk(inner, spec))?,
        Slot::Optional(optional) => optional.get().map_or(Ok(()), |inner| walk(inner, spec))?,
        Slot::List(list) => {
            let items = list.items();
            let [min, max] = spec.limits;
            if !(min..=max).contains(&(items.len() as f64)) {
                let cause = format!("has {} entries; it may have {}", items.len(), spec.describe());
                return Err(Fault::new("", cause));
            }
            for (index, item) in items.into_iter().enumerate() {
                walk(item, Spec::ANY).map_err(|fault| fault.under(&index.to_string()))?;
            }
        }
    }
    value.check()
}

fn within(numbers: &[f64], spec: Spec) -> Result<(), Fault> {
    let [min, max] = spec.limits;
    let Some(number) = numbers.iter().find(|number| !(min..=max).contains(*number)) else {
        return Ok(());
    };
    let what = if number.is_finite() { "is out of range" } else { "is not a finite number" };
    Err(Fault::new("", format!("{number:?} {what}; use {}", spec.describe())))
}
