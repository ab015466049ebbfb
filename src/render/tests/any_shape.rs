//! Shapes as users write and stack them, with nothing set.

use glam::DVec3;

use super::{custom, draw, rays, rgb, with};
use crate::bookmark::tests::scene;
use crate::export::still::Layers;
use crate::formula::Formula;
use crate::formula::custom::Custom;
use crate::scene::Scene;

const SIZE: [u32; 2] = [128, 72];
const MIDDLE: usize = 128 * 36 + 64;

/// The share of the pixels whose light differs visibly.
fn unlike(first: &Layers, second: &Layers) -> f64 {
    let differs =
        |(a, b): (&[f32; 4], &[f32; 4])| (rgb(*a) - rgb(*b)).abs().max_element() > 0.02 + 0.1 * rgb(*a).max_element();
    first.light.iter().zip(&second.light).filter(|pair| differs(*pair)).count() as f64 / first.light.len() as f64
}

#[test]
fn an_estimate_twenty_times_too_long_or_short_has_the_same_shadows_reflections_and_water() {
    let source = "// @param times 1 0.01..100\nfn estimate(p: vec3f) -> f32 {
        return times * min(length(max(abs(p) - vec3f(0.9, 0.5, 0.05), vec3f(0.0))) - 0.05, length(p - vec3f(0.0, 0.0, 0.6)) - 0.3); }";
    let exact = scene(&format!(
        "formula: Custom(source: {source:?}), material: (model: Mirror()), water: (level: -0.3, scale: 0.2)"
    ));
    let right = draw(&exact, SIZE);
    // As the frames of a film would, the last few pass from what is mended to what is left alone.
    for times in [20.0, 0.05, 4.0, 1.3, 1.04] {
        let scaled = with(&exact, &[&format!("formula.times={times}")]);
        assert!(unlike(&draw(&scaled, SIZE), &right) < 0.01, "{times}: {}", unlike(&draw(&scaled, SIZE), &right));
        let [picked, truly] =
            [&scaled, &exact].map(|scene| scene.fractal_along(scene.camera.basis().forward, 720).unwrap());
        assert!((picked - truly).abs() < 0.01, "{times}: {picked}");
    }
    let mended_twice = with(&exact, &["formula.times=4", "march.step_factor=0.25"]);
    assert!(mended_twice.step_factor() > 0.99);
}

#[test]
fn an_implicit_function_gives_the_solid_where_it_is_negative() {
    type Inside = fn(DVec3) -> bool;
    let shapes: [(&str, Inside); 5] = [
        ("dot(p, p) - 1.0", |p| p.length() < 1.0),
        ("dot(p * p, vec3f(1.0, 9.0, 36.0)) - 1.0", |p| (p * DVec3::new(1.0, 3.0, 6.0)).length() < 1.0),
        ("(dot(p, p) + 0.91) * (dot(p, p) + 0.91) - 4.0 * dot(p.xy, p.xy)", |p| {
            (p.truncate().length() - 1.0).hypot(p.z) < 0.3
        }),
        ("0.02 - 0.05 * exp(-dot(p, p))", |p| p.length_squared() < 2.5_f64.ln()),
        ("dot(p * p * p * p, p * p * p * p) - 0.2", |p| p.powf(8.0).element_sum() < 0.2),
    ];
    for (estimate, is_inside) in shapes {
        let solid = custom(estimate, "camera: (eye: (2, -2.7, 1.5)), march: (detail: 0.1)");
        let depth = |way: &DVec3| {
            (0..2000)
                .map(|step| 1.5 + 2e-3 * f64::from(step))
                .find(|t| is_inside(solid.camera.eye.to_vec() + *way * *t))
        };
        let is_wrong = |(hit, way): &(&crate::render::Hit, DVec3)| {
            depth(way).map_or(hit.solid, |t| (f64::from(hit.distance) - t).abs() > 0.06)
        };
        let hits = draw(&solid, SIZE).hits;
        let (wrong, covered) =
            (hits.iter().zip(rays(&solid, SIZE)).filter(is_wrong).count(), hits.iter().filter(|hit| hit.solid).count());
        assert!(covered > 150 && wrong < 40, "{estimate}: {wrong} of {covered}");
    }
}

#[test]
fn a_fractal_that_changes_in_a_film_is_normalised_smoothly() {
    let source = "uniform float Scale; slider[1,1.6,2]
        float de(vec3 p) { float s = 1.; for (int i = 0; i < 8; i++) { p = abs(p) * Scale - vec3(.9, .7, .4); p.xz *= rotate2D(.4); s *= Scale; } return 8. * (length(p) - 1.5) / s; }";
    let start = Scene { formula: Formula::Custom(Custom::of(source)), ..Scene::default() };
    let gain = |frame: u32| {
        with(&start, &[&format!("formula.Scale={}", 1.5 + 0.005 * f64::from(frame))]).formula.shape().gain()
    };
    let gains: Vec<f64> = (0..40).map(gain).collect();
    assert!(
        gains.windows(2).all(|pair| (pair[1] / pair[0] - 1.0).abs() < 0.02 && (0.08..0.16).contains(&pair[0])),
        "{gains:?}"
    );
}

#[test]
fn nothing_stands_at_the_horizon() {
    let view = "camera: (eye: (4, -6, 0.8)), water: (level: -0.5, scale: 0.2)";
    let hybrid = scene(&format!("formula: Hybrid(steps: [AmazingSurf, Mandelbulb], growth: Logarithmic), {view}"));
    for scene in [hybrid, custom("min(length(p) - 1.0, 0.1)", view), custom("0.5 - exp(-dot(p, p))", view)] {
        for size in [[48, 27], [320, 180]] {
            let hits = draw(&scene, size).hits;
            assert!(
                hits.iter().any(|hit| hit.solid) && hits.iter().all(|hit| !hit.solid || hit.distance < 12.0),
                "{size:?}"
            );
        }
    }
}

