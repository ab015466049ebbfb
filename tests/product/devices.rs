//! The program on a GPU that is lost, short of memory or silently failing: lavapipe behind the stand-in.

use std::fs::File;
use std::time::Duration;

use crate::screen::{Running, SIZE, Screen, wait_until};
use crate::stand_in::{self, events, most};
use crate::{Desk, Ran};

const SPONGE: &str =
    "(name: \"Sponge\", formula: Menger(iterations: 2), camera: (eye: (2, -2.7, 1.5)), lights: (shadows: None))";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("a.ron", SPONGE);
    desk
}

#[track_caller]
fn succeed_on(desk: &Desk, faults: &str, arguments: &str) -> Ran {
    succeed_in(desk, &[], faults, arguments)
}

#[track_caller]
fn succeed_in(desk: &Desk, environment: &[(&str, &str)], faults: &str, arguments: &str) -> Ran {
    let ran = Ran::of(stand_in::with(desk.command(arguments).envs(environment.iter().copied()), faults));
    let said: Vec<&str> = ran.errors.lines().filter(|line| !line.starts_with("stand-in")).collect();
    assert!(
        ran.code == 0 && !ran.errors.contains("panicked"),
        "{arguments} with {faults}: exit {}, {said:?}",
        ran.code
    );
    ran
}

#[test]
fn a_gpu_runs_kernels_unless_it_is_told_otherwise() {
    let desk = desk();
    for (asked, stage, made, spared) in
        [("", "compute", "dispatch", "draw"), ("fragment", "fragment", "draw", "dispatch")]
    {
        let run = |arguments: &str| succeed_in(&desk, &[("TIDEMARCH_STAGE", asked)], "counted", arguments);
        assert!(run("info").out.contains(&format!("stage:       {stage}")));
        let log = run("render a.ron -o a.png --size 64x36").errors;
        assert!(events(&log, made).len() > 10 && events(&log, spared).is_empty(), "{stage}");
    }
    // lavapipe's timestamps miss a kernel's time, which in a short submission the clock could not tell.
    assert!(
        succeed_on(&desk, "", "bench a.ron --size 32x18 --strategy auto").out.contains("compute stage, timed by clock")
    );
    assert!(desk.succeed("info").contains("stage:       fragment"));
    let render = || desk.command("render a.ron -o b.png");
    Ran::of(render().env("TIDEMARCH_STAGE", "vertex")).assert_fails(2, "compute or fragment, not \"vertex\"");
    Ran::of(render().env("TIDEMARCH_STAGE", "compute").env("WGPU_BACKEND", "gl"))
        .assert_fails(1, "cannot run the compute stage");
}

#[test]
fn a_worker_opens_the_card_that_it_was_given_and_keeps_to_it_after_a_loss() {
    let desk = desk();
    let cards = |environment: &[(&str, &str)]| {
        let log =
            succeed_in(&desk, environment, "cards,free,drop=2", "render a.ron -o a.png --size 16x9 --samples 1").errors;
        let opened = Vec::from_iter(events(&log, "card").iter().map(|[_, card]| *card as u8));
        assert!(opened.len() > 1 && opened.iter().all(|card| *card == opened[0]), "{opened:?}");
        (opened[0], log)
    };
    // The loader lists them in an order of its own.
    let numbered = ["0", "1", "2"].map(|number| cards(&[("CUDA_VISIBLE_DEVICES", number)]).0);
    assert!((0..3).all(|card| numbered.contains(&card)), "{numbered:?}");
    assert_eq!(cards(&[("SLURM_JOB_GPUS", "1,2"), ("SLURM_LOCALID", "1")]).0, numbered[2]);
    assert_eq!(cards(&[("CUDA_VISIBLE_DEVICES", "GPU-11111111-1111")]).0, 1);
    let listed = succeed_in(&desk, &[("CUDA_VISIBLE_DEVICES", "GPU-22")], "cards", "info").out;
    assert!(listed.lines().any(|line| line.contains("GPU-22222222,") && line.ends_with("in use")), "{listed}");
    assert!(cards(&[("CUDA_VISIBLE_DEVICES", "7")]).1.contains("names GPU 7, which is none of the 3 here"));
}

/// Metal's compiler takes it that no float is NaN or infinite. The stand-in's `faults` act as if it were so.
fn assert_alike_under_fast_maths(desk: &Desk, scenes: &[&str], faults: &[&str]) {
    for scene in scenes {
        let draw = |fault: &str| {
            succeed_on(desk, fault, &format!("render {scene} -o a.png --size 96x54 --samples 1"));
            desk.picture("a.png").into_raw()
        };
        let wanted = draw("");
        for fault in faults {
            let far = draw(fault).iter().zip(&wanted).filter(|(a, b)| a.abs_diff(**b) > 8).count();
            assert!(far <= wanted.len() / 100, "{scene}, {fault}: {far} values are over 8 levels off");
        }
    }
}

