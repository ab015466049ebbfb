//! Background work, on threads.

use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::task::{Wake, Waker};
use std::thread::JoinHandle;
use std::time::Duration;

use crate::platform::Portable;
use crate::platform::lock;

/// Runs one future in the background. Dropping it waits for the end of that.
pub(crate) struct Thread(Option<JoinHandle<()>>);

impl Thread {
    pub fn spawn(work: impl AsyncFnOnce() + Send + 'static) -> Self {
        Self(Some(std::thread::spawn(move || super::wait(work()))))
    }
}

impl Drop for Thread {
    fn drop(&mut self) {
        self.0.take().map(JoinHandle::join);
    }
}

/// Does `work` where it holds up no panel. The [`Thread`] that asks is such a place.
pub(crate) async fn apart<W: Portable>(work: W) -> W::Output {
    work.work()
}

/// Lets a [`Thread`] rest until it is woken.
#[derive(Default)]
pub(crate) struct Alarm {
    has_rung: Mutex<bool>,
    bell: Condvar,
}

impl Wake for Alarm {
    fn wake(self: Arc<Self>) {
        *lock(&self.has_rung) = true;
        self.bell.notify_one();
    }
}

impl Alarm {
    pub fn waker(self: &Arc<Self>) -> Waker {
        Arc::clone(self).into()
    }

    /// It ends at once if the waker has been woken since the last rest.
    pub async fn rest(&self, at_most: Option<Duration>) {
        let waited =
            self.bell.wait_timeout_while(lock(&self.has_rung), at_most.unwrap_or(Duration::MAX), |rung| !*rung);
        *waited.unwrap_or_else(PoisonError::into_inner).0 = false;
    }
}
