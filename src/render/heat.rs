//! The colour scale of every heat map.
//!
//! It is a spiral in Oklab (Ottosson 2020) whose lightness rises evenly, so equal differences in
//! value look equally different, in grey too.

use glam::{DMat3, DVec3};

/// Marks exhausted rays. It is nowhere on the scale.
pub(crate) const EXHAUSTED: [u8; 3] = [255, 40, 60];

fn oklab(share: f64) -> DVec3 {
    let hue = (305.0 - 200.0 * share).to_radians();
    let chroma = 0.085 + 0.075 * share * share;
    DVec3::new(0.24 + 0.69 * share, chroma * hue.cos(), chroma * hue.sin())
}

/// The gamma-encoded colour for a share from 0 to 1.
pub(crate) fn colour(share: f64) -> DVec3 {
    let to_cones = DMat3::from_cols_array_2d(&[
        [1.0, 1.0, 1.0],
        [0.396_337_777_4, -0.105_561_345_8, -0.089_484_177_5],
        [0.215_803_757_3, -0.063_854_172_8, -1.291_485_548],
    ]);
    let to_rgb = DMat3::from_cols_array_2d(&[
        [4.076_741_662_1, -1.268_438_004_6, -0.004_196_086_3],
        [-3.307_711_591_3, 2.609_757_401_1, -0.703_418_614_7],
        [0.230_969_929_2, -0.341_319_396_5, 1.707_614_701],
    ]);
    let cones = to_cones * oklab(share.clamp(0.0, 1.0));
    (to_rgb * (cones * cones * cones)).clamp(DVec3::ZERO, DVec3::ONE).map(crate::param::to_srgb)
}

pub(crate) fn bytes(share: f64) -> [u8; 3] {
    colour(share).to_array().map(|channel| (channel * 255.0).round() as u8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lightness_rises_evenly() {
        let lightness =
            |share: f64| colour(share).map(crate::param::from_srgb).dot(DVec3::new(0.2126, 0.7152, 0.0722)).cbrt();
        for step in 0..10 {
            let rise = lightness(f64::from(step + 1) / 10.0) - lightness(f64::from(step) / 10.0);
            assert!((0.055..0.085).contains(&rise), "step {step} rises by {rise}");
        }
    }
}
