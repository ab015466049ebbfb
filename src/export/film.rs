//! Draws a tour as numbered frames, and joins them into an MP4.
//!
//! A frame carries its scene and settings, and takes its name only once it is whole. So workers that share a
//! folder need no lock and no list: a frame that carries the right text is done.

use std::fs::File;
use std::io::{Read, Seek};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, anyhow, ensure};

use super::poster::{Format, Poster};
use super::still::Listener;
use crate::bookmark::files;
use crate::render::Canvas;
use crate::scene::tour::Tour;

pub(crate) struct Film<'a> {
    pub tour: &'a Tour,
    pub poster: Poster,
    pub frames: Range<u32>,
    /// A folder, or an MP4 file.
    pub output: &'a Path,
}

/// What a run did.
#[derive(Default)]
pub(crate) struct Tally {
    pub drawn: u32,
    pub skipped: u32,
    /// The frames that may look wrong, each with the reason.
    pub cautions: Vec<(u32, String)>,
}

fn no_ffmpeg(error: std::io::Error) -> anyhow::Error {
    anyhow!("an MP4 needs ffmpeg, which cannot be run ({error}). Install ffmpeg, or give a folder for numbered frames")
}

impl Film<'_> {
    fn is_movie(&self) -> bool {
        files::has_extension(self.output, &["mp4"])
    }

    /// The frames of `film.mp4` are kept in `film-frames`.
    pub fn folder(&self) -> PathBuf {
        let mut name = self.output.file_stem().unwrap_or_default().to_owned();
        name.push("-frames");
        if self.is_movie() { self.output.with_file_name(name) } else { self.output.to_owned() }
    }

    fn file(&self, frame: u32) -> PathBuf {
        self.folder().join(format!("{frame:06}.{}", if self.poster.format == Format::Exr { "exr" } else { "png" }))
    }

    /// Finds what would stop it, before any work is done.
    pub fn check(&self) -> anyhow::Result<()> {
        if self.is_movie() {
            Command::new("ffmpeg").arg("-version").output().map_err(no_ffmpeg)?;
            files::check_writable(self.output)?;
        }
        files::make_folder(&self.folder())
    }

    pub fn draw(&self, canvas: &mut Canvas, progress: Listener<'_>) -> anyhow::Result<Tally> {
        self.check()?;
        let mut tally = Tally::default();
        for frame in self.frames.clone() {
            let (scene, file) = (self.tour.frame(frame), self.file(frame));
            if self.poster.is_done(&scene, &file) {
                tally.skipped += 1;
                continue;
            }
            let progress =
                |share: f64| progress((f64::from(frame - self.frames.start) + share) / self.frames.len() as f64);
            self.poster.write(canvas, &scene, &file, &progress).with_context(|| format!("frame {frame}"))?;
            tally.cautions.extend(scene.cautions(self.poster.size[1]).into_iter().map(|caution| (frame, caution)));
            tally.drawn += 1;
        }
        if self.is_movie() {
            files::write_through(self.output, |scratch| self.encode(scratch.path()))?;
        }
        Ok(tally)
    }

    /// The frames go through a pipe, as ffmpeg would read `%` in a folder's name as a pattern.
    fn encode(&self, into: &Path) -> anyhow::Result<()> {
        let mut errors = tempfile::tempfile()?;
        let mut ffmpeg = Command::new("ffmpeg")
            .args([
                "-loglevel",
                "error",
                "-y",
                "-f",
                "image2pipe",
                "-c:v",
                "png",
                "-framerate",
                &self.tour.fps.to_string(),
                "-i",
                "-",
            ])
            // Players want an even size, and 4:2:0 in BT.709.
            .args([
                "-vf",
                "pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709,format=yuv420p",
                "-colorspace",
                "bt709",
            ])
            .args(["-crf", "17", "-movflags", "+faststart", "-f", "mp4"])
            .arg(into)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(errors.try_clone()?)
            .spawn()
            .map_err(no_ffmpeg)?;
        let mut pipe = ffmpeg.stdin.take().context("ffmpeg takes no input")?;
        let fed = self
            .frames
            .clone()
            .try_for_each(|frame| std::io::copy(&mut File::open(self.file(frame))?, &mut pipe).map(drop));
        drop(pipe);
        let (status, mut said) = (ffmpeg.wait()?, String::new());
        errors.rewind().and_then(|()| errors.read_to_string(&mut said)).ok();
        ensure!(status.success(), "ffmpeg failed: {}", said.trim());
        Ok(fed?)
    }
}
