//! `tidemarch list`

use crate::bookmark::library::{Library, handle};
use crate::bookmark::{Contents, shipped};
use crate::param::Choice;
use crate::platform::disk::data_folder;

/// One line each: the name to use as a SCENE, the formula and the title. The user's own come last.
pub(super) fn run() -> anyhow::Result<()> {
    let line = |name: &str, contents: &Contents, mark: &str| {
        let what = contents.kind().unwrap_or(contents.cover().formula.name());
        format!("{name:<21} {what:<16}{}{mark}\n", contents.name().replace(char::is_control, " "))
    };
    let mut lines: String =
        shipped::ALL.iter().map(|shipped| line(shipped.name, &shipped.scene().into(), "")).collect();
    for entry in Library::in_data_folder(&data_folder()).entries() {
        match &entry.contents {
            Ok(contents) => lines += &line(&handle(&entry.file), contents, " (yours)"),
            Err(error) => log::warn!("{error}"),
        }
    }
    super::print(&lines)
}
