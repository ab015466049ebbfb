//! Times whole frames, with the same shaders that draw every picture.

use serde::{Deserialize, Serialize};

use crate::render::{Canvas, Pass, Shot, Times};
use crate::scene::Scene;

/// Draws one sample of the passes up to `last`, reusing nothing.
pub(crate) async fn time_frame(
    canvas: &mut Canvas,
    scene: &Scene,
    size: [u32; 2],
    last: Pass,
) -> anyhow::Result<Times> {
    let mut sum = Times::default();
    for tile in canvas.bare_tiles(size) {
        sum.merge(&canvas.time(&Shot { tile, ..Shot::new(scene, size) }, last).await?);
    }
    Ok(sum)
}

/// The part of the march pass that found the surface, without its normals.
pub(crate) fn march_ms(times: &Times) -> f64 {
    times.of_draws(&["calibrate", "stride", "cones", "trace"])
}

/// Repeated timings, in milliseconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Spread {
    pub min: f64,
    pub median: f64,
    pub max: f64,
}

impl Spread {
    pub fn of(values: impl Iterator<Item = f64>) -> Self {
        let mut values: Vec<f64> = values.collect();
        values.sort_by(f64::total_cmp);
        let at = |index: usize| values.get(index).copied().unwrap_or_default();
        let last = values.len().saturating_sub(1);
        Self { min: at(0), median: 0.5 * (at(last / 2) + at(last.div_ceil(2))), max: at(last) }
    }

    /// Half the range, as a percentage of the median.
    pub fn percent(&self) -> f64 {
        50.0 * (self.max - self.min) / self.median.max(1e-9)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_median_ignores_an_outlier() {
        assert_eq!(Spread::of([900.0, 10.0, 12.0].into_iter()), Spread { min: 10.0, median: 12.0, max: 900.0 });
        assert_eq!(Spread::of([4.0, 1.0, 2.0, 9.0].into_iter()).median, 3.0);
    }
}
