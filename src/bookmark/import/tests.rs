use glam::{DVec2, DVec3};

use super::{Imported, from_text};
use crate::bookmark::tests::scene;
use crate::formula::Formula;

fn fract(version: &str, main: &str) -> Result<Imported, String> {
    let text = format!(
        "# Mandelbulber settings file\n# version {version}\n[main_parameters]\n{}\n",
        main.replace("; ", ";\n")
    );
    from_text(&text, "a.fract", None).map_err(|error| error.to_string())
}

fn formula(text: &str) -> Formula {
    scene(&format!("formula: {text}")).formula
}

#[test]
fn omitted_keys_take_mandelbulbers_defaults_and_commas_are_decimal() {
    let plain = fract("2.20", "").unwrap().scene;
    assert_eq!(plain.formula, formula("Mandelbulb(power: 9, convention: Sine, iterations: 250, bailout: 10)"));
    assert!(plain.camera.eye == [3.0, -6.0, 2.0].into() && (plain.camera.fov - 53.130).abs() < 1e-3);
    let main = "formula_1 8; N 30; fov 40,5; julia_mode true; julia_c 0,5 1 -1,5; glow_intensity 2; [fractal_1]\nmandelbox_scale -1,5;";
    let Imported { scene, notes, .. } = fract("2.21", main).unwrap();
    assert_eq!(scene.formula, formula("Mandelbox(scale: -1.5, iterations: 30, julia: (0.5, 1, -1.5))"));
    assert!(scene.camera.fov == 40.5 && notes.concat().contains("glow_intensity") && !notes.concat().contains("julia"));
    let Imported { scene, notes, .. } = fract("2.21", "fov 30; N 5; N 5; FOV 40;").unwrap();
    assert!(scene.camera.fov == 40.0 && notes == ["FOV is given again on line 7, and the last value counts"]);
}

#[test]
fn the_legacy_system_shows_the_same_shape_upside_down() {
    let main =
        "formula_1 10; N 6; camera 1 -3 0,7; [fractal_1]\nIFS_abs_x true; IFS_rotation 10 20 30; IFS_offset 1 0,3 0,5;";
    let [upright, legacy] =
        ["", "legacy_coordinate_system true; "].map(|first| fract("2.05", &[first, main].concat()).unwrap().scene);
    let sample = |scene: &crate::scene::Scene, y: f64| {
        scene.field(100).distance(3.0 * scene.camera.direction(DVec2::new(70.0, y), [100, 100]))
    };
    assert!((sample(&upright, 20.0) - sample(&legacy, 80.0)).abs() < 1e-12);
    assert!((sample(&upright, 20.0) - sample(&legacy, 20.0)).abs() > 0.01);
}

#[test]
fn hybrids_take_turns_and_water_keeps_its_level() {
    let main = "hybrid_fractal_enable true; formula_1 8; formula_2 7; formula_iterations_1 2; \
        primitive_water_1_enabled true; primitive_water_1_position 0 0 -1,35;";
    let scene = fract("2.12", main).unwrap().scene;
    let steps = "Turn(iterations: 2), BoxFold, SphereFold, Scale, Add, Turn, MengerFold, Scale(factor: 3, centre: (1, 1, 1), sponge: true)";
    assert_eq!(scene.formula, formula(&format!("Hybrid(steps: [{steps}], radius: 0, iterations: 250)")));
    assert_eq!(scene.water.unwrap().level, (-1.35).into());
}

#[test]
fn what_would_be_another_shape_is_refused_by_name() {
    for (main, cause) in [
        ("formula_1 3;", "a.fract:4:1: formula_1: the formula “Mandelbulb - Power 2” (3)"),
        ("formula_1 99999;", "(99999) is not supported"),
        ("boolean_operators true;", "unions"),
        ("formula_1 8; [fractal_1]\nmandelbox_folding_value 3;", "twice its limit"),
        ("camera 1 2;", "a.fract:4:1: camera: expected 3 numbers"),
        ("fov NaN;", "finite"),
        ("N 5", "a.fract:4:4"),
    ] {
        let error = fract("2.20", main).err().unwrap();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_fragmentarium_preset_keeps_its_view_and_its_formula() {
    let presets = "#preset Near\nPower = 3\n#endpreset\n#preset Default\nFOV = 1\nEye = 0,0,-3\nTarget = 0,0,1\n\
        Up = 0,1,0\nPower = 7\nIterations = 11 Locked\nGlow = 1,1,1,0.2\n#endpreset";
    let read = |code: &str, preset| from_text(&[code, presets].concat(), "a.frag", preset);
    let Imported { scene, notes, .. } =
        read("#info Mandelbulb DE\nuniform float Power; slider[0,8,16]\n", None).unwrap();
    assert_eq!(scene.formula, formula("Mandelbulb(power: 7, iterations: 11, bailout: 5)"));
    assert!(scene.camera.fov == 90.0 && scene.camera.basis().right == -DVec3::X);
    assert!(["Near", "Glow"].iter().all(|word| notes.concat().contains(word)));
    assert_eq!(
        read("", Some("near")).unwrap().scene.formula,
        formula("Mandelbulb(power: 3, iterations: 11, bailout: 5)")
    );
    assert!(read("#info Burning ship\n", None).err().unwrap().cause.contains("“Burning ship”"));
    assert!(read("#info Mandelbulb\nuniform float Twist;\n", None).err().unwrap().cause.contains("Twist"));
}

#[test]
fn a_target_that_only_gives_a_direction_slides_out_to_the_surface() {
    let camera =
        fract("2.05", "formula_1 7; camera 0,999 -3 0,999; target 0,999 -2,999999999999 0,999;").unwrap().scene.camera;
    assert!(camera.target.to_vec().distance(DVec3::new(0.999, -1.0, 0.999)) < 0.01);
}
