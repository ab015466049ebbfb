//! Ways to move a camera. Turns are quaternions, so no direction is special and none locks.

use glam::{DQuat, DVec2, DVec3};

use crate::formula::Field;
use crate::param::Point;
use crate::scene::Scene;
use crate::scene::camera::Camera;

/// What is farther than this many view distances is too far to orbit or zoom toward.
const REACH: f64 = 12.0;
/// A view under this share of the shape's size keeps hold of a surface as it zooms.
const CLOSE: f64 = 0.1;
/// Flight keeps the view distance within this many distances to the nearest surface.
const VIEW_PER_CLEARANCE: f64 = 30.0;
/// Flight stops this many view distances from the surface, until the view has shrunk.
const NEAREST: f64 = 1e-3;

/// The point that the ray through `pixel` shows: the fractal, or else water that is near.
pub(crate) fn pick(scene: &Scene, pixel: DVec2, size: [u32; 2]) -> Option<Point> {
    let camera = &scene.camera;
    let direction = camera.direction(pixel, size);
    let water = scene.water.as_ref().map(|water| water.level.minus(&camera.eye.0[2]) / direction.z);
    let usable = |distance: &f64| *distance > 0.0 && *distance < REACH * camera.distance();
    let fractal = scene.fractal_along(direction, size[1]).filter(usable);
    // Water is clear, so what shows through it is what the user means.
    let distance = fractal.or(water.filter(|distance| usable(&(4.0 * distance))))?;
    Some(camera.eye.plus(direction * distance, distance))
}

/// Like [`pick`], but in the sky it takes the point as far off as the target.
pub(crate) fn pick_or_sky(scene: &Scene, pixel: DVec2, size: [u32; 2]) -> Point {
    pick(scene, pixel, size).unwrap_or_else(|| at_view_distance(&scene.camera, pixel, size))
}

pub(crate) fn at_view_distance(camera: &Camera, pixel: DVec2, size: [u32; 2]) -> Point {
    camera.eye.plus(camera.direction(pixel, size) * camera.distance(), camera.distance())
}

pub(crate) fn is_close(scene: &Scene) -> bool {
    scene.camera.distance() <= CLOSE * scene.formula.shape().size()
}

/// A camera at `eye` that looks along `ahead`, whose length is the view distance.
pub(crate) fn placed(camera: &Camera, eye: Point, ahead: DVec3, up: DVec3) -> Camera {
    // A level camera keeps the plain `up`, so its bookmark is easy to edit.
    let level = ahead.normalize().cross(up).z.abs() < 1e-7 && up.z > 0.05;
    let up = if level { DVec3::Z } else { (up * 1e12).round() / 1e12 };
    Camera { target: eye.plus(ahead, ahead.length()), eye, up: up.to_array(), ..*camera }
}

fn ahead(camera: &Camera) -> DVec3 {
    camera.target.minus(&camera.eye)
}

/// Turns the camera about `pivot`: sideways about the scene's Z, then over its own right axis.
pub(crate) fn orbit(camera: &Camera, pivot: &Point, angles: DVec2) -> Camera {
    let basis = camera.basis();
    // Upside down, left and right would otherwise swap.
    let vertical = if basis.up.z < -0.05 { -DVec3::Z } else { DVec3::Z };
    let turn = DQuat::from_axis_angle(vertical, -angles.x) * DQuat::from_axis_angle(basis.right, -angles.y);
    let arm = camera.eye.minus(pivot);
    placed(camera, camera.eye.plus(turn * arm - arm, camera.distance()), turn * ahead(camera), turn * basis.up)
}

pub(crate) fn roll(camera: &Camera, angle: f64) -> Camera {
    let basis = camera.basis();
    placed(camera, camera.eye.clone(), ahead(camera), DQuat::from_axis_angle(basis.forward, -angle) * basis.up)
}

/// Slides the camera so that `grabbed` follows a drag of this many pixels.
pub(crate) fn pan(camera: &Camera, grabbed: &Point, pixels: DVec2, height: u32) -> Camera {
    let basis = camera.basis();
    let moved = pixels * camera.pixel_angle(height) * grabbed.minus(&camera.eye).dot(basis.forward);
    let eye = camera.eye.plus(basis.up * moved.y - basis.right * moved.x, camera.distance());
    placed(camera, eye, ahead(camera), basis.up)
}

