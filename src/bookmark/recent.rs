//! The views that were open when the last few windows closed.

use std::path::{Path, PathBuf};
use std::time::Duration;

use web_time::{SystemTime, UNIX_EPOCH};

use super::load;
use super::portable::{confine, save_for_later};
use crate::files;
use crate::platform::disk;
use crate::scene::comparison::Comparison;

const KEPT: usize = 10;

#[derive(Clone)]
pub(crate) struct LastView {
    pub view: Comparison,
    pub left_at: SystemTime,
    file: PathBuf,
}

/// A folder of comparisons, each named by its time in milliseconds.
pub(crate) struct Recent(PathBuf);

impl Recent {
    pub fn in_data_folder(data: &Path) -> Self {
        Self(data.join("last-views"))
    }

    /// The newest comes first. One that cannot be read is passed over, and never removed.
    pub fn views(&self) -> Vec<LastView> {
        let read = |file: PathBuf| {
            let left_at = UNIX_EPOCH.checked_add(Duration::from_millis(file.file_stem()?.to_str()?.parse().ok()?))?;
            Some(LastView { view: load(&file).ok()?, left_at, file })
        };
        let mut views: Vec<LastView> = disk::list(&self.0).into_iter().flatten().filter_map(read).collect();
        views.sort_by_key(|last| std::cmp::Reverse(last.left_at));
        views
    }

    /// Adds `view` as the newest, and drops the oldest and any that differs from it only in the water's time, or in where
    /// its images are.
    pub fn keep(&self, view: &Comparison) -> anyhow::Result<()> {
        let timeless = |view: &Comparison| {
            let mut view = view.clone();
            for pane in &mut view.panes {
                pane.time = 0.0;
                confine(pane, None);
            }
            view
        };
        let older = self.views();
        // Even if the clock has been put back.
        let now =
            older.first().map_or(UNIX_EPOCH, |last| last.left_at + Duration::from_millis(1)).max(SystemTime::now());
        files::make_folder(&self.0)?;
        save_for_later(view, &self.0.join(format!("{}.ron", now.duration_since(UNIX_EPOCH)?.as_millis())))?;
        let (alike, others): (Vec<_>, Vec<_>) = older.iter().partition(|last| timeless(&last.view) == timeless(view));
        alike.iter().chain(others.iter().skip(KEPT - 1)).for_each(|last| drop(disk::remove(&last.file)));
        Ok(())
    }
}
