//! The gradient editor: presets to click, and a bar whose stops can be dragged.

use egui::{Color32, Rect, Sense, Ui, pos2, vec2};

use crate::explorer::controls::Controls;
use crate::explorer::theme;
use crate::measure::caption;
use crate::param::{Choice, Colour};
use crate::scene::gradient::{Gradient, MAX_STOPS, Stop, Stops, blend};

fn screen_colour(colour: Colour) -> Color32 {
    caption::colour(colour.bytes())
}

/// Fills `rect` from left to right with evenly spaced colours.
fn paint_bar(painter: &egui::Painter, rect: Rect, colours: &[Color32]) {
    let mut mesh = egui::Mesh::default();
    for (index, colour) in (0..).zip(colours) {
        let x = egui::lerp(rect.x_range(), index as f32 / (colours.len() - 1) as f32);
        mesh.colored_vertex(pos2(x, rect.top()), *colour);
        mesh.colored_vertex(pos2(x, rect.bottom()), *colour);
        if index > 0 {
            mesh.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
            mesh.add_triangle(2 * index - 1, 2 * index, 2 * index + 1);
        }
    }
    painter.add(mesh);
}

fn bar(ui: &mut Ui, gradient: &Gradient, size: egui::Vec2, label: &str) -> egui::Response {
    let (rect, response) = ui.allocate_exact_size(size, Sense::click());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, label));
    paint_bar(ui.painter(), rect, &gradient.sample(64).into_iter().map(screen_colour).collect::<Vec<_>>());
    response
}

/// `path` is the gradient's own, among the scene's fields.
pub(super) fn show(ui: &mut Ui, path: &str, gradient: &mut Gradient, controls: &mut Controls) {
    controls.skipped.push(path.to_owned());
    let width = ui.available_width() - 12.0;
    ui.horizontal_wrapped(|ui| {
        for preset in Gradient::all().into_iter().filter(|preset| !matches!(preset, Gradient::Custom(_))) {
            let swatch = bar(ui, &preset, vec2((width - 24.0) / 5.0, 18.0), preset.name()).on_hover_text(preset.name());
            if preset == *gradient {
                ui.painter().rect_stroke(swatch.rect, 0.0, (2.0, theme::ACCENT), egui::StrokeKind::Outside);
            }
            if swatch.clicked() {
                *gradient = preset;
            }
        }
    });

    // Custom stops keep their order, so that one being dragged past another stays the chosen one.
    let before = if let Gradient::Custom(custom) = &*gradient { custom.stops.clone() } else { gradient.stops() };
    let (mut stops, straight) = (before.clone(), matches!(gradient, Gradient::Custom(custom) if custom.straight));
    let memory = ui.scope_id().with((path, "chosen stop"));
    let mut chosen = ui.data(|data| data.get_temp(memory)).unwrap_or(0).min(stops.len() - 1);
    let strip = bar(ui, gradient, vec2(width, 30.0), "Gradient").on_hover_text("Click to add a stop.");
    let share = |at: egui::Pos2| (f64::from((at.x - strip.rect.left()) / width).clamp(0.0, 1.0) * 1e3).round() / 1e3;
    if let Some(at) = strip.interact_pointer_pos().map(share).filter(|_| strip.clicked() && stops.len() < MAX_STOPS) {
        chosen = stops.len();
        stops.push(Stop { at, colour: blend(&gradient.stops(), at, straight) });
    }
    ui.add_space(10.0);
    for (index, stop) in stops.iter_mut().enumerate() {
        let centre = pos2(strip.rect.left() + 6.0 + stop.at as f32 * (width - 12.0), strip.rect.bottom() + 2.0);
        let handle =
            ui.interact(Rect::from_center_size(centre, vec2(16.0, 18.0)), memory.with(index), Sense::click_and_drag());
        handle.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, format!("Stop {}", index + 1)));
        if handle.clicked() || handle.dragged() {
            chosen = index;
        }
        if let Some(at) = handle.interact_pointer_pos().filter(|_| handle.dragged()) {
            stop.at = share(at);
        }
        let ring = if index == chosen { theme::ACCENT } else { Color32::from_gray(200) };
        ui.painter().circle(centre, 6.0, screen_colour(stop.colour), (2.0, ring));
    }
    ui.horizontal_wrapped(|ui| {
        let label = ui.label("Stop colour");
        for response in controls.colour(ui, &format!("{path} {chosen}"), &mut stops[chosen].colour) {
            response.labelled_by(label.id);
        }
        if ui.add_enabled(stops.len() > 1, egui::Button::new("Remove stop")).clicked() {
            stops.remove(chosen);
        }
        if ui.button("Reverse").clicked() {
            stops.iter_mut().for_each(|stop| stop.at = ((1.0 - stop.at) * 1e3).round() / 1e3);
        }
    });
    ui.data_mut(|data| data.insert_temp(memory, chosen));
    if stops != before {
        *gradient = Gradient::Custom(Stops { stops, straight });
    }
    ui.separator();
}
