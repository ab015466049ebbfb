//! Makes the mesh of the surface about the air: a vertex for each sheet, and two triangles for each crossed edge.

use glam::Vec3;
use rayon::prelude::*;

use super::air::Air;
use super::sampler::Sampler;
use super::surface::{Cell, Surface};
use super::vertices::{Crossing, Guess, guesses};
use super::{Mesh, between};
use crate::export::still::Listener;
use crate::render::{Query, Spot};

/// The cells that are worked on at once. They have about as many sheets and edges as one shot takes.
const CELLS: usize = 200_000;

/// Its vertices are in the grid's coordinates.
pub(super) async fn contour(sampler: &mut Sampler<'_>, air: Air, progress: Listener<'_>) -> anyhow::Result<Mesh> {
    let surface = Surface::of(&air);
    drop(air);
    let rounds = surface.cells.len().div_ceil(CELLS) as f64;
    let in_round = |round: usize, [start, end]: [f64; 2]| {
        let at = |round: usize| start + (end - start) * round as f64 / rounds;
        between(progress, at(round), at(round + 1))
    };

    let mut crossings = Vec::with_capacity(surface.edges);
    for (round, cells) in surface.cells.chunks(CELLS).enumerate() {
        let spots: Vec<Spot> = cells.iter().flat_map(crossed_edges).collect();
        let keep = |[x, y, z, along]: [f32; 4]| {
            crossings.push(Crossing { along, normal: Vec3::new(x, y, z).normalize_or_zero() });
        };
        sampler.ask(Query::Edge, spots.into_iter(), keep, &in_round(round, [0.0, 0.5])).await?;
    }

    let mut mesh =
        Mesh { vertices: Vec::with_capacity(surface.sheets), triangles: Vec::with_capacity(2 * surface.edges) };
    let (is_shell, [low, high]) = (sampler.is_shell, sampler.grid.corners().map(|corner| corner.as_vec3()));
    for (round, cells) in surface.cells.chunks(CELLS).enumerate() {
        let guesses: Vec<Guess> =
            cells.par_iter().flat_map_iter(|cell| guesses(&surface, &crossings, cell, is_shell)).collect();
        let spots = guesses.iter().map(|guess| Spot::new(guess.at, guess.normal));
        let first = mesh.vertices.len();
        let keep = |[x, y, z, is_there]: [f32; 4]| {
            let at = if is_there > 0.0 { Vec3::new(x, y, z) } else { guesses[mesh.vertices.len() - first].fallback };
            mesh.vertices.push(at.clamp(low, high));
        };
        sampler.ask(Query::Vertex, spots, keep, &in_round(round, [0.5, 0.9])).await?;
    }

    for (round, cells) in surface.cells.chunks(CELLS).enumerate() {
        in_round(round, [0.9, 1.0])(0.0)?;
        let (surface, crossings, vertices) = (&surface, &crossings, &mesh.vertices);
        mesh.triangles.par_extend(cells.par_iter().flat_map_iter(|cell| {
            cell.crossed()
                .flat_map(move |axis| halves(surface.quad(cell, axis), crossings[cell.edge(axis)].normal, vertices))
        }));
    }
    Ok(mesh)
}

/// Each from its solid end.
fn crossed_edges(cell: &Cell) -> impl Iterator<Item = Spot> {
    cell.crossed().map(|axis| {
        let (at, along) = (cell.at().as_vec3(), Vec3::AXES[axis]);
        if cell.is_air(0) { Spot::new(at + along, -along) } else { Spot::new(at, along) }
    })
}

/// Splits a quad so that its worse half faces the way of `normal` as fully as it can.
fn halves([a, b, c, d]: [u32; 4], normal: Vec3, vertices: &[Vec3]) -> [[u32; 3]; 2] {
    let facing = |triangle: [u32; 3]| {
        let [a, b, c] = triangle.map(|index| vertices[index as usize]);
        (b - a).cross(c - a).dot(normal)
    };
    let (first, second) = ([[a, b, c], [a, c, d]], [[a, b, d], [b, c, d]]);
    let worse = |[one, other]: [[u32; 3]; 2]| facing(one).min(facing(other));
    if worse(first) >= worse(second) { first } else { second }
}
