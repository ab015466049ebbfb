//! Draws a picture, a comparison, a film or a mesh in the background, and shows how far it has got.

mod form;
mod job;
mod mesh;
mod optics;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::Ui;

use crate::explorer::command::{Command, Panel};
use crate::explorer::jobs::Task;
use crate::explorer::pictures::{self, Shown};
use crate::explorer::shared::Shared;
use crate::explorer::theme;
use crate::explorer::watch::Progress;
use crate::export::so_far::SoFar;
use crate::measure::bidi::legible;
use crate::platform::IS_BROWSER;
use form::Form;
pub(in crate::explorer) use form::{EncoderFinder, Subject};
use job::{Contents, Job, Outcome};

pub(in crate::explorer) struct Export {
    form: Form,
    /// The file that the user has agreed to replace.
    agreed: Option<PathBuf>,
    /// The export that is under way, and its file. Dropping it stops the work, which can be resumed.
    running: Option<(Task<Outcome>, PathBuf)>,
    /// The picture of that export, or of the last.
    so_far: Arc<SoFar>,
    shown: Shown,
    /// The file of the last export and its summary, if that was finished.
    saved: Option<(PathBuf, Option<String>)>,
}

impl Export {
    pub fn new(folder: PathBuf, find_encoder: EncoderFinder) -> Self {
        Self {
            form: Form::new(folder, find_encoder),
            agreed: None,
            running: None,
            so_far: Arc::default(),
            shown: Shown::default(),
            saved: None,
        }
    }

    pub fn choose(&mut self, subject: Subject) {
        if self.running.is_none() {
            self.form.choose(subject);
        }
    }

    /// Whether a mesh's box, if there is one, is to be drawn over the picture.
    pub fn shows_box(&self, shared: &Shared) -> bool {
        shared.is_open(Panel::Export) && self.form.subject == Subject::Mesh
    }

    /// Whether the picture is to leave out what lies outside that box.
    pub fn shows_only_the_box(&self, shared: &Shared) -> bool {
        self.shows_box(shared) && self.form.mesh.hides_the_rest
    }

    pub fn set_file(&mut self, file: &Path) {
        self.form.set_file(file);
    }

    /// That of the export which is under way.
    pub fn progress(&self) -> Option<Progress> {
        self.running.as_ref().map(|(task, _)| task.progress())
    }

    /// Whether the form is for something that the export frame shows.
    pub fn is_framed(&self) -> bool {
        self.form.is_framed()
    }

    /// Tells of an export that has ended, whether or not the form is open.
    pub fn watch(&mut self, shared: &Shared) {
        let Some((task, file)) = self.running.take_if(|(task, _)| task.get().is_some()) else { return };
        let Outcome { summary, caution } = match task.get().cloned().unwrap_or(Ok(Outcome::default())) {
            Ok(outcome) => outcome,
            Err(error) => return shared.send(Command::Fail(error)),
        };
        shared.send(match caution {
            None => Command::Tell(format!("Saved {}", file.display())),
            Some(caution) => Command::Warn(format!("Saved {}, but {caution}.", file.display())),
        });
        self.form.note_done();
        self.saved = Some((file, summary));
    }

    fn start(&mut self, shared: &Shared) {
        let contents = match self.form.subject {
            Subject::Picture => Contents::Picture(shared.scene_now().into()),
            Subject::Mesh => Contents::Mesh(shared.scene_now().into(), self.form.mesh.meshing(shared)),
            Subject::Film => Contents::Film(Arc::clone(shared.document.tour())),
            Subject::Comparison => {
                let names = (0..shared.document.panes().len()).map(|pane| shared.pane_name(pane)).collect();
                Contents::Comparison(shared.comparison_now(), shared.live.staging.arrangement.clone(), names)
            }
        };
        (self.so_far, self.agreed, self.saved) = (Arc::default(), None, None);
        let (output, so_far) = (self.form.output(), Arc::clone(&self.so_far));
        let (poster, camera_file) = (self.form.poster(shared), self.form.camera_file());
        let job = Job { contents, poster, output: output.clone(), camera_file, so_far };
        self.running = Some((shared.jobs.export(async move |canvas, watch| job.run(canvas, watch).await), output));
    }

