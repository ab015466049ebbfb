//! The bookmarks that are built into the binary.

use std::path::Path;

use crate::formula::Formula;
use crate::param::Choice;
use crate::platform::{Asset, asset};
use crate::scene::Scene;

/// The scene that the explorer opens on.
pub(crate) const START: &str = "island";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Showpiece,
    /// A plain view of a formula, and one of the default set of `bench`.
    Standard,
}

pub(crate) struct Shipped {
    pub name: &'static str,
    pub kind: Kind,
    pub text: &'static str,
    /// A JPEG, made by `scripts/gallery`.
    pub thumbnail: Asset,
    /// A small PNG that the self-test compares with, made by the same script.
    pub reference: Asset,
}

macro_rules! shipped {
    ($($kind:ident: $($name:literal)*;)*) => {
        &[$($(Shipped {
            name: $name,
            kind: Kind::$kind,
            text: include_str!(concat!("../../bookmarks/", $name, ".ron")),
            thumbnail: asset!("bookmarks/thumbnails/", $name, ".jpg"),
            reference: asset!("bookmarks/references/", $name, ".png"),
        },)*)*]
    };
}

pub(crate) const ALL: &[Shipped] = shipped! {
    Showpiece: "island" "citadel" "temple" "sails" "pearl" "orrery" "cistern" "seahorses"
        "lanterns" "shafts" "night-reef" "pyramid" "forge" "porcelain" "cathedral" "deep-lights"
        "reef" "grotto" "skylight" "waterline" "tempest" "gorge" "ember" "filigree"
        "gilded-hall" "prism" "lace" "aurora" "woodcut" "urchin" "pagoda"
        "deep-cove" "deep-temple" "deep-gorge" "deep-filigree" "deep-lace" "deep-sails" "deep-spire" "deep-silk";
    Standard: "bulb" "bulb-close" "box" "menger" "menger-inside" "sierpinski" "julia" "kleinian"
        "pseudo-kleinian" "maskit";
};

impl Shipped {
    pub fn scene(&self) -> Scene {
        super::parse(self.text, self.name, Path::new(".")).expect("a test reads every shipped bookmark")
    }
}

pub(crate) fn find(name: &str) -> Option<&'static Shipped> {
    ALL.iter().find(|shipped| shipped.name.eq_ignore_ascii_case(name))
}

/// That of a name that is known to be there.
pub(crate) fn scene(name: &str) -> Scene {
    find(name).expect("it is shipped").scene()
}

pub(crate) fn of_kind(kind: Kind) -> impl Iterator<Item = &'static Shipped> {
    ALL.iter().filter(move |shipped| shipped.kind == kind)
}

/// Where choosing a formula lands: on its first showpiece, or else on its first view.
pub(crate) fn home_of(formula: &Formula) -> Scene {
    let first_view = || match formula {
        Formula::Named(named) => super::formula_file::scene_of_entry(named.entry),
        _ => Scene { formula: formula.clone(), ..Scene::default() },
    };
    ALL.iter().map(Shipped::scene).find(|scene| scene.formula.name() == formula.name()).unwrap_or_else(first_view)
}
