//! A formula that the user wrote, with its values. `docs/formula-language.md` is its manual.

use std::path::PathBuf;
use std::sync::Arc;

use super::instance::Instance;
use super::source::{MAX_NUMBERS, Mistake, Parameter, Program};
use super::values::Values;
use super::{Formula, ITERATIONS, JULIA};
use crate::param::{Fault, Numbers, Param, Slot, range, record, validate};

macro_rules! examples {
    ($($name:literal)*) => {
        [$(($name, include_str!(concat!("../../formulas/", $name, ".wgsl")))),*]
    };
}

/// The template of an `estimate` formula, and then the examples.
pub(crate) const EXAMPLES: [(&str, &str); 7] =
    examples!("template" "bulb" "apollonian" "octahedron" "gyroid" "tree" "map");

/// The most constants that are tried as sliders at once.
const MOST_OFFERS: usize = 48;

record! {
    /// The value of one declared parameter.
    struct Setting {
        /// The name that the source declares.
        name: String = String::new();
        /// Its value: a number, a vector, `true` or `false`, or the place of a choice, from 0.
        value: Numbers = Numbers(vec![0.0]);
    }
}

record! {
    struct Custom {
        /// The file that the explorer reloads when it is saved. It is also read if there is no `source`.
        file: Option<PathBuf> = None;
        /// Values for the parameters that the source declares.
        values: Vec<Setting> = Vec::new(), range(0.0, MAX_NUMBERS as f64);
        /// The most iterations, which the source sees as `iterations`. Left out, it follows the pixel size.
        iterations: Option<u32> = None, ITERATIONS;
        /// Gives an `iterate` formula this as `c` in place of the point, which makes a Julia set.
        julia: Option<[f64; 3]> = None, JULIA;
        /// Stands an estimate upright whose code has Y up: its Y becomes our Z, and its Z our −Y.
        y_up: bool = false;
        /// The WGSL or GLSL. With neither this nor a file, it is the template.
        source: String = String::new();
    }
    checked by Custom::compiles
}

/// The parameters of a user's formula as a record, each of its own kind and with its own limits.
#[derive(Clone)]
pub(crate) struct Sliders {
    program: Arc<Program>,
    values: Values,
}

impl Param for Sliders {
    fn slot(&mut self) -> Slot<'_> {
        Slot::Record(self.values.fields(&self.program.declared.parameters))
    }
}

/// What is wrong with `parts` as the value of `parameter`.
fn misfit(Parameter { name, default, spec, .. }: &Parameter, parts: &[f64]) -> Option<String> {
    let [min, max] = spec.limits;
    if parts.len() != default.len() {
        Some(format!("{name} takes {} number{}", default.len(), if default.len() > 1 { "s" } else { "" }))
    } else if !parts.iter().all(|part| (min..=max).contains(part)) {
        Some(format!("{name} is out of range; use {min} to {max}"))
    } else {
        (spec.whole && parts[0].fract() != 0.0).then(|| format!("{name} must be a whole number"))
    }
}

impl Custom {
    pub fn of(source: &str) -> Self {
        Self { source: source.to_owned(), ..Self::default() }
    }

    pub fn text(&self) -> &str {
        if self.source.is_empty() { EXAMPLES[0].1 } else { &self.source }
    }

    pub fn program(&self) -> Result<Arc<Program>, Mistake> {
        Program::of(self.text())
    }

