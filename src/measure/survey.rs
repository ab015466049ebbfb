//! Counts a picture's estimates, and its wrong pixels against a slow, careful march.

use serde::{Deserialize, Serialize};

use super::Histogram;
use crate::render::{Canvas, Hit, Pass, Records, Shot, refuse_cut_short};
use crate::scene::Scene;
use crate::scene::march::{March, Normals, Strategy};

/// A depth that is off by more than this many pixel widths is wrong.
const TOLERANCE: f64 = 8.0;

/// Whether `found` differs from `reference` in hit or miss, or too much in depth. A miss is infinite.
pub(crate) fn is_wrong(found: f64, reference: f64, pixel_angle: f64) -> bool {
    found.is_finite() != reference.is_finite() || (found - reference).abs() > TOLERANCE * pixel_angle * reference
}

/// Marches each tile of a picture in turn, and hands over its hits.
async fn march_tiles(
    canvas: &mut Canvas,
    whole: Shot<'_>,
    last: Pass,
    mut visit: impl AsyncFnMut(&mut Canvas, Vec<Hit>) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    for tile in canvas.bare_tiles(whole.size) {
        canvas.draw_through(&Shot { tile, ..whole }, last).await?;
        let hits = canvas.hits().await?;
        refuse_cut_short(hits.iter().filter(|hit| hit.cut_short).count())?;
        visit(canvas, hits).await?;
    }
    Ok(())
}

/// The depths of the reference march, tile after tile.
pub(crate) struct Reference(Vec<f32>);

impl Reference {
    /// `Plain` with half steps and four times the step limit.
    pub async fn of(canvas: &mut Canvas, scene: &Scene, size: [u32; 2]) -> anyhow::Result<Self> {
        let (max_steps, far) = (4 * scene.march.max_steps, Some(scene.span()[1]));
        let march = March { strategy: Strategy::Plain, step_factor: 0.5, max_steps, far, ..scene.march.clone() };
        let careful = Scene { march, ..scene.clone() };
        let mut depths = Vec::new();
        march_tiles(canvas, Shot::new(&careful, size), Pass::MARCH, async |_, hits| {
            depths.extend(hits.iter().map(|hit| hit.distance));
            Ok(())
        })
        .await?;
        Ok(Self(depths))
    }
}

/// What finding the primary surface cost, and how well it went.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Survey {
    /// The estimates of each pixel's own ray, rejected steps included.
    pub steps: Histogram,
    /// The formula's iterations at each hit.
    pub iterations: Histogram,
    pub prepass_estimates: u64,
    pub exhausted: u64,
    pub wrong: u64,
}

impl Survey {
    pub async fn against(
        canvas: &mut Canvas,
        scene: &Scene,
        size: [u32; 2],
        reference: &Reference,
    ) -> anyhow::Result<Self> {
        let (mut survey, mut depths) = (Self::default(), reference.0.iter());
        let pixel_angle = scene.camera.pixel_angle(size[1]);
        march_tiles(canvas, Shot::new(scene, size), Pass::MARCH, async |canvas, hits| {
            survey.prepass_estimates += canvas.prepass_estimates().await?;
            for (hit, depth) in hits.iter().zip(depths.by_ref()) {
                survey.steps.add(hit.steps, 1);
                if hit.distance.is_finite() {
                    survey.iterations.add(hit.iterations, 1);
                }
                survey.exhausted += u64::from(hit.exhausted);
                survey.wrong += u64::from(is_wrong(hit.distance.into(), (*depth).into(), pixel_angle));
            }
            Ok(())
        })
        .await?;
        Ok(survey)
    }

    pub async fn of(canvas: &mut Canvas, scene: &Scene, size: [u32; 2]) -> anyhow::Result<Self> {
        let reference = Reference::of(canvas, scene, size).await?;
        Self::against(canvas, scene, size, &reference).await
    }

    pub fn per_pixel(&self, count: u64) -> f64 {
        count as f64 / self.steps.pixels() as f64
    }

    pub fn evaluations_per_pixel(&self) -> f64 {
        self.per_pixel(self.steps.sum() + self.prepass_estimates)
    }

    pub fn wrong_fraction(&self) -> f64 {
        self.per_pixel(self.wrong)
    }
}

/// The estimates a pixel that are spent on anything but finding the primary surface.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct OtherEstimates {
    pub normals: f64,
    /// Shadows, occlusion, and the rays of mirrors and glass.
    pub light: f64,
    pub water: f64,
}

impl OtherEstimates {
    /// Counts them with shaders of their own, so that the normal picture carries no counter.
    pub async fn of(canvas: &mut Canvas, scene: &Scene, size: [u32; 2]) -> anyhow::Result<Self> {
        let taps = if scene.march.normals == Normals::Central { 6.0 } else { 4.0 };
        let pixels = f64::from(size[0]) * f64::from(size[1]);
        let mut counts = Self::default();
        march_tiles(
            canvas,
            Shot { records: Records::Counts, ..Shot::new(scene, size) },
            Pass::WATER,
            async |canvas, hits| {
                counts.normals += taps * hits.iter().filter(|hit| hit.solid).count() as f64 / pixels;
                counts.light += canvas.light_estimates(&hits).await? as f64 / pixels;
                if scene.water.is_some() {
                    counts.water += canvas.water_estimates(&hits).await? as f64 / pixels;
                }
                Ok(())
            },
        )
        .await?;
        Ok(counts)
    }
}
