//! Background work: futures that take turns with the page's frames, and workers for long arithmetic.

use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Poll, Wake, Waker};
use std::time::Duration;

use anyhow::anyhow;
use wasm_bindgen_futures::JsFuture;

use super::script;
use crate::platform::Portable;
use crate::platform::lock;

/// Runs one future, which has to give the page its turn often.
pub(crate) struct Thread;

impl Thread {
    pub fn spawn(work: impl AsyncFnOnce() + 'static) -> Self {
        wasm_bindgen_futures::spawn_local(work());
        Self
    }
}

/// Even with no time at all, the page takes its input and paints meanwhile.
pub(crate) fn pause(time: Duration) -> JsFuture {
    script::pause(time.as_secs_f64() * 1e3).into()
}

/// Has a worker do `work`. If none can, the page stalls rather than fails.
pub(crate) async fn apart<W: Portable>(work: W) -> W::Output {
    let ask = async || -> anyhow::Result<W::Output> {
        let answer = script::ask_worker(W::NAME, postcard::to_stdvec(&work)?.as_slice().into()).await;
        Ok(postcard::from_bytes(&answer.map_err(|thrown| anyhow!(script::describe(&thrown)))?.to_vec())?)
    };
    match ask().await {
        Ok(output) => output,
        Err(error) => {
            log::warn!("the worker for {} failed: {error:#}", W::NAME);
            work.work()
        }
    }
}

/// The worker's side of [`apart`].
pub(crate) fn serve<W: Portable>(question: &[u8]) -> postcard::Result<Vec<u8>> {
    postcard::to_stdvec(&postcard::from_bytes::<W>(question)?.work())
}

/// Lets a [`Thread`] rest until it is woken. It holds whether it has rung, and who is resting.
#[derive(Default)]
pub(crate) struct Alarm(Mutex<(bool, Option<Waker>)>);

impl Wake for Alarm {
    fn wake(self: Arc<Self>) {
        let (_, resting) = std::mem::replace(&mut *lock(&self.0), (true, None));
        resting.into_iter().for_each(Waker::wake);
    }
}

impl Alarm {
    pub fn waker(self: &Arc<Self>) -> Waker {
        Arc::clone(self).into()
    }

    /// If the waker has been woken since the last rest, it only gives the page its turn.
    pub async fn rest(&self, at_most: Option<Duration>) {
        pause(Duration::ZERO).await.ok();
        if at_most != Some(Duration::ZERO) {
            let mut timer = at_most.map(pause);
            std::future::poll_fn(|context| {
                let (has_rung, resting) = &mut *lock(&self.0);
                *resting = Some(context.waker().clone());
                let is_late = timer.as_mut().is_some_and(|timer| Pin::new(timer).poll(context).is_ready());
                if *has_rung || is_late { Poll::Ready(()) } else { Poll::Pending }
            })
            .await;
        }
        *lock(&self.0) = (false, None);
    }
}
