//! The instruments: a panel of plots under the picture. Each measures only while it is shown.

mod histograms;
mod ray;
mod slice;
mod sweep;
mod timings;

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

/// About four marks at round numbers. The usual powers of ten leave a short axis with none.
fn round_marks(input: egui_plot::GridInput) -> Vec<egui_plot::GridMark> {
    let (low, high) = input.bounds;
    let rough = ((high - low) / 5.0).max(1e-30);
    let power = 10.0_f64.powf(rough.log10().floor());
    let step_size =
        [1.0, 2.0, 5.0].map(|digit| digit * power).into_iter().find(|step| *step >= rough).unwrap_or(10.0 * power);
    let first = (low / step_size).ceil();
    let marks = (0..6).map(|mark| egui_plot::GridMark { value: (first + f64::from(mark)) * step_size, step_size });
    marks.filter(|mark| mark.value <= high).collect()
}

/// Names the lines of a plot, unless that would hide them. They are also named when the pointer is over them.
fn with_legend<'a>(ui: &Ui, plot: egui_plot::Plot<'a>) -> egui_plot::Plot<'a> {
    let legend = egui_plot::Legend::default().follow_insertion_order(true).background_alpha(0.5);
    if ui.available_height() > 150.0 { plot.legend(legend) } else { plot }
}

/// A plot that fits its data and leaves the wheel alone.
fn plot<'a>(name: &str, x: &str, y: &str) -> egui_plot::Plot<'a> {
    let plot = egui_plot::Plot::new(name.to_owned()).x_axis_label(x.to_owned()).y_axis_label(y.to_owned());
    // Twelve digits drop the binary dust of a multiple of 0.1, and keep any that a deep view needs.
    let label = |mark: egui_plot::GridMark, _: &_| {
        format!("{:.11e}", mark.value + 0.0).parse::<f64>().unwrap_or_default().to_string()
    };
    let plot = plot.x_axis_formatter(label).y_axis_formatter(label);
    let plot = plot.x_grid_spacer(round_marks).y_grid_spacer(round_marks);
    plot.allow_scroll(false).include_y(0.0).y_axis_min_width(48.0)
}
