//! `tidemarch render`

use std::path::PathBuf;

use super::arguments::{self, Progress};
use crate::bookmark::{self, files};
use crate::export::still::{SAMPLES, Still};
use crate::export::{exr_file, png_file};
use crate::param::Choice;
use crate::render::{Canvas, Gpu};
use crate::scene::march::Strategy;

#[derive(clap::Args)]
pub(super) struct Render {
    /// A bookmark file, or the name of a shipped bookmark
    scene: PathBuf,
    /// The file to write: .png, or .exr for linear light and geometry
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The picture's size in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = arguments::size)]
    size: [u32; 2],
    /// Samples a pixel; a single one passes through its centre
    #[arg(long, value_name = "N", default_value_t = SAMPLES, value_parser = arguments::samples())]
    samples: u32,
    /// March with this strategy instead of the scene's
    #[arg(long, value_name = "S", ignore_case = true, value_parser = arguments::choice(Strategy::all()))]
    strategy: Option<Strategy>,
    /// Draw the water at this time, in seconds
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    time: Option<f64>,
    /// Change one value of the scene, like formula.power=3 or 'camera.eye=(0,-3,1)'
    #[arg(long = "set", value_name = "a.b=VALUE")]
    settings: Vec<String>,
}

impl Render {
    pub fn run(mut self) -> anyhow::Result<()> {
        let format = arguments::extension(&self.output, &["png", "exr"])?;
        self.settings.extend(self.strategy.map(|strategy| format!("march.strategy={}", strategy.flag())));
        self.settings.extend(self.time.map(|time| format!("time={time:?}")));
        let scene = bookmark::patch(&bookmark::open(&self.scene)?, &self.settings)?;
        for caution in scene.cautions(self.size[1]) {
            log::warn!("{caution}");
        }
        files::check_writable(&self.output)?;

        let mut canvas = Canvas::new(&Gpu::best()?);
        let bar = Progress::new("Rendering");
        let still = Still { progress: &|share| bar.set(share), ..Still::new(&scene, self.size, self.samples) };
        let bytes = match format {
            "exr" => exr_file::encode(&still.layers(&mut canvas)?)?,
            _ => png_file::encode(&still.picture(&mut canvas)?)?,
        };
        drop(bar);
        files::write_atomically(&self.output, &bytes)?;
        super::print(&self.output.display().to_string())
    }
}
