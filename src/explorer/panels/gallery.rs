//! The gallery of the user's bookmarks and the shipped ones.

use egui::Ui;

use crate::bookmark::library::Entry;
use crate::bookmark::shipped::Kind;
use crate::explorer::actions::Action;
use crate::explorer::command::{Change, Command, Naming, Panel, Question};
use crate::explorer::pictures::{card, card_window, grid};
use crate::explorer::shared::Shared;
use crate::explorer::text_fields::{line_field, one_line};
use crate::platform::IS_BROWSER;
use crate::scene::Scene;

#[derive(Default)]
pub(in crate::explorer) struct Gallery {
    pub entries: Vec<Entry>,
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
        for (kind, heading) in [(Kind::Showpiece, "Showpieces"), (Kind::Standard, "Standard views")] {
            ui.add_space(8.0);
            ui.heading(heading);
            let shipped = shared.thumbnails.shipped().iter().filter(|piece| piece.shipped.kind == kind);
            grid(ui, shipped.filter(|piece| is_wanted(&piece.scene.name)), |ui, piece| {
                if card(ui, &piece.scene.name, |context| piece.face(context)) {
                    load(shared, &piece.scene, None);
                }
            });
        }
    }
}

fn load(shared: &Shared, scene: &Scene, entry: Option<&Entry>) {
    shared.send(Command::Open(Panel::Gallery, false));
    shared.send(Command::Load(scene.clone().into(), entry.map(|entry| entry.file.clone())));
}

fn own_card(shared: &Shared, ui: &mut Ui, entry: &Entry) {
    let face = |context: &egui::Context| match &entry.scene {
        Ok(scene) => shared.thumbnails.of(&shared.jobs, context, scene, Some(&entry.file), true),
        Err(_) => Err("Cannot be read"),
    };
    if card(ui, &entry.name(), face) {
        match &entry.scene {
            Ok(scene) => load(shared, scene, Some(entry)),
            Err(error) => shared.send(Command::fail(error)),
        }
    }
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().button_padding.x = 5.0;
        ui.spacing_mut().item_spacing.x = 4.0;
        let mut button = |is_on: bool, name: &str, help: &str, command: Command| {
            shared.on_click(ui.add_enabled(is_on, egui::Button::new(name).small()).on_hover_text(help), command);
        };
        let (is_read, file) = (entry.scene.is_ok(), || entry.file.clone());
        let update = Command::Bookmark(Change::Update(file()));
        button(is_read, "Update", "Replaces it with the view that is open. It keeps its name.", update);
        let rename = Command::Ask(Question::Name(Naming { name: entry.name(), renamed: Some(file()) }));
        button(is_read, "Rename", "Renames it and its file.", rename);
        let fate =
            if IS_BROWSER { "Removes it from this browser." } else { "Moves it to the folder of deleted bookmarks." };
        button(true, "Delete", fate, Command::Bookmark(Change::Delete(file())));
    });
}
