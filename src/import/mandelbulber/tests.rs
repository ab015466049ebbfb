use glam::{DVec2, DVec3};

use super::super::settings::Settings;
use super::super::{Imported, from_text};
use super::stack::Stack;
use super::{formulas, versions};
use crate::bookmark::tests::scene;
use crate::param::{Choice, Random};
use crate::scene::Scene;
use crate::scene::sky::Sky;
use crate::scene::tour::Tour;

/// In `keys`, a space after a semicolon or a section starts a new line.
fn read(version: &str, keys: &str) -> Result<Imported, String> {
    let keys = keys.replace("; ", ";\n").replace("] ", "]\n");
    let text = format!("# Mandelbulber settings file\n# version {version}\n[main_parameters]\n{keys}\n");
    from_text(&text, "a.fract", None).map_err(|error| error.to_string())
}

#[track_caller]
fn fract(version: &str, keys: &str) -> Scene {
    read(version, keys).unwrap().scene
}

fn distance(scene: &Scene, point: [f64; 3]) -> f64 {
    crate::formula::Field { threshold: 0.0, ..scene.field(100) }
        .distance(DVec3::from(point) - scene.camera.eye.to_vec())
}

/// The colours of the palette at sixteen even places.
fn colours(scene: &Scene) -> Vec<[f64; 3]> {
    scene.material.palette.gradient.sample(16).iter().map(|colour| colour.0).collect()
}

#[test]
fn omitted_keys_take_mandelbulbers_defaults_and_commas_are_decimal() {
    let Imported { scene: plain, notes, .. } = read("2.20", "").unwrap();
    assert_eq!(
        plain.formula,
        scene("formula: Mandelbulb(power: 9, convention: Sine, iterations: 250, bailout: 10)").formula
    );
    assert!(
        plain.camera.eye == [3.0, -6.0, 2.0].into() && (plain.camera.fov - 53.130).abs() < 1e-3 && notes.is_empty()
    );
    assert_eq!(colours(&plain)[0], [0.992, 0.376, 0.161]);
    let boxy = fract(
        "2.21",
        "formula_1 8; N 30; fov 40,5; julia_mode true; julia_c 0,5 1 -1,5; [fractal_1] mandelbox_scale -1,5;",
    );
    assert_eq!(boxy.formula, scene("formula: Mandelbox(scale: -1.5, iterations: 30, julia: (0.5, 1, -1.5))").formula);
    assert_eq!(boxy.camera.fov, 40.5);
    let Imported { scene, notes, .. } = read("2.21", "fov 30; N 5; N 5; FOV 40;").unwrap();
    assert!(scene.camera.fov == 40.0 && notes == ["FOV is given again on line 7, and the last value counts"]);
}

#[test]
fn the_legacy_system_shows_the_same_shape_upside_down() {
    let keys =
        "formula_1 10; N 6; camera 1 -3 0,7; [fractal_1] IFS_abs_x true; IFS_rotation 10 20 30; IFS_offset 1 0,3 0,5;";
    let [upright, legacy] = ["", "legacy_coordinate_system true; "].map(|first| fract("2.05", &[first, keys].concat()));
    let sample = |scene: &Scene, y: f64| {
        scene.field(100).distance(3.0 * scene.camera.direction(DVec2::new(70.0, y), [100, 100]))
    };
    assert!((sample(&upright, 20.0) - sample(&legacy, 80.0)).abs() < 1e-12);
    assert!((sample(&upright, 20.0) - sample(&legacy, 20.0)).abs() > 0.01);
}

#[test]
fn the_derivative_gains_one_only_in_the_formulas_that_add_it() {
    // On the real axis each of these takes 1 to 2, 5 and 26.
    for (formula, derivative) in [(3, 80.0), (4, 80.0), (5, 80.0), (21, 80.0), (66, 131.0), (2, 131.0)] {
        let keys = format!("formula_1 {formula}; hybrid_fractal_enable true; [fractal_1] power 2;");
        let found = distance(&fract("2.20", &keys), [1.0, 0.0, 0.0]);
        assert!((found - 13.0 * 26_f64.ln() / derivative).abs() < 1e-9, "{formula}: {found}");
    }
}

