//! The formulas that raise the point to a power.

use glam::DVec3;

use super::super::super::steps::{power, scale};
use super::super::stack::{Order, Square, Stack};
use super::boxes::{drifting_scale, late_sphere_fold, marks};
use super::kleinians::diagonal_fold;

fn spin(stack: &Stack<'_>) -> [f64; 2] {
    ["alpha_angle_offset", "beta_angle_offset"].map(|key| stack.number(key) % 360.0)
}

pub(super) fn mandelbulb(stack: &mut Stack<'_>) {
    stack.push(power(stack.number("power"), true, spin(stack)));
    stack.caution(1.0, 1.0);
}

pub(super) fn xenodreambuie(stack: &mut Stack<'_>) {
    let [tilt, bearing] = spin(stack);
    stack.require(tilt.abs() <= 90.0, "alpha_angle_offset", "an angle beyond 90°");
    stack.step("Power", &[("power", &[stack.number("power")]), ("convention", &[2.0]), ("spin", &[bearing, tilt])]);
    stack.caution(1.0, 1.0);
}

pub(super) fn aexion(stack: &mut Stack<'_>) {
    stack.reads_point = true;
    stack.step("QuadraySquare", &[("shift", &[stack.number("cadd")])]);
    stack.caution(1.0, stack.number("analyticDE_offset_1"));
}

pub(super) fn pine_tree(stack: &mut Stack<'_>) {
    let pull = stack.vector("constant_multiplier_100");
    stack.square(Square::PineTree);
    stack.caution(1.0, 1.0);
    stack.add_point(DVec3::new(pull.x, pull.z, pull.y), Order::Xzy);
    stack.rotate(DVec3::NEG_X * stack.number("angle_0") + 0.0);
}

pub(super) fn folded_benesi(stack: &mut Stack<'_>) {
    stack.when(stack.flag("benesi_T1_enabled"), stack.span(""), |stack| {
        diagonal_fold(stack, "scale3D_222", |stack| {
            if stack.flag("rotation_enabled") {
                stack.rotate(stack.vector("rotation"));
            }
        });
        stack.offset(-stack.vector("offset_200"));
    });
    stack.when(stack.flag("addCpixel_enabled"), stack.span("_F"), |stack| {
        stack.square(Square::Benesi);
        stack.add_point(stack.vector("constant_multiplierA_100"), Order::Xyz);
    });
    let constant = stack.vector("offset_000");
    stack.when(stack.flag("constant_julia_mode"), stack.span("_E"), |stack| stack.offset(constant));
    stack.tuned("analyticDE_offset_0", 0.0);
}

pub(super) fn riemann(stack: &mut Stack<'_>) {
    let angles = if stack.flag("rotation_enabled") { stack.vector("rotation") % 360.0 } else { DVec3::ZERO };
    let (reach, factors) = (stack.number("scale"), stack.vector("constant_multiplier_441"));
    stack
        .step("RiemannTiles", &[("reach", &[reach]), ("angles", &angles.to_array()), ("factors", &factors.to_array())]);
    stack.offset(stack.vector("addition_constant"));
    stack.caution(stack.number("analyticDE_scale_1"), stack.number("analyticDE_offset_1"));
}

/// Doubles the point, squares it as a bulb, and stretches its height. The derivative grows by the radius, times the
/// length of a slanted stretch, times `steepness`.
fn tall_square(stack: &mut Stack<'_>, steepness: f64) {
    let lift = stack.number("boxfold_bulbpow2_z_factor");
    stack.scale(2.0);
    stack.square(Square::Bulb);
    stack.stretch(DVec3::ONE.with_z(lift));
    let slanted = (lift * lift + 2.0 + stack.number("analyticDE_offset_2")).max(0.0).sqrt();
    let factor = steepness * stack.number("analyticDE_scale_1") * slanted / (8.0 * lift.abs().max(1.0));
    stack.caution(crate::param::brief(factor), stack.number("analyticDE_offset_1"));
}

pub(super) fn folded_square(stack: &mut Stack<'_>) {
    stack.box_fold(DVec3::splat(stack.number("boxfold_bulbpow2_folding_factor")), DVec3::ZERO);
    stack.sphere_fold([0.25, 1.0], [0.0; 2], &[]);
    tall_square(stack, 5.0);
}

/// A Mandelbox that is squared in some iterations. The later of the two formulas `has_more` options.
pub(super) fn box_then_square(stack: &mut Stack<'_>, has_more: bool) {
    let (box_marks, sphere_marks) = marks(stack, stack.flag("fold_color_aux_color_enabled_false"));
    stack.during(stack.span("_B"), |stack| stack.box_fold(stack.vector("addition_constant_111"), box_marks));
    stack.during(stack.span("_S"), |stack| late_sphere_fold(stack, sphere_marks, 0.0));
    stack.during(stack.span("_C"), |stack| {
        drifting_scale(stack, "scale", "scaleB_1", Some(stack.span("_X")), stack.on("M_false"));
    });
    if has_more {
        stack.when(stack.on("D_false"), stack.span("_D"), |stack| {
            // The symmetry of an octahedron.
            [[1.0, 1.0, 0.0], [1.0, 0.0, 1.0], [1.0, -1.0, 0.0], [1.0, 0.0, -1.0]]
                .into_iter()
                .for_each(|normal| stack.mirror(normal, 0.0));
            stack.push(scale(stack.number("scaleA_2"), stack.vector("offset_100").into(), false));
        });
        stack.usual_rotation("function_enabledR_false", "_R");
    }
    let steepness = if has_more && stack.flag("analyticDE_enabled_false") { 10.0 } else { 16.0 / 3_f64.sqrt() };
    stack.during(stack.span("_A"), |stack| tall_square(stack, steepness));
}
