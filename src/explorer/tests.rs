//! The panels, driven by their labels.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::accesskit::Role;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::actions::{Action, KEY_MAP};
use super::app::App;
use super::flying::flies;
use crate::bookmark::tests::scene;
use crate::bookmark::{self, Contents, shipped};
use crate::formula::Formula;
use crate::param::Choice;
use crate::render::Show;
use crate::render::tests::gpu;
use crate::scene::Scene;
use crate::scene::comparison::{Comparison, Layout};

struct Window {
    ui: Harness<'static, Option<App>>,
    data: tempfile::TempDir,
}

fn sponge() -> Scene {
    scene("name: \"Sponge\", formula: Menger(iterations: 1), camera: (eye: (2, -2.7, 1.5))")
}

impl Window {
    fn open() -> Self {
        Self::sized(vec2(900.0, 1500.0), 0.25)
    }

    /// A small scale keeps the picture quick to draw while the panels have room.
    fn sized(size: egui::Vec2, scale: f32) -> Self {
        let data = tempfile::tempdir().unwrap();
        let folder = data.path().to_owned();
        let frame = move |ui: &mut egui::Ui, app: &mut Option<App>| {
            let start = || App::new(ui.ctx(), [gpu(), gpu()], folder.clone(), Contents::Scene(sponge().into()));
            app.get_or_insert_with(start).ui(ui);
        };
        let builder = Harness::builder().with_size(size).with_pixels_per_point(scale).with_step_dt(0.05);
        let mut window = Self { ui: builder.build_ui_state(frame, None), data };
        window.settle();
        window
    }

    fn app(&self) -> &App {
        self.ui.state().as_ref().unwrap()
    }

    fn scene(&self) -> Scene {
        self.app().document.scene().clone()
    }

    fn settle(&mut self) {
        self.ui.run_steps(25);
    }

    fn click(&mut self, label: &str) {
        self.ui.get_all_by_label(label).last().unwrap().click();
        self.settle();
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.ui.key_press_modifiers(modifiers, key);
        self.settle();
    }

    fn choose(&mut self, list: &str, item: &str) {
        self.ui.get_by_role_and_label(Role::ComboBox, list).click();
        self.settle();
        self.click(item);
    }

    fn slide(&mut self, label: &str, value: f64) {
        self.ui.get_all_by_role_and_label(Role::Slider, label).next().unwrap().set_value_accesskit(value);
        self.settle();
    }

    fn send(&mut self, event: Event) {
        self.ui.event(event);
        self.settle();
    }

    fn drag(&mut self, button: PointerButton, from: Pos2, to: Pos2) {
        let press = |pos, pressed| Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE };
        for event in [
            Event::PointerMoved(from),
            press(from, true),
            Event::PointerMoved(from.lerp(to, 0.5)),
            Event::PointerMoved(to),
            press(to, false),
        ] {
            self.ui.event(event);
        }
        self.settle();
    }

    fn middle(&self) -> Pos2 {
        self.ui.get_by_label("Viewport").rect().center()
    }

    fn shows(&self, text: &str) -> usize {
        self.ui.query_all_by_label_contains(text).count()
    }

    /// Waits for work in the background. The limit only ends a hang.
    #[track_caller]
    fn wait_for(&mut self, text: &str, count: usize) {
        let limit = Instant::now() + Duration::from_secs(300);
        while self.shows(text) < count {
            assert!(Instant::now() < limit, "never saw {text}");
            std::thread::sleep(Duration::from_millis(20));
            self.ui.step();
        }
    }
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[test]
fn a_slider_edits_the_scene_and_undo_redo_and_reset_follow() {
    let mut window = Window::open();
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
    let mut window = Window::sized(vec2(900.0, 700.0), 0.1);
    for tab in ["Shape", "Camera", "Material", "Light", "Water", "Sky", "Post"] {
        window.click(tab);
        for shipped in shipped::ALL {
            window.ui.state_mut().as_mut().unwrap().document.set_scene(shipped.scene());
            window.ui.run_steps(2);
            assert_eq!(window.scene(), shipped.scene(), "{tab} of {}", shipped.name);
        }
    }
}

