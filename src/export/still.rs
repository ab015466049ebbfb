//! Draws one antialiased picture of any size.

use glam::{DVec2, Vec3};
use web_time::Instant;

use super::so_far::SoFar;
use super::stopping::Turn;
use crate::render::sampling;
use crate::render::schedule::{Samples, Schedule};
use crate::render::tile::{Apron, LARGEST, Rect, Tile, split};
use crate::render::{Canvas, Crossing, Encoding, Hit, Mean, Output, Picture, Records, Shot, Show, bloom_cell};
use crate::scene::Scene;
use crate::scene::anchor::Anchor;

/// The longest side of a picture that is held in memory.
pub(crate) const MAX_SIDE: u32 = 16_384;

/// The most samples a pixel of the small copy that bloom is taken from.
const GLARE_SAMPLES: u32 = 16;

/// Everything that an EXR file holds, one value a pixel. All but the light is from the central sample.
#[derive(Default)]
pub(crate) struct Layers {
    pub light: Vec<[f32; 4]>,
    pub hits: Vec<Hit>,
    pub normals: Vec<Vec3>,
    /// Of the first surface, be it water. They are empty until [`Self::locate`].
    pub positions: Vec<Vec3>,
    /// Empty in a dry scene.
    pub crossings: Vec<Crossing>,
    /// The light before it was denoised, and the mean albedo. Both are empty unless the light is traced.
    pub raw: Vec<[f32; 4]>,
    pub albedo: Vec<[f32; 4]>,
}

impl Layers {
    /// Those of the tile that was last drawn.
    pub(super) async fn of(canvas: &mut Canvas, scene: &Scene) -> anyhow::Result<Self> {
        let hits = canvas.hits().await?;
        let crossings = if scene.water.is_some() { canvas.crossings(&hits).await? } else { Vec::new() };
        let (light, normals) = (canvas.light().await?, canvas.normals(&hits).await?);
        let mut layers = Self { light, normals, crossings, hits, ..Self::default() };
        if let Some(tracing) = scene.lights.tracing() {
            (layers.raw, layers.albedo) = (layers.light.clone(), canvas.albedo().await?);
            if tracing.denoise {
                layers.light = canvas.denoised_light().await?;
            }
        }
        Ok(layers)
    }

    /// Works out the positions, if these are the layers of `shot`. Where a ray meets nothing, its position is zero.
    pub(super) fn locate(&mut self, shot: &Shot<'_>, anchor: &Anchor) {
        let (locate, eye, unit) = (shot.locator(), anchor.place(&shot.scene.camera.eye), shot.scene.length_unit());
        let (origin, width) = (shot.tile.origin(), shot.tile.drawn.size[0]);
        let position = |(hit, at): (&Hit, u32)| {
            let distance =
                self.crossings.get(at as usize).map_or(hit.distance, |water| water.distance.min(hit.distance));
            let pixel = origin + DVec2::new((at % width).into(), (at / width).into()) + 0.5;
            distance.is_finite().then(|| (eye + locate(pixel, f64::from(distance) * unit) / anchor.unit).as_vec3())
        };
        self.positions = self.hits.iter().zip(0..).map(position).map(Option::unwrap_or_default).collect();
    }
}

/// Hears the share of some work that is done, and stops the work by failing.
pub(crate) type Listener<'a> = &'a dyn Fn(f64) -> anyhow::Result<()>;

/// Whoever follows an export.
#[derive(Clone, Copy)]
pub(crate) struct Audience<'a> {
    pub progress: Listener<'a>,
    pub so_far: Option<&'a SoFar>,
}

impl<'a> Audience<'a> {
    pub fn hearing(progress: Listener<'a>) -> Self {
        Self { progress, so_far: None }
    }

    pub fn none() -> Self {
        Self::hearing(&|_| Ok(()))
    }
}

/// A picture to draw.
pub(crate) struct Still<'a> {
    pub shot: Shot<'a>,
    pub samples: Samples,
    pub tiles: Vec<Tile>,
    /// It is asked as each tile's turn comes, and a tile that it refuses is left out.
    pub is_wanted: &'a dyn Fn(&Tile) -> bool,
    /// For motion blur, the scene that each sample sees, if there are several. A sample with none sees the shot's.
    pub moments: &'a [Scene],
    pub audience: Audience<'a>,
}

