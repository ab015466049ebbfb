//! The panels around the picture, one a file. None of them changes another.

mod compare;
pub(super) mod dialogs;
pub(super) mod export;
mod formula_editor;
pub(super) mod framing;
mod gallery;
mod gradient;
pub(super) mod help;
pub(super) mod instruments;
mod legend;
mod library;
pub(super) mod menu;
mod mutate;
mod notices;
pub(super) mod settings;
pub(super) mod side;
pub(super) mod status;
mod timeline;
mod viewport;
mod water;

use std::path::Path;

use egui::Ui;

use super::command::{Panel, Question};
use super::preferences::Preferences;
use super::shared::Shared;
use crate::bookmark::library::screenshot_folder;

/// Under this width in points, the instruments run on under the side panel.
const NARROW: f32 = 1000.0;

pub(super) struct Panels {
    pub side: side::Side,
    pub settings: settings::Settings,
    pub export: export::Export,
    pub framing: framing::Framing,
    pub timeline: timeline::Timeline,
    pub instruments: instruments::Instruments,
    pub viewport: viewport::Viewport,
    pub gallery: gallery::Gallery,
    pub library: library::Library,
    pub editor: formula_editor::FormulaEditor,
    pub mutate: mutate::Mutate,
    pub dialogs: dialogs::Dialogs,
    pub notices: notices::Notices,
}

impl Panels {
    pub fn new(preferences: &Preferences, data: &Path, find_encoder: export::EncoderFinder) -> Self {
        let (timeline, viewport, gallery, library, editor, mutate, dialogs, notices) = Default::default();
        Self {
            side: side::Side { width: preferences.side_panel_width as f32 },
            settings: settings::Settings::new(preferences.tab),
            export: export::Export::new(screenshot_folder(data), find_encoder),
            framing: framing::Framing { guides: preferences.guides },
            instruments: instruments::Instruments::new(preferences.instrument, preferences.instruments_height as f32),
            timeline,
            viewport,
            gallery,
            library,
            editor,
            mutate,
            dialogs,
            notices,
        }
    }

    fn show_side(&mut self, shared: &Shared, ui: &mut Ui) {
        if shared.is_open(Panel::Export) {
            self.side.show(ui, |ui| self.export.show(shared, ui));
        } else if shared.is_open(Panel::Settings) {
            self.side.show(ui, |ui| self.settings.show(shared, ui));
        }
    }

    fn show_viewport(&mut self, shared: &Shared, ui: &mut Ui) {
        let shows_lamps = shared.is_open(Panel::Settings) && self.settings.tab == settings::Tab::Light;
        let shows_box = self.export.shows_box(shared);
        let (guides, marker) = (self.framing.guides, self.instruments.marker(shared));
        let marks_wrong_pixels = self.instruments.marks_wrong_pixels(shared);
        self.viewport.show(
            shared,
            ui,
            viewport::Overlays { guides, marker, shows_lamps, shows_box, marks_wrong_pixels },
        );
    }

    /// None may cover a stranger's code, or the button that refuses it.
    fn show_notices(&mut self, shared: &Shared, ui: &mut Ui) {
        if !matches!(self.dialogs.question(), Some(Question::Trust(_))) {
            self.notices.show(shared, ui.ctx(), ui.available_rect_before_wrap());
        }
    }

    /// The instruments are shown once, before the side panel in a narrow window and after it in a wide one.
    fn show_instruments(&mut self, shared: &Shared, ui: &mut Ui, if_narrow: bool) {
        if (ui.ctx().content_rect().width() < NARROW) == if_narrow {
            self.instruments.show(shared, ui);
        }
    }
}

pub(super) type Showing = fn(&mut Panels, &Shared, &mut Ui);

/// Those that take room from the picture, from the outside in. They can be hidden.
pub(super) const DOCKED: [Showing; 9] = [
    |_, shared, ui| menu::show(shared, ui),
    |panels, shared, ui| status::show(shared, ui, panels.export.progress()),
    |panels, shared, ui| panels.timeline.show(shared, ui),
    |_, shared, ui| compare::show(shared, ui),
    |panels, shared, ui| panels.framing.show(shared, ui),
    |panels, shared, ui| panels.show_instruments(shared, ui, true),
    Panels::show_side,
    |panels, shared, ui| panels.show_instruments(shared, ui, false),
    |_, shared, ui| legend::show(shared, ui),
];

/// The picture, what floats over it, and what keeps watch unseen.
pub(super) const ALWAYS: [Showing; 11] = [
    Panels::show_viewport,
    |_, shared, ui| menu::show_way_back(shared, ui.ctx()),
    |panels, shared, ui| panels.gallery.show(shared, ui.ctx()),
    |panels, shared, ui| panels.library.show(shared, ui.ctx()),
    |panels, shared, ui| panels.editor.watch(shared, ui.ctx()),
    |panels, shared, ui| panels.editor.show(shared, ui.ctx()),
    |panels, shared, ui| panels.mutate.show(shared, ui.ctx()),
    |panels, shared, _| panels.export.watch(shared),
    |_, shared, ui| help::show(shared, ui.ctx()),
    |panels, shared, ui| panels.dialogs.show(shared, ui.ctx()),
    Panels::show_notices,
];

/// How long ago `then` was.
fn age(then: web_time::SystemTime) -> String {
    match then.elapsed().unwrap_or_default().as_secs() / 60 {
        0 => "just now".to_owned(),
        minutes @ ..120 => format!("{minutes} min ago"),
        minutes @ ..2880 => format!("{} hours ago", minutes / 60),
        minutes => format!("{} days ago", minutes / 1440),
    }
}
