//! The sweep of one parameter, and the search for the fastest safe step factor.

use egui::Ui;
use egui_plot::{Line, LineStyle, PlotPoint, Points, Text, VLine};

use super::plots::{Pair, legend, plot};
use crate::explorer::command::Command;
use crate::explorer::controls::title;
use crate::explorer::jobs::Task;
use crate::explorer::shared::Shared;
use crate::explorer::theme;
use crate::measure::sweep::{self, Point, SAFE, STEP_FACTOR};
use crate::param::{self, Slot};
use crate::scene::Scene;

/// A sweep measures a picture no taller than this, to be quick.
const HEIGHT: u32 = 360;
const POINTS: u32 = 9;
const PLOTS: Pair = Pair { names: ["Estimates", "Time"] };

pub(super) struct Sweeper {
    path: String,
    range: [f64; 2],
    /// The last sweep, and the scene that it is of.
    run: Option<(Task<Vec<Point>>, Scene)>,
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
                    for part in 0..parts.len() {
                        found.push((format!("{path}.{part}"), format!("{name} {}", part + 1), field.spec.slider));
                    }
                }
                _ => {}
            }
        }
    }
    found
}

impl Sweeper {
    /// With no values, it tries the step factors that could be the fastest safe one.
    fn start(&mut self, shared: &Shared, values: Option<Vec<f64>>) {
        let (scene, [width, height]) = (shared.scene_to_measure(shared.document.active()), shared.live.size());
        let size = if height > HEIGHT { [(width * HEIGHT / height).max(1), HEIGHT] } else { [width, height] };
        let path = self.path.clone();
        let task = shared.jobs.draw(async move |canvas, watch| {
            let _quiet = watch.quiet();
            let values = match values.clone() {
                Some(values) => values,
                None => sweep::step_factors(canvas, &scene, [width, height]).await?,
            };
            sweep::sweep(canvas, &scene, size, &path, &values, &|share| watch.report(share)).await
        });
        self.run = Some((task, shared.document.scene().clone()));
    }

    fn choose_parameter(&mut self, shared: &Shared, ui: &mut Ui) {
        let known = parameters(&mut shared.document.scene().clone());
        let label = ui.label("Parameter");
        let name = known.iter().find(|(path, ..)| *path == self.path).map(|(_, name, _)| name.clone());
        if name.is_none() {
            *self = Self::default();
        }
        let list = egui::ComboBox::from_id_salt("swept").selected_text(name.unwrap_or_default()).show_ui(ui, |ui| {
            for (path, name, range) in known {
                if ui.selectable_label(path == self.path, name).clicked() {
                    *self = Self { path, range, ..Self::default() };
                }
            }
        });
        list.response.labelled_by(label.id);
        for (name, end) in ["from", "to"].into_iter().zip(&mut self.range) {
            let label = ui.label(name);
            ui.add(egui::DragValue::new(end).speed(0.01)).labelled_by(label.id);
        }
    }

    fn buttons(&mut self, shared: &Shared, ui: &mut Ui) {
        let mut button = |name: &str, help: &str| {
            let button = ui.add_enabled(!shared.jobs.is_exporting(), egui::Button::new(name));
            button.on_hover_text(help).on_disabled_hover_text("The export would disturb its timing.").clicked()
        };
        let ([from, to], whole) = (self.range, self.path.ends_with("iterations") || self.path.ends_with("steps"));
        if button("Run sweep", "Measures nine values over this range.") {
            let places = if whole { 1.0 } else { 1e4 };
            let value = |index: u32| {
                ((from + (to - from) * f64::from(index) / f64::from(POINTS - 1)) * places).round() / places
            };
            self.tuning = false;
            self.start(shared, Some((0..POINTS).map(value).collect()));
        }
        let help = "Sets the step factor that takes the fewest estimates with at most 0.5% of the pixels wrong, and no warning of overshoot.";
        if button("Pick the fastest safe factor", help) {
            *self = Self { tuning: true, ..Self::default() };
            self.start(shared, None);
        }
    }

