//! From the grid's coordinates to the file's.

use glam::DVec3;
use rayon::prelude::*;

use super::grid::Grid;
use super::{Mesh, Meshing};
use crate::scene::Scene;
use crate::scene::anchor::Anchor;

/// Past this many cells from the origin, 32-bit floats are coarser than a 64th of a cell.
const FARTHEST: f64 = 131_072.0;

pub(super) struct Placement {
    scale: f64,
    offset: DVec3,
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
        let of_view =
            Some(Anchor::of(&scene.camera)).filter(|anchor| meshing.region.is_some() && size < 1e6 * anchor.unit);
        let anchor =
            of_view.into_iter().chain([Anchor::scene()]).find(|anchor| resolves(anchor) && size > 1e-6 * anchor.unit);
        let anchor = anchor.unwrap_or_else(|| Anchor::about(centre, size));
        let offset = anchor.place(centre) + grid.offset(DVec3::ZERO) / anchor.unit;
        Self { scale: grid.cell / anchor.unit, offset, remark: anchor.remark() }
    }

    /// STL knows a vertex only by its place, and other readers weld those that share one. So no two are left alike.
    pub fn apply(&self, mesh: &mut Mesh) {
        mesh.vertices.par_iter_mut().for_each(|at| *at = (at.as_dvec3() * self.scale + self.offset).as_vec3() + 0.0);
        let mut order: Vec<([u32; 3], u32)> = (0..mesh.vertices.len() as u32).map(|index| ([0; 3], index)).collect();
        for round in 0.. {
            order
                .par_iter_mut()
                .for_each(|(key, index)| *key = mesh.vertices[*index as usize].to_array().map(f32::to_bits));
            order.par_sort_unstable();
            let mut is_settled = true;
            for alike in order.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1) {
                for (number, (_, index)) in alike.iter().enumerate().skip(1) {
                    let part = &mut mesh.vertices[*index as usize][round % 3];
                    *part += number as f32 * (2e-7 * part.abs()).max(1e-4 * self.scale as f32);
                }
                is_settled = false;
            }
            if is_settled {
                break;
            }
        }
    }
}
