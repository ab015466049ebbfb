//! Finds out whether a view's estimate overshoots, from the renderer's calibration rays.

use crate::render::{Canvas, Shot};
use crate::scene::Scene;
use crate::scene::march::{March, Strategy};

/// The share of the rays that may be able to step past their hit: before anything is said, and once that is mended.
/// Most such rays still land well.
const TOLERATED: [f64; 2] = [0.025, 0.01];
const LEAST_HEIGHT: u32 = 128;
/// The step factors that are suggested, in turn.
const FACTORS: [f64; 13] = [0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.25, 0.2, 0.15, 0.1, 0.05, 0.02];

/// For each share in [`TOLERATED`], the largest step factor that no more rays could overshoot with. The rays that find
/// out take `step_factor`.
async fn safe_factors(
    canvas: &mut Canvas,
    scene: &Scene,
    size: [u32; 2],
    step_factor: f64,
) -> anyhow::Result<[f64; 2]> {
    let march = March { step_factor, ..scene.march.clone() };
    let mut strides = canvas.safe_strides(&Shot::new(&Scene { march, ..scene.clone() }, size)).await?;
    strides.sort_by(f32::total_cmp);
    // A small fractal is held to its own rays, and not to those of the sky around it.
    let counted = strides.len().min(2 * strides.iter().filter(|stride| stride.is_finite()).count()) as f64;
    Ok(TOLERATED.map(|share| strides.get((share * counted) as usize).map_or(f64::INFINITY, |safe| f64::from(*safe))))
}

/// The rays pass through pixels' centres, and a tiny picture has too few to judge by.
fn enlarged(size: [u32; 2]) -> [u32; 2] {
    size.map(|side| side * LEAST_HEIGHT.div_ceil(size[1]))
}

/// Whether the estimate overshoots in a picture of this size, at this step factor. `Auto` mends that by itself.
pub(crate) async fn is_warned_of(
    canvas: &mut Canvas,
    scene: &Scene,
    size: [u32; 2],
    step_factor: f64,
) -> anyhow::Result<bool> {
    if scene.march.strategy == Strategy::Auto || scene.eye_is_inside(size[1]) {
        return Ok(false);
    }
    let factor = step_factor.min(1.0);
    Ok(safe_factors(canvas, scene, enlarged(size), factor).await?[0] < 0.95 * factor)
}

/// What to tell the user if it does at the scene's own step factor.
pub(crate) async fn caution(canvas: &mut Canvas, scene: &Scene, size: [u32; 2]) -> anyhow::Result<Option<String>> {
    let (mut factor, size) = (scene.march.step_factor.min(1.0), enlarged(size));
    if !is_warned_of(canvas, scene, size, factor).await? {
        return Ok(None);
    }
    let mut safe = safe_factors(canvas, scene, size, factor).await?[1];
    // Rays that overshoot themselves see only some of the trouble, so each suggestion is tried.
    while let Some(lower) = FACTORS.into_iter().find(|lower| *lower <= 1.01 * safe && *lower < factor) {
        factor = lower;
        safe = safe_factors(canvas, scene, size, factor).await?[1];
        if factor <= 1.01 * safe {
            return Ok(Some(format!(
                "the estimate overshoots here; the Auto strategy or a step factor of {factor} mends that (march.step_factor={factor})"
            )));
        }
    }
    Ok(Some(
        "the estimate overshoots here by jumps; the Auto strategy or a step factor of 0.1 makes the holes small (march.step_factor=0.1)"
            .to_owned(),
    ))
}
