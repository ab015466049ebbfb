//! From the grid's coordinates to the file's.

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::grid::Grid;
use super::{Mesh, Meshing};
use crate::scene::Scene;
use crate::scene::anchor::Anchor;

/// Past this many cells from the origin, 32-bit floats are coarser than a 64th of a cell.
const FARTHEST: f64 = 131_072.0;

/// A wider box has the scene's coordinates, however small the view is.
const SMALL_BOX: f64 = 0.1;

pub(super) struct Placement {
    pub scale: f64,
    pub offset: DVec3,
    /// What the coordinates mean, unless they are the scene's or millimetres.
    pub remark: Option<String>,
}

impl Placement {
    /// A print has its lowest corner at the origin. Any other mesh lines up with the scene's camera, if floats allow.
    pub fn of(mesh: &Mesh, grid: &Grid, scene: &Scene, meshing: &Meshing) -> Self {
        if let Some(print) = meshing.print {
            let bounds = mesh.bounds();
            let scale = print.size / bounds.size().max_element();
            return Self { scale, offset: -(bounds.min * scale), remark: None };
        }
        let (centre, size) = (&grid.region.centre, grid.region.size.max_element());
        let resolves = |anchor: &Anchor| centre.minus(&anchor.origin).abs().max_element() + size < FARTHEST * grid.cell;
        let of_view = Some(Anchor::of(&scene.camera))
            .filter(|anchor| meshing.region.is_some() && size < (1e6 * anchor.unit).min(SMALL_BOX));
        let anchor =
            of_view.into_iter().chain([Anchor::scene()]).find(|anchor| resolves(anchor) && size > 1e-6 * anchor.unit);
        let anchor = anchor.unwrap_or_else(|| Anchor::about(centre, size));
        let offset = anchor.place(centre) + grid.offset(DVec3::ZERO) / anchor.unit;
        Self { scale: grid.cell / anchor.unit, offset, remark: anchor.remark() }
    }

    /// STL knows a vertex only by its place, and other readers weld those that share one. So no two are left alike.
    pub fn apply(&self, mesh: &mut Mesh) {
        mesh.vertices.par_iter_mut().for_each(|at| *at = (at.as_dvec3() * self.scale + self.offset).as_vec3() + 0.0);
        for round in 0.. {
            let mut suspects = suspects(&mesh.vertices);
            suspects.par_sort_unstable();
            let mut is_settled = true;
            for alike in suspects.chunk_by(|a, b| a.0 == b.0) {
                for (number, (_, index)) in alike.iter().enumerate().skip(1) {
                    let part = &mut mesh.vertices[*index][round % 3];
                    *part += number as f32 * (2e-7 * part.abs()).max(1e-4 * self.scale as f32);
                    is_settled = false;
                }
            }
            if is_settled {
                break;
            }
        }
    }
}

/// The few vertices whose hash another shares, each with its number.
fn suspects(vertices: &[Vec3]) -> Vec<([u32; 3], usize)> {
    let key = |at: &Vec3| at.to_array().map(f32::to_bits);
    let words = vertices.len() / 2 + 1;
    let bit_of = |at: &Vec3| {
        let mix = |hash: u64, part: u32| (hash.rotate_left(23) ^ u64::from(part)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = key(at).into_iter().fold(0, mix);
        ((((hash >> 32) * words as u64) >> 32) as usize, 1_u32 << ((hash >> 27) & 31))
    };
    // The hashes that have come once, and those that have come again.
    let mut seen = vec![[0_u32; 2]; words];
    for (word, bit) in vertices.iter().map(bit_of) {
        seen[word] = [seen[word][0] | bit, seen[word][1] | (seen[word][0] & bit)];
    }
    let is_suspect = |(_, at): &(usize, &Vec3)| {
        let (word, bit) = bit_of(at);
        seen[word][1] & bit != 0
    };
    vertices.par_iter().enumerate().filter(is_suspect).map(|(index, at)| (key(at), index)).collect()
}
