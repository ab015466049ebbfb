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
    let ran = Ran::of(stand_in::with(&mut desk.command(arguments), faults));
    let said: Vec<&str> = ran.errors.lines().filter(|line| !line.starts_with("stand-in")).collect();
    assert!(
        ran.code == 0 && !ran.errors.contains("panicked"),
        "{arguments} with {faults}: exit {}, {said:?}",
        ran.code
    );
    ran
}

#[test]
fn commands_outlive_a_device_that_the_driver_loses_or_that_fails_silently() {
    let desk = desk();
    let render = "render island --size 96x54 --samples 3 -o";
    desk.succeed(&format!("{render} wanted.png"));
    for faults in ["lose-waiting=1", "lose-waiting=14", "lose-submitting=1", "lose-submitting=14", "drop=1", "drop=14"]
    {
        let ran = succeed_on(&desk, faults, &format!("{render} a.png"));
        assert!(ran.errors.contains("the graphics device was lost"), "{faults}");
        assert!(desk.picture("a.png") == desk.picture("wanted.png"), "{faults}");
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
        desk.succeed(&format!("{render} wanted-{file}"));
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
    // In flight only the sky's nine harmonics and the stride are copied. At rest the calibration rays are read once, and
    // the noise of each of six tiles, which is one number for 16 pixels. Lists of no more numbers go the other way.
    let large: Vec<f64> =
        events(&log, "download").iter().map(|[_, pixels]| *pixels).filter(|pixels| *pixels > 9.0).collect();
    assert!(large.len() == 7 && large.iter().sum::<f64>() == 2048.0 + 3840.0 * 2160.0 / 16.0, "{large:?}");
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
    desk.succeed(&format!("render a.ron -o a.png --size {}x{}", SIZE[0], SIZE[1]));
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
