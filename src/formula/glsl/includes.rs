//! Joins a scene and the files that it includes into one text.
//!
//! A scene may come from anyone, so an include can name only a regular file inside a few folders, after every link in
//! its path has been followed.

use std::path::{Component, Path, PathBuf};

use super::MAX_SOURCE_BYTES;
use super::text::{directive, lines};
use crate::platform::disk;

const MAX_DEPTH: usize = 16;
const MAX_INCLUDES: usize = 256;
/// The most bytes in one file, with its presets.
const MAX_FILE_BYTES: u64 = 4 << 20;

/// Fragmentarium's ray tracers, cameras and `MathUtils`, which the prelude stands for. A `*` is a version or a variant.
const STANDARD: [&str; 22] = [
    "mathutils",
    "3d",
    "3dkn-*",
    "2d",
    "progressive2d",
    "brute3d",
    "zbuffer3d",
    "de-raytracer",
    "de-raytracerx",
    "de-raytracer-v*",
    "de-raytracer-slicer",
    "de-kn*",
    "soft-raytracer",
    "fast-raytracer",
    "ibl-raytracer",
    "ibl-pathtracer",
    "sky-pathtracer",
    "path-raytracer",
    "subblue-raytracer",
    "montecarlo-de-raytracer",
    "brute-raytracer",
    "buffershader*",
];
/// Files of which the prelude has only the common part. The file itself is used if it is there.
const LIBRARIES: [&str; 4] = ["complex", "math", "quilezlib", "de-kn2colorandheightmap"];

fn is_listed(list: &[&str], name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let Some(stem) = name.strip_suffix(".frag") else { return false };
    list.iter().any(|listed| listed.strip_suffix('*').map_or(stem == *listed, |start| stem.starts_with(start)))
}

/// Whether the prelude can stand for this file.
pub(super) fn is_built_in(name: &str) -> bool {
    is_listed(&STANDARD, name) || is_listed(&LIBRARIES, name)
}

/// From what follows `#include`.
pub(super) fn included_name(rest: &str) -> Option<&str> {
    rest.strip_prefix(['"', '<'])?.split_once(['"', '>']).map(|(name, _)| name)
}

#[derive(Debug)]
pub(crate) struct Flattened {
    pub text: String,
    /// The scene, and then each file that was inlined.
    files: Vec<PathBuf>,
    /// For each line of `text`, its file and its line there.
    origins: Vec<(usize, usize)>,
}

impl Flattened {
    /// The file and line that a line of `text` came from. Both count from 1.
    pub fn origin(&self, line: usize) -> (&Path, usize) {
        let (file, line) = self.origins.get(line.saturating_sub(1)).or(self.origins.last()).copied().unwrap_or((0, 1));
        (&self.files[file], line)
    }
}

/// An `#include` that could not be followed.
#[derive(Debug, thiserror::Error)]
#[error("{}, line {line}: {cause}", file.display())]
pub(crate) struct Unincluded {
    pub file: PathBuf,
    pub line: usize,
    pub cause: String,
}

struct Joiner<'a> {
    joined: Flattened,
    /// Where to look, and all that may be read. They hold no links.
    folders: Vec<PathBuf>,
    open: Vec<PathBuf>,
    read: &'a dyn Fn(&Path) -> Result<String, String>,
}

/// Inlines every include but the standard ones, and blanks the presets.
pub(crate) fn flatten(
    text: &str,
    file: &Path,
    include_path: &[PathBuf],
    read: &dyn Fn(&Path) -> Result<String, String>,
) -> Result<Flattened, Unincluded> {
    let beside = file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let beside = disk::canonicalize(beside).ok();
    // An `Include` that is a link could lead anywhere, and may have come with the scene.
    let nearby = beside.iter().flat_map(|folder| folder.ancestors().take(4)).map(|folder| folder.join("Include"));
    let nearby = nearby.filter(|folder| !folder.is_symlink());
    let others = nearby.chain(include_path.iter().cloned()).filter_map(|folder| disk::canonicalize(folder).ok());
    let folders = beside.iter().cloned().chain(others).collect();
    let joined = Flattened { text: String::new(), files: Vec::new(), origins: Vec::new() };
    let mut joiner = Joiner { joined, folders, open: disk::canonicalize(file).into_iter().collect(), read };
    joiner.add(text, file)?;
    Ok(joiner.joined)
}

impl Joiner<'_> {
    fn add(&mut self, text: &str, file: &Path) -> Result<(), Unincluded> {
        let index = self.joined.files.len();
        self.joined.files.push(file.to_owned());
        for (line, number) in lines(text).iter().zip(1..) {
            let refused = |cause| Unincluded { file: file.to_owned(), line: number, cause };
            let name =
                directive(&line.code).filter(|(word, _)| *word == "include").and_then(|(_, rest)| included_name(rest));
            let found = name.map(|name| self.find(name, file)).transpose().map_err(refused)?.flatten();
            let Some((path, included)) = found else {
                self.push(if line.in_preset { "" } else { line.written }, index, number);
                if self.joined.text.len() > MAX_SOURCE_BYTES {
                    return Err(refused("a GLSL source may be 256 KiB at most, with its includes".to_owned()));
                }
                continue;
            };
            // A comment may end before the directive, and another begin after it.
            let (before, after) = line.written.split_once("#").unwrap_or_default();
            if before.contains("*/") && !before.trim_start().starts_with("/*") {
                self.push(before, index, number);
            }
            self.open.push(path.clone());
            self.add(&included, &path)?;
            self.open.pop();
            if let Some(comment) = after.find("/*").filter(|start| !after[..*start].contains("//")) {
                self.push(&after[comment..], index, number);
            }
        }
        Ok(())
    }

    fn push(&mut self, line: &str, file: usize, number: usize) {
        self.joined.text.extend([line, "\n"]);
        self.joined.origins.push((file, number));
    }

    /// The file and its text, or `None` if the prelude stands for it.
    fn find(&self, name: &str, from: &Path) -> Result<Option<(PathBuf, String)>, String> {
        if is_listed(&STANDARD, name) && !is_listed(&LIBRARIES, name) {
            return Ok(None);
        }
        let relative = PathBuf::from(name.replace('\\', "/"));
        let is_absolute = relative.components().any(|part| matches!(part, Component::RootDir | Component::Prefix(_)));
        let folders = from.parent().into_iter().chain(self.folders.iter().map(PathBuf::as_path));
        let mut paths =
            folders.filter(|_| !is_absolute).filter_map(|folder| disk::canonicalize(folder.join(&relative)).ok());
        let found =
            paths.find(|path| self.folders.iter().any(|folder| path.starts_with(folder)) && disk::is_file(path));
        let Some(path) = found else {
            // The same words whether or not it exists elsewhere.
            let cause = format!(
                "`{name}` is not a file in the scene's folder, in an `Include` folder near it, or on the include path"
            );
            return if is_listed(&LIBRARIES, name) { Ok(None) } else { Err(cause) };
        };
        if self.open.contains(&path) {
            return Err(format!("`{name}` ends up including itself"));
        }
        if self.open.len() > MAX_DEPTH || self.joined.files.len() > MAX_INCLUDES {
            return Err(format!("a scene may have {MAX_INCLUDES} includes, {MAX_DEPTH} deep, at most"));
        }
        if disk::length(&path).is_ok_and(|length| length > MAX_FILE_BYTES) {
            return Err(format!("`{name}` is too large to include"));
        }
        let text = (self.read)(&path).map_err(|cause| format!("`{name}` cannot be read: {cause}"))?;
        Ok(Some((path, text)))
    }
}
