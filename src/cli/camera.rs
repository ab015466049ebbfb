//! `tidemarch camera`

use std::path::PathBuf;

use super::arguments;
use crate::bookmark::{self, Contents};
use crate::export::{camera_file, poster};
use crate::scene::anchor::Anchor;
use crate::scene::tour::Tour;

#[derive(clap::Args)]
pub(super) struct Camera {
    /// A tour, or a scene for a camera that stands still
    tour: PathBuf,
    /// The file to write: .glb or .gltf
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The size of the film, which gives the camera its shape
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = |text: &str| arguments::size_up_to(text, poster::MAX_SIDE))]
    size: [u32; 2],
    /// Change one value of every stop's scene, like camera.fov=40
    #[arg(long = "set", value_name = "a.b=VALUE")]
    settings: Vec<String>,
}

impl Camera {
    pub fn run(self) -> anyhow::Result<()> {
        arguments::extension(&self.output, &["glb", "gltf"])?;
        let contents = bookmark::open_any(&self.tour)?;
        let still = |contents: Contents| contents.into_scene(&self.tour).map(|scene| Tour::of(&scene));
        let mut tour = contents.tour(&self.tour).map_or_else(|| still(contents), Ok)?;
        for stop in &mut tour.stops {
            stop.scene = bookmark::patch(&stop.scene, &self.settings)?;
        }
        camera_file::write(&tour, self.size, &self.output)?.inspect(|caution| log::warn!("{caution}"));
        Anchor::of_tour(&tour).remark().inspect(|remark| eprintln!("{remark}"));
        if tour.frames() > 1 {
            eprintln!("frames 0 to {}, at {} a second", tour.frames() - 1, tour.fps);
        }
        super::print(&self.output.display().to_string())
    }
}
