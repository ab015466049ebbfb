//! Hybrids and users' formulas, against the built-in ones and against the CPU.

use super::{draw, rays, with};
use crate::bookmark::tests::scene;
use crate::bookmark::{formula_file, shipped};
use crate::formula::custom::{Custom, EXAMPLES};
use crate::scene::Scene;

const SIZE: [u32; 2] = [160, 90];

fn depths(scene: &Scene) -> Vec<f64> {
    draw(&with(scene, &["march.strategy=Plain"]), SIZE).hits.iter().map(|hit| hit.distance.into()).collect()
}

#[track_caller]
fn assert_alike(scene: &Scene, a: &[f64], b: &[f64]) {
    let near = |(a, b): &(&f64, &f64)| a == b || (*a - *b).abs() < 2.0 * scene.camera.pixel_angle(SIZE[1]) * a.min(**b);
    let (alike, solid) = (a.iter().zip(b).filter(near).count(), a.iter().filter(|depth| depth.is_finite()).count());
    assert!(
        solid > a.len() / 20 && alike * 100 >= a.len() * 99,
        "{alike} alike and {solid} solid: {:?}",
        scene.formula
    );
}

fn own(source: &str) -> Scene {
    formula_file::scene_of(Custom::of(source))
}

#[track_caller]
fn assert_matches_the_cpu(scene: &Scene) {
    let field = scene.field(SIZE[1]);
    let twin = rays(scene, SIZE)
        .into_iter()
        .step_by(23)
        .map(|ray| field.march(&scene.ray(ray, SIZE[1])).0.unwrap_or(f64::INFINITY));
    assert_alike(scene, &twin.collect::<Vec<_>>(), &depths(scene).into_iter().step_by(23).collect::<Vec<_>>());
}

#[test]
fn a_users_copy_of_the_bulb_draws_the_same_depth() {
    let bulb = with(&shipped::scene("bulb"), &["formula.power=7"]);
    let copy = with(
        &Scene { formula: own(EXAMPLES[1].1).formula, ..bulb.clone() },
        &["formula.iterations=15", "formula.power=7"],
    );
    assert_alike(&bulb, &depths(&bulb), &depths(&copy));
}

#[test]
fn every_example_draws_what_the_cpu_works_out() {
    EXAMPLES.iter().for_each(|(_, source)| assert_matches_the_cpu(&own(source)));
}

#[test]
fn a_users_names_cannot_clash_with_ours() {
    let source = "// @param x 0.5 0..1 A swizzle's name.\nstruct Orbit { eye: vec3f, x: f32 }\nconst PI = 2.0; var<private> unit: f32 = 1.0;\n\
        fn main(view: Orbit) -> f32 { let user_x = view.x; return length(view.eye) - user_x * PI * unit; } // for each wave\n\
        fn estimate(p: vec3f) -> f32 { return main(Orbit(p.xyz, x)) + 0.0 * p.x; }";
    let wet = with(&own(source), &["water.level=-5"]);
    let middle = f64::from(draw(&wet, [33, 33]).hits[33 * 16 + 16].distance);
    assert!((wet.camera.distance() - 1.0 - middle).abs() < 0.06, "{middle}");
}

#[test]
fn stacks_of_steps_draw_the_built_in_formulas() {
    let stacks = [
        // Its radius and its derivative both pass 1e16 as it escapes.
        ("Mandelbulb(bailout: 100, iterations: 12)", "steps: [Power, Add], growth: Logarithmic, iterations: 12"),
        (
            "Mandelbulb(julia: (0.3, 0.7, -0.4), iterations: 8)",
            "steps: [Power, Add], growth: Logarithmic, bailout: 2, julia: (0.3, 0.7, -0.4), iterations: 8",
        ),
        (
            "Mandelbox(iterations: 12)",
            "steps: [BoxFold, SphereFold, Scale(factor: -1.5), Add], radius: 0, iterations: 12",
        ),
        (
            "Mandelbox(scale: 2, julia: (-2, -1, 0), iterations: 12)",
            "steps: [BoxFold, SphereFold, Scale, Add], radius: 0, julia: (-2, -1, 0), iterations: 12",
        ),
    ];
    for (built_in, stack) in stacks {
        let eye = if built_in.contains("box") { "(4, -5.4, 3)" } else { "(1.2, -1.6, 0.9)" };
        let [built_in, stack] = [built_in.to_owned(), format!("Hybrid({stack})")]
            .map(|formula| scene(&format!("formula: {formula}, camera: (eye: {eye})")));
        assert_alike(&built_in, &depths(&built_in), &depths(&stack));
        // The default strategy also trusts the bound.
        let bounded: Vec<f64> = draw(&built_in, SIZE).hits.iter().map(|hit| hit.distance.into()).collect();
        assert!(
            bounded.iter().zip(depths(&stack)).filter(|(a, b)| a.is_finite() != b.is_finite()).count()
                < bounded.len() / 100
        );
    }
}

#[test]
fn every_step_draws_what_the_cpu_works_out() {
    let stacks = [
        "steps: [Square, Add], growth: Logarithmic, bailout: 4, julia: (-0.2, 0.6, 0.2)",
        "steps: [Abs(y: false), Mirror(normal: (1, -1, 0.2), offset: -0.1), Rotate(angles: (10, 20, 30), centre: (0.2, 0, 0)), Scale(centre: (1, 0.2, 0.4))], upside_down: true",
        "steps: [Offset(by: (0.02, 0, 0)), Turn(iterations: 2), TetrahedralFold, Scale(centre: (1, 1, 1)), Turn, MengerFold, Scale(factor: 3, centre: (1, 1, 1), sponge: true)]",
        "steps: [Slab(upper: (1, 0.2, 0)), Power(power: 3.5, convention: Sine, spin: (10, 20)), Add(factor: (1, 1.2, 1))], growth: Logarithmic",
    ];
    for stack in stacks {
        assert_matches_the_cpu(&scene(&format!(
            "formula: Hybrid({stack}, iterations: 6), camera: (eye: (1.6, -2.2, 1.2))"
        )));
    }
}

