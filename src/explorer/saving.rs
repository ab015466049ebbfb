//! Saves what is open to files that the user names, and takes screenshots.

use std::path::Path;
use std::sync::Arc;

use super::app::App;
use super::bookmarks;
use super::command::{Command, Packed, Purpose};
use crate::bookmark::{self, Contents, library, pack};
use crate::export::poster::{Order, Poster};
use crate::export::still::Audience;
use crate::files;
use crate::render::Show;
use crate::render::schedule::Samples;
use crate::scene::tour::Tour;

impl App {
    /// Draws the active pane afresh with every sample, so that a draft is never what is saved.
    pub fn screenshot(&mut self) {
        let (scene, live) = (self.shared.scene_now(), &self.shared.live);
        let samples = if live.show == Show::Picture { Samples::AsNeeded } else { 1.into() };
        let poster = Poster { show: (live.show, live.heat_top), ..Poster::new(live.size(), samples) };
        let folder = library::screenshot_folder(&self.shared.data_folder);
        self.screenshots.push(self.shared.jobs.draw_to_the_end(async move |canvas, _| {
            let file = library::unused_file(&folder, &scene.name, "png")?;
            poster.write(canvas, &Order::still(&scene, &file), Audience::none()).await?;
            Ok(format!("Saved {}", file.display()))
        }));
        self.run(Command::Tell("Drawing the screenshot…".to_owned()));
    }

    fn save_over(&self, file: &Path, text: String) {
        let file = file.to_owned();
        bookmarks::in_library(&self.shared, move |library| {
            let fits = files::is_readable_size(&text);
            anyhow::ensure!(fits, "It is over {} MiB, and would not open again. Pack it.", files::MAX_MEBIBYTES);
            let former = library.write_over(&file, text.as_bytes())?;
            Ok(vec![bookmarks::with_undo(format!("Saved {}", file.display()), former)])
        });
    }

    fn pack(&self, packed: Packed, file: &Path) {
        let (file, view, tour) =
            (file.to_owned(), self.shared.comparison_now(), Arc::clone(self.shared.document.tour()));
        bookmarks::in_library(&self.shared, move |library| {
            let (mut all, errors) = match packed {
                Packed::View => (vec![view.into()], Vec::new()),
                Packed::Tour if tour.stops.is_empty() => Default::default(),
                Packed::Tour => (vec![Contents::Tour(Tour::clone(&tour))], Vec::new()),
                Packed::Gallery => library.everything(),
            };
            all.iter_mut().for_each(|contents: &mut Contents| contents.name_after(&file));
            pack::write(all, &file)?;
            let left_out = bookmarks::left_out(&Vec::from_iter(errors.iter().map(ToString::to_string)));
            Ok(left_out.into_iter().chain([Command::Tell(format!("Saved {}", file.display()))]).collect())
        });
    }

    pub fn use_file(&mut self, purpose: Purpose, file: &Path) {
        let folder = files::folder_of(file);
        match purpose {
            Purpose::Open => self.open_file(file),
            Purpose::SaveAs => self.save_over(file, self.shared.text(Some(&folder))),
            Purpose::SaveTour if self.shared.document.tour().stops.is_empty() => {}
            Purpose::SaveTour => self.save_over(file, bookmark::to_text(&**self.shared.document.tour(), Some(&folder))),
            Purpose::Pack(packed) => self.pack(packed, file),
            Purpose::Export => self.panels.export.set_file(file),
            Purpose::Image(field) => {
                let setting = format!("{field}={}", crate::param::quote(&file.to_string_lossy()));
                let patched = bookmark::patch(&self.panels.settings.edited(self.shared.document.scene()), &[setting]);
                self.run(patched.map_or_else(|error| Command::Fail(error.cause), |scene| Command::Edit(scene.into())));
            }
        }
        self.shared.last_folder = folder;
    }
}
