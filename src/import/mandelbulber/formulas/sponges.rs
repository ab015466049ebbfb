//! The formulas that only fold, turn and scale: sponges, kaleidoscopes and the like.

use glam::DVec3;

use super::super::super::steps::{rotate, scale};
use super::super::stack::Stack;
use super::boxes::drifting_scale;

/// The Menger sponge's fold and scale. The key `reach` multiplies how far it then moves back.
pub(super) fn sponge(stack: &mut Stack<'_>, reach: Option<&str>) {
    let (factor, shift) = (stack.number("scale_3"), 2.0 * reach.map_or(DVec3::ONE, |key| stack.vector(key)));
    stack.require(factor != 1.0, "scale_3", "a scale of 1");
    stack.require(shift.z == 2.0, reach.unwrap_or_default(), "another factor than 1 for Z");
    stack.step("MengerFold", &[]);
    stack.push(scale(factor, (shift / (factor - 1.0)).into(), true));
}

/// If that is switched on, moves points away from the planes through the origin.
fn push(stack: &mut Stack<'_>) {
    stack.when(stack.on("x_false"), stack.span("_A"), |stack| {
        stack.step("Push", &[("by", &stack.vector("addition_constantA_000").to_array())]);
    });
}

pub(super) fn moved_menger(stack: &mut Stack<'_>) {
    sponge(stack, Some("constant_multiplier_111"));
    stack.usual_rotation("rotation_enabled", "");
    stack.offset(stack.vector("addition_constant"));
    push(stack);
}

fn smooth_sponge(stack: &mut Stack<'_>, axis_square: f64, ridge: f64, shift: DVec3) {
    let [softness, axis_softness] = [stack.number("offset_0005"), axis_square].map(|square| square.max(0.0).sqrt());
    stack.step(
        "SmoothMengerFold",
        &[("softness", &[softness]), ("axis_softness", &[axis_softness]), ("ridge", &[ridge])],
    );
    stack.scale(stack.number("scale_3"));
    stack.offset(-shift.with_z(0.0));
    stack.usual_rotation("rotation_enabled", "_R");
}

pub(super) fn smooth_menger(stack: &mut Stack<'_>) {
    let factor = stack.number("scale_3");
    let shift = (factor - 1.0) * stack.vector("offset_1105");
    smooth_sponge(stack, stack.number("offset_0005"), shift.z / factor, shift);
}

pub(super) fn varied_smooth_menger(stack: &mut Stack<'_>) {
    let shift = stack.vector("constant_multiplier_221");
    smooth_sponge(stack, stack.number("offset_0"), shift.z / 3.0, shift);
    push(stack);
}

pub(super) fn cross(stack: &mut Stack<'_>) {
    let arm = 0.75_f64.sqrt();
    stack.during(stack.span("_A"), |stack| {
        stack.abs([stack.on("z_false"), true, true]);
        stack.mirror([arm, -0.5, 0.0], 0.0);
        stack.abs([false, true, false]);
        stack.mirror([0.0, -1.0, 1.0], 0.0);
        stack.mirror([0.0, 1.0, 0.0], 0.5);
        stack.push(scale(stack.number("scale_3"), [arm, 1.5, 1.5], false));
        stack.offset(stack.vector("offset_000"));
        if stack.on("P_false") {
            stack.offset(DVec3::X * stack.number("offset"));
            stack.abs([true, false, false]);
            stack.offset(DVec3::X * stack.number("offset_0"));
        }
        stack.when(stack.on("R_false"), stack.span("_R"), |stack| stack.rotate(stack.vector("rotation2")));
    });
}

pub(super) fn kaleidoscope(stack: &mut Stack<'_>) {
    let angles = |stack: &Stack<'_>, key: &str| {
        let [z, y, x] = stack.vector(key).into();
        [x, y, z]
    };
    stack.abs(["IFS_abs_x", "IFS_abs_y", "IFS_abs_z"].map(|key| stack.flag(key)));
    for plane in 0..9 {
        let key = |name: &str| format!("IFS_{name}_{plane}");
        if stack.flag(&key("enabled")) {
            stack.rotate(angles(stack, &key("rotations")).into());
            let (normal, [offset, strength]) =
                (stack.vector(&key("direction")), ["distance", "intensity"].map(|name| stack.number(&key(name))));
            stack.step("Mirror", &[("normal", &normal.to_array()), ("offset", &[offset]), ("strength", &[strength])]);
        }
    }
    let centre = stack.vector("IFS_offset").to_array();
    if stack.flag("IFS_rotation_enabled") || stack.version < 2.065 {
        rotate(angles(stack, "IFS_rotation"), centre).into_iter().for_each(|step| stack.push(step));
    }
    if stack.flag("IFS_edge_enabled") || stack.version < 2.22 {
        let edges = stack.vector("IFS_edge");
        (0..3).filter(|axis| edges[*axis] > 0.0).for_each(|axis| stack.fold_down(axis, edges[axis]));
    }
    stack.push(scale(stack.number("IFS_scale"), centre, stack.flag("IFS_menger_sponge_mode")));
}

