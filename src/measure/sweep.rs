//! Cost against accuracy, as one parameter runs through a range.

use super::overshoot;
use super::survey::{Reference, Survey};
use super::timing::{march_ms, time_frame};
use crate::bookmark::patch;
use crate::export::still::Listener;
use crate::render::{Canvas, Pass};
use crate::scene::Scene;

pub(crate) const STEP_FACTOR: &str = "march.step_factor";

/// The factors among which the fastest safe one is sought, and how many of them are tried.
const STEP_FACTORS: [f64; 19] =
    [0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.25, 1.5, 1.75, 2.0];
const TRIED: usize = 13;
/// A setting is safe if it gets at most this share of the pixels wrong.
pub(crate) const SAFE: f64 = 0.005;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Point {
    pub value: f64,
    pub evaluations_per_pixel: f64,
    pub wrong_fraction: f64,
    pub march_ms: f64,
}

/// The factors that are worth trying for a picture of `size`: none that the status bar would warn of.
pub(crate) async fn step_factors(canvas: &mut Canvas, scene: &Scene, size: [u32; 2]) -> anyhow::Result<Vec<f64>> {
    let mut count = STEP_FACTORS.len();
    while count > 0 && overshoot::is_warned_of(canvas, scene, size, STEP_FACTORS[count - 1]).await? {
        count -= 1;
    }
    // Far smaller ones only take longer.
    let least = STEP_FACTORS[count.saturating_sub(1)].min(1.0) * 0.29;
    Ok(STEP_FACTORS[count.saturating_sub(TRIED)..count].iter().copied().filter(|factor| *factor > least).collect())
}

/// Measures `scene` with the field at `path` set to each value. Values that it refuses are left out.
pub(crate) async fn sweep(
    canvas: &mut Canvas,
    scene: &Scene,
    size: [u32; 2],
    path: &str,
    values: &[f64],
    progress: Listener<'_>,
) -> anyhow::Result<Vec<Point>> {
    // The reference does not depend on the step factor, so one serves that whole sweep.
    let shared = if path == STEP_FACTOR { Some(Reference::of(canvas, scene, size).await?) } else { None };
    let mut points = Vec::new();
    for (done, &value) in values.iter().enumerate() {
        progress(done as f64 / values.len() as f64)?;
        let Ok(scene) = patch(scene, &[format!("{path}={value:?}")]) else { continue };
        let survey = match &shared {
            Some(reference) => Survey::against(canvas, &scene, size, reference).await?,
            None => Survey::of(canvas, &scene, size).await?,
        };
        let march_ms = march_ms(&time_frame(canvas, &scene, size, Pass::MARCH).await?);
        let (evaluations_per_pixel, wrong_fraction) = (survey.evaluations_per_pixel(), survey.wrong_fraction());
        points.push(Point { value, evaluations_per_pixel, wrong_fraction, march_ms });
    }
    Ok(points)
}

/// The safe point with the fewest estimates, which unlike time is the same on every run.
pub(crate) fn fastest_safe(points: &[Point]) -> Option<Point> {
    let safe = points.iter().filter(|point| point.wrong_fraction <= SAFE);
    safe.min_by(|a, b| a.evaluations_per_pixel.total_cmp(&b.evaluations_per_pixel)).copied()
}
