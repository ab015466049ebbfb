//! What is written beside a pane, as shapes that the window and a sheet both paint.

use egui::epaint::FontsView;
use egui::text::{LayoutJob, TextWrapping};
use egui::{Align2, Color32, FontId, Pos2, Rect, Shape, pos2, vec2};

use super::bidi::legible;
use super::difference::Scale;
use crate::param::Choice;
use crate::render::heat;
use crate::scene::Scene;

const PART: &str = " · ";
const DIM: Color32 = Color32::from_gray(170);
/// The size of letters, as a share of a line's height.
const LETTERS: f32 = 0.8;

/// A pane's figures in one line.
pub(crate) fn figures(march_ms: f64, evaluations_per_pixel: f64, wrong_fraction: f64) -> String {
    let wrong = 100.0 * wrong_fraction;
    format!("{march_ms:.1} ms{PART}{evaluations_per_pixel:.1} estimates/px{PART}{wrong:.2}% wrong")
}

/// What a pane draws, in one line.
pub(crate) fn what(scene: &Scene, iterations: Option<u32>) -> String {
    let (count, march) =
        (iterations.map(|count| format!("{count} iterations{PART}")).unwrap_or_default(), &scene.march);
    format!("{count}{}{PART}{}{PART}{}", scene.formula.name(), march.estimator.name(), march.strategy.flag())
}

/// Says so if the panes that count iterations do not all have as many.
pub(crate) fn unlike_iterations(counts: &[Option<u32>]) -> Option<String> {
    let counted: Vec<(char, u32)> =
        ('A'..).zip(counts).filter_map(|(letter, count)| Some((letter, (*count)?))).collect();
    let each: Vec<String> = counted.iter().map(|(letter, count)| format!("{letter} has {count}")).collect();
    counted
        .iter()
        .any(|(_, count)| *count != counted[0].1)
        .then(|| format!("the panes' iterations differ: {}", each.join(", ")))
}

fn brief(figures: &str) -> String {
    figures.replace(" estimates/px", "/px")
}

pub(crate) fn colour([red, green, blue]: [u8; 3]) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// Writes in lines of one height.
pub(crate) struct Pen<'a, 'f> {
    fonts: &'a mut FontsView<'f>,
    line: f32,
    pub shapes: Vec<Shape>,
}

impl<'a, 'f> Pen<'a, 'f> {
    pub fn new(fonts: &'a mut FontsView<'f>, line: f32) -> Self {
        Self { fonts, line, shapes: Vec::new() }
    }

    /// Writes within `room`, and ends in an ellipsis where that runs out. It gives the place that the text took.
    pub fn write(&mut self, room: Rect, align: Align2, text: &str, colour: Color32) -> Rect {
        let mut job = LayoutJob::simple_singleline(text.to_owned(), FontId::proportional(LETTERS * self.line), colour);
        let max_rows = (room.height() / self.line + 0.01) as usize;
        job.break_on_newline = true;
        job.wrap = TextWrapping { max_width: room.width(), max_rows, break_anywhere: max_rows == 1, ..job.wrap };
        if room.width() < self.line || max_rows == 0 {
            return Rect::from_min_size(align.pos_in_rect(&room), egui::Vec2::ZERO);
        }
        let galley = self.fonts.layout_job(job);
        let taken = align.align_size_within_rect(galley.size(), room);
        self.shapes.push(Shape::galley(taken.min.round(), galley, colour));
        taken
    }

    fn width_of(&mut self, text: &str) -> f32 {
        self.fonts.layout_no_wrap(text.to_owned(), FontId::proportional(LETTERS * self.line), DIM).size().x
    }

    /// The lines that fit in `caption`, from the top.
    fn lines(&self, caption: Rect) -> Vec<Rect> {
        let (corner, width) = (caption.min + self.line * vec2(0.3, 0.15), caption.width() - 0.6 * self.line);
        let line =
            |index: u32| Rect::from_min_size(corner + vec2(0.0, index as f32 * self.line), vec2(width, self.line));
        (0..(caption.height() / self.line) as u32).map(line).collect()
    }

    /// A pane's name, what it draws and its figures, on as many lines as there are. What it draws is the first to go.
    pub fn caption(&mut self, caption: Rect, (name, colour): (&str, Color32), what: &str, figures: &str) {
        let lines = self.lines(caption);
        let Some((first, rest)) = lines.split_first() else { return };
        // On one line, the name gives way to the figures.
        let kept = if rest.is_empty() { self.width_of(&brief(figures)) + 0.6 * self.line } else { 0.0 };
        let room = first.with_max_x((first.right() - kept).max(first.left() + 1.6 * self.line));
        let named = self.write(room, Align2::LEFT_CENTER, &legible(name), colour);
        let beside = first.with_min_x(named.right() + 0.5 * self.line);
        let (what, whole) = ((what, DIM), (figures, Color32::WHITE));
        let parts = figures.split(PART).map(|figure| (figure, Color32::WHITE));
        let placed: Vec<(Rect, (&str, Color32))> = match rest {
            [] => vec![(beside, whole)],
            [second] => vec![(beside, what), (*second, whole)],
            [second, third] => vec![(*second, what), (*third, whole)],
            [_, _, _] => rest.iter().copied().zip(parts).collect(),
            _ => rest.iter().copied().zip(std::iter::once(what).chain(parts)).collect(),
        };
        for (room, (text, colour)) in placed {
            let text = if self.width_of(text) > room.width() { &brief(text) } else { text };
            self.write(room, Align2::LEFT_CENTER, text, colour);
        }
    }

    /// A title and a finding, over the colour bar of a difference.
    pub fn difference(&mut self, caption: Rect, title: &str, finding: &str, scale: Scale) {
        let [first, second, ..] = self.lines(caption)[..] else { return };
        let found = self.write(first, Align2::RIGHT_CENTER, finding, Color32::WHITE);
        self.write(first.with_max_x(found.left() - self.line), Align2::LEFT_CENTER, &legible(title), DIM);
        let gap = 0.3 * self.line;
        let low = self.write(second, Align2::LEFT_CENTER, "0", Color32::WHITE);
        let width = (0.25 * second.width()).clamp(0.0, 14.0 * self.line);
        let bar = Rect::from_min_size(pos2(low.right() + gap, second.top()), vec2(width, self.line));
        self.shapes.extend(colour_bar(bar.shrink2(vec2(0.0, 0.15 * self.line))));
        let top = format!("{} {}", scale.top, scale.unit);
        let high = self.write(second.with_min_x(bar.right() + gap), Align2::LEFT_CENTER, &top, Color32::WHITE);
        if let Some(meaning) = scale.marked {
            let swatch = Rect::from_center_size(
                Pos2::new(high.right() + self.line, second.center().y),
                vec2(0.7, 0.7) * self.line,
            );
            self.shapes.push(Shape::rect_filled(swatch, 0.0, colour(heat::EXHAUSTED)));
            self.write(second.with_min_x(swatch.right() + gap), Align2::LEFT_CENTER, meaning, Color32::WHITE);
        }
    }
}

/// The scale of every heat map, from left to right.
pub(crate) fn colour_bar(bar: Rect) -> impl Iterator<Item = Shape> {
    const STEPS: u32 = 48;
    // Each step runs on under the next, so that no seam shows between them.
    (0..STEPS).map(move |step| {
        let left = egui::lerp(bar.x_range(), step as f32 / STEPS as f32);
        Shape::rect_filled(bar.with_min_x(left), 0.0, colour(heat::bytes(f64::from(step) / f64::from(STEPS - 1))))
    })
}
