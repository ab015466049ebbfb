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
mod glide;
mod history;
mod jobs;
mod lighting;
mod live;
mod moves;
pub(crate) mod navigation;
mod opening;
mod painter;
mod panels;
mod perform;
mod pictures;
mod preferences;
mod saving;
mod screen;
mod shapes;
mod shared;
mod starters;
mod steering;
mod surveys;
#[cfg(test)]
mod tests;
mod text_fields;
mod theme;
mod thumbnails;
mod visibility;
mod watch;
mod window;

pub(crate) use app::Start;
pub(crate) use window::run;

/// A PNG, 256 pixels a side.
pub(crate) const ICON: &[u8] = include_bytes!("../../packaging/tidemarch.png");

/// Asks for one painting of the window, where `request_repaint` would give two.
fn wake(context: &egui::Context) {
    context.request_repaint_after(std::time::Duration::from_millis(1));
}
