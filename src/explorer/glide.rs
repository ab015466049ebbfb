//! A smooth move from one camera to another.

use glam::DVec3;

use super::navigation::placed;
use crate::scene::camera::Camera;

const SECONDS: f64 = 0.9;

/// The scene already has its final camera; a glide only changes what is shown on the way.
pub(super) struct Glide {
    from: Camera,
    progress: f64,
}

impl Glide {
    pub fn from(camera: Camera) -> Self {
        Self { from: camera, progress: 0.0 }
    }

    /// Moves on, until it has arrived.
    pub fn after(self, seconds: f64) -> Option<Self> {
        let progress = self.progress + seconds / SECONDS;
        (progress < 1.0).then_some(Self { progress, ..self })
    }

    /// The view distance changes by an even factor, and the target moves most while the view is wide.
    pub fn camera(&self, to: &Camera) -> Camera {
        let eased = self.progress * self.progress * (3.0 - 2.0 * self.progress);
        let (start, end) = (self.from.distance(), to.distance());
        let distance = start * (end / start).powf(eased);
        let travelled = if (end / start - 1.0).abs() < 1e-3 { eased } else { (distance - start) / (end - start) };
        let turn = self.from.orientation().slerp(to.orientation(), eased);
        let ahead = turn * DVec3::Y * distance;
        let eye = to.target.plus(self.from.target.minus(&to.target) * (1.0 - travelled) - ahead, distance);
        Camera { fov: self.from.fov + (to.fov - self.from.fov) * eased, ..placed(to, eye, ahead, turn * DVec3::Z) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_starts_and_ends_on_its_cameras_and_zooms_evenly() {
        let from = Camera::default();
        let to =
            Camera { eye: [0.5, 0.5, 1.001].into(), target: [0.5, 0.501, 1.0].into(), fov: 20.0, ..Camera::default() };
        let at = |progress| Glide { from: from.clone(), progress }.camera(&to);
        assert!(at(0.0).eye.minus(&from.eye).length() < 1e-8);
        assert!(at(1.0).eye.minus(&to.eye).length() < 1e-10);
        assert!((at(0.5).distance() / (from.distance() * to.distance()).sqrt() - 1.0).abs() < 1e-6);
    }
}