#[test]
fn choosing_a_formula_lands_on_its_showpiece() {
    let mut window = Window::open();
    window.choose("Formula", "Julia");
    assert_eq!(window.scene(), shipped::find("pearl").unwrap().scene());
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
    let mut window = Window::sized(vec2(900.0, 900.0), 0.25);
    let name = |window: &mut Window, name: &str| {
        window.send(Event::Text(name.to_owned()));
        window.press(Modifiers::NONE, Key::Enter);
    };
    window.press(Modifiers::COMMAND, Key::S);
    name(&mut window, "Mine");
    window.click("Gallery");
    window.click("Rename");
    name(&mut window, "Ours");
    window.click("Delete");
    assert_eq!(window.shows("Load Ours"), 0);
    window.click("Undo delete");
    window.click("Load Island");
    assert_eq!(window.scene().name, "Island");
    window.click("Gallery");
    window.ui.get_by_label("Load Ours").click();
    window.ui.run_steps(2);
    assert!(window.app().glide.is_some());
    assert_eq!(window.scene(), Scene { name: "Ours".to_owned(), ..sponge() });
}

#[test]
fn files_and_text_come_and_go_and_bad_ones_leave_the_scene() {
    let mut window = Window::open();
    window.ui.event(Event::Copy);
    window.ui.step();
    let copied = egui::OutputCommand::CopyText(bookmark::to_text(&sponge(), None));
    assert!(window.ui.output().platform_output.commands.contains(&copied));
    window.send(Event::Paste("(\ncamera: (fvo: 3))".to_owned()));
    assert!(window.shows("the pasted text:2:10: unknown field `fvo`") > 0 && window.scene() == sponge());
    window.send(Event::Paste("(name: \"Pasted\", formula: Menger)".to_owned()));
    assert_eq!(window.scene().name, "Pasted");

    let file = window.data.path().join("pasted.ron");
    window.ui.state_mut().as_mut().unwrap().last_folder = window.data.path().to_owned();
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
    let mut window = Window::open();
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
    assert!(window.app().time == 12.0 && !window.app().playing);
    window.click("Edit the wind's waves");
    window.click("Waves (8)");
    let kept = window.scene();
    window.slide("Steepness", 0.5);
    assert!(window.shows("the steepnesses sum to") > 0 && window.scene() == kept);
}

#[test]
fn the_gradient_editor_edits_and_a_sky_waits_for_its_image() {
    let mut window = Window::open();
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
    assert_eq!(window.app().show, Show::Normal);
    window.press(Modifiers::NONE, Key::H);
    assert_eq!(window.shows("Zoom"), 0);
    window.press(Modifiers::NONE, Key::P);
    window.wait_for("Saved ", 1);
    let size = image::image_dimensions(window.data.path().join("screenshots/sponge.png")).unwrap();
    assert_eq!(size, window.app().viewport.size_of(0).into());
}

#[test]
fn a_tiny_window_still_has_a_picture() {
    let mut window = Window::sized(vec2(560.0, 360.0), 1.5);
    [Key::C, Key::M, Key::G, Key::F1].into_iter().for_each(|key| window.press(Modifiers::NONE, key));
    let size = window.ui.get_by_label("Viewport").rect().size();
    assert!(size.x > 100.0 && size.y > 10.0, "{size:?}");
}

#[test]
fn panes_compare_link_wipe_differ_and_save() {
    let mut window = Window::open();
    window.click("Compare");
    window.choose("Strategy", "Plain");
    window.wait_for("estimates/px", 2);
    assert!(window.shows("Menger · Derivative · plain") > 0 && window.shows("Menger · Derivative · auto") > 0);
    let cameras_agree = |window: &mut Window| {
        let at = window.middle() + vec2(60.0, 0.0);
        window.drag(PointerButton::Primary, at, at + vec2(30.0, 0.0));
        let panes = &window.app().document.comparison.panes;
        panes[0].camera == panes[1].camera
    };
    assert!(cameras_agree(&mut window) && window.scene().camera != sponge().camera);
    window.click("Link cameras");
    assert!(!cameras_agree(&mut window));

    window.choose("Layout", "Wipe");
    let edge = window.ui.get_by_label("Wipe 1").rect().center();
    window.drag(PointerButton::Primary, edge, edge - vec2(100.0, 0.0));
    assert!(window.app().viewport.wipes[0] < 0.4);
    window.choose("Layout", "Depth difference");
    window.wait_for("of the pixels differ", 1);
    window.choose("Layout", "Grid");
    (0..3).for_each(|_| window.press(Modifiers::NONE, Key::C));
    window.ui.state_mut().as_mut().unwrap().last_folder = window.data.path().to_owned();
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    window.click("Save");
    let saved: Comparison = bookmark::load(&window.data.path().join("comparison.ron")).unwrap();
    assert!(saved == window.app().document.comparison && saved.panes.len() == 4 && saved.layout == Layout::Grid);
}

