//! Short work that still has no place in a painted frame: using the disk, and moves through a deep view.

use std::cell::Cell;
use std::sync::mpsc;

use crate::platform::{Portable, Thread, apart};
use crate::render::Later;

type Errand<T> = Box<dyn FnOnce() -> Later<T> + Send>;

/// Runs errands in turn, in the background. Dropping it finishes them.
pub(super) struct Errands<T> {
    /// Dropped before the thread, which ends then.
    queue: async_channel::Sender<Errand<T>>,
    done: mpsc::Receiver<T>,
    /// How many results have not been taken.
    open: Cell<usize>,
    _thread: Thread,
}

impl<T: Send + 'static> Errands<T> {
    /// It has the window painted after each.
    pub fn start(context: &egui::Context) -> Self {
        let ((queue, errands), (finished, done)) = (async_channel::unbounded::<Errand<T>>(), mpsc::channel());
        let context = context.clone();
        let _thread = Thread::spawn(async move || {
            while let Ok(errand) = errands.recv().await {
                finished.send(errand().await).ok();
                super::wake(&context);
            }
        });
        Self { queue, done, open: Cell::new(0), _thread }
    }

    pub fn are_busy(&self) -> bool {
        self.open.get() > 0
    }

    /// A browser does it between two frames, so it has to be brief there.
    pub fn run(&self, work: impl FnOnce() -> T + Send + 'static) {
        self.queue(Box::new(|| Box::pin(async { work() })));
    }

    /// For arithmetic that may take long.
    pub fn run_apart(&self, work: impl Portable<Output = T>) {
        self.queue(Box::new(|| Box::pin(apart(work))));
    }

    fn queue(&self, errand: Errand<T>) {
        let is_sent = self.queue.try_send(errand).is_ok();
        self.open.update(|open| open + usize::from(is_sent));
    }

    /// The result of the next errand that has been done.
    pub fn next_done(&self) -> Option<T> {
        self.done.try_recv().ok().inspect(|_| self.open.update(|open| open - 1))
    }
}
