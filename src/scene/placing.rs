//! Finds places for lamps: in sight, just off the surface, and sized to the view.

use glam::DVec3;

use super::Scene;
use super::lamps::Lamp;

/// A lamp stands this share of the picture's height off the surface, and has its strength this many times as far off.
const CLEARANCE: f64 = 0.1;
const RANGE: f64 = 2.0;
/// It comes no nearer to the eye than this share of the way to the surface.
const NEAREST: f64 = 0.55;

impl Scene {
    /// The distance to the fractal along a ray from the eye.
    pub fn fractal_along(&self, direction: DVec3, height: u32) -> Option<f64> {
        self.field(height).march(&self.ray(direction, height)).0.filter(|distance| *distance > 0.0)
    }

    /// The distance to the fractal or to the water's level, whichever the ray meets first.
    pub fn surface_along(&self, direction: DVec3, height: u32) -> Option<f64> {
        let water = self.water.as_ref().map(|water| water.level.minus(&self.camera.eye.0[2]) / direction.z);
        let water = water.filter(|distance| *distance > 0.0 && distance.is_finite());
        self.fractal_along(direction, height).into_iter().chain(water).min_by(f64::total_cmp)
    }

    /// How far along a ray, short of `distance`, there is room of `wanted` all around. If there is nowhere, it is where
    /// there is the most. It also gives that room.
    pub fn room_before(&self, direction: DVec3, distance: f64, wanted: f64, height: u32) -> (f64, f64) {
        const TRIES: u32 = 24;
        let (field, slope) = (self.field(height), self.formula.shape().slope());
        let level = self.water.as_ref().map(|water| water.level.minus(&self.camera.eye.0[2]));
        let room_at = |back: u32| {
            let along = distance * (1.0 - (1.0 - NEAREST) * f64::from(back) / f64::from(TRIES));
            let over_water = level.map_or(f64::INFINITY, |level| 2.0 * (direction.z * along - level).abs());
            (along, (field.distance(direction * along) / slope).min(over_water).min(wanted))
        };
        (1..=TRIES).map(room_at).fold(room_at(0), |best, next| if next.1 > best.1 { next } else { best })
    }

    /// A lantern on a ray from the eye, before whatever lies `distance` along it.
    pub fn lantern_before(&self, direction: DVec3, distance: f64, height: u32) -> Lamp {
        let wanted = CLEARANCE * distance * self.camera.pixel_angle(1).min(1.5);
        let (along, room) = self.room_before(direction, distance, wanted, height);
        let range = RANGE * (room.max(0.25 * wanted) * wanted).sqrt();
        Lamp::lantern(self.camera.eye.plus(direction * along, along), range)
    }
}
