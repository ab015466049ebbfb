//! Fields of one line of text.

use std::sync::Arc;

use egui::{Response, Ui};

/// Lays out the text of a one-line field.
///
/// For a right-to-left word egui makes more glyphs than there are letters, and would then put the cursor past the end
/// of the text. This takes the spare ones out.
pub(super) fn one_line(ui: &Ui, text: &dyn egui::TextBuffer, _width: f32) -> Arc<egui::Galley> {
    let (text, font) = (text.as_str(), egui::TextStyle::Body.resolve(ui.style()));
    let job =
        egui::text::LayoutJob::simple_singleline(text.to_owned(), font, ui.visuals().widgets.inactive.text_color());
    let mut galley = ui.painter().layout_job(job);
    let mut spare = galley.end().index.0.saturating_sub(text.chars().count());
    if spare > 0 {
        Arc::make_mut(&mut Arc::make_mut(&mut galley).rows[0].row).glyphs.retain(|glyph| {
            let is_spare = spare > 0 && glyph.advance_width == 0.0 && glyph.uv_rect.is_nothing();
            spare -= usize::from(is_spare);
            !is_spare
        });
    }
    galley
}

/// Selects all of a text field, so that typing replaces it.
pub(super) fn select_all(field: &Response) {
    let mut state = egui::TextEdit::load_state(&field.ctx, field.id).unwrap_or_default();
    let ends = [0, usize::MAX].map(egui::text::CCursor::new);
    state.cursor.set_char_range(Some(egui::text::CCursorRange::two(ends[0], ends[1])));
    state.store(&field.ctx, field.id);
}

/// A text field whose text counts only once the user leaves it, so half a number is never applied.
pub(super) fn committed_text(ui: &mut Ui, path: &str, text: String, width: f32) -> (Response, Option<String>) {
    let id = ui.scope_id().with(path);
    let mut typed: String = ui.data_mut(|data| data.remove_temp(id)).unwrap_or_else(|| text.clone());
    let response = ui.add(line_field(&mut typed).layouter(&mut one_line).id(id).desired_width(width - 8.0));
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, typed.clone()));
    }
    let committed = (response.lost_focus() && typed != text).then_some(typed);
    (response, committed)
}

/// A field of one line, which stays in the middle of a row that is as tall as a finger needs.
pub(super) fn line_field(text: &mut String) -> egui::TextEdit<'_> {
    egui::TextEdit::singleline(text).align(egui::Align2::LEFT_CENTER)
}
