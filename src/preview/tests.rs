//! What the live picture draws, and what it reuses.

use std::sync::Arc;

use pollster::FutureExt;

use super::frame::{Layer, Status};
use super::live::{Preview, Step};
use super::request::{Delivery, Request};
use super::{warm_up, worker};
use crate::bookmark::tests::scene;
use crate::export::still::Still;
use crate::host::best_gpu;
use crate::platform::{Alarm, wait};
use crate::render::tests::{canvas, gpu, with};
use crate::render::{Gpu, HISTORY, History, Output, PICTURE, Pass, Picture, Shot, Show, new_target};
use crate::scene::Scene;

const SIZE: [u32; 2] = [96, 54];

fn request() -> Request {
    // No draft is too slow for this budget, so its size never changes.
    Request {
        budget_ms: 1e9,
        ..Request::new(scene("formula: Menger(iterations: 2), water: (level: 0), camera: (eye: (2, -3, 1))"), SIZE)
    }
}

/// Steps until `done`, and gives every status on the way.
fn run_until(preview: &mut Preview, request: &Request, done: impl Fn(&Preview, Step) -> bool) -> Vec<Status> {
    let (alarm, mut statuses) = (Arc::<Alarm>::default(), Vec::new());
    let waker = alarm.waker();
    loop {
        let (version, step) = (preview.version, preview.step(request, &waker));
        statuses.extend((preview.version != version).then(|| preview.frame.status.clone()));
        if done(preview, step) {
            return statuses;
        }
        assert_ne!(step, Step::Idle, "{statuses:?}");
        wait(alarm.rest(worker::pause_after(&[step])));
    }
}

fn run_until_idle(preview: &mut Preview, request: &Request) -> Vec<Status> {
    run_until(preview, request, |_, step| step == Step::Idle)
}

fn next_picture(preview: &mut Preview, request: &Request) -> Vec<Status> {
    let serial = preview.frame.serial;
    run_until(preview, request, |preview, _| preview.frame.serial != serial)
}

/// Which of the march, light, water and post passes ran for the next picture.
fn passes_run(preview: &mut Preview, request: &Request) -> [bool; 4] {
    next_picture(preview, request);
    [Pass::MARCH, Pass::LIGHT, Pass::WATER, Pass::POST].map(|pass| preview.frame.times.ran(pass.name))
}

fn read(gpu: &Gpu, view: &wgpu::TextureView, size: [u32; 2]) -> Picture {
    let reading = gpu.read(view.texture(), size).unwrap();
    gpu.until(|| Ok(reading.is_done()?)).block_on().unwrap();
    Picture { size, pixels: reading.texels().unwrap() }
}

fn pixels(preview: &Preview, layer: &Option<Layer>) -> Picture {
    match layer.as_ref().unwrap() {
        Layer::InMemory(picture) => Picture::clone(picture),
        Layer::OnDevice(picture) => read(preview.gpu(), &picture.texture.view, picture.size),
    }
}

fn shown(preview: &Preview) -> Picture {
    pixels(preview, &preview.frame.picture)
}

fn rendered(request: &Request) -> Picture {
    let mut still = Still::new(&request.scene, request.size, request.sampling());
    still.shot.show = request.show;
    still.picture(&mut canvas()).block_on().unwrap()
}

#[test]
fn it_converges_on_the_rendered_picture_and_then_rests() {
    for delivery in [Delivery::Copy, Delivery::Texture] {
        let (mut preview, request) = (Preview::new(&gpu()), Request { delivery, ..request() });
        run_until_idle(&mut preview, &request);
        assert_eq!(preview.frame.status, Status::Converged);
        assert_eq!(matches!(preview.frame.picture, Some(Layer::OnDevice(_))), delivery == Delivery::Texture);
        assert!(shown(&preview) == rendered(&request));
        assert_eq!(run_until_idle(&mut preview, &request), []);

        // Exposure only develops the samples again.
        let brighter = Request { scene: with(&request.scene, &["post.exposure=1"]), ..request };
        assert_eq!(run_until_idle(&mut preview, &brighter), [Status::Converged]);
        assert!(shown(&preview) == rendered(&brighter));
    }
}

