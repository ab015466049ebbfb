//! `Auto` in views and with estimates that it was not made for.

use pollster::FutureExt;

use super::{canvas, custom, draw, rays, with};
use crate::bookmark::tests::scene;
use crate::measure::bench::marched_by;
use crate::measure::overshoot;
use crate::measure::random_views::random_view;
use crate::measure::summary::WRONG_LIMIT;
use crate::measure::survey::{CONVERGED, Survey};
use crate::scene::Scene;
use crate::scene::march::Strategy;

const SIZE: [u32; 2] = [256, 128];

#[track_caller]
fn assert_within_limit(scene: &Scene) {
    let survey = Survey::of(&mut canvas(), scene, SIZE).block_on().unwrap();
    let (wrong, change) = (survey.wrong_fraction(), survey.reference_change);
    assert!(
        wrong <= WRONG_LIMIT && change <= CONVERGED,
        "{}: {wrong} are wrong, and the reference changes by {change}",
        scene.label()
    );
}

fn caution(scene: &Scene) -> Option<String> {
    overshoot::caution(&mut canvas(), scene, SIZE).block_on().unwrap()
}

#[test]
fn random_views_of_every_formula_are_within_the_limit() {
    let views: Vec<Scene> = (0..10).map(|number| random_view(7, number).unwrap()).collect();
    assert_eq!(views[6], random_view(7, 6).unwrap());
    assert_ne!(views[6].camera, random_view(8, 6).unwrap().camera);
    assert_eq!(views.iter().filter(|view| view.camera.distance() < 0.101).count(), 6);
    views.iter().for_each(assert_within_limit);
}

#[test]
fn views_that_a_fixed_stride_a_fixed_gap_or_a_careless_start_gets_wrong_are_within_the_limit() {
    for fields in [
        "formula: Menger(), camera: (eye: (1.04, -3, 0.2), target: (1, 0, 0), fov: 30)",
        "formula: Mandelbulb(power: 2.6), camera: (eye: (-1.6, -0.3, 0.3), target: (-1, 0, 0))",
        "formula: Sierpinski(scale: 2.1), camera: (eye: (1.1, -0.9, 0.8), fov: 70)",
    ] {
        assert_within_limit(&scene(fields));
    }
    // The steep ball hides behind the floor's estimate until a ray is almost there.
    assert_within_limit(&custom("min(p.z + 1.0, 15.0 * (length(p) - 0.6))", ""));
}

#[test]
fn the_reference_does_not_overshoot_with_what_it_judges() {
    let slab =
        custom("8.0 * (length(max(abs(p) - vec3f(0.9, 0.7, 0.1), vec3f(0.0))) - 0.05)", "march: (strategy: Plain)");
    let survey = Survey::of(&mut canvas(), &slab, SIZE).block_on().unwrap();
    let covered = draw(&marched_by(&slab, Strategy::Auto), SIZE).hits.iter().filter(|hit| hit.solid).count();
    assert!(covered > 2000 && 10 * survey.wrong.len() > 9 * covered, "{} of {covered}", survey.wrong.len());
}

#[test]
fn a_cautious_estimate_earns_a_longer_stride_and_an_exact_one_does_not() {
    let estimates = |factor: f64| {
        let balls = custom(
            &format!("{factor:?} * (length(p - round(p)) - 0.2)"),
            "camera: (eye: (0.4, -3.5, 0.45)), march: (far: 6)",
        );
        assert_within_limit(&balls);
        let [relaxed, auto] = [Strategy::AutoRelaxed, Strategy::Auto]
            .map(|strategy| Survey::of(&mut canvas(), &marched_by(&balls, strategy), SIZE).block_on().unwrap());
        auto.evaluations_per_pixel() / relaxed.evaluations_per_pixel()
    };
    let [exact, cautious] = [1.0, 0.4].map(estimates);
    assert!(cautious < 0.8 * exact, "{cautious} against {exact}");
}