#[test]
fn an_estimate_that_is_no_number_draws_the_same_under_fast_maths() {
    let desk = Desk::new();
    // Rays step into the ball, where it has no value.
    desk.write("root.wgsl", "fn estimate(p: vec3f) -> f32 { return sqrt(length(p) - 1.0) + 0.05; }");
    assert_alike_under_fast_maths(&desk, &["root.wgsl"], &["unordered"]);
}

#[test]
#[ignore = "slow"]
fn water_glass_lamps_and_traced_light_draw_the_same_under_fast_maths() {
    assert_alike_under_fast_maths(
        &Desk::new(),
        &["island", "prism", "night-reef", "porcelain"],
        &["unordered", "finite"],
    );
}

#[test]
fn commands_outlive_a_device_that_the_driver_loses_or_that_fails_silently() {
    let desk = desk();
    let render = "render island --size 96x54 --samples 3 -o";
    for stage in ["compute", "fragment"] {
        let draw = |faults: &str| succeed_in(&desk, &[("TIDEMARCH_STAGE", stage)], faults, &format!("{render} a.png"));
        draw("");
        let wanted = desk.picture("a.png");
        for fault in
            ["lose-waiting=1", "lose-waiting=14", "lose-submitting=1", "lose-submitting=14", "drop=1", "drop=14"]
        {
            assert!(draw(fault).errors.contains("the graphics device was lost"), "{fault}, {stage}");
            assert!(desk.picture("a.png") == wanted, "{fault}, {stage}");
        }
    }
    desk.write("tour.ron", "(fps: 1, stops: [(time: 0, bookmark: \"a.ron\"), (time: 2, bookmark: \"a.ron\")])");
    for command in [
        "bench a.ron --strategy auto",
        "compare a.ron a.ron -o b.png",
        "animate tour.ron -o film",
        "bench a.ron --flight 1",
    ] {
        let ran = succeed_on(&desk, "lose-waiting=16", &format!("{command} --size 64x36"));
        assert!(ran.errors.contains("the graphics device was lost"), "{command}");
    }
}

#[test]
fn short_of_memory_a_render_takes_smaller_tiles_and_says_so() {
    let desk = desk();
    for (file, settings) in [("a.png", "--set post.glow=()"), ("a.exr", "")] {
        let render = format!("render a.ron --size 1400x900 --samples 2 {settings} -o");
        succeed_on(&desk, "", &format!("{render} wanted-{file}"));
        assert!(succeed_on(&desk, "heap=70", &format!("{render} {file}")).errors.contains("in smaller tiles"));
        let [drawn, wanted] = [file, &format!("wanted-{file}")].map(|name| std::fs::read(desk.path(name)).unwrap());
        assert!(drawn == wanted, "{file}");
    }
    let ran = succeed_on(&desk, "heap=40", "compare a.ron a.ron -o c.png --size 2000x700 --samples 1");
    assert_eq!(ran.errors.matches("in smaller tiles").count(), 1);
    Ran::of(stand_in::with(&mut desk.command("render a.ron -o b.png"), "heap=1")).assert_fails(1, "memory");
}

#[test]
fn a_flight_at_4k_stays_on_the_device_and_within_900_mb() {
    let desk = Desk::new();
    let log = succeed_on(&desk, "free", "bench island --flight 1 --size 3840x2160").errors;
    assert!((500.0..=900.0).contains(&most(&log, "memory")), "{} MB", most(&log, "memory"));
    // In flight only the sky's nine harmonics, its mean ahead and the stride are copied. At rest the noise of
    // each of six tiles is read once, which is one number for 16 pixels. Lists of no more numbers go the other way.
    let large: Vec<f64> =
        events(&log, "download").iter().map(|[_, pixels]| *pixels).filter(|pixels| *pixels > 10.0).collect();
    assert!(large.len() == 6 && large.iter().sum::<f64>() == 3840.0 * 2160.0 / 16.0, "{large:?}");
    assert!(most(&log, "upload") <= 1280.0 * 1088.0 / 16.0);
}

/// The explorer on the stand-in, and what it has logged so far.
fn explore<'a>(desk: &'a Desk, screen: &Screen<'_>, faults: &str) -> (Running, impl Fn() -> String + use<'a>) {
    let mut command = desk.command("a.ron");
    stand_in::with(&mut command, faults).stderr(File::create(desk.path("log")).unwrap());
    (screen.open_as(&mut command, "Sponge"), || {
        String::from_utf8_lossy(&std::fs::read(desk.path("log")).unwrap()).into_owned()
    })
}