#[test]
fn a_hybrid_keeps_its_counts_ranges_and_weights() {
    let sponge = |keys: &str| {
        let scene = fract("2.20", &format!("hybrid_fractal_enable true; formula_1 7; N 40; {keys}"));
        distance(&scene, [0.9, 0.1, 1.02])
    };
    let same = [
        "formula_2 8; formula_weight_2 0;",
        "formula_2 8; formula_start_iteration_2 30;",
        "formula_2 8; formula_iterations_1 30;",
    ];
    // The Mandelbox brings its larger bailout.
    let alone = sponge("use_default_bailout false; bailout 100;");
    assert!(same.iter().all(|keys| (sponge(keys) - alone).abs() < 1e-12), "{:?}", same.map(sponge));
    assert!(
        ["formula_2 8;", "formula_2 8; formula_weight_2 0,5;"].iter().all(|keys| (sponge(keys) - alone).abs() > 1e-4)
    );
}

#[test]
fn solids_are_placed_joined_and_limited() {
    let ball = "formula_1 0; primitive_sphere_1_enabled true; primitive_sphere_1_position 0 0 1; primitive_sphere_1_radius 2; ";
    let slab = "primitive_box_1_enabled true; primitive_box_1_size 1 8 8; primitive_box_1_calculation_order 2; ";
    for (more, point, expected) in [
        ("", [3.0, 0.0, 1.0], 1.0),
        ("primitive_sphere_1_empty true;", [0.5, 0.0, 1.0], 1.5),
        ("primitive_sphere_1_repeat 10 0 0;", [13.0, 0.0, 1.0], 1.0),
        ("limits_enabled true; limit_min -9 -1 -9;", [0.0, -1.5, 1.0], 0.5),
        ("limits_enabled true; limit_max 9 9 2;", [0.0, 0.0, 2.25], 0.25),
        (slab, [0.0, 4.5, 0.0], 0.5),
        (&[slab, "primitive_box_1_rotation 0 0 90;"].concat(), [4.5, 0.0, 0.0], 0.5),
        (&[slab, "primitive_box_1_boolean_operator 0;"].concat(), [1.5, 0.0, 1.0], 1.0),
        (&[slab, "primitive_box_1_boolean_operator 2;"].concat(), [0.25, 0.0, 1.0], 0.25),
    ] {
        let found = distance(&fract("2.20", &[ball, more].concat()), point);
        assert!((found - expected).abs() < 1e-9, "{more}: {found}");
    }
    let sponge = "boolean_operators true; formula_1 7; ";
    let moved = fract("2.20", &[sponge, "formula_scale_1 2; formula_position_1 5 0 0;"].concat());
    assert!(
        (distance(&moved, [7.5, 2.0, 2.0]) - 2.0 * distance(&fract("2.20", sponge), [1.25, 1.0, 1.0])).abs() < 1e-9
    );
    let wet = fract("2.12", "primitive_water_1_enabled true; primitive_water_1_position 0 0 -1,35;");
    assert_eq!(wet.water.unwrap().level, (-1.35).into());
}

#[test]
fn each_version_means_by_its_keys_what_it_did_then() {
    let same = |old: [&str; 2], new: [&str; 2]| assert_eq!(fract(old[0], old[1]), fract(new[0], new[1]), "{old:?}");
    same(["2.34", "formula_1 8;"], ["2.35", "node_0001_definition box 1,1,1,0,1; [fractal_1] formula 8;"]);
    same(["2.01", "aux_light_predefined_enabled_1 true;"], ["2.02", "aux_light_enabled_1 true;"]);
    same(["2.07", "reflect 0,5; shading 0,3;"], ["2.08", "mat1_reflectance 0,5; mat1_shading 0,3;"]);
    assert!((fract("2.20", "fov 2;").camera.fov - 90.0).abs() < 1e-9 && fract("2.21", "fov 2;").camera.fov == 2.0);
    let edged = |version: &str, more: &str| {
        fract(version, &format!("formula_1 10; [fractal_1] IFS_edge 0,4 0 0; {more}")).formula
    };
    assert_eq!(edged("2.21", ""), edged("2.22", "IFS_edge_enabled true;"));
    assert_eq!(edged("2.22", ""), fract("2.22", "formula_1 10;").formula);
    assert_ne!(edged("2.21", ""), edged("2.22", ""));
    for (version, keys) in [
        ("2.24", "main_light_enable false; main_light_position_relative false; shadows_enabled false;"),
        ("2.25", "light1_enabled false; light1_relative_position false; light1_cast_shadows false;"),
    ] {
        let lights = fract(version, keys).lights;
        assert!(lights.key.strength == 0.0 && !lights.follow_camera && lights.shadows.is_none(), "{version}");
    }
    assert_eq!(versions::place_of(2.24, None, "aux_light_colour_2").key, "light3_color");
}

