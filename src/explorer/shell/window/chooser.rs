//! The dialog that asks for a path.

use std::path::Path;

use egui_file::FileDialog;

use crate::bookmark::{self, pack};
use crate::explorer::command::{Command, Purpose, Question};
use crate::explorer::panels::dialogs::Answer;
use crate::files::has_extension;

pub(in crate::explorer) struct Chooser(FileDialog);

impl Chooser {
    pub fn new(purpose: &Purpose, folder: &Path, suggested: &str) -> Self {
        let only = |extensions: &'static [&'static str]| Box::new(|path: &Path| has_extension(path, extensions));
        let dialog = match purpose {
            Purpose::Open => FileDialog::open_file()
                .title("Open a bookmark, pack, tour, picture, formula or import")
                .show_files_filter(only(&bookmark::EXTENSIONS)),
            Purpose::SaveAs | Purpose::SaveTour => {
                FileDialog::save_file().title("Save as").show_files_filter(only(&["ron"]))
            }
            Purpose::Pack(_) => FileDialog::save_file().title("Pack as").show_files_filter(only(&[pack::EXTENSION])),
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
        Self(dialog)
    }

    pub fn show(&mut self, purpose: &Purpose, context: &egui::Context) -> Answer {
        let browser = &mut self.0;
        let is_selected = browser.show(context).selected();
        let Some(mut path) = browser.path().filter(|_| is_selected).map(Path::to_owned) else {
            return if browser.visible() { Answer::Waiting } else { Answer::Cancelled };
        };
        let is_saving = matches!(purpose, Purpose::SaveAs | Purpose::SaveTour | Purpose::Pack(_));
        let extension = if matches!(purpose, Purpose::Pack(_)) { pack::EXTENSION } else { "ron" };
        if is_saving && !has_extension(&path, &[extension]) {
            path.add_extension(extension);
        }
        Answer::Given(match is_saving && path.exists() {
            true => Command::Ask(Question::Replace(purpose.clone(), path)),
            false => Command::UseFile(purpose.clone(), path),
        })
    }
}
