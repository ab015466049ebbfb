//! The Mandelbox and its kin.

use glam::DVec3;

use super::super::stack::{ALWAYS, Order, Span, Stack, UNFOLDED, rotation};

/// What each fold adds to the tally, if the formula `counts` them: the box's three, and the sphere's two.
pub(super) fn marks(stack: &Stack<'_>, counts: bool) -> (DVec3, [f64; 2]) {
    let sphere = ["mandelbox_color_Sp1", "mandelbox_color_Sp2"].map(|key| stack.number(key));
    if counts { (stack.vector("mandelbox_color"), sphere) } else { Default::default() }
}

/// A box fold that also moves what it reflects outward by `jump`.
pub(in super::super) fn torn_fold(stack: &mut Stack<'_>, limit: DVec3, jump: f64, marks: DVec3) {
    stack.step("BoxFold", &[("limit", &limit.to_array()), ("jump", &[jump]), ("marks", &marks.to_array())]);
}

/// A sphere fold by the squares that the later formulas are set with.
pub(super) fn late_sphere_fold(stack: &mut Stack<'_>, marks: [f64; 2], flatness: f64) {
    let (squares, pivot) =
        (["minR2_p25", "maxR2_1"].map(|key| stack.number(key)), 0.0 - stack.vector("mandelbox_offset"));
    stack.sphere_fold(squares, marks, &[("pivot", &pivot.to_array()), ("flatness", &[flatness])]);
    stack.require(squares[0] <= squares[1], "minR2_p25", "an inner radius that is the larger");
}

/// The same by the Mandelbox's own radii.
fn early_sphere_fold(stack: &mut Stack<'_>, pivot: DVec3) {
    let [min, fixed] = ["min", "fixed"].map(|name| stack.number(&format!("mandelbox_folding_{name}_radius")).abs());
    let values: [(&str, &[f64]); 4] = [
        ("min_radius", &[min]),
        ("fixed_radius", &[fixed]),
        ("pivot", &pivot.to_array()),
        ("marks", &marks(stack, true).1),
    ];
    stack.step("SphereFold", &values);
    stack.require(min <= fixed, "mandelbox_folding_min_radius", "an inner radius that is the larger");
}

/// A scale that gains a share of how far its last value was from 1.
fn varying_scale(stack: &mut Stack<'_>) {
    let (factor, rate) = (stack.number("mandelbox_scale"), stack.number("mandelbox_vary_scale_vary"));
    (stack.shares_drift, stack.drifts) = (rate != 0.0, rate != 0.0);
    if rate == 0.0 {
        return stack.scale(factor);
    }
    let first = rate * (stack.first_scale.abs() - 1.0);
    stack.step("DriftingScale", &[("factor", &[factor]), ("first", &[first]), ("rate", &[rate]), ("bias", &[factor])]);
}

/// A scale whose drift piles up, or starts anew each time if it `forgets`. It drifts only during `span`, if there is one.
pub(super) fn drifting_scale(stack: &mut Stack<'_>, factor: &str, rest: &str, span: Option<Span>, forgets: bool) {
    let [factor, rate, rest] = [factor, "scale_vary_0", rest].map(|key| stack.number(key));
    stack.shares_drift = true;
    let Some([from, until]) = span.filter(|_| rate != 0.0) else { return stack.scale(factor) };
    stack.drifts = true;
    stack.during([0.0, from], |stack| stack.scale(factor));
    let values: [(&str, &[f64]); 6] = [
        ("factor", &[factor]),
        ("memory", &[f64::from(!forgets)]),
        ("rate", &[-rate]),
        ("bias", &[0.0]),
        ("rest", &[rest]),
        ("frozen", &[until.round().clamp(0.0, 2000.0)]),
    ];
    stack.during([from, f64::INFINITY], |stack| stack.step("DriftingScale", &values));
}

/// Folds the first `axes` at 0 and then back at `peak`.
fn tent(stack: &mut Stack<'_>, peak: DVec3, axes: usize) {
    stack.abs([true, true, axes > 2]);
    (0..axes).for_each(|axis| stack.fold_down(axis, peak[axis]));
}

/// All that the Mandelbox does after its box fold.
fn sphere_and_scale(stack: &mut Stack<'_>) {
    early_sphere_fold(stack, 0.0 - stack.vector("mandelbox_offset"));
    if stack.flag("mandelbox_main_rotation_enabled") {
        stack.rotate(stack.vector("mandelbox_rotation_main"));
    }
    stack.scale(stack.number("mandelbox_scale"));
    stack.caution(1.0, 1.0);
}

