//! Parameters of every kind, hybrids of whole formulas, and combinations.

use std::path::Path;

use glam::{DVec3, dvec3};

use super::{ESCAPING, assert_near, distance, formula};
use crate::bookmark::tests::scene;
use crate::bookmark::{parse, patch, to_text};
use crate::formula::Formula;
use crate::formula::hybrid::Growth;
use crate::scene::Scene;

fn refusal(formula: &str) -> String {
    parse::<Scene>(&format!("(formula: {formula})"), "a.ron", Path::new(".")).unwrap_err().cause
}

#[test]
fn parameters_of_every_kind_are_set_checked_and_saved() {
    let many: String = (0..60).map(|index| format!("// @param v{index} (1, 1, 1, 1) 0..9\n")).collect();
    let sum: String = (0..60).map(|index| format!(" + dot(v{index}, vec4f(1.0))")).collect();
    let source = format!(
        "// @whole n -2 -5..5\n// @group More\n// @switch on false\n// @angle a 90\n// @choice way Up|Down\n{many}\
         fn rest() -> f32 {{ return 0.0{}; }}\nfn estimate(p: vec3f) -> f32 {{ return f32(n) + f32(on) * 10.0 + sin(a) + f32(way == Down) * 100.0 + rest(){}; }}",
        &sum[..sum.find(" + dot(v30").unwrap()],
        &sum[sum.find(" + dot(v30").unwrap()..],
    );
    let plain = scene(&format!("formula: Custom(source: {source:?})"));
    let estimate = |scene: &Scene| scene.formula.shape().orbit(DVec3::ZERO, 1, ESCAPING).distance;
    assert_near(estimate(&plain), 239.0);
    let settings = [
        "formula.n=3",
        "formula.on=true",
        "formula.a=-90",
        "formula.way=Down",
        "formula.v59=(2, 3, 4, 5)",
        "formula.v0.y=0",
    ];
    let set = patch(&plain, &settings).unwrap();
    assert_near(estimate(&set), 3.0 + 10.0 - 1.0 + 100.0 + 249.0);
    assert_eq!(parse::<Scene>(&to_text(&set, None), "a.ron", Path::new(".")).unwrap(), set);
    let written = scene(&format!(
        "formula: Custom(source: {source:?}, values: [(name: \"on\", value: true), (name: \"v1\", value: (0, 0, 0, 0))])"
    ));
    assert_near(estimate(&written), 245.0);
    for (setting, cause) in [
        ("formula.n=1.5", "whole"),
        ("formula.n=6", "range"),
        ("formula.v3=1", "4 numbers"),
        ("formula.wey=Up", "`way`"),
    ] {
        assert!(patch(&plain, &[setting]).unwrap_err().cause.contains(cause), "{setting}");
    }
    assert!(
        refusal(&format!("Custom(source: {source:?}, values: [(name: \"v1\", value: 1)])"))
            .contains("v1 takes 4 numbers")
    );
    assert!(refusal(&format!("Custom(source: {:?})", many.repeat(2))).contains("256 numbers at most"));
}

#[test]
fn a_step_is_taken_in_its_range_and_by_its_weight() {
    let radius = |steps: &str| {
        formula(&format!("Hybrid(steps: [{steps}], bailout: 1e6)")).shape().orbit(DVec3::X, 6, ESCAPING).radius
    };
    assert_near(radius("Scale(from: 1, until: 4)"), 8.0);
    assert_near(radius("Scale(factor: 3, weight: 0.5)"), 64.0);
    assert_near(radius("Turn, Scale(from: 1), Turn(iterations: 2), Offset(by: (1, 0, 0), until: 5)"), 7.0);
    assert!(refusal("Hybrid(steps: [Scale(from: 2, until: 2)])").contains("greater than from"));
    assert!(refusal("Hybrid(steps: [Custom()])").contains("a step needs `fn iterate`"));
    assert!(refusal("Hybrid(growth: OfFormula)").contains("a whole formula"));
}

#[test]
fn a_whole_formula_as_the_only_step_is_that_formula() {
    for entry in crate::formula::library::on(crate::formula::library::Shelf::Formula) {
        let stack = format!("Hybrid(steps: [{}], growth: OfFormula)", entry.name);
        for p in [[0.3, -0.5, 0.6], [0.9, 0.2, 0.1]] {
            assert_near(distance(&stack, 3, p), distance(entry.name, 3, p));
        }
    }
}

#[test]
fn a_fourth_dimension_passes_through_the_steps_that_lack_one() {
    let source = "fn iterate(z: vec4f, c: vec4f) -> vec4f { return vec4f(z.xyz, z.w + z.x); }";
    let orbit =
        formula(&format!("Hybrid(steps: [Custom(source: {source:?}), Scale])")).shape().orbit(DVec3::X, 2, ESCAPING);
    // (1, 0, 0, 0) goes to (2, 0, 0, 1) and then to (4, 0, 0, 3).
    assert_near(orbit.radius, 5.0);
}

#[test]
fn the_solids_have_their_true_distances() {
    let cases = [
        ("Plane", [3.0, 4.0, -2.0], -2.0),
        ("Ball(radius: 2)", [0.0, 1.5, 2.0], 0.5),
        ("Box(reach: (1, 2, 3))", [1.3, 2.4, 0.0], 0.5),
        ("Box(rounding: 0.5)", [0.8, 0.9, 0.0], 0.0),
        ("Cylinder", [0.8, 0.0, 1.4], 0.5),
        ("Cone(radius: 3, height: 4)", [0.0, 0.0, 2.0], -1.2),
        ("Cone(radius: 3, height: 4)", [0.0, 3.3, -0.4], 0.5),
        ("Torus", [0.0, 0.7, 0.4], 0.2),
    ];
    cases.into_iter().for_each(|(solid, p, expected)| assert_near(distance(solid, 1, p), expected));
}

