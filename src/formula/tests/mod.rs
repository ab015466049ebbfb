//! The formulas against answers worked out by hand.

mod composing;
mod maps;
mod twins;

use glam::{DVec3, dvec3};
use proptest::prelude::*;

use super::custom::Custom;
use super::library::{self, Shelf};
use super::shape::Sampling;
use super::{CLASSICS, Estimator, Field, Formula};
use crate::bookmark::tests::{config, scene};
use crate::param::{self, Choice};

const ESCAPING: Sampling =
    Sampling { time: 0.0, textbook: false, may_escape: true, normalises: false, remoteness: 0.0, threshold: 0.0 };

fn field(formula: &Formula, iterations: u32) -> Field {
    let (shape, estimator) = (formula.shape(), Estimator::Derivative);
    Field {
        normalises: false,
        threshold: 0.0,
        shape,
        time: 0.0,
        estimator,
        eye: DVec3::ZERO,
        cut: None,
        limits: None,
        grow: 0.0,
        deep: None,
        iterations,
        spacing: 1e-7,
    }
}

fn formula(text: &str) -> Formula {
    scene(&format!("formula: {text}")).formula
}

pub(super) fn glsl_estimates(source: &str, points: &[[f64; 3]]) -> Vec<f64> {
    let program = Custom::of(source).program().unwrap();
    let instance = super::instance::Instance::with_defaults(&program);
    points.iter().map(|p| instance.estimate((*p).into(), 12, 0.0).unwrap()).collect()
}

fn distance(formula: &str, iterations: u32, p: [f64; 3]) -> f64 {
    field(&scene(&format!("formula: {formula}")).formula, iterations).distance(p.into())
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-9, "{found} is not {expected}");
}

#[test]
fn the_bulb_on_its_axis_is_a_real_polynomial() {
    // z = 1.2^8 + 1.2 escapes at once, with dr = 8·1.2^7 + 1.
    let (r, dr) = (1.2_f64.powi(8) + 1.2, 8.0 * 1.2_f64.powi(7) + 1.0);
    assert_near(distance("Mandelbulb", 15, [0.0, 0.0, 1.2]), 0.5 * r * r.ln() / dr);
    assert_near(distance("Mandelbulb(convention: Sine)", 15, [1.2, 0.0, 0.0]), 0.5 * r * r.ln() / dr);
    assert_near(distance("Mandelbulb", 15, [0.0, 100.0, 0.0]), 100.0 - 2.0_f64.powf(1.0 / 7.0));
}

#[test]
fn one_mandelbox_iteration_folds_inverts_and_scales() {
    // 1.4 folds to 0.6, which the sphere fold takes to 1/0.6.
    let (z, dr) = (-1.5 / 0.6 + 1.4, 1.5 / 0.36 + 1.0);
    assert_near(distance("Mandelbox", 1, [1.4, 0.0, 0.0]), f64::abs(z) / dr);
}

#[test]
fn the_sponge_has_its_faces_and_holes() {
    assert_near(distance("Menger", 0, [0.0, 0.0, 0.25]), -0.75);
    assert_near(distance("Menger", 5, [4.0, 5.0, 1.0]), 5.0);
    assert_near(distance("Menger", 5, [0.0; 3]), 1.0 / 3.0);
    assert_near(distance("Menger", 2, [-2.0 / 3.0; 3]), 1.0 / 9.0);
}

#[test]
fn the_tetrahedron_is_zero_at_a_vertex_where_the_textbook_is_not() {
    assert_near(distance("Sierpinski", 5, [1.0; 3]), 0.0);
    assert_near(distance("Sierpinski", 0, [-1.0; 3]), 2.0 / 3.0_f64.sqrt());
    let formula = scene("formula: Sierpinski").formula;
    let textbook = Field { estimator: Estimator::Textbook, ..field(&formula, 5) };
    assert_near(textbook.distance(DVec3::ONE), 3.0_f64.sqrt() / 32.0);
}

#[test]
fn the_julia_set_of_zero_is_the_unit_ball_under_both_derivatives() {
    let formula = scene("formula: Julia(c: (0, 0, 0, 0))").formula;
    let p = dvec3(0.3, -0.4, 1.2);
    assert_near(field(&formula, 20).distance(p), 0.5 * 1.3 * 1.3_f64.ln());
    let numerical = Field { estimator: Estimator::Gradient, ..field(&formula, 20) }.distance(p);
    assert!((numerical - 0.5 * 1.3 * 1.3_f64.ln()).abs() < 1e-5);
}

#[test]
fn one_kleinian_iteration_inverts_and_folds() {
    // 0.8 inverts to 1.25, and folds back about 1 to 0.75.
    assert_near(distance("Kleinian(fold: (1, 1, 1))", 1, [0.8, 0.0, 0.0]), 0.25 * 0.64);
    // 1.5 folds to 0.5, and inverts to 2.
    assert_near(distance("PseudoKleinian(fold: (1, 1, 1))", 1, [0.0, 0.0, 1.5]), 0.5 * 2.0 / 4.0);
}