/// Scales the view about `point`, which stays where it is in the picture.
pub(crate) fn zoom(camera: &Camera, point: &Point, factor: f64) -> Camera {
    let eye = camera.eye.plus(point.minus(&camera.eye) * (1.0 - factor), factor * camera.distance());
    placed(camera, eye, ahead(camera) * factor, camera.basis().up)
}

/// Zooms toward what `pixel` shows. It is `None` where a small view would only sail off into nothing.
pub(crate) fn zoom_at(scene: &Scene, pixel: DVec2, size: [u32; 2], factor: f64) -> Option<Camera> {
    let (camera, view) = (&scene.camera, scene.camera.distance());
    if factor > 1.0 || !is_close(scene) {
        return Some(zoom(camera, &pick_or_sky(scene, pixel, size), factor));
    }
    // Holes open under the cursor as detail appears, so a surface just beside it serves too.
    let around = (0..24).map(|turn| DVec2::from_angle(2.4 * f64::from(turn)) * 0.2 * f64::from(turn * turn));
    let mut hits = around
        .map(|aside| camera.direction(pixel + aside, size))
        .filter_map(|way| Some(way * scene.fractal_along(way, size[1])?));
    let first = hits.next()?;
    let hit = std::iter::once(first).chain(hits).find(|hit| hit.length() < REACH * view).unwrap_or(first);
    // The view distance follows the real distance, or it would shrink away while nothing came closer.
    let view = factor * view * (hit.length() / view).powf((-2.0 * factor.ln()).min(1.0));
    let basis = camera.basis();
    Some(placed(camera, camera.eye.plus(hit * (1.0 - factor), view), basis.forward * view, basis.up))
}

/// Turns to face `point` from where the eye is.
pub(crate) fn recentre(camera: &Camera, point: &Point) -> Camera {
    let (basis, toward) = (camera.basis(), point.minus(&camera.eye));
    let turned = DQuat::from_rotation_arc(basis.forward, toward.normalize_or(basis.forward)) * basis.up;
    let level = camera.up == [0.0, 0.0, 1.0];
    Camera { target: point.clone(), up: if level { camera.up } else { turned.to_array() }, ..camera.clone() }
}

/// Flies for `seconds` along the camera's forward, left and up axes, at a speed that follows the
/// distance to the surface.
pub(crate) fn fly(scene: &Scene, stick: DVec3, seconds: f64, height: u32) -> Camera {
    let (camera, field) = (&scene.camera, scene.field(height));
    let (basis, view) = (camera.basis(), camera.distance());
    let direction = (basis.forward * stick.x - basis.right * stick.y + basis.up * stick.z).normalize_or_zero();
    if scene.eye_is_inside(height) {
        return placed(camera, camera.eye.plus(direction * 0.3 * view * seconds, view), ahead(camera), basis.up);
    }
    let speed = field.distance(DVec3::ZERO).max(view / VIEW_PER_CLEARANCE);
    let travelled = free_run(&field, direction, speed * seconds, NEAREST * view);
    // The view distance measures fog and shadows, so it follows the scale of what is near, but lazily.
    let clearance = field.distance(direction * travelled).max(NEAREST * view);
    let wanted = view.clamp(clearance, VIEW_PER_CLEARANCE * clearance);
    let view = view * (wanted / view).powf((3.0 * seconds).min(1.0));
    placed(camera, camera.eye.plus(direction * travelled, view), basis.forward * view, basis.up)
}