#[test]
fn the_window_shows_the_renderers_own_textures_and_outlives_their_device() {
    let desk = desk();
    succeed_on(&desk, "", &format!("render a.ron -o a.png --size {}x{}", SIZE[0], SIZE[1]));
    for fault in ["lose-waiting", "lose-submitting", "lose-presenting", "drop"] {
        let screen = Screen::start(&desk);
        let (mut explorer, log) = explore(&desk, &screen, &format!("{fault}=40"));
        screen.wait_for_picture(fault, &desk.picture("a.png"));
        screen.xdotool("key ctrl+q");
        wait_until("it quits", || explorer.0.try_wait().unwrap().is_some());
        assert!(explorer.0.wait().unwrap().success() && !log().contains("panicked"), "{fault}");
        // No picture is read, only the noise of its blocks.
        let blocks = f64::from(SIZE[0] * SIZE[1] / 16);
        assert_eq!((events(&log(), fault).len(), most(&log(), "download")), (1, blocks), "{fault}");
    }
}

#[test]
fn short_of_memory_the_window_draws_smaller_and_says_so() {
    let desk = desk();
    let screen = Screen::start(&desk);
    let mut command = desk.command("a.ron");
    stand_in::with(&mut command, "heap=150")
        .env("RUST_LOG", "tidemarch=info")
        .stderr(File::create(desk.path("log")).unwrap());
    let _explorer = screen.open_as(&mut command, "Sponge");
    screen.xdotool("search --name Sponge windowsize 2000 1000");
    wait_until("it has converged at a smaller size", || {
        let log = std::fs::read_to_string(desk.path("log")).unwrap();
        // Xvfb tells no rate, so a GPU's is the usual one.
        log.contains("aiming for 60 frames a second")
            && log
                .split_once("out of memory, so the picture is drawn at")
                .is_some_and(|(_, after)| after.contains("converged"))
    });
}

#[test]
fn a_window_that_is_covered_or_put_away_draws_nothing() {
    let desk = Desk::new();
    desk.write("a.ron", &SPONGE.replace("lights", "water: (level: -0.5), lights"));
    desk.write("cover.ron", "(name: \"Cover\", formula: Menger(iterations: 0))");
    let screen = Screen::start(&desk);
    let (_explorer, log) = explore(&desk, &screen, "free");
    let window = screen.xdotool("search --name Sponge").trim().to_owned();
    // Playing water never rests by itself.
    screen.xdotool("key space");
    let submits_within = |seconds: u64| {
        let before = events(&log(), "submit").len();
        std::thread::sleep(Duration::from_secs(seconds));
        events(&log(), "submit").len() - before
    };
    wait_until("the water plays", || submits_within(1) > 20 && events(&log(), "present").len() > 50);

    screen.xdotool(&format!("windowunmap {window}"));
    wait_until("it rests while it is put away", || submits_within(2) == 0);
    screen.xdotool(&format!("windowmap {window}"));
    wait_until("it goes on", || submits_within(1) > 10);
    let cover = screen.open("cover.ron", "Cover");
    wait_until("it rests while it is covered", || submits_within(2) == 0);
    drop(cover);
    wait_until("it goes on again", || submits_within(1) > 10);
}

#[test]
fn the_self_test_passes_and_can_fail() {
    let desk = Desk::new();
    let report = desk.succeed("info --self-test");
    assert!(report.contains("all 9 checks passed") && report.contains("llvmpipe"), "{report}");
    let ran = Ran::of(stand_in::with(&mut desk.command("info --self-test"), "free"));
    assert!(ran.code == 1 && ran.out.matches("FAILED").count() >= 8, "{}", ran.out);
}

#[test]
#[ignore = "slow"]
fn the_full_self_test_passes_with_kernels_and_can_fail() {
    let desk = Desk::new();
    let printed = succeed_on(&desk, "", "info --self-test --full -o report").out;
    assert_eq!(std::fs::read_to_string(desk.path("report/report.txt")).unwrap(), printed);
    for part in ["all 58 checks passed", "720, compute:", "720, fragment:", "4K flight", "traced 4K", "pipelines"] {
        assert!(printed.contains(part), "{part}: {printed}");
    }
    assert_eq!(desk.picture("report/sheet.png").dimensions(), (1840, 1182));
    let ran = Ran::of(stand_in::with(&mut desk.command("info --self-test --full"), "free"));
    assert!(ran.code == 1 && ran.out.matches("FAILED").count() >= 57, "{}", ran.out);
    assert!(desk.path("tidemarch-self-test/sheet.png").is_file());
}
