//! The sweep of one parameter, and the search for the fastest safe step factor.

use egui::Ui;
use egui_plot::{Line, LineStyle, PlotPoint, Points, Text, VLine};

use super::plot;
use crate::explorer::app::App;
use crate::explorer::controls::title;
use crate::explorer::jobs::Promise;
use crate::explorer::theme;
use crate::measure::sweep::{self, Point, SAFE, STEP_FACTOR, STEP_FACTORS};
use crate::param::{self, Slot};
use crate::scene::Scene;

/// A sweep measures a picture no taller than this, to be quick.
const HEIGHT: u32 = 360;
const POINTS: u32 = 9;

pub(super) struct Sweeper {
    path: String,
    range: [f64; 2],
    /// The last sweep, and the scene that it is of.
    run: Option<(Promise<Vec<Point>>, Scene)>,
    /// Whether the running sweep is to set the step factor.
    tuning: bool,
}

impl Default for Sweeper {
    fn default() -> Self {
        Self { path: STEP_FACTOR.to_owned(), range: [0.3, 2.0], run: None, tuning: false }
    }
}

/// The path, name and usual range of each number that can be swept.
fn parameters(scene: &mut Scene) -> Vec<(String, String, [f64; 2])> {
    let mut found = Vec::new();
    for (group, value) in [("march", &mut scene.march as &mut dyn param::Param), ("formula", &mut scene.formula)] {
        for field in param::fields(value).into_iter().filter(|field| field.name != "near") {
            let (path, name) = (param::join(group, field.name), title(field.name));
            match field.value.slot() {
                Slot::Real(_) | Slot::Count(_) => found.push((path, name, field.spec.slider)),
                Slot::Optional(_) if field.name == "iterations" => found.push((path, name, field.spec.slider)),
                Slot::Vector(parts) => {
                    found.extend(
                        (0..parts.len())
                            .map(|part| (format!("{path}.{part}"), format!("{name} {}", part + 1), field.spec.slider)),
                    );
                }
                _ => {}
            }
        }
    }
    found
}

fn start(app: &mut App, values: Vec<f64>) {
    let active = app.document.active();
    let (scene, [width, height]) = (app.scene_to_measure(active), app.viewport.size_of(active));
    let size = if height > HEIGHT { [(width * HEIGHT / height).max(1), HEIGHT] } else { [width, height] };
    let path = app.instruments.sweep.path.clone();
    app.instruments.sweep.run = Some((
        app.jobs.run(async move |canvas| sweep::sweep(canvas, &scene, size, &path, &values).await),
        app.document.scene().clone(),
    ));
}

fn controls(app: &mut App, ui: &mut Ui) {
    let known = parameters(&mut app.document.scene().clone());
    let sweeper = &mut app.instruments.sweep;
    let label = ui.label("Parameter");
    let name = known.iter().find(|(path, ..)| *path == sweeper.path).map(|(_, name, _)| name.clone());
    if name.is_none() {
        *sweeper = Sweeper::default();
    }
    let list = egui::ComboBox::from_id_salt("swept").selected_text(name.unwrap_or_default()).show_ui(ui, |ui| {
        for (path, name, range) in known {
            if ui.selectable_label(path == sweeper.path, name).clicked() {
                *sweeper = Sweeper { path, range, ..Sweeper::default() };
            }
        }
    });
    list.response.labelled_by(label.id);
    for (name, end) in ["from", "to"].into_iter().zip(&mut sweeper.range) {
        let label = ui.label(name);
        ui.add(egui::DragValue::new(end).speed(0.01)).labelled_by(label.id);
    }
    let ([from, to], whole) = (sweeper.range, sweeper.path.ends_with("iterations") || sweeper.path.ends_with("steps"));
    if ui.button("Run sweep").clicked() {
        let places = if whole { 1.0 } else { 1e4 };
        let value =
            |index: u32| ((from + (to - from) * f64::from(index) / f64::from(POINTS - 1)) * places).round() / places;
        sweeper.tuning = false;
        start(app, (0..POINTS).map(value).collect());
    }
    let help = "Sets the step factor that takes the fewest estimates with at most 0.5% of the pixels wrong.";
    if ui.button("Pick the fastest safe factor").on_hover_text(help).clicked() {
        app.instruments.sweep = Sweeper { tuning: true, ..Sweeper::default() };
        start(app, STEP_FACTORS.to_vec());
    }
}

fn tune(app: &mut App, mut scene: Scene, points: &[Point]) {
    match sweep::fastest_safe(points) {
        _ if scene != *app.document.scene() => {
            app.notices.tell("The view changed during the sweep, so its step factor stays.")
        }
        Some(best) => {
            scene.march.step_factor = best.value;
            app.document.set_scene(scene);
            app.notices.tell(format!(
                "The step factor is now {}, with {:.2}% wrong.",
                best.value,
                100.0 * best.wrong_fraction
            ));
        }
        None => app.notices.tell("No step factor keeps this view under 0.5% wrong."),
    }
}

pub(super) fn show(app: &mut App, ui: &mut Ui) {
    ui.horizontal_wrapped(|ui| controls(app, ui));
    let Some((run, mut swept)) = app.instruments.sweep.run.clone() else { return };
    let points = match run.get() {
        Some(Ok(points)) if points.is_empty() => return drop(ui.label("The parameter takes none of those values.")),
        Some(Ok(points)) => points,
        Some(Err(error)) => return drop(ui.colored_label(theme::ERROR, error)),
        None => return drop(ui.weak("Sweeping…")),
    };
    if std::mem::take(&mut app.instruments.sweep.tuning) {
        tune(app, swept.clone(), points);
    }
    if app.instruments.sweep.path == STEP_FACTOR {
        swept.march.step_factor = app.document.scene().march.step_factor;
    }
    if swept != *app.document.scene() {
        return drop(ui.label("The last sweep was of another view. Run it again for this one."));
    }
    ui.weak(format!("{} values, measured at up to {HEIGHT} pixels tall.", points.len()));
    let draw = |ui: &mut Ui, cost: &str, of: fn(&Point) -> f64| {
        let at = |point: &Point| [100.0 * point.wrong_fraction, of(point)];
        let all: Vec<[f64; 2]> = points.iter().map(at).collect();
        plot(cost, "% of pixels wrong", cost)
            .legend(egui_plot::Legend::default().position(egui_plot::Corner::RightBottom))
            .set_margin_fraction(egui::vec2(0.1, 0.15))
            .show(ui, |plot| {
                plot.vline(
                    VLine::new("safe up to here", 100.0 * SAFE).color(theme::WARNING).style(LineStyle::dashed_dense()),
                );
                plot.line(Line::new("", all.clone()).color(theme::pane_colour(0)));
                plot.points(Points::new("", all).color(theme::pane_colour(0)).radius(3.0));
                for point in points {
                    plot.text(
                        Text::new("", PlotPoint::from(at(point)), format!(" {}", point.value))
                            .anchor(egui::Align2::LEFT_BOTTOM),
                    );
                }
            });
    };
    ui.columns_const(|[left, right]| {
        draw(left, "estimates a pixel", |point| point.evaluations_per_pixel);
        draw(right, "march ms", |point| point.march_ms);
    });
}
