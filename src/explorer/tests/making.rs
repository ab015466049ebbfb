//! Formulas, imports, tours and export.

use super::*;
use crate::explorer::command::Panel;

#[test]
fn a_formula_file_has_sliders_reloads_and_keeps_the_last_good_one() {
    let mut window = Window::blind();
    let source = |body: &str| {
        format!(
            "// @param girth 1 0..2 The size.\n// @eye 0 -3 0\nfn estimate(p: vec3f) -> f32 {{\n    return {body};\n}}"
        )
    };
    let file = window.open_file("ball.wgsl", &source("length(p) - girth"));
    let clearance = |window: &Window| window.scene().field(9).distance(glam::DVec3::ZERO);
    window.slide("Girth", 0.5);
    assert_eq!(clearance(&window), 2.5);
    let save = |window: &mut Window, body: &str, second: u64| {
        std::fs::write(&file, source(body)).unwrap();
        let later = std::time::UNIX_EPOCH + Duration::from_secs(second);
        std::fs::File::options().write(true).open(&file).unwrap().set_modified(later).unwrap();
        window.settle();
    };
    save(&mut window, "lenght(p)", 1);
    assert_eq!((window.shows("ball.wgsl:4:12"), clearance(&window)), (1, 2.5));
    save(&mut window, "length(p) - 2.0 * girth", 2);
    assert_eq!((window.shows("ball.wgsl:4:12"), clearance(&window)), (0, 2.0));

    window.click("Edit the formula…");
    window.click("Source");
    window.press(Modifiers::COMMAND, Key::A);
    window.send(Event::Text("oops".to_owned()));
    window.press(Modifiers::COMMAND, Key::S);
    assert_eq!(window.shows("line 1, column 1"), 1);
    // The field keeps the keyboard through the error, and keys in the frame of the save count.
    window.press(Modifiers::COMMAND, Key::A);
    let save =
        Event::Key { key: Key::S, physical_key: None, pressed: true, repeat: false, modifiers: Modifiers::COMMAND };
    window.ui.input_mut().events.extend([Event::Text(source("length(p)")), save]);
    window.settle();
    assert_eq!((clearance(&window), std::fs::read_to_string(&file).unwrap()), (3.0, source("length(p)")));

    // Typing that was never applied outlasts another scene.
    window.press(Modifiers::COMMAND, Key::A);
    window.send(Event::Text(source("length(p) - 1.5")));
    let kept = bookmark::library::last_typed(window.data.path());
    window.wait_until(|_| std::fs::read_to_string(&kept).is_ok_and(|text| text.contains("1.5")));
    window.open_file("other.wgsl", &source("length(p) - 0.1"));
    ["Start from", "What you last typed", "Apply"].into_iter().for_each(|label| window.click(label));
    assert_eq!(clearance(&window), 1.5);
}

#[test]
fn an_import_lists_what_it_left_and_mutation_varies_it() {
    let mut window = Window::open();
    window.open_file("a.fract", "[main_parameters]\nformula_1 8;\nN 3;\nstereo_enabled true;\n");
    assert_eq!((window.scene().formula.name(), window.shows("not in stereo")), ("Mandelbox", 1));
    let imported = window.scene();
    window.press(Modifiers::NONE, Key::U);
    window.wait_until(|window| window.shows("Drawing…") == 0);
    window.click("Load Variation 2");
    assert!(window.scene().formula != imported.formula && window.scene().camera == imported.camera);
}

#[test]
fn the_timeline_makes_a_tour_and_export_runs_and_cancels() {
    let mut window = Window::open();
    window.press(Modifiers::NONE, Key::K);
    window.click("Add this view");
    let middle = window.middle();
    window.drag(PointerButton::Primary, middle, middle + vec2(200.0, 0.0));
    let second = window.scene().camera;
    window.click("Add this view");
    window.click("Stop 1");
    assert_eq!(window.scene().camera, sponge().camera);
    window.click("Play the tour");
    window.wait_until(|window| window.scene().camera == second);
    window.click("Remove stop");
    window.click("Undo tour edit");
    assert_eq!(window.document().tour().frames(), 121);

    window.press(Modifiers::COMMAND, Key::E);
    window.click("A1");
    window.click("Start");
    let quit =
        Event::Key { key: Key::Q, physical_key: None, pressed: true, repeat: false, modifiers: Modifiers::COMMAND };
    window.ui.event(quit);
    window.ui.step();
    assert!(
        !window.ui.output().viewport_output[&egui::ViewportId::ROOT].commands.contains(&egui::ViewportCommand::Close)
    );
    window.settle();
    assert_eq!(window.shows("Quit anyway"), 1);
    window.press(Modifiers::NONE, Key::Escape);
    window.click("Cancel");
    let file = window.data.path().join("screenshots/sponge.png");
    window.wait_until(|window| !window.app().shared.jobs.is_exporting());
    assert!(!file.exists());
    window.click("16:9");
    window.click("HD");
    window.slide("Samples", 1.0);
    window.click("Start");
    window.ui.set_size(vec2(700.0, 900.0));
    window.wait_until(|_| file.exists());
    assert_eq!(image::image_dimensions(&file).unwrap(), (1280, 720));
    assert_eq!(bookmark::open(&file).unwrap().camera, second);
}

