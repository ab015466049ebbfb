//! Feels for the surface of an estimate that nothing is known about.
//!
//! Newton's method steps by `f/|∇f|`, which is the same however the estimate is scaled. It starts from fixed points at every
//! distance from the origin, so what it finds depends on no view, and changes little when a parameter does.

use glam::{DVec2, DVec3};

use super::extent::quantile;

/// The starting points lie on shells, each four times as far out as the last.
const INNERMOST: f64 = 0.02;
const SHELLS: u32 = 10;
const MOST_STEPS: u32 = 20;

/// The estimate at one point.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub at: DVec3,
    pub value: f64,
    pub gradient: DVec3,
}

/// One way down to the surface.
pub(super) struct Descent {
    /// The first is where it started.
    pub samples: Vec<Sample>,
    pub landing: Option<DVec3>,
    /// The size of the estimate there.
    left: f64,
}

pub(super) type Estimate<'a> = &'a dyn Fn(DVec3) -> f64;

impl Sample {
    pub fn at(estimate: Estimate<'_>, at: DVec3, value: f64) -> Self {
        let spacing = 1e-7 * at.length().max(INNERMOST);
        let gradient = (DVec3::from(DVec3::AXES.map(|axis| estimate(at + axis * spacing))) - value) / spacing;
        Self { at, value, gradient }
    }
}

/// Where the estimate changes sign between two points, of which the first has the sign `side`.
fn crossing(estimate: Estimate<'_>, mut ends: [DVec3; 2], side: f64) -> [DVec3; 2] {
    for _ in 0..3 {
        let middle = ends[0].midpoint(ends[1]);
        ends[usize::from(estimate(middle) * side <= 0.0)] = middle;
    }
    ends
}

impl Descent {
    pub fn from(estimate: Estimate<'_>, start: DVec3) -> Self {
        let (mut at, mut value, mut samples) = (start, estimate(start), Vec::new());
        let (first, side, mut has_crossed) = (value, value.signum(), false);
        let mut stride = f64::INFINITY;
        for _ in 0..MOST_STEPS {
            let sample = Sample::at(estimate, at, value);
            samples.push(sample);
            let wanted = (value / sample.gradient.length()).abs();
            let Some(way) = (-side * sample.gradient).try_normalize().filter(|_| wanted.is_finite()) else { break };
            if wanted < 1e-3 * at.distance(start).min(at.length().clamp(INNERMOST, 1.0)) {
                let landing = at + way * wanted;
                return Self { samples, landing: Some(landing), left: estimate(landing).abs().min(value.abs()) };
            }
            // It stops just short, so that there are samples near the surface. A polynomial needs several times as far.
            let mut length = 0.97 * wanted.min(4.0 * stride).min(4.0 * at.length() + 100.0);
            let mut best = (0.0, value);
            for _ in 0..5 {
                let found = estimate(at + way * length);
                if found * side <= 0.0 {
                    let [near, far] = crossing(estimate, [at + way * best.0, at + way * length], side);
                    (best, has_crossed) = ((near.distance(at), estimate(near)), true);
                    stride = near.distance(far);
                    break;
                }
                let is_better = found.abs() < best.1.abs();
                best = if is_better { (length, found) } else { best };
                match (is_better, best.0 > 0.0) {
                    (true, _) if found / value > 0.2 => length *= 2.0,
                    (false, false) => length *= 0.3,
                    _ => break,
                }
            }
            if best.0 == 0.0 && !has_crossed {
                break;
            }
            stride = if best.0 == 0.0 { 0.25 * stride } else { best.0 };
            (at, value) = (at + way * best.0, best.1);
        }
        // Many estimates of fractals never quite reach zero.
        let short_by = samples.last().map_or(0.0, |sample| (value / sample.gradient.length()).abs());
        let has_fallen = value.abs() < if start.length() < 8.0 { 0.1 } else { 0.02 } * first.abs();
        Self {
            samples,
            landing: (has_crossed || (has_fallen && short_by < 0.01 * at.length().max(INNERMOST))).then_some(at),
            left: if has_crossed { 0.0 } else { value.abs() },
        }
    }

    pub fn start(&self) -> Sample {
        self.samples[0]
    }
}

/// The direction of this number in a sequence that covers the sphere evenly (Roberts 2018).
pub(crate) fn spread_direction(number: u32) -> DVec3 {
    let [height, turn] = [0.754_877_666_2, 0.569_840_291].map(|step| (0.37 + step * f64::from(number)).fract());
    let z = 2.0 * height - 1.0;
    (DVec2::from_angle(std::f64::consts::TAU * turn) * (1.0 - z * z).sqrt()).extend(z)
}

/// This many from each shell.
pub(super) fn descents(estimate: Estimate<'_>, each: u32) -> Vec<Descent> {
    let start = |number: u32| {
        let shell = f64::from(number / each) + f64::from(number % each) / f64::from(each) - 0.5;
        spread_direction(number) * INNERMOST * 4.0_f64.powf(shell)
    };
    let mut descents: Vec<Descent> = (0..SHELLS * each).map(|number| Descent::from(estimate, start(number))).collect();
    // A steep crease far from the solid looks as if the surface were near, but the estimate is still large there.
    let inner = descents.iter().map(Descent::start).filter(|start| (0.1..8.0).contains(&start.at.length()));
    let usual = quantile(inner.map(|start| start.value.abs()), 0.6).unwrap_or(f64::INFINITY);
    descents.iter_mut().filter(|descent| descent.left > 0.25 * usual).for_each(|descent| descent.landing = None);
    descents
}
