//! A mesh's bounds and its separate pieces.

use glam::DVec3;

use super::Mesh;
use super::region::Bounds;

/// A piece under this many cells in volume is a speck that the grid has caught by chance.
const SPECK: f64 = 2.0;

impl Mesh {
    pub fn bounds(&self) -> Bounds {
        self.vertices.iter().fold(Bounds::NOTHING, |bounds, vertex| bounds.with(vertex.as_dvec3()))
    }

    pub fn corners(&self, triangle: &[u32; 3]) -> [DVec3; 3] {
        triangle.map(|index| self.vertices[index as usize].as_dvec3())
    }

    /// The number of each vertex's piece, and each piece's volume.
    pub(super) fn pieces(&self) -> (Vec<u32>, Vec<f64>) {
        // Each vertex points to an earlier one of its piece, or to itself.
        let mut links: Vec<u32> = (0..self.vertices.len() as u32).collect();
        for triangle in &self.triangles {
            let roots = triangle.map(|mut vertex| {
                while links[vertex as usize] != vertex {
                    links[vertex as usize] = links[links[vertex as usize] as usize];
                    vertex = links[vertex as usize];
                }
                vertex
            });
            let first = roots[0].min(roots[1]).min(roots[2]);
            roots.iter().for_each(|root| links[*root as usize] = first);
        }
        let mut origins = Vec::new();
        for vertex in 0..links.len() {
            if links[vertex] as usize == vertex {
                links[vertex] = origins.len() as u32;
                origins.push(self.vertices[vertex].as_dvec3());
            } else {
                links[vertex] = links[links[vertex] as usize];
            }
        }
        let mut volumes = vec![0.0; origins.len()];
        for triangle in &self.triangles {
            let piece = links[triangle[0] as usize] as usize;
            let [a, b, c] = self.corners(triangle).map(|corner| corner - origins[piece]);
            volumes[piece] += a.dot(b.cross(c)) / 6.0;
        }
        (links, volumes)
    }

    /// Drops the specks, or else all but the largest piece. It gives how many pieces were no specks, and the volume that
    /// is left. Lengths have to be in cells.
    pub(super) fn drop_pieces(&mut self, is_largest_only: bool) -> (usize, f64) {
        let (pieces, volumes) = self.pieces();
        let largest = (0..volumes.len()).max_by(|a, b| volumes[*a].total_cmp(&volumes[*b]));
        let counts = |piece: &usize| volumes[*piece] > if Some(*piece) == largest { 0.0 } else { SPECK };
        let is_kept = |piece: &usize| counts(piece) && (Some(*piece) == largest || !is_largest_only);
        self.triangles.retain(|triangle| is_kept(&(pieces[triangle[0] as usize] as usize)));
        drop(pieces);
        self.drop_unused();
        let volume = (0..volumes.len()).filter(is_kept).map(|piece| volumes[piece]).sum();
        ((0..volumes.len()).filter(counts).count(), volume)
    }

    /// Drops the vertices that no triangle has, and says of each old one whether it is kept.
    pub(super) fn drop_unused(&mut self) -> Vec<bool> {
        let mut is_used = vec![false; self.vertices.len()];
        self.triangles.as_flattened().iter().for_each(|index| is_used[*index as usize] = true);
        let numbers: Vec<u32> = is_used
            .iter()
            .scan(0, |count, is_used| Some(std::mem::replace(count, *count + u32::from(*is_used))))
            .collect();
        self.triangles.as_flattened_mut().iter_mut().for_each(|index| *index = numbers[*index as usize]);
        retain_marked(&mut self.vertices, &is_used);
        is_used
    }
}

pub(super) fn retain_marked<T>(items: &mut Vec<T>, marks: &[bool]) {
    let mut marks = marks.iter();
    items.retain(|_| marks.next() == Some(&true));
}
