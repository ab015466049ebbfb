//! Reading, writing and keeping bookmarks.

use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::library::{Library, file_stem};
use super::shipped::{self, Kind};
use super::{load, parse, patch, save, to_text};
use crate::files::{self, InputError};
use crate::formula::Formula;
use crate::param::{Choice, Param, Slot, Spec, validate};
use crate::scene::Scene;
use crate::scene::comparison::Comparison;
use crate::scene::sky::Sky;

pub(crate) fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub(super) fn read(text: &str) -> Result<Scene, InputError> {
    parse(text, "test.ron", Path::new("."))
}

/// A scene from the fields between a bookmark's outer brackets.
pub(crate) fn scene(fields: &str) -> Scene {
    read(&format!("({fields})")).unwrap()
}

#[track_caller]
pub(super) fn assert_refused(text: &str, place: &str, cause: &str) {
    let error = read(text).unwrap_err().to_string();
    assert!(error.starts_with(&format!("test.ron:{place}")) && error.contains(cause), "{error}");
}

/// It has every part that imported scenes are drawn with.
pub(crate) fn classic_sample() -> Scene {
    read(include_str!("../../tests/formats/v1-additions/classic.ron")).unwrap()
}

/// It has every kind of layer.
pub(crate) fn layered_sample() -> Scene {
    read(include_str!("../../tests/formats/v2/scene.ron")).unwrap()
}

#[test]
fn every_hex_colour_comes_back_as_it_was_typed() {
    for byte in 0..=255_u8 {
        let hex = format!("#{byte:02x}{:02x}00", 255 - byte);
        let set = patch(&Scene::default(), &[format!("lights.key.colour={hex}")]).unwrap();
        assert_eq!(set.lights.key.colour.to_hex(), hex);
    }
    assert!(read("(sky: Uniform(\"#12g\"))").unwrap_err().to_string().contains("is no colour"));
}

#[test]
fn a_radiance_sky_loads_whichever_program_signed_it() {
    let folder = tempfile::tempdir().unwrap();
    for signature in ["#?RADIANCE", "#?RGBE", "#?AUTOPANO"] {
        let (file, header) =
            (folder.path().join("sky.hdr"), format!("{signature}\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n"));
        std::fs::write(&file, [header.as_bytes(), &[128, 64, 32, 130].repeat(2)].concat()).unwrap();
        let scene = parse("(sky: Equirect(file: \"sky.hdr\"))", "", folder.path()).unwrap();
        let sky = crate::scene::images::Images::of(&scene).sky.unwrap().load().unwrap();
        assert_eq!(sky[0].pixels()(1, 0).to_array(), [2.0, 1.0, 0.5], "{signature}");
    }
}

#[test]
fn a_formula_whose_own_defaults_are_not_valid_is_refused_at_their_line() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.wgsl");
    let declared = "// @param k 2 0..9 Help.\n// @require k > 5.0; is too small\n";
    std::fs::write(&file, [declared, "fn iterate(z: vec3f, c: vec3f) -> vec3f { return k * z + c; }"].concat())
        .unwrap();
    let error = super::open(&file).unwrap_err().to_string();
    assert!(error.contains("a.wgsl:2:1: formula.k: is too small"), "{error}");
}

#[test]
fn optional_syntax_is_optional() {
    let plain = scene("formula: Menger(iterations: 3), water: (level: 1.0)");
    for text in [
        "(formula: Menger(iterations: Some(3)), water: Some((level: 1)))",
        "#![enable(implicit_some)]\nScene(FORMULA: menger /* a sponge */ (Iterations: 3.0,), // note\r\n water: Water(level: \"1\"),)",
        "(formula: Menger(iterations: 3), water: (level: 1e0), cut: None)",
        "(formula: Menger(iterations: 3), water: (level: 1)) // no line ending follows",
    ] {
        assert_eq!(read(text).unwrap(), plain, "{text}");
    }
    assert_eq!(scene("formula: Menger"), scene("formula: Menger()"));
    assert_eq!(scene(""), Scene::default());
}

