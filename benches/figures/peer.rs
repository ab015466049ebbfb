//! Whole processes of Mandelbulber and of `render`, drawing the same lit views in turns.

use std::path::Path;
use std::process::Command;

use crate::light::{error, pixels, render};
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

/// A matte grey sponge under a sun and a grey sky, with three bounces, as each program has it.
const BOUNCING: [&str; 2] = [
    "camera 2 -2.7 1.5;\nformula_1 7;\nambient_occlusion_enabled false;\nglow_enabled false;\nDOF_monte_carlo true;\n\
     DOF_MC_global_illumination true;\nMC_soft_shadows_enable true;\nreflections_max 3;\nDOF_samples 32;\nDOF_min_samples 32;\n\
     DOF_max_noise 0.00001;\nmain_light_intensity 0.5;\nmat1_is_defined true;\nmat1_use_colors_from_palette false;\n\
     mat1_specular_plastic_enable false;\nmat1_specular_metallic false;\nmat1_surface_color c000 c000 c000;\n\
     background_color_1 4000 4000 4000;\nbackground_color_2 4000 4000 4000;\nbackground_color_3 4000 4000 4000;\n",
    "(formula: Menger, camera: (eye: (2, -2.7, 1.5)), sky: Uniform((0.25, 0.25, 0.25)), \
     material: (model: Lambert, palette: (gradient: Custom(stops: [(colour: (0.75, 0.75, 0.75))]))), \
     lights: (transport: Traced(bounces: 3, denoise: false), follow_camera: true, ambient: 1, fill: (strength: 0), \
     back: (strength: 0), key: (azimuth: -135, elevation: 45, colour: (1, 1, 1), strength: 0.67), shadows: (sharpness: 60)))",
];

/// The time that each program takes to the noise of 32 of Mandelbulber's samples, with no denoiser. Both files are linear.
pub fn monte_carlo() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("peer");
    std::fs::create_dir_all(&folder).expect("a scratch folder");
    let [theirs, ours, picture] = ["traced.fract", "traced.ron", "traced.exr"].map(|name| folder.join(name));
    std::fs::write(&theirs, [COMMON, BOUNCING[0]].concat())
        .and(std::fs::write(&ours, BOUNCING[1]))
        .expect("scratch files");
    let relative = |a: &[f64], b: &[f64]| error(a, b) * a.len() as f64 / a.iter().sum::<f64>();
    // Each of its runs has other random numbers.
    let [(first, time), (second, _)] = ["traced-1.png", "traced-2.png"].map(|name| {
        let time = seconds(
            mandelbulber(&folder).args(["-r", "320x180", "-f", "png16", "-o"]).arg(folder.join(name)).arg(&theirs),
        );
        (pixels(&folder.join(name)), time)
    });
    let noise = relative(&first, &second) / 2.0_f64.sqrt();
    let draw = |samples: u32| {
        let time = render(&ours, &picture, &format!("--size 320x180 --samples {samples}"));
        (pixels(&picture), time)
    };
    let truth = draw(512).0;
    println!(
        "| program | samples | noise | time |\n|---|--:|--:|--:|\n| Mandelbulber | 32 | {:.1}% | {time:.1} s |",
        100.0 * noise
    );
    for samples in [4, 6, 8, 12, 16, 24, 32, 48, 64, 96] {
        let (light, own_time) = draw(samples);
        if relative(&truth, &light) <= noise {
            println!("| Tidemarch | {samples} | {:.1}% | {own_time:.2} s |", 100.0 * relative(&truth, &light));
            return println!("\nMandelbulber over render: {:.1}×", time / own_time);
        }
    }
    println!("96 samples do not reach that noise");
}
