//! The editor of a user's formula, and the watch on its file.

use std::path::PathBuf;
use std::time::Duration;

use web_time::{Instant, SystemTime};

use crate::bookmark::{Framing, formula_file, library};
use crate::explorer::command::{Command, Panel};
use crate::explorer::shared::Shared;
use crate::explorer::{PHONE_WIDTH, controls, gestures, theme};
use crate::files;
use crate::formula::custom::{Custom, EXAMPLES};
use crate::formula::{Formula, glsl};
use crate::param::validate;
use crate::platform::{IS_BROWSER, disk};
use crate::scene::Scene;

const WATCH_EVERY: Duration = Duration::from_millis(300);

struct Draft {
    pane: usize,
    /// The source that the typing started from.
    source: String,
    typed: String,
}

/// What the toolbar asks for.
#[derive(Default)]
struct Asked {
    applies: bool,
    saves_file: bool,
}

#[derive(Default)]
pub(in crate::explorer) struct FormulaEditor {
    /// All that has been typed and not applied.
    drafts: Vec<Draft>,
    /// The pane and the source that were last shown.
    shown: Option<(usize, String)>,
    /// The line at which the last source was refused, and why.
    error: Option<(usize, String)>,
    /// Each file in use, and when it had last changed.
    watched: Vec<(PathBuf, Option<SystemTime>)>,
    /// Typing that is not on disk yet, and when it began.
    unkept: Option<(String, Instant)>,
}

impl FormulaEditor {
    /// Writes the last typing to the data folder, once that has waited for `patience`.
    pub fn keep_typing(&mut self, shared: &Shared, patience: Duration) {
        let Some((text, _)) = self.unkept.take_if(|(_, since)| since.elapsed() >= patience) else { return };
        let data = shared.data_folder.clone();
        shared.disk.run(move || {
            let kept = files::make_folder(&data)
                .and_then(|()| files::write_atomically(&library::last_typed(&data), text.as_bytes()));
            let news =
                |error: anyhow::Error| Command::Tell(format!("What you type would not survive a crash: {error:#}"));
            kept.err().map(news).into_iter().collect()
        });
    }

    /// Reloads each formula whose file has been saved. On a mistake, the last good one stays.
    pub fn watch(&mut self, shared: &Shared, context: &egui::Context) {
        self.keep_typing(shared, WATCH_EVERY);
        let known = std::mem::take(&mut self.watched);
        for (pane, scene) in shared.document.panes().iter().enumerate() {
            let (mut formula, mut is_reloaded) = (scene.formula.clone(), false);
            for (_, custom) in formula.customs("") {
                let Some(file) = custom.file.clone() else { continue };
                let now = files::changed_at(&file);
                if now.is_some() && known.iter().any(|(watched, then)| *watched == file && *then != now) {
                    match crate::formula::custom_file::reload(custom, &file) {
                        Ok(reloaded) => (*custom, is_reloaded) = (reloaded, true),
                        Err(error) => shared.send(Command::fail(error)),
                    }
                }
                self.watched.push((file, now));
            }
            match is_reloaded.then(|| validate(&mut formula)) {
                Some(Ok(())) => {
                    self.error = None;
                    shared.send(Command::DismissError);
                    for remark in formula.remarks() {
                        shared.send(Command::Warn(format!("Reloaded, but {remark}.")));
                    }
                    shared.send(Command::Reload(pane, formula));
                }
                Some(Err(fault)) => {
                    shared.send(Command::Fail(format!("The saved formula cannot be used here: {fault}")))
                }
                None => {}
            }
        }
        if !self.watched.is_empty() {
            context.request_repaint_after(WATCH_EVERY);
        }
    }

    /// Applies `source`, and writes it to the formula's file if it has one.
    fn apply(&mut self, shared: &Shared, custom: &Custom, source: &str) {
        let (applied, old) = (custom.rewritten(source), custom.text().to_owned());
        self.error = applied.as_ref().err().map(|mistake| (mistake.line, mistake.to_string()));
        let Ok(custom) = applied else { return };
        let remarks = Formula::Custom(custom.clone()).remarks();
        remarks.into_iter().for_each(|remark| shared.send(Command::Warn(format!("Applied, but {remark}."))));
        if let Some(file) = custom.file.clone() {
            let source = source.to_owned();
            // A bookmark from elsewhere may name any file, so only one that holds this very formula is written.
            shared.disk.run(move || match files::read_text(&file) {
                Ok(text) if text == old => {
                    files::write_atomically(&file, source.as_bytes()).err().map(Command::fail).into_iter().collect()
                }
                _ => Vec::new(),
            });
        }
        match scene_with(shared.document.scene(), custom) {
            Ok(scene) => shared.send(Command::Edit(scene.into())),
            Err((line, cause)) => self.error = Some((line, format!("line {line}: {cause}"))),
        }
    }

