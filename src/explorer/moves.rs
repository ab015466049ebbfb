//! What each gesture does to a scene. In a deep view that takes an atlas, so it has to be able to run anywhere.

use glam::{DVec2, DVec3};
use serde::{Deserialize, Serialize};

use super::diving::{Dive, Dived};
use super::{lighting, navigation};
use crate::bookmark::looks::Look;
use crate::param::{Point, validate};
use crate::scene::Scene;
use crate::scene::camera::{Camera, Lens};
use crate::scene::water::Water;

/// A drag of the pane's whole height orbits by this many radians.
const ORBIT_PER_HEIGHT: f64 = 3.0;
/// Radians a second, for roll and for looking around at a field of view of 60°.
const TURN_SPEED: f64 = 1.1;
/// A dive shrinks the view by this many factors of e a second.
const DIVE_SPEED: f64 = 1.2;
/// No one move flies or dives for longer.
const LONGEST_SECONDS: f64 = 0.15;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) enum Drag {
    Orbit,
    Pan,
    Look,
}

/// Places are in the pane's pixels.
#[derive(Clone, Copy, Serialize, Deserialize)]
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
    /// Puts a new lamp at the same.
    PlaceLamp(Option<DVec2>),
    /// Takes this lamp across the picture, to this place.
    DragLamp(usize, DVec2),
    /// Takes it farther from the eye by this factor.
    PushLamp(usize, f64),
    Relight(Look),
}

/// What one move leaves for the next.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Grip {
    #[serde(with = "crate::param::packed")]
    grabbed: Option<Point>,
    pub dive: Option<Dive>,
}

/// The pane that a move is made in.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Pane {
    pub size: [u32; 2],
    /// Linked panes have other shapes, which lie within this distance of the origin. Turning about anything farther off
    /// would swing their cameras away from them.
    pub tether: Option<f64>,
}

impl Pane {
    /// What `pixel` shows, if the linked panes have something there too. Otherwise the point as far off as the target.
    fn point_at(self, scene: &Scene, pixel: DVec2) -> Point {
        let point = navigation::pick(scene, pixel, self.size).filter(|point| self.holds(point));
        point.unwrap_or_else(|| navigation::at_view_distance(&scene.camera, pixel, self.size))
    }

    fn holds(self, point: &Point) -> bool {
        self.tether.is_none_or(|radius| point.to_vec().length() <= radius)
    }

    /// From under the sea, none of the linked shapes would be seen.
    fn allows(self, from: &Scene, to: &Scene) -> bool {
        self.tether.is_none() || !is_above_water(from) || is_above_water(to)
    }

    /// What a drag from `pixel` turns about. Shapes that differ have only the target in common.
    fn pivot(self, scene: &Scene, pixel: DVec2) -> Option<Point> {
        match self.tether {
            Some(_) => (!self.holds(&scene.camera.target)).then(Point::default),
            None => navigation::pick(scene, pixel, self.size),
        }
    }
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Outcome {
    #[serde(with = "crate::param::packed")]
    pub scene: Option<Scene>,
    /// Whether the camera should glide there.
    pub glides: bool,
    pub news: Option<String>,
    /// Whether freeing the iterations would answer the news.
    pub wants_iterations: bool,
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
            (Self::DragLamp(lamp, _), Self::DragLamp(same, _)) if lamp == same => next,
            _ => return None,
        })
    }

    /// Where it leads from `scene`, in `pane`. It needs the atlas of `scene`, if that is deep.
    pub fn apply(self, scene: &Scene, pane: Pane, grip: Grip) -> Outcome {
        let (mut outcome, size) = (Outcome { grip, ..Outcome::default() }, pane.size);
        let with = |camera: Camera| Scene { camera, ..scene.clone() };
        let moved: Result<Option<Scene>, String> = match self {
            Self::Grab(at) => {
                outcome.grip.grabbed = pane.pivot(scene, at);
                Ok(None)
            }
            Self::Drag(kind, pixels) => {
                let grabbed = outcome.grip.grabbed.get_or_insert_with(|| scene.camera.target.clone());
                let by = |pixels: DVec2| with(dragged(&scene.camera, grabbed, kind, pixels, size[1]));
                Ok([pixels, pixels.with_y(0.0)].into_iter().map(by).find(|moved| pane.allows(scene, moved)))
            }
            Self::Zoom { at, factor } if pane.tether.is_some() && !navigation::is_close(scene) => {
                let toward = |point: &Point| with(navigation::zoom(&scene.camera, point, factor.clamp(0.2, 5.0)));
                let points = [&pane.point_at(scene, at), &scene.camera.target];
                Ok(points.into_iter().map(toward).find(|moved| pane.allows(scene, moved)))
            }
            Self::Zoom { at, factor } => navigation::zoom_at(scene, at, size, factor.clamp(0.2, 5.0))
                .map(|camera| Some(with(camera)))
                .ok_or_else(|| "Point at the fractal to zoom further.".to_owned()),
            Self::Focus(at) => Ok(focused(scene, at, size)),
            Self::LookAt(at) => {
                let camera = navigation::recentre(&scene.camera, &pane.point_at(scene, at));
                outcome.glides = true;
                Ok(Some(Scene { lens: scene.lens.clone().map(|lens| Lens { focus: 1.0, ..lens }), ..with(camera) }))
            }
            Self::Fly { sticks, boost, seconds } => Ok(Some(with(flown(scene, sticks, [boost, seconds], size[1])))),
            Self::Dive { cursor, boost, seconds } => {
                let factor = (-DIVE_SPEED * boost * seconds.max(1e-3)).exp();
                Ok(outcome.dive(scene, cursor, factor, size).map(with))
            }
            Self::Flood(cursor) => flooded(scene, cursor, size, &mut outcome.news).map(Some),
            Self::PlaceLamp(cursor) => lighting::with_lamp(scene, cursor, size).map(Some),
            Self::DragLamp(lamp, to) => Ok(lighting::lamp_dragged(scene, lamp, to, size)),
            Self::PushLamp(lamp, factor) => Ok(lighting::lamp_pushed(scene, lamp, factor)),
            Self::Relight(look) => {
                // That makes it a step of history by itself.
                outcome.glides = true;
                Ok(Some(look.on(scene)))
            }
        };
        match moved {
            Ok(scene) => Outcome { scene, ..outcome },
            Err(news) => Outcome { news: Some(news), ..outcome },
        }
    }
}

