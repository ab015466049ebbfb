//! Dives, floods and glides, and what must not carry over from one scene to the next.

use glam::{DVec2, DVec3};

use super::*;
use crate::explorer::diving::{Dive, Dived};
use crate::explorer::moves::{Drag, Grip, Move, Pane};

const SIZE: [u32; 2] = [640, 360];

fn key(key: Key, pressed: bool) -> Event {
    Event::Key { key, physical_key: None, pressed, repeat: false, modifiers: Modifiers::NONE }
}

/// Steps a dive from the middle until `is_over`, and gives the scene and every step that did not go onward.
fn dive(mut scene: Scene, cursor: Option<DVec2>, is_over: impl Fn(&Scene) -> bool) -> (Scene, Vec<Dived>) {
    let (mut dive, mut turns) = (Dive::from(&scene), Vec::new());
    for _ in 0..2000 {
        match dive.step(&scene, cursor, 0.85, SIZE) {
            _ if is_over(&scene) => break,
            Dived::Onward(camera) => scene.camera = camera,
            Dived::Back(camera) => turns.push(Dived::Back(std::mem::replace(&mut scene.camera, camera))),
            Dived::Waiting => break,
            end => turns.push(end),
        }
    }
    (scene, turns)
}

#[test]
fn no_gesture_in_a_new_scene_acts_on_the_depth_of_the_old() {
    let mut window = Window::blind();
    let (pearl, middle) = (shipped("pearl"), window.middle());
    let button = |pressed| Event::PointerButton {
        pos: middle,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    };
    let aside = |points: f32| Event::PointerMoved(middle + vec2(points, 0.0));
    let gestures = [
        (vec![], vec![key(Key::V, true), key(Key::V, false)]),
        (vec![], vec![key(Key::W, true), key(Key::W, false)]),
        // A drag that began in the old scene has hold of a point in it.
        (vec![aside(0.0), button(true), aside(20.0)], vec![aside(40.0), button(false)]),
    ];
    for (number, (before, after)) in gestures.into_iter().enumerate() {
        for old in [
            Scene { water: None, ..shipped("deep-cove") },
            Scene { camera: shipped("box").camera.scaled(4.0), ..shipped("box") },
        ] {
            window.load(old);
            before.iter().for_each(|event| window.send(event.clone()));
            for event in std::iter::once(key(Key::Num5, true)).chain(after.clone()).chain([key(Key::Num5, false)]) {
                window.ui.event(event);
            }
            window.settle();
            let (camera, view) = (window.scene().camera, pearl.camera.distance());
            assert!(
                camera != pearl.camera && camera.eye.minus(&pearl.camera.eye).length() < 0.2 * view,
                "gesture {number}"
            );
            assert!((camera.distance() / view).ln().abs() < 0.5, "gesture {number}");
        }
    }
}

#[test]
fn home_is_that_of_the_scene_in_the_pane() {
    let mut window = Window::blind();
    window.press(Modifiers::NONE, Key::W);
    window.load(shipped("deep-cove"));
    window.press(Modifiers::COMMAND, Key::Z);
    window.press(Modifiers::NONE, Key::Home);
    assert_eq!(window.scene(), sponge());

    // A sea that was made for a dive does not come along.
    window.load(shipped("island"));
    let deep = shipped("deep-cove");
    window.run(Command::Edit(Scene { camera: deep.camera, water: deep.water, ..shipped("island") }.into()));
    window.press(Modifiers::NONE, Key::Home);
    assert_eq!(window.scene(), shipped("island"));
}

#[test]
fn a_dive_into_fixed_iterations_says_so_at_once_and_offers_to_free_them() {
    let mut window = Window::blind();
    window.press(Modifiers::NONE, Key::Num5);
    window.press(Modifiers::NONE, Key::V);
    assert!(window.shows("fixed at 8 iterations") > 0 && window.scene().camera.distance() > 4.0);
    window.click("Free the iterations");
    assert_eq!(window.scene().formula.iterations(), None);
    // More iterations would make noise of this one.
    [Key::Num6, Key::V].into_iter().for_each(|key| window.press(Modifiers::NONE, key));
    assert_eq!([window.shows("fixed at 4 iterations").min(1), window.shows("Free the iterations")], [1, 0]);
}

