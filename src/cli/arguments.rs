//! Arguments that several commands share.

use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressStyle};

use crate::bookmark::shipped;
use crate::export::poster::{self, Format, Poster};
use crate::export::share::Share;
use crate::export::stereo::{Layout, Stereo};
use crate::export::still::MAX_SIDE;
use crate::export::view::View;
use crate::files::{self, InputError};
use crate::host::best_gpu;
use crate::param::Choice;
use crate::render::Canvas;
use crate::render::schedule::Samples;
use crate::scene::Scene;

pub(super) const MAX_SAMPLES: u32 = 4096;

/// Reads `1920x1080`, with either `x` or `×`.
pub(super) fn size(text: &str) -> Result<[u32; 2], String> {
    size_up_to(text, MAX_SIDE)
}

pub(super) fn size_up_to(text: &str, most: u32) -> Result<[u32; 2], String> {
    let form = || "write it as WIDTHxHEIGHT, like 1920x1080".to_owned();
    let (width, height) = text.split_once(['x', 'X', '×']).ok_or_else(form)?;
    let side = |side: &str| match side.trim().parse::<u64>() {
        Ok(side) if (1..=u64::from(most)).contains(&side) => Ok(side as u32),
        Ok(_) => Err(format!("each side may be 1 to {most} pixels")),
        Err(_) => Err(form()),
    };
    Ok([side(width)?, side(height)?])
}

/// How a picture is drawn and stored.
#[derive(clap::Args)]
pub(super) struct Finish {
    /// The picture's size in pixels; in stereo, each eye's [default: 1280x720; 2048x1024 for a panorama; 2048x2048 for a dome]
    #[arg(long, value_name = "WxH", value_parser = |text: &str| size_up_to(text, poster::MAX_SIDE))]
    size: Option<[u32; 2]>,
    /// Samples a pixel; a single one passes through its centre [default: as many as each part needs, up to 16, or 64 through a lens, or the scene's own under traced light]
    #[arg(long, value_name = "N", value_parser = samples())]
    samples: Option<u32>,
    /// Bits a channel of a PNG
    #[arg(long, value_name = "N", default_value = "8", value_parser = ["8", "16"])]
    bits: String,
    /// Leave the sky clear
    #[arg(long)]
    transparent: bool,
    /// Give an EXR a position pass, which lines up with `mesh` and `camera`
    #[arg(long)]
    position: bool,
    /// Draw every direction, as a 360° equirectangular picture
    #[arg(long)]
    panorama: bool,
    /// Draw half of all directions, as a round fish-eye for a dome
    #[arg(long, conflicts_with = "panorama")]
    dome: bool,
    /// How far below the top of the dome the camera's target appears, from 0 to 90 [default: 0]
    #[arg(long, value_name = "DEGREES", requires = "dome", value_parser = |text: &str| between(text, 0.0, 90.0))]
    tilt: Option<f64>,
    /// Draw a picture for each eye. With --panorama it is 360° stereo
    #[arg(long, value_name = "LAYOUT", ignore_case = true, value_parser = choice(Layout::all()))]
    stereo: Option<Layout>,
    /// How far apart the eyes are, as a share of the distance to the target [default: 0.03]
    #[arg(long, value_name = "VIEWS", requires = "stereo", value_parser = eye_distance)]
    eye_distance: Option<f64>,
    /// What is this many times as far as the target appears at the screen [default: 1]
    #[arg(long, value_name = "VIEWS", requires = "stereo", conflicts_with_all = ["panorama", "dome"], value_parser = |text: &str| between(text, 0.001, 1e6))]
    convergence: Option<f64>,
}

/// The part that this run plays among several.
#[derive(clap::Args)]
pub(super) struct Worker {
    /// Draw only the Kth of N shares of the frames or the tiles, and none that another worker is drawing
    #[arg(long, value_name = "K/N")]
    pub share: Option<Share>,
    /// Fail if there is no GPU, rather than draw on the CPU
    #[arg(long)]
    require_gpu: bool,
}

