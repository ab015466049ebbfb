//! The marched surface against an f64 sum of waves.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::{draw, rays, rgb, with};
use crate::bookmark::tests::scene;
use crate::scene::Scene;
use crate::scene::waves::WaveModel;

/// The height of the water over `at`, with the sideways move inverted by fixed-point iteration.
fn height(scene: &Scene, at: DVec2) -> f64 {
    let water = scene.water.as_ref().unwrap();
    let moved = |rest: DVec2| {
        let each = water.active_waves().into_iter().map(|wave| {
            let (k, direction) = (TAU / wave.wavelength, DVec2::from_angle(wave.direction.to_radians()));
            let phase = k * (direction.dot(rest) - (9.8 / k).sqrt() * scene.time);
            (direction * phase.cos()).extend(phase.sin()) * wave.steepness / k
        });
        each.sum::<DVec3>()
    };
    let metres = at / water.scale;
    let rounds = if water.model == WaveModel::Gerstner { 120 } else { 0 };
    let rest = (0..rounds).fold(metres, |rest, _| metres - moved(rest).truncate());
    water.level.to_f64() + moved(rest).z * water.scale
}

fn sea(waves: &str) -> Scene {
    scene(&format!(
        "formula: Menger(iterations: 0), camera: (eye: (20, 0, 1.5), target: (22, 1, 0), fov: 30), \
         water: (level: 0.1, scale: 0.5, ripples: 0, waves: [{waves}])"
    ))
}

#[test]
fn the_surface_follows_the_waves_over_time_from_both_sides() {
    let steep =
        sea("(direction: 30, wavelength: 3, steepness: 0.5), (direction: -70, wavelength: 1.3, steepness: 0.3)");
    let many: String = (0..32)
        .map(|n| format!("(direction: {}, wavelength: {}, steepness: 0.025),", n * 11, 1.0 + 0.1 * f64::from(n)))
        .collect();
    let cases = [
        steep.clone(),
        with(&steep, &["time=0.7"]),
        with(&steep, &["time=86400.3"]),
        with(&steep, &["water.model=Sine", "time=-2"]),
        with(&steep, &["camera.eye.z=-1.5"]),
        sea(&many),
    ];
    for scene in cases {
        let (size, eye) = ([16, 72], scene.camera.eye.to_vec());
        for (ray, crossing) in rays(&scene, size).into_iter().zip(draw(&scene, size).crossings) {
            let gap = |t: f64| (eye + ray * t).z - height(&scene, (eye + ray * t).truncate());
            let t = f64::from(crossing.distance);
            assert!(gap(t).abs() < 1e-3, "off by {} at time {}", gap(t), scene.time);
            assert!(
                [0.7, 0.85, 0.95].iter().all(|share| gap(share * t) * eye.z > -2e-3),
                "it passed through a nearer wave"
            );
        }
    }
}

#[test]
fn half_submerged_the_picture_splits_along_the_wave() {
    let base = sea("(direction: 90, wavelength: 1, steepness: 0.4)");
    let scene = with(
        &base,
        &[
            "camera=(eye: (20, 0, 0.1), target: (24, 0, 0.1))",
            "water.lens=1",
            "sky=Uniform((1, 0, 0))",
            "water.glint=None",
        ],
    );
    let scene = with(&scene, &["water.body=Absorbing(absorption: (900, 0, 0))"]);
    let (size, mut sides) = ([64, 64], [0, 0]);
    for (ray, light) in rays(&scene, size).into_iter().zip(draw(&scene, size).light) {
        let lens = scene.camera.eye.to_vec() + ray * 0.5;
        let gap = lens.z - height(&scene, lens.truncate());
        // No red light gets through this water, and the sky has no other.
        if gap < -0.01 || (gap > 0.002 && ray.z > 0.1) {
            assert_eq!(light[0] > 0.5, gap > 0.0);
            sides[usize::from(gap > 0.0)] += 1;
        }
    }
    assert!(sides.iter().all(|count| *count > 1000), "{sides:?}");
}

#[test]
fn sinking_through_the_surface_leaves_no_hole() {
    let base = with(&sea("(wavelength: 2, steepness: 0.3)"), &["water.ripples=0.3", "water.floor=()"]);
    for step in -8..=8 {
        let scene = with(&base, &[&format!("camera.eye.z={}", 0.1 + 0.01 * f64::from(step))]);
        assert!(draw(&scene, [48, 27]).light.iter().all(|light| rgb(*light).max_element() > 0.004), "step {step}");
    }
}

#[test]
fn the_horizon_has_no_gap_and_no_sparkle() {
    let scene = with(
        &sea(""),
        &["water.wind=(speed: 3)", "water.ripples=0.5", "camera=(eye: (20, 0, 4), target: (30, 0, 4), fov: 20)"],
    );
    let layers = draw(&scene, [128, 360]);
    assert!(layers.crossings[128 * 180..].iter().all(|crossing| crossing.distance.is_finite()));
    for row in layers.light.chunks(128).skip(180).take(6) {
        assert!(row.windows(2).all(|pair| (pair[0][1] / pair[1][1] - 1.0).abs() < 0.1));
    }
}

#[test]
fn water_never_changes_the_shape() {
    let dry = scene("");
    let (before, after) = (draw(&dry, [96, 54]), draw(&with(&dry, &["water=(level: -0.2, scale: 0.3)"]), [96, 54]));
    let shown = |pixel: &usize| before.hits[*pixel].solid && after.crossings[*pixel].distance.is_infinite();
    assert!((0..96 * 54).filter(shown).count() > 500);
    assert!(
        (0..96 * 54).filter(shown).all(|pixel| (before.hits[pixel].distance - after.hits[pixel].distance).abs() < 1e-4)
    );
}
