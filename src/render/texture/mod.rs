//! The texels of the textures that shaders sample: the palette, the patterns, the sky, the tables and the user's images.

mod atlas;
mod billows;
mod images;
pub(super) mod patterns;
pub(super) mod sky_odds;
pub(super) mod sky_view;

use std::sync::Arc;

use glam::{Vec3, Vec4};
use half::slice::HalfFloatSliceExt;
use half::vec::HalfFloatVecExt;
use wgpu::TextureFormat;

use crate::files::InputError;
use crate::formula::deep::{Deep, Site};
use crate::scene::gradient::Gradient;
use crate::scene::images::SceneImage;
use sky_view::SkyView;

/// Each face of a cube texture: its middle, right and down in the scene's axes.
const CUBE_FACES: [[Vec3; 3]; 6] = [
    [Vec3::X, Vec3::NEG_Y, Vec3::NEG_Z],
    [Vec3::NEG_X, Vec3::Y, Vec3::NEG_Z],
    [Vec3::Z, Vec3::X, Vec3::Y],
    [Vec3::NEG_Z, Vec3::X, Vec3::NEG_Y],
    [Vec3::Y, Vec3::X, Vec3::NEG_Z],
    [Vec3::NEG_Y, Vec3::NEG_X, Vec3::NEG_Z],
];

/// A sky with larger faces takes half the bytes for each texel, and is as precise as a Radiance file.
const LARGEST_PRECISE_FACE: usize = 1024;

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
    Billows,
    SkyView(SkyView),
    Image(SceneImage),
    /// The chances of the parts of this image sky.
    SkyOdds(SceneImage),
    Table(Arc<Table>),
    /// Four texels for each light.
    Lights(Vec<Vec4>),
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
    pub format: TextureFormat,
    pub bytes: Vec<u8>,
}

impl Texels {
    fn new<T: bytemuck::Pod>(format: TextureFormat, size: [usize; 3], levels: u32, parts: &[T]) -> Self {
        let [width, height, depth_or_array_layers] = size.map(|side| side as u32);
        let size = wgpu::Extent3d { width, height, depth_or_array_layers };
        Self { size, levels, format, bytes: bytemuck::pod_collect_to_vec(parts) }
    }

    /// A table of one level, in the top left corner of a texture whose sides are what `side` makes of its own.
    pub fn padded(self, side: impl Fn(u32) -> u32) -> Self {
        let size = wgpu::Extent3d { width: side(self.size.width), height: side(self.size.height), ..self.size };
        if size == self.size {
            return self;
        }
        let texel = self.format.block_copy_size(None).unwrap_or_default();
        let mut bytes = vec![0; (texel * size.width * size.height) as usize];
        let rows =
            self.bytes.chunks((texel * self.size.width) as usize).zip(bytes.chunks_mut((texel * size.width) as usize));
        rows.for_each(|(row, into)| into[..row.len()].copy_from_slice(row));
        Self { size, bytes, ..self }
    }
}

/// One layer of one mip level.
struct Layer {
    size: [usize; 2],
    texels: Vec<Vec4>,
}

impl Recipe {
    pub const BLANK: Self = Self::Blank { layers: 1 };

    /// The user's image that it is made from.
    pub fn image(&self) -> Option<&SceneImage> {
        if let Self::Image(image) | Self::SkyOdds(image) = self { Some(image) } else { None }
    }

    /// Whether the next frame is likely to want another in its place.
    pub fn is_passing(&self) -> bool {
        self.is_table() || matches!(self, Self::SkyView(_))
    }

    /// Whether shaders look it up by whole texels, and its size changes with the scene.
    pub fn is_table(&self) -> bool {
        matches!(self, Self::Atlas(_) | Self::Table(_) | Self::Lights(_))
    }

    pub fn texels(&self) -> Result<Texels, InputError> {
        let square = |texels: Vec<Vec4>| vec![Layer { size: [patterns::SIDE; 2], texels }];
        let layers = match self {
            Self::Atlas(site) => return Ok(floats(&atlas::floats(&Deep::at(Site::clone(site))), atlas::COLUMNS)),
            Self::Table(table) => return Ok(table_texels(table)),
            Self::Lights(texels) => return Ok(floats(&Vec::from_iter(texels.iter().flat_map(Vec4::to_array)), 4)),
            Self::Billows => return Ok(halves(&billows::billows(), [billows::SIDE; 3])),
            Self::SkyView(sky) => {
                return Ok(halves(&sky.radiance().texels, [sky_view::SIZE[0], sky_view::SIZE[1], 1]));
            }
            Self::SkyOdds(named) => {
                let odds: Vec<f32> = sky_odds::odds(images::layers(named)?).iter().flat_map(Vec4::to_array).collect();
                return Ok(floats(&odds, 6 * sky_odds::SKY_CELLS));
            }
            Self::Blank { layers } => (0..*layers).map(|_| Layer { size: [1, 1], texels: vec![Vec4::ZERO] }).collect(),
            Self::Palette(gradient) => {
                let colours = gradient.sample(gradient.resolution());
                let texels = colours.iter().map(|colour| colour.to_vec().as_vec3().extend(1.0)).collect();
                vec![Layer { size: [colours.len(), 1], texels }]
            }
            Self::Noise => square(patterns::noise()),
            Self::Ripples => square(patterns::ripples()),
            Self::Curvature => square(patterns::curvature()),
            Self::Image(named) => return Ok(mip_mapped(images::layers(named)?)),
        };
        Ok(mip_mapped(layers.into_iter()))
    }
}

