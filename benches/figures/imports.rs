//! Draws each of Mandelbulber's own examples in both programs, and compares their depth and their look.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use image::{RgbImage, imageops};

use crate::peer::mandelbulber;
use crate::{PROGRAM, median};

const EXAMPLES: &str = "/usr/share/mandelbulber2/examples";
const SIZE: [u32; 2] = [128, 72];
/// Mandelbulber's rays pass through the corners of pixels and ours through their middles. In a small picture of fine detail, that
/// half pixel alone spoils the correlation, so a depth that disagrees is compared again at this size.
const LARGER: [u32; 2] = [320, 180];
/// The look is compared in blocks of this many pixels each way, which makes 32×18.
const BLOCK: u32 = 4;
const LEAST_CORRELATION: f64 = 0.9;
/// The pairs across and down a sheet.
const SHEET: [u32; 2] = [6, 10];

/// Its settings for a picture with few samples, and for one whose light is too slow to wait for.
const WHOLE: &str = "zbuffer_enabled=1#DOF_samples=6#DOF_min_samples=3#antialiasing_enabled=0#stereo_enabled=0";
const UNLIT: &str = "zbuffer_enabled=1#antialiasing_enabled=0#stereo_enabled=0#DOF_enabled=0#DOF_monte_carlo=0#\
    ambient_occlusion_enabled=0#shadows_enabled=0#iteration_fog_enable=0#raytraced_reflections=0";
const PATIENCE: Duration = Duration::from_secs(45);

/// How one scene compares. What one of the programs could not draw is `None`.
struct Compared {
    name: String,
    depth: Option<f64>,
    larger_depth: Option<f64>,
    /// The mean error of colour, and the correlation of brightness.
    look: Option<[f64; 2]>,
    /// Our first note or error.
    said: Option<String>,
}

fn examples(folder: &Path, found: &mut Vec<PathBuf>) {
    for path in folder.read_dir().expect("mandelbulber2-data is installed").flatten().map(|entry| entry.path()) {
        if path.is_dir() {
            examples(&path, found);
        } else if path.extension().is_some_and(|extension| extension == "fract") {
            found.push(path);
        }
    }
}

fn correlation(a: &[f64], b: &[f64]) -> f64 {
    let [mean_a, mean_b] = [a, b].map(|values| values.iter().sum::<f64>() / values.len() as f64);
    let sum = |term: fn(f64, f64) -> f64| a.iter().zip(b).map(|(a, b)| term(a - mean_a, b - mean_b)).sum::<f64>();
    // A flat picture agrees with nothing.
    sum(|a, b| a * b) / (sum(|a, _| a * a) * sum(|_, b| b * b)).sqrt().max(1e-30)
}

/// Equal values share the mean of their ranks.
fn ranks(values: &[f32]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f32::total_cmp);
    let twice =
        |value: &f32| sorted.partition_point(|other| other < value) + sorted.partition_point(|other| other <= value);
    values.iter().map(|value| 0.5 * twice(value) as f64).collect()
}

/// The distance to the nearer of the solid and the water.
fn our_depth(file: &Path) -> Vec<f32> {
    let image = exr::prelude::read_first_flat_layer_from_file(file).expect("an EXR file");
    let mut nearest = vec![f32::INFINITY; image.layer_data.size.area()];
    for channel in image.layer_data.channel_data.list.iter().filter(|it| it.name.eq("Z") || it.name.eq("water.Z")) {
        nearest
            .iter_mut()
            .zip(channel.sample_data.values_as_f32())
            .for_each(|(least, depth)| *least = least.min(depth));
    }
    nearest
}

fn look(pair: &[RgbImage; 2]) -> [f64; 2] {
    let [theirs, ours] = pair.each_ref().map(|picture| {
        let mut blocks = vec![0.0; picture.len() / (BLOCK * BLOCK) as usize];
        for (x, y, pixel) in picture.enumerate_pixels() {
            let block = &mut blocks[3 * (y / BLOCK * (SIZE[0] / BLOCK) + x / BLOCK) as usize..];
            block
                .iter_mut()
                .zip(pixel.0)
                .for_each(|(sum, part)| *sum += f64::from(part) / f64::from(255 * BLOCK * BLOCK));
        }
        blocks
    });
    let error = theirs.iter().zip(&ours).map(|(a, b)| (a - b).abs()).sum::<f64>() / ours.len() as f64;
    let [theirs, ours] =
        [theirs, ours].map(|blocks| blocks.chunks(3).map(|block| block.iter().sum()).collect::<Vec<f64>>());
    [error, correlation(&theirs, &ours)]
}

