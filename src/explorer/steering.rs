//! Turns the mouse and the flight keys into moves of the active pane's camera.

use std::collections::VecDeque;

use glam::DVec2;

use super::app::App;
use super::errands::Errands;
use super::moves::{Drag, Grip, Move, Outcome};
use crate::preview::Status;
use crate::scene::Scene;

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

/// The view shrinks by a factor of e for this many points of scrolling.
const SCROLL_PER_E: f64 = 220.0;

/// The moves that have been asked for. Those that need an atlas are worked out in the background, one at a time.
pub(super) struct Steering {
    waiting: VecDeque<Move>,
    grip: Grip,
    errands: Errands<App>,
}

impl Steering {
    pub fn new(errands: Errands<App>) -> Self {
        Self { waiting: VecDeque::new(), grip: Grip::default(), errands }
    }

    pub fn is_idle(&self) -> bool {
        self.waiting.is_empty() && !self.errands.are_busy()
    }

    /// Moves that pile up are joined, so that the camera stops when the hand does.
    pub fn ask(&mut self, next: Move) {
        let joined = self.waiting.iter().enumerate().rev().take(2).find_map(|(at, last)| Some((at, last.and(next)?)));
        let is_last = |at: usize| self.waiting.iter().skip(at).all(|later| !matches!(later, Move::Grab(_)));
        match joined.filter(|(at, _)| is_last(*at)) {
            Some((at, joined)) => self.waiting[at] = joined,
            None => self.waiting.push_back(next),
        }
    }
}

impl App {
    /// Stops a glide where it is, so that the user takes over from what they see.
    fn take_the_wheel(&mut self) -> Scene {
        self.timeline.playing = false;
        if let Some(glide) = self.glide.take() {
            self.document.set_camera(glide.camera(&self.document.scene().camera));
        }
        self.document.scene().clone()
    }

    /// Takes the outcome of a move from `before`. If another scene has been opened meanwhile, no move applies to it.
    fn arrive(&mut self, (before, outcome): (Scene, Outcome)) {
        if before != *self.document.scene() {
            self.steering.waiting.clear();
            self.steering.grip = Grip::default();
            return;
        }
        self.steering.grip = outcome.grip;
        outcome.news.into_iter().for_each(|news| self.notices.tell(news));
        match outcome.scene {
            Some(scene) if outcome.glides => self.glide_to(scene),
            Some(scene) => self.document.set_scene(scene),
            None => {}
        }
    }
}

/// Makes the moves that are waiting, as far as that takes no atlas.
pub(super) fn carry_out(app: &mut App) {
    while let Some(follow_up) = app.steering.errands.next_done() {
        follow_up(app);
    }
    while !app.steering.errands.are_busy()
        && let Some(next) = app.steering.waiting.pop_front()
    {
        let (scene, size) = (app.take_the_wheel(), app.viewport.size_of(app.document.active()));
        let grip = std::mem::take(&mut app.steering.grip);
        let outcome = (!scene.is_deep()).then(|| next.apply(&scene, size, grip.clone()));
        let is_shallow = outcome.as_ref().is_some_and(|outcome| !outcome.scene.as_ref().is_some_and(Scene::is_deep));
        let finish = move || {
            let outcome = outcome.unwrap_or_else(|| next.apply(&scene, size, grip)).checked(&scene, size[1]);
            (scene, outcome)
        };
        if is_shallow { app.arrive(finish()) } else { app.steering.errands.run(finish, App::arrive) }
    }
}

/// Acts on the pointer over the active pane. `to_pixel` gives a position in that pane's picture.
pub(super) fn mouse(app: &mut App, response: &egui::Response, to_pixel: impl Fn(egui::Pos2) -> DVec2) {
    let (input, steering) = (response.ctx.input(Clone::clone), &mut app.steering);
    if response.drag_started() {
        let pressed = input.pointer.press_origin().or(response.interact_pointer_pos()).unwrap_or_default();
        steering.ask(Move::Grab(to_pixel(pressed)));
        app.viewport.drag = Some(pressed);
    }
    // In a slow frame the pointer may have been let go and then moved far away.
    let released = input.events.iter().find_map(|event| match event {
        egui::Event::PointerButton { pos, pressed: false, .. } => Some(*pos),
        _ => None,
    });
    let drag = app.viewport.drag.take().zip(released.or(input.pointer.latest_pos()));
    if let Some((last, now)) = drag.filter(|_| response.dragged() || response.drag_stopped()) {
        let kind = match input.modifiers {
            held if held.shift || !(input.pointer.primary_down() || input.pointer.primary_released()) => Drag::Pan,
            held if held.command => Drag::Look,
            _ => Drag::Orbit,
        };
        if now != last {
            steering.ask(Move::Drag(kind, to_pixel(now) - to_pixel(last)));
        }
        app.viewport.drag = response.dragged().then_some(now);
    }

    if let Some(at) = response.hover_pos().map(to_pixel) {
        let factor = (-f64::from(input.smooth_scroll_delta().y) / SCROLL_PER_E).exp() / f64::from(input.zoom_delta());
        let moves = [
            (factor != 1.0).then_some(Move::Zoom { at, factor }),
            (response.clicked() && app.document.scene().lens.is_some()).then_some(Move::Focus(at)),
            response.double_clicked().then_some(Move::LookAt(at)),
        ];
        moves.into_iter().flatten().for_each(|next| steering.ask(next));
    }
    carry_out(app);
}

fn boost(context: &egui::Context) -> f64 {
    if context.input(|input| input.modifiers.shift) { 4.0 } else { 1.0 }
}

/// Flies for `seconds` if a flight key is down, and says whether one is.
pub(super) fn fly(app: &mut App, context: &egui::Context, seconds: f64) -> bool {
    let Some(sticks) = app.flying.sticks() else { return false };
    app.steering.ask(Move::Fly { sticks, boost: boost(context), seconds });
    true
}

/// Dives for `seconds` if its key is down, and says whether it is.
pub(super) fn dive(app: &mut App, context: &egui::Context, seconds: f64) -> bool {
    if !app.flying.dives() {
        app.steering.grip.dive = None;
        return false;
    }
    // Going on unseen would end in a jump.
    if app.frame().status != Status::Compiling {
        app.steering.ask(Move::Dive { cursor: app.viewport.cursor, boost: boost(context), seconds });
    }
    true
}
