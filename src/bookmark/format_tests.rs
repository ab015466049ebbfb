//! What was stored in each version of the format still opens, by way of the migration if it is old.

use std::path::{Path, PathBuf};

use super::tests::{assert_refused, classic_sample, layered_sample, read, scene};
use super::{load, parse, patch, to_text};
use crate::param::{Choice, Colour};
use crate::scene::Scene;
use crate::scene::comparison::Comparison;
use crate::scene::medium::Layer;
use crate::scene::sky::Sky;
use crate::scene::tour::Tour;

fn frozen(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats").join(name)
}

#[test]
fn the_frozen_sample_of_version_1_reads_as_it_did() {
    let scene = read(include_str!("../../tests/formats/v1/scene.ron")).unwrap();
    let water = scene.water.as_ref().unwrap();
    assert_eq!((scene.name.as_str(), scene.formula.iterations(), scene.time), ("Bulb at sea", Some(15), 2.5));
    assert_eq!(scene.camera.eye.0[0].to_string(), "1.500000000000000000000000000000000000001");
    assert_eq!((water.level.to_f64(), water.waves.len(), water.waves[0].wavelength), (-0.3, 1, 0.6));
    assert_eq!(scene.sky, Sky::Uniform(Colour([1.0, 0.5, 0.25])));
    let comparison: Comparison =
        parse(include_str!("../../tests/formats/v1/comparison.ron"), "", Path::new(".")).unwrap();
    assert_eq!(
        (comparison.layout.name(), comparison.linked, comparison.panes[1].formula.name()),
        ("Wipe", false, "Menger")
    );
    let tour: Tour = load(&frozen("v1/tour.ron")).unwrap();
    assert_eq!((tour.frames(), &tour.stops[0].scene, tour.stops[1].scene.formula.name()), (61, &scene, "Hybrid"));
    assert_eq!(tour.stops[2].scene.field(9).distance(glam::DVec3::ZERO), 2.25);
    for picture in ["v1/picture.png", "v1/picture.exr"] {
        assert_eq!(super::open(&frozen(picture)).unwrap(), scene);
    }
}

#[test]
fn the_frozen_sample_of_later_fields_reads_as_it_did() {
    let tour: Tour = parse(include_str!("../../tests/formats/v1-additions/tour.ron"), "", Path::new(".")).unwrap();
    let (post, easings): (_, Vec<_>) =
        (&tour.stops[0].scene.post, tour.stops.iter().map(|stop| stop.easing.name()).collect());
    assert_eq!([tour.shutter, post.temperature, post.tint, post.contrast, post.gamma], [180.0, 5000.0, 0.1, 1.2, 0.9]);
    assert_eq!(easings, ["EaseOut", "Smooth", "Linear", "EaseInOut", "EaseIn", "Cut"]);
    assert_eq!(tour.stops[0].scene.lights.key.colour.0, [1.0, 0.2159, 0.0]);
}

#[test]
fn the_frozen_sample_of_lamps_air_and_traced_light_reads_as_it_did() {
    let Scene { lights, mut medium, material, post, sky, .. } =
        read(include_str!("../../tests/formats/v1-additions/light.ron")).unwrap();
    let (lamp, tracing, air) = (&lights.lamps[0], lights.tracing().unwrap(), medium[0].air().unwrap());
    assert_eq!(lamp.position.0[0].to_string(), "0.100000000000000000000000000000000001");
    assert_eq!([lamp.strength, lamp.range, lamp.radius, lamp.spot.as_ref().unwrap().angle], [2.0, 1.5, 0.05, 25.0]);
    assert_eq!((tracing.bounces, tracing.denoise, tracing.samples, tracing.clamp), (6, false, 32, Some(8.0)));
    assert_eq!(
        (air.density, air.profile.name(), air.glow.0[2], lights.headlamp.unwrap().beam),
        (0.3, "Height", 0.2, Some(20.0))
    );
    assert_eq!([material.palette.source.name(), material.emission.unwrap().palette.source.name()], ["Plane", "Ball"]);
    assert_eq!((post.bloom.unwrap().radius, post.tone.name(), sky.name()), (0.2, "Agx", "Physical"));
}

