//! Reads a canvas's targets back, with lengths in the scene's `length_unit`.

use std::sync::Arc;

use glam::{Vec3, Vec3Swizzles};

use super::canvas::Canvas;
use super::device::Submission;
use super::passes::denoise::DENOISED;
use super::passes::march::{self, Hit, Probe, READOUT, SURFACES};
use super::passes::points::{self, ANSWERS, Lattice, Query, Spot};
use super::passes::post::{NOISE, PICTURE};
use super::passes::prepass::{self, SAFE_STRIDES};
use super::passes::{Pass, light, record, refuse_cut_short, water};
use super::recording::Target;
use super::shot::Shot;
use super::tile::Tile;

/// What shaders write in place of infinity.
const HUGE: f32 = 1e29;

/// Gamma-encoded RGBA bytes, row by row from the top.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Picture {
    pub size: [u32; 2],
    pub pixels: Vec<[u8; 4]>,
}

impl Picture {
    pub fn decode(bytes: &[u8]) -> image::ImageResult<Self> {
        let image = image::load_from_memory(bytes)?.into_rgba8();
        Ok(Self { size: image.dimensions().into(), pixels: image.pixels().map(|pixel| pixel.0).collect() })
    }
}

/// Where one pixel's ray met the water. Lengths are infinite where there is nothing to measure.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossing {
    pub distance: f32,
    pub reflectance: f32,
    pub path: f32,
}

impl Canvas {
    fn ask_for(&mut self, target: Target, size: [u32; 2]) -> anyhow::Result<Submission> {
        let gpu = Arc::clone(self.gpu());
        gpu.read(self.executor.targets.view(&gpu, &target)?.texture(), size)
    }

    /// All of a target that the last shot drew, once that is done.
    async fn texels<T: bytemuck::Pod>(&mut self, target: Target) -> anyhow::Result<Vec<T>> {
        self.corner_of(target, target.size(self.executor.recording.size)).await
    }

    /// The same for its top left corner.
    async fn corner_of<T: bytemuck::Pod>(&mut self, target: Target, size: [u32; 2]) -> anyhow::Result<Vec<T>> {
        self.submit(|_| Ok(())).await?;
        let reading = self.ask_for(target, size)?;
        self.gpu().until(|| Ok(reading.is_done()?)).await?;
        self.executor.collect()?;
        reading.texels()
    }

    fn length(&self, views: f32) -> f32 {
        if views >= HUGE { f32::INFINITY } else { (f64::from(views) * self.unit) as f32 }
    }

    pub async fn picture(&mut self) -> anyhow::Result<Picture> {
        let target = self.executor.target(PICTURE)?;
        Ok(Picture { size: target.size(self.executor.recording.size), pixels: self.texels(target).await? })
    }

    /// The picture of a shot that was developed into floats.
    pub async fn wide_picture(&mut self) -> anyhow::Result<Vec<[f32; 4]>> {
        self.texels(self.executor.target(PICTURE)?).await
    }

    /// The mean linear light, before tone mapping.
    pub async fn light(&mut self) -> anyhow::Result<Vec<[f32; 4]>> {
        self.texels(self.executor.target("mean")?).await
    }

    /// The same once it has been denoised.
    pub async fn denoised_light(&mut self) -> anyhow::Result<Vec<[f32; 4]>> {
        self.texels(DENOISED).await
    }

    /// The mean albedo of traced samples.
    pub async fn albedo(&mut self) -> anyhow::Result<Vec<[f32; 4]>> {
        self.texels(self.executor.target("mean_albedo")?).await
    }

    pub async fn hits(&mut self) -> anyhow::Result<Vec<Hit>> {
        let target = self.executor.target("hits")?;
        let words: Vec<u32> = self.texels(target).await?;
        let texels = words.chunks(target.format.components().into());
        Ok(texels.map(|texel| Hit::unpack([texel[0], texel[1]], |t| self.length(t))).collect())
    }

