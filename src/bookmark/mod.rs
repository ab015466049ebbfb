//! Scenes as RON text, in files and inside the binary.

mod contents;
pub(crate) mod deleted;
pub(crate) mod embedded;
#[cfg(test)]
mod first_view_tests;
#[cfg(test)]
mod format_tests;
pub(crate) mod formula_file;
#[cfg(test)]
mod fuzz;
#[cfg(test)]
mod keeping_tests;
pub(crate) mod library;
pub(crate) mod link;
#[cfg(test)]
mod link_tests;
pub(crate) mod looks;
mod migrate;
mod node;
pub(crate) mod pack;
mod patch;
pub(crate) mod portable;
mod read;
pub(crate) mod recent;
pub(crate) mod recovery;
#[cfg(test)]
mod reference;
pub(crate) mod shipped;
#[cfg(test)]
pub(crate) mod tests;

use std::path::{Path, PathBuf};

use crate::files::{self, InputError};
use crate::formula::custom::Custom;
use crate::formula::custom_file;
use crate::formula::library::{self as formulas, Shelf};
use crate::formula::{Mistake, glsl};
use crate::import;
use crate::param::{self, Fault, Param};
use crate::platform::disk;
use crate::scene::images::{self, Images};
use crate::scene::{Scene, comparison::Comparison, tour::Tour};
pub(crate) use contents::Contents;
pub(crate) use formula_file::Framing;
use link::Link;
pub(crate) use patch::patch;

/// Those of the files that hold a view.
pub(crate) const EXTENSIONS: [&str; 9] =
    ["ron", pack::EXTENSION, "fract", "preset", "frag", "wgsl", "glsl", "png", "exr"];

/// Fields that are written even at their defaults, so that a file reads well by itself.
const ALWAYS_WRITTEN: [&str; 9] = ["version", "panes", "fps", "name", "formula", "camera", "eye", "target", "level"];

/// Something that is stored as one RON file with a `version` field.
pub(crate) trait Document: Param + Default + Clone {
    /// Its scenes, each with its path.
    fn scenes(&mut self) -> Vec<(String, &mut Scene)> {
        Vec::new()
    }

    /// Reads in what the document only names. Its paths start from `folder`.
    fn gather(&mut self, _folder: &Path) -> Result<(), Fault> {
        read_formula_files(self)
    }

    /// Checks what it names outside itself. A comparison does not: a pane shows its own error while the others go on.
    fn check_files(&self) -> Result<(), Fault> {
        Ok(())
    }
}

fn read_formula_files(document: &mut impl Document) -> Result<(), Fault> {
    for (prefix, scene) in document.scenes() {
        for (path, custom) in scene.formula.customs(&param::join(&prefix, "formula")) {
            if let Some(file) = custom.file.as_ref().filter(|_| custom.source.is_empty()) {
                let read = custom_file::reload(&Custom::default(), file);
                custom.source = read.map_err(|error| Fault::new(&format!("{path}.file"), error.to_string()))?.source;
            }
        }
    }
    Ok(())
}

impl Document for Scene {
    fn scenes(&mut self) -> Vec<(String, &mut Scene)> {
        vec![(String::new(), self)]
    }

    fn check_files(&self) -> Result<(), Fault> {
        Images::of(self).check()
    }
}

impl Document for Comparison {
    fn scenes(&mut self) -> Vec<(String, &mut Scene)> {
        self.panes.iter_mut().enumerate().map(|(index, pane)| (format!("panes.{index}"), pane)).collect()
    }
}

impl Document for Tour {
    fn scenes(&mut self) -> Vec<(String, &mut Scene)> {
        let stops = self.stops.iter_mut().enumerate();
        stops.map(|(index, stop)| (format!("stops.{index}.scene"), &mut stop.scene)).collect()
    }

    fn gather(&mut self, folder: &Path) -> Result<(), Fault> {
        for (index, stop) in self.stops.iter_mut().enumerate() {
            let refuse = |cause: String| Fault::new(&format!("stops.{index}.bookmark"), cause);
            let Some(name) = stop.bookmark.take() else { continue };
            if stop.scene != Scene::default() {
                return Err(refuse("a stop takes a bookmark or a scene, not both".to_owned()));
            }
            let opened = find(&files::resolve(folder, &name), &name).and_then(|found| found.scene(Framing::Found));
            stop.scene = opened.map_err(|error| refuse(error.to_string()))?;
        }
        read_formula_files(self)
    }

    fn check_files(&self) -> Result<(), Fault> {
        self.stops.iter().try_for_each(|stop| stop.scene.check_files())
    }
}

fn is_tour(text: &str) -> bool {
    read::has_any_field(text, &["stops", "stop", "fps"])
}

/// Reads a comparison if the text has `panes`, a tour if it has `stops`, and a scene otherwise.
pub(crate) fn parse_any(text: &str, origin: &str, folder: &Path) -> Result<Contents, InputError> {
    read_any(text, origin, folder, true)
}