    /// Takes out what has been typed over `source` in the active pane, or in a pane that has since gone or moved.
    fn take_draft(&mut self, shared: &Shared, source: &str) -> Option<String> {
        let is_at_home = |draft: &Draft| {
            let formula = shared.document.panes().get(draft.pane).map(|pane| &pane.formula);
            matches!(formula, Some(Formula::Custom(custom)) if custom.text() == draft.source)
        };
        let of_source = || self.drafts.iter().enumerate().filter(|(_, draft)| draft.source == source);
        let own = of_source().find(|(_, draft)| draft.pane == shared.document.active());
        let (index, _) = own.or_else(|| of_source().find(|(_, draft)| !is_at_home(draft)))?;
        Some(self.drafts.remove(index).typed)
    }

    pub fn show(&mut self, shared: &Shared, context: &egui::Context) {
        let Formula::Custom(custom) = &shared.document.scene().formula else { return };
        let (pane, source) = (shared.document.active(), custom.text().to_owned());
        if self.shown.replace((pane, source.clone())).is_none_or(|last| last.0 != pane || last.1 != source) {
            self.error = None;
        }
        let before = self.take_draft(shared, &source).unwrap_or_else(|| source.clone());
        let (room, mut typed, mut asked) = (context.content_rect(), before.clone(), Asked::default());
        // A phone's keyboard covers the foot of its screen.
        let (top, width) = if room.width() < PHONE_WIDTH {
            (40.0, room.width() - 32.0)
        } else {
            (0.55 * room.height(), 0.45 * room.width())
        };
        let window = egui::Window::new("Formula").default_pos([8.0, top]);
        shared.window(Panel::Editor, window.default_size([width, 0.33 * room.height()]), context, |ui| {
            asked = ui.horizontal_wrapped(|ui| toolbar(shared, ui, custom, &mut typed)).inner;
            if let Some((_, error)) = &self.error {
                ui.label(egui::RichText::new(error).color(theme::ERROR));
            }
            let marked = self.error.as_ref().map(|(line, _)| *line);
            egui::ScrollArea::both()
                .id_salt("source")
                .show(ui, |ui| ui.horizontal_top(|ui| text_area(ui, pane, &mut typed, marked)));
        });
        // Only now does the text have this frame's keys.
        let applies = asked.applies || (asked.saves_file && !IS_BROWSER && typed != source);
        if applies {
            self.apply(shared, custom, &typed);
        }
        if asked.saves_file {
            keep_in_a_file(shared, typed.clone());
        }
        if typed != before {
            self.unkept = Some((typed.clone(), self.unkept.take().map_or_else(Instant::now, |(_, since)| since)));
            context.request_repaint_after(2 * WATCH_EVERY);
        }
        if typed != source && (!applies || self.error.is_some()) {
            self.drafts.push(Draft { pane, source, typed });
        }
    }
}

/// `scene` with its formula rewritten. The view stays through an edit. Code that is mostly new brings its own first view,
/// and so does an `@eye` that is.
fn scene_with(scene: &Scene, custom: Custom) -> Result<Scene, (usize, String)> {
    let Formula::Custom(old) = &scene.formula else {
        return Ok(Scene { formula: Formula::Custom(custom), ..scene.clone() });
    };
    let eye_of = |custom: &Custom| custom.program().ok().and_then(|program| program.declared.eye);
    let is_new = strsim::sorensen_dice(old.text(), custom.text()) < 0.7;
    if !is_new && eye_of(&custom).is_none_or(|eye| Some(eye) == eye_of(old)) {
        return Ok(Scene { formula: Formula::Custom(custom), ..scene.clone() });
    }
    let (text, custom) = (custom.text().to_owned(), Custom { y_up: custom.y_up && !is_new, ..custom });
    let first = formula_file::view_of(custom, &text, Framing::Found)?;
    Ok(if is_new {
        Scene { name: scene.name.clone(), ..first }
    } else {
        Scene { formula: first.formula, camera: first.camera, ..scene.clone() }
    })
}

