//! The march against an f64 march of each twin.

use glam::DVec3;
use pollster::FutureExt;

use super::{canvas, draw, rays, rgb, with};
use crate::bookmark::shipped::{self, Kind};
use crate::bookmark::tests::scene;
use crate::export::still::Still;
use crate::formula::{Estimator, Ray};
use crate::measure::bench::marched_by;
use crate::measure::survey::is_wrong;
use crate::param::Choice;
use crate::render::{Pass, Shot};
use crate::scene::Scene;
use crate::scene::march::Strategy;

const SIZE: [u32; 2] = [1280, 720];
/// The twin marches every 43rd pixel, a lattice of 21,000 over the whole picture.
const STRIDE: usize = 43;
const SMALL: [u32; 2] = [192, 108];

/// The reference march in f64: half steps, four times the limit.
fn twin_depths(scene: &Scene) -> Vec<f64> {
    let field = scene.field(SIZE[1]);
    let careful =
        |direction| Ray { step_factor: 0.5, max_steps: 4 * scene.march.max_steps, ..scene.ray(direction, SIZE[1]) };
    rays(scene, SIZE)
        .into_iter()
        .step_by(STRIDE)
        .map(|direction| field.march(&careful(direction)).0.unwrap_or(f64::INFINITY))
        .collect()
}

fn wrong_share(scene: &Scene, twin: &[f64]) -> f64 {
    let mut canvas = canvas();
    canvas.draw_through(&Shot::new(scene, SIZE), Pass::MARCH).block_on().unwrap();
    let angle = scene.camera.pixel_angle(SIZE[1]);
    let wrong = canvas
        .hits()
        .block_on()
        .unwrap()
        .iter()
        .step_by(STRIDE)
        .zip(twin)
        .filter(|(hit, depth)| is_wrong(hit.distance.into(), **depth, angle))
        .count();
    wrong as f64 / twin.len() as f64
}

#[track_caller]
fn assert_agrees(views: impl Iterator<Item = (String, Scene)>) {
    let mut failures = Vec::new();
    for (name, scene) in views {
        let twin = twin_depths(&scene);
        assert!(twin.iter().filter(|depth| depth.is_finite()).count() > twin.len() / 20, "{name} shows too little");
        let wrong = wrong_share(&scene, &twin);
        println!("{name}: {:.2}% wrong", 100.0 * wrong);
        failures.extend((wrong > 0.01).then_some(name));
    }
    assert!(failures.is_empty(), "over 1% wrong: {failures:?}");
}

fn standard_views() -> impl Iterator<Item = (String, Scene)> {
    shipped::of_kind(Kind::Standard).map(|shipped| (shipped.name.to_owned(), shipped.scene()))
}

#[test]
fn every_formula_agrees_with_its_twin() {
    assert_agrees(standard_views());
    standard_views().for_each(|(_, scene)| drop(draw(&scene, SMALL)));
}

#[test]
fn every_formula_agrees_with_its_twin_from_fifty_units_away() {
    let far = |(name, scene): (String, Scene)| {
        // The Maskit set lies between a floor and a ceiling, so its eye goes down a corridor.
        let eye =
            if name == "maskit" { DVec3::new(-50.0, -1.0, 0.3) } else { scene.camera.eye.to_vec().normalize() * 50.0 };
        let fov = if name == "maskit" { 40.0 } else { 3.0 * scene.formula.shape().size() };
        let far = with(&scene, &[&format!("camera=(eye: {:?}, fov: {fov})", (eye.x, eye.y, eye.z))]);
        draw(&far, SMALL);
        (name, far)
    };
    assert_agrees(standard_views().map(far));
}

#[test]
fn other_parameters_and_automatic_iterations_agree_too() {
    let views = [
        "formula: Mandelbulb(power: 3)",
        "formula: Mandelbulb(power: 7, convention: Sine)",
        "formula: Mandelbulb(power: 5.5, convention: Sine, bailout: 6)",
        "formula: Mandelbulb(power: 32, bailout: 1000)",
        "formula: Mandelbox(scale: 2.2, min_radius: 0.3, fold_limit: 0.9), camera: (eye: (8, -10, 6))",
        "formula: Menger, cut: (normal: (1, -1, 1), offset: 0.2)",
        "formula: Sierpinski(scale: 1.7)",
        "formula: Julia(c: (-0.5, 0.3, 0.4, 0.0), slice: 0.2)",
        "formula: Menger, march: (near: 1.9, far: 2.6), camera: (eye: (2, -2.7, 1.5))",
    ];
    assert_agrees(views.into_iter().map(|fields| (fields.to_owned(), scene(fields))));
}

