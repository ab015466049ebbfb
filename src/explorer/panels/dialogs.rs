//! The dialogs that ask for a file, a name or a decision. One is open at a time.

use crate::bookmark::link::Link;
use crate::explorer::command::{Change, Clash, Command, Naming, Question};
use crate::explorer::gestures::clicked_once;
use crate::explorer::shared::Shared;
use crate::explorer::shell::Chooser;
use crate::explorer::text_fields::{line_field, one_line, select_all};
use crate::measure::bidi::legible;

const TRUST: &str = "This link brings code for a formula. It cannot reach your files, but it can keep your graphics card \
                     busy for a long time. Run it only if you trust whoever sent it.";
/// The most of a link's code that is shown, in characters.
const SHOWN_CODE: usize = 20_000;

#[derive(Default)]
pub(in crate::explorer) struct Dialogs {
    question: Option<Question>,
    /// It is made once a file is asked for.
    chooser: Option<Chooser>,
}

pub(in crate::explorer) enum Answer {
    Waiting,
    Cancelled,
    Given(Command),
}

impl Dialogs {
    pub fn ask(&mut self, question: Question) {
        (self.question, self.chooser) = (Some(question), None);
    }

    pub fn question(&self) -> Option<&Question> {
        self.question.as_ref()
    }

    /// For screen readers.
    #[cfg(target_family = "wasm")]
    pub fn question_in_words(&self) -> Option<String> {
        matches!(self.question, Some(Question::Trust(_))).then(|| TRUST.to_owned())
    }

    pub fn show(&mut self, shared: &Shared, context: &egui::Context) {
        let named = |naming: &Naming, clash: Clash| Command::Bookmark(Change::Name(naming.clone(), clash));
        let answer = match &mut self.question {
            None => return,
            Some(Question::File(purpose, folder, name)) => {
                self.chooser.get_or_insert_with(|| Chooser::new(purpose, folder, name)).show(purpose, context)
            }
            Some(Question::Replace(purpose, file)) => {
                let replace = Command::UseFile(purpose.clone(), file.clone());
                decide(context, &format!("{} exists already.", file.display()), vec![("Replace", replace)])
            }
            Some(Question::Trust(link)) => trust(context, link),
            Some(Question::ForgetFormers) => {
                let question = "All that was deleted or replaced will be gone for good.";
                decide(context, question, vec![("Remove it all", Command::Bookmark(Change::ForgetFormers))])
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

fn trust(context: &egui::Context, link: &Link) -> Answer {
    let room = context.content_rect().size();
    modal(context, |ui| {
        ui.set_width((room.x - 48.0).clamp(200.0, 640.0));
        ui.label(TRUST);
        let mut code = link.code.iter().flat_map(|source| source.chars().chain(['\n']));
        let mut shown: String = code.by_ref().take(SHOWN_CODE).collect();
        shown.extend(code.next().map(|_| format!("\n… and {} more characters", 1 + code.count())));
        egui::Frame::canvas(ui.style()).inner_margin(6.0).show(ui, |ui| {
            let text = egui::Label::new(egui::RichText::new(shown).monospace()).extend();
            egui::ScrollArea::both().auto_shrink([false, true]).max_height(0.45 * room.y).show(ui, |ui| ui.add(text));
        });
        buttons(ui, vec![("Run it", Command::OpenLink(link.clone()))])
    })
}

/// A field that starts focused with all its text selected. Says whether Enter was pressed in it.
fn name_field(ui: &mut egui::Ui, name: &mut String) -> bool {
    let label = ui.label("Name of the bookmark");
    let mut layouter = one_line;
    let field = line_field(name).layouter(&mut layouter).char_limit(200).desired_width(f32::INFINITY);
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
            .fold(None, |chosen, (label, command)| clicked_once(&ui.button(label)).then_some(command).or(chosen));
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
    // The rest of the double click that opened it falls beside it.
    let is_stray = modal.backdrop_response.clicked() && !clicked_once(&modal.backdrop_response);
    if modal.should_close() && !is_stray { Answer::Cancelled } else { modal.inner }
}
