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

// Each module uses only those listed after it.
mod api;

mod cli;

mod explorer;

mod preview;

mod measure;

mod mesh;

mod export;

mod desktop;

mod render;

mod bookmark;

mod scene;

mod formula;

mod param;

pub use api::{Error, Image, Renderer, Scene};
pub use cli::run_command_line;
