//! Puts a scene's formula into a shader, and its numbers into a uniform block.

use std::fmt::Write;

use glam::DVec4;

use crate::formula::deep::{INNERMOST, SHELLS};
use crate::formula::{Escape, Formula, hybrid};
use crate::param::{self, Slot};
use crate::render::shader::uniform::Vectors;
use crate::render::shader::{Source, declare_choice};
use crate::render::shot::{Shot, Show};
use crate::scene::march::Strategy;

/// Two vectors for each step of the largest hybrid, and some for its record.
pub(super) const MAX_PARAMETERS: usize = 2 * hybrid::MAX_STEPS + 4;

/// Whether the closest approach is shown, and so has to be right for rays that pass far off.
pub(super) fn keeps_closest(shot: &Shot<'_>) -> bool {
    shot.scene.post.glow.is_some() || shot.show == Show::ClosestApproach
}

/// What `lib/field` needs, and the numbers that it loads.
pub(super) fn field_source(shot: &Shot<'_>) -> (Source, Vectors<MAX_PARAMETERS>) {
    let scene = shot.scene;
    let (shape, shortcuts) = (scene.formula.shape(), scene.march.strategy != Strategy::Plain);
    // Angles round too roughly for the little that a deep view's points differ by.
    let whole_power = shape.whole_power().filter(|_| (shortcuts || scene.is_deep()) && !shot.is_flexible());
    let code = shape.code();
    let (parameters, values) = parameters(&scene.formula, &code.values);
    let mut source = Source::new("lib/field")
        .alias("formula", scene.formula.shader())
        .module("parameters", parameters + &code.text)
        .flag("DEEP", scene.is_deep())
        .flag("AFFINE", shape.is_affine())
        .real("INNERMOST", INNERMOST)
        .whole("SHELLS", SHELLS as u32)
        .flag("SHORTCUTS", shortcuts)
        .flag("KEEP_CLOSEST", keeps_closest(shot))
        .unsigned("WHOLE_POWER", whole_power.unwrap_or(0))
        .flag("POWER_ESCAPE", shape.escape() == Some(Escape::Power))
        .flag("HAS_BALL", shape.bound().radius.is_some())
        .flag("HAS_BOUND", shape.bound().half_width.is_some() && !scene.is_deep())
        .flag("HAS_CUT", scene.cut.is_some())
        .real("SLOPE", shape.slope())
        .choice("ESTIMATOR", &scene.march.estimator)
        .choice("NORMALS", &scene.march.normals);
    source.is_users = code.is_users;
    (source, Vectors(values))
}

/// WGSL with each number of the formula's record as a variable of the same name, and each of `more` as
/// `value_0` and so on; and the vectors that its `load_parameters` fills them from.
fn parameters(formula: &Formula, more: &[DVec4]) -> (String, Vec<DVec4>) {
    let (mut text, mut numbers) = (String::new(), Vec::<(String, Vec<f64>)>::new());
    for field in param::fields(&mut formula.clone()) {
        let (name, constant) = (field.name.to_owned(), field.name.to_uppercase());
        match field.value.slot() {
            Slot::Real(real) => numbers.push((name, vec![*real])),
            Slot::Vector(parts) => numbers.push((name, parts.to_vec())),
            Slot::Choice(choice) => text += &declare_choice(&constant, choice),
            Slot::Optional(optional) => {
                let given = optional.get().is_some();
                if !given {
                    optional.switch(true);
                }
                if let Some(Slot::Vector(parts)) = optional.get().map(|inner| inner.slot()) {
                    writeln!(text, "const HAS_{constant} = {given};").ok();
                    numbers.push((name, parts.to_vec()));
                }
            }
            _ => {}
        }
    }
    numbers.extend(more.iter().enumerate().map(|(index, value)| (format!("value_{index}"), value.to_array().to_vec())));

    let (mut values, mut loads) = (Vec::new(), String::new());
    for (name, parts) in numbers {
        writeln!(text, "var<private> {name}: {};", ["f32", "vec2f", "vec3f", "vec4f"][parts.len() - 1]).ok();
        loads += &format!("{name} = view.parameters[{}].{}; ", values.len(), &"xyzw"[..parts.len()]);
        values.push(DVec4::from([0, 1, 2, 3].map(|part| parts.get(part).copied().unwrap_or_default())));
    }
    (format!("{text}fn load_parameters() {{ {loads}}}\n"), values)
}
