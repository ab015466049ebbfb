//! The export frame, exports, colours, and what a pane shows while it waits.

use pollster::FutureExt;

use super::*;
use crate::export::still::Still;
use crate::preview::{Layer, Status};
use crate::render::schedule::Samples;
use crate::render::tests::canvas;

#[test]
fn what_is_inside_the_frame_is_what_is_exported() {
    let mut window = Window::open();
    // A vignette depends on the picture's shape.
    window.load(bookmark::patch(&sponge(), &["post.vignette=0.8"]).unwrap());
    window.press(Modifiers::NONE, Key::X);
    for (shape, aspect) in [("Square", 1.0), ("Portrait", 0.8), ("Print", 1.414), ("Turn", 0.707), ("16:9", 1.778)] {
        window.click(shape);
        let (frame, [width, height]) = (window.place_of("What is exported"), window.app().shared.export_size);
        assert!(
            (frame.aspect_ratio() / aspect - 1.0).abs() < 0.02 && (width as f32 / height as f32 - aspect).abs() < 1e-3,
            "{shape}"
        );
        assert!(window.place_of("Viewport").contains_rect(frame));
    }
    let size = window.app().shared.live.size();
    window.run(Command::SetExportSize(size));
    assert_eq!(window.app().shared.live.size(), size);
    let is_drawn = |window: &Window| {
        let frame = window.app().shared.live.frame(0);
        frame.status == Status::Converged && frame.picture.is_some_and(|picture| picture.size() == size)
    };
    assert_eq!(
        window.place_of("What is exported").size() * window.setup.scale,
        egui::Vec2::from(size.map(|side| side as f32))
    );

    ["Export this…", "Start"].into_iter().for_each(|label| window.click(label));
    window.wait_for("Saved sponge.png", 1);
    window.wait_until(is_drawn);
    let Some(Layer::InMemory(shown)) = window.app().shared.live.frame(0).picture else { panic!("it is not in memory") };
    let exported = image::open(window.data.path().join("screenshots/sponge.png")).unwrap().into_rgba8();
    assert!(exported.as_raw() == shown.pixels.as_flattened());
    assert!(
        shown.pixels
            == Still::new(&window.scene(), size, Samples::AsNeeded).picture(&mut canvas()).block_on().unwrap().pixels
    );
}

#[test]
fn the_frame_has_the_level_of_detail_of_the_export() {
    let mut window = Window::open();
    let endless = bookmark::patch(&sponge(), &["formula.iterations=None"]).unwrap();
    window.load(endless.clone());
    window.press(Modifiers::NONE, Key::X);
    window.run(Command::SetExportSize([1280, 720]));
    let [own, exported] = [window.app().shared.live.size()[1], 720].map(|height| endless.field(height).iterations);
    assert!(own < exported);
    window.wait_until(|window| window.app().shared.live.frame(0).status == Status::Converged);
    window.wait_until(|window| window.app().shared.live.frame(0).iterations == Some(exported));
}

#[test]
fn during_an_export_the_picture_refines_and_the_export_shows_how_far_it_is() {
    let mut window = Window::open();
    window.run(Command::SetExportSize([640, 360]));
    window.press(Modifiers::COMMAND, Key::E);
    window.slide("Samples", 4096.0);
    window.click("Start");
    window.wait_for("The picture so far", 1);
    window.wait_for(" left", 1);
    ["Close", "Instruments", "Compare"].into_iter().for_each(|label| window.click(label));
    window.press(Modifiers::NONE, Key::W);
    window.wait_until(|window| (0..2).all(|pane| window.app().shared.live.frame(pane).status == Status::Converged));
    assert!(window.shows("Exporting: ") == 1 && window.shows("Measuring after the export") > 1);
}

#[test]
fn a_colour_can_be_typed_and_pasted_as_hex() {
    let mut window = Window::blind();
    window.click("Light");
    window.ui.get_all_by_role_and_label(Role::TextInput, "Colour").next().unwrap().click();
    window.settle();
    window.type_and_enter("#FF8000");
    assert_eq!(window.scene().lights.key.colour.0, [1.0, 0.2159, 0.0]);
    window.ui.get_all_by_role_and_label(Role::TextInput, "Colour").next().unwrap().click();
    window.settle();
    window.send(Event::Paste(" 0af\n".to_owned()));
    assert_eq!(window.scene().lights.key.colour.to_hex(), "#00aaff");
    window.fill(Role::TextInput, "Colour", "#ff80");
    assert!(window.shows("`#ff80` is no colour") > 0 && window.scene().lights.key.colour.to_hex() == "#00aaff");
    window.click("Material");
    window.fill(Role::TextInput, "Stop colour", "123456");
    assert_eq!(window.scene().material.palette.gradient.stops()[0].colour.to_hex(), "#123456");
}

#[test]
fn a_formula_shows_its_thumbnail_and_a_sign_until_it_is_drawn() {
    let mut window = Window::blind();
    window.press(Modifiers::NONE, Key::Num2);
    assert_eq!([window.shows("A thumbnail of Mandelbox"), window.shows("Compiling shaders for Citadel")], [1, 1]);
    assert!(window.place_of("Viewport").contains_rect(window.place_of("Compiling shaders for Citadel…")));
    window.open_file("ball.wgsl", "fn estimate(p: vec3f) -> f32 { return length(p) - 1.0; }");
    assert_eq!([window.shows("A thumbnail of"), window.shows("Compiling shaders for")], [0, 1]);
    window.load(sponge());
    window.app_mut().set_hidden(false);
    window.wait_for("Converged", 1);
    assert_eq!([window.shows("A thumbnail of"), window.shows("Compiling shaders for")], [0, 0]);
}
