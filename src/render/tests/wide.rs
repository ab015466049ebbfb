//! Panoramas and domes.

use glam::DVec3;
use pollster::FutureExt;

use super::{WHITE_ROOM, canvas, custom, light_of, with};
use crate::bookmark::tests::scene;
use crate::export::still::Still;
use crate::scene::Scene;

const ALL_AROUND: &str = "camera.wide=(spread: Panorama)";

fn greens(scene: &Scene, size: [u32; 2], samples: u32) -> Vec<i32> {
    let picture = Still::new(scene, size, samples).picture(&mut canvas()).block_on().unwrap();
    picture.pixels.iter().map(|pixel| pixel[1].into()).collect()
}

#[test]
fn bloom_wraps_round_a_panorama() {
    let lamp = scene(
        "camera: (eye: (0, -9, 0), target: (0, -10, 0)), march: (far: 1), sky: Uniform((0, 0, 0)), post: (bloom: (radius: 0.3)), \
         lights: (lamps: [(position: (0.3, -7, 0), radius: 0.15, range: 1, visible: true)])",
    );
    // Turned half way round, it is the same picture with its halves swapped.
    let [behind, ahead] = ["camera.target.y=-10", "camera.target.y=-8"]
        .map(|turn| greens(&with(&lamp, &[ALL_AROUND, turn]), [128, 64], 4));
    let swapped = |at: usize| ahead[at / 128 * 128 + (at + 64) % 128];
    assert!(behind[32 * 128] > 40 && behind[32 * 128 + 127] > 40);
    assert!((0..behind.len()).all(|at| (behind[at] - swapped(at)).abs() <= 6));
}

#[test]
fn the_denoiser_leaves_no_seam_in_a_panorama() {
    let room =
        scene(&format!("{WHITE_ROOM}, formula: Menger(iterations: 1), camera: (eye: (0, 0, 0), target: (1, 1, 0))"));
    let picture = greens(&with(&room, &[ALL_AROUND, "lights.transport=Traced(bounces: 1)"]), [128, 64], 4);
    // The room is the same on every side, so the seam is as smooth as the three columns that show the same.
    let step = |x: usize| picture.chunks(128).map(|row| (row[x] - row[(x + 127) % 128]).abs()).sum::<i32>();
    assert!(2 * step(0) < step(32) + step(64) + step(96), "{:?}", [0, 32, 64, 96].map(step));
}

#[test]
fn nothing_lights_the_corners_of_a_dome() {
    let dome =
        scene("camera: (wide: (spread: Dome)), sky: Uniform((3, 3, 3)), post: (bloom: (strength: 0.5), contrast: 0.6)");
    let picture = greens(&dome, [32, 32], 4);
    let radius = |at: usize| (at as f64 % 32.0 - 15.5).hypot((at / 32) as f64 - 15.5);
    assert!(picture[16 * 32 + 2] > 150 && (0..1024).all(|at| radius(at) < 16.0 || picture[at] == 0));
}

#[test]
fn a_lens_blurs_a_wide_picture_as_it_does_a_flat_one() {
    // The edge of a black sheet is twice as far off as what is in focus, so it spreads over the angle of the aperture.
    let edge = custom(
        "max(abs(p.y) - 0.001, p.x)",
        &format!("{WHITE_ROOM}, camera: (eye: (0, -2, 0)), march: (detail: 0.01)"),
    );
    let edge = with(&edge, &["lights.ambient=0", "lens=(aperture: 0.2, focus: 0.5)"]);
    for view in ["camera.fov=28", "camera.wide=(angle: 28.6)", "camera.wide=(spread: Panorama, angle: 28.6)"] {
        let light = light_of(&with(&edge, &[view]), [40, 20], 64);
        let is_grey = |light: &&DVec3| (0.03..0.97).contains(&light.x);
        let width = light[400..440].iter().filter(is_grey).count();
        assert!((6..=8).contains(&width), "{view}: {width}");
    }
}
