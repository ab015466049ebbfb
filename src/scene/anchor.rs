//! The coordinates that other programs are given.
//!
//! They work in 32-bit floats, so a small view is measured from its target, in a unit of about its own size.

use std::fmt;

use glam::DVec3;

use super::camera::Camera;
use super::tour::Tour;
use crate::param::{Point, power_of_ten_under};

/// A view under this share of its coordinates' size has coordinates of its own.
const SMALL_VIEW: f64 = 0.005;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Anchor {
    pub origin: Point,
    /// In scene units.
    pub unit: f64,
}

impl Anchor {
    /// The scene's own coordinates.
    pub fn scene() -> Self {
        Self { origin: Point::default(), unit: 1.0 }
    }

    /// About `origin`, in the power of ten that is next under `size`.
    pub fn about(origin: &Point, size: f64) -> Self {
        Self { origin: origin.clone(), unit: power_of_ten_under(size) }
    }

    pub fn of(camera: &Camera) -> Self {
        let is_small = camera.distance() < SMALL_VIEW * camera.target.to_vec().abs().max_element().max(1.0);
        if is_small { Self::about(&camera.target, camera.distance()) } else { Self::scene() }
    }

    /// That of its smallest view, unless floats could not then hold its widest.
    pub fn of_tour(tour: &Tour) -> Self {
        let cameras = || tour.stops.iter().map(|stop| &stop.scene.camera);
        let anchor = cameras().min_by(|a, b| a.distance().total_cmp(&b.distance())).map_or_else(Self::scene, Self::of);
        let least = 1e-30 * cameras().map(Camera::distance).fold(0.0, f64::max);
        if anchor.unit < least { Self::about(&anchor.origin, least) } else { anchor }
    }

    pub fn place(&self, point: &Point) -> DVec3 {
        point.minus(&self.origin) / self.unit
    }

    /// What to tell a user, unless it is the scene's own.
    pub fn remark(&self) -> Option<String> {
        (*self != Self::scene()).then(|| format!("coordinates are measured {self}"))
    }
}

impl fmt::Display for Anchor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [x, y, z] = &self.origin.0;
        write!(f, "from ({x}, {y}, {z}) in units of {:?}", self.unit)
    }
}