#[test]
fn every_estimator_agrees_with_its_twin() {
    let mut views = Vec::new();
    for (name, scene) in standard_views().filter(|(name, _)| name != "bulb-close") {
        for estimator in Estimator::all().into_iter().skip(1).filter(|estimator| estimator.applies_to(&scene.formula)) {
            // Under the reference's own rules, since some of these estimates are not safe.
            let careful = [
                "march=(strategy: Plain, step_factor: 0.5, max_steps: 2048)",
                &format!("march.estimator={}", estimator.name()),
            ];
            // The textbook tetrahedron dissolves unless its last level is finer than a pixel, and with
            // many iterations the textbook Maskit estimate exhausts every ray in empty space.
            let scene = match name.as_str() {
                "sierpinski" => with(&scene, &["formula.iterations=None"]),
                "maskit" => with(&scene, &["formula.iterations=4"]),
                _ => scene.clone(),
            };
            views.push((format!("{name} {}", estimator.name()), with(&scene, &careful)));
        }
    }
    assert_eq!(views.len(), 11);
    assert_agrees(views.into_iter());
}

#[test]
fn every_strategy_works_with_every_formula() {
    let mut failures = Vec::new();
    for (name, scene) in standard_views() {
        let twin = twin_depths(&scene);
        for strategy in Strategy::all() {
            let wrong = wrong_share(&marched_by(&scene, strategy), &twin);
            failures.extend((wrong > 0.02).then(|| format!("{name} {}: {wrong}", strategy.name())));
        }
    }
    assert!(failures.is_empty(), "{failures:?}");
}

#[test]
fn the_reference_is_as_true_as_the_twin_on_a_close_bulb() {
    let close = shipped::scene("bulb-close");
    let careful = with(&close, &["march=(strategy: Plain, step_factor: 0.5, max_steps: 2048)"]);
    assert!(wrong_share(&careful, &twin_depths(&close)) < 0.002);
}

#[test]
fn a_face_of_the_cube_has_its_depth_and_normal_under_both_kinds_of_normal() {
    for normals in ["Tetrahedron", "Central"] {
        let cube = scene(&format!(
            "formula: Menger(iterations: 0), camera: (eye: (0, -4, 0), fov: 20), march: (normals: {normals})"
        ));
        let layers = draw(&cube, [32, 32]);
        for ((ray, hit), normal) in rays(&cube, [32, 32]).iter().zip(&layers.hits).zip(&layers.normals) {
            let short_by = 3.0 / ray.y - f64::from(hit.distance);
            assert!((0.0..3.1 * cube.camera.pixel_angle(32)).contains(&short_by));
            assert!(normal.distance(glam::Vec3::NEG_Y) < 1e-3);
        }
    }
}

#[test]
fn the_picture_has_x_to_the_right_and_z_at_the_top() {
    let corner = scene("formula: Menger(iterations: 0), camera: (eye: (-1, -6, -1), target: (-1, 0, -1), fov: 10)");
    let wide = draw(&corner, [64, 64]).hits;
    assert_eq!([0, 63, 63 * 64, 64 * 64 - 1].map(|pixel| wide[pixel].solid), [false, true, false, false]);
}

#[test]
fn looking_along_up_and_from_inside_both_give_a_picture() {
    for fields in [
        "camera: (eye: (0, 0, 3))",
        "camera: (eye: (0, 0, -3)), water: (level: 0)",
        "camera: (eye: (0, 0, 0), target: (1, 0.2, 0.1))",
        "formula: Julia, camera: (eye: (0, 0, 0), target: (1, 0.2, 0.1))",
        "formula: Mandelbox, camera: (eye: (0, 0, 0), target: (1, 0.2, 0.1))",
        "formula: Menger(iterations: 1), camera: (eye: (0.7, 0.7, 0.7))",
    ] {
        let layers = draw(&scene(fields), [64, 36]);
        let mut levels: Vec<u32> = layers.light.iter().map(|light| (rgb(*light).element_sum() * 50.0) as u32).collect();
        levels.sort_unstable();
        levels.dedup();
        assert!(levels.len() > 4 && layers.hits.iter().any(|hit| hit.solid), "{fields}");
    }
}

#[test]
fn a_march_past_a_software_drivers_loop_budget_goes_on_to_the_right_depth() {
    let slow = scene(
        "formula: Sierpinski(scale: 1.1, iterations: 350), camera: (eye: (3, -4, 2), fov: 20), \
         march: (strategy: Plain, step_factor: 0.01, max_steps: 1500), lights: (shadows: (steps: 512))",
    );
    let hits = Still::new(&slow, [8, 8], 1).layers(&mut canvas()).block_on().unwrap().hits;
    assert!(hits.iter().any(|hit| hit.steps * hit.iterations > 100_000));
    for (hit, direction) in hits.iter().zip(rays(&slow, [8, 8])) {
        let twin = slow.field(8).march(&slow.ray(direction, 8)).0.unwrap_or(f64::INFINITY);
        assert!(
            !is_wrong(hit.distance.into(), twin, 0.02 * slow.camera.pixel_angle(8)),
            "{} is not {twin}",
            hit.distance
        );
    }
}

#[test]
fn the_stride_does_not_carry_a_small_pictures_rays_into_the_bulb() {
    let bulb = shipped::scene("bulb");
    let [auto, plain] =
        ["Auto", "Plain"].map(|name| draw(&with(&bulb, &[&format!("march.strategy={name}")]), [64, 36]).hits);
    let deeper = auto.iter().zip(&plain).filter(|(auto, plain)| auto.solid && auto.distance > plain.distance + 0.3);
    assert!(deeper.count() < 5);
}
