//! Flat water against Fresnel, Snell and Beer-Lambert, read from rendered pixels.

use glam::DVec3;

use super::{WHITE_ROOM, draw, rays, rgb, with};
use crate::bookmark::tests::scene;
use crate::scene::Scene;

const IOR: f64 = 1.333;

/// Flat, clear water at Z = 2 over a white cube.
fn pool() -> Scene {
    scene(&format!(
        "{WHITE_ROOM}, formula: Menger(iterations: 0), march: (detail: 0.05), water: (level: 2, waves: [], ripples: 0, \
         body: Absorbing(absorption: (0, 0, 0), scattering: 0))"
    ))
}

/// Fresnel's equations in their sine and tangent form, which the shader does not use.
fn fresnel(angle: f64, ratio: f64) -> f64 {
    if angle < 1e-6 {
        return ((ratio - 1.0) / (ratio + 1.0)).powi(2);
    }
    let inside = (angle.sin() / ratio).asin();
    let (s, p) = ((angle - inside).sin() / (angle + inside).sin(), (angle - inside).tan() / (angle + inside).tan());
    if inside.is_nan() { 1.0 } else { 0.5 * (s * s + p * p) }
}

/// A column of rays, far from the cube, from along the vertical to 89.4° off it.
fn fan(pool: &Scene, above: bool) -> Vec<(f64, f64, DVec3)> {
    let (height, tilt) = (if above { 3.0 } else { 1.0 }, 44.7_f64.to_radians());
    let camera = format!("camera=(eye: (30, 0, {height}), target: ({}, 0, {}), fov: 89.5)", 30.0 + tilt.tan(), 2.0);
    let scene = with(pool, &[&camera]);
    let layers = draw(&scene, [1, 900]);
    let pixel = |((ray, crossing), light): ((DVec3, &crate::render::Crossing), &[f32; 4])| {
        assert!((f64::from(crossing.distance) * ray.z.abs() - 1.0).abs() < 1e-3);
        (ray.z.abs().acos(), f64::from(crossing.reflectance), rgb(*light))
    };
    let fan: Vec<_> = rays(&scene, [1, 900]).into_iter().zip(&layers.crossings).zip(&layers.light).map(pixel).collect();
    assert!(fan.iter().any(|ray| ray.0 < 0.002) && fan.iter().any(|ray| ray.0 > 89.0_f64.to_radians()));
    fan
}

#[test]
fn from_above_the_sky_is_reflected_as_fresnel_says() {
    for (angle, reflectance, light) in fan(&pool(), true) {
        let expected = fresnel(angle, IOR);
        assert!((reflectance - expected).abs() < 1e-4, "{reflectance} at {angle}");
        assert!((light.y / expected - 1.0).abs() < 2e-3, "{light} at {angle}");
    }
}

#[test]
fn from_below_the_sky_shows_through_a_window_that_ends_at_48_6_degrees() {
    let fan = fan(&pool(), false);
    for (angle, reflectance, light) in fan.iter().filter(|ray| (ray.0.to_degrees() - 48.6).abs() > 0.05) {
        let expected = fresnel(*angle, 1.0 / IOR);
        assert!((reflectance - expected).abs() < 1e-3, "{reflectance} at {angle}");
        assert!((light.y - (1.0 - expected)).abs() < 2e-3, "{light} at {angle}");
    }
    let edge = fan.iter().filter(|ray| ray.2.y > 0.0).map(|ray| ray.0.to_degrees()).fold(0.0, f64::max);
    assert!((edge - 48.6).abs() < 0.12, "{edge}");
}

#[test]
fn schlick_follows_its_own_curve() {
    for (angle, reflectance, _) in fan(&with(&pool(), &["water.fresnel=Schlick"]), true) {
        let head_on = fresnel(0.0, IOR);
        assert!((reflectance - (head_on + (1.0 - head_on) * (1.0 - angle.cos()).powi(5))).abs() < 1e-4);
    }
}

/// Where a ray enters the cube `±half`.
fn cube_along(origin: DVec3, direction: DVec3, half: f64) -> Option<f64> {
    let (a, b) = ((-half - origin) / direction, (half - origin) / direction);
    let (enter, leave) = (a.min(b).max_element(), a.max(b).min_element());
    (enter < leave && enter > 0.0).then_some(enter)
}