#[test]
fn no_cell_of_the_prepass_shows_where_the_estimate_is_blind_to_a_solid() {
    // The estimate knows of the plate only from inside it. Hardly a calibration ray meets the small one, but a cone does.
    for half_width in [0.07, 0.8] {
        let estimate = format!("select(2.0 - p.y, -0.1, p.y > 0.0 && max(abs(p.x), abs(p.z)) < {half_width:?})");
        let plate = custom(&estimate, "camera: (eye: (0.01, -3, 0.02), target: (0.01, 0, 0.02))");
        let (hits, rays) = (draw(&plate, SIZE).hits, rays(&plate, SIZE));
        let depth = |pixel: usize| f64::from(hits[pixel].distance) * rays[pixel].y;
        let pairs = (1..hits.len()).map(|pixel| [pixel - 1, pixel].map(depth)).filter(|[a, b]| a.max(*b) < 4.0);
        let jumps: Vec<f64> = pairs.map(|[a, b]| (a - b).abs()).collect();
        let largest = jumps.iter().copied().fold(0.0, f64::max);
        assert!(jumps.len() > 8 && largest < 0.03, "{half_width}: {largest} among {} pairs", jumps.len());
        // No step is short enough for every edge of it, so the reference's own doubt counts against the march.
        let survey = Survey::of(&mut canvas(), &plate, SIZE).block_on().unwrap();
        assert!(
            survey.wrong_fraction() + survey.reference_change <= 0.005,
            "{half_width}: {}",
            survey.wrong_fraction()
        );
    }
}

#[test]
fn a_wall_where_the_estimate_falls_to_nothing_is_found_where_it_is() {
    let wall = custom("select(40.0, 0.0, p.y > 0.0)", "camera: (eye: (0, -3, 0), target: (0, 0, 0))");
    for (hit, ray) in draw(&wall, SIZE).hits.iter().zip(rays(&wall, SIZE)) {
        assert!((f64::from(hit.distance) * ray.y - 3.0).abs() < 0.03, "{hit:?}");
    }
}

#[test]
fn a_sliver_beside_a_tear_is_found() {
    // Only the jump tells of the sliver, and the plate far behind it shows calibration that the estimate is unsound.
    let estimate = "select(select(0.4, 0.8, p.y > 0.0), -0.1, (p.y > 0.0 && p.y < 0.01) || p.y > 3.0)";
    let torn = custom(estimate, "camera: (eye: (0, -3, 0), target: (0, 0, 0))");
    let (hits, rays) = (draw(&torn, SIZE).hits, rays(&torn, SIZE));
    let passed = hits.iter().zip(rays).filter(|(hit, ray)| f64::from(hit.distance) * ray.y > 3.1).count();
    assert!(passed < hits.len() / 200, "{passed}");
}

#[test]
fn an_estimate_that_overshoots_is_named_with_a_factor_that_mends_it() {
    for (times, factor) in [(1.4, 0.7), (1.9, 0.5), (4.0, 0.25)] {
        let ball = custom(&format!("{times:?} * (length(p) - 1.0)"), "march: (strategy: Plain)");
        assert!(caution(&ball).unwrap().contains(&format!("(march.step_factor={factor})")), "{:?}", caution(&ball));
        assert_eq!(caution(&marched_by(&ball, Strategy::Auto)), None);
        let mended = with(&ball, &[&format!("march.step_factor={factor}")]);
        assert_eq!(caution(&mended), None);
        for strategy in [Strategy::Plain, Strategy::Auto] {
            let middle = draw(&marched_by(&mended, strategy), [65, 65]).hits[65 * 32 + 32].distance;
            assert!((f64::from(middle) - (mended.camera.distance() - 1.0)).abs() < 0.03, "{times}: {middle}");
        }
    }
    assert_eq!(caution(&custom("length(p) - 1.0", "march: (strategy: Plain)")), None);
}