impl<'a> Still<'a> {
    pub fn new(scene: &'a Scene, size: [u32; 2], samples: impl Into<Samples>) -> Self {
        let tiles = split(size, LARGEST, Apron::of(scene, size));
        let (shot, audience) = (Shot::new(scene, size), Audience::none());
        Self { shot, samples: samples.into(), tiles, is_wanted: &|_| true, moments: &[], audience }
    }

    pub async fn picture(&self, canvas: &mut Canvas) -> anyhow::Result<Picture> {
        let (mut pixels, whole) = (Vec::new(), Rect::sized(self.shot.size));
        self.draw(canvas, self.shot, Encoding::Bytes, async |canvas, part| {
            part.tile.paste(canvas.picture().await?.pixels, whole, &mut pixels, 1);
            Ok(())
        })
        .await?;
        Ok(Picture { size: self.shot.size, pixels })
    }

    pub async fn layers(&self, canvas: &mut Canvas) -> anyhow::Result<Layers> {
        let (mut layers, whole) = (Layers::default(), Rect::sized(self.shot.size));
        let shot = Shot { records: Records::Optics, ..self.shot };
        self.draw(canvas, shot, Encoding::Bytes, async |canvas, Part { tile, .. }| {
            let Layers { light, hits, normals, crossings, raw, albedo, .. } = Layers::of(canvas, shot.scene).await?;
            tile.paste(light, whole, &mut layers.light, 1);
            tile.paste(normals, whole, &mut layers.normals, 1);
            tile.paste(crossings, whole, &mut layers.crossings, 1);
            tile.paste(raw, whole, &mut layers.raw, 1);
            tile.paste(albedo, whole, &mut layers.albedo, 1);
            tile.paste(hits, whole, &mut layers.hits, 1);
            Ok(())
        })
        .await?;
        Ok(layers)
    }

