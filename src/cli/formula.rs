//! `tidemarch formula`

use clap::builder::PossibleValuesParser;

use crate::formula::custom::EXAMPLES;

#[derive(clap::Args)]
pub(super) struct Example {
    /// The one to print
    #[arg(default_value = EXAMPLES[0].0, value_parser = PossibleValuesParser::new(EXAMPLES.map(|(name, _)| name)))]
    name: String,
}

impl Example {
    pub fn run(self) -> anyhow::Result<()> {
        EXAMPLES.iter().filter(|(name, _)| *name == self.name).try_for_each(|(_, source)| super::print(source))
    }
}
