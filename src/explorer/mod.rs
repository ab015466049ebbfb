//! The window: navigation, panels and the gallery around a live preview.

mod actions;
mod app;
mod commands;
mod controls;
mod depth;
mod dialogs;
mod document;
mod flying;
mod glide;
mod jobs;
pub(crate) mod navigation;
mod notices;
mod painter;
mod panels;
mod screen;
mod steering;
#[cfg(test)]
mod tests;
mod theme;
mod viewport;
mod window;

pub(crate) use window::{Start, run};

/// A PNG, 256 pixels a side.
pub(crate) const ICON: &[u8] = include_bytes!("../../packaging/tidemarch.png");
