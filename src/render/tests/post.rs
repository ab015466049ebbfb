//! Fog, tone mapping, samples, tiles and the views of the targets.

use pollster::FutureExt;
use proptest::prelude::*;

use super::{WHITE_ROOM, canvas, draw, rgb, with};
use crate::bookmark::shipped;
use crate::bookmark::tests::{any_scene, config, scene};
use crate::export::still::Still;
use crate::render::tile::{Apron, split};
use crate::render::{Picture, Show};

#[test]
fn bytes_are_aces_of_the_exposed_light_in_srgb() {
    let scene = scene("post: (exposure: -0.5)");
    let picture = Still::new(&scene, [64, 36], 1).picture(&mut canvas()).block_on().unwrap();
    for (light, pixel) in draw(&scene, [64, 36]).light.iter().zip(picture.pixels) {
        for channel in 0..3 {
            let x = f64::from(light[channel]) * 0.5_f64.sqrt();
            let y = (x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14)).min(1.0);
            let expected = 255.0 * if y < 0.003_130_8 { 12.92 * y } else { 1.055 * y.powf(1.0 / 2.4) - 0.055 };
            assert!((f64::from(pixel[channel]) - expected).abs() <= 1.0);
        }
    }
}

#[test]
fn contrast_gamma_and_white_balance_have_known_answers() {
    let shown = |sky: &str, post: &str| {
        let scene =
            scene(&format!("camera: (eye: (0, -4, 0), target: (0, -5, 0)), sky: Uniform({sky}), post: ({post})"));
        let pixel = Still::new(&scene, [8, 8], 1).picture(&mut canvas()).block_on().unwrap().pixels[27];
        [0, 1, 2].map(|channel| f64::from(pixel[channel]) / 255.0)
    };
    let near = |a: [f64; 3], b: [f64; 3]| (0..3).all(|channel| (a[channel] - b[channel]).abs() < 0.012);
    let sky = "(0.04, 0.15, 0.6)";
    let plain = shown(sky, "");
    assert!(near(shown(sky, "gamma: 2"), plain.map(f64::sqrt)));
    assert!(near(shown(sky, "contrast: 0.5"), plain.map(|value| 0.25 + 0.5 * value)));
    let steep = |value: f64| if value < 0.5 { 0.5 * value / (1.0 - value) } else { 1.5 - 0.5 / value };
    assert!(near(shown(sky, "contrast: 2"), plain.map(steep)));

    // CIE illuminant A is a black body at 2856 K, and D65 is a hair greener than one at 6500 K.
    let [red, green, blue] = shown("(0.369, 0.165, 0.0467)", "temperature: 2856");
    assert!((red - blue).abs() < 0.015 && (0.0..0.03).contains(&(red - green)), "{red} {green} {blue}");
    let [red, green, blue] = shown("(0.2, 0.2, 0.2)", "tint: 1");
    assert!((red - blue).abs() < 0.005 && red > green + 0.05);
}

#[test]
fn fog_follows_its_law_into_the_sky() {
    // A black face, three quarters of a view away, before a white sky.
    let black = scene(&format!("{WHITE_ROOM}, formula: Menger(iterations: 0), camera: (eye: (0, -4, 0), fov: 1)"));
    for (fog, expected) in [
        ("Fog(density: 2)", 1.0 - (-1.5_f64).exp()),
        ("LinearFog(start: 0.5, end: 1.5)", 0.25),
        ("Fog(density: 0.5), LinearFog(start: 0.5, end: 1.5), Fog(density: 1.5)", 1.0 - 0.75 * (-1.5_f64).exp()),
        ("LinearFog(start: 0, end: 0.5)", 1.0),
    ] {
        let light = draw(&with(&black, &["lights.ambient=0", &format!("medium=[{fog}]")]), [9, 9]).light[40];
        assert!((rgb(light).x - expected).abs() < 2e-3, "{fog}");
    }
}

#[test]
fn many_samples_give_a_pixel_its_coverage() {
    // The cube's edge crosses the one column of pixels a quarter of the way along.
    let edge = scene(&format!("{WHITE_ROOM}, formula: Menger(iterations: 0), march: (detail: 0.01)"));
    let across = 1.0 + 0.25 * 3.0 * 2.0 * 0.5_f64.to_radians().tan() / 4.0;
    let edge = with(
        &edge,
        &["lights.ambient=0", &format!("camera=(eye: ({across}, -4, 0), target: ({across}, 0, 0), fov: 1)")],
    );
    let light = Still::new(&edge, [1, 4], 64).layers(&mut canvas()).block_on().unwrap().light[1][0];
    assert!((0.55..0.78).contains(&light), "{light}");
}

fn most_apart(a: &Picture, b: &Picture) -> u8 {
    a.pixels.as_flattened().iter().zip(b.pixels.as_flattened()).map(|(a, b)| a.abs_diff(*b)).max().unwrap()
}

#[test]
fn tiles_leave_no_seam() {
    let scene = scene(
        "formula: Menger(iterations: 2), camera: (eye: (2, -2.7, 1.5)), material: (model: Toon(outline: 0.01)), post: (glow: (), vignette: 0.5), water: (level: -0.5)",
    );
    let whole = Still::new(&scene, [300, 200], 2);
    let tiled = Still {
        tiles: split([300, 200], [128, 64], Apron::of(&scene, [300, 200])),
        ..Still::new(&scene, [300, 200], 2)
    };
    assert!(
        most_apart(
            &whole.picture(&mut canvas()).block_on().unwrap(),
            &tiled.picture(&mut canvas()).block_on().unwrap()
        ) <= 1
    );
}

#[test]
fn every_target_can_be_shown() {
    let scene = shipped::scene(shipped::START);
    let mut seen: Vec<Picture> = Vec::new();
    for show in Show::all() {
        let mut still = Still::new(&scene, [64, 36], 1);
        still.shot.show = show;
        let picture = still.picture(&mut canvas()).block_on().unwrap();
        let colours: std::collections::HashSet<_> = picture.pixels.iter().collect();
        assert!(colours.len() > 2 && seen.iter().all(|other| most_apart(other, &picture) > 30), "{show:?}");
        seen.push(picture);
    }
}

#[test]
fn every_showpiece_draws_a_lively_picture() {
    for shipped in shipped::of_kind(shipped::Kind::Showpiece) {
        let mut levels: Vec<f64> =
            draw(&shipped.scene(), [64, 36]).light.iter().map(|light| rgb(*light).element_sum()).collect();
        levels.sort_by(f64::total_cmp);
        assert!(levels[2280] > 0.2 && levels[2280] > 3.0 * levels[23], "{}", shipped.name);
    }
}

proptest! {
    #![proptest_config(config(8))]

    #[test]
    fn any_scene_draws_without_nan(mut scene in any_scene()) {
        scene.march.max_steps = scene.march.max_steps.min(200);
        prop_assert!(draw(&scene, [32, 18]).light.iter().all(|light| rgb(*light).min_element() >= 0.0));
    }
}
