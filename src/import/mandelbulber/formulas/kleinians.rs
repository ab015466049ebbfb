//! The Kleinian and pseudo-Kleinian groups, and the folds that they are dressed with.

use glam::{DMat3, DVec3};

use super::super::stack::{ALWAYS, Span, Stack};
use super::boxes::dent;
use super::sponges::sponge;

/// Folds by three mirrors that lean equally toward the X axis, and stretches along their normals by the key `factors`.
/// `more` adds steps that act along those normals too.
pub(super) fn diagonal_fold(stack: &mut Stack<'_>, factors: &str, more: impl FnOnce(&mut Stack<'_>)) {
    let [half, third, sixth] = [2.0, 3.0, 6.0].map(|whole: f64| whole.recip().sqrt());
    let normals = DMat3::from_cols_array(&[third, -half, -sixth, third, half, -sixth, third, 0.0, 2.0 * sixth]);
    stack.rotate_by(normals.transpose());
    stack.abs([true; 3]);
    stack.stretch(stack.vector(factors));
    stack.caution(1.0, 1.0);
    more(stack);
    stack.rotate_by(normals);
}

/// Benesi's two folds of that kind: one that then moves the point, and one with a box fold in it. The first starts at
/// the iteration of these letters.
fn diagonal_folds(stack: &mut Stack<'_>, letters: &str) {
    stack.when(stack.flag("benesi_T1_enabled_false"), stack.between(letters, "T_1"), |stack| {
        diagonal_fold(stack, "scale3D_222", |_| ());
        stack.offset(-stack.vector("offset_200"));
    });
    stack.when(stack.on("x_false"), stack.between("_D", "TM_1"), |stack| {
        diagonal_fold(stack, "scale3D_333", |stack| stack.box_fold(stack.vector("addition_constant_111"), DVec3::ZERO));
    });
}

/// Folds space into a prism of three arms.
fn prism_fold(stack: &mut Stack<'_>) {
    let (gap, arm) = (stack.vector("constant_multiplier_000"), 0.75_f64.sqrt());
    stack.when(stack.on("P_false"), stack.between("_P", "_P1"), |stack| {
        let strength = stack.number("scale");
        stack.abs([false, true, true]);
        stack.step("Mirror", &[("normal", &[arm, -0.5, 0.0]), ("strength", &[strength])]);
        stack.abs([false, true, false]);
        stack.mirror([0.0, -1.0, 1.0], 0.0);
        stack.offset(gap * DVec3::new(-arm, -1.5, -1.5));
        stack.mirror([1.0, 0.0, -1.0], 0.0);
        stack.step("Flatten", &[]);
    });
}

/// The box fold and the inversion that make a pseudo-Kleinian.
fn cell_fold(stack: &mut Stack<'_>) {
    stack.box_fold(stack.vector("addition_constant_0777"), DVec3::ZERO);
    cell_inversion(stack);
}

/// The same with the box's walls taken one after the other, so that the second may fold back what the first sent too far.
fn cell_fold_by_walls(stack: &mut Stack<'_>) {
    let limit = stack.vector("addition_constant_0777");
    for axis in 0..3 {
        stack.fold_down(axis, limit[axis]);
        stack.mirror(DVec3::AXES[axis].into(), -limit[axis]);
    }
    cell_inversion(stack);
}

fn cell_inversion(stack: &mut Stack<'_>) {
    let (size, caution) = (stack.number("minimum_radius_05"), stack.number("analyticDE_tweak_005"));
    if size > 0.0 {
        stack.sphere_fold([0.0, size], [0.0; 2], &[("caution", &[caution])]);
    } else {
        stack.caution(1.0 + caution, 0.0);
    }
}

/// If that is switched on, turns space inside out about a sphere whose radius has the square `square`, and moves it by `shift`.
fn inversion(stack: &mut Stack<'_>, span: Span, square: &str, shift: &str, more: impl FnOnce(&mut Stack<'_>)) {
    stack.when(stack.flag("sphere_inversion_enabled_false"), span, |stack| {
        let (centre, radius) = (0.0 - stack.vector("offset_000"), stack.number(square).max(0.0).sqrt());
        stack.step("Inversion", &[("centre", &centre.to_array()), ("radius", &[radius])]);
        stack.offset(stack.vector(shift));
        more(stack);
    });
}

