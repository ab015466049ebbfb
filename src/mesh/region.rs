//! Boxes along the scene's axes.

use glam::{DVec2, DVec3};

use crate::formula::Limits;
use crate::param::Point;
use crate::scene::Scene;
use crate::scene::camera::Camera;

/// A box at any depth of zoom.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Region {
    pub centre: Point,
    pub size: DVec3,
}

impl Region {
    /// The box with these opposite corners.
    pub fn between(first: &Point, second: &Point) -> Self {
        let across = second.minus(first);
        Self { centre: first.plus(0.5 * across, across.length()), size: across.abs() }
    }

    /// A cube about the camera's target, this many view distances wide.
    pub fn in_view(camera: &Camera, views: f64) -> Self {
        Self { centre: camera.target.clone(), size: DVec3::splat(views * camera.distance()) }
    }

    /// The same about the surface that is seen nearest to the picture's middle, and sized by its distance. A deep view
    /// would take too long to search, and has its target on the surface.
    pub fn on_surface(scene: &Scene, views: f64) -> Self {
        const SIZE: [u32; 2] = [200; 2];
        let camera = &scene.camera;
        let seen = |turn: u32| {
            let pixel = 100.0 + DVec2::from_angle(2.4 * f64::from(turn)) * 16.0 * f64::from(turn).sqrt();
            let direction = camera.direction(pixel, SIZE);
            let distance = scene.fractal_along(direction, SIZE[1]).filter(|far| *far < 4.0 * camera.distance())?;
            let is_dry = scene.surface_along(direction, SIZE[1]) == Some(distance);
            is_dry.then(|| Self {
                centre: camera.eye.plus(direction * distance, distance),
                size: DVec3::splat(views * distance),
            })
        };
        (0..if scene.is_deep() { 0 } else { 32 }).find_map(seen).unwrap_or_else(|| Self::in_view(camera, views))
    }

    /// What of it lies within `limits`. Where that is nothing, they have no size.
    pub fn within(&self, limits: Option<&Limits>) -> Limits {
        let Bounds { min, max } = Bounds::sized(self.size).within(Bounds::of(limits, &self.centre));
        let [min, max] = [min, max.max(min)].map(|corner| self.centre.plus(corner, self.size.max_element()));
        Limits { min, max }
    }

    /// The point that is these shares of its size from its centre.
    pub fn at(&self, shares: DVec3) -> Point {
        self.centre.plus(shares * self.size, self.size.max_element())
    }
}

/// A box about some origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub min: DVec3,
    pub max: DVec3,
}

impl Bounds {
    pub const NOTHING: Self = Self { min: DVec3::INFINITY, max: DVec3::NEG_INFINITY };
    const EVERYTHING: Self = Self { min: DVec3::NEG_INFINITY, max: DVec3::INFINITY };

    pub fn sized(size: DVec3) -> Self {
        Self { min: -0.5 * size, max: 0.5 * size }
    }

    /// What a scene's limits leave, about `origin`.
    pub fn of(limits: Option<&Limits>, origin: &Point) -> Self {
        limits.map(|limits| limits.seen_from(origin)).map_or(Self::EVERYTHING, |[min, max]| Self { min, max })
    }

    pub fn size(&self) -> DVec3 {
        self.max - self.min
    }

    pub fn is_empty(&self) -> bool {
        !self.min.cmplt(self.max).all()
    }

    pub fn with(self, point: DVec3) -> Self {
        Self { min: self.min.min(point), max: self.max.max(point) }
    }

    pub fn within(self, other: Self) -> Self {
        Self { min: self.min.max(other.min), max: self.max.min(other.max) }
    }

    pub fn grown(self, by: f64) -> Self {
        Self { min: self.min - by, max: self.max + by }
    }

    pub fn holds(&self, point: DVec3) -> bool {
        point.cmpge(self.min).all() && point.cmple(self.max).all()
    }
}
