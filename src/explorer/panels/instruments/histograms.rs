//! Steps and iterations by pixel, with every pane in the same plots.

use egui::Ui;
use egui_plot::{Bar, BarChart};

use super::{plot, ready, surveys};
use crate::explorer::app::App;
use crate::explorer::panels::compare::pane_name;
use crate::explorer::theme;
use crate::measure::survey::Survey;
use crate::measure::{Histogram, sheet};

pub(super) fn show(app: &mut App, ui: &mut Ui) {
    let surveys = surveys(app);
    let Some(active) = ready(ui, surveys[app.document.active()].as_ref()) else { return };
    let survey = &active.survey;
    ui.label(format!(
        "{} · {} · steps: median {}, 95th percentile {}, most {} · {:.2}% exhausted",
        pane_name(app, app.document.active()),
        sheet::figures(active.march_ms, survey.evaluations_per_pixel(), survey.wrong_fraction()),
        survey.steps.quantile(0.5),
        survey.steps.quantile(0.95),
        survey.steps.max(),
        100.0 * survey.per_pixel(survey.exhausted),
    ));
    let found =
        || surveys.iter().enumerate().filter_map(|(pane, found)| Some((pane, &found.as_ref()?.as_ref().ok()?.survey)));
    let draw = |ui: &mut Ui, x: &str, y: &str, of: fn(&Survey) -> &Histogram| {
        // The last thousandth of the pixels would stretch the axis for nothing.
        let last = found().map(|(_, survey)| of(survey).quantile(0.999)).max().unwrap_or_default();
        plot(x, x, y).show(ui, |plot| {
            for (pane, survey) in found() {
                let bars = of(survey).percents(last).map(|[value, percent]| Bar::new(value, percent).width(1.0));
                plot.bar_chart(BarChart::new(pane_name(app, pane), bars.collect()).color(theme::pane_colour(pane)));
            }
        });
    };
    ui.columns_const(|[left, right]| {
        draw(left, "steps", "% of pixels", |survey| &survey.steps);
        draw(right, "iterations at the hit", "% of hits", |survey| &survey.iterations);
    });
}