#[test]
fn parts_are_placed_and_joined() {
    let two =
        |more: &str, p: [f64; 3]| distance(&format!("Combination(parts: [(), (position: (1, 0, 0), {more})])"), 9, p);
    assert_near(two("size: 0.5", [2.0, 0.0, 0.0]), 0.5);
    assert_near(two("join: Intersection", [-0.5, 0.0, 0.0]), 0.5);
    assert_near(two("join: Difference", [0.8, 0.0, 0.0]), 0.8);
    // Where the two are equally near, a smooth join moves the surface by a quarter of its width.
    assert_near(two("smooth: 0.2", [0.5, 1.2, 0.0]), 0.3 - 0.05);
    assert_near(two("join: Intersection, smooth: 0.2", [0.5, 1.2, 0.0]), 0.3 + 0.05);
    // About X and then about Z, a cone's tip goes from Z to −Y and on to X.
    assert_near(two("shape: Cone, angles: (90, 0, 90)", [2.6, 0.0, 0.0]), 0.1);
    let p = dvec3(0.4, 0.3, 0.9);
    let scaled = distance("Combination(parts: [(shape: Mandelbox(iterations: 7), size: 2)])", 1, (2.0 * p).into());
    assert_near(scaled, 2.0 * distance("Mandelbox", 7, p.into()));
    assert!(two("shape: Mandelbox, join: Difference, size: 0.2", [0.9, 0.0, 0.0]) > 0.0);
    assert!(refusal("Combination(parts: [(join: Difference)])").contains("has to be a Union"));
    assert!(refusal("Combination(parts: [(shape: Combination())])").contains("unknown name"));
}

#[test]
fn a_turned_hybrid_that_was_saved_at_depth_still_has_its_surface_there() {
    let text = include_str!("../../../tests/formats/v1-additions/deep-hybrid.ron");
    let saved: Scene = parse(text, "deep-hybrid.ron", Path::new(".")).unwrap();
    assert!(saved.cautions(360).is_empty() && saved.coverage() > 0.5);
    // The last bit of an angle is enough to lose it.
    assert!(!patch(&saved, &["formula.steps.1.angles.x=7.30000000000001"]).unwrap().cautions(360).is_empty());
}

#[test]
fn a_hybrid_finds_its_growth_and_a_stored_one_keeps_the_linear() {
    let growth = |text: &str| {
        let formula = parse::<Scene>(text, "a.ron", Path::new(".")).unwrap().formula;
        let formula = if let Formula::Combination(combination) = formula {
            combination.parts[0].shape.0.clone()
        } else {
            formula
        };
        let Formula::Hybrid(hybrid) = formula else { panic!("another formula") };
        hybrid.effective_growth()
    };
    for (steps, expected) in [
        ("Mandelbox, Mandelbulb", Growth::Logarithmic),
        ("Turn, BoxFold, Turn, Power, Add", Growth::Logarithmic),
        ("Mandelbulb(until: 2), Mandelbox(from: 2)", Growth::Linear),
        ("Turn(once: true), Mandelbulb, Turn, Mandelbox", Growth::Linear),
        ("Rotate, Menger", Growth::OfFormula),
        ("Abs, Scale, Pillar", Growth::Gathered),
    ] {
        assert_eq!(growth(&format!("(formula: Hybrid(steps: [{steps}]))")), expected, "{steps}");
    }
    for stored in ["Hybrid(steps: [Power, Add])", "Combination(parts: [(shape: Hybrid(steps: [Power, Add]))])"] {
        assert_eq!(growth(&format!("(version: 1, formula: {stored})")), Growth::Linear);
    }
    assert_eq!(growth("(version: 1, formula: Hybrid(steps: [Power, Add], growth: Axis))"), Growth::Axis);
}

#[test]
fn a_field_is_idle_only_if_it_leaves_the_shape_alone() {
    let stacked = scene("formula: Hybrid(steps: [Mandelbox, Julia, Mandelbulb])");
    let idle = stacked.formula.idle_fields("formula");
    let points = [dvec3(0.3, 1.2, 0.7), dvec3(-1.9, 0.4, 0.2), dvec3(0.9, -0.8, 1.1)];
    let estimates = |scene: &Scene| points.map(|point| scene.field(100).distance(point - scene.camera.eye.to_vec()));
    for (path, value) in [
        ("steps.0.bailout", 3.0),
        ("steps.2.bailout", 9.0),
        ("steps.1.slice", 0.3),
        ("radius", 1.0),
        ("steps.0.scale", 2.0),
        ("bailout", 1.2),
    ] {
        let changed = patch(&stacked, &[format!("formula.{path}={value}")]).unwrap();
        assert_eq!(idle.contains(&format!("formula.{path}")), estimates(&changed) == estimates(&stacked), "{path}");
    }
}

#[test]
fn a_cut_is_rounded_only_through_what_would_not_tear() {
    for (shape, is_rounded) in [("Box", true), ("Mandelbox", true), ("Mandelbulb", false), ("Julia", false)] {
        let [sharp, smooth] = [0.0, 0.5].map(|smooth| {
            scene(&format!("formula: Combination(parts: [(shape: {shape}), (shape: Ball(radius: 0.9), join: Intersection, smooth: {smooth})])"))
        });
        let estimate = |scene: &Scene| scene.field(100).distance(dvec3(0.2, 0.3, 0.9) - scene.camera.eye.to_vec());
        assert_eq!(estimate(&smooth) > estimate(&sharp), is_rounded, "{shape}");
        assert_eq!(
            smooth.formula.idle_fields("formula").contains(&"formula.parts.1.smooth".to_owned()),
            !is_rounded,
            "{shape}"
        );
    }
}