    /// Unit normals, and zero on a miss. This undoes `pack_normal` in `packing.wgsl`.
    pub async fn normals(&mut self, hits: &[Hit]) -> anyhow::Result<Vec<Vec3>> {
        let unpack = |(texel, hit): ([f32; 4], &Hit)| {
            let flat = Vec3::new(texel[0], texel[1], 0.0).xy();
            let z = 1.0 - flat.abs().element_sum();
            let normal = (flat - flat.signum() * (-z).max(0.0)).extend(z).normalize();
            if hit.distance.is_finite() { normal } else { Vec3::ZERO }
        };
        Ok(self.texels(SURFACES).await?.into_iter().zip(hits).map(unpack).collect())
    }

    /// For a shot that records the optics.
    pub async fn crossings(&mut self, hits: &[Hit]) -> anyhow::Result<Vec<Crossing>> {
        let texels: Vec<[f32; 4]> = self.texels(self.executor.target("crossings")?).await?;
        let crossing = |(texel, hit): ([f32; 4], &Hit)| {
            let [t, reflectance, path, _] = if hit.wet && texel[0] != 0.0 { texel } else { [HUGE, 0.0, HUGE, 0.0] };
            Crossing { distance: self.length(t.abs()), reflectance, path: self.length(path) }
        };
        Ok(texels.into_iter().zip(hits).map(crossing).collect())
    }

    fn written(&self) -> Vec<Target> {
        self.executor.recording.draws().flat_map(|(_, draw)| draw.writes.clone()).collect()
    }

    /// Asks for the noise of each block, which the first round of packed samples has left.
    pub fn ask_for_noise(&mut self) -> anyhow::Result<Submission> {
        self.ask_for(NOISE, NOISE.size(self.executor.recording.size))
    }

    pub async fn noise(&mut self) -> anyhow::Result<Vec<f32>> {
        self.texels(NOISE).await
    }

    /// The safe stride of each calibration ray of the last shot, and its estimates.
    async fn calibration_rays(&mut self) -> anyhow::Result<Vec<[f32; 2]>> {
        let drawn = self.executor.recording.draws().filter(|(_, draw)| draw.writes[0].name == SAFE_STRIDES.name);
        let rounds: Vec<_> =
            drawn.map(|(_, draw)| (draw.writes[0], draw.area.map_or(0, |area| area.pixels() as usize))).collect();
        let mut rays = Vec::new();
        for (target, count) in rounds {
            rays.extend(
                self.texels::<[f32; 4]>(target)
                    .await?
                    .into_iter()
                    .take(count)
                    .map(|[stride, estimates, ..]| [stride, estimates]),
            );
        }
        Ok(rays)
    }

    /// Follows only the first round of calibration rays, whatever the strategy. Each gives the most that every estimate on its way could be
    /// multiplied by, and still not reach past the hit. That is infinite for a miss.
    pub async fn safe_strides(&mut self, shot: &Shot<'_>) -> anyhow::Result<Vec<f32>> {
        let shot = Shot { tile: Tile::whole([1, 1]), ..*shot };
        self.chart(&shot).await;
        let mut recording = record(&shot, self.quirks(), [&Pass::MARCH]);
        recording.passes.iter_mut().for_each(|(_, plan)| plan.draws.clear());
        recording.passes[0].1.draws.push(prepass::first_round(&shot, self.quirks()));
        self.begin_recorded(&shot, recording)?;
        let rays = self.calibration_rays().await?.into_iter();
        Ok(rays.map(|[stride, _]| if stride < HUGE { stride } else { f32::INFINITY }).collect())
    }

    /// The estimates that the prepass took.
    pub async fn prepass_estimates(&mut self) -> anyhow::Result<u64> {
        let mut rays = self.calibration_rays().await?;
        for cones in self.written().into_iter().filter(|target| target.name == "cone_notes") {
            rays.extend(self.texels::<[f32; 2]>(cones).await?);
        }
        Ok(rays.iter().map(|[_, estimates]| *estimates as u64).sum())
    }

    /// The estimates that the light pass of a counting shot took.
    pub async fn light_estimates(&mut self, hits: &[Hit]) -> anyhow::Result<u64> {
        self.tally(light::LIT, hits.iter().map(|hit| hit.lit)).await
    }

    /// The same for the water pass.
    pub async fn water_estimates(&mut self, hits: &[Hit]) -> anyhow::Result<u64> {
        self.tally(water::WETTED, hits.iter().map(|hit| hit.wet)).await
    }

