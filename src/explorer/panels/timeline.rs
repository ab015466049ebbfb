//! Edits a tour, and plays it in the picture.

use egui::{Sense, Ui, pos2, vec2};

use crate::bookmark::library;
use crate::explorer::actions::Action;
use crate::explorer::app::App;
use crate::explorer::theme;
use crate::scene::Scene;
use crate::scene::tour::{MAX_SECONDS, MAX_STOPS, Stop, Tour};

/// The seconds that a new stop comes after the last.
const LEG: f64 = 4.0;
/// The least time between two stops that dragging leaves.
const GAP: f64 = 0.01;

#[derive(Default)]
pub(in crate::explorer) struct Timeline {
    pub open: bool,
    pub tour: Tour,
    pub playhead: f64,
    pub playing: bool,
    chosen: usize,
    /// The tour before each edit of its list of stops.
    past: Vec<Tour>,
}

impl Timeline {
    pub fn load(&mut self, tour: Tour) {
        self.past.push(std::mem::replace(&mut self.tour, tour));
        (self.open, self.playing, self.playhead, self.chosen) = (true, false, 0.0, 0);
    }

    fn edit(&mut self) -> &mut Tour {
        self.past.drain(..self.past.len().saturating_sub(50));
        self.past.push(self.tour.clone());
        &mut self.tour
    }

    /// Adds it at the playhead if that is between two stops, and otherwise at the end.
    fn add(&mut self, scene: Scene) {
        let (end, stops) = (self.tour.seconds(), &self.tour.stops);
        let between = self.playhead < end && stops.iter().all(|stop| (stop.time - self.playhead).abs() > GAP);
        let time = if stops.is_empty() {
            0.0
        } else if between {
            self.playhead
        } else {
            end + LEG
        };
        let index = stops.partition_point(|stop| stop.time < time);
        self.edit().stops.insert(index, Stop { time, bookmark: None, scene });
        (self.playhead, self.chosen) = (time, index);
    }

    /// Moves a stop, no further than its neighbours.
    fn shift(&mut self, index: usize, time: f64) {
        let stops = &mut self.tour.stops;
        let earliest = index.checked_sub(1).map_or(0.0, |before| stops[before].time + GAP);
        let latest = stops.get(index + 1).map_or(MAX_SECONDS, |after| after.time - GAP);
        if earliest <= latest {
            stops[index].time = ((time * 100.0).round() / 100.0).clamp(earliest, latest);
        }
        self.playhead = stops[index].time;
    }
}

/// Shows the tour's moment `time`.
pub(in crate::explorer) fn seek(app: &mut App, time: f64) {
    app.timeline.playhead = time.clamp(0.0, app.timeline.tour.seconds());
    let scene = app.timeline.tour.at(app.timeline.playhead);
    (app.time, app.glide) = (scene.time, None);
    // The water's time is the window's own, and would otherwise count as an edit of the scene.
    app.document.set_scene(Scene { time: app.document.scene().time, ..scene });
}

pub(in crate::explorer) fn play(app: &mut App, context: &egui::Context, seconds: f64) {
    if app.timeline.playing {
        seek(app, app.timeline.playhead + seconds);
        app.timeline.playing = app.timeline.open && app.timeline.playhead < app.timeline.tour.seconds();
        context.request_repaint_after_secs(0.08);
    }
}

fn buttons(app: &mut App, ui: &mut Ui) {
    let (scene, count) = (app.scene_now(app.document.active()), app.timeline.tour.stops.len());
    let has_room = count < MAX_STOPS && app.timeline.tour.seconds() + LEG <= MAX_SECONDS;
    let button = |ui: &mut Ui, on: bool, name: &str, help: &str| {
        ui.add_enabled(on, egui::Button::new(name)).on_hover_text(help).clicked()
    };
    let timeline = &mut app.timeline;
    if button(ui, has_room, "Add this view", "Adds a stop at the playhead, or after the last.") {
        timeline.add(scene.clone());
    }
    if button(
        ui,
        count > 1,
        if timeline.playing { "Stop the tour" } else { "Play the tour" },
        "Shows the film, roughly.",
    ) {
        timeline.playing = !timeline.playing;
        timeline.playhead = if timeline.playhead >= timeline.tour.seconds() { 0.0 } else { timeline.playhead };
    }
    if button(ui, count > 2, "Even out", "Times the stops so that the camera keeps one apparent speed.") {
        let seconds = timeline.tour.seconds();
        timeline.edit().even_out(seconds);
    }
    if button(ui, !timeline.past.is_empty(), "Undo tour edit", "Takes back the last change to the tour.") {
        timeline.tour = timeline.past.pop().unwrap_or_default();
    }
    if let Some(last) = timeline.tour.stops.len().checked_sub(1) {
        ui.separator();
        let index = timeline.chosen.min(last);
        let (label, mut time) = (ui.label(format!("Stop {} at", index + 1)), timeline.tour.stops[index].time);
        if ui.add(egui::DragValue::new(&mut time).speed(0.05).suffix(" s")).labelled_by(label.id).changed() {
            timeline.shift(index, time);
        }
        if button(ui, true, "Replace", "Makes this view the chosen stop.") {
            timeline.edit().stops[index].scene = scene;
        }
        if button(ui, true, "Remove stop", "Removes the chosen stop.") {
            timeline.edit().stops.remove(index);
        }
        ui.separator();
    }
    ui.add(egui::DragValue::new(&mut timeline.tour.fps).range(1.0..=240.0).suffix(" fps"));
    if button(ui, count > 0, Action::SaveTour.label(), "Writes the tour, with its scenes, to one file.") {
        app.perform(Action::SaveTour, ui.ctx());
    }
    let last = library::last_tour(&app.data_folder);
    if count == 0
        && last.is_file()
        && button(ui, true, "Open the last tour", "The one that was open when you last quit.")
    {
        app.open_file(&last);
    }
    if button(ui, count > 1, "Export the film…", "Draws every frame in full.") {
        app.export.ask(true);
    }
}

