//! Scenes as RON text, in files and inside the binary.

mod error;
pub(crate) mod files;
pub(crate) mod library;
mod node;
mod patch;
mod read;
#[cfg(test)]
mod reference;
pub(crate) mod shipped;
#[cfg(test)]
pub(crate) mod tests;
mod write;

use std::path::Path;

use crate::param::Param;
use crate::scene::{Scene, comparison::Comparison, images::Images};
pub(crate) use error::InputError;
pub(crate) use patch::patch;
pub(crate) use write::{is_default, quote};

/// Something that is stored as one RON file with a `version` field.
pub(crate) trait Document: Param + Default + Clone {
    /// Fields that are written even at their defaults, so that a file reads well by itself.
    const ALWAYS_WRITTEN: &'static [&'static str];

    /// Checks what the document names outside itself.
    fn check_files(&self) -> Result<(), crate::param::Fault>;
}

impl Document for Scene {
    const ALWAYS_WRITTEN: &'static [&'static str] = &["name", "formula", "camera", "eye", "target", "level"];

    fn check_files(&self) -> Result<(), crate::param::Fault> {
        Images::of(self).check()
    }
}

impl Document for Comparison {
    const ALWAYS_WRITTEN: &'static [&'static str] = &["panes", "name", "formula", "camera", "eye", "target", "level"];

    /// A pane with a bad image shows its error while the others go on.
    fn check_files(&self) -> Result<(), crate::param::Fault> {
        Ok(())
    }
}

/// What a RON file may hold.
pub(crate) enum Contents {
    Scene(Box<Scene>),
    Comparison(Comparison),
}

/// Reads a comparison if the text has `panes`, and a scene if not.
pub(crate) fn parse_any(text: &str, origin: &str, folder: &Path) -> Result<Contents, InputError> {
    if read::has_field(text, "panes") {
        parse(text, origin, folder).map(Contents::Comparison)
    } else {
        parse(text, origin, folder).map(|scene| Contents::Scene(Box::new(scene)))
    }
}

/// Like [`open`], for a file that may hold a comparison.
pub(crate) fn open_any(file: &Path) -> Result<Contents, InputError> {
    if file.is_file() && read::has_field(&files::read_text(file)?, "panes") {
        load(file).map(Contents::Comparison)
    } else {
        open(file).map(|scene| Contents::Scene(Box::new(scene)))
    }
}

/// Reads a document from `text`. Errors call it `origin`, and image paths start from `folder`.
pub(crate) fn parse<T: Document>(text: &str, origin: &str, folder: &Path) -> Result<T, InputError> {
    read::document(text.trim_start_matches('\u{feff}'), origin, folder)
}

/// The text of a document, with image paths relative to `folder` if there is one.
pub(crate) fn to_text<T: Document>(document: &T, folder: Option<&Path>) -> String {
    write::document(document, folder)
}

pub(crate) fn load<T: Document>(file: &Path) -> Result<T, InputError> {
    parse(&files::read_text(file)?, &file.display().to_string(), &files::folder_of(file))
}

/// Replaces `file` in one step, so that a failure leaves the old one whole.
pub(crate) fn save<T: Document>(document: &T, file: &Path) -> anyhow::Result<()> {
    let text = to_text(document, Some(&files::folder_of(file)));
    files::write_atomically(file, text.as_bytes())
}

/// Loads a path, or else the shipped bookmark of that name. A scene with no name takes its file's.
pub(crate) fn open(scene: &Path) -> Result<Scene, InputError> {
    let name = scene.to_string_lossy();
    if !scene.is_file() {
        if let Some(shipped) = shipped::find(&name) {
            return Ok(shipped.scene());
        }
        if !scene.exists() && scene.extension().is_none() && scene.components().count() == 1 {
            let names: Vec<&str> = shipped::ALL.iter().map(|shipped| shipped.name).collect();
            let hint = error::suggest(&name, &names);
            return Err(InputError::whole(&name, format!("no such file or shipped bookmark; {hint}")));
        }
    }
    let mut loaded: Scene = load(scene).map_err(|error| match files::read_text(scene) {
        Ok(text) if read::has_field(&text, "panes") => InputError::whole(
            &name,
            "this is a comparison, not one scene; open it in the explorer, or give it to `compare`",
        ),
        _ => error,
    })?;
    if loaded.name.is_empty() {
        loaded.name = scene.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    }
    Ok(loaded)
}
