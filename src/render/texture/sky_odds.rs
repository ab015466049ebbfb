//! The chance with which a path picks each part of an image sky, for `shaders/lib/sky_sampling.wgsl`.

use glam::{DVec3, Vec3, Vec4};

use super::{CUBE_FACES, Layer};

/// The cells along a side of each face.
pub(in crate::render) const SKY_CELLS: usize = 60;
/// The share of the chance that is spread evenly, so that no part has none.
const EVEN: f64 = 0.1;

/// The cell that a direction lies in, counted as the table's texels are.
fn cell_of(direction: Vec3) -> usize {
    let axis = direction.abs().max_position();
    let [along, across, down] = [0, 1, 2].map(|turn| direction[(axis + turn) % 3]);
    let cell = |part: f32| (((part / along.abs() + 1.0) * 0.5 * SKY_CELLS as f32) as usize).min(SKY_CELLS - 1);
    (6 * cell(down) + 2 * axis + usize::from(along < 0.0)) * SKY_CELLS + cell(across)
}

/// A face between its texels, as a shader reads it.
fn filtered(face: &Layer, place: [f32; 2]) -> Vec3 {
    let (side, [x, y]) = (face.size[0], place.map(|part| part.max(0.0)));
    let texel = |x: usize, y: usize| face.texels[y.min(side - 1) * side + x.min(side - 1)].truncate();
    let row = |y: usize| texel(x as usize, y).lerp(texel(x as usize + 1, y), x.fract());
    row(y as usize).lerp(row(y as usize + 1), y.fract())
}

/// For each cell, the chance of it or an earlier one, and its own.
pub(super) fn odds(faces: impl Iterator<Item = Layer>) -> Vec<Vec4> {
    let mut light = vec![0.0; 6 * SKY_CELLS * SKY_CELLS];
    for (face, [middle, right, down]) in faces.zip(CUBE_FACES) {
        let (side, steps) = (face.size[0], face.size[0].max(2 * SKY_CELLS));
        for (x, y) in (0..steps).flat_map(|y| (0..steps).map(move |x| (x, y))) {
            let across = |index: usize| (2 * index + 1) as f32 / steps as f32 - 1.0;
            let direction = middle + right * across(x) + down * across(y);
            let colour =
                filtered(&face, [x, y].map(|index| 0.5 * (across(index) + 1.0) * side as f32 - 0.5)).as_dvec3();
            light[cell_of(direction)] += colour.dot(DVec3::ONE) / f64::from(direction.length().powi(3));
        }
    }
    // Filtering smears a bright spot past the edges of its cells, where a path that met it by chance would be a speck.
    let around = |cell: usize| {
        let beside = |step: usize| [cell.wrapping_sub(step), cell + step].map(|other| light.get(other).copied());
        let steps = [1, 6 * SKY_CELLS - 1, 6 * SKY_CELLS, 6 * SKY_CELLS + 1];
        steps.into_iter().flat_map(beside).flatten().fold(light[cell], |most, other| most.max(0.2 * other))
    };
    let light: Vec<f64> = (0..light.len()).map(around).collect();
    let even = (EVEN * light.iter().sum::<f64>() / light.len() as f64).max(1e-30);
    let (total, mut so_far) = (light.iter().map(|light| light + even).sum::<f64>(), 0.0);
    let texel = |light: &f64| {
        // The chance is that of the rounded sums, which is what a shader will draw by.
        let before = (so_far / total) as f32;
        so_far += light + even;
        let after = (so_far / total) as f32;
        Vec4::new(after, (after - before).max(1e-9), 0.0, 0.0)
    };
    light.iter().map(texel).collect()
}