impl Outcome {
    fn dive(&mut self, scene: &Scene, cursor: Option<DVec2>, factor: f64, size: [u32; 2]) -> Option<Camera> {
        let count = scene.formula.iterations();
        let fixed = |what: &str| count.map(|count| format!("This shape is fixed at {count} iterations, so {what}."));
        let may_free = count.is_some() && scene.formula.shape().converges();
        if self.grip.dive.is_none() {
            (self.news, self.wants_iterations) = (fixed("a dive soon runs out of detail"), may_free);
        }
        let (camera, news) =
            match self.grip.dive.get_or_insert_with(|| Dive::from(scene)).step(scene, cursor, factor, size) {
                Dived::Onward(camera) => return Some(camera),
                Dived::Waiting => return None,
                Dived::LastLevel => {
                    (self.news, self.wants_iterations) = (fixed("it has no finer detail to dive to"), may_free);
                    return None;
                }
                Dived::Back(camera) => (Some(camera), "A dead end. The dive backs out, to try another way.".to_owned()),
                Dived::Stopped(cause) => (None, format!("The dive stops here: {cause}.")),
            };
        (self.news, self.wants_iterations, self.glides) = (Some(news), false, true);
        camera
    }

    /// Drops a move from `before` that would pass what can be drawn. It needs the atlas of the new scene, if that is
    /// deep.
    pub fn checked(mut self, before: &Scene, height: u32) -> Self {
        let Some(mut scene) = self.scene.take() else { return self };
        let closer = scene.camera.distance() < before.camera.distance() * (1.0 - 1e-6) && !self.glides;
        if let Some(limit) = closer.then(|| scene.zoom_limit(height)).flatten() {
            self.news = Some(format!("Zoom stops here: {limit}."));
        } else if scene.camera != before.camera && scene.eye_is_buried() && !before.eye_is_buried() {
            self.news = Some("This is the sea floor. The Water tab can lower or remove it.".to_owned());
        } else if validate(&mut scene).is_ok() {
            self.scene = Some(scene);
        }
        self
    }
}

fn is_above_water(scene: &Scene) -> bool {
    scene.water.as_ref().is_none_or(|water| water.clone().under(&scene.camera) == *water)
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

/// The waves are sized to the distance from the point that the water reaches. The eye stays above them.
fn flooded(scene: &Scene, cursor: Option<DVec2>, size: [u32; 2], news: &mut Option<String>) -> Result<Scene, String> {
    let direction = scene.camera.direction(cursor.unwrap_or(0.5 * DVec2::from(size.map(f64::from))), size);
    let found = scene.fractal_along(direction, size[1]);
    if found.is_none() && cursor.is_some() {
        return Err("Point at the fractal to flood it up to there.".to_owned());
    }
    let distance = found.unwrap_or(scene.camera.distance());
    let level = scene.camera.eye.0[2].plus(direction.z * distance, distance);
    let water = Water::flooding(scene.water.as_ref(), level.clone(), distance).under(&scene.camera);
    if water.level != level {
        *news = Some("The sea stops just below your eye. Look down to see it, or hold F to go under.".to_owned());
    }
    Ok(Scene { water: Some(water), ..scene.clone() })
}
