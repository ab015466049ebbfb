//! What a preview has to show, and the textures that hold it.

use std::sync::{Arc, Weak};

use crate::formula::Formula;
use crate::render::{Gpu, GpuError, Picture, Times, new_target};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Status {
    #[default]
    Compiling,
    /// Showing a draft.
    Moving,
    /// The samples so far, and the samples wanted.
    Refining(u32, u32),
    /// Nothing is left to draw, except water if it moves.
    Converged,
    /// The last good picture stays.
    Failed(String),
}

/// A texture that a pane's pictures are drawn into, in its top left corner.
pub(crate) struct PaneTexture {
    pub view: wgpu::TextureView,
    gpu: Weak<Gpu>,
}

impl PaneTexture {
    pub fn is_on(&self, gpu: &Arc<Gpu>) -> bool {
        self.gpu.as_ptr() == Arc::as_ptr(gpu)
    }
}

/// A picture on the device. Nothing draws into its texture while anyone holds this.
#[derive(Clone)]
pub(crate) struct DevicePicture {
    pub texture: Arc<PaneTexture>,
    pub size: [u32; 2],
}

#[derive(Clone)]
pub(crate) enum Layer {
    OnDevice(DevicePicture),
    InMemory(Arc<Picture>),
}

impl Layer {
    pub fn size(&self) -> [u32; 2] {
        match self {
            Self::OnDevice(picture) => picture.size,
            Self::InMemory(picture) => picture.size,
        }
    }
}

/// What one pane has to show.
#[derive(Clone, Default)]
pub(crate) struct Frame {
    pub picture: Option<Layer>,
    /// Lies over the picture, with premultiplied alpha.
    pub overlay: Option<Layer>,
    /// The formula in the picture. It is the last scene's while the next one's shaders compile.
    pub formula: Option<Formula>,
    pub status: Status,
    /// The last frame's width as a share of the pane's.
    pub scale: f64,
    /// The time of the last draft, or of the last sample of a still picture.
    pub ms: f64,
    /// The passes of the last draft or sample.
    pub times: Times,
    /// Counts drafts and samples.
    pub serial: u64,
    /// What would make the picture puzzling.
    pub cautions: Vec<String>,
    /// The formula's iterations in it.
    pub iterations: Option<u32>,
}

/// The textures that a pane's pictures take turns in.
#[derive(Default)]
pub(super) struct PicturePool(Vec<Arc<PaneTexture>>);

/// The room that is made for a pane, so that a window which is being resized seldom needs new textures.
pub(super) fn room_for(pane: [u32; 2], gpu: &Gpu) -> [u32; 2] {
    pane.map(|side| side.next_multiple_of(64).min(gpu.max_side()).max(side))
}

impl PicturePool {
    /// A texture that nobody else holds, for a picture of `size` in a pane of `pane`.
    pub fn take(&mut self, gpu: &Arc<Gpu>, size: [u32; 2], pane: [u32; 2]) -> Result<DevicePicture, GpuError> {
        let holds = |kept: &wgpu::Texture| kept.width() >= pane[0] && kept.height() >= pane[1];
        self.0.retain(|kept| holds(kept.view.texture()));
        if let Some(free) = self.0.iter().find(|kept| Arc::strong_count(kept) == 1) {
            return Ok(DevicePicture { texture: Arc::clone(free), size });
        }
        let view = new_target(gpu, "pane", wgpu::TextureFormat::Rgba8Unorm, room_for(pane, gpu))?;
        let texture = Arc::new(PaneTexture { view, gpu: Arc::downgrade(gpu) });
        self.0.push(Arc::clone(&texture));
        Ok(DevicePicture { texture, size })
    }
}
