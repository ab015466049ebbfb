//! Draws a poster or a film in the background.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use crate::bookmark::{files, library};
use crate::explorer::app::App;
use crate::explorer::controls;
use crate::explorer::dialogs::{Dialog, Purpose};
use crate::explorer::jobs::Promise;
use crate::export::film::Film;
use crate::export::mp4::Encoder;
use crate::export::poster::{Format, MAX_SIDE, Poster};
use crate::render::sampling::Samples;

const SIZES: [(&str, [u32; 2]); 4] =
    [("HD", [1280, 720]), ("Full HD", [1920, 1080]), ("4K", [3840, 2160]), ("A1", [9933, 7016])];

#[derive(Default)]
struct Watch {
    thousandths: AtomicU32,
    cancelled: AtomicBool,
}

/// An export under way, which ends in news and perhaps a caution. Dropping it stops the work, which can be resumed.
struct Running(Arc<Watch>, Promise<(String, Option<String>)>);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.cancelled.store(true, Ordering::SeqCst);
    }
}

pub(in crate::explorer) struct Export {
    pub open: bool,
    is_film: bool,
    poster: Poster,
    /// The number on the slider, and whether a still takes as many as it needs instead.
    samples: (u32, bool),
    /// Empty until a name has been suggested.
    pub file: String,
    /// The file that the user has agreed to replace.
    agreed: Option<PathBuf>,
    running: Option<Running>,
}

impl Default for Export {
    fn default() -> Self {
        Self {
            open: false,
            is_film: false,
            poster: Poster::new(SIZES[1].1, 16),
            samples: (16, true),
            file: String::new(),
            agreed: None,
            running: None,
        }
    }
}

