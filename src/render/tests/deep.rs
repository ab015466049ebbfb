//! Deep views against estimates that take every iteration in full precision.

use std::cell::RefCell;

use glam::{DVec3, dvec3};
use pollster::FutureExt;

use super::{canvas, draw, rays, rgb, with};
use crate::bookmark::tests::scene;
use crate::bookmark::{self, shipped};
use crate::formula::Field;
use crate::formula::deep::{Node, Site};
use crate::measure::bench::marched_by;
use crate::measure::survey::{Survey, is_wrong};
use crate::param::Random;
use crate::render::tile::Tile;
use crate::render::{Pass, Probe, Shot};
use crate::scene::Scene;
use crate::scene::camera::Camera;
use crate::scene::dive::descent;
use crate::scene::march::Strategy;
use crate::scene::water::Water;

const SIZE: [u32; 2] = [640, 360];

fn dive_to(start: &Scene, view: f64, height: u32) -> Result<Scene, String> {
    descent(start, view, height).map(|mut cameras| Scene { camera: cameras.pop().unwrap(), ..start.clone() })
}

/// The benchmark's reference march: half steps, and four times the step limit.
fn reference(scene: &Scene, direction: DVec3, estimate: &dyn Fn(DVec3) -> f64) -> f64 {
    let (ray, mut t) = (scene.ray(direction, SIZE[1]), 0.0);
    for _ in 0..4 * ray.max_steps {
        let distance = estimate(direction * t);
        if distance < ray.threshold * t {
            return t;
        }
        t += 0.5 * distance;
        if t > ray.span[1] {
            break;
        }
    }
    f64::INFINITY
}

/// The `reference` by an `exact` estimate that is slow. The march by a `quick` one stands for it, if its last estimate and
/// every eighth before that prove to be the exact ones. Where the slow tests run too, every estimate is exact.
fn vouched(scene: &Scene, direction: DVec3, quick: &Field, exact: &dyn Fn(DVec3) -> f64) -> f64 {
    if std::env::args().any(|argument| argument == "--include-ignored") {
        return reference(scene, direction, exact);
    }
    let steps = RefCell::new(Vec::new());
    let found = reference(scene, direction, &|point| {
        steps.borrow_mut().push(point);
        quick.distance(point)
    });
    let is_exact = |point: &DVec3| (quick.distance(*point) / exact(*point) - 1.0).abs() < 0.01;
    if steps.take().iter().rev().step_by(8).all(is_exact) { found } else { reference(scene, direction, exact) }
}

/// Whether few of some trials go wrong, by Wald's sequential test. It takes trials until it can tell a true share of 0.5%
/// from one of 2.5%: some 230 if none goes wrong. The second passes once in a hundred, and the first fails once in a
/// thousand.
fn are_few(wrong: impl Iterator<Item = bool>) -> bool {
    let mut odds_of_many = 1.0_f64;
    for is_wrong in wrong {
        odds_of_many *= if is_wrong { 0.025 / 0.005 } else { 0.975 / 0.995 };
        if !(0.01..1000.0).contains(&odds_of_many) {
            break;
        }
    }
    odds_of_many < 0.01
}

#[test]
fn the_sequential_test_tells_three_percent_from_a_half() {
    let passes = |share: f64| {
        let mut random = Random::new(1);
        (0..1000).filter(|_| are_few(std::iter::repeat_with(|| random.between(0.0, 1.0) < share))).count()
    };
    assert!(passes(0.03) < 10 && passes(0.005) > 990, "{} and {}", passes(0.03), passes(0.005));
}

