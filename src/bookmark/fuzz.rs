//! Damages a sample of each kind of file. It must be read and be usable, or be refused by name.

use std::path::Path;

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::tests::config;
use super::{Contents, Document, open_any, parse, patch, shipped, to_text};
use crate::formula::custom::EXAMPLES;
use crate::scene::Scene;

const FRACT: &str = "# version 2.12\n[main_parameters]\ncamera 1,5 -2 1;\nfov 1,2;\nN 12;\nhybrid_fractal_enable true;\nformula_1 8;\n\
    formula_2 10;\nformula_3 2;\nformula_4 7;\nlimits_enabled true;\nsurface_color_palette 6ed3b1 ffffb9;\nmain_light_colour ffff 0 80;\n\
    primitive_water_1_enabled true;\n[fractal_1]\nmandelbox_rotations_enabled true;\nmandelbox_scale -1,5;\n[fractal_2]\n\
    IFS_enabled_0 true;\nIFS_direction_0 1 -1 0;\nIFS_edge 1 0 0;\n[fractal_3]\npower 3;\n[fractal_4]\ntransf_scale_3 3;\n";
const FRAG: &str = "#info Menger\nuniform float Scale; slider[0,3,4]\n#preset Default\nFOV = 0.4\nEye = -3,0.1,-1\nUp = 0,1,0\n\
    Scale = 3\nOffset = 1,1,1\nRotVector = 1,0,1\nRotAngle = 10\nIterations = 8\n#endpreset\n";
const GLSL: &str = "#include \"MathUtils.frag\"\n#define N(x) (x + 2)\nmat3 turn; void init() { turn = rotationMatrix3(vec3(0, 0, 1), 9.); }\n\
    float DE(vec3 p) { int i; while (i++ < N(2) && p.x < 9.) { p = turn * abs(p) * Scale - 2.; p.xy = p.y > p.x ? p.yx : p.xy; }\n\
    return length(p) / pow(Scale, float(i)); }\n";
const WORDS: [&str; 20] = [
    "",
    "(",
    ")",
    "[",
    "{",
    "}",
    ",",
    ";",
    ":",
    "\"",
    "\n",
    "-",
    "0",
    "999999999999",
    "1e-300",
    "NaN",
    "é",
    "/*",
    "None",
    "\u{200e}",
];

type Damage = (Index, usize, &'static str, Option<Index>);

fn damage() -> impl Strategy<Value = Vec<Damage>> {
    prop::collection::vec(
        (any::<Index>(), 0..6_usize, select(&WORDS[..]), prop::option::weighted(0.3, any::<Index>())),
        1..3,
    )
}

/// Each damage cuts some bytes, and puts in a word or another piece of the sample.
fn damaged(sample: &[u8], damage: &[Damage]) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for (at, cut, word, copied) in damage {
        let start = at.index(bytes.len());
        let piece = copied.map_or(word.as_bytes(), |from| &sample[from.index(sample.len())..]);
        bytes.splice(start..(start + cut).min(bytes.len()), piece.iter().copied().take(12));
    }
    bytes
}

fn use_it(scene: &Scene) {
    scene.cautions(90);
    assert!(parse::<Scene>(&to_text(scene, None), "", Path::new(".")).is_ok() || scene.check_files().is_err());
}

