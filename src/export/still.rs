//! Draws one antialiased picture of any size.

use std::sync::Arc;

use glam::Vec3;

use super::tiles::{Tile, tiles};
use crate::render::{Canvas, Crossing, Hit, Picture, Progress, Shot};
use crate::scene::Scene;

/// The longest side of a picture that is held in memory.
pub(crate) const MAX_SIDE: u32 = 16_384;

/// How often in a row the device may be lost before drawing gives up.
pub(crate) const MAX_LOSSES: u32 = 2;

/// Everything that an EXR file holds, one value a pixel. All but the light is from the central sample.
#[derive(Default)]
pub(crate) struct Layers {
    pub light: Vec<[f32; 4]>,
    pub hits: Vec<Hit>,
    pub normals: Vec<Vec3>,
    /// Empty in a dry scene.
    pub crossings: Vec<Crossing>,
}

impl Layers {
    /// Those of the tile that was last drawn.
    pub(super) fn of(canvas: &mut Canvas, scene: &Scene) -> anyhow::Result<Self> {
        let hits = canvas.hits()?;
        let crossings = if scene.water.is_some() { canvas.crossings(&hits)? } else { Vec::new() };
        Ok(Self { light: canvas.light()?, normals: canvas.normals(&hits)?, crossings, hits })
    }
}

/// Hears the share of some work that is done, and stops the work by failing.
pub(crate) type Listener<'a> = &'a dyn Fn(f64) -> anyhow::Result<()>;

/// A picture to draw.
pub(crate) struct Still<'a> {
    pub shot: Shot<'a>,
    pub samples: u32,
    pub tiles: Vec<Tile>,
    pub progress: Listener<'a>,
}

impl<'a> Still<'a> {
    pub fn new(scene: &'a Scene, size: [u32; 2], samples: u32) -> Self {
        Self { shot: Shot::new(scene, size), samples, tiles: tiles(size), progress: &|_| Ok(()) }
    }

    pub fn picture(&self, canvas: &mut Canvas) -> anyhow::Result<Picture> {
        let mut pixels = Vec::new();
        self.draw(canvas, |canvas, tile| {
            tile.paste(canvas.picture()?.pixels, &mut pixels);
            Ok(())
        })?;
        Ok(Picture { size: self.shot.size, pixels })
    }

    pub fn layers(&self, canvas: &mut Canvas) -> anyhow::Result<Layers> {
        let mut layers = Layers::default();
        self.draw(canvas, |canvas, tile| {
            let Layers { light, hits, normals, crossings } = Layers::of(canvas, self.shot.scene)?;
            tile.paste(light, &mut layers.light);
            tile.paste(normals, &mut layers.normals);
            if !crossings.is_empty() {
                tile.paste(crossings, &mut layers.crossings);
            }
            tile.paste(hits, &mut layers.hits);
            Ok(())
        })?;
        Ok(layers)
    }

    /// The central sample comes last, so that the targets hold it when `collect` reads them.
    pub(super) fn draw(
        &self,
        canvas: &mut Canvas,
        mut collect: impl FnMut(&mut Canvas, &Tile) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        for (index, tile) in self.tiles.iter().enumerate() {
            let mut losses = 0;
            // A tile that loses every new device is itself the cause.
            while let Err(error) = Arc::clone(canvas.gpu())
                .compiling_ahead(&tile.of(self.shot), || self.draw_tile(canvas, index))
                .and_then(|()| collect(canvas, tile))
            {
                losses += 1;
                if losses > MAX_LOSSES || !canvas.recover()? {
                    return Err(error);
                }
            }
        }
        Ok(())
    }

    fn draw_tile(&self, canvas: &mut Canvas, index: usize) -> anyhow::Result<()> {
        let samples = f64::from(self.samples);
        for (averaged, sample) in (0..).zip((0..self.samples).rev()) {
            canvas.begin(&Shot { sample, averaged, develop: sample == 0, ..self.tiles[index].of(self.shot) })?;
            while let Progress::Partway(share) = canvas.advance()? {
                (self.progress)((index as f64 + (f64::from(averaged) + share) / samples) / self.tiles.len() as f64)?;
            }
        }
        canvas.check_loops(&self.shot)
    }
}
