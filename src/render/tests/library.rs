//! Every shipped formula, step and solid, drawn and held to the CPU.

use pollster::FutureExt;

use super::{canvas, rays, with};
use crate::bookmark::formula_file::scene_of_entry;
use crate::bookmark::tests::scene;
use crate::formula::library::{self, Shelf};
use crate::measure::survey::is_wrong;
use crate::render::{Pass, Shot};
use crate::scene::Scene;

const SIZE: [u32; 2] = [64, 36];

/// What is wrong with the march of `scene`, if anything is.
fn fault(scene: &Scene) -> Option<String> {
    let (scene, mut canvas) = (with(scene, &["march.strategy=Relaxed", "march.relaxation=1"]), canvas());
    canvas.draw_through(&Shot::new(&scene, SIZE), Pass::MARCH).block_on().unwrap();
    let (hits, field) = (canvas.hits().block_on().unwrap(), scene.field(SIZE[1]));
    let pairs = rays(&scene, SIZE).into_iter().zip(&hits).step_by(7);
    let pairs: Vec<[f64; 2]> = pairs
        .map(|(ray, hit)| [hit.distance.into(), field.march(&scene.ray(ray, SIZE[1])).0.unwrap_or(f64::INFINITY)])
        .collect();
    let wrong =
        pairs.iter().filter(|[gpu, cpu]| is_wrong(*gpu, *cpu, 0.25 * scene.camera.pixel_angle(SIZE[1]))).count();
    let solid = pairs.iter().filter(|[gpu, _]| gpu.is_finite() && *gpu > 0.0).count();
    let not_finite = canvas.not_finite().block_on();
    (not_finite > 0 || 50 * wrong > pairs.len() || 20 * solid < pairs.len()).then(|| {
        format!("{:?}: {not_finite} not finite, {wrong} wrong and {solid} solid of {}", scene.formula, pairs.len())
    })
}

#[track_caller]
fn assert_drawn(scenes: impl Iterator<Item = Scene>) {
    let faults: Vec<String> = scenes.filter_map(|scene| fault(&scene)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_formula_has_a_first_view_that_is_what_the_cpu_works_out() {
    let views = || library::on(Shelf::Formula).map(scene_of_entry);
    views().for_each(|view| assert_eq!(view.cautions(720), [""; 0], "{}", view.name));
    assert_drawn(views());
}

#[test]
fn every_step_is_what_the_cpu_works_out() {
    // An inversion overshoots, and then two marches part ways.
    let stack = |entry: &library::Entry| {
        let steps = format!(
            "{}(from: 2, until: 4, weight: 0.6), MengerFold, Scale(factor: 2.4, centre: (1, 1, 0.3))",
            entry.name
        );
        scene(&format!(
            "formula: Hybrid(steps: [{steps}], iterations: 5, bailout: 6, growth: Linear), march: (step_factor: 0.4), camera: (eye: (1.6, -2.2, 1.2))"
        ))
    };
    assert_drawn(library::on(Shelf::Step).map(stack));
}

#[test]
fn combinations_and_foreign_code_are_what_the_cpu_works_out() {
    let glsl = "uniform float R; slider[0,0.5,1]\nfloat wide = 2.0 * R;\nfloat de(vec3 p) { return length(p) - wide * (1.0 + 0.1 * sin(time)); }";
    let endless = "// @param scale 2.1 1..3\nfn iterate(z: vec3f, c: vec3f) -> vec3f { var w = abs(z); while w.x < w.y { w = vec3f(w.y, w.x, w.z); } \
        return scale * vec3f(max(w.x, w.z), w.y, min(w.x, w.z)) - vec3f(scale - 1.0, 0.2, 0.0); }";
    let formulas = [
        "Combination()".to_owned(),
        "Combination(parts: [(shape: Box(rounding: 0.1)), (shape: Torus, join: Difference, smooth: 0.2, angles: (40, 20, 10)), \
            (shape: Cone, position: (1, 0, 0.5), smooth: 0.3), (shape: Cylinder, size: 1.5), (shape: Plane, join: Intersection, position: (0, 0, 1.2))])".to_owned(),
        format!("Combination(parts: [(shape: Custom(source: {glsl:?})), (shape: Mandelbulb, position: (0.8, -0.5, 0), join: Difference), (shape: Hybrid, size: 0.5), (shape: Custom(), position: (0, 0, 1))])"),
        format!("Custom(source: {glsl:?}), time: 1.5"),
        format!("Custom(source: {endless:?}, iterations: 9)"),
        "Hybrid(steps: [Turn, Mandelbox(scale: 2), Turn(iterations: 2), Julia, Mandelbulb(power: 2.5, until: 2)], growth: Logarithmic, iterations: 5)".to_owned(),
    ];
    assert_drawn(
        formulas.into_iter().map(|formula| scene(&format!("formula: {formula}, camera: (eye: (1.6, -2.2, 1.2))"))),
    );
}
