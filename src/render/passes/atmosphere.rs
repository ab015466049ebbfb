//! The colours of the air for a height of the sun. They are chosen by eye, not simulated.

use glam::{DVec3, dvec3};

/// Linear colours.
#[derive(Clone, Copy)]
pub(super) struct Air {
    pub zenith: DVec3,
    /// The horizon away from the sun.
    pub horizon: DVec3,
    /// The horizon under the sun.
    pub sunset: DVec3,
    /// The share of sunlight that gets through.
    pub sun: DVec3,
}

/// By the sun's elevation in degrees.
const KEYS: [(f64, [DVec3; 4]); 6] = [
    (-12.0, [dvec3(0.002, 0.004, 0.014), dvec3(0.008, 0.012, 0.03), dvec3(0.02, 0.018, 0.04), DVec3::ZERO]),
    (-4.0, [dvec3(0.008, 0.018, 0.065), dvec3(0.05, 0.05, 0.12), dvec3(0.42, 0.11, 0.06), DVec3::ZERO]),
    (0.5, [dvec3(0.012, 0.032, 0.115), dvec3(0.15, 0.11, 0.2), dvec3(0.95, 0.24, 0.05), dvec3(0.9, 0.3, 0.08)]),
    (7.0, [dvec3(0.018, 0.06, 0.19), dvec3(0.3, 0.24, 0.3), dvec3(1.1, 0.42, 0.12), dvec3(1.0, 0.56, 0.25)]),
    (17.0, [dvec3(0.02, 0.085, 0.29), dvec3(0.34, 0.4, 0.52), dvec3(0.85, 0.6, 0.36), dvec3(1.0, 0.82, 0.6)]),
    (38.0, [dvec3(0.018, 0.09, 0.35), dvec3(0.3, 0.46, 0.68), dvec3(0.52, 0.6, 0.7), dvec3(1.0, 0.98, 0.95)]),
];

pub(super) fn air(toward_sun: DVec3, haze: f64) -> Air {
    let elevation = toward_sun.z.clamp(-1.0, 1.0).asin().to_degrees();
    let next = KEYS.partition_point(|(at, _)| *at <= elevation).clamp(1, KEYS.len() - 1);
    let ((from, low), (to, high)) = (KEYS[next - 1], KEYS[next]);
    let share = ((elevation - from) / (to - from)).clamp(0.0, 1.0);
    let [zenith, horizon, sunset, sun] = [0, 1, 2, 3].map(|key| low[key].lerp(high[key], share));
    let hazy = |colour: DVec3| colour.lerp(DVec3::splat(colour.element_sum() / 3.0), 0.7 * haze * haze);
    Air { zenith: hazy(zenith), horizon: hazy(horizon), sunset, sun }
}
