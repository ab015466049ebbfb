//! The window: navigation, panels and the gallery around a live preview.
//!
//! A panel owns its state, reads the rest from [`shared::Shared`], and asks for every other change by sending a
//! [`command::Command`]. Only [`app::App`] knows all the panels, and it carries the commands out.

mod actions;
mod app;
mod autosave;
mod bookmarks;
mod command;
mod controls;
mod depth;
mod diving;
mod document;
mod errands;
mod flying;
mod gestures;
mod glide;
mod history;
mod jobs;
mod lighting;
mod live;
mod moves;
pub(crate) mod navigation;
mod opening;
mod panels;
mod perform;
mod pictures;
mod preferences;
mod saving;
mod screen;
mod shapes;
mod shared;
mod shell;
mod starters;
mod steering;
mod surveys;
#[cfg(test)]
mod tests;
mod text_fields;
mod theme;
mod thumbnails;
mod watch;

pub(crate) use app::Start;
#[cfg(not(target_family = "wasm"))]
pub(crate) use shell::run;

/// A PNG, 256 pixels a side.
pub(crate) const ICON: &[u8] = include_bytes!("../../packaging/tidemarch.png");

/// A window under this many points wide is laid out as a phone is.
const PHONE_WIDTH: f32 = 600.0;

/// Asks for one painting of the window, where `request_repaint` would give two.
fn wake(context: &egui::Context) {
    match context.data(|data| data.get_temp::<egui::Context>(egui::Id::NULL)) {
        Some(successor) => wake(&successor),
        None => context.request_repaint_after(std::time::Duration::from_millis(1)),
    }
}

/// Forwards repaint requests from the old context to the new one.
#[cfg(target_family = "wasm")]
fn succeed(old: &egui::Context, new: &egui::Context) {
    old.data_mut(|data| data.insert_temp(egui::Id::NULL, new.clone()));
}

/// Whether it is a page as narrow as a phone, or as low as one on its side.
fn is_phone(context: &egui::Context) -> bool {
    let size = context.content_rect().size();
    crate::platform::IS_BROWSER && (size.x < PHONE_WIDTH || size.y < 440.0)
}
