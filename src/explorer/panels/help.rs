//! The list of keys and gestures, made from the tables that carry them out.

use egui::{KeyboardShortcut, ModifierNames};

use super::viewport::GESTURES;
use crate::explorer::actions::{Action, FORMULA_KEYS, KEY_MAP};
use crate::explorer::command::Panel;
use crate::explorer::flying::{DIVE_KEY, FLIGHT_KEYS};
use crate::explorer::shared::Shared;
use crate::explorer::theme;

/// The width of the two sections side by side.
const WIDTH: f32 = 840.0;
/// The least share of their usual size that letters shrink to.
const SMALLEST: f32 = 0.85;

/// What can be done and how, in two sections.
pub(in crate::explorer) fn sections() -> [(&'static str, Vec<(&'static str, String)>); 2] {
    let gestures = GESTURES.map(|(what, how)| (what, how.to_owned()));
    let flight = FLIGHT_KEYS.map(|(what, first, second)| (what, format!("{}, {}", first.name(), second.name())));
    let dive = (DIVE_KEY.0, format!("Hold {}", DIVE_KEY.1.name()));
    let formulas = (
        "Choose a formula",
        format!("{} to {}, and {}", FORMULA_KEYS[0].name(), FORMULA_KEYS[8].name(), FORMULA_KEYS[9].name()),
    );

    let mut actions: Vec<Action> = KEY_MAP.iter().map(|(action, ..)| *action).collect();
    actions.dedup();
    actions.retain(|action| !action.shortcuts().is_empty());
    let name = |shortcut: &KeyboardShortcut| {
        shortcut.format(&ModifierNames::NAMES, cfg!(target_os = "macos")).replace("Questionmark", "?")
    };
    let command =
        |action: Action| (action.label(), action.shortcuts().iter().map(name).collect::<Vec<_>>().join(" or "));
    [
        ("Moving", gestures.into_iter().chain(flight).chain([dive, formulas]).collect()),
        ("Commands", actions.into_iter().map(command).collect()),
    ]
}

pub(in crate::explorer) fn show(shared: &Shared, context: &egui::Context) {
    let room = context.content_rect().size() - egui::vec2(40.0, 90.0);
    let window = egui::Window::new("Keys and mouse").collapsible(false).resizable(false);
    let window = window
        .anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0])
        .default_size(room.min(egui::vec2(WIDTH, 800.0)))
        .max_size(room);
    shared.window(Panel::Help, window, context, |ui| {
        egui::ScrollArea::both().show(ui, |ui| {
            let both =
                |ui: &mut egui::Ui| sections().into_iter().for_each(|(heading, rows)| section(ui, heading, &rows));
            // Smaller letters keep the sections side by side a little longer.
            let size = egui::TextStyle::Body.resolve(ui.style()).size * (room.x / WIDTH).clamp(SMALLEST, 1.0);
            ui.style_mut().override_font_id = Some(egui::FontId::proportional(size));
            if room.x < SMALLEST * WIDTH {
                ui.vertical(both)
            } else {
                ui.horizontal_top(both)
            };
            ui.weak("Flight keys go by their place on the keyboard, and are named here as on QWERTY.");
        });
    });
}

fn section(ui: &mut egui::Ui, heading: &str, rows: &[(&str, String)]) {
    egui::Grid::new(heading).spacing([14.0, 3.0]).show(ui, |ui| {
        ui.strong(heading);
        ui.end_row();
        for (what, how) in rows {
            ui.label(*what);
            ui.colored_label(theme::ACCENT, how);
            ui.end_row();
        }
    });
    ui.add_space(16.0);
}
