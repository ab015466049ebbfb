//! The user's own bookmarks, one RON file each, with a thumbnail beside it.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::Context;

use super::{Contents, portable, shipped};
use crate::files::{self, InputError, stem_of};
use crate::platform::{IS_BROWSER, disk};
use crate::scene::images::Images;
use crate::scene::tour::Tour;

/// Before a name, it asks for the user's own bookmark even if a shipped one has that name too.
const OWN: &str = "my/";

/// One file of the library, which may not be readable.
#[derive(Clone)]
pub(crate) struct Entry {
    pub file: PathBuf,
    pub contents: Result<Contents, InputError>,
}

impl Entry {
    pub fn name(&self) -> String {
        self.contents.as_ref().map_or_else(|_| stem_of(&self.file), |contents| contents.name().to_owned())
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
        let mut entries: Vec<Entry> =
            ron_files(&self.folder).map(|file| Entry { contents: self.read(&file), file }).collect();
        entries.sort_by_cached_key(|entry| (in_counting_order(&entry.name()), entry.file.clone()));
        entries
    }

    /// One of its bookmarks, with the images unread.
    pub fn read(&self, file: &Path) -> Result<Contents, InputError> {
        super::glance(file, &files::folder_of(file))
    }

    /// Whether `file` is one of its bookmarks, by whatever path.
    pub fn holds(&self, file: &Path) -> bool {
        let is_own = |folder: PathBuf| disk::canonicalize(files::folder_of(file)).is_ok_and(|found| found == folder);
        files::has_extension(file, &["ron"]) && disk::canonicalize(&self.folder).is_ok_and(is_own)
    }

    /// The files of the bookmarks that show this name, in any letter case.
    pub fn named(&self, name: &str) -> Vec<PathBuf> {
        let is_named = |entry: &Entry| entry.contents.is_ok() && entry.name().to_lowercase() == name.to_lowercase();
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

    /// Makes `contents` name copies of its images, and gives the text of its bookmark.
    fn text_for(&self, contents: &mut Contents) -> anyhow::Result<String> {
        portable::keep_images(contents.scenes())?;
        let text = contents.to_text(Some(&disk::absolute(&self.folder)));
        let fits = files::is_readable_size(&text);
        anyhow::ensure!(fits, "“{}” is over {} MiB as a bookmark; pack it", contents.name(), files::MAX_MEBIBYTES);
        Ok(text)
    }

    /// Saves `contents` in a new file, with its images. It never replaces another bookmark.
    pub fn add(&self, contents: &mut Contents) -> anyhow::Result<PathBuf> {
        let text = self.text_for(contents)?;
        self.add_bytes(contents.name(), text.as_bytes())
    }

    pub(super) fn add_bytes(&self, name: &str, bytes: &[u8]) -> anyhow::Result<PathBuf> {
        claim(&self.folder, name, |file| files::write_atomically(file, bytes))
    }

    /// Adds those that it does not hold already, and says how many those were.
    pub fn add_all(&self, all: Vec<Contents>) -> anyhow::Result<usize> {
        let held = self.entries().into_iter().flat_map(|entry| entry.contents);
        let mut known: HashSet<String> =
            held.map(|contents| contents.to_text(Some(&disk::absolute(&self.folder)))).collect();
        let before = known.len();
        for mut contents in all {
            let text = self.text_for(&mut contents)?;
            if !known.contains(&text) {
                self.add_bytes(contents.name(), text.as_bytes())?;
                known.insert(text);
            }
        }
        Ok(known.len() - before)
    }

    /// Puts `contents` in the place of a bookmark, with its images. It says where the old one went, if that differs.
    pub fn update(&self, file: &Path, contents: &mut Contents) -> anyhow::Result<Option<PathBuf>> {
        self.write_over(file, self.text_for(contents)?.as_bytes())
    }

    /// Changes the name that a bookmark shows, and its file's to match. It says where the file is now.
    pub fn rename(&self, file: &Path, name: &str) -> anyhow::Result<PathBuf> {
        files::write_atomically(file, self.text_for(&mut self.read(file)?.named(name))?.as_bytes())?;
        if stem_of(file) == file_stem(name) {
            return Ok(file.to_owned());
        }
        let rename =
            |moved: &Path| disk::rename(file, moved).with_context(|| format!("cannot move {}", file.display()));
        claim(&self.folder, name, rename).inspect(|moved| Self::move_thumbnail(file, moved))
    }

    /// All that can be read, to pack it, and the errors of the rest.
    pub fn everything(&self) -> (Vec<Contents>, Vec<InputError>) {
        let (mut whole, mut errors) = (Vec::new(), Vec::new());
        for Entry { file, contents } in self.entries() {
            let has_images = |mut contents: Contents| {
                let images: Vec<Images> = contents.scenes().into_iter().map(|scene| Images::of(scene)).collect();
                let lack = images.iter().flat_map(Images::all).find_map(|image| image.digest().err());
                lack.map_or(Ok(contents), |cause| Err(InputError::whole(file.display(), cause)))
            };
            files::inputs::note(&file);
            contents.and_then(has_images).map_or_else(|error| errors.push(error), |contents| whole.push(contents));
        }
        (whole, errors)
    }

    /// One that is missing is drawn again.
    pub(super) fn move_thumbnail(from: &Path, to: &Path) {
        disk::rename(Self::thumbnail(from), Self::thumbnail(to)).ok();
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

pub(super) fn ron_files(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let is_ron =
        |file: &PathBuf| files::has_extension(file, &["ron"]) && !files::is_apple_double(file) && disk::is_file(file);
    disk::list(folder).into_iter().flatten().filter(is_ron)
}

/// Makes an empty bookmark file under a name that no other window can then take, and has `fill` replace it.
pub(super) fn claim(
    folder: &Path,
    name: &str,
    fill: impl FnOnce(&Path) -> anyhow::Result<()>,
) -> anyhow::Result<PathBuf> {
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

/// Leaves `tour` there. The one that was there may be nowhere else, so it joins the replaced bookmarks.
pub(crate) fn keep_last_tour(data: &Path, tour: &Tour) -> anyhow::Result<()> {
    let (file, mut tour) = (last_tour(data), Contents::Tour(tour.clone()));
    portable::keep_images(tour.scenes().into_iter().filter(|_| IS_BROWSER))?;
    Library::in_data_folder(data).write_over(&file, tour.to_text(Some(&files::folder_of(&file))).as_bytes()).map(drop)
}

/// Where the formula editor keeps what was typed and not applied.
pub(crate) fn last_typed(data: &Path) -> PathBuf {
    data.join("last-typed.wgsl")
}