/// The ruler, with a mark to drag for each stop. It gives the time that was pointed at.
fn track(timeline: &mut Timeline, ui: &mut Ui) -> Option<f64> {
    let (area, ruler) = ui.allocate_exact_size(vec2(ui.available_width(), 44.0), Sense::click_and_drag());
    // The scale holds still while a stop is dragged.
    let known = ui.data(|data| data.get_temp(ruler.id)).filter(|_| ui.ctx().dragged_id().is_some());
    let (rect, seconds): (_, f64) =
        (area.shrink2(vec2(14.0, 0.0)), known.unwrap_or(timeline.tour.seconds().max(LEG) * 1.08));
    ui.data_mut(|data| data.insert_temp(ruler.id, seconds));
    let x = |time: f64| rect.left() + rect.width() * (time / seconds) as f32;
    let time_at = |at: egui::Pos2| f64::from((at.x - rect.left()) / rect.width()) * seconds;
    let (painter, weak) = (ui.painter_at(area), ui.visuals().weak_text_color());
    painter.rect_filled(area, 4.0, ui.visuals().extreme_bg_color);
    let tick =
        [1, 2, 5, 10, 30, 60, 300, 1800].into_iter().find(|tick| seconds / f64::from(*tick) < 16.0).unwrap_or(3600);
    for second in (0..=seconds as u32).step_by(tick as usize) {
        painter.vline(x(second.into()), rect.top()..=rect.top() + 12.0, (1.0, weak));
        let place = pos2(x(second.into()) + 3.0, rect.top());
        painter.text(place, egui::Align2::LEFT_TOP, format!("{second} s"), egui::FontId::proportional(11.0), weak);
    }
    painter.vline(x(timeline.playhead), rect.y_range(), (2.0, theme::WARNING));
    let mut wanted = ruler.interact_pointer_pos().map(time_at);
    for index in 0..timeline.tour.stops.len() {
        let centre = pos2(x(timeline.tour.stops[index].time), rect.bottom() - 14.0);
        let mark = ui.interact(
            egui::Rect::from_center_size(centre, vec2(16.0, 20.0)),
            ruler.id.with(index),
            Sense::click_and_drag(),
        );
        mark.widget_info(|| {
            egui::WidgetInfo::labeled(egui::accesskit::Role::Button, true, format!("Stop {}", index + 1))
        });
        painter.circle_filled(centre, 7.0, if index == timeline.chosen { theme::ACCENT } else { weak });
        if mark.drag_started() {
            timeline.edit();
        }
        if let Some(at) = mark.interact_pointer_pos() {
            if mark.dragged() {
                timeline.shift(index, time_at(at));
            }
            (timeline.chosen, wanted) = (index, Some(timeline.tour.stops[index].time));
        }
        mark.on_hover_text(timeline.tour.stops[index].scene.label());
    }
    wanted
}

pub(in crate::explorer) fn show(app: &mut App, ui: &mut Ui) {
    if !app.timeline.open {
        return;
    }
    egui::Panel::bottom("timeline").show(ui, |ui| {
        ui.add_space(4.0);
        ui.horizontal_wrapped(|ui| buttons(app, ui));
        if let Some(time) = track(&mut app.timeline, ui).filter(|_| !app.timeline.tour.stops.is_empty()) {
            seek(app, time);
        }
        ui.add_space(2.0);
    });
}
