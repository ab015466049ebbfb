//! The status bar.

use egui::{RichText, Ui};

use crate::explorer::actions::Action;
use crate::explorer::command::{Command, Panel};
use crate::explorer::shared::Shared;
use crate::explorer::watch::Progress;
use crate::explorer::{PHONE_WIDTH, depth, theme};
use crate::platform::is_touched;
use crate::preview::Status;
use crate::render;

/// Past this zoom, a fixed number of iterations is worth a word.
const CLOSE: f64 = 20.0;

/// `export` is the progress of the one that is under way.
pub(super) fn show(shared: &Shared, ui: &mut Ui, export: Option<Progress>) {
    egui::Panel::bottom("status").show(ui, |ui| ui.horizontal(|ui| bar(shared, ui, export)));
}

/// Fixed widths keep the bar still while its numbers change.
fn cell(ui: &mut Ui, width: f32, text: RichText, help: &str) {
    let layout = egui::Layout::left_to_right(egui::Align::Center);
    ui.allocate_ui_with_layout(egui::vec2(width, 20.0), layout, |ui| {
        ui.set_min_width(width);
        ui.label(text).on_hover_text(help);
    });
}

/// What the active pane is doing, and the colour for that.
pub(in crate::explorer) fn state(shared: &Shared) -> (String, egui::Color32) {
    let (frame, scene) = (shared.live.frame(shared.document.active()), shared.document.scene());
    let is_traced = scene.lights.tracing().is_some() && !(shared.is_playing && scene.water.is_some());
    match &frame.status {
        Status::Compiling => ("Compiling shaders".to_owned(), theme::WARNING),
        Status::Moving => ("Moving".to_owned(), theme::WARNING),
        Status::Refining(done, wanted) if is_traced => (format!("Tracing {done}/{wanted}"), theme::WARNING),
        Status::Refining(done, wanted) => (format!("Refining {done}/{wanted}"), theme::WARNING),
        Status::Converged if shared.is_playing && scene.water.is_some() => ("Live water".to_owned(), theme::ACCENT),
        Status::Converged => ("Converged".to_owned(), theme::ACCENT),
        Status::Failed(_) => ("Failed".to_owned(), theme::ERROR),
    }
}

fn bar(shared: &Shared, ui: &mut Ui, export: Option<Progress>) {
    let (frame, scene) = (shared.live.frame(shared.document.active()), shared.document.scene());
    let (state, colour) = state(shared);
    let help = "The picture is drawn coarsely while it changes, and refined when it rests. Pause the water to refine that too, or to trace.";
    cell(ui, 112.0, RichText::new(state).color(colour), help);
    let speed = format!("{:.0} ms at {:.0}% size", frame.ms, 100.0 * frame.scale);
    let is_narrow = ui.ctx().content_rect().width() < PHONE_WIDTH;
    if !is_narrow {
        cell(ui, 130.0, speed.into(), "The time of the last frame or sample, and the size that it was drawn at.");
    }
    let zoom = depth::zoom_of(scene);
    let help = "How much larger things are than in a view of the whole shape.";
    cell(ui, 96.0, format!("Zoom {}", depth::in_figures(zoom)).into(), help);
    let has_water = shared.document.panes().iter().any(|pane| pane.water.is_some());
    let play = egui::Button::new(if shared.is_playing { "Pause" } else { "Play" }).min_size(egui::vec2(50.0, 0.0));
    if has_water && ui.add(play).on_hover_text("Play or pause the water (Space).").clicked() {
        shared.send(Command::Do(Action::Play));
    }
    if is_narrow || is_touched() {
        // As a drag, a long press stays a press.
        let dive = ui.add(egui::Button::new("Dive").sense(egui::Sense::drag()).min_size(egui::vec2(50.0, 0.0)));
        if dive.on_hover_text("Hold it to dive toward detail (V).").is_pointer_button_down_on() {
            shared.send(Command::HoldDive);
        }
    }
    if is_narrow {
        return;
    }
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        if let Some(progress) = export.filter(|_| !shared.is_open(Panel::Export)) {
            let button = ui.button(format!("Exporting: {}", progress.describe()));
            shared.on_click(button, Command::Open(Panel::Export, true));
            ui.ctx().request_repaint_after_secs(1.0);
        }
        let surveys = if shared.document.is_comparing() { shared.surveys() } else { Vec::new() };
        let counts: Vec<_> = surveys.into_iter().map(|found| found?.ok()?.iterations).collect();
        let unlike = crate::measure::caption::unlike_iterations(&counts);
        let fixed = scene.formula.iterations().filter(|_| zoom > CLOSE);
        let fixed =
            fixed.map(|count| format!("the shape is fixed at {count} iterations, so zooming finds no new detail"));
        let text = match (frame.cautions.first().or(unlike.as_ref()).or(fixed.as_ref()), depth::in_words(zoom)) {
            (Some(caution), _) => RichText::new(format!("Note: {caution}.")).color(theme::WARNING),
            (None, Some(comparison)) => RichText::new(comparison),
            (None, None) => RichText::new(render::describe_adapter(shared.live.gpu.info())).weak(),
        };
        ui.add(egui::Label::new(text).truncate());
    });
}
