//! What is open, and its history.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::history::{History, Travel};
use crate::bookmark::{Contents, shipped};
use crate::formula::Formula;
use crate::param::{Choice, validate};
use crate::scene::Scene;
use crate::scene::camera::Camera;
use crate::scene::comparison::{Comparison, Layout, MAX_PANES};
use crate::scene::tour::Tour;

/// A sea whose metre is under this share of the view distance was made for a far smaller view.
const TINY_SEA: f64 = 1e-4;

/// Where a pane's scene came from.
#[derive(Clone)]
pub(super) struct Origin {
    /// As it was opened.
    pub scene: Arc<Scene>,
    /// The user's bookmark that it was loaded from, or last saved as.
    pub bookmark: Option<PathBuf>,
}

impl Origin {
    fn of(scene: &Scene) -> Self {
        Self { scene: Arc::new(scene.clone()), bookmark: None }
    }
}

/// All that undo takes back.
#[derive(Clone)]
pub(super) struct Work {
    comparison: Comparison,
    /// One for each pane.
    origins: Vec<Origin>,
    /// The timeline can go through the tour's edits by themselves, back to the tour that was opened.
    tour: History<Arc<Tour>>,
}

impl PartialEq for Work {
    fn eq(&self, other: &Self) -> bool {
        self.comparison == other.comparison && Arc::ptr_eq(&self.tour.present, &other.tour.present)
    }
}

/// One scene or several in comparison, and a tour. Panels and navigation act on the active pane.
#[derive(Clone)]
pub(super) struct Document {
    work: Work,
    active: usize,
    /// Its present is the state that the next step starts from.
    history: History<Work>,
}

impl Document {
    pub fn new(comparison: Comparison) -> Self {
        let origins = comparison.panes.iter().map(Origin::of).collect();
        let work = Work { comparison, origins, tour: History::default() };
        Self { history: History::starting_at(work.clone()), work, active: 0 }
    }

    pub fn work(&self) -> &Work {
        &self.work
    }

    pub fn comparison(&self) -> &Comparison {
        &self.work.comparison
    }

    pub fn panes(&self) -> &[Scene] {
        &self.work.comparison.panes
    }

    pub fn active(&self) -> usize {
        self.active.min(self.panes().len() - 1)
    }

    pub fn activate(&mut self, pane: usize) {
        self.active = pane;
    }

    pub fn is_comparing(&self) -> bool {
        self.panes().len() > 1
    }

    pub fn is_linked(&self) -> bool {
        self.is_comparing() && self.work.comparison.linked
    }

    pub fn scene(&self) -> &Scene {
        &self.panes()[self.active()]
    }

    pub fn origin(&self) -> &Origin {
        self.origin_of(self.active())
    }

    pub fn origin_of(&self, pane: usize) -> &Origin {
        &self.work.origins[pane]
    }

    /// The active pane's scene, back at the view that it opened with.
    pub fn at_home(&self) -> Scene {
        let (scene, opened) = (self.scene(), &*self.origin().scene);
        let camera = match () {
            _ if opened.formula.index() == scene.formula.index() => opened.camera.clone(),
            _ if self.is_linked() && !opened.is_deep() => opened.camera_for(&scene.formula),
            _ => shipped::home_of(&scene.formula).camera,
        };
        // A sea that was made for a dive would leave the eye in its depths.
        let is_tiny = scene.water.as_ref().is_some_and(|water| water.scale < TINY_SEA * camera.distance());
        Scene { camera, water: if is_tiny { opened } else { scene }.water.clone(), ..scene.clone() }
    }

    /// Replaces the active pane's scene. Linked panes follow a change of camera. One that is out of range could not be
    /// opened again, so it is not taken.
    pub fn set_scene(&mut self, mut scene: Scene) {
        if validate(&mut scene.camera).is_err() {
            scene.camera = self.scene().camera.clone();
        }
        let active = self.active();
        let old = std::mem::replace(&mut self.work.comparison.panes[active], scene);
        if old.camera != self.scene().camera {
            self.follow(active);
        } else if old.formula != self.scene().formula {
            // The shape may have changed size, so this pane takes its view from another again.
            self.follow(usize::from(active == 0));
        }
    }

    /// A pane keeps its own camera where the scaled one would be out of range.
    fn follow(&mut self, leader: usize) {
        let cameras: Vec<Camera> = self.panes().iter().map(|pane| pane.camera.clone()).collect();
        self.work.comparison.follow(leader);
        for (pane, old) in self.work.comparison.panes.iter_mut().zip(cameras) {
            if validate(&mut pane.camera).is_err() {
                pane.camera = old;
            }
        }
    }

    /// Changes a pane's formula and nothing else.
    pub fn set_formula(&mut self, pane: usize, formula: Formula) {
        if let Some(scene) = self.work.comparison.panes.get_mut(pane) {
            scene.formula = formula;
        }
    }

    /// Puts another scene in the active pane.
    pub fn open(&mut self, scene: Scene, bookmark: Option<PathBuf>) {
        let active = self.active();
        self.work.origins[active] = Origin { bookmark, ..Origin::of(&scene) };
        self.set_scene(scene);
    }

    pub fn open_comparison(&mut self, comparison: Comparison, bookmark: Option<PathBuf>) {
        let origin = |pane: &Scene| Origin { bookmark: bookmark.clone(), ..Origin::of(pane) };
        self.work.origins = comparison.panes.iter().map(origin).collect();
        (self.work.comparison, self.active) = (comparison, 0);
    }

