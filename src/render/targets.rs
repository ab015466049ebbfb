//! The textures that passes draw into.

use std::collections::HashMap;

use super::passes::light::HARMONICS;
use super::passes::march::READOUT_SIDE;

/// A texture of a canvas. The shader that writes each says what its channels hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Target {
    /// March: one texel for each block of this many pixels a side.
    Cones(u32),
    Hits,
    /// March: each pixel's class, as a depth.
    Classes,
    Surfaces,
    /// March: the ray inspector's steps, or a slice.
    Readout,
    /// Light: the sky's spherical harmonics.
    Ambient,
    Lit,
    Wetted,
    Crossings,
    /// Post: the mean of the samples so far. The two take turns.
    Mean(u32),
    Picture,
    /// Post: the picture as floats.
    Wide,
    /// Post: one sample, developed, with its depth.
    Draft,
    /// Post: the picture that drafts build up while the camera moves. The two take turns.
    Resolved(u32),
    /// Stands in for an input that a variant never reads.
    Unused,
}

impl Target {
    pub fn format(self) -> wgpu::TextureFormat {
        match self {
            Self::Classes => wgpu::TextureFormat::Depth32Float,
            Self::Lit | Self::Wetted | Self::Draft => wgpu::TextureFormat::Rgba16Float,
            Self::Picture | Self::Resolved(_) => wgpu::TextureFormat::Rgba8Unorm,
            _ => wgpu::TextureFormat::Rgba32Float,
        }
    }

    /// Its size in a picture of `extent`.
    pub fn size(self, extent: [u32; 2]) -> [u32; 2] {
        match self {
            Self::Cones(block) => extent.map(|side| side.div_ceil(block)),
            Self::Readout => [READOUT_SIDE; 2],
            Self::Ambient => [HARMONICS, 1],
            Self::Unused => [1, 1],
            _ => extent,
        }
    }
}

/// Targets are made when first used. Smaller pictures are drawn in their top left corner.
#[derive(Default)]
pub(super) struct Targets {
    capacity: [u32; 2],
    views: HashMap<Target, wgpu::TextureView>,
}

impl Targets {
    /// Makes room for a picture of `extent`, and says whether that lost what was drawn.
    pub fn reserve(&mut self, extent: [u32; 2]) -> bool {
        let fits = extent[0] <= self.capacity[0] && extent[1] <= self.capacity[1];
        if !fits {
            self.capacity = [0, 1].map(|axis| extent[axis].max(self.capacity[axis]));
            self.views.clear();
        }
        !fits
    }

    pub fn view(&mut self, device: &wgpu::Device, target: Target) -> wgpu::TextureView {
        let make = || {
            // lavapipe compiles a shader again for a texture with a side that is a power of two, so none has one.
            let longest = device.limits().max_texture_dimension_2d;
            let padded = |side: u32| if side.is_power_of_two() { (side + 1).clamp(3, longest) } else { side };
            let [width, height] = target.size(self.capacity).map(padded);
            let usage = match target {
                Target::Classes => wgpu::TextureUsages::empty(),
                _ => wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_SRC,
            };
            let texture = device.create_texture(&wgpu::TextureDescriptor {
                label: Some(&format!("{target:?}")),
                size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format: target.format(),
                usage: usage | wgpu::TextureUsages::RENDER_ATTACHMENT,
                view_formats: &[],
            });
            texture.create_view(&wgpu::TextureViewDescriptor::default())
        };
        self.views.entry(target).or_insert_with(make).clone()
    }
}
