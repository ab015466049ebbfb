//! Settings, navigation, the gallery and files.

use super::*;

#[test]
fn a_slider_edits_the_scene_and_undo_redo_and_reset_follow() {
    let mut window = Window::blind();
    window.click("Post");
    window.slide("Exposure", 1.5);
    window.slide("Vignette", 0.5);
    assert_eq!((window.scene().post.exposure, window.scene().post.vignette), (1.5, 0.5));
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!((window.scene().post.exposure, window.scene().post.vignette), (1.5, 0.0));
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    window.click("Reset exposure to its default");
    assert_eq!((window.scene().post.exposure, window.scene().post.vignette), (0.0, 0.5));
    window.click("Reset to default");
    assert_eq!(window.scene(), sponge());
}

#[test]
fn looking_at_every_tab_of_every_bookmark_changes_nothing() {
    let mut window = Window::with(Setup { size: vec2(900.0, 700.0), ..BLIND });
    for tab in ["Shape", "Camera", "Material", "Light", "Water", "Sky", "Post"] {
        window.click(tab);
        for shipped in shipped::ALL {
            window.app_mut().shared.document.set_scene(shipped.scene());
            window.ui.run_steps(2);
            assert_eq!(window.scene(), shipped.scene(), "{tab} of {}", shipped.name);
        }
    }
}

#[test]
fn choosing_a_formula_lands_on_its_showpiece() {
    let mut window = Window::blind();
    window.choose("Formula", "Julia");
    assert_eq!(window.scene(), shipped::scene("pearl"));
    window.press(Modifiers::NONE, Key::Num4);
    assert_eq!(window.scene(), shipped::home_of(&Formula::all()[3]));
    assert_eq!(window.scene().formula.name(), "Sierpinski");
}

#[test]
fn the_mouse_and_keys_move_the_camera_and_home_returns() {
    let mut window = Window::open();
    let (home, middle) = (sponge().camera, window.middle());
    window.drag(PointerButton::Primary, middle, middle + vec2(80.0, 0.0));
    assert!(window.scene().camera.basis().forward.angle_between(home.basis().forward) > 0.1);
    window.press(Modifiers::NONE, Key::Home);
    assert_eq!(window.scene().camera, home);
    window.wait_for("Converged", 1);
    window.settle();
    window.drag(PointerButton::Secondary, middle, middle + vec2(80.0, 0.0));
    assert!(
        window.scene().camera.eye != home.eye
            && window.scene().camera.basis().forward.distance(home.basis().forward) < 1e-6
    );
    window.send(Event::MouseWheel {
        unit: egui::MouseWheelUnit::Point,
        delta: vec2(0.0, 100.0),
        phase: egui::TouchPhase::Move,
        source: egui::MouseWheelSource::Unknown,
        modifiers: Modifiers::NONE,
    });
    assert!(window.scene().camera.distance() < 0.8 * home.distance());

    // On AZERTY, the key in W's place types Z.
    let before = window.scene().camera;
    for pressed in [true, false] {
        window.send(Event::Key {
            key: Key::Z,
            physical_key: Some(Key::W),
            pressed,
            repeat: false,
            modifiers: Modifiers::NONE,
        });
    }
    assert!(window.scene().camera.eye.minus(&before.eye).normalize().distance(before.basis().forward) < 1e-6);
}

#[test]
fn the_gallery_saves_renames_loads_deletes_and_restores() {
    let mut window = Window::with(Setup { size: vec2(900.0, 900.0), ..BLIND });
    window.press(Modifiers::COMMAND, Key::S);
    window.type_and_enter("Mine");
    window.click("Gallery");
    window.click("Rename");
    window.type_and_enter("Ours");
    window.click("Delete");
    assert_eq!(window.shows("Load Ours"), 0);
    window.click("Undo delete");
    window.click("Load Island");
    assert_eq!(window.scene().name, "Island");
    window.wait_until(|window| window.app().steering.glide.is_none());
    window.click("Gallery");
    window.ui.get_by_role_and_label(Role::TextInput, "Find").click();
    window.settle();
    window.send(Event::Text("OURS".to_owned()));
    assert_eq!(window.shows("Load "), 1);
    window.ui.get_by_label("Load Ours").click();
    window.ui.run_steps(2);
    assert!(window.app().steering.glide.is_some());
    assert_eq!(window.scene(), Scene { name: "Ours".to_owned(), ..sponge() });
}

