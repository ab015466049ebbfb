//! `render`, `check`, `list` and `info`.

use exr::prelude::{AttributeValue, FlatSamples, Text};

use crate::{Desk, Ran};

#[test]
fn render_writes_the_picture_that_the_library_draws() {
    let desk = Desk::new();
    assert_eq!(
        desk.succeed("render menger -o a.PNG --size 64X36 --samples 2 --strategy plain --set formula.iterations=2")
            .trim(),
        "a.PNG"
    );
    let scene = tidemarch::Scene::open("menger")
        .unwrap()
        .with("formula.iterations=2")
        .unwrap()
        .with("march.strategy=Plain")
        .unwrap();
    assert_eq!(tidemarch::Scene::from_ron(&scene.to_ron()).unwrap(), scene);
    let drawn = tidemarch::Renderer::new().unwrap().render(&scene, 64, 36, 2).unwrap();
    assert_eq!((drawn.width(), drawn.height()), (64, 36));
    assert!(image::open(desk.path("a.PNG")).unwrap().into_rgba8().as_raw() == drawn.rgba());
    assert!(tidemarch::Scene::from_ron("(x: 1)").unwrap_err().is_bad_input());
}

#[test]
fn time_moves_the_water() {
    let desk = Desk::new();
    ["0", "0.0", "-1.5"].iter().for_each(|time| {
        drop(desk.succeed(&format!("render island -o at{time}.png --size 64x36 --samples 1 --time {time}")))
    });
    assert!(
        desk.picture("at0.png") == desk.picture("at0.0.png") && desk.picture("at0.png") != desk.picture("at-1.5.png")
    );
}

#[test]
fn an_exr_holds_every_channel_in_scene_units() {
    let desk = Desk::new();
    desk.write(
        "cube.ron",
        "(formula: Menger(iterations: 0), camera: (eye: (0, 0, 6)), sky: Uniform((2, 3, 4)), march: (detail: 0.01))",
    );
    let read = |settings: &str| {
        desk.succeed(&format!("render cube.ron -o cube.exr --size 9x9 --samples 1 {settings}"));
        let image = exr::prelude::read_all_flat_layers_from_file(desk.path("cube.exr")).unwrap();
        let [layer] = image.layer_data.as_slice() else { panic!("not one part") };
        let mut attributes = layer.attributes.other.iter().chain(&image.attributes.other);
        assert!(attributes.any(|(name, value)| *name == *"unit" && *value == AttributeValue::Text(Text::from("1"))));
        let channel = |channel: &exr::prelude::AnyChannel<FlatSamples>| match &channel.sample_data {
            FlatSamples::F32(samples) => (channel.name.to_string(), samples.clone()),
            _ => panic!("not 32-bit floats"),
        };
        layer.channel_data.list.iter().map(channel).collect::<std::collections::BTreeMap<_, _>>()
    };
    let near = |found: f32, expected: f32| (found - expected).abs() < 0.02;

    let dry = read("");
    assert!(dry.keys().eq(["B", "G", "N.X", "N.Y", "N.Z", "R", "Z", "iterations", "steps"]));
    assert_eq!([dry["R"][0], dry["G"][0], dry["B"][0], dry["Z"][0]], [2.0, 3.0, 4.0, f32::INFINITY]);
    assert!(near(dry["Z"][40], 5.0) && near(dry["N.Z"][40], 1.0) && dry["steps"][40] >= 1.0);
    let wet = read("--set water=(level:2,waves:[],ripples:0)");
    assert!(near(wet["water.Z"][40], 4.0) && near(wet["water.path"][40], 1.0) && wet["water.path"][0].is_infinite());
    assert!((wet["water.F"][40] - 0.0204).abs() < 1e-4);
}

