//! The place beside the picture that the settings and the export form take turns in.

pub(in crate::explorer) const WIDTH: f32 = 372.0;
const WIDTHS: std::ops::RangeInclusive<f32> = 310.0..=560.0;
/// The most of the window's width that it takes, unless the controls would not fit.
const SHARE: f32 = 0.42;

pub(in crate::explorer) struct Side {
    /// In a window with room for it.
    width: f32,
}

impl Side {
    pub fn new(width: f32) -> Self {
        Self { width }
    }

    pub fn width(&self) -> f32 {
        self.width
    }

    pub fn show(&mut self, ui: &mut egui::Ui, contents: impl FnOnce(&mut egui::Ui)) {
        let (room, least) = (ui.available_width(), *WIDTHS.start());
        let most = (SHARE * room).min(*WIDTHS.end());
        // A narrow window has a panel of its own, so that the usual width comes back with the room for it.
        if most < WIDTH {
            let width = most.max(least.min(0.55 * room));
            egui::Panel::right("narrow side").resizable(false).exact_size(width).show(ui, contents);
        } else {
            let panel = egui::Panel::right("side").default_size(self.width).size_range(least..=most);
            self.width = panel.show(ui, contents).response.rect.width();
        }
    }
}
