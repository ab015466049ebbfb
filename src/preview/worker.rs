//! Runs previews on a thread and a device of their own, so that no scene can stall the window.

use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use super::{Frame, Preview, Request, Step};
use crate::render::{Gpu, lock};

/// Only the newest requests matter, so they replace any that are waiting.
#[derive(Default)]
struct Mailbox {
    requests: Option<Vec<Request>>,
    frames: Vec<Frame>,
    closed: bool,
}

type Shared = Arc<(Mutex<Mailbox>, Condvar)>;

pub(crate) struct Worker {
    shared: Shared,
    thread: Option<JoinHandle<()>>,
    sent: Vec<Request>,
}

impl Worker {
    /// `wake` is called whenever a frame has changed.
    pub fn start(gpu: Arc<Gpu>, wake: impl Fn() + Send + 'static) -> Self {
        let shared = Shared::default();
        let theirs = Arc::clone(&shared);
        Self { shared, thread: Some(std::thread::spawn(move || work(&gpu, &theirs, wake))), sent: Vec::new() }
    }

    /// Asks for one picture a pane.
    pub fn request(&mut self, requests: Vec<Request>) {
        if requests != self.sent {
            self.sent.clone_from(&requests);
            lock(&self.shared.0).requests = Some(requests);
            self.shared.1.notify_one();
        }
    }

    /// Makes the next request wake the thread, even if nothing has changed.
    pub fn redraw(&mut self) {
        self.sent.clear();
    }

    pub fn frames(&self) -> Vec<Frame> {
        lock(&self.shared.0).frames.clone()
    }
}

/// A driver may crash if the process ends while it is drawing.
impl Drop for Worker {
    fn drop(&mut self) {
        lock(&self.shared.0).closed = true;
        self.shared.1.notify_one();
        self.thread.take().map(JoinHandle::join);
    }
}

fn work(gpu: &Arc<Gpu>, (mailbox, changed): &(Mutex<Mailbox>, Condvar), wake: impl Fn()) {
    const FOR_EVER: Duration = Duration::from_secs(86_400);
    let (mut previews, mut requests) = (Vec::new(), Vec::new());
    let mut rest = FOR_EVER;
    loop {
        let waited = changed.wait_timeout_while(lock(mailbox), rest, |mail| mail.requests.is_none() && !mail.closed);
        let (mut mail, _) = waited.unwrap_or_else(PoisonError::into_inner);
        if mail.closed {
            return;
        }
        requests = mail.requests.take().unwrap_or(requests);
        drop(mail);

        previews.resize_with(requests.len(), || Preview::new(gpu));
        let steps: Vec<Step> =
            previews.iter_mut().zip(&requests).map(|(preview, request)| preview.step(request)).collect();
        if steps.contains(&Step::Drew) {
            lock(mailbox).frames = previews.iter().map(|preview| preview.frame.clone()).collect();
            wake();
        }
        let pause = |step: &Step| match step {
            Step::Drew | Step::Worked => Duration::ZERO,
            Step::Wait(wait) => *wait,
            Step::Idle => FOR_EVER,
        };
        rest = steps.iter().map(pause).min().unwrap_or(FOR_EVER);
    }
}
