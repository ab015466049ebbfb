//! Messages over the picture. News fades by itself; an error stays until it is dismissed.

use std::time::Duration;

use web_time::Instant;

use crate::explorer::command::Command;
use crate::explorer::gestures::clicked_once;
use crate::explorer::shared::Shared;
use crate::explorer::theme;
use crate::measure::bidi::legible;

const NEWS_LASTS: Duration = Duration::from_secs(5);
/// An offer lasts this long once the user has gone on to something else.
const OFFER_LASTS: Duration = Duration::from_secs(10);

/// News with a button.
struct Offer {
    news: String,
    label: &'static str,
    command: Command,
    until: Option<Instant>,
}

#[derive(Default)]
pub(in crate::explorer) struct Notices {
    news: Option<(String, Instant)>,
    offer: Option<Offer>,
    /// An error or a warning, and its colour.
    error: Option<(String, egui::Color32)>,
}

impl Notices {
    pub fn tell(&mut self, news: String) {
        self.news = Some((news, Instant::now() + NEWS_LASTS));
    }

    pub fn offer(&mut self, news: String, label: &'static str, command: Command) {
        (self.news, self.offer) = (None, Some(Offer { news, label, command, until: None }));
    }

    pub fn fail(&mut self, error: String) {
        self.error = Some((error, theme::ERROR));
    }

    pub fn warn(&mut self, warning: String) {
        self.error = Some((warning, theme::WARNING));
    }

    /// Says whether there was one.
    pub fn dismiss_error(&mut self) -> bool {
        self.error.take().is_some()
    }

    /// Says whether there was one.
    pub fn dismiss_offer(&mut self) -> bool {
        self.offer.take().is_some()
    }

    /// For screen readers.
    #[cfg(target_family = "wasm")]
    pub fn in_words(&self) -> String {
        let (error, news) = (self.error.iter().map(|(error, _)| error), self.news.iter().map(|(news, _)| news));
        error.chain(news).chain(self.offer.iter().map(|offer| &offer.news)).map(|text| format!("{text}\n")).collect()
    }

    /// Shows them at the foot of `area`.
    pub fn show(&mut self, shared: &Shared, context: &egui::Context, area: egui::Rect) {
        let now = Instant::now();
        if let Some(offer) = self.offer.as_mut().filter(|_| !shared.document.is_settled()) {
            offer.until.get_or_insert(now + OFFER_LASTS);
        }
        self.news.take_if(|(_, until)| *until <= now);
        self.offer.take_if(|offer| offer.until.is_some_and(|until| until <= now));
        let ends = self.news.iter().map(|(_, until)| *until).chain(self.offer.as_ref().and_then(|offer| offer.until));
        ends.for_each(|until| context.request_repaint_after(until - now));
        let has_offer = self.offer.is_some() && !shared.is_ui_hidden;
        if self.news.is_none() && self.error.is_none() && !has_offer {
            return;
        }
        let layer = egui::Area::new(egui::Id::unique("notices")).order(egui::Order::Foreground);
        let layer = layer.pivot(egui::Align2::CENTER_BOTTOM).fixed_pos(area.center_bottom() - egui::vec2(0.0, 12.0));
        layer.interactable(self.error.is_some() || has_offer).show(context, |ui| {
            ui.set_max_width((area.width() - 48.0).clamp(200.0, 760.0));
            let card = egui::Frame::popup(ui.style()).inner_margin(8.0);
            if let Some((error, colour)) = self.error.clone() {
                card.stroke(egui::Stroke::new(1.0, colour)).show(ui, |ui| {
                    ui.add(egui::Label::new(egui::RichText::new(error).monospace().color(colour)).selectable(true));
                    self.error.take_if(|_| ui.button("Dismiss").clicked());
                });
            }
            if let Some((news, _)) = &self.news {
                card.show(ui, |ui| ui.label(legible(news)));
            }
            if has_offer {
                card.stroke(egui::Stroke::new(1.0, theme::ACCENT)).show(ui, |ui| self.show_offer(shared, ui));
            }
        });
    }

    fn show_offer(&mut self, shared: &Shared, ui: &mut egui::Ui) {
        let Some(offer) = &self.offer else { return };
        ui.label(legible(&offer.news));
        let (is_taken, is_declined) =
            ui.horizontal(|ui| (clicked_once(&ui.button(offer.label)), ui.button("Dismiss").clicked())).inner;
        if let Some(offer) = self.offer.take_if(|_| is_taken || is_declined).filter(|_| is_taken) {
            shared.send(offer.command);
        }
    }
}
