//! What a pane shows while it has no picture of its scene: a thumbnail, a sign or an error.

use egui::{Color32, Rect, Ui, vec2};

use crate::explorer::shared::Shared;
use crate::explorer::{controls, pictures, theme};
use crate::formula::Formula;
use crate::measure::bidi::legible;
use crate::measure::panes::Place;
use crate::param::Choice;
use crate::preview::{Frame, Status};
use crate::scene::comparison::MAX_PANES;

/// A wait shorter than this, in seconds, gets no sign. One would only flash.
const PATIENCE: f64 = 0.15;

#[derive(Default)]
pub(super) struct Waiting {
    /// When each pane began to wait for its shaders, by egui's clock.
    since: [Option<f64>; MAX_PANES],
}

/// The best picture that there is of a pane's scene: its bookmark's, or a shipped one of the same formula.
fn thumbnail(shared: &Shared, context: &egui::Context, pane: usize) -> Option<egui::TextureId> {
    let (scene, origin) = (&shared.document.panes()[pane], shared.document.origin_of(pane));
    if let Some(file) = origin.bookmark.as_ref().filter(|_| origin.scene.formula == scene.formula) {
        return shared.thumbnails.of(&shared.jobs, context, &origin.scene, Some(file), false).ok();
    }
    let shipped = || shared.thumbnails.shipped().iter();
    // Two hybrids, or two users' formulas, may look nothing alike.
    let has_a_look = matches!(scene.formula, Formula::Named(_));
    let piece = shipped()
        .find(|piece| piece.scene.formula == scene.formula && piece.scene.name == scene.name)
        .or_else(|| shipped().find(|piece| piece.scene.formula == scene.formula))
        .or_else(|| shipped().find(|piece| has_a_look && piece.scene.formula.index() == scene.formula.index()));
    piece?.face(context).ok()
}

fn sign(ui: &mut Ui, area: Rect, text: &str, colour: Color32) {
    let mut ui = ui.new_child(egui::UiBuilder::new().max_rect(area));
    ui.set_clip_rect(area);
    let text =
        ui.painter().layout(text.to_owned(), egui::FontId::proportional(14.0), colour, (area.width() - 40.0).max(20.0));
    let place = Rect::from_center_size(area.center(), text.size());
    ui.painter().rect_filled(place.expand2(vec2(12.0, 7.0)), 8.0, theme::SHADE);
    ui.place(place, egui::Label::new(text));
}

impl Waiting {
    pub fn show(&mut self, shared: &Shared, ui: &mut Ui, pane: usize, place: &Place, frame: &Frame) {
        let now = ui.input(|input| input.time);
        self.since[pane] = (frame.status == Status::Compiling).then(|| self.since[pane].unwrap_or(now));
        if let Status::Failed(error) = &frame.status {
            return sign(ui, place.visible, error, theme::ERROR);
        }
        let Some(waited) = self.since[pane].map(|since| now - since) else { return };
        if waited < PATIENCE {
            return ui.ctx().request_repaint_after_secs(PATIENCE as f32);
        }
        let (formula, opened) =
            (&shared.document.panes()[pane].formula, &shared.document.origin_of(pane).scene.formula);
        // After an edit of its numbers, the last picture is nearer to the truth than any thumbnail.
        let is_of_another =
            |drawn: &Formula| drawn != formula && (drawn.index() != formula.index() || formula == opened);
        if frame.formula.as_ref().is_none_or(is_of_another) {
            let painter = ui.painter_at(place.visible);
            painter.rect_filled(place.visible, 0.0, ui.visuals().extreme_bg_color);
            if let Some(texture) = thumbnail(shared, ui.ctx(), pane) {
                let height = place.picture.height().max(place.picture.width() * 9.0 / 16.0);
                let cover = Rect::from_center_size(place.picture.center(), vec2(16.0 / 9.0, 1.0) * height);
                pictures::paint(&painter, texture, cover);
                let response = ui.interact(place.visible, egui::Id::unique(("thumbnail", pane)), egui::Sense::empty());
                let label = format!("A thumbnail of {}", controls::title(formula.name()));
                response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, &label));
            }
        }
        let top = place.visible.with_max_y(place.visible.bottom().min(place.visible.top() + 64.0));
        let text = format!("Compiling shaders for {:.40}…", shared.document.panes()[pane].label());
        sign(ui, top, &legible(&text), Color32::WHITE);
    }
}
