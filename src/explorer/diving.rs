//! A dive that lasts for as long as its key is held.

use glam::{DVec2, DVec3};

use crate::scene::Scene;
use crate::scene::camera::Camera;
use crate::scene::dive::{self, DEAD_ENDS, Trail};

/// The cursor takes over the aim once it has moved this many pixels.
const NUDGE: f64 = 3.0;
/// The dead ends above are forgotten once the view has shrunk to this share of the last one's.
const LEFT_BEHIND: f64 = 1e-3;

/// A dive is getting nowhere if it has tried to shrink the view by this many factors of e, and has not halved it.
const STALLED: f64 = 4.0;

pub(super) enum Dived {
    Onward(Camera),
    /// Out of a dead end, to try another way from here.
    Back(Camera),
    /// The shape has a fixed number of iterations, and no more to show.
    LastLevel,
    Stopped(String),
    /// It has stopped already, and said why.
    Waiting,
}

#[derive(serde::Serialize, serde::Deserialize)]
pub(super) struct Dive {
    /// The camera turns to face what it has found, so the cursor only counts when it moves.
    aim: DVec3,
    cursor: Option<DVec2>,
    #[serde(with = "crate::param::packed")]
    start: Camera,
    trail: Trail,
    /// The view distance at the last dead end.
    dead_end: f64,
    /// How far it has tried to go since the view was last halved.
    effort: f64,
    has_stopped: bool,
}

impl Dive {
    pub fn from(scene: &Scene) -> Self {
        let (aim, start) = (scene.camera.basis().forward, scene.camera.clone());
        Self { aim, cursor: None, start, trail: Trail::default(), dead_end: 0.0, effort: 0.0, has_stopped: false }
    }

    /// Shrinks the view by `factor` toward the cursor, in a pane of `size`.
    pub fn step(&mut self, scene: &Scene, cursor: Option<DVec2>, factor: f64, size: [u32; 2]) -> Dived {
        if let Some(cursor) = cursor.filter(|cursor| self.cursor.is_none_or(|known| known.distance(*cursor) > NUDGE)) {
            (self.aim, self.cursor) = (scene.camera.direction(cursor, size), Some(cursor));
            (self.has_stopped, self.effort) = (false, 0.0);
        }
        if self.has_stopped {
            return Dived::Waiting;
        }
        let dived = self.try_step(scene, factor, size[1]);
        self.has_stopped = matches!(dived, Dived::LastLevel | Dived::Stopped(_));
        dived
    }

    fn try_step(&mut self, scene: &Scene, factor: f64, height: u32) -> Dived {
        self.effort -= factor.ln();
        let is_stalled = self.effort > STALLED;
        if dive::is_running_out(scene, height) || (is_stalled && scene.formula.iterations().is_some()) {
            return Dived::LastLevel;
        }
        if is_stalled {
            return self.back_out(scene, "it goes no deeper");
        }
        let (next, toward) = match dive::dive(scene, self.aim, factor, height) {
            Ok((camera, toward)) => (Scene { camera, ..scene.clone() }, toward),
            Err(dive::LAST_LEVEL) => return Dived::LastLevel,
            Err(cause) => return self.back_out(scene, cause),
        };
        match next.zoom_limit(height) {
            Some(limit) if dive::is_at_the_bottom(&next) => return Dived::Stopped(limit),
            Some(limit) => return self.back_out(scene, &limit),
            None if next.eye_is_buried() && !scene.eye_is_buried() => {
                return self.back_out(scene, "this is the sea floor");
            }
            None => {}
        }
        let view = next.camera.distance();
        if view < 0.5 * self.trail.cameras.last().unwrap_or(&self.start).distance() {
            self.trail.cameras.push(next.camera.clone());
            self.effort = 0.0;
        }
        if view < LEFT_BEHIND * self.dead_end {
            self.trail.dead_ends = 0;
        }
        self.aim = toward;
        Dived::Onward(next.camera)
    }

    fn back_out(&mut self, scene: &Scene, cause: &str) -> Dived {
        let has_not_begun = scene.camera == self.start && self.trail.dead_ends == 0;
        // From afar, nothing under the cursor is no dead end.
        if self.trail.dead_ends == DEAD_ENDS || (has_not_begun && cause == dive::NOTHING) {
            return Dived::Stopped(cause.to_owned());
        }
        let camera;
        (camera, self.aim) = self.trail.back_out(&self.start);
        (self.dead_end, self.effort) = (scene.camera.distance(), 0.0);
        Dived::Back(camera)
    }
}
