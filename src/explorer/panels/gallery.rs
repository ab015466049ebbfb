//! The gallery of the user's bookmarks and the shipped ones.

use std::path::PathBuf;

use egui::Ui;

use crate::bookmark::Contents;
use crate::bookmark::deleted::{Fate, Former};
use crate::bookmark::library::Entry;
use crate::bookmark::shipped::Kind;
use crate::explorer::actions::Action;
use crate::explorer::command::{Change, Command, Naming, Panel, Question};
use crate::explorer::gestures::clicked_once;
use crate::explorer::pictures::{card, card_window, grid};
use crate::explorer::shared::Shared;
use crate::explorer::text_fields::{line_field, one_line};

#[derive(Default)]
pub(in crate::explorer) struct Gallery {
    pub entries: Vec<Entry>,
    pub formers: Vec<Former>,
    /// Only names that hold this are shown.
    search: String,
}

impl Gallery {
    pub fn show(&mut self, shared: &Shared, context: &egui::Context) {
        shared.window(Panel::Gallery, card_window("Bookmarks", context), context, |ui| {
            egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.cards(shared, ui));
        });
    }

    fn cards(&mut self, shared: &Shared, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| {
            ui.heading("Your bookmarks").on_hover_text(shared.library().folder.display().to_string());
            shared.on_click(ui.button("Save this view…"), Command::Do(Action::Save));
            if ui.available_size_before_wrap().x < 200.0 {
                ui.end_row();
            }
            let label = ui.label("Find");
            ui.add(line_field(&mut self.search).layouter(&mut one_line).desired_width(160.0)).labelled_by(label.id);
        });
        let search = self.search.trim().to_lowercase();
        let is_wanted = |name: &str| name.to_lowercase().contains(&search);
        if self.entries.is_empty() {
            ui.weak("Views that you save appear here.");
        }
        grid(ui, self.entries.iter().filter(|entry| is_wanted(&entry.name())), |ui, entry| own_card(shared, ui, entry));
        if !self.formers.is_empty() {
            ui.add_space(4.0);
            let header = egui::CollapsingHeader::new(format!("Deleted and replaced ({})", self.formers.len()));
            header.id_salt("formers").show_unindented(ui, |ui| {
                let found = self.formers.iter().filter(|former| is_wanted(&former.entry.name()));
                grid(ui, found, |ui, former| former_card(shared, ui, former));
                button(
                    shared,
                    ui,
                    true,
                    ["Empty this list…", "Removes them for good."],
                    Command::Ask(Question::ForgetFormers),
                );
            });
        }
        for (kind, heading) in [(Kind::Showpiece, "Showpieces"), (Kind::Standard, "Standard views")] {
            ui.add_space(8.0);
            ui.heading(heading);
            let shipped = shared.thumbnails.shipped().iter().filter(|piece| piece.shipped.kind == kind);
            grid(ui, shipped.filter(|piece| is_wanted(&piece.scene.name)), |ui, piece| {
                if card(ui, &piece.scene.name, |context| piece.face(context)) {
                    load(shared, piece.scene.clone().into(), None);
                }
            });
        }
    }
}

fn load(shared: &Shared, contents: Contents, bookmark: Option<PathBuf>) {
    shared.send(Command::Open(Panel::Gallery, false));
    shared.send(Command::Load(contents, bookmark));
}

/// Its picture and its name. A click opens it, as this `bookmark` if it is one.
fn entry_card(shared: &Shared, ui: &mut Ui, entry: &Entry, bookmark: Option<PathBuf>) {
    let face = |context: &egui::Context| match &entry.contents {
        Ok(contents) => shared.thumbnails.of(&shared.jobs, context, contents.cover(), Some(&entry.file), true),
        Err(_) => Err("Cannot be read"),
    };
    let kind = entry.contents.as_ref().ok().and_then(Contents::kind).map(|kind| format!("{kind}: "));
    if card(ui, &(kind.unwrap_or_default() + &entry.name()), face) {
        match &entry.contents {
            Ok(contents) => load(shared, contents.clone(), bookmark),
            Err(error) => shared.send(Command::fail(error)),
        }
    }
}

fn button(shared: &Shared, ui: &mut Ui, is_on: bool, [name, help]: [&str; 2], command: Command) {
    ui.spacing_mut().button_padding.x = 5.0;
    ui.spacing_mut().item_spacing.x = 4.0;
    if clicked_once(&ui.add_enabled(is_on, egui::Button::new(name).small()).on_hover_text(help)) {
        shared.send(command);
    }
}

fn own_card(shared: &Shared, ui: &mut Ui, entry: &Entry) {
    let (is_read, file) = (entry.contents.is_ok(), || entry.file.clone());
    entry_card(shared, ui, entry, Some(file()));
    ui.horizontal_wrapped(|ui| {
        let update = Command::Bookmark(Change::Update(file()));
        button(shared, ui, is_read, ["Update", "Replaces it with what is open. It keeps its name."], update);
        let rename = Command::Ask(Question::Name(Naming { name: entry.name(), renamed: Some(file()) }));
        button(shared, ui, is_read, ["Rename", "Renames it and its file."], rename);
        let delete = Command::Bookmark(Change::Delete(file()));
        button(shared, ui, true, ["Delete", "Moves it to “Deleted and replaced”."], delete);
    });
}

fn former_card(shared: &Shared, ui: &mut Ui, Former { entry, fate, since, from, was_left_open }: &Former) {
    entry_card(shared, ui, entry, None);
    ui.horizontal(|ui| {
        let help = match *fate == Fate::Deleted || *was_left_open || from.starts_with(&shared.library().folder) {
            true => "Puts it back among your bookmarks.".to_owned(),
            false => format!("Puts it back as {}. What is there now comes to this list.", from.display()),
        };
        button(
            shared,
            ui,
            true,
            ["Restore", &help],
            Command::Bookmark(Change::Restore { former: entry.file.clone(), is_undone: false }),
        );
        ui.add(egui::Label::new(egui::RichText::new(format!("{fate:?} {}", super::age(*since))).weak()).truncate());
    });
}