/// Rows of `width` texels, of four 32-bit floats each.
fn floats(floats: &[f32], width: usize) -> Texels {
    Texels::new(TextureFormat::Rgba32Float, [width, floats.len() / (4 * width), 1], 1, floats)
}

/// One level, in four 16-bit floats for each texel.
fn halves(texels: &[Vec4], size: [usize; 3]) -> Texels {
    Texels::new(TextureFormat::Rgba16Float, size, 1, &as_halves(texels))
}

fn as_halves(texels: &[Vec4]) -> Vec<u16> {
    let floats: Vec<f32> = texels.iter().flat_map(Vec4::to_array).collect();
    let mut halves = vec![half::f16::ZERO; floats.len()];
    halves.convert_from_f32_slice(&floats);
    halves.reinterpret_into()
}

/// Light as `Rgb9e5Ufloat`: nine bits for each colour, and one exponent for all three.
fn with_shared_exponent(texel: &Vec4) -> u32 {
    // The 0.1% keeps a colour from being rounded up to ten bits.
    let exponent = ((texel.truncate().max_element() * 1.001).to_bits() >> 23).clamp(111, 142) - 111;
    let step = f32::from_bits((exponent + 103) << 23);
    let [red, green, blue] = (texel.truncate() / step + 0.5).as_uvec3().min(glam::UVec3::splat(511)).to_array();
    exponent << 27 | blue << 18 | green << 9 | red
}

fn table_texels(Table { width, words }: &Table) -> Texels {
    let (width, mut words) = (*width as usize, words.clone());
    words.resize(words.len().next_multiple_of(width), 0);
    Texels::new(TextureFormat::R32Uint, [width, words.len() / width, 1], 1, &words)
}

impl Layer {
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

/// It holds one layer at a time, as a large sky's would not all fit in memory as floats.
fn mip_mapped(layers: impl ExactSizeIterator<Item = Layer>) -> Texels {
    let (count, mut layers) = (layers.len(), layers.peekable());
    let [width, height] = layers.peek().map_or([1, 1], |layer| layer.size);
    let levels = if height > 1 { width.max(height).ilog2() + 1 } else { 1 };
    let is_large_sky = count == 6 && width > LARGEST_PRECISE_FACE;
    let format = if is_large_sky { TextureFormat::Rgb9e5Ufloat } else { TextureFormat::Rgba16Float };
    let mut texels = Texels::new::<u8>(format, [width, height, count], levels, &[]);
    let mipped = |layer: Layer| std::iter::successors(Some(layer), |level| Some(level.halved())).take(levels as usize);
    for level in layers.flat_map(mipped) {
        for row in level.texels.chunks(level.size[0]) {
            if is_large_sky {
                texels.bytes.extend(row.iter().map(with_shared_exponent).flat_map(u32::to_le_bytes));
            } else {
                texels.bytes.extend_from_slice(bytemuck::cast_slice(&as_halves(row)));
            }
        }
    }
    texels
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shared_exponent_keeps_each_colour_to_a_part_in_five_hundred_of_the_brightest() {
        assert_eq!(with_shared_exponent(&Vec4::new(1.0, 0.5, 0.0, 1.0)), 16 << 27 | 128 << 9 | 256);
        let mut random = crate::param::Random::new(1);
        for _ in 0..10_000 {
            let light = Vec3::from([(); 3].map(|()| random.between(-9.0, 11.0).exp() as f32));
            let word = with_shared_exponent(&light.extend(1.0));
            let read = Vec3::from([0, 9, 18].map(|shift| (word >> shift & 511) as f32))
                * 2.0_f32.powi((word >> 27) as i32 - 24);
            assert!(read.abs_diff_eq(light, light.max_element() / 500.0), "{light} became {read}");
        }
    }
}