/// Whether Mandelbulber finishes in time.
fn peer_draws(file: &Path, picture: &Path, [width, height]: [u32; 2], settings: &str) -> bool {
    let mut command = mandelbulber(picture.parent().expect("a folder"));
    command.args(["-r", &format!("{width}x{height}"), "-f", "png", "-O", settings, "-o"]).arg(picture).arg(file);
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().expect("mandelbulber2 is installed");
    let started = Instant::now();
    while child.try_wait().is_ok_and(|status| status.is_none()) && started.elapsed() < PATIENCE {
        std::thread::sleep(Duration::from_millis(50));
    }
    child.kill().ok();
    child.wait().is_ok_and(|status| status.success())
}

/// The error is the last line that `render` wrote.
fn render(file: &Path, output: &Path, [width, height]: [u32; 2], samples: u32) -> Result<(), String> {
    let mut command = Command::new(PROGRAM);
    command.arg("render").arg(file).args(["--size", &format!("{width}x{height}"), "--samples", &samples.to_string()]);
    let output = command.arg("-o").arg(output).output().expect("it runs");
    let error = String::from_utf8_lossy(&output.stderr).lines().last().unwrap_or_default().to_owned();
    if output.status.success() { Ok(()) } else { Err(error) }
}

/// The files' names begin with `stem`. Mandelbulber's are kept for the next run, and so is its picture if that is lit.
fn depth_correlation(file: &Path, stem: &str, size: [u32; 2]) -> Result<f64, String> {
    let [picture, theirs, ours] = [".png", "_zbuffer.png", "-ours.exr"].map(|end| PathBuf::from([stem, end].concat()));
    let is_drawn = theirs.exists() || (size == SIZE && peer_draws(file, &picture, size, WHOLE));
    if !is_drawn {
        peer_draws(file, &picture, size, UNLIT);
        std::fs::remove_file(&picture).ok();
    }
    render(file, &ours, size, 1)?;
    let theirs = image::open(&theirs).map_err(|_| "Mandelbulber did not draw it in time")?;
    Ok(correlation(&ranks(&theirs.to_luma32f()), &ranks(&our_depth(&ours))))
}

/// Also gives the two pictures.
fn compare(file: &Path, folder: &Path, note: Option<String>) -> (Compared, Option<[RgbImage; 2]>) {
    let within = file.strip_prefix(EXAMPLES).expect("an example").with_extension("");
    let stem = folder.join(within.to_string_lossy().replace(|c: char| !c.is_ascii_alphanumeric(), "-"));
    let (stem, name) = (stem.to_string_lossy(), file.file_stem().unwrap_or_default().to_string_lossy().into_owned());
    let depth = match depth_correlation(file, &stem, SIZE) {
        Ok(depth) => depth,
        Err(error) => return (Compared { name, depth: None, larger_depth: None, look: None, said: Some(error) }, None),
    };
    let larger_depth =
        (depth < LEAST_CORRELATION).then(|| depth_correlation(file, &format!("{stem}-larger"), LARGER).ok());
    let [theirs, ours] = [".png", "-ours.png"].map(|end| PathBuf::from([&stem, end].concat()));
    let is_drawn = theirs.exists() && render(file, &ours, SIZE, 4).is_ok();
    let pair = is_drawn.then(|| [theirs, ours].map(|file| image::open(file).expect("a picture").into_rgb8()));
    let look = pair.as_ref().map(look);
    (Compared { name, depth: Some(depth), larger_depth: larger_depth.flatten(), look, said: note }, pair)
}

