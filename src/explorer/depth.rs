//! Says how deep a view is, in things that people know.

use crate::scene::Scene;
use crate::scene::comparison::Comparison;

/// The view distance that counts as no zoom, in sizes of the shape.
const WHOLE_VIEW: f64 = 2.5;

const EARTH: f64 = 1.274e7;
const UNIVERSE: f64 = 8.8e26;
const PROTON: f64 = 1.7e-15;
const PLANCK: f64 = 1.6e-35;

/// Widths in metres.
const THINGS: [(&str, f64); 24] = [
    ("the Earth", EARTH),
    ("a country", 1e6),
    ("a county", 1e5),
    ("a city", 1e4),
    ("a village", 1e3),
    ("a stadium", 150.0),
    ("a house", 10.0),
    ("a person", 1.7),
    ("a hand", 0.15),
    ("a bee", 0.013),
    ("a grain of sand", 1e-3),
    ("a hair's width", 8e-5),
    ("a blood cell", 8e-6),
    ("a bacterium", 1e-6),
    ("a virus", 1e-7),
    ("a protein", 1e-8),
    ("a molecule of sugar", 1e-9),
    ("an atom", 1e-10),
    ("an X-ray's wavelength", 1e-11),
    ("a gamma ray's wavelength", 1e-12),
    ("a tenth of a gamma ray's wavelength", 1e-13),
    ("a nucleus", 1e-14),
    ("a proton", PROTON),
    ("the Planck length", PLANCK),
];

/// How much larger things are than in a view of the whole shape.
pub(super) fn zoom_of(scene: &Scene) -> f64 {
    WHOLE_VIEW * scene.formula.shape().size() / scene.camera.distance() / scene.camera.pixel_angle(1)
}

pub(super) fn in_figures(zoom: f64) -> String {
    if (0.1..1e3).contains(&zoom) { format!("{zoom:.1}×") } else { format!("{zoom:.1e}×") }
}

/// A view's name and zoom, to know it again by.
pub(super) fn describe_view(view: &Comparison) -> String {
    let name: String = view.panes[0].label().chars().take(40).collect();
    let panes = if view.panes.len() > 1 { format!(", in {} panes", view.panes.len()) } else { String::new() };
    format!("{}, zoom {}{panes}", name, in_figures(zoom_of(&view.panes[0])))
}

/// The thing nearest to `metres`, if one is within a factor of four.
fn thing(metres: f64) -> Option<&'static str> {
    let off = |(_, width): &&(&str, f64)| (width / metres).ln().abs();
    THINGS
        .iter()
        .min_by(|a, b| off(a).total_cmp(&off(b)))
        .filter(|best| off(best) < 4.0_f64.ln())
        .map(|(name, _)| *name)
}

/// A view magnified `zoom` times, compared with the whole. It says nothing of a wide view.
pub(super) fn in_words(zoom: f64) -> Option<String> {
    let of =
        |whole: &str, width: f64| Some(format!("If the whole were {whole}, this would be {}", thing(width / zoom)?));
    let beyond = || {
        let (past, name) = [(PROTON, "a proton"), (PLANCK, "the Planck length")]
            .map(|(width, name)| (zoom * width / UNIVERSE, name))
            .into_iter()
            .rfind(|(past, _)| *past > 1.0)?;
        Some(format!("If the whole were the universe, {name} would span {past:.0e} of these views"))
    };
    of("the Earth", EARTH).or_else(|| of("the universe", UNIVERSE)).or_else(beyond).filter(|_| zoom > 5.0)
}

#[cfg(test)]
mod tests {
    use super::in_words;

    #[test]
    fn every_depth_has_a_true_comparison() {
        assert_eq!(in_words(1.0), None);
        assert_eq!(in_words(1e17).unwrap(), "If the whole were the Earth, this would be an atom");
        assert_eq!(in_words(1e30).unwrap(), "If the whole were the universe, this would be a grain of sand");
        assert!(in_words(1e100).unwrap().ends_with("the Planck length would span 2e38 of these views"));
        assert!((1..140).all(|exponent| in_words(10.0_f64.powi(exponent)).unwrap().starts_with("If the whole")));
    }
}