pub(super) fn mandelbox(stack: &mut Stack<'_>) {
    let (limit, marks) = (stack.number("mandelbox_folding_limit"), marks(stack, true).0);
    let jump = stack.number("mandelbox_folding_value") - 2.0 * limit;
    if stack.flag("mandelbox_rotations_enabled") {
        stack.require(jump == 0.0, "mandelbox_folding_value", "with turned walls, a value that is not twice the limit");
        for axis in 0..3 {
            // The walls that the file calls negative are those on the positive side.
            let [upper, lower] = [("neg", 1.0), ("pos", -1.0)].map(|(side, way)| {
                let angles = stack.vector(&format!("mandelbox_rotation_{side}_{}", axis + 1));
                (way * rotation(angles.into()).row(axis) + 0.0).to_array()
            });
            stack.step("Slab", &[("upper", &upper), ("lower", &lower), ("limit", &[limit]), ("marks", &[marks[axis]])]);
        }
    } else {
        torn_fold(stack, DVec3::splat(limit), jump, marks);
    }
    sphere_and_scale(stack);
}

pub(super) fn solid_box(stack: &mut Stack<'_>) {
    const KEY: &str = "mandelbox_generalized_fold_type";
    let names =
        ["tet", "cube", "oct", "dodeca", "oct_cube", "icosa", "box6", "box5"].map(|name| format!("fold_{name}"));
    let given = stack.option(KEY, &names.each_ref().map(String::as_str));
    stack.require(given != 4, KEY, "a fold by both the octahedron and the cube");
    let (solid, sides) = ([4.0, 3.0, 2.0, 0.0, 0.0, 1.0, 5.0, 5.0][given], if given == 7 { 5.0 } else { 6.0 });
    // Its dodecahedron is ours after a quarter turn.
    let quarter = DVec3::Z * if given == 3 { 90.0 } else { 0.0 };
    stack.rotate(quarter);
    stack.step("SolidFold", &[("solid", &[solid]), ("sides", &[sides]), ("marks", &marks(stack, true).0.to_array())]);
    stack.rotate(0.0 - quarter);
    sphere_and_scale(stack);
}

pub(super) fn tent_box(stack: &mut Stack<'_>) {
    let (axes, shift) = (if stack.on("z") { 3 } else { 2 }, stack.vector("addition_constant"));
    let shift = if axes == 3 { shift } else { shift.with_z(0.0) };
    stack.offset(shift);
    tent(stack, stack.number("mandelbox_folding_value") * DVec3::ONE.with_z(stack.number("scale_1")), axes);
    stack.offset(-shift.abs());
    stack.require(
        !stack.on("_false") || stack.number("mandelbox_vary_rpower") == 1.0,
        "mandelbox_vary_rpower",
        "another power of the radius",
    );
    stack.sphere_fold(["minimum_radius_0", "maxR2_1"].map(|key| stack.number(key)), marks(stack, true).1, &[]);
    varying_scale(stack);
    stack.caution(1.0, 1.0);
    stack.when(stack.flag("addCpixel_enabled_false"), stack.span("_E"), |stack| {
        stack.add_point(stack.vector("constant_multiplier_111"), Order::Xyz);
    });
    stack.usual_rotation("rotation_enabled", "_R");
    let order = stack.keys.text("mandelbulbMulti_order_of_xyz").unwrap_or("0");
    stack.require(["0", "xyz"].contains(&order), "mandelbulbMulti_order_of_xyz", "another order of the axes");
}

/// The sphere fold of the first surfs, whose key is the fourth power of the inner radius.
fn surf_sphere_fold(stack: &mut Stack<'_>, marks: [f64; 2]) {
    let (inner, flatness) = (stack.number("minimum_radius_05").max(0.0).sqrt(), f64::from(stack.on("_false")));
    stack.sphere_fold([inner, 1.0], marks, &[("flatness", &[flatness])]);
    stack.require(inner <= 1.0, "minimum_radius_05", "an inner radius over 1");
}

pub(super) fn surf(stack: &mut Stack<'_>) {
    stack.box_fold(stack.vector("addition_constant_111").with_z(UNFOLDED), DVec3::ZERO);
    surf_sphere_fold(stack, [0.0; 2]);
    varying_scale(stack);
    stack.caution(1.0, 1.0);
    if stack.flag("addCpixel_enabled_false") {
        stack.add_point(stack.vector("constant_multiplier_111"), Order::Yxz);
    }
    stack.rotate(stack.vector("rotation"));
}

pub(super) fn first_varied_surf(stack: &mut Stack<'_>) {
    let counts = stack.version < 2.29 || stack.flag("fold_color_aux_color_enabled_false");
    let (limit, (box_marks, sphere_marks)) = (stack.vector("addition_constant_111"), marks(stack, counts));
    stack.when(stack.on("Ax"), ALWAYS, |stack| stack.box_fold(limit.with_z(UNFOLDED), box_marks.with_z(0.0)));
    stack.when(stack.on("Ay_false"), ALWAYS, |stack| tent(stack, limit, 2));
    stack.offset(stack.vector("addition_constant"));
    surf_sphere_fold(stack, sphere_marks);
    varying_scale(stack);
    stack.caution(1.0, 1.0);
    stack.rotate(stack.vector("rotation"));
}

