//! The head of the water tab: the switch, presets, time and level.

use crate::explorer::actions::Action;
use crate::explorer::command::Command;
use crate::explorer::controls::{self, Controls, row};
use crate::explorer::shared::Shared;
use crate::param::{Choice, range};
use crate::scene::Scene;
use crate::scene::water::Water;
use crate::scene::water_presets::WaterPreset;

/// Keeps the level and the scale, without which the water would seem to vanish.
pub(super) fn reset(scene: &mut Scene) {
    scene.water = scene.water.take().map(|Water { level, scale, .. }| Water { level, scale, ..Water::default() });
}

pub(super) fn show(shared: &Shared, ui: &mut egui::Ui, scene: &mut Scene, controls: &mut Controls) {
    ui.horizontal(|ui| {
        let mut on = scene.water.is_some();
        if ui.checkbox(&mut on, "Sea").on_hover_text("Fills everything below a level with water.").changed() {
            scene.water = on.then(|| Water::below_the_view(None, &scene.camera));
        }
        let help =
            "Puts the level at the middle of the picture, and sizes the waves to the view. L does it under the cursor.";
        shared.on_click(ui.button(Action::Flood.label()).on_hover_text(help), Command::Do(Action::Flood));
    });
    ui.horizontal_wrapped(|ui| {
        for preset in WaterPreset::all() {
            if ui.button(preset.name()).on_hover_text(preset.variants()[preset.index()].help).clicked() {
                let Water { level, scale, .. } =
                    scene.water.clone().unwrap_or_else(|| Water::below_the_view(None, &scene.camera));
                scene.water = Some(preset.at(level, scale));
            }
        }
    });
    let view = scene.camera.distance();
    let Some(water) = &mut scene.water else { return };
    ui.separator();
    row(ui, "time", "The moment at which the water is drawn. Dragging it pauses the water.", |ui, width| {
        // The slider covers the minute that the time is in.
        let start = ((shared.time - 1e-9) / 60.0).floor().max(0.0) * 60.0;
        let spec = range(-1e7, 1e7).slider(if start > 0.0 { start + 1e-3 } else { 0.0 }, start + 60.0).unit("s");
        let mut time = shared.time;
        let response = controls::number(ui, &mut time, spec, false, width);
        if response.changed() {
            shared.send(Command::SetTime(time));
        }
        vec![response]
    });
    row(ui, "tide", "Drag to raise or lower the level.", |ui, width| {
        let response = ui.add_sized([width, 20.0], egui::Button::new("lower  ↔  raise").sense(egui::Sense::drag()));
        if response.drag_delta().x != 0.0 {
            water.level = water.level.plus(f64::from(response.drag_delta().x) * 1e-3 * view, view);
        }
        vec![response.on_hover_cursor(egui::CursorIcon::ResizeHorizontal)]
    });
    if let Some(wind) = water.wind.clone() {
        controls.skipped.push("water.waves".to_owned());
        if ui.button("Edit the wind's waves").on_hover_text("Turns the wind into a list of waves.").clicked() {
            (water.waves, water.wind) = (wind.waves(), None);
        }
    }
}
