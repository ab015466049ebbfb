use super::pose::Pose;
use super::{Stop, Tour};
use crate::bookmark::tests::scene;
use crate::bookmark::{patch, shipped};
use crate::scene::Scene;

fn tour(scenes: &[Scene]) -> Tour {
    let stop = |scene: &Scene| Stop { scene: scene.clone(), ..Stop::default() };
    let mut tour = Tour { stops: scenes.iter().map(stop).collect(), ..Tour::default() };
    tour.even_out(20.0);
    tour
}

/// How much the picture changes from each frame to the next, measured from the cameras alone.
fn strides(tour: &Tour) -> Vec<f64> {
    let cameras: Vec<_> = (0..tour.frames()).map(|frame| tour.frame(frame).camera).collect();
    let stride = |pair: &[crate::scene::camera::Camera]| {
        let slide = pair[1].target.minus(&pair[0].target).length() / (pair[0].distance() * pair[1].distance()).sqrt();
        let turn = pair[0].basis().forward.angle_between(pair[1].basis().forward);
        slide.hypot((pair[1].distance() / pair[0].distance()).ln()).hypot(turn)
    };
    cameras.windows(2).map(stride).collect()
}

#[test]
fn layers_blend_with_those_of_their_kind_and_otherwise_fade() {
    let text = "(stops: [(scene: (medium: [Fog(density: 0.25)])), (time: 4, scene: (medium: [Air(density: 1), Fog(density: 4)]))])";
    let tour = crate::bookmark::parse::<super::Tour>(text, "", std::path::Path::new(".")).unwrap();
    let layers = |list: &str| crate::bookmark::tests::scene(&format!("medium: [{list}]")).medium;
    assert_eq!(tour.at(0.0).medium, layers("Fog(density: 0.25)"));
    assert_eq!(tour.at(1.0).medium, layers("Fog(density: 0.5), Air(density: 0.25)"));
    assert_eq!(tour.at(3.0).medium, layers("Air(density: 0.75), Fog(density: 2)"));
}

#[test]
fn every_frame_between_the_farthest_stops_is_a_valid_scene() {
    let tour = tour(&["9e8", "-9e8"].map(|x| scene(&format!("camera: (eye: ({x}, 100, 0), target: ({x}, 0, 0))"))));
    (0..tour.frames()).for_each(|frame| assert_eq!(crate::param::validate(&mut tour.frame(frame)), Ok(())));
    let across = ["9e8, 9e8", "9e8, -9e8"].map(|eye| scene(&format!("camera: (eye: ({eye}, 0))")));
    assert_eq!(crate::param::validate(&mut self::tour(&across).at(10.0)), Ok(()));
}

#[test]
fn lamps_and_mist_glide_between_stops_and_keep_their_digits() {
    let stop = |time: u32, x: &str| {
        format!(
            "(time: {time}, scene: (lights: (lamps: [(position: (\"{x}\", 0, 0))]), medium: [Air(profile: Height(level: {time}))]))"
        )
    };
    let text = format!("(stops: [{}, {}])", stop(0, "0.5"), stop(2, "0.5000000000000000000000000000004"));
    let halfway = crate::bookmark::parse::<super::Tour>(&text, "", std::path::Path::new(".")).unwrap().at(1.0);
    assert_eq!(halfway.lights.lamps[0].position.0[0].to_string(), "0.5000000000000000000000000000002");
    assert!(
        matches!(halfway.medium[0].clone().air().unwrap().profile.clone(), crate::scene::air::Profile::Height(layer) if layer.level.to_f64() == 1.0)
    );
}

#[test]
fn the_speed_is_steady_across_thirty_orders_and_back_down_elsewhere() {
    let [top, deep, other] = ["island", "deep-cove", "deep-lace"].map(shipped::scene);
    for tour in [tour(&[top, deep.clone()]), tour(&[deep, other])] {
        let strides = strides(&tour);
        let [least, most] = [f64::min, f64::max].map(|pick| strides.iter().copied().reduce(pick).unwrap());
        assert!(most < 1.02 * least && least > 0.1, "{least} to {most}");
        assert_eq!(tour.frame(600).camera, tour.stops[1].scene.camera);
    }
}

#[test]
fn a_corner_is_passed_through_with_no_jolt() {
    let at = |x: f64, y: f64| scene(&format!("camera: (eye: ({x}, {}, 1), target: ({x}, {y}, 0))", y - 2.0));
    let tour = tour(&[at(0.0, 0.0), at(1.0, 0.0), at(1.0, 1.0)]);
    let pose = |time: f64| Pose::of(&tour.at(time).camera);
    assert!(pose(10.0 + 1e-7).apart(&tour.pose(1)) < 1e-6);
    let places: Vec<_> = (0..tour.frames()).map(|frame| tour.frame(frame).camera.eye.to_vec()).collect();
    assert!(places.windows(3).all(|three| (three[2] - three[1]).angle_between(three[1] - three[0]) < 0.03));
}

#[test]
fn numbers_morph_the_water_runs_and_choices_change_halfway() {
    let from = scene("formula: Mandelbulb(power: 2), water: (level: 0, scale: 1), time: 5");
    let to =
        patch(&from, &["formula.power=10", "water.level=1", "material.model=Lambert", "lights.key.colour=(0,0,0)"])
            .unwrap();
    let tour = tour(&[from.clone(), to.clone()]);
    let expected = ["formula.power=4", "water.level=0.25", "time=10"];
    let (early, late) = (tour.at(5.0), tour.at(15.0));
    let expected = patch(&from, &expected).unwrap();
    assert_eq!((&early.formula, &early.water, early.time), (&expected.formula, &expected.water, 10.0));
    assert_eq!((early.material, late.material, late.lights.key.colour.0[0]), (from.material, to.material, 0.25));
}

