//! The ruler, with a thumbnail and a mark to drag for each stop.

use egui::{Color32, Rect, Sense, Ui, pos2, vec2};

use super::{LEG, Timeline, shift};
use crate::bookmark::library;
use crate::explorer::command::{Command, Purpose};
use crate::explorer::shared::Shared;
use crate::explorer::{pictures, theme};
use crate::measure::bidi::legible;
use crate::platform::disk;

/// The height of the strip of seconds, in points.
const RULER: f32 = 18.0;

/// Where times lie along the track.
#[derive(Clone, Copy)]
struct Scale {
    range: egui::Rangef,
    seconds: f64,
}

impl Scale {
    fn x(self, time: f64) -> f32 {
        egui::lerp(self.range, (time / self.seconds) as f32)
    }

    fn time(self, at: egui::Pos2) -> f64 {
        f64::from((at.x - self.range.min) / self.range.span().max(1.0)) * self.seconds
    }

    fn paint(self, painter: &egui::Painter, top: f32, colour: Color32) {
        let is_sparse = |tick: &u32| self.x(f64::from(*tick)) - self.range.min > 56.0;
        let tick = [1, 2, 5, 10, 30, 60, 300, 1800].into_iter().find(is_sparse).unwrap_or(3600);
        for second in (0..=self.seconds as u32).step_by(tick as usize) {
            let x = self.x(second.into());
            painter.vline(x, top..=top + 12.0, (1.0, colour));
            let font = egui::FontId::proportional(11.0);
            painter.text(pos2(x + 7.0, top), egui::Align2::LEFT_TOP, format!("{second} s"), font, colour);
        }
    }
}

impl Timeline {
    pub(super) fn track(&mut self, shared: &Shared, ui: &mut Ui) {
        let (tour, is_roomy) = (shared.document.tour(), ui.ctx().content_rect().height() > 700.0);
        let thumbnail = vec2(16.0, 9.0) * if is_roomy { 7.0 } else { 4.0 };
        let (area, ruler) =
            ui.allocate_exact_size(vec2(ui.available_width(), RULER + thumbnail.y + 4.0), Sense::click_and_drag());
        // The scale holds still while a stop is dragged.
        let known = ui.data(|data| data.get_temp(ruler.id)).filter(|_| ui.ctx().dragged_id().is_some());
        let range = area.x_range().shrink(0.5 * thumbnail.x + 4.0);
        let scale = Scale { range, seconds: known.unwrap_or(tour.seconds().max(LEG) * 1.08) };
        ui.data_mut(|data| data.insert_temp(ruler.id, scale.seconds));
        let painter = ui.painter_at(area);
        painter.rect_filled(area, 4.0, ui.visuals().extreme_bg_color);
        if tour.stops.is_empty() {
            return invite(shared, ui, area);
        }
        scale.paint(&painter, area.top(), ui.visuals().weak_text_color());
        painter.vline(scale.x(self.playhead), area.y_range(), (2.0, theme::WARNING));
        if let Some(at) = ruler.interact_pointer_pos() {
            self.is_playing = false;
            self.seek(shared, scale.time(at));
        }

        let card = |index: usize| {
            let top = pos2(scale.x(tour.stops[index].time), area.top() + RULER);
            Rect::from_center_size(top + vec2(0.0, 0.5 * thumbnail.y), thumbnail)
        };
        // Where stops crowd, only those with room have a thumbnail. The chosen one always has.
        // One that has just been added is not in the tour yet.
        let (chosen, mut taken) = (self.chosen.min(tour.stops.len() - 1), f32::NEG_INFINITY);
        for index in 0..tour.stops.len() {
            let has_room = index == chosen || (card(index).left() > taken && !card(index).intersects(card(chosen)));
            taken = if has_room { card(index).right() } else { taken };
            self.mark(shared, ui, index, (card(index), has_room), scale);
        }
    }

    fn mark(&mut self, shared: &Shared, ui: &Ui, index: usize, (card, has_room): (Rect, bool), scale: Scale) {
        let (stop, painter) = (&shared.document.tour().stops[index], ui.painter());
        let colour = if index == self.chosen { theme::ACCENT } else { Color32::from_gray(150) };
        let knob = Rect::from_center_size(card.center_top() - vec2(0.0, 7.0), vec2(12.0, 14.0));
        if has_room {
            painter.rect_filled(card, 2.0, ui.visuals().widgets.inactive.weak_bg_fill);
            let may_draw = shared.is_calm && !self.is_playing;
            if let Ok(texture) = shared.thumbnails.of(&shared.jobs, ui.ctx(), &stop.scene, None, may_draw) {
                pictures::paint(painter, texture, card);
                let shown = ui.interact(card, egui::Id::unique(("stop picture", index)), Sense::empty());
                shown.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, "A thumbnail of a stop"));
            }
            painter.rect_stroke(card, 2.0, (1.5, colour), egui::StrokeKind::Outside);
        }
        painter.circle_filled(knob.center(), 5.0, colour);
        let handle = if has_room { card.union(knob) } else { knob };
        let mark = ui.interact(handle, egui::Id::unique(("stop", index)), Sense::click_and_drag());
        mark.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, format!("Stop {}", index + 1)));
        if let Some(at) = mark.interact_pointer_pos() {
            // A thumbnail can be taken hold of anywhere, and does not jump.
            let grip = ui.data_mut(|data| *data.get_temp_mut_or(mark.id, scale.time(at) - stop.time));
            let mut time = stop.time;
            if mark.dragged() {
                self.edit(shared, ui, |tour| {
                    shift(tour, index, scale.time(at) - grip);
                    time = tour.stops[index].time;
                });
            }
            (self.chosen, self.playhead, self.is_playing) = (index, time, false);
            shared.send(Command::Seek(time));
        } else {
            ui.data_mut(|data| data.remove::<f64>(mark.id));
        }
        mark.on_hover_text(legible(stop.scene.label()));
    }
}

/// What an empty track shows.
fn invite(shared: &Shared, ui: &mut Ui, area: Rect) {
    let layout = egui::Layout::left_to_right(egui::Align::Center);
    let mut ui = ui.new_child(egui::UiBuilder::new().max_rect(area.shrink(10.0)).layout(layout));
    ui.weak("Add a view, move somewhere else, and add that too.");
    let last = library::last_tour(&shared.data_folder);
    if disk::is_file(&last)
        && ui.button("Open the last tour").on_hover_text("The one that was open when you last quit.").clicked()
    {
        shared.send(Command::UseFile(Purpose::Open, last));
    }
}
