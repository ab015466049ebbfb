//! `tidemarch pack`

use std::path::PathBuf;

use crate::bookmark::library::Library;
use crate::bookmark::{self, Contents, pack};
use crate::files::{self, InputError};
use crate::platform::disk;

#[derive(clap::Args)]
pub(super) struct Pack {
    /// Scenes, comparisons, tours or other packs
    #[arg(value_name = "SCENE|TOUR", required_unless_present = "gallery")]
    files: Vec<PathBuf>,
    /// Take all of your own bookmarks too
    #[arg(long)]
    gallery: bool,
    /// The file to write
    #[arg(short, long, value_name = "OUT.tidemarch")]
    output: PathBuf,
}

impl Pack {
    /// A bookmark of the gallery that cannot be read is left out; the command then fails at its end.
    pub fn run(self) -> anyhow::Result<()> {
        super::arguments::extension(&self.output, &[pack::EXTENSION])?;
        let mut all = Vec::new();
        for file in &self.files {
            let mut contents = bookmark::open_any(file)?;
            contents.name_after(file);
            if let Contents::Imported(imported) = &contents {
                let tour = imported.tour.clone().map(|tour| Contents::Tour(tour).named(contents.name()));
                all.push(contents.into_scene(file)?.into());
                all.extend(tour);
            } else {
                all.extend(contents.each());
            }
        }
        let (own, errors) =
            if self.gallery { Library::in_data_folder(&disk::data_folder()).everything() } else { Default::default() };
        errors.iter().for_each(|error| eprintln!("error: {error}"));
        all.extend(own);
        files::check_writable(&self.output)?;
        pack::write(all, &self.output)?;
        super::print(&self.output.display().to_string())?;
        anyhow::ensure!(
            errors.is_empty(),
            InputError::whole("pack", format!("it has left out {} of your bookmarks", errors.len()))
        );
        Ok(())
    }
}
