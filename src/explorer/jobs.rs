//! Work that takes a while: thumbnails, screenshots and measurements.
//!
//! It runs in turn on one thread with a device of its own, so it never holds up the live picture.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock, mpsc};
use std::thread::JoinHandle;

use anyhow::Context;

use crate::desktop::wait;
use crate::render::{Canvas, Gpu};

/// Opens a device for the jobs, when the first one comes.
pub(super) type Opener = fn() -> anyhow::Result<Arc<Gpu>>;

/// It gets the canvas, or the reason why there is none.
type Job = Box<dyn FnOnce(anyhow::Result<&mut Canvas>) + Send>;

/// The result of a job, once there is one. Dropping it before the job starts cancels the job.
pub(super) type Promise<T> = Arc<OnceLock<Result<T, String>>>;

pub(super) struct Jobs {
    queue: Option<mpsc::Sender<Job>>,
    waiting: Arc<AtomicUsize>,
    closing: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Jobs {
    pub fn start(open: Opener, context: egui::Context) -> Self {
        let (queue, jobs) = mpsc::channel::<Job>();
        let waiting = Arc::new(AtomicUsize::new(0));
        let counted = Arc::clone(&waiting);
        let thread = std::thread::spawn(move || {
            let mut canvas = None;
            for job in jobs {
                job(match &mut canvas {
                    Some(canvas) => Ok(canvas),
                    none => open()
                        .context("background work needs a device of its own")
                        .map(|gpu| none.insert(Canvas::new(&gpu))),
                });
                counted.fetch_sub(1, Ordering::SeqCst);
                super::app::wake(&context);
            }
        });
        Self { queue: Some(queue), waiting, closing: Arc::default(), thread: Some(thread) }
    }

    pub fn are_busy(&self) -> bool {
        self.waiting.load(Ordering::SeqCst) > 0
    }

    /// Queues work that is dropped if the window closes first. If the device is lost, it is done again.
    pub fn run<T: Send + Sync + 'static>(
        &self,
        mut work: impl AsyncFnMut(&mut Canvas) -> anyhow::Result<T> + Send + 'static,
    ) -> Promise<T> {
        let closing = Arc::clone(&self.closing);
        self.run_to_the_end(async move |canvas| {
            anyhow::ensure!(!closing.load(Ordering::SeqCst), "the window has closed");
            work(canvas).await
        })
    }

    /// Queues work that closing the window waits for, as long as its promise is kept.
    pub fn run_to_the_end<T: Send + Sync + 'static>(
        &self,
        mut work: impl AsyncFnMut(&mut Canvas) -> anyhow::Result<T> + Send + 'static,
    ) -> Promise<T> {
        let promise = Promise::default();
        let wanted = Arc::downgrade(&promise);
        self.waiting.fetch_add(1, Ordering::SeqCst);
        let job = move |canvas: anyhow::Result<&mut Canvas>| {
            if let Some(promise) = wanted.upgrade() {
                let outcome = canvas.and_then(|canvas| wait(canvas.retrying(&mut work)));
                promise.get_or_init(|| outcome.map_err(|error| format!("{error:#}")));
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
        work: impl AsyncFn(&mut Canvas, K) -> anyhow::Result<T> + Send + 'static,
    ) -> Option<&Result<T, String>> {
        if self.0.as_ref().is_none_or(|(known, _)| *known != key) {
            self.0 = jobs.map(|jobs| (key.clone(), jobs.run(async move |canvas| work(canvas, key.clone()).await)));
        }
        self.0.as_ref()?.1.get()
    }
}
