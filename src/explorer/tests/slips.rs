//! Double clicks, half-typed fields and other slips lose nothing, and change nothing that was not meant.

use egui::TouchPhase;
use egui_kittest::kittest::NodeT;

use super::*;
use crate::explorer::command::{Packed, Panel, Purpose};
use crate::formula::custom::Custom;

const WIDE: Setup = Setup { size: vec2(1400.0, 1000.0), scale: 1.0, ..BLIND };

impl Window {
    /// Types over a number, and stays in its field.
    fn start_typing(&mut self, label: &str, text: &str) {
        self.ui.get_all_by_role_and_label(Role::SpinButton, label).next().unwrap().click();
        self.settle();
        self.press(Modifiers::COMMAND, Key::A);
        self.send(Event::Text(text.to_owned()));
    }

    fn write(&self, name: &str, text: &str) -> PathBuf {
        std::fs::write(self.data.path().join(name), text).unwrap();
        self.data.path().join(name)
    }
}

#[test]
fn a_double_click_deletes_or_updates_once_and_the_gallery_keeps_what_went() {
    let mut window = Window::with(WIDE);
    ["A", "B", "C"].iter().for_each(|name| window.save_as(name));
    window.click("Gallery");
    window.expose(1.0);
    for label in ["Delete", "Update"] {
        let first = window.ui.get_all_by_label(label).next().unwrap().rect().center();
        window.double_click(first);
        window.settle();
    }
    window.assert_bookmarks(&[("b", "B", 1.0), ("c", "C", 0.0)]);
    window.click("Undo");
    window.assert_bookmarks(&[("b", "B", 0.0), ("c", "C", 0.0)]);

    let mut window = window.restart();
    window.click("Gallery");
    window.click("Deleted and replaced (2)");
    (0..2).for_each(|_| window.click("Restore"));
    window.assert_bookmarks(&[("a", "A", 0.0), ("b-2", "B", 1.0), ("b", "B", 0.0), ("c", "C", 0.0)]);
    window.click("Delete");
    window.click("Empty this list…");
    window.click("Remove it all");
    assert_eq!(window.shows("Deleted and replaced ("), 0);
}

#[test]
fn a_double_click_on_a_card_opens_its_view_and_does_not_turn_it() {
    let mut window = Window::with(WIDE);
    window.save_as("Mine");
    window.run(Command::Edit(shipped::find("menger").unwrap().scene().into()));
    window.click("Gallery");
    // The second click finds the sponge where the card was.
    let card = window.place_of("Load Mine");
    let viewport = window.place_of("Viewport");
    window.double_click(card.shrink(4.0).clamp(viewport.center()));
    window.settle();
    assert_eq!(window.scene().camera, sponge().camera);
}

#[test]
fn a_camera_that_could_not_be_opened_again_is_not_taken() {
    let (mut document, mut scene) = (Document::new(Comparison::of(sponge())), sponge());
    scene.camera.eye = scene.camera.eye.plus(glam::DVec3::X * 2e9, 1.0);
    document.set_scene(scene);
    assert_eq!(document.scene(), &sponge());
}

#[test]
fn a_comparison_is_saved_updated_and_loaded_whole() {
    let mut window = Window::with(WIDE);
    window.save_as("Alone");
    window.press(Modifiers::NONE, Key::C);
    window.expose(1.0);
    window.press(Modifiers::COMMAND, Key::U);
    assert!(window.shows("Updated “Alone” with pane B.") > 0);
    window.save_as("Both");
    window.expose(2.0);
    window.press(Modifiers::COMMAND, Key::U);
    let saved = window.document().comparison().clone();
    let mut window = window.restart();
    window.click("Gallery");
    window.click("Load Comparison: Both");
    assert_eq!((window.document().comparison(), saved.panes[1].post.exposure), (&saved, 2.0));
}

#[test]
fn dropped_files_wait_for_a_dialog_and_many_go_to_the_gallery_and_into_a_pack() {
    let mut window = Window::with(WIDE);
    let files = [1, 2, 3].map(|n| window.write(&format!("n{n}.ron"), &format!("(post: (exposure: {n}))")));
    window.save_as("Mine");
    window.press(Modifiers::COMMAND, Key::S);
    window.drop_files(&files[..1]);
    window.press(Modifiers::NONE, Key::Enter);
    window.click("Keep both");
    window.assert_bookmarks(&[("mine", "Mine", 0.0), ("mine-2", "Mine 2", 0.0)]);
    assert_eq!(window.scene().name, "n1");

    let bad = window.write("bad.ron", "(");
    (0..2).for_each(|_| window.drop_files(&[&files[1..], std::slice::from_ref(&bad)].concat()));
    let all = [("mine", "Mine", 0.0), ("mine-2", "Mine 2", 0.0), ("n2", "n2", 2.0), ("n3", "n3", 3.0)];
    window.assert_bookmarks(&all);
    assert!(window.shows("1 left out") > 0);

    let pack = window.data.path().join("all.tidemarch");
    window.run(Command::UseFile(Purpose::Pack(Packed::Gallery), pack.clone()));
    let mut other = Window::with(WIDE);
    other.drop_files(&[pack]);
    other.assert_bookmarks(&all);
}

