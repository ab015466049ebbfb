//! Short work that still has no place in a painted frame: using the disk, and moves through a deep view.

use std::cell::Cell;
use std::sync::mpsc;
use std::thread::JoinHandle;

type Errand<T> = Box<dyn FnOnce() -> T + Send>;

/// Runs errands in turn on a thread of its own. Dropping it finishes them.
pub(super) struct Errands<T> {
    queue: Option<mpsc::Sender<Errand<T>>>,
    done: mpsc::Receiver<T>,
    /// How many results have not been taken.
    open: Cell<usize>,
    thread: Option<JoinHandle<()>>,
}

impl<T: Send + 'static> Errands<T> {
    /// It has the window painted after each.
    pub fn start(context: &egui::Context) -> Self {
        let ((queue, errands), (finished, done)) = (mpsc::channel::<Errand<T>>(), mpsc::channel());
        let context = context.clone();
        let thread = std::thread::spawn(move || {
            for errand in errands {
                finished.send(errand()).ok();
                super::wake(&context);
            }
        });
        Self { queue: Some(queue), done, open: Cell::new(0), thread: Some(thread) }
    }

    pub fn are_busy(&self) -> bool {
        self.open.get() > 0
    }

    pub fn run(&self, work: impl FnOnce() -> T + Send + 'static) {
        let is_sent = self.queue.as_ref().is_some_and(|queue| queue.send(Box::new(work)).is_ok());
        self.open.update(|open| open + usize::from(is_sent));
    }

    /// The result of the next errand that has been done.
    pub fn next_done(&self) -> Option<T> {
        self.done.try_recv().ok().inspect(|_| self.open.update(|open| open - 1))
    }
}

impl<T> Drop for Errands<T> {
    fn drop(&mut self) {
        self.queue = None;
        self.thread.take().map(JoinHandle::join);
    }
}
