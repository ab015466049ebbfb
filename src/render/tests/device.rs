//! A device that is lost, a driver that gives up, and scenes that nobody has tried.

use pollster::FutureExt;
use std::cell::Cell;

use proptest::prelude::*;

use super::stages::gpu_for;
use super::{canvas, with};
use crate::bookmark::shipped;
use crate::bookmark::tests::{any_scene, config, scene};
use crate::export::still::{Audience, Still};
use crate::host::best_gpu;
use crate::render::executor::Targets;
use crate::render::recording::{Extent, Target};
use crate::render::{Canvas, Coverage, Encoding, Output, Progress, Shot, Stage, record_for};

const SIZE: [u32; 2] = [96, 54];

#[test]
fn a_still_goes_on_with_the_same_picture_after_the_device_is_destroyed() {
    Stage::ALL.into_iter().for_each(destroy_the_device_midway);
}

fn destroy_the_device_midway(stage: Stage) {
    let island = shipped::scene("island");
    let wanted = Still::new(&island, SIZE, 16).picture(&mut Canvas::new(&gpu_for(stage))).block_on().unwrap();

    let (gpu, heard) = (gpu_for(stage), Cell::new(false));
    let destroy = |share| {
        if share > 0.2 && !heard.replace(true) {
            // Behind the renderer's back.
            gpu.connection().device.destroy();
        }
        Ok(())
    };
    let mut canvas = Canvas::new(&gpu);
    let still = Still { audience: Audience::hearing(&destroy), ..Still::new(&island, SIZE, 16) };
    assert!(still.picture(&mut canvas).block_on().unwrap() == wanted);
    assert!(gpu.is_lost() && !canvas.gpu().is_lost() && canvas.gpu().stage() == stage);
}

#[test]
fn the_thinnest_slices_give_the_same_picture_and_two_are_queued_without_waiting() {
    let island = shipped::scene("island");
    for stage in Stage::ALL {
        let gpu = gpu_for(stage);
        let wanted = Still::new(&island, SIZE, 1).picture(&mut Canvas::new(&gpu)).block_on().unwrap();
        let mut canvas = Canvas::new(&gpu);
        canvas.set_slice_ms(1e-6);
        canvas.begin(&Shot::new(&island, SIZE), Vec::new()).unwrap();
        assert!([canvas.advance(), canvas.advance()].iter().all(|step| matches!(step, Ok(Progress::Partway(_)))));
        assert!(canvas.picture().block_on().unwrap() == wanted, "{stage}");
    }
}

#[test]
fn a_full_cache_drops_old_shaders_and_keeps_those_in_use() {
    let gpu = best_gpu().unwrap();
    let scenes = ["Menger", "Sierpinski", "Mandelbox", "Julia"].map(|name| scene(&format!("formula: {name}()")));
    let [in_use, others @ ..] = scenes.each_ref().map(|scene| record_for(&gpu, &Shot::new(scene, SIZE)));
    gpu.prepare(&in_use).block_on().unwrap();
    let room = 2 * gpu.pipelines.lock().unwrap().len();
    gpu.pipelines.lock().unwrap().resize(room.try_into().unwrap());
    for other in &others {
        gpu.prepare(other).block_on().unwrap();
        assert!(gpu.is_ready_for(other) && gpu.is_ready_for(&in_use));
    }
    assert!(!gpu.is_ready_for(&others[0]));
}

/// A floor that takes a thousand rounds an estimate.
fn costly_floor() -> crate::scene::Scene {
    let source = "fn estimate(p: vec3f) -> f32 { var x = p.z + 1.0; \
        for (var i = 0; i < iterations; i++) { x = max(x, -1e3 - f32(i)); } return x; }";
    scene(&format!("formula: Custom(source: {source:?}, iterations: 1000), march: (strategy: Plain, max_steps: 30)"))
}

/// Shadow rays skim the floor, and take every step that they may.
const SKIMMING: [&str; 2] = ["lights.key.elevation=1", "lights.shadows=(steps: 512, sharpness: 500, reach: 1e4)"];

#[track_caller]
fn assert_refused<T>(outcome: anyhow::Result<T>) {
    assert!(!super::gpu().quirks().ends_long_loops || outcome.is_err_and(|error| error.to_string().contains("65,535")));
}

#[test]
fn shading_that_passes_the_loop_budget_is_drawn_whole() {
    let skimmed = with(&costly_floor(), &SKIMMING);
    let [cheap, costly] = [with(&skimmed, &["formula.iterations=1"]), skimmed]
        .map(|scene| Still::new(&scene, [16, 9], 1).picture(&mut canvas()).block_on().unwrap());
    assert!(costly == cheap);
}

#[test]
fn the_loop_budget_is_checked_in_every_sample() {
    // In a strip beside the one pixel's centre an estimate passes any budget, and only some samples fall there.
    let source = "fn estimate(p: vec3f) -> f32 { var d = p.y; \
        for (var i = 0; i < select(0, 5000 * iterations, p.x > 0.01 && p.x < 0.08); i++) { d = max(d, -1e3); } return -d; }";
    let wall = scene(&format!(
        "formula: Custom(source: {source:?}, iterations: 1000), camera: (eye: (0, -1, 0), fov: 10), march: (strategy: Plain), \
         lights: (shadows: None, occlusion: Off), "
    ));
    let wall = with(&wall, &["march.detail=0.001"]);
    assert!(Still::new(&wall, [1, 1], 1).picture(&mut canvas()).block_on().is_ok());
    assert_refused(Still::new(&wall, [1, 1], 16).picture(&mut canvas()).block_on());
}

#[test]
fn water_that_is_not_drawn_is_not_checked_and_a_draft_of_it_is() {
    // The sea hides the floor, so only the water's rays light it.
    let flooded = with(
        &with(&costly_floor(), &SKIMMING),
        &["water=(level: -0.5, waves: [])", "camera=(eye: (0, -0.1, 1), fov: 20)"],
    );
    let (mut canvas, shot) = (canvas(), Shot::new(&flooded, [16, 9]));
    let mut draw = |shot: Shot<'_>| canvas.begin(&shot, Vec::new()).and_then(|_| canvas.finish().block_on());
    assert_refused(draw(Shot { output: Output::Draft { overlay: None }, ..shot }));
    draw(Shot { coverage: Coverage::NoWater, output: Output::after(0, Some(Encoding::Bytes)), ..shot }).unwrap();
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..config(10) })]

    #[test]
    fn any_valid_scene_draws_no_nan_or_is_reported(scene in any_scene()) {
        let mut canvas = canvas();
        match Still::new(&scene, [24, 16], 1).layers(&mut canvas).block_on() {
            Ok(_) => prop_assert_eq!(canvas.not_finite().block_on(), 0),
            Err(error) => prop_assert!(error.to_string().contains("65,535"), "{}", error),
        }
    }
}

#[test]
fn targets_hold_their_picture_and_no_side_is_a_power_of_two() {
    let mut targets = Targets::default();
    targets.reserve([64, 100]);
    let target = |index, extent| Target { index, extent, ..Target::new("a", wgpu::TextureFormat::R32Float) };
    let cases = [(Extent::Blocks(1), [65, 100]), (Extent::Blocks(32), [3, 5]), (Extent::Fixed([1, 1]), [3, 3])];
    for (target, size) in cases.into_iter().zip(0..).map(|((extent, size), index)| (target(index, extent), size)) {
        let view = targets.view(&super::gpu(), &target).unwrap();
        assert_eq!([view.texture().width(), view.texture().height()], size, "{target:?}");
    }
}
