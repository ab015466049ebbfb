//! The part of the export form that is about wide views and stereo.

use egui::Ui;

use crate::explorer::controls::{Controls, number_row};
use crate::export::stereo::Stereo;
use crate::export::view::View;
use crate::param::range;

pub(super) struct Optics {
    pub view: View,
    is_stereo: bool,
    stereo: Stereo,
}

impl Default for Optics {
    fn default() -> Self {
        Self { view: View::Camera, is_stereo: false, stereo: Stereo::default() }
    }
}

impl Optics {
    pub fn stereo(&self) -> Option<Stereo> {
        self.is_stereo.then_some(self.stereo)
    }

    /// That of each eye's picture, for an export frame of `size`.
    pub fn size(&self, size @ [width, height]: [u32; 2]) -> [u32; 2] {
        match self.view {
            View::Camera => size,
            View::Panorama => [width.next_multiple_of(2), width.div_ceil(2)],
            View::Dome { .. } => [width.max(height); 2],
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        ui.horizontal_wrapped(|ui| {
            for (name, view) in [("360° panorama", View::Panorama), ("Dome", View::Dome { tilt: 0.0 })] {
                let mut is_chosen = std::mem::discriminant(&self.view) == std::mem::discriminant(&view);
                if ui.checkbox(&mut is_chosen, name).changed() {
                    self.view = if is_chosen { view } else { View::Camera };
                }
            }
            ui.checkbox(&mut self.is_stereo, "Stereo");
        });
        if let View::Dome { tilt } = &mut self.view {
            let help = "How far below the top of the dome the camera's target appears.";
            number_row(ui, "tilt", help, tilt, range(0.0, 90.0).unit("°"), false);
        }
        if self.is_stereo {
            let skipped = (self.view != View::Camera).then(|| "stereo.convergence".to_owned()).into_iter().collect();
            Controls { skipped, ..Controls::default() }.fields(ui, "stereo", &mut self.stereo, &mut Stereo::default());
        }
    }
}
