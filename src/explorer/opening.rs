//! Puts another scene, comparison or tour in the window.

use std::path::{Path, PathBuf};

use super::app::{App, Start};
use super::command::{Command, Panel, Question};
use super::{depth, navigation};
use crate::bookmark::link::{self, Link};
use crate::bookmark::{self, Contents, formula_file, shipped};
use crate::files::InputError;
use crate::formula::{Estimator, Formula};
use crate::param::{Choice, validate};
use crate::platform::{IS_BROWSER, is_touched};
use crate::scene::Scene;
use crate::scene::camera::Camera;
use crate::scene::comparison::Comparison;
use crate::scene::march::March;
use crate::scene::tour::Tour;

/// In degrees from bottom to top. Any wider would distort too much.
const WIDEST_FITTED: f64 = 105.0;

/// `scene` with the shape of `home`. Its view and its sea grow or shrink with the shape.
fn reshaped(scene: &Scene, home: &Scene) -> Scene {
    let ratio = home.formula.shape().size() / scene.formula.shape().size();
    let (name, camera) = (home.formula.name().to_owned(), scene.camera_for(&home.formula));
    let mut reshaped =
        Scene { name, formula: home.formula.clone(), cut: home.cut.clone(), limits: None, camera, ..scene.clone() };
    if !reshaped.march.estimator.applies_to(&reshaped.formula) {
        reshaped.march.estimator = Estimator::Derivative;
    }
    if let Some(water) = &mut reshaped.water {
        (water.level, water.scale) = (water.level.times(ratio, water.scale), water.scale * ratio);
    }
    reshaped
}

/// What has been dropped on the window, or has come in a page's address.
#[derive(Default)]
pub(super) struct Arrivals {
    pub files: Vec<PathBuf>,
    pub text: Option<String>,
}

impl Arrivals {
    pub fn is_empty(&self) -> bool {
        self.files.is_empty() && self.text.is_none()
    }
}

impl App {
    /// Opens what was asked for, or what a crash left behind, and offers the view that the last window closed on.
    pub fn begin_with(&mut self, Start { contents, bookmark, may_recover, link }: Start) {
        let tip = match is_touched() {
            true => "Drag to orbit, pinch to zoom, and pan with two fingers.",
            false => "Drag to orbit, scroll to zoom, W A S D to fly. G opens the gallery and ? lists every key.",
        };
        self.open(contents, bookmark);
        self.unfitted = Some(self.shared.document.scene().clone());
        if IS_BROWSER && !may_recover {
            self.shared.last_views = self.autosave.step_aside(&self.shared);
        }
        if let Some(left) = may_recover.then(|| self.autosave.adopt()).flatten() {
            let had_timeline = self.shared.is_open(Panel::Timeline);
            left.tour.into_iter().for_each(|tour| self.load_tour(tour));
            // For a page this is the usual start.
            self.shared.open.retain(|panel| *panel != Panel::Timeline || had_timeline || !IS_BROWSER);
            self.take(left.view.map(Contents::Comparison), None);
            let why = if IS_BROWSER { "This" } else { "Tidemarch did not close properly, so this" };
            self.run(Command::Tell(format!("{why} is where you were.")));
        } else if let Some(last) = self.shared.last_views.first() {
            let news = format!("Last time you were at {}.", depth::describe_view(&last.view));
            self.run(Command::Offer(news, "Open the last view", Command::Resume(last.view.clone()).into()));
        } else if link.is_none() {
            self.run(Command::Tell(tip.to_owned()));
        }
        self.shared.document.forget_history();
        link.into_iter().for_each(|link| self.run(Command::Ask(Question::Trust(link))));
    }

    /// The window's shape is known only once it has a frame.
    pub fn fit_the_start(&mut self) {
        let Some(start) = self.unfitted.take() else { return };
        let (fitted, document) = (self.fitted(start.clone()), &mut self.shared.document);
        if fitted != start && document.panes() == [start] && document.origin().bookmark.is_none() {
            document.open(fitted, None);
            document.forget_history();
        }
    }

    /// Leaves what belonged to the view before.
    fn clear_for(&mut self, scene: &Scene) {
        super::autosave::keep_deep_place(&self.shared);
        self.shared.time = scene.time;
        self.panels.timeline.stop();
        self.panels.notices.dismiss_error();
        self.panels.notices.dismiss_offer();
    }

    /// Our own views are composed for a wide picture. On an upright phone they get a wider lens, so that their subject fits.
    fn fitted(&self, scene: Scene) -> Scene {
        let window = self.context.content_rect().size();
        let has_camera = |ours: Scene| ours.camera == scene.camera;
        let is_ours = || match &scene.formula {
            Formula::Named(named) if has_camera(formula_file::scene_of_entry(named.entry)) => true,
            Formula::Custom(_) if scene.camera.fov == Camera::default().fov => true,
            _ => shipped::ALL.iter().map(shipped::Shipped::scene).any(has_camera),
        };
        if window.x < super::PHONE_WIDTH.min(window.y) && scene.camera.wide.is_none() && is_ours() {
            let half = ((0.5 * scene.camera.fov).to_radians().tan() * f64::from(0.95 * window.y / window.x)).atan();
            return scene.with_fov((2.0 * half.to_degrees()).round().min(WIDEST_FITTED).max(scene.camera.fov));
        }
        scene
    }

