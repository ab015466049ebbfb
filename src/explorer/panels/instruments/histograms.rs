//! Steps and iterations by pixel, with every pane in the same plots and in its caption's colour.

use egui::Ui;
use egui_plot::{Bar, BarChart, GridMark};

use super::{plot, ready};
use crate::explorer::shared::Shared;
use crate::explorer::theme;
use crate::measure::Histogram;
use crate::measure::bidi::legible;
use crate::measure::survey::Survey;

/// The powers of ten that the logarithmic scale spans, from its floor up to 100%.
const DECADES: i32 = 4;

#[derive(Default)]
pub(super) struct Histograms {
    /// On a linear scale, the rays that take no step flatten all the rest.
    is_linear: bool,
}

impl Histograms {
    pub fn controls(&mut self, ui: &mut Ui) {
        ui.checkbox(&mut self.is_linear, "Linear scale")
            .on_hover_text("Otherwise each line is ten times the one below.");
    }

    /// The height of the bar for this percent of the pixels.
    fn height(&self, percent: f64) -> f64 {
        if self.is_linear { percent } else { ((percent / 100.0).log10() + f64::from(DECADES)).max(0.0) }
    }

    pub fn show(&self, shared: &Shared, ui: &mut Ui) {
        let (surveys, active) = (shared.surveys(), shared.document.active());
        let Some(surveyed) = ready(ui, surveys[active].as_ref(), shared.survey_delay()) else { return };
        let survey = &surveyed.survey;
        let summary = format!(
            "{} · {} · steps: median {}, 95th percentile {}, most {} · {:.2}% exhausted",
            shared.pane_name(active),
            surveyed.figures,
            survey.steps.quantile(0.5),
            survey.steps.quantile(0.95),
            survey.steps.max(),
            100.0 * survey.per_pixel(survey.exhausted),
        );
        ui.add(egui::Label::new(legible(&summary)).truncate());
        let found = || {
            surveys.iter().enumerate().filter_map(|(pane, found)| Some((pane, &found.as_ref()?.as_ref().ok()?.survey)))
        };
        let draw = |ui: &mut Ui, x: &str, y: &str, of: fn(&Survey) -> &Histogram| {
            // The last thousandth of the pixels would stretch the axis for nothing.
            let last = found().map(|(_, survey)| of(survey).quantile(0.999)).max().unwrap_or_default();
            let plot = plot(x, x, y);
            let plot = if self.is_linear { plot } else { logarithmic(plot) };
            plot.show(ui, |plot| {
                for (pane, survey) in found() {
                    let bar = |[value, percent]: [f64; 2]| {
                        Bar::new(value, self.height(percent)).width(1.0).name(format!("{value}: {percent:.3}%"))
                    };
                    let bars = of(survey).percents(last).map(bar).collect();
                    let chart = BarChart::new(legible(&shared.pane_name(pane)), bars).color(theme::pane_colour(pane));
                    plot.bar_chart(chart.element_formatter(Box::new(|bar, _| bar.name.clone())));
                }
            });
        };
        ui.columns_const(|[left, right]| {
            draw(left, "steps", "% of pixels", |survey| &survey.steps);
            draw(right, "iterations at the hit", "% of hits", |survey| &survey.iterations);
        });
    }
}

fn logarithmic(plot: egui_plot::Plot<'_>) -> egui_plot::Plot<'_> {
    let marks = |_| (0..=DECADES).map(|decade| GridMark { value: decade.into(), step_size: 1.0 }).collect();
    let percent = |mark: GridMark, _: &_| 10.0_f64.powi(mark.value.round() as i32 + 2 - DECADES).to_string();
    plot.include_y(DECADES).y_grid_spacer(marks).y_axis_formatter(percent)
}

#[cfg(test)]
mod tests {
    use super::Histograms;

    #[test]
    fn a_tail_of_one_percent_is_half_as_tall_as_a_spike_of_all() {
        let heights = [100.0, 1.0, 0.0].map(|percent| Histograms::default().height(percent));
        assert_eq!(heights, [4.0, 2.0, 0.0]);
    }
}
