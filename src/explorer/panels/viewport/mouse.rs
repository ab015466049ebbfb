//! Turns the mouse over the pictures into moves of the camera.

use egui::{Pos2, Response};
use glam::DVec2;

use super::touch::Touch;
use crate::explorer::command::Command;
use crate::explorer::moves::{Drag, Move};
use crate::explorer::shared::Shared;
use crate::measure::panes::Place;

/// What the mouse does, for the help.
pub(in crate::explorer::panels) const GESTURES: [(&str, &str); 8] = [
    ("Orbit the point under the cursor", "Drag"),
    ("Zoom toward the cursor", "Wheel or pinch"),
    ("Look at a point", "Double-click"),
    ("Focus, if the camera has a lens", "Click"),
    ("Pan", "Right, middle or Shift+drag; two fingers"),
    ("Look around", "Ctrl+drag"),
    ("Move a lamp, or nearer and farther", "Drag it, or Shift+drag it"),
    ("Fly or dive four times as fast", "Hold Shift"),
];

/// The view shrinks by a factor of e for this many points of scrolling.
const SCROLL_PER_E: f64 = 220.0;

/// A drag orbits a smaller pane no faster than one this tall, in points.
const LEAST_ORBIT_HEIGHT: f32 = 480.0;

#[derive(Default)]
pub(super) struct Mouse {
    /// Where the pointer last was, while it drags the camera.
    pub drag: Option<Pos2>,
    /// The pixel of the active pane that the pointer is over. Around the export frame, it lies outside the picture.
    pub cursor: Option<DVec2>,
    touch: Touch,
    /// Whether the last click was on something else, such as a menu that has since closed.
    clicked_elsewhere: bool,
}

impl Mouse {
    /// `places` are those of the panes that are shown, each with its number, and `size` is theirs in pixels.
    pub fn follow(&mut self, shared: &Shared, response: &Response, places: &[(usize, Place)], size: [u32; 2]) {
        let input = response.ctx.input(Clone::clone);
        // A slow frame may hold both clicks.
        let is_release = |event: &&egui::Event| matches!(event, egui::Event::PointerButton { pressed: false, .. });
        let is_left_over =
            response.double_clicked() && self.clicked_elsewhere && input.events.iter().filter(is_release).count() < 2;
        if input.pointer.any_click() {
            self.clicked_elsewhere = !response.clicked();
        }
        let is_over = |place: &Place| {
            response.hover_pos().is_some_and(|at| places.len() == 1 || place.visible.union(place.caption).contains(at))
        };
        let under = places.iter().find(|(_, place)| is_over(place)).map(|(pane, _)| *pane);
        let is_acting = input.pointer.any_pressed() || input.smooth_scroll_delta().y != 0.0;
        // The picture of a difference is of two panes, so a click on it chooses neither.
        let may_choose = is_acting && !shared.document.comparison().layout.is_difference();
        let active = under.filter(|_| may_choose).unwrap_or(shared.document.active());
        if active != shared.document.active() {
            shared.send(Command::Activate(active));
        }
        let Some((_, Place { picture, .. })) = places.iter().find(|(pane, _)| *pane == active) else { return };
        let (picture, size) = (*picture, DVec2::from(size.map(f64::from)));
        let to_pixel = |at: Pos2| {
            let share = (at - picture.min) / picture.size().max(egui::Vec2::splat(1.0));
            DVec2::new(share.x.into(), share.y.into()) * size
        };
        let is_on_it =
            under == Some(active) || (under.is_some() && shared.document.comparison().layout.is_difference());
        self.cursor = response.hover_pos().filter(|_| is_on_it).map(to_pixel);
        let send = |next: Move| shared.send(Command::Move(next));
        self.touch.follow(response, self.drag.is_some(), to_pixel).into_iter().for_each(send);
        if self.touch.is_active {
            self.drag = None;
            return;
        }
        self.follow_drag(response, &input, to_pixel, (picture.height() / LEAST_ORBIT_HEIGHT).min(1.0).into())
            .for_each(send);

        let Some(at) = self.cursor.filter(|_| !is_left_over) else { return };
        if response.clicked() {
            shared.send(Command::Inspect((at / size).clamp(DVec2::ZERO, DVec2::ONE)));
        }
        let factor = (-f64::from(input.smooth_scroll_delta().y) / SCROLL_PER_E).exp() / f64::from(input.zoom_delta());
        let moves = [
            (factor != 1.0).then_some(Move::Zoom { at, factor }),
            (response.clicked() && shared.document.panes()[active].lens.is_some()).then_some(Move::Focus(at)),
            response.double_clicked().then_some(Move::LookAt(at)),
        ];
        moves.into_iter().flatten().for_each(send);
    }

    fn follow_drag(
        &mut self,
        response: &Response,
        input: &egui::InputState,
        to_pixel: impl Fn(Pos2) -> DVec2,
        orbit_speed: f64,
    ) -> impl Iterator<Item = Move> {
        // egui ends the drag of a finger that first rests for a moment, so ours lasts until the release.
        let has_begun = response.drag_started() || response.long_touched();
        let pressed = has_begun.then(|| input.pointer.press_origin().or(response.interact_pointer_pos())).flatten();
        // In a slow frame the pointer may have been let go and then moved far away.
        let released = input.events.iter().find_map(|event| match event {
            egui::Event::PointerButton { pos, pressed: false, .. } => Some(*pos),
            _ => None,
        });
        let drag = pressed.or(self.drag).zip(released.or(input.pointer.latest_pos()));
        let is_held = response.dragged() || (input.any_touches() && input.pointer.primary_down());
        let drag = drag.filter(|_| is_held || response.drag_stopped());
        self.drag = drag.filter(|_| is_held).map(|(_, now)| now);
        let kind = match input.modifiers {
            held if held.shift || !(input.pointer.primary_down() || input.pointer.primary_released()) => Drag::Pan,
            held if held.command => Drag::Look,
            _ => Drag::Orbit,
        };
        let speed = if kind == Drag::Orbit { orbit_speed } else { 1.0 };
        let dragged = drag
            .filter(|(last, now)| last != now)
            .map(|(last, now)| Move::Drag(kind, (to_pixel(now) - to_pixel(last)) * speed));
        pressed.map(|at| Move::Grab(to_pixel(at))).into_iter().chain(dragged)
    }
}
