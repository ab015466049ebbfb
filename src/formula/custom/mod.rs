//! A formula that the user wrote in WGSL. `docs/formulas.md` is its manual.

mod declarations;
mod machine;
mod program;
#[cfg(test)]
mod tests;
mod value;

use std::fmt::Write;
use std::path::PathBuf;
use std::sync::Arc;

use glam::{DVec3, DVec4};

use super::deep::{Real, Stage, Steps, Walk};
use super::{Bound, Code, ITERATIONS, Orbit, Shape};
use crate::param::{Fault, range, record};
pub(crate) use declarations::Parameter;
pub(crate) use program::{Mistake, Program};

macro_rules! examples {
    ($($name:literal)*) => {
        [$(($name, include_str!(concat!("../../../formulas/", $name, ".wgsl")))),*]
    };
}

/// The template, and then the examples.
pub(crate) const EXAMPLES: [(&str, &str); 6] = examples!("template" "bulb" "apollonian" "octahedron" "gyroid" "tree");

record! {
    /// The value of one declared parameter.
    struct Setting {
        /// The name that the source declares.
        name: String = String::new();
        /// Its value.
        value: f64 = 0.0;
    }
}

record! {
    struct Custom {
        /// The file that the explorer reloads when it is saved. It is also read if there is no `source`.
        file: Option<PathBuf> = None;
        /// Values for the parameters that the source declares.
        values: Vec<Setting> = Vec::new(), range(0.0, declarations::MAX_PARAMETERS as f64);
        /// What the source sees as `iterations`. Left out, it follows the pixel size.
        iterations: Option<u32> = None, ITERATIONS;
        /// The WGSL. With neither this nor a file, it is the template.
        source: String = String::new();
    }
    checked by Custom::compiles
}

impl Custom {
    pub fn text(&self) -> &str {
        if self.source.is_empty() { EXAMPLES[0].1 } else { &self.source }
    }

    pub fn program(&self) -> Result<Arc<Program>, Mistake> {
        Program::of(self.text())
    }

    fn compiles(&self) -> Result<(), Fault> {
        let program = self.program().map_err(|mistake| Fault::new("source", mistake.to_string()))?;
        for (index, Setting { name, value }) in self.values.iter().enumerate() {
            let refuse = |cause: String| Err(Fault::new(&format!("values.{index}"), cause));
            match program.declared.parameters.iter().find(|parameter| parameter.name == *name) {
                None => return refuse(format!("the source declares no parameter `{name}`")),
                Some(Parameter { range: [min, max], .. }) if !(min..=max).contains(&value) => {
                    return refuse(format!("{name} is out of range; use {min} to {max}"));
                }
                _ if self.values[..index].iter().any(|other| other.name == *name) => {
                    return refuse(format!("{name} is given twice"));
                }
                _ => {}
            }
        }
        Ok(())
    }

    pub fn value(&self, parameter: &Parameter) -> f64 {
        let given = self.values.iter().find(|setting| setting.name == parameter.name);
        given.map_or(parameter.default, |setting| setting.value)
    }

    /// Gives every declared parameter a value within its range, in the source's order, and drops the rest.
    pub fn list_values(&mut self) {
        let Ok(program) = self.program() else { return };
        let setting = |parameter: &Parameter| Setting {
            name: parameter.name.clone(),
            value: self.value(parameter).clamp(parameter.range[0], parameter.range[1]),
        };
        self.values = program.declared.parameters.iter().map(setting).collect();
    }

    /// This formula with another source. A value that was at its default follows the new one.
    pub fn rewritten(&self, source: &str) -> Result<Self, Mistake> {
        Program::of(source)?;
        let mut next = Self { source: source.to_owned(), ..self.clone() };
        if let Ok(old) = self.program() {
            let is_default = |setting: &Setting| {
                old.declared.parameters.iter().any(|old| old.name == setting.name && old.default == setting.value)
            };
            next.values.retain(|setting| !is_default(setting));
        }
        next.list_values();
        Ok(next)
    }
}

impl Shape for Custom {
    /// Where the source has no answer, the shader draws solid too.
    fn orbit(&self, p: DVec3, count: u32, _may_escape: bool) -> Orbit {
        let estimate = self.program().ok().and_then(|program| {
            let values: Vec<f64> = program.declared.parameters.iter().map(|parameter| self.value(parameter)).collect();
            program.estimate(p, &values, count).ok().filter(|estimate| !estimate.is_nan())
        });
        Orbit::folded(estimate.unwrap_or_default().clamp(-1e9, 1e9), p, 1.0, count)
    }

    fn bound(&self) -> Bound {
        self.program().ok().and_then(|program| program.declared.bound).map(Bound::ball).unwrap_or_default()
    }

    fn iterations_for(&self, pixel: f64) -> f64 {
        4.0 + 1.2 * (1.0 / pixel).ln()
    }

    fn slope(&self) -> f64 {
        0.6
    }

    fn zooms_deep(&self) -> bool {
        false
    }

    fn code(&self) -> Code {
        let Ok(program) = self.program() else { return Code::default() };
        let mut text = format!("{}\nfn prepare() {{", program.renamed);
        let mut values = Vec::new();
        for (index, parameter) in program.declared.parameters.iter().enumerate() {
            write!(text, " user_{} = value_{index}.x;", parameter.name).ok();
            values.push(DVec4::splat(self.value(parameter)));
        }
        Code { text: text + " }", values, is_users: true }
    }
}

/// It has no deep zoom, so floats serve for its one step.
impl Steps for Custom {
    fn iterate<R: Real>(&self, _stage: &mut Stage<R>, _walk: &Walk<'_, R>) {}

    fn conclude<R: Real>(&self, stage: &Stage<R>, _walk: &Walk<'_, R>) -> R::Length {
        self.orbit(stage.z.each_ref().map(R::value).into(), stage.done, true).distance.into()
    }
}
