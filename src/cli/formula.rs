//! `tidemarch formula`

use crate::files::InputError;
use crate::formula::custom::EXAMPLES;
use crate::formula::library::{self, Shelf};

#[derive(clap::Args)]
pub(super) struct Example {
    /// The one to print: template, map, bulb, apollonian, octahedron, gyroid, tree, or a name from the lists
    #[arg(default_value = EXAMPLES[0].0)]
    name: String,
    /// Name every shipped formula instead
    #[arg(long, conflicts_with = "name")]
    list: bool,
    /// Name the steps of hybrids and the solids of combinations instead
    #[arg(long, conflicts_with = "name")]
    steps: bool,
}

impl Example {
    pub fn run(self) -> anyhow::Result<()> {
        if self.list || self.steps {
            let wanted = library::all()
                .iter()
                .filter(|entry| if entry.shelf == Shelf::Formula { self.list } else { self.steps });
            let lines: Vec<String> =
                wanted.map(|entry| format!("{:<22} {}", entry.name, entry.declared.summary)).collect();
            return super::print(&lines.join("\n"));
        }
        let example = EXAMPLES.iter().find(|(name, _)| *name == self.name).map(|(_, source)| *source);
        let unknown = || {
            InputError::whole(
                &self.name,
                "no example or shipped formula has this name; `tidemarch formula --list` names them",
            )
        };
        super::print(example.or_else(|| Some(library::find(&self.name)?.source)).ok_or_else(unknown)?)
    }
}