#[test]
fn an_overshoot_is_told_by_the_time_that_the_picture_converges() {
    let source = "fn estimate(p: vec3f) -> f32 { return 1.4 * (length(p) - 1.0); }";
    let ball = Request {
        scene: scene(&format!("formula: Custom(source: {source:?}), march: (strategy: Plain)")),
        ..request()
    };
    let [mended, auto] = ["march.step_factor=0.7", "march.strategy=Auto"]
        .map(|setting| Request { scene: with(&ball.scene, &[setting]), ..request() });
    let mut preview = Preview::new(&gpu());
    for (request, told) in [(ball, 1), (mended, 0), (auto, 0)] {
        next_picture(&mut preview, &request);
        run_until(&mut preview, &request, |preview, _| preview.frame.status == Status::Converged);
        assert_eq!(preview.frame.cautions.iter().filter(|caution| caution.contains("step_factor=0.7")).count(), told);
    }
}

#[test]
fn a_pane_of_several_tiles_is_the_rendered_picture_too() {
    let wide = Request { size: [2700, 24], ..request() };
    let glowing =
        with(&wide.scene, &["post.glow=()", "post.vignette=0.5", "camera.fov=1", "camera.target=(0, 0, 0.5)"]);
    let mut preview = Preview::new(&gpu());
    for request in
        [Request { scene: glowing.clone(), ..wide.clone() }, Request { show: Show::Normal, scene: glowing, ..wide }]
    {
        let brighter = Request { scene: with(&request.scene, &["post.exposure=1"]), ..request.clone() };
        run_until(&mut preview, &request, |preview, _| matches!(preview.frame.status, Status::Refining(1.., _)));
        run_until_idle(&mut preview, &brighter);
        assert!(shown(&preview) == rendered(&brighter), "{:?}", request.show);
    }
}

#[test]
fn a_traced_scene_flies_by_direct_light_and_comes_to_rest_on_the_traced_picture() {
    let lit = with(&request().scene, &["post.bloom=(threshold: 0.1)", "camera.fov=1", "camera.target=(0, 0, 0.5)"]);
    let direct = Request { scene: lit, size: [1400, 24], held: true, budget_ms: 1e6, ..request() };
    let traced = Request { scene: with(&direct.scene, &["lights.transport=Traced(samples: 6)"]), ..direct.clone() };
    let [direct_draft, traced_draft] = [&direct, &traced].map(|request| {
        let mut preview = Preview::new(&gpu());
        run_until_idle(&mut preview, request);
        shown(&preview)
    });
    let (mut preview, at_rest) = (Preview::new(&gpu()), Request { held: false, ..traced });
    run_until_idle(&mut preview, &at_rest);
    assert!(direct_draft == traced_draft && preview.frame.status == Status::Converged);
    assert!(shown(&preview) == rendered(&at_rest));
}

#[test]
fn a_picture_that_is_held_is_never_drawn_over_and_free_textures_are_used_again() {
    let (mut preview, mut request) = (Preview::new(&gpu()), Request { delivery: Delivery::Texture, ..request() });
    run_until_idle(&mut preview, &request);
    let (held, before, mut textures) = (preview.frame.picture.clone(), shown(&preview), Vec::new());
    for step in 1..20 {
        request.scene.camera = super::flight_cost::camera_at(&self::request().scene.camera, 0.1 * f64::from(step));
        next_picture(&mut preview, &request);
        let Some(Layer::OnDevice(picture)) = &preview.frame.picture else { panic!("it was copied") };
        textures.push(picture.texture.view.clone());
    }
    assert!(pixels(&preview, &held) == before && shown(&preview) != before);
    assert!(textures.into_iter().collect::<std::collections::HashSet<_>>().len() <= 3);
}

