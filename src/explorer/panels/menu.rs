//! The menu bar.

use egui::Ui;
use egui::containers::menu::{MenuButton, MenuConfig};

use crate::bookmark::looks::Look;
use crate::explorer::actions::{Action, FORMULA_KEYS};
use crate::explorer::command::{Command, Packed, Panel};
use crate::explorer::history::Travel;
use crate::explorer::live::FRAME_RATES;
use crate::explorer::moves::Move;
use crate::explorer::shared::Shared;
use crate::explorer::{PHONE_WIDTH, controls, depth, is_phone};
use crate::measure::bidi::legible;
use crate::param::Choice;
use crate::platform::{IS_BROWSER, is_touched};
use crate::scene::lights::{Tracing, Transport};

/// Each menu's name and actions.
pub(in crate::explorer) fn menus() -> [(&'static str, Vec<Action>); 4] {
    use Action as A;
    let saving = [A::Open, A::Save, A::Update, A::SaveAs, A::SaveTour];
    let exporting = [A::Export, A::ExportFilm, A::ExportMesh, A::Screenshot];
    let packing = [Packed::View, Packed::Tour, Packed::Gallery].map(A::Pack);
    // Those with keys, and then the combination.
    let formulas = (0..=FORMULA_KEYS.len()).map(A::Formula);
    let [library, mutate, frame, help] = [Panel::Library, Panel::Mutate, Panel::Frame, Panel::Help].map(A::Toggle);
    [
        ("File", saving.into_iter().chain(exporting).chain(packing).chain([A::Quit]).collect()),
        ("Edit", vec![A::Undo, A::Redo, A::Copy, A::CopyLink, A::Paste, A::Flood, A::Lamp]),
        ("Fractal", formulas.chain([library, mutate]).collect()),
        (
            "View",
            vec![
                A::Home,
                A::FrameShape,
                A::Play,
                frame,
                A::SidePanel,
                A::HideUi,
                A::FullScreen,
                A::RestartGraphics,
                help,
            ],
        ),
    ]
}

pub(super) fn show(shared: &Shared, ui: &mut Ui) {
    egui::Panel::top("menu").show(ui, |ui| {
        egui::ScrollArea::horizontal().show(ui, |ui| egui::MenuBar::new().ui(ui, |ui| bar(shared, ui)));
    });
}

/// With no keyboard, nothing else would bring hidden panels back.
pub(super) fn show_way_back(shared: &Shared, context: &egui::Context) {
    if shared.is_ui_hidden && is_touched() {
        let corner = egui::Area::new(egui::Id::unique("way back")).fixed_pos([8.0, 8.0]);
        shared.on_click(corner.show(context, |ui| ui.button("Panels")).inner, Command::Do(Action::HideUi));
    }
}

fn bar(shared: &Shared, ui: &mut Ui) {
    ui.spacing_mut().button_padding = egui::vec2(if ui.clip_rect().width() < 880.0 { 3.0 } else { 6.0 }, 3.0);
    ui.spacing_mut().item_spacing.x = 3.0;
    if ui.ctx().content_rect().width() < PHONE_WIDTH || is_phone(ui.ctx()) {
        ui.spacing_mut().button_padding.x = 8.0;
        phone_menu(shared, ui);
        toggle(shared, ui, Action::Toggle(Panel::Gallery), "Gallery");
        toggle(shared, ui, Action::CopyLink, "Copy link");
        ui.add_space((ui.clip_rect().right() - ui.cursor().left() - 76.0).max(0.0));
        return toggle(shared, ui, Action::SidePanel, "Settings");
    }
    for (name, actions) in menus() {
        menu_button(name).ui(ui, |ui| scrolled(ui, |ui| items(shared, ui, actions)));
    }
    MenuButton::new("Look").ui(ui, |ui| scrolled(ui, |ui| looks(shared, ui)));
    ui.separator();
    toggle(shared, ui, Action::Toggle(Panel::Gallery), "Gallery");
    toggle(shared, ui, Action::Toggle(Panel::Frame), "Frame");
    tools(shared, ui);
    toggle(shared, ui, Action::Toggle(Panel::Help), "Help");
    if IS_BROWSER {
        toggle(shared, ui, Action::CopyLink, "Copy link");
    }
    ui.separator();
    target(shared, ui);
    // It stands over the panel that it folds.
    ui.add_space((ui.clip_rect().right() - ui.cursor().left() - 76.0).max(0.0));
    toggle(shared, ui, Action::SidePanel, "Side panel");
}

/// A click on the frame rate starts typing, so only a command closes a menu.
fn menu_button(name: &str) -> MenuButton<'_> {
    MenuButton::new(name).config(MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside))
}