#[test]
fn a_click_focuses_the_lens_and_a_held_key_dives() {
    let mut window = Window::blind();
    window.open_file("a.ron", "(formula: Menger(), camera: (eye: (0.99, -5, 0.5), target: (0.99, 0, 0.5)), lens: ())");
    window.wait_until(|window| window.app().steering.glide.is_none());
    window.click("Viewport");
    let focus = window.scene().lens.unwrap().focus;
    assert!((focus - 0.8).abs() < 0.03, "{focus}");
    window.send(Event::Key {
        key: Key::V,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Modifiers::NONE,
    });
    window.wait_until(|window| window.scene().camera.distance() < 1e-6);
    assert!(!window.scene().eye_is_inside(360) && window.shows("If the whole were the Earth") == 1);
}

#[test]
fn the_library_is_searched_and_a_formula_is_opened_or_copied_into_the_editor() {
    let mut window = Window::blind();
    window.press(Modifiers::NONE, Key::B);
    window.send(Event::Text("white SPHERICAL".to_owned()));
    assert_eq!((window.shows("Load Mandelbulb"), window.shows("Load Amazing Surf")), (1, 0));
    window.click("Edit");
    assert!(window.scene().formula.name() == "Custom" && window.scene().formula.lack_of_deep_zoom().is_none());
    window.choose("Convention", "Sine");
    assert!(bookmark::to_text(&window.scene(), None).contains("(name: \"convention\", value: 1.0)"));

    let mut window = Window::blind();
    window.press(Modifiers::NONE, Key::B);
    window.type_and_enter("jerusalem");
    assert_eq!((window.scene().formula.name(), window.shows("Load Jerusalem")), ("JerusalemCube", 0));
}

#[test]
fn glsl_is_pasted_into_the_editor_and_a_map_with_no_deep_zoom_says_why() {
    let mut window = Window::blind();
    window.press(Modifiers::NONE, Key::Num0);
    window.click("Edit the formula…");
    let apply = |window: &mut Window, source: &str| {
        window.click("Source");
        window.press(Modifiers::COMMAND, Key::A);
        window.send(Event::Text(source.to_owned()));
        window.press(Modifiers::COMMAND, Key::S);
    };
    apply(&mut window, "uniform float Height; slider[0,0.1,1]\nfloat map(vec3 p) {\n    return p.z - Heigth;\n}");
    assert_eq!(window.shows("line 3, column 18"), 1);
    apply(&mut window, "uniform float Height; slider[0,0.1,1]\nfloat map(vec3 p) {\n    return p.z - Height;\n}");
    window.slide("Height", 0.25);
    let scene = window.scene();
    assert!((scene.field(9).distance(glam::DVec3::ZERO) - scene.camera.eye.to_vec().z + 0.25).abs() < 1e-12);
    apply(&mut window, "\nfn iterate(z: vec3f, c: vec3f) -> vec3f { dr *= 2.0; return 2.0 * z + c / dr; }");
    assert_eq!(window.shows("Applied, but this WGSL formula has no deep zoom (line 2"), 1);
}

#[test]
fn pasted_glsl_opens_framed_and_a_key_frames_it_again() {
    let mut window = Window::blind();
    window.send(egui::Event::Paste(
        "const float R = 30.;\nfloat de(vec3 p) { return length(p - vec3(100, 0, 0)) - R; }".to_owned(),
    ));
    window.settle();
    let first = window.scene().camera;
    assert!(first.target.to_vec().distance(100.0 * glam::DVec3::X) < 5.0 && (60.0..100.0).contains(&first.distance()));
    window.run(Command::Open(Panel::Editor, true));
    window.click("Make sliders");
    assert_eq!(window.scene().camera, first);
    window.run(Command::Open(Panel::Editor, false));
    let [large, small] = [30.0, 5.0].map(|radius| {
        window.slide("R", radius);
        window.ui.ctx.memory_mut(egui::Memory::stop_text_input);
        window.press(Modifiers::NONE, Key::O);
        window.scene().camera.distance()
    });
    assert!((5.0..7.2).contains(&(large / small)), "{large} and {small}");
}

#[test]
fn a_hybrid_shows_no_control_that_does_nothing() {
    let mut window = Window::blind();
    window.load(crate::bookmark::tests::scene("formula: Hybrid(steps: [Mandelbulb])"));
    let sliders = |window: &Window, label: &str| window.ui.query_all_by_role_and_label(Role::Slider, label).count();
    assert_eq!(["Power", "Bailout", "Radius"].map(|label| sliders(&window, label)), [1, 1, 0]);
}
