//! Turns the mouse and the flight keys into moves of the active pane's camera.

use glam::DVec2;

use super::app::App;
use super::navigation;
use crate::param::{Point, validate};
use crate::preview::Status;
use crate::scene::Scene;
use crate::scene::camera::{Camera, Lens};
use crate::scene::dive;
use crate::scene::water::Water;

/// What the mouse does, for the help.
pub(super) const GESTURES: [(&str, &str); 7] = [
    ("Orbit the point under the cursor", "Drag"),
    ("Zoom toward the cursor", "Wheel or pinch"),
    ("Look at a point", "Double-click"),
    ("Focus, if the camera has a lens", "Click"),
    ("Pan", "Right drag, middle drag or Shift+drag"),
    ("Look around", "Ctrl+drag"),
    ("Fly or dive four times as fast", "Hold Shift"),
];

/// A drag of the pane's whole height orbits by this many radians.
const ORBIT_PER_HEIGHT: f64 = 3.0;
/// The view shrinks by a factor of e for this many points of scrolling.
const SCROLL_PER_E: f64 = 220.0;
/// Radians a second, for roll and for looking around at a field of view of 60°.
const TURN_SPEED: f64 = 1.1;

/// A dive shrinks the view by this many factors of e a second.
const DIVE_SPEED: f64 = 1.2;

impl App {
    /// Stops a glide where it is, so that the user takes over from what they see.
    fn take_the_wheel(&mut self) -> Scene {
        self.timeline.playing = false;
        if let Some(glide) = self.glide.take() {
            self.document.set_camera(glide.camera(&self.document.scene().camera));
        }
        self.document.scene().clone()
    }

    /// Moves the camera, unless that would pass what can be drawn.
    fn steer(&mut self, camera: Camera) {
        let height = self.viewport.size_of(self.document.active())[1];
        let closer = camera.distance() < self.document.scene().camera.distance() * (1.0 - 1e-6);
        let mut scene = Scene { camera, ..self.document.scene().clone() };
        if let Some(limit) = closer.then(|| scene.zoom_limit(height)).flatten() {
            self.notices.tell(format!("Zoom stops here: {limit}."));
        } else if scene.eye_is_buried() && !self.document.scene().eye_is_buried() {
            self.notices.tell("This is the sea floor. The Water tab can lower or remove it.");
        } else if validate(&mut scene.camera).is_ok() {
            self.document.set_scene(scene);
        }
    }
}

/// Acts on the pointer over the active pane. `to_pixel` gives a position in that pane's picture.
pub(super) fn mouse(app: &mut App, response: &egui::Response, to_pixel: impl Fn(egui::Pos2) -> DVec2) {
    let size = app.viewport.size_of(app.document.active());
    let input = response.ctx.input(Clone::clone);
    if response.drag_started() {
        let scene = app.take_the_wheel();
        let pressed = input.pointer.press_origin().or(response.interact_pointer_pos()).unwrap_or_default();
        let grabbed = navigation::pick(&scene, to_pixel(pressed), size).unwrap_or(scene.camera.target);
        app.viewport.grab = Some((grabbed, pressed));
    }
    // In a slow frame the pointer may have been let go and then moved far away.
    let released = input.events.iter().find_map(|event| match event {
        egui::Event::PointerButton { pos, pressed: false, .. } => Some(*pos),
        _ => None,
    });
    let grab = app.viewport.grab.take().zip(released.or(input.pointer.latest_pos()));
    if let Some(((grabbed, last), now)) = grab.filter(|_| response.dragged() || response.drag_stopped()) {
        if now != last {
            let primary = input.pointer.primary_down() || input.pointer.primary_released();
            let camera = dragged(
                &app.document.scene().camera,
                &grabbed,
                to_pixel(now) - to_pixel(last),
                size[1],
                primary,
                input.modifiers,
            );
            app.steer(camera);
        }
        app.viewport.grab = response.dragged().then_some((grabbed, now));
    }

    let Some(pixel) = response.hover_pos().map(to_pixel) else { return };
    let factor = (-f64::from(input.smooth_scroll_delta().y) / SCROLL_PER_E).exp() / f64::from(input.zoom_delta());
    if factor != 1.0 {
        let scene = app.take_the_wheel();
        match navigation::zoom_at(&scene, pixel, size, factor.clamp(0.2, 5.0)) {
            Some(camera) => app.steer(camera),
            None => app.notices.tell("Point at the fractal to zoom further."),
        }
    }
    if response.clicked() && app.document.scene().lens.is_some() {
        focus(app, pixel, size);
    }
    if response.double_clicked() {
        let scene = app.take_the_wheel();
        let camera = navigation::recentre(&scene.camera, &navigation::pick_or_sky(&scene, pixel, size));
        if validate(&mut camera.clone()).is_ok() {
            let lens = scene.lens.clone().map(|lens| Lens { focus: 1.0, ..lens });
            app.glide_to(Scene { camera, lens, ..scene });
        }
    }
}

