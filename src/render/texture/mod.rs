//! The texels of the textures that shaders sample: the palette, the patterns, the sky, the tables and the user's images.

mod atlas;
mod billows;
pub(super) mod patterns;
pub(super) mod sky_odds;
pub(super) mod sky_view;

use std::f32::consts::{PI, TAU};
use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};
use image::Rgb32FImage;
use wgpu::TextureFormat;

use crate::files::InputError;
use crate::formula::deep::{Deep, Site};
use crate::scene::gradient::Gradient;
use crate::scene::images::{ImageFile, SceneImage};
use crate::scene::sky::{Layout, Wrap};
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
        Ok(mip_mapped(match self {
            Self::Atlas(site) => return Ok(floats(&atlas::floats(&Deep::at(Site::clone(site))), atlas::COLUMNS)),
            Self::Table(table) => return Ok(table_texels(table)),
            Self::Lights(texels) => return Ok(floats(&Vec::from_iter(texels.iter().flat_map(Vec4::to_array)), 4)),
            Self::Billows => return Ok(halves(billows::billows(), [billows::SIDE; 3], 1)),
            Self::SkyView(sky) => {
                return Ok(halves(sky.radiance().texels.clone(), [sky_view::SIZE[0], sky_view::SIZE[1], 1], 1));
            }
            Self::SkyOdds(named) => {
                let odds: Vec<f32> = sky_odds::odds(&layers_of(named)?).iter().flat_map(Vec4::to_array).collect();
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
            Self::Image(named) => layers_of(named)?,
        }))
    }
}

fn layers_of(named: &SceneImage) -> Result<Vec<Layer>, InputError> {
    let images = named.load().map_err(|fault| InputError::whole(fault.path, fault.cause))?;
    Ok(match named.source {
        ImageFile::Data(_) => images.iter().map(data_layer).collect(),
        ImageFile::Cube(..) => images.iter().map(|face| Layer::of(face, |rgb| rgb.extend(1.0))).collect(),
        ImageFile::Panorama(_) => images.iter().flat_map(cube_from_panorama).collect(),
        ImageFile::Wallpaper(_, layout) => images.iter().flat_map(|image| cube_from_wallpaper(image, layout)).collect(),
    })
}

/// Rows of `width` texels, of four 32-bit floats each.
fn floats(floats: &[f32], width: usize) -> Texels {
    Texels::new(TextureFormat::Rgba32Float, [width, floats.len() / (4 * width), 1], 1, floats)
}

/// Texels of four 16-bit floats, with each layer's mip levels after it.
fn halves(texels: impl IntoIterator<Item = Vec4>, size: [usize; 3], levels: u32) -> Texels {
    let halves = texels.into_iter().flat_map(|texel| texel.to_array()).map(|part| half::f16::from_f32(part).to_bits());
    Texels::new(TextureFormat::Rgba16Float, size, levels, &Vec::from_iter(halves))
}

fn table_texels(Table { width, words }: &Table) -> Texels {
    let (width, mut words) = (*width as usize, words.clone());
    words.resize(words.len().next_multiple_of(width), 0);
    Texels::new(TextureFormat::R32Uint, [width, words.len() / width, 1], 1, &words)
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

/// Resamples an image so that one shader path, with no pole and no seam, serves every kind of sky. `place` gives the share
/// of the image's width and height that lies in a direction.
fn cube_from(image: &Rgb32FImage, side: usize, place: impl Fn(Vec3) -> Vec2) -> [Layer; 6] {
    let (width, height) = (image.width() as i64, image.height() as i64);
    let texel =
        |x: i64, y: i64| Vec3::from(image.get_pixel(x.rem_euclid(width) as u32, y.clamp(0, height - 1) as u32).0);
    let toward = |direction: Vec3| {
        let Vec2 { x, y } = place(direction) * Vec2::new(width as f32, height as f32) - 0.5;
        let row = |y: i64| texel(x.floor() as i64, y).lerp(texel(x.floor() as i64 + 1, y), x - x.floor());
        row(y.floor() as i64).lerp(row(y.floor() as i64 + 1), y - y.floor())
    };
    CUBE_FACES.map(|[middle, right, down]| {
        let across = |index: usize| (2 * index + 1) as f32 / side as f32 - 1.0;
        let at = |index: usize| toward(middle + right * across(index % side) + down * across(index / side)).extend(1.0);
        Layer { size: [side; 2], texels: (0..side * side).map(at).collect() }
    })
}

fn cube_from_panorama(panorama: &Rgb32FImage) -> [Layer; 6] {
    // Seen from within, the bearing falls toward the right of the image.
    let place = |toward: Vec3| Vec2::new(0.5 - toward.y.atan2(toward.x) / TAU, toward.normalize().z.acos() / PI);
    cube_from(panorama, (panorama.width() as usize / 4).max(1), place)
}

fn cube_from_wallpaper(image: &Rgb32FImage, layout: Layout) -> [Layer; 6] {
    let across_a_face = if layout.wrap == Wrap::Wall { 2.0 / layout.width } else { 0.25 / layout.width };
    let (side, places) = ((f64::from(image.width()) * across_a_face).clamp(16.0, 1024.0), layout.places());
    cube_from(image, side as usize, |toward| places(toward.as_dvec3()).fract_gl().as_vec2())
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
    let ([width, height], count) = (layers[0].size, layers.len());
    let levels = if height > 1 { width.max(height).ilog2() + 1 } else { 1 };
    let mipped = |layer: Layer| std::iter::successors(Some(layer), |level| Some(level.halved())).take(levels as usize);
    halves(layers.into_iter().flat_map(mipped).flat_map(|level| level.texels), [width, height, count], levels)
}
