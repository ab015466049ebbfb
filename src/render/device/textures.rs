//! Keeps the textures that were lately used on the device.

use std::sync::Mutex;

use wgpu::util::DeviceExt;

use super::health::Health;
use super::host::Connection;
use crate::files::Digest;
use crate::platform::lock;
use crate::render::texture::{Recipe, Texels};

/// How many textures stay after they were last used.
const KEPT: usize = 32;

struct Kept {
    recipe: Recipe,
    /// That of its image, if it is made from one.
    content: Option<Digest>,
    view: wgpu::TextureView,
}

/// The most recently used is last.
#[derive(Default)]
pub(super) struct TextureCache(Mutex<Vec<Kept>>);

impl TextureCache {
    pub fn get(&self, connection: &Connection, health: &Health, recipe: &Recipe) -> anyhow::Result<wgpu::TextureView> {
        let content = recipe.image().and_then(|image| image.digest().ok());
        let mut cache = lock(&self.0);
        let kept = match cache.iter().position(|kept| kept.recipe == *recipe && kept.content == content) {
            Some(index) => cache.remove(index),
            None => {
                let texels = recipe.texels()?;
                let texels =
                    texels.padded(|side| if recipe.is_table() { connection.quirks.texture_side(side) } else { side });
                let view = health.guard(&connection.device, || upload(connection, &texels))?;
                Kept { recipe: recipe.clone(), content, view }
            }
        };
        // Deep flight makes an atlas a frame, and each packed shot two tables. They must not push the rest out.
        let is_passing = |kept: &Kept| kept.recipe.is_passing();
        let passing = cache.iter().filter(|kept| is_passing(kept)).count();
        if let Some(oldest) = cache.iter().position(is_passing).filter(|_| passing > KEPT / 3) {
            cache.remove(oldest);
        }
        if cache.len() >= KEPT {
            cache.remove(0);
        }
        let view = kept.view.clone();
        cache.push(kept);
        Ok(view)
    }

    pub fn clear(&self) {
        lock(&self.0).clear();
    }
}

/// One layer makes a 2D texture, six make a cube, and more make a volume.
fn upload(Connection { device, queue, .. }: &Connection, texels: &Texels) -> wgpu::TextureView {
    let descriptor = wgpu::TextureDescriptor {
        label: Some("sampled"),
        size: texels.size,
        mip_level_count: texels.levels,
        sample_count: 1,
        dimension: if texels.size.depth_or_array_layers > 6 {
            wgpu::TextureDimension::D3
        } else {
            wgpu::TextureDimension::D2
        },
        format: texels.format,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    let texture =
        device.create_texture_with_data(queue, &descriptor, wgpu::util::TextureDataOrder::LayerMajor, &texels.bytes);
    let dimension = (texels.size.depth_or_array_layers == 6).then_some(wgpu::TextureViewDimension::Cube);
    texture.create_view(&wgpu::TextureViewDescriptor { dimension, ..wgpu::TextureViewDescriptor::default() })
}