#[test]
fn files_and_text_come_and_go_and_bad_ones_leave_the_scene() {
    let mut window = Window::blind();
    window.ui.event(Event::Copy);
    window.ui.step();
    let copied = egui::OutputCommand::CopyText(bookmark::to_text(&sponge(), None));
    assert!(window.ui.output().platform_output.commands.contains(&copied));
    window.send(Event::Paste("(\ncamera: (fvo: 3))".to_owned()));
    assert!(window.shows("the pasted text:2:10: unknown field `fvo`") > 0 && window.scene() == sponge());
    window.send(Event::Paste("(name: \"Pasted\", formula: Menger)".to_owned()));
    assert_eq!(window.scene().name, "Pasted");

    let file = window.data.path().join("pasted.ron");
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    window.click("Save");
    assert_eq!(bookmark::load::<Scene>(&file).unwrap(), window.scene());
    window.press(Modifiers::COMMAND, Key::Z);
    window.press(Modifiers::COMMAND, Key::O);
    window.ui.get_by_label_contains(" pasted.ron").click();
    window.settle();
    window.click("Open");
    assert_eq!(window.scene().name, "Pasted");

    bookmark::save(&sponge(), &file).unwrap();
    window.ui.input_mut().dropped_files.push(Arc::new(Dropped(file)));
    window.settle();
    assert_eq!(window.scene(), sponge());
}

#[test]
fn water_floods_takes_presets_and_refuses_waves_that_loop() {
    let mut window = Window::blind();
    // Above the middle of the picture is the sponge's top, at Z = 1.
    window.send(Event::PointerMoved(window.middle() - vec2(0.0, 420.0)));
    window.press(Modifiers::NONE, Key::L);
    let flooded = window.scene();
    assert!((flooded.water.as_ref().unwrap().level.to_f64() - 1.0).abs() < 0.05 && flooded.formula == sponge().formula);
    window.ui.key_down_modifiers(Modifiers::SHIFT, Key::F);
    window.wait_for("This is the sea floor", 1);
    window.ui.key_up(Key::F);
    assert!(!window.scene().eye_is_buried());
    window.click("Water");
    window.click("Storm");
    assert!(
        window
            .scene()
            .water
            .is_some_and(|storm| storm.crest_foam.is_some() && storm.level == flooded.water.unwrap().level)
    );
    window.slide("Time", 12.0);
    assert!(window.app().shared.time == 12.0 && !window.app().shared.is_playing);
    window.click("Edit the wind's waves");
    window.click("Waves (8)");
    let kept = window.scene();
    window.slide("Steepness", 0.5);
    assert!(window.shows("the steepnesses sum to") > 0 && window.scene() == kept);
}

#[test]
fn the_gradient_editor_edits_and_a_sky_waits_for_its_image() {
    let mut window = Window::blind();
    window.click("Material");
    window.click("Jade");
    window.click("Gradient");
    assert_eq!(window.scene().material.palette.gradient.stops().len(), 6);
    let stop = window.ui.get_by_label("Stop 1").rect().center();
    window.drag(PointerButton::Primary, stop, stop + vec2(40.0, 0.0));
    assert!(window.scene().material.palette.gradient.stops()[0].at > 0.1);
    window.click("Sky");
    window.choose("Sky", "Equirect");
    assert!(
        window.shows("no image is chosen") > 0 && window.shows("Browse") == 1 && window.scene().sky == sponge().sky
    );
}

