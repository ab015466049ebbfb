//! Frees scenes from the files around them, so that they can be kept for good or given away.

use std::path::Path;
use std::sync::Once;

use super::{Document, to_text};
use crate::files;
use crate::platform::IS_BROWSER;
use crate::scene::Scene;
use crate::scene::images::{Images, SceneImage};

/// Has each scene name copies of its images. One that cannot be read stays as it is named.
pub(crate) fn keep_images<'a>(scenes: impl IntoIterator<Item = &'a mut Scene>) -> anyhow::Result<()> {
    let mut outcome = Ok(());
    for scene in scenes {
        scene.move_images(|image| {
            image.digest().ok()?;
            image.keep().map_err(|error| outcome = Err(error)).ok().map(|kept| kept.path())
        });
    }
    outcome
}

/// Saves what was open, for a later window. The files that a page was given are gone by then.
pub(super) fn save_for_later<T: Document>(document: &T, file: &Path) -> anyhow::Result<()> {
    let mut document = document.clone();
    keep_images(document.scenes().into_iter().map(|(_, scene)| scene).filter(|_| IS_BROWSER))?;
    super::save(&document, file)
}

fn is_outside(image: &SceneImage, folder: &Path) -> bool {
    !files::is_within(folder, image.path())
}

/// Leaves `scene` with no path that leads out of `folder`, or with no folder with none at all.
pub(super) fn confine(scene: &mut Scene, folder: Option<&Path>) {
    scene.move_images(|image| {
        let name_alone = || folder.unwrap_or(Path::new("")).join(files::name_of(image.path()));
        let is_moved = folder.is_none_or(|folder| is_outside(image, folder));
        is_moved.then(|| image.kept().map_or_else(|_| name_alone(), |kept| kept.path()))
    });
    // Each has its source with it.
    for (_, custom) in scene.formula.customs("") {
        custom.file.take_if(|file| folder.is_none_or(|folder| !files::is_within(folder, file)));
    }
}

/// The text that the picture in `file` carries. It names nothing outside the picture's folder.
pub(crate) fn carried_text<T: Document>(document: &T, file: &Path) -> String {
    let (mut document, folder) = (document.clone(), files::folder_of(file));
    document.scenes().into_iter().for_each(|(_, scene)| confine(scene, Some(&folder)));
    to_text(&document, Some(&folder))
}

/// Keeps the copies that such a text names. A picture is worth having even if that fails.
pub(crate) fn keep_carried(scene: &Scene, file: &Path) {
    for image in Images::of(scene).all().filter(|image| is_outside(image, &files::folder_of(file))) {
        if let Err(error) = image.keep() {
            let (picture, name) = (file.display(), files::name_of(image.path()));
            // A film would say so for each frame.
            static SAID: Once = Once::new();
            SAID.call_once(|| log::warn!("{picture} will open as a scene only with {name} beside it: {error:#}"));
        }
    }
}