#[test]
fn the_frozen_sample_of_the_classic_material_and_mist_reads_as_it_did() {
    let Scene { formula, material, medium, lights, camera, limits, march, post, .. } = classic_sample();
    let (classic, wide) = (material.classic().unwrap(), camera.wide.unwrap());
    assert_eq!((classic.openness.name(), classic.clear.as_ref().unwrap().density, classic.bounces), ("Near", 2.0, 2));
    assert_eq!((material.orbit_colour().unwrap().gauge.name(), material.palette.wraps), ("Cross", true));
    let [Layer::StepGlow(glow), Layer::Mist(mist), Layer::Clinging(fog), Layer::OrbitCloud(cloud), Layer::Beams(beams)] =
        &medium[..]
    else {
        panic!("{medium:?}")
    };
    let view = camera.distance();
    let found = [
        glow.strength,
        mist.visibility * view,
        fog.width * view,
        fog.far_at * view,
        cloud.density / view,
        beams.strength / view,
    ];
    assert!(found.iter().zip([0.3, 30.0, 0.2, 2.0, 0.02, 0.01]).all(|(a, b)| (a / b - 1.0).abs() < 1e-5), "{found:?}");
    assert_eq!(
        (lights.trap_light.unwrap().filament.name(), lights.lamps[0].aura.as_ref().unwrap().beams),
        ("Ring", 0.01)
    );
    assert_eq!(
        (wide.spread.name(), wide.angle, limits.unwrap().max.to_vec().z, march.grow),
        ("Dome", 100.0, 0.8, 0.001)
    );
    assert_eq!((post.tone.name(), formula.name()), ("Tanh", "Combination"));
}

#[test]
fn the_frozen_sample_of_version_2_reads_as_it_did() {
    let sample = layered_sample();
    assert!(Layer::all().iter().all(|kind| sample.medium.iter().any(|layer| layer.index() == kind.index())));
    assert_eq!(to_text(&sample, None), std::fs::read_to_string(frozen("v2/scene.ron")).unwrap().replace('\r', ""));
}

#[test]
fn no_default_of_version_2_has_changed() {
    let (today, file) = (super::reference::defaults(), frozen("v2/defaults.txt"));
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(&file, today.join("\n") + "\n").unwrap();
    }
    assert_eq!(
        today,
        std::fs::read_to_string(file).unwrap().lines().collect::<Vec<_>>(),
        "`UPDATE_DOCS=1` rewrites them"
    );
}

/// The text that gives the value at a dotted path, or that only leads up to it.
fn nested(names: &[&str], value: Option<&str>) -> String {
    match names {
        [] => value.unwrap_or_default().to_owned(),
        [_] if value.is_none() => "()".to_owned(),
        [variant, rest @ ..] if variant.starts_with(char::is_uppercase) => format!("{variant}{}", nested(rest, value)),
        [name, rest @ ..] if let Some(list) = name.strip_suffix("[]") => format!("({list}: [{}])", nested(rest, value)),
        [name, rest @ ..] => format!("({name}: {})", nested(rest, value)),
    }
}

#[test]
fn a_file_of_version_1_takes_the_defaults_of_version_1() {
    let files = ["", "-additions"].map(|more| format!("v1{more}/defaults.txt"));
    let more = ["formula", "light", "classic"].map(|part| format!("v1-additions/{part}-defaults.txt"));
    let texts: String = files.iter().chain(&more).map(|name| std::fs::read_to_string(frozen(name)).unwrap()).collect();
    let today = super::reference::defaults();
    let changed =
        texts.lines().filter(|line| !today.iter().any(|now| now == line)).filter_map(|line| line.split_once(' '));
    // Images were read with the wrong curve.
    let changed: Vec<_> =
        changed.filter(|(path, _)| !["version", "sky.Wallpaper.layout.gamma"].contains(path)).collect();
    assert!(changed.len() > 40);
    for (path, default) in changed {
        let [given, left_out] = [Some(default), None].map(|value| {
            let text = nested(&path.split('.').collect::<Vec<_>>(), value);
            read(&format!("(version: 1, {}", &text[1..])).unwrap_or_else(|error| panic!("{text}: {error}"))
        });
        assert_eq!(given, left_out, "{path}");
    }
}

