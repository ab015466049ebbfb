//! The export frame, its guides, and the dimmed view around it.

use egui::{Color32, Rect, Ui, Vec2};

use crate::explorer::live::Surround;
use crate::explorer::panels::framing::Guides;
use crate::explorer::shared::Shared;
use crate::param::Choice;
use crate::preview::Frame;

/// The least that shows around the frame, in points.
const MARGIN: f32 = 14.0;
/// The surround is drawn at a third of the window's sharpness, and no wider than this.
const WIDEST_SURROUND: f32 = 640.0;

/// The largest frame with the shape of `export` in the middle of `area`, on whole pixels.
pub(super) fn within(area: Rect, pixels_per_point: f32, export: [u32; 2]) -> Rect {
    let (room, shape) =
        ((area.size() - Vec2::splat(2.0 * MARGIN)) * pixels_per_point, Vec2::from(export.map(|side| side as f32)));
    // The height is settled first, since the field of view spans it.
    let height = (shape.y * (room / shape).min_elem()).floor().max(1.0);
    let size = egui::vec2((height * shape.x / shape.y).round().clamp(1.0, room.x.max(1.0)), height);
    let corner = (area.center() * pixels_per_point - 0.5 * size).round();
    Rect::from_min_size(corner / pixels_per_point, size / pixels_per_point)
}

pub(super) fn surround(area: Rect, frame: Rect, pixels_per_point: f32) -> Surround {
    let scale = (pixels_per_point / 3.0).min(WIDEST_SURROUND / area.size().max_elem());
    let size = [area.width(), area.height()].map(|side| (side * scale).round().max(1.0) as u32);
    Surround { size, taller: f64::from(area.height() / frame.height()).max(1.0) }
}

pub(super) fn paint_surround(shared: &Shared, ui: &Ui, area: Rect) {
    let painter = ui.painter_at(area);
    let formula = shared.document.scene().formula.index();
    let is_of_it = |frame: &&Frame| frame.formula.as_ref().is_some_and(|drawn| drawn.index() == formula);
    if let Some(frame) = shared.live.surround().filter(is_of_it) {
        super::paint(&painter, area, 1, frame);
    }
    painter.rect_filled(area, 0.0, Color32::from_black_alpha(165));
}

pub(super) fn paint_guides(ui: &Ui, frame: Rect, guides: Guides) {
    let painter = ui.painter();
    // A dark line beside each light one shows against a bright sky too.
    for (offset, colour) in [(1.0, Color32::from_black_alpha(50)), (0.0, Color32::from_white_alpha(110))] {
        for share in guides.shares() {
            let at = frame.lerp_inside([*share; 2]).round() + Vec2::splat(offset + 0.5);
            painter.vline(at.x, frame.y_range(), (1.0, colour));
            painter.hline(frame.x_range(), at.y, (1.0, colour));
        }
    }
    painter.rect_stroke(frame, 0.0, (1.0, Color32::from_white_alpha(190)), egui::StrokeKind::Outside);
    let response = ui.interact(frame, egui::Id::unique("export frame"), egui::Sense::empty());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, "What is exported"));
}