/// Holds the GPU's reference march to full precision at pixels all over the picture, and the default strategy to that
/// march at every pixel. It says whether a march whose points are 32-bit floats would have passed too.
#[track_caller]
fn assert_right(scene: &Scene) -> bool {
    let halved = with(scene, &["march.strategy=Plain", "march.step_factor=0.5", "march.max_steps=2048"]);
    let depths = |scene: &Scene| -> Vec<f64> {
        let mut canvas = canvas();
        canvas.draw_through(&Shot::new(scene, SIZE), Pass::MARCH).block_on().unwrap();
        canvas.hits().block_on().unwrap().iter().map(|hit| f64::from(hit.distance) * scene.length_unit()).collect()
    };
    let (rays, field, halved) = (rays(scene, SIZE), scene.field(SIZE[1]), depths(&halved));
    let deep = field.deep.clone().unwrap();
    let exact = |offset: DVec3| {
        let site = Site { eye: scene.camera.eye.plus(offset, deep.site.view), ..deep.site.clone() };
        site.estimate(field.iterations) / deep.gain
    };
    let plain = Field { eye: DVec3::ZERO, deep: None, ..field.clone() };
    let rounded = |offset: DVec3| plain.distance((field.eye + offset).as_vec3().as_dvec3()) / deep.gain;
    let differs = |found: f64, truth: f64| is_wrong(found, truth, scene.camera.pixel_angle(SIZE[1]));
    let label = format!("{} at {:e}", scene.label(), scene.camera.distance());
    assert!(halved.iter().filter(|depth| depth.is_finite()).count() > halved.len() / 6, "{label} is all but empty");

    // A step that shares no factor with the picture's size scatters the pixels.
    let agrees = |march: &dyn Fn(DVec3) -> f64| {
        let pixels = (1..2000).map(|turn| turn * 142_393 % halved.len());
        are_few(pixels.map(|pixel| differs(halved[pixel], march(rays[pixel]))))
    };
    assert!(agrees(&|ray| vouched(scene, ray, &field, &exact)), "{label} is not what full precision gives");
    let found = depths(&marched_by(scene, Strategy::Auto));
    let unlike = found.iter().zip(&halved).filter(|(found, truth)| differs(**found, **truth)).count();
    if unlike as f64 > 0.005 * found.len() as f64 {
        // Half steps overshoot here too. A march that has converged decides, in a picture that it does not take long over.
        let wrong = Survey::of(&mut canvas(), scene, [128, 72]).block_on().unwrap().wrong_fraction();
        println!("{label}: {:.2}% wrong", 100.0 * wrong);
        assert!(wrong <= 0.01, "{label}: {wrong} of the pixels are wrong");
    }
    agrees(&|ray| reference(scene, ray, &rounded))
}

/// Dives from a place that `seed` chooses, and checks the view at each depth on the way.
fn check_dive(text: &str, seed: f64) {
    let mut scene = scene(text);
    let aside = dvec3(seed.sin(), (2.0 * seed).cos(), (3.0 * seed).sin()) * 0.05 * scene.camera.distance();
    scene.camera.target = scene.camera.target.plus(aside, 1.0);
    for view in [1e-6, 1e-12, 1e-30, scene.formula.smallest_view()] {
        scene = dive_to(&scene, view, SIZE[1]).unwrap();
        assert_eq!(scene.cautions(SIZE[1]), Vec::<String>::new());
        assert!(!assert_right(&scene), "floats would do at {view:e}");
    }
}

const MENGER: &str = "formula: Menger(), camera: (eye: (2, -2.7, 1.5))";
const BOX: &str = "formula: Mandelbox(scale: 2), camera: (eye: (4, -12, 5))";
const KLEINIAN: &str = "formula: Kleinian(), camera: (eye: (0.85, -0.85, 0.86), target: (0.3, 0, 0.4))";
const HYBRID_DUST: &str =
    "formula: Hybrid(steps: [TetrahedralFold, Scale(centre: (1, 1, 1))]), camera: (eye: (2, -2.7, 1.5))";
const VAULTS: &str = "formula: PseudoKleinian(), camera: (eye: (0.85, -0.85, 0.7), target: (0.3, 0, 0.4))";

macro_rules! dives {
    ($($name:ident: $text:expr, $seed:literal;)*) => {$(
        #[test]
        fn $name() {
            check_dive($text, $seed);
        }
    )*};
}

dives! {
    the_sponge_is_right_at_every_depth: MENGER, 1.0;
    the_tetrahedron_is_right_at_every_depth: "formula: Sierpinski(), camera: (eye: (2, -2.7, 1.5))", 2.0;
    the_box_is_right_at_every_depth: BOX, 3.0;
    the_julia_set_is_right_at_every_depth: "formula: Julia()", 4.0;
    the_bulb_is_right_at_every_depth: "formula: Mandelbulb()", 5.0;
    the_kleinian_is_right_at_every_depth: KLEINIAN, 6.0;
    the_pseudo_kleinian_is_right_at_every_depth: VAULTS, 7.0;
    a_hybrid_is_right_at_every_depth: "formula: Hybrid(), camera: (eye: (2, -2.7, 1.5))", 9.0;
    a_hybrid_dust_is_right_at_every_depth: HYBRID_DUST, 2.0;
    the_maskit_is_right_at_every_depth: "formula: MaskitKleinian(), camera: (eye: (0.3, -1.5, 1), target: (0, 0, 0.5))", 8.0;
}

