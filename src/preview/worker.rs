//! Runs previews in the background, so that no scene can stall the window.

use std::sync::{Arc, Mutex};
use std::task::Waker;
use std::time::Duration;

use super::frame::Frame;
use super::live::{Preview, Step};
use super::request::Request;
use crate::platform::lock;
use crate::platform::{Alarm, Thread};
use crate::render::Gpu;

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
    waker: Waker,
    sent: Vec<Request>,
    _thread: Thread,
}

/// How long there is nothing to do after `steps`, unless the waker is woken.
pub(super) fn pause_after(steps: &[Step]) -> Option<Duration> {
    let pause = |step: &Step| match step {
        Step::Worked => Some(Duration::ZERO),
        Step::Wait(wait) => Some(*wait),
        Step::Blocked | Step::Idle => None,
    };
    steps.iter().filter_map(pause).min()
}

impl Worker {
    /// `on_change` is called whenever a frame has changed.
    pub fn start(gpu: Arc<Gpu>, on_change: impl Fn() + Send + 'static) -> Self {
        let (mailbox, alarm) = (Arc::<Mutex<Mailbox>>::default(), Arc::<Alarm>::default());
        let (theirs, waker) = (Arc::clone(&mailbox), alarm.waker());
        let _thread = Thread::spawn(async move || work(gpu, &theirs, &alarm, on_change).await);
        Self { mailbox, waker, sent: Vec::new(), _thread }
    }

    fn post(&self, write: impl FnOnce(&mut Mailbox)) {
        write(&mut lock(&self.mailbox));
        self.waker.wake_by_ref();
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
    }
}

async fn work(mut gpu: Arc<Gpu>, mailbox: &Mutex<Mailbox>, alarm: &Arc<Alarm>, on_change: impl Fn()) {
    let (mut previews, mut requests, mut versions) = (Vec::<Preview>::new(), Vec::<Request>::new(), Vec::new());
    let waker = alarm.waker();
    loop {
        let (new, is_paused) = {
            let mut mail = lock(mailbox);
            if mail.is_closed {
                return;
            }
            (mail.requests.take(), mail.is_paused)
        };
        if let Some(new) = new {
            requests = new;
            for request in &requests {
                gpu.chart(&request.scene, request.size[1]).await;
            }
        }
        let wanted = if is_paused { &[] } else { requests.as_slice() };

        gpu = previews.first().map_or(gpu, |preview| Arc::clone(preview.gpu()));
        previews.resize_with(requests.len(), || Preview::new(&gpu));
        let steps: Vec<Step> =
            previews.iter_mut().zip(wanted).map(|(preview, request)| preview.step(request, &waker)).collect();
        if !previews.iter().map(|preview| &preview.version).eq(&versions) {
            versions = previews.iter().map(|preview| preview.version).collect();
            lock(mailbox).frames = previews.iter().map(|preview| preview.frame.clone()).collect();
            on_change();
        }
        alarm.rest(pause_after(&steps)).await;
    }
}
