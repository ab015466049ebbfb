//! What a shot comes to, as plain data: for each pass, the resources that it publishes and the draws that it makes.
//!
//! A shader names what it reads. The executor looks each name up among the draw's own resources, and then among
//! those of its pass and of the passes before it.

use super::shader::entry::{Classes, Outputs};
use super::shader::uniform::{Block, Layout};
use super::shader::{Source, Variant};
use super::texture::Recipe;
use super::tile::Rect;

/// A texture that draws write to. It keeps its contents from one shot to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Target {
    pub name: &'static str,
    /// Tells apart targets of one name.
    pub index: u32,
    pub format: wgpu::TextureFormat,
    pub extent: Extent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Extent {
    /// One texel for each block of the shot's tile that is this many pixels a side.
    Blocks(u32),
    /// One texel for each corner of such blocks.
    Corners(u32),
    Fixed([u32; 2]),
}

impl Target {
    /// One texel a pixel of the tile.
    pub const fn new(name: &'static str, format: wgpu::TextureFormat) -> Self {
        Self { name, index: 0, format, extent: Extent::Blocks(1) }
    }

    /// Its size for a tile of `tile` pixels.
    pub fn size(&self, tile: [u32; 2]) -> [u32; 2] {
        match self.extent {
            Extent::Blocks(side) => tile.map(|length| length.div_ceil(side)),
            Extent::Corners(side) => tile.map(|length| length.div_ceil(side) + 1),
            Extent::Fixed(size) => size,
        }
    }
}

#[derive(Clone, PartialEq)]
pub(super) enum Resource {
    /// A uniform block and its words. With none, a draw fills it: see [`Then::FillBlock`].
    Block(&'static Layout, Option<Vec<u32>>),
    Target(Target),
    Texture(Recipe),
    /// It repeats the texture, and blends mip levels in this way.
    Sampler(wgpu::MipmapFilterMode),
}

/// A resource, and the name that shaders know it by.
pub(super) type Published = (&'static str, Resource);

pub(super) fn uniforms<B: Block>(block: &B) -> Published {
    (B::LAYOUT.variable, Resource::Block(B::LAYOUT, Some(block.words())))
}

impl From<Target> for Published {
    fn from(target: Target) -> Self {
        (target.name, Resource::Target(target))
    }
}

/// How a draw uses its classes.
#[derive(Clone, Default, PartialEq)]
pub(super) enum Mask {
    /// It covers every pixel.
    #[default]
    None,
    /// It covers every pixel and says which class each is.
    Write,
    /// It covers only these classes.
    Only(Vec<u32>),
}

pub(super) type Check = fn(&[u8]) -> anyhow::Result<()>;

/// What becomes of a draw's first target once it is drawn.
#[derive(Clone, Copy, Default)]
pub(super) enum Then {
    #[default]
    Nothing,
    /// Its first row is copied into the uniform block of this name.
    FillBlock(&'static str),
    /// It is read back, and the shot fails if this function does. It should be small.
    Check(Check),
}

/// One shader, run for each pixel of a rectangle.
#[derive(Clone, Default)]
pub(super) struct Draw {
    pub name: &'static str,
    pub source: Source,
    /// They come before those that the passes publish. A block among them should take few values: each keeps a buffer.
    pub resources: Vec<Published>,
    pub writes: Vec<Target>,
    pub mask: Mask,
    /// Which of the sets of classes the mask is of.
    pub classes: u32,
    /// What it draws of its targets, where that is not all that the tile takes of them.
    pub area: Option<Rect>,
    /// Whether it follows rays, so that what a pixel costs depends on the view.
    pub marches: bool,
    /// Whether it is only a few texels, however large the picture.
    pub is_tiny: bool,
    pub then: Then,
}

impl Draw {
    pub fn new(name: &'static str, source: Source, writes: &[Target]) -> Self {
        Self { name, source, writes: writes.to_vec(), ..Self::default() }
    }

    pub fn marching(name: &'static str, source: Source, writes: &[Target]) -> Self {
        Self { marches: true, ..Self::new(name, source, writes) }
    }

    pub fn with(mut self, resources: impl IntoIterator<Item = Published>) -> Self {
        self.resources.extend(resources);
        self
    }

    pub fn masked(self, mask: Mask) -> Self {
        Self { mask, ..self }
    }

    /// Whether the two put the same into their targets, given the same resources from their passes.
    pub fn draws_like(&self, other: &Self) -> bool {
        (&self.source, &self.resources, &self.writes, &self.mask, self.classes, self.area)
            == (&other.source, &other.resources, &other.writes, &other.mask, other.classes, other.area)
    }
}

/// What one pass does for one shot.
#[derive(Clone, Default)]
pub(super) struct Plan {
    pub resources: Vec<Published>,
    pub draws: Vec<Draw>,
}

/// Which part of a picture a shot draws: its tile's origin, and its batch if it has one. Each has costs of its own.
pub(super) type Part = ([u32; 2], Option<[u32; 2]>);

/// The passes of one shot, in order and by name.
#[derive(Clone, Default)]
pub(crate) struct Recording {
    /// The size of the tile.
    pub(super) size: [u32; 2],
    /// The size that the targets need, which packed samples may make larger.
    pub(super) room: [u32; 2],
    pub(super) part: Part,
    pub(super) passes: Vec<(&'static str, Plan)>,
}

impl Recording {
    /// What the draws of the pass at `place` may name, the latest first.
    pub(super) fn published(&self, place: usize) -> impl DoubleEndedIterator<Item = &Published> {
        self.passes[..=place].iter().flat_map(|(_, plan)| &plan.resources).rev()
    }

    /// The variant of a draw of the pass at `place`.
    pub(super) fn variant(&self, place: usize, draw: &Draw) -> Variant {
        let layout =
            |(_, resource): &Published| if let Resource::Block(layout, _) = resource { Some(*layout) } else { None };
        Variant {
            name: draw.name,
            source: draw.source.clone(),
            blocks: self.published(place).rev().chain(&draw.resources).filter_map(layout).collect(),
            outputs: Outputs {
                formats: draw.writes.iter().map(|target| target.format).collect(),
                classes: match draw.mask {
                    Mask::None => Classes::Ignored,
                    Mask::Write => Classes::Written,
                    Mask::Only(_) => Classes::Tested,
                },
                is_tiny: draw.is_tiny,
            },
        }
    }

    /// Every draw, with the place of its pass.
    pub(super) fn draws(&self) -> impl Iterator<Item = (usize, &Draw)> {
        self.passes.iter().enumerate().flat_map(|(place, (_, plan))| plan.draws.iter().map(move |draw| (place, draw)))
    }

    pub(super) fn variants(&self) -> impl Iterator<Item = Variant> {
        self.draws().map(|(place, draw)| self.variant(place, draw))
    }
}
