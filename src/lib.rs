//! Tidemarch draws raymarched 3D fractals that stand in real water.
//!
//! The library loads a scene, renders it and hands over the pixels:
//!
//! ```
//! let scene = tidemarch::Scene::open("menger")?.with("camera.fov=40")?;
//! let image = tidemarch::Renderer::new()?.render(&scene, 64, 36, 1)?;
//! assert_eq!(image.rgba().len(), 64 * 36 * 4);
//! # Ok::<(), tidemarch::Error>(())
//! ```

// The page has no commands, and so leaves what only they call unused.
#![cfg_attr(target_family = "wasm", allow(dead_code, unused_imports))]

// Each module uses only those listed after it. `tests/product/layers.rs` holds them to that.
#[cfg(not(target_family = "wasm"))]
mod api;

#[cfg(not(target_family = "wasm"))]
mod cli;

mod explorer;

#[cfg(not(target_family = "wasm"))]
mod self_test;

mod preview;

mod measure;

mod mesh;

mod export;

mod host;

mod render;

mod bookmark;

mod import;

mod scene;

mod formula;

mod param;

mod files;

mod platform;

#[cfg(not(target_family = "wasm"))]
pub use api::{Error, Image, Renderer, Scene};
#[cfg(not(target_family = "wasm"))]
pub use cli::run_command_line;
