//! What differs between a desktop and a browser: devices, files, threads and fonts.
//!
//! Both halves offer the same items, so no other module asks which it is on, except to tell the user.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod desktop;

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