    pub fn load(&mut self, scene: Scene, bookmark: Option<PathBuf>) {
        let scene = if bookmark.is_none() { self.fitted(scene) } else { scene };
        self.clear_for(&scene);
        let remarks = scene.formula.remarks();
        self.steering.glide_through(&mut self.shared.document, |document| document.open(scene, bookmark));
        remarks.into_iter().for_each(|remark| self.run(Command::Warn(format!("Opened, but {remark}."))));
    }

    pub fn load_comparison(&mut self, comparison: Comparison, bookmark: Option<PathBuf>) {
        self.clear_for(&comparison.panes[0]);
        self.steering
            .glide_through(&mut self.shared.document, |document| document.open_comparison(comparison, bookmark));
        self.steering.let_go();
    }

    fn load_tour(&mut self, tour: Tour) {
        let scene = tour.at(0.0);
        self.clear_for(&scene);
        self.panels.timeline.rewind();
        self.steering.glide_through(&mut self.shared.document, |document| {
            document.open(scene, None);
            document.open_tour(tour);
        });
        self.run(Command::Open(Panel::Timeline, true));
    }

    /// Alone, a formula brings its own good view. In a comparison only the shape changes, if it can be seen from where
    /// the linked cameras are.
    pub fn choose_formula(&mut self, formula: &Formula) {
        let home = shipped::home_of(formula);
        if !self.shared.document.is_comparing() {
            return self.load(home, None);
        }
        super::autosave::keep_deep_place(&self.shared);
        let document = &mut self.shared.document;
        let mut scene = reshaped(document.scene(), &home);
        let is_in_sight = !navigation::is_close(&scene)
            && !scene.is_deep()
            && validate(&mut scene).is_ok()
            && !scene.eye_is_inside(self.shared.live.size()[1])
            && scene.coverage() > 0.0;
        self.steering.let_go();
        document.settle();
        if document.is_linked() && is_in_sight {
            // The camera stays, so the document has this pane follow the others.
            return document.set_scene(Scene { camera: document.scene().camera.clone(), ..scene });
        }
        let was_linked = document.is_linked();
        document.set_linked(false);
        let water = scene.water.as_ref().and(home.water);
        let march = March { far: home.march.far, near: home.march.near, ..scene.march };
        document.open(Scene { camera: home.camera, water, march, ..scene }, None);
        if was_linked {
            self.run(Command::Tell(
                "That shape cannot be seen from here, so the cameras are no longer linked.".to_owned(),
            ));
        }
    }

    /// On an error, what is open stays as it is. `file` is where it was read from.
    fn take(&mut self, read: Result<Contents, InputError>, file: Option<&Path>) {
        let bookmark = file.filter(|file| self.shared.library().holds(file)).map(Path::to_owned);
        self.run(read.map_or_else(Command::fail, |contents| Command::Load(contents, bookmark)));
    }

    pub fn open(&mut self, contents: Contents, bookmark: Option<PathBuf>) {
        match contents {
            Contents::Scene(scene) => self.load(*scene, bookmark),
            Contents::Comparison(comparison) => self.load_comparison(comparison, bookmark),
            Contents::Tour(tour) => self.load_tour(tour),
            Contents::Imported(imported) => {
                imported.tour.into_iter().for_each(|tour| self.load_tour(tour));
                self.load(imported.scene, None);
                if !imported.notes.is_empty() {
                    self.run(Command::Warn(format!("Imported, but:\n• {}.", imported.notes.join(".\n• "))));
                }
            }
            Contents::Several(all) => super::bookmarks::take_all(&self.shared, all, Vec::new()),
        }
    }

    /// Opens what has come from outside, once nothing is being asked or typed about what is open now.
    pub fn take_arrivals(&mut self) {
        // An errand may yet ask about a name that is in use.
        if self.arrivals.is_empty() || self.panels.dialogs.question().is_some() || self.shared.disk.are_busy() {
            return;
        }
        super::wake(&self.context);
        if self.context.text_edit_focused() {
            return self.context.memory_mut(egui::Memory::stop_text_input);
        }
        let files = std::mem::take(&mut self.arrivals.files);
        match bookmark::chief_among(files) {
            files if files.len() > 1 => super::bookmarks::take_all(&self.shared, Vec::new(), files),
            files => files.iter().for_each(|file| self.open_file(file)),
        }
        self.arrivals.text.take().iter().for_each(|text| self.paste(text));
    }

    pub fn open_file(&mut self, file: &Path) {
        self.take(bookmark::open_any(file), Some(file));
    }

    pub fn paste(&mut self, text: &str) {
        match link::is_link(text).then(|| Link::read(text)) {
            None => self.take(bookmark::parse_pasted(text), None),
            Some(Ok(link)) if link.code.is_empty() => self.open_link(&link),
            Some(Ok(link)) => self.run(Command::Ask(Question::Trust(link))),
            Some(Err(error)) => self.run(Command::fail(error)),
        }
    }

    pub fn open_link(&mut self, link: &Link) {
        match link.open() {
            // The sender saw it alone.
            Ok(Contents::Scene(scene)) if self.shared.document.is_comparing() => {
                self.load_comparison(Comparison::of(*scene), None)
            }
            opened => self.take(opened, None),
        }
    }
}
