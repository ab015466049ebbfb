//! Messages over the picture. News fades by itself; an error stays until it is dismissed.

use std::fmt::Display;
use std::time::{Duration, Instant};

use super::theme;

const NEWS_LASTS: Duration = Duration::from_secs(5);

#[derive(Default)]
pub(super) struct Notices {
    news: Option<(String, Instant)>,
    /// An error or a warning, and its colour.
    error: Option<(String, egui::Color32)>,
}

impl Notices {
    pub fn tell(&mut self, news: impl Into<String>) {
        self.news = Some((news.into(), Instant::now() + NEWS_LASTS));
    }

    pub fn fail(&mut self, error: impl Display) {
        self.error = Some((format!("{error:#}"), theme::ERROR));
    }

    pub fn warn(&mut self, warning: String) {
        self.error = Some((warning, theme::WARNING));
    }

    pub fn report(&mut self, outcome: Result<String, impl Display>) {
        match outcome {
            Ok(news) => self.tell(news),
            Err(error) => self.fail(error),
        }
    }

    /// Says whether there was an error to dismiss.
    pub fn dismiss(&mut self) -> bool {
        self.error.take().is_some()
    }

    /// Shows them at the foot of `area`.
    pub fn show(&mut self, context: &egui::Context, area: egui::Rect) {
        self.news.take_if(|(_, until)| *until <= Instant::now());
        if self.news.is_none() && self.error.is_none() {
            return;
        }
        let foot = area.center_bottom() - egui::vec2(0.0, 16.0);
        let layer = egui::Area::new(egui::Id::unique("notices")).order(egui::Order::Foreground);
        layer.pivot(egui::Align2::CENTER_BOTTOM).fixed_pos(foot).interactable(self.error.is_some()).show(
            context,
            |ui| {
                ui.set_max_width((area.width() - 48.0).clamp(200.0, 760.0));
                let card = egui::Frame::popup(ui.style()).inner_margin(10.0);
                if let Some((error, colour)) = self.error.clone() {
                    card.stroke(egui::Stroke::new(1.0, colour)).show(ui, |ui| {
                        ui.add(egui::Label::new(egui::RichText::new(error).monospace().color(colour)).selectable(true));
                        if ui.button("Dismiss").clicked() {
                            self.error = None;
                        }
                    });
                }
                if let Some((news, until)) = &self.news {
                    card.show(ui, |ui| ui.label(news));
                    context.request_repaint_after(until.saturating_duration_since(Instant::now()));
                }
            },
        );
    }
}
