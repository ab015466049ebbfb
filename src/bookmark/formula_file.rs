//! A user's formula in a file of its own.

use std::path::Path;

use super::{InputError, files};
use crate::formula::Formula;
use crate::formula::custom::{Custom, Mistake};
use crate::scene::Scene;

/// `custom` with the source that `file` holds now.
pub(crate) fn reload(custom: &Custom, file: &Path) -> Result<Custom, InputError> {
    let source = files::read_text(file)?;
    let placed =
        |Mistake { line, column, cause }| InputError::at(&file.display().to_string(), &source, [line, column], cause);
    let rewritten = custom.rewritten(&source).map_err(placed)?;
    Ok(Custom { file: Some(files::resolve(Path::new("."), &file.to_string_lossy())), ..rewritten })
}

/// A first view of a formula, from where its source suggests.
pub(crate) fn scene_of(custom: Custom) -> Scene {
    let mut scene = Scene::default();
    scene.camera.eye =
        custom.program().ok().and_then(|program| program.declared.eye).unwrap_or([2.0, -2.7, 1.5]).into();
    Scene { formula: Formula::Custom(custom), ..scene }
}
