//! The instruments against known answers.

use glam::DVec3;
use pollster::FutureExt;

use super::baseline::Changes;
use super::bench::{Machine, Measured, Report, marched_by};
use super::difference::Difference;
use super::ray::InspectedRay;
use super::slice::{Plane, Slice, Square};
use super::survey::{OtherEstimates, Survey};
use super::sweep::{STEP_FACTOR, fastest_safe, step_factors, sweep};
use crate::bookmark::shipped::{self, Kind};
use crate::bookmark::tests::scene;
use crate::render::tests::{canvas, draw, rays, with};
use crate::scene::Scene;
use crate::scene::comparison::{Comparison, Layout};
use crate::scene::march::Strategy;

const SIZE: [u32; 2] = [160, 90];

/// Every ray meets the face almost square on, so the first estimate lands within the threshold.
fn face() -> Scene {
    scene("formula: Menger(iterations: 0), camera: (eye: (0, -4, 0), fov: 0.01), march: (strategy: Plain, detail: 100)")
}

fn menger() -> Scene {
    shipped::scene("menger")
}

#[test]
fn plain_counts_agree_with_an_f64_march() {
    for shipped in shipped::of_kind(Kind::Standard) {
        let scene = marched_by(&shipped.scene(), Strategy::Plain);
        let field = scene.field(SIZE[1]);
        let twin: u32 =
            rays(&scene, SIZE).into_iter().map(|direction| field.march(&scene.ray(direction, SIZE[1])).1).sum();
        let survey = Survey::of(&mut canvas(), &scene, SIZE).block_on().unwrap();
        assert!(
            (survey.steps.sum() as f64 / f64::from(twin) - 1.0).abs() < 0.02,
            "{}: {} and {twin}",
            shipped.name,
            survey.steps.sum()
        );
        assert_eq!(survey.prepass_estimates, 0);
    }
}

#[test]
fn counts_are_exact_on_a_flat_face_at_8k() {
    let survey = Survey::of(&mut canvas(), &face(), [7680, 4320]).block_on().unwrap();
    assert_eq!((survey.steps.pixels(), survey.steps.sum(), survey.steps.max()), (33_177_600, 66_355_200, 2));
    assert_eq!((survey.iterations.pixels(), survey.wrong.len(), survey.exhausted), (33_177_600, 0, 0));
}

#[test]
fn other_estimates_are_counted_apart() {
    let lit = with(&face(), &["lights.shadows=None", "march.normals=Central"]);
    assert_eq!(
        OtherEstimates::of(&mut canvas(), &lit, [16, 16]).block_on().unwrap(),
        OtherEstimates { normals: 6.0, light: 5.0, water: 0.0 }
    );
    assert!(
        OtherEstimates::of(&mut canvas(), &with(&menger(), &["water=()"]), [16, 16]).block_on().unwrap().water > 1.0
    );
}

#[test]
fn the_prepass_is_counted_and_exhausted_rays_are_no_hits() {
    let auto = Survey::of(&mut canvas(), &menger(), SIZE).block_on().unwrap();
    assert!(auto.prepass_estimates > 0 && auto.evaluations_per_pixel() > auto.steps.mean());
    let starved = Survey::of(&mut canvas(), &with(&face(), &["march.max_steps=1"]), [8, 8]).block_on().unwrap();
    assert_eq!((starved.exhausted, starved.iterations.pixels()), (64, 0));
}

#[test]
fn an_overshooting_estimate_is_caught_by_wrong_pixels_and_by_the_slice() {
    let figures = |scene: &Scene| {
        let square = Square { plane: Plane::AlongTheView, centre: scene.camera.basis().forward, width: 1.2 };
        (
            Survey::of(&mut canvas(), scene, [320, 180]).block_on().unwrap().wrong_fraction(),
            Slice::of(&mut canvas(), scene, SIZE, square).block_on().unwrap(),
        )
    };
    let safe = with(&menger(), &["march.strategy=Plain"]);
    let (wrong, slice) = figures(&safe);
    assert!(wrong < 0.005 && slice.broken == 0.0 && (slice.steepest - 1.0).abs() < 0.01, "{wrong} {}", slice.steepest);
    let (wrong, slice) = figures(&with(&safe, &["march.step_factor=1.8"]));
    assert!(wrong > 0.05 && slice.broken > 0.5 && (slice.steepest - 1.8).abs() < 0.02, "{wrong} {}", slice.steepest);
}