    pub fn show(&mut self, shared: &Shared, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| {
            self.choose_parameter(shared, ui);
            self.buttons(shared, ui);
        });
        let Some((task, swept)) = &self.run else { return };
        let points = match task.get() {
            Some(Ok(points)) if points.is_empty() => {
                return drop(ui.label("The parameter takes none of those values."));
            }
            Some(Ok(points)) => points,
            Some(Err(error)) => return drop(ui.colored_label(theme::ERROR, error)),
            None => {
                let progress = task.progress();
                ui.horizontal(|ui| {
                    self.run.take_if(|_| ui.button("Cancel the sweep").clicked());
                    let text = format!("Sweeping: {}", progress.describe());
                    ui.add(egui::ProgressBar::new(progress.share as f32).text(text));
                });
                return ui.ctx().request_repaint_after_secs(0.4);
            }
        };
        if std::mem::take(&mut self.tuning) {
            tune(shared, swept.clone(), points);
        }
        let (mut swept, scene) = (swept.clone(), shared.document.scene());
        if self.path == STEP_FACTOR {
            swept.march.step_factor = scene.march.step_factor;
        }
        if swept == *scene {
            plots(ui, points)
        } else {
            drop(ui.label("The last sweep was of another view. Run it again for this one."))
        }
    }
}

fn tune(shared: &Shared, mut scene: Scene, points: &[Point]) {
    let news = match sweep::fastest_safe(points) {
        _ if scene != *shared.document.scene() => {
            "The view changed during the sweep, so its step factor stays.".to_owned()
        }
        Some(best) => {
            scene.march.step_factor = best.value;
            shared.send(Command::Edit(scene.into()));
            format!("The step factor is now {}, with {:.2}% wrong.", best.value, 100.0 * best.wrong_fraction)
        }
        None => "No step factor makes this view safe. Try the Auto strategy.".to_owned(),
    };
    shared.send(Command::Tell(news));
}

fn plots(ui: &mut Ui, points: &[Point]) {
    ui.horizontal_wrapped(|ui| {
        PLOTS.choose(ui);
        legend(
            ui,
            [(&*format!("{} values", points.len()), theme::pane_colour(0)), ("safe up to here", theme::WARNING)],
        );
        ui.add(
            egui::Label::new(egui::RichText::new(format!("measured at up to {HEIGHT} pixels tall")).weak()).truncate(),
        );
    });
    let draw = |ui: &mut Ui, cost: &str, of: fn(&Point) -> f64| {
        let at = |point: &Point| [100.0 * point.wrong_fraction, of(point)];
        let all: Vec<[f64; 2]> = points.iter().map(at).collect();
        let plot = plot(ui, "% of pixels wrong", cost).set_margin_fraction(egui::vec2(0.1, 0.15));
        let shown = plot.show(ui, |plot| {
            let safe = VLine::new("safe up to here", 100.0 * SAFE);
            plot.vline(safe.color(theme::WARNING).style(LineStyle::dashed_dense()));
            plot.line(Line::new("", all.clone()).color(theme::pane_colour(0)));
            plot.points(Points::new("", all).color(theme::pane_colour(0)).radius(3.0));
            // A value is left unwritten where it would lie on another.
            let mut written: Vec<egui::Pos2> = Vec::new();
            for point in points {
                let place = plot.screen_from_plot(at(point).into());
                if written.iter().any(|other| (*other - place).abs().x < 44.0 && (*other - place).abs().y < 12.0) {
                    continue;
                }
                written.push(place);
                let value = Text::new("", PlotPoint::from(at(point)), format!(" {}", point.value));
                plot.text(value.anchor(egui::Align2::LEFT_BOTTOM));
            }
            plot.plot_bounds()
        });
        // The values have been placed by the last frame's scale.
        if shown.inner != *shown.transform.bounds() {
            ui.ctx().request_repaint();
        }
    };
    PLOTS.show(ui, |ui, which| match which {
        0 => draw(ui, "estimates a pixel", |point| point.evaluations_per_pixel),
        _ => draw(ui, "march ms", |point| point.march_ms),
    });
}
