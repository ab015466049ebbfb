//! Each pass's time over the last frames of the active pane.

use std::collections::VecDeque;

use egui_plot::Line;

use super::plots::{legend, plot};
use crate::explorer::theme;
use crate::preview::Frame;
use crate::render::{PASSES, Times};

const KEPT: usize = 240;

#[derive(Default)]
pub(super) struct History {
    serial: u64,
    times: VecDeque<Times>,
}

impl History {
    pub fn note(&mut self, frame: &Frame) {
        if std::mem::replace(&mut self.serial, frame.serial) != frame.serial {
            self.times.drain(..self.times.len().saturating_sub(KEPT - 1));
            self.times.push_back(frame.times.clone());
        }
    }
}

pub(super) fn show(history: &History, ui: &mut egui::Ui) {
    let source = if history.times.back().is_some_and(|times| !times.by_clock) { "GPU timestamps" } else { "the clock" };
    let note =
        format!("Timed by {source}. Moving frames are drawn smaller, and a pass whose result is reused takes no time.");
    ui.horizontal_wrapped(|ui| {
        legend(ui, PASSES.iter().enumerate().map(|(index, pass)| (pass.name, theme::pane_colour(index))));
        ui.add(egui::Label::new(note).truncate());
    });
    plot(ui, "frames ago", "ms").show(ui, |plot| {
        for (index, pass) in PASSES.iter().enumerate() {
            let point = |(ago, times): (usize, &Times)| [-(ago as f64), times.of_pass(pass.name)];
            let points: Vec<[f64; 2]> = history.times.iter().rev().enumerate().map(point).collect();
            plot.line(Line::new(pass.name, points).color(theme::pane_colour(index)));
        }
    });
}
