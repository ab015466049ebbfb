//! What each gesture does to a scene. In a deep view that takes an atlas, so it has to be able to run anywhere.

use glam::{DVec2, DVec3};

use super::navigation;
use crate::param::{Point, validate};
use crate::scene::Scene;
use crate::scene::camera::{Camera, Lens};
use crate::scene::dive;
use crate::scene::water::Water;

/// A drag of the pane's whole height orbits by this many radians.
const ORBIT_PER_HEIGHT: f64 = 3.0;
/// Radians a second, for roll and for looking around at a field of view of 60°.
const TURN_SPEED: f64 = 1.1;
/// A dive shrinks the view by this many factors of e a second.
const DIVE_SPEED: f64 = 1.2;
/// No one move flies or dives for longer.
const LONGEST_SECONDS: f64 = 0.15;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Drag {
    Orbit,
    Pan,
    Look,
}

/// Places are in the pane's pixels.
#[derive(Clone, Copy)]
pub(super) enum Move {
    /// Takes hold of what is there, for the drags that follow.
    Grab(DVec2),
    Drag(Drag, DVec2),
    Zoom {
        at: DVec2,
        factor: f64,
    },
    Focus(DVec2),
    LookAt(DVec2),
    /// The sticks are those of `Flying`.
    Fly {
        sticks: [DVec3; 2],
        boost: f64,
        seconds: f64,
    },
    Dive {
        cursor: Option<DVec2>,
        boost: f64,
        seconds: f64,
    },
    /// Puts the water level at the point under the cursor, or in the middle of the picture.
    Flood(Option<DVec2>),
}

/// What one move leaves for the next.
#[derive(Clone, Default)]
pub(super) struct Grip {
    grabbed: Option<Point>,
    /// The direction that a dive is taking, and where the cursor was.
    pub dive: Option<(DVec3, Option<DVec2>)>,
}

#[derive(Default)]
pub(super) struct Outcome {
    pub scene: Option<Scene>,
    /// Whether the camera should glide there.
    pub glides: bool,
    pub news: Option<String>,
    pub grip: Grip,
}

impl Move {
    /// One move that does the work of this one and the next, if there is such a move.
    pub fn and(self, next: Self) -> Option<Self> {
        let both = |first: f64, second: f64| (first + second).min(LONGEST_SECONDS);
        Some(match (self, next) {
            (Self::Drag(kind, first), Self::Drag(same, second)) if kind == same => Self::Drag(kind, first + second),
            (Self::Zoom { factor: first, .. }, Self::Zoom { at, factor }) => Self::Zoom { at, factor: first * factor },
            (Self::Fly { seconds: first, .. }, Self::Fly { sticks, boost, seconds }) => {
                Self::Fly { sticks, boost, seconds: both(first, seconds) }
            }
            (Self::Dive { seconds: first, .. }, Self::Dive { cursor, boost, seconds }) => {
                Self::Dive { cursor, boost, seconds: both(first, seconds) }
            }
            _ => return None,
        })
    }

    /// Where it leads from `scene`, in a pane of `size`. It needs the atlas of `scene`, if that is deep.
    pub fn apply(self, scene: &Scene, size: [u32; 2], grip: Grip) -> Outcome {
        let mut outcome = Outcome { grip, ..Outcome::default() };
        let with = |camera: Camera| Scene { camera, ..scene.clone() };
        let moved: Result<Option<Scene>, String> = match self {
            Self::Grab(at) => {
                outcome.grip.grabbed = navigation::pick(scene, at, size);
                Ok(None)
            }
            Self::Drag(kind, pixels) => {
                let grabbed = outcome.grip.grabbed.get_or_insert_with(|| scene.camera.target.clone());
                Ok(Some(with(dragged(&scene.camera, grabbed, kind, pixels, size[1]))))
            }
            Self::Zoom { at, factor } => navigation::zoom_at(scene, at, size, factor.clamp(0.2, 5.0))
                .map(|camera| Some(with(camera)))
                .ok_or_else(|| "Point at the fractal to zoom further.".to_owned()),
            Self::Focus(at) => Ok(focused(scene, at, size)),
            Self::LookAt(at) => {
                let camera = navigation::recentre(&scene.camera, &navigation::pick_or_sky(scene, at, size));
                outcome.glides = true;
                Ok(Some(Scene { lens: scene.lens.clone().map(|lens| Lens { focus: 1.0, ..lens }), ..with(camera) }))
            }
            Self::Fly { sticks, boost, seconds } => Ok(Some(with(flown(scene, sticks, [boost, seconds], size[1])))),
            Self::Dive { cursor, boost, seconds } => {
                // The camera turns to face what it has found, so the cursor only counts when it moves.
                let aim = match (outcome.grip.dive.take(), cursor) {
                    (Some((aim, known)), _) if known == cursor => aim,
                    (_, Some(cursor)) => scene.camera.direction(cursor, size),
                    (_, None) => scene.camera.basis().forward,
                };
                let dived = dive::dive(scene, aim, (-DIVE_SPEED * boost * seconds.max(1e-3)).exp(), size[1]);
                outcome.grip.dive = dived.as_ref().ok().map(|(_, toward)| (*toward, cursor));
                dived.map(|(camera, _)| Some(with(camera))).map_err(|cause| format!("The dive stops here: {cause}."))
            }
            Self::Flood(cursor) => flooded(scene, cursor, size, &mut outcome.news).map(Some),
        };
        match moved {
            Ok(scene) => Outcome { scene, ..outcome },
            Err(news) => Outcome { news: Some(news), ..outcome },
        }
    }
}

