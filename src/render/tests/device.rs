//! A device that is lost, a driver that gives up, and scenes that nobody has tried.

use std::cell::Cell;

use proptest::prelude::*;

use super::{canvas, with};
use crate::bookmark::shipped;
use crate::bookmark::tests::{any_scene, config, scene};
use crate::export::still::Still;
use crate::preview::{Preview, Request, Status, Step};
use crate::render::targets::{Target, Targets};
use crate::render::{Canvas, Gpu, Shot};

const SIZE: [u32; 2] = [96, 54];

#[test]
fn a_still_and_a_preview_go_on_with_the_same_picture_after_the_device_is_destroyed() {
    let island = shipped::find("island").unwrap().scene();
    let wanted = Still::new(&island, SIZE, 16).picture(&mut canvas()).unwrap();

    let (gpu, heard) = (Gpu::best().unwrap(), Cell::new(false));
    let destroy = |_| {
        if !heard.replace(true) {
            // Behind the renderer's back, as a driver would.
            gpu.device.destroy();
        }
        Ok(())
    };
    let mut canvas = Canvas::new(&gpu);
    canvas.band_ms = 0.05;
    assert!(Still { progress: &destroy, ..Still::new(&island, SIZE, 16) }.picture(&mut canvas).unwrap() == wanted);
    assert!(gpu.is_lost() && !canvas.gpu().is_lost());

    let (gpu, request) = (gpu.alive().unwrap(), Request::new(island, SIZE));
    let mut preview = Preview::new(&gpu);
    while preview.frame.status != Status::Converged {
        if preview.frame.status == Status::Refining(3, 16) && !gpu.is_lost() {
            gpu.device.destroy();
        }
        assert!(preview.step(&request) != Step::Idle, "{:?}", preview.frame.status);
    }
    assert!(gpu.is_lost() && preview.frame.picture.as_deref() == Some(&wanted));
}

#[test]
fn a_full_cache_drops_old_shaders_and_keeps_those_in_use() {
    let gpu = Gpu::best().unwrap();
    let scenes = ["Menger", "Sierpinski", "Mandelbox", "Julia"].map(|name| scene(&format!("formula: {name}()")));
    let [in_use, others @ ..] = scenes.each_ref().map(|scene| Shot::new(scene, SIZE));
    gpu.prepare(&in_use).unwrap();
    let room = 2 * gpu.pipelines.lock().unwrap().len();
    gpu.pipelines.lock().unwrap().resize(room.try_into().unwrap());
    for other in &others {
        gpu.prepare(other).unwrap();
        assert!(gpu.is_ready_for(other) && gpu.is_ready_for(&in_use));
    }
    assert!(!gpu.is_ready_for(&others[0]));
}

#[test]
fn shading_that_passes_the_loop_budget_is_reported() {
    let source = "fn estimate(p: vec3f) -> f32 { var x = p.z + 1.0; \
        for (var i = 0; i < iterations; i++) { x = max(x, -1e3 - f32(i)); } return x; }";
    let floor = scene(&format!(
        "formula: Custom(source: {source:?}, iterations: 1000), march: (strategy: Plain, max_steps: 30)"
    ));
    // Shadow rays skim the floor, and take every step that they may.
    let skimming = ["lights.key.elevation=1", "lights.shadows=(steps: 512, sharpness: 500, reach: 1e4)"];
    assert!(Still::new(&with(&floor, &["lights.shadows=None"]), [16, 9], 1).picture(&mut canvas()).is_ok());
    let outcome = Still::new(&with(&floor, &skimming), [16, 9], 1).picture(&mut canvas());
    assert!(!canvas().gpu().is_software() || outcome.is_err_and(|error| error.to_string().contains("65,535")));
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..config(10) })]

    #[test]
    fn any_valid_scene_draws_no_nan_or_is_reported(scene in any_scene()) {
        let mut canvas = canvas();
        match Still::new(&scene, [24, 16], 1).layers(&mut canvas) {
            Ok(_) => prop_assert_eq!(canvas.not_finite(), 0),
            Err(error) => prop_assert!(error.to_string().contains("65,535"), "{}", error),
        }
    }
}

#[test]
fn targets_hold_their_picture_and_no_side_is_a_power_of_two() {
    let mut targets = Targets::default();
    targets.reserve([64, 100]);
    for (target, size) in [(Target::Hits, [65, 100]), (Target::Cones(32), [3, 5]), (Target::Unused, [3, 3])] {
        let view = targets.view(&super::gpu().device, target);
        assert_eq!([view.texture().width(), view.texture().height()], size, "{target:?}");
    }
}
