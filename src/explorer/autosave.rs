//! Keeps what is open on disk, at most a second behind, and leaves it for the next window.

use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use web_time::Instant;

use super::command::Command;
use super::document::Work;
use super::preferences::Preferences;
use super::shared::Shared;
use crate::bookmark::library;
use crate::bookmark::recent::{LastView, Recent};
use crate::bookmark::recovery::{Left, Recovery};
use crate::files;
use crate::platform::IS_BROWSER;
use crate::platform::lock;
use crate::scene::comparison::Comparison;

const EVERY: Duration = Duration::from_secs(1);

pub(super) struct Autosave {
    recovery: Arc<Mutex<Recovery>>,
    /// What was last sent to be written, and when.
    sent: Option<(Work, Instant)>,
    preferences: Preferences,
    /// What the window opened with, which the user has elsewhere. A recovered view has no other home.
    opened: Option<Comparison>,
}

impl Autosave {
    pub fn new(data: &Path, opened: &Comparison, preferences: Preferences) -> Self {
        Self {
            recovery: Arc::new(Mutex::new(Recovery::new(data))),
            sent: None,
            preferences,
            opened: Some(opened.clone()),
        }
    }

    /// Takes over from the last window that did not close properly.
    pub fn adopt(&mut self) -> Option<Left> {
        lock(&self.recovery).adopt().inspect(|_| self.opened = None)
    }

    /// For a page that opens on a link. It has one place for what is open, so what the last visit left there joins the last
    /// views, which it gives. The link's own view is not written there until it is changed.
    pub fn step_aside(&mut self, shared: &Shared) -> Vec<LastView> {
        let (data, recent) = (&shared.data_folder, Recent::in_data_folder(&shared.data_folder));
        if let Some(Left { view, tour }) = lock(&self.recovery).adopt() {
            let kept = view
                .iter()
                .map(|view| recent.keep(view))
                .chain(tour.iter().map(|tour| library::keep_last_tour(data, tour)));
            kept.filter_map(Result::err).for_each(|error| shared.send(Command::fail(error)));
            shared.disk.run(Vec::new);
        }
        self.sent = Some((shared.document.work().clone(), Instant::now()));
        recent.views()
    }

    /// How soon to write, unless there is nothing new.
    pub fn due_in(&self, shared: &Shared, preferences: &Preferences) -> Option<Duration> {
        match &self.sent {
            Some((work, _)) if work == shared.document.work() && self.preferences == *preferences => None,
            Some((_, when)) => Some(EVERY.saturating_sub(when.elapsed())),
            None => Some(Duration::ZERO),
        }
    }

    /// Sends what has changed to the disk.
    pub fn write(&mut self, shared: &Shared, preferences: Preferences) {
        self.write_preferences(shared, preferences);
        let document = &shared.document;
        if self.sent.replace((document.work().clone(), Instant::now())).is_none_or(|(old, _)| old != *document.work()) {
            let (recovery, view, tour) =
                (Arc::clone(&self.recovery), document.comparison().clone(), Arc::clone(document.tour()));
            let unsafe_view = |error: anyhow::Error| match IS_BROWSER {
                true => Command::Warn(format!("This view is not kept for your next visit: {}.", error.root_cause())),
                false => Command::Tell(format!("This view would not survive a crash: {error:#}")),
            };
            shared.disk.run(move || lock(&recovery).keep(&view, &tour).err().map(unsafe_view).into_iter().collect());
        }
    }

    fn write_preferences(&mut self, shared: &Shared, preferences: Preferences) {
        if std::mem::replace(&mut self.preferences, preferences.clone()) != preferences {
            quietly(shared, move |data| preferences.save(data));
        }
    }

    /// Leaves the view, the tour and the preferences for the next window.
    pub fn close(&mut self, shared: &Shared, preferences: Preferences) {
        self.write_preferences(shared, preferences);
        let (view, tour) = (shared.comparison_now(), Arc::clone(shared.document.tour()));
        if self.opened.as_ref() != Some(shared.document.comparison()) {
            quietly(shared, move |data| Recent::in_data_folder(data).keep(&view));
        }
        if !tour.stops.is_empty() {
            quietly(shared, move |data| library::keep_last_tour(data, &tour));
        }
    }
}

/// Adds the view to the last views before it is left, if the user has found it and could not find it again.
pub(super) fn keep_deep_place(shared: &Shared) {
    let scene = shared.document.scene();
    if scene.is_deep() && scene.camera != shared.document.origin().scene.camera {
        let (recent, view) = (Recent::in_data_folder(&shared.data_folder), shared.comparison_now());
        shared
            .disk
            .run(move || vec![recent.keep(&view).map_or_else(Command::fail, |()| Command::Recalled(recent.views()))]);
    }
}

/// Writes in the data folder, where the window may be gone before it could tell of a failure.
fn quietly(shared: &Shared, write: impl FnOnce(&Path) -> anyhow::Result<()> + Send + 'static) {
    let data = shared.data_folder.clone();
    shared.disk.run(move || {
        files::make_folder(&data).and_then(|()| write(&data)).unwrap_or_else(|error| log::warn!("{error:#}"));
        Vec::new()
    });
}
