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
use crate::scene::camera::Camera;

/// Where a formula is first seen from, unless it says.
const EYE: [f64; 3] = [2.0, -2.7, 1.5];

/// The view that a source declares. A setting that cannot be used is given with its line.
fn first_view(formula: Formula, declared: &Declared) -> Result<Scene, (usize, String)> {
    let mut scene = Scene { formula, ..Scene::default() };
    scene.camera.eye = declared.eye.unwrap_or(EYE).into();
    declared
        .view
        .iter()
        .try_fold(scene, |scene, (line, setting)| patch(&scene, &[setting]).map_err(|error| (*line, error.cause)))
}

/// The first view of the formula in `file`.
pub(super) fn open(file: &Path) -> Result<Scene, InputError> {
    let custom = reload(&Custom::default(), file)?;
    let program = custom.program().map_err(|mistake| InputError::whole(file.display(), mistake))?;
    let view = first_view(Formula::Custom(custom), &program.declared);
    let mut scene = view.map_err(|(line, cause)| placed(file, [line, 1], cause))?;
    // A bookmark of it could not be read back.
    validate(&mut scene).map_err(|fault| {
        let line = files::read_long_text(file).unwrap_or_default().lines().position(|row| row.contains(&fault.cause));
        placed(file, [line.unwrap_or(0) + 1, 1], fault.to_string())
    })?;
    let is_unframed = program.is_iterated_map() && program.declared.eye.is_none() && scene.camera.eye == EYE.into();
    Ok(if is_unframed { backed_off(&scene).unwrap_or(scene) } else { scene })
}

/// The nearest view along the same line that is well clear of the shape. An endless one has none.
fn backed_off(scene: &Scene) -> Option<Scene> {
    let from = |times: f64| Scene {
        camera: Camera { eye: EYE.map(|part| part * times).into(), ..scene.camera.clone() },
        ..scene.clone()
    };
    let is_clear = |view: &Scene| view.field(720).distance(glam::DVec3::ZERO) > 0.2 * view.camera.distance();
    [1.0, 1.5, 2.0, 3.0, 4.5, 6.0, 9.0].into_iter().map(from).find(is_clear)
}

/// The first view of one of our own sources. A test reads them all.
pub(crate) fn scene_of(custom: Custom) -> Scene {
    let program = custom.program().expect("it compiles");
    first_view(Formula::Custom(custom), &program.declared).expect("its view is valid")
}

pub(crate) fn scene_of_entry(entry: &Entry) -> Scene {
    let scene = first_view(Formula::called(entry.name), &entry.declared);
    let scene = scene.unwrap_or_else(|(line, cause)| panic!("{}.wgsl, line {line}: {cause}", entry.stem));
    Scene { name: entry.title(), ..scene }
}
