//! Small pictures as egui's textures, and the cards that show them.

use std::sync::Arc;

use egui::{Color32, Rect, TextureId, Ui, pos2, vec2};

use super::theme;
use crate::measure::bidi::legible;
use crate::render::Picture;

/// A small picture as egui holds it, uploaded again only when it changes.
#[derive(Default)]
pub(super) struct Shown(Option<(Arc<Picture>, egui::TextureHandle, egui::Context)>);

impl Shown {
    pub fn texture(&mut self, context: &egui::Context, picture: &Arc<Picture>) -> TextureId {
        self.0.take_if(|(known, _, holder)| !Arc::ptr_eq(known, picture) || holder != context);
        let (_, texture, _) = self.0.get_or_insert_with(|| {
            let pixels = bytemuck::cast_slice(&picture.pixels).to_vec();
            let image = egui::ColorImage::new(picture.size.map(|side| side as usize), pixels);
            (Arc::clone(picture), context.load_texture("picture", image, egui::TextureOptions::LINEAR), context.clone())
        });
        texture.id()
    }
}

pub(super) fn paint(painter: &egui::Painter, texture: TextureId, rect: Rect) {
    painter.image(texture, rect, Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)), Color32::WHITE);
}

/// A picture, or the words that stand in its place.
pub(super) type Face = Result<TextureId, &'static str>;

/// A picture over its name. It says whether it was clicked. `face` is only asked for once the card is in sight.
pub(super) fn card(ui: &mut Ui, name: &str, face: impl FnOnce(&egui::Context) -> Face) -> bool {
    let width = ui.available_width();
    let (rect, response) = ui.allocate_exact_size(vec2(width, width * 9.0 / 16.0), egui::Sense::click());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, format!("Load {name}")));
    ui.painter().rect_filled(rect, 5.0, ui.visuals().extreme_bg_color);
    match if ui.is_rect_visible(rect) { face(ui.ctx()) } else { Err("") } {
        Ok(texture) => egui::Image::new((texture, rect.size())).corner_radius(5.0).paint_at(ui, rect),
        Err(words) => drop(ui.place(rect, egui::Label::new(egui::RichText::new(words).weak()))),
    }
    if response.hovered() || response.has_focus() {
        ui.painter().rect_stroke(rect, 5.0, (2.0, theme::ACCENT), egui::StrokeKind::Inside);
    }
    ui.add(egui::Label::new(legible(name)).truncate());
    super::gestures::clicked_once(&response.on_hover_cursor(egui::CursorIcon::PointingHand))
}

/// The narrowest that a card gets, in points, unless that would leave a single column.
const CARD_WIDTH: f32 = 176.0;

/// Lays cards out in as many columns as fit.
pub(super) fn grid<T>(ui: &mut Ui, items: impl Iterator<Item = T>, mut card: impl FnMut(&mut Ui, T)) {
    let count = ((ui.available_width() / (CARD_WIDTH + 6.0)) as usize).max(2);
    let mut items = items.peekable();
    while items.peek().is_some() {
        ui.columns(count, |columns| columns.iter_mut().zip(items.by_ref()).for_each(|(ui, item)| card(ui, item)));
    }
}

/// A window for cards, as large as there is room for.
pub(super) fn card_window(title: &str, context: &egui::Context) -> egui::Window<'static> {
    let size = (context.content_rect().size() - vec2(if super::is_phone(context) { 28.0 } else { 60.0 }, 130.0))
        .clamp(vec2(200.0, 80.0), vec2(1160.0, 900.0));
    egui::Window::new(title.to_owned())
        .collapsible(false)
        .fixed_size(size)
        .anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0])
}
