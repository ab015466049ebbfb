//! Lamps in the picture, looks and tracing.

use super::*;

#[test]
fn a_key_puts_a_lamp_off_the_surface_and_a_drag_moves_it_and_not_the_camera() {
    for name in ["menger", "deep-temple"] {
        let mut window = Window::blind();
        window.load(shipped(name));
        let (before, at) = (window.scene(), window.middle() + vec2(30.0, 20.0));
        window.send(Event::PointerMoved(at));
        window.press(Modifiers::NONE, Key::I);
        window.wait_until(|window| window.scene().lights.lamps.len() == 1 && window.app().steering.is_idle());
        let lamp = window.scene().lights.lamps[0].clone();
        let offset = lamp.position.minus(&before.camera.eye);
        assert!((0.05..1.0).contains(&(before.field(360).distance(offset) / lamp.range)), "{name}");
        assert!((0.05..0.6).contains(&(lamp.range / offset.length())), "{name}");
        assert!(window.place_of("Lamp 1 in the picture").center().distance(at) < 3.0, "{name}");

        window.drag(PointerButton::Primary, at, at + vec2(-90.0, -60.0));
        window.wait_until(|window| window.app().steering.is_idle());
        assert!(window.place_of("Lamp 1 in the picture").center().distance(at + vec2(-90.0, -60.0)) < 3.0, "{name}");
        let offset = window.scene().lights.lamps[0].position.minus(&before.camera.eye);
        assert!(window.scene().camera == before.camera && before.field(360).distance(offset) > 0.0, "{name}");
    }
}

#[test]
fn a_look_is_one_click_and_one_step_and_tracing_holds_the_water_while_it_lasts() {
    let mut window = Window::blind();
    window.load(shipped("island"));
    window.click("Look");
    window.click("Lantern");
    assert_eq!((window.scene().lights.lamps.len(), window.scene().has_air()), (3, true));
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.scene(), shipped("island"));

    for is_traced in [true, false] {
        window.click("Look");
        window.click("Path tracing");
        assert_eq!(
            (window.scene().lights.tracing().is_some(), window.app().shared.is_playing),
            (is_traced, !is_traced)
        );
    }
}

#[test]
fn low_mist_starts_on_the_sea_of_a_deep_view_and_keeps_a_density_that_was_set() {
    use crate::explorer::starters::fit_what_is_new;
    use crate::scene::air::{Air, Profile};
    use crate::scene::medium::Layer;

    for (density, expected) in [(Air::default().density, 0.6), (2.0, 2.0)] {
        let before = Scene { medium: vec![Layer::Air(Air { density, ..Air::default() })], ..shipped("deep-cove") };
        let mut edited = before.clone();
        edited.medium[0].air().unwrap().profile = Profile::Height(Default::default());
        fit_what_is_new(&before, &mut edited);
        let Some(Air { profile: Profile::Height(layer), density, .. }) = edited.medium[0].air().cloned() else {
            panic!("it is no mist")
        };
        assert_eq!((layer.level, density), (before.water.unwrap().level, expected));
        assert!((0.01..0.2).contains(&(layer.thickness / before.camera.distance())));
    }
}
