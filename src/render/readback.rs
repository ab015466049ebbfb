//! Reads a canvas's targets back, with lengths in the scene's `length_unit`.

use glam::{DVec2, Vec3, Vec3Swizzles};

use super::passes::Pass;
use super::passes::march::{self, COVERED, CUT_SHORT, EXHAUSTED, ONE_ITERATION, Probe, READOUT_SIDE, SOLID, WET};
use super::targets::Target;
use super::{Canvas, Shot};

/// What shaders write in place of infinity.
const HUGE: f32 = 1e29;

/// Gamma-encoded RGBA bytes, row by row from the top.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Picture {
    pub size: [u32; 2],
    pub pixels: Vec<[u8; 4]>,
}

/// What the march found for one pixel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hit {
    /// Infinite on a miss, and for an exhausted ray.
    pub distance: f32,
    pub steps: u32,
    pub iterations: u32,
    pub exhausted: bool,
    /// The driver ended the shader's loops early, so the pixel may be wrong.
    pub cut_short: bool,
    /// Whether it is shaded as a point of the fractal.
    pub solid: bool,
    /// Whether water might hide it.
    wet: bool,
    /// Whether the light pass shades it.
    lit: bool,
}

/// Where one pixel's ray met the water. Lengths are infinite where there is nothing to measure.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossing {
    pub distance: f32,
    pub reflectance: f32,
    pub path: f32,
}

