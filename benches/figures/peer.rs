//! Whole processes of Mandelbulber and of `render`, drawing the same lit views in turns.

use std::path::Path;
use std::process::Command;

use crate::{PROGRAM, geometric_mean, median, seconds};

const ROUNDS: usize = 3;

/// Our view, what makes its shape the peer's, and the peer's eye, formula and parameters.
const VIEWS: [(&str, &[&str], &str); 3] = [
    ("bulb", &["--set", "formula.convention=Sine"], "camera 1.5 -2 1.1;\nformula_1 2;\nN 15;\n[fractal_1]\npower 8;\n"),
    ("box", &[], "camera 3.6 -4.8 2.6;\nformula_1 8;\nN 15;\n[fractal_1]\nmandelbox_scale -1.5;\n"),
    ("menger", &[], "camera 2 -2.7 1.5;\nformula_1 7;\nN 15;\n"),
];

const COMMON: &str = "# Mandelbulber settings file\n# version 2.20\n# only modified parameters\n[main_parameters]\n\
    target 0 0 0;\ncamera_top 0 0 1;\nambient_occlusion_enabled true;\nambient_occlusion_mode 0;\n";

/// The program with no window, and with its settings kept in `folder`.
pub fn mandelbulber(folder: &Path) -> Command {
    let mut command = Command::new("mandelbulber2");
    command.env("QT_QPA_PLATFORM", "offscreen").env("HOME", folder).arg("-n");
    command
}

/// Leaves each pair of pictures in the target folder, to be compared by eye.
pub fn peer() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("peer");
    std::fs::create_dir_all(&folder).expect("a scratch folder");
    println!("| view | Mandelbulber | cold | warm | ratio, cold | ratio, warm |\n|---|--:|--:|--:|--:|--:|");
    let ratios = VIEWS.map(|(name, settings, parameters)| {
        let file = folder.join(format!("{name}.fract"));
        std::fs::write(&file, [COMMON, parameters].concat()).expect("the settings can be written");
        let rounds = [(); ROUNDS].map(|()| {
            let mut theirs = mandelbulber(&folder);
            theirs.args(["-r", "1280x720", "-f", "png", "-o"]).arg(folder.join(format!("{name}-peer.png")));
            let cache = tempfile::tempdir().expect("a scratch folder");
            let mut ours = Command::new(PROGRAM);
            ours.env("MESA_SHADER_CACHE_DIR", cache.path()).args(["render", name, "--samples", "1"]).args(settings);
            ours.arg("-o").arg(folder.join(format!("{name}.png")));
            [seconds(theirs.arg(&file)), seconds(&mut ours), seconds(&mut ours)]
        });
        let [theirs, cold, warm] = [0, 1, 2].map(|column| median(rounds.iter().map(|round| round[column])));
        let ratios = [theirs / cold, theirs / warm];
        println!("| {name} | {theirs:.1} s | {cold:.2} s | {warm:.2} s | {:.1}× | {:.1}× |", ratios[0], ratios[1]);
        ratios
    });
    let [cold, warm] = [0, 1].map(|column| geometric_mean(ratios.iter().map(|view| view[column])));
    println!("\nMandelbulber over render: {cold:.1}× cold, {warm:.1}× warm. The pictures are in {}", folder.display());
}