/// One dive to 1e-30 and no more, as big-number sines are slow.
fn check_one_dive(formula: &str, eye: &str) {
    let scene = dive_to(&scene(&format!("formula: {formula}, camera: (eye: {eye})")), 1e-30, SIZE[1]).unwrap();
    assert_eq!(scene.cautions(SIZE[1]), Vec::<String>::new());
    assert!(!assert_right(&scene), "floats would do");
}

#[test]
fn a_fractional_bulb_is_right_at_depth() {
    check_one_dive("Mandelbulb(power: 7.5)", "(1.5, -2, 1.1)");
}

#[test]
fn a_power_hybrid_is_right_at_depth() {
    check_one_dive(
        "Hybrid(steps: [BoxFold(until: 2), Power(power: 6.3), Add], growth: Logarithmic, bailout: 4)",
        "(1.5, -2, 1.1)",
    );
}

/// A fractional power tears space, and this dive ends among the tears. A march there goes another way for the least
/// change in a step, so the estimates themselves are compared.
#[test]
fn among_a_fractional_powers_tears_the_estimates_are_those_of_full_precision() {
    let stack = "formula: Hybrid(steps: [BoxFold(until: 2), Power(power: 6.3), Add], growth: Logarithmic)";
    let scene = dive_to(&scene(stack), 1e-30, SIZE[1]).unwrap();
    let (shot, basis, field) =
        (Shot { tile: Tile::whole([1, 1]), ..Shot::new(&scene, SIZE) }, scene.camera.basis(), scene.field(SIZE[1]));
    let (deep, view) = (field.deep.clone().unwrap(), scene.camera.distance());
    let drawn = canvas()
        .slice(&shot, &Probe::square(2.0 * basis.forward, 4.0 * basis.right, 4.0 * basis.forward))
        .block_on()
        .unwrap();
    let pairs = (1..2000).map(|turn| turn * 40_503 % drawn.len()).map(|index| {
        let [across, down] = [index % 256, index / 256].map(|place| 4.0 * ((place as f64 + 0.5) / 256.0 - 0.5));
        let offset = (basis.right * across + basis.forward * (2.0 - down)) * view;
        let exact = Site { eye: scene.camera.eye.plus(offset, view), ..deep.site.clone() }.estimate(field.iterations);
        [f64::from(drawn[index]) * scene.length_unit() / view, exact / deep.gain / view]
    });
    assert!(pairs.clone().take(200).filter(|[_, exact]| *exact > 0.01).count() > 40);
    assert!(are_few(pairs.map(|[drawn, exact]| (drawn - exact).abs() > 0.1 * exact.abs() + 1e-3)));
}

#[test]
fn a_users_map_with_sines_roots_and_no_derivative_is_right_at_depth() {
    let source = "var<private> last: f32;\nfn iterate(z: vec3f, c: vec3f) -> vec3f {\n let w = sorted(abs(z)); \
        let bent = 3.0 * w - vec3f(2.0, 2.0, select(0.0, 2.0, w.z > 1.0 / 3.0)) + vec3f(0.05 * sin(2.0 * w.y), 0.02 * sqrt(1.0 + w.x), 0.03 * last); \
        last = pow(1.0 + w.z, 0.7); return bent; }";
    check_one_dive(&format!("Custom(source: {source:?})"), "(2, -2.7, 1.5)");
}

/// Closes in on the surface without leaving the plane through the eye that has this normal.
fn descend_within(mut scene: Scene, normal: DVec3, view: f64) -> Scene {
    for turn in 0..5000 {
        let (camera, sway) = (&scene.camera, 0.5 * (2.4 * f64::from(turn)).sin());
        let ahead = camera.basis().forward.reject_from(normal).normalize();
        let direction = (ahead + normal.normalize().cross(ahead) * sway).normalize();
        let found = scene.field(SIZE[1]).march(&scene.ray(direction, SIZE[1])).0;
        let Some(t) = found.filter(|t| *t < 2.0 * camera.distance() && *t > 0.0) else { continue };
        let eye = camera.eye.plus(direction * 0.6 * t, 1e-3 * t);
        scene.camera = Camera { target: eye.plus(direction * 0.4 * t, 1e-3 * t), eye, ..camera.clone() };
        if scene.camera.distance() < view {
            return scene;
        }
    }
    panic!("{} has no surface in that plane", scene.label());
}