pub(super) fn second_varied_surf(stack: &mut Stack<'_>) {
    let (limit, (box_marks, sphere_marks)) =
        (stack.vector("addition_constant_111"), marks(stack, stack.flag("fold_color_aux_color_enabled_false")));
    for (number, switch, letter) in [(1, "Ax", "_A"), (2, "Ay_false", "_B"), (3, "Az_false", "_C")] {
        let form = stack.option(&format!("aSurf3Folds_order_of_folds_{number}"), &["type1", "type2", "type3"]);
        let (peak, shift, even) =
            (stack.vector("offset_111"), stack.vector("offsetA_111").with_z(0.0), stack.number("offset_2"));
        stack.when(stack.on(switch), stack.span(letter), |stack| match form {
            0 => stack.box_fold(limit.with_z(UNFOLDED), box_marks.with_z(0.0)),
            1 => tent(stack, peak, 2),
            _ => {
                stack.offset(shift);
                tent(stack, DVec3::splat(even), 2);
                stack.offset(-shift);
            }
        });
    }
    stack.when(stack.on("Ax_false"), ALWAYS, |stack| {
        stack.box_fold(DVec3::splat(UNFOLDED).with_z(limit.z), DVec3::ZERO)
    });
    stack.offset(stack.vector("addition_constant"));
    if stack.on("Ay") {
        let flatness = if stack.on("_false") { stack.number("scaleB_1") } else { 0.0 };
        stack.during(stack.span("_M"), |stack| late_sphere_fold(stack, sphere_marks, flatness));
        stack.during(stack.span("_S"), |stack| {
            let span = stack.on("F_false").then(|| stack.span("_Y"));
            drifting_scale(stack, "mandelbox_scale", "scaleC_1", span, stack.on("M_false"));
            stack.tuned("analyticDE_offset_1", 1.0);
        });
    }
    stack.when(stack.flag("mandelbox_main_rotation_enabled"), stack.span("_R"), |stack| {
        stack.rotate(stack.vector("mandelbox_rotation_main"));
    });
}

/// A Mandelbox that is moved between its two folds, and again at the end.
pub(super) fn twice_moved_box(stack: &mut Stack<'_>) {
    let (constant, factor) = (stack.vector("constant_julia_c"), stack.vector("constant_multiplier_111"));
    let adds_first = stack.flag("constant_julia_mode");
    stack.box_fold(stack.vector("addition_constant_111"), marks(stack, true).0);
    if adds_first {
        stack.add_point(factor, Order::Xyz);
    } else {
        stack.offset(constant);
    }
    early_sphere_fold(stack, DVec3::ZERO);
    varying_scale(stack);
    stack.caution(1.0, 1.0);
    stack.usual_rotation("rotation_enabled", "");
    stack.offset(constant);
    stack.add_point(if adds_first { -factor } else { factor }, Order::Xyz);
}

pub(super) fn dented_box(stack: &mut Stack<'_>) {
    let (limit, (box_marks, sphere_marks)) =
        (stack.vector("addition_constant_111"), marks(stack, stack.flag("fold_color_aux_color_enabled")));
    let (walls, box_marks) =
        if stack.on("") { (limit, box_marks) } else { (limit.with_z(UNFOLDED), box_marks.with_z(0.0)) };
    stack.during(stack.span("_B"), |stack| stack.box_fold(walls, box_marks));
    stack.when(stack.on("_false"), stack.between("_D", "_D1"), |stack| dent(stack, limit));
    stack.during(stack.span("_S"), |stack| late_sphere_fold(stack, sphere_marks, 0.0));
    stack.during(stack.span("_A"), |stack| {
        varying_scale(stack);
        stack.tuned("analyticDE_offset_1", 1.0);
    });
    stack.offset(stack.vector("addition_constant"));
    stack.usual_rotation("rotation_enabled", "_R");
    stack.during(stack.between("_C", "_C1"), |stack| stack.scale(stack.number("scaleG_1")));
    // These only say when the folds count toward the colour.
    stack.span("_N");
}

pub(super) fn dent(stack: &mut Stack<'_>, limit: DVec3) {
    let depth = stack.vector("scale3D_000");
    if depth != DVec3::ZERO {
        stack.step("Dent", &[("limit", &limit.to_array()), ("depth", &depth.to_array())]);
    }
}

pub(super) fn kali_box(stack: &mut Stack<'_>) {
    let (folds_z, corner) = (stack.on("M"), stack.vector("addition_constant_0555"));
    stack.abs([true, true, folds_z]);
    stack.stretch(DVec3::new(-1.0, -1.0, if folds_z { -1.0 } else { 1.0 }));
    stack.offset(if folds_z { corner } else { corner.with_z(0.0) });
    let squares = ["minR2_p25", "maxR2_1"].map(|key| stack.number(key));
    stack.sphere_fold(squares, marks(stack, stack.flag("fold_color_aux_color_enabled_false")).1, &[]);
    stack.scale(stack.number("scale_015"));
    stack.offset(stack.vector("addition_constant"));
    stack.usual_rotation("rotation_enabled", "");
    stack.offset(stack.vector("addition_constant"));
    stack.caution(1.0, 1.0);
    stack.require(squares[0] <= squares[1], "minR2_p25", "an inner radius that is the larger");
}
