//! Traced light against Mitsuba 3, on sponges that it builds from cubes in `sponges.py`.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::light::{pixels, render};
use crate::run;

/// The blocks along each side of the picture.
const BLOCKS: usize = 3;
const TOLERANCE: f64 = 0.03;

/// Python with Mitsuba, in a folder of its own. Later versions than this need a newer LLVM than Mesa may have brought.
fn python(folder: &Path) -> PathBuf {
    let python = folder.join("venv/bin/python");
    run(Command::new("python3").args(["-m", "venv"]).arg(folder.join("venv")));
    run(Command::new(&python).args(["-m", "pip", "install", "mitsuba==3.6.4", "numpy"]));
    python
}

fn bookmark([levels, material, light, water]: [&str; 4]) -> String {
    let model = if material == "metal" { "Ggx(metallic: 1, roughness: 0.6)" } else { "Lambert" };
    let lamp = "(position: (2.8, -2.0, 2.2), radius: 0.6, strength: 2, range: 2, visible: true)";
    let (sky, lamp) = if light == "sky" { (1, "") } else { (0, lamp) };
    let sea = "(level: 1.3, waves: [], ripples: 0, glint: None, wet_band: None, caustics: Off, \
               body: Absorbing(absorption: (0, 0, 0), scattering: 0))";
    let sea = if water == "water" { sea } else { "None" };
    format!(
        "(formula: Menger(iterations: {levels}), camera: (eye: (2, -2.7, 3.4), target: (0, 0, 0.3), fov: 30), \
         march: (detail: 0.005), material: (model: {model}, palette: (gradient: Custom(stops: [(colour: (0.8, 0.6, 0.4))]))), \
         lights: (transport: Traced(bounces: 30, denoise: false), lamps: [{lamp}], ambient: 1, key: (strength: 0), \
         fill: (strength: 0), back: (strength: 0)), sky: Uniform(({sky}, {sky}, {sky})), water: {sea})"
    )
}

/// The mean of each block, over its pixels and its three channels.
fn blocks(file: &Path) -> Vec<f64> {
    let (values, mut means) = (pixels(file), vec![0.0; BLOCKS * BLOCKS]);
    let side = (values.len() / 3).isqrt();
    for (index, value) in values.iter().enumerate() {
        let [x, y] = [index / 3 % side, index / 3 / side].map(|at| at * BLOCKS / side);
        means[y * BLOCKS + x] += value * (BLOCKS * BLOCKS) as f64 / values.len() as f64;
    }
    means
}

pub fn mitsuba() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("mitsuba");
    std::fs::create_dir_all(&folder).expect("a scratch folder");
    let (python, script) = (python(&folder), concat!(env!("CARGO_MANIFEST_DIR"), "/benches/figures/sponges.py"));
    println!("| levels | material | light | medium | whole picture | worst block |\n|--:|---|---|---|--:|--:|");
    let mut worst_of_all: f64 = 0.0;
    for index in 0..8_usize {
        let pick = |names: [&'static str; 2], bit: usize| names[(index >> bit) & 1];
        let levels = ["2", "1"][index.count_ones() as usize % 2];
        let case = [levels, pick(["matte", "metal"], 0), pick(["sky", "lamp"], 1), pick(["dry", "water"], 2)];
        let [scene, ours, theirs] =
            ["ron", "exr", "peer.exr"].map(|ending| folder.join(format!("{}.{ending}", case.join("-"))));
        std::fs::write(&scene, bookmark(case)).expect("a scratch file");
        render(&scene, &ours, "--size 96x96 --samples 256");
        run(Command::new(&python).args(["-B", script]).arg(&theirs).args(case));
        let [ours, theirs] = [&ours, &theirs].map(|file| blocks(file));
        let [our_sum, their_sum] = [&ours, &theirs].map(|blocks| blocks.iter().sum::<f64>());
        let worst = ours.iter().zip(&theirs).map(|(ours, theirs)| (ours - theirs).abs() / theirs).fold(0.0, f64::max);
        println!("| {} | {:+.1}% | {:.1}% |", case.join(" | "), 100.0 * (our_sum / their_sum - 1.0), 100.0 * worst);
        worst_of_all = worst_of_all.max(worst);
    }
    assert!(worst_of_all <= TOLERANCE, "a block is {:.1}% off", 100.0 * worst_of_all);
}
