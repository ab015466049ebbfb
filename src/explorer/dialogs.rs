//! The dialogs that ask for a file or a name. One is open at a time.

use std::path::{Path, PathBuf};

use egui_file::FileDialog;

use crate::bookmark::files::has_extension;

/// Why a path is wanted.
#[derive(Clone)]
pub(super) enum Purpose {
    Open,
    SaveAs,
    SaveTour,
    Export,
    /// For the scene's field at this dotted path.
    Image(String),
}

pub(super) enum Dialog {
    File(Purpose, Box<FileDialog>),
    /// Whether to write over this file.
    Replace(Purpose, PathBuf),
    /// A name for a new bookmark, or a new name for this one.
    Name(String, Option<PathBuf>),
    /// Whether to quit during an export.
    Quit,
}

pub(super) enum Answer {
    Waiting,
    Cancelled,
    File(Purpose, PathBuf),
    Name(String, Option<PathBuf>),
    Quit,
}

impl Dialog {
    pub fn file(purpose: Purpose, folder: &Path, suggested: &str) -> Self {
        let only = |extensions: &'static [&'static str]| Box::new(|path: &Path| has_extension(path, extensions));
        let dialog = match &purpose {
            Purpose::Open => FileDialog::open_file()
                .title("Open a bookmark, tour, picture, formula or import")
                .show_files_filter(only(&["ron", "png", "exr", "wgsl", "fract", "frag", "preset"])),
            Purpose::SaveAs | Purpose::SaveTour => {
                FileDialog::save_file().title("Save as").show_files_filter(only(&["ron"]))
            }
            Purpose::Export => FileDialog::save_file().title("Export to"),
            Purpose::Image(field) if field.ends_with("folder") => {
                FileDialog::select_folder().title("Choose the folder of six faces")
            }
            Purpose::Image(_) => FileDialog::open_file()
                .title("Choose an image")
                .show_files_filter(only(&crate::scene::images::EXTENSIONS)),
        };
        let centred = dialog.anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0]).default_size([560.0, 360.0]);
        let mut dialog = centred.initial_path(folder).default_filename(suggested).show_rename(false);
        dialog.open();
        Self::File(purpose, Box::new(dialog))
    }

    pub fn show(&mut self, context: &egui::Context) -> Answer {
        match self {
            Self::File(purpose, dialog) => match (dialog.show(context).selected(), dialog.path().map(Path::to_owned)) {
                (true, Some(mut path)) => {
                    let saving = matches!(purpose, Purpose::SaveAs | Purpose::SaveTour);
                    if saving && !has_extension(&path, &["ron"]) {
                        path.add_extension("ron");
                    }
                    if saving && path.exists() {
                        *self = Self::Replace(purpose.clone(), path);
                        return Answer::Waiting;
                    }
                    Answer::File(purpose.clone(), path)
                }
                _ if dialog.visible() => Answer::Waiting,
                _ => Answer::Cancelled,
            },
            Self::Replace(purpose, path) => {
                let asked = ask(context, "Replace", |ui| {
                    ui.label(format!("{} exists already.", path.display()));
                    false
                });
                asked.answer(|| Answer::File(purpose.clone(), path.clone()))
            }
            Self::Quit => {
                let asked = ask(context, "Quit anyway", |ui| {
                    ui.label("An export is under way. Later, the same export goes on from what is done.");
                    false
                });
                asked.answer(|| Answer::Quit)
            }
            Self::Name(name, file) => {
                let asked = ask(context, if file.is_some() { "Rename" } else { "Save" }, |ui| name_field(ui, name));
                asked.answer(|| Answer::Name(name.trim().to_owned(), file.clone()))
            }
        }
    }
}

/// A field that starts focused with all its text selected. Says whether Enter was pressed in it.
fn name_field(ui: &mut egui::Ui, name: &mut String) -> bool {
    let label = ui.label("Name of the bookmark");
    let mut field = egui::TextEdit::singleline(name).char_limit(200).desired_width(f32::INFINITY).show(ui);
    let response = field.response.response.clone().labelled_by(label.id);
    let entered = response.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
    if ui.memory(|memory| memory.focused().is_none()) && !response.lost_focus() {
        response.request_focus();
        let all =
            egui::text::CCursorRange::two(egui::text::CCursor::new(0), egui::text::CCursor::new(name.chars().count()));
        field.state.cursor.set_char_range(Some(all));
        field.state.store(ui.ctx(), response.id);
    }
    entered
}

struct Asked {
    confirmed: bool,
    cancelled: bool,
}

impl Asked {
    fn answer(self, yes: impl FnOnce() -> Answer) -> Answer {
        match self {
            Self { confirmed: true, .. } => yes(),
            Self { cancelled: true, .. } => Answer::Cancelled,
            _ => Answer::Waiting,
        }
    }
}

/// A modal question. `body` may confirm it too.
fn ask(context: &egui::Context, confirm: &str, body: impl FnOnce(&mut egui::Ui) -> bool) -> Asked {
    let modal = egui::Modal::new(egui::Id::unique("question")).show(context, |ui| {
        ui.set_width(300.0);
        let entered = body(ui);
        ui.add_space(4.0);
        ui.horizontal(|ui| (ui.button(confirm).clicked() || entered, ui.button("Cancel").clicked())).inner
    });
    Asked { confirmed: modal.inner.0, cancelled: modal.inner.1 || modal.should_close() }
}
