//! Everything that a key or a menu can ask for, and the one key map that the help is made from.

use egui::{Key, KeyboardShortcut, Modifiers};

use super::command::{Packed, Panel};
use crate::formula::Formula;
use crate::param::Choice;
use crate::platform::IS_BROWSER;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Action {
    Open,
    Save,
    Update,
    SaveAs,
    SaveTour,
    Pack(Packed),
    Export,
    ExportFilm,
    ExportMesh,
    Copy,
    CopyLink,
    Paste,
    Screenshot,
    Quit,
    Undo,
    Redo,
    Home,
    FrameShape,
    Play,
    Flood,
    Lamp,
    /// By its place in the list of formulas.
    Formula(usize),
    NextTarget,
    AddPane,
    /// Opens the panel, or closes it.
    Toggle(Panel),
    SidePanel,
    HideUi,
    FullScreen,
    RestartGraphics,
    Dismiss,
}

const NONE: Modifiers = Modifiers::NONE;
const COMMAND: Modifiers = Modifiers::COMMAND;
const COMMAND_SHIFT: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

/// Each action with its label and keys. Longer chords come before the shorter ones that they contain.
pub(super) const KEY_MAP: &[(Action, &str, Modifiers, &[Key])] = &[
    (Action::RestartGraphics, "Restart the graphics", COMMAND_SHIFT, &[Key::G]),
    (Action::Open, "Open…", COMMAND, &[Key::O]),
    (Action::SaveAs, if IS_BROWSER { "Download the bookmark" } else { "Save as…" }, COMMAND_SHIFT, &[Key::S]),
    (Action::Save, "Save to the gallery…", COMMAND, &[Key::S]),
    (Action::Update, "Update the bookmark", COMMAND, &[Key::U]),
    (Action::SaveTour, if IS_BROWSER { "Download the tour" } else { "Save the tour…" }, COMMAND, &[Key::T]),
    (Action::ExportFilm, "Export the film…", COMMAND_SHIFT, &[Key::E]),
    (Action::ExportMesh, "Export a mesh…", COMMAND, &[Key::M]),
    (Action::Export, "Export a picture…", COMMAND, &[Key::E]),
    (Action::Copy, "Copy as text", COMMAND, &[Key::C]),
    (Action::Paste, "Paste a scene or a formula", COMMAND, &[Key::V]),
    (Action::Redo, "Redo", COMMAND_SHIFT, &[Key::Z]),
    (Action::Redo, "Redo", COMMAND, &[Key::Y]),
    (Action::Undo, "Undo", COMMAND, &[Key::Z]),
    (Action::Quit, "Quit", COMMAND, &[Key::Q]),
    (Action::Home, "Return home", NONE, &[Key::Home, Key::Backspace]),
    (Action::FrameShape, "Frame the shape", NONE, &[Key::O, Key::Period]),
    (Action::Play, "Play or pause the water", NONE, &[Key::Space]),
    (Action::Flood, "Flood here", NONE, &[Key::L]),
    (Action::Lamp, "Put a lamp here", NONE, &[Key::I]),
    (Action::Toggle(Panel::Gallery), "Gallery", NONE, &[Key::G]),
    (Action::Toggle(Panel::Library), "Formula library…", NONE, &[Key::B]),
    (Action::AddPane, "Compare in a new pane", NONE, &[Key::C]),
    (Action::Toggle(Panel::Mutate), "Mutate the formula", NONE, &[Key::U]),
    (Action::Toggle(Panel::Timeline), "Timeline", NONE, &[Key::K]),
    (Action::Toggle(Panel::Instruments), "Instruments", NONE, &[Key::M]),
    (Action::Toggle(Panel::Frame), "Export frame", NONE, &[Key::X]),
    (Action::SidePanel, "Fold or unfold the side panel", NONE, &[Key::N]),
    (Action::NextTarget, "Show the next target", NONE, &[Key::T]),
    (Action::CopyLink, "Copy link", NONE, &[Key::Y]),
    (Action::Screenshot, "Screenshot", NONE, &[Key::P, Key::F12]),
    (Action::HideUi, "Hide the panels", NONE, &[Key::H]),
    (Action::FullScreen, "Full screen", NONE, &[Key::F11]),
    (Action::Toggle(Panel::Help), "Keys and mouse", NONE, &[Key::F1, Key::Questionmark]),
    (Action::Dismiss, "Close what is open", NONE, &[Key::Escape]),
];

pub(super) const FORMULA_KEYS: [Key; 10] =
    [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6, Key::Num7, Key::Num8, Key::Num9, Key::Num0];

/// Whether these keys are the browser's. A page keeps only the chords that every editor takes over.
fn is_reserved(key: Key, held: Modifiers) -> bool {
    let is_an_editors = matches!(key, Key::O | Key::S | Key::Z) || (matches!(key, Key::C | Key::V) && !held.shift);
    IS_BROWSER && (held.alt || (held.command && !is_an_editors) || matches!(key, Key::F1 | Key::F11 | Key::F12))
}

impl Action {
    pub fn label(self) -> &'static str {
        match self {
            Self::Formula(index) => Formula::default().variants()[index].name,
            Self::Pack(Packed::View) => "Pack this view…",
            Self::Pack(Packed::Tour) => "Pack the tour…",
            Self::Pack(Packed::Gallery) => "Pack the whole gallery…",
            _ => KEY_MAP.iter().find(|(action, ..)| *action == self).map_or("", |(_, label, ..)| label),
        }
    }

    pub fn shortcuts(self) -> Vec<KeyboardShortcut> {
        if let Self::Formula(index) = self {
            return FORMULA_KEYS.get(index).map(|key| KeyboardShortcut::new(NONE, *key)).into_iter().collect();
        }
        let bound = KEY_MAP.iter().filter(|(action, ..)| *action == self);
        bound
            .flat_map(|(_, _, modifiers, keys)| keys.iter().map(|key| KeyboardShortcut::new(*modifiers, *key)))
            .filter(|shortcut| !is_reserved(shortcut.logical_key, shortcut.modifiers))
            .collect()
    }

    /// What a key press asks for.
    pub fn of(key: Key, held: Modifiers) -> Option<Self> {
        let bound =
            KEY_MAP.iter().find(|(_, _, modifiers, keys)| keys.contains(&key) && held.matches_logically(*modifiers));
        let formula = || FORMULA_KEYS.iter().position(|digit| *digit == key && !held.command).map(Self::Formula);
        bound.map(|(action, ..)| *action).or_else(formula).filter(|_| !is_reserved(key, held))
    }
}