#[test]
fn a_traced_exr_has_albedo_and_raw_light_and_sampling_stops_at_a_noise_or_a_time() {
    let desk = Desk::new();
    desk.write(
        "sponge.ron",
        "(formula: Menger(iterations: 1), camera: (eye: (2, -2.7, 1.5)), lights: (transport: Traced()), \
         material: (model: Lambert, palette: (gradient: Custom(stops: [(colour: (0.8, 0.4, 0.2))]))))",
    );
    let channels = |settings: &str| {
        desk.succeed(&format!("render sponge.ron -o sponge.exr --size 33x33 --samples 4 {settings}"));
        let mut image = exr::prelude::read_all_flat_layers_from_file(desk.path("sponge.exr")).unwrap();
        let channels = image.layer_data.remove(0).channel_data.list.into_iter();
        let channels =
            channels.map(|channel| (channel.name.to_string(), channel.sample_data.values_as_f32().collect()));
        channels.collect::<std::collections::HashMap<String, Vec<f32>>>()
    };
    let (denoised, raw, middle) = (channels(""), channels("--set lights.transport.denoise=false"), 16 * 33 + 16);
    assert!(denoised["G"] != raw["G"] && denoised["raw.G"] == raw["G"] && raw["raw.G"] == raw["G"]);
    assert!((denoised["albedo.G"][middle] - 0.4).abs() < 0.002 && denoised["Z"][middle] < 4.0);

    let samples = |limits: &str| {
        let arguments =
            format!("render sponge.ron -o a.png --size 33x33 --set lights.transport.denoise=false {limits}");
        let ran = Ran::of(desk.command(&arguments).env("RUST_LOG", "tidemarch=info"));
        let count: u32 =
            ran.errors.split(" took ").nth(1).and_then(|rest| rest.split(' ').next()).unwrap().parse().unwrap();
        (count, ran.errors.contains("rather than"), desk.picture("a.png"))
    };
    let (loose, tight, truth) =
        (samples("--noise 0.02"), samples("--noise 0.006"), samples("--seconds 1e6 --samples 512"));
    let squares = tight.2.iter().zip(truth.2.iter()).map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2)).sum::<f64>();
    assert!(loose.0 < tight.0 && tight.0 < truth.0 && (squares / (3.0 * 33.0 * 33.0)).sqrt() < 0.006 * 255.0);
    assert!(!tight.1 && samples("--noise 0.0001 --samples 8").1 && samples("--seconds 0.001").0 < 50);
    desk.run("render sponge.ron -o a.png --noise NaN").assert_fails(2, "write a number from");
}

#[test]
fn bad_input_exits_with_2_and_writes_nothing() {
    let desk = Desk::new();
    desk.write("bad.ron", "(\n    camera: (fov: NaN),\n)");
    for (arguments, cause) in [
        ("render bad.ron -o a.png", "bad.ron:2:19: camera.fov"),
        ("bad.ron", "bad.ron:2:19"),
        ("render blub -o a.png", "did you mean `bulb`?"),
        ("render gone.ron -o a.png", "gone.ron: cannot read"),
        ("render bulb -o a.jpg", ".png or .exr"),
        ("render bulb -o a.png --size 0x10", "1 to 65536"),
        ("render bulb -o a.png --samples 0", "--samples"),
        ("render bulb -o a.png --time NaN", "not a finite number"),
        ("render bulb -o a.png --strategy quick", "auto-relaxed"),
        ("render bulb -o a.png --set formula.powr=3", "did you mean `power`?"),
    ] {
        let ran = desk.run(arguments);
        ran.assert_fails(2, cause);
        assert!(ran.out.is_empty() && !desk.path("a.png").exists());
    }
    desk.run("render bulb -o nowhere/a.png").assert_fails(1, "cannot write nowhere/a.png");
}

#[test]
fn with_no_adapter_check_and_list_work_and_the_rest_say_what_to_install() {
    let desk = Desk::new();
    let run = |arguments: &str| Ran::of(desk.command(arguments).env("WGPU_ADAPTER_NAME", "no such adapter"));
    desk.write("good.ron", "()");
    desk.write("bad.ron", "(version: 9)");
    let checked = run("check bad.ron good.ron");
    checked.assert_fails(2, "bad.ron:1:11: format version 9");
    assert_eq!(checked.out, "good.ron: ok\n");
    let names: Vec<String> = run("list").out.lines().map(|line| line.split(' ').next().unwrap().to_owned()).collect();
    assert!(names.len() > 30 && names.iter().any(|name| name == "menger-inside"));
    assert_eq!(run(&format!("check {}", names.join(" "))).code, 0);
    run("render bulb -o a.png").assert_fails(1, "mesa-vulkan-drivers");
    run("info").assert_fails(1, "found with WGPU_ADAPTER_NAME=no such adapter");
}