fn read(text: &str) -> Tour {
    crate::bookmark::parse(text, "", std::path::Path::new(".")).unwrap()
}

/// Stops at these times, places along X and easings, all looking the same way.
fn along_x(stops: &[(f64, f64, &str)]) -> Tour {
    let stop = |(time, x, easing): &(f64, f64, &str)| {
        format!(
            "(time: {time}, easing: {easing}, scene: (camera: (eye: ({x}, -4, 0), target: ({x}, 0, 0)), post: (exposure: {x})))"
        )
    };
    read(&format!("(fps: 100, stops: [{}])", stops.iter().map(stop).collect::<Vec<_>>().join(",")))
}

fn places(tour: &Tour) -> Vec<f64> {
    (0..tour.frames()).map(|frame| tour.frame(frame).camera.target.to_vec().x).collect()
}

#[test]
fn a_hold_is_still_and_is_reached_and_left_gently() {
    let tour = along_x(&[(0.0, 0.0, "Smooth"), (1.0, 1.0, "Smooth"), (3.0, 1.0, "Smooth"), (4.0, 2.0, "Smooth")]);
    assert!((100..=300).all(|frame| tour.frame(frame).camera == tour.stops[1].scene.camera));
    let places = places(&tour);
    assert!(places.is_sorted() && places[100] - places[99] < 1e-3 && places[301] - places[300] < 1e-3);
}

#[test]
fn no_ratio_of_speeds_makes_the_camera_swing_past_a_stop_and_back() {
    for slow in [1e-9, 1e-3, 0.05, 0.15, 0.19, 0.3, 1.0] {
        for [first, second] in [[1.0, slow], [slow, 1.0]] {
            let places =
                places(&along_x(&[(0.0, 0.0, "Smooth"), (1.0, first, "Smooth"), (2.0, first + second, "Smooth")]));
            assert!(places.is_sorted_by(|a, b| *a <= b + 1e-9), "{first} and then {second}");
            assert!(places.windows(3).all(|three| (three[0] - 2.0 * three[1] + three[2]).abs() < 3e-3), "it jolts");
        }
    }
}

#[test]
fn each_easing_sets_the_speed_on_both_sides_of_its_stop() {
    for (easing, speeds) in [
        ("Linear", [1.0, 2.0]),
        ("Smooth", [1.5, 1.5]),
        ("EaseIn", [0.0, 2.0]),
        ("EaseOut", [1.0, 0.0]),
        ("EaseInOut", [0.0, 0.0]),
    ] {
        let tour = along_x(&[(0.0, 0.0, "Smooth"), (1.0, 0.1, easing), (2.0, 0.3, "Smooth")]);
        let places = places(&tour);
        let found = [places[100] - places[99], places[101] - places[100]].map(|stride| stride * 1e3);
        assert!(
            (0..2).all(|side| (found[side] - speeds[side]).abs() < 0.05) && places.is_sorted(),
            "{easing}: {found:?}"
        );
        // Numbers keep pace with the camera.
        assert!((tour.at(0.4).post.exposure - places[40]).abs() < 1e-3, "{easing}");
    }
    let cut = along_x(&[(0.0, 0.0, "Smooth"), (1.0, 1.0, "Cut")]);
    assert_eq!((&places(&cut)[98..], cut.at(0.99).post.exposure), (&[0.0, 0.0, 1.0][..], 0.0));
}

#[test]
fn angles_turn_the_short_way_unless_a_whole_turn_is_asked_for() {
    for (from, to, quarters) in [
        (170.0, -170.0, [175.0, 180.0, 185.0]),
        (10.0, 350.0, [5.0, 0.0, -5.0]),
        (359.0, 39.0, [9.0, 19.0, 29.0]),
        (0.0, 360.0, [90.0, 180.0, 270.0]),
        (180.0, -180.0, [90.0, 0.0, -90.0]),
        (0.0, 180.0, [45.0, 90.0, 135.0]),
    ] {
        let scene = |angle: f64| format!("(lights: (key: (azimuth: {angle})), water: (waves: [(direction: {angle})]))");
        let tour = read(&format!("(stops: [(scene: {}), (time: 4, scene: {})])", scene(from), scene(to)));
        for (time, expected) in [1.0, 2.0, 3.0].into_iter().zip(quarters) {
            let scene = tour.at(time);
            for angle in [scene.lights.key.azimuth, scene.water.unwrap().waves[0].direction] {
                assert_eq!(f64::rem_euclid(angle - expected, 360.0), 0.0, "{from} to {to} gives {angle} at {time}");
            }
        }
    }
}

#[test]
fn the_shutter_spreads_samples_evenly_and_never_across_a_cut() {
    let mut tour = along_x(&[(0.0, 0.0, "Linear"), (1.0, 1.0, "Linear"), (2.0, 5.0, "Cut"), (3.0, 6.0, "Linear")]);
    assert_eq!(tour.moments(50, 16), [tour.frame(50)]);
    tour.shutter = 180.0;
    for count in [1, 2, 7, 16, 30] {
        let moments = tour.moments(50, count);
        let mut times: Vec<f64> = moments.iter().map(|scene| scene.time).collect();
        times.sort_by(f64::total_cmp);
        assert!(moments[0] == tour.frame(50) && times[0] > 0.4975 - 1e-9 && times[count as usize - 1] < 0.5025);
        assert!(times.windows(2).all(|pair| (pair[1] - pair[0] - 0.005 / f64::from(count)).abs() < 1e-9), "{count}");
    }
    assert!(tour.moments(200, 16).iter().all(|scene| scene.camera.target.to_vec().x >= 5.0));
}