/// Each pair has Mandelbulber's picture on the left.
fn write_sheets(pairs: &[[RgbImage; 2]], folder: &Path) {
    let cell = [2 * SIZE[0] + 6, SIZE[1] + 6];
    for (number, pairs) in (1..).zip(pairs.chunks((SHEET[0] * SHEET[1]) as usize)) {
        let mut sheet = RgbImage::new(SHEET[0] * cell[0], (pairs.len() as u32).div_ceil(SHEET[0]) * cell[1]);
        for (place, pair) in (0..).zip(pairs) {
            for (side, picture) in (0..).zip(pair) {
                let [x, y] = [place % SHEET[0] * cell[0] + side * SIZE[0], place / SHEET[0] * cell[1]];
                imageops::replace(&mut sheet, picture, x.into(), y.into());
            }
        }
        sheet.save(folder.join(format!("sheet-{number}.png"))).expect("a sheet can be written");
    }
}

fn print_figures(scenes: &[Compared]) {
    let disagrees = |depth: Option<f64>| depth.is_none_or(|depth| depth < LEAST_CORRELATION);
    let mut others: Vec<_> = scenes.iter().filter(|it| disagrees(it.depth)).collect();
    println!("| scene | depth | larger | first note or error |\n|---|--:|--:|---|");
    for Compared { name, depth, larger_depth, said, .. } in &others {
        let [depth, larger] =
            [depth, larger_depth].map(|depth| depth.map_or("not drawn".into(), |it| format!("{it:.3}")));
        println!("| {name} | {depth} | {larger} | {} |", said.as_deref().unwrap_or("none"));
    }
    for when in ["\nAt first", "With the larger pictures"] {
        let (agreeing, silent) = (scenes.len() - others.len(), others.iter().filter(|it| it.said.is_none()).count());
        let share = 100.0 * agreeing as f64 / scenes.len() as f64;
        println!("{when}, the depth of {agreeing} agrees ({share:.1}%). Of the rest, {silent} say nothing.");
        others.retain(|it| disagrees(it.larger_depth));
    }
    let looks: Vec<[f64; 2]> = scenes.iter().filter_map(|it| it.look).collect();
    let [error, brightness] = [0, 1].map(|column| median(looks.iter().map(|look| look[column])));
    println!("Medians of {}: colour error {error:.3}, correlation of brightness {brightness:.3}.", looks.len());
}

/// Leaves sheets of pictures in the target folder, to be compared by eye.
pub fn imports() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("imports");
    std::fs::create_dir_all(&folder).expect("a scratch folder");
    let (mut files, mut refused, mut scenes, mut pairs) = (Vec::new(), BTreeMap::new(), Vec::new(), Vec::new());
    let mut key = String::from("sheet row column: depth, colour error, correlation of brightness, scene\n");
    examples(Path::new(EXAMPLES), &mut files);
    files.sort();
    for file in &files {
        let output = Command::new(PROGRAM).arg("import").arg(file).arg("-o").arg(folder.join("scene.ron")).output();
        let output = output.expect("it runs");
        let said = String::from_utf8_lossy(&output.stderr);
        let said = said.lines().next().and_then(|line| Some(line.rsplit_once(": ")?.1.to_owned()));
        if !output.status.success() {
            let cause = said.unwrap_or_default();
            *refused
                .entry(if cause.starts_with("the formula") { "another formula".into() } else { cause })
                .or_insert(0) += 1;
            continue;
        }
        let (scene, pair) = compare(file, &folder, said);
        if let Some([error, brightness]) = scene.look {
            let (place, depth) = (pairs.len() as u32, scene.depth.unwrap_or_default());
            let [sheet, row, column] =
                [place / SHEET[0] / SHEET[1], place / SHEET[0] % SHEET[1], place % SHEET[0]].map(|it| it + 1);
            writeln!(key, "{sheet} {row} {column}: {depth:.2}, {error:.3}, {brightness:.2}, {}", scene.name).ok();
        }
        scenes.push(scene);
        pairs.extend(pair);
    }
    write_sheets(&pairs, &folder);
    std::fs::write(folder.join("sheets.txt"), key).expect("the key can be written");
    println!("{} of {} import. Refused: {refused:#?}\n", scenes.len(), files.len());
    print_figures(&scenes);
    println!("The sheets, and sheets.txt that names their pictures, are in {}", folder.display());
}