#[test]
fn views_across_fold_planes_are_right() {
    let planes = [
        ("formula: Menger(), camera: (eye: (0, -2.7, 1.5), target: (0, 0, 0.3))", DVec3::X),
        ("formula: Sierpinski(), camera: (eye: (2, -2, -2.5), target: (0.2, -0.2, -1))", dvec3(1.0, 1.0, 0.0)),
        ("formula: Mandelbox(scale: 2), camera: (eye: (1, -12, 5), target: (1, 0, 0))", DVec3::X),
        ("formula: PseudoKleinian(), camera: (eye: (0.92436, -0.85, 0.7), target: (0.92436, 0, 0.2))", DVec3::X),
    ];
    for (text, normal) in planes {
        let scene = descend_within(scene(text), normal, 1e-30);
        let deep = scene.field(SIZE[1]).deep.unwrap();
        assert!(matches!(deep.atlas().nodes[9], Node::Split(..)), "no fold crosses {text}");
        assert_right(&scene);
    }
}

#[test]
fn the_sponge_repeats_exactly_about_a_corner() {
    let corner = |levels: i32| {
        let size = 3.0_f64.powi(-levels);
        let at = |offset: DVec3| crate::param::Point::from([1.0; 3]).plus(offset * size, size);
        let camera = Camera { eye: at(dvec3(0.3, 0.15, 0.2)), target: at(DVec3::splat(-0.1)), ..Camera::default() };
        let scene = Scene { camera, ..scene("formula: Menger()") };
        let hits = draw(&scene, [160, 90]).hits;
        hits.iter().map(|hit| f64::from(hit.distance) * scene.length_unit() / size).collect::<Vec<_>>()
    };
    let (shallow, deep) = (corner(9), corner(209));
    let near = shallow.iter().zip(&deep).filter(|(shallow, _)| **shallow < 3.0);
    let (alike, unlike): (Vec<_>, Vec<_>) = near.partition(|(a, b)| (*a / *b - 1.0).abs() < 0.02);
    assert!(alike.len() > 3000 && unlike.len() < alike.len() / 100, "{} differ of {}", unlike.len(), alike.len());
}

#[test]
fn moving_the_reference_leaves_the_field_as_it_is() {
    for text in [MENGER, BOX, KLEINIAN, "formula: Mandelbulb()"] {
        let here = dive_to(&scene(text), 1e-30, SIZE[1]).unwrap();
        let here = with(&here, &[&format!("formula.iterations={}", here.field(SIZE[1]).iterations)]);
        let basis = here.camera.basis();
        // The same square of space, drawn from references that lie this far aside.
        let [first, second] = [DVec3::ZERO, 0.4 * basis.right - 0.7 * basis.forward].map(|aside| {
            let [eye, target] = [&here.camera.eye, &here.camera.target].map(|at| at.plus(aside * 1e-30, 1e-30));
            let scene = Scene { camera: Camera { eye, target, ..here.camera.clone() }, ..here.clone() };
            let (shot, mut canvas) = (Shot { tile: Tile::whole([1, 1]), ..Shot::new(&scene, SIZE) }, canvas());
            let square = canvas
                .slice(&shot, &Probe::square(basis.forward - aside, basis.right, basis.forward))
                .block_on()
                .unwrap();
            let scale = scene.field(SIZE[1]).deep.unwrap().gain * scene.length_unit() / 1e-30;
            square.into_iter().map(|distance| f64::from(distance) * scale).collect::<Vec<_>>()
        });
        let gain = here.field(SIZE[1]).deep.unwrap().gain;
        let apart = first.iter().zip(&second).filter(|(a, b)| (*a - *b).abs() > 0.05 * a.abs() + 1e-3 * gain).count();
        assert!(
            first.iter().any(|distance| *distance > 0.02 * gain)
                && first.iter().any(|distance| *distance < 1e-3 * gain)
        );
        assert!(apart < first.len() / 100, "{apart} samples of {text} moved");
    }
}