impl Canvas {
    fn texels<T: bytemuck::Pod>(&mut self, target: Target) -> anyhow::Result<Vec<T>> {
        let [width, height] = if target == self.shown.0 { self.shown.1 } else { target.size(self.extent) };
        let row = width as usize * size_of::<T>();
        let stride = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize);
        let usage = wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ;
        let buffer = self.gpu.buffer("readback", stride as u64 * u64::from(height), usage);
        let layout =
            wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(stride as u32), rows_per_image: None };
        let mut encoder = self.gpu.encoder("readback");
        encoder.copy_texture_to_buffer(
            self.targets.view(&self.gpu.device, target).texture().as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        );
        self.gpu.fetch(encoder, &buffer, |bytes| {
            let mut texels = vec![T::zeroed(); width as usize * height as usize];
            let rows = bytemuck::cast_slice_mut::<T, u8>(&mut texels).chunks_mut(row).zip(bytes.chunks(stride));
            rows.for_each(|(into, from)| into.copy_from_slice(&from[..row]));
            texels
        })
    }

    fn length(&self, views: f32) -> f32 {
        if views >= HUGE { f32::INFINITY } else { (f64::from(views) * self.unit) as f32 }
    }

    pub fn picture(&mut self) -> anyhow::Result<Picture> {
        Ok(Picture { size: self.shown.1, pixels: self.texels(self.shown.0)? })
    }

    /// The picture of a `wide` shot.
    pub fn wide_picture(&mut self) -> anyhow::Result<Vec<[f32; 4]>> {
        self.texels(Target::Wide)
    }

    /// The mean linear light, before tone mapping.
    pub fn light(&mut self) -> anyhow::Result<Vec<[f32; 4]>> {
        self.texels(self.mean)
    }

    pub fn hits(&mut self) -> anyhow::Result<Vec<Hit>> {
        let texels: Vec<[f32; 4]> = self.texels(Target::Hits)?;
        let hit = |[t, steps, _, packed]: [f32; 4]| {
            let has = |flag: u32| packed as u32 & flag != 0;
            Hit {
                distance: if has(EXHAUSTED) { f32::INFINITY } else { self.length(t) },
                steps: steps as u32,
                iterations: if has(SOLID) { packed as u32 / ONE_ITERATION } else { 0 },
                exhausted: has(EXHAUSTED),
                cut_short: has(CUT_SHORT),
                solid: has(SOLID),
                wet: has(WET),
                lit: has(SOLID) && !has(COVERED),
            }
        };
        Ok(texels.into_iter().map(hit).collect())
    }

    /// Fails if the driver cut any of the shot's passes short. It looks only where that is possible.
    pub fn check_loops(&mut self, shot: &Shot<'_>) -> anyhow::Result<()> {
        if !self.gpu.is_software() || !(shot.may_run_out_of_loops() || shot.shading_may_run_out()) {
            return Ok(());
        }
        let mut hits = self.hits()?;
        let wet = shot.scene.water.is_some() && !shot.dry_only;
        for pass in [Some(Pass::Light), wet.then_some(Pass::Water)].into_iter().flatten() {
            let tallies = self.tallies(pass, &hits)?;
            hits.iter_mut().zip(tallies).for_each(|(hit, tally)| hit.cut_short |= tally < 0.0);
        }
        refuse_cut_short(&hits)
    }

    /// Unit normals, and zero on a miss. This undoes `pack_normal` in `packing.wgsl`.
    pub fn normals(&mut self, hits: &[Hit]) -> anyhow::Result<Vec<Vec3>> {
        let unpack = |(texel, hit): ([f32; 4], &Hit)| {
            let flat = Vec3::new(texel[0], texel[1], 0.0).xy();
            let z = 1.0 - flat.abs().element_sum();
            let normal = (flat - flat.signum() * (-z).max(0.0)).extend(z).normalize();
            if hit.distance.is_finite() { normal } else { Vec3::ZERO }
        };
        Ok(self.texels(Target::Surfaces)?.into_iter().zip(hits).map(unpack).collect())
    }

    pub fn crossings(&mut self, hits: &[Hit]) -> anyhow::Result<Vec<Crossing>> {
        let texels: Vec<[f32; 4]> = self.texels(Target::Crossings)?;
        let crossing = |(texel, hit): ([f32; 4], &Hit)| {
            let [t, reflectance, path, _] = if hit.wet { texel } else { [HUGE, 0.0, HUGE, 0.0] };
            Crossing { distance: self.length(t), reflectance, path: self.length(path) }
        };
        Ok(texels.into_iter().zip(hits).map(crossing).collect())
    }

    /// The estimates that the cone prepass took.
    pub fn prepass_estimates(&mut self) -> anyhow::Result<u64> {
        let written = self.plan.iter().flat_map(|(_, stages)| stages).map(|stage| stage.writes[0]);
        let cones: Vec<Target> = written.filter(|target| matches!(target, Target::Cones(_))).collect();
        let count = |level: Target| Ok(self.texels::<[f32; 4]>(level)?.iter().map(|cone| cone[2] as u64).sum::<u64>());
        cones.into_iter().map(count).sum()
    }

    /// The estimates that the light or the water pass of a counting shot took.
    pub fn pass_estimates(&mut self, pass: Pass, hits: &[Hit]) -> anyhow::Result<u64> {
        Ok(self.tallies(pass, hits)?.into_iter().map(|tally| tally as u64).sum())
    }

    /// What `tally` in `shading.wgsl` stored for each pixel, and zero where the pass drew nothing.
    fn tallies(&mut self, pass: Pass, hits: &[Hit]) -> anyhow::Result<Vec<f32>> {
        let water = pass == Pass::Water;
        let texels: Vec<[u16; 4]> = self.texels(if water { Target::Wetted } else { Target::Lit })?;
        let tally = |(texel, hit): (&[u16; 4], &Hit)| {
            let drawn = if water { hit.wet } else { hit.lit };
            if drawn { half::f16::from_bits(texel[3]).to_f32() } else { 0.0 }
        };
        Ok(texels.iter().zip(hits).map(tally).collect())
    }

    /// The steps of one pixel's ray in the shot just marched, as (t, estimate, step, accepted).
    pub fn ray_steps(&mut self, shot: &Shot<'_>, pixel: [u32; 2], count: u32) -> anyhow::Result<Vec<[f32; 4]>> {
        let probe = Probe { pixel: DVec2::from(pixel.map(f64::from)) + 0.5, ..Probe::default() };
        self.probe(&march::inspector(shot), &probe, count.div_ceil(READOUT_SIDE).max(1))?;
        let steps: Vec<[f32; 4]> = self.texels(Target::Readout)?;
        let scaled = |[t, estimate, step, accepted]: [f32; 4]| {
            [self.length(t), self.length(estimate), self.length(step), accepted]
        };
        Ok(steps.into_iter().take(count as usize).map(scaled).collect())
    }

    /// The estimate over a square, [`READOUT_SIDE`] samples a side, in the shot just begun.
    pub fn slice(&mut self, shot: &Shot<'_>, square: &Probe) -> anyhow::Result<Vec<f32>> {
        self.probe(&march::slicer(shot), square, READOUT_SIDE)?;
        Ok(self.texels::<[f32; 4]>(Target::Readout)?.iter().map(|texel| self.length(texel[0])).collect())
    }

    /// How many numbers in all the targets of the last shot are NaN or infinite.
    #[cfg(test)]
    pub fn not_finite(&mut self) -> usize {
        let written: Vec<Target> =
            self.plan.iter().flat_map(|(_, stages)| stages).flat_map(|stage| stage.writes.clone()).collect();
        let count = |target: Target| match target.format() {
            wgpu::TextureFormat::Rgba32Float => {
                self.texels::<[f32; 4]>(target).unwrap().as_flattened().iter().filter(|x| !x.is_finite()).count()
            }
            wgpu::TextureFormat::Rgba16Float => {
                let texels = self.texels::<[u16; 4]>(target).unwrap();
                texels.as_flattened().iter().filter(|x| !half::f16::from_bits(**x).is_finite()).count()
            }
            _ => 0,
        };
        written.into_iter().map(count).sum()
    }
}

/// Fails if the driver ended some ray's loops early, which would be a wrong picture with no error.
pub(crate) fn refuse_cut_short(hits: &[Hit]) -> anyhow::Result<()> {
    let count = hits.iter().filter(|hit| hit.cut_short).count();
    anyhow::ensure!(
        count == 0,
        "this software driver stopped {count} rays after 65,535 loop rounds; lower march.max_steps, the shadows' steps or the \
         formula's iterations, or use a GPU"
    );
    Ok(())
}
