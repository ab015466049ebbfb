//! The instruments: a panel of plots under the picture. Each measures only while it is shown.

mod histograms;
mod plots;
mod ray;
mod slice;
mod sweep;
mod timings;
pub(super) mod wrong_pixels;

use egui::Ui;
use glam::DVec2;

use crate::explorer::command::{Command, Panel};
use crate::explorer::shared::Shared;
use crate::explorer::{controls, theme};
use crate::param::{Choice, choice};
use crate::render::Show;

choice! {
    #[derive(Copy)]
    enum Instrument {
        /// How many steps and iterations pixels take.
        Histograms,
        /// Marks on the picture where the march differs from the reference.
        WrongPixels,
        /// Each pass's time over the last frames.
        Timings,
        /// Every step of the ray through a pixel that you click.
        RayInspector,
        /// A plane through the distance field, and where it is unsafe.
        Slice,
        /// Cost against wrong pixels as one parameter changes.
        Sweep,
    }
}

pub(in crate::explorer) struct Instruments {
    pub instrument: Instrument,
    /// In a window with room for it.
    pub height: f32,
    /// The last pixel clicked, as a share of the pane's width and height.
    pub pixel: Option<DVec2>,
    histograms: histograms::Histograms,
    timings: timings::History,
    ray: ray::Inspector,
    slice: slice::Slicer,
    sweep: sweep::Sweeper,
}

impl Instruments {
    pub fn new(instrument: Instrument, height: f32) -> Self {
        let (pixel, histograms, timings, ray, slice, sweep) = Default::default();
        Self { instrument, height, pixel, histograms, timings, ray, slice, sweep }
    }

    /// The pixel to mark in the picture, while an instrument is about one.
    pub fn marker(&self, shared: &Shared) -> Option<DVec2> {
        let is_pointing = matches!(self.instrument, Instrument::RayInspector | Instrument::Slice);
        self.pixel.filter(|_| is_pointing && shared.is_open(Panel::Instruments) && !shared.is_ui_hidden)
    }

    pub fn marks_wrong_pixels(&self, shared: &Shared) -> bool {
        self.instrument == Instrument::WrongPixels && shared.is_open(Panel::Instruments) && !shared.is_ui_hidden
    }

    pub fn show(&mut self, shared: &Shared, ui: &mut Ui) {
        self.timings.note(&shared.live.frame(shared.document.active()));
        if !shared.is_open(Panel::Instruments) {
            return;
        }
        let room = ui.available_height();
        // A low window has a panel of its own, so that the usual height comes back with the room for it.
        let is_low = room < 560.0;
        let (id, height) = if is_low { ("low instruments", 0.44 * room) } else { ("instruments", self.height) };
        let most = 0.75 * room;
        let panel =
            egui::Panel::bottom(id).resizable(true).default_size(height).size_range(height.min(160.0).min(most)..=most);
        let shown = panel.show(ui, |ui| self.contents(shared, ui));
        if !is_low {
            self.height = shown.response.rect.height();
        }
    }

    fn contents(&mut self, shared: &Shared, ui: &mut Ui) {
        ui.add_space(4.0);
        ui.horizontal_wrapped(|ui| {
            for (instrument, about) in Instrument::all().into_iter().zip(self.instrument.variants()) {
                ui.selectable_value(&mut self.instrument, instrument, controls::title(about.name))
                    .on_hover_text(about.help);
            }
            ui.separator();
            let mut is_hot = shared.live.show == Show::Steps;
            let help = "Colours each pixel by its ray's steps.";
            if ui.checkbox(&mut is_hot, "Step heat map").on_hover_text(help).changed() {
                shared.send(Command::Show(if is_hot { Show::Steps } else { Show::Picture }));
            }
            if self.instrument == Instrument::Histograms {
                self.histograms.controls(ui);
            }
        });
        // A child, so that what an instrument holds never resizes the panel, and with it the picture.
        let room = ui.available_rect_before_wrap();
        let mut inner = ui.new_child(egui::UiBuilder::new().max_rect(room));
        inner.set_clip_rect(room);
        match self.instrument {
            Instrument::Histograms => self.histograms.show(shared, &mut inner),
            Instrument::WrongPixels => wrong_pixels::show(shared, &mut inner),
            Instrument::Timings => timings::show(&self.timings, &mut inner),
            Instrument::RayInspector => self.ray.show(shared, &mut inner, self.pixel),
            Instrument::Slice => self.slice.show(shared, &mut inner, self.pixel),
            Instrument::Sweep => self.sweep.show(shared, &mut inner),
        }
        ui.take_available_space();
    }
}

const WHEN_AT_REST: &str = "Measuring when the view rests…";

/// The value of a measurement, or else a line that says why there is none.
fn ready<'a, T>(ui: &mut Ui, found: Option<&'a Result<T, String>>, delay: &str) -> Option<&'a T> {
    match found {
        Some(Ok(value)) => return Some(value),
        Some(Err(error)) => ui.colored_label(theme::ERROR, error),
        None => ui.weak(delay),
    };
    None
}
