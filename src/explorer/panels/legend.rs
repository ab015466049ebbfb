//! The legend of the step heat map, under the picture.

use egui::{Ui, vec2};

use crate::explorer::command::Command;
use crate::explorer::shared::Shared;
use crate::explorer::theme;
use crate::measure::caption::colour_bar;
use crate::render::Show;

pub(super) fn show(shared: &Shared, ui: &mut Ui) {
    if shared.live.show == Show::Steps {
        egui::Panel::bottom("legend").show(ui, |ui| ui.horizontal(|ui| legend(shared, ui)));
    }
}

fn legend(shared: &Shared, ui: &mut Ui) {
    let label = ui.label("Steps");
    ui.label("0");
    let (bar, _) = ui.allocate_exact_size(vec2(170.0, 12.0), egui::Sense::hover());
    ui.painter().extend(colour_bar(bar));
    let mut top = shared.live.heat_top;
    let help = "The top of the scale, in every pane. Drag to change it.";
    if ui.add(egui::DragValue::new(&mut top).range(1..=20_000)).labelled_by(label.id).on_hover_text(help).changed() {
        shared.send(Command::SetHeatTop(top));
    }
    theme::mark(ui, "exhausted");
}
