//! What a GPU's owner would meet, as far as the tests' stand-in for one can show it.

use std::process::Command;

use serde_json::Value;

use super::stand_in::{self, events, most};
use super::{PROGRAM, number};

/// What it printed, and its log, if it succeeded.
fn run_on(faults: &str, folder: &tempfile::TempDir, arguments: &str) -> Option<(Vec<u8>, String)> {
    let mut command = Command::new(PROGRAM);
    let output = stand_in::with(command.args(arguments.split(' ')).current_dir(folder), faults).output().ok()?;
    output.status.success().then(|| (output.stdout, String::from_utf8_lossy(&output.stderr).into_owned()))
}

pub fn device() {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let must_run = |faults: &str, arguments: &str| run_on(faults, &folder, arguments).expect("it runs on the stand-in");
    println!("| measure | figure |\n|---|--:|");

    let (printed, log) = must_run("free", "bench island --flight 6 --size 3840x2160 --json");
    let flight: Value = serde_json::from_slice(&printed).expect("it prints JSON");
    println!("| width marched in a 3840×2160 flight, with drawing free | {} |", number(&flight["width"]));
    println!("| device memory in that run, at its peak | {:.0} MB |", most(&log, "memory"));
    // The larger ones are the calibration rays and the noise, which are read once the flight is over.
    let moved: f64 = events(&log, "download").iter().map(|[_, pixels]| pixels).filter(|pixels| **pixels < 1000.0).sum();
    println!("| pixels copied out of textures in it, a frame | {:.0} |", moved / number(&flight["frames"]));
    println!("| a frame of it, which is all overhead | {:.1} ms |", number(&flight["median_ms"]));

    let render = |faults: &str, size: &str| {
        run_on(faults, &folder, &format!("render island -o a.png --samples 2 --size {size}"))?;
        std::fs::read(folder.path().join("a.png")).ok()
    };
    for (faults, size) in [
        ("lose-waiting=20", "640x360"),
        ("lose-submitting=20", "640x360"),
        ("drop=20", "640x360"),
        ("heap=100", "1920x1080"),
    ] {
        let is_same = render(faults, size).is_some_and(|picture| Some(picture) == render("", size));
        println!("| `render` under the fault `{faults}` | {} |", if is_same { "the same file" } else { "FAILED" });
    }

    let longest = |scene: &str, size: &str| {
        // lavapipe compiles in a shader's first submission, which a GPU does not. This fills its cache.
        let render = format!("render {scene} -o a.png --samples 1 --size {size}");
        must_run("", &render);
        most(&must_run("timed", &render).1, "submit")
    };
    println!("| the longest submission of `bulb` at 7000×4000 | {:.0} ms |", longest("bulb", "7000x4000"));
    let list = String::from_utf8(must_run("", "list").0).expect("it prints text");
    let names = list.lines().filter_map(|line| line.split_whitespace().next());
    let (ms, name) =
        names.map(|name| (longest(name, "1280x720"), name)).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
    println!("| the longest of any shipped bookmark at 1280×720 | {ms:.0} ms (`{name}`) |");
}
