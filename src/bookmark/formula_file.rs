//! A formula's first view.

use std::path::Path;

use super::patch;
use crate::files::{self, InputError};
use crate::formula::Formula;
use crate::formula::custom::Custom;
use crate::formula::custom_file::{placed, reload};
use crate::formula::library::Entry;
use crate::formula::source::Declared;
use crate::param::validate;
use crate::scene::Scene;
use crate::scene::framing::FIRST_EYE;

/// Who chooses the view of a formula that declares none.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Framing {
    Found,
    /// It is about to be given, in the formula's own coordinates.
    Given,
}

impl Framing {
    /// For a scene that these settings will be applied to.
    pub fn before<'a>(settings: impl IntoIterator<Item = &'a String>) -> Self {
        let places_camera = |setting: &String| {
            let path = setting.split('=').next().unwrap_or_default().trim();
            path == "camera" || ["camera.eye", "camera.target"].iter().any(|start| path.starts_with(start))
        };
        if settings.into_iter().any(places_camera) { Self::Given } else { Self::Found }
    }
}

fn places_camera(declared: &Declared) -> bool {
    declared.eye.is_some() || Framing::before(declared.view.iter().map(|(_, setting)| setting)) == Framing::Given
}

/// For a scene that has been typed with no camera: the one that its source declares, or else one that is found if the
/// usual one does not show a shape of the user's.
pub(super) fn framed(scene: Scene) -> Scene {
    let program = match &scene.formula {
        Formula::Named(_) => return scene,
        Formula::Custom(custom) => custom.program().ok().filter(|program| places_camera(&program.declared)),
        _ => None,
    };
    match program.and_then(|program| first_view(scene.formula.clone(), &program.declared, Framing::Given).ok()) {
        Some(declared) => Scene { camera: declared.camera, ..scene },
        None if scene.shows_its_shape() => scene,
        None => scene.at_first_sight(),
    }
}

/// The view that a source declares, or else one that is found. A setting that cannot be used is given with its line.
pub(crate) fn first_view(formula: Formula, declared: &Declared, framing: Framing) -> Result<Scene, (usize, String)> {
    let mut bare = Scene { formula, ..Scene::default() };
    bare.camera.eye = declared.eye.unwrap_or(FIRST_EYE).into();
    let with_view = |scene: Scene| {
        let set = |scene: Scene, (line, setting): &(usize, String)| {
            patch(&scene, &[setting]).map_err(|error| (*line, error.cause))
        };
        declared.view.iter().try_fold(scene, set)
    };
    let scene = with_view(bare)?;
    // What is declared may change the shape, and also has the last word on the light.
    if places_camera(declared) || framing == Framing::Given { Ok(scene) } else { with_view(scene.at_first_sight()) }
}

/// The first view of the formula in `file`.
pub(super) fn open(file: &Path, framing: Framing) -> Result<Scene, InputError> {
    let custom = reload(&Custom::default(), file)?;
    let text = files::read_long_text(file).unwrap_or_default();
    view_of(custom, &text, framing).map_err(|(line, cause)| placed(file, [line, 1], cause))
}

/// The first view of a formula whose own source is `text`. A mistake is given with its line.
pub(crate) fn view_of(custom: Custom, text: &str, framing: Framing) -> Result<Scene, (usize, String)> {
    let program = custom.program().map_err(|mistake| (mistake.line, mistake.cause))?;
    let mut formula = Formula::Custom(custom);
    // A bookmark of it could not be read back.
    validate(&mut formula).map_err(|fault| {
        let line = text.lines().position(|row| row.contains(&fault.cause));
        (line.unwrap_or(0) + 1, fault.under("formula").to_string())
    })?;
    first_view(formula, &program.declared, framing)
}

/// The first view of one of our own sources. A test reads them all.
pub(crate) fn scene_of(custom: Custom) -> Scene {
    let program = custom.program().expect("it compiles");
    first_view(Formula::Custom(custom), &program.declared, Framing::Given).expect("its view is valid")
}

pub(crate) fn scene_of_entry(entry: &Entry) -> Scene {
    let scene = first_view(Formula::called(entry.name), &entry.declared, Framing::Given);
    let scene = scene.unwrap_or_else(|(line, cause)| panic!("{}.wgsl, line {line}: {cause}", entry.stem));
    Scene { name: entry.title(), ..scene }
}
