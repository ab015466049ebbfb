//! What all the plots share. Each keeps its numbers and its legend, however little room it has.

use egui::{Color32, RichText, Ui};
use egui_plot::{AxisHints, GridMark, Plot};

/// Under this width there is room for only one plot at a time.
const NARROW: f32 = 520.0;
const LETTERS: f32 = 11.5;

/// At most this many marks at round numbers. The usual powers of ten leave a short axis with none.
fn round_marks(input: egui_plot::GridInput, most: f64) -> Vec<GridMark> {
    let (low, high) = input.bounds;
    let rough = ((high - low) / most).max(1e-30);
    let power = 10.0_f64.powf(rough.log10().floor());
    let step_size =
        [1.0, 2.0, 5.0].map(|digit| digit * power).into_iter().find(|step| *step >= rough).unwrap_or(10.0 * power);
    let first = (low / step_size).ceil();
    let marks = (0..6).map(|mark| GridMark { value: (first + f64::from(mark)) * step_size, step_size });
    marks.filter(|mark| mark.value <= high).collect()
}

/// Names the lines of the plot that follows, in a row above it, where that hides none of them.
pub(super) fn legend<'a>(ui: &mut Ui, entries: impl IntoIterator<Item = (&'a str, Color32)>) {
    ui.spacing_mut().item_spacing.x = 4.0;
    for (name, colour) in entries {
        ui.add(egui::Label::new(RichText::new(format!("⏺ {name}")).color(colour).size(LETTERS)).extend());
        ui.add_space(4.0);
    }
}

/// As few digits as tell the marks apart, with no binary dust.
fn number(mark: GridMark) -> String {
    let value = format!("{:.11e}", mark.value + 0.0).parse::<f64>().unwrap_or_default();
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
}

/// A plot that fits its data and leaves the wheel alone. `heights` writes the numbers of its vertical axis.
pub(super) fn plot_with<'a>(ui: &mut Ui, x: &str, y: &str, heights: impl Fn(GridMark) -> String + 'a) -> Plot<'a> {
    // The names of the axes take one short line, as a low plot has no room for them beside its numbers.
    ui.add(egui::Label::new(RichText::new(format!("{y}, by {x}")).size(LETTERS)).truncate());
    let across = AxisHints::new_x().formatter(|mark, _| number(mark)).label_spacing(18.0..=19.0);
    let upward =
        AxisHints::new_y().formatter(move |mark, _| heights(mark)).label_spacing(6.0..=7.0).min_thickness(38.0);
    let plot = Plot::new(format!("{y} {x}")).custom_x_axes(vec![across]).custom_y_axes(vec![upward]);
    let marks = if ui.available_height() < 110.0 { 2.5 } else { 5.0 };
    let plot =
        plot.x_grid_spacer(|input| round_marks(input, 5.0)).y_grid_spacer(move |input| round_marks(input, marks));
    plot.allow_scroll(false).include_y(0.0).min_size(egui::vec2(60.0, 30.0)).set_margin_fraction(egui::vec2(0.04, 0.1))
}

pub(super) fn plot<'a>(ui: &mut Ui, x: &str, y: &str) -> Plot<'a> {
    plot_with(ui, x, y, number)
}

/// Two plots side by side. Where there is no room for that, `choose` picks one of them.
pub(super) struct Pair {
    pub names: [&'static str; 2],
}

impl Pair {
    fn id(&self) -> egui::Id {
        egui::Id::unique(self.names)
    }

    pub fn is_narrow(&self, ui: &Ui) -> bool {
        ui.clip_rect().width() < NARROW
    }

    fn chosen(&self, ui: &Ui) -> Option<usize> {
        self.is_narrow(ui).then(|| ui.data(|data| data.get_temp(self.id()).unwrap_or(0)))
    }

    pub fn choose(&self, ui: &mut Ui) {
        let Some(chosen) = self.chosen(ui) else { return };
        for (index, name) in self.names.into_iter().enumerate() {
            if ui.selectable_label(index == chosen, RichText::new(name).size(LETTERS)).clicked() {
                ui.data_mut(|data| data.insert_temp(self.id(), index));
            }
        }
    }

    pub fn show(&self, ui: &mut Ui, mut draw: impl FnMut(&mut Ui, usize)) {
        match self.chosen(ui) {
            Some(chosen) => draw(ui, chosen),
            None => ui.columns(2, |columns| columns.iter_mut().enumerate().for_each(|(index, ui)| draw(ui, index))),
        }
    }
}