pub(super) fn sierpinski(stack: &mut Stack<'_>) {
    let sort = |stack: &mut Stack<'_>| {
        [[1.0, -1.0, 0.0], [1.0, 0.0, -1.0], [0.0, 1.0, -1.0]].into_iter().for_each(|normal| stack.mirror(normal, 0.0));
    };
    // Before version 2.22 each of the two switches took both folds, in opposite orders.
    let (is_old, first, second) = (stack.version < 2.22, stack.on(""), stack.on("_false"));
    if first && is_old {
        sort(stack);
    }
    for _ in 0..usize::from(first) + usize::from(second && is_old) {
        stack.step("TetrahedralFold", &[]);
    }
    if second {
        sort(stack);
    }
    stack.scale(stack.number("scaleA_2"));
    stack.during(stack.span("_C"), |stack| stack.offset(-stack.vector("offset_111")));
    stack.usual_rotation("function_enabledR_false", "_R");
    stack.tuned("analyticDE_offset_0", 0.0);
}

pub(super) fn rings(stack: &mut Stack<'_>) {
    let [radius, tube, factor, count] =
        ["ring_radius", "ring_thickness", "factor", "number"].map(|name| stack.number(&format!("donut_{name}")));
    stack.step("RingOfRings", &[("radius", &[radius]), ("tube", &[tube]), ("factor", &[factor]), ("count", &[count])]);
}

/// Whether a switch holds in every iteration, as it has to where a step cannot change its form on the way.
fn throughout(stack: &mut Stack<'_>, letter: &str) -> bool {
    let (switch, [from, until]) = (format!("function_enabled{letter}_false"), stack.span(&format!("_{letter}")));
    let is_on = stack.flag(&switch);
    stack.require(!is_on || (from <= 0.0 && until >= 250.0), &switch, "this option in only some iterations");
    is_on
}

pub(super) fn pillars(stack: &mut Stack<'_>) {
    let ([from, until], barrel) = (stack.span(""), if stack.on("T_false") { stack.span("_T") } else { [0.0; 2] });
    let (profile, axis) = (f64::from(throughout(stack, "M")), f64::from(stack.on("Sw_false")));
    let [radius, reach, taper, marks] =
        ["radius_1", "offsetA_1", "scale_0", "fold_color_difs1"].map(|key| stack.number(key));
    // A positive offset swells the pillar by half of itself, and a negative one changes only the estimate inside it.
    let swelling = stack.number("offsetR_0");
    let [radius, reach] = [radius, reach].map(|size| size + 0.5 * swelling.max(0.0));
    for (span, profile) in [([from, barrel[0]], profile), (barrel, 2.0), ([barrel[1], until], profile)] {
        stack.during([span[0].max(from), span[1].min(until)], |stack| {
            let sizes: [(&str, &[f64]); 3] = [("radius", &[radius]), ("reach", &[reach]), ("taper", &[taper])];
            stack.step(
                "Pillar",
                &[&sizes[..], &[("axis", &[axis]), ("profile", &[profile]), ("marks", &[marks])]].concat(),
            );
        });
    }
    for (axis, switch, letter) in [(0, "Ax", "_X"), (1, "Ay", "_Y"), (2, "Az_false", "_Z")] {
        stack.when(stack.on(switch), stack.span(letter), |stack| stack.abs([0, 1, 2].map(|other| other == axis)));
    }
    if stack.on("_false") {
        stack.when(stack.on("P_false"), stack.span("_P"), |stack| {
            stack.abs([true, false, false]);
            stack.step("PolarFold", &[("sectors", &[stack.number("int_6").round()])]);
        });
        stack.when(stack.on("Cx_false"), stack.span("_Cx"), |stack| stack.mirror([-1.0, 1.0, 0.0], 0.0));
        stack.when(stack.on("Cy_false"), stack.span("_Cy"), |stack| stack.mirror([-1.0, 0.0, 1.0], 0.0));
        stack.when(stack.on("C_false"), stack.span("_C"), |stack| {
            stack.mirror([1.0, 0.0, 0.0], stack.number("offsetC_0"))
        });
        stack.when(stack.on("D_false"), stack.span("_D"), |stack| {
            stack.mirror([0.0, 1.0, 0.0], stack.number("offsetD_0"))
        });
    }
    let move_pivot = |stack: &mut Stack<'_>, way: f64| {
        stack.during(stack.span("_E"), |stack| stack.offset(DVec3::X * way * stack.number("offsetE_2")));
        stack.during(stack.span("_F"), |stack| stack.offset(DVec3::Y * way * stack.number("offsetF_2")));
    };
    move_pivot(stack, -1.0);
    stack.during(stack.span("_S"), |stack| {
        drifting_scale(stack, "scale_2", "scaleC_1", stack.on("K_false").then(|| stack.span("_K")), false);
        stack.caution(1.0, 1.0);
    });
    move_pivot(stack, 1.0);
    stack.offset(stack.vector("offset_001"));
    stack.usual_rotation("function_enabledR_false", "_R");
}
