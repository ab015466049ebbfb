//! The menu bar.

use egui::containers::menu::{MenuButton, MenuConfig};

use crate::explorer::actions::Action;
use crate::explorer::app::{App, FRAME_RATES};
use crate::explorer::controls;
use crate::formula::Formula;

const FILE: [Action; 6] =
    [Action::Open, Action::Save, Action::SaveAs, Action::Export, Action::Screenshot, Action::Quit];
const EDIT: [Action; 5] = [Action::Undo, Action::Redo, Action::Copy, Action::Paste, Action::Flood];
const VIEW: [Action; 6] =
    [Action::Home, Action::Play, Action::HideUi, Action::FullScreen, Action::RestartGraphics, Action::Help];

pub(in crate::explorer) fn show(app: &mut App, ui: &mut egui::Ui) {
    egui::Panel::top("menu").show(ui, |ui| {
        egui::ScrollArea::horizontal().show(ui, |ui| egui::MenuBar::new().ui(ui, |ui| bar(app, ui)));
    });
}

fn bar(app: &mut App, ui: &mut egui::Ui) {
    ui.spacing_mut().button_padding = egui::vec2(7.0, 3.0);
    let formulas: Vec<Action> = (0..Formula::all().len()).map(Action::Formula).chain([Action::Mutate]).collect();
    for (name, actions) in [("File", &FILE[..]), ("Edit", &EDIT), ("Fractal", &formulas), ("View", &VIEW)] {
        // A click on the frame rate starts typing, so only a command closes a menu.
        let config = MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
        MenuButton::new(name).config(config).ui(ui, |ui| {
            actions.iter().for_each(|action| item(app, ui, *action));
            let replaced = app.replaced.as_ref().filter(|_| name == "File").and_then(|(file, _)| file.file_name());
            if replaced.is_some_and(|file| ui.button(format!("Undo replacing {}", file.display())).clicked()) {
                app.undo_replace();
                ui.close();
            }
            if name == "View" {
                ui.separator();
                let rate = egui::Slider::new(&mut app.frames_per_second, FRAME_RATES)
                    .logarithmic(true)
                    .step_by(1.0)
                    .fixed_decimals(0);
                let help = "While things move, the resolution falls to hold this rate.";
                let is_changed = ui.add(rate.text("Frames a second")).on_hover_text(help).changed();
                app.is_rate_chosen |= is_changed;
            }
        });
    }
    ui.separator();
    let toggles = [
        (Action::Gallery, "Gallery", app.gallery.open),
        (Action::AddPane, "Compare", false),
        (Action::Instruments, "Instruments", app.instruments.open),
        (Action::Timeline, "Timeline", app.timeline.open),
        (Action::Help, "Help", app.help_open),
    ];
    for (action, name, on) in toggles {
        if ui.selectable_label(on, name).on_hover_text(format!("{} ({})", action.label(), keys(ui, action))).clicked() {
            app.perform(action, ui.ctx());
        }
    }
    ui.separator();
    let label = ui.label("Show").on_hover_text("The finished picture, or what one pass has drawn (T).");
    controls::choose(ui, "show", &mut app.show, 130.0).labelled_by(label.id);
}

fn keys(ui: &egui::Ui, action: Action) -> String {
    action.shortcuts().first().map(|shortcut| ui.ctx().format_shortcut(shortcut)).unwrap_or_default()
}

fn item(app: &mut App, ui: &mut egui::Ui, action: Action) {
    let enabled = match action {
        Action::Undo => app.document.can_undo(),
        Action::Redo => app.document.can_redo(),
        _ => true,
    };
    if ui.add_enabled(enabled, egui::Button::new(action.label()).shortcut_text(keys(ui, action))).clicked() {
        app.perform(action, ui.ctx());
        ui.close();
    }
}
