//! Whether a device still works, and who is waiting to hear from it.

use std::pin::pin;
use std::sync::{Mutex, OnceLock};
use std::task::{Context, Poll, Waker};

use super::workload::Workload;
use crate::platform::{IS_BROWSER, lock};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum GpuError {
    #[error("the graphics device was lost: {0}")]
    Lost(String),
    /// The device may be lost as well.
    #[error("the graphics device is out of memory")]
    OutOfMemory,
    #[error("the GPU failed: {0}")]
    Failed(String),
}

impl GpuError {
    pub fn is_out_of_memory(error: &anyhow::Error) -> bool {
        error.downcast_ref() == Some(&Self::OutOfMemory)
    }
}

#[derive(Default)]
pub(super) struct Health {
    /// Why the device was lost, once it is.
    loss: OnceLock<String>,
    listeners: Mutex<Vec<Waker>>,
    pub workload: Mutex<Workload>,
}

impl Health {
    /// Has `waker` woken at the next event. Call it before looking, so that none is missed.
    pub fn listen(&self, waker: &Waker) {
        let mut listeners = lock(&self.listeners);
        if !listeners.iter().any(|known| known.will_wake(waker)) {
            listeners.push(waker.clone());
        }
    }

    /// A submission has finished, a shader is compiled, or the device is lost.
    pub fn notify(&self) {
        let listeners = std::mem::take(&mut *lock(&self.listeners));
        listeners.into_iter().for_each(Waker::wake);
    }

    pub fn lose(&self, cause: String) {
        self.loss.get_or_init(|| cause);
        self.notify();
    }

    /// A fault that no guard has caught. The submission that it spoils will come back without its stamp, which gives
    /// the device up. For want of memory that is done at once, so that the cause is known.
    pub fn note(&self, error: &wgpu::Error) {
        match error {
            wgpu::Error::OutOfMemory { .. } if IS_BROWSER => self.lose(GpuError::OutOfMemory.to_string()),
            _ if IS_BROWSER && self.loss().is_some() => {}
            _ => log::error!("the GPU failed: {error}"),
        }
    }

    pub fn loss(&self) -> Option<&str> {
        self.loss.get().map(String::as_str)
    }

    pub fn check(&self) -> Result<(), GpuError> {
        match self.loss() {
            // wgpu gives a device up when one of its own allocations fails, and says why only in words.
            Some(cause) if cause.to_lowercase().contains("out of memory") => Err(GpuError::OutOfMemory),
            Some(cause) => Err(GpuError::Lost(cause.to_owned())),
            None => Ok(()),
        }
    }

    /// Runs `work`, and fails if wgpu found fault with what it did.
    ///
    /// A browser would only answer later, so there faults go to [`Self::note`].
    pub fn guard<T>(&self, device: &wgpu::Device, work: impl FnOnce() -> T) -> Result<T, GpuError> {
        use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
        self.check()?;
        let filters = [Internal, Validation, OutOfMemory].into_iter().filter(|_| !IS_BROWSER);
        let mut scopes: Vec<_> = filters.map(|filter| device.push_error_scope(filter)).collect();
        let value = work();
        // What follows a failed allocation is invalid too, so the innermost scope has the cause.
        let mut first = None;
        while let Some(scope) = scopes.pop() {
            if let Poll::Ready(error) = pin!(scope.pop()).poll(&mut Context::from_waker(Waker::noop())) {
                first = first.or(error);
            }
        }
        self.check()?;
        match first {
            Some(wgpu::Error::OutOfMemory { .. }) => Err(GpuError::OutOfMemory),
            Some(error) => Err(GpuError::Failed(error.to_string())),
            None => Ok(value),
        }
    }
}
