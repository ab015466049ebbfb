//! Steps and iterations by pixel, with every pane in the same plots and in its caption's colour.

use egui::Ui;
use egui_plot::{Bar, BarChart, GridMark};

use super::plots::{Pair, legend, plot, plot_with};
use super::ready;
use crate::explorer::shared::Shared;
use crate::explorer::theme;
use crate::measure::Histogram;
use crate::measure::bidi::legible;
use crate::measure::survey::Survey;

/// The powers of ten that the logarithmic scale spans, from its floor up to 100%.
const DECADES: i32 = 4;
const PLOTS: Pair = Pair { names: ["Steps", "Iterations"] };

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
        let found: Vec<(usize, &Survey)> = surveys
            .iter()
            .enumerate()
            .filter_map(|(pane, found)| Some((pane, &found.as_ref()?.as_ref().ok()?.survey)))
            .collect();
        let names: Vec<String> = found
            .iter()
            .map(|(pane, _)| legible(&shared.pane_name(*pane).chars().take(18).collect::<String>()).to_string())
            .collect();
        if found.len() > 1 || PLOTS.is_narrow(ui) {
            ui.horizontal_wrapped(|ui| {
                PLOTS.choose(ui);
                legend(
                    ui,
                    names.iter().zip(&found).map(|(name, (pane, _))| (name.as_str(), theme::pane_colour(*pane))),
                );
            });
        }
        PLOTS.show(ui, |ui, which| {
            let of = |survey: &'_ Survey| [&survey.steps, &survey.iterations][which].clone();
            let histograms: Vec<Histogram> = found.iter().map(|(_, survey)| of(survey)).collect();
            // The last thousandth of the pixels would stretch the axis for nothing.
            let last = histograms.iter().map(|histogram| histogram.quantile(0.999)).max().unwrap_or_default();
            let bins = Bins::fitting(last, found.len(), ui.available_width());
            let (x, y) = [("steps", "% of pixels"), ("iterations at the hit", "% of hits")][which];
            let plot = if self.is_linear { plot(ui, x, y) } else { logarithmic(ui, x, y) };
            plot.show(ui, |plot| {
                for (place, histogram) in histograms.iter().enumerate() {
                    let colour = theme::pane_colour(found[place].0);
                    let bar = |(first, percent): (u32, f64)| {
                        let (middle, width) = bins.bar(first, place);
                        let values = if bins.width > 1 {
                            format!("{first} to {}", first + bins.width - 1)
                        } else {
                            first.to_string()
                        };
                        let bar =
                            Bar::new(middle, self.height(percent)).width(width).fill(colour).stroke(egui::Stroke::NONE);
                        bar.name(format!("{}\n{values}: {percent:.3}%", names[place]))
                    };
                    let chart = BarChart::new(&names[place], bins.percents(histogram, last).map(bar).collect());
                    plot.bar_chart(chart.element_formatter(Box::new(|bar, _| bar.name.clone())));
                }
            });
        });
    }
}

/// Runs of values, each wide enough for every pane's bar to stand beside the others.
struct Bins {
    width: u32,
    panes: usize,
}

impl Bins {
    fn fitting(last: u32, panes: usize, points: f32) -> Self {
        let most = (0.8 * points / (3.0 * panes as f32 + 1.0)).max(1.0) as u32;
        Self { width: (last + 1).div_ceil(most), panes }
    }

    /// The first value of each, and its percent.
    fn percents(&self, histogram: &Histogram, last: u32) -> impl Iterator<Item = (u32, f64)> + use<> {
        let all: Vec<f64> = histogram.percents(last).map(|[_, percent]| percent).collect();
        let sums: Vec<f64> = all.chunks(self.width as usize).map(|bin| bin.iter().sum()).collect();
        (0..).step_by(self.width as usize).zip(sums)
    }

    /// The middle and the width of a pane's bar in the bin that begins at `first`.
    fn bar(&self, first: u32, place: usize) -> (f64, f64) {
        let width = 0.85 * f64::from(self.width) / self.panes as f64;
        (f64::from(first) - 0.425 + (place as f64 + 0.5) * width, width)
    }
}

fn logarithmic<'a>(ui: &mut Ui, x: &str, y: &str) -> egui_plot::Plot<'a> {
    let plot = plot_with(ui, x, y, |mark| 10.0_f64.powi(mark.value.round() as i32 + 2 - DECADES).to_string());
    let step = if ui.available_height() < 110.0 { 2 } else { 1 };
    let marks = move |_| {
        (0..=DECADES).step_by(step).map(|decade| GridMark { value: decade.into(), step_size: step as f64 }).collect()
    };
    plot.include_y(DECADES).y_grid_spacer(marks)
}

#[cfg(test)]
mod tests {
    use super::{Bins, Histogram, Histograms};

    #[test]
    fn no_bar_hides_another_or_gets_too_thin_to_see() {
        for (last, panes, points) in [(9, 2, 400.0), (511, 4, 300.0), (40, 3, 170.0)] {
            let bins = Bins::fitting(last, panes, points);
            let bars: Vec<_> =
                [0, bins.width].into_iter().flat_map(|first| (0..panes).map(move |pane| (first, pane))).collect();
            let bars: Vec<_> = bars.into_iter().map(|(first, pane)| bins.bar(first, pane)).collect();
            assert!(bars.windows(2).all(|pair| pair[1].0 - pair[0].0 > 0.999 * pair[0].1));
            assert!(bars[0].1 / f64::from(last + 1) * f64::from(points) > 2.0);
            let mut histogram = Histogram::default();
            (0..=last).for_each(|value| histogram.add(value, 3));
            assert!((bins.percents(&histogram, last).map(|(_, percent)| percent).sum::<f64>() - 100.0).abs() < 1e-9);
        }
    }

    #[test]
    fn a_tail_of_one_percent_is_half_as_tall_as_a_spike_of_all() {
        let heights = [100.0, 1.0, 0.0].map(|percent| Histograms::default().height(percent));
        assert_eq!(heights, [4.0, 2.0, 0.0]);
    }
}
