//! Counts a picture's estimates, and its wrong pixels against a slow, careful march.

use serde::{Deserialize, Serialize};

use super::Histogram;
use crate::render::tile::Rect;
use crate::render::{Canvas, Hit, Pass, Records, Shot, refuse_cut_short};
use crate::scene::Scene;
use crate::scene::march::{March, Normals, Strategy};

/// A depth that is off by more than this many pixel widths is wrong.
const TOLERANCE: f64 = 8.0;

/// Whether `found` differs from `reference` in hit or miss, or too much in depth. A miss is infinite.
pub(crate) fn is_wrong(found: f64, reference: f64, pixel_angle: f64) -> bool {
    found.is_finite() != reference.is_finite() || (found - reference).abs() > TOLERANCE * pixel_angle * reference
}

/// How a pixel is wrong.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mistaken {
    /// Its ray has passed the surface.
    Passed,
    /// It has stopped before the surface, or where there is none.
    Early,
    Exhausted,
}

/// Marches each tile of a picture in turn, and hands over its hits.
async fn march_tiles(
    canvas: &mut Canvas,
    whole: Shot<'_>,
    last: Pass,
    mut visit: impl AsyncFnMut(&mut Canvas, Rect, Vec<Hit>) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    for tile in canvas.bare_tiles(whole.size) {
        let march = async |canvas: &mut Canvas| {
            canvas.draw_through(&Shot { tile, ..whole }, last).await?;
            let hits = canvas.hits().await?;
            refuse_cut_short(hits.iter().filter(|hit| hit.cut_short).count()).map(|()| hits)
        };
        let hits = canvas.patiently(march).await?;
        visit(canvas, tile.drawn, hits).await?;
    }
    Ok(())
}

/// The shares of the estimate that the reference steps by, in turn.
const SHARES: [f64; 8] = [0.5, 0.25, 0.125, 0.0625, 0.03125, 0.015625, 0.0078125, 0.00390625];
/// It has converged once halving its steps changes no more than this share of the pixels.
pub(crate) const CONVERGED: f64 = 5e-4;

/// A march whose steps have been halved until that made no difference.
pub(crate) struct Reference {
    /// Tile after tile.
    depths: Vec<f32>,
    /// The share of the pixels that its last halving changed.
    pub change: f64,
}

impl Reference {
    /// It marches the field that `Auto` does, with none of its ways.
    pub async fn of(canvas: &mut Canvas, scene: &Scene, size: [u32; 2]) -> anyhow::Result<Self> {
        let march = March { strategy: Strategy::Auto, far: Some(scene.span()[1]), ..scene.march.clone() };
        let (scene, pixel_angle) = (&Scene { march, ..scene.clone() }, scene.camera.pixel_angle(size[1]));
        let mut reference = Self { depths: Vec::new(), change: 1.0 };
        for share in SHARES {
            let shot = Shot { reference: Some(share), ..Shot::new(scene, size) };
            let mut depths = Vec::new();
            march_tiles(canvas, shot, Pass::MARCH, async |_, _, hits| {
                depths.extend(hits.iter().map(|hit| hit.distance));
                Ok(())
            })
            .await?;
            // A hit is a point of the shell whatever found it, so the nearest so far is the truest.
            depths.iter_mut().zip(&reference.depths).for_each(|(depth, before)| *depth = depth.min(*before));
            let pairs = depths.iter().zip(&reference.depths);
            let kept =
                pairs.filter(|(depth, before)| !is_wrong((**before).into(), (**depth).into(), pixel_angle)).count();
            reference = Self { change: 1.0 - kept as f64 / depths.len() as f64, depths };
            if reference.change <= CONVERGED {
                break;
            }
        }
        Ok(reference)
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
    /// Each wrong pixel.
    pub wrong: Vec<([u32; 2], Mistaken)>,
    pub reference_change: f64,
}

impl Survey {
    pub async fn against(
        canvas: &mut Canvas,
        scene: &Scene,
        size: [u32; 2],
        reference: &Reference,
    ) -> anyhow::Result<Self> {
        let (mut survey, mut depths) =
            (Self { reference_change: reference.change, ..Self::default() }, reference.depths.iter());
        let pixel_angle = scene.camera.pixel_angle(size[1]);
        march_tiles(canvas, Shot::new(scene, size), Pass::MARCH, async |canvas, tile, hits| {
            survey.prepass_estimates += canvas.prepass_estimates().await?;
            for ((hit, depth), place) in hits.iter().zip(depths.by_ref()).zip(0..) {
                survey.steps.add(hit.steps, 1);
                if hit.distance.is_finite() {
                    survey.iterations.add(hit.iterations, 1);
                }
                survey.exhausted += u64::from(hit.exhausted);
                if is_wrong(hit.distance.into(), (*depth).into(), pixel_angle) {
                    let how = if hit.exhausted {
                        Mistaken::Exhausted
                    } else if hit.distance > *depth {
                        Mistaken::Passed
                    } else {
                        Mistaken::Early
                    };
                    survey
                        .wrong
                        .push(([tile.origin[0] + place % tile.size[0], tile.origin[1] + place / tile.size[0]], how));
                }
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
        self.per_pixel(self.wrong.len() as u64)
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
            async |canvas, _, hits| {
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
