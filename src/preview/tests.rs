//! What the live picture draws, and what it reuses.

use super::{Preview, Request, Status, Step};
use crate::bookmark::tests::scene;
use crate::export::still::{SAMPLES, Still};
use crate::render::tests::{canvas, gpu, with};

const SIZE: [u32; 2] = [96, 54];

fn request() -> Request {
    // No draft is too slow for this budget, so its size never changes.
    Request {
        budget_ms: 1e9,
        ..Request::new(scene("formula: Menger(iterations: 2), water: (level: 0), camera: (eye: (2, -3, 1))"), SIZE)
    }
}

fn run_until_idle(preview: &mut Preview, request: &Request) {
    loop {
        match preview.step(request) {
            Step::Idle => return,
            Step::Wait(wait) => std::thread::sleep(wait),
            _ => {}
        }
    }
}

/// Which of the four passes ran for the next picture.
fn passes_run(preview: &mut Preview, request: &Request) -> [bool; 4] {
    let serial = preview.frame.serial;
    while preview.frame.serial == serial {
        assert_eq!(preview.step(request), Step::Drew);
    }
    preview.frame.times.passes.map(|ms| ms > 0.0)
}

#[test]
fn it_converges_on_the_rendered_picture_and_then_rests() {
    let (mut preview, request) = (Preview::new(&gpu()), request());
    run_until_idle(&mut preview, &request);
    assert_eq!(preview.frame.status, Status::Converged);
    let rendered = Still::new(&request.scene, SIZE, SAMPLES).picture(&mut canvas()).unwrap();
    assert!(preview.frame.picture.as_deref() == Some(&rendered));
    assert_eq!(preview.step(&request), Step::Idle);

    // Exposure only develops the samples again.
    let brighter = Request { scene: with(&request.scene, &["post.exposure=1"]), ..request };
    assert_eq!([preview.step(&brighter), preview.step(&brighter)], [Step::Drew, Step::Idle]);
    assert!(
        preview.frame.picture.as_deref()
            == Some(&Still::new(&brighter.scene, SIZE, SAMPLES).picture(&mut canvas()).unwrap())
    );
}

#[test]
fn a_change_runs_only_the_passes_that_it_needs() {
    let (mut preview, mut request) = (Preview::new(&gpu()), Request { held: true, ..request() });
    request.scene = with(&request.scene, &["post.glow=()"]);
    Still::new(&request.scene, SIZE, 1).picture(&mut canvas()).unwrap();
    run_until_idle(&mut preview, &request);
    for (setting, expected) in [
        ("camera.fov=50", [true, true, true, true]),
        ("lights.key.azimuth=20", [false, true, true, true]),
        ("time=1", [false, false, true, true]),
        ("post.glow.strength=2", [false, false, false, true]),
        ("post.exposure=1", [false, false, false, true]),
    ] {
        request.scene = with(&request.scene, &[setting]);
        assert_eq!(passes_run(&mut preview, &request), expected, "{setting}");
        assert_eq!(preview.step(&request), Step::Idle, "nothing is refined while a slider is held");
    }
}

#[test]
fn moving_water_lies_under_a_refined_fractal_that_is_not_marched_again() {
    let (mut preview, mut request) = (Preview::new(&gpu()), Request { playing: true, ..request() });
    run_until_idle(&mut preview, &request);
    let overlay = preview.frame.overlay.clone().unwrap();
    let cover = |alpha: u8| overlay.pixels.iter().filter(|pixel| pixel[3] == alpha).count();
    assert!(cover(255) > 1000 && cover(0) > 1000);
    let last = (0..8).map(|_| {
        request.scene.time += 0.1;
        passes_run(&mut preview, &request)
    });
    assert_eq!(last.fold([true; 4], |_, run| run), [false, false, true, true]);
    assert!(preview.frame.overlay == Some(overlay));
}

#[test]
fn a_failure_keeps_the_last_picture_and_a_good_scene_recovers() {
    let (mut preview, good) = (Preview::new(&gpu()), request());
    run_until_idle(&mut preview, &good);
    let (picture, mut bad) = (preview.frame.picture.clone(), good.clone());
    bad.scene.water.as_mut().unwrap().ripple_map = Some("gone.png".into());
    run_until_idle(&mut preview, &bad);
    assert!(matches!(&preview.frame.status, Status::Failed(error) if error.contains("gone.png")));
    assert!(preview.frame.picture == picture);
    run_until_idle(&mut preview, &good);
    assert_eq!(preview.frame.status, Status::Converged);
}