    fn compiles(&self) -> Result<(), Fault> {
        let program = self.program().map_err(|mistake| Fault::new("source", mistake.to_string()))?;
        for (index, Setting { name, value }) in self.values.iter().enumerate() {
            let cause = match program.declared.parameters.iter().find(|parameter| parameter.name == *name) {
                None => Some(format!("the source declares no parameter `{name}`")),
                _ if self.values[..index].iter().any(|other| other.name == *name) => {
                    Some(format!("{name} is given twice"))
                }
                Some(parameter) => misfit(parameter, &value.0),
            };
            cause.map_or(Ok(()), |cause| Err(Fault::new(&format!("values.{index}"), cause)))?;
        }
        if self.julia.is_some() && !program.is_iterated_map() {
            return Err(Fault::new("julia", "only an `iterate` formula has a Julia set"));
        }
        if self.y_up && program.is_iterated_map() {
            return Err(Fault::new(
                "y_up",
                "only an estimate can be stood upright; turn a map as a part of a Combination",
            ));
        }
        self.instance(&program).check()?;
        Formula::Custom(self.clone()).shape().fault().map_or(Ok(()), |cause| Err(Fault::new("source", cause)))
    }

    /// The numbers of a parameter, brought within its limits.
    fn numbers(&self, parameter: &Parameter) -> Vec<f64> {
        let fits =
            |setting: &&Setting| setting.name == parameter.name && setting.value.0.len() == parameter.default.len();
        let given = self.values.iter().find(fits).map_or(&parameter.default, |setting| &setting.value.0);
        let (spec, [min, max]) = (parameter.spec, parameter.spec.limits);
        given.iter().map(|part| if spec.whole { part.round() } else { *part }.clamp(min, max)).collect()
    }

    pub(super) fn instance(&self, program: &Arc<Program>) -> Instance {
        let values = program.declared.parameters.iter().map(|parameter| self.numbers(parameter));
        Instance { y_up: self.y_up, ..Instance::new(program, values.collect(), self.julia) }
    }

    pub fn sliders(&self) -> Option<Sliders> {
        let program = self.program().ok()?;
        let values = Values::new(&program.declared.parameters, |parameter| self.numbers(parameter));
        Some(Sliders { program, values })
    }

    /// Takes every value from `sliders`, if they are all within their limits.
    pub fn set(&mut self, sliders: &mut Sliders) -> Result<(), Fault> {
        validate(sliders)?;
        let pairs = sliders.program.declared.parameters.iter().zip(sliders.values.numbers());
        self.values =
            pairs.map(|(parameter, parts)| Setting { name: parameter.name.clone(), value: Numbers(parts) }).collect();
        Ok(())
    }

    /// Gives every declared parameter a value within its range, in the source's order, and drops the rest.
    pub fn list_values(&mut self) {
        self.sliders().and_then(|mut sliders| self.set(&mut sliders).ok());
    }

    /// Its GLSL with a comment on top for each constant that the estimate reads, which makes a slider of that.
    pub fn with_sliders(&self) -> Option<String> {
        let program = self.program().ok()?;
        let source =
            |offers: &[&String]| offers.iter().map(|offer| format!("{offer}\n")).collect::<String>() + self.text();
        let mut taken: Vec<&String> = Vec::new();
        // A constant may be the size of an array, or of no concern to the shape.
        for offer in program.translation()?.offers.iter().take(MOST_OFFERS) {
            taken.push(offer);
            let count = Program::of(&source(&taken)).map_or(0, |with| with.declared.parameters.len());
            taken.truncate(taken.len() - usize::from(count < program.declared.parameters.len() + taken.len()));
        }
        (!taken.is_empty()).then(|| source(&taken))
    }

    /// This formula with another source. A value that was at its default follows the new one.
    pub fn rewritten(&self, source: &str) -> Result<Self, Mistake> {
        let has_julia = Program::of(source)?.is_iterated_map();
        let mut next = Self {
            source: source.to_owned(),
            julia: self.julia.filter(|_| has_julia),
            y_up: self.y_up && !has_julia,
            ..self.clone()
        };
        if let Ok(old) = self.program() {
            let is_default = |setting: &Setting| {
                old.declared.parameters.iter().any(|old| old.name == setting.name && old.default == setting.value.0)
            };
            next.values.retain(|setting| !is_default(setting));
        }
        next.list_values();
        Ok(next)
    }
}
