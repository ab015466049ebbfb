//! Several scenes shown together.

use super::camera::Camera;
use super::{FORMAT_VERSION, Scene};
use crate::formula::Formula;
use crate::param::{Choice, choice, range, record};

pub(crate) const MAX_PANES: usize = 4;

choice! {
    /// How panes share the window.
    #[derive(Copy)]
    enum Layout {
        /// In one row.
        SideBySide,
        /// In two rows, if the window is tall enough.
        Grid,
        /// One over another, parted by edges that you drag.
        Wipe,
        /// How far the chosen pane's depth is from the first pane's.
        DepthDifference,
        /// How far the chosen pane's colour is from the first pane's.
        ColourDifference,
    }
}

impl Layout {
    pub fn is_difference(self) -> bool {
        matches!(self, Self::DepthDifference | Self::ColourDifference)
    }
}

record! {
    /// Up to four scenes, each in a pane labelled with its name.
    struct Comparison {
        /// The format of this file.
        version: u32 = FORMAT_VERSION, range(1.0, FORMAT_VERSION as f64);
        /// What the gallery calls it.
        name: String = String::new();
        /// How panes share the window.
        layout: Layout = Layout::SideBySide;
        /// Moving one camera moves them all, scaled to the size of each formula.
        linked: bool = true;
        /// The scenes, each written like a bookmark.
        panes: Vec<Scene> = vec![Scene::default()], range(1.0, MAX_PANES as f64);
    }
}

impl Comparison {
    pub fn of(scene: Scene) -> Self {
        Self { panes: vec![scene], ..Self::default() }
    }

    /// If the cameras are linked, gives every pane the view of pane `leader`.
    pub fn follow(&mut self, leader: usize) {
        let Some(leader) = self.panes.get(leader).filter(|_| self.linked).cloned() else { return };
        for pane in &mut self.panes {
            pane.camera = leader.camera_for(&pane.formula);
        }
    }
}

impl Scene {
    /// This scene's view of another formula, scaled to the size of that.
    pub fn camera_for(&self, formula: &Formula) -> Camera {
        let ratio = formula.shape().size() / self.formula.shape().size();
        // Near twins keep the very same camera, so that a wipe or a difference lines up.
        let is_twin = formula.index() == self.formula.index() && (0.8..=1.25).contains(&ratio);
        if is_twin { self.camera.clone() } else { self.camera.scaled(ratio) }
    }
}