fn scrolled(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let height = ui.ctx().content_rect().height() - 56.0;
    egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, contents);
}

/// There is no room for one menu beside another, so each unfolds in place.
fn phone_menu(shared: &Shared, ui: &mut Ui) {
    let all = |ui: &mut Ui| {
        ui.set_width(280.0);
        let rows = *ui.layout();
        for (name, actions) in menus() {
            ui.collapsing(name, |ui| ui.with_layout(rows, |ui| items(shared, ui, actions)));
        }
        ui.collapsing("Look", |ui| ui.with_layout(rows, |ui| looks(shared, ui)));
        ui.separator();
        tools(shared, ui);
        let showing = format!("Showing: {}", controls::title(shared.live.show.name()));
        shared.on_click(ui.button(showing), Command::Do(Action::NextTarget));
    };
    menu_button("Menu").ui(ui, |ui| scrolled(ui, all));
}

fn items(shared: &Shared, ui: &mut Ui, actions: Vec<Action>) {
    for action in actions.into_iter().filter(|action| !(IS_BROWSER && *action == Action::Quit)) {
        item(shared, ui, action);
        match action {
            Action::Open => last_views(shared, ui),
            Action::Toggle(Panel::Help) => frame_rate(shared, ui),
            _ => {}
        }
    }
}

fn tools(shared: &Shared, ui: &mut Ui) {
    toggle(shared, ui, Action::AddPane, "Compare");
    toggle(shared, ui, Action::Toggle(Panel::Instruments), "Instruments");
    toggle(shared, ui, Action::Toggle(Panel::Timeline), "Timeline");
}

fn target(shared: &Shared, ui: &mut Ui) {
    let label = ui.label("Show").on_hover_text("The finished picture, or what one pass has drawn (T).");
    let mut show = shared.live.show;
    controls::choose(ui, "show", &mut show, 120.0).labelled_by(label.id);
    if show != shared.live.show {
        shared.send(Command::Show(show));
    }
}

fn toggle(shared: &Shared, ui: &mut Ui, action: Action, name: &str) {
    let is_on = match action {
        Action::Toggle(panel) => shared.is_open(panel),
        Action::SidePanel => shared.is_open(Panel::Settings) || shared.is_open(Panel::Export),
        _ => false,
    };
    if ui.selectable_label(is_on, name).on_hover_text(format!("{} ({})", action.label(), keys(ui, action))).clicked() {
        shared.send(Command::Do(action));
        egui::Popup::close_all(ui.ctx());
    }
}

fn keys(ui: &Ui, action: Action) -> String {
    let first = action.shortcuts().first().filter(|_| !is_touched()).map(|shortcut| ui.ctx().format_shortcut(shortcut));
    first.unwrap_or_default().replace("Questionmark", "?")
}

fn item(shared: &Shared, ui: &mut Ui, action: Action) {
    let document = &shared.document;
    let is_enabled = match action {
        Action::Undo => document.can_travel(Travel::Undo),
        Action::Redo => document.can_travel(Travel::Redo),
        Action::Update => document.origin().bookmark.is_some(),
        Action::SaveTour | Action::Pack(Packed::Tour) => !document.tour().stops.is_empty(),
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
            ui.close();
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
                let age = super::age(last.left_at);
                if ui.add(egui::Button::new(legible(&depth::describe_view(&last.view))).shortcut_text(age)).clicked() {
                    shared.send(Command::Resume(last.view.clone()));
                    egui::Popup::close_all(ui.ctx());
                }
            }
        });
    });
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
