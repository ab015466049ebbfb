//! The textures that draws write to.

use std::collections::HashMap;

use crate::render::device::{Gpu, GpuError};
use crate::render::driver::Stage;
use crate::render::recording::Target;

/// A texture to draw into, of at least this size.
pub(crate) fn new_target(
    gpu: &Gpu,
    label: &str,
    format: wgpu::TextureFormat,
    size: [u32; 2],
) -> Result<wgpu::TextureView, GpuError> {
    let [width, height] = size.map(|side| gpu.quirks().texture_side(side).min(gpu.max_side()).max(side));
    let readable = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_SRC;
    let usage = match gpu.stage() {
        Stage::Compute => readable | wgpu::TextureUsages::STORAGE_BINDING,
        Stage::Fragment if format.has_depth_aspect() => wgpu::TextureUsages::empty(),
        Stage::Fragment => readable,
    };
    let descriptor = wgpu::TextureDescriptor {
        label: Some(label),
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        // Under either stage, wgpu clears a new one fastest as an attachment.
        usage: usage | wgpu::TextureUsages::RENDER_ATTACHMENT,
        view_formats: &[],
    };
    gpu.guard(|device| device.create_texture(&descriptor).create_view(&wgpu::TextureViewDescriptor::default()))
}

/// Targets are made when first used. Smaller pictures are drawn in their top left corner.
#[derive(Default)]
pub(in crate::render) struct Targets {
    /// The largest tile that they hold.
    pub capacity: [u32; 2],
    own: HashMap<(&'static str, u32), wgpu::TextureView>,
    /// Textures that stand in for the targets of these names.
    pub lent: Vec<(&'static str, wgpu::TextureView)>,
    /// How many have been made.
    pub made: u64,
}

impl Targets {
    /// Makes room for a tile of `size`, and says whether that lost what was drawn.
    pub fn reserve(&mut self, size: [u32; 2]) -> bool {
        let fits = size[0] <= self.capacity[0] && size[1] <= self.capacity[1];
        if !fits {
            self.capacity = [0, 1].map(|axis| size[axis].max(self.capacity[axis]));
            self.own.clear();
        }
        !fits
    }

    pub fn borrowed(&self, target: &Target) -> Option<&wgpu::TextureView> {
        self.lent.iter().find(|(name, _)| *name == target.name).map(|(_, view)| view)
    }

    pub fn view(&mut self, gpu: &Gpu, target: &Target) -> Result<wgpu::TextureView, GpuError> {
        let (key, [width, height]) = ((target.name, target.index), target.size(self.capacity));
        let suits = |view: &&wgpu::TextureView| {
            let texture = view.texture();
            texture.format() == target.format && texture.width() >= width && texture.height() >= height
        };
        if let Some(view) = self.borrowed(target).or(self.own.get(&key).filter(suits)) {
            return Ok(view.clone());
        }
        self.own.remove(&key);
        let view = new_target(gpu, target.name, target.format, [width, height])?;
        self.own.insert(key, view.clone());
        self.made += 1;
        Ok(view)
    }
}
