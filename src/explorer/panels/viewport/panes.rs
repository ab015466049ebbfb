//! What a comparison adds to its pictures: captions, wipes and differences.

use std::sync::Arc;

use egui::{Color32, Rect, Ui, pos2, vec2};

use crate::explorer::jobs::Derived;
use crate::explorer::shared::Shared;
use crate::explorer::{screen, theme};
use crate::measure::caption::{self, Pen};
use crate::measure::difference::{Difference, Scale};
use crate::measure::panes::{Arrangement, Place};
use crate::preview::Layer;
use crate::render::Picture;
use crate::scene::Scene;
use crate::scene::comparison::{Layout, MAX_PANES};

/// The height of a line of a caption, in points.
pub(super) const LINE: f32 = 16.0;

type DifferenceKey = (Layout, [Scene; 2], [u32; 2]);

#[derive(Default)]
pub(super) struct Panes {
    /// The edges between wiped panes, as shares of the width.
    wipes: Vec<f32>,
    /// What it shows in words, and its picture.
    difference: Derived<DifferenceKey, Option<(String, Arc<Picture>)>>,
}

/// Paints what `write` writes. `words` are all of it, for a tooltip and for screen readers.
fn letter(ui: &Ui, caption: Rect, id: usize, words: &str, write: impl FnOnce(&mut Pen<'_, '_>)) {
    let shapes = ui.ctx().fonts_mut(|fonts| {
        let mut pen = Pen::new(fonts, LINE);
        write(&mut pen);
        pen.shapes
    });
    ui.painter_at(caption).extend(shapes);
    let response = ui.interact(caption, egui::Id::unique(("caption", id)), egui::Sense::hover()).on_hover_text(words);
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, words));
}

impl Panes {
    pub fn arrangement(&mut self, shared: &Shared) -> Arrangement {
        let even = Arrangement::new(shared.document.comparison().layout, shared.document.panes().len());
        if self.wipes.len() != even.wipes.len() {
            self.wipes.clone_from(&even.wipes);
        }
        Arrangement { wipes: self.wipes.clone(), chosen: shared.document.active(), ..even }
    }

    pub fn decorate(&mut self, shared: &Shared, ui: &Ui, places: &[(usize, Place)]) {
        let layout = shared.document.comparison().layout;
        if layout.is_difference() {
            return self.difference(shared, ui, places[shared.document.active()].1);
        }
        for ((pane, place), survey) in places.iter().copied().zip(shared.surveys()) {
            let (scene, name, colour) =
                (&shared.document.panes()[pane], shared.pane_name(pane), theme::pane_colour(pane));
            let figures = match &survey {
                Some(Ok(found)) => found.figures.clone(),
                Some(Err(_)) => "Cannot be measured".to_owned(),
                None => shared.survey_delay().to_owned(),
            };
            let what = caption::what(scene, survey.and_then(|found| found.ok()?.iterations));
            if pane == shared.document.active() && !shared.is_ui_hidden {
                ui.painter().rect_filled(place.caption, 0.0, colour.gamma_multiply(0.22));
                ui.painter().hline(place.caption.x_range(), place.caption.bottom() - 1.0, (2.0, colour));
            }
            let words = format!("{name}\n{what}\n{figures}");
            letter(ui, place.caption, pane, &words, |pen| pen.caption(place.caption, (&name, colour), &what, &figures));
        }
        if layout == Layout::Wipe {
            self.wipe(ui, places[0].1.picture);
        }
    }

    fn wipe(&mut self, ui: &Ui, area: Rect) {
        let (wipes, painter) = (&mut self.wipes, ui.painter());
        for edge in 0..wipes.len() {
            let x = egui::lerp(area.x_range(), wipes[edge]);
            let strip = Rect::from_center_size(pos2(x, area.center().y), vec2(18.0, area.height()));
            let response = ui.interact(strip, egui::Id::unique(("wipe", edge)), egui::Sense::DRAG);
            response
                .widget_info(|| egui::WidgetInfo::labeled(egui::Role::Splitter, true, format!("Wipe {}", edge + 1)));
            if let Some(at) = response.interact_pointer_pos() {
                let low = edge.checked_sub(1).map_or(0.0, |before| wipes[before]);
                let high = wipes.get(edge + 1).copied().unwrap_or(1.0);
                wipes[edge] = ((at.x - area.left()) / area.width()).min(high - 0.01).max(low + 0.01);
            }
            response.on_hover_cursor(egui::CursorIcon::ResizeHorizontal);
            // The knob is at the foot, away from the subject.
            let knob = strip.center_bottom() - vec2(0.0, 16.0);
            painter.vline(x, area.y_range(), (1.5, Color32::WHITE));
            painter.circle(knob, 10.0, theme::SHADE, (1.5, Color32::WHITE));
            painter.text(knob, egui::Align2::CENTER_CENTER, "↔", egui::FontId::proportional(13.0), Color32::WHITE);
        }
    }

    /// Covers the live picture once the difference is ready.
    fn difference(&mut self, shared: &Shared, ui: &Ui, place: Place) {
        let (layout, other) = (shared.document.comparison().layout, self.arrangement(shared).compared());
        let title = format!("{} against {}", shared.pane_name(other), shared.pane_name(0));
        let key = (layout, [0, other].map(|pane| shared.scene_to_measure(pane)), shared.live.size());
        let jobs = shared.is_calm.then_some(&shared.jobs);
        let found = self.difference.get(key, jobs, async |canvas, _, (layout, [a, b], size)| {
            let difference = Difference::shown_by(layout, canvas, [&a, &b], size).await?;
            Ok(difference.map(|found| (found.describe(), Arc::new(found.picture))))
        });
        let finding = match found {
            Some(Ok(Some((words, picture)))) => {
                let layers = vec![Layer::InMemory(Arc::clone(picture))];
                screen::paint(&ui.painter_at(place.picture), place.picture, MAX_PANES, layers);
                words
            }
            Some(Err(error)) => error.as_str(),
            _ if shared.is_calm => "Drawing the difference…",
            _ => "It appears when the view rests…",
        };
        let scale = Scale::of(layout);
        let words = format!("{title}\n{finding}\nThe colour bar runs from 0 to {} {}", scale.top, scale.unit);
        letter(ui, place.caption, 0, &words, |pen| pen.difference(place.caption, &title, finding, scale));
    }
}
