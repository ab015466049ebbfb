//! The window's colours: dark and neutral, so that the picture has the eye.

use egui::{Color32, CornerRadius, Stroke};

use crate::measure::{caption, series_colour};
use crate::platform::system_fonts;
use crate::render::heat;

pub(super) const ACCENT: Color32 = Color32::from_rgb(72, 196, 204);
pub(super) const WARNING: Color32 = Color32::from_rgb(255, 190, 96);
pub(super) const ERROR: Color32 = Color32::from_rgb(255, 128, 118);
/// The window is cleared to this, which is far cheaper without a GPU than filling each panel.
pub(super) const PANEL: Color32 = Color32::from_rgb(22, 25, 30);
/// Behind text that lies over the picture.
pub(super) const SHADE: Color32 = Color32::from_black_alpha(190);

pub(super) fn pane_colour(pane: usize) -> Color32 {
    caption::colour(series_colour(pane))
}

/// A key to the colour that marks what is off a heat map's scale.
pub(super) fn mark(ui: &mut egui::Ui, meaning: &str) {
    let (rect, _) = ui.allocate_exact_size(egui::vec2(12.0, 12.0), egui::Sense::hover());
    ui.painter().rect_filled(rect, 2.0, caption::colour(heat::EXHAUSTED));
    ui.label(meaning);
}

/// On a phone, controls are as tall as fingers need.
pub(super) fn suit_the_screen(context: &egui::Context) {
    let height = if super::is_phone(context) { 28.0 } else { egui::style::Spacing::default().interact_size.y };
    if context.global_style().spacing.interact_size.y != height {
        context.global_style_mut(|style| style.spacing.interact_size.y = height);
    }
}

pub(super) fn install(context: &egui::Context) {
    system_fonts().into_iter().for_each(|fonts| context.add_font_provider(fonts));
    context.set_theme(egui::Theme::Dark);
    context.global_style_mut(|style| {
        style.spacing.item_spacing = egui::vec2(6.0, 5.0);
        style.spacing.button_padding = egui::vec2(7.0, 3.0);
        style.spacing.indent = 12.0;
        style.spacing.scroll = egui::style::ScrollStyle::thin();
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.35;
        let visuals = &mut style.visuals;
        visuals.panel_fill = Color32::TRANSPARENT;
        visuals.window_fill = Color32::from_rgb(27, 31, 37);
        visuals.extreme_bg_color = Color32::from_rgb(13, 15, 19);
        visuals.selection.bg_fill = Color32::from_rgb(24, 98, 108);
        visuals.selection.stroke = Stroke::new(1.0, Color32::from_rgb(214, 246, 248));
        visuals.slider_trailing_fill = true;
        visuals.window_corner_radius = CornerRadius::same(8);
        visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(190);
        visuals.widgets.noninteractive.bg_stroke.color = Color32::from_rgb(46, 52, 61);
        visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(210);
        visuals.widgets.inactive.bg_fill = Color32::from_rgb(50, 57, 67);
        visuals.widgets.inactive.weak_bg_fill = Color32::from_rgb(41, 47, 56);
    });
}