#[test]
fn each_fault_names_its_line_and_cause() {
    assert_refused("(\n  name: \"a\"\n  time: 1.0,\n)", "3:", "syntax error");
    assert_refused("(\n  camera: (fvo: 40),\n)", "2:12", "did you mean `fov`?");
    assert_refused("(\n\n  formula: Mandlebulb(),\n)", "3:12", "did you mean `Mandelbulb`?");
    assert_refused("(\n  formula: Mandelbulb(power: NaN))", "2:30", "formula.power: NaN is not a finite number");
    assert_refused("(camera: (\n eye: (inf, 0, 0)))", "2:8", "not a finite");
    assert_refused("(camera: (\n fov: 200))", "2:7", "camera.fov: 200.0 is out of range; use 0.001 to 179");
    assert_refused("(camera: (target: (1, 1, 1),\n eye: (1.0, 1, \"1.00\")))", "2:7", "equal to the target");
    assert_refused("(novelty: 1,\n version: 3)", "2:11", "format version 3 is newer");
    assert_refused("(time: 1,\n time: 2)", "2:2", "time is given twice");
    assert_refused("(camera: (eye: (1,5, 2, 3)))", "1:16", "decimals take a point");
    assert_refused("(camera: (fov: 40,5))", "1:", "error: decimals take a point");
    assert_refused("(camera: (eye: (1,2,−3)))", "1:21", "is not the minus sign");
    assert_refused("(name: “a”)", "1:8", "straight quote");
    assert_refused("(sky: Equirect(file: \"C:\\maps\"))", "1:", "a path may use `/`");
    assert_refused("(march: (max_steps: 1e12))", "1:21", "far smaller");
    assert_refused("(march: (max_steps: 2.5))", "1:21", "whole number");
    assert_refused("(formula: Menger, march: (estimator: Gradient))", "1:38", "Gradient does not apply to Menger");
    assert_refused("(water: (waves: [(),\n (wavelength: 0)]))", "2:15", "water.waves.1.wavelength");
    assert_refused("(water: (\n waves: [(steepness: 0.5), (steepness: 0.5)]))", "2:9", "the steepnesses sum to 1.000");
    assert_refused(&format!("(water: (waves: [{}]))", "(steepness: 0),".repeat(33)), "1:17", "has 33 entries");
    assert_refused(&"(a:".repeat(10_000), "1:", "syntax error");
}

#[test]
fn long_coordinates_lose_no_digit_quoted_or_not() {
    let digits = "0.333333333333333333333333333333333333341";
    let loaded = scene(&format!("camera: (eye: (\"{digits}\", {digits}, 2)), water: (level: \"-{digits}\")"));
    assert_eq!(to_text(&loaded, None).matches(digits).count(), 3);
}

#[test]
fn settings_reach_every_kind_of_value() {
    let settings = [
        "formula=Julia",
        "formula.c.1=0.5",
        "camera.eye.z=3",
        "water.waves.1.steepness=0.1",
        "name=a, b",
        "march.strategy=auto-relaxed",
    ];
    let mut expected = scene(
        "name: \"a, b\", formula: Julia(c: (-0.2, 0.5, 0.2, 0.2)), camera: (eye: (1.5, -2, 3)), march: (strategy: AutoRelaxed), water: ()",
    );
    expected.water.as_mut().unwrap().waves[1].steepness = 0.1;
    assert_eq!(patch(&Scene::default(), &settings).unwrap(), expected);
    for (setting, cause) in [
        ("camera.fvo=1", "`fov`"),
        ("camera.fov=0", "out of range"),
        ("fov", "name=value"),
        ("time=3,5", "a point"),
        ("time.x=1", "no part"),
    ] {
        assert!(patch(&Scene::default(), &[setting]).unwrap_err().cause.contains(cause), "{setting}");
    }
}

#[test]
fn every_formula_with_a_key_ships_a_showpiece_and_a_standard_view() {
    for kind in [Kind::Showpiece, Kind::Standard] {
        let scenes: Vec<Scene> = shipped::of_kind(kind).map(|shipped| shipped.scene()).collect();
        // A hybrid or a user's formula is no one shape, and so has no standard view. The rest have first views.
        let count = if kind == Kind::Standard { 8 } else { 10 };
        let has = |formula: &Formula| scenes.iter().any(|scene| scene.formula.index() == formula.index());
        assert!(Formula::all()[..count].iter().all(has));
        assert!(scenes.iter().all(|scene| scene.cautions(720).is_empty() && !scene.name.is_empty()));
    }
    for scene in shipped::of_kind(Kind::Standard).map(|shipped| shipped.scene()) {
        assert!(scene.water.is_none() && scene.camera.fov == 53.13 && scene.camera.target == Default::default());
    }
    assert!(
        shipped::ALL
            .iter()
            .all(|shipped| image::load_from_memory(shipped.thumbnail.0).is_ok_and(|image| image.width() == 320))
    );
    let on_disk = Path::new(env!("CARGO_MANIFEST_DIR")).join("bookmarks").read_dir().unwrap();
    assert_eq!(on_disk.filter(|entry| entry.as_ref().unwrap().path().is_file()).count(), shipped::ALL.len());
}

