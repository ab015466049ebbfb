//! The panels around the picture, one a file.

pub(super) mod compare;
pub(super) mod export;
pub(super) mod formula_editor;
pub(super) mod gallery;
mod gradient;
pub(super) mod help;
pub(super) mod instruments;
pub(super) mod menu;
pub(super) mod mutate;
pub(super) mod settings;
pub(super) mod status;
pub(super) mod timeline;
mod water;