#[test]
fn the_maskit_solid_has_a_floor_and_a_ball_on_it_under_both_estimates() {
    // With trace 2 the ball's diameter is a half.
    let formula = scene("formula: MaskitKleinian(trace: (2, 0))").formula;
    for estimator in [Estimator::Derivative, Estimator::Textbook] {
        let field = Field { estimator, ..field(&formula, 20) };
        let inside = [dvec3(0.6, 0.7, -0.01), dvec3(0.24, 0.0, 0.25), dvec3(0.0, 0.24, 0.25)];
        assert!(inside.iter().all(|p| field.distance(*p) < 0.0));
        assert!(field.distance(dvec3(0.19, 0.19, 0.25)) > 0.0);
    }
}

#[test]
fn every_estimate_is_finite_at_the_origin_and_iterations_follow_the_pixel() {
    for formula in Formula::all() {
        assert!(field(&formula, 30).distance(DVec3::ZERO).is_finite(), "{}", formula.name());
        assert!(
            formula.shape().iterations_for(1e-5) > formula.shape().iterations_for(1e-2) + 3.0,
            "{}",
            formula.name()
        );
    }
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn nothing_solid_lies_outside_a_bound(which in 0..7usize, direction in prop::array::uniform3(-1.0..1.0f64), out in 0.01..1.0f64) {
        let formulas = ["Mandelbulb", "Mandelbulb(power: 2)", "Mandelbox", "Mandelbox(scale: 2)", "Menger", "Sierpinski", "Julia"];
        let formula = scene(&format!("formula: {}", formulas[which])).formula;
        let (bound, direction) = (formula.shape().bound(), DVec3::from(direction));
        let norm = if bound.radius.is_some() { direction.length() } else { direction.abs().max_element() };
        let p = direction / norm * (bound.half_width.unwrap() + out);
        prop_assert!(field(&formula, 15).distance(p) > out / 6.0);
    }
}

#[test]
fn a_square_and_a_constant_follow_the_julia_sets_orbit() {
    let radius = |text: &str| {
        scene(&format!("formula: {text}")).formula.shape().orbit(dvec3(0.3, -0.2, 0.4), 5, Sampling::default()).radius
    };
    assert_near(
        radius("Hybrid(steps: [Square, Add], julia: (-0.2, 0.6, 0.2))"),
        radius("Julia(c: (-0.2, 0.6, 0.2, 0))"),
    );
}

#[test]
fn every_shipped_file_explains_itself_and_zooms_deep() {
    assert!(library::on(Shelf::Formula).count() >= 40 && CLASSICS.iter().all(|name| library::find(name).is_some()));
    for entry in library::all() {
        let (name, declared) = (entry.name, &entry.declared);
        assert!(
            declared.summary.ends_with('.') && declared.parameters.iter().all(|of| of.help.ends_with('.')),
            "{name}"
        );
        assert!(
            library::all().iter().filter(|other| other.name == name).count() == 1
                && !["Hybrid", "Custom", "Turn"].contains(&name)
        );
        assert_eq!(
            entry.program().code.intrinsics.len(),
            if entry.shelf == Shelf::Solid { 0 } else { 3 },
            "{name} has lost its decimals"
        );
        let mut as_step = formula(&format!(
            "Hybrid(steps: [{}], growth: Linear)",
            if entry.shelf == Shelf::Solid { "Add" } else { name }
        ));
        let Formula::Hybrid(hybrid) = &mut as_step else { panic!() };
        let fields: Vec<&str> = param::fields(&mut hybrid.steps[0]).iter().map(|field| field.name).collect();
        assert!(fields.iter().all(|field| fields.iter().filter(|other| *other == field).count() == 1), "{name}");
        assert_eq!(as_step.lack_of_deep_zoom(), None, "{name}");
        if entry.shelf == Shelf::Formula {
            assert!(!declared.credit.is_empty() && formula(name).lack_of_deep_zoom().is_none(), "{name}");
            let (copy, own) = (
                crate::bookmark::formula_file::scene_of(Custom::of(entry.source)),
                crate::bookmark::formula_file::scene_of_entry(entry),
            );
            let as_written = |scene| {
                crate::bookmark::patch(scene, &["march.strategy=Relaxed"]).unwrap().field(90).distance(DVec3::ZERO)
            };
            assert!(copy.formula.name() == "Custom" && as_written(&copy) == as_written(&own), "{name}");
            assert!(
                image::load_from_memory(entry.thumbnail.unwrap().0).is_ok_and(|image| image.width() == 320),
                "{name}"
            );
        }
    }
}

#[test]
fn no_shipped_formula_has_solid_outside_its_bound_whatever_its_parameters() {
    let mut random = param::Random::new(3);
    for (entry, seed) in library::on(Shelf::Formula).flat_map(|entry| (0..4).map(move |seed| (entry, seed))) {
        let formula = formula(entry.name).mutated(0.2 * seed as f64, seed);
        let (bound, field) = (formula.shape().bound(), field(&formula, 30));
        for half_width in bound.half_width.into_iter().cycle().take(100) {
            let way = DVec3::from([(); 3].map(|()| random.signed()));
            let p =
                way / if bound.radius.is_some() { way.length() } else { way.abs().max_element() } * 1.05 * half_width;
            assert!(field.distance(p) > 1e-4, "{formula:?} at {p}");
        }
    }
}
