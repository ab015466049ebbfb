//! The dialogs that ask for a file, a name or a decision. One is open at a time.

use std::path::Path;

use egui_file::FileDialog;

use crate::bookmark::files::has_extension;
use crate::desktop::fonts::legible;
use crate::explorer::command::{Change, Clash, Command, Naming, Purpose, Question};
use crate::explorer::shared::Shared;
use crate::explorer::text_fields::{one_line, select_all};

#[derive(Default)]
pub(in crate::explorer) struct Dialogs {
    question: Option<Question>,
    /// It is made once a file is asked for.
    browser: Option<FileDialog>,
}

enum Answer {
    Waiting,
    Cancelled,
    Given(Command),
}

impl Dialogs {
    pub fn ask(&mut self, question: Question) {
        (self.question, self.browser) = (Some(question), None);
    }

    pub fn question(&self) -> Option<&Question> {
        self.question.as_ref()
    }

    pub fn show(&mut self, shared: &Shared, context: &egui::Context) {
        let named = |naming: &Naming, clash: Clash| Command::Bookmark(Change::Name(naming.clone(), clash));
        let answer = match &mut self.question {
            None => return,
            Some(Question::File(purpose, folder, name)) => {
                browse(self.browser.get_or_insert_with(|| browser(purpose, folder, name)), purpose, context)
            }
            Some(Question::Replace(purpose, file)) => {
                let replace = Command::UseFile(purpose.clone(), file.clone());
                decide(context, &format!("{} exists already.", file.display()), vec![("Replace", replace)])
            }
            Some(Question::Quit) => {
                let question = "An export is under way. Later, the same export goes on from what is done.";
                decide(context, question, vec![("Quit anyway", Command::Close)])
            }
            Some(Question::NameInUse(naming, file)) => {
                let choices = [("Replace it", Clash::Replace(file.clone())), ("Keep both", Clash::KeepBoth)];
                let choices = choices.map(|(label, clash)| (label, named(naming, clash)));
                decide(context, &format!("You have a bookmark named “{}” already.", naming.name), choices.into())
            }
            Some(Question::Name(naming)) => modal(context, |ui| {
                let is_entered = name_field(ui, &mut naming.name);
                let name = Some(naming.name.trim()).filter(|name| !name.is_empty()).unwrap_or("Untitled").to_owned();
                let command = named(&Naming { name, ..naming.clone() }, Clash::Ask);
                match is_entered {
                    true => Answer::Given(command),
                    false => buttons(ui, vec![(if naming.renamed.is_some() { "Rename" } else { "Save" }, command)]),
                }
            }),
        };
        match answer {
            Answer::Waiting => return,
            Answer::Cancelled => {}
            Answer::Given(command) => shared.send(command),
        }
        *self = Self::default();
    }
}

fn browser(purpose: &Purpose, folder: &Path, suggested: &str) -> FileDialog {
    let only = |extensions: &'static [&'static str]| Box::new(|path: &Path| has_extension(path, extensions));
    let dialog = match purpose {
        Purpose::Open => FileDialog::open_file()
            .title("Open a bookmark, tour, picture, formula or import")
            .show_files_filter(only(&["ron", "png", "exr", "wgsl", "glsl", "fract", "frag", "preset"])),
        Purpose::SaveAs | Purpose::SaveTour => {
            FileDialog::save_file().title("Save as").show_files_filter(only(&["ron"]))
        }
        Purpose::Export => FileDialog::save_file().title("Export to"),
        Purpose::Image(field) if field.ends_with("folder") => {
            FileDialog::select_folder().title("Choose the folder of six faces")
        }
        Purpose::Image(_) => {
            FileDialog::open_file().title("Choose an image").show_files_filter(only(&crate::scene::images::EXTENSIONS))
        }
    };
    let centred = dialog.anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0]).default_size([560.0, 360.0]);
    let mut dialog = centred.initial_path(folder).default_filename(suggested).show_rename(false);
    dialog.open();
    dialog
}

fn browse(browser: &mut FileDialog, purpose: &Purpose, context: &egui::Context) -> Answer {
    let is_selected = browser.show(context).selected();
    let Some(mut path) = browser.path().filter(|_| is_selected).map(Path::to_owned) else {
        return if browser.visible() { Answer::Waiting } else { Answer::Cancelled };
    };
    let is_saving = matches!(purpose, Purpose::SaveAs | Purpose::SaveTour);
    if is_saving && !has_extension(&path, &["ron"]) {
        path.add_extension("ron");
    }
    Answer::Given(match is_saving && path.exists() {
        true => Command::Ask(Question::Replace(purpose.clone(), path)),
        false => Command::UseFile(purpose.clone(), path),
    })
}

/// A field that starts focused with all its text selected. Says whether Enter was pressed in it.
fn name_field(ui: &mut egui::Ui, name: &mut String) -> bool {
    let label = ui.label("Name of the bookmark");
    let mut layouter = one_line;
    let field = egui::TextEdit::singleline(name).layouter(&mut layouter).char_limit(200).desired_width(f32::INFINITY);
    let response = ui.add(field).labelled_by(label.id);
    let entered = response.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
    if ui.memory(|memory| memory.focused().is_none()) && !response.lost_focus() {
        response.request_focus();
        select_all(&response);
    }
    entered
}

/// A button for each choice, and one that cancels.
fn buttons(ui: &mut egui::Ui, choices: Vec<(&str, Command)>) -> Answer {
    ui.add_space(4.0);
    let row = ui.horizontal(|ui| {
        let chosen = choices
            .into_iter()
            .fold(None, |chosen, (label, command)| ui.button(label).clicked().then_some(command).or(chosen));
        if ui.button("Cancel").clicked() { Answer::Cancelled } else { chosen.map_or(Answer::Waiting, Answer::Given) }
    });
    row.inner
}

fn decide(context: &egui::Context, question: &str, choices: Vec<(&str, Command)>) -> Answer {
    modal(context, |ui| {
        ui.label(legible(question));
        buttons(ui, choices)
    })
}

fn modal(context: &egui::Context, body: impl FnOnce(&mut egui::Ui) -> Answer) -> Answer {
    let modal = egui::Modal::new(egui::Id::unique("question")).show(context, |ui| {
        ui.set_width(300.0);
        body(ui)
    });
    if modal.should_close() { Answer::Cancelled } else { modal.inner }
}