#[test]
fn a_half_typed_number_goes_to_the_pane_or_the_stop_that_it_was_typed_for() {
    let mut window = Window::with(WIDE);
    window.press(Modifiers::NONE, Key::C);
    window.click("Post");
    let viewport = window.place_of("Viewport");
    for (text, by_tab) in [("1.5", true), ("2.5", false)] {
        window.run(Command::Activate(1));
        window.start_typing("Exposure", text);
        let at = if by_tab {
            window.ui.get_all_by_label("A: Sponge").next().unwrap().rect().center()
        } else {
            viewport.lerp_inside([0.2, 0.5])
        };
        window.drag(PointerButton::Primary, at, at);
        let exposures = Vec::from_iter(window.document().panes().iter().map(|pane| pane.post.exposure));
        assert_eq!((exposures, window.document().active()), (vec![0.0, text.parse().unwrap()], 0));
    }

    window.start_typing("Exposure", "3");
    window.save_as("Typed");
    window.start_typing("Exposure", "4");
    window.press(Modifiers::COMMAND, Key::U);
    window.assert_bookmarks(&[("typed", "Typed", 4.0)]);

    window.press(Modifiers::NONE, Key::K);
    (0..2).for_each(|_| window.click("Add this view"));
    window.start_typing("Time", "7");
    window.click("Stop 1");
    assert_eq!(Vec::from_iter(window.document().tour().stops.iter().map(|stop| stop.time)), [0.0, 7.0]);
    assert!(window.shows("Stop 1:") > 0);
}

#[test]
fn each_pane_keeps_its_unapplied_formula_and_the_file_gets_what_is_typed() {
    let mut window = Window::with(WIDE);
    let source = "fn estimate(p: vec3f) -> f32 { return length(p) - 1.0; }";
    window.load(Scene { formula: Formula::Custom(Custom::of(source)), ..sponge() });
    window.press(Modifiers::NONE, Key::C);
    window.run(Command::Open(Panel::Editor, true));
    window.click("Source");
    window.press(Modifiers::COMMAND, Key::A);
    let typed = source.replace("1.0", "0.5");
    window.send(Event::Text(typed.clone()));
    for (pane, shown) in [(0, source), (1, &typed)] {
        window.run(Command::Activate(pane));
        assert_eq!(window.ui.get_by_label("Source").accesskit_node().value().unwrap(), shown);
    }
    window.click("Keep in a file");
    assert_eq!(std::fs::read_to_string(window.data.path().join("formulas/sponge.wgsl")).unwrap(), typed);
}

#[test]
fn typing_in_an_open_list_finds_an_item_and_does_nothing_else() {
    let mut window = Window::with(WIDE);
    window.ui.get_by_role_and_label(Role::ComboBox, "Strategy").click();
    window.settle();
    for (key, letter) in [(Key::P, "p"), (Key::L, "l"), (Key::A, "a"), (Key::I, "i")] {
        window.ui.key_press(key);
        window.ui.event(Event::Text(letter.to_owned()));
    }
    window.settle();
    assert!(window.scene() == sponge() && window.app().screenshots.is_empty());
    window.press(Modifiers::NONE, Key::Enter);
    assert_eq!(window.scene().march.strategy.name(), "Plain");
    assert!(!egui::Popup::is_any_open(&window.ui.ctx));
}

#[test]
fn a_tour_that_is_playing_leaves_the_next_pane_alone() {
    for command in [Command::Activate(0), Command::ClosePane] {
        let mut window = Window::with(WIDE);
        window.open_file("tour.ron", "(stops: [(bookmark: \"menger\"), (time: 9000, scene: (formula: Menger()))])");
        window.expose(1.0);
        window.press(Modifiers::NONE, Key::C);
        window.click("Play the tour");
        assert_eq!(window.scene().post.exposure, 0.0);
        window.run(command);
        window.settle();
        assert_eq!((window.scene().post.exposure, window.shows("Stop the tour")), (1.0, 0));
    }
}

#[test]
fn a_finger_on_a_slider_scrolls_up_and_down_and_slides_sideways() {
    let mut window = Window::with(Setup { size: vec2(1000.0, 400.0), ..WIDE });
    window.click("Light");
    let slider = |window: &Window| window.ui.get_all_by_role(Role::Slider).next().unwrap().rect();
    let swipe = |window: &mut Window, way: egui::Vec2| {
        let from = slider(window).center();
        for step in 0..=9 {
            let pos = from + way * (step.min(8) as f32 / 8.0).powi(2);
            let phase = match step {
                0 => TouchPhase::Start,
                9 => TouchPhase::End,
                _ => TouchPhase::Move,
            };
            let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
            window.ui.input_mut().events.extend([
                Event::Touch { device_id: egui::TouchDeviceId(0), id: egui::TouchId(0), phase, pos, force: None },
                match phase {
                    TouchPhase::Move => Event::PointerMoved(pos),
                    _ => Event::PointerButton { pos, button, pressed: step == 0, modifiers },
                },
            ]);
            window.ui.step();
        }
        window.settle();
    };
    swipe(&mut window, vec2(30.0, 4.0));
    let (slid, place) = (window.scene(), slider(&window));
    assert_ne!(slid, sponge());
    swipe(&mut window, vec2(-12.0, -60.0));
    assert!(window.scene() == slid && slider(&window).top() < place.top() - 40.0, "{:?} {place:?}", slider(&window));
}
