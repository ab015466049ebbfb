//! The thumbnails of shipped scenes, of the user's bookmarks and of a tour's stops.

use std::cell::{OnceCell, RefCell};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::task::Poll;

use super::jobs::{Drawing, Jobs, Task};
use super::pictures::{Face, Shown};
use super::watch::Watch;
use crate::bookmark::shipped::{self, Shipped};
use crate::export::thumbnail;
use crate::platform::Asset;
use crate::render::{Canvas, Picture};
use crate::scene::Scene;

/// How many of the user's are held in memory.
const KEPT: usize = 200;

pub(super) struct Showpiece {
    pub shipped: &'static Shipped,
    pub scene: Scene,
    texture: BuiltIn,
}

impl Showpiece {
    pub fn face(&self, context: &egui::Context) -> Face {
        self.texture.face(Some(self.shipped.thumbnail), context)
    }
}

/// A shipped thumbnail, which is fetched and decoded when it is first shown.
#[derive(Default)]
pub(super) struct BuiltIn {
    picture: OnceCell<Option<Arc<Picture>>>,
    shown: RefCell<Shown>,
}

impl BuiltIn {
    pub fn face(&self, jpeg: Option<Asset>, context: &egui::Context) -> Face {
        let (none, theirs) = ("No picture yet", context.clone());
        let Poll::Ready(bytes) = jpeg.ok_or(none)?.bytes(move || super::wake(&theirs)) else {
            return Err("Loading…");
        };
        let picture = self.picture.get_or_init(|| thumbnail::decode(bytes).map(Arc::new)).as_ref().ok_or(none)?;
        Ok(self.shown.borrow_mut().texture(context, picture))
    }
}

struct Thumbnail {
    scene: Scene,
    bookmark: Option<PathBuf>,
    /// The reading of its file, and then the drawing of it if there was none. It gives `None` for no file.
    task: Task<Option<Arc<Picture>>>,
    shown: Shown,
    /// The last pass that asked for it. One that a new bookmark is owed has none, and is drawn whoever asks.
    wanted_in: Option<u64>,
}

#[derive(Default)]
pub(super) struct Thumbnails {
    shipped: OnceCell<Vec<Showpiece>>,
    /// The one that was last asked for comes last.
    own: RefCell<Vec<Thumbnail>>,
}

fn drawing(scene: &Scene, bookmark: Option<&Path>) -> impl Drawing<Option<Arc<Picture>>> + use<> {
    let (scene, bookmark) = (scene.clone(), bookmark.map(Path::to_owned));
    async move |canvas: &mut Canvas, _: &Watch| {
        Ok(Some(Arc::new(thumbnail::draw(canvas, &scene, bookmark.as_deref()).await?)))
    }
}

impl Thumbnails {
    pub fn shipped(&self) -> &[Showpiece] {
        let showpiece =
            |shipped: &'static Shipped| Showpiece { shipped, scene: shipped.scene(), texture: BuiltIn::default() };
        self.shipped.get_or_init(|| shipped::ALL.iter().map(showpiece).collect())
    }

    /// Draws a new bookmark's thumbnail and keeps it on disk, even if the window closes first.
    pub fn keep(&self, jobs: &Jobs, scene: &Scene, bookmark: &Path) {
        let (task, bookmark) = (jobs.draw_to_the_end(drawing(scene, Some(bookmark))), Some(bookmark.to_owned()));
        let mut own = self.own.borrow_mut();
        own.retain(|known| known.bookmark != bookmark);
        own.push(Thumbnail { scene: scene.clone(), bookmark, task, shown: Shown::default(), wanted_in: None });
    }

    /// The thumbnail of `scene`, from beside its bookmark if it has one. If there is none, it is drawn once it
    /// `may_draw`.
    pub fn of(
        &self,
        jobs: &Jobs,
        context: &egui::Context,
        scene: &Scene,
        bookmark: Option<&Path>,
        may_draw: bool,
    ) -> Face {
        let mut own = self.own.borrow_mut();
        let found = own.iter().rposition(|known| known.bookmark.as_deref() == bookmark && known.scene == *scene);
        let mut thumbnail = found.map(|index| own.remove(index)).unwrap_or_else(|| {
            let (scene, bookmark) = (scene.clone(), bookmark.map(Path::to_owned));
            let (read, file) = (scene.clone(), bookmark.clone());
            let task = jobs.read(move || Ok(file.and_then(|file| thumbnail::read(&read, &file)).map(Arc::new)));
            Thumbnail { scene, bookmark, task, shown: Shown::default(), wanted_in: Some(0) }
        });
        thumbnail.wanted_in = thumbnail.wanted_in.map(|_| context.cumulative_pass_nr());
        if may_draw && matches!(thumbnail.task.get(), Some(Ok(None))) {
            thumbnail.task = jobs.draw(drawing(scene, bookmark));
        }
        let face = match thumbnail.task.get() {
            Some(Ok(Some(picture))) => Ok(thumbnail.shown.texture(context, picture)),
            Some(Err(_)) => Err("Cannot be drawn"),
            _ => Err("Drawing…"),
        };
        own.push(thumbnail);
        face
    }

    /// Gives up those that nobody waits for any more, and forgets the oldest.
    pub fn tidy(&self, context: &egui::Context) {
        let (mut own, pass) = (self.own.borrow_mut(), context.cumulative_pass_nr());
        own.retain(|known| {
            matches!(known.task.get(), Some(Ok(_))) || known.wanted_in.is_none_or(|wanted| wanted == pass)
        });
        let excess = own.len().saturating_sub(KEPT);
        own.drain(..excess);
    }
}
