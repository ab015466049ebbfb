//! The menu bar.

use egui::Ui;
use egui::containers::menu::{MenuButton, MenuConfig};

use crate::bookmark::looks::Look;
use crate::desktop::fonts::legible;
use crate::explorer::actions::{Action, FORMULA_KEYS};
use crate::explorer::command::{Command, Panel};
use crate::explorer::history::Travel;
use crate::explorer::live::FRAME_RATES;
use crate::explorer::moves::Move;
use crate::explorer::shared::Shared;
use crate::explorer::{controls, depth};
use crate::param::Choice;
use crate::scene::lights::{Tracing, Transport};

/// Each menu's name and actions.
pub(in crate::explorer) fn menus() -> [(&'static str, Vec<Action>); 4] {
    use Action as A;
    [
        (
            "File",
            vec![
                A::Open,
                A::Save,
                A::Update,
                A::SaveAs,
                A::SaveTour,
                A::Export,
                A::ExportFilm,
                A::ExportMesh,
                A::Screenshot,
                A::Quit,
            ],
        ),
        ("Edit", vec![A::Undo, A::Redo, A::Copy, A::Paste, A::Flood, A::Lamp]),
        // Those with keys, and then the combination.
        ("Fractal", (0..=FORMULA_KEYS.len()).map(A::Formula).chain([A::Library, A::Mutate]).collect()),
        ("View", vec![A::Home, A::Play, A::Frame, A::SidePanel, A::HideUi, A::FullScreen, A::RestartGraphics, A::Help]),
    ]
}

pub(super) fn show(shared: &Shared, ui: &mut Ui) {
    egui::Panel::top("menu").show(ui, |ui| {
        egui::ScrollArea::horizontal().show(ui, |ui| egui::MenuBar::new().ui(ui, |ui| bar(shared, ui)));
    });
}

fn bar(shared: &Shared, ui: &mut Ui) {
    ui.spacing_mut().button_padding = egui::vec2(if ui.clip_rect().width() < 880.0 { 3.0 } else { 6.0 }, 3.0);
    ui.spacing_mut().item_spacing.x = 3.0;
    for (name, actions) in menus() {
        // A click on the frame rate starts typing, so only a command closes a menu.
        let config = MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
        MenuButton::new(name).config(config).ui(ui, |ui| {
            for action in actions {
                item(shared, ui, action);
                match action {
                    Action::Open => last_views(shared, ui),
                    Action::SaveTour => undo_replacing(shared, ui),
                    Action::Help => frame_rate(shared, ui),
                    _ => {}
                }
            }
        });
    }
    MenuButton::new("Look").ui(ui, |ui| looks(shared, ui));
    ui.separator();
    toggle(shared, ui, Action::Gallery, "Gallery", shared.is_open(Panel::Gallery));
    toggle(shared, ui, Action::Frame, "Frame", shared.is_open(Panel::Frame));
    toggle(shared, ui, Action::AddPane, "Compare", false);
    toggle(shared, ui, Action::Instruments, "Instruments", shared.is_open(Panel::Instruments));
    toggle(shared, ui, Action::Timeline, "Timeline", shared.is_open(Panel::Timeline));
    toggle(shared, ui, Action::Help, "Help", shared.is_open(Panel::Help));
    ui.separator();
    let label = ui.label("Show").on_hover_text("The finished picture, or what one pass has drawn (T).");
    let mut show = shared.live.show;
    controls::choose(ui, "show", &mut show, 120.0).labelled_by(label.id);
    if show != shared.live.show {
        shared.send(Command::Show(show));
    }
    // It stands over the panel that it folds.
    ui.add_space((ui.clip_rect().right() - ui.cursor().left() - 76.0).max(0.0));
    toggle(
        shared,
        ui,
        Action::SidePanel,
        "Side panel",
        shared.is_open(Panel::Settings) || shared.is_open(Panel::Export),
    );
}

fn toggle(shared: &Shared, ui: &mut Ui, action: Action, name: &str, is_on: bool) {
    if ui.selectable_label(is_on, name).on_hover_text(format!("{} ({})", action.label(), keys(ui, action))).clicked() {
        shared.send(Command::Do(action));
    }
}

fn keys(ui: &Ui, action: Action) -> String {
    action.shortcuts().first().map(|shortcut| ui.ctx().format_shortcut(shortcut)).unwrap_or_default()
}

fn item(shared: &Shared, ui: &mut Ui, action: Action) {
    let document = &shared.document;
    let is_enabled = match action {
        Action::Undo => document.can_travel(Travel::Undo),
        Action::Redo => document.can_travel(Travel::Redo),
        Action::Update => document.origin().bookmark.is_some(),
        Action::SaveTour => !document.tour().stops.is_empty(),
        Action::ExportFilm => document.tour().stops.len() > 1,
        _ => true,
    };
    if ui.add_enabled(is_enabled, egui::Button::new(action.label()).shortcut_text(keys(ui, action))).clicked() {
        shared.send(Command::Do(action));
        ui.close();
    }
}

fn looks(shared: &Shared, ui: &mut Ui) {
    for look in Look::all() {
        if ui.button(controls::title(look.name())).on_hover_text(look.variants()[look.index()].help).clicked() {
            shared.send(Command::Move(Move::Relight(look)));
        }
    }
    ui.separator();
    let mut is_traced = shared.document.scene().lights.tracing().is_some();
    let help = "Bounces light through the scene, whenever the view is at rest.";
    if ui.checkbox(&mut is_traced, "Path tracing").on_hover_text(help).changed() {
        let mut scene = shared.document.scene().clone();
        scene.lights.transport = if is_traced { Transport::Traced(Tracing::default()) } else { Transport::Direct };
        shared.send(Command::Step(scene.into()));
    }
}

fn last_views(shared: &Shared, ui: &mut Ui) {
    ui.add_enabled_ui(!shared.last_views.is_empty(), |ui| {
        ui.menu_button("Last views", |ui| {
            for last in &shared.last_views {
                let age = match last.left_at.elapsed().unwrap_or_default().as_secs() / 60 {
                    minutes @ ..120 => format!("{minutes} min ago"),
                    minutes @ ..2880 => format!("{} hours ago", minutes / 60),
                    minutes => format!("{} days ago", minutes / 1440),
                };
                if ui.add(egui::Button::new(legible(&depth::describe_view(&last.view))).shortcut_text(age)).clicked() {
                    shared.send(Command::Resume(last.view.clone()));
                    egui::Popup::close_all(ui.ctx());
                }
            }
        });
    });
}

fn undo_replacing(shared: &Shared, ui: &mut Ui) {
    let replaced = shared.replaced.as_ref().and_then(|(file, _)| file.file_name());
    if replaced.is_some_and(|file| ui.button(legible(&format!("Undo replacing {}", file.display()))).clicked()) {
        shared.send(Command::UndoReplace);
        ui.close();
    }
}

fn frame_rate(shared: &Shared, ui: &mut Ui) {
    ui.separator();
    let mut rate = shared.live.frames_per_second();
    let slider = egui::Slider::new(&mut rate, FRAME_RATES).logarithmic(true).step_by(1.0).fixed_decimals(0);
    let help = "While things move, the resolution falls to hold this rate.";
    if ui.add(slider.text("Frames a second")).on_hover_text(help).changed() && FRAME_RATES.contains(&rate) {
        shared.send(Command::SetFrameRate(rate));
    }
}
