//! The lasting list of what was deleted or replaced.
//!
//! Each is in `bookmarks/deleted`, byte for byte. A note beside it says what became of it, when, and where it was.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Context;
use serde::{Deserialize, Serialize};
use web_time::{SystemTime, UNIX_EPOCH};

use super::library::{Entry, Library, claim, last_tour, ron_files};
use crate::files;
use crate::platform::disk;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Fate {
    Deleted,
    Replaced,
}

#[derive(Serialize, Deserialize)]
struct Note {
    fate: Fate,
    /// Since 1970.
    milliseconds: u64,
    /// Its name alone, if it was in the gallery.
    from: PathBuf,
}

#[derive(Clone)]
pub(crate) struct Former {
    pub entry: Entry,
    pub fate: Fate,
    pub since: SystemTime,
    /// Where it was.
    pub from: PathBuf,
    /// Whether it was the tour that a window left when it closed.
    pub was_left_open: bool,
}

fn note_of(file: &Path) -> PathBuf {
    file.with_extension("note")
}

impl Library {
    fn deleted_folder(&self) -> PathBuf {
        self.folder.join("deleted")
    }

    /// Version 1 left no notes.
    fn former(&self, file: PathBuf) -> Former {
        let note = files::read_text(&note_of(&file)).ok().and_then(|text| ron::from_str::<Note>(&text).ok());
        let (fate, since, from) = match note {
            Some(Note { fate, milliseconds, from }) => {
                (fate, UNIX_EPOCH.checked_add(Duration::from_millis(milliseconds)), from)
            }
            None => (Fate::Deleted, disk::touched_at(&file), files::name_of(&file).into()),
        };
        let from = if from.parent() == Some(Path::new("")) { self.folder.join(from) } else { from };
        let contents = super::glance(&file, &files::folder_of(&from));
        let was_left_open = from == disk::absolute(&last_tour(&files::folder_of(&self.folder)));
        Former { entry: Entry { contents, file }, fate, since: since.unwrap_or(UNIX_EPOCH), from, was_left_open }
    }

    /// The latest comes first.
    pub fn formers(&self) -> Vec<Former> {
        let mut all: Vec<Former> = ron_files(&self.deleted_folder()).map(|file| self.former(file)).collect();
        all.sort_by_key(|former| std::cmp::Reverse(former.since));
        all
    }

    /// Adds a copy of `file` to the list, and says where that is.
    fn remember(&self, file: &Path, fate: Fate) -> anyhow::Result<PathBuf> {
        let old = disk::read(file).with_context(|| format!("cannot read {}", file.display()))?;
        let from = if self.holds(file) { files::name_of(file).into() } else { disk::absolute(file) };
        let note = Note { fate, milliseconds: SystemTime::now().duration_since(UNIX_EPOCH)?.as_millis() as u64, from };
        let copy = claim(&self.deleted_folder(), &files::stem_of(file), |copy| {
            files::write_atomically(&note_of(copy), ron::to_string(&note)?.as_bytes())?;
            files::write_atomically(copy, &old)
        })?;
        if self.holds(file) {
            Self::move_thumbnail(file, &copy);
        }
        Ok(copy)
    }

    /// Moves a bookmark to the list, and says where it went.
    pub fn delete(&self, file: &Path) -> anyhow::Result<PathBuf> {
        let copy = self.remember(file, Fate::Deleted)?;
        disk::remove(file).with_context(|| format!("cannot remove {}", file.display()))?;
        Ok(copy)
    }

    /// Writes any file. If that changes one, the old one joins the list, and it says where.
    pub fn write_over(&self, file: &Path, bytes: &[u8]) -> anyhow::Result<Option<PathBuf>> {
        files::check_writable(file)?;
        let is_changed = disk::would_replace(file) && disk::read(file).ok().is_none_or(|old| old != bytes);
        let copy = is_changed.then(|| self.remember(file, Fate::Replaced)).transpose()?;
        files::write_atomically(file, bytes)?;
        Ok(copy)
    }

    /// Takes `copy` off the list, and says where it is now. A bookmark comes back beside the one that replaced it, unless
    /// that `is_undone`. A tour that was left open becomes a bookmark. Any other file goes back to its place, and whatever
    /// has to make room joins the list in turn.
    pub fn restore(&self, copy: &Path, is_undone: bool) -> anyhow::Result<PathBuf> {
        let Former { entry, fate, from, was_left_open, .. } = self.former(copy.to_owned());
        let old = disk::read(copy).with_context(|| format!("cannot read {}", copy.display()))?;
        let file = if was_left_open && !is_undone {
            self.add(&mut entry.contents?)?
        } else if fate == Fate::Replaced && (is_undone || !self.holds(&from)) {
            files::make_folder(&files::folder_of(&from))?;
            self.write_over(&from, &old).map(|_| from)?
        } else {
            self.add_bytes(&entry.name(), &old)?
        };
        if self.holds(&file) {
            Self::move_thumbnail(copy, &file);
        }
        forget(copy).map(|()| file)
    }

    /// Empties the list for good.
    pub fn forget_formers(&self) -> anyhow::Result<()> {
        ron_files(&self.deleted_folder()).try_for_each(|copy| forget(&copy))
    }
}

fn forget(copy: &Path) -> anyhow::Result<()> {
    disk::remove(copy).with_context(|| format!("cannot remove {}", copy.display()))?;
    [note_of(copy), Library::thumbnail(copy)].into_iter().for_each(|beside| drop(disk::remove(beside)));
    Ok(())
}
