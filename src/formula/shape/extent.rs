//! Where a solid is and how large, as far as descents to it can tell.

use glam::DVec3;

use super::descent::{Descent, Estimate, spread_direction};

/// What is wider than this has no end, unless it is found again from much farther out.
const WIDEST: f64 = 1500.0;

#[derive(Clone, Debug)]
pub(crate) struct Extent {
    /// Points on the surface. There are none if it has not been found.
    pub points: Vec<DVec3>,
    /// Of a ball about those, or else about a typical gap near the origin.
    pub centre: DVec3,
    pub radius: f64,
    /// Whether it has been found, and there is only air far from it.
    pub is_finite: bool,
}

/// The value that this share of them are under.
pub(crate) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    let place = share * values.len().checked_sub(1)? as f64;
    Some(values[place as usize] + place.fract() * (values[place.ceil() as usize] - values[place as usize]))
}

/// The middle of the box about some points, and how far they reach from that.
pub(crate) fn ball_about(points: &[DVec3]) -> Option<(DVec3, f64)> {
    let (min, max) = (points.iter().copied().reduce(DVec3::min)?, points.iter().copied().reduce(DVec3::max)?);
    let centre = min.midpoint(max);
    Some((centre, points.iter().fold(1e-9, |most, point| point.distance(centre).max(most))))
}

/// Where descents from far beyond a ball land, if they all start in the air and come back to it.
fn landings_from_afar(estimate: Estimate<'_>, centre: DVec3, radius: f64) -> Option<Vec<DVec3>> {
    let land = |number: u32| {
        let descent = Descent::from(estimate, centre + 30.0 * radius * spread_direction(number));
        descent.landing.filter(|landing| descent.start().value > 0.0 && landing.distance(centre) < 4.0 * radius)
    };
    (0..8).map(land).collect()
}

impl Extent {
    pub(super) fn of(estimate: Estimate<'_>, descents: &[Descent]) -> Self {
        let mut points: Vec<DVec3> = descents.iter().filter_map(|descent| descent.landing).collect();
        let outermost = || descents.iter().map(Descent::start).filter(|start| start.at.length() > WIDEST);
        let is_enclosed = 2 * outermost().filter(|start| start.value < 0.0).count() > outermost().count();
        if let Some((centre, radius)) = ball_about(&points) {
            if 2.0 * radius < WIDEST {
                return Self { points, centre, radius, is_finite: !is_enclosed };
            }
            if let Some(more) = landings_from_afar(estimate, centre, radius) {
                points.extend(more);
                let (centre, radius) = ball_about(&points).unwrap_or((centre, radius));
                return Self { points, centre, radius, is_finite: true };
            }
        }
        let near = descents.iter().filter(|descent| descent.start().at.length() < 8.0);
        let gaps = near.filter_map(|descent| Some(descent.landing?.distance(descent.start().at)));
        let radius = quantile(gaps, 0.8).map_or(1.0, |gap| (2.0 * gap).max(1e-3));
        Self { points, centre: DVec3::ZERO, radius, is_finite: false }
    }
}