/// How much of `wanted` can be flown. Each stride is a fraction of the estimate, so none crosses the surface.
fn free_run(field: &Field, direction: DVec3, wanted: f64, nearest: f64) -> f64 {
    let (mut travelled, mut clearance) = (0.0, field.distance(DVec3::ZERO));
    for _ in 0..64 {
        let next = wanted.min(travelled + 0.3 * clearance);
        let there = field.distance(direction * next);
        if there < clearance.min(nearest) {
            break;
        }
        (travelled, clearance) = (next, there);
        if travelled >= wanted {
            break;
        }
    }
    travelled
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bookmark::shipped::{self, Kind};

    const SIZE: [u32; 2] = [640, 360];

    fn menger() -> Scene {
        shipped::scene("menger")
    }

    /// Where a point appears in the picture.
    fn pixel_of(camera: &Camera, point: &Point) -> DVec2 {
        let (basis, arm) = (camera.basis(), point.minus(&camera.eye));
        let offset = DVec2::new(arm.dot(basis.right), -arm.dot(basis.up)) / arm.dot(basis.forward);
        offset / camera.pixel_angle(SIZE[1]) + DVec2::new(320.0, 180.0)
    }

    #[test]
    fn the_point_under_the_cursor_stays_there_through_orbit_and_zoom() {
        let (scene, pixel) = (menger(), DVec2::new(250.0, 120.0));
        let point = pick(&scene, pixel, SIZE).unwrap();
        assert!((point.to_vec().abs().max_element() - 1.0).abs() < 0.12, "it lies on the sponge");
        let orbited = orbit(&scene.camera, &point, DVec2::new(0.7, -0.4));
        assert!(orbited.eye.minus(&scene.camera.eye).length() > 1.0);
        assert!(pixel_of(&orbited, &point).distance(pixel) < 1e-4);
        let zoomed = zoom(&scene.camera, &point, 0.01);
        assert!(pixel_of(&zoomed, &point).distance(pixel) < 1e-4);
        assert!((zoomed.distance() / scene.camera.distance() - 0.01).abs() < 1e-9);
        let panned = pan(&scene.camera, &point, DVec2::new(30.0, -12.0), SIZE[1]);
        assert!(pixel_of(&panned, &point).distance(pixel + DVec2::new(30.0, -12.0)) < 1e-4);
        assert!(pixel_of(&recentre(&scene.camera, &point), &point).distance(DVec2::new(320.0, 180.0)) < 1e-6);
    }

    #[test]
    fn orbiting_over_both_poles_comes_back_smoothly() {
        let start = menger().camera;
        let step = std::f64::consts::TAU / 360.0;
        let end = (0..360).fold(start.clone(), |camera, _| {
            let next = orbit(&camera, &Point::default(), DVec2::new(0.0, step));
            assert!(next.basis().up.angle_between(camera.basis().up) < 1.01 * step, "the picture flipped");
            next
        });
        assert!(end.eye.minus(&start.eye).length() < 1e-6);
        assert_eq!(end.up, [0.0, 0.0, 1.0]);
    }

    #[test]
    fn the_wheel_alone_reaches_1e_30_with_the_surface_still_in_view() {
        for (name, pixel) in [("island", DVec2::new(330.0, 170.0)), ("temple", DVec2::new(400.0, 120.0))] {
            let mut scene = shipped::scene(name);
            for _ in 0..1000 {
                if scene.camera.distance() > 1e-30 {
                    scene.camera = zoom_at(&scene, pixel, SIZE, 0.75).unwrap();
                }
            }
            let (view, clearance) = (scene.camera.distance(), scene.field(SIZE[1]).distance(DVec3::ZERO));
            assert!(view <= 1e-30 && clearance > 0.0 && clearance < 3.0 * view, "{name}: {view:e}, {clearance:e}");
        }
    }

    #[test]
    fn rolling_turns_the_picture_and_nothing_else() {
        let camera = menger().camera;
        let rolled = roll(&camera, std::f64::consts::FRAC_PI_2);
        assert!(rolled.basis().up.distance(-camera.basis().right) < 1e-9);
        assert_eq!(rolled.eye, camera.eye);
    }

    #[test]
    fn flight_slows_and_never_enters_the_solid() {
        for shipped in shipped::of_kind(Kind::Standard) {
            let mut scene = shipped.scene();
            for frame in 0..300 {
                scene.camera = fly(&scene, DVec3::X, 0.4, SIZE[1]);
                assert!(!scene.eye_is_inside(SIZE[1]), "{} at frame {frame}", shipped.name);
            }
        }
        let mut wall = crate::bookmark::patch(&menger(), &["formula.iterations=0"]).unwrap();
        let mut last = f64::MAX;
        for _ in 0..40 {
            let moved = fly(&wall, DVec3::X, 0.2, SIZE[1]);
            let stride = moved.eye.minus(&wall.camera.eye).length();
            assert!(stride < last);
            (last, wall.camera) = (stride, moved);
        }
        assert!(last < 0.01);
    }
}
