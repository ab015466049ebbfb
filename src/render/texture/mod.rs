//! The texels of the textures that shaders sample: the palette, the patterns, the atlas and the user's images.

mod atlas;
pub(super) mod patterns;

use std::f32::consts::{PI, TAU};
use std::sync::Arc;

use glam::{Vec3, Vec4};
use image::Rgb32FImage;

use crate::bookmark::InputError;
use crate::formula::deep::{Deep, Site};
use crate::param::Fault;
use crate::scene::gradient::Gradient;
use crate::scene::images::{Named, Source};

/// What a texture is made from.
#[derive(Clone, PartialEq)]
pub(super) enum Recipe {
    /// Stands in for a texture that the scene has no use for. Six layers make a cube.
    Blank {
        layers: usize,
    },
    Palette(Gradient),
    Atlas(Box<Site>),
    Noise,
    Ripples,
    Curvature,
    Image(Named),
    Table(Arc<Table>),
}

/// Whole numbers in rows, for a shader to look up.
#[derive(PartialEq, Eq)]
pub(super) struct Table {
    pub width: u32,
    pub words: Vec<u32>,
}

/// A texture with all its mip levels, layer after layer.
pub(super) struct Texels {
    pub size: wgpu::Extent3d,
    pub levels: u32,
    pub format: wgpu::TextureFormat,
    pub bytes: Vec<u8>,
}

/// One layer of one mip level.
struct Layer {
    size: [usize; 2],
    texels: Vec<Vec4>,
}

impl Recipe {
    pub const BLANK: Self = Self::Blank { layers: 1 };

    /// `load` is asked for a user's image.
    pub fn texels(&self, load: impl FnOnce(&Named) -> Result<Vec<Rgb32FImage>, Fault>) -> Result<Texels, InputError> {
        let square = |texels: Vec<Vec4>| vec![Layer { size: [patterns::SIDE; 2], texels }];
        Ok(mip_mapped(match self {
            Self::Atlas(site) => return Ok(atlas_texels(&Deep::at(Site::clone(site)))),
            Self::Table(table) => return Ok(table_texels(table)),
            Self::Blank { layers } => (0..*layers).map(|_| Layer { size: [1, 1], texels: vec![Vec4::ZERO] }).collect(),
            Self::Palette(gradient) => {
                let texels = gradient.sample(256).iter().map(|colour| colour.to_vec().as_vec3().extend(1.0)).collect();
                vec![Layer { size: [256, 1], texels }]
            }
            Self::Noise => square(patterns::noise()),
            Self::Ripples => square(patterns::ripples()),
            Self::Curvature => square(patterns::curvature()),
            Self::Image(named) => {
                let images = load(named).map_err(|fault| InputError::whole(fault.path, fault.cause))?;
                match named.source {
                    Source::Data(_) => images.iter().map(data_layer).collect(),
                    Source::Cube(..) => images.iter().map(|face| Layer::of(face, |rgb| rgb.extend(1.0))).collect(),
                    Source::Panorama(_) => images.iter().flat_map(cube_from_panorama).collect(),
                }
            }
        }))
    }
}

fn atlas_texels(deep: &Deep) -> Texels {
    let (floats, width) = (atlas::floats(deep), atlas::COLUMNS as u32);
    let size = wgpu::Extent3d { width, height: floats.len() as u32 / (4 * width), depth_or_array_layers: 1 };
    Texels { size, levels: 1, format: wgpu::TextureFormat::Rgba32Float, bytes: bytemuck::pod_collect_to_vec(&floats) }
}

fn table_texels(table: &Table) -> Texels {
    let rows = table.words.chunks(table.width as usize);
    let [width, height] = [table.width, rows.len() as u32].map(uneven);
    let mut words = vec![0; (width * height) as usize];
    rows.zip(words.chunks_mut(width as usize)).for_each(|(row, into)| into[..row.len()].copy_from_slice(row));
    let size = wgpu::Extent3d { width, height, depth_or_array_layers: 1 };
    Texels { size, levels: 1, format: wgpu::TextureFormat::R32Uint, bytes: bytemuck::pod_collect_to_vec(&words) }
}

/// A side of at least this length. lavapipe compiles a shader again for a texture with a side that is a power of two.
pub(super) fn uneven(side: u32) -> u32 {
    if side.is_power_of_two() { (side + 1).max(3) } else { side }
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

fn mip_mapped(layers: Vec<Layer>) -> Texels {
    let ([width, height], count) = (layers[0].size.map(|side| side as u32), layers.len() as u32);
    let levels = if height > 1 { width.max(height).ilog2() + 1 } else { 1 };
    let mut halves: Vec<u16> = Vec::new();
    for layer in layers {
        for level in std::iter::successors(Some(layer), |level| Some(level.halved())).take(levels as usize) {
            halves.extend(level.texels.iter().flat_map(Vec4::to_array).map(|part| half::f16::from_f32(part).to_bits()));
        }
    }
    let size = wgpu::Extent3d { width, height, depth_or_array_layers: count };
    Texels { size, levels, format: wgpu::TextureFormat::Rgba16Float, bytes: bytemuck::pod_collect_to_vec(&halves) }
}
