//! Puts a scene's formula into a shader, and its numbers into a uniform block.

use glam::DVec4;

use super::march::keeps_closest;
use crate::formula::deep::{INNERMOST, SHELLS};
use crate::formula::{Escape, hybrid};
use crate::param::{self, Slot};
use crate::render::Shot;
use crate::render::shader::{Source, wgsl};
use crate::render::uniform::Vectors;
use crate::scene::march::Strategy;

/// Two vectors for each step of the largest hybrid, and some for its record.
pub(super) const MAX_PARAMETERS: usize = 2 * hybrid::MAX_STEPS + 4;

/// The formula's shader, with each number of its record as a variable of the same name.
pub(super) fn field_source(shot: &Shot<'_>) -> (Source, Vectors<MAX_PARAMETERS>) {
    let scene = shot.scene;
    let (shape, shortcuts) = (scene.formula.shape(), scene.march.strategy != Strategy::Plain);
    // Drivers' sines are too rough for the little that a deep view's points differ by.
    let whole_power = shape.whole_power().filter(|_| (shortcuts || scene.is_deep()) && !shot.flexible);
    let mut source = Source::default()
        .file(scene.formula.shader())
        .file(wgsl!("lib/field"))
        .file(wgsl!("lib/orbit"))
        .file(wgsl!("lib/atlas"))
        .flag("DEEP", scene.is_deep())
        .flag("AFFINE", shape.is_affine())
        .number("INNERMOST", INNERMOST)
        .line(format_args!("const SHELLS = {SHELLS};"))
        .flag("SHORTCUTS", shortcuts)
        .flag("KEEP_CLOSEST", keeps_closest(shot))
        .unsigned("WHOLE_POWER", whole_power.unwrap_or(0))
        .flag("POWER_ESCAPE", shape.escape() == Some(Escape::Power))
        .flag("HAS_BALL", shape.bound().radius.is_some())
        .flag("HAS_BOUND", shape.bound().half_width.is_some() && !scene.is_deep())
        .flag("HAS_CUT", scene.cut.is_some())
        .number("SLOPE", shape.slope())
        .choice("ESTIMATOR", &scene.march.estimator)
        .choice("NORMALS", &scene.march.normals);
    let mut numbers: Vec<(String, Vec<f64>)> = Vec::new();
    for field in param::fields(&mut scene.formula.clone()) {
        let (name, constant) = (field.name.to_owned(), field.name.to_uppercase());
        match field.value.slot() {
            Slot::Real(real) => numbers.push((name, vec![*real])),
            Slot::Vector(parts) => numbers.push((name, parts.to_vec())),
            Slot::Choice(choice) => source = source.choice(&constant, choice),
            Slot::Optional(optional) => {
                let given = optional.get().is_some();
                if !given {
                    optional.switch(true);
                }
                if let Some(Slot::Vector(parts)) = optional.get().map(|inner| inner.slot()) {
                    source = source.flag(&format!("HAS_{constant}"), given);
                    numbers.push((name, parts.to_vec()));
                }
            }
            _ => {}
        }
    }
    let code = shape.code();
    numbers.extend(
        code.values.iter().enumerate().map(|(index, value)| (format!("value_{index}"), value.to_array().to_vec())),
    );

    let (mut values, mut loads) = (Vec::new(), String::new());
    for (name, parts) in numbers {
        source =
            source.line(format_args!("var<private> {name}: {};", ["f32", "vec2f", "vec3f", "vec4f"][parts.len() - 1]));
        loads += &format!("{name} = view.parameters[{}].{}; ", values.len(), &"xyzw"[..parts.len()]);
        values.push(DVec4::from([0, 1, 2, 3].map(|part| parts.get(part).copied().unwrap_or_default())));
    }
    if [scene.formula.shader(), &code.text].iter().any(|text| text.contains("fn prepare()")) {
        loads += "prepare(); ";
    }
    source.is_users = code.is_users;
    (source.line(code.text).line(format_args!("fn load_parameters() {{ {loads}}}")), Vectors(values))
}
