//! `Auto` in views and with estimates that it was not made for.

use pollster::FutureExt;

use super::{canvas, custom, draw, rays, with};
use crate::bookmark::shipped;
use crate::bookmark::tests::scene;
use crate::measure::bench::marched_by;
use crate::measure::overshoot;
use crate::measure::random_views::random_view;
use crate::measure::summary::wrong_limit;
use crate::measure::survey::{Reference, Survey};
use crate::scene::Scene;
use crate::scene::march::Strategy;

const SIZE: [u32; 2] = [256, 128];

#[track_caller]
fn assert_within_limit(scene: &Scene) {
    let mut canvas = canvas();
    let reference = Reference::of(&mut canvas, scene, SIZE).block_on().unwrap();
    let [plain, auto] = [Strategy::Plain, Strategy::Auto].map(|strategy| {
        Survey::against(&mut canvas, &marched_by(scene, strategy), SIZE, &reference)
            .block_on()
            .unwrap()
            .wrong_fraction()
    });
    assert!(auto <= wrong_limit(plain), "{}: {auto} of the pixels are wrong, and {plain} under Plain", scene.label());
}

fn caution(scene: &Scene) -> Option<String> {
    overshoot::caution(&mut canvas(), scene, SIZE).block_on().unwrap()
}

#[test]
fn random_views_of_every_formula_are_within_the_limit() {
    let views: Vec<Scene> = (6..22).map(|number| random_view(7, number).unwrap()).collect();
    assert_eq!(views[0], random_view(7, 6).unwrap());
    assert_ne!(views[0].formula, random_view(8, 6).unwrap().formula);
    assert_eq!(views.iter().filter(|view| view.camera.distance() < 0.101).count(), 11);
    views.iter().for_each(assert_within_limit);
}

#[test]
fn views_that_a_fixed_stride_or_a_careless_start_gets_wrong_are_within_the_limit() {
    // The seam of a fractional power, and a face of the sponge that is seen edge on.
    assert_within_limit(&random_view(2, 23).unwrap());
    assert_within_limit(&scene("formula: Menger(), camera: (eye: (1.04, -3, 0.2), target: (1, 0, 0), fov: 30)"));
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
        assert_within_limit(&plate);
    }
}

#[test]
fn an_estimate_that_overshoots_is_named_with_a_factor_that_mends_it() {
    for (times, factor) in [(1.4, 0.7), (1.9, 0.5), (4.0, 0.25)] {
        let ball = custom(&format!("{times:?} * (length(p) - 1.0)"), "march: (strategy: Plain)");
        assert!(caution(&ball).unwrap().contains(&format!("(march.step_factor={factor})")), "{:?}", caution(&ball));
        let mended = with(&ball, &[&format!("march.step_factor={factor}")]);
        assert_eq!(caution(&mended), None);
        for strategy in [Strategy::Plain, Strategy::Auto] {
            let middle = draw(&marched_by(&mended, strategy), [65, 65]).hits[65 * 32 + 32].distance;
            assert!((f64::from(middle) - (mended.camera.distance() - 1.0)).abs() < 0.03, "{times}: {middle}");
        }
    }
    assert_eq!(caution(&custom("length(p) - 1.0", "")), None);
    assert_eq!(caution(&shipped::scene(shipped::START)), None);
}
