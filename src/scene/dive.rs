//! Descends toward detail by itself.

use glam::{DQuat, DVec3};

use super::Scene;
use super::camera::Camera;
use crate::formula::{Field, Ray};

/// The rays that look for detail form a square of this many a side.
const FAN: usize = 7;
/// The angle between neighbouring rays, as a share of the picture's height.
const FAN_STEP: f64 = 0.045;
/// The eye backs away from surfaces nearer than this share of the view distance.
const ELBOW_ROOM: f64 = 0.3;
/// The height of the picture whose detail the fan sees.
const FAN_HEIGHT: u32 = 360;

/// Where a ray of the fan met the surface, from the eye.
#[derive(Clone, Copy)]
struct Find {
    at: DVec3,
    normal: DVec3,
}

fn outward(field: &Field<'_>, at: DVec3, spacing: f64) -> DVec3 {
    let across = |axis: DVec3| (field.distance(at + axis * spacing) - field.distance(at - axis * spacing)) / spacing;
    DVec3::from(DVec3::AXES.map(across)).normalize_or_zero()
}

fn fan(scene: &Scene, field: &Field<'_>, aim: DVec3) -> Vec<Option<Find>> {
    let (basis, step) = (scene.camera.basis(), FAN_STEP * scene.camera.pixel_angle(1).min(1.0));
    let find = |index: usize| {
        let [x, y] = [index % FAN, index / FAN].map(|place| (place as f64 - (FAN / 2) as f64) * step);
        let direction = (aim + basis.right * x + basis.up * y).normalize();
        let ray = Ray { max_steps: 200, ..scene.ray(direction, FAN_HEIGHT) };
        let t = field.march(&ray).0.filter(|t| *t > 0.0)?;
        Some(Find { at: direction * t, normal: outward(field, direction * t, 4.0 * ray.threshold * t) })
    };
    (0..FAN * FAN).map(find).collect()
}

/// How unevenly the surface turns about the fan's ray `index`. A ball turns evenly, and scores nothing.
fn roughness(finds: &[Option<Find>], index: usize, here: Find) -> f64 {
    let along = |stride: usize| {
        let near = |find: &Find| find.at.distance(here.at) < 0.3 * here.at.length();
        match [index - stride, index + stride].map(|beside| finds[beside].filter(near)) {
            [Some(before), Some(after)] => {
                let bulge = (0.5 * (before.at + after.at) - here.at).dot(here.normal).abs() / before.at.distance(after.at);
                ((before.normal + after.normal - 2.0 * here.normal).length() + 2.0 * bulge).min(1.5)
            }
            _ => 0.0,
        }
    };
    let ways = [1, FAN - 1, FAN, FAN + 1].map(along);
    // Detail in every direction beats one crease.
    ways.iter().map(|way| way.sqrt()).sum::<f64>() / 4.0
}

/// The point near `aim` that promises most detail, from the eye.
fn goal(scene: &Scene, field: &Field<'_>, aim: DVec3) -> Option<DVec3> {
    let finds = fan(scene, field, aim);
    let inner = (0..FAN * FAN).filter(|index| [index % FAN, index / FAN].iter().all(|place| (1..FAN - 1).contains(place)));
    let scored = inner.filter_map(|index| {
        let here = finds[index]?;
        let astray = 0.6 * here.at.angle_between(aim) + 0.1 * (here.at.length() / scene.camera.distance()).ln().abs();
        Some((roughness(&finds, index, here) - astray, here.at))
    });
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, at)| at)
}

/// The camera after the view has shrunk by `factor` toward detail near the direction `aim`, with the
/// direction of that detail. It is `None` where nothing lies that way.
pub(crate) fn dive(scene: &Scene, aim: DVec3, factor: f64, height: u32) -> Option<(Camera, DVec3)> {
    let (camera, field) = (&scene.camera, scene.field(height));
    let (basis, goal) = (camera.basis(), goal(scene, &field, aim)?);
    let (effort, left) = ((-factor.ln()).min(1.0), goal.length() * factor);
    // The ray to the goal is clear, and so is a sidestep of less than the estimate.
    let mut moved = goal * (1.0 - factor);
    for _ in 0..4 {
        let clearance = field.distance(moved).max(0.0) / scene.formula.shape().slope();
        let away = outward(&field, moved, 0.5 * clearance);
        moved += away * (ELBOW_ROOM * left - clearance).clamp(0.0, clearance) * 0.4 * effort;
    }
    let toward = (goal - moved).normalize_or(basis.forward);
    let turn = DQuat::IDENTITY.slerp(DQuat::from_rotation_arc(basis.forward, toward), (1.5 * effort).min(1.0));
    let view = camera.distance() * factor * (goal.distance(moved) / (camera.distance() * factor)).powf(effort.sqrt());
    let eye = camera.eye.plus(moved, view);
    let up = if camera.up == [0.0, 0.0, 1.0] { DVec3::Z } else { turn * basis.up };
    Some((Camera { target: eye.plus(turn * basis.forward * view, view), eye, up: up.to_array(), ..*camera }, toward))
}

/// Dives straight ahead until the view distance is `view`. It fails with the reason for stopping short.
pub(crate) fn dive_to(scene: &Scene, view: f64, height: u32) -> Result<Scene, String> {
    let mut scene = scene.clone();
    let mut aim = scene.camera.basis().forward;
    for _ in 0..10_000 {
        let now = scene.camera.distance();
        if now <= 1.001 * view {
            return Ok(scene);
        }
        let stopped = |cause: &str| format!("the dive stopped at a view of {now:.1e}: {cause}");
        // A shorter step may clear what a longer one runs into.
        let tries = [0.5, 0.7, 0.35, 0.9].into_iter().filter_map(|factor| dive(&scene, aim, (view / now).max(factor), height));
        let mut next = tries.map(|(camera, aim)| (Scene { camera, ..scene.clone() }, aim));
        let Some((mut next, toward)) = next.find(|(next, _)| !next.eye_is_inside(height)) else {
            return Err(stopped("there is no way on ahead"));
        };
        if let Some(limit) = next.zoom_limit(height).filter(|_| !next.is_deep()) {
            return Err(stopped(&limit));
        }
        if next.camera.distance() < view {
            let ahead = next.camera.basis().forward * view;
            next.camera.target = next.camera.eye.plus(ahead, view);
        }
        (scene, aim) = (next, toward);
    }
    Err("the dive found no way down".to_owned())
}
