//! Comparing: the bar above the panes, and the labels, wipes and differences over them.

use std::sync::Arc;

use egui::{Color32, Rect, RichText, Ui, pos2, vec2};

use super::instruments::{heat_map, surveys};
use crate::explorer::actions::Action;
use crate::explorer::app::App;
use crate::explorer::jobs::Derived;
use crate::explorer::viewport::Captioned;
use crate::explorer::{controls, screen, theme};
use crate::measure::difference::Difference;
use crate::measure::panes::Place;
use crate::measure::sheet;
use crate::param::Choice;
use crate::preview::Layer;
use crate::scene::Scene;
use crate::scene::comparison::{Layout, MAX_PANES};

type DifferenceKey = (Layout, [Scene; 2], [u32; 2]);

#[derive(Default)]
pub(in crate::explorer) struct Compare {
    difference: Derived<DifferenceKey, Option<Captioned>>,
}

/// A pane's letter and name.
pub(super) fn pane_name(app: &App, pane: usize) -> String {
    let name: String =
        app.document.comparison.panes[pane].label().replace(char::is_control, " ").chars().take(40).collect();
    format!("{}: {name}", char::from(b'A' + pane as u8))
}

pub(in crate::explorer) fn show(app: &mut App, ui: &mut Ui) {
    if app.document.is_comparing() {
        egui::Panel::top("compare").show(ui, |ui| ui.horizontal_wrapped(|ui| bar(app, ui)));
    }
}

fn bar(app: &mut App, ui: &mut Ui) {
    let count = app.document.comparison.panes.len();
    for pane in 0..count {
        let colour = if pane == app.document.active() { Color32::WHITE } else { theme::pane_colour(pane) };
        let name = RichText::new(pane_name(app, pane)).color(colour);
        if ui
            .selectable_label(pane == app.document.active(), name)
            .on_hover_text("The side panel edits this pane.")
            .clicked()
        {
            app.document.activate(pane);
        }
    }
    ui.separator();
    if ui
        .add_enabled(count < MAX_PANES, egui::Button::new("Add pane"))
        .on_hover_text("Copies the chosen pane.")
        .clicked()
    {
        app.perform(Action::AddPane, ui.ctx());
    }
    if ui.button("Close pane").on_hover_text("Closes the chosen pane.").clicked() {
        app.document.close_pane(app.document.active());
    }
    let label = ui.label("Layout");
    controls::choose(ui, "layout", &mut app.document.comparison.layout, 130.0).labelled_by(label.id);
    let help = "Moving one camera moves them all, scaled to the size of each formula.";
    if ui.checkbox(&mut app.document.comparison.linked, "Link cameras").on_hover_text(help).changed() {
        app.document.comparison.follow(app.document.active());
    }
}

pub(in crate::explorer) fn decorate(app: &mut App, ui: &mut Ui, places: &[Place]) {
    if places.len() < 2 || places.len() != app.document.comparison.panes.len() {
        return;
    }
    let layout = app.document.comparison.layout;
    if matches!(layout, Layout::DepthDifference | Layout::ColourDifference) {
        return difference(app, ui, places[0].picture);
    }
    for (pane, (place, survey)) in places.iter().zip(surveys(app)).enumerate() {
        let scene = &app.document.comparison.panes[pane];
        let figures = match survey {
            Some(Ok(found)) => {
                sheet::figures(found.march_ms, found.survey.evaluations_per_pixel(), found.survey.wrong_fraction())
            }
            Some(Err(_)) => "Cannot be measured".to_owned(),
            None => "Measuring…".to_owned(),
        };
        let what =
            format!("{} · {} · {}", scene.formula.name(), scene.march.estimator.name(), scene.march.strategy.flag());
        caption(ui, place.visible, |ui| {
            ui.label(RichText::new(pane_name(app, pane)).color(theme::pane_colour(pane)).strong());
            ui.label(what);
            ui.label(RichText::new(figures).color(Color32::WHITE));
        });
        let chosen = pane == app.document.active() && !app.ui_hidden;
        let edge = if chosen { (2.0, theme::pane_colour(pane)) } else { (1.0, Color32::BLACK) };
        ui.painter().rect_stroke(place.visible, 0.0, edge, egui::StrokeKind::Inside);
    }
    if layout == Layout::Wipe {
        wipes(&mut app.viewport.wipes, ui, places[0].picture);
    }
}

/// Text on a shaded card in the top left corner of `rect`.
pub(super) fn caption(ui: &mut Ui, rect: Rect, contents: impl FnOnce(&mut Ui)) {
    let mut ui = ui.new_child(egui::UiBuilder::new().max_rect(rect.shrink(8.0)));
    ui.set_clip_rect(rect);
    ui.spacing_mut().item_spacing.y = 1.0;
    egui::Frame::new().fill(theme::SHADE).corner_radius(5.0).inner_margin(7.0).show(&mut ui, contents);
}

fn wipes(wipes: &mut [f32], ui: &mut Ui, area: Rect) {
    for edge in 0..wipes.len() {
        let x = egui::lerp(area.x_range(), wipes[edge]);
        let strip = Rect::from_center_size(pos2(x, area.center().y), vec2(18.0, area.height()));
        let response = ui.interact(strip, egui::Id::unique(("wipe", edge)), egui::Sense::DRAG);
        response.widget_info(|| {
            egui::WidgetInfo::labeled(egui::accesskit::Role::Splitter, true, format!("Wipe {}", edge + 1))
        });
        if let Some(at) = response.interact_pointer_pos() {
            let low = edge.checked_sub(1).map_or(0.0, |before| wipes[before]);
            let high = wipes.get(edge + 1).copied().unwrap_or(1.0);
            wipes[edge] = ((at.x - area.left()) / area.width()).min(high - 0.01).max(low + 0.01);
        }
        response.on_hover_cursor(egui::CursorIcon::ResizeHorizontal);
        ui.painter().vline(x, area.y_range(), (2.0, Color32::WHITE));
        ui.painter().circle(strip.center(), 12.0, theme::SHADE, (2.0, Color32::WHITE));
        ui.painter().text(
            strip.center(),
            egui::Align2::CENTER_CENTER,
            "↔",
            egui::FontId::proportional(14.0),
            Color32::WHITE,
        );
    }
}

/// Covers the live picture once the difference is ready. The first pane is compared with the second.
fn difference(app: &mut App, ui: &mut Ui, area: Rect) {
    let other = app.document.active().max(1);
    let title = format!("{} against {}", pane_name(app, other), pane_name(app, 0));
    let scenes = [0, other].map(|pane| app.scene_to_measure(pane));
    let key = (app.document.comparison.layout, scenes, app.viewport.size_of(0));
    let jobs = app.is_calm().then_some(&app.jobs);
    let found = app.compare.difference.get(key, jobs, async |canvas, (layout, [a, b], size)| {
        let difference = Difference::shown_by(layout, canvas, [&a, &b], size).await?;
        Ok(difference
            .map(|difference| (difference.describe(), difference.picture))
            .map(|(text, picture)| (Arc::new(picture), text)))
    });
    let text = match found {
        Some(Ok(Some((picture, text)))) => {
            screen::paint(&ui.painter_at(area), area, MAX_PANES, vec![Layer::InMemory(Arc::clone(picture))]);
            text.clone()
        }
        Some(Err(error)) => error.clone(),
        _ => "The difference appears when the view rests…".to_owned(),
    };
    caption(ui, area, |ui| {
        ui.strong(title);
        ui.label(text);
        heat_map::scale(ui);
    });
}
