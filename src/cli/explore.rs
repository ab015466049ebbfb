//! `tidemarch [SCENE]`

use std::path::Path;

use crate::bookmark::{self, link, shipped};
use crate::explorer::{self, Start};
use crate::files::InputError;

pub(super) fn run(scene: Option<&Path>) -> anyhow::Result<()> {
    let bookmark = scene.and_then(bookmark::own_file);
    if let Some(link) = scene
        .filter(|scene| !scene.exists() && bookmark.is_none())
        .and_then(Path::to_str)
        .filter(|text| link::is_link(text))
    {
        return explorer::run(Start::of_link(link)?);
    }
    let contents = bookmark::open_any(scene.unwrap_or(Path::new(shipped::START))).map_err(|error| {
        let name = scene.filter(|scene| !scene.exists()).and_then(Path::to_str).unwrap_or_default();
        let program = <super::Arguments as clap::CommandFactory>::command();
        let mut commands = program.get_subcommands().map(clap::Command::get_name);
        let meant = commands.find(|known| strsim::damerau_levenshtein(name, known) == 1);
        meant
            .map_or(error, |meant| InputError::whole(name, format!("no such file or command; did you mean `{meant}`?")))
    })?;
    explorer::run(Start { contents, bookmark, may_recover: scene.is_none(), link: None })
}
