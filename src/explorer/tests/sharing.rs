//! Links, fingers and phones, and the work that a page sends to its workers.

use egui::{TouchDeviceId, TouchId, TouchPhase};

use super::*;
use crate::bookmark::link;
use crate::formula::custom::{Custom, EXAMPLES};
use crate::formula::deep::{Deep, Site};
use crate::platform::Portable;

#[test]
fn a_copied_link_opens_the_same_deep_view_and_code_waits_for_a_yes() {
    let mut window = Window::blind();
    window.load(shipped("deep-lace"));
    window.app_mut().perform(Action::CopyLink);
    window.ui.step();
    let [egui::OutputCommand::CopyText(link)] = &window.ui.output().platform_output.commands.clone()[..] else {
        panic!()
    };
    window.load(sponge());
    window.send(Event::Paste(link.clone()));
    assert_eq!(window.scene(), shipped("deep-lace"));

    let own = Scene { formula: Formula::Custom(Custom::of(EXAMPLES[1].1)), ..sponge() };
    let link = link::write("https://example.org/", Comparison::of(own.clone())).unwrap();
    for (answer, expected) in [("Cancel", shipped("deep-lace")), ("Run it", own)] {
        window.send(Event::Paste(link.clone()));
        assert_eq!((window.shows("This link brings code"), window.scene()), (1, shipped("deep-lace")));
        window.click(answer);
        assert_eq!(window.scene(), expected);
    }
    assert!(Start::of_link(&link).is_ok_and(|start| start.link.is_some()));
}

fn touch(finger: u64, phase: TouchPhase, pos: Pos2) -> Event {
    Event::Touch { device_id: TouchDeviceId(0), id: TouchId(finger), phase, pos, force: None }
}

fn press(pos: Pos2, pressed: bool) -> Event {
    Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: Modifiers::NONE }
}

fn play(window: &mut Window, frames: Vec<Vec<Event>>) {
    for events in frames {
        window.ui.input_mut().events.extend(events);
        window.ui.step();
    }
    window.settle();
}

/// Two fingers go from one pair of places to another. The first is the pointer too, as in a browser.
fn two_fingers(window: &mut Window, from: [Pos2; 2], to: [Pos2; 2]) {
    let mut frames = vec![
        vec![Event::PointerMoved(from[0]), press(from[0], true), touch(0, TouchPhase::Start, from[0])],
        vec![touch(1, TouchPhase::Start, from[1])],
    ];
    for share in [0.0, 0.25, 0.5, 0.75, 1.0] {
        let [a, b] = [0, 1].map(|finger| from[finger].lerp(to[finger], share));
        frames.push(vec![Event::PointerMoved(a), touch(0, TouchPhase::Move, a), touch(1, TouchPhase::Move, b)]);
    }
    // The last finger slips as it lifts.
    let slipped = to[0] + vec2(30.0, 0.0);
    frames.push(vec![touch(1, TouchPhase::End, to[1])]);
    frames.push(vec![Event::PointerMoved(slipped), touch(0, TouchPhase::Move, slipped)]);
    frames.push(vec![press(slipped, false), touch(0, TouchPhase::End, slipped), Event::PointerGone]);
    play(window, frames);
}

#[test]
fn on_a_phone_two_fingers_pinch_and_pan_and_one_orbits() {
    let mut window = Window::with(Setup { size: vec2(390.0, 800.0), ..BLIND });
    let picture = window.ui.get_by_label("Viewport").rect();
    assert!(picture.width() > 370.0 && window.place_of("Material").top() > picture.bottom());
    for label in ["Menu", "Gallery", "Copy link", "Settings", "Dive"] {
        assert!((0.0..=390.0).contains(&window.place_of(label).right()), "{label}");
    }
    let pair = |x: f32, half: f32| [-half, half].map(|side| picture.center() + vec2(x, side));
    let start = window.scene().camera;
    two_fingers(&mut window, pair(0.0, 30.0), pair(0.0, 60.0));
    let pinched = window.scene().camera;
    assert!((0.45..0.55).contains(&(pinched.distance() / start.distance())), "{pinched:?}");
    two_fingers(&mut window, pair(0.0, 30.0), pair(50.0, 30.0));
    let panned = window.scene().camera;
    let moved = panned.eye.minus(&pinched.eye).normalize();
    assert!(moved.dot(start.basis().right) < -0.999, "{moved}");
    assert!(panned.basis().forward.distance(start.basis().forward) < 1e-6);

    // It rests for longer than a click may take.
    let [from, to] = [0.0, 80.0].map(|x| picture.center() + vec2(x, 0.0));
    play(&mut window, vec![vec![Event::PointerMoved(from), press(from, true), touch(0, TouchPhase::Start, from)]]);
    let lifted = vec![press(to, false), touch(0, TouchPhase::End, to)];
    play(&mut window, vec![vec![Event::PointerMoved(to), touch(0, TouchPhase::Move, to)], lifted]);
    assert!(window.scene().camera.basis().forward.dot(start.basis().forward) < 0.99);
}

fn sent<T: serde::Serialize + serde::de::DeserializeOwned>(value: &T) -> T {
    postcard::from_bytes(&postcard::to_stdvec(value).unwrap()).unwrap()
}

#[test]
fn a_scene_and_an_atlas_reach_a_worker_and_come_back_exactly() {
    #[derive(serde::Serialize, serde::Deserialize)]
    struct Carried(#[serde(with = "crate::param::packed")] Scene);
    let own = bookmark::formula_file::scene_of(Custom::of(EXAMPLES[1].1));
    for scene in shipped::ALL.iter().map(shipped::Shipped::scene).chain([own]) {
        assert_eq!(sent(&Carried(scene.clone())).0, scene);
    }

    let site = shipped("deep-temple").site(77).unwrap();
    assert!(sent(&site) == site);
    // It has never been worked out, so all that it knows has come with the chart.
    let twin = Site { grain: site.grain.next_up(), ..site.clone() };
    assert!(!twin.is_charted());
    twin.adopt(sent(&sent(&site).work()));
    assert!(twin.is_charted());
    let [built, adopted] =
        [site, twin].map(Deep::at).map(|deep| format!("{:?}", (deep.iterations, deep.gain, &deep.atlas().nodes)));
    assert!(built == adopted && built.contains("Patch"));
}

#[test]
fn a_shipped_view_fits_a_phone_that_is_held_upright() {
    let across = |fov: f64, aspect: f64| (0.5 * fov).to_radians().tan() * aspect;
    for (size, is_widened) in [(vec2(390.0, 800.0), true), (vec2(800.0, 390.0), false)] {
        let (mut window, own) = (Window::with(Setup { size, ..BLIND }), super::shipped("bulb"));
        window.load(own.clone());
        let (fov, [width, height]) = (window.scene().camera.fov, window.app().shared.live.size().map(f64::from));
        assert!(
            across(fov, width / height) > 0.9 * across(own.camera.fov, 1.0) && (fov > own.camera.fov) == is_widened,
            "{fov}"
        );
        let moved = bookmark::patch(&own, &["camera.eye=(3,3,3)"]).unwrap();
        window.load(moved.clone());
        assert_eq!(window.scene().camera, moved.camera);
    }
}