#[test]
fn the_chosen_material_keeps_its_whole_gradient_and_the_sky_its_colours() {
    let stops: String =
        (0..100).map(|stop| format!(" {} {}", 100 * stop, if stop < 75 { "00ff00" } else { "ff00ff" })).collect();
    let long = fract(
        "2.20",
        &format!("formula_material_id 3; mat1_use_colors_from_palette false; mat3_surface_color_gradient{stops};"),
    );
    assert_eq!([colours(&long)[11], colours(&long)[12]], [[0.0, 1.0, 0.0], [1.0, 0.0, 1.0]]);
    let Sky::Gradient(sky) = fract("2.20", "background_3_colors_enable false; background_color_1 8000 0 0;").sky else {
        panic!()
    };
    assert!([sky.zenith, sky.horizon, sky.ground].iter().all(|band| band.0 == [0.5, 0.0, 0.0]));
    let wide = fract("2.21", "perspective_type fish_eye; fov 200; hdr true; brightness 4;");
    assert_eq!((wide.camera.wide.unwrap().angle, wide.post.tone.name(), wide.post.exposure), (200.0, "Tanh", 2.0));
}

#[test]
fn what_would_be_another_shape_is_refused_by_name() {
    for (keys, cause) in [
        ("formula_1 9;", "a.fract:4:1: formula_1: the formula “Mandelbox Fast” (9)"),
        ("formula_1 99999;", "number 99999 is not supported"),
        ("twist_of_space 2;", "twist_of_space: this setting is not known"),
        ("[fractal_1] twist_of_space 2;", "twist_of_space: this setting is not known"),
        ("formula_1 61; [fractal_1] transf_function_enabled_false true;", "transf_function_enabled_false: this option"),
        ("mat1_use_displacement_texture true;", "displaced"),
        ("camera 1 2;", "a.fract:4:1: camera: expected 3 numbers"),
        ("fov 0;", "a.fract:4:1: fov: "),
        ("camera 0 0 0;", "a.fract:4:1: camera: "),
        ("limit_min 11 0 0; limits_enabled true;", "a.fract:4:1: limit_min: "),
        ("fov NaN;", "finite"),
        ("N 5", "a.fract:4:4"),
    ] {
        let error = read("2.20", keys).err().unwrap();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn notes_are_plain_and_the_most_visible_comes_first() {
    let keys = "hdr_blur_enabled true; image_width 900; clouds_enable true; file_destination x; specular 2; [fractal_1] power 4;2 * 2;";
    let Imported { scene, notes, .. } = read("2.40", keys).unwrap();
    let topics = ["version 2.40 is newer", "clouds", "the script of power", "blur of bright light"];
    assert!(notes.len() == 4 && notes.iter().zip(topics).all(|(note, topic)| note.contains(topic)), "{notes:?}");
    assert_eq!(scene.formula, fract("2.35", "[fractal_1] power 4;").formula);
}

/// Its keyframes are two seconds apart.
fn tour(keys: &str, columns: &str, rows: &[&str], curves: &str) -> Tour {
    let rows: String = rows.iter().enumerate().map(|(number, row)| format!("{number};{row}\n")).collect();
    let keys = format!("frames_per_keyframe 60; {keys}[keyframes] frame;{columns}\n{rows}interpolation;{curves}");
    read("2.20", &keys).unwrap().tour.unwrap()
}

#[test]
fn keyframes_become_a_tour_that_follows_their_curves() {
    let bulb = |power: f64| fract("2.20", &format!("[fractal_1] power {power};")).formula;
    let steady = tour("", "fractal0_power", &["2", "", "3,5"], "morphLinear");
    assert_eq!(steady.stops.iter().map(|stop| stop.time).collect::<Vec<_>>(), [0.0, 2.0, 4.0]);
    assert_eq!([60, 120].map(|frame| steady.frame(frame).formula), [2.0, 3.5].map(bulb));

    let columns = "main_camera_x;main_camera_y;main_camera_z;fractal0_power";
    let held = tour("", columns, &["0;-4;0;2", "4;0;0;5", "0;4;0;8"], "morphLinear;morphNone");
    assert_eq!([30, 59, 60, 119].map(|frame| held.frame(frame).formula), [2.0, 2.0, 5.0, 5.0].map(bulb));
    assert!(held.frame(30).camera.eye.to_vec().distance(DVec3::new(2.0, -2.0, 0.0)) < 0.1);

    // Beside steady rows, Akima's curve is level at both ends of a step, and a quarter of the way along it has made 5/32 of it.
    let eased = tour("", "main_brightness", &["1", "1", "1", "33", "33", "33"], "morphAkima");
    assert!((eased.frame(135).post.exposure.exp2() - 6.0).abs() < 0.4);
    for (curve, halfway) in [("morphLinear", 45.0), ("morphLinearAngle", 225.0)] {
        let key = tour("", "main_main_light_alpha", &["0", "270"], curve).frame(30).lights.key;
        assert!((key.azimuth.rem_euclid(360.0) - halfway).abs() < 1.0, "{curve}: {}", key.azimuth);
    }
}

#[test]
fn random_lights_stay_in_place_through_a_tour() {
    let keys = "random_lights_group true; random_lights_max_distance_from_fractal 0.5; ";
    let (lit, still) = (tour(keys, "fractal0_power", &["2", "8"], "morphLinear"), fract("2.20", keys));
    assert_eq!((lit.stops.len(), still.lights.lamps.len()), (2, 20));
    assert!(lit.stops.iter().all(|stop| stop.scene.lights.lamps == still.lights.lamps));
}

#[test]
fn a_tour_with_a_long_gradient_is_thinned_until_it_can_be_read_back() {
    let (stops, powers) = (" 0 123456".repeat(1000), ["2", "3"].repeat(40));
    let long = tour(&format!("mat1_surface_color_gradient{stops}; "), "fractal0_power", &powers, "morphLinear");
    assert!(crate::bookmark::to_text(&long, None).len() < 4 << 20 && long.seconds() == 158.0);
}

#[test]
fn a_shape_morphs_smoothly_where_it_gains_a_step() {
    let columns = "main_fractal_rotation_x;main_fractal_rotation_y;main_fractal_rotation_z";
    let turning = tour("formula_1 7; ", columns, &["0;0;0", "0;60;0"], "morphLinear");
    for frame in [1, 10, 29, 50] {
        let still = fract("2.20", &format!("formula_1 7; fractal_rotation 0 {frame} 0;"));
        assert!(
            (distance(&turning.frame(frame), [1.2, 0.9, 0.9]) - distance(&still, [1.2, 0.9, 0.9])).abs() < 1e-6,
            "{frame}"
        );
    }
}

#[test]
fn a_target_that_only_gives_a_direction_slides_out_to_the_surface() {
    let camera = fract("2.05", "formula_1 7; camera 0,999 -3 0,999; target 0,999 -2,999999999999 0,999;").camera;
    assert!(camera.target.to_vec().distance(DVec3::new(0.999, -1.0, 0.999)) < 0.01);
}

/// A key or a step that is misspelt panics, but only under the switches that lead to it.
#[test]
fn every_formula_builds_or_is_refused_under_any_switches() {
    let rows =
        include_str!("keys.txt").lines().filter_map(|row| row.strip_prefix("true: ").or(row.strip_prefix("false: ")));
    let (switches, mut random, mut built) = (Vec::from_iter(rows.flat_map(|row| row.split(' '))), Random::new(1), 0);
    for round in 0..200 {
        let mut keys = Settings::new("", "", false);
        for switch in switches.iter().map(|switch| switch.replace("_N", "_0")) {
            let is_on = random.between(0.0, 200.0) < f64::from(round);
            keys.add_renamed(&switch, switch.clone(), is_on.to_string(), 1);
        }
        for kind in (0..1100).filter_map(formulas::kind) {
            let mut stack = Stack::new(&keys, 2.0 + f64::from(round % 36) / 100.0, 250.0, 2.0).unwrap();
            built += usize::from(stack.build(kind.build).is_ok());
        }
    }
    assert!(built > 4000, "{built}");
}

#[test]
fn a_reversed_difference_and_the_interior_mode_leave_air_in_the_fractal() {
    let reversed =
        fract("2.28", "primitive_box_1_enabled true; primitive_box_1_size 2 2 2; primitive_box_1_boolean_operator 3;");
    assert!(
        distance(&reversed, [0.1; 3]) > 0.0
            && distance(&reversed, [0.9; 3]) < 0.0
            && distance(&reversed, [1.2; 3]) > 0.0
    );
    let [solid, hollow] = ["", "interior_mode true;"].map(|keys| distance(&fract("2.20", keys), [0.1; 3]));
    assert!(solid <= 0.0 && hollow > 0.01, "{solid} {hollow}");
}