    /// Notes that the active pane or the whole comparison has been saved in the gallery, unless another has come since.
    pub fn note_saved(&mut self, saved: &Contents, bookmark: &Path) {
        let (active, Work { comparison, origins, .. }) = (self.active(), &mut self.work);
        match saved {
            Contents::Scene(scene) if scene.formula == comparison.panes[active].formula => {
                comparison.panes[active].name.clone_from(&scene.name);
                origins[active].bookmark = Some(bookmark.to_owned());
            }
            Contents::Comparison(saved) if saved.panes.len() == origins.len() => {
                comparison.name.clone_from(&saved.name);
                origins.iter_mut().for_each(|origin| origin.bookmark = Some(bookmark.to_owned()));
            }
            _ => {}
        }
    }

    /// Has the panes and the tour name copies of their images, so that other files may take those names.
    #[cfg(target_family = "wasm")]
    pub fn keep_images(&mut self) -> anyhow::Result<()> {
        let mut tour = Tour::clone(self.tour());
        let stops = tour.stops.iter_mut().map(|stop| &mut stop.scene);
        crate::bookmark::portable::keep_images(self.work.comparison.panes.iter_mut().chain(stops))?;
        if tour != **self.tour() {
            self.edit_tour(tour, true);
        }
        Ok(())
    }

    /// What to call a bookmark of it.
    pub fn name(&self) -> String {
        match self.panes() {
            [only] => only.name.clone(),
            _ if !self.work.comparison.name.is_empty() => self.work.comparison.name.clone(),
            _ => format!("{} compared", self.panes()[0].label()),
        }
    }

    /// Notes that a bookmark's file has another name, or none.
    pub fn note_moved(&mut self, from: &Path, to: Option<&Path>) {
        for origin in self.work.origins.iter_mut().filter(|origin| origin.bookmark.as_deref() == Some(from)) {
            origin.bookmark = to.map(Path::to_owned);
        }
    }

    /// Copies the active pane into a new one, if there is room.
    pub fn add_pane(&mut self) -> bool {
        let (scene, origin, count) = (self.scene().clone(), self.origin().clone(), self.panes().len());
        if count < MAX_PANES {
            self.work.comparison.panes.push(scene);
            self.work.origins.push(origin);
            self.active = count;
        }
        // Four in a row would be small in any window.
        if count + 1 == MAX_PANES && self.work.comparison.layout == Layout::SideBySide {
            self.set_layout(Layout::Grid);
        }
        count < MAX_PANES
    }

    pub fn close_pane(&mut self) {
        let active = self.active();
        if self.is_comparing() {
            self.work.comparison.panes.remove(active);
            self.work.origins.remove(active);
        }
        if !self.is_comparing() {
            self.work.comparison.name.clear();
        }
    }

    pub fn set_layout(&mut self, layout: Layout) {
        self.work.comparison.layout = layout;
    }

    pub fn set_linked(&mut self, linked: bool) {
        self.work.comparison.linked = linked;
        self.follow(self.active());
    }

    pub fn tour(&self) -> &Arc<Tour> {
        &self.work.tour.present
    }

    pub fn open_tour(&mut self, tour: Tour) {
        self.work.tour = History::starting_at(Arc::new(tour));
    }

    /// An edit that `continues` the last, as a drag does, is undone with it.
    pub fn edit_tour(&mut self, tour: Tour, continues: bool) {
        if continues {
            self.work.tour.present = Arc::new(tour);
        } else {
            self.settle();
            self.work.tour.push(Arc::new(tour));
        }
    }

    pub fn can_travel_in_tour(&self, travel: Travel) -> bool {
        self.work.tour.next(travel).is_some() || (travel == Travel::Redo && self.undone_tour().is_some())
    }

    /// The tour as it was before the document's own undo took an edit of it back.
    fn undone_tour(&self) -> Option<&History<Arc<Tour>>> {
        let is_next =
            |tour: &&History<Arc<Tour>>| tour.next(Travel::Undo).is_some_and(|before| Arc::ptr_eq(before, self.tour()));
        self.history.next(Travel::Redo).map(|work| &work.tour).filter(is_next)
    }

    pub fn travel_in_tour(&mut self, travel: Travel) {
        let undone = self.undone_tour().filter(|_| travel == Travel::Redo).cloned();
        self.settle();
        match undone {
            Some(tour) => self.work.tour = tour,
            None => self.work.tour.travel(travel),
        }
    }

    pub fn is_settled(&self) -> bool {
        self.work == self.history.present
    }

    /// Makes all changes since the last call one step of history.
    pub fn settle(&mut self) {
        if self.is_settled() {
            self.history.present.origins.clone_from(&self.work.origins);
        } else {
            self.history.push(self.work.clone());
        }
    }

    /// Makes what is open now the first step of history.
    pub fn forget_history(&mut self) {
        self.history = History::starting_at(self.work.clone());
    }

    pub fn can_travel(&self, travel: Travel) -> bool {
        if self.is_settled() { self.history.next(travel).is_some() } else { travel == Travel::Undo }
    }

    pub fn travel(&mut self, travel: Travel) {
        self.settle();
        self.history.travel(travel);
        self.work = self.history.present.clone();
    }
}
