//! Where each pane goes in the window, or in a picture of a comparison.

use egui::{Rect, pos2};

use crate::scene::comparison::Layout;

/// A pane's place, in points and on whole pixels.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    /// Where its whole picture lies.
    pub picture: Rect,
    /// The part of that which shows.
    pub visible: Rect,
}

impl Place {
    pub fn pixels(&self, pixels_per_point: f32) -> [u32; 2] {
        [self.picture.width(), self.picture.height()].map(|side| (side * pixels_per_point).round().max(1.0) as u32)
    }
}

/// `wipes` are the edges between wiped panes, as shares of the width. In a difference view, all of
/// the area goes to pane `active`.
pub(crate) fn arrange(area: Rect, pixels_per_point: f32, layout: Layout, wipes: &[f32], active: usize) -> Vec<Place> {
    let count = wipes.len() + 1;
    let snap = |at: f32| (at * pixels_per_point).round() / pixels_per_point;
    let whole = Rect::from_min_max(pos2(snap(area.min.x), snap(area.min.y)), pos2(snap(area.max.x), snap(area.max.y)));
    let cell = |index: usize, columns: usize| {
        // Every cell has the same size, so that panes can be compared pixel for pixel.
        let rows = count.div_ceil(columns);
        let floor = |at: f32| (at * pixels_per_point + 1e-3).floor() / pixels_per_point;
        let size = egui::vec2(floor(whole.width() / columns as f32), floor(whole.height() / rows as f32));
        let picture = Rect::from_min_size(
            whole.min + size * egui::vec2((index % columns) as f32, (index / columns) as f32),
            size,
        );
        Place { picture, visible: picture }
    };
    let edge = |index: usize| match index {
        0 => whole.left(),
        _ => wipes.get(index - 1).map_or(whole.right(), |share| snap(whole.left() + share * whole.width())),
    };
    let place = |index: usize| match layout {
        Layout::SideBySide => cell(index, count),
        Layout::Grid => cell(index, count.div_ceil(2)),
        Layout::Wipe => {
            Place { picture: whole, visible: Rect::from_x_y_ranges(edge(index)..=edge(index + 1), whole.y_range()) }
        }
        _ => Place { picture: whole, visible: if index == active { whole } else { Rect::NOTHING } },
    };
    (0..count).map(place).collect()
}

/// The edges that give `count` wiped panes equal shares.
pub(crate) fn even_wipes(count: usize) -> Vec<f32> {
    (1..count).map(|edge| edge as f32 / count as f32).collect()
}
