//! Descends toward detail by itself.

use glam::{DQuat, DVec3};
use rayon::prelude::*;

use super::Scene;
use super::camera::Camera;
use crate::formula::{Field, Ray};

/// The rays that look for detail form a square of this many a side.
const FAN: usize = 7;
/// The angle between neighbouring rays of a close fan and of a wide one, as shares of the picture's height.
const FAN_STEPS: [f64; 2] = [0.035, 0.125];
/// The eye backs away from surfaces nearer than this share of the view distance.
const ELBOW_ROOM: f64 = 0.3;
/// Detail that is drawn out more than this is beyond saving, and is chosen by its roughness alone.
const MOST_STRETCH: f64 = 30.0;
pub(crate) const DEAD_ENDS: u32 = 40;
/// A shape with a last level shows too little once under this share of a wide fan's neighbours have an edge between
/// them.
const LEAST_EDGES: f64 = 0.4;
/// A picture this tall has pixels as large as the features that give a view its structure.
const COARSE_HEIGHT: u32 = 24;
/// The height of the picture whose detail the fan sees.
const FAN_HEIGHT: u32 = 360;

// Two of the reasons why a dive cannot go on.
pub(crate) const NOTHING: &str = "nothing lies that way";
pub(crate) const LAST_LEVEL: &str = "this is the shape's last level; let its iterations be automatic to go on";

/// Where a ray of the fan met the surface, from the eye.
#[derive(Clone, Copy)]
struct Find {
    at: DVec3,
    normal: DVec3,
    /// How far the normal differs from that of the surface seen more coarsely, from 0 to 1.
    rough: f64,
}

fn outward(field: &Field, at: DVec3, spacing: f64) -> DVec3 {
    let across = |axis: DVec3| (field.distance(at + axis * spacing) - field.distance(at - axis * spacing)) / spacing;
    DVec3::from(DVec3::AXES.map(across)).normalize_or_zero()
}

fn fan(scene: &Scene, field: &Field, aim: DVec3, step: f64) -> Vec<Option<Find>> {
    let (basis, step) = (scene.camera.basis(), step * scene.camera.pixel_angle(1).min(1.0));
    let find = |index: usize| {
        let [x, y] = [index % FAN, index / FAN].map(|place| (place as f64 - (FAN / 2) as f64) * step);
        let direction = (aim + basis.right * x + basis.up * y).normalize();
        let ray = Ray { max_steps: 200, ..scene.ray(direction, FAN_HEIGHT) };
        let t = field.march(&ray).0.filter(|t| *t > 0.0)?;
        let width = ray.threshold * t;
        let fine = outward(field, direction * t, 0.7 * width);
        let coarse = outward(field, direction * t + fine * 12.0 * width, 6.0 * width);
        Some(Find { at: direction * t, normal: coarse, rough: (1.5 * fine.distance(coarse)).min(1.0) })
    };
    // The atlas is built here, so that the other threads do not stand waiting for it.
    if let Some(deep) = &field.deep {
        deep.atlas();
    }
    (0..FAN * FAN).into_par_iter().map(find).collect()
}

/// Whether the surface is smooth, or is no more than three planes and their edges.
fn is_plain(finds: &[Find]) -> bool {
    let smooth: Vec<DVec3> = finds.iter().filter(|find| find.rough < 0.05).map(|find| find.normal).collect();
    let is_new = |index: &usize| smooth[..*index].iter().all(|known| known.distance(smooth[*index]) > 0.15);
    let planes = (0..smooth.len()).filter(is_new).count();
    smooth.len() == finds.len() || (planes <= 3 && 4 * smooth.len() > 3 * finds.len())
}

/// Whether a shape with a fixed number of iterations is about to fill the picture with a blank wall.
pub(crate) fn is_running_out(scene: &Scene, height: u32) -> bool {
    let mut freed = scene.clone();
    freed.formula.set_iterations(None);
    // A flat face is no sign of anything while the iterations are enough for all but the finest detail.
    if scene.formula.iterations().is_none_or(|fixed| fixed >= freed.field(COARSE_HEIGHT).iterations) {
        return false;
    }
    let finds = fan(scene, &scene.field(height), scene.camera.basis().forward, FAN_STEPS[1]);
    let across = (0..FAN * FAN).filter(|index| index % FAN > 0).map(|index| [index - 1, index]);
    let pairs: Vec<[usize; 2]> = across.chain((FAN..FAN * FAN).map(|index| [index - FAN, index])).collect();
    let is_edge = |pair: &&[usize; 2]| match pair.map(|index| finds[index]) {
        [Some(a), Some(b)] => a.normal.distance(b.normal) > 0.45 || (a.at.length() / b.at.length()).ln().abs() > 0.3,
        [a, b] => a.is_some() != b.is_some(),
    };
    let is_near = scene.is_close_up() || 2 * finds.iter().flatten().count() > finds.len();
    let is_smooth = 4 * finds.iter().flatten().filter(|find| find.rough > 0.3).count() < finds.len();
    is_near && is_smooth && (pairs.iter().filter(is_edge).count() as f64) < LEAST_EDGES * pairs.len() as f64
}

