//! Changes the user's bookmarks, in the background.

use std::path::PathBuf;
use std::sync::Arc;

use super::command::{Change, Clash, Command, Naming, Panel, Question};
use super::shared::Shared;
use crate::bookmark::library::{Entry, Library, handle};
use crate::bookmark::{self, Contents};
use crate::platform::IS_BROWSER;
use crate::scene::comparison::Comparison;
use crate::scene::tour::Tour;

type Done = anyhow::Result<Vec<Command>>;

/// Does `work` with the disk's other errands. An open gallery then reads its folder again.
pub(super) fn in_library(shared: &Shared, work: impl FnOnce(&Library) -> Done + Send + 'static) {
    let (library, is_shown) = (shared.library(), shared.is_open(Panel::Gallery));
    shared.disk.run(move || {
        let mut commands = work(&library).unwrap_or_else(|error| vec![Command::fail(error)]);
        commands.extend(is_shown.then(|| Command::Listed(library.entries(), library.formers())));
        commands
    });
}

pub(super) fn list(shared: &Shared) {
    in_library(shared, |_| Ok(Vec::new()));
}

/// Tells `news`, with the offer to undo that if it has sent anything to the list of `former` bookmarks.
pub(super) fn with_undo(news: String, former: Option<PathBuf>) -> Command {
    match former {
        Some(former) => {
            Command::Offer(news, "Undo", Command::Bookmark(Change::Restore { former, is_undone: true }).into())
        }
        None => Command::Tell(news),
    }
}

/// What was open when a change was asked for.
struct Open {
    view: Comparison,
    active: usize,
    tour: Arc<Tour>,
}

pub(super) fn change(shared: &Shared, change: Change) {
    let document = &shared.document;
    let open = Open { view: shared.comparison_now(), active: document.active(), tour: Arc::clone(document.tour()) };
    in_library(shared, move |library| match change {
        Change::Name(naming, clash) => name(library, open.view.into(), naming, clash),
        Change::Update(file) => update(library, open, file),
        Change::Delete(file) => delete(library, file),
        Change::Restore { former, is_undone } => {
            let file = library.restore(&former, is_undone)?;
            let name =
                library.read(&file).ok().filter(|_| library.holds(&file)).map(|back| format!("“{}”", back.name()));
            Ok(vec![Command::Tell(format!("{} is back.", name.unwrap_or(file.display().to_string())))])
        }
        Change::ForgetFormers => library.forget_formers().map(|()| Vec::new()),
    });
}

/// Adds to the gallery all that has been read already, and all that `files` hold.
pub(super) fn take_all(shared: &Shared, mut all: Vec<Contents>, files: Vec<PathBuf>) {
    in_library(shared, move |library| {
        let mut errors = Vec::new();
        for file in files {
            match bookmark::open_any(&file) {
                Ok(mut contents) => {
                    contents.name_after(&file);
                    all.extend(contents.each());
                }
                Err(error) => errors.push(error.to_string()),
            }
        }
        let (count, added) = (all.len(), library.add_all(all)?);
        let known = if added < count { format!(" It had the other {} already.", count - added) } else { String::new() };
        let news = Command::Tell(format!("Added {added} to the gallery.{known}"));
        Ok([Command::Open(Panel::Gallery, true), news].into_iter().chain(left_out(&errors)).collect())
    });
}

/// Names the first few of the files that could not be taken.
pub(super) fn left_out(errors: &[String]) -> Option<Command> {
    let first = errors[..errors.len().min(4)].join("\n");
    (!errors.is_empty()).then(|| Command::Fail(format!("{} left out:\n{first}", errors.len())))
}

fn delete(library: &Library, file: PathBuf) -> Done {
    let name = Entry { contents: library.read(&file), file: file.clone() }.name();
    let undo = Command::Bookmark(Change::Restore { former: library.delete(&file)?, is_undone: true });
    let news = format!("Deleted “{name}”. The gallery keeps it under “Deleted and replaced”.");
    Ok(vec![Command::Moved(file, None), Command::Offer(news, "Undo delete", undo.into())])
}

fn update(library: &Library, Open { mut view, active, tour }: Open, file: PathBuf) -> Done {
    let (old, is_comparing) = (library.read(&file)?, view.panes.len() > 1);
    let (new, with) = match old {
        Contents::Tour(_) if tour.stops.is_empty() => anyhow::bail!("“{}” is a tour, and none is open.", old.name()),
        Contents::Tour(_) => (Contents::Tour(Tour::clone(&tour)), String::new()),
        Contents::Scene(_) if is_comparing => {
            (view.panes.remove(active).into(), format!(" with pane {}", char::from(b'A' + active as u8)))
        }
        _ => (view.into(), String::new()),
    };
    replace(library, new.named(old.name()), file, &with)
}

fn replace(library: &Library, mut contents: Contents, file: PathBuf, with: &str) -> Done {
    let former = library.update(&file, &mut contents)?;
    Ok(vec![with_undo(format!("Updated “{}”{with}.", contents.name()), former), Command::Saved(contents, file)])
}

fn name(library: &Library, contents: Contents, mut naming: Naming, clash: Clash) -> Done {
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
        (Clash::Replace(file), None) => return replace(library, contents.named(&naming.name), file, ""),
        (Clash::Replace(file), Some(_)) => commands = delete(library, file)?,
    }
    let name = naming.name;
    if let Some(file) = renamed {
        let moved = library.rename(&file, &name)?;
        commands.extend([Command::Moved(file, Some(moved)), Command::Tell(format!("Renamed to “{name}”."))]);
    } else {
        let mut contents = contents.named(&name);
        let file = library.add(&mut contents)?;
        let what = if contents.kind().is_some() { "the comparison " } else { "" };
        let mut news = format!("Saved {what}“{name}” to the gallery.");
        news.extend((!IS_BROWSER).then(|| format!(" Commands know it as {}.", handle(&file))));
        commands.extend([Command::Saved(contents, file), Command::Tell(news)]);
    }
    Ok(commands)
}
