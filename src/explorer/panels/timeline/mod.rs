//! Edits a tour, and plays it in the picture.
//!
//! Every button is always there and keeps its size, so none ever moves under the pointer.

mod track;

use egui::{Ui, vec2};

use crate::explorer::actions::Action;
use crate::explorer::command::{Command, Panel};
use crate::explorer::controls;
use crate::explorer::gestures::clicked_once;
use crate::explorer::history::Travel;
use crate::explorer::shared::Shared;
use crate::scene::Scene;
use crate::scene::tour::{Easing, MAX_SECONDS, MAX_STOPS, Stop, Tour};

/// The seconds that a new stop comes after the last.
const LEG: f64 = 4.0;
/// The least time between two stops that dragging leaves.
const GAP: f64 = 0.01;

#[derive(Default)]
pub(in crate::explorer) struct Timeline {
    playhead: f64,
    is_playing: bool,
    /// Where it plays. It stops rather than go on in another pane, whose scene it would replace.
    pane: [usize; 2],
    chosen: usize,
    /// The control whose drag made the last edit, while that goes on.
    editing_with: Option<egui::Id>,
}

fn button(ui: &mut Ui, is_on: bool, name: &str, help: &str) -> egui::Response {
    ui.add_enabled(is_on, egui::Button::new(name)).on_hover_text(help).on_disabled_hover_text(help)
}

