//! The two stages against each other.

use std::sync::Arc;

use pollster::FutureExt;

use super::{TRACED, gpu, with};
use crate::bookmark::shipped;
use crate::export::still::Still;
use crate::render::schedule::Samples;
use crate::render::{Canvas, Gpu, Output, Picture, Quality, Shot, Stage};
use crate::scene::Scene;

/// Neither side is a whole number of workgroups.
const SIZE: [u32; 2] = [99, 53];

pub(super) fn gpu_for(stage: Stage) -> Arc<Gpu> {
    gpu().open_another_for(stage).block_on().unwrap()
}

/// The stages may round a target's halves and bytes differently, and that may tip a few pixels' samples.
#[track_caller]
fn assert_alike(what: &str, draw: impl Fn(&mut Canvas) -> Picture) {
    let [compute, fragment] = Stage::ALL.map(|stage| draw(&mut Canvas::new(&gpu_for(stage))).pixels);
    assert!(fragment.iter().any(|pixel| *pixel != fragment[0]), "{what} is blank");
    let gaps = || compute.as_flattened().iter().zip(fragment.as_flattened()).map(|(a, b)| u32::from(a.abs_diff(*b)));
    let (mean, far) = (f64::from(gaps().sum::<u32>()) / gaps().len() as f64, gaps().filter(|gap| *gap > 1).count());
    assert!(mean < 0.1 && far <= gaps().len() / 200, "{what}: {mean} levels apart, and {far} values by over one");
}

fn finished(scene: &Scene, samples: Samples) -> impl Fn(&mut Canvas) -> Picture {
    move |canvas| Still::new(scene, SIZE, samples).picture(canvas).block_on().unwrap()
}

#[test]
fn both_stages_draw_the_same_packed_traced_and_paired_pictures() {
    let island = shipped::scene("island");
    assert_alike("packed samples", finished(&island, Samples::AsNeeded));
    let traced = with(&shipped::scene("menger"), &[TRACED, "lights.transport.denoise=true", "post.bloom=()"]);
    assert_alike("traced light", finished(&traced, Samples::Exactly(2)));
    // The stages run other pixels side by side, so this shows it if rays that bounce take on their neighbours' light.
    let bouncing =
        with(&shipped::scene("menger"), &["material.model=Classic(reflection: (0.7, 0.7, 0.7))", "medium=[StepGlow]"]);
    assert_alike("bounces", finished(&bouncing, Samples::Exactly(1)));
    assert_alike("a draft of a flight", |canvas| {
        let output = Output::Upscale { size: [150, 80], history: None };
        canvas.begin(&Shot { quality: Quality::Coarse, output, ..Shot::new(&island, SIZE) }, Vec::new()).unwrap();
        canvas.picture().block_on().unwrap()
    });
}

#[test]
fn uniforms_by_way_of_the_vertex_shader_change_no_pixel() {
    let mut connection = gpu().connection().host.open_another(Stage::Fragment).block_on().unwrap();
    connection.quirks.gathers_uniforms = false;
    let island = shipped::scene("island");
    let draw = |gpu: Arc<Gpu>| finished(&island, Samples::Exactly(1))(&mut Canvas::new(&gpu));
    assert!(draw(Gpu::new(connection).unwrap()) == draw(gpu_for(Stage::Fragment)));
}

#[test]
#[ignore = "slow"]
fn both_stages_draw_every_shipped_bookmark_the_same() {
    for shipped in shipped::ALL {
        assert_alike(shipped.name, finished(&shipped.scene(), Samples::Exactly(1)));
    }
}