#[test]
fn image_paths_are_relative_to_the_bookmark_and_bad_images_are_named() {
    let root = tempfile::tempdir().unwrap();
    let at = |name: &str| root.path().join(name);
    ["maps", "a", "faces"].iter().for_each(|folder| std::fs::create_dir(at(folder)).unwrap());
    let image = |name: &str, width, height| image::RgbImage::new(width, height).save(at(name)).unwrap();
    image("maps/sky.png", 8, 4);
    image("maps/square.png", 4, 4);
    image("maps/huge.png", 32_769, 1);
    std::fs::write(at("maps/broken.png"), &std::fs::read(at("maps/sky.png")).unwrap()[..50]).unwrap();
    let open = |fields: &str| {
        std::fs::write(at("a/view.ron"), format!("({fields})")).unwrap();
        super::open(&at("a/view.ron"))
    };

    let good = open("sky: Equirect(file: \"../maps/sky.png\")").unwrap();
    save(&good, &at("moved.ron")).unwrap();
    assert!(std::fs::read_to_string(at("moved.ron")).unwrap().contains("\"maps/sky.png\""));
    assert_eq!(load::<Scene>(&at("moved.ron")).unwrap(), good);

    let refused = |fields: &str, name: &str, cause: &str| {
        let error = open(fields).unwrap_err().to_string();
        assert!(error.contains("view.ron:1:") && error.contains(name) && error.contains(cause), "{error}");
    };
    refused("water: (ripple_map: \"gone.png\")", "gone.png", "cannot read");
    refused("material: (normal_map: (file: \"../maps/broken.png\"))", "broken.png", "not a valid");
    refused("water: (flow: (map: (file: \"../maps/huge.png\")))", "huge.png", "1 to 32768");
    refused("sky: Equirect(file: \"../maps/square.png\")", "square.png", "twice as wide");
    ["pos-x", "neg-x", "pos-y", "neg-y", "pos-z"].iter().for_each(|face| image(&format!("faces/{face}.png"), 4, 4));
    refused("sky: Cubemap(folder: \"../faces\")", "faces", "no neg-z image");
    image("faces/neg-z.png", 8, 8);
    refused("sky: Cubemap(folder: \"../faces\")", "neg-z.png", "square and alike");
}

#[test]
fn the_library_saves_renames_deletes_and_restores() {
    let data = tempfile::tempdir().unwrap();
    let library = Library::in_data_folder(data.path());
    let view = scene("name: \"../CON\", time: 3");
    let (first, second) =
        (library.add(&mut view.clone().into()).unwrap(), library.add(&mut view.clone().into()).unwrap());
    assert!(first != second && first.parent() == Some(library.folder.as_path()));
    std::fs::write(library.folder.join("broken.ron"), "(").unwrap();
    assert!(library.rename(&second, "Zed").unwrap().ends_with("zed.ron") && !second.exists());
    let names = || library.entries().iter().map(|entry| entry.name()).collect::<Vec<_>>();
    assert_eq!(names(), ["../CON", "broken", "Zed"]);
    let deleted = library.delete(&first).unwrap();
    assert_eq!(names(), ["broken", "Zed"]);
    assert_eq!(load::<Scene>(&library.restore(&deleted, false).unwrap()).unwrap(), view);
    ["View 10", "view 9"]
        .into_iter()
        .for_each(|name| drop(library.add(&mut Scene { name: name.into(), ..view.clone() }.into())));
    assert_eq!(names()[2..4], ["view 9", "View 10"]);
    assert_eq!(["CON", "", "Ünï cödé/.."].map(file_stem), ["con-view", "view", "ünï-cödé"]);
}

