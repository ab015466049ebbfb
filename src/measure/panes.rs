//! Where each pane and its caption go in the window, or in a picture of a comparison.

use egui::{Rect, Vec2, pos2, vec2};

use crate::scene::comparison::Layout;

/// A pane is at least this much wider than tall. A view is composed by its height, so a narrower one would cut
/// the subject off at both sides.
const LEAST_ASPECT: f32 = 1.15;
/// A caption this many lines wide has room for all the figures on one line.
const WIDE: f32 = 15.0;

/// A pane's place, in points and on whole pixels.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    /// Where its whole picture lies.
    pub picture: Rect,
    /// The part of that which shows.
    pub visible: Rect,
    pub caption: Rect,
}

impl Place {
    /// For a picture with no caption.
    pub fn filling(picture: Rect) -> Self {
        Self { picture, visible: picture, caption: Rect::NOTHING }
    }

    pub fn pixels(&self, pixels_per_point: f32) -> [u32; 2] {
        [self.picture.width(), self.picture.height()].map(|side| (side * pixels_per_point).round().max(1.0) as u32)
    }
}

/// How some panes share an area.
#[derive(Clone)]
pub(crate) struct Arrangement {
    pub layout: Layout,
    /// The edges between wiped panes, as shares of the width. There is one less than there are panes.
    pub wipes: Vec<f32>,
    /// The pane that gets all of the area where a difference is shown.
    pub chosen: usize,
}

impl Arrangement {
    /// With equal shares for wiped panes.
    pub fn new(layout: Layout, count: usize) -> Self {
        let wipes = (1..count).map(|edge| edge as f32 / count as f32).collect();
        Self { layout, wipes, chosen: 1 }
    }

    /// The pane whose difference from the first is shown.
    pub fn compared(&self) -> usize {
        self.chosen.max(1)
    }

    /// The columns and the rows.
    fn cells(&self, area: Vec2) -> [usize; 2] {
        let count = self.wipes.len() + 1;
        // Where the area is this low, one row of a grid shows its subjects far larger than two.
        let is_low = area.x / count as f32 / LEAST_ASPECT > 0.55 * area.y;
        match self.layout {
            Layout::SideBySide => [count, 1],
            Layout::Grid if is_low => [count, 1],
            Layout::Grid => [count.div_ceil(2), count.min(2)],
            _ => [1, 1],
        }
    }

    /// The room that one pane has for its caption and its picture.
    pub fn cell(&self, area: Vec2) -> Vec2 {
        let [columns, rows] = self.cells(area);
        let captions = if self.layout == Layout::Wipe { self.wipes.len() + 1 } else { columns };
        area / vec2(captions as f32, rows as f32)
    }

    /// As many lines as the caption needs, unless they would crowd the picture.
    fn caption_lines(&self, area: Vec2, line: f32) -> f32 {
        let cell = self.cell(area);
        let wanted = match cell.x / line {
            _ if self.layout.is_difference() => return if cell.y < 5.0 * line { 0.0 } else { 2.0 },
            ..WIDE => 5.0,
            width if width < 1.8 * WIDE => 3.0,
            _ => 2.0,
        };
        let spare = if self.layout != Layout::Wipe { cell.y - cell.x / LEAST_ASPECT } else { 0.0 };
        (spare.max(0.26 * cell.y) / line).floor().min(wanted)
    }

    /// `line` is the height of a line of a caption.
    pub fn places(&self, area: Rect, pixels_per_point: f32, line: f32) -> Vec<Place> {
        let snap = |at: f32| (at * pixels_per_point).round() / pixels_per_point;
        let floor = |at: f32| (at.max(0.0) * pixels_per_point + 1e-3).floor() / pixels_per_point;
        let ([columns, rows], lines) = (self.cells(area.size()), self.caption_lines(area.size(), line));
        let caption = if lines > 0.0 { floor((lines + 0.3) * line) } else { 0.0 };
        let gap = floor(0.25 * line);
        // Every picture has the same size, so that panes can be compared pixel for pixel.
        let share = |side: f32, count: usize| floor((snap(side) + gap) / count as f32 - gap);
        let width = share(area.width(), columns);
        let size = vec2(width, floor(share(area.height(), rows) - caption).min(floor(width / LEAST_ASPECT)));
        let pitch = size + vec2(gap, caption + gap);
        let spare = area.height() + gap - rows as f32 * pitch.y;
        let corner = pos2(snap(area.left()), snap(area.top() + 0.5 * spare.max(0.0)) + caption);

        let place = |index: usize| {
            let cell = vec2((index % columns) as f32, (index / columns % rows) as f32);
            let picture = Rect::from_min_size(corner + pitch * cell, size);
            let edge = |index: usize| match index {
                0 => picture.left(),
                _ => self.wipes.get(index - 1).map_or(picture.right(), |share| snap(picture.left() + share * width)),
            };
            let visible = match self.layout {
                Layout::SideBySide | Layout::Grid => picture,
                Layout::Wipe => picture.with_min_x(edge(index)).with_max_x(edge(index + 1)),
                _ if index == self.chosen => picture,
                _ => return Place { picture, visible: Rect::NOTHING, caption: Rect::NOTHING },
            };
            let top = picture.top() - caption;
            Place { picture, visible, caption: visible.with_min_y(top).with_max_y(top + caption) }
        };
        (0..=self.wipes.len()).map(place).collect()
    }
}
