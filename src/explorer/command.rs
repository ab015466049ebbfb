//! Everything that a panel, a key or an errand can ask the explorer to do.

use std::path::PathBuf;

use glam::DVec2;

use super::actions::Action;
use super::history::Travel;
use super::live::Staging;
use super::moves::Move;
use crate::bookmark::Contents;
use crate::bookmark::deleted::Former;
use crate::bookmark::library::Entry;
use crate::bookmark::link::Link;
use crate::bookmark::recent::LastView;
use crate::formula::Formula;
use crate::mesh::region::Region;
use crate::param::choice;
use crate::render::Show;
use crate::scene::Scene;
use crate::scene::comparison::{Comparison, Layout};
use crate::scene::tour::Tour;

choice! {
    /// Something that can be open or closed.
    #[derive(Copy, Eq, PartialOrd, Ord)]
    enum Panel {
        /// The side panel.
        Settings,
        /// The plots under the picture.
        Instruments,
        /// The tour's stops.
        Timeline,
        /// The export frame.
        Frame,
        /// The export form, in the side panel's place.
        Export,
        /// The bookmarks.
        Gallery,
        /// Variations of the formula.
        Mutate,
        /// A formula's source.
        Editor,
        /// The list of keys.
        Help,
        /// The shipped formulas.
        Library,
    }
}

#[expect(clippy::derivable_impls, reason = "`choice!` takes no attribute on an alternative")]
impl Default for Panel {
    fn default() -> Self {
        Self::Settings
    }
}

pub(super) enum Command {
    Do(Action),
    Open(Panel, bool),

    /// Puts the text on the clipboard, and then tells the news.
    Copy {
        text: String,
        news: &'static str,
    },
    Tell(String),
    Warn(String),
    Fail(String),
    /// News with a button of this label.
    Offer(String, &'static str, Box<Self>),
    DismissError,
    Ask(Question),

    /// Changes the active pane's scene.
    Edit(Box<Scene>),
    /// The same, as a step of history by itself.
    Step(Box<Scene>),
    /// Opens a scene in the active pane, a comparison or a tour. It may be from this bookmark of the user's.
    Load(Contents, Option<PathBuf>),
    Resume(Comparison),
    /// Its code, if it has any, has been agreed to.
    OpenLink(Link),
    ChooseFormula(Formula),
    /// A pane's formula has been read again from its file.
    Reload(usize, Formula),
    /// This source has been written to this file, which a formula that still has it follows from now on.
    FormulaKept(PathBuf, String),
    FreeIterations,
    Move(Move),
    /// The button that dives is held down, for this frame.
    HoldDive,

    Activate(usize),
    ClosePane,
    Arrange(Layout),
    Link(bool),

    Stage(Staging),
    Show(Show),
    SetHeatTop(u32),
    SetFrameRate(f64),
    /// Pauses the water at this time.
    SetTime(f64),
    SetExportSize([u32; 2]),
    SetMeshBox(Option<Region>),
    /// A pixel has been clicked, at this share of the pane's width and height.
    Inspect(DVec2),

    EditTour {
        tour: Tour,
        continues: bool,
    },
    TravelInTour(Travel),
    /// Shows this moment of the tour.
    Seek(f64),

    UseFile(Purpose, PathBuf),
    Bookmark(Change),
    /// The gallery's folder has been read.
    Listed(Vec<Entry>, Vec<Former>),
    /// What is open has been saved as this bookmark.
    Saved(Contents, PathBuf),
    /// A bookmark's file has been renamed, or deleted.
    Moved(PathBuf, Option<PathBuf>),
    /// The last views have been read again.
    Recalled(Vec<LastView>),
    /// Closes the window, and asks nothing.
    Close,
}

impl Command {
    pub fn fail(error: impl std::fmt::Display) -> Self {
        Self::Fail(format!("{error:#}"))
    }
}

/// Why a path is wanted.
#[derive(Clone)]
pub(super) enum Purpose {
    Open,
    SaveAs,
    SaveTour,
    Pack(Packed),
    Export,
    /// For the scene's field at this dotted path.
    Image(String),
}

/// What goes into a pack.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Packed {
    View,
    Tour,
    Gallery,
}

#[derive(Clone)]
pub(super) enum Question {
    /// A path, starting from this folder and this name.
    File(Purpose, PathBuf, String),
    /// Whether to write over this file.
    Replace(Purpose, PathBuf),
    Name(Naming),
    /// What to do about this bookmark, which has the name already.
    NameInUse(Naming, PathBuf),
    /// Whether to run the code in this link.
    Trust(Link),
    /// Whether to empty the list of what was deleted or replaced.
    ForgetFormers,
    /// Whether to quit during an export.
    Quit,
}

/// A name for a new bookmark of what is open, or a new name for the bookmark in `renamed`.
#[derive(Clone)]
pub(super) struct Naming {
    pub name: String,
    pub renamed: Option<PathBuf>,
}

/// What to do if a name is in use.
pub(super) enum Clash {
    Ask,
    KeepBoth,
    Replace(PathBuf),
}

/// A change to the user's bookmarks.
pub(super) enum Change {
    Name(Naming, Clash),
    /// Puts what is open in this bookmark, which keeps its name and its kind.
    Update(PathBuf),
    Delete(PathBuf),
    /// Brings back one that was deleted or replaced, from where it went.
    Restore {
        former: PathBuf,
        /// Whether it takes the place of what replaced it.
        is_undone: bool,
    },
    ForgetFormers,
}
