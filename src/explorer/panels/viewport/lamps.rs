//! The handles by which lamps are dragged in the picture.

use egui::{Color32, Pos2, Rect, Sense, Ui};
use glam::DVec2;

use crate::explorer::command::Command;
use crate::explorer::moves::Move;
use crate::explorer::shared::Shared;
use crate::measure::caption;

/// In points: a handle's radius, and how near the pointer has to come for it to show.
const RADIUS: f32 = 9.0;
const NEAR: f32 = 60.0;
/// A drag of this many points with Shift takes a lamp farther by a factor of e.
const POINTS_PER_E: f64 = 400.0;

/// `picture` is where the active pane is, and `size` is its size in pixels.
pub(super) fn show(shared: &Shared, ui: &Ui, picture: Rect, size: [u32; 2], shows_all: bool) {
    let (scene, pixels) = (shared.document.scene(), DVec2::from(size.map(f64::from)));
    for (index, lamp) in scene.lights.lamps.iter().enumerate() {
        let Some(share) = scene.camera.pixel_of(&lamp.position, size).map(|pixel| pixel / pixels) else { continue };
        let (at, id) = (picture.lerp_inside([share.x as f32, share.y as f32]), egui::Id::unique(("lamp", index)));
        if !picture.contains(at) && !ui.ctx().is_being_dragged(id) {
            continue;
        }
        let handle =
            ui.interact(Rect::from_center_size(at, egui::Vec2::splat(2.0 * RADIUS)), id, Sense::CLICK | Sense::DRAG);
        let name = format!("Lamp {}", index + 1);
        handle.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, format!("{name} in the picture")));
        let to_pixel = |at: Pos2| {
            let share = (picture.clamp(at) - picture.min) / picture.size();
            DVec2::new(share.x.into(), share.y.into()) * pixels
        };
        if let Some(to) = handle.interact_pointer_pos().filter(|_| handle.drag_delta() != egui::Vec2::ZERO) {
            let factor = (-f64::from(handle.drag_delta().y) / POINTS_PER_E).exp();
            let is_pushed = ui.input(|input| input.modifiers.shift);
            let next = if is_pushed { Move::PushLamp(index, factor) } else { Move::DragLamp(index, to_pixel(to)) };
            shared.send(Command::Move(next));
        }
        handle.context_menu(|ui| {
            if ui.button(format!("Remove lamp {}", index + 1)).clicked() {
                let mut scene = scene.clone();
                scene.lights.lamps.remove(index);
                shared.send(Command::Step(scene.into()));
            }
        });

        let is_near = ui.ctx().pointer_hover_pos().is_some_and(|pointer| pointer.distance(at) < NEAR);
        if (shows_all || is_near || handle.dragged()) && !shared.is_ui_hidden {
            let painter = ui.painter_at(picture);
            painter.circle_stroke(at, RADIUS, (3.5, Color32::BLACK));
            painter.circle_stroke(at, RADIUS, (1.5, caption::colour(lamp.colour.bytes())));
            let badge = at + egui::vec2(2.0 * RADIUS + 2.0, 0.0);
            painter.circle_filled(badge, RADIUS - 1.0, Color32::BLACK);
            let font = egui::FontId::proportional(11.0);
            painter.text(badge, egui::Align2::CENTER_CENTER, index + 1, font, Color32::WHITE);
        }
        let help =
            format!("{name}. Drag it. With Shift, up is farther and down is nearer. Its menu is on the right button.");
        handle.on_hover_cursor(egui::CursorIcon::Grab).on_hover_text(help);
    }
}
