//! What it costs to have a formula's derivative worked out, and the classic formulas beside an earlier release's.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::{PROGRAM, dive, median, number, run, seconds};

const ROUNDS: usize = 7;

/// The head of each map, the body of its `iterate` up to the `return`, its `dr`, and what it returns.
const MAPS: [[&str; 5]; 2] = [
    [
        "bulb",
        "// @bailout 2\n// @growth logarithmic\n// @bound 1.2\n// @eye 1.1 -1.5 0.8",
        "let raised = bulb_power(z, 8.0, vec2f(0.0), false);",
        "dr = 8.0 * raised.w * dr + 1.0;",
        "raised.xyz + c",
    ],
    [
        "box",
        "// @cube 6\n// @eye 8 -11 6",
        "let f = box_fold(z, vec3f(1.0)); let k = 2.0 * sphere_fold(dot(f, f), 0.5, 1.0);",
        "dr = k * dr + 1.0;",
        "k * f + c",
    ],
];

fn measured(program: &str, scene: &str) -> Value {
    let arguments = ["bench", scene, "--strategy", "auto", "--size", "640x360", "--repeats", "5", "--json"];
    serde_json::from_slice::<Value>(&run(Command::new(program).args(arguments))).expect("it prints JSON")["results"][0]
        .take()
}

fn derivatives(folder: &Path) {
    println!("| map | by hand | automatic | differences |\n|---|--:|--:|--:|");
    for [name, head, body, dr, next] in MAPS {
        // Work on bits keeps a map from being recorded, and so from being differentiated.
        let cells = [dr, "", "level = f32(bitcast<u32>(z.x) >> 31u);"].map(|line| {
            let file = folder.join("map.wgsl");
            let source = format!("{head}\n// @view formula.iterations=14\nfn iterate(z: vec3f, c: vec3f) -> vec3f {{ {body} {line} return {next}; }}");
            std::fs::write(&file, source).expect("a scratch file");
            let result = measured(PROGRAM, &file.display().to_string());
            format!("{:.0} / {:.2}", number(&result["frame_ms"]), 100.0 * number(&result["wrong_fraction"]))
        });
        println!("| {name} | {} |", cells.join(" | "));
    }
}

pub fn formulas() {
    let folder = tempfile::tempdir().expect("a scratch folder");
    derivatives(folder.path());
    let Ok(release) = std::env::var("TIDEMARCH_RELEASE") else { return };
    let ratio = |time: &dyn Fn(&str) -> f64| median((0..ROUNDS).map(|_| time(PROGRAM) / time(&release)));
    println!("\n| view | frame | a dive to 1e-30 | the first picture there |\n|---|--:|--:|--:|");
    for name in ["bulb-close", "box", "menger", "sierpinski", "julia", "kleinian", "pseudo-kleinian", "maskit"] {
        let frame = ratio(&|program| number(&measured(program, name)["frame_ms"]));
        let timed =
            |arguments: &[&str]| ratio(&|program| seconds(Command::new(program).args(arguments).current_dir(&folder)));
        let dive = timed(&dive(name, "1e-30", "deep.ron"));
        let first = timed(&["render", "deep.ron", "-o", "deep.png", "--size", "160x90", "--samples", "1"]);
        println!("| {name} | {frame:.2}× | {dive:.2}× | {first:.2}× |");
    }
}
