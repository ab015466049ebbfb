//! A cutter whose flat face lies in a face of the solid leaves an estimate of zero across the opening. Rays get through
//! that, but it would still cast a shadow. So the cutter is made longer, as far as there is only air to cut.

use glam::DVec3;

use super::placed::{Placed, distance};
use super::{Join, Member, Part};
use crate::formula::Formula;
use crate::formula::shape::Sampling;

/// A face is tried at this many points a side.
const SAMPLES: u32 = 7;
const ITERATIONS: u32 = 12;

/// `cutter` with such faces moved out, if it has any.
pub(super) fn run_through(cutter: &Placed, before: &[Placed]) -> Option<Part> {
    let Placed { part, inward, .. } = cutter;
    let Formula::Named(solid) = &part.shape.0 else { return None };
    let is_plain = part.join == Join::Difference && !part.hollow && part.repeat == [0.0; 3] && cutter.grow == 0.0;
    let (half, axes, is_round) = match solid.entry.name {
        "Box" if is_plain && solid.get("rounding") == [0.0] => (DVec3::from_slice(&solid.get("reach")), 0..3, false),
        "Cylinder" if is_plain => {
            (DVec3::splat(solid.get("radius")[0]).with_z(0.5 * solid.get("height")[0]), 2..3, true)
        }
        _ => return None,
    };
    let (outward, sampling) =
        (inward.inverse(), Sampling { may_escape: true, normalises: true, ..Sampling::default() });
    let room_at =
        |own: DVec3| distance(before, DVec3::from(part.position) + outward * own, ITERATIONS, sampling) / part.size;
    let (mut ends, size) = ([-half, half], half.max_element());
    for (axis, end) in axes.flat_map(|axis| [(axis, 0), (axis, 1)]) {
        let (normal, [low, high]) = (DVec3::AXES[axis] * [-1.0, 1.0][end], ends);
        let on_face = |number: u32| {
            let mut shares = DVec3::splat(end as f64);
            shares[(axis + 1) % 3] = (f64::from(number % SAMPLES) + 0.5) / f64::from(SAMPLES);
            shares[(axis + 2) % 3] = (f64::from(number / SAMPLES) + 0.5) / f64::from(SAMPLES);
            low + (high - low) * shares
        };
        let face = (0..SAMPLES * SAMPLES).map(on_face).filter(|at| !is_round || at.truncate().length() <= half.x);
        let face: Vec<DVec3> = face.collect();
        if face.iter().any(|at| room_at(*at).abs() < 1e-4 * size) {
            let is_air = |length: &f64| face.iter().all(|at| room_at(*at + normal * *length) > 0.99 * length);
            ends[end] +=
                normal * [1.0, 0.5, 0.25, 0.1].map(|share| share * size).into_iter().find(is_air).unwrap_or(0.0);
        }
    }
    let (middle, longer) = (ends[0].midpoint(ends[1]), 0.5 * (ends[1] - ends[0]));
    let solid = match is_round {
        true => solid.clone().with("height", &[2.0 * longer.z]),
        false => solid.clone().with("reach", &longer.to_array()),
    };
    let position = (DVec3::from(part.position) + outward * middle).into();
    (longer != half).then(|| Part { shape: Member(Formula::Named(solid)), position, ..part.clone() })
}
