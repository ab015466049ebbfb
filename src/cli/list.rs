//! `tidemarch list`

use crate::bookmark::library::{Library, handle};
use crate::bookmark::shipped;
use crate::param::Choice;
use crate::platform::disk::data_folder;
use crate::scene::Scene;

/// One line each: the name to use as a SCENE, the formula and the title. The user's own come last.
pub(super) fn run() -> anyhow::Result<()> {
    let line = |name: &str, scene: &Scene, mark: &str| {
        format!("{name:<21} {:<16}{}{mark}\n", scene.formula.name(), scene.name.replace(char::is_control, " "))
    };
    let mut lines: String = shipped::ALL.iter().map(|shipped| line(shipped.name, &shipped.scene(), "")).collect();
    for entry in Library::in_data_folder(&data_folder()).entries() {
        match &entry.scene {
            Ok(scene) => lines += &line(&handle(&entry.file), scene, " (yours)"),
            Err(error) => log::warn!("{error}"),
        }
    }
    super::print(&lines)
}