#[test]
fn a_save_replaces_the_file_in_one_step() {
    let folder = tempfile::tempdir().unwrap();
    let (file, reader) = (folder.path().join("view.ron"), folder.path().join("held"));
    files::write_atomically(&file, b"old").unwrap();
    // A second name for the old file sees any write that is made in place.
    std::fs::hard_link(&file, &reader).unwrap();
    files::write_atomically(&file, b"new").unwrap();
    assert_eq!([&file, &reader].map(|file| std::fs::read(file).unwrap()), [b"new", b"old"]);
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}

#[test]
fn text_is_read_in_the_encodings_that_editors_save() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let utf16: Vec<u8> = "\u{feff}(name: \"é\")".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [&utf16, &b"\xef\xbb\xbf// note\r\n(name: \"\xc3\xa9\")"[..]] {
        std::fs::write(&file, bytes).unwrap();
        assert_eq!(load::<Scene>(file.path()).unwrap().name, "é");
    }
    for bytes in [&utf16[2..], b"(name: \"\xe9\")"] {
        std::fs::write(&file, bytes).unwrap();
        assert!(load::<Scene>(file.path()).unwrap_err().cause.ends_with("save it as UTF-8"));
    }
}

/// Sets values at random within their sliders' ranges, and switches parts on and off.
fn scramble(value: &mut dyn Param, spec: Spec, random: &mut dyn FnMut() -> f64) {
    let [low, high] = if spec == Spec::ANY { [0.0, 2.0] } else { spec.slider };
    let mut number = || low + (high - low) * random();
    match value.slot() {
        Slot::Flag(flag) => *flag = random() < 0.5,
        Slot::Count(count) => *count = number() as u32,
        Slot::Real(real) => *real = if spec.whole { number().round() } else { number() },
        Slot::Vector(parts) => parts.fill_with(number),
        Slot::Colour(colour) => colour.0.fill_with(number),
        Slot::Decimal(decimal) => *decimal = decimal.plus(number(), 1.0).plus(1e-30 * number(), 1e-30),
        Slot::Point(point) => *point = [number(), number(), number()].into(),
        Slot::Text(text) => *text = "\"quoted\\\" \n ünï ))".to_owned(),
        Slot::File(_) | Slot::Numbers(_) => {}
        Slot::Record(fields) => fields.into_iter().for_each(|field| {
            if random() < 0.7 {
                scramble(field.value, field.spec, random);
            }
        }),
        Slot::Choice(choice) => {
            choice.select((random() * choice.variants().len() as f64) as usize);
            choice.payload().into_iter().for_each(|payload| scramble(payload, spec, random));
        }
        Slot::Optional(optional) => {
            optional.switch(random() < 0.7);
            optional.get().into_iter().for_each(|inner| scramble(inner, spec, random));
        }
        Slot::List(list) => {
            list.set_len(1 + (random() * 2.0) as usize);
            list.items().into_iter().for_each(|item| scramble(item, Spec::ANY, random));
        }
    }
}

/// A valid scene that names no image.
pub(crate) fn any_scene() -> impl Strategy<Value = Scene> {
    let from = |numbers: Vec<f64>| {
        let (mut scene, mut numbers) = (Scene::default(), numbers.into_iter().cycle());
        scramble(&mut scene, Spec::ANY, &mut || numbers.next().unwrap());
        (scene.version, scene.material.normal_map) = (crate::scene::FORMAT_VERSION, None);
        if matches!(scene.sky, Sky::Cubemap(_) | Sky::Equirect(_) | Sky::Wallpaper(_)) {
            scene.sky = Scene::default().sky;
        }
        if let Some(water) = &mut scene.water {
            water.ripple_map = None;
            water.flow.iter_mut().for_each(|flow| flow.map = None);
        }
        validate(&mut scene).ok().map(|()| scene)
    };
    prop::collection::vec(0.0..1.0, 300).prop_filter_map("valid", from)
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn loading_after_saving_gives_an_equal_scene(scene in any_scene()) {
        prop_assert_eq!(read(&to_text(&scene, None)).unwrap(), scene.clone());
        let comparison = Comparison { panes: vec![scene, Scene::default()], ..Comparison::default() };
        prop_assert_eq!(parse::<Comparison>(&to_text(&comparison, None), "", Path::new(".")).unwrap(), comparison);
    }
}
