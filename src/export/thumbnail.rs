//! Small pictures of scenes, and the files that keep them beside the user's bookmarks.

use std::path::Path;

use super::png_file;
use super::still::Still;
use crate::bookmark::library::Library;
use crate::bookmark::{embedded, portable};
use crate::files;
use crate::platform::disk;
use crate::render::{Canvas, Picture};
use crate::scene::Scene;

const SIZE: [u32; 2] = [320, 180];

pub(crate) fn decode(bytes: &[u8]) -> Option<Picture> {
    Picture::decode(bytes).ok().filter(|picture| picture.size == SIZE)
}

/// What a thumbnail carries, to tell what it is of. A new name leaves it as good as it was.
fn subject(scene: &Scene, bookmark: &Path) -> String {
    portable::carried_text(&Scene { name: String::new(), ..scene.clone() }, bookmark)
}

/// The thumbnail beside `bookmark`, if it is of `scene`. One that carries no scene has to be newer than the bookmark.
pub(crate) fn read(scene: &Scene, bookmark: &Path) -> Option<Picture> {
    let file = Library::thumbnail(bookmark);
    let is_current = match embedded::read(&file, embedded::SCENE) {
        Ok(text) => text == subject(scene, bookmark),
        Err(_) => files::changed_at(&file) >= files::changed_at(bookmark),
    };
    decode(&disk::read(&file).ok().filter(|_| is_current)?)
}

/// Draws it, and keeps it beside `bookmark` if there is one.
pub(crate) async fn draw(canvas: &mut Canvas, scene: &Scene, bookmark: Option<&Path>) -> anyhow::Result<Picture> {
    let picture = Still::new(scene, SIZE, if scene.lens.is_some() { 12 } else { 4 }).picture(canvas).await?;
    if let Some(bookmark) = bookmark.filter(|bookmark| disk::is_file(bookmark)) {
        let bytes = png_file::encode(&picture, &[(embedded::SCENE, subject(scene, bookmark))])?;
        // A folder that cannot be written only means drawing it again next time.
        files::write_atomically(&Library::thumbnail(bookmark), &bytes).ok();
        disk::flush().await.ok();
    }
    Ok(picture)
}
