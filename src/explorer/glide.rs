//! A smooth move from one camera to another.

use glam::DVec3;

use super::navigation::placed;
use crate::scene::Scene;
use crate::scene::camera::Camera;

const SECONDS: f64 = 0.9;
/// A view over this share of the shape's size shows much of it.
const WIDE: f64 = 0.05;

/// The scene already has its final camera; a glide only changes what is shown on the way.
pub(super) struct Glide {
    from: Camera,
    progress: f64,
    /// Whether it only turns the camera, so that the user can take over on the way. Any other glide passes through
    /// places and depths that mean nothing in the scene.
    pub only_turns: bool,
}

impl Glide {
    /// From what is shown to `to`, unless the way would only show a place in one shape at the depth of another.
    pub fn between(shown: &Scene, to: &Scene) -> Option<Self> {
        let is_wide = |scene: &Scene| scene.camera.distance() > WIDE * scene.formula.shape().size();
        let is_same_shape = shown.has_shape_of(to);
        let only_turns = is_same_shape && shown.camera.eye == to.camera.eye;
        let glide = Self { from: shown.camera.clone(), progress: 0.0, only_turns };
        (shown.camera != to.camera && (is_same_shape || (is_wide(shown) && is_wide(to)))).then_some(glide)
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
        let at = |progress| Glide { from: from.clone(), progress, only_turns: false }.camera(&to);
        assert!(at(0.0).eye.minus(&from.eye).length() < 1e-8);
        assert!(at(1.0).eye.minus(&to.eye).length() < 1e-10);
        assert!((at(0.5).distance() / (from.distance() * to.distance()).sqrt() - 1.0).abs() < 1e-6);
    }
}
