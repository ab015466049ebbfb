//! Scenes of other programs. `docs/importing.md` says what is carried over.

mod fract;
mod fragmentarium;
mod mandelbulber;
mod mandelbulber_shape;
mod settings;
#[cfg(test)]
mod tests;

use std::path::Path;

use super::{InputError, files};
use crate::param::validate;
use crate::scene::Scene;

pub(crate) const EXTENSIONS: [&str; 3] = ["fract", "frag", "preset"];

/// A scene, and all that was left behind.
pub(crate) struct Imported {
    pub scene: Scene,
    pub notes: Vec<String>,
}

/// Reads a Mandelbulber file, or one preset of a Fragmentarium file.
pub(crate) fn import(file: &Path, preset: Option<&str>) -> Result<Imported, InputError> {
    let mut imported = from_text(&files::read_long_text(file)?, &file.display().to_string(), preset)?;
    imported.scene.name = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    Ok(imported)
}

fn from_text(text: &str, origin: &str, preset: Option<&str>) -> Result<Imported, InputError> {
    let has_line = |start: &str| text.lines().any(|line| line.trim().to_lowercase().starts_with(start));
    let mut imported = if has_line("[main_parameters]") {
        mandelbulber::scene(&fract::Fract::read(text, origin)?)?
    } else if has_line("#preset") {
        fragmentarium::scene(text, origin, preset)?
    } else {
        let cause = "it has neither Mandelbulber's `[main_parameters]` nor Fragmentarium's `#preset`";
        return Err(InputError::whole(origin, cause));
    };
    validate(&mut imported.scene)
        .map_err(|fault| InputError::whole(origin, format!("it cannot be imported: {fault}")))?;
    Ok(imported)
}
