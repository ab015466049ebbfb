//! The sliders and the editor of a user's formula, and the watch on its file.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use crate::bookmark::{files, formula_file, library};
use crate::explorer::app::App;
use crate::explorer::controls::{self, Controls};
use crate::explorer::theme;
use crate::formula::Formula;
use crate::formula::custom::{Custom, EXAMPLES};
use crate::param::range;
use crate::scene::Scene;

const WATCH_EVERY: Duration = Duration::from_millis(300);

#[derive(Default)]
pub(in crate::explorer) struct FormulaEditor {
    pub open: bool,
    /// The source that the text was taken from, and the text as typed since.
    text: Option<(String, String)>,
    /// The line at which the last source was refused, and why.
    error: Option<(usize, String)>,
    /// Each file in use, and when it had last changed.
    watched: Vec<(PathBuf, Option<SystemTime>)>,
    /// Typing that is not on disk yet, and when it began.
    unkept: Option<(String, Instant)>,
}

impl FormulaEditor {
    /// The writing of the last typing to the data folder, once that has waited for `patience`.
    pub fn typing_to_keep(
        &mut self,
        data: &Path,
        patience: Duration,
    ) -> Option<impl FnOnce() -> anyhow::Result<()> + use<>> {
        let ((text, _), data) = (self.unkept.take_if(|(_, since)| since.elapsed() >= patience)?, data.to_owned());
        Some(move || {
            files::make_folder(&data)
                .and_then(|()| files::write_atomically(&library::last_typed(&data), text.as_bytes()))
        })
    }
}

fn changed_at(file: &Path) -> Option<SystemTime> {
    file.metadata().and_then(|metadata| metadata.modified()).ok()
}

/// Draws a slider for each declared parameter, and says whether the editor was asked for.
pub(super) fn sliders(ui: &mut egui::Ui, custom: &mut Custom, controls: &mut Controls) -> bool {
    controls.skipped.extend(["formula.source", "formula.values", "formula.file"]);
    for (index, parameter) in custom.program().iter().flat_map(|program| program.declared.parameters.iter().enumerate())
    {
        controls::row(ui, &parameter.name, &parameter.help, |ui, width| {
            let mut value = custom.value(parameter);
            let response =
                controls::number(ui, &mut value, range(parameter.range[0], parameter.range[1]), false, width);
            if response.changed() {
                custom.list_values();
                custom.values[index].value = value;
            }
            vec![response]
        });
    }
    ui.button("Edit the formula…").clicked()
}

/// Reloads each formula whose file has been saved. On a mistake, the last good one stays.
pub(in crate::explorer) fn watch(app: &mut App, context: &egui::Context) {
    if let Some(write) = app.editor.typing_to_keep(&app.data_folder, WATCH_EVERY) {
        app.disk.run(write, |app, kept| {
            kept.unwrap_or_else(|error| {
                app.notices.tell(format!("What you type would not survive a crash: {error:#}"))
            });
        });
    }
    let known = std::mem::take(&mut app.editor.watched);
    for pane in &mut app.document.comparison.panes {
        let Formula::Custom(custom) = &mut pane.formula else { continue };
        let Some(file) = custom.file.clone() else { continue };
        let now = changed_at(&file);
        if now.is_some() && known.iter().any(|(watched, then)| *watched == file && *then != now) {
            match formula_file::reload(custom, &file) {
                Ok(reloaded) => {
                    (*custom, app.editor.error) = (reloaded, None);
                    app.notices.dismiss();
                }
                Err(error) => app.notices.fail(error),
            }
        }
        app.editor.watched.push((file, now));
        context.request_repaint_after(WATCH_EVERY);
    }
}

/// Applies `source`, and writes it to the formula's file if it has one.
fn apply(app: &mut App, custom: &Custom, source: &str) {
    let applied = custom.rewritten(source);
    app.editor.error = applied.as_ref().err().map(|mistake| (mistake.line, mistake.to_string()));
    let Ok(custom) = applied else { return };
    if let Some((file, (old, _))) = custom.file.clone().zip(app.editor.text.clone()) {
        let source = source.to_owned();
        // A bookmark from elsewhere may name any file, so only one that holds this very formula is written.
        let write = move || match files::read_text(&file) {
            Ok(text) if text == old => files::write_atomically(&file, source.as_bytes()),
            _ => Ok(()),
        };
        app.disk.run(write, |app, written| written.unwrap_or_else(|error| app.notices.fail(error)));
    }
    app.document.set_scene(Scene { formula: Formula::Custom(custom), ..app.document.scene().clone() });
}

