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
            Purpose::SaveAs | Purpose::SaveTour | Purpose::Pack(_) | Purpose::Export => {}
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
    // An image that is dropped by itself is a new state of the old one. Any other just has the same name.
    let is_alone = files.len() == 2 && field.as_string().is_none_or(|field| field.is_empty());
    let is_known = |[name, _]: &[JsValue; 2]| name.as_string().is_some_and(|name| disk::is_file(Path::new(&name)));
    if !is_alone && files.as_chunks().0.iter().any(is_known) {
        app.shared.document.keep_images().unwrap_or_else(|error| app.run(Command::fail(error)));
    }
    let keep = |[name, bytes]: &[JsValue; 2]| {
        let file = PathBuf::from(name.as_string()?);
        disk::keep(&file, &Uint8Array::new(bytes).to_vec()).ok().map(|()| file)
    };
    let files: Vec<PathBuf> = files.as_chunks().0.iter().filter_map(keep).collect();
    let Some(first) = bookmark::chief_among(files.clone()).into_iter().next() else { return };
    let is_shown = |pane: &Scene| Images::of(pane).all().any(|image| image.path() == first);
    // A pane that has failed for want of an image tries again.
    app.shared.live.restarts += 1;
    let command = match field.as_string().unwrap_or_default() {
        field if field.ends_with("folder") => Command::UseFile(Purpose::Image(field), "faces".into()),
        field if !field.is_empty() => Command::UseFile(Purpose::Image(field), files[0].clone()),
        _ if app.shared.document.panes().iter().any(is_shown) => Command::DismissError,
        _ if has_extension(&first, &images::EXTENSIONS) && embedded::read(&first, embedded::SCENE).is_err() => {
            Command::Tell(format!(
                "{} carries no scene. Scenes that name it as an image can use it now.",
                first.display()
            ))
        }
        _ => return app.arrivals.files.extend(files),
    };
    app.run(command);
}
