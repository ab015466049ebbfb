//! What the live picture draws, and what it reuses.

use super::{Preview, Request, Status, Step};
use crate::bookmark::tests::scene;
use crate::export::still::Still;
use crate::render::tests::{canvas, gpu, with};
use crate::render::{Gpu, Picture, Reuse, Shot};
use crate::scene::Scene;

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
    let rendered = Still::new(&request.scene, SIZE, 16).picture(&mut canvas()).unwrap();
    assert!(preview.frame.picture.as_deref() == Some(&rendered));
    assert_eq!(preview.step(&request), Step::Idle);

    // Exposure only develops the samples again.
    let brighter = Request { scene: with(&request.scene, &["post.exposure=1"]), ..request };
    assert_eq!([preview.step(&brighter), preview.step(&brighter)], [Step::Drew, Step::Idle]);
    assert!(
        preview.frame.picture.as_deref()
            == Some(&Still::new(&brighter.scene, SIZE, 16).picture(&mut canvas()).unwrap())
    );
}

#[test]
fn a_change_runs_only_the_passes_that_it_needs() {
    let (mut preview, mut request) = (Preview::new(&gpu()), Request { held: true, ..request() });
    request.scene = with(&request.scene, &["post.glow=()", "lens=()"]);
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

/// The mean difference of two pictures, in levels of 255, once the first is enlarged to the second's size.
fn difference(picture: &Picture, truth: &Picture) -> f64 {
    let image = image::RgbaImage::from_raw(picture.size[0], picture.size[1], picture.pixels.concat()).unwrap();
    let image = image::imageops::resize(&image, truth.size[0], truth.size[1], image::imageops::Triangle);
    let gaps = image.iter().zip(truth.pixels.as_flattened()).map(|(a, b)| f64::from(a.abs_diff(*b)));
    gaps.sum::<f64>() / (3 * truth.pixels.len()) as f64
}

#[test]
fn reused_frames_are_truer_than_one_draft_and_a_jump_leaves_no_ghost() {
    let (draft, merged) = ([128, 72], [192, 108]);
    let start = scene("formula: Menger(iterations: 3), camera: (eye: (2, -2.7, 1.5))");
    let (mut canvas, mut before) = (canvas(), None::<Scene>);
    let mut fly_to = |frame: u32, seconds: f64| {
        let now = Scene { camera: super::flight_cost::camera_at(&start.camera, seconds), ..start.clone() };
        let reuse = Reuse { size: merged, frame, before: before.as_ref().map(|before| (&before.camera, merged)) };
        let shot = Shot { final_height: merged[1], merged_height: Some(merged[1]), ..Shot::new(&now, draft) };
        canvas.draw(&Shot { reuse: Some(reuse), sample: frame % 16, ..shot }).unwrap();
        before = Some(now.clone());
        (now, canvas.picture().unwrap())
    };
    let errors = |(scene, reused): (Scene, Picture)| {
        let truth = Still::new(&scene, merged, 16).picture(&mut self::canvas()).unwrap();
        let alone = Still::new(&scene, draft, 1).picture(&mut self::canvas()).unwrap();
        [difference(&reused, &truth), difference(&alone, &truth)]
    };
    let flown = (0..24).map(|frame| fly_to(frame, f64::from(frame) / 30.0)).reduce(|_, last| last).unwrap();
    let [reused, alone] = errors(flown);
    assert!(reused < 0.85 * alone, "{reused} against {alone}");
    // A turn of 25° in one frame uncovers much of the sponge.
    let [reused, alone] = errors(fly_to(24, 2.2));
    assert!(reused < 1.25 * alone, "{reused} against {alone}");
}

#[test]
fn dragging_a_slider_compiles_nothing_once_the_scene_is_prepared() {
    let gpu = Gpu::best().unwrap();
    let mut request = Request { held: true, budget_ms: 1e9, ..Request::new(scene("water: (level: -0.3)"), SIZE) };
    let mut preview = Preview::new(&gpu);
    run_until_idle(&mut preview, &request);
    super::prepare(&gpu, &mut canvas(), &request.scene).unwrap();
    for setting in ["formula.power=7", "formula.power=6.5", "water.ripples=0", "water.level=2", "march.max_steps=9000"]
    {
        request.scene = with(&request.scene, &[setting]);
        assert_eq!(preview.step(&request), Step::Drew);
        assert_eq!(preview.frame.status, Status::Moving, "{setting}");
    }
}

#[test]
fn flight_compiles_nothing_unannounced_and_announces_a_wait_once() {
    let (gpu, mut request) = (Gpu::best().unwrap(), request());
    let mut preview = Preview::new(&gpu);
    run_until_idle(&mut preview, &request);
    let mut fly_to = |height: f64| {
        request.scene = with(&request.scene, &[&format!("camera.eye=(2, -3, {height})")]);
        preview.step(&request);
        let reuse = Some(Reuse { size: SIZE, frame: 0, before: None });
        (preview.frame.status.clone(), gpu.is_ready_for(&Shot { reuse, ..request.shot(SIZE) }))
    };
    assert_eq!(fly_to(1.1), (Status::Moving, false));
    // Going under water takes another shader.
    assert_eq!(fly_to(-1.0), (Status::Compiling, false));
    for height in [-1.1, -1.2, -1.3] {
        assert_eq!(fly_to(height), (Status::Moving, true));
    }
}
