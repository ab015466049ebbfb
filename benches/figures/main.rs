//! Makes the figures of `docs/benchmarks.md`, as Markdown: `scripts/bench`, or `scripts/bench PART`.
//!
//! Each part runs the built program, and each ratio is of times from one run.

mod device;
mod formulas;
mod imports;
mod light;
mod meshes;
mod mitsuba;
mod peer;
#[path = "../../tests/stand_in/mod.rs"]
mod stand_in;

use std::process::Command;
use std::time::Instant;

use serde_json::Value;

const PROGRAM: &str = env!("CARGO_BIN_EXE_tidemarch");

fn run(command: &mut Command) -> Vec<u8> {
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

fn seconds(command: &mut Command) -> f64 {
    let started = Instant::now();
    run(command);
    started.elapsed().as_secs_f64()
}

fn json(arguments: &[&str]) -> Value {
    serde_json::from_slice(&run(Command::new(PROGRAM).args(arguments).arg("--json"))).expect("it prints JSON")
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}

fn results(arguments: &[&str]) -> Vec<Value> {
    json(arguments)["results"].as_array().expect("it has results").clone()
}

fn number(value: &Value) -> f64 {
    value.as_f64().expect("a number")
}

fn text(value: &Value) -> &str {
    value.as_str().expect("text")
}

fn print_passes<'a>(results: impl Iterator<Item = &'a Value>) {
    println!("| view | march | light | water | post | frame |\n|---|--:|--:|--:|--:|--:|");
    for result in results {
        let passes = ["march", "light", "water", "post"].map(|pass| format!("{:.0}", number(&result["pass_ms"][pass])));
        println!("| {} | {} | {:.0} |", text(&result["scene"]), passes.join(" | "), number(&result["frame_ms"]));
    }
}

/// Five strategies on the standard views, and each pass of the default one.
fn strategies() {
    let results = results(&["bench"]);
    let views: Vec<&[Value]> = results.chunks(5).collect();
    let names: Vec<&str> = views[0].iter().map(|result| text(&result["strategy"])).collect();
    println!("| view | {} |\n|---|{}", names.join(" | "), "--:|".repeat(5));
    for view in &views {
        let cell = |result: &Value| {
            let [ms, estimates, wrong] =
                ["march_ms", "evaluations_per_pixel", "wrong_fraction"].map(|name| number(&result[name]));
            format!("{ms:.0} / {estimates:.1} / {:.2}", 100.0 * wrong)
        };
        println!("| {} | {} |", text(&view[0]["scene"]), view.iter().map(cell).collect::<Vec<_>>().join(" | "));
    }
    let gain = |name: &str| geometric_mean(views.iter().map(|view| number(&view[0][name]) / number(&view[4][name])));
    println!(
        "\nplain over auto: {:.1}× in time, {:.1}× in estimates\n",
        gain("march_ms"),
        gain("evaluations_per_pixel")
    );
    let start = self::results(&["bench", "island", "--strategy", "auto"]);
    print_passes(views.iter().map(|view| &view[4]).chain(&start));
}

/// Random views of a seed that no constant was fitted on.
fn random() {
    let output =
        run(Command::new(PROGRAM).args(["bench", "--random", "--seed", "14", "--size", "320x180", "--repeats", "1"]));
    let output = String::from_utf8_lossy(&output);
    println!("{}", output.rsplit("\n\n").next().unwrap_or_default());
}

/// The start scene with and without its water, in turns.
fn water() {
    let wet = ["bench", "island", "--strategy", "auto"];
    let pairs: Vec<[Value; 2]> = (0..5)
        .map(|_| {
            [&wet[..], &[&wet[..], &["--set", "water=None"]].concat()].map(|arguments| results(arguments).remove(0))
        })
        .collect();
    let mut ratios: Vec<f64> =
        pairs.iter().map(|[wet, dry]| number(&wet["frame_ms"]) / number(&dry["frame_ms"])).collect();
    ratios.sort_by(f64::total_cmp);
    println!("with water over dry: {:.2}×, from {:.2} to {:.2}", ratios[2], ratios[0], ratios[4]);
}

/// Two half-size panes against the same two pictures drawn apart.
fn panes() {
    let cost = json(&["bench", "bulb", "menger", "--panes", "--size", "640x720"]);
    println!("two panes over their separate renders: {:.2}×", number(&cost["ratio"]));
}