fn try_file(name: &str, bytes: &[u8]) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("scene.ron"), "()").unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    let use_each = |contents: Contents| match contents {
        Contents::Comparison(comparison) => comparison.panes.iter().for_each(use_it),
        Contents::Tour(tour) => [0.3, 0.41, 0.9].iter().for_each(|share| use_it(&tour.at(share * tour.seconds()))),
        scene => use_it(scene.cover()),
    };
    match open_any(&folder.path().join(name)) {
        Ok(contents) => contents.each().into_iter().for_each(use_each),
        Err(error) => assert!(error.to_string().contains(name), "{error}"),
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn bookmarks(which in 0..shipped::ALL.len(), damage in damage()) {
        try_file("a.ron", &damaged(shipped::ALL[which].text.as_bytes(), &damage));
    }

    #[test]
    fn tours_comparisons_and_pictures(damage in damage()) {
        try_file("a.ron", &damaged(include_bytes!("../../tests/formats/v1/tour.ron"), &damage));
        try_file("a.ron", &damaged(include_bytes!("../../tests/formats/v1/comparison.ron"), &damage));
        try_file("a.png", &damaged(include_bytes!("../../tests/formats/v1/picture.png"), &damage));
        try_file("a.exr", &damaged(include_bytes!("../../tests/formats/v1/picture.exr"), &damage));
    }

    #[test]
    fn packs(damage in damage()) {
        try_file("a.tidemarch", &damaged(include_bytes!("../../tests/formats/v2/pack.tidemarch"), &damage));
    }

    #[test]
    fn formulas(which in 0..EXAMPLES.len(), damage in damage()) {
        try_file("a.wgsl", &damaged(EXAMPLES[which].1.as_bytes(), &damage));
    }

    #[test]
    fn maps_and_glsl(which in any::<Index>(), damage in damage()) {
        try_file("a.wgsl", &damaged(which.get(crate::formula::library::all()).source.as_bytes(), &damage));
        try_file("a.frag", &damaged([FRAG, GLSL].concat().as_bytes(), &damage));
    }

    #[test]
    fn imports(damage in damage()) {
        try_file("a.fract", &damaged(FRACT.as_bytes(), &damage));
        try_file("a.frag", &damaged(FRAG.as_bytes(), &damage));
    }

    #[test]
    fn settings(setting in select(&["water.waves.1.steepness=0.2", "formula=Hybrid(steps: [Square, Add])", "camera.eye.x=\"1.25\""][..]), damage in damage()) {
        match patch(&Scene::default(), &[String::from_utf8_lossy(&damaged(setting.as_bytes(), &damage))]) {
            Ok(scene) => use_it(&scene),
            Err(error) => prop_assert!(error.to_string().starts_with("--set")),
        }
    }
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let tour = "// é\n(stops: [\n(time: 0.0, bookmark: \"menger\"),\n(time: 8.0, scene: (name: \"é\"))])";
    let comparison = "// é\n(layout: Wipe,\npanes: [(formula: Mandelbulb(power: 8.0)), ()])";
    let formula = "// é\n// @param k 8.0 0..9 Help.\nfn estimate(p: vec3f) -> f32 {\nreturn length(p) - 0.1 * k;\n}";
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path().join("мои фракталы 图");
    std::fs::create_dir(&folder).unwrap();
    let samples = [
        ("ron", "// é\n(name: \"é\",\ntime: 8.0)"),
        ("ron", tour),
        ("ron", comparison),
        ("wgsl", formula),
        ("fract", FRACT),
        ("frag", FRAG),
    ];
    for (extension, text) in samples {
        let read = |bytes: &[u8], extension: &str| {
            let file = folder.join(format!("a b.{extension}"));
            std::fs::write(&file, bytes).unwrap();
            match open_any(&file).unwrap() {
                Contents::Tour(tour) => to_text(&tour, None),
                Contents::Comparison(comparison) => to_text(&comparison, None),
                one if extension.eq_ignore_ascii_case("wgsl") => {
                    one.into_scene(&file).unwrap().field(9).distance(glam::DVec3::ZERO).to_string()
                }
                one => to_text(&one.into_scene(&file).unwrap(), None),
            }
        };
        let clean = read(text.as_bytes(), extension);
        let comment = if extension == "fract" { "\n\n# note\n" } else { "\n\n// note\n" };
        let shouted = if extension == "wgsl" { text.to_owned() } else { text.to_ascii_uppercase() };
        let marked = format!("\u{feff}{text}");
        let variants: [Vec<u8>; 7] = [
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', comment).into(),
            text.replace("8.0", "8").into(),
            shouted.into(),
            marked.into(),
        ];
        for (index, bytes) in variants.iter().enumerate() {
            assert_eq!(read(bytes, &extension.to_uppercase()), clean, "variant {index} of {text}");
        }
    }
    let refused = |text: &str| parse::<Scene>(text, "a.ron", Path::new(".")).unwrap_err().cause;
    assert!(
        refused("(time: 2,5)").contains("a point, not a comma")
            && refused("(time: 2, Time: 3)").contains("given twice")
    );
}