/// The point near `aim` that promises most detail, from the eye.
fn goal(scene: &Scene, field: &Field, aim: DVec3) -> Result<DVec3, &'static str> {
    let sun = scene.lights.toward(&scene.lights.key, &scene.camera);
    let score = |finds: &[Option<Find>], index: usize| {
        let here = finds[index]?;
        let apart = |other: &usize| (other % FAN).abs_diff(index % FAN).max((other / FAN).abs_diff(index / FAN));
        let near = (0..FAN * FAN).filter(|other| apart(other) < 2).filter_map(|other| finds[other]);
        let mut near: Vec<f64> = near.map(|find| find.rough).collect();
        near.sort_by(f64::total_cmp);
        // A lone edge or corner is rough too, but most of its neighbours are not.
        let around = near[(near.len() - 1) / 2] * near.len() as f64 / 9.0;
        let rough = around + 0.3 * (here.rough + near.iter().sum::<f64>() / 9.0);
        let astray = 0.8 * here.at.angle_between(aim) + 0.15 * (here.at.length() / scene.camera.distance()).ln().abs();
        let stretch = field.stretch(here.at, 0.02 * here.at.length()).min(MOST_STRETCH).ln();
        Some((rough + 0.2 * here.normal.dot(sun) - astray - 0.7 * stretch, here.at))
    };
    let fans = FAN_STEPS.map(|step| fan(scene, field, aim, step));
    let scored = |finds| (0..FAN * FAN).into_par_iter().filter_map(|index| score(finds, index)).collect::<Vec<_>>();
    let scored = fans.iter().flat_map(|finds| scored(finds));
    let (_, best) = scored.max_by(|a, b| a.0.total_cmp(&b.0)).ok_or(NOTHING)?;
    // From afar a surface may look smooth only because its detail is finer than the fan sees.
    let close = scene.is_close_up();
    let finds: Vec<Find> = fans.into_iter().flatten().flatten().collect();
    // The flat faces of an affine fractal have holes at every level.
    let endless = scene.formula.shape().is_affine() && scene.formula.iterations().is_none();
    if close && !endless && is_plain(&finds) {
        return Err(if scene.formula.iterations().is_some() {
            LAST_LEVEL
        } else {
            "only a smooth surface lies that way"
        });
    }
    Ok(best)
}

/// The camera after the view has shrunk by `factor` toward detail near the direction `aim`, with the
/// direction of that detail.
pub(crate) fn dive(scene: &Scene, aim: DVec3, factor: f64, height: u32) -> Result<(Camera, DVec3), &'static str> {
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
    let camera = Camera { target: eye.plus(turn * basis.forward * view, view), eye, up: up.to_array(), ..*camera };
    // More iterations can make a solid of what was empty.
    let next = Scene { camera, ..scene.clone() };
    if next.eye_is_inside(height) { Err("the solid closes in") } else { Ok((next.camera, toward)) }
}

/// The way that a dive has come, to back out along.
#[derive(Clone, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Trail {
    /// Each has about half the view distance of the one before.
    #[serde(with = "crate::param::packed")]
    pub cameras: Vec<Camera>,
    pub dead_ends: u32,
}

impl Trail {
    /// Takes back a few cameras, but not past `start`. It gives the one to go on from, and a direction to one side.
    pub fn back_out(&mut self, start: &Camera) -> (Camera, DVec3) {
        self.dead_ends += 1;
        self.cameras.truncate(self.cameras.len().saturating_sub(2 + self.dead_ends as usize % 7));
        let camera = self.cameras.pop().unwrap_or_else(|| start.clone());
        // The golden angle never tries one side twice.
        let (basis, (sin, cos)) = (camera.basis(), (2.4 * f64::from(self.dead_ends)).sin_cos());
        (camera, (basis.forward + 0.4 * (basis.right * cos + basis.up * sin)).normalize())
    }
}

/// Whether a zoom limit that `scene` has met would be met by any other way down too.
pub(crate) fn is_at_the_bottom(scene: &Scene) -> bool {
    !scene.is_deep() || scene.camera.distance() < scene.formula.smallest_view()
}

/// Dives from the middle of the picture until the view distance is `view`, and backs out of dead ends.
/// It gives every camera on the way, or the reason for stopping short.
pub(crate) fn descent(start: &Scene, view: f64, height: u32) -> Result<Vec<Camera>, String> {
    let (mut scene, mut aim) = (start.clone(), start.camera.basis().forward);
    let mut trail = Trail::default();
    loop {
        // Where the surface keeps receding, the last small steps may never quite arrive.
        let is_hovering = trail.cameras.iter().rev().take_while(|camera| camera.distance() < 1.5 * view).count() > 6;
        if scene.camera.distance() < if is_hovering { 1.5 } else { 1.001 } * view {
            scene.camera.target = scene.camera.eye.plus(scene.camera.basis().forward * view, view);
        }
        let (now, limit) = (scene.camera.distance(), scene.zoom_limit(height).filter(|_| !trail.cameras.is_empty()));
        if now < 1.001 * view && limit.is_none() {
            trail.cameras.push(scene.camera);
            return Ok(trail.cameras);
        }
        let lost = trail.cameras.len() as f64 > 40.0 + 3.0 * (start.camera.distance() / now).log2().max(0.0);
        let step = if lost { Err("it goes no deeper") } else { dive(&scene, aim, (view / now).max(0.5), height) };
        match (limit, step) {
            (None, Ok((camera, toward))) => {
                trail.cameras.push(std::mem::replace(&mut scene.camera, camera));
                aim = toward;
            }
            (limit, step) => {
                if trail.dead_ends == DEAD_ENDS || lost || (limit.is_some() && is_at_the_bottom(&scene)) {
                    let cause = limit.as_deref().or(step.err()).unwrap_or_default();
                    return Err(format!("the dive stopped at a view of {now:.1e}: {cause}"));
                }
                (scene.camera, aim) = trail.back_out(&start.camera);
            }
        }
    }
}