/// The same, but a scene that has been typed with no camera gets one that suits it.
fn typed(text: &str, origin: &str, folder: &Path, framing: Framing) -> Result<Contents, InputError> {
    let is_unframed = framing == Framing::Found && !read::has_any_field(text, &["camera", "version"]);
    Ok(match parse_any(text, origin, folder)? {
        Contents::Scene(scene) if is_unframed => formula_file::framed(*scene).into(),
        contents => contents,
    })
}

/// Reads what has been pasted: any of our documents, a formula's source, or another program's scene.
pub(crate) fn parse_pasted(text: &str) -> Result<Contents, InputError> {
    const ORIGIN: &str = "the pasted text";
    let has_line = |start: &str| text.lines().any(|line| line.trim_start().starts_with(start));
    let is_ron = read::has_any_field(text, &["formula", "panes", "stops", "version"]);
    if !is_ron && (has_line("#preset") || has_line("[main_parameters]")) {
        return import::from_text(text, ORIGIN, None).map(|imported| Contents::Imported(imported.into()));
    }
    if is_ron || !(glsl::is_glsl(text) || text.contains("fn iterate") || text.contains("fn estimate")) {
        return typed(text, ORIGIN, Path::new("."), Framing::Found);
    }
    let custom = Custom::default()
        .rewritten(text)
        .map_err(|Mistake { line, column, cause }| InputError::at(ORIGIN, text, [line, column], cause))?;
    let view = formula_file::view_of(custom, text, Framing::Found);
    Ok(view.map_err(|(line, cause)| InputError::at(ORIGIN, text, [line, 1], cause))?.into())
}

fn read_any(text: &str, origin: &str, folder: &Path, with_images: bool) -> Result<Contents, InputError> {
    if read::has_any_field(text, &["panes"]) {
        read::document(text, origin, Some(folder), with_images).map(Contents::Comparison)
    } else if is_tour(text) {
        read::document(text, origin, Some(folder), with_images).map(Contents::Tour)
    } else {
        read::document(text, origin, Some(folder), with_images).map(|scene| Contents::Scene(Box::new(scene)))
    }
}

/// The text of a RON file, or the one that a picture carries.
fn text_of(file: &Path) -> Result<String, InputError> {
    if files::has_extension(file, &embedded::EXTENSIONS) {
        embedded::read(file, embedded::SCENE)
    } else {
        files::read_text(file)
    }
}

