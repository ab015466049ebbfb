//! Noise in three dimensions that tiles and billows, for clouds.

use glam::{IVec3, Vec3, Vec4};

use super::patterns::random;

pub(super) const SIDE: usize = 64;

/// Less the distance to the nearest of some random points, one in each of `cells` a side (Worley 1996).
fn cellular(cells: i32) -> Vec<f32> {
    let point = |id: i32| Vec3::from([0, 1, 2].map(|axis| random(((cells << 20) + 3 * id + axis) as u64)));
    let points: Vec<Vec3> = (0..cells.pow(3)).map(point).collect();
    let value = |index: usize| {
        let at = Vec3::from([1, SIDE, SIDE * SIDE].map(|stride| (index / stride % SIDE) as f32)) * cells as f32;
        let at = at / SIDE as f32;
        // The eight cells around the nearest corner hold the nearest point nearly always.
        let first = (at - 0.5).floor().as_ivec3();
        let squared = |corner: i32| {
            let cell = first + IVec3::new(corner & 1, (corner >> 1) & 1, corner >> 2);
            let id = cell.rem_euclid(IVec3::splat(cells)).dot(IVec3::new(1, cells, cells * cells));
            at.distance_squared(cell.as_vec3() + 0.15 + 0.7 * points[id as usize])
        };
        -(0..8).map(squared).fold(f32::MAX, f32::min).sqrt()
    };
    (0..SIDE.pow(3)).map(value).collect()
}

/// A sum of such noises, each with its cells and its weight, with a mean of zero and this deviation.
fn octaves(octaves: &[(i32, f32)], deviation: f32) -> Vec<f32> {
    let mut sum = vec![0.0; SIDE.pow(3)];
    for (cells, weight) in octaves {
        sum.iter_mut().zip(cellular(*cells)).for_each(|(sum, value)| *sum += weight * value);
    }
    let mean = |values: &mut dyn Iterator<Item = f32>| values.map(f64::from).sum::<f64>() as f32 / sum.len() as f32;
    let middle = mean(&mut sum.iter().copied());
    let spread = mean(&mut sum.iter().map(|value| (value - middle).powi(2))).sqrt();
    sum.iter().map(|value| (value - middle) * deviation / spread).collect()
}

/// Broad heaps, and finer billows.
pub(super) fn billows() -> Vec<Vec4> {
    let (heaps, billows) = (octaves(&[(2, 0.7), (5, 1.0), (9, 0.45)], 0.4), octaves(&[(13, 1.0), (23, 0.5)], 0.5));
    heaps.into_iter().zip(billows).map(|(heap, billow)| Vec4::new(heap, billow, 0.0, 0.0)).collect()
}
