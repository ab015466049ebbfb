//! The public face of the library, kept small because it is kept for good.

use std::path::Path;

use crate::bookmark;
use crate::export::still::{MAX_SIDE, Still};
use crate::files::InputError;
use crate::host::best_gpu;
use crate::platform::wait;
use crate::render::{Canvas, Picture};

/// Why a scene could not be read or drawn. Its text names the file, the place and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{0:#}")]
pub struct Error(anyhow::Error);

impl Error {
    /// Whether the fault is in the scene or the arguments, rather than in the machine.
    pub fn is_bad_input(&self) -> bool {
        self.0.is::<InputError>()
    }

    fn new(error: impl Into<anyhow::Error>) -> Self {
        Self(error.into())
    }
}

/// One view of one fractal, with its light, water and sky.
#[derive(Clone, Debug, PartialEq)]
pub struct Scene(crate::scene::Scene);

impl Scene {
    /// Loads a bookmark file, or else the bookmark of that name: a shipped one, or one in the user's gallery.
    pub fn open(scene: impl AsRef<Path>) -> Result<Self, Error> {
        bookmark::open(scene.as_ref()).map(Self).map_err(Error::new)
    }

    /// Reads a bookmark's text. Image paths start from the current folder.
    pub fn from_ron(text: &str) -> Result<Self, Error> {
        bookmark::parse(text, "the text", Path::new(".")).map(Self).map_err(Error::new)
    }

    /// The scene as a bookmark's text.
    pub fn to_ron(&self) -> String {
        bookmark::to_text(&self.0, None)
    }

    /// A copy with one value changed, written as for `--set`: `"formula.power=3"`.
    pub fn with(&self, setting: &str) -> Result<Self, Error> {
        bookmark::patch(&self.0, &[setting]).map(Self).map_err(Error::new)
    }
}

/// Draws scenes on the best graphics adapter. It keeps its compiled shaders, so use one for many.
pub struct Renderer(Canvas);

impl Renderer {
    /// Opens the best adapter.
    pub fn new() -> Result<Self, Error> {
        best_gpu().map(|gpu| Self(Canvas::new(&gpu))).map_err(Error)
    }

    /// Draws `scene` with this many samples a pixel.
    pub fn render(&mut self, scene: &Scene, width: u32, height: u32, samples: u32) -> Result<Image, Error> {
        if samples == 0 || [width, height].iter().any(|side| !(1..=MAX_SIDE).contains(side)) {
            let cause = format!("each side may be 1 to {MAX_SIDE} pixels, with at least one sample");
            return Err(Error::new(InputError::whole(format!("{width}×{height}, {samples} samples"), cause)));
        }
        wait(Still::new(&scene.0, [width, height], samples).picture(&mut self.0)).map(Image).map_err(Error)
    }
}

/// A finished picture.
#[derive(Clone, PartialEq)]
pub struct Image(Picture);

impl Image {
    /// In pixels.
    pub fn width(&self) -> u32 {
        self.0.size[0]
    }

    /// In pixels.
    pub fn height(&self) -> u32 {
        self.0.size[1]
    }

    /// Four gamma-encoded bytes a pixel, row by row from the top.
    pub fn rgba(&self) -> &[u8] {
        self.0.pixels.as_flattened()
    }
}