#[test]
fn nothing_pops_where_floats_give_way() {
    for text in [MENGER, BOX, VAULTS, "formula: Mandelbulb()"] {
        let scene = dive_to(&scene(text), 1e-3, SIZE[1]).unwrap();
        let [shallow, deep] = [1.0001, 0.9999].map(|factor| {
            let view = factor * crate::formula::deep::float_view(&scene.camera.eye);
            let target = scene.camera.eye.plus(scene.camera.basis().forward * view, view);
            let scene = Scene { camera: Camera { target, ..scene.camera.clone() }, ..scene.clone() };
            assert_eq!(scene.is_deep(), factor < 1.0);
            // Single pixels flicker whenever steps fall elsewhere; a pop moves whole runs of them.
            let light = draw(&scene, [160, 90]).light;
            light.chunks(4).map(|run| run.iter().map(|light| light[0]).sum()).collect::<Vec<f32>>()
        });
        let sum = |of: &dyn Fn(f32, f32) -> f32| shallow.iter().zip(&deep).map(|(a, b)| of(*a, *b)).sum::<f32>();
        let change = sum(&|a, b| (a - b).abs()) / sum(&|a, _| a);
        assert!(change < 0.05, "{text} changes by {change}");
    }
}

#[test]
fn a_flooded_deep_view_reflects_refracts_and_reopens_the_same() {
    let mut scene = dive_to(&with(&shipped::scene("menger"), &["formula.iterations=None"]), 1e-30, 90).unwrap();
    let dry = draw(&scene, [160, 90]);
    let mut heights: Vec<f64> =
        rays(&scene, [160, 90]).iter().zip(&dry.hits).map(|(ray, hit)| ray.z * f64::from(hit.distance)).collect();
    heights.sort_by(f64::total_cmp);
    let level = scene.camera.eye.0[2].plus(heights[heights.len() / 4].min(-0.1) * scene.length_unit(), 1e-30);
    scene.water = Some(Water::flooding(None, level, 1e-30));
    let wet = draw(&scene, [160, 90]);
    assert!((1e-31..=1e-30).contains(&scene.length_unit()));
    assert!(wet.crossings.iter().filter(|crossing| crossing.path.is_finite()).count() > 1000);
    assert!(wet.crossings.iter().all(|crossing| crossing.distance.is_infinite() || crossing.reflectance > 0.019));
    for setting in ["water.reflection=Sky", "water.shore_foam=None", "time=1"] {
        assert!(draw(&with(&scene, &[setting]), [160, 90]).light != wet.light, "{setting} changes nothing");
    }
    let reopened = bookmark::parse(&bookmark::to_text(&scene, None), "deep", std::path::Path::new(".")).unwrap();
    assert!(draw(&reopened, [160, 90]).light == wet.light);
    // Water of any other size is finite too.
    for scale in ["1", "1e-100"] {
        draw(&with(&scene, &[&format!("water.scale={scale}")]), [32, 18]);
    }
}

#[test]
fn a_sea_far_larger_than_the_view_looks_the_same_at_every_depth() {
    let temple = with(&shipped::scene("temple"), &["medium=[]", "water.shafts=1"]);
    for (side, height) in [("below", -0.25), ("above", -0.15)] {
        // The camera faces an edge of the sponge, with open water in the left fifth of the picture.
        let open_water = |zeros: usize| -> Vec<DVec3> {
            let near = format!("-1.{}", "0".repeat(zeros));
            let camera = format!("camera=(eye: ({near}1, {near}2, {height}), target: (-1, -1, {height}), fov: 66)");
            let light = draw(&with(&temple, &[&camera]), [80, 50]).light;
            light.chunks(80).flat_map(|row| &row[..16]).copied().map(rgb).collect()
        };
        let shallow = open_water(4);
        for zeros in [6, 11, 29] {
            let gap: DVec3 = open_water(zeros).iter().zip(&shallow).map(|(a, b)| (*a - *b).abs()).sum();
            let share = gap.element_sum() / shallow.iter().sum::<DVec3>().element_sum();
            assert!(share < 0.03, "{share} from {side} at 1e-{}", zeros + 1);
        }
    }
}

#[test]
fn every_limit_is_named() {
    let tiny = |text: &str, view: &str| {
        let scene = scene(&format!("{text}, camera: (eye: (0, 0, 1.5), target: ({view}, 0, 1.5))"));
        scene.zoom_limit(720).unwrap_or_default()
    };
    assert!(tiny("formula: Menger()", "1e-100").contains("nothing lies within"));
    assert!(tiny("formula: Menger()", "1e-130").contains("down to a view of 1e-120"));
    assert!(tiny("formula: Custom()", "1e-9").contains("no deep zoom (line 8: `estimate` runs its own loops"));
    assert!(tiny("formula: Mandelbox(), march: (estimator: Gradient)", "1e-9").contains("Gradient estimator"));
    let pole = scene("formula: Mandelbulb(power: 3), camera: (eye: (0, 0, 0.3), target: (1e-20, 0, 0.3))");
    assert!(pole.zoom_limit(720).unwrap().contains("pole"));
}
