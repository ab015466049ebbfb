//! Where a sheet's vertex goes: the point nearest to the tangent planes at its crossings, so that it finds edges and
//! corners.

use glam::{Mat3A, Vec3, Vec3A};

use super::cases::ends;
use super::grid::corner;
use super::surface::{Cell, Surface};

/// Planes that agree this closely leave the vertex near the middle of the crossings. A shell's normals say less.
const STIFFNESS: [f32; 2] = [0.03, 0.3];
/// How far a vertex may leave its cell, to reach an edge or a corner that crosses none of its own cell's edges.
const LEEWAY: [f32; 2] = [1.25, 0.0];
/// A vertex stays this share of the way toward its crossings, so that two which find the same corner stay apart.
const SHY: f32 = 0.005;

/// Where the surface crosses an edge.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    /// From the edge's solid end.
    pub along: f32,
    pub normal: Vec3,
}

/// A sheet's vertex, before it is slid on to the surface.
pub(super) struct Guess {
    pub at: Vec3,
    pub normal: Vec3,
    /// A point that is sure to be on the surface, and within the cell.
    pub fallback: Vec3,
}

/// The guess for each of a cell's sheets.
pub(super) fn guesses(
    surface: &Surface,
    crossings: &[Crossing],
    cell: &Cell,
    is_shell: bool,
) -> impl Iterator<Item = Guess> {
    (0..cell.case().sheets).map(move |sheet| {
        let (mut planes, mut count) = ([(Vec3A::ZERO, Vec3A::ZERO); 12], 0);
        for edge in (0..12).filter(|edge| cell.case().sheet_of[*edge] == Some(sheet)) {
            let Crossing { along, normal } = crossings[surface.edge(cell, edge)];
            let along = if cell.is_air(ends(edge)[0]) { 1.0 - along } else { along };
            planes[count] = (corner(ends(edge)[0]).as_vec3a() + Vec3A::AXES[edge / 4] * along, normal.into());
            count += 1;
        }
        let (planes, kind) = (&planes[..count], usize::from(is_shell));
        let middle = planes.iter().map(|(at, _)| at).sum::<Vec3A>() / count as f32;
        let best = nearest_to_planes(planes, middle, STIFFNESS[kind]);
        let is_lost = (best - 0.5).abs().max_element() > 0.5 + LEEWAY[kind] || cell.case().sheets > 1;
        let best = if is_lost { best.clamp(Vec3A::ZERO, Vec3A::ONE) } else { best };
        let by_distance = |a: &Vec3A, b: &Vec3A| a.distance_squared(best).total_cmp(&b.distance_squared(best));
        let nearest = planes.iter().map(|(at, _)| *at).min_by(by_distance).unwrap_or(middle);
        Guess {
            at: cell.at().as_vec3() + Vec3::from(best.lerp(middle, SHY)),
            normal: planes.iter().map(|(_, normal)| normal).sum::<Vec3A>().normalize_or_zero().into(),
            fallback: cell.at().as_vec3() + Vec3::from(nearest.lerp(middle, 0.05)),
        }
    })
}

/// Least squares, held back toward `start`. Solving again from the answer removes that pull where the planes are sure.
fn nearest_to_planes(planes: &[(Vec3A, Vec3A)], start: Vec3A, stiffness: f32) -> Vec3A {
    let outer = |(_, n): &(Vec3A, Vec3A)| Mat3A::from_cols(n * n.x, n * n.y, n * n.z);
    let inverse = planes.iter().map(outer).fold(Mat3A::IDENTITY * stiffness, |sum, one| sum + one).inverse();
    (0..3).fold(start, |at, _| at + inverse * planes.iter().map(|(on, n)| n * n.dot(on - at)).sum::<Vec3A>())
}
