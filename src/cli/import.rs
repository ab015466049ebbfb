//! `tidemarch import`

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::Context;

use super::arguments;
use crate::bookmark::Contents;
use crate::files::{self, InputError};
use crate::import::{EXTENSIONS, import};

#[derive(clap::Args)]
pub(super) struct Import {
    /// Mandelbulber .fract files, Fragmentarium .frag or .preset files, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The bookmark to write; for several files or a folder, the folder to write them in
    #[arg(short, long, value_name = "OUT.ron|FOLDER")]
    output: PathBuf,
    /// The Fragmentarium preset to take [default: Default, or else the first]
    #[arg(long, value_name = "NAME")]
    preset: Option<String>,
    /// Write a tour of its keyframes instead
    #[arg(long, conflicts_with = "preset")]
    tour: bool,
}

/// Adds the scenes under `folder`, in order, each with its path from there after `within`. Links to folders are not followed.
fn gather(folder: &Path, within: &Path, found: &mut Vec<(PathBuf, PathBuf)>) -> Result<(), InputError> {
    let unreadable = |error: std::io::Error| InputError::whole(folder.display(), format!("cannot read it: {error}"));
    let mut entries = folder.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>).map_err(unreadable)?;
    entries.sort_by_key(std::fs::DirEntry::file_name);
    for entry in entries {
        let (path, name) = (entry.path(), within.join(entry.file_name()));
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            gather(&path, &name, found)?;
        } else if files::has_extension(&path, &[EXTENSIONS, crate::import::MANDELBULB3D].concat())
            && !files::is_apple_double(&path)
        {
            found.push((path, name));
        }
    }
    Ok(())
}

impl Import {
    pub fn run(self) -> anyhow::Result<()> {
        let is_to_folder = self.output.is_dir() || self.output.to_string_lossy().ends_with(std::path::is_separator);
        match &self.files[..] {
            [file] if !file.is_dir() && !is_to_folder => {
                arguments::extension(&self.output, &["ron"])?;
                self.convert(file, &self.output).map(drop)
            }
            _ => self.convert_all(),
        }
    }

    /// Says whether anything will look different.
    fn convert(&self, file: &Path, output: &Path) -> anyhow::Result<bool> {
        let mut imported = import(file, self.preset.as_deref())?;
        let (tour, has_notes) = (imported.tour.take(), !imported.notes.is_empty());
        if self.tour && tour.is_none() {
            let cause = imported
                .notes
                .iter()
                .find(|note| note.contains("animation"))
                .map_or("it has no keyframes", String::as_str);
            return Err(InputError::whole(file.display(), format!("this is not a tour: {cause}")).into());
        }
        let scene = Contents::Imported(imported.into()).into_scene(file)?;
        if let Some(folder) = output.parent().filter(|_| output != self.output) {
            std::fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
        }
        let contents = match tour {
            Some(tour) if self.tour => Contents::Tour(tour),
            tour => {
                tour.inspect(|tour| {
                    log::warn!("{}: `--tour` writes its {} keyframes as a tour", file.display(), tour.stops.len())
                });
                scene.into()
            }
        };
        let text = contents.to_text(Some(&files::folder_of(output)));
        let written = match output == self.output {
            true => files::write_atomically(output, text.as_bytes()).map(|()| output.to_owned())?,
            false => files::write_beside_others(output, text.as_bytes())?,
        };
        if written != output {
            log::warn!("{} holds something else, and is left as it is", output.display());
        }
        super::print(&written.display().to_string()).map(|()| has_notes)
    }

    /// Goes on past a file that is refused, so that one run reports them all.
    fn convert_all(&self) -> anyhow::Result<()> {
        if files::has_extension(&self.output, &["ron"]) || self.output.is_file() {
            return Err(
                InputError::whole(self.output.display(), "several scenes need a folder to be written in").into()
            );
        }
        let mut found = Vec::new();
        for given in &self.files {
            if given.is_dir() {
                gather(given, Path::new(""), &mut found)?;
            } else {
                found.push((given.clone(), given.file_name().unwrap_or_default().into()));
            }
        }
        if found.is_empty() {
            return Err(InputError::whole(self.files[0].display(), "it holds no .fract, .frag or .preset file").into());
        }
        let (mut taken, [mut same, mut different, mut refused]) = (HashSet::new(), [0; 3]);
        for (file, name) in &found {
            // Two scenes of one name must not replace each other, even where case does not count.
            let stem = name.file_stem().unwrap_or_default().display();
            let named = |copy: u32| {
                name.with_file_name(if copy == 1 { format!("{stem}.ron") } else { format!("{stem}-{copy}.ron") })
            };
            let free =
                (1..).map(named).find(|name| taken.insert(name.to_string_lossy().to_lowercase())).unwrap_or_default();
            match self.convert(file, &self.output.join(free)) {
                Ok(false) => same += 1,
                Ok(true) => different += 1,
                Err(error) if error.is::<InputError>() => {
                    eprintln!("error: {error:#}");
                    refused += 1;
                }
                Err(error) => return Err(error),
            }
        }
        let (done, all) = (same + different, found.len());
        super::print(&format!(
            "Imported {done} of {all}: {same} with no notes, {different} with notes, {refused} refused."
        ))?;
        if refused == 0 {
            Ok(())
        } else {
            Err(InputError::whole("import", format!("{refused} of {all} files were refused")).into())
        }
    }
}
