//! Work that takes a while: exports, thumbnails, screenshots and measurements.
//!
//! It runs in three lanes, each a thread that takes its jobs in turn. Exports have a lane to themselves, so nothing
//! waits for one. On a desktop the two lanes that draw each have a device of their own, so they never hold up the live picture.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use anyhow::Context;

use super::watch::{Progress, Timers, Watch};
use crate::platform::Thread;
use crate::render::{Canvas, Gpu, Later};

/// Opens a device for a lane, when its first job comes.
pub(super) type Opener = fn() -> Later<anyhow::Result<Arc<Gpu>>>;

/// It gets the lane's canvas, if that has one yet, and gives it back.
type Job = Box<dyn FnOnce(Option<Canvas>) -> Later<Option<Canvas>> + Send>;

/// A job and its result. Dropping it cancels the job.
pub(super) struct Task<T> {
    result: Arc<OnceLock<Result<T, String>>>,
    watch: Arc<Watch>,
}

impl<T> Task<T> {
    /// Its result, once there is one.
    pub fn get(&self) -> Option<&Result<T, String>> {
        self.result.get()
    }

    pub fn progress(&self) -> Progress {
        self.watch.progress()
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.watch.cancel();
    }
}

/// A thread that takes its jobs in turn, and has the window painted after each. Dropping it finishes them.
pub(super) struct Lane {
    /// Dropped before the thread, which ends then.
    queue: async_channel::Sender<Job>,
    waiting: Arc<AtomicUsize>,
    _thread: Thread,
}

impl Lane {
    pub fn start(context: &egui::Context) -> Self {
        let (queue, jobs) = async_channel::unbounded::<Job>();
        let waiting = Arc::new(AtomicUsize::new(0));
        let (counted, context) = (Arc::clone(&waiting), context.clone());
        let _thread = Thread::spawn(async move || {
            let mut canvas = None;
            while let Ok(job) = jobs.recv().await {
                canvas = job(canvas).await;
                counted.fetch_sub(1, Ordering::SeqCst);
                super::wake(&context);
            }
        });
        Self { queue, waiting, _thread }
    }

    fn is_busy(&self) -> bool {
        self.waiting.load(Ordering::SeqCst) > 0
    }

    /// Says whether the thread is still there to do it.
    pub fn push(&self, work: impl AsyncFnOnce(&mut Option<Canvas>) + Send + 'static) -> bool {
        let job = async move |mut canvas: Option<Canvas>| {
            work(&mut canvas).await;
            canvas
        };
        self.waiting.fetch_add(1, Ordering::SeqCst);
        self.queue.try_send(Box::new(|canvas| Box::pin(job(canvas)))).is_ok()
    }

    fn run<T: Send + Sync + 'static>(
        &self,
        timers: &Timers,
        work: impl AsyncFnOnce(&mut Option<Canvas>, &Watch) -> anyhow::Result<T> + Send + 'static,
    ) -> Task<T> {
        let task = Task { result: Arc::default(), watch: Arc::new(Watch::new(timers)) };
        let (wanted, watch) = (Arc::downgrade(&task.result), Arc::clone(&task.watch));
        self.push(async move |canvas| {
            if let Some(result) = wanted.upgrade() {
                let outcome = work(canvas, &watch).await;
                result.get_or_init(|| outcome.map_err(|error| format!("{error:#}")));
            }
        });
        task
    }
}

/// Work on a canvas. If the device is lost, it is done again.
pub(super) trait Drawing<T>: AsyncFnMut(&mut Canvas, &Watch) -> anyhow::Result<T> + Send + 'static {}

impl<T, F: AsyncFnMut(&mut Canvas, &Watch) -> anyhow::Result<T> + Send + 'static> Drawing<T> for F {}

async fn draw_on<T>(
    canvas: &mut Option<Canvas>,
    open: Opener,
    watch: &Watch,
    mut work: impl Drawing<T>,
) -> anyhow::Result<T> {
    let canvas = match canvas {
        Some(canvas) => canvas,
        none => none.insert(Canvas::new(&open().await.context("background work needs a device of its own")?)),
    };
    canvas.retrying(async |canvas| work(canvas, watch).await).await
}

pub(super) struct Jobs {
    open: Opener,
    timers: Timers,
    is_closing: Arc<AtomicBool>,
    exports: Lane,
    drawing: Lane,
    reading: Lane,
}

impl Jobs {
    pub fn start(open: Opener, context: &egui::Context) -> Self {
        let [exports, drawing, reading] = [(); 3].map(|()| Lane::start(context));
        Self { open, timers: Timers::new(context), is_closing: Arc::default(), exports, drawing, reading }
    }

    pub fn is_exporting(&self) -> bool {
        self.exports.is_busy()
    }

    /// Whether the live picture should wait, so as not to disturb a measurement's timing.
    pub fn is_timing(&self) -> bool {
        self.timers.are_running()
    }

    pub fn export<T: Send + Sync + 'static>(&self, work: impl Drawing<T>) -> Task<T> {
        let open = self.open;
        self.exports.run(&self.timers, async move |canvas, watch| {
            let outcome = draw_on(canvas, open, watch, work).await;
            // Its targets are large, and the next export may be long in coming.
            *canvas = canvas.take().map(|canvas| Canvas::new(canvas.gpu()));
            outcome
        })
    }

    /// Queues work that is dropped if the window closes first.
    pub fn draw<T: Send + Sync + 'static>(&self, work: impl Drawing<T>) -> Task<T> {
        let (open, is_closing) = (self.open, Arc::clone(&self.is_closing));
        self.drawing.run(&self.timers, async move |canvas, watch| {
            anyhow::ensure!(!is_closing.load(Ordering::SeqCst), "the window has closed");
            draw_on(canvas, open, watch, work).await
        })
    }

    /// Queues work that closing the window waits for, as long as its task is kept.
    pub fn draw_to_the_end<T: Send + Sync + 'static>(&self, work: impl Drawing<T>) -> Task<T> {
        let open = self.open;
        self.drawing.run(&self.timers, async move |canvas, watch| draw_on(canvas, open, watch, work).await)
    }

    /// Queues work that needs no device, and so waits for no drawing.
    pub fn read<T: Send + Sync + 'static>(&self, work: impl FnOnce() -> anyhow::Result<T> + Send + 'static) -> Task<T> {
        self.reading.run(&self.timers, async |_, _| work())
    }
}

impl Drop for Jobs {
    fn drop(&mut self) {
        self.is_closing.store(true, Ordering::SeqCst);
    }
}

/// A value that is worked out in the background whenever its key changes.
pub(super) struct Derived<K, T>(Option<(K, Task<T>)>);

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
        work: impl AsyncFn(&mut Canvas, &Watch, K) -> anyhow::Result<T> + Send + 'static,
    ) -> Option<&Result<T, String>> {
        if self.0.as_ref().is_none_or(|(known, _)| *known != key) {
            let start = |jobs: &Jobs| {
                (key.clone(), jobs.draw(async move |canvas, watch| work(canvas, watch, key.clone()).await))
            };
            self.0 = jobs.map(start);
        }
        self.0.as_ref()?.1.get()
    }
}
