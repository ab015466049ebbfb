//! Files that the user picks or drops.

use std::path::{Path, PathBuf};

use js_sys::{Array, Uint8Array};
use wasm_bindgen::JsValue;

use crate::bookmark::{self, embedded};
use crate::explorer::app::App;
use crate::explorer::command::{Command, Purpose};
use crate::explorer::panels::dialogs::Answer;
use crate::files::has_extension;
use crate::platform::{disk, script};
use crate::scene::Scene;
use crate::scene::images::{self, Images};

/// The browser's picker answers later, by an event. A download needs no question at all.
pub(in crate::explorer) struct Chooser(PathBuf);

impl Chooser {
    pub fn new(purpose: &Purpose, _: &Path, suggested: &str) -> Self {
        let pick = |extensions: &[&str], field: &str| script::pick_files(&format!(".{}", extensions.join(",.")), field);
        match purpose {
            // With the images and includes that the file needs.
            Purpose::Open => pick(&[&bookmark::EXTENSIONS[..], &images::EXTENSIONS].concat(), ""),
            Purpose::Image(field) => pick(&images::EXTENSIONS, field),
            Purpose::SaveAs | Purpose::SaveTour | Purpose::Export => {}
        }
        Self(suggested.into())
    }

    pub fn show(&mut self, purpose: &Purpose, _: &egui::Context) -> Answer {
        match purpose {
            Purpose::Open | Purpose::Image(_) => Answer::Cancelled,
            _ => Answer::Given(Command::UseFile(purpose.clone(), self.0.clone())),
        }
    }
}

/// `detail` holds the field that an image was picked for, and then a name and the bytes for each file.
pub(super) fn receive(app: &mut App, detail: &JsValue) {
    let detail = Array::from(detail).to_vec();
    let Some((field, files)) = detail.split_first() else { return };
    let keep = |[name, bytes]: &[JsValue; 2]| {
        let file = PathBuf::from(name.as_string()?);
        disk::keep(&file, &Uint8Array::new(bytes).to_vec()).ok().map(|()| file)
    };
    let files: Vec<PathBuf> = files.as_chunks().0.iter().filter_map(keep).collect();
    let is_shown = |file: &PathBuf| {
        let names = |pane: &Scene| Images::of(pane).all().any(|image| image.path() == file);
        app.shared.document.panes().iter().any(names)
    };
    let is_image = |file: &PathBuf| {
        has_extension(file, &images::EXTENSIONS) && (is_shown(file) || embedded::read(file, embedded::SCENE).is_err())
    };
    let kind = |file: &PathBuf| bookmark::EXTENSIONS.iter().position(|known| has_extension(file, &[known]));
    let Some(first) = files.iter().min_by_key(|file| (is_image(file), kind(file).unwrap_or(usize::MAX))) else {
        return;
    };
    let command = match field.as_string().unwrap_or_default() {
        field if field.ends_with("folder") => Command::UseFile(Purpose::Image(field), "faces".into()),
        field if !field.is_empty() => Command::UseFile(Purpose::Image(field), first.clone()),
        _ if is_shown(first) => Command::DismissError,
        _ if is_image(first) => Command::Tell(format!(
            "{} carries no scene. Scenes that name it as an image can use it now.",
            first.display()
        )),
        _ => Command::UseFile(Purpose::Open, first.clone()),
    };
    // A pane that has failed for want of an image tries again.
    app.shared.live.restarts += 1;
    app.run(command);
}