/// The standard views at 1280×720 and at a quarter of the pixels, in turns.
fn pixels() {
    let frames = |size: &str| results(&["bench", "--strategy", "auto", "--size", size]);
    let ratios = frames("1280x720").into_iter().zip(frames("640x360"));
    let ratio = geometric_mean(ratios.map(|(large, small)| number(&large["frame_ms"]) / number(&small["frame_ms"])));
    println!("four times the pixels: {ratio:.2}× the time");
}

/// The arguments that dive from a standard view. The Kleinian's own has no limit set, so it dives from another.
fn dive<'a>(name: &'a str, view: &'a str, file: &'a str) -> Vec<&'a str> {
    let kleinian = ["--set", "formula=Kleinian()", "--set", "camera=(eye: (0.85, -0.85, 0.86), target: (0.3, 0, 0.4))"];
    let mut arguments = vec!["dive", name, "--to", view, "-o", file, "--set", "formula.iterations=None"];
    arguments.extend(kleinian.into_iter().filter(|_| name == "kleinian"));
    arguments
}

/// One dive for each formula, stopped at 1e-2, which floats draw, at 1e-3 and at 1e-30.
fn deep() {
    let folder = tempfile::tempdir().expect("a scratch folder");
    println!("| dive from | 1e-2 | 1e-3 | 1e-30 | 1e-30 over 1e-3 |\n|---|--:|--:|--:|--:|");
    let ratios =
        ["menger", "sierpinski", "box", "julia", "bulb", "kleinian", "pseudo-kleinian", "maskit"].map(|name| {
            let times = ["1e-2", "1e-3", "1e-30"].map(|view| {
                let file = folder.path().join("view.ron").display().to_string();
                run(Command::new(PROGRAM).args(dive(name, view, &file)));
                number(&results(&["bench", &file, "--strategy", "auto", "--size", "640x360"])[0]["frame_ms"])
            });
            println!("| {name} | {:.0} | {:.0} | {:.0} | {:.2}× |", times[0], times[1], times[2], times[2] / times[1]);
            times[2] / times[1]
        });
    println!("\n1e-30 over 1e-3: {:.2}×", geometric_mean(ratios.into_iter()));
}

/// A poster of ten times the pixels, and a film of ten times the frames, as whole processes.
fn scaling() {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let time = |arguments: String| seconds(Command::new(PROGRAM).args(arguments.split(' ')).current_dir(&folder));
    let poster = |size: &str| time(format!("render island -o poster.png --samples 1 --size {size}"));
    poster("64x36");
    let [small, large] = ["3840x2160", "12143x6831"].map(poster);
    println!("ten times the pixels: {:.1}× the time ({small:.1} s, {large:.1} s)", large / small);
    let film = |frames: u32| {
        let stops = format!("(time: 0, bookmark: \"island\"), (time: {}, bookmark: \"island\")", frames - 1);
        std::fs::write(folder.path().join("tour.ron"), format!("(fps: 1, stops: [{stops}])")).expect("a scratch file");
        time(format!("animate tour.ron -o film-{frames}.mp4 --size 640x360 --samples 1"))
    };
    let [short, long] = [30, 300].map(film);
    println!("ten times the frames: {:.1}× the time ({short:.1} s, {long:.1} s)", long / short);
}

/// Two minutes of flight over the start scene.
fn flight() {
    print!("{}", String::from_utf8_lossy(&run(Command::new(PROGRAM).args(["bench", "--flight", "120"]))));
}

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let machine = json(&["bench", "menger", "--size", "8x8", "--strategy", "auto"]);
    println!("{}, {}", text(&machine["adapter"]), text(&machine["driver"]));
    let parts: [(&str, fn()); _] = [
        ("strategies", strategies),
        ("random", random),
        ("water", water),
        ("panes", panes),
        ("pixels", pixels),
        ("deep", deep),
        ("formulas", formulas::formulas),
        ("peer", peer::peer),
        ("light", light::costs),
        ("denoiser", light::denoiser),
        ("mitsuba", mitsuba::mitsuba),
        ("monte-carlo", peer::monte_carlo),
        ("scaling", scaling),
        ("imports", imports::imports),
        ("meshes", meshes::meshes),
        ("flight", flight),
        ("device", device::device),
    ];
    for (name, part) in
        parts.into_iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|wanted| wanted == name))
    {
        println!("\n## {name}\n");
        part();
    }
}
