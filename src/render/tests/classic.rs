//! The classic material, mist, orbit colours, wide views, limits and plain tones, against their equations.

use glam::DVec3;
use pollster::FutureExt;

use super::{assert_near, canvas, dark_floor, draw, integral, light_of, rgb, with};
use crate::bookmark::tests::scene;
use crate::export::still::Still;
use crate::scene::Scene;

const BARE: &str = "material.model=Classic(highlight: (0, 0, 0), ambient: (0, 0, 0), openness: Full)";

/// The light of the middle pixel.
fn middle(scene: &Scene, settings: &[&str]) -> DVec3 {
    rgb(draw(&with(scene, settings), [9, 9]).light[40])
}

#[test]
fn lights_highlights_and_reflections_add_up() {
    let lit = [
        "material.model=Classic(shading: 0.8, highlight: (0, 2, 0), shininess: 10, ambient: (0.1, 0, 0), openness: Full, \
         fill: (0, 0, 0.2), reflection: (0.25, 0.25, 0.25))",
        "material.palette.gradient=Custom(stops: [(colour: (0.5, 0.5, 0.5))])",
        "lights.key=(azimuth: 0, elevation: 30, colour: (1, 1, 1), strength: 1)",
        "sky=Uniform((0.4, 0, 0))",
    ];
    // The way to the light is 60° from the normal, so the half-way vector is 30° from it.
    let highlight = DVec3::Y * 2.0 * 30_f64.to_radians().cos().powi(10);
    let own = 0.5 * (DVec3::new(0.1, 0.0, 0.2) + 0.2 + 0.8 * 0.5) + highlight;
    assert_near(middle(&dark_floor(), &lit), 0.75 * own + 0.25 * DVec3::new(0.4, 0.0, 0.0), 0.01);
}

#[test]
fn even_mist_hides_by_its_visibility_and_a_halo_adds_its_integral() {
    let floor = with(&dark_floor(), &[BARE, "material.model.fill=(1, 0, 0)"]);
    let clear = (-2.0_f64 / 4.0).exp();
    assert_near(
        middle(&floor, &["medium=[Mist(visibility: 2, colour: (0, 1, 0))]"]),
        DVec3::new(clear, 1.0 - clear, 0.0),
        0.01,
    );

    let lamp =
        "lights.lamps=[(position: (0.05, 0, 1), colour: (0, 0, 1), strength: 1e-6, aura: (halo: 0.5, radius: 0.1))]";
    let halo = integral(20.0, |along| 0.5 / (1.0 + (0.25 + (along - 10.0).powi(2)).powi(2)));
    let light = light_of(&with(&floor, &[lamp, "camera.fov=1"]), [9, 9], 1)[40];
    assert_near(light, DVec3::new(1.0, 0.0, halo), 0.02);
}

#[test]
fn an_orbits_trap_picks_its_colour() {
    // The top of this cube is at 1. From there the orbit's least radius is that of its first point, (−1, 0.5, 1).
    let cube = scene(
        "formula: Hybrid(steps: [MengerFold, Scale(factor: 3, centre: (1, 1, 1), sponge: true)], iterations: 1), \
         camera: (eye: (0.8333, 0.3333, 3), target: (0.8333, 0.3333, 0), up: (0, 1, 0), fov: 1), march: (detail: 0.01)",
    );
    let palette = "material.palette=(source: Orbit(trap: 1, iterations: 1), frequency: 1, wraps: true, \
        gradient: Custom(stops: [(at: 0, colour: (1, 0, 0)), (at: 1, colour: (0, 1, 0))], straight: true))";
    let dark = ["lights.key.strength=0", "lights.fill.strength=0", "lights.back.strength=0"];
    let cube = with(&with(&cube, &dark), &[BARE, "material.model.fill=(1, 1, 1)", palette]);
    let top = 3.0 - f64::from(draw(&cube, [9, 9]).hits[40].distance);
    let place = DVec3::new(3.0 * top - 2.0, 0.5, 1.0).length().fract();
    assert_near(middle(&cube, &[]), DVec3::new(1.0 - place, place, 0.0), 0.02);
}

#[test]
fn a_wide_view_lays_angles_out_evenly_and_limits_cut_a_grown_solid() {
    let floor = with(
        &dark_floor(),
        &["camera.wide=(angle: 90)", "march.grow=0.5", "limits=(min: (-9, -9, -9), max: (9, 9, 9))"],
    );
    let depth = |settings: &[&str], pixel: usize| f64::from(draw(&with(&floor, settings), [9, 9]).hits[pixel].distance);
    let (aside, above) = (40_f64.to_radians(), 30_f64.to_radians());
    // This pixel is four to the right of the middle and three above it, and each spans 10°.
    for (settings, expected) in [
        (&[][..], 1.5 / aside.hypot(above).cos()),
        (&["limits.max.z=0.25"], 1.75 / aside.hypot(above).cos()),
        (&["camera.wide=(spread: Panorama, angle: 45)"], 1.5 / aside.cos() / (0.5 * above).cos()),
    ] {
        assert!((depth(settings, 17) - expected).abs() < 0.01, "{settings:?}: {}", depth(settings, 17));
    }
}

#[test]
fn a_wallpaper_lies_as_its_layout_says_and_plain_tones_have_known_answers() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("halves.png");
    image::RgbImage::from_fn(6, 6, |x, _| image::Rgb(if x < 3 { [204, 0, 0] } else { [0, 0, 204] }))
        .save(&file)
        .unwrap();
    let sky = format!("sky=Wallpaper(file: {file:?}, layout: (gamma: 1))");
    let outward = with(&scene("camera: (eye: (0, -4, 0), target: (0, -5, 0))"), &[&sky, "post.gamma=0.4545"]);
    let shown = |settings: &[&str]| {
        let picture = Still::new(&with(&outward, settings), [8, 8], 1).picture(&mut canvas()).block_on().unwrap();
        DVec3::from([0, 1, 2].map(|channel| f64::from(picture.pixels[27][channel]) / 255.0))
    };
    assert_near(shown(&["post.tone=Clip"]), DVec3::Z * crate::param::to_srgb(0.8).powf(2.2), 0.01);
    // This dark, sRGB's curve is a straight line.
    let dim = shown(&["post.tone=Clip", "post.gamma=1", "sky.layout.gamma=None", "sky.strength=0.005"]);
    assert_near(dim, DVec3::Z * 12.92 * 0.005 * 0.6038, 0.08);
    assert_near(
        shown(&["post.tone=Clip", "post.contrast=0.5"]),
        DVec3::new(0.25, 0.25, 0.65).map(|light| crate::param::to_srgb(light).powf(2.2)),
        0.01,
    );
    assert_near(
        shown(&["post.tone=Tanh", "sky.layout.angles.z=180"]),
        DVec3::X * crate::param::to_srgb(0.8_f64.tanh()).powf(2.2),
        0.01,
    );
}
