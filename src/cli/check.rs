//! `tidemarch check`

use std::path::{Path, PathBuf};

use crate::bookmark::{self, Contents, Document};
use crate::files::InputError;

#[derive(clap::Args)]
pub(super) struct Check {
    /// The files, or names from `list`
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print each as the program would save it, instead of "ok"
    #[arg(long)]
    print: bool,
}

impl Check {
    /// Goes on past a bad file, so that one run reports them all.
    pub fn run(self) -> anyhow::Result<()> {
        let mut bad = 0;
        for file in &self.files {
            match checked_text(file) {
                Ok(text) if self.print => super::print(&text)?,
                Ok(_) => super::print(&format!("{}: ok", file.display()))?,
                Err(error) if self.files.len() == 1 => return Err(error.into()),
                Err(error) => {
                    eprintln!("error: {error}");
                    bad += 1;
                }
            }
        }
        if bad == 0 {
            return Ok(());
        }
        Err(InputError::whole("check", format!("{bad} of {} files cannot be used", self.files.len())).into())
    }
}

fn checked_text(file: &Path) -> Result<String, InputError> {
    bookmark::open_any(file)?.each().into_iter().map(|contents| text_of(contents, file)).collect()
}

fn text_of(contents: Contents, file: &Path) -> Result<String, InputError> {
    let folder = crate::files::folder_of(file);
    match contents {
        Contents::Tour(tour) => Ok(bookmark::to_text(&tour, Some(&folder))),
        Contents::Comparison(comparison) => {
            for (index, pane) in comparison.panes.iter().enumerate() {
                pane.check_files()
                    .map_err(|fault| InputError::whole(file.display(), format!("panes.{index}.{fault}")))?;
            }
            Ok(bookmark::to_text(&comparison, Some(&folder)))
        }
        one => {
            let scene = one.into_scene(file)?;
            let mut remarks = scene.formula.remarks();
            remarks.extend(scene.formula.lack_of_deep_zoom().filter(|lack| !remarks.contains(lack)));
            remarks.iter().for_each(|remark| log::warn!("{}: {remark}", file.display()));
            Ok(bookmark::to_text(&scene, Some(&folder)))
        }
    }
}
