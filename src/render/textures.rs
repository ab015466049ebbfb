//! The filtered textures that shaders sample: the palette, the patterns and the user's images.

use std::f32::consts::{PI, TAU};
use std::sync::Mutex;
use std::time::SystemTime;

use glam::{Vec3, Vec4};
use image::Rgb32FImage;

use super::gpu::lock;
use super::{Gpu, Shot, atlas, patterns};
use crate::bookmark::InputError;
use crate::formula::deep::{Deep, Site};
use crate::scene::gradient::Gradient;
use crate::scene::images::{Images, Named, Source};
use crate::scene::sky::Sky;

/// How many textures stay on the GPU after they were last used.
const KEPT: usize = 32;

#[derive(Clone, PartialEq)]
enum Key {
    Blank {
        layers: usize,
    },
    Palette(Gradient),
    Atlas(Option<Site>),
    Noise,
    Ripples,
    Curvature,
    /// With the time at which it was last changed, so that an edited image is read again.
    Image(Named, Option<SystemTime>),
}

/// Textures by what they were made from, the most recently used last.
#[derive(Default)]
pub(super) struct TextureCache(Mutex<Vec<(Key, wgpu::TextureView)>>);

/// One layer of one mip level.
struct Layer {
    size: [usize; 2],
    texels: Vec<Vec4>,
}

/// The textures of a shot, in the order of [`super::shader::TEXTURES`].
pub(super) fn for_scene(gpu: &Gpu, shot: &Shot<'_>) -> Result<Vec<wgpu::TextureView>, InputError> {
    let scene = shot.scene;
    let images = Images::of(scene);
    let blank = Key::Blank { layers: 1 };
    let pattern = |key: Key, needed: bool| if needed { key } else { blank.clone() };
    let image = |named: Option<Named>, otherwise: Key| {
        named.map_or(otherwise, |named| {
            let (Source::Data(path) | Source::Panorama(path) | Source::Cube(path, _)) = &named.source;
            let changed = path.metadata().and_then(|metadata| metadata.modified()).ok();
            Key::Image(named, changed)
        })
    };
    let water = scene.water.is_some();
    let clouds = matches!(&scene.sky, Sky::Atmosphere(air) if air.clouds.is_some());
    let keys = [
        Key::Atlas(scene.field(shot.final_height).deep.map(|deep| deep.site.clone())),
        Key::Palette(scene.material.palette.gradient.clone()),
        pattern(Key::Noise, water || clouds || scene.material.bump.is_some()),
        image(images.ripple_map, pattern(Key::Ripples, water)),
        pattern(Key::Curvature, water),
        image(images.flow_map, blank.clone()),
        image(images.normal_map, blank.clone()),
        image(images.sky, Key::Blank { layers: 6 }),
    ];
    keys.into_iter().map(|key| gpu.textures.get(gpu, key)).collect()
}

impl TextureCache {
    fn get(&self, gpu: &Gpu, key: Key) -> Result<wgpu::TextureView, InputError> {
        let mut cache = lock(&self.0);
        let view = match cache.iter().position(|(known, _)| *known == key) {
            Some(index) => cache.remove(index).1,
            None => make(gpu, &key)?,
        };
        // Deep flight makes an atlas a frame, which must not push the rest out.
        let is_atlas = |(key, _): &(Key, _)| matches!(key, Key::Atlas(Some(_)));
        if let Some(oldest) =
            cache.iter().position(is_atlas).filter(|_| cache.iter().filter(|kept| is_atlas(kept)).count() > KEPT / 3)
        {
            cache.remove(oldest);
        }
        if cache.len() >= KEPT {
            cache.remove(0);
        }
        cache.push((key, view.clone()));
        Ok(view)
    }
}

fn make(gpu: &Gpu, key: &Key) -> Result<wgpu::TextureView, InputError> {
    let square = |texels: Vec<Vec4>| vec![Layer { size: [patterns::SIDE; 2], texels }];
    let layers = match key {
        Key::Atlas(site) => return Ok(atlas::upload(gpu, site.clone().map(Deep::at).as_deref())),
        Key::Blank { layers } => (0..*layers).map(|_| Layer { size: [1, 1], texels: vec![Vec4::ZERO] }).collect(),
        Key::Palette(gradient) => {
            let texels = gradient.sample(256).iter().map(|colour| colour.to_vec().as_vec3().extend(1.0)).collect();
            vec![Layer { size: [256, 1], texels }]
        }
        Key::Noise => square(patterns::noise()),
        Key::Ripples => square(patterns::ripples()),
        Key::Curvature => square(patterns::curvature()),
        Key::Image(named, _) => {
            let images = named.load().map_err(|fault| InputError::whole(fault.path, fault.cause))?;
            match named.source {
                Source::Data(_) => images.iter().map(data_layer).collect(),
                Source::Cube(..) => images.iter().map(|face| Layer::of(face, |rgb| rgb.extend(1.0))).collect(),
                Source::Panorama(_) => images.iter().flat_map(cube_from_panorama).collect(),
            }
        }
    };
    Ok(upload(gpu, layers))
}

