//! Carries out the moves of the active pane's camera, and glides it from one view to another.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::command::Command;
use super::document::Document;
use super::errands::Errands;
use super::glide::Glide;
use super::moves::{Grip, Move, Outcome, Pane};
use crate::param::Choice;
use crate::platform::Portable;
use crate::scene::Scene;

/// A shape reaches this many of its sizes from the origin, at the corners of a cube.
const REACH: f64 = 1.25;

/// The moves that have been asked for. Those that need an atlas are worked out in the background, one at a time.
pub(super) struct Steering {
    pub glide: Option<Glide>,
    waiting: VecDeque<Move>,
    /// What the last move left, and the scene that it left. The points and depths in it mean nothing in any other view.
    grip: Option<(Grip, Scene)>,
    errands: Errands<Made>,
}

/// A move from a scene, in a pane.
#[derive(Serialize, Deserialize)]
pub(super) struct Manoeuvre(#[serde(with = "crate::param::packed")] Scene, Pane, Stage);

#[derive(Serialize, Deserialize)]
enum Stage {
    Asked(Move, Box<Grip>),
    Unchecked(Box<Outcome>),
}

/// The scene that a move was from, and where it led.
#[derive(Serialize, Deserialize)]
pub(super) struct Made(#[serde(with = "crate::param::packed")] Scene, Outcome);

impl Portable for Manoeuvre {
    const NAME: &'static str = "moves";
    type Output = Made;

    fn work(self) -> Made {
        let Self(scene, pane, stage) = self;
        let outcome = match stage {
            Stage::Asked(next, grip) => next.apply(&scene, pane, *grip),
            Stage::Unchecked(outcome) => *outcome,
        };
        let outcome = outcome.checked(&scene, pane.size[1]);
        Made(scene, outcome)
    }
}

fn is_same_view(a: &Scene, b: &Scene) -> bool {
    a.has_shape_of(b) && a.camera == b.camera
}

fn tether(document: &Document) -> Option<f64> {
    let own = &document.scene().formula;
    let is_tied =
        |pane: &Scene| pane.formula.index() != own.index() && pane.formula.shape().bound().half_width.is_some();
    (document.is_linked() && document.panes().iter().any(is_tied)).then(|| REACH * own.shape().size())
}

impl Steering {
    pub fn start(context: &egui::Context) -> Self {
        Self { glide: None, waiting: VecDeque::new(), grip: None, errands: Errands::start(context) }
    }

    pub fn is_idle(&self) -> bool {
        self.waiting.is_empty() && !self.errands.are_busy()
    }

    /// Moves that pile up are joined, so that the camera stops when the hand does.
    pub fn ask(&mut self, next: Move) {
        let joined = self.waiting.iter().enumerate().rev().take(2).find_map(|(at, last)| Some((at, last.and(next)?)));
        let is_last = |at: usize| self.waiting.iter().skip(at).all(|later| !matches!(later, Move::Grab(_)));
        match joined.filter(|(at, _)| is_last(*at)) {
            Some((at, joined)) => self.waiting[at] = joined,
            None => self.waiting.push_back(next),
        }
    }

    /// The next dive starts afresh.
    pub fn end_dive(&mut self) {
        if self.is_idle() {
            self.grip.iter_mut().for_each(|(grip, _)| grip.dive = None);
        }
    }

    /// Forgets the glide and every move, for a view that has been replaced.
    pub fn let_go(&mut self) {
        (self.glide, self.grip) = (None, None);
        self.waiting.clear();
    }

    /// The active pane as it is shown, which may be partway through a glide.
    pub fn shown(&self, document: &Document) -> Scene {
        let scene = document.scene();
        let camera = self.glide.as_ref().map_or_else(|| scene.camera.clone(), |glide| glide.camera(&scene.camera));
        Scene { camera, ..scene.clone() }
    }

    /// Makes `change` one step of history, with the camera gliding to where that leaves it.
    pub fn glide_through(&mut self, document: &mut Document, change: impl FnOnce(&mut Document)) {
        let shown = self.shown(document);
        self.let_go();
        document.settle();
        change(document);
        document.settle();
        self.glide = Glide::between(&shown, document.scene());
    }

    /// Makes the moves that are waiting, as far as that takes no atlas. It gives what there is to tell of them.
    pub fn carry_out(&mut self, document: &mut Document, size: [u32; 2]) -> Vec<Command> {
        let mut news: Vec<Command> =
            self.errands.next_done().and_then(|done| self.arrive(document, done)).into_iter().collect();
        while !self.errands.are_busy()
            && let Some(next) = self.waiting.pop_front()
        {
            self.grip.take_if(|(_, left)| !is_same_view(left, document.scene()));
            let is_dive = matches!(next, Move::Dive { .. });
            // A dive that is backing out goes on once it has got there.
            if is_dive && self.glide.is_some() && self.grip.as_ref().is_some_and(|(grip, _)| grip.dive.is_some()) {
                continue;
            }
            if self.glide.as_ref().is_some_and(|glide| glide.only_turns) {
                document.set_scene(self.shown(document));
            }
            self.glide = None;
            let (scene, pane) = (document.scene().clone(), Pane { size, tether: tether(document) });
            let grip = self.grip.take().map(|(grip, _)| grip).unwrap_or_default();
            if is_dive || scene.is_deep() {
                self.errands.run_apart(Manoeuvre(scene, pane, Stage::Asked(next, grip.into())));
                continue;
            }
            let outcome = next.apply(&scene, pane, grip);
            let leads_deep = outcome.scene.as_ref().is_some_and(Scene::is_deep);
            let unchecked = Manoeuvre(scene, pane, Stage::Unchecked(outcome.into()));
            if leads_deep {
                self.errands.run_apart(unchecked);
            } else {
                news.extend(self.arrive(document, unchecked.work()));
            }
        }
        news
    }

    /// Takes the outcome of a move from `before`, unless the scene has changed meanwhile.
    fn arrive(&mut self, document: &mut Document, Made(before, outcome): Made) -> Option<Command> {
        if before != *document.scene() {
            return None;
        }
        match outcome.scene {
            Some(scene) if outcome.glides => self.glide_through(document, |document| document.set_scene(scene)),
            Some(scene) => document.set_scene(scene),
            None => {}
        }
        self.grip = Some((outcome.grip, document.scene().clone()));
        let offer = |news: String| Command::Offer(news, "Free the iterations", Command::FreeIterations.into());
        outcome.news.map(if outcome.wants_iterations { offer } else { Command::Tell })
    }
}
