//! Saves what is open to files that the user names, and takes screenshots.

use std::path::Path;

use super::app::App;
use super::bookmarks;
use super::command::{Command, Purpose};
use crate::bookmark::{self, library};
use crate::export::poster::{Order, Poster};
use crate::export::still::Audience;
use crate::files;
use crate::render::Show;
use crate::render::schedule::Samples;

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

    fn save_over(&self, file: &Path, text: String, done: &'static str) {
        let file = file.to_owned();
        bookmarks::in_library(&self.shared, move |library| {
            bookmarks::write_over(library, &file, &text, format!("{done} {}", file.display()))
        });
    }

    /// Puts back what the last save wrote over. That can be undone in turn.
    pub fn undo_replace(&mut self) {
        if let Some((file, old)) = self.shared.replaced.take() {
            match files::read_text(&old) {
                Ok(text) => self.save_over(&file, text, "Brought back the old"),
                Err(error) => self.run(Command::fail(error)),
            }
        }
    }

    pub fn use_file(&mut self, purpose: Purpose, file: &Path) {
        let folder = files::folder_of(file);
        match purpose {
            Purpose::Open => self.open_file(file),
            Purpose::SaveAs => self.save_over(file, self.shared.text(Some(&folder)), "Saved"),
            Purpose::SaveTour if self.shared.document.tour().stops.is_empty() => {}
            Purpose::SaveTour => {
                self.save_over(file, bookmark::to_text(&**self.shared.document.tour(), Some(&folder)), "Saved")
            }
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
