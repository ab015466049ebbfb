//! The timeline, and the export of its film.

use super::*;
use crate::scene::tour::{Easing, Tour};

const TOUR: &str =
    "(fps: 2, stops: [(time: 0, bookmark: \"menger\"), (time: 1, scene: (formula: Menger(iterations: 5)))])";

#[test]
fn undo_and_redo_of_a_tour_start_from_what_was_opened() {
    let mut window = Window::blind();
    let opened: Tour = bookmark::load(&window.open_file("tour.ron", TOUR)).unwrap();
    window.click("Play the tour");
    window.click("Undo tour edit");
    assert_eq!((&**window.document().tour(), window.scene().camera), (&opened, opened.stops[1].scene.camera.clone()));

    // One of every kind of edit.
    let mut tours = vec![opened];
    let edits: [&dyn Fn(&mut Window); 9] = [
        &|window| window.click("Add this view"),
        &|window| window.fill(Role::SpinButton, "Time", "7"),
        &|window| window.choose("Easing", "Ease in"),
        &|window| window.fill(Role::SpinButton, "Rate", "24"),
        &|window| window.fill(Role::SpinButton, "Shutter", "180"),
        &|window| window.click("Even out"),
        &|window| {
            window.drag(
                PointerButton::Primary,
                window.place_of("Stop 1").center(),
                window.place_of("Stop 1").center() + vec2(150.0, 0.0),
            )
        },
        &|window| {
            ["Viewport", "Replace"].into_iter().for_each(|label| {
                window.press(Modifiers::NONE, Key::W);
                window.click(label);
            })
        },
        &|window| window.click("Remove stop"),
    ];
    for (number, edit) in edits.into_iter().enumerate() {
        edit(&mut window);
        assert!(tours.last() != Some(window.document().tour()), "edit {number} changed nothing");
        tours.push(Tour::clone(window.document().tour()));
    }
    assert_eq!(
        (tours[5].stops[2].time, tours[5].stops[2].easing, tours[5].fps, tours[5].shutter),
        (7.0, Easing::EaseIn, 24.0, 180.0)
    );
    let view = window.scene();
    for (label, expected) in [("Undo tour edit", vec![8, 7, 6, 5, 4, 3, 2, 1, 0, 0]), ("Redo tour edit", vec![1, 2, 3])]
    {
        for index in expected {
            window.click(label);
            assert_eq!((&**window.document().tour(), &window.scene()), (&tours[index], &view), "{label} to {index}");
        }
    }
    window.click("Remove stop");
    let shorter = Tour::clone(window.document().tour());
    window.press(Modifiers::COMMAND, Key::Z);
    window.click("Redo tour edit");
    assert_eq!(**window.document().tour(), shorter);
    window.click("Undo tour edit");
    // Opening another tour loses nothing either.
    window.open_file("other.ron", "(stops: [()])");
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(**window.document().tour(), tours[3]);
}

#[test]
fn no_button_of_the_timeline_ever_moves() {
    let labels =
        ["Add this view", "Even out", "Undo tour edit", "Redo tour edit", "Replace", "Remove stop", "Export the film…"];
    for width in [800.0, 1920.0] {
        let mut window = Window::with(Setup { size: vec2(width, 500.0), scale: 1.0, ..BLIND });
        window.press(Modifiers::NONE, Key::K);
        let places = labels.map(|label| window.place_of(label));
        assert!(places.iter().all(|place| place.right() < width));
        let clicks = ["Add this view"; 11].into_iter().chain([
            "Play the tour",
            "Stop the tour",
            "Undo tour edit",
            "Remove stop",
        ]);
        for label in clicks {
            window.click(label);
            assert_eq!(labels.map(|label| window.place_of(label)), places, "after {label}");
        }
    }
}

#[test]
fn stops_have_thumbnails_and_a_film_is_exported() {
    let mut window = Window::open();
    window.press(Modifiers::NONE, Key::K);
    window.click("Add this view");
    window.press(Modifiers::NONE, Key::W);
    window.click("Add this view");
    window.wait_for("A thumbnail of a stop", 2);
    window.fill(Role::SpinButton, "Rate", "1");
    window.run(Command::SetExportSize([64, 36]));
    window.click("Export the film…");
    window.slide("Samples", 1.0);
    window.wait_until(|window| window.shows("It needs a name") + window.shows("Looking for ffmpeg") == 0);
    window.click("Start");
    window.wait_for("Saved sponge.mp4", 1);
    assert!(window.data.path().join("screenshots/sponge.mp4").exists());
    assert_eq!(window.data.path().join("screenshots/sponge-frames").read_dir().unwrap().count(), 5);
}

#[test]
fn without_ffmpeg_a_film_is_offered_as_frames_and_never_as_an_mp4() {
    use egui_kittest::kittest::NodeT;
    let mut window = Window::with(Setup { find_encoder: || anyhow::bail!("ffmpeg is missing"), ..BLIND });
    window.open_file("tour.ron", TOUR);
    window.click("Export the film…");
    window.wait_for("No MP4: ffmpeg is missing", 1);
    window.settle();
    let is_on = |window: &Window, label: &str| !window.ui.get_by_label(label).accesskit_node().is_disabled();
    assert!(!is_on(&window, "MP4") && is_on(&window, "Start"));
    assert!(
        window.ui.get_by_role_and_label(Role::TextInput, "Folder").value().unwrap().ends_with("menger-sponge.frames")
    );
    window.fill(Role::TextInput, "Folder", "film.MP4");
    assert!(!is_on(&window, "Start") && window.shows("No MP4 can be made here") == 1);
}

#[test]
fn a_stop_that_would_morph_the_shape_in_a_deep_view_is_warned_of() {
    let mut window = Window::blind();
    window.press(Modifiers::NONE, Key::K);
    for (name, warnings) in [("island", 0), ("deep-cove", 1)] {
        window.open_file("empty.ron", &format!("(stops: [(bookmark: \"{name}\")])"));
        window.run(Command::Edit(bookmark::patch(&window.scene(), &["formula.power=7"]).unwrap().into()));
        window.click("Add this view");
        assert_eq!(window.shows("its surface will leave the picture").min(1), warnings, "{name}");
    }
}

#[test]
fn a_mesh_is_made_within_a_box_that_is_dragged() {
    let mut window = Window::open();
    window.press(Modifiers::COMMAND, Key::M);
    window.click("Within a box");
    let region = |window: &Window| window.app().shared.mesh_box.clone().unwrap();
    let (before, top) = (region(&window), window.place_of("The box's high Z side").center());
    window.drag(PointerButton::Primary, top, top - vec2(0.0, 100.0));
    let after = region(&window);
    let bottom = |region: &crate::mesh::region::Region| region.at(glam::DVec3::splat(-0.5)).to_vec();
    assert!(after.size.z > 1.1 * before.size.z && bottom(&after).abs_diff_eq(bottom(&before), 1e-8));
    assert!((window.place_of("The box's high Z side").center().y - (top.y - 100.0)).abs() < 4.0);

    let centre = window.place_of("The box's centre").center();
    window.drag(PointerButton::Primary, centre, centre + vec2(30.0, 20.0));
    assert!(window.place_of("The box's centre").center().distance(centre + vec2(30.0, 20.0)) < 2.0);
    assert_eq!((region(&window).size, window.scene().camera), (after.size, sponge().camera));

    window.fill(Role::SpinButton, "Resolution", "16");
    window.choose("Format", "PLY");
    window.click("Start");
    window.wait_for("Saved sponge.ply", 1);
    assert!(window.shows("triangles in") == 1 && window.data.path().join("screenshots/sponge.ply").exists());
}
