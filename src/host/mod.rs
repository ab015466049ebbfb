//! Opens a graphics device, and gives the renderer the threads or the browser calls that serve it.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
mod desktop;

#[cfg(target_family = "wasm")]
pub(crate) use browser::shared_gpu;
#[cfg(not(target_family = "wasm"))]
pub(crate) use desktop::*;
