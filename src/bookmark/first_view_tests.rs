//! The view that a formula opens with.

use glam::DVec3;

use super::{open_with, parse_pasted};
use crate::formula::Formula;
use crate::scene::Scene;

const SIZE: [u32; 2] = [32, 32];

fn pasted(text: &str) -> Scene {
    parse_pasted(text).unwrap().cover().clone()
}

fn estimate(body: &str) -> Scene {
    pasted(&format!("float de(vec3 p) {{ return {body}; }}"))
}

/// The points that a square picture shows, each with its pixel.
fn seen(scene: &Scene) -> Vec<([u32; 2], DVec3)> {
    let point = |pixel: [u32; 2]| {
        let way = scene.camera.direction(glam::UVec2::from(pixel).as_dvec2() + 0.5, SIZE);
        Some((pixel, scene.camera.eye.to_vec() + way * scene.fractal_along(way, 720)?))
    };
    (0..SIZE[0] * SIZE[1]).filter_map(|index| point([index % SIZE[0], index / SIZE[0]])).collect()
}

#[test]
fn a_solid_of_any_size_and_place_is_seen_whole() {
    let ring = "length(vec2(length(q.xy) - 3., q.z)) - 1.";
    let placed = |q: &str| pasted(&format!("float de(vec3 p) {{ vec3 q = {q}; return {ring}; }}"));
    let typed = pasted("(formula: Hybrid(steps: [BoxFold, SphereFold, Scale(factor: 2), Add]))");
    let (cube, far) = (estimate("length(max(abs(p) - 1., 0.)) - 0.01"), placed("(p - vec3(9e3, 300, -4e3)) / 500."));
    for scene in [placed("p * 400."), placed("p / 50."), placed("p - vec3(30, -20, 60)"), far, cube, typed] {
        let points = seen(&scene);
        let is_inner = |(pixel, _): &([u32; 2], DVec3)| pixel.iter().all(|place| (1..31).contains(place));
        assert!(points.len() > 150 && points.iter().all(is_inner), "{} from {:?}", points.len(), scene.camera);
    }
    assert_eq!(estimate("length(p) - 1.").camera, estimate("7. * (length(p) - 1.)").camera);
}

#[test]
fn a_floor_is_underfoot_whichever_axis_the_code_has_up() {
    for axis in ["y", "z"] {
        let scene = estimate(&format!("min(p.{axis} + 4., length(p - vec3(9, 0, 0)) - 3.)"));
        let points = seen(&scene);
        let on_ball = points.iter().filter(|(_, at)| at.distance(9.0 * DVec3::X) < 3.1).count();
        assert!(
            on_ball > 200 && points.iter().filter(|(pixel, _)| pixel[1] == 31).all(|(_, at)| (at.z + 4.0).abs() < 0.1),
            "{axis}: {on_ball}"
        );
    }
    let page =
        pasted("float map(vec3 p) { return length(p - vec3(0, 5, 2)) - 1.; }\nvoid mainImage(out vec4 c, vec2 f) {}");
    assert!(page.camera.target.to_vec().distance(DVec3::new(0.0, -2.0, 5.0)) < 0.2, "{:?}", page.camera);
}

#[test]
fn an_endless_shape_is_seen_from_a_roomy_spot_with_things_near_and_far() {
    for body in [
        "length(mod(p + 1., 2.) - 1.) - 0.7",
        "0.6 - length(mod(p.xz, 1.) - 0.5) * 2. + 0.2 * sin(4. * p.y)",
        "9. - length(mod(p, 16.) - 8.) * 0.9",
    ] {
        let scene = estimate(body);
        let mut depths: Vec<f64> = seen(&scene).iter().map(|(_, at)| at.distance(scene.camera.eye.to_vec())).collect();
        depths.sort_by(f64::total_cmp);
        assert!(!scene.eye_is_inside(720) && depths.len() > 500, "{body}");
        assert!(
            depths[0] > 0.08 * depths[depths.len() / 2] && depths[depths.len() * 9 / 10] > 1.5 * depths[0],
            "{body}"
        );
    }
}

#[test]
fn a_view_that_is_declared_or_given_stands() {
    let folder = tempfile::tempdir().unwrap();
    let (file, code) = (
        folder.path().join("floor.glsl"),
        "float map(vec3 p) { return min(p.y + 1., length(p - vec3(3, 0, 0)) - 0.5); }",
    );
    assert_eq!(pasted(&format!("// @author Someone\n// @eye 0 9 1\n{code}")).camera.eye, [0.0, 9.0, 1.0].into());
    let typed = format!("(formula: Custom(source: {:?}))", format!("// @eye 0 9 1\n{code}"));
    assert_eq!(pasted(&typed).camera.eye, [0.0, 9.0, 1.0].into());
    std::fs::write(&file, code).unwrap();
    let given = open_with(&file, &["camera.eye=(0,4,-4)".to_owned()]).unwrap();
    assert!(
        given.camera.target == Default::default() && matches!(given.formula, Formula::Custom(custom) if !custom.y_up)
    );
    // A stored scene has the default camera if it names none.
    let stored = pasted("(version: 2, formula: Hybrid(steps: [BoxFold, SphereFold, Scale(factor: 2), Add]))");
    assert_eq!(stored.camera, Scene::default().camera);
}
