//! `tidemarch [SCENE]`

use std::path::Path;

use crate::bookmark::{self, InputError, shipped};
use crate::explorer::{self, Start};

pub(super) fn run(scene: Option<&Path>) -> anyhow::Result<()> {
    let name =
        scene.filter(|scene| !scene.exists()).and_then(Path::to_str).filter(|name| shipped::find(name).is_none());
    let program = <super::Arguments as clap::CommandFactory>::command();
    let mut commands = program.get_subcommands().map(clap::Command::get_name);
    if let Some((name, meant)) =
        name.and_then(|name| Some((name, commands.find(|known| strsim::damerau_levenshtein(name, known) == 1)?)))
    {
        return Err(InputError::whole(name, format!("no such file or command; did you mean `{meant}`?")).into());
    }
    let contents = bookmark::open_any(scene.unwrap_or(Path::new(shipped::START)))?;
    explorer::run(Start { contents, may_recover: scene.is_none() })
}
