//! Marks the wrong pixels on the picture itself.

use egui::{Color32, Rect, Ui, vec2};

use super::plots::legend;
use super::ready;
use crate::explorer::shared::Shared;
use crate::explorer::surveys::Surveyed;
use crate::explorer::theme;
use crate::measure::bidi::legible;
use crate::measure::survey::Mistaken;

const KINDS: [(Mistaken, &str, Color32); 3] = [
    (Mistaken::Passed, "passed the surface", Color32::from_rgb(255, 225, 40)),
    (Mistaken::Early, "stopped too soon", Color32::from_rgb(60, 220, 255)),
    (Mistaken::Exhausted, "ran out of steps", Color32::from_rgb(255, 70, 70)),
];
/// Of more than this many, an even share is marked.
const MOST_MARKS: usize = 40_000;

/// Dims a pane's `picture`, and marks it.
pub(in crate::explorer::panels) fn mark(
    painter: &egui::Painter,
    picture: Rect,
    Surveyed { survey, size, .. }: &Surveyed,
) {
    let (pixel, mut marks) = (picture.size() / vec2(size[0] as f32, size[1] as f32), egui::Mesh::default());
    marks.add_colored_rect(picture, Color32::from_black_alpha(150));
    for ([x, y], how) in survey.wrong.iter().step_by(survey.wrong.len().div_ceil(MOST_MARKS).max(1) | 1) {
        let middle = picture.min + pixel * vec2(*x as f32 + 0.5, *y as f32 + 0.5);
        let colour = KINDS.iter().find(|(kind, ..)| kind == how).map_or(Color32::WHITE, |(.., colour)| *colour);
        marks.add_colored_rect(Rect::from_center_size(middle, pixel.max(vec2(2.0, 2.0))), colour);
    }
    painter.add(marks);
}

pub(super) fn show(shared: &Shared, ui: &mut Ui) {
    for (pane, found) in shared.surveys().iter().enumerate() {
        ui.horizontal_wrapped(|ui| {
            ui.colored_label(theme::pane_colour(pane), legible(&shared.pane_name(pane)));
            let Some(surveyed) = ready(ui, found.as_ref(), shared.survey_delay()) else { return };
            let survey = &surveyed.survey;
            ui.label(format!("{:.2}% wrong", 100.0 * survey.wrong_fraction()));
            let count = |kind: Mistaken| survey.wrong.iter().filter(|(_, how)| *how == kind).count();
            let entries = KINDS.map(|(kind, name, colour)| (format!("{} {name}", count(kind)), colour));
            legend(ui, entries.iter().map(|(name, colour)| (name.as_str(), *colour)));
        });
    }
    ui.weak("A pixel is wrong if it differs from a march with far shorter steps, in hit or miss or by over 8 pixel widths in depth.");
}
