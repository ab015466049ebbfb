//! `bench` and `compare`.

use serde_json::Value;

use crate::Desk;

const QUICK: &str = "--size 64x36 --repeats 1";

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn bench_prints_json_for_scripts_and_a_table_for_people() {
    let desk = Desk::new();
    let report = json(&desk.succeed(&format!("bench menger {QUICK} --strategy plain --strategy auto --json")));
    assert!(
        ["adapter", "driver", "version", "timer", "stage"]
            .iter()
            .all(|name| report[name].as_str().is_some_and(|text| !text.is_empty()))
    );
    let [plain, auto] = report["results"].as_array().unwrap().as_slice() else { panic!("not two results") };
    assert!(plain["scene"] == "menger" && plain["strategy"] == "plain" && auto["strategy"] == "auto");
    assert!(auto["width"] == 64 && auto["height"] == 36 && auto["exhausted_fraction"] == 0.0);
    let number = |value: &Value| value.as_f64().unwrap();
    assert_eq!(plain["evaluations_per_pixel"], plain["steps"]["mean"]);
    assert!(number(&auto["evaluations_per_pixel"]) < 0.5 * number(&plain["evaluations_per_pixel"]));
    assert!(["p50", "p95", "max"].map(|name| number(&plain["steps"][name])).is_sorted());
    assert!((0.25..0.4).contains(&number(&auto["hit_fraction"])) && number(&auto["wrong_fraction"]) < 0.02);
    assert!(number(&auto["march_ms"]) > 0.0 && number(&auto["frame_ms"]) > number(&auto["march_ms"]));

    let table = desk.succeed(&format!("bench menger {QUICK}"));
    assert!(
        table.contains(report["adapter"].as_str().unwrap())
            && table.lines().filter(|line| line.starts_with("menger")).count() == 5
    );
}

#[test]
fn bench_times_panes_against_separate_renders() {
    let cost = json(&Desk::new().succeed(&format!("bench menger sierpinski --panes {QUICK} --json")));
    let [panes, separate] = ["panes_ms", "separate_ms"].map(|name| cost[name]["median"].as_f64().unwrap());
    assert!((cost["ratio"].as_f64().unwrap() - panes / separate).abs() < 1e-9);
}

#[test]
fn bench_flies_and_reports_its_frames() {
    let desk = Desk::new();
    let cost = json(&desk.succeed("bench menger --flight 1 --size 64x36 --json"));
    let number = |name: &str| cost[name].as_f64().unwrap();
    assert!(number("frames") >= 1.0 && number("median_ms") <= number("p95_ms"));
    assert!((8.0..=64.0).contains(&number("width")) && number("merged_width") >= number("width"));
    desk.run("bench menger bulb --flight 1").assert_fails(2, "one scene");
}

