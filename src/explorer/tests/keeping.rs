//! What outlasts the window: the last view, its layout, and the user's bookmarks.

use super::*;
use crate::bookmark::library::Library;
use crate::explorer::command::Panel;
use crate::explorer::preferences::Preferences;

impl Window {
    fn bookmarks(&self) -> Vec<(String, String, f64)> {
        let summary = |entry: bookmark::library::Entry| {
            (bookmark::library::handle(&entry.file), entry.name(), entry.contents.unwrap().cover().post.exposure)
        };
        Library::in_data_folder(self.data.path()).entries().into_iter().map(summary).collect()
    }

    #[track_caller]
    pub(super) fn assert_bookmarks(&self, expected: &[(&str, &str, f64)]) {
        let expected: Vec<_> =
            expected.iter().map(|(file, name, exposure)| (file.to_string(), name.to_string(), *exposure)).collect();
        assert_eq!(self.bookmarks(), expected);
    }

    pub(super) fn expose(&mut self, exposure: f64) {
        self.run(Command::Edit(bookmark::patch(&self.scene(), &[format!("post.exposure={exposure}")]).unwrap().into()));
    }

    pub(super) fn save_as(&mut self, name: &str) {
        self.press(Modifiers::COMMAND, Key::S);
        self.type_and_enter(name);
    }
}

#[test]
fn the_last_view_is_offered_with_every_digit_and_outlasts_later_windows() {
    let deep = Scene { water: None, ..shipped("deep-temple") };
    let mut window = Window::blind();
    assert_eq!(window.shows("Open the last view"), 0);
    window.load(deep.clone());
    // A window that is only opened and closed leaves nothing in its place.
    let mut window = window.restart().restart();
    assert_eq!(window.scene(), sponge());
    window.click("Open the last view");
    assert_eq!(window.scene(), deep);

    window.press(Modifiers::NONE, Key::Num1);
    let mut window = window.restart();
    assert_eq!(window.shows("Last time you were at Island"), 1);
    window.ui.get_by_role_and_label(Role::Button, "File").click();
    window.settle();
    for label in ["Last views", &deep.name] {
        window.ui.get_by_label_contains(label).click();
        window.settle();
    }
    assert_eq!(window.scene(), deep);
}

#[test]
fn a_deep_place_that_is_left_and_an_earlier_windows_tour_are_kept() {
    let mut window = Window::blind();
    window.load(Scene { water: None, ..shipped("deep-temple") });
    window.press(Modifiers::NONE, Key::Q);
    let found = window.scene();
    window.load(sponge());
    assert_eq!(window.app().shared.last_views[0].view.panes, [found]);
    window.press(Modifiers::NONE, Key::K);
    (0..2).for_each(|_| window.click("Add this view"));
    let mut window = window.restart();
    window.click("Add this view");
    let window = window.restart();
    let stops =
        |file: &str| bookmark::load::<crate::scene::tour::Tour>(&window.data.path().join(file)).unwrap().stops.len();
    assert_eq!(["last-tour.ron", "bookmarks/deleted/last-tour.ron"].map(stops), [1, 2]);
}

#[test]
fn the_panels_the_frame_and_the_frame_rate_are_remembered() {
    let mut window = Window::with(Setup { size: vec2(1400.0, 1000.0), ..BLIND });
    for label in ["Light", "Instruments", "Sweep", "Timeline", "Frame", "Square"] {
        window.click(label);
    }
    window.run(Command::SetFrameRate(48.0));
    let edge = window.place_of("Viewport").right_center() + vec2(2.0, 0.0);
    window.drag(PointerButton::Primary, edge, edge - vec2(100.0, 0.0));
    let viewport = window.place_of("Viewport");
    assert!(viewport.right() < edge.x - 90.0);
    window.press(Modifiers::NONE, Key::F1);

    let mut window = window.restart();
    assert_eq!(window.place_of("Viewport"), viewport);
    assert_eq!((window.app().shared.live.frames_per_second(), window.app().shared.export_size), (48.0, [1080, 1080]));
    let shown = ["Follow camera", "Run sweep", "Add this view", "What is exported", "Fly forward"]
        .map(|text| window.shows(text) > 0);
    assert_eq!(shown, [true, true, true, true, false]);
    window.press(Modifiers::NONE, Key::N);
    assert_eq!(window.restart().place_of("Viewport").right().round(), 1392.0);
}

#[test]
fn preferences_that_cannot_be_read_are_named_and_kept() {
    let data = tempfile::tempdir().unwrap();
    std::fs::write(data.path().join("explorer.ron"), "(\nzom: 2)").unwrap();
    let mut window = Window::start(BLIND, data);
    assert!(window.shows("explorer.ron:2:1: unknown field `zom`") > 0);
    window.press(Modifiers::NONE, Key::K);
    let window = window.restart();
    assert_eq!(std::fs::read_to_string(window.data.path().join("explorer.old.ron")).unwrap(), "(\nzom: 2)");
    assert!(window.shows("Add this view") > 0);
}

#[test]
fn the_frozen_data_folder_opens_as_it_did() {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/v1-additions");
    let preferences = Preferences::read(&data).unwrap();
    assert_eq!((preferences.window.position, preferences.frames_per_second), (Some([-1900.0, 40.0]), Some(48.0)));
    assert_eq!((preferences.open, preferences.export_size), (vec![Panel::Timeline, Panel::Frame], [1080.0, 1350.0]));
    let views = bookmark::recent::Recent::in_data_folder(&data).views();
    assert_eq!(views[0].view.panes[0].camera.eye.0[0].to_string(), "1.500000000000000000000000000000000000001");
}

