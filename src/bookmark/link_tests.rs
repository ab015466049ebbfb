//! Links, and what a stranger may put in one.

use std::path::Path;

use proptest::prelude::*;

use super::link::{self, Link};
use super::tests::{config, scene};
use super::{Contents, open, parse, shipped};
use crate::formula::Formula;
use crate::formula::custom::{Custom, EXAMPLES};
use crate::scene::Scene;
use crate::scene::comparison::Comparison;

const PAGE: &str = "https://example.org/tidemarch/";

fn link_to(scene: &Scene) -> String {
    link::write(PAGE, Comparison::of(scene.clone())).unwrap()
}

fn packed(text: impl AsRef<[u8]>) -> String {
    format!("{PAGE}#{}", link::pack(text.as_ref()).unwrap())
}

fn opened(link: &str) -> Scene {
    Link::read(link).unwrap().open().unwrap().into_scene(Path::new("")).unwrap()
}

fn refusal(link: &str) -> String {
    Link::read(link).and_then(|link| link.open()).err().unwrap().to_string()
}

#[test]
fn every_shipped_view_comes_back_from_its_link_and_its_name() {
    for shipped in shipped::ALL {
        let link = link_to(&shipped.scene());
        assert!(link.len() < 2000, "{} takes {}", shipped.name, link.len());
        assert_eq!(opened(&link), shipped.scene());
        assert_eq!(open(Path::new(&format!("{PAGE}#{}", shipped.name))).unwrap(), shipped.scene());
    }
}

/// Python's zlib and base64 made it.
#[test]
fn the_frozen_link_opens_even_when_mail_has_broken_it() {
    let link = include_str!("../../tests/formats/v1-additions/deep-hybrid.link");
    let text = include_str!("../../tests/formats/v1-additions/deep-hybrid.ron");
    let expected: Scene = parse(text, "", Path::new(".")).unwrap();
    assert_eq!(opened(link), expected);
    assert_eq!(opened(&format!("{}\r\n  {}", &link[..76], &link[76..])), expected);
}

#[test]
fn a_link_carries_a_comparison_and_its_code_but_not_the_name_of_its_file() {
    let custom = |file| Scene { formula: Formula::Custom(Custom { file, ..Custom::of(EXAMPLES[1].1) }), ..scene("") };
    let view = |file| Comparison { panes: vec![scene(""), custom(file)], ..Comparison::of(scene("")) };
    let link = Link::read(&link::write(PAGE, view(Some("/home/own.wgsl".into()))).unwrap()).unwrap();
    assert_eq!(link.code, [EXAMPLES[1].1]);
    assert!(matches!(link.open(), Ok(Contents::Comparison(found)) if found == view(None)));
    assert!(link.open_if_plain().err().unwrap().cause.contains("only if you agree"));
}

#[test]
fn code_is_found_wherever_it_stands_and_is_not_compiled_until_the_link_is_opened() {
    let custom = "Custom(source: \"no such thing\")";
    let hybrid = format!("Hybrid(steps: [{custom}])");
    for formula in [custom, &hybrid, &format!("Combination(parts: [(shape: Menger), (shape: {hybrid})])")] {
        let link = Link::read(&packed(format!("(formula: {formula})"))).unwrap();
        assert_eq!(link.code, ["no such thing"]);
        assert!(link.open().is_err());
    }
}

#[test]
fn a_link_names_no_file() {
    for text in [
        "(formula: Custom(file: \"own.wgsl\"))",
        "(sky: Equirect(file: \"//elsewhere/sky.hdr\"))",
        "(panes: [(), (water: (ripple_map: \"ripples.png\"))])",
    ] {
        assert!(refusal(&packed(text)).ends_with('^'), "it has a place");
        assert!(refusal(&packed(text)).contains("a link may not name a file"), "{text}");
    }
    assert!(refusal(&packed("(stops: [(bookmark: \"my/own\")])")).contains("holds a tour"));
    assert!(refusal("#my/own").contains("no shipped bookmark"));
    let mut lit = scene("water: ()");
    lit.water.as_mut().unwrap().ripple_map = Some("ripples.png".into());
    assert!(link::write(PAGE, Comparison::of(lit)).unwrap_err().to_string().contains("water.ripple_map"));
}

#[test]
fn a_bad_link_is_refused_with_its_cause() {
    let good = link_to(&scene(""));
    let padded = |length: usize| packed(format!("(){}", " ".repeat(length - 2)));
    assert!(Link::read(&padded(4 << 20)).is_ok());
    for (link, cause) in [
        (padded((4 << 20) + 1), "unpacks to over 4 MiB"),
        (format!("#1.{}", "A".repeat(2 << 20)), "characters long"),
        (good.replace("#1.", "#2."), "update Tidemarch"),
        (format!("{good})A"), "damaged"),
        (PAGE.to_owned(), "no view"),
        ("#islnad".to_owned(), "did you mean `island`"),
        (packed(b"(name: \"\xff\")"), "no text"),
        (packed("(camera: (fov: 500))"), "the link:1:16: camera.fov"),
        (packed("(version: 3)"), "update Tidemarch"),
    ] {
        assert!(refusal(&link).contains(cause), "{}", refusal(&link));
    }
    for end in PAGE.len() + 3..good.len() {
        assert!(refusal(&good[..end]).contains("cut short"), "{}", &good[..end]);
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn a_changed_letter_never_gives_another_view(at in any::<prop::sample::Index>(), letter in "[A-Za-z0-9_.%-]") {
        let view = shipped::scene("deep-cove");
        let mut link = link_to(&view);
        let at = PAGE.len() + at.index(link.len() - PAGE.len());
        link.replace_range(at..=at, &letter);
        prop_assert!(Link::read(&link).is_err() || opened(&link) == view);
    }
}
