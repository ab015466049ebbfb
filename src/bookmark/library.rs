//! The user's own bookmarks, one RON file each, with a thumbnail beside it.

use std::path::{Path, PathBuf};

use anyhow::Context;

use super::shipped;
use crate::files::{self, InputError};
use crate::platform::disk;
use crate::scene::Scene;

/// Before a name, it asks for the user's own bookmark even if a shipped one has that name too.
const OWN: &str = "my/";

/// One file of the library, which may not be readable.
#[derive(Clone)]
pub(crate) struct Entry {
    pub file: PathBuf,
    pub scene: Result<Scene, InputError>,
}

impl Entry {
    pub fn name(&self) -> String {
        self.scene.as_ref().map_or_else(|_| stem_of(&self.file), |scene| scene.name.clone())
    }
}

#[derive(Clone)]
pub(crate) struct Library {
    pub folder: PathBuf,
}

impl Library {
    pub fn in_data_folder(data: &Path) -> Self {
        Self { folder: data.join("bookmarks") }
    }

    /// Every bookmark, by name, with its images unread. One that cannot be read hides no other.
    pub fn entries(&self) -> Vec<Entry> {
        let found = disk::list(&self.folder).into_iter().flatten();
        let is_ron = |file: &PathBuf| files::has_extension(file, &["ron"]) && disk::is_file(file);
        let mut entries: Vec<Entry> =
            found.filter(is_ron).map(|file| Entry { scene: super::glance(&file), file }).collect();
        entries.sort_by_cached_key(|entry| (in_counting_order(&entry.name()), entry.file.clone()));
        entries
    }

    /// Whether `file` is one of its bookmarks, by whatever path.
    pub fn holds(&self, file: &Path) -> bool {
        let is_own = |folder: PathBuf| disk::canonicalize(files::folder_of(file)).is_ok_and(|found| found == folder);
        files::has_extension(file, &["ron"]) && disk::canonicalize(&self.folder).is_ok_and(is_own)
    }

    /// The files of the bookmarks that show this name, in any letter case.
    pub fn named(&self, name: &str) -> Vec<PathBuf> {
        let is_named = |entry: &Entry| entry.scene.is_ok() && entry.name().to_lowercase() == name.to_lowercase();
        self.entries().into_iter().filter(is_named).map(|entry| entry.file).collect()
    }

    /// The file that a command means by `name`: the one with that handle, or else the only one that shows that name.
    pub fn find(&self, name: &str) -> Result<Option<PathBuf>, InputError> {
        let bare = |name: &str| name.strip_prefix(OWN).unwrap_or(name).to_lowercase();
        let (entries, wanted) = (self.entries(), bare(name));
        let with = |key: fn(&Entry) -> String| entries.iter().filter(|entry| bare(&key(entry)) == wanted).collect();
        let found: [Vec<&Entry>; 3] =
            [with(|entry| stem_of(&entry.file)), with(|entry| handle(&entry.file)), with(Entry::name)];
        match found.iter().find(|found| !found.is_empty()).map(Vec::as_slice) {
            None => Ok(None),
            Some([only]) => Ok(Some(only.file.clone())),
            Some(several) => {
                let files: Vec<String> = several.iter().map(|entry| entry.file.display().to_string()).collect();
                Err(InputError::whole(name, format!("several of your bookmarks have this name: {}", files.join(", "))))
            }
        }
    }

    /// Saves `scene` in a new file. It never replaces another bookmark.
    pub fn add(&self, scene: &Scene) -> anyhow::Result<PathBuf> {
        claim(&self.folder, &scene.name, |file| super::save(scene, file))
    }

    /// Writes any file. If that replaces one, it keeps the old text in the `deleted` folder and says where.
    pub fn write_over(&self, file: &Path, text: &str) -> anyhow::Result<Option<PathBuf>> {
        let keep = |old: Vec<u8>| {
            claim(&self.folder.join("deleted"), &stem_of(file), |kept| files::write_atomically(kept, &old))
        };
        let kept = disk::read(file).ok().map(keep).transpose()?;
        files::write_atomically(file, text.as_bytes())?;
        Ok(kept)
    }

    /// Changes the name that a bookmark shows, and its file's to match. It says where the file is now.
    pub fn rename(&self, file: &Path, name: &str) -> anyhow::Result<PathBuf> {
        super::save(&Scene { name: name.to_owned(), ..super::glance(file)? }, file)?;
        if stem_of(file) == file_stem(name) { Ok(file.to_owned()) } else { move_into(file, &self.folder, name) }
    }