#[test]
fn a_name_in_use_asks_and_a_bookmark_is_updated_in_place() {
    let mut window = Window::blind();
    window.save_as("Cove");
    window.expose(1.0);
    window.save_as("COVE");
    window.click("Cancel");
    window.assert_bookmarks(&[("cove", "Cove", 0.0)]);
    window.save_as("Cove");
    window.click("Replace it");
    window.assert_bookmarks(&[("cove", "Cove", 1.0)]);
    window.expose(2.0);
    window.save_as("Cove");
    window.click("Keep both");
    window.assert_bookmarks(&[("cove", "Cove", 1.0), ("cove-2", "Cove 2", 2.0)]);

    window.expose(3.0);
    window.press(Modifiers::COMMAND, Key::U);
    window.assert_bookmarks(&[("cove", "Cove", 1.0), ("cove-2", "Cove 2", 3.0)]);
    window.click("Undo");
    window.assert_bookmarks(&[("cove", "Cove", 1.0), ("cove-2", "Cove 2", 2.0)]);
    window.click("Gallery");
    window.ui.get_all_by_label("Update").next().unwrap().click();
    window.settle();
    window.assert_bookmarks(&[("cove", "Cove", 3.0), ("cove-2", "Cove 2", 2.0)]);

    window.click("Load Island");
    let file = window.data.path().join("bookmarks/cove-2.ron");
    window.app_mut().open_file(&file);
    window.expose(4.0);
    window.press(Modifiers::COMMAND, Key::U);
    window.assert_bookmarks(&[("cove", "Cove", 3.0), ("cove-2", "Cove 2", 4.0)]);

    // Another scene is no update of that bookmark.
    window.press(Modifiers::NONE, Key::Num1);
    window.press(Modifiers::COMMAND, Key::U);
    assert!(window.shows("Name of the bookmark") > 0);
}

#[test]
fn renaming_renames_the_file_and_asks_about_a_name_in_use() {
    let mut window = Window::blind();
    window.save_as("Arch");
    window.expose(1.0);
    window.save_as("Bay");
    window.click("Gallery");
    window.click("Rename");
    window.type_and_enter("Blue Bay");
    window.assert_bookmarks(&[("arch", "Arch", 0.0), ("blue-bay", "Blue Bay", 1.0)]);
    window.expose(2.0);
    window.press(Modifiers::COMMAND, Key::U);
    window.click("Rename");
    window.type_and_enter("Arch");
    window.click("Replace it");
    window.assert_bookmarks(&[("arch", "Arch", 2.0)]);
    window.click("Undo delete");
    assert_eq!(window.bookmarks().len(), 2);
}

#[test]
fn a_thumbnail_is_kept_on_saving_and_shown_later_with_no_device() {
    let mut window = Window::open();
    window.save_as("Mine");
    window.setup.draws = false;
    let mut window = window.restart();
    // A copy of the folder has other times.
    let file = window.data.path().join("bookmarks/mine.ron");
    let text = std::fs::read_to_string(&file).unwrap();
    std::fs::write(&file, &text).unwrap();
    window.click("Gallery");
    window.wait_until(|window| window.shows("Drawing…") == 0);
    assert_eq!((window.shows("Load Mine"), window.shows("Cannot be drawn")), (1, 0));

    std::fs::write(&file, text.replace("iterations: 1", "iterations: 2")).unwrap();
    (0..2).for_each(|_| window.press(Modifiers::NONE, Key::G));
    window.wait_for("Cannot be drawn", 1);
}

#[test]
fn names_in_other_scripts_have_letters_in_their_own_order() {
    use crate::measure::bidi::legible;
    let mut window = Window::blind();
    window.press(Modifiers::COMMAND, Key::S);
    window.send(Event::Text("海の島 2 جزيرة لا تنامم".to_owned()));
    [Key::Home, Key::End, Key::Backspace, Key::Enter].into_iter().for_each(|key| window.press(Modifiers::NONE, key));
    window.assert_bookmarks(&[("海の島-2-جزيرة-لا-تنام", "海の島 2 جزيرة لا تنام", 0.0)]);
    window.click("Gallery");
    let font = egui::FontId::proportional(14.0);
    let lay_out = |text: &str| {
        window.ui.ctx.fonts_mut(|fonts| fonts.layout_no_wrap(text.to_owned(), font.clone(), egui::Color32::WHITE))
    };
    for name in ["海の島", "한강", "جزيرة"] {
        let glyphs = lay_out(name).rows[0].glyphs.clone();
        let texels: std::collections::HashSet<_> =
            glyphs.iter().filter(|glyph| glyph.advance_width > 0.0).map(|glyph| glyph.uv_rect.min).collect();
        let is_known = window.ui.ctx.fonts_mut(|fonts| fonts.has_glyphs(&font, name));
        assert!(is_known && texels.len() == name.chars().count(), "{name} has no font: run scripts/test");
    }
    let seen: String = lay_out(&legible("نور البحر")).rows[0]
        .glyphs
        .iter()
        .filter(|glyph| glyph.advance_width > 0.0)
        .map(|glyph| glyph.chr)
        .collect();
    assert_eq!(seen, "نور البحر".chars().rev().collect::<String>());
    assert_eq!(legible("A: אב (גד) 12"), "A: 12 (גד) אב");
}