impl Outcome {
    /// Drops a move from `before` that would pass what can be drawn. It needs the atlas of the new scene, if that is
    /// deep.
    pub fn checked(mut self, before: &Scene, height: u32) -> Self {
        let Some(mut scene) = self.scene.take() else { return self };
        let closer = scene.camera.distance() < before.camera.distance() * (1.0 - 1e-6) && !self.glides;
        if let Some(limit) = closer.then(|| scene.zoom_limit(height)).flatten() {
            self.news = Some(format!("Zoom stops here: {limit}."));
        } else if scene.camera != before.camera && scene.eye_is_buried() && !before.eye_is_buried() {
            self.news = Some("This is the sea floor. The Water tab can lower or remove it.".to_owned());
        } else if validate(&mut scene.camera).is_ok() {
            self.scene = Some(scene);
        }
        self
    }
}

fn dragged(camera: &Camera, grabbed: &Point, kind: Drag, pixels: DVec2, height: u32) -> Camera {
    match kind {
        Drag::Pan => navigation::pan(camera, grabbed, pixels, height),
        Drag::Look => navigation::orbit(camera, &camera.eye, -pixels * camera.pixel_angle(height)),
        Drag::Orbit => navigation::orbit(camera, grabbed, pixels * ORBIT_PER_HEIGHT / f64::from(height)),
    }
}

/// With what `pixel` shows in focus.
fn focused(scene: &Scene, pixel: DVec2, size: [u32; 2]) -> Option<Scene> {
    let ahead = navigation::pick(scene, pixel, size)?.minus(&scene.camera.eye).dot(scene.camera.basis().forward);
    let lens = Lens { focus: (ahead / scene.camera.distance()).max(1e-6), ..scene.lens.clone()? };
    Some(Scene { lens: Some(lens), ..scene.clone() })
}

fn flown(scene: &Scene, [moving, turning]: [DVec3; 2], [boost, seconds]: [f64; 2], height: u32) -> Camera {
    let camera = if moving == DVec3::ZERO {
        scene.camera.clone()
    } else {
        navigation::fly(scene, moving, boost * seconds, height)
    };
    let look = -DVec2::new(turning.z, turning.y) * TURN_SPEED * seconds * camera.fov / 60.0;
    navigation::roll(&navigation::orbit(&camera, &camera.eye, look), turning.x * TURN_SPEED * seconds)
}

/// The waves are sized to the distance from the point that the water reaches.
fn flooded(scene: &Scene, cursor: Option<DVec2>, size: [u32; 2], news: &mut Option<String>) -> Result<Scene, String> {
    let direction = scene.camera.direction(cursor.unwrap_or(0.5 * DVec2::from(size.map(f64::from))), size);
    let found = navigation::fractal_along(scene, direction, size[1]);
    if found.is_none() && cursor.is_some() {
        return Err("Point at the fractal to flood it up to there.".to_owned());
    }
    if direction.z > 0.0 {
        *news = Some("That point is above you, so you are under water now. Hold R to rise, or undo.".to_owned());
    }
    let distance = found.unwrap_or(scene.camera.distance());
    let level = scene.camera.eye.0[2].plus(direction.z * distance, distance);
    Ok(Scene { water: Some(Water::flooding(scene.water.as_ref(), level, distance)), ..scene.clone() })
}
