//! A screen of Xvfb, with the real window on it and xdotool for hands.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use image::RgbImage;

use crate::Desk;

pub const SIZE: [u32; 2] = [640, 400];

/// Ends its process even when a test fails.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

pub struct Screen<'a> {
    desk: &'a Desk,
    pub display: String,
    _server: Running,
}

/// The limit only ends a hang.
#[track_caller]
pub fn wait_until(what: &str, mut done: impl FnMut() -> bool) {
    let limit = Instant::now() + Duration::from_secs(240);
    while !done() {
        assert!(Instant::now() < limit, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(200));
    }
}

impl<'a> Screen<'a> {
    pub fn start(desk: &'a Desk) -> Self {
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

    pub fn xdotool(&self, arguments: &str) -> String {
        let output = Command::new("xdotool").args(arguments.split(' ')).env("DISPLAY", &self.display).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn wait_for_title(&self, title: &str) {
        wait_until(title, || !self.xdotool(&format!("search --onlyvisible --name {title}")).is_empty());
    }

    /// Opens the explorer, and pauses its water.
    pub fn open(&self, scene: &str, title: &str) -> Running {
        self.open_as(&mut self.desk.command(scene), title)
    }

    pub fn open_as(&self, explorer: &mut Command, title: &str) -> Running {
        let explorer =
            Running(explorer.env("DISPLAY", &self.display).env("WINIT_X11_SCALE_FACTOR", "1").spawn().unwrap());
        self.wait_for_title(title);
        self.xdotool(&format!("search --name {title} windowfocus --sync mousemove 200 200 key space"));
        explorer
    }

    /// Xvfb keeps the screen in a file, whose last bytes are the pixels as blue, green, red and a spare.
    pub fn picture(&self) -> RgbImage {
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
    pub fn wait_for_picture(&self, what: &str, wanted: &RgbImage) {
        self.xdotool("key h mousemove 0 0");
        let alike = |picture: RgbImage| {
            let mut compared = picture.enumerate_pixels().filter(|(x, y, _)| *x > 32 || *y > 32);
            compared.all(|(x, y, pixel)| (0..3).all(|channel| pixel[channel].abs_diff(wanted[(x, y)][channel]) <= 1))
        };
        wait_until(what, || alike(self.picture()));
    }

    /// Saves to the gallery under `name`, and gives the bookmark's file.
    pub fn save(&self, name: &str) -> String {
        let file = format!("data/bookmarks/{name}.ron");
        self.xdotool("key ctrl+s sleep 2");
        self.xdotool(&format!("type {name}"));
        self.xdotool("sleep 1 key Return");
        // An empty file claims the name first.
        wait_until("the bookmark is saved", || self.desk.path(&file).metadata().is_ok_and(|file| file.len() > 0));
        file
    }
}