#[test]
fn a_dive_into_fixed_iterations_stops_short_of_a_blank_wall() {
    for name in ["pearl", "orrery", "woodcut", "gilded-hall"] {
        let (end, turns) = dive(shipped(name), None, |_| false);
        assert!(matches!(turns.last(), Some(Dived::LastLevel)), "{name}");
        // On a wall, depth changes smoothly from each of these rays to the next.
        let depth = |x: u32, y: u32| {
            let direction = end.camera.direction(DVec2::new(x.into(), y.into()) * 20.0, SIZE);
            end.fractal_along(direction, SIZE[1]).map_or(0.0, f64::recip) * end.camera.distance()
        };
        let places = (1..32).flat_map(|x| (0..18).map(move |y| (x, y)));
        let edges =
            places.filter(|(x, y)| (depth(x - 1, *y) - 2.0 * depth(*x, *y) + depth(x + 1, *y)).abs() > 0.02).count();
        assert!(edges > 30, "{name} has {edges} edges at a view of {}", end.camera.distance());
    }
}

#[test]
fn a_held_dive_backs_out_of_a_dead_end_and_goes_on() {
    let (end, turns) =
        dive(shipped("seahorses"), Some(DVec2::new(320.0, 180.0)), |scene| scene.camera.distance() < 1e-8);
    let is_back = |turn: &Dived| matches!(turn, Dived::Back(_));
    assert!(!turns.is_empty() && turns.iter().all(is_back) && end.camera.distance() < 1e-8, "{} turns", turns.len());

    // With no deep zoom, no other way would get further.
    let (_, turns) = dive(scene("formula: Mandelbulb, march: (estimator: Gradient)"), None, |_| false);
    assert!(matches!(turns.last(), Some(Dived::Stopped(cause)) if cause.contains("no deep zoom")));
}

#[test]
fn a_flood_leaves_the_eye_above_every_crest() {
    let pane = Pane { size: SIZE, tether: None };
    for (name, preset) in
        [("deep-cove", "water=None"), ("deep-temple", "water.wind=(speed: 12)"), ("menger-inside", "water=None")]
    {
        let scene = bookmark::patch(&shipped(name), &[preset]).unwrap();
        let cursors = [20.0, 175.0, 185.0, 340.0].map(|y| Some(DVec2::new(120.0, y)));
        let floods: Vec<Scene> =
            cursors.into_iter().filter_map(|at| Move::Flood(at).apply(&scene, pane, Grip::default()).scene).collect();
        assert!(floods.len() > 1, "{name}");
        for water in floods.into_iter().map(|flooded| flooded.water.unwrap()) {
            let metres = scene.camera.eye.0[2].minus(&water.level) / water.scale;
            assert!(metres > water.crest() + water.lens, "{name}: {metres} m");
        }
    }
}

#[test]
fn orbits_and_zooms_in_an_endless_pane_keep_the_linked_subject_in_view() {
    let mut window = Window::blind();
    window.load(shipped("island"));
    window.press(Modifiers::NONE, Key::C);
    window.press(Modifiers::NONE, Key::Num7);
    assert!(window.document().is_linked() && window.scene().formula.name() == "PseudoKleinian");
    let size = DVec2::from(window.app().shared.live.size().map(f64::from));
    for turn in 0..12 {
        let at = size * DVec2::new(0.1 + 0.07 * f64::from(turn), 0.8 - 0.05 * f64::from(turn));
        let zoom = Move::Zoom { at, factor: if turn % 2 == 0 { 0.8 } else { 1.25 } };
        for next in [Move::Grab(at), Move::Drag(Drag::Orbit, DVec2::new(0.2, -0.03) * size.y), zoom] {
            window.app_mut().run(Command::Move(next));
        }
        let camera = &window.document().panes()[0].camera;
        let astray = camera.basis().forward.angle_between(DVec3::ZERO - camera.eye.to_vec()).to_degrees();
        assert!(
            astray < 0.4 * camera.fov && camera.eye.to_vec().length() < 4.0 && camera.eye.to_vec().z > -0.1,
            "turn {turn}: {astray}°"
        );
    }
}

#[test]
fn a_formula_that_linked_cameras_would_not_see_brings_its_own_view() {
    let mut window = Window::blind();
    window.load(shipped("deep-cove"));
    window.press(Modifiers::NONE, Key::C);
    window.press(Modifiers::NONE, Key::Num5);
    assert_eq!((window.scene().camera, window.document().is_linked()), (shipped("pearl").camera, false));
    assert_eq!((window.scene().water, &window.document().panes()[0]), (shipped("pearl").water, &shipped("deep-cove")));
}