impl Export {
    pub fn ask(&mut self, is_film: bool) {
        self.open = true;
        if self.running.is_none() {
            (self.is_film, self.file) = (is_film, String::new());
        }
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    /// A still's name ends as its format says.
    fn output(&self) -> PathBuf {
        let (file, extension) =
            (Path::new(self.file.trim()), if self.poster.format == Format::Exr { "exr" } else { "png" });
        match () {
            _ if self.is_film || files::has_extension(file, &[extension]) => file.to_owned(),
            _ if files::has_extension(file, &["png", "exr"]) => file.with_extension(extension),
            _ => file.with_added_extension(extension),
        }
    }

    /// Says whether the user wants to browse.
    fn form(&mut self, ui: &mut egui::Ui) -> bool {
        let (poster, mut browses) = (&mut self.poster, false);
        egui::Grid::new("export").num_columns(2).show(ui, |ui| {
            ui.label("Size");
            ui.horizontal(|ui| {
                for (side, name) in poster.size.iter_mut().zip(["Width", "Height"]) {
                    let value = ui.add(egui::DragValue::new(side).range(1..=MAX_SIDE).update_while_editing(false));
                    value.widget_info(|| egui::WidgetInfo::labeled(egui::accesskit::Role::SpinButton, true, name));
                }
                let sizes = SIZES.into_iter().take(SIZES.len() - usize::from(self.is_film));
                sizes.for_each(|(name, size)| drop(ui.selectable_value(&mut poster.size, size, name)));
            });
            ui.end_row();
            let label = ui.label("Samples");
            ui.horizontal(|ui| {
                let (count, as_needed) = &mut self.samples;
                // Faded, the slider still works, and moving it chooses an exact number.
                ui.set_opacity(if *as_needed && !self.is_film { 0.35 } else { 1.0 });
                let slider = ui.add(egui::Slider::new(count, 1..=1024).logarithmic(true)).labelled_by(label.id);
                ui.set_opacity(1.0);
                *as_needed &= !slider.changed();
                if !self.is_film {
                    let help = "Takes more samples where the picture is noisy and fewer where it is smooth, as the window does.";
                    ui.checkbox(as_needed, "As needed").on_hover_text(help);
                }
            });
            ui.end_row();
            ui.label(if self.is_film { "Frames" } else { "Format" });
            ui.horizontal(|ui| {
                controls::choose(ui, "format", &mut poster.format, 80.0);
                ui.checkbox(&mut poster.transparent, "Clear sky");
                ui.checkbox(&mut poster.panorama, "360° panorama");
            });
            ui.end_row();
            let label = ui.label(if self.is_film { "MP4 or folder" } else { "File" });
            ui.horizontal(|ui| {
                ui.add(egui::TextEdit::singleline(&mut self.file).desired_width(320.0)).labelled_by(label.id);
                browses = ui.button("Browse").clicked();
            });
        });
        if poster.panorama {
            poster.size = [poster.size[0].next_multiple_of(2), poster.size[0].div_ceil(2)];
        }
        browses
    }
}

fn start(app: &mut App) {
    let (watch, scene) = (Arc::new(Watch::default()), app.scene_now(app.document.active()));
    let (count, as_needed) = app.export.samples;
    let samples = if as_needed && !app.export.is_film { Samples::suiting(&scene) } else { count.into() };
    let (poster, output, theirs) = (Poster { samples, ..app.export.poster }, app.export.output(), Arc::clone(&watch));
    let tour = app.export.is_film.then(|| app.timeline.tour.clone());
    let promise = app.jobs.run(async move |canvas| {
        let progress = |share: f64| {
            theirs.thousandths.store((share * 1e3) as u32, Ordering::SeqCst);
            anyhow::ensure!(!theirs.cancelled.load(Ordering::SeqCst), "cancelled");
            Ok(())
        };
        let mut caution = None;
        if let Some(tour) = &tour {
            let film = Film { tour, poster, frames: 0..tour.frames(), output: &output };
            let encoder = film.check()?;
            film.draw(canvas, encoder, &progress).await?;
            caution = encoder.and_then(Encoder::caution);
        } else {
            poster.write(canvas, &scene, &output, &progress).await?;
        }
        Ok((format!("Saved {}", output.display()), caution))
    });
    app.export.running = Some(Running(watch, promise));
}

fn body(app: &mut App, ui: &mut egui::Ui) {
    if ui.add_enabled_ui(!app.export.is_running(), |ui| app.export.form(ui)).inner {
        let output = app.export.output();
        let name = output.file_name().unwrap_or_default().to_string_lossy();
        app.dialog = Some(Dialog::file(Purpose::Export, &files::folder_of(&output), &name));
    }
    if app.export.is_film {
        ui.weak(format!("{} frames, {:.1} s", app.timeline.tour.frames(), app.timeline.tour.seconds()));
    }
    ui.separator();
    ui.horizontal(|ui| match &app.export.running {
        Some(Running(watch, _)) => {
            let share = watch.thousandths.load(Ordering::SeqCst) as f32 / 1e3;
            if ui.button("Cancel").clicked() {
                app.export.running = None;
                app.notices.tell("Cancelled. The same export goes on from the tiles and frames that are done.");
            }
            ui.add(egui::ProgressBar::new(share).show_percentage());
            ui.ctx().request_repaint_after_secs(0.5);
        }
        None => {
            let output = app.export.output();
            let mut may = !output.is_file() || app.export.agreed.as_ref() == Some(&output);
            let mixed = files::has_extension(&output, &["mp4"]) && app.export.poster.format == Format::Exr;
            if ui.add_enabled(may && !mixed, egui::Button::new("Start")).clicked() {
                app.export.agreed = None;
                start(app);
            }
            if mixed {
                ui.label("EXR frames need a folder.");
            } else if output.is_file() && ui.checkbox(&mut may, "Replace the file that is there, for good").changed() {
                app.export.agreed = may.then_some(output);
            }
        }
    });
}

pub(in crate::explorer) fn show(app: &mut App, context: &egui::Context) {
    if let Some(outcome) = app.export.running.as_ref().and_then(|running| running.1.get().cloned()) {
        app.export.running = None;
        match outcome {
            Ok((news, Some(caution))) => app.notices.warn(format!("{news}, but {caution}.")),
            outcome => app.notices.report(outcome.map(|(news, _)| news)),
        }
    }
    let mut open = app.export.open;
    if open && app.export.file.is_empty() && !context.text_edit_focused() {
        let (scene, extension) = (app.document.scene(), if app.export.is_film { "mp4" } else { "png" });
        let file = library::unused_file(&library::screenshot_folder(&app.data_folder), &scene.name, extension);
        app.export.file = file.map_or(format!("view.{extension}"), |file| file.display().to_string());
        app.export.samples.0 = app.export.samples.0.max(scene.samples());
    }
    let title = if app.export.is_film { "Export the film" } else { "Export a picture" };
    let window = egui::Window::new(title).open(&mut open).collapsible(false).resizable(false);
    window.default_pos([60.0, 80.0]).show(context, |ui| body(app, ui));
    app.export.open = open;
}
