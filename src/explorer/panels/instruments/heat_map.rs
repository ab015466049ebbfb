//! The legend of the step heat map.

use egui::{Color32, Ui, vec2};

use crate::explorer::app::App;
use crate::explorer::panels::compare::caption;
use crate::explorer::panels::gradient::paint_bar;
use crate::render::heat;

fn colour([red, green, blue]: [u8; 3]) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// A key to the colour that marks what is off the scale.
pub(super) fn mark(ui: &mut Ui, meaning: &str) {
    let (rect, _) = ui.allocate_exact_size(vec2(12.0, 12.0), egui::Sense::hover());
    ui.painter().rect_filled(rect, 2.0, colour(heat::EXHAUSTED));
    ui.label(meaning);
}

/// The scale as a bar.
pub(in crate::explorer::panels) fn scale(ui: &mut Ui) {
    let (rect, _) = ui.allocate_exact_size(vec2(170.0, 12.0), egui::Sense::hover());
    let colours: Vec<Color32> = (0..=16).map(|step| colour(heat::bytes(f64::from(step) / 16.0))).collect();
    paint_bar(ui.painter(), rect, &colours);
}

pub(super) fn legend(app: &mut App, ui: &mut Ui, area: egui::Rect) {
    caption(ui, area.with_min_y(area.bottom() - 52.0), |ui| {
        ui.horizontal(|ui| {
            let label = ui.label("Steps");
            ui.label("0");
            scale(ui);
            let top = egui::DragValue::new(&mut app.instruments.heat_top).range(1..=20_000);
            ui.add(top).labelled_by(label.id).on_hover_text("The top of the scale, in every pane. Drag to change it.");
            mark(ui, "exhausted");
        });
    });
}
