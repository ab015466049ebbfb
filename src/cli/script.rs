//! `tidemarch script`

use clap::ValueEnum;

#[derive(Clone, Copy, ValueEnum)]
enum Name {
    /// Draws a film as a Slurm job array
    FilmSlurm,
    /// Draws one picture as a Slurm job array
    PosterSlurm,
    /// Draws a film with GNU parallel
    FilmParallel,
    /// Draws one picture with GNU parallel
    PosterParallel,
}

#[derive(clap::Args)]
pub(super) struct Script {
    /// The script to print. Its first lines say how to use it
    name: Name,
}

impl Script {
    pub fn run(self) -> anyhow::Result<()> {
        super::print(match self.name {
            Name::FilmSlurm => include_str!("../../scripts/film-slurm"),
            Name::PosterSlurm => include_str!("../../scripts/poster-slurm"),
            Name::FilmParallel => include_str!("../../scripts/film-parallel"),
            Name::PosterParallel => include_str!("../../scripts/poster-parallel"),
        })
    }
}