#[test]
fn it_goes_on_with_the_same_picture_after_the_device_is_destroyed() {
    let (gpu, request) = (best_gpu().unwrap(), request());
    let mut preview = Preview::new(&gpu);
    run_until(&mut preview, &request, |preview, _| preview.frame.status == Status::Refining(4, 16));
    gpu.connection().device.destroy();
    run_until_idle(&mut preview, &request);
    assert!(gpu.is_lost() && shown(&preview) == rendered(&request));
}

#[test]
fn it_gives_up_on_a_picture_that_loses_every_device_but_never_on_a_restart() {
    let (mut preview, mut request) = (Preview::new(&best_gpu().unwrap()), Request { held: true, ..request() });
    for _ in 0..4 {
        preview.gpu().destroy();
        request.restarts += 1;
        run_until_idle(&mut preview, &request);
        assert_eq!(preview.frame.status, Status::Moving);
    }
    for _ in 0..2 {
        preview.gpu().destroy();
        run_until_idle(&mut preview, &request);
    }
    assert!(matches!(&preview.frame.status, Status::Failed(error) if error.contains("Drawing has stopped")));
    request.restarts += 1;
    run_until_idle(&mut preview, &request);
    assert_eq!(preview.frame.status, Status::Moving);
}

#[test]
fn water_is_spread_under_the_edge_of_the_overlay() {
    // A black wall fills the left of the picture, and a white sea the right.
    let scene = scene(
        "formula: Menger(iterations: 0), camera: (eye: (1, 0, 4), target: (1, 0, 0), up: (0, 1, 0), fov: 5), \
         sky: Uniform((9, 9, 9)), water: (level: -2, waves: [], ripples: 0), lights: (ambient: 0, rim: 0, \
         key: (strength: 0), fill: (strength: 0), back: (strength: 0)), material: (model: Lambert)",
    );
    let (gpu, mut canvas) = (gpu(), canvas());
    let overlay = new_target(&gpu, "overlay", wgpu::TextureFormat::Rgba8Unorm, [48, 24]).unwrap();
    let dry = Shot { coverage: crate::render::Coverage::NoWater, ..Shot::new(&scene, [48, 24]) };
    canvas.begin(&dry, vec![(PICTURE, overlay.clone())]).unwrap();
    canvas.finish().block_on().unwrap();
    let mut dark_pixels = |size: Option<[u32; 2]>| {
        let shot = Shot { output: Output::Draft { overlay: size }, ..Shot::new(&scene, [12, 6]) };
        canvas.begin(&shot, vec![(crate::render::OVERLAY, overlay.clone())]).unwrap();
        canvas.picture().block_on().unwrap().pixels[36..48].iter().filter(|pixel| pixel[2] < 10).count()
    };
    assert_eq!([dark_pixels(None), dark_pixels(Some([48, 24]))], [7, 5]);
}

#[test]
fn a_change_runs_only_the_passes_that_it_needs() {
    let (mut preview, mut request) = (Preview::new(&gpu()), Request { held: true, ..request() });
    request.scene = with(&request.scene, &["post.glow=()", "lens=()"]);
    run_until_idle(&mut preview, &request);
    for (setting, expected) in [
        ("camera.fov=50", [true, true, true, true]),
        ("lights.key.azimuth=20", [false, true, true, true]),
        ("time=1", [false, false, true, true]),
        ("post.glow.strength=2", [false, false, true, true]),
        ("post.exposure=1", [false, false, false, true]),
    ] {
        request.scene = with(&request.scene, &[setting]);
        assert_eq!(passes_run(&mut preview, &request), expected, "{setting}");
        assert_eq!(run_until_idle(&mut preview, &request), [], "nothing is refined while a slider is held");
    }
}

