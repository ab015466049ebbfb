//! The place beside the picture, or under it on a phone, that the settings and the export form take turns in.

use crate::explorer::PHONE_WIDTH;
use crate::platform::IS_BROWSER;

pub(in crate::explorer) const WIDTH: f32 = 372.0;
const WIDTHS: std::ops::RangeInclusive<f32> = 310.0..=560.0;
/// The most of the window's width that it takes, unless the controls would not fit.
const SHARE: f32 = 0.42;

pub(in crate::explorer) struct Side {
    /// In a window with room for it.
    pub width: f32,
}

impl Side {
    pub fn show(&mut self, ui: &mut egui::Ui, contents: impl FnOnce(&mut egui::Ui)) {
        let (room, least) = (ui.available_width(), *WIDTHS.start());
        let most = (SHARE * room).min(*WIDTHS.end());
        let whole = ui.ctx().content_rect().size();
        // A phone's keyboard makes its page low, which must not move the field that is being typed in.
        if whole.x < PHONE_WIDTH && (IS_BROWSER || whole.y > whole.x) {
            let height = ui.available_height();
            let sheet = egui::Panel::bottom("sheet").resizable(true).default_size(0.44 * height);
            return drop(sheet.size_range(0.25 * height..=0.8 * height).show(ui, contents));
        }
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
