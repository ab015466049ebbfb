//! The bar that chooses the export frame's shape and its guides.

use egui::Ui;

use crate::explorer::actions::Action;
use crate::explorer::command::{Command, Panel};
use crate::explorer::controls;
use crate::explorer::shapes::{SHAPES, has_shape, sized, turned};
use crate::explorer::shared::Shared;
use crate::param::choice;

choice! {
    /// Lines to compose by. They are not exported.
    #[derive(Copy)]
    enum Guides {
        /// No lines.
        Off,
        /// At a third and at two thirds.
        Thirds,
        /// At the golden sections.
        Golden,
        /// Through the middle.
        Centre,
    }
}

impl Guides {
    /// Where the lines cross each side, as shares of it.
    pub fn shares(self) -> &'static [f32] {
        match self {
            Self::Off => &[],
            Self::Thirds => &[1.0 / 3.0, 2.0 / 3.0],
            Self::Golden => &[0.382, 0.618],
            Self::Centre => &[0.5],
        }
    }
}

pub(in crate::explorer) struct Framing {
    pub guides: Guides,
}

impl Framing {
    pub fn show(&mut self, shared: &Shared, ui: &mut Ui) {
        if shared.is_framed {
            egui::Panel::top("framing").show(ui, |ui| ui.horizontal_wrapped(|ui| self.bar(shared, ui)));
        }
    }

    fn bar(&mut self, shared: &Shared, ui: &mut Ui) {
        let size = shared.export_size;
        ui.spacing_mut().item_spacing.x = 3.0;
        for (name, help, shape) in SHAPES {
            let is_own_shape = |shape: [u32; 2]| SHAPES.iter().any(|(.., known)| *known == shape);
            let is_chosen = has_shape(size, shape) || (has_shape(size, turned(shape)) && !is_own_shape(turned(shape)));
            if ui.selectable_label(is_chosen, name).on_hover_text(help).clicked() {
                shared.send(Command::SetExportSize(sized(shape, size[0].min(size[1]))));
            }
        }
        ui.separator();
        let turn = ui.button("Turn").on_hover_text("Swaps the width and the height.");
        shared.on_click(turn, Command::SetExportSize(turned(size)));
        ui.separator();
        let label = ui.label("Guides");
        controls::choose(ui, "guides", &mut self.guides, 76.0).labelled_by(label.id);
        ui.separator();
        let export = ui.add_enabled(!shared.is_open(Panel::Export), egui::Button::new("Export this…"));
        shared.on_click(export, Command::Do(Action::Export));
        ui.weak(format!("{} × {}", size[0], size[1]));
    }
}