#[test]
fn moving_water_lies_under_a_refined_fractal_that_is_not_marched_again() {
    let (mut preview, mut request) = (Preview::new(&gpu()), Request { playing: true, ..request() });
    run_until_idle(&mut preview, &request);
    let overlay = pixels(&preview, &preview.frame.overlay);
    let cover = |alpha: u8| overlay.pixels.iter().filter(|pixel| pixel[3] == alpha).count();
    assert!(cover(255) > 1000 && cover(0) > 1000);
    let last = (0..8).map(|_| {
        request.scene.time += 0.1;
        passes_run(&mut preview, &request)
    });
    assert_eq!(last.fold([true; 4], |_, run| run), [false, false, true, true]);
    assert!(pixels(&preview, &preview.frame.overlay) == overlay);
}

#[test]
fn a_failure_keeps_the_last_picture_and_a_good_scene_recovers() {
    let (mut preview, good) = (Preview::new(&gpu()), request());
    run_until_idle(&mut preview, &good);
    let (picture, mut bad) = (shown(&preview), good.clone());
    bad.scene.water.as_mut().unwrap().ripple_map = Some("gone.png".into());
    run_until_idle(&mut preview, &bad);
    assert!(matches!(&preview.frame.status, Status::Failed(error) if error.contains("gone.png")));
    assert!(shown(&preview) == picture);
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
    let turns = [0, 1].map(|_| new_target(&gpu(), "turn", wgpu::TextureFormat::Rgba8Unorm, merged).unwrap());
    let mut fly_to = |frame: u32, seconds: f64| {
        let now = Scene { camera: super::flight_cost::camera_at(&start.camera, seconds), ..start.clone() };
        let history = before.as_ref().map(|before| History { camera: &before.camera, size: merged });
        let shot = Shot { final_height: merged[1], upscaled_height: Some(merged[1]), ..Shot::new(&now, draft) };
        let lent = [(PICTURE, 0), (HISTORY, 1)].map(|(name, back)| (name, turns[(frame as usize + back) % 2].clone()));
        canvas
            .begin(&Shot { output: Output::Upscale { size: merged, history }, sample: frame % 16, ..shot }, lent.into())
            .unwrap();
        before = Some(now.clone());
        (now, canvas.picture().block_on().unwrap())
    };
    let errors = |(scene, reused): (Scene, Picture)| {
        let truth = Still::new(&scene, merged, 16).picture(&mut self::canvas()).block_on().unwrap();
        let alone = Still::new(&scene, draft, 1).picture(&mut self::canvas()).block_on().unwrap();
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
    let gpu = best_gpu().unwrap();
    let mut request = Request { held: true, budget_ms: 1e9, ..Request::new(scene("water: (level: -0.3)"), SIZE) };
    let mut preview = Preview::new(&gpu);
    run_until_idle(&mut preview, &request);
    warm_up::prepare(&gpu, &request.scene, SIZE, warm_up::Rehearsal::Aside).block_on().unwrap();
    for setting in ["formula.power=7", "formula.power=6.5", "water.ripples=0", "water.level=2", "march.max_steps=9000"]
    {
        request.scene = with(&request.scene, &[setting]);
        assert_eq!(next_picture(&mut preview, &request), [Status::Moving], "{setting}");
    }
}

#[test]
fn flight_compiles_nothing_unannounced_and_announces_a_wait_once() {
    let (gpu, mut request) = (best_gpu().unwrap(), request());
    let mut preview = Preview::new(&gpu);
    run_until_idle(&mut preview, &request);
    let mut fly_to = |height: f64| {
        request.scene = with(&request.scene, &[&format!("camera.eye=(2, -3, {height})")]);
        let statuses = next_picture(&mut preview, &request);
        let output = Output::Upscale { size: SIZE, history: None };
        (statuses, gpu.is_ready_for(&crate::render::record_for(&gpu, &Shot { output, ..request.shot(SIZE) })))
    };
    assert_eq!(fly_to(1.1), (vec![Status::Moving], false));
    // Going under water takes another shader.
    assert_eq!(fly_to(-1.0), (vec![Status::Compiling, Status::Moving], true));
    for height in [-1.1, -1.2, -1.3] {
        assert_eq!(fly_to(height), (vec![Status::Moving], true));
    }
}
