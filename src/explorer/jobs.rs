//! Work that takes a while: thumbnails, screenshots and measurements.
//!
//! It runs in turn on one thread with a device of its own, so it never holds up the live picture.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock, mpsc};
use std::thread::JoinHandle;

use crate::render::{Canvas, Gpu};

type Job = Box<dyn FnOnce(&mut Canvas) + Send>;

/// The result of a job, once there is one. Dropping it before the job starts cancels the job.
pub(super) type Promise<T> = Arc<OnceLock<Result<T, String>>>;

pub(super) struct Jobs {
    queue: Option<mpsc::Sender<Job>>,
    waiting: Arc<AtomicUsize>,
    closing: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Jobs {
    pub fn start(gpu: Arc<Gpu>, context: egui::Context) -> Self {
        let (queue, jobs) = mpsc::channel::<Job>();
        let waiting = Arc::new(AtomicUsize::new(0));
        let counted = Arc::clone(&waiting);
        let thread = std::thread::spawn(move || {
            let mut canvas = Canvas::new(&gpu);
            for job in jobs {
                // If no device can be had, the job says so.
                canvas.recover().ok();
                job(&mut canvas);
                counted.fetch_sub(1, Ordering::SeqCst);
                super::app::wake(&context);
            }
        });
        Self { queue: Some(queue), waiting, closing: Arc::default(), thread: Some(thread) }
    }

    pub fn are_busy(&self) -> bool {
        self.waiting.load(Ordering::SeqCst) > 0
    }

    /// Queues work that is dropped if the window closes first.
    pub fn run<T: Send + Sync + 'static>(
        &self,
        work: impl FnOnce(&mut Canvas) -> anyhow::Result<T> + Send + 'static,
    ) -> Promise<T> {
        let closing = Arc::clone(&self.closing);
        self.run_to_the_end(move |canvas| {
            anyhow::ensure!(!closing.load(Ordering::SeqCst), "the window has closed");
            work(canvas)
        })
    }

    /// Queues work that closing the window waits for, as long as its promise is kept.
    pub fn run_to_the_end<T: Send + Sync + 'static>(
        &self,
        work: impl FnOnce(&mut Canvas) -> anyhow::Result<T> + Send + 'static,
    ) -> Promise<T> {
        let promise = Promise::default();
        let wanted = Arc::downgrade(&promise);
        self.waiting.fetch_add(1, Ordering::SeqCst);
        let job = move |canvas: &mut Canvas| {
            if let Some(promise) = wanted.upgrade() {
                promise.get_or_init(|| work(canvas).map_err(|error| format!("{error:#}")));
            }
        };
        if let Some(queue) = &self.queue {
            queue.send(Box::new(job)).ok();
        }
        promise
    }
}

impl Drop for Jobs {
    fn drop(&mut self) {
        self.closing.store(true, Ordering::SeqCst);
        self.queue = None;
        self.thread.take().map(JoinHandle::join);
    }
}

/// A value that is worked out in the background whenever its key changes.
pub(super) struct Derived<K, T>(Option<(K, Promise<T>)>);

impl<K, T> Default for Derived<K, T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<K: PartialEq + Clone + Send + 'static, T: Send + Sync + 'static> Derived<K, T> {
    /// The value for `key`, if it is ready. `jobs` is where to start on it, if now is a good time.
    pub fn get(
        &mut self,
        key: K,
        jobs: Option<&Jobs>,
        work: impl FnOnce(&mut Canvas, K) -> anyhow::Result<T> + Send + 'static,
    ) -> Option<&Result<T, String>> {
        if self.0.as_ref().is_none_or(|(known, _)| *known != key) {
            self.0 = jobs.map(|jobs| (key.clone(), jobs.run(move |canvas| work(canvas, key))));
        }
        self.0.as_ref()?.1.get()
    }
}