#[test]
fn a_name_stays_text_in_csv_and_html() {
    let desk = Desk::new();
    desk.write("odd.ron", r#"(name: "=1+1,\"<script>x</script>", formula: Menger)"#);
    let text = desk.succeed(&format!("bench odd.ron {QUICK} --strategy auto --csv --report odd.html"));
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    assert!(reader.headers().unwrap().iter().any(|name| name == "steps_p95"));
    assert_eq!(&reader.records().next().unwrap().unwrap()[0], "'=1+1,\"<script>x</script>");
    let page = std::fs::read_to_string(desk.path("odd.html")).unwrap();
    assert!(!page.contains("<script") && page.contains("&quot;&lt;script&gt;"));
    assert_eq!(
        [page.matches("src=").count(), page.matches("src=\"data:image/png").count(), page.matches("<svg").count()],
        [2, 2, 3]
    );
}

#[test]
fn a_baseline_can_fail_a_script() {
    let desk = Desk::new();
    let bench = format!("bench menger {QUICK} --strategy plain");
    // Times that no run can exceed leave only the counts to regress.
    let mut old = json(&desk.succeed(&format!("{bench} --json")));
    ["march_ms", "frame_ms"].iter().for_each(|name| old["results"][0][name] = 1e9.into());
    desk.write("old.json", &old.to_string());
    assert!(desk.succeed(&format!("{bench} --baseline old.json --fail-on-regression")).contains("+0.0%"));
    let slower = format!("{bench} --baseline old.json --set march.step_factor=0.5");
    assert!(desk.succeed(&slower).contains("REGRESSION"));
    desk.run(&format!("{slower} --fail-on-regression")).assert_fails(1, "rose by more than 10%");
    desk.run("bench menger --size 32x18 --strategy plain --baseline old.json --fail-on-regression")
        .assert_fails(2, "another size");
    assert!(
        desk.run(&format!("{bench} --baseline old.json --set formula.iterations=1")).errors.contains("at 5 iterations")
    );
    desk.write("old.json", "[1]");
    desk.run(&format!("{bench} --baseline old.json")).assert_fails(2, "old.json");
}

#[test]
fn compare_draws_each_pane_as_render_does_under_its_label() {
    let desk = Desk::new();
    let report = json(&desk.succeed("compare menger sierpinski -o both.png --size 400x200 --samples 1 --json"));
    let [width, height] = ["width", "height"].map(|side| report["results"][1][side].as_u64().unwrap() as u32);
    assert!(
        report["results"][1]["scene"] == "sierpinski" && (190..200).contains(&width) && (140..190).contains(&height)
    );
    desk.succeed(&format!("render sierpinski -o alone.png --size {width}x{height} --samples 1"));
    let (both, alone) = (desk.picture("both.png"), desk.picture("alone.png"));
    let lies_at =
        |left: u32, top: u32| alone.enumerate_pixels().all(|(x, y, pixel)| both[(left + x, top + y)] == *pixel);
    assert!((200..=400 - width).any(|left| (10..=200 - height).any(|top| lies_at(left, top))));
}

#[test]
fn a_pane_that_fails_is_reported_while_the_others_are_drawn() {
    let desk = Desk::new();
    desk.write("bad.ron", "(formula: Nothing)");
    let ran = desk.run("compare menger bad.ron -o both.png --size 200x100 --json");
    ran.assert_fails(2, "bad.ron:1:11");
    let results = &json(&ran.out)["results"];
    assert!(
        results[0]["hit_fraction"].as_f64().unwrap() > 0.1 && results[1]["error"].as_str().unwrap().contains("Nothing")
    );
    assert_eq!(desk.picture("both.png").dimensions(), (200, 100));
    desk.write("two.ron", "(panes: [(), ()])");
    desk.run("bench two.ron").assert_fails(2, "this is a comparison");
    desk.run("compare menger -o one.png").assert_fails(2, "2 to 4 scenes");
}

#[test]
fn random_views_follow_their_seed_and_are_summed_up_with_the_worst() {
    let desk = Desk::new();
    let bench = |more: &str| -> serde_json::Value {
        serde_json::from_str(&desk.succeed(&format!("bench --size 32x18 --repeats 1 --json {more}"))).unwrap()
    };
    let (first, other) =
        (bench("--random 1 --seed 5 --save-views views"), bench("--random 1 --seed 6 --strategy auto"));
    let (auto, summary) = (&first["results"][1], &first["summary"][1]);
    assert_eq!((&first["seed"], &summary["strategy"]), (&5.into(), &"auto".into()));
    assert_eq!(
        [&summary["wrong_fraction"]["worst"], &summary["speedup"]["worst_scene"]],
        [&auto["wrong_fraction"], &auto["scene"]]
    );
    assert_ne!(auto["steps"], other["results"][0]["steps"]);
    assert_eq!(bench("views/5-0-aexion-far.ron --strategy auto")["results"][0]["steps"], auto["steps"]);
    assert_eq!(
        ["bench --seed 1", "bench bulb --random 2", "bench --random 0", "bench bulb --seed 1"]
            .map(|line| desk.run(line).code),
        [2; 4]
    );
}

#[test]
fn render_warns_of_an_estimate_that_overshoots() {
    let desk = Desk::new();
    desk.write("ball.wgsl", "fn estimate(p: vec3f) -> f32 { return 1.9 * (length(p) - 1.0); }");
    let errors = |more: &str| desk.run(&format!("render ball.wgsl -o a.png --size 64x36 {more}")).errors;
    assert!(errors("--set march.strategy=Plain").contains("a step factor of 0.5 mends"));
    assert!(!errors("--set march.strategy=Plain --set march.step_factor=0.5").contains("warning"));
    assert!(!errors("").contains("warning"));
    desk.write(
        "blind.wgsl",
        "fn estimate(p: vec3f) -> f32 { return select(2.0, -1.0, abs(p.z) < 0.005 && length(p) < 1.0); }",
    );
    let doubts = |file: &str| {
        let line = format!("bench {file} --size 32x18 --strategy auto --set camera.eye=(1,1,1)");
        desk.run(&line).errors.contains("reference")
    };
    assert_eq!(["ball.wgsl", "blind.wgsl"].map(doubts), [false, true]);
}
