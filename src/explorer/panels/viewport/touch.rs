//! Turns two fingers on the picture into moves of the camera. One finger counts as the mouse.

use egui::{Pos2, Response};
use glam::DVec2;

use crate::explorer::moves::{Drag, Move};

#[derive(Default)]
pub(super) struct Touch {
    /// Two fingers have been down, and some still are. The last to lift must not orbit or click.
    pub is_active: bool,
    has_hold: bool,
}

impl Touch {
    /// `is_dragged` says that the first finger has begun on the picture.
    pub fn follow(&mut self, response: &Response, is_dragged: bool, to_pixel: impl Fn(Pos2) -> DVec2) -> Vec<Move> {
        let (fingers, is_down, was_down) =
            response.ctx.input(|input| (input.multi_touch(), input.any_touches(), input.pointer.any_released()));
        let is_ours = self.is_active || is_dragged || response.is_pointer_button_down_on();
        let fingers = fingers.filter(|_| is_ours);
        self.is_active = fingers.is_some() || (self.is_active && (is_down || was_down));
        let had_hold = std::mem::replace(&mut self.has_hold, fingers.is_some());
        let Some(fingers) = fingers else { return Vec::new() };
        let [from, at] = [fingers.center_pos - fingers.translation_delta, fingers.center_pos].map(to_pixel);
        let moves = [
            (!had_hold).then_some(Move::Grab(from)),
            (at != from).then_some(Move::Drag(Drag::Pan, at - from)),
            (fingers.zoom_delta != 1.0).then_some(Move::Zoom { at, factor: 1.0 / f64::from(fingers.zoom_delta) }),
        ];
        moves.into_iter().flatten().collect()
    }
}