#[test]
fn a_submerged_cube_is_displaced_as_snell_says() {
    let scene = with(&pool(), &["camera=(eye: (1, -6, 4), target: (0, -1.5, 2), fov: 40)"]);
    let (size, eye) = ([96, 96], scene.camera.eye.to_vec());
    let (mut seen, mut displaced) = (0, 0);
    for (ray, crossing) in rays(&scene, size).into_iter().zip(draw(&scene, size).crossings) {
        let entry = eye + ray * (2.0 - eye.z) / ray.z;
        let level = ray.truncate() / IOR;
        let bent = level.extend(-(1.0 - level.length_squared()).sqrt());
        // Rays that graze an edge could go either way.
        match (cube_along(entry, bent, 0.98), cube_along(entry, bent, 1.0), cube_along(entry, bent, 1.02)) {
            (Some(_), Some(path), _) => {
                assert!((f64::from(crossing.path) - path).abs() < 0.02, "{} is not {path}", crossing.path);
                seen += 1;
                displaced += usize::from(cube_along(eye, ray, 1.0).is_none());
            }
            (_, _, None) => assert!(crossing.path.is_infinite()),
            _ => {}
        }
    }
    assert!(seen > 300 && displaced > 200, "{seen} {displaced}");
}

#[test]
fn light_fades_as_beer_and_lambert_say() {
    let absorption = DVec3::new(0.34, 0.0565, 0.00922);
    let clear = with(&pool(), &["water.body=Absorbing(scattering: 0)", "water.wet_band=None", "water.scale=0.5"]);
    let light = |camera: &str| rgb(draw(&with(&clear, &[camera]), [1, 1]).light[0]);
    let assert_near = |found: DVec3, expected: DVec3| {
        assert!((found / expected - 1.0).abs().max_element() < 0.01, "{found} {expected}")
    };
    // From above: down two metres to the cube's top, and up again.
    let f = fresnel(0.0, IOR);
    let above = "camera=(eye: (0, 0, 3), fov: 1)";
    let unabsorbed = rgb(draw(&with(&clear, &[above, "water.body.absorption=(0, 0, 0)"]), [1, 1]).light[0]);
    assert_near(light(above), f + (unabsorbed - f) * (-absorption * 4.0).exp());
    // From below: down four metres to the middle of its side, then across to the eye.
    for metres in [1.0, 4.0, 10.0] {
        assert_near(
            light(&format!("camera=(eye: ({}, 0, 0), fov: 1)", 1.0 + 0.5 * metres)),
            light("camera=(eye: (1.25, 0, 0), fov: 1)") * (-absorption * (metres - 0.5)).exp(),
        );
    }
}

#[test]
fn the_reflection_shows_what_the_picture_does_not() {
    // The eye looks down at the water; the cube is out of the picture, and only its image is in it.
    let camera = "camera=(eye: (0, -5, -1), target: (0, -3.5, -2), fov: 4)";
    let scene =
        with(&pool(), &["water.level=-2", "material.palette.gradient=Custom(stops: [(colour: (1, 0, 0))])", camera]);
    let layers = draw(&scene, [8, 8]);
    assert!(layers.hits.iter().all(|hit| !hit.solid));
    assert!(layers.light.iter().all(|light| light[0] > 0.02 && light[1] < 0.1 * light[0]));
}

#[test]
fn dispersion_bends_blue_more_than_red() {
    let scene = with(&pool(), &["water.dispersion=0.1", "camera=(eye: (30, 0, 1), target: (31.13, 0, 2), fov: 30)"]);
    let light = draw(&scene, [1, 600]).light;
    for (channel, ior) in [(0, IOR - 0.05), (1, IOR), (2, IOR + 0.05)] {
        let lit = rays(&scene, [1, 600]).into_iter().zip(&light).filter(|(_, light)| light[channel] > 0.0);
        let edge = lit.map(|(ray, _)| ray.z.acos()).fold(0.0, f64::max);
        assert!((edge - (1.0 / ior).asin()).abs() < 2e-3, "channel {channel}");
    }
}