    pub fn show(&mut self, shared: &Shared, ui: &mut Ui) {
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            ui.strong("Export");
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                let close = ui.button("Close").on_hover_text("An export that is under way goes on.");
                shared.on_click(close, Command::Open(Panel::Export, false));
            });
        });
        ui.separator();
        // In a low window the form would push the button, and then the picture, out of sight.
        let is_low = ui.available_height() < 480.0;
        if is_low {
            self.show_buttons(shared, ui);
        }
        egui::ScrollArea::vertical().id_salt("export").auto_shrink(false).show(ui, |ui| {
            if self.running.is_none() || !is_low {
                ui.add_enabled_ui(self.running.is_none(), |ui| self.form.show(shared, ui));
                ui.separator();
            }
            if !is_low {
                self.show_buttons(shared, ui);
            }
            self.show_picture(ui);
        });
    }

    fn show_buttons(&mut self, shared: &Shared, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| match self.progress() {
            Some(progress) => self.show_progress(shared, ui, progress),
            None => self.show_start(shared, ui),
        });
    }

    fn show_progress(&mut self, shared: &Shared, ui: &mut Ui, progress: Progress) {
        if ui.button("Cancel").clicked() {
            self.running = None;
            let more = match self.form.subject {
                subject if subject == Subject::Mesh || IS_BROWSER => "No file was changed.",
                _ => "The same export goes on from the tiles and frames that are done.",
            };
            shared.send(Command::Tell(format!("Cancelled. {more}")));
        }
        ui.add(egui::ProgressBar::new(progress.share as f32).text(progress.describe()));
        ui.ctx().request_repaint_after_secs(0.4);
    }

    fn show_start(&mut self, shared: &Shared, ui: &mut Ui) {
        let (output, obstacle) = (self.form.output(), self.form.obstacle(shared));
        let is_taken = output.is_file() || self.form.camera_file().is_some_and(|file| file.is_file());
        let mut is_free = !is_taken || self.agreed.as_ref() == Some(&output);
        if ui.add_enabled(is_free && obstacle.is_none(), egui::Button::new("Start")).clicked() {
            self.start(shared);
        }
        if let Some(obstacle) = obstacle {
            ui.label(obstacle);
        } else if is_taken && ui.checkbox(&mut is_free, "Replace the file that is there, for good").changed() {
            self.agreed = is_free.then_some(output);
        }
    }

    fn show_picture(&mut self, ui: &mut Ui) {
        // Only a mesh has a summary, and it has no picture.
        let is_mesh = self.form.subject == Subject::Mesh;
        if let Some((file, summary)) = self.saved.as_ref().filter(|(_, summary)| summary.is_some() == is_mesh) {
            let name = legible(&format!("Saved {}", file.file_name().unwrap_or_default().display()));
            ui.colored_label(theme::ACCENT, name).on_hover_text(file.display().to_string());
            summary.iter().for_each(|summary| drop(ui.label(summary)));
        }
        let Some(picture) = self.so_far.picture().filter(|_| !is_mesh) else { return };
        let shape = egui::Vec2::from(picture.size.map(|side| side as f32));
        let room = egui::vec2(ui.available_width(), (ui.clip_rect().bottom() - ui.cursor().top() - 8.0).max(160.0));
        let (rect, response) = ui.allocate_exact_size(shape * (room / shape).min_elem(), egui::Sense::hover());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, "The picture so far"));
        ui.painter().rect_filled(rect, 0.0, ui.visuals().widgets.inactive.weak_bg_fill);
        pictures::paint(ui.painter(), self.shown.texture(ui.ctx(), &picture), rect);
    }
}
