//! Imports each of Mandelbulber's own examples, and compares silhouettes with that program's renders.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::peer::mandelbulber;
use crate::{PROGRAM, run};

const EXAMPLES: &str = "/usr/share/mandelbulber2/examples";
const SIZE: &str = "240x180";
/// Settings that are left out on its side, since they hide the silhouette, or are listed as not carried over.
const LEFT_OUT: [&str; 16] = [
    "primitive_",
    "DOF_",
    "stereo_",
    "perspective_type",
    "interior_mode",
    "glow_",
    "volumetric_",
    "iteration_fog",
    "basic_fog",
    "ambient_occlusion",
    "raytraced_",
    "aux_light",
    "fake_lights",
    "random_lights",
    "main_light",
    "MC_",
];

fn examples(folder: &Path, found: &mut Vec<PathBuf>) {
    for path in folder.read_dir().expect("mandelbulber2-data is installed").flatten().map(|entry| entry.path()) {
        if path.is_dir() {
            examples(&path, found);
        } else if path.extension().is_some_and(|extension| extension == "fract") {
            found.push(path);
        }
    }
}

/// The pixels that both programs call solid over those that either does, and the share that is solid.
fn overlap(file: &Path, folder: &Path, stem: &str) -> Option<[f64; 2]> {
    let text = String::from_utf8_lossy(&std::fs::read(file).ok()?).into_owned();
    let still = text.lines().take_while(|line| !line.ends_with("frames]"));
    let kept: Vec<&str> = still
        .filter(|line| !LEFT_OUT.iter().any(|key| line.starts_with(key)) && !line.contains("transparency"))
        .collect();
    let bare =
        kept.join("\n").replace("[main_parameters]", "[main_parameters]\nglow_enabled false;\nshadows_enabled false;");
    let [settings, theirs, ours] = ["fract", "peer.png", "png"].map(|end| folder.join(format!("{stem}.{end}")));
    std::fs::write(&settings, bare + "\n").ok()?;
    if !theirs.exists() {
        run(mandelbulber(folder).args(["-r", SIZE, "-f", "png16alpha", "-o"]).arg(&theirs).arg(&settings));
    }
    let mut render = Command::new(PROGRAM);
    render.arg("render").arg(&settings).args(["--size", SIZE, "--samples", "1", "--transparent", "-o"]).arg(&ours);
    render.output().ok().filter(|output| output.status.success())?;
    let [theirs, ours] = [theirs, ours].map(|file| image::open(file).expect("a picture").into_rgba8());
    let count = |of: fn(bool, bool) -> bool| {
        theirs.pixels().zip(ours.pixels()).filter(|(a, b)| of(a[3] > 127, b[3] > 127)).count() as f64
    };
    Some([count(|a, b| a && b) / count(|a, b| a || b).max(1.0), count(|a, _| a) / theirs.pixels().len() as f64])
}

/// Leaves each pair of pictures in the target folder, to be compared by eye.
pub fn imports() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("imports");
    std::fs::create_dir_all(&folder).expect("a scratch folder");
    let (mut files, mut refused, mut overlaps) = (Vec::new(), BTreeMap::new(), Vec::new());
    examples(Path::new(EXAMPLES), &mut files);
    files.sort();
    for (index, file) in files.iter().enumerate() {
        let output = Command::new(PROGRAM)
            .arg("import")
            .arg(file)
            .arg("-o")
            .arg(folder.join("scene.ron"))
            .output()
            .expect("it runs");
        if output.status.success() {
            let found = overlap(file, &folder, &index.to_string());
            if found.is_none_or(|[overlap, _]| overlap < 0.95) {
                println!("{index}, {}: {found:.3?}", file.file_name().unwrap_or_default().display());
            }
            overlaps.push(found.unwrap_or_default());
        } else {
            let error = String::from_utf8_lossy(&output.stderr).lines().next().unwrap_or_default().to_owned();
            let cause = if error.contains("the formula “") {
                "another formula"
            } else {
                error.rsplit(": ").next().unwrap_or_default()
            };
            *refused.entry(cause.to_owned()).or_insert(0) += 1;
        }
    }
    println!("\n{} of {} import. Refused: {refused:#?}", overlaps.len(), files.len());
    for (name, most) in [("all", 1.0), ("those with a twentieth or more of sky", 0.95)] {
        let kept: Vec<f64> = overlaps.iter().filter(|[_, solid]| *solid <= most).map(|[overlap, _]| *overlap).collect();
        let good = kept.iter().filter(|overlap| **overlap >= 0.95).count();
        println!(
            "{name}: {good} of {} overlap by 95% or more; the median is {:.3}",
            kept.len(),
            crate::median(kept.iter().copied())
        );
    }
}
