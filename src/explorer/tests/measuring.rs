//! Panes and instruments.

use super::*;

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
