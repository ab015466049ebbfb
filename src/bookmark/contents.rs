//! What a file may hold.

use std::path::Path;

use super::{Document, to_text};
use crate::files::{self, InputError};
use crate::import::Imported;
use crate::scene::Scene;
use crate::scene::comparison::Comparison;
use crate::scene::tour::Tour;

#[derive(Clone)]
pub(crate) enum Contents {
    Scene(Box<Scene>),
    Comparison(Comparison),
    Tour(Tour),
    /// Another program's scene. Where it is stored, it is stored as a scene.
    Imported(Box<Imported>),
    /// Two or more of the first three, from a pack. Where one is wanted, the first stands for all.
    Several(Vec<Contents>),
}

impl From<Scene> for Contents {
    fn from(scene: Scene) -> Self {
        Self::Scene(scene.into())
    }
}

impl From<Comparison> for Contents {
    /// One pane is no comparison.
    fn from(mut view: Comparison) -> Self {
        if view.panes.len() == 1 { view.panes.remove(0).into() } else { Self::Comparison(view) }
    }
}

impl Contents {
    /// Each thing that it holds.
    pub fn each(self) -> Vec<Self> {
        if let Self::Several(all) = self { all } else { vec![self] }
    }

    /// The first of a pack's that `fits`, with a warning if others do too.
    fn first_of(all: Vec<Self>, origin: &Path, fits: fn(&Self) -> bool) -> Option<Self> {
        let all: Vec<Self> = all.into_iter().filter(fits).collect();
        if let [first, second, ..] = &all[..] {
            let (file, taken, other) = (origin.display(), first.name(), second.name());
            log::warn!("{file} holds {}, and “{taken}” is taken; '{file}#{other}' asks for another", all.len());
        }
        all.into_iter().next()
    }

    /// The scene, with a warning for each thing that an import left behind.
    pub fn into_scene(self, origin: &Path) -> Result<Scene, InputError> {
        let refuse = |what: &str, command: &str| {
            let cause = format!("this is a {what}, not one scene; open it in the explorer, or give it to `{command}`");
            Err(InputError::whole(origin.display(), cause))
        };
        match self {
            Self::Scene(scene) => Ok(*scene),
            Self::Imported(imported) => {
                imported.notes.iter().for_each(|note| log::warn!("{}: {note}", origin.display()));
                Ok(imported.scene)
            }
            Self::Comparison(_) => refuse("comparison", "compare"),
            Self::Tour(_) => refuse("tour", "animate"),
            Self::Several(all) => {
                let first = all[0].clone();
                Self::first_of(all, origin, |one| matches!(one, Self::Scene(_))).unwrap_or(first).into_scene(origin)
            }
        }
    }

    /// Its tour, or the keyframes of another program's scene.
    pub fn tour(&self, origin: &Path) -> Option<Tour> {
        match self {
            Self::Tour(tour) => Some(tour.clone()),
            Self::Imported(imported) => imported.tour.clone(),
            Self::Several(all) => Self::first_of(all.clone(), origin, |one| matches!(one, Self::Tour(_)))?.tour(origin),
            Self::Scene(_) | Self::Comparison(_) => None,
        }
    }

    /// The scene that a thumbnail shows.
    pub fn cover(&self) -> &Scene {
        match self {
            Self::Scene(scene) => scene,
            Self::Comparison(comparison) => &comparison.panes[0],
            Self::Tour(tour) => &tour.stops[0].scene,
            Self::Imported(imported) => &imported.scene,
            Self::Several(all) => all[0].cover(),
        }
    }

    /// What it is, unless it is one scene.
    pub fn kind(&self) -> Option<&'static str> {
        match self {
            Self::Comparison(_) => Some("Comparison"),
            Self::Tour(_) => Some("Tour"),
            _ => None,
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Comparison(Comparison { name, .. }) | Self::Tour(Tour { name, .. }) => name,
            Self::Several(all) => all[0].name(),
            scene => &scene.cover().name,
        }
    }

    fn name_mut(&mut self) -> &mut String {
        match self {
            Self::Comparison(Comparison { name, .. }) | Self::Tour(Tour { name, .. }) => name,
            Self::Scene(scene) => &mut scene.name,
            Self::Imported(imported) => &mut imported.scene.name,
            Self::Several(all) => all[0].name_mut(),
        }
    }

    pub fn named(mut self, name: &str) -> Self {
        name.clone_into(self.name_mut());
        self
    }

    /// One with no name takes its file's.
    pub fn name_after(&mut self, file: &Path) {
        if self.name().is_empty() {
            *self.name_mut() = files::stem_of(file);
        }
    }

    pub fn scenes(&mut self) -> Vec<&mut Scene> {
        let scenes = match self {
            Self::Scene(scene) => scene.scenes(),
            Self::Comparison(comparison) => comparison.scenes(),
            Self::Tour(tour) => tour.scenes(),
            Self::Imported(imported) => imported.scene.scenes(),
            Self::Several(all) => return all[0].scenes(),
        };
        scenes.into_iter().map(|(_, scene)| scene).collect()
    }

    /// With paths that start from `folder`, if there is one.
    pub fn to_text(&self, folder: Option<&Path>) -> String {
        match self {
            Self::Comparison(comparison) => to_text(comparison, folder),
            Self::Tour(tour) => to_text(tour, folder),
            Self::Several(all) => all[0].to_text(folder),
            scene => to_text(scene.cover(), folder),
        }
    }
}
