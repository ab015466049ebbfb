//! `tidemarch render`

use std::path::PathBuf;

use super::arguments::{self, Finish, Progress, Worker};
use crate::bookmark;
use crate::bookmark::looks::Look;
use crate::export::poster::Order;
use crate::export::still::Audience;
use crate::files;
use crate::measure::overshoot;
use crate::param::Choice;
use crate::platform::wait;
use crate::render::schedule::{Limits, Samples};
use crate::scene::march::Strategy;

#[derive(clap::Args)]
pub(super) struct Render {
    /// A bookmark file, or a name from `list`
    scene: PathBuf,
    /// The file to write: .png, or .exr for linear light and geometry
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    finish: Finish,
    /// Stop once the noise is under this share of white, like 0.005. --samples is then the most to take [default: 4096]
    #[arg(long, value_name = "LEVEL", value_parser = |text: &str| arguments::between(text, 1e-5, 1.0))]
    noise: Option<f64>,
    /// Stop taking samples after this long. --samples is then the most to take [default: 4096]
    #[arg(long, value_name = "S", value_parser = |text: &str| arguments::between(text, 0.001, 1e7))]
    seconds: Option<f64>,
    /// March with this strategy instead of the scene's
    #[arg(long, value_name = "S", ignore_case = true, value_parser = arguments::choice(Strategy::all()))]
    strategy: Option<Strategy>,
    /// Draw the water at this time, in seconds
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    time: Option<f64>,
    /// Light the scene with this look, before any --set
    #[arg(long, value_name = "LOOK", ignore_case = true, value_parser = arguments::choice(Look::all()))]
    look: Option<Look>,
    /// Change one value of the scene, like formula.power=3 or 'camera.eye=(0,-3,1)'
    #[arg(long = "set", value_name = "a.b=VALUE")]
    settings: Vec<String>,
    #[command(flatten)]
    worker: Worker,
}

impl Render {
    pub fn run(mut self) -> anyhow::Result<()> {
        let format = arguments::extension(&self.output, &["png", "exr"])?;
        self.settings.extend(self.strategy.map(|strategy| format!("march.strategy={}", strategy.flag())));
        self.settings.extend(self.time.map(|time| format!("time={time:?}")));
        let opened = bookmark::open_for(&self.scene, bookmark::Framing::before(&self.settings))?;
        let scene = bookmark::patch(&self.look.map(|look| look.on(&opened)).unwrap_or(opened), &self.settings)?;
        let (noise, seconds) = (self.noise, self.seconds);
        let is_limited = noise.or(seconds).is_some();
        let usual = if is_limited { arguments::MAX_SAMPLES.into() } else { Samples::AsNeeded };
        let mut poster = self.finish.poster(format == "exr", usual)?;
        if is_limited {
            poster.samples = Samples::Until(Limits { noise, seconds, samples: poster.samples.most(&scene) });
        }
        for caution in poster.cautions(&scene) {
            log::warn!("{caution}");
        }
        if scene.lens.is_some() && poster.samples.most(&scene) < 8 {
            log::warn!("a lens blurs by taking many samples, and {} is too few", poster.samples.most(&scene));
        }
        files::check_writable(&self.output)?;

        let mut canvas = self.worker.canvas()?;
        let bar = Progress::new("Rendering");
        let order = Order { share: self.worker.share, ..Order::still(&scene, &self.output) };
        let is_written = wait(poster.write(&mut canvas, &order, Audience::hearing(&bar.listener())))?;
        drop(bar);
        if !is_written {
            eprintln!("this share of the tiles is done; the last worker to finish writes {}", self.output.display());
            return Ok(());
        }
        order.anchor.remark().filter(|_| poster.positions).inspect(|remark| eprintln!("in P, {remark}"));
        if let Some(caution) =
            wait(canvas.retrying(async |canvas| overshoot::caution(canvas, &scene, poster.size).await))?
        {
            log::warn!("{caution}");
        }
        super::print(&self.output.display().to_string())
    }
}