#[test]
fn a_users_names_are_never_taken_for_the_renderers() {
    let draw = |source: &str| {
        let scene = crate::bookmark::tests::scene(&format!("formula: Custom(source: {source:?})"));
        super::draw(&scene, [32, 18]).hits.iter().map(|hit| hit.distance).collect::<Vec<_>>()
    };
    let plain = draw("fn estimate(p: vec3f) -> f32 { return length(p - vec3f(0.2)) - 0.8; }");
    let clashing = "struct Eye { eye: vec3f, unit: f32 } struct Camera { view: Eye, post: Eye } \
        var<private> look: Eye; fn main() -> f32 { return look.unit; } \
        fn estimate(p: vec3f) -> f32 { \
            let view = Eye(vec3f(0.2), 0.8); let c = Camera(view, view); let hits = c.post.unit; look.unit = hits; \
            return length(p - c.view.eye) - min(view.unit, main()); }";
    assert!(plain.iter().any(|t| t.is_finite()) && draw(clashing) == plain);
}

#[test]
fn a_fractional_power_is_right_on_the_planes_where_an_angle_has_no_x() {
    use glam::DVec3;
    use pollster::FutureExt;
    for (convention, [right, up]) in
        [("Cosine", [DVec3::Y, DVec3::Z]), ("Sine", [DVec3::Y, DVec3::Z]), ("Cosine", [DVec3::X, DVec3::Y])]
    {
        let formula = format!("formula: Mandelbulb(power: 7.5, iterations: 2, convention: {convention})");
        let scene = crate::bookmark::tests::scene(&format!("{formula}, camera: (eye: (0, 0, 0), target: (1, 0, 0))"));
        let (shot, square) = (
            crate::render::Shot::new(&scene, [1, 1]),
            crate::render::Probe::square(DVec3::ZERO, 3.0 * right, 3.0 * up),
        );
        let found = super::canvas().slice(&shot, &square).block_on().unwrap();
        let at = |index: usize| 3.0 * ((index as f64 + 0.5) / 256.0 - 0.5);
        let error = |(index, found): (usize, &f32)| {
            let truth = scene.field(1).distance(right * at(index % 256) - up * at(index / 256));
            (f64::from(*found) - truth).abs()
        };
        // Orbits that end on the bailout's very edge may go either way.
        let wrong = found.iter().enumerate().map(error).filter(|error| error.is_nan() || *error > 2e-6).count();
        assert!(wrong < 60, "{convention}: {wrong}");
    }
}

#[test]
fn long_arrays_that_the_point_indexes_draw_what_the_cpu_works_out() {
    let table = Vec::from_iter((0..40).map(|index| format!("{}.0", index * 7 % 11))).join(", ");
    let source = format!(
        "const TABLE = array<f32, 40>({table});
        struct Cell {{ turn: mat2x2f, sizes: array<f32, 33> }}
        fn grow(size: ptr<function, f32>) {{ *size += 0.15; }}
        fn estimate(p: vec3f) -> f32 {{
            let i = select(3, 31, p.z > 0.0);
            let j = select(32u, 5u, p.x > 0.0);
            var radii: array<vec2f, 32>;
            radii[31].y = 0.3;
            radii[i].x = 0.4;
            radii[i].x += 0.02 * TABLE[j];
            var cell: Cell;
            cell.sizes[5] = 0.1;
            grow(&cell.sizes[j]);
            var looped: array<f32, 32>;
            for (var k = 0; k < 32; k++) {{ looped[k] = 0.005 * f32(k); }}
            return 0.1 * (length(p) - radii[i].x - radii[i].y - radii[3].x - cell.sizes[5] - looped[i]);
        }}"
    );
    let scene = with(&own(&source), &["march.max_steps=2000", "march.strategy=Relaxed", "march.relaxation=1"]);
    let field = scene.field(SIZE[1]);
    let radius_at = |p: glam::DVec3| p.length() - 10.0 * field.distance(p - scene.camera.eye.to_vec());
    assert!((radius_at(glam::DVec3::splat(2.0)) - (0.44 + 0.3 + 0.25 + 0.155)).abs() < 1e-5);
    assert_matches_the_cpu(&scene);
}

#[test]
fn a_long_map_draws_what_the_cpu_works_out() {
    let ripples = String::from_iter((1..=45).map(|n| format!("q += 0.002 * sin(q.yzx * {n}.0 * 0.02 + 0.3);")));
    let body = "q = box_fold(q, vec3f(1.0)); return -1.5 * sphere_fold(dot(q, q), 0.5, 1.0) * q + c;";
    let long = own(&format!("fn iterate(z: vec3f, c: vec3f) -> vec3f {{ var q = z; {ripples} {body} }}"));
    let long = with(&long, &["formula.iterations=4", "march.strategy=Relaxed", "march.relaxation=1"]);
    assert!(long.formula.shape().code(Default::default()).text.contains("| zero"));
    assert_matches_the_cpu(&long);
}
