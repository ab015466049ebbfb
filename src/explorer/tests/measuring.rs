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
        let panes = window.document().panes();
        panes[0].camera == panes[1].camera
    };
    assert!(cameras_agree(&mut window) && window.scene().camera != sponge().camera);
    window.click("Link cameras");
    assert!(!cameras_agree(&mut window));

    window.choose("Layout", "Wipe");
    let edge = window.ui.get_by_label("Wipe 1").rect().center();
    window.drag(PointerButton::Primary, edge, edge - vec2(100.0, 0.0));
    assert!(window.app().shared.live.staging.arrangement.wipes[0] < 0.4);
    window.choose("Layout", "Depth difference");
    window.wait_for("of the pixels differ", 1);
    window.choose("Layout", "Grid");
    (0..3).for_each(|_| window.press(Modifiers::NONE, Key::C));
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    window.click("Save");
    let saved: Comparison = bookmark::load(&window.data.path().join("comparison.ron")).unwrap();
    assert!(saved == *window.document().comparison() && saved.panes.len() == 4 && saved.layout == Layout::Grid);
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
    assert_eq!(window.app().shared.live.show, Show::Steps);
    window.wait_for("exhausted", 2);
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

#[test]
fn no_pane_is_a_sliver_and_no_caption_covers_a_picture() {
    for (size, least_height) in [(vec2(800.0, 500.0), 75.0), (vec2(1920.0, 1080.0), 290.0)] {
        let mut window = Window::with(Setup { size, scale: 1.0, ..BLIND });
        [Key::C, Key::C, Key::C, Key::M].into_iter().for_each(|key| window.press(Modifiers::NONE, key));
        for layout in Layout::all() {
            window.run(Command::Arrange(layout));
            let (area, [width, height]) =
                (window.place_of("Viewport"), window.app().shared.live.size().map(|side| side as f32));
            assert!(width > 1.14 * height && height > least_height, "{layout:?} in {size}: {width}×{height}");
            let pictures: Vec<_> =
                window.ui.get_all_by_label("A thumbnail of Menger").map(|node| node.rect()).collect();
            let captions: Vec<_> = window.ui.get_all_by_label_contains(": Sponge\n").map(|node| node.rect()).collect();
            assert_eq!([pictures.len(), captions.len()], [if layout.is_difference() { 1 } else { 4 }; 2]);
            for caption in captions {
                assert!(area.contains_rect(caption.shrink(1.0)) && caption.height() > 15.0, "{layout:?} in {size}");
                assert!(
                    pictures.iter().all(|picture| !picture.intersect(caption).is_positive()),
                    "{layout:?} in {size}"
                );
            }
        }
        let before = window.place_of("Viewport").width();
        window.click("Side panel");
        assert!(window.place_of("Viewport").width() > before + 300.0 && window.shows("Strategy") == 0);
    }
}

#[test]
fn the_whole_comparison_is_exported_with_a_colour_bar_for_a_difference() {
    let mut window = Window::open();
    window.click("Compare");
    window.run(Command::Edit(bookmark::patch(&sponge(), &["camera.fov=40"]).unwrap().into()));
    window.click("Export…");
    window.fill(Role::SpinButton, "Width", "480");
    let export = |window: &mut Window, name: &str| {
        window.click("Start");
        let file = window.data.path().join("screenshots").join(name);
        window.wait_until(|window| window.app().panels.export.progress().is_none());
        let Contents::Comparison(carried) = bookmark::open_any(&file).unwrap() else {
            panic!("it carries no comparison")
        };
        assert_eq!(carried, *window.document().comparison());
        image::open(file).unwrap().into_rgb8()
    };
    let sheet = export(&mut window, "comparison.png");
    let has = |sheet: &image::RgbImage, rows: std::ops::Range<u32>, colour: [u8; 3]| {
        let is_near = |pixel: &image::Rgb<u8>| (0..3).all(|channel| pixel[channel].abs_diff(colour[channel]) < 30);
        sheet.enumerate_pixels().any(|(_, y, pixel)| rows.contains(&y) && is_near(pixel))
    };
    assert!(
        sheet.width() == 480
            && (230..290).contains(&sheet.height())
            && (0..2).all(|pane| has(&sheet, 0..30, crate::measure::series_colour(pane)))
    );
    assert_ne!(sheet[(120, 140)], sheet[(239, 140)]);

    window.choose("Layout", "Depth difference");
    assert_eq!(window.shows("The colour bar runs from 0 to 16 pixel widths"), 1);
    let sheet = export(&mut window, "comparison-2.png");
    assert!([0.0, 0.5, 1.0].into_iter().all(|share| has(&sheet, 14..40, crate::render::heat::bytes(share))));
}

#[test]
fn a_sweep_shows_its_progress_and_can_be_cancelled() {
    let mut window = Window::open();
    ["Instruments", "Sweep"].into_iter().for_each(|label| window.click(label));
    // It cannot end before it is cancelled, while this job is ahead of it.
    let (release, released) = std::sync::mpsc::channel::<()>();
    let ahead = window.app().shared.jobs.draw(async move |_, _| Ok(released.recv().is_ok()));
    window.click("Pick the fastest safe factor");
    assert_eq!(window.shows("Sweeping: 0%"), 1);
    window.click("Cancel the sweep");
    drop(release);
    window.wait_until(|_| ahead.get().is_some());
    window.settle();
    assert_eq!((window.shows("Sweeping") + window.shows("values"), window.scene()), (0, sponge()));
}

#[test]
fn wrong_pixels_are_counted_by_kind_and_unlike_iterations_are_named() {
    let mut window = Window::open();
    window.click("Compare");
    let careless =
        bookmark::patch(&sponge(), &["formula.iterations=2", "march=(strategy: Plain, step_factor: 2)"]).unwrap();
    window.run(Command::Edit(careless.into()));
    ["Instruments", "Wrong pixels"].into_iter().for_each(|label| window.click(label));
    window.wait_for("passed the surface", 2);
    window.wait_for("the panes' iterations differ", 1);
    assert_eq!(window.shows("\n2 iterations · Menger"), 1);
    let Some(Ok(found)) = window.app().shared.surveys().pop().flatten() else { panic!("it is not measured") };
    assert!(
        found.survey.wrong_fraction() > 0.02
            && found.survey.wrong.iter().all(|([x, y], _)| *x < found.size[0] && *y < found.size[1])
    );
}