#[test]
fn a_pane_that_fails_shows_its_error_while_the_other_goes_on() {
    let mut window = Window::open();
    window.send(Event::Paste(
        "(panes: [(formula: Menger), (formula: Menger, sky: Equirect(file: \"gone.hdr\"))])".to_owned(),
    ));
    window.wait_for("gone.hdr", 1);
    window.wait_for("estimates/px", 1);
}

#[test]
fn each_instrument_measures() {
    let mut window = Window::open();
    window.click("Instruments");
    window.wait_for("95th percentile", 1);
    window.click("Step heat map");
    assert!(window.app().show == Show::Steps && window.shows("exhausted") > 1);
    window.click("Timings");
    assert_eq!(window.shows("Timed by"), 1);
    window.click("Ray inspector");
    window.click("Viewport");
    window.wait_for("a hit at", 1);
    window.click("Slice");
    window.wait_for("The Lipschitz bound is broken over 0.0%", 1);
    window.click("Sweep");
    window.click("Run sweep");
    window.wait_for("9 values", 1);
    window.slide("Step factor", 0.2);
    window.click("Pick the fastest safe factor");
    window.wait_for("The step factor is now", 1);
    assert!(window.scene().march.step_factor >= 0.5 && window.shows("13 values") == 1);
    window.slide("Detail", 2.0);
    assert_eq!(window.shows("of another view"), 1);
}

impl Window {
    fn open_file(&mut self, name: &str, text: &str) -> PathBuf {
        let file = self.data.path().join(name);
        std::fs::write(&file, text).unwrap();
        self.ui.state_mut().as_mut().unwrap().open_file(&file);
        self.settle();
        file
    }

    /// As [`Self::wait_for`].
    #[track_caller]
    fn wait_until(&mut self, done: impl Fn(&Self) -> bool) {
        let limit = Instant::now() + Duration::from_secs(300);
        while !done(self) {
            assert!(Instant::now() < limit, "it never happened");
            std::thread::sleep(Duration::from_millis(20));
            self.ui.step();
        }
    }
}

#[test]
fn a_formula_file_has_sliders_reloads_and_keeps_the_last_good_one() {
    let mut window = Window::open();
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
}

#[test]
fn an_import_lists_what_it_left_and_mutation_varies_it() {
    let mut window = Window::open();
    window.open_file("a.fract", "[main_parameters]\nformula_1 8;\nN 3;\nstereo_enabled true;\n");
    assert_eq!((window.scene().formula.name(), window.shows("stereo_enabled")), ("Mandelbox", 1));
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
    assert_eq!(window.app().timeline.tour.frames(), 121);

    window.press(Modifiers::COMMAND, Key::E);
    window.click("A1");
    window.click("Start");
    window.click("Cancel");
    let file = window.data.path().join("screenshots/sponge.png");
    window.wait_until(|window| !window.app().jobs.are_busy());
    assert!(!file.exists());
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
    let mut window = Window::open();
    window.open_file("a.ron", "(formula: Menger(), camera: (eye: (0.99, -5, 0.5), target: (0.99, 0, 0.5)), lens: ())");
    window.wait_until(|window| window.app().glide.is_none());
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
fn the_page_of_keys_is_up_to_date() {
    let mut page = "# Keys\n\nF1 shows this in the explorer. On macOS, Cmd stands for Ctrl.\n".to_owned();
    for (heading, rows) in super::panels::help::sections() {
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
