//! What is open, and its history.

use crate::scene::Scene;
use crate::scene::camera::Camera;
use crate::scene::comparison::{Comparison, MAX_PANES};

const MAX_UNDO: usize = 500;

/// One scene, or several in comparison. Panels and navigation act on the active pane.
pub(super) struct Document {
    pub comparison: Comparison,
    active: usize,
    /// The state that the next step of history starts from.
    settled: Comparison,
    past: Vec<Comparison>,
    future: Vec<Comparison>,
}

impl Document {
    pub fn new(comparison: Comparison) -> Self {
        Self { settled: comparison.clone(), comparison, active: 0, past: Vec::new(), future: Vec::new() }
    }

    pub fn active(&self) -> usize {
        self.active.min(self.comparison.panes.len() - 1)
    }

    pub fn activate(&mut self, pane: usize) {
        self.active = pane;
    }

    pub fn is_comparing(&self) -> bool {
        self.comparison.panes.len() > 1
    }

    pub fn scene(&self) -> &Scene {
        &self.comparison.panes[self.active()]
    }

    /// Replaces the active pane's scene. Linked panes follow a change of camera.
    pub fn set_scene(&mut self, scene: Scene) {
        let active = self.active();
        let old = std::mem::replace(&mut self.comparison.panes[active], scene);
        if old.camera != self.scene().camera {
            self.comparison.follow(active);
        } else if old.formula != self.scene().formula {
            // The shape may have changed size, so this pane takes its view from another again.
            self.comparison.follow(usize::from(active == 0));
        }
    }

    pub fn set_camera(&mut self, camera: Camera) {
        self.set_scene(Scene { camera, ..self.scene().clone() });
    }

    /// Copies the active pane into a new one, if there is room.
    pub fn add_pane(&mut self) -> bool {
        let has_room = self.comparison.panes.len() < MAX_PANES;
        if has_room {
            self.comparison.panes.push(self.scene().clone());
            self.active = self.comparison.panes.len() - 1;
        }
        has_room
    }

    pub fn close_pane(&mut self, pane: usize) {
        if self.is_comparing() {
            self.comparison.panes.remove(pane);
        }
    }

    pub fn is_settled(&self) -> bool {
        self.comparison == self.settled
    }

    /// Makes all changes since the last call one step of history.
    pub fn settle(&mut self) {
        if !self.is_settled() {
            self.past.push(std::mem::replace(&mut self.settled, self.comparison.clone()));
            self.past.drain(..self.past.len().saturating_sub(MAX_UNDO));
            self.future.clear();
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty() || !self.is_settled()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty() && self.is_settled()
    }

    /// Undoes one step, or redoes one.
    pub fn travel(&mut self, back: bool) {
        self.settle();
        let (from, to) = if back { (&mut self.past, &mut self.future) } else { (&mut self.future, &mut self.past) };
        if let Some(state) = from.pop() {
            self.comparison = state.clone();
            to.push(std::mem::replace(&mut self.settled, state));
        }
    }
}
