//! Changes the user's bookmarks, in the background.

use std::path::{Path, PathBuf};

use super::command::{Change, Clash, Command, Naming, Panel, Question};
use super::shared::Shared;
use crate::bookmark;
use crate::bookmark::library::{Library, handle};
use crate::files;
use crate::platform::IS_BROWSER;
use crate::scene::Scene;

type Done = anyhow::Result<Vec<Command>>;

/// Does `work` with the disk's other errands. An open gallery then reads its folder again.
pub(super) fn in_library(shared: &Shared, work: impl FnOnce(&Library) -> Done + Send + 'static) {
    let (library, is_shown) = (shared.library(), shared.is_open(Panel::Gallery));
    shared.disk.run(move || {
        let mut commands = work(&library).unwrap_or_else(|error| vec![Command::fail(error)]);
        commands.extend(is_shown.then(|| Command::Listed(library.entries())));
        commands
    });
}

pub(super) fn list(shared: &Shared) {
    in_library(shared, |_| Ok(Vec::new()));
}

/// Writes any file and tells `news`, with the offer to undo that if it has replaced one.
pub(super) fn write_over(library: &Library, file: &Path, text: &str, news: String) -> Done {
    Ok(match library.write_over(file, text)? {
        Some(old) => {
            vec![Command::Replaced(file.to_owned(), old), Command::Offer(news, "Undo", Command::UndoReplace.into())]
        }
        None => vec![Command::Tell(news)],
    })
}

pub(super) fn change(shared: &Shared, change: Change) {
    let scene = shared.scene_now();
    in_library(shared, move |library| match change {
        Change::Name(naming, clash) => name(library, scene, naming, clash),
        Change::Update(file) => update(library, Scene { name: bookmark::glance(&file)?.name, ..scene }, file),
        Change::Delete(file) => delete(library, file),
        Change::Restore(file) => {
            library.restore(&file).map(|_| vec![Command::Tell("The bookmark is back.".to_owned())])
        }
    });
}

fn delete(library: &Library, file: PathBuf) -> Done {
    let moved = library.delete(&file)?;
    let news = if IS_BROWSER {
        "Deleted. Only this button brings it back.".to_owned()
    } else {
        format!("Moved to {}", moved.display())
    };
    let undo = Command::Bookmark(Change::Restore(moved));
    Ok(vec![Command::Moved(file, None), Command::Offer(news, "Undo delete", undo.into())])
}

fn update(library: &Library, scene: Scene, file: PathBuf) -> Done {
    let text = bookmark::to_text(&scene, Some(&files::folder_of(&file)));
    let mut commands = write_over(library, &file, &text, format!("Updated “{}”.", scene.name))?;
    commands.push(Command::Saved(scene.into(), file));
    Ok(commands)
}

fn name(library: &Library, scene: Scene, mut naming: Naming, clash: Clash) -> Done {
    let renamed = naming.renamed.clone();
    let holder = |name: &str| library.named(name).into_iter().find(|file| Some(file) != renamed.as_ref());
    let mut commands = Vec::new();
    match (clash, &renamed) {
        (Clash::Ask, _) if let Some(file) = holder(&naming.name) => {
            return Ok(vec![Command::Ask(Question::NameInUse(naming, file))]);
        }
        (Clash::Ask, _) => {}
        (Clash::KeepBoth, _) => {
            let mut numbered = (2..).map(|number: u32| format!("{} {number}", naming.name));
            naming.name = numbered.find(|name| holder(name).is_none()).unwrap_or_default();
        }
        (Clash::Replace(file), None) => return update(library, Scene { name: naming.name, ..scene }, file),
        (Clash::Replace(file), Some(_)) => commands = delete(library, file)?,
    }
    let name = naming.name;
    if let Some(file) = renamed {
        let moved = library.rename(&file, &name)?;
        commands.extend([Command::Moved(file, Some(moved)), Command::Tell(format!("Renamed to “{name}”."))]);
    } else {
        let scene = Scene { name, ..scene };
        let file = library.add(&scene)?;
        let mut news = format!("Saved “{}” to the gallery.", scene.name);
        news.extend((!IS_BROWSER).then(|| format!(" Commands know it as {}.", handle(&file))));
        commands.extend([Command::Saved(scene.into(), file), Command::Tell(news)]);
    }
    Ok(commands)
}