/// An image of vectors: red and green as they are, then as the slope of a normal. Its rows are
/// turned over, so that up in the image is +Y.
fn data_layer(image: &Rgb32FImage) -> Layer {
    Layer::of(&image::imageops::flip_vertical(image), |rgb| {
        // 128 of 255 is the usual zero.
        let vector =
            ((rgb * 255.0 - 128.0) / 127.0).map(|part| if part.is_nan() { 0.0 } else { part.clamp(-1.0, 1.0) });
        let slope = -vector.truncate() / vector.z.max(0.2);
        Vec4::new(vector.x, vector.y, slope.x, slope.y)
    })
}

/// Resamples a panorama so that one shader path, with no pole and no seam, serves both kinds of sky.
fn cube_from_panorama(panorama: &Rgb32FImage) -> [Layer; 6] {
    let (width, height) = (panorama.width() as i64, panorama.height() as i64);
    let side = (width as usize / 4).max(1);
    let texel =
        |x: i64, y: i64| Vec3::from(panorama.get_pixel(x.rem_euclid(width) as u32, y.clamp(0, height - 1) as u32).0);
    let toward = |direction: Vec3| {
        // Seen from within, the bearing falls toward the right of the image.
        let x = (0.5 - direction.y.atan2(direction.x) / TAU) * width as f32 - 0.5;
        let y = direction.normalize().z.acos() / PI * height as f32 - 0.5;
        let row = |y: i64| texel(x.floor() as i64, y).lerp(texel(x.floor() as i64 + 1, y), x - x.floor());
        row(y.floor() as i64).lerp(row(y.floor() as i64 + 1), y - y.floor())
    };
    // Each face's middle, right and down in the scene's axes.
    let (x, y, z) = (Vec3::X, Vec3::Y, Vec3::Z);
    [[x, -y, -z], [-x, y, -z], [z, x, y], [-z, x, -y], [y, x, -z], [-y, -x, -z]].map(|[middle, right, down]| {
        let across = |index: usize| (2 * index + 1) as f32 / side as f32 - 1.0;
        let at = |index: usize| toward(middle + right * across(index % side) + down * across(index / side)).extend(1.0);
        Layer { size: [side; 2], texels: (0..side * side).map(at).collect() }
    })
}

impl Layer {
    fn of(image: &Rgb32FImage, texel: impl Fn(Vec3) -> Vec4) -> Self {
        let texels = image.pixels().map(|pixel| texel(Vec3::from(pixel.0))).collect();
        Self { size: [image.width() as usize, image.height() as usize], texels }
    }

    /// The next mip level, by a box filter.
    fn halved(&self) -> Self {
        let [width, height] = self.size;
        let size = self.size.map(|side| (side / 2).max(1));
        let at = |x: usize, y: usize| self.texels[y.min(height - 1) * width + x.min(width - 1)];
        let mean = |index: usize| {
            let (x, y) = (index % size[0] * 2, index / size[0] * 2);
            0.25 * (at(x, y) + at(x + 1, y) + at(x, y + 1) + at(x + 1, y + 1))
        };
        Self { size, texels: (0..size[0] * size[1]).map(mean).collect() }
    }
}

/// One layer makes a 2D texture and six make a cube, each with all its mip levels.
fn upload(gpu: &Gpu, layers: Vec<Layer>) -> wgpu::TextureView {
    use wgpu::util::DeviceExt;
    let ([width, height], count) = (layers[0].size.map(|side| side as u32), layers.len() as u32);
    let levels = if height > 1 { width.max(height).ilog2() + 1 } else { 1 };
    let mut halves: Vec<u16> = Vec::new();
    for layer in layers {
        for level in std::iter::successors(Some(layer), |level| Some(level.halved())).take(levels as usize) {
            halves.extend(level.texels.iter().flat_map(Vec4::to_array).map(|part| half::f16::from_f32(part).to_bits()));
        }
    }
    let descriptor = wgpu::TextureDescriptor {
        label: Some("sampled"),
        size: wgpu::Extent3d { width, height, depth_or_array_layers: count },
        mip_level_count: levels,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba16Float,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    let order = wgpu::util::TextureDataOrder::LayerMajor;
    let texture = gpu.device.create_texture_with_data(&gpu.queue, &descriptor, order, bytemuck::cast_slice(&halves));
    let dimension = (count == 6).then_some(wgpu::TextureViewDimension::Cube);
    texture.create_view(&wgpu::TextureViewDescriptor { dimension, ..wgpu::TextureViewDescriptor::default() })
}