/// A number with its name before it, at a width that does not follow its digits. It gives a changed value.
fn number(
    ui: &mut Ui,
    name: &str,
    mut value: f64,
    style: impl FnOnce(egui::DragValue<'_>) -> egui::DragValue<'_>,
    help: &str,
) -> Option<f64> {
    let label = ui.label(name).on_hover_text(help);
    let field = style(
        egui::DragValue::new(&mut value).update_while_editing(false).clamp_existing_to_range(false).max_decimals(2),
    );
    let is_changed = ui.add_sized([62.0, 20.0], field).labelled_by(label.id).on_hover_text(help).changed();
    Some(value).filter(|value| is_changed && value.is_finite())
}

/// The active pane, and how many there are.
fn active_pane(shared: &Shared) -> [usize; 2] {
    [shared.document.active(), shared.document.panes().len()]
}

/// Moves a stop, no further than its neighbours.
fn shift(tour: &mut Tour, index: usize, time: f64) {
    let earliest = index.checked_sub(1).map_or(0.0, |before| tour.stops[before].time + GAP);
    let latest = tour.stops.get(index + 1).map_or(MAX_SECONDS, |after| after.time - GAP);
    if earliest <= latest {
        tour.stops[index].time = ((time * 100.0).round() / 100.0).clamp(earliest, latest);
    }
}

impl Timeline {
    pub fn is_playing(&self) -> bool {
        self.is_playing
    }

    pub fn stop(&mut self) {
        self.is_playing = false;
    }

    pub fn rewind(&mut self) {
        *self = Self::default();
    }

    pub fn play(&mut self, shared: &Shared, context: &egui::Context, seconds: f64) {
        self.is_playing &= shared.is_open(Panel::Timeline) && shared.document.tour().stops.len() > 1;
        self.is_playing &= self.pane == active_pane(shared);
        if self.is_playing {
            self.seek(shared, self.playhead + seconds);
            self.is_playing = self.playhead < shared.document.tour().seconds();
            context.request_repaint_after_secs(0.08);
        }
    }

    fn seek(&mut self, shared: &Shared, time: f64) {
        self.playhead = time.clamp(0.0, shared.document.tour().seconds());
        shared.send(Command::Seek(self.playhead));
    }

    /// Sends the tour as `change` leaves it. All the changes of one drag are one edit.
    fn edit(&mut self, shared: &Shared, ui: &Ui, change: impl FnOnce(&mut Tour)) {
        let (before, drag) = (shared.document.tour(), ui.ctx().dragged_id());
        let mut tour = Tour::clone(before);
        change(&mut tour);
        if tour == **before {
            return;
        }
        if let Some(caution) = tour.caution().filter(|caution| before.caution().as_ref() != Some(caution)) {
            shared.send(Command::Warn(format!("In this tour, {caution}.")));
        }
        let continues = drag.is_some() && std::mem::replace(&mut self.editing_with, drag) == drag;
        shared.send(Command::EditTour { tour, continues });
    }

    /// Adds it at the playhead if that is between two stops, and otherwise at the end.
    fn add(&mut self, shared: &Shared, ui: &Ui, scene: Scene) {
        let (stops, end) = (&shared.document.tour().stops, shared.document.tour().seconds());
        let is_between = self.playhead < end && stops.iter().all(|stop| (stop.time - self.playhead).abs() > GAP);
        let time = match () {
            _ if stops.is_empty() => 0.0,
            _ if is_between => self.playhead,
            _ => end + LEG,
        };
        let index = stops.partition_point(|stop| stop.time < time);
        self.edit(shared, ui, |tour| tour.stops.insert(index, Stop { time, scene, ..Stop::default() }));
        (self.playhead, self.chosen, self.is_playing) = (time, index, false);
    }

    pub fn show(&mut self, shared: &Shared, ui: &mut Ui) {
        self.editing_with.take_if(|_| ui.ctx().dragged_id().is_none());
        if !shared.is_open(Panel::Timeline) {
            return;
        }
        let tour = shared.document.tour();
        (self.playhead, self.chosen) =
            (self.playhead.min(tour.seconds()), self.chosen.min(tour.stops.len().saturating_sub(1)));
        egui::Panel::bottom("timeline").show(ui, |ui| {
            ui.add_space(4.0);
            // Scrolling, unlike wrapping, never changes the panel's height.
            egui::ScrollArea::horizontal().id_salt("timeline").show(ui, |ui| {
                ui.horizontal(|ui| self.tour_buttons(shared, ui));
                ui.horizontal(|ui| {
                    ui.add_enabled_ui(!tour.stops.is_empty(), |ui| self.stop_controls(shared, ui));
                    ui.separator();
                    self.film_controls(shared, ui);
                });
            });
            self.track(shared, ui);
            ui.add_space(2.0);
        });
    }

    fn tour_buttons(&mut self, shared: &Shared, ui: &mut Ui) {
        let (document, tour) = (&shared.document, shared.document.tour());
        let (count, seconds) = (tour.stops.len(), tour.seconds());
        let has_room = count < MAX_STOPS && seconds + LEG <= MAX_SECONDS;
        if button(ui, has_room, "Add this view", "Adds a stop at the playhead, or after the last.").clicked() {
            self.add(shared, ui, shared.scene_now());
        }
        let play = egui::Button::new(if self.is_playing { "Stop the tour" } else { "Play the tour" })
            .min_size(vec2(96.0, 0.0));
        if ui.add_enabled(count > 1, play).on_hover_text("Shows the film, roughly.").clicked() {
            self.is_playing = !self.is_playing;
            self.pane = active_pane(shared);
            self.playhead = if self.playhead >= seconds { 0.0 } else { self.playhead };
        }
        if button(ui, count > 2, "Even out", "Times the stops so that the camera keeps one apparent speed.").clicked() {
            self.edit(shared, ui, |tour| tour.even_out(seconds));
        }
        for (travel, name, help) in [
            (Travel::Undo, "Undo tour edit", "Takes back the last change to the tour, and leaves the view alone."),
            (Travel::Redo, "Redo tour edit", "Makes that change again."),
        ] {
            if button(ui, document.can_travel_in_tour(travel), name, help).clicked() {
                shared.send(Command::TravelInTour(travel));
            }
        }
        for (action, least, help) in [
            (Action::SaveTour, 1, "Writes the tour, with its scenes, to one file."),
            (Action::ExportFilm, 2, "Draws every frame in full."),
        ] {
            if button(ui, count >= least, action.label(), help).clicked() {
                shared.send(Command::Do(action));
            }
        }
    }

    fn stop_controls(&mut self, shared: &Shared, ui: &mut Ui) {
        let (index, stop) = (self.chosen, shared.document.tour().stops.get(self.chosen));
        let name = stop.map_or("No stop".to_owned(), |_| format!("Stop {}:", index + 1));
        ui.add_sized([58.0, 20.0], egui::Label::new(egui::RichText::new(name).strong()).truncate());
        let (time, mut easing) = stop.map_or((0.0, Easing::Smooth), |stop| (stop.time, stop.easing));
        if let Some(time) = number(ui, "Time", time, |field| field.speed(0.05).suffix(" s"), "When the tour passes it.")
        {
            self.edit(shared, ui, |tour| shift(tour, index, time));
        }
        let label = ui.label("Easing");
        controls::choose(ui, "easing", &mut easing, 96.0).labelled_by(label.id);
        if stop.is_some_and(|stop| stop.easing != easing) {
            self.edit(shared, ui, |tour| tour.stops[index].easing = easing);
        }
        if button(ui, true, "Replace", "Makes this view the chosen stop.").clicked() {
            self.edit(shared, ui, |tour| tour.stops[index].scene = shared.scene_now());
        }
        if clicked_once(&button(ui, true, "Remove stop", "Removes the chosen stop.")) {
            self.edit(shared, ui, |tour| drop(tour.stops.remove(index)));
        }
    }

    fn film_controls(&mut self, shared: &Shared, ui: &mut Ui) {
        let tour = shared.document.tour();
        if let Some(fps) =
            number(ui, "Rate", tour.fps, |field| field.range(1.0..=240.0).suffix(" fps"), "Frames a second.")
        {
            self.edit(shared, ui, |tour| tour.fps = fps);
        }
        let help = "Motion blur in the exported film. 0° is none, 180° is usual in cinema, and 360° is the whole frame's time.";
        if let Some(angle) = number(ui, "Shutter", tour.shutter, |field| field.range(0.0..=360.0).suffix("°"), help) {
            self.edit(shared, ui, |tour| tour.shutter = angle);
        }
    }
}
