//! The instruments: a panel of plots under the picture. Each measures only while it is shown.

pub(super) mod heat_map;
mod histograms;
mod ray;
mod slice;
mod sweep;
mod timings;

use std::sync::Arc;

use egui::Ui;
use glam::DVec2;

use crate::explorer::app::App;
use crate::explorer::jobs::Derived;
use crate::explorer::theme;
use crate::measure::panes::Place;
use crate::measure::survey::Survey;
use crate::measure::timing::{march_ms, time_frame};
use crate::render::{Pass, Show};
use crate::scene::Scene;

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Histograms,
    Timings,
    Ray,
    Slice,
    Sweep,
}

const TABS: [(Tab, &str, &str); 5] = [
    (Tab::Histograms, "Histograms", "How many steps and iterations pixels take."),
    (Tab::Timings, "Timings", "Each pass's time over the last frames."),
    (Tab::Ray, "Ray inspector", "Every step of the ray through a pixel that you click."),
    (Tab::Slice, "Slice", "A plane through the distance field, and where it is unsafe."),
    (Tab::Sweep, "Sweep", "Cost against wrong pixels as one parameter changes."),
];

/// A pane's figures.
pub(super) struct Surveyed {
    pub survey: Survey,
    pub march_ms: f64,
}

type PaneSurvey = Derived<(Scene, [u32; 2]), Arc<Surveyed>>;

pub(in crate::explorer) struct Instruments {
    pub open: bool,
    /// The step count at the top of the heat map's scale, in every pane.
    pub heat_top: u32,
    /// The last pixel clicked, as a share of the pane's width and height.
    pub pixel: Option<DVec2>,
    tab: Tab,
    surveys: Vec<PaneSurvey>,
    timings: timings::History,
    ray: ray::Inspector,
    slice: slice::Slicer,
    sweep: sweep::Sweeper,
}

impl Default for Instruments {
    fn default() -> Self {
        let (tab, surveys, timings, ray, slice, sweep) = Default::default();
        Self { open: false, heat_top: 64, pixel: None, tab, surveys, timings, ray, slice, sweep }
    }
}

/// Each pane's figures, for those that are ready. Asking starts the rest once the view is calm.
pub(super) fn surveys(app: &mut App) -> Vec<Option<Result<Arc<Surveyed>, String>>> {
    let count = app.document.comparison.panes.len();
    app.instruments.surveys.resize_with(count, Derived::default);
    let survey = |pane: usize| {
        let key = (app.scene_to_measure(pane), app.viewport.size_of(pane));
        let jobs = app.is_calm().then_some(&app.jobs);
        let found = app.instruments.surveys[pane].get(key, jobs, async |canvas, (scene, size)| {
            let survey = Survey::of(canvas, &scene, size).await?;
            Ok(Arc::new(Surveyed { survey, march_ms: march_ms(&time_frame(canvas, &scene, size, Pass::MARCH).await?) }))
        });
        found.cloned()
    };
    (0..count).map(survey).collect()
}

pub(in crate::explorer) fn show(app: &mut App, ui: &mut Ui) {
    let frame = app.frame();
    app.instruments.timings.note(&frame);
    if !app.instruments.open {
        return;
    }
    let most = 0.6 * ui.available_height();
    egui::Panel::bottom("instruments").resizable(true).default_size(280.0).size_range(most.min(200.0)..=most).show(
        ui,
        |ui| {
            ui.add_space(4.0);
            ui.horizontal_wrapped(|ui| {
                for (tab, name, help) in TABS {
                    ui.selectable_value(&mut app.instruments.tab, tab, name).on_hover_text(help);
                }
                ui.separator();
                let mut heat = app.show == Show::Steps;
                if ui
                    .checkbox(&mut heat, "Step heat map")
                    .on_hover_text("Colours each pixel by its ray's steps.")
                    .changed()
                {
                    app.show = if heat { Show::Steps } else { Show::Picture };
                }
            });
            ui.separator();
            // A child, so that what an instrument holds never resizes the panel, and with it the picture.
            let room = ui.available_rect_before_wrap();
            let mut inner = ui.new_child(egui::UiBuilder::new().max_rect(room));
            inner.set_clip_rect(room);
            match app.instruments.tab {
                Tab::Histograms => histograms::show(app, &mut inner),
                Tab::Timings => timings::show(&app.instruments.timings, &mut inner),
                Tab::Ray => ray::show(app, &mut inner),
                Tab::Slice => slice::show(app, &mut inner),
                Tab::Sweep => sweep::show(app, &mut inner),
            }
            ui.take_available_space();
        },
    );
}

/// What the instruments draw over the picture. `active` is the active pane's place.
pub(in crate::explorer) fn decorate(app: &mut App, ui: &mut Ui, area: egui::Rect, active: Place) {
    if app.show == Show::Steps {
        heat_map::legend(app, ui, area);
    }
    let pointing = app.instruments.open && !app.ui_hidden && matches!(app.instruments.tab, Tab::Ray | Tab::Slice);
    if let Some(share) = app.instruments.pixel.filter(|_| pointing) {
        let at = active.picture.lerp_inside([share.x as f32, share.y as f32]);
        ui.painter_at(area).circle_stroke(at, 6.0, (3.5, egui::Color32::BLACK));
        ui.painter_at(area).circle_stroke(at, 6.0, (1.5, egui::Color32::WHITE));
    }
}

/// The value of a measurement, or else a line that says why there is none.
fn ready<'a, T>(ui: &mut Ui, found: Option<&'a Result<T, String>>) -> Option<&'a T> {
    match found {
        Some(Ok(value)) => return Some(value),
        Some(Err(error)) => ui.colored_label(theme::ERROR, error),
        None => ui.weak("Measuring when the view rests…"),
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

/// A plot that fits its data and leaves the wheel alone.
fn plot<'a>(name: &str, x: &str, y: &str) -> egui_plot::Plot<'a> {
    let plot = egui_plot::Plot::new(name.to_owned()).x_axis_label(x.to_owned()).y_axis_label(y.to_owned());
    // Twelve digits drop the binary dust of a multiple of 0.1, and keep any that a deep view needs.
    let label = |mark: egui_plot::GridMark, _: &_| {
        format!("{:.11e}", mark.value + 0.0).parse::<f64>().unwrap_or_default().to_string()
    };
    let plot = plot.x_axis_formatter(label).y_axis_formatter(label);
    let plot = plot.x_grid_spacer(round_marks).y_grid_spacer(round_marks);
    plot.legend(egui_plot::Legend::default().follow_insertion_order(true))
        .allow_scroll(false)
        .include_y(0.0)
        .y_axis_min_width(36.0)
}
