//! `tidemarch animate`

use std::ops::Range;
use std::path::PathBuf;

use super::arguments::{Finish, Progress, Worker};
use crate::bookmark;
use crate::export::film::Film;
use crate::export::mp4::Encoder;
use crate::export::still::Audience;
use crate::files::{self, InputError};
use crate::platform::wait;
use crate::render::schedule::Samples;
use crate::scene::anchor::Anchor;

#[derive(clap::Args)]
pub(super) struct Animate {
    /// A tour file, or a Mandelbulber or Fragmentarium file with keyframes
    tour: PathBuf,
    /// A folder for numbered frames, or an .mp4 file
    #[arg(short, long, value_name = "DIR|OUT.mp4", required_unless_present = "count")]
    output: Option<PathBuf>,
    /// Only the frames from A up to, but not including, B. Either may be left out
    #[arg(long, value_name = "A..B", value_parser = frames)]
    frames: Option<Range<u32>>,
    #[command(flatten)]
    finish: Finish,
    /// Motion blur: how long the shutter is open, from 0 to 360; 180 is usual in cinema [default: the tour's]
    #[arg(long, value_name = "DEGREES", value_parser = shutter)]
    shutter: Option<f64>,
    /// Write the frames as EXR
    #[arg(long)]
    exr: bool,
    /// Print the number of frames, and draw nothing
    #[arg(long)]
    count: bool,
    #[command(flatten)]
    worker: Worker,
}

fn frames(text: &str) -> Result<Range<u32>, String> {
    let end =
        |text: &str, otherwise: u32| if text.trim().is_empty() { Some(otherwise) } else { text.trim().parse().ok() };
    let range = text.split_once("..").and_then(|(first, last)| Some(end(first, 0)?..end(last, u32::MAX)?));
    range
        .filter(|range| range.start <= range.end)
        .ok_or_else(|| "write it like 0..100, which is frames 0 to 99".to_owned())
}

fn shutter(text: &str) -> Result<f64, String> {
    let angle = text.trim().parse().ok().filter(|angle| (0.0..=360.0).contains(angle));
    angle.ok_or_else(|| "give an angle from 0 to 360".to_owned())
}

impl Animate {
    pub fn run(self) -> anyhow::Result<()> {
        let mut tour = bookmark::open_tour(&self.tour)?;
        let Some(output) = self.output.filter(|_| !self.count) else { return super::print(&tour.frames().to_string()) };
        let is_movie = files::has_extension(&output, &["mp4"]);
        if files::has_extension(&output, &["png", "exr", "gif", "mov", "avi", "mkv", "webm"]) || (is_movie && self.exr)
        {
            return Err(InputError::whole(output.display(), "give a folder, or an .mp4 file for PNG frames").into());
        }
        if is_movie && self.worker.share.is_some() {
            let cause =
                "workers share a folder of frames. For film.mp4 give them film-frames, and then ask for the film";
            return Err(InputError::whole(output.display(), cause).into());
        }
        let Range { start, end } = self.frames.unwrap_or(0..u32::MAX);
        let frames = start.min(tour.frames())..end.min(tour.frames());
        if frames.is_empty() {
            let cause = format!("no frame is in that range; the tour has frames 0..{}", tour.frames());
            // A job array may have more workers than there is work.
            if is_movie {
                return Err(InputError::whole("--frames", cause).into());
            }
            log::warn!("{cause}");
            return Ok(());
        }
        tour.shutter = self.shutter.unwrap_or(tour.shutter);
        let poster = self.finish.poster(self.exr, Samples::AsNeeded)?;
        let film = Film { tour: &tour, poster, frames, share: self.worker.share, output: &output };
        let encoder = film.check()?;
        encoder.and_then(Encoder::caution).inspect(|caution| log::warn!("{caution}"));
        film.cautions().for_each(|caution| log::warn!("{caution}"));
        let (mut canvas, bar) = (self.worker.canvas()?, Progress::new("Animating"));
        let mut tally = wait(film.draw(&mut canvas, encoder, Audience::hearing(&bar.listener())))?;
        drop(bar);
        tally.cautions.sort_by(|a, b| a.1.cmp(&b.1));
        for alike in tally.cautions.chunk_by(|a, b| a.1 == b.1) {
            log::warn!("in {} frames, from frame {}, {}", alike.len(), alike[0].0, alike[0].1);
        }
        Anchor::of_tour(&tour).remark().filter(|_| poster.positions).inspect(|remark| eprintln!("in P, {remark}"));
        eprintln!("{} frames drawn, {} done already", tally.drawn, tally.skipped);
        if tally.removed > 0 {
            eprintln!("{} frames of a longer tour removed", tally.removed);
        }
        super::print(&output.display().to_string())
    }
}
