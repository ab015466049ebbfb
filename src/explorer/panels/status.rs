//! The status bar.

use crate::explorer::app::App;
use crate::explorer::{depth, theme};
use crate::preview::Status;
use crate::render;

/// The view distance that counts as no zoom, in sizes of the shape.
const WHOLE_VIEW: f64 = 2.5;

pub(in crate::explorer) fn show(app: &mut App, ui: &mut egui::Ui) {
    egui::Panel::bottom("status").show(ui, |ui| ui.horizontal(|ui| bar(app, ui)));
}

fn bar(app: &mut App, ui: &mut egui::Ui) {
    let frame = app.frame();
    let scene = app.document.scene();
    let has_water = app.document.comparison.panes.iter().any(|pane| pane.water.is_some());
    let (state, colour) = match &frame.status {
        Status::Compiling => ("Compiling shaders".to_owned(), theme::WARNING),
        Status::Moving => ("Moving".to_owned(), theme::WARNING),
        Status::Refining(done, wanted) => (format!("Refining {done}/{wanted}"), theme::WARNING),
        Status::Converged if app.playing && scene.water.is_some() => ("Live water".to_owned(), theme::ACCENT),
        Status::Converged => ("Converged".to_owned(), theme::ACCENT),
        Status::Failed(_) => ("Failed".to_owned(), theme::ERROR),
    };
    // Fixed widths keep the bar still while its numbers change.
    let cell = |ui: &mut egui::Ui, width: f32, text: egui::RichText, help: &str| {
        let layout = egui::Layout::left_to_right(egui::Align::Center);
        ui.allocate_ui_with_layout(egui::vec2(width, 20.0), layout, |ui| {
            ui.set_min_width(width);
            ui.label(text).on_hover_text(help);
        });
    };
    let help = "The picture is drawn coarsely while it changes, and refined when it rests. Pause the water to refine that too.";
    cell(ui, 112.0, egui::RichText::new(state).color(colour), help);
    let speed = format!("{:.0} ms at {:.0}% size", frame.ms, 100.0 * frame.scale);
    cell(ui, 130.0, speed.into(), "The time of the last frame or sample, and the size that it was drawn at.");
    let zoom = WHOLE_VIEW * scene.formula.shape().size() / scene.camera.distance() / scene.camera.pixel_angle(1);
    let comparison = depth::in_words(zoom);
    let zoom = if (0.1..1e3).contains(&zoom) { format!("Zoom {zoom:.1}×") } else { format!("Zoom {zoom:.1e}×") };
    cell(ui, 96.0, zoom.into(), "How much larger things are than in a view of the whole shape.");
    if has_water
        && ui
            .button(if app.playing { "Pause" } else { "Play" })
            .on_hover_text("Play or pause the water (Space).")
            .clicked()
    {
        app.playing = !app.playing;
    }
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        let text = match frame.cautions.first() {
            Some(caution) => egui::RichText::new(format!("Note: {caution}.")).color(theme::WARNING),
            None => match comparison {
                Some(comparison) => egui::RichText::new(comparison),
                None => egui::RichText::new(render::describe_adapter(app.gpu.info())).weak(),
            },
        };
        ui.add(egui::Label::new(text).truncate());
    });
}
