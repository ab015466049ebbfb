//! `tidemarch import`

use std::path::PathBuf;

use super::arguments;
use crate::bookmark::{self, Contents, import::import};

#[derive(clap::Args)]
pub(super) struct Import {
    /// A Mandelbulber .fract file, or a Fragmentarium .frag or .preset file
    file: PathBuf,
    /// The bookmark to write
    #[arg(short, long, value_name = "OUT.ron")]
    output: PathBuf,
    /// The Fragmentarium preset to take [default: Default, or else the first]
    #[arg(long, value_name = "NAME")]
    preset: Option<String>,
    /// Write a tour of its keyframe presets instead
    #[arg(long, conflicts_with = "preset")]
    tour: bool,
}

impl Import {
    pub fn run(self) -> anyhow::Result<()> {
        arguments::extension(&self.output, &["ron"])?;
        if self.tour {
            bookmark::save(&bookmark::open_tour(&self.file)?, &self.output)?;
        } else {
            let scene =
                Contents::Imported(import(&self.file, self.preset.as_deref())?.into()).into_scene(&self.file)?;
            bookmark::save(&scene, &self.output)?;
        }
        super::print(&self.output.display().to_string())
    }
}