#[test]
fn info_names_the_adapter_and_the_folders() {
    let desk = Desk::new();
    let info = desk.succeed("info");
    assert!(info.contains(", in use") && info.contains(desk.path("data").join("bookmarks").to_str().unwrap()));
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_display_the_explorer_points_to_render() {
    Desk::new().run("").assert_fails(1, "tidemarch render");
}

#[test]
fn every_bookmark_in_the_docs_is_valid() {
    let desk = Desk::new();
    let pages = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/docs")).unwrap();
    let text: String = pages.flat_map(|page| std::fs::read_to_string(page.unwrap().path())).collect();
    let examples: Vec<&str> = text.split("```ron").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    assert!(examples.len() >= 3);
    for example in examples {
        desk.write("example.ron", example);
        desk.succeed("check example.ron");
    }
}

/// Mesa 22's lavapipe leaks a whole shader on every draw if it has a branch on uniforms alone.
#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_with_the_number_of_draws() {
    let desk = Desk::new();
    let peak_kb = |scene: &str, samples: u32| {
        let mut render = desk.command(&format!("render {scene} -o a.png --size 8x8 --samples {samples}"));
        let mut child = render.stdout(std::process::Stdio::null()).spawn().unwrap();
        let mut peak = 0;
        while child.try_wait().unwrap().is_none() {
            let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
            let now =
                status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
            peak = now.unwrap_or(peak);
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        assert!(child.wait().unwrap().success() && peak > 0);
        peak
    };
    for scene in
        ["reef", "gilded-hall", "prism", "woodcut", "seahorses", "box --strategy plain --set march.estimator=Gradient"]
    {
        let (few, many): (u64, u64) = (peak_kb(scene, 3), peak_kb(scene, 300));
        assert!(many < few + 60_000, "{scene}: {few} kB, then {many} kB");
    }
}

#[test]
fn every_command_and_the_list_know_the_users_bookmarks_by_name() {
    let desk = Desk::new();
    std::fs::create_dir_all(desk.path("data/bookmarks")).unwrap();
    for (file, name) in [("blue cove", "Cove"), ("island", "Island"), ("a", "Twin"), ("b", "Twin"), ("rev", "#Rev.2")] {
        desk.write(
            &format!("data/bookmarks/{file}.ron"),
            &format!("(name: \"{name}\", formula: Menger(iterations: 1))"),
        );
    }
    desk.write("data/bookmarks/broken.ron", "(");
    let list = desk.run("list");
    let own: Vec<&str> =
        list.out.lines().filter(|line| line.ends_with("(yours)")).flat_map(|line| line.split(' ').next()).collect();
    assert!(own == ["rev", "blue-cove", "my/island", "a", "b"] && list.errors.contains("broken.ron"), "{own:?}");
    for name in own.into_iter().chain(["COVE", "my/Cove", "#Rev.2"]) {
        assert!(desk.succeed(&format!("check --print {name}")).contains("Menger"), "{name}");
    }
    assert!(desk.succeed("check --print island").contains("Mandelbulb"), "a shipped name keeps its meaning");
    desk.run("check Twin").assert_fails(2, "several of your bookmarks");
    desk.run("check blue-cov").assert_fails(2, "did you mean `blue-cove`");
    desk.write("tour.ron", "(stops: [(bookmark: \"Cove\"), (time: 1, bookmark: \"my/island\")])");
    for command in [
        "render Cove -o a.png --size 16x9",
        "compare Cove rev -o b.png --size 64x32 --fit",
        "bench Cove --size 16x9 --strategy auto",
        "dive Cove --to 0.1 -o c.ron",
        "animate tour.ron --count",
    ] {
        desk.succeed(command);
    }
}

#[test]
fn a_dive_past_what_a_formula_can_do_is_refused_before_any_search() {
    let desk = Desk::new();
    desk.run("dive pagoda --to 1e-20 -o a.ron").assert_fails(2, "this WGSL formula has no deep zoom");
    desk.run("dive bulb --set march.estimator=Gradient --to 1e-9 -o a.ron")
        .assert_fails(2, "estimator has no deep zoom");
}
