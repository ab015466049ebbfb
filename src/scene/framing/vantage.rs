//! Finds a good place to stand in a shape that has no end.
//!
//! Roomy spots near the origin are tried in several directions. A view is good if it is mostly filled, has things near and
//! far but nothing right before the eye, and shows neither one flat wall nor only dust.

use glam::{DVec2, DVec3};

use super::looking;
use super::scout::{Glimpse, Scout};
use crate::formula::spread_direction;
use crate::scene::camera::Camera;

/// The spots lie in shells about the origin, from this many typical gaps to this many.
const REACH: [f64; 2] = [0.25, 12.0];
const SHELLS: u32 = 8;
const DIRECTIONS: u32 = 6;

/// From 0 at `from` to 1 at `to`, but never quite 0, so that the least bad view still wins.
fn grade(value: f64, from: f64, to: f64) -> f64 {
    ((value - from) / (to - from)).clamp(0.03, 1.0)
}

/// How far the surface is from a plane. Across a plane, the reciprocal of the depth along the view changes evenly.
fn relief(glimpse: &Glimpse, forward: DVec3) -> f64 {
    let nearness: Vec<f64> =
        glimpse.depths.iter().zip(&glimpse.directions).map(|(depth, way)| (depth * way.dot(forward)).recip()).collect();
    let triples = nearness
        .chunks(glimpse.columns)
        .flat_map(|row| row.windows(3))
        .filter(|three| three.iter().any(|of| *of > 0.0));
    let bends: Vec<f64> =
        triples.map(|of| ((of[0] - 2.0 * of[1] + of[2]).abs() / (of[0] + of[1] + of[2])).min(0.1)).collect();
    10.0 * bends.iter().sum::<f64>() / bends.len().max(1) as f64
}

fn merit(glimpse: &Glimpse, camera: &Camera) -> f64 {
    let [Some(near), Some(middle), Some(far)] = [0.08, 0.5, 0.85].map(|share| glimpse.depth_at(share)) else {
        return 0.0;
    };
    let cover = glimpse.hits().filter(|depth| *depth < 8.0 * middle).count() as f64 / glimpse.depths.len() as f64;
    let depth = grade((far / near).ln(), -0.2, 1.0) * grade(near / middle, 0.1, 0.45);
    grade(cover, 0.0, 0.7) * depth * grade(relief(glimpse, camera.basis().forward), 0.0, 0.65).powi(2)
}

/// The share of the hits that lie on a surface several pixels wide.
fn solidity(scout: &Scout, glimpse: &Glimpse, camera: &Camera) -> f64 {
    let (eye, aside) = (camera.eye.to_vec(), 0.012 * camera.basis().right);
    let hits = glimpse.depths.iter().zip(&glimpse.directions).filter(|(depth, _)| depth.is_finite());
    let kept = hits.filter(|(depth, way)| (scout.depth(eye, (**way + aside).normalize()) / **depth - 1.0).abs() < 0.05);
    kept.count() as f64 / glimpse.hits().count().max(1) as f64
}

/// The roomiest of some points about this far from the origin, and how much room it has.
fn spot(scout: &Scout, radius: f64, first: u32) -> (DVec3, f64) {
    let with_room = |at: DVec3| (at, scout.clearance(at));
    let roomier = |best: (DVec3, f64), next: (DVec3, f64)| if next.1 > best.1 { next } else { best };
    // Where there is sky, the most room is far from all that there is to see.
    let tried = (first..first + 16)
        .map(|number| with_room(spread_direction(number) * radius))
        .filter(|(_, room)| *room < 0.7 * radius);
    let start = tried.fold(with_room(spread_direction(first) * radius), roomier);
    (first..first + 12).fold(start, |best, number| {
        Some(with_room(best.0 + spread_direction(7 * number) * 0.4 * best.1.abs()))
            .filter(|next| next.1 < 1.5 * start.1)
            .map_or(best, |next| roomier(best, next))
    })
}

/// `gap` is the size of a typical one. `effort` is how many spots of each shell are tried.
pub(super) fn best(scout: &Scout, gap: f64, effort: u32) -> Option<Camera> {
    let mut views = Vec::new();
    for number in 0..SHELLS * effort {
        let radius = gap * REACH[0] * (REACH[1] / REACH[0]).powf(f64::from(number) / f64::from(SHELLS * effort - 1));
        let (eye, room) = spot(scout, radius, 16 * number);
        for turn in (0..DIRECTIONS).filter(|_| room > 0.0) {
            // Most shapes repeat along the axes, and show their order best nearly along one.
            let bearing = DVec2::from_angle(0.3 + std::f64::consts::FRAC_PI_2 * f64::from(turn));
            let ahead = match turn {
                0..4 => bearing.extend([-0.12, -0.45][(number + turn) as usize % 2]),
                4 => (-eye).with_z((-eye.z).clamp(-eye.truncate().length(), eye.truncate().length())),
                _ => spread_direction(number).truncate().normalize_or(DVec2::X).extend(-0.7_f64.copysign(eye.z)),
            };
            let camera = looking(eye, ahead.normalize_or(DVec3::Y), 1.0);
            let glimpse = scout.glimpse(&camera, [6, 3]);
            // The larger rooms show the whole of a pattern.
            let size = grade(glimpse.depth_at(0.5).map_or(0.0, |depth| (depth / gap).ln()), -4.5, 0.0);
            views.push((merit(&glimpse, &camera) * size, size, camera));
        }
    }
    views.sort_by(|a, b| b.0.total_cmp(&a.0));
    let again = |(_, size, camera): (f64, f64, Camera)| {
        let glimpse = scout.glimpse(&camera, [10, 6]);
        let merit = merit(&glimpse, &camera) * size * grade(solidity(scout, &glimpse, &camera), 0.2, 0.75);
        Some((merit, looking(camera.eye.to_vec(), camera.basis().forward, glimpse.depth_at(0.5)?)))
    };
    let finalists = views.into_iter().take(2 + 4 * effort as usize).filter_map(again);
    finalists.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, camera)| camera)
}
