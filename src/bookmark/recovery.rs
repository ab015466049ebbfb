//! Keeps what a window has open on disk, for the start after a crash.
//!
//! Each window has a folder, and holds a lock on a file in it. A folder whose lock is free has been left behind.

use std::path::{Path, PathBuf};

use super::load;
use super::portable::save_for_later;
use crate::files::{self, InputError};
use crate::platform::disk::{self, Lock};
use crate::scene::comparison::Comparison;
use crate::scene::tour::Tour;

const LOCK: &str = "lock";
const VIEW: &str = "view.ron";
const TOUR: &str = "tour.ron";

/// What a window had open.
pub(crate) struct Left {
    pub view: Result<Comparison, InputError>,
    pub tour: Option<Tour>,
}

pub(crate) struct Recovery {
    all: PathBuf,
    own: Option<(PathBuf, Lock)>,
    /// The folder that was taken over, which is kept until this window's own is written.
    adopted: Option<(PathBuf, Lock)>,
    /// The tour that was last written.
    kept: Option<Tour>,
    has_failed: bool,
}

fn locked(folder: &Path) -> Option<(PathBuf, Lock)> {
    Some((folder.to_owned(), disk::try_lock(&folder.join(LOCK)).ok()?))
}

fn remove((folder, lock): (PathBuf, Lock)) {
    disk::remove(folder.join(VIEW)).ok();
    #[cfg_attr(target_family = "wasm", expect(clippy::drop_non_drop))]
    drop(lock);
    disk::remove_folder(folder).ok();
}

impl Recovery {
    pub fn new(data: &Path) -> Self {
        Self { all: data.join("recovery"), own: None, adopted: None, kept: None, has_failed: false }
    }

    /// Takes over from the last window that did not close properly.
    pub fn adopt(&mut self) -> Option<Left> {
        let changed = |folder: PathBuf| Some((disk::changed_at(&folder.join(VIEW))?, folder));
        let mut folders: Vec<_> = disk::list(&self.all).ok()?.into_iter().filter_map(changed).collect();
        folders.sort();
        let (folder, _) = self.adopted.insert(folders.iter().rev().find_map(|(_, folder)| locked(folder))?);
        Some(Left { view: load(&folder.join(VIEW)), tour: load(&folder.join(TOUR)).ok() })
    }

    /// Writes them. A lasting failure is reported once.
    pub fn keep(&mut self, view: &Comparison, tour: &Tour) -> anyhow::Result<()> {
        let written = self.write(view, tour);
        self.kept = Some(tour.clone());
        let had_failed = std::mem::replace(&mut self.has_failed, written.is_err());
        if had_failed { Ok(()) } else { written }
    }

    fn write(&mut self, view: &Comparison, tour: &Tour) -> anyhow::Result<()> {
        if self.own.is_none() {
            files::make_folder(&self.all)?;
            let folder = disk::window_folder(&self.all)?;
            self.own = locked(&folder);
            if self.own.is_none() {
                disk::remove_folder(folder).ok();
            }
        }
        let Some((folder, _)) = &self.own else { anyhow::bail!("cannot lock a file in {}", self.all.display()) };
        if tour.stops.is_empty() {
            disk::remove(folder.join(TOUR)).ok();
        } else if self.has_failed || self.kept.as_ref() != Some(tour) {
            save_for_later(tour, &folder.join(TOUR))?;
        }
        save_for_later(view, &folder.join(VIEW))?;
        self.adopted.take().filter(|(adopted, _)| adopted != folder).into_iter().for_each(remove);
        Ok(())
    }
}

impl Drop for Recovery {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.own.take().into_iter().for_each(remove);
        }
    }
}