    /// Moves a bookmark into the `deleted` folder, and says where it went.
    pub fn delete(&self, file: &Path) -> anyhow::Result<PathBuf> {
        move_into(file, &self.folder.join("deleted"), &stem_of(file))
    }

    /// Brings back what [`Self::delete`] moved.
    pub fn restore(&self, deleted: &Path) -> anyhow::Result<PathBuf> {
        // Its file may have been numbered, to keep it apart from others that were deleted.
        let name = super::glance(deleted).map_or_else(|_| stem_of(deleted), |scene| scene.name);
        move_into(deleted, &self.folder, &name)
    }

    pub fn thumbnail(file: &Path) -> PathBuf {
        file.with_extension("thumb.png")
    }
}

/// One word that commands know a bookmark by: its file's name, if that is one word.
pub(crate) fn handle(file: &Path) -> String {
    let stem = stem_of(file).replace(|c: char| c.is_whitespace() || c.is_control(), "-");
    if shipped::find(&stem).is_some() || stem.starts_with('-') { format!("{OWN}{stem}") } else { stem }
}

/// Sorts in any letter case, and puts 9 before 10.
fn in_counting_order(name: &str) -> String {
    let letters: Vec<char> = name.to_lowercase().chars().collect();
    let runs = letters.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()).map(String::from_iter);
    runs.map(|run| if run.starts_with(|c: char| c.is_ascii_digit()) { format!("{run:0>12}") } else { run }).collect()
}

fn stem_of(file: &Path) -> String {
    file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// Makes an empty bookmark file under a name that no other window can then take, and has `fill` replace it.
fn claim(folder: &Path, name: &str, fill: impl FnOnce(&Path) -> anyhow::Result<()>) -> anyhow::Result<PathBuf> {
    for _ in 0..1000 {
        let file = unused_file(folder, name, "ron")?;
        match disk::create_new(&file) {
            Err(error) if error.kind() == std::io::ErrorKind::AlreadyExists => {}
            made => {
                made.with_context(|| format!("cannot write {}", file.display()))?;
                return fill(&file).inspect_err(|_| drop(disk::remove(&file))).map(|()| file);
            }
        }
    }
    anyhow::bail!("no name is free in {}", folder.display())
}

fn move_into(file: &Path, folder: &Path, name: &str) -> anyhow::Result<PathBuf> {
    let rename = |moved: &Path| disk::rename(file, moved).with_context(|| format!("cannot move {}", file.display()));
    let moved = claim(folder, name, rename)?;
    // A thumbnail that is missing is drawn again.
    disk::rename(Library::thumbnail(file), Library::thumbnail(&moved)).ok();
    Ok(moved)
}

/// A file name that recalls `name` and is safe on every platform.
pub(crate) fn file_stem(name: &str) -> String {
    let name: String = name.to_lowercase().chars().take(48).collect();
    let words: Vec<&str> = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let stem = words.join("-");
    let device = stem.trim_end_matches(|c: char| c.is_ascii_digit());
    match device {
        _ if stem.is_empty() => "view".to_owned(),
        "con" | "prn" | "aux" | "nul" | "com" | "lpt" => format!("{stem}-view"),
        _ => stem,
    }
}

/// A path in `folder`, which is made if need be, that no file has yet.
pub(crate) fn unused_file(folder: &Path, name: &str, extension: &str) -> anyhow::Result<PathBuf> {
    files::make_folder(folder)?;
    let stem = file_stem(name);
    let numbered = (2..100_000).map(|number| format!("{stem}-{number}"));
    std::iter::once(stem.clone())
        .chain(numbered)
        .map(|stem| folder.join(format!("{stem}.{extension}")))
        .find(|file| !disk::is_taken(file))
        .with_context(|| format!("{} has too many files named {stem}", folder.display()))
}

pub(crate) fn screenshot_folder(data: &Path) -> PathBuf {
    disk::output_folder(data, "screenshots")
}

/// Where a window leaves its tour when it closes.
pub(crate) fn last_tour(data: &Path) -> PathBuf {
    data.join("last-tour.ron")
}

/// Where the formula editor keeps what was typed and not applied.
pub(crate) fn last_typed(data: &Path) -> PathBuf {
    data.join("last-typed.wgsl")
}
