//! Short work that still has no place in a painted frame: writing to disk, and moves through a deep view.

use std::sync::mpsc;
use std::thread::JoinHandle;

/// What is done with an errand's result, back on the window's thread.
pub(super) type FollowUp<S> = Box<dyn FnOnce(&mut S) + Send>;
type Errand<S> = Box<dyn FnOnce() -> FollowUp<S> + Send>;

/// Runs errands in turn on a thread of its own. Dropping it finishes them.
pub(super) struct Errands<S> {
    queue: Option<mpsc::Sender<Errand<S>>>,
    done: mpsc::Receiver<FollowUp<S>>,
    /// How many have not been followed up.
    open: usize,
    thread: Option<JoinHandle<()>>,
}

impl<S: 'static> Errands<S> {
    /// `wake` is called after each.
    pub fn start(wake: impl Fn() + Send + 'static) -> Self {
        let ((queue, errands), (finished, done)) = (mpsc::channel::<Errand<S>>(), mpsc::channel());
        let thread = std::thread::spawn(move || {
            for errand in errands {
                finished.send(errand()).ok();
                wake();
            }
        });
        Self { queue: Some(queue), done, open: 0, thread: Some(thread) }
    }

    pub fn are_busy(&self) -> bool {
        self.open > 0
    }

    pub fn run<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> T + Send + 'static,
        then: impl FnOnce(&mut S, T) + Send + 'static,
    ) {
        let errand = move || -> FollowUp<S> {
            let result = work();
            Box::new(move |state| then(state, result))
        };
        self.open += usize::from(self.queue.as_ref().is_some_and(|queue| queue.send(Box::new(errand)).is_ok()));
    }

    /// The next errand that has been done.
    pub fn next_done(&mut self) -> Option<FollowUp<S>> {
        self.done.try_recv().ok().inspect(|_| self.open -= 1)
    }
}

impl<S> Drop for Errands<S> {
    fn drop(&mut self) {
        self.queue = None;
        self.thread.take().map(JoinHandle::join);
    }
}
