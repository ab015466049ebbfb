//! Whole processes that mesh a Mandelbulb: ours at three resolutions, and Mandelbulber's.

use std::io::BufRead;
use std::path::Path;
use std::process::Command;

use crate::peer::mandelbulber;
use crate::{PROGRAM, median, seconds};

/// Both programs take a cube of this half width, and the same bulb with as many iterations.
const HALF_WIDTH: f64 = 1.2;
const ITERATIONS: u32 = 12;

fn triangles(ply: &Path) -> String {
    let lines = std::io::BufReader::new(std::fs::File::open(ply).expect("the mesh is there")).lines();
    lines
        .map_while(Result::ok)
        .find_map(|line| Some(line.strip_prefix("element face ")?.to_owned()))
        .unwrap_or_default()
}

/// The seconds that a command takes, and its greatest memory in megabytes.
fn cost(command: &Command, folder: &Path) -> [f64; 2] {
    let (mut timed, report) = (Command::new("time"), folder.join("memory.txt"));
    timed.args(["--format", "%M", "--output"]).arg(&report).arg(command.get_program()).args(command.get_args());
    let time = seconds(timed.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?)))));
    let kilobytes: f64 =
        std::fs::read_to_string(report).ok().and_then(|text| text.trim().parse().ok()).expect("a number");
    [time, kilobytes / 1024.0]
}

pub fn meshes() {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let (folder, corners) = (folder.path(), [-HALF_WIDTH, HALF_WIDTH].map(|side| format!("{side} {side} {side}")));
    let mesh = folder.join("bulb.ply");
    println!("| program | cells | triangles | time | memory |\n|---|--:|--:|--:|--:|");
    let ours = [256, 512, 1024].map(|cells| {
        let mut command = Command::new(PROGRAM);
        command.args([
            "mesh",
            "bulb",
            "--set",
            "formula.convention=Sine",
            "--set",
            &format!("formula.iterations={ITERATIONS}"),
        ]);
        command
            .args(["--resolution", &cells.to_string(), "--box", &corners.join(" ").replace(' ', ","), "-o"])
            .arg(&mesh);
        let rounds = [(); 3].map(|()| cost(&command, folder));
        let [time, memory] = [0, 1].map(|column| median(rounds.iter().map(|round| round[column])));
        println!("| Tidemarch | {cells} | {} | {time:.1} s | {memory:.0} MB |", triangles(&mesh));
        time
    });
    let settings = format!(
        "# Mandelbulber settings file\n# version 2.20\n# only modified parameters\n[main_parameters]\nformula_1 2;\n\
         voxel_custom_limit_enabled true;\nvoxel_limit_min {};\nvoxel_limit_max {};\nvoxel_max_iter {ITERATIONS};\n\
         voxel_samples_x 512;\nvoxel_samples_y 512;\nvoxel_samples_z 512;\nmesh_output_filename {};\n[fractal_1]\npower 8;\n",
        corners[0],
        corners[1],
        mesh.display()
    );
    std::fs::write(folder.join("bulb.fract"), settings).and(std::fs::remove_file(&mesh)).expect("scratch files");
    let [time, memory] = cost(mandelbulber(folder).args(["--voxel", "ply"]).arg(folder.join("bulb.fract")), folder);
    println!("| Mandelbulber | 512 | {} | {time:.1} s | {memory:.0} MB |", triangles(&mesh));
    println!("\ntwice the cells: {:.1}× and {:.1}× the time", ours[1] / ours[0], ours[2] / ours[1]);
    println!("Mandelbulber over mesh: {:.0}×", time / ours[1]);
}
