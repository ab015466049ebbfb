//! This program beside a build of an earlier release, in turns. `TIDEMARCH_RELEASE` names that build.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::{PROGRAM, geometric_mean, median, number, run, seconds};

/// The samples of a converged picture.
const CONVERGED: &str = "128";
const ROUNDS: usize = 3;

/// The bookmarks that the gallery's page shows, and that the release has too.
fn showpieces(release: &str) -> Vec<&'static str> {
    let list = String::from_utf8(run(Command::new(release).arg("list"))).expect("it prints text");
    let is_released = |name: &&str| list.lines().any(|line| line.split_whitespace().next() == Some(name));
    let pictures = include_str!("../../docs/gallery.md").split("](gallery/").skip(1);
    pictures.filter_map(|rest| Some(rest.split_once(".jpg")?.0)).filter(is_released).collect()
}

/// Draws a picture, and gives the time that took and its bytes.
fn render(program: &str, arguments: &[&str], file: &Path) -> (f64, Vec<u8>) {
    let taken = seconds(Command::new(program).arg("render").args(arguments).arg("-o").arg(file));
    (taken, image::open(file).expect("it wrote a picture").into_rgb8().into_raw())
}

/// The root of the mean squared difference and the mean difference, in levels of 255.
fn errors(picture: &[u8], converged: &[u8]) -> [f64; 2] {
    let mean = |power: i32| {
        picture.iter().zip(converged).map(|(a, b)| f64::from(a.abs_diff(*b)).powi(power)).sum::<f64>()
            / picture.len() as f64
    };
    [mean(2).sqrt(), mean(1)]
}

/// Default renders of the showpieces: their time, and at a size that can be converged, their error.
fn pictures(programs: [&str; 2]) {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let file = folder.path().join("picture.png");
    println!(
        "| showpiece | release | now | as fast | RMS error, over the release's | mean error, likewise |\n|---|--:|--:|--:|--:|--:|"
    );
    let measure = |name: &str| {
        let [old, new] = programs.map(|program| {
            let small = |more: &[&str]| render(program, &[&[name, "--size", "192x108"], more].concat(), &file).1;
            let errors = errors(&small(&[]), &small(&["--samples", CONVERGED]));
            // A strip has the same shaders, and fills the cache with them.
            render(program, &[name, "--size", "4x720"], &file);
            (render(program, &[name], &file).0, errors)
        });
        let ratios = [old.0 / new.0, new.1[0] / old.1[0], new.1[1] / old.1[1]];
        println!(
            "| {name} | {:.1} s | {:.1} s | {:.2}× | {:.2} | {:.2} |",
            old.0, new.0, ratios[0], ratios[1], ratios[2]
        );
        ratios
    };
    let rows: Vec<[f64; 3]> = showpieces(programs[0]).into_iter().map(measure).collect();
    let [speed, rms, mean] = [0, 1, 2].map(|column| geometric_mean(rows.iter().map(|row| row[column])));
    println!("| geometric mean | | | {speed:.2}× | {rms:.2} | {mean:.2} |");
}

/// Flights over the start scene, each first with an empty shader cache and then with a full one.
fn flights(programs: [&str; 2]) {
    let fly = |program: &str| {
        let cache = tempfile::tempdir().expect("a scratch folder");
        ["1", "10"].map(|seconds| {
            let mut command = Command::new(program);
            command.env("MESA_SHADER_CACHE_DIR", cache.path()).args(["bench", "--flight", seconds, "--json"]);
            serde_json::from_slice::<Value>(&run(&mut command)).expect("it prints JSON")
        })
    };
    let rounds = [(); ROUNDS].map(|()| programs.map(fly));
    println!("\n| measure | release | now |\n|---|--:|--:|");
    for (name, flight) in [("first_picture_ms", 0), ("width", 1), ("merged_width", 1), ("converge_ms", 1)] {
        let [old, new] = [0, 1].map(|program| median(rounds.iter().map(|round| number(&round[program][flight][name]))));
        println!("| {name} | {old:.0} | {new:.0} |");
    }
}

pub fn release() {
    let Ok(release) = std::env::var("TIDEMARCH_RELEASE") else {
        return println!("Set TIDEMARCH_RELEASE to the program of an earlier release.");
    };
    pictures([&release, PROGRAM]);
    flights([&release, PROGRAM]);
}