#[test]
fn a_twisted_box_is_the_one_that_its_derivative_by_hand_gives() {
    let twisted = |kept: &str| {
        let source = format!(
            "// @growth linear\nfn iterate(z: vec3f, c: vec3f) -> vec3f {{ var q = box_fold(z, vec3f(1.0)); let k = sphere_fold(dot(q, q), 0.5, 1.0);
            {kept} q *= k; return -1.9 * vec3f(q.x, turn(q.yz, 0.3 * q.x)) + c; }}"
        );
        scene(&format!("formula: Custom(source: {source:?}), camera: (eye: (3.6, -4.8, 2.6))"))
    };
    let (by_hand, worked_out) = (draw(&twisted("dr = 1.9 * k * dr + 1.0;"), SIZE), twisted(""));
    let brightness = |layers: &Layers| {
        layers
            .light
            .iter()
            .zip(&by_hand.hits)
            .filter(|(_, hit)| hit.solid)
            .map(|(light, _)| rgb(*light).element_sum())
            .sum::<f64>()
    };
    // `Gradient` halves its estimate, so its shell is up to a pixel thicker.
    for (estimator, margin, least_light) in [("Derivative", 0, 0.99), ("Gradient", 1, 0.6)] {
        let layers = draw(&with(&worked_out, &[&format!("march.estimator={estimator}")]), SIZE);
        let is_unlike = |pixel: &usize| {
            let around = (-margin..=margin).flat_map(|y| (-margin..=margin).map(move |x| y * SIZE[0] as isize + x));
            let mut beside = around.filter_map(|offset| by_hand.hits.get(pixel.wrapping_add_signed(offset)));
            beside.all(|hit| hit.solid != layers.hits[*pixel].solid)
        };
        let (unlike, light) =
            ((0..layers.hits.len()).filter(is_unlike).count(), brightness(&layers) / brightness(&by_hand));
        assert!(unlike < 10 && light > least_light, "{estimator}: {unlike} {light}");
    }
}

#[test]
fn a_fractal_that_is_cut_out_leaves_a_hole_that_light_gets_into() {
    let cut_by = |shape: &str| {
        scene(&format!(
            "formula: Combination(parts: [(shape: Box()), (shape: {shape}, join: Difference, size: 0.6, position: (0, -1, 0), grow: 0.01)]), \
             camera: (eye: (0, -4, 0)), lights: (key: (azimuth: -90, elevation: 10)), material: (model: Lambert, palette: (frequency: 0, offset: 0.8))"
        ))
    };
    // This Julia set is a ball.
    let [fractal, ball] = ["Mandelbulb(julia: (0, 0, 0))", "Ball(radius: 1)"].map(|shape| draw(&cut_by(shape), SIZE));
    assert!((fractal.hits[MIDDLE].distance - 3.61).abs() < 0.03, "{}", fractal.hits[MIDDLE].distance);
    assert!(rgb(fractal.light[MIDDLE]).x > 0.7 * rgb(ball.light[MIDDLE]).x);
}

#[test]
fn a_cutter_that_is_flush_with_a_face_leaves_no_skin_and_no_shadow() {
    let drilled = |cutter: &str| {
        scene(&format!(
            "formula: Combination(parts: [(shape: Box()), (shape: {cutter}, join: Difference), (shape: Plane(), position: (0, 0, -2))]), \
             camera: (eye: (0, 0, 6), up: (0, 1, 0), fov: 30), lights: (key: (elevation: 90))"
        ))
    };
    let own = "Custom(source: \"float de(vec3 p) { return max(length(p.xy) - 0.5, abs(p.z) - 1.0); }\")";
    let [flush, long, own] = ["Cylinder(radius: 0.5, height: 2)", "Cylinder(radius: 0.5, height: 3)", own]
        .map(|cutter| draw(&drilled(cutter), SIZE));
    assert!([&flush, &own].iter().all(|layers| (layers.hits[MIDDLE].distance - 8.0).abs() < 0.1));
    assert!(unlike(&flush, &long) < 0.005, "{}", unlike(&flush, &long));
}

#[test]
fn a_hollow_fractal_has_an_inside_and_a_reversed_difference_keeps_the_later_part() {
    let depth = |parts: &str, more: &str| {
        draw(
            &scene(&format!("formula: Combination(parts: [{parts}]), camera: (eye: (0, -4, 0), fov: 20), {more}")),
            SIZE,
        )
        .hits[MIDDLE]
            .distance
    };
    let half = "cut: (normal: (0, -1, 0))";
    assert!((depth("(shape: Mandelbulb(julia: (0, 0, 0)), hollow: true)", half) - 5.0).abs() < 0.06);
    let reversed = "(shape: Mandelbulb(julia: (0, 0, 0)), size: 0.5, position: (0, -1, 0)), (shape: Box(), join: ReverseDifference)";
    assert!((depth(reversed, "") - 3.52).abs() < 0.06);
}

#[test]
fn long_loops_of_a_users_own_are_drawn_and_shaded_whole() {
    let ball = |rounds: u32| {
        let source = format!(
            "uniform int N = {rounds}; float de(vec3 p) {{ float r = 0.; for (int i = 0; i < N; i++) r += 1. / float(N); return min(length(p) - r, p.z + 1.); }}"
        );
        draw(
            &scene(&format!(
                "formula: Custom(source: {source:?}), material: (model: Mirror()), camera: (eye: (2, -3, 1))"
            )),
            [24, 16],
        )
    };
    assert!(unlike(&ball(2048), &ball(2)) < 0.01);
}
