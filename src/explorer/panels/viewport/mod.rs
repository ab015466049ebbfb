//! The middle of the window: lays the pictures out, and paints what has arrived.

mod frame;
mod lamps;
mod mesh_box;
mod mouse;
mod panes;
mod touch;
mod waiting;

use egui::{Color32, Rect, Ui};
use glam::DVec2;

use super::framing::Guides;
use super::instruments::wrong_pixels;
use crate::explorer::command::Command;
use crate::explorer::live::Staging;
use crate::explorer::screen;
use crate::explorer::shared::Shared;
use crate::measure::panes::Place;
use crate::preview::{Frame, Status};
pub(super) use mouse::GESTURES;

#[derive(Default)]
pub(in crate::explorer) struct Viewport {
    mouse: mouse::Mouse,
    panes: panes::Panes,
    waiting: waiting::Waiting,
}

/// What is drawn over the active pane.
pub(super) struct Overlays {
    pub guides: Guides,
    /// A place to put a ring round, as shares of the pane's width and height.
    pub marker: Option<DVec2>,
    /// Whether every lamp has a ring, or only those near the pointer.
    pub shows_lamps: bool,
    pub shows_box: bool,
    pub marks_wrong_pixels: bool,
}

/// Paints a frame's picture over `rect`. Each that is on the screen has a slot of its own.
fn paint(painter: &egui::Painter, rect: Rect, slot: usize, frame: &Frame) {
    screen::paint(painter, rect, slot, frame.picture.iter().chain(&frame.overlay).cloned().collect());
}

impl Viewport {
    /// The pixel of the active pane that the pointer is over.
    pub fn cursor(&self) -> Option<DVec2> {
        self.mouse.cursor
    }

    /// Whether the pointer is dragging the camera.
    pub fn is_dragged(&self) -> bool {
        self.mouse.drag.is_some()
    }

    pub(super) fn show(&mut self, shared: &Shared, ui: &mut Ui, overlays: Overlays) {
        let Overlays { guides, marker, shows_lamps, shows_box, marks_wrong_pixels } = overlays;
        let (area, scale, active) = (ui.available_rect_before_wrap(), ui.pixels_per_point(), shared.document.active());
        let arrangement = self.panes.arrangement(shared);
        let has_panes = shared.document.is_comparing() && !shared.is_framed;
        let places: Vec<(usize, Place)> = match () {
            _ if has_panes => arrangement.places(area, scale, panes::LINE).into_iter().enumerate().collect(),
            _ if shared.is_framed => vec![(active, Place::filling(frame::within(area, scale, shared.export_size)))],
            _ => vec![(active, Place::filling(egui::emath::GuiRounding::round_to_pixels(area, scale)))],
        };
        let own = places[if has_panes { active } else { 0 }].1;
        let limit = shared.live.gpu.max_side().min(ui.input(|input| input.max_texture_side) as u32);
        let size = own.pixels(scale);
        let size = size.map(|side| (side / size[0].max(size[1]).div_ceil(limit)).max(1));
        let surround = shared.is_framed.then(|| frame::surround(area, own.picture, scale));
        // Until the previews know of the frame, what they have drawn is not for it.
        let is_staged = shared.live.staging.surround.is_some() == shared.is_framed;
        let aspect = area.width().max(1.0) / area.height().max(1.0);
        shared.send(Command::Stage(Staging { size, arrangement, aspect, surround }));

        let response = ui.interact(area, egui::Id::unique("viewport"), egui::Sense::CLICK | egui::Sense::DRAG);
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, "Viewport"));
        self.mouse.follow(shared, &response, &places, size);

        if shared.is_framed && is_staged {
            frame::paint_surround(shared, ui, area);
        }
        for (pane, place) in places.iter().filter(|(_, place)| place.visible.is_positive()) {
            let frame = shared.live.frame(*pane);
            // Alone, the last good picture stays. Beside others, it would pass for the failed pane's own.
            if !has_panes || !matches!(frame.status, Status::Failed(_)) {
                paint(&ui.painter_at(place.visible), place.picture, if has_panes { *pane } else { 0 }, &frame);
            }
            if let Some(Ok(surveyed)) = marks_wrong_pixels.then(|| shared.surveys().swap_remove(*pane)).flatten() {
                wrong_pixels::mark(&ui.painter_at(place.visible), place.picture, &surveyed);
            }
            self.waiting.show(shared, ui, *pane, place, &frame);
        }
        if has_panes {
            self.panes.decorate(shared, ui, &places);
        } else if shared.is_framed && !shared.is_ui_hidden {
            frame::paint_guides(ui, own.picture, guides);
        }
        lamps::show(shared, ui, own.picture, size, shows_lamps);
        if shows_box && !shared.is_ui_hidden {
            mesh_box::show(shared, ui, own.picture, size);
        }
        if let Some(share) = marker {
            let at = own.picture.lerp_inside([share.x as f32, share.y as f32]);
            ui.painter_at(area).circle_stroke(at, 6.0, (3.5, Color32::BLACK));
            ui.painter_at(area).circle_stroke(at, 6.0, (1.5, Color32::WHITE));
        }
    }
}
