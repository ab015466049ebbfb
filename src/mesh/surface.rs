//! The cells that the surface passes through, with a number for each of their sheets and crossed edges.
//!
//! A cell is named by its lowest corner, and owns the three edges that start there.

use glam::{U16Vec3, UVec3};
use rayon::prelude::*;

use super::air::Air;
use super::bits::{Bits, SIDE};
use super::cases::{CASES, Case, ends};
use super::grid::{corner, index_in};

#[derive(Clone, Copy)]
pub(super) struct Cell {
    at: U16Vec3,
    /// A bit for each corner that is air.
    air: u8,
    /// Whether it takes the case with air and solid swapped.
    is_swapped: bool,
    first_sheet: u32,
    first_edge: u32,
}

impl Cell {
    pub fn at(&self) -> UVec3 {
        self.at.as_uvec3()
    }

    pub fn case(&self) -> &'static Case {
        &CASES[usize::from(if self.is_swapped { !self.air } else { self.air })]
    }

    pub fn is_air(&self, corner: usize) -> bool {
        (self.air >> corner) & 1 == 1
    }

    /// The axes of its own edges that are crossed.
    pub fn crossed(&self) -> impl Iterator<Item = usize> + use<> {
        let air = self.air;
        (0..3).filter(move |axis| (air ^ (air >> (1 << axis))) & 1 == 1)
    }

    /// The number of its own edge along `axis`.
    pub fn edge(&self, axis: usize) -> usize {
        self.first_edge as usize + self.crossed().take_while(|known| *known < axis).count()
    }
}

pub(super) struct Surface {
    pub cells: Vec<Cell>,
    pub sheets: usize,
    pub edges: usize,
    /// In blocks.
    size: UVec3,
    /// For each block, its place in `blocks`.
    places: Vec<u32>,
    /// For each layer of a block, a bit for each of its cells, and the number of the first.
    blocks: Vec<[(u64, u32); SIDE as usize]>,
}

/// For each corner of the cells of a block, which are air.
fn corners(air: &Air, block: UVec3) -> [Bits; 8] {
    let blocks: [Bits; 8] = std::array::from_fn(|bits| air.in_block(block + corner(bits)));
    std::array::from_fn(|wanted| {
        let mut pulled = blocks;
        for axis in (0..3).filter(|axis| (wanted >> axis) & 1 == 1) {
            for low in (0..8).filter(|low| (low >> axis) & 1 == 0) {
                pulled[low] = pulled[low].pulled(axis, pulled[low | (1 << axis)]);
            }
        }
        pulled[0]
    })
}

fn cells_in(air: &Air, block: UVec3) -> (Bits, Vec<Cell>) {
    let corners = corners(air, block);
    let mixed = corners.iter().fold(Bits::NONE, |mixed, corner| mixed | (*corner ^ corners[0]));
    let cell = |at: UVec3| Cell {
        at: (block * SIDE + at).as_u16vec3(),
        air: corners.iter().rfold(0, |air, corner| (air << 1) | u8::from(corner.has(at))),
        is_swapped: false,
        first_sheet: 0,
        first_edge: 0,
    };
    (mixed, mixed.places().map(cell).collect())
}

impl Surface {
    pub fn of(air: &Air) -> Self {
        let size = air.size;
        let near = air.sampled().flat_map(|at| (0..8).map(move |bits| at.saturating_sub(corner(bits))));
        let mut places = vec![0; size.element_product() as usize];
        let mut near: Vec<UVec3> =
            near.filter(|at| std::mem::replace(&mut places[index_in(size, *at)], 1) == 0).collect();
        near.sort_unstable_by_key(|at| index_in(size, *at));
        let mut surface = Self { cells: Vec::new(), sheets: 0, edges: 0, size, places, blocks: Vec::new() };
        for some in near.chunks(4096) {
            let found: Vec<(Bits, Vec<Cell>)> = some.par_iter().map(|at| cells_in(air, *at)).collect();
            for (at, (mixed, cells)) in some.iter().zip(found) {
                surface.places[index_in(size, *at)] = surface.blocks.len() as u32;
                let mut next = surface.cells.len() as u32;
                surface.blocks.push(mixed.0.map(|layer| {
                    next += layer.count_ones();
                    (layer, next - layer.count_ones())
                }));
                surface.cells.extend(cells);
            }
        }
        let pinched = |cell: &Cell| CASES[usize::from(cell.air)].pinched;
        for index in 0..surface.cells.len() {
            let mut cell = surface.cells[index];
            cell.is_swapped = pinched(&cell).is_some_and(|(axis, is_far)| {
                let beyond = if is_far { cell.at() + UVec3::AXES[axis] } else { cell.at() - UVec3::AXES[axis] };
                pinched(surface.cell(beyond)) == Some((axis, !is_far))
            });
            (cell.first_sheet, cell.first_edge) = (surface.sheets as u32, surface.edges as u32);
            surface.sheets += usize::from(cell.case().sheets);
            surface.edges += cell.crossed().count();
            surface.cells[index] = cell;
        }
        surface
    }

    /// The surface has to pass through it.
    fn cell(&self, at: UVec3) -> &Cell {
        let (block, UVec3 { x, y, z }) = (self.places[index_in(self.size, at / SIDE)], at % SIDE);
        let (layer, first) = self.blocks[block as usize][z as usize];
        &self.cells[(first + (layer & ((1 << (x + SIDE * y)) - 1)).count_ones()) as usize]
    }

    /// The number of any crossed edge of a cell.
    pub fn edge(&self, cell: &Cell, edge: usize) -> usize {
        let owner = if edge.is_multiple_of(4) { cell } else { self.cell(cell.at() + corner(ends(edge)[0])) };
        owner.edge(edge / 4)
    }

    /// The four sheets that cross a cell's own edge along `axis`, anticlockwise from outside.
    pub fn quad(&self, cell: &Cell, axis: usize) -> [u32; 4] {
        let mut quad = [3, 2, 0, 1].map(|place: usize| {
            let edge = 4 * axis + place;
            let beside = if place == 0 { cell } else { self.cell(cell.at() - corner(ends(edge)[0])) };
            beside.first_sheet + u32::from(beside.case().sheet_of[edge].unwrap_or_default())
        });
        if cell.is_air(0) {
            quad.reverse();
        }
        quad
    }
}
