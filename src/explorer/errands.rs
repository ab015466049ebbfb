//! Short work that still has no place in a painted frame: using the disk, and moves through a deep view.

use std::cell::Cell;
use std::sync::mpsc;

use super::command::Command;
use super::jobs::Lane;
use crate::platform::{Portable, apart, disk};

/// Runs errands in turn, in the background. Dropping it finishes them.
pub(super) struct Errands<T> {
    lane: Lane,
    finished: mpsc::Sender<T>,
    done: mpsc::Receiver<T>,
    /// How many results have not been taken.
    open: Cell<usize>,
}

impl<T: Send + 'static> Errands<T> {
    /// It has the window painted after each.
    pub fn start(context: &egui::Context) -> Self {
        let (finished, done) = mpsc::channel();
        Self { lane: Lane::start(context), finished, done, open: Cell::new(0) }
    }

    pub fn are_busy(&self) -> bool {
        self.open.get() > 0
    }

    /// For arithmetic that may take long.
    pub fn run_apart(&self, work: impl Portable<Output = T>) {
        self.queue(async || apart(work).await);
    }

    fn queue(&self, errand: impl AsyncFnOnce() -> T + Send + 'static) {
        let finished = self.finished.clone();
        let is_sent = self.lane.push(async move |_| drop(finished.send(errand().await)));
        self.open.update(|open| open + usize::from(is_sent));
    }

    /// The result of the next errand that has been done.
    pub fn next_done(&self) -> Option<T> {
        self.done.try_recv().ok().inspect(|_| self.open.update(|open| open - 1))
    }
}

impl Errands<Vec<Command>> {
    /// Its commands are carried out only once what it has written is safe. A browser does the work between two frames, so
    /// it has to be brief there.
    pub fn run(&self, work: impl FnOnce() -> Vec<Command> + Send + 'static) {
        self.queue(async || {
            let commands = work();
            disk::flush().await.map_or_else(|cause| vec![Command::Fail(format!("Not saved: {cause}."))], |()| commands)
        });
    }
}
