//! The bar above the panes of a comparison.

use egui::{Color32, RichText, Ui};

use crate::explorer::actions::Action;
use crate::explorer::command::Command;
use crate::explorer::shared::Shared;
use crate::explorer::{controls, theme};
use crate::measure::bidi::legible;
use crate::scene::comparison::MAX_PANES;

pub(super) fn show(shared: &Shared, ui: &mut Ui) {
    if shared.document.is_comparing() {
        egui::Panel::top("compare").show(ui, |ui| ui.horizontal_wrapped(|ui| bar(shared, ui)));
    }
}

/// The panes come last, so that no button moves as they come and go.
fn bar(shared: &Shared, ui: &mut Ui) {
    let (comparison, active) = (shared.document.comparison(), shared.document.active());
    let mut button = |is_on: bool, name: &str, help: &str, command: Command| {
        shared.on_click(ui.add_enabled(is_on, egui::Button::new(name)).on_hover_text(help), command);
    };
    button(comparison.panes.len() < MAX_PANES, "Add pane", "Copies the chosen pane.", Command::Do(Action::AddPane));
    button(true, "Close pane", "Closes the chosen pane.", Command::ClosePane);
    button(true, "Export…", "Draws all the panes as one picture, with their figures.", Command::Do(Action::Export));
    let (label, mut layout, mut is_linked) = (ui.label("Layout"), comparison.layout, comparison.linked);
    controls::choose(ui, "layout", &mut layout, 136.0).labelled_by(label.id);
    if layout != comparison.layout {
        shared.send(Command::Arrange(layout));
    }
    let help = "Moving one camera moves them all, scaled to the size of each formula.";
    if ui.checkbox(&mut is_linked, "Link cameras").on_hover_text(help).changed() {
        shared.send(Command::Link(is_linked));
    }
    ui.separator();
    let has_room_for_names = ui.available_size_before_wrap().x > 180.0 * comparison.panes.len() as f32;
    for pane in 0..comparison.panes.len() {
        let name: String = shared.pane_name(pane).chars().take(if has_room_for_names { 24 } else { 1 }).collect();
        let colour = if pane == active { Color32::WHITE } else { theme::pane_colour(pane) };
        let tab = ui.selectable_label(pane == active, RichText::new(legible(&name)).color(colour));
        shared.on_click(tab.on_hover_text("The side panel edits this pane."), Command::Activate(pane));
    }
}
