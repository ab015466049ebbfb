//! Fewer triangles, by collapsing the edges that cost least in quadric error (Garland and Heckbert 1997).
//!
//! A vertex only ever joins a neighbour, so those that stay are still on the surface. No collapse may pinch the mesh or
//! fold a triangle over, so it stays a manifold with the same pieces and tunnels. The crates for this promise neither.

use glam::{Mat3, Vec3};
use rayon::prelude::*;

use super::Mesh;
use super::pieces::retain_marked;
use crate::export::still::Listener;

/// What a long edge costs by itself. On a flat face it keeps the triangles from becoming slivers.
const LENGTH_COST: f32 = 1e-6;
/// The least cosine of the angle that a collapse may turn a triangle through.
const LEAST_FACING: f32 = 0.2;
/// Each round takes from the cheapest collapses, which are one in this many: at first, and near the end.
const CHEAPEST: [usize; 2] = [3, 200];

/// The squared distances to some planes, weighted by area. It is kept about its own vertex, where floats are precise.
#[derive(Clone, Copy)]
struct Quadric {
    square: Mat3,
    linear: Vec3,
    constant: f32,
}

impl Quadric {
    fn at(&self, offset: Vec3) -> f32 {
        offset.dot(self.square * offset + 2.0 * self.linear) + self.constant
    }

    /// Adds that of a vertex from which this one's is `offset` away.
    fn add(&mut self, other: &Self, offset: Vec3) {
        self.square += other.square;
        self.linear += other.linear + other.square * offset;
        self.constant += other.at(offset);
    }
}

/// For each vertex, the other two corners of each of its triangles, in the order of their winding.
struct Fans {
    starts: Vec<u32>,
    rims: Vec<[u32; 2]>,
}

impl Fans {
    fn of(mesh: &Mesh) -> Self {
        let mut starts = vec![0_u32; mesh.vertices.len() + 1];
        mesh.triangles.as_flattened().iter().for_each(|index| starts[*index as usize] += 1);
        (1..starts.len()).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
        let mut rims = vec![[0; 2]; 3 * mesh.triangles.len()];
        for &[a, b, c] in &mesh.triangles {
            for (vertex, rim) in [(a, [b, c]), (b, [c, a]), (c, [a, b])] {
                starts[vertex as usize] -= 1;
                rims[starts[vertex as usize] as usize] = rim;
            }
        }
        Self { starts, rims }
    }

    fn about(&self, vertex: u32) -> &[[u32; 2]] {
        &self.rims[self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    /// Whether `from` may join its neighbour `to`.
    fn allows(&self, vertices: &[Vec3], from: u32, to: u32) -> bool {
        let (fan, other) = (self.about(from), self.about(to));
        let shared = fan.iter().filter(|[near, _]| other.iter().any(|[known, _]| known == near)).count();
        let stays_upright = |rim: &[u32; 2]| {
            let [b, c] = rim.map(|index| vertices[index as usize]);
            let [before, after] = [from, to].map(|index| (b - vertices[index as usize]).cross(c - b));
            before.dot(after) >= LEAST_FACING * before.length() * after.length()
                && after.length() > (1e-3 * b.distance_squared(c)).min(0.5 * before.length())
        };
        // Two vertices with three neighbours each belong to a tetrahedron.
        shared == 2 && fan.len() + other.len() > 6 && fan.iter().filter(|rim| !rim.contains(&to)).all(stays_upright)
    }
}

fn first_quadric(vertices: &[Vec3], fans: &Fans, vertex: u32) -> Quadric {
    let of_triangle = |rim: &[u32; 2]| {
        let [b, c] = rim.map(|index| vertices[index as usize] - vertices[vertex as usize]);
        let (normal, weighted) = (b.cross(c).normalize_or_zero(), b.cross(c));
        Mat3::from_cols(weighted * normal.x, weighted * normal.y, weighted * normal.z)
    };
    Quadric { square: fans.about(vertex).iter().map(of_triangle).sum(), linear: Vec3::ZERO, constant: 0.0 }
}

/// The cost of a vertex's cheapest collapse that is allowed, the vertex, and the neighbour that it joins.
fn cheapest(vertices: &[Vec3], fans: &Fans, quadrics: &[Quadric], from: u32) -> Option<(f32, u32, u32)> {
    let priced = |[to, _]: &[u32; 2]| {
        let offset = vertices[*to as usize] - vertices[from as usize];
        let error = quadrics[from as usize].at(offset) + quadrics[*to as usize].constant;
        (error.max(0.0) + LENGTH_COST * offset.length_squared().powi(2), *to)
    };
    let mut refused = (-1.0, 0);
    loop {
        let untried = fans.about(from).iter().map(priced).filter(|choice| *choice > refused);
        let (cost, to) = untried.reduce(|best, choice| if choice < best { choice } else { best })?;
        if fans.allows(vertices, from, to) {
            return Some((cost, from, to));
        }
        refused = (cost, to);
    }
}

/// Leaves at most `most` triangles, or as few as it can. Lengths have to be in cells.
pub(super) fn simplify(mesh: &mut Mesh, most: usize, progress: Listener<'_>) -> anyhow::Result<()> {
    let (first_count, mut quadrics) = (mesh.triangles.len(), Vec::new());
    while mesh.triangles.len() > most {
        progress((first_count - mesh.triangles.len()) as f64 / (first_count - most) as f64)?;
        let (fans, vertices) = (Fans::of(mesh), &mesh.vertices);
        let all = || (0..vertices.len() as u32).into_par_iter();
        if quadrics.is_empty() {
            quadrics = all().map(|vertex| first_quadric(vertices, &fans, vertex)).collect();
        }
        let mut collapses: Vec<_> = all().filter_map(|from| cheapest(vertices, &fans, &quadrics, from)).collect();
        if collapses.is_empty() {
            break;
        }
        collapses.par_sort_unstable_by_key(|(cost, from, _)| (cost.to_bits(), *from));
        let needed = (mesh.triangles.len() - most).div_ceil(2);
        collapses.truncate(needed.clamp(collapses.len().div_ceil(CHEAPEST[1]), collapses.len().div_ceil(CHEAPEST[0])));

        // A collapse changes the fans of its vertex's neighbours, so those wait for the next round.
        let (mut is_changed, mut joins) = (vec![false; vertices.len()], all().collect::<Vec<u32>>());
        let mut count = mesh.triangles.len();
        for (_, from, to) in collapses {
            let [gone, kept] = [from as usize, to as usize];
            if count > most && !is_changed[gone] && !is_changed[kept] {
                fans.about(from).iter().for_each(|[near, _]| is_changed[*near as usize] = true);
                (is_changed[gone], joins[gone], count) = (true, to, count - 2);
                let quadric = quadrics[gone];
                quadrics[kept].add(&quadric, vertices[kept] - vertices[gone]);
            }
        }
        drop(fans);
        mesh.triangles.retain_mut(|triangle| {
            *triangle = triangle.map(|index| joins[index as usize]);
            triangle[0] != triangle[1] && triangle[1] != triangle[2] && triangle[2] != triangle[0]
        });
        retain_marked(&mut quadrics, &mesh.drop_unused());
    }
    Ok(())
}
