//! Samples that are spent where they are needed, and water that is shaded in pairs.

use pollster::FutureExt;

use super::{canvas, with};
use crate::bookmark::shipped;
use crate::bookmark::tests::scene;
use crate::export::still::Still;
use crate::render::sampling::Batch;
use crate::render::schedule::{Samples, Schedule};
use crate::render::tile::split;
use crate::render::{Mean, Output, Picture, Quality, Shot};
use crate::scene::Scene;

/// No multiple of a block.
const SIZE: [u32; 2] = [150, 85];

fn picture(scene: &Scene, samples: impl Into<Samples>) -> Picture {
    Still::new(scene, SIZE, samples).picture(&mut canvas()).block_on().unwrap()
}

/// The root of the mean squared difference, in levels of 255.
fn error(a: &Picture, b: &Picture) -> f64 {
    let parts =
        a.pixels.iter().zip(&b.pixels).flat_map(|(a, b)| (0..3).map(|part| f64::from(a[part].abs_diff(b[part]))));
    (parts.map(|apart| apart * apart).sum::<f64>() / (3 * a.pixels.len()) as f64).sqrt()
}

#[test]
fn samples_as_needed_are_as_good_as_twelve_everywhere() {
    for name in ["citadel", "aurora"] {
        let scene = shipped::scene(name);
        let converged = picture(&scene, 128);
        let [even, as_needed] =
            [Samples::Exactly(12), Samples::AsNeeded].map(|samples| error(&picture(&scene, samples), &converged));
        assert!(as_needed < 1.05 * even, "{name}: {as_needed} against {even}");
    }
}

#[test]
fn a_lens_lit_air_and_paths_are_as_good_with_samples_as_needed() {
    let sponge = scene("formula: Menger(iterations: 2), camera: (eye: (2.3, -3.3, 1.8))");
    for setting in
        ["lens=(aperture: 0.03)", "medium=[Air(density: 0.3)]", "lights.transport=Traced(samples: 24, bounces: 1)"]
    {
        let scene = with(&sponge, &[setting]);
        let converged = picture(&scene, 4 * scene.samples());
        let [even, as_needed] =
            [scene.samples().into(), Samples::AsNeeded].map(|samples| error(&picture(&scene, samples), &converged));
        assert!(as_needed < 1.15 * even + 0.1, "{setting}: {as_needed} against {even}");
    }
}

#[test]
fn a_lamp_that_is_out_of_focus_fills_its_whole_disc() {
    let lamp = scene(
        "camera: (eye: (0, -9, 0), target: (0, -10, 0)), march: (far: 9), sky: Uniform((0, 0, 0)), lens: (aperture: 0.4, focus: 0.5), \
         lights: (lamps: [(position: (0, -14, 0), radius: 0.3, range: 3, visible: true)])",
    );
    let [even, as_needed] = [Samples::Exactly(64), Samples::AsNeeded]
        .map(|samples| picture(&lamp, samples).pixels.iter().filter(|pixel| pixel[0] > 100).count());
    assert!(even > 2500 && 10 * as_needed > 8 * even, "{as_needed} of {even}");
}

#[test]
fn a_schedule_gives_a_quiet_block_a_quarter_of_the_samples_and_a_noisy_one_all() {
    for fields in ["", "lens: ()", "medium: [Air]", "lights: (transport: Traced(samples: 96))"] {
        let scene = scene(fields);
        let taken = |noise: f32| {
            let (mut schedule, mut spare, mut texels) = (Schedule::new(Samples::AsNeeded, &scene, [64, 64], 0), 1, 0);
            while !schedule.is_over() {
                if schedule.wants_noise() {
                    schedule.hear(&[noise; 256]);
                }
                let [width, height] =
                    schedule.shot(Shot::new(&scene, [64, 64]), spare, None).batch.unwrap().packed_size();
                texels += width * height;
                schedule.advance(&mut spare);
            }
            texels / (64 * 64)
        };
        assert_eq!([taken(0.0), taken(0.1)], [scene.samples() / 4, scene.samples()], "{fields}");
    }
}

#[test]
fn noise_is_found_at_an_edge_and_not_in_a_plain_sky() {
    let edge =
        scene("formula: Menger(iterations: 0), camera: (eye: (1, -2, 0), target: (1, -1, 0)), sky: Uniform((0, 0, 1))");
    let (mut canvas, size) = (canvas(), [36, 8]);
    for batch in Batch::first_round(size) {
        let output = Output::Accumulate { mean: Mean::default(), into: 1, develop: None };
        canvas.begin(&Shot { batch: Some(&batch), output, ..Shot::new(&edge, size) }, Vec::new()).unwrap();
        canvas.finish().block_on().unwrap();
    }
    let noise = canvas.noise().block_on().unwrap();
    assert!(noise.len() == 18 && noise[4] > 1e-3 && noise[6..9].iter().all(|noise| *noise < 1e-7), "{noise:?}");
}

#[test]
fn tiles_of_packed_samples_equal_the_whole_picture_and_layers_are_of_the_central_sample() {
    let scene = with(&shipped::scene("island"), &["post.glow=()"]);
    let whole = Still::new(&scene, SIZE, Samples::AsNeeded);
    let tiled =
        Still { tiles: split(SIZE, [64, 64], Default::default()), ..Still::new(&scene, SIZE, Samples::AsNeeded) };
    let [whole, tiled, central] =
        [whole, tiled, Still::new(&scene, SIZE, 1)].map(|still| still.layers(&mut canvas()).block_on().unwrap());
    assert!(whole.light == tiled.light && whole.light != central.light);
    assert!(whole.normals == central.normals && tiled.normals == central.normals);
}

#[test]
fn water_in_pairs_looks_like_water_and_keeps_its_edge_at_the_fractal() {
    // The swell is so long that it is level here, but the wall has to be checked for water up to its crest.
    let wall = scene(
        "formula: Menger(iterations: 0), camera: (eye: (0.9, -4, 1), target: (0.9, 0, -0.5)), sky: Uniform((0, 0, 4)), \
         water: (level: -0.5, waves: [(wavelength: 1000, steepness: 0.005)], ripples: 0, reflection: Sky), \
         material: (model: Lambert, palette: (gradient: Gold)), lights: (ambient: 0)",
    );
    let [each, paired] =
        [Output::Draft { overlay: None }, Output::Upscale { size: SIZE, history: None }].map(|output| {
            let mut canvas = canvas();
            canvas.begin(&Shot { quality: Quality::Coarse, output, ..Shot::new(&wall, SIZE) }, Vec::new()).unwrap();
            canvas.picture().block_on().unwrap()
        });
    // In each row above the waterline, where the wall ends.
    let edges = |picture: &Picture| -> Vec<_> {
        picture.pixels.chunks(150).take(45).map(|row| row.iter().rposition(|pixel| pixel[0] > 120)).collect()
    };
    assert!(edges(&each)[25..].iter().all(Option::is_some), "{:?}", edges(&each));
    assert_eq!(edges(&each), edges(&paired));
    assert!((0.5..6.0).contains(&error(&each, &paired)), "{}", error(&each, &paired));
}
