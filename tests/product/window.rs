//! The real window, under Xvfb, driven by xdotool.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::Desk;
use crate::screen::{Running, SIZE, Screen, wait_until};

fn camera_of(text: &str) -> &str {
    let from = &text[text.find("camera:").unwrap()..];
    &from[..from.find("target").unwrap()]
}

#[test]
fn a_view_that_is_found_and_saved_comes_back_after_a_restart_as_render_draws_it() {
    let desk = Desk::new();
    let screen = Screen::start(&desk);
    let mut explorer = screen.open("menger", "Menger");
    screen.xdotool("key 5");
    screen.wait_for_title("Pearl");
    screen.xdotool("sleep 2 mousemove 140 200 mousedown 1 sleep 0.5 mousemove 160 205 sleep 0.5 mousemove 190 210 sleep 0.5 mouseup 1 sleep 0.5");
    let file = screen.save("mine");

    let saved = std::fs::read_to_string(desk.path(&file)).unwrap();
    assert!(saved.contains("formula: Julia"));
    assert_ne!(camera_of(&saved), camera_of(&desk.succeed("check --print pearl")), "the drag moved the camera");
    desk.succeed(&format!("render {file} -o mine.png --size {}x{}", SIZE[0], SIZE[1]));
    let rendered = desk.picture("mine.png");
    screen.wait_for_picture("the window converges on the rendered picture", &rendered);
    screen.xdotool("key ctrl+q");
    wait_until("it quits", || explorer.0.try_wait().unwrap().is_some());
    assert!(explorer.0.wait().unwrap().success());

    let _restarted = screen.open("menger", "Menger");
    // The user's first bookmark is the gallery's first card.
    screen.xdotool("key g sleep 2 mousemove 120 170 sleep 0.5 click 1");
    screen.wait_for_title("mine");
    screen.wait_for_picture("the loaded bookmark gives the same picture", &rendered);
}

#[test]
fn the_window_outlives_its_devices_odd_sizes_and_a_kill() {
    let desk = Desk::new();
    desk.write("plain.ron", "(name: \"Plain\", formula: Menger(iterations: 2), camera: (eye: (2, -2.7, 1.5)))");
    desk.succeed(&format!("render plain.ron -o plain.png --size {}x{}", SIZE[0], SIZE[1]));
    let (screen, rendered) = (Screen::start(&desk), desk.picture("plain.png"));
    let mut explorer = screen.open("plain.ron", "Plain");
    let window = screen.xdotool("search --name Plain").trim().to_owned();
    screen.xdotool("sleep 1 key ctrl+shift+g sleep 1");
    for change in ["windowsize W 1 1", "windowunmap W", "windowmap W", "windowsize W 20000 210", "windowsize W 640 400"]
    {
        screen.xdotool(&format!("{} sleep 1", change.replace('W', &window)));
    }
    screen.xdotool(&format!("windowmove {window} 0 0 windowfocus --sync {window}"));
    screen.wait_for_picture("new devices draw the same scene", &rendered);
    explorer.0.kill().unwrap();
    explorer.0.wait().unwrap();

    let _restarted = screen.open("", "Plain");
    screen.wait_for_picture("the view comes back after the kill", &rendered);
}

#[test]
fn the_window_comes_back_where_it_was() {
    let desk = Desk::new();
    let screen = Screen::start(&desk);
    let mut explorer = screen.open("menger", "Menger");
    screen.xdotool("search --name Menger windowsize --sync 520 330 windowmove --sync 70 40 sleep 1");
    screen.xdotool("key ctrl+q");
    wait_until("it quits", || explorer.0.try_wait().unwrap().is_some());
    let _restarted = screen.open("menger", "Menger");
    wait_until("it has its old place and size", || {
        let place = screen.xdotool("search --name Menger getwindowgeometry");
        place.contains("70,40") && place.contains("520x330")
    });
}

/// Waits until the explorer says that it has drawn a whole picture.
fn converges(explorer: &mut Command) {
    let mut explorer = Running(explorer.env("RUST_LOG", "tidemarch=info").stderr(Stdio::piped()).spawn().unwrap());
    let said = BufReader::new(explorer.0.stderr.take().unwrap()).lines().map(Result::unwrap);
    let (tell, heard) = std::sync::mpsc::channel();
    std::thread::spawn(move || said.for_each(|line| drop(tell.send(line))));
    wait_until("it has converged", || {
        let lines: Vec<String> = heard.try_iter().collect();
        assert!(explorer.0.try_wait().unwrap().is_none(), "it ended: {lines:?}");
        assert!(!lines.iter().any(|line| line.contains("painting the window")), "{lines:?}");
        lines.iter().any(|line| line.contains("converged"))
    });
}

#[test]
fn the_explorer_runs_on_gl_and_under_wayland() {
    let desk = Desk::new();
    desk.write("a.ron", "(formula: Menger(iterations: 1), lights: (shadows: None))");
    converges(desk.command("a.ron").env("DISPLAY", &Screen::start(&desk).display).env("WGPU_BACKEND", "gl"));

    let mut weston = Command::new("weston");
    weston.args([
        "--backend=headless-backend.so",
        "--socket=wayland-test",
        "--width=640",
        "--height=400",
        "--no-config",
    ]);
    let _weston = Running(
        weston
            .env("XDG_RUNTIME_DIR", desk.path(""))
            .stderr(Stdio::null())
            .spawn()
            .expect("weston is needed: run scripts/test"),
    );
    wait_until("weston listens", || desk.path("wayland-test").exists());
    converges(desk.command("a.ron").env("XDG_RUNTIME_DIR", desk.path("")).env("WAYLAND_DISPLAY", "wayland-test"));
}
