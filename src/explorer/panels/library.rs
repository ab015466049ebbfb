//! The browser of the shipped formulas.

use std::collections::HashMap;

use egui::{RichText, Ui};

use crate::bookmark::formula_file;
use crate::explorer::command::{Command, Panel};
use crate::explorer::pictures::{card, card_window, grid};
use crate::explorer::shared::Shared;
use crate::explorer::text_fields::{line_field, one_line};
use crate::explorer::thumbnails::BuiltIn;
use crate::formula::Formula;
use crate::formula::custom::Custom;
use crate::formula::library::{self, Entry, Shelf};
use crate::platform::is_touched;
use crate::scene::Scene;

#[derive(Default)]
pub(in crate::explorer) struct Library {
    /// Only formulas that hold each of these words are shown.
    search: String,
    was_open: bool,
    thumbnails: HashMap<&'static str, BuiltIn>,
}

fn matches(entry: &Entry, search: &str) -> bool {
    let about = [entry.name, &entry.title(), &entry.declared.summary, &entry.declared.credit].join(" ").to_lowercase();
    search.to_lowercase().split_whitespace().all(|word| about.contains(word))
}

fn choose(shared: &Shared, entry: &Entry) {
    shared.send(Command::Open(Panel::Library, false));
    shared.send(if shared.document.is_comparing() {
        Command::ChooseFormula(Formula::called(entry.name))
    } else {
        Command::Load(formula_file::scene_of_entry(entry).into(), None)
    });
}

impl Library {
    pub fn show(&mut self, shared: &Shared, context: &egui::Context) {
        let is_new = !std::mem::replace(&mut self.was_open, shared.is_open(Panel::Library));
        shared.window(Panel::Library, card_window("Formula library", context), context, |ui| {
            let found: Vec<&Entry> = library::on(Shelf::Formula).filter(|entry| matches(entry, &self.search)).collect();
            ui.horizontal(|ui| {
                let label = ui.label("Find");
                let field = line_field(&mut self.search).hint_text("a name, an author or a word");
                let field = ui.add(field.layouter(&mut one_line).desired_width(220.0)).labelled_by(label.id);
                ui.weak(format!("{} of {}", found.len(), library::on(Shelf::Formula).count()));
                let pressed = |key: egui::Key| field.lost_focus() && ui.input(|input| input.key_pressed(key));
                match found.first() {
                    // A keyboard on the screen would hide the pictures.
                    _ if is_new && !is_touched() => field.request_focus(),
                    _ if pressed(egui::Key::Escape) => shared.send(Command::Open(Panel::Library, false)),
                    Some(first) if pressed(egui::Key::Enter) => choose(shared, first),
                    _ => {}
                }
            });
            egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                grid(ui, found.into_iter(), |ui, entry| self.card(shared, ui, entry));
            });
        });
    }

    fn card(&mut self, shared: &Shared, ui: &mut Ui, entry: &'static Entry) {
        let face =
            |context: &egui::Context| self.thumbnails.entry(entry.name).or_default().face(entry.thumbnail, context);
        let shown = ui.scope(|ui| card(ui, &entry.title(), face));
        if shown.response.contains_pointer() {
            shown.response.show_tooltip_text(format!("{}\n\n{}", entry.declared.summary, entry.declared.credit));
        }
        if shown.inner {
            choose(shared, entry);
        }
        ui.horizontal(|ui| {
            if ui.small_button("Edit").on_hover_text("Opens a copy of its source in the editor.").clicked() {
                let copy = formula_file::scene_of(Custom::of(entry.source));
                shared.send(Command::Open(Panel::Library, false));
                shared.send(Command::Load(Scene { name: entry.title(), ..copy }.into(), None));
                shared.send(Command::Open(Panel::Editor, true));
            }
            ui.add(egui::Label::new(RichText::new(&entry.declared.credit).weak().small()).truncate());
        });
        ui.add_space(6.0);
    }
}
