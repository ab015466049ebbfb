//! The formulas that are only steps of a hybrid.

use glam::DVec3;

use super::super::stack::{ALWAYS, Stack};

/// A turn that changes evenly between two iterations.
pub(super) fn varying_rotation(stack: &mut Stack<'_>) {
    let (first, whole, [from, until]) =
        (stack.vector("rotation"), stack.vector("offset_000"), stack.between("_250", ""));
    if from == until || whole == DVec3::ZERO {
        return stack.rotate(first);
    }
    let change = whole / (until - from);
    let values: [(&str, &[f64]); 2] =
        [("angles", &((first - from * change) % 360.0).to_array()), ("change", &change.to_array())];
    stack.during([0.0, from], |stack| stack.rotate(first));
    stack.during([from, until], |stack| stack.step("VaryingRotate", &values));
    stack.during([until.max(from), f64::INFINITY], |stack| stack.rotate(first + whole));
}

pub(super) fn inversion(stack: &mut Stack<'_>) {
    let shift = stack.vector("mandelbox_offset");
    stack.offset(shift);
    stack.scale(stack.number("scale"));
    stack.caution(1.0, 1.0);
    stack.step("Inversion", &[]);
    stack.offset(-shift - stack.vector("addition_constant"));
    stack.tuned("analyticDE_offset_0", 0.0);
    // These serve only the form that is refused.
    let _ = (
        stack.on("_false"),
        stack.on("x_false"),
        stack.number("mandelbox_folding_fixed_radius"),
        stack.vector("offset_000"),
    );
}

/// Measures each coordinate back from a wall, on its own side.
pub(super) fn turned_inside_out(stack: &mut Stack<'_>) {
    let (chosen, slopes) =
        (DVec3::from(["x", "y", "z"].map(|axis| f64::from(stack.on(axis)))), stack.vector("scale3D_000"));
    // Before version 2.28, two of the slopes had another key.
    let slopes = if stack.version < 2.28 { stack.vector("offset_000").with_x(slopes.x) } else { slopes };
    let factors = DVec3::ONE + chosen * (slopes - 2.0);
    stack.require(factors.cmpne(DVec3::ZERO).all(), "scale3D_000", "a slope of 1");
    stack.step("Push", &[("by", &(chosen * stack.vector("offset_111") / factors + 0.0).to_array())]);
    stack.stretch(factors);
    stack.caution(stack.number("analyticDE_scale_1") / factors.abs().max_element(), 0.0);
}

pub(super) fn waves(stack: &mut Stack<'_>) {
    let axes = ["Ax", "Ay_false", "Az_false"].map(|switch| f64::from(stack.on(switch)));
    let (is_joined, join) = (stack.on("M_false"), stack.option("combo4", &["type1", "type2", "type3", "type4"]));
    stack.require(!is_joined || join == 0, "combo4", "this way of joining the waves to the point");
    let values: [(&str, &[f64]); 7] = [
        ("axes", &axes),
        ("sine_period", &stack.vector("constant_multiplierA_111").to_array()),
        ("cosine_period", &stack.vector("constant_multiplierB_111").to_array()),
        ("heights", &["scaleA_1", "scaleB_1", "scaleC_1"].map(|key| stack.number(key))),
        ("damped", &[stack.on("_false").into()]),
        ("factor", &[stack.number("scale")]),
        ("added", &[is_joined.into()]),
    ];
    stack.step("Waves", &values);
    stack.tuned("analyticDE_offset_1", 0.0);
}

pub(super) fn diagonal_fold(stack: &mut Stack<'_>) {
    let has_spans = stack.on("Ax_false");
    let mirrors =
        [("Ax", "_A", [-1.0, 1.0, 0.0]), ("Ay_false", "_B", [0.0, -1.0, 1.0]), ("Az_false", "_C", [1.0, 0.0, -1.0])];
    for (switch, letter, normal) in mirrors {
        let span = Some(stack.span(letter)).filter(|_| has_spans).unwrap_or(ALWAYS);
        stack.when(stack.on(switch), span, |stack| stack.mirror(normal, 0.0));
    }
    stack.tuned("analyticDE_offset_0", 0.0);
}
