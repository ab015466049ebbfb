//! What the renderer leaves to the platform, as a desktop does it: opening a device, threads, files, fonts and waiting.

mod adapter;
pub(crate) mod console;
mod contain;
pub(crate) mod fonts;
mod host;

use std::sync::Arc;

use crate::render::Gpu;
pub(crate) use adapter::{adapters, instance, no_adapter};
pub(crate) use contain::contain;
pub(crate) use host::connect;
/// Blocks this thread until the renderer has done something.
pub(crate) use pollster::block_on as wait;

/// Opens the best adapter that works.
pub(crate) fn best_gpu() -> anyhow::Result<Arc<Gpu>> {
    Gpu::new(host::connect_to_best()?)
}