/// Writes `source` to a new file, which the formula follows from then on.
fn keep_in_a_file(shared: &Shared, source: String) {
    let (folder, name) = (disk::output_folder(&shared.data_folder, "formulas"), shared.document.scene().name.clone());
    shared.disk.run(move || {
        let file = library::unused_file(&folder, &name, if glsl::is_glsl(&source) { "glsl" } else { "wgsl" });
        let written = file.and_then(|file| files::write_atomically(&file, source.as_bytes()).map(|()| file));
        vec![written.map_or_else(Command::fail, |file| match IS_BROWSER {
            true => Command::Tell(format!("Saved {}", file.display())),
            false => Command::FormulaKept(file, source),
        })]
    });
}

fn toolbar(shared: &Shared, ui: &mut egui::Ui, custom: &Custom, typed: &mut String) -> Asked {
    let saves = ui.input_mut(|input| {
        input.consume_key(egui::Modifiers::COMMAND, egui::Key::S)
            | input.consume_key(egui::Modifiers::COMMAND, egui::Key::Enter)
    });
    let mut applies = ui.button("Apply").on_hover_text("Draws the formula as typed (Ctrl+S).").clicked() || saves;
    let help = "Gives each plain constant that the shape depends on a control, by a comment at the top.";
    if custom.program().is_ok_and(|program| program.is_glsl())
        && ui.button("Make sliders").on_hover_text(help).clicked()
    {
        match Custom::of(typed).with_sliders() {
            Some(source) => (*typed, applies) = (source, true),
            None => shared.send(Command::Tell("The shape has no further constant that could be a slider.".to_owned())),
        }
    }
    ui.menu_button("Start from", |ui| {
        for (name, source) in EXAMPLES {
            if ui.button(controls::title(name)).clicked() {
                let camera = formula_file::scene_of(Custom::of(source));
                shared.send(Command::Load(Scene { name: controls::title(name), ..camera }.into(), None));
            }
        }
        let last = library::last_typed(&shared.data_folder);
        if disk::is_file(&last) && ui.button("What you last typed").clicked() {
            match files::read_text(&last) {
                Ok(text) => *typed = text,
                Err(error) => shared.send(Command::fail(error)),
            }
        }
    });
    let (label, help) = match IS_BROWSER {
        true => ("Download", "Saves the source as typed. Drop the file on the page to open it."),
        false => ("Keep in a file", "Saves it for any editor. It reloads when that file is saved."),
    };
    if let Some(file) = custom.file.as_ref().filter(|_| !IS_BROWSER) {
        ui.add(egui::Label::new(egui::RichText::new(format!("Watching {}", file.display())).weak()).truncate());
        return Asked { applies, saves_file: false };
    }
    Asked { applies, saves_file: ui.button(label).on_hover_text(help).clicked() }
}

/// The source with its comments dimmed and one line marked. No line wraps, so the numbers beside it stay true.
fn coloured(ui: &egui::Ui, source: &str, marked: Option<usize>) -> egui::text::LayoutJob {
    let mut job = egui::text::LayoutJob::default();
    for (text, line) in source.split_inclusive('\n').zip(1..) {
        let (code, comment) = text.split_at(text.find("//").unwrap_or(text.len()));
        let note = if comment.contains('@') { theme::ACCENT } else { ui.visuals().weak_text_color() };
        for (piece, colour) in [(code, ui.visuals().text_color()), (comment, note)] {
            let mut format = egui::TextFormat::simple(egui::TextStyle::Monospace.resolve(ui.style()), colour);
            if marked == Some(line) {
                format.background = theme::ERROR.gamma_multiply(0.25);
            }
            job.append(piece, 0.0, format);
        }
    }
    job
}

/// Each pane's has its own cursor, and its own undo.
fn text_area(ui: &mut egui::Ui, pane: usize, typed: &mut String, marked: Option<usize>) {
    let numbers: Vec<String> = (1..=typed.split('\n').count()).map(|line| format!("{line:3}")).collect();
    ui.label(egui::RichText::new(numbers.join("\n")).monospace().weak());
    let mut layout =
        |ui: &egui::Ui, text: &dyn egui::TextBuffer, _| ui.painter().layout_job(coloured(ui, text.as_str(), marked));
    let editor = egui::TextEdit::multiline(typed)
        .id(egui::Id::unique(("formula source", pane)))
        .code_editor()
        .layouter(&mut layout);
    let response = ui.add(editor.margin(egui::Margin::ZERO).desired_width(f32::INFINITY));
    gestures::note_editor(&response);
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::MultilineTextInput, true, "Source"));
}
