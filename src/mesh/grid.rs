//! Where the samples lie: in the middles of the box's cells, and in one more layer all round.

use glam::{DVec3, UVec3};

use super::region::{Bounds, Region};
use crate::param::Point;

#[derive(Clone, Debug)]
pub(super) struct Grid {
    pub region: Region,
    /// The side of a cell, in scene units.
    pub cell: f64,
    /// How many there are along each axis. They have the coordinates from zero up.
    pub samples: UVec3,
}

impl Grid {
    /// With `resolution` cells along the longest side of `bounds`, which are about `origin`.
    pub fn new(origin: &Point, bounds: Bounds, resolution: u32) -> Self {
        let longest = bounds.size().max_element();
        let region = Region { centre: origin.plus(bounds.min.midpoint(bounds.max), longest), size: bounds.size() };
        let cell = longest / f64::from(resolution);
        Self { samples: (region.size / cell).round().as_uvec3().max(UVec3::ONE) + 2, region, cell }
    }

    /// The coordinates of the box's centre.
    pub fn middle(&self) -> DVec3 {
        0.5 * (self.samples - 1).as_dvec3()
    }

    /// Those of its lowest corner and its highest.
    pub fn corners(&self) -> [DVec3; 2] {
        [-0.5, 0.5].map(|side| self.middle() + side * self.region.size / self.cell)
    }

    /// How far a place is from the box's centre, in scene units.
    pub fn offset(&self, at: DVec3) -> DVec3 {
        (at - self.middle()) * self.cell
    }
}

/// Each place in a box of this size, with X changing fastest.
pub(super) fn places(size: UVec3) -> impl Iterator<Item = UVec3> {
    (0..size.z).flat_map(move |z| (0..size.y).flat_map(move |y| (0..size.x).map(move |x| UVec3::new(x, y, z))))
}

/// Where a place comes among [`places`].
pub(super) fn index_in(size: UVec3, at: UVec3) -> usize {
    (at.z as usize * size.y as usize + at.y as usize) * size.x as usize + at.x as usize
}

/// A cube's corner, by a bit for each axis.
pub(super) fn corner(bits: usize) -> UVec3 {
    UVec3::new(bits as u32 & 1, (bits as u32 >> 1) & 1, (bits as u32 >> 2) & 1)
}
