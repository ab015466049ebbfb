//! The fractals. Each is one WGSL file, and all else is derived from that file.
//!
//! | module | job |
//! |---|---|
//! | [`library`], [`named`], [`custom`], [`hybrid`], [`combination`] | what a bookmark can name |
//! | [`shape`], [`field`] | a formula with its values, ready to be sampled or drawn |
//! | [`deep`] | views too small for floats |
//! | [`orbit`] | records the orbit of an `iterate` formula |
//! | [`source`], [`glsl`] | check a source, and read its declarations |
//! | [`size`], [`indexing`] | bounds code by what it expands to |
//! | [`machine`], [`tape`] | run WGSL on the CPU, and hold what they record |

pub(crate) mod combination;
pub(crate) mod custom;
pub(crate) mod custom_file;
pub(crate) mod deep;
mod field;
pub(crate) mod glsl;
pub(crate) mod hybrid;
pub(crate) mod indexing;
mod instance;
pub(crate) mod library;
mod machine;
mod mutation;
pub(crate) mod named;
mod orbit;
mod recent;
mod shape;
mod size;
pub(crate) mod source;
mod tape;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod values;

use std::sync::{Arc, LazyLock};

use crate::param::{Choice, Param, Slot, Spec, Variant, range};
use combination::Combination;
use custom::{Custom, Setting};
pub(crate) use field::{Cut, Estimator, Field, Limits, Ray};
use hybrid::Hybrid;
use library::{Entry, Shelf};
use named::Named;
pub(crate) use recent::Recent;
pub(crate) use shape::{Drawing, MAX_UNIFORMS, Shape, ball_about, quantile, spread_direction};
pub(crate) use source::Mistake;

/// The limits of `iterations`, and of a Julia constant.
const ITERATIONS: Spec = range(1.0, deep::MAX_ITERATIONS as f64).slider(1.0, 40.0);
const JULIA: Spec = range(-100.0, 100.0).slider(-2.0, 2.0);

/// The most iterations that following the pixel size may ask for, past those that deep zoom skips.
const MAX_AUTOMATIC_ITERATIONS: f64 = 120.0;

/// The formulas that have keys of their own, in the order of those keys.
const CLASSICS: [&str; 8] =
    ["Mandelbulb", "Mandelbox", "Menger", "Sierpinski", "Julia", "Kleinian", "PseudoKleinian", "MaskitKleinian"];

/// The classics, the kinds that the user puts together, and then the rest of the library.
static VARIANTS: LazyLock<Vec<Variant>> = LazyLock::new(|| {
    let kinds = [
        Variant { name: "Hybrid", help: "A stack of folds, powers, turns and whole formulas." },
        Variant { name: "Custom", help: "A formula of your own, in WGSL or GLSL." },
        Variant { name: "Combination", help: "The union, intersection or difference of formulas and solids." },
    ];
    let rest =
        library::on(Shelf::Formula).chain(library::on(Shelf::Solid)).filter(|entry| !CLASSICS.contains(&entry.name));
    CLASSICS
        .into_iter()
        .filter_map(library::find)
        .map(Entry::variant)
        .chain(kinds)
        .chain(rest.map(Entry::variant))
        .collect()
});

/// A fractal and its parameters.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Formula {
    Named(Named),
    Hybrid(Hybrid),
    Custom(Custom),
    Combination(Combination),
}

impl Default for Formula {
    fn default() -> Self {
        Self::called(CLASSICS[0])
    }
}

impl Param for Formula {
    fn slot(&mut self) -> Slot<'_> {
        Slot::Choice(self)
    }
}

