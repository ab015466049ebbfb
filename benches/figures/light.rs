//! What lamps and traced light cost, and what the denoiser saves.

use std::path::Path;
use std::process::Command;

use crate::{PROGRAM, geometric_mean, median, number, results, run, seconds};

const ROUNDS: usize = 3;

/// Draws a scene, and gives the time of the whole process.
pub fn render(scene: &Path, output: &Path, arguments: &str) -> f64 {
    seconds(Command::new(PROGRAM).arg("render").arg(scene).arg("-o").arg(output).args(arguments.split_whitespace()))
}

/// Red, green and blue of each pixel in turn, as the file has them.
pub fn pixels(file: &Path) -> Vec<f64> {
    image::open(file).expect("a picture").into_rgb32f().into_raw().into_iter().map(f64::from).collect()
}

/// The root mean square of the difference.
pub fn error(a: &[f64], b: &[f64]) -> f64 {
    (a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>() / a.len() as f64).sqrt()
}

/// Eight lamps with shadows on a ring about the line of sight, between the eye and the shape.
fn ring_of_lamps(eye: [f64; 3], share: f64, radius: f64) -> String {
    let (eye, up) = (glam::DVec3::from(eye), glam::DVec3::Z);
    let (right, above) = (up.cross(eye).normalize(), eye.cross(up.cross(eye)).normalize());
    let lamp = |index: u32| {
        let (sin, cos) = (f64::from(index) * std::f64::consts::FRAC_PI_4).sin_cos();
        let [x, y, z] = (eye * share + radius * (right * cos + above * sin)).to_array();
        format!("(position: ({x}, {y}, {z}), range: {}, radius: {})", 0.5 * radius, 0.03 * radius)
    };
    format!("lights.lamps=[{}]", (0..8).map(lamp).collect::<Vec<_>>().join(", "))
}

/// One sample of each standard view: as it is, with eight lamps, and traced.
pub fn costs() {
    let views = [
        ("bulb", ring_of_lamps([1.5, -2.0, 1.1], 0.45, 0.9)),
        ("bulb-close", ring_of_lamps([0.75, -1.0, 0.55], 0.92, 0.15)),
        ("box", ring_of_lamps([3.6, -4.8, 2.6], 0.55, 1.8)),
        ("menger", ring_of_lamps([2.0, -2.7, 1.5], 0.5, 0.9)),
        ("menger-inside", ring_of_lamps([0.1, -0.9, 0.12], 0.1, 0.25)),
    ];
    println!("| view | direct | eight lamps | ratio | traced | ratio |\n|---|--:|--:|--:|--:|--:|");
    let ratios = views.map(|(name, lamps)| {
        let settings = ["lights.lamps=[]", &lamps, "lights.transport=Traced(bounces: 3, denoise: false)"];
        let frame = |setting: &str| {
            number(&results(&["bench", name, "--strategy", "auto", "--repeats", "1", "--set", setting])[0]["frame_ms"])
        };
        let rounds = [(); ROUNDS].map(|()| settings.map(frame));
        let [direct, lit, traced] = [0, 1, 2].map(|column| median(rounds.iter().map(|round| round[column])));
        println!("| {name} | {direct:.0} | {lit:.0} | {:.2}× | {traced:.0} | {:.2}× |", lit / direct, traced / direct);
        [lit / direct, traced / direct]
    });
    let [lit, traced] = [0, 1].map(|column| geometric_mean(ratios.iter().map(|view| view[column])));
    println!("\neight lamps: {lit:.2}×; three bounces: {traced:.2}×");
}

/// The error of 32 samples, raw and denoised, and of 256 raw, against 1024 on views that the denoiser was not fitted to.
pub fn denoiser() {
    let folder = tempfile::tempdir().expect("a scratch folder");
    println!("| view | 32 raw | 32 denoised | 256 raw | raw samples that are as good |\n|---|--:|--:|--:|--:|");
    let views = [
        ("shafts", ""),
        ("temple", "--set water=None"),
        ("menger-inside", "--set lights.key.strength=0 --set lights.ambient=2"),
        ("julia", "--look lantern"),
        ("sierpinski", ""),
    ];
    for (name, settings) in views {
        let picture = |samples: u32, denoise: bool| {
            let file = folder.path().join("picture.png");
            let traced = format!("--set lights.transport=Traced(denoise:{denoise}) --set post.bloom=None");
            run(Command::new(PROGRAM)
                .args(["render", name, "-o"])
                .arg(&file)
                .args(format!("--size 160x90 --bits 16 --samples {samples} {traced} {settings}").split_whitespace()));
            pixels(&file)
        };
        let truth = picture(1024, false);
        let [raw, denoised, many] =
            [(32, false), (32, true), (256, false)].map(|(samples, denoise)| error(&picture(samples, denoise), &truth));
        // The truth has noise too, a quarter of the variance of 256 samples, which it shares with them.
        let many = many / 0.75_f64.sqrt();
        let [raw, denoised] = [raw, denoised].map(|error| (error * error - 0.25 * many * many).sqrt());
        let as_good = 32.0 * 8.0_f64.powf((raw / denoised).ln() / (raw / many).ln());
        println!("| {name} | {:.2} | {:.2} | {:.2} | {as_good:.0} |", 255.0 * raw, 255.0 * denoised, 255.0 * many);
    }
}
