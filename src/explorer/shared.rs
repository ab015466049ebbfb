//! What every panel may read, and the queue by which it asks for changes.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::command::{Command, Panel};
use super::document::Document;
use super::errands::Errands;
use super::jobs::Jobs;
use super::live::Live;
use super::surveys::{Found, Surveys};
use super::thumbnails::Thumbnails;
use crate::bookmark::Contents;
use crate::bookmark::library::Library;
use crate::bookmark::recent::LastView;
use crate::mesh::region::Region;
use crate::scene::Scene;
use crate::scene::comparison::Comparison;

pub(super) struct Shared {
    pub document: Document,
    /// The water's time. It is kept out of the document, so that it makes no history.
    pub time: f64,
    pub is_playing: bool,
    pub open: BTreeSet<Panel>,
    pub is_ui_hidden: bool,
    /// The size of the next export, and so the shape of the export frame.
    pub export_size: [u32; 2],
    /// The part of the scene that a mesh is made of, unless that is the whole solid.
    pub mesh_box: Option<Region>,
    /// Whether the export frame is shown.
    pub is_framed: bool,
    /// Whether the panes are at rest and sharp, so that measuring may begin.
    pub is_calm: bool,
    pub data_folder: PathBuf,
    /// Where the last file dialog was.
    pub last_folder: PathBuf,
    pub last_views: Vec<LastView>,
    pub live: Live,
    pub surveys: Surveys,
    /// Reads and writes files.
    pub disk: Errands<Vec<Command>>,
    pub jobs: Jobs,
    /// Dropped after the jobs, so that they finish the thumbnails of new bookmarks.
    pub thumbnails: Thumbnails,
    pub commands: RefCell<Vec<Command>>,
}

impl Shared {
    /// It is carried out once the panel that sends it has been drawn.
    pub fn send(&self, command: Command) {
        self.commands.borrow_mut().push(command);
    }

    pub fn on_click(&self, widget: egui::Response, command: Command) {
        if widget.clicked() {
            self.send(command);
        }
    }

    pub fn is_open(&self, panel: Panel) -> bool {
        self.open.contains(&panel)
    }

    /// Shows a floating panel while it is open.
    pub fn window(
        &self,
        panel: Panel,
        window: egui::Window<'_>,
        context: &egui::Context,
        contents: impl FnOnce(&mut egui::Ui),
    ) {
        let mut stays = true;
        if self.is_open(panel) {
            window.open(&mut stays).show(context, contents);
        }
        if !stays {
            self.send(Command::Open(panel, false));
        }
    }

    pub fn library(&self) -> Library {
        Library::in_data_folder(&self.data_folder)
    }

    fn at_this_time(&self, scene: &Scene) -> Scene {
        Scene { time: if scene.water.is_some() { self.time } else { scene.time }, ..scene.clone() }
    }

    /// The active pane's scene at the present time, as it would be saved.
    pub fn scene_now(&self) -> Scene {
        self.at_this_time(self.document.scene())
    }

    pub fn comparison_now(&self) -> Comparison {
        let panes = self.document.panes().iter().map(|pane| self.at_this_time(pane)).collect();
        Comparison { panes, ..self.document.comparison().clone() }
    }

    /// The text of the scene, or of the comparison if there is one.
    pub fn text(&self, folder: Option<&Path>) -> String {
        Contents::from(self.comparison_now()).to_text(folder)
    }

    /// A pane's scene for the instruments. Running time would never let a measurement finish.
    pub fn scene_to_measure(&self, pane: usize) -> Scene {
        let scene = self.at_this_time(&self.document.panes()[pane]);
        if self.is_playing { Scene { time: 0.0, ..scene } } else { scene }
    }

    /// A pane's letter and name.
    pub fn pane_name(&self, pane: usize) -> String {
        let name: String = self.document.panes()[pane].label().chars().take(40).collect();
        format!("{}: {name}", char::from(b'A' + pane as u8))
    }

    /// Each pane's figures, for those that are ready. Asking starts the rest, once nothing would disturb their timing.
    pub fn surveys(&self) -> Vec<Found> {
        let jobs = (self.is_calm && !self.jobs.is_exporting()).then_some(&self.jobs);
        let scenes = (0..self.document.panes().len()).map(|pane| self.scene_to_measure(pane));
        self.surveys.of(scenes.collect(), self.live.size(), jobs)
    }

    /// Why a pane has no figures yet.
    pub fn survey_delay(&self) -> &'static str {
        match () {
            _ if self.jobs.is_exporting() => "Measuring after the export…",
            _ if self.is_calm => "Measuring…",
            _ => "Measuring when the view rests…",
        }
    }
}