impl Worker {
    pub fn canvas(&self) -> anyhow::Result<Canvas> {
        let gpu = best_gpu()?;
        if gpu.is_software() {
            let node = std::env::var("SLURMD_NODENAME").map_or("this worker".to_owned(), |name| format!("node {name}"));
            let name = &gpu.info().name;
            anyhow::ensure!(
                !self.require_gpu,
                "{node} has no GPU that works, only {name}; `tidemarch info` lists its adapters"
            );
            if self.share.is_some() {
                log::warn!(
                    "{node} has no GPU that works, so it draws on the CPU with {name}; --require-gpu refuses that"
                );
            }
        }
        Ok(Canvas::new(&gpu))
    }
}

impl Finish {
    /// `samples` are taken unless a number is given.
    pub fn poster(&self, is_exr: bool, samples: Samples) -> Result<Poster, InputError> {
        let (view, usual) = match (self.panorama, self.dome) {
            (true, _) => (View::Panorama, [2048, 1024]),
            (_, true) => (View::Dome { tilt: self.tilt.unwrap_or_default() }, [2048, 2048]),
            _ => (View::Camera, [1280, 720]),
        };
        let size = self.size.unwrap_or(usual);
        if self.dome && size[0] != size[1] {
            return Err(InputError::whole("--size", "a picture for a dome is square"));
        }
        if self.panorama && size[0] != 2 * size[1] {
            return Err(InputError::whole("--size", "a panorama is twice as wide as it is tall"));
        }
        if self.position && !is_exr {
            return Err(InputError::whole("--position", "only an EXR can hold it"));
        }
        let png = if self.bits == "16" { Format::Png16 } else { Format::Png };
        let format = if is_exr { Format::Exr } else { png };
        let stereo = self.stereo.map(|layout| Stereo {
            layout,
            eye_distance: self.eye_distance.unwrap_or(Stereo::default().eye_distance),
            convergence: self.convergence.unwrap_or(Stereo::default().convergence),
        });
        let samples = self.samples.map_or(samples, Samples::Exactly);
        let poster = Poster {
            format,
            transparent: self.transparent,
            positions: self.position,
            view,
            stereo,
            ..Poster::new(size, samples)
        };
        poster.fault().map_or(Ok(poster), |cause| Err(InputError::whole("--stereo", cause)))
    }
}

/// One of `all`, by its name in lower case with hyphens.
pub(super) fn choice<T: Choice + Clone + Send + Sync + 'static>(all: Vec<T>) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(Choice::flag)).try_map(move |name: String| {
        all.iter().find(|value| value.flag().eq_ignore_ascii_case(&name)).cloned().ok_or("no such name")
    })
}

pub(super) fn samples() -> impl TypedValueParser<Value = u32> {
    clap::value_parser!(u32).range(1..=i64::from(MAX_SAMPLES))
}

pub(super) fn between(text: &str, least: f64, most: f64) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|number| (least..=most).contains(number));
    number.ok_or_else(|| format!("write a number from {least} to {most}"))
}

fn eye_distance(text: &str) -> Result<f64, String> {
    between(text, 0.0, 1.0).map_err(|form| format!("{form}: it is a share of the distance to the target, like 0.03"))
}

/// Which of `known` the file's name ends in.
pub(super) fn extension<'a>(file: &Path, known: &[&'a str]) -> Result<&'a str, InputError> {
    let found = known.iter().find(|known| files::has_extension(file, &[known]));
    found
        .copied()
        .ok_or_else(|| InputError::whole(file.display(), format!("the name must end in .{}", known.join(" or ."))))
}

/// A bar on stderr, shown only in a terminal.
pub(super) struct Progress(ProgressBar);

impl Progress {
    const STEPS: u64 = 1000;

    pub fn new(doing: &'static str) -> Self {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%  {elapsed} so far, {eta} to go");
        let bar = ProgressBar::new(Self::STEPS).with_message(doing).with_finish(indicatif::ProgressFinish::AndClear);
        Self(bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())))
    }

    pub fn set(&self, share: f64) {
        self.0.set_position((share * Self::STEPS as f64) as u64);
    }

    pub fn listener(&self) -> impl Fn(f64) -> anyhow::Result<()> {
        |share: f64| {
            self.set(share);
            Ok(())
        }
    }
}

/// What results call a scene: the name it ships under, or else its own.
pub(super) fn label(argument: &Path, scene: &Scene) -> String {
    let shipped = shipped::find(&argument.to_string_lossy()).filter(|_| !argument.is_file());
    shipped.map_or_else(|| scene.name.clone(), |shipped| shipped.name.to_owned())
}
