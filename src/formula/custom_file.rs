//! A user's formula in a file of its own.

use std::path::{Path, PathBuf};

use super::custom::Custom;
use super::glsl::includes::{Unincluded, flatten};
use super::{Mistake, glsl};
use crate::files::{self, InputError};

pub(crate) const EXTENSIONS: [&str; 2] = ["wgsl", "glsl"];

/// More folders in which GLSL's includes are looked for, listed as in `PATH`.
const INCLUDE_PATH: &str = "TIDEMARCH_INCLUDE_PATH";

/// An error at a line and a column of `file`.
pub(crate) fn placed(file: &Path, place: [usize; 2], cause: String) -> InputError {
    InputError::at(&file.display().to_string(), &files::read_long_text(file).unwrap_or_default(), place, cause)
}

/// `custom` with the source that `file` holds now.
pub(crate) fn reload(custom: &Custom, file: &Path) -> Result<Custom, InputError> {
    files::inputs::note(file);
    with_text(custom, &files::read_long_text(file)?, file)
}

/// The same, where `text` has been read from `file`. What GLSL includes becomes part of the source.
pub(crate) fn with_text(custom: &Custom, text: &str, file: &Path) -> Result<Custom, InputError> {
    let rewritten = if text.is_empty() {
        return Err(InputError::whole(file.display(), "it is empty; `tidemarch formula map` prints one to start from"));
    } else if glsl::is_glsl(text) {
        let folders: Vec<PathBuf> = std::env::var_os(INCLUDE_PATH).iter().flat_map(std::env::split_paths).collect();
        let read = |file: &Path| {
            files::inputs::note(file);
            files::read_text(file).map_err(|error| error.cause)
        };
        let flat = flatten(text, file, &folders, &read);
        let flat = flat.map_err(|Unincluded { file, line, cause }| placed(&file, [line, 1], cause))?;
        // Presets have left blank lines, and most are at the end.
        let source = if flat.text.trim_end() == text.trim_end() {
            text.to_owned()
        } else {
            format!("{}\n", flat.text.trim_end())
        };
        custom.rewritten(&source).map_err(|Mistake { line, column, cause }| {
            let (file, line) = flat.origin(line);
            placed(file, [line, column], cause)
        })
    } else {
        custom.rewritten(text).map_err(|Mistake { line, column, cause }| placed(file, [line, column], cause))
    };
    Ok(Custom { file: Some(files::resolve(Path::new("."), &file.to_string_lossy())), ..rewritten? })
}