/// Brings what `pixel` shows into focus.
fn focus(app: &mut App, pixel: DVec2, size: [u32; 2]) {
    let mut scene = app.take_the_wheel();
    let ahead = navigation::pick(&scene, pixel, size)
        .map(|point| point.minus(&scene.camera.eye).dot(scene.camera.basis().forward));
    if let Some((lens, ahead)) = scene.lens.as_mut().zip(ahead) {
        lens.focus = (ahead / scene.camera.distance()).max(1e-6);
        app.document.set_scene(scene);
    }
}

fn dragged(
    camera: &Camera,
    grabbed: &Point,
    pixels: DVec2,
    height: u32,
    primary: bool,
    held: egui::Modifiers,
) -> Camera {
    if !primary || held.shift {
        navigation::pan(camera, grabbed, pixels, height)
    } else if held.command {
        navigation::orbit(camera, &camera.eye, -pixels * camera.pixel_angle(height))
    } else {
        navigation::orbit(camera, grabbed, pixels * ORBIT_PER_HEIGHT / f64::from(height))
    }
}

/// Flies for `seconds` if a flight key is down, and says whether one is.
pub(super) fn fly(app: &mut App, context: &egui::Context, seconds: f64) -> bool {
    let Some([moving, turning]) = app.flying.sticks() else { return false };
    let mut scene = app.take_the_wheel();
    if moving != glam::DVec3::ZERO {
        let boost = if context.input(|input| input.modifiers.shift) { 4.0 } else { 1.0 };
        scene.camera = navigation::fly(&scene, moving, boost * seconds, app.viewport.size_of(app.document.active())[1]);
    }
    let look = -DVec2::new(turning.z, turning.y) * TURN_SPEED * seconds * scene.camera.fov / 60.0;
    let camera = navigation::orbit(&scene.camera, &scene.camera.eye, look);
    app.steer(navigation::roll(&camera, turning.x * TURN_SPEED * seconds));
    true
}

/// Dives for `seconds` if its key is down, and says whether it is.
pub(super) fn dive(app: &mut App, context: &egui::Context, seconds: f64) -> bool {
    let going = app.viewport.dive.take();
    if !app.flying.dives() {
        return false;
    }
    // Going on unseen would end in a jump.
    if app.frame().status == Status::Compiling {
        app.viewport.dive = going;
        return true;
    }
    let (scene, size, cursor) =
        (app.take_the_wheel(), app.viewport.size_of(app.document.active()), app.viewport.cursor);
    // The camera turns to face what it has found, so the cursor only counts when it moves.
    let aim = match (going, cursor) {
        (Some((aim, known)), _) if known == cursor => aim,
        (_, Some(cursor)) => scene.camera.direction(cursor, size),
        (_, None) => scene.camera.basis().forward,
    };
    let boost = if context.input(|input| input.modifiers.shift) { 4.0 } else { 1.0 };
    match dive::dive(&scene, aim, (-DIVE_SPEED * boost * seconds.max(1e-3)).exp(), size[1]) {
        Ok((camera, toward)) => {
            app.viewport.dive = Some((toward, cursor));
            app.steer(camera);
        }
        Err(cause) => app.notices.tell(format!("The dive stops here: {cause}.")),
    }
    true
}

/// Puts the water level at the point under the cursor, or in the middle of the picture, and sizes the
/// waves to the distance from there.
pub(super) fn flood(app: &mut App) {
    let mut scene = app.take_the_wheel();
    let size = app.viewport.size_of(app.document.active());
    let middle = 0.5 * DVec2::from(size.map(f64::from));
    let direction = scene.camera.direction(app.viewport.cursor.unwrap_or(middle), size);
    let found = navigation::fractal_along(&scene, direction, size[1]);
    if found.is_none() && app.viewport.cursor.is_some() {
        return app.notices.tell("Point at the fractal to flood it up to there.");
    }
    let distance = found.unwrap_or(scene.camera.distance());
    if direction.z > 0.0 {
        app.notices.tell("That point is above you, so you are under water now. Hold R to rise, or undo.");
    }
    let level = scene.camera.eye.0[2].plus(direction.z * distance, distance);
    scene.water = Some(Water::flooding(scene.water.as_ref(), level, distance));
    app.document.set_scene(scene);
}
