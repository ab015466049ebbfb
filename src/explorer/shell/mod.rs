//! What holds the explorer: a desktop's window, or a web page.

#[cfg(target_family = "wasm")]
mod page;
#[cfg(not(target_family = "wasm"))]
mod window;

#[cfg(target_family = "wasm")]
pub(super) use page::Chooser;
#[cfg(not(target_family = "wasm"))]
pub(super) use window::Chooser;
#[cfg(not(target_family = "wasm"))]
pub(crate) use window::run;