/// What a SCENE argument stands for.
enum Found {
    File(PathBuf),
    /// A pack, and the name of one thing in it, unless all are meant.
    Pack(PathBuf, Option<String>),
    Shipped(&'static shipped::Shipped),
    /// A shipped formula, at its first view.
    Formula(&'static formulas::Entry),
    Link(Link),
}

/// Takes `file` if it exists. Otherwise `name` may be a link, a shipped bookmark's, one of the user's own, or else a formula's.
fn find(file: &Path, name: &str) -> Result<Found, InputError> {
    if disk::is_file(file) {
        let is_pack = files::has_extension(file, &[pack::EXTENSION]);
        return Ok(if is_pack { Found::Pack(file.to_owned(), None) } else { Found::File(file.to_owned()) });
    }
    if let Some((pack, member)) = pack::split_member(file) {
        return Ok(Found::Pack(pack, Some(member)));
    }
    if let Some(shipped) = shipped::find(name) {
        return Ok(Found::Shipped(shipped));
    }
    let library = library::Library::in_data_folder(&disk::data_folder());
    match library.find(name)? {
        Some(own) => Ok(Found::File(own)),
        None if link::is_link(name) => Link::read(name).map(Found::Link),
        None if let Some(entry) = formulas::find(name).filter(|entry| entry.shelf != Shelf::Step) => {
            Ok(Found::Formula(entry))
        }
        // Reading it tells what is wrong with the path.
        None if file.exists() || name.contains(['.', '/', '\\']) => Ok(Found::File(file.to_owned())),
        None => {
            let own: Vec<String> = library.entries().iter().map(|entry| library::handle(&entry.file)).collect();
            let names: Vec<&str> = shipped::ALL
                .iter()
                .map(|shipped| shipped.name)
                .chain(own.iter().map(String::as_str))
                .chain(formulas::on(Shelf::Formula).map(|entry| entry.stem))
                .collect();
            let cause =
                format!("no such file or shipped bookmark, and none of yours; {}", files::suggest(name, &names));
            Err(InputError::whole(name, cause))
        }
    }
}

impl Found {
    fn scene(self, framing: Framing) -> Result<Scene, InputError> {
        match self {
            Self::Shipped(shipped) => Ok(shipped.scene()),
            Self::Formula(entry) => Ok(formula_file::scene_of_entry(entry)),
            Self::Link(link) => link.open_if_plain()?.into_scene(Path::new(link::ORIGIN)),
            Self::Pack(file, member) => pack::open(&file, member.as_deref(), false)?.into_scene(&file),
            // A tour that named itself as a stop would otherwise be read for ever.
            Self::File(file) if disk::is_file(&file) && text_of(&file).is_ok_and(|text| is_tour(&text)) => {
                Contents::Tour(Tour::default()).into_scene(&file)
            }
            Self::File(file) => open_file(&file, framing)?.into_scene(&file),
        }
    }
}

/// Opens any file that the program reads, or else the bookmark of that name.
pub(crate) fn open_any(file: &Path) -> Result<Contents, InputError> {
    match find(file, &file.to_string_lossy())? {
        Found::File(file) => open_file(&file, Framing::Found),
        Found::Pack(file, member) => pack::open(&file, member.as_deref(), true),
        Found::Link(link) => link.open_if_plain(),
        found => Ok(Contents::Scene(found.scene(Framing::Found)?.into())),
    }
}

/// The file of the user's own bookmark, if that is what a SCENE argument names.
pub(crate) fn own_file(name: &Path) -> Option<PathBuf> {
    match find(name, &name.to_string_lossy()) {
        Ok(Found::File(file)) if file != name => Some(file),
        _ => None,
    }
}

/// A scene with no name takes its file's.
fn open_file(file: &Path, framing: Framing) -> Result<Contents, InputError> {
    files::inputs::note(file);
    let name = file.to_string_lossy();
    let mut contents = if files::has_extension(file, &[import::EXTENSIONS, import::MANDELBULB3D].concat()) {
        Contents::Imported(import::import(file, None)?.into())
    } else if files::has_extension(file, &custom_file::EXTENSIONS) {
        Contents::Scene(formula_file::open(file, framing)?.into())
    } else {
        typed(&text_of(file)?, &name, &files::folder_of(file), framing)?
    };
    if matches!(contents, Contents::Scene(_)) {
        contents.name_after(file);
    }
    Ok(contents)
}

/// Reads a document from `text`. Errors call it `origin`, and image paths start from `folder`.
pub(crate) fn parse<T: Document>(text: &str, origin: &str, folder: &Path) -> Result<T, InputError> {
    read::document(text, origin, Some(folder), true)
}

/// The text of a document, with image paths relative to `folder` if there is one.
pub(crate) fn to_text<T: Document>(document: &T, folder: Option<&Path>) -> String {
    param::to_ron(document, &ALWAYS_WRITTEN, folder)
}

/// A tour's own file, or the keyframes of another program's scene.
pub(crate) fn open_tour(file: &Path) -> Result<Tour, InputError> {
    let contents = open_any(file)?;
    let lack = if matches!(contents, Contents::Imported(_)) { "keyframes" } else { "`stops`" };
    contents
        .tour(file)
        .ok_or_else(|| InputError::whole(file.display(), format!("this is not a tour: it has no {lack}")))
}

/// Reads a file of the data folder. A missing image must not cost the user the rest, so drawing is left to find one.
pub(crate) fn load<T: Document>(file: &Path) -> Result<T, InputError> {
    read::document(&files::read_text(file)?, &file.display().to_string(), Some(&files::folder_of(file)), false)
}

/// Replaces `file` in one step, so that a failure leaves the old one whole.
pub(crate) fn save<T: Document>(document: &T, file: &Path) -> anyhow::Result<()> {
    let text = to_text(document, Some(&files::folder_of(file)));
    files::write_atomically(file, text.as_bytes())
}

/// Reads a RON file whose paths start from `folder`, but not its images, which take far longer. Drawing it finds a bad one.
fn glance(file: &Path, folder: &Path) -> Result<Contents, InputError> {
    let mut contents = read_any(&files::read_text(file)?, &file.display().to_string(), folder, false)?;
    contents.name_after(file);
    Ok(contents)
}

/// Of files that have come together, those to open. The others are their images, includes and stops.
pub(crate) fn chief_among(mut given: Vec<PathBuf>) -> Vec<PathBuf> {
    given.retain(|file| !files::is_apple_double(file));
    let is_image = |file: &PathBuf| files::has_extension(file, &images::EXTENSIONS);
    let texts: Vec<Option<String>> = given.iter().map(|file| text_of(file).ok().filter(|_| given.len() > 1)).collect();
    let is_needed = |index: usize| {
        let name = files::name_of(&given[index]);
        let names_it =
            |text: &String| text.match_indices(&name).any(|(at, _)| text[..at].ends_with(['"', '/', '\\', ' ']));
        texts.iter().enumerate().any(|(other, text)| other != index && text.as_ref().is_some_and(names_it))
    };
    let is_chief = |index: &usize| {
        let file = &given[*index];
        files::has_extension(file, &EXTENSIONS) && !(is_image(file) && texts[*index].is_none()) && !is_needed(*index)
    };
    let chief: Vec<PathBuf> = (0..given.len()).filter(is_chief).map(|index| given[index].clone()).collect();
    if chief.is_empty() { given.into_iter().take(1).collect() } else { chief }
}

/// As [`open_any`], for one scene.
pub(crate) fn open(file: &Path) -> Result<Scene, InputError> {
    open_for(file, Framing::Found)
}

/// The same with these settings, as `--set` takes them.
pub(crate) fn open_with(file: &Path, settings: &[String]) -> Result<Scene, InputError> {
    patch(&open_for(file, Framing::before(settings))?, settings)
}

/// The same with no settings, where a formula's view may be left to the caller.
pub(crate) fn open_for(file: &Path, framing: Framing) -> Result<Scene, InputError> {
    find(file, &file.to_string_lossy())?.scene(framing)
}