    /// The sum of what `tally` in `shading.wgsl` stored, over the pixels that were drawn.
    async fn tally(&mut self, target: Target, drawn: impl Iterator<Item = bool>) -> anyhow::Result<u64> {
        let texels = self.texels::<[u16; 4]>(target).await?.into_iter().zip(drawn);
        Ok(texels.filter(|(_, drawn)| *drawn).map(|(texel, _)| half::f16::from_bits(texel[3]).to_f32() as u64).sum())
    }

    /// The first steps of one pixel's ray, as (t, estimate, step, accepted).
    pub async fn ray_steps(&mut self, shot: &Shot<'_>, pixel: [u32; 2], count: u32) -> anyhow::Result<Vec<[f32; 4]>> {
        self.chart(shot).await;
        let mut recording = record(shot, self.quirks(), [&Pass::MARCH]);
        recording.passes.push(march::inspector(shot, self.quirks(), pixel, count));
        self.begin_recorded(shot, recording)?;
        let steps: Vec<[f32; 4]> = self.texels(READOUT).await?;
        let scaled = |[t, estimate, step, accepted]: [f32; 4]| {
            [self.length(t), self.length(estimate), self.length(step), accepted]
        };
        Ok(steps.into_iter().take(count as usize).map(scaled).collect())
    }

    /// The estimate over a square, [`march::READOUT_SIDE`] samples a side.
    pub async fn slice(&mut self, shot: &Shot<'_>, square: &Probe) -> anyhow::Result<Vec<f32>> {
        self.chart(shot).await;
        let mut recording = record(shot, self.quirks(), [&Pass::MARCH]);
        recording.passes.iter_mut().for_each(|(_, plan)| plan.draws.clear());
        recording.passes.push(march::slicer(shot, self.quirks(), square));
        self.begin_recorded(shot, recording)?;
        Ok(self.texels::<[f32; 4]>(READOUT).await?.iter().map(|texel| self.length(texel[0])).collect())
    }

    /// The answers to a query about at most [`Query::most_points`] spots.
    pub async fn ask(
        &mut self,
        shot: &Shot<'_>,
        lattice: &Lattice,
        query: Query,
        spots: &[Spot],
        progress: impl Fn(f64) -> anyhow::Result<()>,
    ) -> anyhow::Result<Vec<[f32; 4]>> {
        let (shot, count) = (&Shot { tile: Tile::whole([1, 1]), ..*shot }, spots.len() * query.answers_a_point());
        let mut recording = record(shot, self.quirks(), Pass::LIGHT.and_before());
        recording.passes.iter_mut().for_each(|(_, plan)| plan.draws.clear());
        recording.passes.push(points::asking(shot, self.quirks(), lattice, query, spots));
        self.begin_recorded(shot, recording)?;
        self.submit(progress).await?;
        let texels: Vec<[f32; 4]> = self.corner_of(ANSWERS, points::area(count).size).await?;
        let answers: Vec<[f32; 4]> = (0..count).map(|answer| texels[points::texel_of(answer)]).collect();
        refuse_cut_short(answers.iter().filter(|answer| answer[3] < 0.0).count()).map(|()| answers)
    }

    /// How many numbers in all the targets of the last shot are NaN or infinite.
    #[cfg(test)]
    pub async fn not_finite(&mut self) -> usize {
        use wgpu::TextureFormat::{R32Float, Rg32Float, Rg32Uint, Rgba16Float, Rgba32Float, Rgba32Uint};
        let mut count = 0;
        for target in self.written() {
            let words: Vec<u32> = self.texels(target).await.unwrap();
            let numbers: Vec<f32> = match target.format {
                R32Float | Rg32Float | Rgba32Float => words.into_iter().map(f32::from_bits).collect(),
                // Every other word of a hit is a float.
                Rg32Uint | Rgba32Uint => words.into_iter().step_by(2).map(f32::from_bits).collect(),
                Rgba16Float => bytemuck::cast_slice(&words).iter().map(|x| half::f16::from_bits(*x).into()).collect(),
                _ => Vec::new(),
            };
            count += numbers.iter().filter(|x| !x.is_finite()).count();
        }
        count
    }
}