    /// Draws each tile, in smaller parts if the device is short of memory. A part may be collected again after that.
    pub(super) async fn draw(
        &self,
        canvas: &mut Canvas,
        shot: Shot<'_>,
        encoding: Encoding,
        mut collect: impl AsyncFnMut(&mut Canvas, Part) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let (begun, mut has_glare) = (Instant::now(), false);
        for (index, whole) in self.tiles.iter().enumerate().filter(|(_, tile)| (self.is_wanted)(tile)) {
            let mut losses = 0;
            'again: loop {
                let parts = whole.split(canvas.largest_tile, Apron::of(shot.scene, shot.size).reach);
                for (number, tile) in parts.iter().enumerate() {
                    let progress = |share: f64| {
                        let of_tile = (number as f64 + share) / parts.len() as f64;
                        (self.audience.progress)((index as f64 + of_tile) / self.tiles.len() as f64)
                    };
                    let part = Part { tile: *tile, of: *whole, is_last: number + 1 == parts.len() };
                    let shot = Shot { tile: *tile, ..shot };
                    let drawn = async {
                        if shot.scene.post.bloom.is_some() && tile.kept.size != shot.size && !has_glare {
                            self.gather_glare(canvas, shot, || progress(0.0)).await?;
                            has_glare = true;
                        }
                        let later = parts[number + 1..].iter().chain(&self.tiles[index + 1..]);
                        let turn = self.samples.limits().map(|limits| Turn::new(limits, *tile, begun, later));
                        let mean =
                            self.sample(canvas, shot, self.samples, turn, self.audience.so_far, progress).await?;
                        // Unless the central sample came last, this takes it for what is recorded besides the picture.
                        self.take(canvas, Shot { output: Output::Develop(mean, encoding), ..shot }, |_| progress(1.0))
                            .await?;
                        collect(canvas, part).await?;
                        show(canvas, shot, mean, self.audience.so_far).await
                    };
                    let Err(error) = drawn.await else { continue };
                    canvas.survive(error, &mut losses).await?;
                    has_glare = false;
                    continue 'again;
                }
                break;
            }
        }
        Ok(())
    }

    /// Bloom reaches across tiles, so they take it from a small copy of the whole picture.
    async fn gather_glare(
        &self,
        canvas: &mut Canvas,
        shot: Shot<'_>,
        progress: impl Fn() -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let size = shot.size.map(|side| side.div_ceil(bloom_cell(shot.size).div_ceil(2)));
        let (count, apron) = (self.samples.most(shot.scene).min(GLARE_SAMPLES), Apron::of(shot.scene, shot.size));
        // Targets that had to grow later would lose it.
        let parts = self.tiles.iter().flat_map(|tile| tile.split(canvas.largest_tile, apron.reach));
        let tiles = split(size, canvas.largest_tile, apron);
        let sizes: Vec<_> = parts.chain(tiles.clone()).map(|tile| sampling::room_for(tile.drawn.size)).collect();
        sizes.into_iter().for_each(|size| canvas.reserve(size));
        for tile in tiles {
            let shot = Shot { size, tile, records: Records::Picture, show: Show::Picture, ..shot };
            let mean = self.sample(canvas, shot, count.into(), None, None, |_| progress()).await?;
            self.take(canvas, Shot { output: Output::Glare(mean), ..shot }, |_| progress()).await?;
        }
        Ok(())
    }

    /// Submits one shot, of the moment that its sample sees.
    async fn take(
        &self,
        canvas: &mut Canvas,
        shot: Shot<'_>,
        progress: impl Fn(f64) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        progress(0.0)?;
        let scene = self.moments.get(shot.sample as usize).unwrap_or(shot.scene);
        canvas.chart(&Shot { scene, ..shot }).await;
        canvas.begin(&Shot { scene, ..shot }, Vec::new())?;
        canvas.submit(progress).await
    }

    /// Gathers a tile's samples, until its schedule or its `turn` is over.
    async fn sample(
        &self,
        canvas: &mut Canvas,
        shot: Shot<'_>,
        samples: Samples,
        mut turn: Option<Turn>,
        so_far: Option<&SoFar>,
        progress: impl Fn(f64) -> anyhow::Result<()>,
    ) -> anyhow::Result<Mean> {
        let (mut schedule, mut spare) = (Schedule::new(samples, shot.scene, shot.tile.drawn.size, 1), 0);
        while !schedule.is_over() && !turn.as_ref().is_some_and(Turn::is_over) {
            if schedule.wants_noise() {
                schedule.hear(&canvas.noise().await?);
            }
            let of_tile = |share: f64| {
                progress(
                    turn.as_ref().map_or(schedule.progress(share) / f64::from(samples.most(shot.scene)), Turn::share),
                )
            };
            self.take(canvas, schedule.shot(shot, spare, None), of_tile).await?;
            if !schedule.advance(&mut spare) {
                continue;
            }
            show(canvas, shot, schedule.mean, so_far.filter(|so_far| !schedule.is_over() && so_far.is_due())).await?;
            let Some(turn) = &mut turn else { continue };
            turn.samples = schedule.mean.samples;
            if turn.wants_a_look() {
                let output = Output::Develop(schedule.mean, Encoding::Floats);
                self.take(canvas, Shot { output, records: Records::Picture, ..shot }, |_| progress(turn.share()))
                    .await?;
                turn.look_at(canvas.wide_picture().await?);
            }
        }
        turn.inspect(Turn::report);
        Ok(schedule.mean)
    }
}

/// Develops the mean of a tile into the picture so far, if there is one.
async fn show(canvas: &mut Canvas, shot: Shot<'_>, mean: Mean, so_far: Option<&SoFar>) -> anyhow::Result<()> {
    let Some(so_far) = so_far else { return Ok(()) };
    let output = Output::Develop(mean, Encoding::Bytes);
    canvas.begin(&Shot { output, records: Records::Picture, ..shot }, Vec::new())?;
    canvas.submit(|_| Ok(())).await?;
    let pixels = canvas.picture().await?.pixels;
    so_far.paste(shot.size, shot.tile.kept, |pixel| pixels[shot.tile.index_of(pixel)]);
    Ok(())
}

/// What has just been drawn: one of a still's tiles, or some of it.
pub(super) struct Part {
    pub tile: Tile,
    pub of: Tile,
    /// Whether it completes that tile.
    pub is_last: bool,
}