/// Writes `source` to a new file, which the formula follows from then on.
fn keep_in_a_file(app: &mut App, source: String) {
    let (folder, name) = (app.data_folder.join("formulas"), app.document.scene().name.clone());
    let write = move || {
        let file = library::unused_file(&folder, &name, "wgsl")?;
        files::write_atomically(&file, source.as_bytes()).map(|()| (file, source))
    };
    app.disk.run(write, |app, written| match (written, &app.document.scene().formula) {
        (Ok((file, source)), Formula::Custom(custom)) if custom.text() == source => {
            let kept = Custom { file: Some(file), source, ..custom.clone() };
            app.document.set_scene(Scene { formula: Formula::Custom(kept), ..app.document.scene().clone() });
        }
        (written, _) => app.notices.report(written.map(|(file, _)| format!("Saved {}", file.display()))),
    });
}

/// Says whether the text should be applied.
fn toolbar(app: &mut App, ui: &mut egui::Ui, custom: &Custom, typed: &mut String) -> bool {
    let saves = ui.input_mut(|input| {
        input.consume_key(egui::Modifiers::COMMAND, egui::Key::S)
            | input.consume_key(egui::Modifiers::COMMAND, egui::Key::Enter)
    });
    let applies = ui.button("Apply").on_hover_text("Draws the formula as typed (Ctrl+S).").clicked() || saves;
    ui.menu_button("Start from", |ui| {
        for (name, source) in EXAMPLES {
            if ui.button(controls::title(name)).clicked() {
                let camera = formula_file::scene_of(Custom { source: source.to_owned(), ..Custom::default() });
                app.load(Scene { name: controls::title(name), ..camera });
            }
        }
        let last = library::last_typed(&app.data_folder);
        if last.is_file() && ui.button("What you last typed").clicked() {
            match files::read_text(&last) {
                Ok(text) => *typed = text,
                Err(error) => app.notices.fail(error),
            }
        }
    });
    match &custom.file {
        Some(file) => drop(
            ui.add(egui::Label::new(egui::RichText::new(format!("Watching {}", file.display())).weak()).truncate()),
        ),
        None if ui
            .button("Keep in a file")
            .on_hover_text("Saves it for any editor. It reloads when that file is saved.")
            .clicked() =>
        {
            keep_in_a_file(app, custom.text().to_owned());
        }
        None => {}
    }
    applies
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

fn text_area(ui: &mut egui::Ui, typed: &mut String, marked: Option<usize>) {
    let numbers: Vec<String> = (1..=typed.split('\n').count()).map(|line| format!("{line:3}")).collect();
    ui.label(egui::RichText::new(numbers.join("\n")).monospace().weak());
    let mut layout =
        |ui: &egui::Ui, text: &dyn egui::TextBuffer, _| ui.painter().layout_job(coloured(ui, text.as_str(), marked));
    let editor =
        egui::TextEdit::multiline(typed).id(egui::Id::unique("formula source")).code_editor().layouter(&mut layout);
    let response = ui.add(editor.margin(egui::Margin::ZERO).desired_width(f32::INFINITY));
    response.widget_info(|| egui::WidgetInfo::labeled(egui::accesskit::Role::MultilineTextInput, true, "Source"));
}

pub(in crate::explorer) fn show(app: &mut App, context: &egui::Context) {
    let Formula::Custom(custom) = app.document.scene().formula.clone() else { return };
    if app.editor.text.take_if(|(source, _)| source != custom.text()).is_some() {
        app.editor.error = None;
    }
    let mut typed =
        app.editor.text.get_or_insert_with(|| (custom.text().to_owned(), custom.text().to_owned())).1.clone();
    let (mut open, mut applies) = (app.editor.open, false);
    let room = context.content_rect();
    let window = egui::Window::new("Formula").open(&mut open).default_pos([8.0, 0.55 * room.height()]);
    window.default_size([0.45 * room.width(), 0.33 * room.height()]).show(context, |ui| {
        applies = ui.horizontal(|ui| toolbar(app, ui, &custom, &mut typed)).inner;
        if let Some((_, error)) = &app.editor.error {
            ui.label(egui::RichText::new(error).color(theme::ERROR));
        }
        let marked = app.editor.error.as_ref().map(|(line, _)| *line);
        egui::ScrollArea::both()
            .id_salt("source")
            .show(ui, |ui| ui.horizontal_top(|ui| text_area(ui, &mut typed, marked)));
    });
    app.editor.open = open;
    // Only now does the text have this frame's keys.
    if applies {
        apply(app, &custom, &typed);
    }
    if let Some((_, text)) = app.editor.text.as_mut().filter(|(_, text)| *text != typed) {
        text.clone_from(&typed);
        app.editor.unkept = Some((typed, app.editor.unkept.take().map_or_else(Instant::now, |(_, since)| since)));
        context.request_repaint_after(2 * WATCH_EVERY);
    }
}