#[test]
fn the_sweep_picks_a_factor_that_is_safe_and_that_the_status_bar_accepts() {
    let long = crate::render::tests::custom("2.5 * (length(p) - 1.0)", "");
    for (scene, expected) in [(menger(), 0.7..=1.25), (long, 0.3..=0.41)] {
        let (scene, size) = (marched_by(&scene, Strategy::Plain), [320, 180]);
        let factors = step_factors(&mut canvas(), &scene, size).block_on().unwrap();
        let points = sweep(&mut canvas(), &scene, size, STEP_FACTOR, &factors, &|_| Ok(())).block_on().unwrap();
        assert!(points.windows(2).all(|pair| pair[0].evaluations_per_pixel > pair[1].evaluations_per_pixel));
        let picked = fastest_safe(&points).unwrap().value;
        let tuned = with(&scene, &[&format!("{STEP_FACTOR}={picked}")]);
        assert!(
            expected.contains(&picked)
                && super::overshoot::caution(&mut canvas(), &tuned, size).block_on().unwrap().is_none(),
            "{picked}"
        );
    }
}

#[test]
fn the_inspector_shows_the_very_steps_of_the_picture() {
    let mut rejected = 0;
    for strategy in Strategy::all() {
        let scene = marched_by(&menger(), strategy);
        let (hits, field, directions) = (draw(&scene, SIZE).hits, scene.field(SIZE[1]), rays(&scene, SIZE));
        for pixel in [[80, 45], [70, 30], [95, 60]] {
            let index = (pixel[1] * SIZE[0] + pixel[0]) as usize;
            let ray = InspectedRay::of(&mut canvas(), &scene, SIZE, pixel).block_on().unwrap();
            assert_eq!((ray.steps.len() as u32, ray.hit.distance), (hits[index].steps, hits[index].distance));
            let mut reached = ray.steps[0].t - ray.steps[0].length;
            for step in &ray.steps {
                let at: DVec3 = directions[index] * step.t;
                assert!(
                    (step.estimate - field.distance(at)).abs() < 1e-4 && (step.t - reached - step.length).abs() < 1e-4
                );
                reached = if step.accepted { step.t } else { reached };
                rejected += usize::from(!step.accepted);
            }
        }
    }
    assert!(rejected > 0);
}

#[test]
fn a_difference_is_nothing_for_twins_and_shows_a_change() {
    let (base, finer) = (with(&menger(), &["formula.iterations=0"]), with(&menger(), &["formula.iterations=1"]));
    let share = |layout, other: &Scene| {
        Difference::shown_by(layout, &mut canvas(), [&base, other], SIZE).block_on().unwrap().unwrap().share
    };
    let repainted = with(&base, &["material.palette.gradient=Jade"]);
    assert_eq!([share(Layout::DepthDifference, &repainted), share(Layout::ColourDifference, &base)], [0.0, 0.0]);
    assert!(share(Layout::DepthDifference, &finer) > 0.01 && share(Layout::ColourDifference, &repainted) > 0.2);
}

#[test]
fn linked_cameras_allow_for_the_size_of_each_formula() {
    let mut comparison = Comparison {
        panes: vec![menger(), scene("formula: Mandelbox"), scene("formula: Menger")],
        ..Comparison::default()
    };
    comparison.follow(0);
    let [sponge, mandelbox, twin] = [0, 1, 2].map(|pane| comparison.panes[pane].camera.clone());
    assert!(mandelbox.eye.to_vec().distance(2.0 * sponge.eye.to_vec()) < 1e-9);
    assert_eq!(twin, sponge);
}

#[test]
fn a_baseline_finds_regressions_and_flags_what_it_cannot_compare() {
    let report = |adapter: &str, width, evaluations_per_pixel, march_ms| Report {
        machine: Machine { adapter: adapter.to_owned(), ..Machine::default() },
        results: vec![Measured { width, evaluations_per_pixel, march_ms, ..Measured::default() }],
    };
    let against = |new: Report| Changes::between(&report("a", 64, 4.0, 10.0), &new, 10.0);
    assert_eq!(against(report("a", 64, 4.3, 10.9)).regressions(), 0);
    assert_eq!(against(report("a", 64, 4.5, 12.0)).regressions(), 2);
    let other_adapter = against(report("b", 64, 4.5, 99.0));
    assert!(other_adapter.regressions() == 1 && other_adapter.warnings[0].contains("another adapter"));
    let other_size = against(report("a", 128, 9.0, 99.0));
    assert!(other_size.changes.is_empty() && other_size.warnings[0].contains("another size"));
}

#[test]
fn a_sweep_reports_each_value_and_stops_when_it_is_told_to() {
    let heard = std::cell::RefCell::new(Vec::new());
    let listen = |share: f64| {
        heard.borrow_mut().push(share);
        if share < 0.5 { Ok(()) } else { Err(anyhow::anyhow!("cancelled")) }
    };
    let swept = sweep(&mut canvas(), &menger(), [32, 18], STEP_FACTOR, &[0.5, 0.6, 0.7, 0.8], &listen).block_on();
    assert!(swept.is_err() && *heard.borrow() == [0.0, 0.25, 0.5]);
}
