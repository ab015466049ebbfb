//! Draws one antialiased picture of any size.

use glam::{DVec2, Vec3};

use super::so_far::SoFar;
use super::stopping::Stopping;
use crate::render::sampling::{self, Batch, GROUP, Limits, Samples};
use crate::render::tile::{LARGEST, Rect, Tile, apron, split};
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
        let Rect { origin: [left, top], size: [width, _] } = shot.tile.drawn;
        let position = |(hit, at): (&Hit, u32)| {
            let distance =
                self.crossings.get(at as usize).map_or(hit.distance, |water| water.distance.min(hit.distance));
            let pixel = DVec2::new((left + at % width).into(), (top + at / width).into()) + 0.5;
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
    /// For motion blur, the scene that each of an exact number of samples sees. A sample with none sees the shot's.
    pub moments: &'a [Scene],
    pub audience: Audience<'a>,
}

impl<'a> Still<'a> {
    pub fn new(scene: &'a Scene, size: [u32; 2], samples: impl Into<Samples>) -> Self {
        let tiles = split(size, LARGEST, apron(scene, size));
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
            if !crossings.is_empty() {
                tile.paste(crossings, whole, &mut layers.crossings, 1);
            }
            if !raw.is_empty() {
                tile.paste(raw, whole, &mut layers.raw, 1);
                tile.paste(albedo, whole, &mut layers.albedo, 1);
            }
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
        let mut stopping = Stopping::of(&self.tiles);
        let mut has_glare = false;
        for (index, whole) in self.tiles.iter().enumerate().filter(|(_, tile)| (self.is_wanted)(tile)) {
            let mut losses = 0;
            'again: loop {
                let parts = whole.split(canvas.largest_tile, apron(shot.scene, shot.size));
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
                        let mean = match self.samples {
                            Samples::Until(limits) => {
                                self.sample_until(canvas, shot, (limits, &mut stopping), encoding, progress).await?
                            }
                            Samples::AsNeeded if shot.scene.lights.tracing().is_none() => {
                                self.sample_as_needed(canvas, shot, encoding, progress).await?
                            }
                            samples => self.sample_evenly(canvas, shot, samples.nominal(), encoding, progress).await?,
                        };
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
        let (count, reach) = (self.samples.nominal().min(GLARE_SAMPLES), apron(shot.scene, shot.size));
        // Targets that had to grow later would lose it.
        let parts = self.tiles.iter().flat_map(|tile| tile.split(canvas.largest_tile, reach));
        let tiles = split(size, canvas.largest_tile, reach);
        let sizes: Vec<_> = parts.chain(tiles.clone()).map(|tile| sampling::room_for(tile.drawn.size)).collect();
        sizes.into_iter().for_each(|size| canvas.reserve(size));
        for tile in tiles {
            let shot = Shot { size, tile, records: Records::Picture, show: Show::Picture, ..shot };
            for taken in 0..count {
                self.take(canvas, Shot { sample: taken, output: Output::after(taken, None), ..shot }, |_| progress())
                    .await?;
            }
            self.take(canvas, Shot { output: Output::Glare(Mean::after(count)), ..shot }, |_| progress()).await?;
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

    /// The central sample comes last, so that the targets hold it when they are read. Paths record nothing, so where
    /// more than the picture is recorded, developing takes another for that.
    async fn sample_evenly(
        &self,
        canvas: &mut Canvas,
        shot: Shot<'_>,
        count: u32,
        encoding: Encoding,
        progress: impl Fn(f64) -> anyhow::Result<()>,
    ) -> anyhow::Result<Mean> {
        let develops_apart = shot.scene.lights.tracing().is_some() && shot.records > Records::Picture;
        let records = if develops_apart { Records::Picture } else { shot.records };
        for (taken, sample) in (0..).zip((0..count).rev()) {
            let output = Output::after(taken, (sample == 0 && !develops_apart).then_some(encoding));
            let of_tile = |share: f64| progress((f64::from(taken) + share) / f64::from(count));
            self.take(canvas, Shot { sample, output, records, ..shot }, of_tile).await?;
            let so_far = self.audience.so_far.filter(|so_far| sample > 0 && so_far.is_due());
            show(canvas, shot, Mean::after(taken + 1), so_far).await?;
        }
        if develops_apart {
            let output = Output::Develop(Mean::after(count), encoding);
            self.take(canvas, Shot { output, ..shot }, |_| progress(1.0)).await?;
        }
        Ok(Mean::after(count))
    }

    async fn sample_until(
        &self,
        canvas: &mut Canvas,
        shot: Shot<'_>,
        (limits, stopping): (Limits, &mut Stopping),
        encoding: Encoding,
        progress: impl Fn(f64) -> anyhow::Result<()>,
    ) -> anyhow::Result<Mean> {
        let (mut turn, plain) = (stopping.turn(limits, shot.tile), Shot { records: Records::Picture, ..shot });
        while !turn.is_over() {
            let (sample, share) = (turn.samples, turn.share());
            self.take(canvas, Shot { sample, output: Output::after(sample, None), ..plain }, |_| progress(share))
                .await?;
            turn.samples += 1;
            if turn.wants_a_look() {
                let output = Output::Develop(Mean::after(turn.samples), Encoding::Floats);
                self.take(canvas, Shot { output, ..plain }, |_| progress(share)).await?;
                turn.look_at(canvas.wide_picture().await?);
            }
        }
        let mean = Mean::after(turn.samples);
        turn.report();
        self.take(canvas, Shot { output: Output::Develop(mean, encoding), ..shot }, |_| progress(1.0)).await?;
        Ok(mean)
    }

    /// No packed sample is central. Where more than the picture is recorded, developing takes one for that.
    async fn sample_as_needed(
        &self,
        canvas: &mut Canvas,
        shot: Shot<'_>,
        encoding: Encoding,
        progress: impl Fn(f64) -> anyhow::Result<()>,
    ) -> anyhow::Result<Mean> {
        // The share of the work that the first round usually is.
        const FIRST: f64 = 0.35;
        let round = async |canvas: &mut Canvas, batches: Vec<Batch>, mean: Mean, [start, end]: [f64; 2]| {
            for (done, batch) in batches.iter().enumerate() {
                let of_tile = |share: f64| start + (end - start) * (done as f64 + share) / batches.len() as f64;
                let output = Output::Accumulate { mean, into: 1 - mean.slot, develop: None };
                progress(of_tile(0.0))?;
                canvas.begin(&Shot { batch: Some(batch), records: Records::Picture, output, ..shot }, Vec::new())?;
                canvas.submit(|share| progress(of_tile(share))).await?;
            }
            anyhow::Ok(())
        };
        let size = shot.tile.drawn.size;
        round(canvas, Batch::first_round(size), Mean { samples: 0, slot: 1 }, [0.0, FIRST]).await?;
        let batches = Batch::second_round(size, &canvas.noise().await?);
        let [first, second] = [0, 1].map(|slot| Mean { samples: GROUP, slot });
        show(canvas, shot, first, self.audience.so_far).await?;
        round(canvas, batches, first, [FIRST, 1.0]).await?;
        canvas.begin(&Shot { output: Output::Develop(second, encoding), ..shot }, Vec::new())?;
        canvas.submit(|_| progress(1.0)).await.map(|()| second)
    }
}

/// Develops the mean of a tile into the picture so far, if there is one.
async fn show(canvas: &mut Canvas, shot: Shot<'_>, mean: Mean, so_far: Option<&SoFar>) -> anyhow::Result<()> {
    let Some(so_far) = so_far else { return Ok(()) };
    let output = Output::Develop(mean, Encoding::Bytes);
    canvas.begin(&Shot { output, records: Records::Picture, ..shot }, Vec::new())?;
    canvas.submit(|_| Ok(())).await?;
    let pixels = canvas.picture().await?.pixels;
    so_far.paste(shot.size, shot.tile.kept, |pixel| pixels[shot.tile.drawn.index_of(pixel)]);
    Ok(())
}

/// What has just been drawn: one of a still's tiles, or some of it.
pub(super) struct Part {
    pub tile: Tile,
    pub of: Tile,
    /// Whether it completes that tile.
    pub is_last: bool,
}