#[test]
fn old_names_become_layers_in_every_kind_of_document_and_in_settings() {
    let old = "air: (density: 0.3), post: (fog: Linear(end: 3), glow: (reflected: false)), water: (in_mirrors: false)";
    let new = scene("medium: [Air(density: 0.3), LinearFog(end: 3)], post: (glow: ()), water: ()");
    for version in ["", "version: 1, "] {
        assert_eq!(scene(&format!("{version}{old}")), new);
        let comparison: Comparison = parse(&format!("({version}panes: [(), ({old})])"), "", Path::new(".")).unwrap();
        let tour: Tour = parse(&format!("({version}stops: [(scene: ({old}))])"), "", Path::new(".")).unwrap();
        assert_eq!([&comparison.panes[1], &tour.stops[0].scene], [&new; 2]);
        assert!([to_text(&comparison, None), to_text(&tour, None)].iter().all(|text| text.contains("version: 2")));
    }
    let settings = ["air.density=0.3", "post=(fog: Linear, glow: ())", "post.fog.end=3", "water=(in_mirrors: true)"];
    assert_eq!(patch(&Scene::default(), &settings).unwrap(), new);
    assert_eq!(patch(&new, &["air=None", "post.fog=Off"]).unwrap().medium, []);
    assert_eq!(scene("medium: [Fog, Air], air: (), post: (fog: Off)"), scene("medium: [Fog, Air, Air]"));
    let misty = patch(&scene("camera: (eye: (0, -4, 0))"), &["mist.even.visibility=2", "mist.glow=None"]).unwrap();
    assert_eq!(misty.medium, scene("medium: [Mist(visibility: 0.5)]").medium);

    assert_refused("(air: (\n density: -1))", "2:11", "air.density: -1.0 is out of range");
    assert_refused("(lights: (air: ()))", "1:11", "unknown field `air` in lights");
    assert_refused("(air: (), air: ())", "1:11", "air is given twice");
}

#[test]
fn only_a_file_of_version_1_has_its_emission_and_hides_halos_without_mist() {
    let band = |text: &str| scene(text).material.emission.map(|glow| [glow.strength, glow.from, glow.to]).unwrap();
    assert_eq!(band("version: 1, material: (emission: ())"), [3.0, 0.75, 1.0]);
    assert_eq!(band("material: (emission: ())"), [5.0, 0.5, 0.5]);
    assert_eq!(band("material: (emission: (from: 0.2))"), [5.0, 0.2, 1.0]);
    assert_eq!(band("version: 2, material: (emission: (from: 0.2))"), [5.0, 0.2, 0.5]);
    let tour: Tour = parse("(version: 1, stops: [(scene: (material: (emission: ())))])", "", Path::new(".")).unwrap();
    assert_eq!(tour.stops[0].scene, scene("version: 1, material: (emission: ())"));

    for (more, shows) in [("", false), (", mist: ()", true)] {
        let lights = scene(&format!("version: 1, lights: (trap_light: (), lamps: [(aura: ())]){more}")).lights;
        assert_eq!((lights.trap_light.unwrap().halo, lights.lamps[0].aura.is_some()), (f64::from(shows), shows));
    }
}

#[test]
fn a_stored_estimate_keeps_comments_that_have_since_become_declarations() {
    let source = "// @angle is in radians\n// @size unknown\n// @bound 2 - a guess\n// @param r 1 0..2 1..2 is best\nfn estimate(p: vec3f) -> f32 { return length(p) - r; }";
    assert!(read(&format!("(formula: Custom(source: {source:?}))")).is_err());
    let stored = scene(&format!("version: 1, formula: Custom(source: {source:?})"));
    assert_eq!(read(&to_text(&stored, None)).unwrap(), stored);
    assert!(patch(&stored, &["formula.r=1.5"]).is_ok());
}

#[test]
fn the_frozen_pack_and_list_of_version_2_read_as_they_did() {
    let all = super::open_any(&frozen("v2/pack.tidemarch")).unwrap().each();
    let names: Vec<_> = all.iter().map(|one| (one.name(), one.kind())).collect();
    assert_eq!(names, [("Red sky", None), ("Pair", Some("Comparison")), ("Turn", Some("Tour"))]);
    for (one, faces) in all.iter().zip([1, 6, 1]) {
        let sky = crate::scene::images::Images::of(one.cover()).sky.unwrap().load().unwrap();
        assert_eq!((sky.len(), sky[0].pixels()(0, 0).to_array()), (faces, [1.0, 0.0, 0.0]));
    }
    let former = super::library::Library::in_data_folder(&frozen("v2")).formers().remove(0);
    assert_eq!((former.entry.name().as_str(), former.fate), ("Cove", super::deleted::Fate::Replaced));
    assert_eq!(former.from, frozen("v2/bookmarks/cove.ron"));
}