pub(super) fn pseudo(stack: &mut Stack<'_>) {
    let (first, folding) =
        if stack.version < 2.21 { ([0.0, 1.0], ALWAYS) } else { (stack.between("_X", "_1"), stack.span("_C")) };
    inversion(stack, first, "maxR2_1", "addition_constantA_000", |_| ());
    prism_fold(stack);
    stack.during(folding, |stack| {
        cell_fold(stack);
        stack.stretch(DVec3::ONE.with_z(if stack.on("N_false") { -1.0 } else { 1.0 }));
    });
    stack.usual_rotation("function_enabledR_false", "_R");
    stack.offset(stack.vector("addition_constant"));
}

pub(super) fn about_axis(stack: &mut Stack<'_>) {
    prism_fold(stack);
    stack.usual_rotation("function_enabledR_false", "_R");
    diagonal_folds(stack, "");
    stack.when(stack.on("F_false"), stack.span("_F"), |stack| {
        // A box fold between two walls that need not be equally far from the origin.
        let (low, high) = (-stack.vector("offsetF_000"), stack.vector("offset_000"));
        let middle = 0.5 * (low + high);
        stack.offset(-middle);
        stack.box_fold(high - middle, DVec3::ZERO);
        stack.offset(stack.vector("offsetA_000") - middle);
    });
    stack.require(stack.vector("scale3D_111") == DVec3::ONE || !stack.on("F_false"), "scale3D_111", "a slanted fold");
    stack.when(stack.on(""), stack.span("_M"), |stack| {
        sponge(stack, Some("constant_multiplierA_111"));
        stack.caution(stack.number("scaleA_1"), 0.0);
        stack.offset(stack.vector("addition_constantA_000"));
    });
    stack.during(stack.span("_C"), cell_fold);
    stack.when(stack.on("Ay_false"), stack.span("_B"), cell_fold_by_walls);
    stack.offset(stack.vector("addition_constant"));
    stack.require(stack.on("Ay"), "function_enabledAy", "switching this off");
}

pub(super) fn refolded(stack: &mut Stack<'_>) {
    prism_fold(stack);
    stack.usual_rotation("function_enabledR_false", "_R");
    diagonal_folds(stack, "_T");
    stack.when(stack.on("Ay"), stack.span("_C"), cell_fold);
    stack.when(stack.on("Ay_false"), stack.span("_B"), cell_fold_by_walls);
    stack.offset(stack.vector("addition_constant"));
    let is_dented = stack.on("_false");
    stack.when(stack.on("F_false"), stack.span("_F"), |stack| {
        let limit = stack.vector("offsetA_000");
        stack.box_fold(limit, DVec3::ZERO);
        stack.when(is_dented, stack.span("_A"), |stack| dent(stack, limit));
    });
}

pub(super) fn pushed(stack: &mut Stack<'_>) {
    inversion(stack, stack.between("_X", "_1"), "scaleG_1", "addition_constantP_000", |stack| {
        stack.scale(stack.number("scaleA_1"));
    });
    let push = 0.0 - stack.vector("constant_multiplier_000");
    stack.when(push != DVec3::ZERO, stack.span("_M"), |stack| stack.step("Push", &[("by", &push.to_array())]));
    cell_fold(stack);
    stack.offset(stack.vector("addition_constant"));
    stack.when(stack.on("F_false"), stack.span("_F"), |stack| stack.box_fold(stack.vector("offsetA_000"), DVec3::ZERO));
    stack.stretch(["x_false", "y_false", "z_false"].map(|switch| if stack.on(switch) { -1.0 } else { 1.0 }).into());
}

pub(super) fn maskit(stack: &mut Stack<'_>) {
    inversion(stack, [0.0, 1.0], "maxR2_1", "addition_constant", |stack| {
        stack.caution(stack.number("analyticDE_scale_1"), 0.0);
    });
    let (trace, cell) = (["folding_value", "offset"].map(|key| stack.number(key)), stack.vector("offset_111"));
    stack.during(stack.span("_C"), |stack| stack.step("MaskitMap", &[("trace", &trace), ("cell", &cell.to_array())]));
}
