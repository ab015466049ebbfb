//! The window: navigation, panels and the gallery around a live preview.

mod actions;
mod app;
mod autosave;
mod commands;
mod controls;
mod depth;
mod dialogs;
mod document;
mod errands;
mod flying;
mod glide;
mod jobs;
mod moves;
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
mod visibility;
mod window;

pub(crate) use window::{Start, run};

/// A PNG, 256 pixels a side.
pub(crate) const ICON: &[u8] = include_bytes!("../../packaging/tidemarch.png");
