//! The real window, under Xvfb, driven by xdotool.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use image::RgbImage;

use crate::Desk;

const SIZE: [u32; 2] = [640, 400];

/// Ends its process even when a test fails.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

struct Screen<'a> {
    desk: &'a Desk,
    display: String,
    _server: Running,
}

/// The limit only ends a hang.
#[track_caller]
fn wait_until(what: &str, mut done: impl FnMut() -> bool) {
    let limit = Instant::now() + Duration::from_secs(240);
    while !done() {
        assert!(Instant::now() < limit, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(200));
    }
}

impl<'a> Screen<'a> {
    fn start(desk: &'a Desk) -> Self {
        let mut server = Command::new("Xvfb");
        server.args([
            "-displayfd",
            "1",
            "-noreset",
            "-nolisten",
            "tcp",
            "-screen",
            "0",
            &format!("{}x{}x24", SIZE[0], SIZE[1]),
            "-fbdir",
        ]);
        let mut server = Running(
            server.arg(desk.path("")).stdout(Stdio::piped()).spawn().expect("Xvfb is needed: run scripts/test"),
        );
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { desk, display: format!(":{number}"), _server: server }
    }

    fn xdotool(&self, arguments: &str) -> String {
        let output = Command::new("xdotool").args(arguments.split(' ')).env("DISPLAY", &self.display).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    }

    fn wait_for_title(&self, title: &str) {
        wait_until(title, || !self.xdotool(&format!("search --onlyvisible --name {title}")).is_empty());
    }

    /// Opens the explorer, and pauses its water.
    fn open(&self, scene: &str, title: &str) -> Running {
        let explorer = Running(
            self.desk.command(scene).env("DISPLAY", &self.display).env("WINIT_X11_SCALE_FACTOR", "1").spawn().unwrap(),
        );
        self.wait_for_title(title);
        self.xdotool(&format!("search --name {title} windowfocus --sync mousemove 200 200 key space"));
        explorer
    }

    /// Xvfb keeps the screen in a file, whose last bytes are the pixels as blue, green, red and a spare.
    fn picture(&self) -> RgbImage {
        let bytes = std::fs::read(self.desk.path("Xvfb_screen0")).unwrap();
        let pixels = &bytes[bytes.len() - (4 * SIZE[0] * SIZE[1]) as usize..];
        RgbImage::from_vec(
            SIZE[0],
            SIZE[1],
            pixels.chunks(4).flat_map(|pixel| [pixel[2], pixel[1], pixel[0]]).collect(),
        )
        .unwrap()
    }

    /// The pointer's corner of the screen is left out, since Xvfb draws the pointer into it.
    fn wait_for_picture(&self, what: &str, wanted: &RgbImage) {
        self.xdotool("key h mousemove 0 0");
        let alike = |picture: RgbImage| {
            let mut compared = picture.enumerate_pixels().filter(|(x, y, _)| *x > 32 || *y > 32);
            compared.all(|(x, y, pixel)| (0..3).all(|channel| pixel[channel].abs_diff(wanted[(x, y)][channel]) <= 1))
        };
        wait_until(what, || alike(self.picture()));
    }

    /// Saves to the gallery under `name`, and gives the bookmark's file.
    fn save(&self, name: &str) -> String {
        let file = format!("data/bookmarks/{name}.ron");
        self.xdotool("key ctrl+s sleep 2");
        self.xdotool(&format!("type {name}"));
        self.xdotool("sleep 1 key Return");
        // An empty file claims the name first.
        wait_until("the bookmark is saved", || self.desk.path(&file).metadata().is_ok_and(|file| file.len() > 0));
        file
    }
}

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
