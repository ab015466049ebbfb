//! What differs between a desktop and a browser: files, threads and fonts.
//!
//! Both halves offer the same items, so no other module asks which it is on, except to tell the user.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod desktop;

use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::Serialize;
use serde::de::DeserializeOwned;

#[cfg(target_family = "wasm")]
pub(crate) use browser::*;
#[cfg(not(target_family = "wasm"))]
pub(crate) use desktop::*;

pub(crate) const IS_BROWSER: bool = cfg!(target_family = "wasm");

/// Long arithmetic for [`apart`]. A page's workers share no memory with it, so the work travels as bytes.
pub(crate) trait Portable: Serialize + DeserializeOwned + Send + 'static {
    /// Each kind has a worker of this name.
    #[cfg_attr(not(target_family = "wasm"), expect(dead_code))]
    const NAME: &'static str;
    type Output: Serialize + DeserializeOwned;

    fn work(self) -> Self::Output;
}

/// A poisoned lock only means that another thread has already failed.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn has_extension(file: &Path, extensions: &[&str]) -> bool {
    file.extension().is_some_and(|found| extensions.iter().any(|known| found.eq_ignore_ascii_case(known)))
}
