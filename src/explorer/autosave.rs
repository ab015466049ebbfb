//! Keeps what is open on disk, at most a second behind.

use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::bookmark::recovery::{Left, Recovery};
use crate::render::lock;
use crate::scene::comparison::Comparison;
use crate::scene::tour::Tour;

const EVERY: Duration = Duration::from_secs(1);

pub(super) struct Autosave {
    recovery: Arc<Mutex<Recovery>>,
    /// What was last sent to be written, and when.
    sent: Option<(Comparison, Tour, Instant)>,
}

impl Autosave {
    pub fn new(data: &Path) -> Self {
        Self { recovery: Arc::new(Mutex::new(Recovery::new(data))), sent: None }
    }

    /// Takes over from the last window that did not close properly.
    pub fn adopt(&self) -> Option<Left> {
        lock(&self.recovery).adopt()
    }

    /// How soon this should be written, unless it has been.
    pub fn due_in(&self, view: &Comparison, tour: &Tour) -> Option<Duration> {
        match &self.sent {
            Some((old_view, old_tour, _)) if old_view == view && old_tour == tour => None,
            Some((.., when)) => Some(EVERY.saturating_sub(when.elapsed())),
            None => Some(Duration::ZERO),
        }
    }

    /// The writing of it, for another thread to do.
    pub fn writing(&mut self, view: &Comparison, tour: &Tour) -> impl FnOnce() -> anyhow::Result<()> + Send + use<> {
        self.sent = Some((view.clone(), tour.clone(), Instant::now()));
        let (recovery, view, tour) = (Arc::clone(&self.recovery), view.clone(), tour.clone());
        move || lock(&recovery).keep(&view, &tour)
    }
}
