//! What it costs to have a formula's derivative worked out.

use crate::{number, results};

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

pub fn formulas() {
    let folder = tempfile::tempdir().expect("a scratch folder");
    println!("| map | by hand | automatic | differences |\n|---|--:|--:|--:|");
    for [name, head, body, dr, next] in MAPS {
        // Work on bits keeps a map from being recorded, and so from being differentiated.
        let cells = [dr, "", "level = f32(bitcast<u32>(z.x) >> 31u);"].map(|line| {
            let file = folder.path().join("map.wgsl");
            let source = format!("{head}\n// @view formula.iterations=14\nfn iterate(z: vec3f, c: vec3f) -> vec3f {{ {body} {line} return {next}; }}");
            std::fs::write(&file, source).expect("a scratch file");
            let file = file.display().to_string();
            let result = results(&["bench", &file, "--strategy", "auto", "--size", "640x360", "--repeats", "5"]).remove(0);
            format!("{:.0} / {:.2}", number(&result["frame_ms"]), 100.0 * number(&result["wrong_fraction"]))
        });
        println!("| {name} | {} |", cells.join(" | "));
    }
}
