//! Makes a distance of an estimate that is too long, too short or only an implicit function. It is the twin of
//! `shaders/lib/normalisation.wgsl`, and `docs/marching.md` has the method.
//!
//! Every choice here fades in with what is measured, so that a shape which changes in a film shows no jump.

use glam::DVec3;

use super::descent::{Descent, Estimate, Sample};
use super::extent::{Extent, quantile};

/// The slopes that are left as they are: for a smooth surface, and for a fractal.
const TOLERATED: [[f64; 2]; 2] = [[0.6, 1.02], [0.3, 1.4]];
/// What any other is brought to.
const WANTED: [f64; 2] = [1.0, 0.8];

/// What does not change with the point. Lengths are in the formula's own units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Normalisation {
    /// Multiplies the estimate.
    pub gain: f64,
    /// How far it is divided by its own gradient instead, from 0 to 1.
    pub locality: f64,
    /// A ball that holds the solid, if `is_finite`. Otherwise only the size of its gaps.
    pub centre: DVec3,
    pub radius: f64,
    pub is_finite: bool,
    /// Whether the estimate grows faster than the distance, far from the solid.
    pub outruns: bool,
    /// The value at which it stops growing, if it does.
    pub plateau: Option<f64>,
}

/// From 0 at `from` to 1 at `to`, evenly in the logarithm.
fn ramp(value: f64, from: f64, to: f64) -> f64 {
    ((value / from).ln() / (to / from).ln()).clamp(0.0, 1.0)
}

/// The mean logarithm of those from one share to another, which changes less than any one of them.
fn typical(values: &[f64], from: f64, to: f64) -> Option<f64> {
    let logarithm =
        |step: u32| quantile(values.iter().copied(), from + (to - from) * f64::from(step) / 7.0).map(f64::ln);
    (0..8).map(logarithm).sum::<Option<f64>>().map(|sum| (sum / 8.0).exp())
}

/// For each place on the surface, the slope just off it, if the gradient is nearly the same a little farther off.
fn smooth_slopes(estimate: Estimate<'_>, descents: &[Descent], radius: f64) -> Vec<Option<f64>> {
    let slope = |descent: &Descent| {
        let (landing, outward) = (descent.landing?, descent.samples.last()?.gradient.try_normalize()?);
        let [near, far] = [0.004, 0.012]
            .map(|height| landing + outward * height * radius)
            .map(|at| Sample::at(estimate, at, estimate(at)).gradient);
        let is_smooth =
            [near, outward].iter().all(|other| other.normalize_or_zero().dot(far.normalize_or_zero()) > 0.97);
        Some(is_smooth.then(|| near.length()))
    };
    descents.iter().filter_map(slope).collect()
}

/// The least value that the estimate has all along some way out to the sky.
fn plateau(estimate: Estimate<'_>, descents: &[Descent]) -> Option<f64> {
    let is_level = |start: &Sample| {
        let is_same = |step: u32| (estimate(start.at * 0.8_f64.powi(step as i32)) / start.value - 1.0).abs() < 0.05;
        start.at.length() > 600.0 && start.value > 0.0 && start.value < 100.0 && (1..8).all(is_same)
    };
    descents.iter().map(Descent::start).filter(is_level).map(|start| start.value).reduce(f64::min)
}

impl Normalisation {
    pub const NONE: Self = Self {
        gain: 1.0,
        locality: 0.0,
        centre: DVec3::ZERO,
        radius: 1.0,
        is_finite: false,
        outruns: false,
        plateau: None,
    };

    pub(super) fn of(estimate: Estimate<'_>, descents: &[Descent], extent: &Extent) -> Self {
        let Extent { centre, radius, is_finite, .. } = *extent;
        // Each sample in the air, with how far it is from the surface at most.
        let in_air: Vec<(Sample, f64)> = descents
            .iter()
            .filter_map(|descent| Some((descent, descent.landing?)))
            .flat_map(|(descent, landing)| {
                descent.samples.iter().map(move |sample| (*sample, sample.at.distance(landing)))
            })
            .filter(|(sample, _)| sample.value > 0.0 && sample.gradient.length() > 0.0)
            .collect();
        let slopes = |reach: f64| -> Vec<f64> {
            let within = in_air.iter().filter(|(_, distance)| (1e-3 * radius..reach * radius).contains(distance));
            within.map(|(sample, _)| sample.gradient.length()).collect()
        };
        let (near, all) = (slopes(0.3), slopes(3.0));
        let placed = Self { centre, radius, is_finite, plateau: plateau(estimate, descents), ..Self::NONE };
        let (Some(slope), Some(least), Some(most)) =
            (typical(&near, 0.6, 0.85), typical(&all, 0.05, 0.25), typical(&all, 0.8, 0.95))
        else {
            return placed;
        };
        let on_surface = smooth_slopes(estimate, descents, radius);
        let smooth = ramp((on_surface.iter().flatten().count() as f64 / on_surface.len() as f64).max(0.01), 0.55, 0.75);
        let mixed = |[of_smooth, of_rough]: [f64; 2]| of_rough + smooth * (of_smooth - of_rough);
        let [low, high] = [0, 1].map(|end| mixed(TOLERATED.map(|ends| ends[end])));
        let amount = ramp(slope, low, 0.55 * low).max(ramp(slope, high, mixed([1.05, 2.5])));
        let gain = (mixed(WANTED) / slope).powf(amount);
        let is_no_bound = ramp(most, 1.3, 1.8).max(ramp(most, 0.3, 0.15));
        // A steep part hides behind a flatter one until it is very near, so few descents find it.
        let steepest = quantile(on_surface.iter().flatten().copied(), 0.97).unwrap_or(slope);
        let locality = smooth * (is_no_bound * ramp(most / least, 1.5, 2.1)).max(ramp(gain * steepest, 2.5, 4.0));
        let far = in_air.iter().filter(|(_, distance)| *distance > radius);
        let outruns = is_finite && far.filter(|(sample, distance)| gain * sample.value > 1.1 * distance).count() > 2;
        Self { gain, locality, outruns, ..placed }
    }

    /// Whether it changes more than the scale.
    pub fn reshapes(&self) -> bool {
        self.locality > 0.0 || self.outruns || self.plateau.is_some()
    }

    /// How far apart the samples of a gradient are.
    pub fn spacing(&self) -> f64 {
        1e-3 * self.radius
    }

    /// The distance at `p`, which is `remoteness` from the eye, where a ray hits under `threshold`.
    pub(super) fn distance(&self, estimate: Estimate<'_>, p: DVec3, remoteness: f64, threshold: f64) -> f64 {
        let (value, away) = (estimate(p), p.distance(self.centre));
        let outside = if self.is_finite { away - 1.5 * self.radius } else { 0.0 };
        let mut distance = self.gain * value;
        if self.locality > 0.0 {
            let beside = DVec3::from(DVec3::AXES.map(|axis| estimate(p + axis * self.spacing())));
            let trusted = (0.1 * self.radius).max(distance.abs()).max(outside);
            let slope = ((beside - value).length() / self.spacing()).max(value.abs() / trusted).max(1e-30);
            distance = value / ((1.0 - self.locality) / self.gain + self.locality * slope);
        }
        if self.outruns {
            distance = distance.min(outside.max(0.5 * self.radius));
        }
        match self.plateau {
            Some(plateau) if value > 0.9 * plateau => {
                distance.max((0.02 * remoteness).min(0.1 * away)).max(3.0 * threshold)
            }
            _ => distance,
        }
    }
}
