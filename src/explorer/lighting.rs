//! Puts lamps in the picture, and moves them there. Places are in the pane's pixels.

use glam::DVec2;

use crate::scene::Scene;
use crate::scene::lamps::MAX_LAMPS;

/// What is farther than this many view distances is too far for a lamp to go to.
const REACH: f64 = 12.0;
/// A lamp that is dragged stays this share of its range before whatever would hide it.
const STANDOFF: f64 = 0.3;

pub(super) fn with_lamp(scene: &Scene, cursor: Option<DVec2>, size: [u32; 2]) -> Result<Scene, String> {
    if scene.lights.lamps.len() >= MAX_LAMPS {
        return Err(format!("A scene holds {MAX_LAMPS} lamps at most."));
    }
    let (camera, mut lit) = (&scene.camera, scene.clone());
    let direction = camera.direction(cursor.unwrap_or(0.5 * DVec2::from(size.map(f64::from))), size);
    let surface = scene.surface_along(direction, size[1]).filter(|distance| *distance < REACH * camera.distance());
    lit.lights.lamps.push(scene.lantern_before(direction, surface.unwrap_or(camera.distance()), size[1]));
    if scene.lights.lamps.is_empty() {
        // Without it, a lamp is a flat white disc.
        lit.post.bloom.get_or_insert_default();
    }
    Ok(lit)
}

/// The lamp stays as deep in the picture as it was, unless the fractal would hide it there.
pub(super) fn lamp_dragged(scene: &Scene, index: usize, to: DVec2, size: [u32; 2]) -> Option<Scene> {
    let (camera, mut moved) = (&scene.camera, scene.clone());
    let (lamp, direction, forward) =
        (moved.lights.lamps.get_mut(index)?, camera.direction(to, size), camera.basis().forward);
    let along = lamp.position.minus(&camera.eye).dot(forward) / direction.dot(forward);
    let standoff = STANDOFF * lamp.range;
    let wall = scene.fractal_along(direction, size[1]).filter(|wall| *wall < along + standoff);
    let along = wall.map_or(along, |wall| scene.room_before(direction, wall, standoff, size[1]).0.min(along));
    lamp.position = camera.eye.plus(direction * along, along);
    Some(moved)
}

pub(super) fn lamp_pushed(scene: &Scene, index: usize, factor: f64) -> Option<Scene> {
    let mut moved = scene.clone();
    let lamp = moved.lights.lamps.get_mut(index)?;
    let offset = lamp.position.minus(&scene.camera.eye) * factor;
    lamp.position = scene.camera.eye.plus(offset, offset.length());
    Some(moved)
}
