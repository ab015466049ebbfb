//! The path of steady apparent speed between two cameras.
//!
//! The target and the view distance follow van Wijk and Nuij's "Smooth and efficient zooming and panning"
//! (2003): a geodesic of the half-space whose height is the view distance.

use glam::{DQuat, DVec3};

use crate::param::Point;
use crate::scene::camera::Camera;

pub(super) struct Pose {
    target: Point,
    view: f64,
    turn: DQuat,
    fov: f64,
}

impl Pose {
    pub fn of(camera: &Camera) -> Self {
        Self { target: camera.target.clone(), view: camera.distance(), turn: camera.orientation(), fov: camera.fov }
    }

    pub fn camera(&self, is_level: bool) -> Camera {
        let up = if is_level { DVec3::Z } else { self.turn * DVec3::Z };
        let eye = self.target.plus(self.turn * DVec3::NEG_Y * self.view, self.view);
        Camera { eye, target: self.target.clone(), up: up.to_array(), fov: self.fov.clamp(0.001, 179.0), wide: None }
    }

    /// How far the picture changes on the way. Zooming by e, sliding one view and turning one radian each count one.
    pub fn apart(&self, other: &Self) -> f64 {
        let gap = self.target.minus(&other.target).length().hypot(self.view - other.view);
        let travelled = 2.0 * (0.5 * gap / (self.view.sqrt() * other.view.sqrt())).asinh();
        travelled.hypot(self.turn.angle_between(other.turn))
    }

    /// The pose `share` of the way to `other`. Outside 0 to 1 the path goes on.
    pub fn toward(&self, other: &Self, share: f64) -> Self {
        let (way, [w0, w1]) = (other.target.minus(&self.target), [self.view, other.view]);
        let d = way.length();
        // How far the target is from each end, as shares of the way.
        let (view, gone, left) = if d < 1e-9 * w0.min(w1) {
            (w0 * (w1 / w0).powf(share), share, 1.0 - share)
        } else {
            let rise = (w1 - w0) / d * (w1 + w0);
            let [r0, r1] = [-(d + rise) / (2.0 * w0), (d - rise) / (2.0 * w1)].map(f64::asinh);
            let r = r0 + (r1 - r0) * share;
            let view = w0 * r0.cosh() / r.cosh();
            (view, (r - r0).sinh() / r0.cosh() * view / d, (r1 - r).sinh() / r1.cosh() * view / d)
        };
        // Only the offset from the nearer end is exact enough for a deep view.
        let target = if gone.abs() < left.abs() {
            self.target.plus(way * gone, view)
        } else {
            other.target.plus(-way * left, view)
        };
        let swing = other.turn * self.turn.inverse();
        let swing = if swing.w < 0.0 { -swing } else { swing }.to_scaled_axis();
        let turn = DQuat::from_scaled_axis(swing * share) * self.turn;
        Self { target, view, turn, fov: self.fov * (other.fov / self.fov).powf(share) }
    }
}