#[test]
fn the_status_bar_the_help_and_the_view_keys_work() {
    let mut window = Window::open();
    window.wait_for("Converged", 1);
    assert!(window.shows(&gpu().info().name) > 0 && window.shows("Zoom 1.0×") > 0 && window.shows(" ms at ") > 0);
    window.press(Modifiers::NONE, Key::F1);
    for (action, label, modifiers, keys) in KEY_MAP {
        assert!(window.shows(label) > 0, "{label}");
        assert!(
            keys.iter().all(|key| Action::of(*key, *modifiers) == Some(*action) && (modifiers.command || !flies(*key))),
            "{label}"
        );
    }
    window.press(Modifiers::NONE, Key::Escape);
    window.choose("Show", "Normal");
    assert_eq!(window.app().shared.live.show, Show::Normal);
    window.press(Modifiers::NONE, Key::H);
    assert_eq!(window.shows("Zoom"), 0);
    window.press(Modifiers::NONE, Key::P);
    window.wait_for("Saved ", 1);
    let size = image::image_dimensions(window.data.path().join("screenshots/sponge.png")).unwrap();
    assert_eq!(size, window.app().shared.live.size().into());
}

#[test]
fn a_tiny_window_still_has_a_picture() {
    let mut window = Window::with(Setup { size: vec2(560.0, 360.0), scale: 1.5, ..BLIND });
    [Key::C, Key::M, Key::G, Key::F1].into_iter().for_each(|key| window.press(Modifiers::NONE, key));
    let size = window.ui.get_by_label("Viewport").rect().size();
    assert!(size.x > 100.0 && size.y > 10.0, "{size:?}");
}

#[test]
fn the_page_of_keys_is_up_to_date() {
    let mut page = "# Keys\n\nF1 shows this in the explorer. On macOS, Cmd stands for Ctrl. \
        [A browser](exploring.md#in-a-browser) keeps some of these keys for itself.\n"
        .to_owned();
    for (heading, rows) in crate::explorer::panels::help::sections() {
        page += &format!("\n## {heading}\n\n| to | do |\n|---|---|\n");
        page.extend(rows.iter().map(|(what, how)| format!("| {what} | {} |\n", how.replace("Cmd", "Ctrl"))));
    }
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/keys.md");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(file, &page).unwrap();
    }
    assert!(
        std::fs::read_to_string(file).unwrap().replace("\r\n", "\n") == page,
        "run `UPDATE_DOCS=1 cargo test up_to_date`"
    );
}

#[test]
fn the_frame_rate_can_be_typed_and_only_a_command_closes_a_menu() {
    let mut window = Window::blind();
    window.ui.get_all_by_role_and_label(Role::Button, "View").next().unwrap().click();
    window.settle();
    window.ui.get_by_role_and_label(Role::SpinButton, "Frames a second").click();
    window.settle();
    window.press(Modifiers::NONE, Key::Num1);
    window.send(Event::Text("15".to_owned()));
    window.press(Modifiers::NONE, Key::Enter);
    assert_eq!((window.app().shared.live.frames_per_second(), window.scene()), (15.0, sponge()));
    window.ui.get_by_label_contains(Action::Home.label()).click();
    window.settle();
    assert_eq!(window.shows("Frames a second"), 0);
}

#[test]
fn every_gesture_works_in_a_deep_view_with_no_atlas_in_a_frame() {
    let mut window = Window::open();
    let start = bookmark::patch(&shipped::scene("deep-temple"), &["water=None", "lens=()"]).unwrap();
    window.open_file("deep.ron", &bookmark::to_text(&start, None));
    window.wait_until(|window| window.app().steering.glide.is_none());
    let middle = window.middle();
    let (unit, phase, source) = (egui::MouseWheelUnit::Point, egui::TouchPhase::Move, egui::MouseWheelSource::Unknown);
    let gestures: [&dyn Fn(&mut Window); 5] = [
        &|window| window.drag(PointerButton::Primary, middle, middle + vec2(20.0, 0.0)),
        &|window| {
            window.send(Event::MouseWheel { unit, delta: vec2(0.0, 40.0), phase, source, modifiers: Modifiers::NONE })
        },
        &|window| window.press(Modifiers::NONE, Key::W),
        &|window| window.click("Viewport"),
        &|window| window.press(Modifiers::NONE, Key::L),
    ];
    for (number, gesture) in gestures.into_iter().enumerate() {
        let before = window.scene();
        gesture(&mut window);
        assert!(window.scene() != before && window.scene().is_deep(), "gesture {number}");
    }
    ["Instruments", "Slice"].into_iter().for_each(|label| window.click(label));
    window.wait_for("The Lipschitz bound", 1);
}