impl Choice for Formula {
    fn variants(&self) -> &'static [Variant] {
        &VARIANTS
    }

    fn index(&self) -> usize {
        VARIANTS.iter().position(|variant| variant.name == self.name()).unwrap_or_default()
    }

    fn select(&mut self, index: usize) {
        *self = Self::called(VARIANTS[index].name);
    }

    fn payload(&mut self) -> Option<&mut dyn Param> {
        Some(match self {
            Self::Named(named) => named,
            Self::Hybrid(hybrid) => hybrid,
            Self::Custom(custom) => custom,
            Self::Combination(combination) => combination,
        })
    }

    fn name(&self) -> &'static str {
        match self {
            Self::Named(named) => named.entry.name,
            Self::Hybrid(_) => "Hybrid",
            Self::Custom(_) => "Custom",
            Self::Combination(_) => "Combination",
        }
    }
}

impl Formula {
    /// The formula of one of [`VARIANTS`]' names, with its defaults.
    pub fn called(name: &str) -> Self {
        match name {
            "Hybrid" => Self::Hybrid(Hybrid::default()),
            "Custom" => Self::Custom(Custom::default()),
            "Combination" => Self::Combination(Combination::default()),
            _ => Self::Named(Named::called(name)),
        }
    }

    pub fn all() -> Vec<Self> {
        VARIANTS.iter().map(|variant| Self::called(variant.name)).collect()
    }

    /// It is worked out once for all the frames that ask.
    pub fn shape(&self) -> Arc<Shape> {
        static KNOWN: Recent<Formula, Arc<Shape>> = Recent::new(48);
        KNOWN.get(self, || Arc::new(Shape::of(self)))
    }

    /// The iteration count, unless it is left to follow the pixel size.
    pub fn iterations(&self) -> Option<u32> {
        match self {
            Self::Named(Named { iterations, .. })
            | Self::Hybrid(Hybrid { iterations, .. })
            | Self::Custom(Custom { iterations, .. })
            | Self::Combination(Combination { iterations, .. }) => *iterations,
        }
    }

    /// With none, they follow the pixel size.
    pub fn set_iterations(&mut self, count: Option<u32>) {
        match self {
            Self::Named(Named { iterations, .. })
            | Self::Hybrid(Hybrid { iterations, .. })
            | Self::Custom(Custom { iterations, .. })
            | Self::Combination(Combination { iterations, .. }) => *iterations = count,
        }
    }

    /// Each of the user's own formulas in it, with its path from `path`.
    pub fn customs(&mut self, path: &str) -> Vec<(String, &mut Custom)> {
        match self {
            Self::Named(_) => Vec::new(),
            Self::Custom(custom) => vec![(path.to_owned(), custom)],
            Self::Hybrid(hybrid) => {
                let steps = hybrid.steps.iter_mut().enumerate();
                steps.filter_map(|(index, step)| Some((format!("{path}.steps.{index}"), step.custom()?))).collect()
            }
            Self::Combination(combination) => {
                let parts = combination.parts.iter_mut().enumerate();
                parts.flat_map(|(index, part)| part.shape.0.customs(&format!("{path}.parts.{index}.shape"))).collect()
            }
        }
    }

    /// The iterations that resolve detail of this size, before they are rounded up.
    pub fn automatic_iterations(&self, detail: f64) -> f64 {
        self.shape().iterations_for(detail).clamp(1.0, MAX_AUTOMATIC_ITERATIONS)
    }

    /// Why it stops where 32-bit floats do, if it does.
    pub fn lack_of_deep_zoom(&self) -> Option<String> {
        let is_wgsl = |custom: &Custom| custom.program().is_ok_and(|program| !program.is_glsl());
        let kind = || if matches!(self, Self::Custom(custom) if is_wgsl(custom)) { "WGSL formula" } else { "formula" };
        self.shape().deep_steps().err().map(|cause| format!("this {} has no deep zoom ({cause})", kind()))
    }

