//! Runs previews on a thread of their own, so that no scene can stall the window.

use std::sync::{Arc, Mutex};
use std::task::{Wake, Waker};
use std::thread::{self, JoinHandle, Thread};
use std::time::Duration;

use super::frame::Frame;
use super::live::{Preview, Step};
use super::request::Request;
use crate::render::{Gpu, lock};

/// Only the newest requests matter, so they replace any that are waiting.
#[derive(Default)]
struct Mailbox {
    requests: Option<Vec<Request>>,
    frames: Vec<Frame>,
    is_paused: bool,
    is_closed: bool,
}

pub(crate) struct Worker {
    mailbox: Arc<Mutex<Mailbox>>,
    thread: Option<JoinHandle<()>>,
    sent: Vec<Request>,
}

struct Unpark(Thread);

impl Wake for Unpark {
    fn wake(self: Arc<Self>) {
        self.0.unpark();
    }
}

/// Ends a [`rest`] of this thread.
pub(super) fn waker() -> Waker {
    Arc::new(Unpark(thread::current())).into()
}

/// Sleeps until there may be something for any of `steps` to do.
pub(super) fn rest(steps: &[Step]) {
    let pause = |step: &Step| match step {
        Step::Worked => Some(Duration::ZERO),
        Step::Wait(wait) => Some(*wait),
        Step::Blocked | Step::Idle => None,
    };
    match steps.iter().filter_map(pause).min() {
        Some(Duration::ZERO) => {}
        Some(pause) => thread::park_timeout(pause),
        None => thread::park(),
    }
}

impl Worker {
    /// `on_change` is called whenever a frame has changed.
    pub fn start(gpu: Arc<Gpu>, on_change: impl Fn() + Send + 'static) -> Self {
        let mailbox = Arc::<Mutex<Mailbox>>::default();
        let theirs = Arc::clone(&mailbox);
        Self { mailbox, thread: Some(thread::spawn(move || work(gpu, &theirs, on_change))), sent: Vec::new() }
    }

    fn post(&self, write: impl FnOnce(&mut Mailbox)) {
        write(&mut lock(&self.mailbox));
        self.thread.iter().for_each(|thread| thread.thread().unpark());
    }

    /// Asks for one picture a pane.
    pub fn request(&mut self, requests: Vec<Request>) {
        if requests != self.sent {
            self.sent.clone_from(&requests);
            self.post(|mail| mail.requests = Some(requests));
        }
    }

    /// While it is paused it draws nothing, and keeps what it has.
    pub fn set_paused(&self, is_paused: bool) {
        if lock(&self.mailbox).is_paused != is_paused {
            self.post(|mail| mail.is_paused = is_paused);
        }
    }

    pub fn frames(&self) -> Vec<Frame> {
        lock(&self.mailbox).frames.clone()
    }
}

/// A driver may crash if the process ends while it is drawing.
impl Drop for Worker {
    fn drop(&mut self) {
        self.post(|mail| mail.is_closed = true);
        self.thread.take().map(JoinHandle::join);
    }
}

fn work(mut gpu: Arc<Gpu>, mailbox: &Mutex<Mailbox>, on_change: impl Fn()) {
    let (mut previews, mut requests, mut versions) = (Vec::<Preview>::new(), Vec::new(), Vec::new());
    let waker = waker();
    loop {
        let mut mail = lock(mailbox);
        if mail.is_closed {
            return;
        }
        requests = mail.requests.take().unwrap_or(requests);
        let wanted = if mail.is_paused { &[] } else { requests.as_slice() };
        drop(mail);

        gpu = previews.first().map_or(gpu, |preview| Arc::clone(preview.gpu()));
        previews.resize_with(requests.len(), || Preview::new(&gpu));
        let steps: Vec<Step> =
            previews.iter_mut().zip(wanted).map(|(preview, request)| preview.step(request, &waker)).collect();
        if !previews.iter().map(|preview| &preview.version).eq(&versions) {
            versions = previews.iter().map(|preview| preview.version).collect();
            lock(mailbox).frames = previews.iter().map(|preview| preview.frame.clone()).collect();
            on_change();
        }
        rest(&steps);
    }
}
