//! The program as a user or a script meets it.

mod commands;
#[cfg(target_os = "linux")]
mod devices;
#[cfg(unix)]
mod docs;
#[cfg(unix)]
mod films;
mod imports;
#[cfg(unix)]
mod keeping;
#[cfg(target_os = "linux")]
mod layers;
mod limits;
mod measuring;
mod meshes;
#[cfg(target_os = "linux")]
mod screen;
#[cfg(target_os = "linux")]
#[path = "../stand_in/mod.rs"]
mod stand_in;
#[cfg(target_os = "linux")]
mod window;

use std::path::PathBuf;
use std::process::Command;

/// An empty folder to run the program in.
struct Desk(tempfile::TempDir);

struct Ran {
    code: i32,
    out: String,
    errors: String,
}

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    /// The program with these arguments, split at spaces, and no display.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tidemarch"));
        command.args(arguments.split_whitespace()).current_dir(&self.0).env("TIDEMARCH_DATA", self.path("data"));
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command
    }

    fn run(&self, arguments: &str) -> Ran {
        Ran::of(&mut self.command(arguments))
    }

    /// What it printed, if it succeeded.
    #[track_caller]
    fn succeed(&self, arguments: &str) -> String {
        let ran = self.run(arguments);
        assert_eq!(ran.code, 0, "{}", ran.errors);
        ran.out
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// Writes an image of one colour, twice as wide as it is tall.
    fn sky(&self, name: &str, colour: [u8; 3]) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        image::RgbImage::from_pixel(8, 4, colour.into()).save(self.path(name)).unwrap();
    }

    fn picture(&self, name: &str) -> image::RgbImage {
        image::open(self.path(name)).unwrap().into_rgb8()
    }
}

impl Ran {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { code: output.status.code().unwrap(), out, errors }
    }

    #[track_caller]
    fn assert_fails(&self, code: i32, cause: &str) {
        assert!(self.code == code && self.errors.contains(cause), "exit {}: {}", self.code, self.errors);
    }
}