    /// What its author would not expect: that a map has no deep zoom, that a parameter does nothing, or that a value is missing.
    pub fn remarks(&self) -> Vec<String> {
        let (mut copy, mut remarks) = (self.clone(), Vec::new());
        for (custom, program) in
            copy.customs("").into_iter().filter_map(|(_, custom)| Some((custom.clone(), custom.program().ok()?)))
        {
            remarks.extend(program.declared.misread.iter().map(ToString::to_string));
            if let Some(glsl) = program.translation() {
                let is_mended = |caution: &&String| {
                    let is_set = |setting: &&Setting| setting.value.0.iter().any(|number| *number != 0.0);
                    custom
                        .values
                        .iter()
                        .filter(is_set)
                        .any(|setting| caution.contains(&format!("gives `{}`", setting.name)))
                };
                remarks.extend(glsl.cautions.iter().filter(|caution| !is_mended(caution)).cloned());
            }
            if !program.is_iterated_map() {
                continue;
            }
            remarks.extend(
                self.lack_of_deep_zoom().filter(|_| remarks.is_empty() && !matches!(self, Self::Combination(_))),
            );
            remarks.extend(program.unread().map(|source::Parameter { name, line, .. }| {
                let hint = match name.as_str() {
                    "z" | "c" => "; the argument of that name hides it",
                    "bailout" => "; add `// @bailout bailout`",
                    _ => "",
                };
                format!("line {line}: the parameter `{name}` is never read{hint}")
            }));
        }
        remarks
    }

    /// The paths, from `path`, of the fields that have no effect as it stands.
    pub fn idle_fields(&self, path: &str) -> Vec<String> {
        match self {
            Self::Named(_) => Vec::new(),
            Self::Hybrid(hybrid) => hybrid.idle_fields().iter().map(|field| format!("{path}.{field}")).collect(),
            Self::Custom(custom) => {
                let names: &[&str] = match custom.program() {
                    Ok(program) if program.is_iterated_map() => &["y_up"],
                    Ok(program) if program.is_glsl() => &["julia", "iterations"],
                    _ => &["julia"],
                };
                names.iter().map(|name| format!("{path}.{name}")).collect()
            }
            Self::Combination(combination) => {
                let of_part = |(index, part): (usize, &combination::Part)| {
                    part.shape.0.idle_fields(&format!("{path}.parts.{index}.shape"))
                };
                let first = ["join", "smooth"].map(|name| format!("{path}.parts.0.{name}"));
                let sharp = combination.sharp_joins().into_iter().enumerate().filter(|(_, is_sharp)| *is_sharp);
                let is_sound = combination.parts[0].join == combination::Join::Union;
                combination
                    .parts
                    .iter()
                    .enumerate()
                    .flat_map(of_part)
                    .chain(sharp.map(|(index, _)| format!("{path}.parts.{index}.smooth")))
                    .chain(first.into_iter().filter(|_| is_sound))
                    .collect()
            }
        }
    }

    /// The smallest view that deep zoom is tested to draw.
    pub fn smallest_view(&self) -> f64 {
        if self.shape().is_affine() { 1e-120 } else { 1e-50 }
    }
}

/// The distance by which the finest detail is sized. The nearest surface has the smallest pixels, wherever
/// the target happens to be.
pub(crate) fn nearest_scale(clearance: f64, view: f64) -> f64 {
    clearance.abs().max(1e-4 * view).min(view)
}

/// Where an iteration ended.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Orbit {
    /// The formula's own distance estimate.
    pub distance: f64,
    pub radius: f64,
    /// The running derivative.
    pub derivative: f64,
    pub iterations: u32,
    pub escaped: bool,
}

/// How an escaping orbit grows, which decides the form of its estimate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Escape {
    /// By a factor on each iteration.
    Linear,
    /// By a power on each iteration.
    Power,
}

impl Escape {
    fn distance(self, radius: f64, derivative: f64) -> f64 {
        match self {
            Self::Linear => radius / derivative,
            // The floor keeps `0 · ln 0` at the origin, and a vanished derivative, from being NaN.
            Self::Power => 0.5 * radius.max(1e-10) * radius.max(1e-10).ln() / derivative.max(1e-20),
        }
    }
}

/// The overlap of a ball and a cube about the origin. Neither means the solid has no end.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bound {
    pub radius: Option<f64>,
    pub half_width: Option<f64>,
}
