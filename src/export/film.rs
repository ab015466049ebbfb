//! Draws a tour as numbered frames, and joins them into an MP4.
//!
//! A frame carries its scene and settings, and takes its name only once it is whole. So workers that share a
//! folder need no list: a frame that carries the right text, and can be read to its end, is done.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::Context;

use super::mp4::Encoder;
use super::poster::{BUILD, FRAME, Format, IMAGE_CHANGED, Order, Poster, digests};
use super::share::{Claim, Share};
use super::spool;
use super::still::Audience;
use crate::bookmark::embedded;
use crate::files::{self, InputError};
use crate::platform::disk;
use crate::render::Canvas;
use crate::scene::Scene;
use crate::scene::anchor::Anchor;
use crate::scene::images::Images;
use crate::scene::tour::Tour;

pub(crate) struct Film<'a> {
    pub tour: &'a Tour,
    pub poster: Poster,
    pub frames: Range<u32>,
    /// This worker's frames among those, if there are several workers.
    pub share: Option<Share>,
    /// A folder, or an MP4 file.
    pub output: &'a Path,
}

/// What a run did.
#[derive(Default)]
pub(crate) struct Tally {
    pub drawn: u32,
    pub skipped: u32,
    /// Those that lay past the end.
    pub removed: u32,
    /// The frames that may look wrong, each with the reason.
    pub cautions: Vec<(u32, String)>,
}

/// Whether `animate` drew it as this frame, or began to. A copy under another number is the user's.
fn is_our_frame(file: &Path, frame: u32) -> bool {
    /// How a PNG and an EXR start, and how far in they have named what they carry.
    const SIGNATURES: [&[u8]; 2] = [b"\x89PNG", b"\x76\x2f\x31\x01"];
    const NAMED_WITHIN: usize = 2048;
    if let Ok(settings) = embedded::read(file, embedded::SETTINGS) {
        return settings.starts_with("tidemarch ")
            && (settings.ends_with(&format!("{FRAME}{frame}")) || !settings.contains(BUILD));
    }
    let Some(start) = files::start_of(file, NAMED_WITHIN as u64).filter(|_| disk::is_file(file)) else { return false };
    let is_named = start.windows(b"tidemarch".len()).any(|bytes| bytes == b"tidemarch");
    let is_picture = start.is_empty() || SIGNATURES.iter().any(|signature| start.starts_with(signature));
    is_picture && (is_named || start.len() < NAMED_WITHIN) && !embedded::is_whole(file)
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

    /// The most that a pixel of any frame gets.
    fn samples(&self) -> u32 {
        self.tour.stops.iter().map(|stop| self.poster.samples.most(&stop.scene)).max().unwrap_or(1)
    }

    /// What is known to spoil it, before any frame is drawn.
    pub fn cautions(&self) -> impl Iterator<Item = String> {
        let samples = self.samples();
        let few = format!("motion blur takes one moment for each sample, and {samples} is too few");
        self.tour.caution().into_iter().chain((self.tour.shutter > 0.0 && samples < 4).then_some(few))
    }

    /// Finds what would stop it, before any work is done. For an MP4, it gives the encoder.
    pub fn check(&self) -> anyhow::Result<Option<&'static Encoder>> {
        let (images, size) = (self.images(), self.poster.file_size());
        for (frame, file) in
            self.frames.clone().map(|frame| (frame, self.file(frame))).filter(|(_, file)| disk::is_taken(file))
        {
            files::inputs::spare(&file, &images)?;
            if !is_our_frame(&file, frame) {
                let cause =
                    "it is no frame that Tidemarch drew, and would be replaced; move it, or give another folder";
                return Err(InputError::whole(file.display(), cause).into());
            }
        }
        let encoder = self.is_movie().then(|| Encoder::best_for(size, self.tour.fps)).transpose()?;
        encoder.map_or(Ok(()), |_| files::check_writable(self.output))?;
        files::make_folder(&self.folder()).map(|()| encoder)
    }

    fn scenes(&self) -> impl Iterator<Item = &Scene> {
        self.tour.stops.iter().map(|stop| &stop.scene)
    }

    fn images(&self) -> Vec<PathBuf> {
        BTreeSet::from_iter(self.scenes().flat_map(|scene| Images::of(scene).files())).into_iter().collect()
    }

    /// Removes the frames that a longer tour has left past this one's end, in either format, and says how many.
    fn trim(&self) -> anyhow::Result<u32> {
        let (images, found, mut removed) = (self.images(), disk::list(&self.folder())?, 0);
        let numbers = found.iter().filter_map(|file| files::name_of(file).split('.').next()?.parse().ok());
        for &frame in BTreeSet::from_iter(numbers).range(self.tour.frames()..) {
            for file in embedded::EXTENSIONS.map(|extension| self.file(frame).with_extension(extension)) {
                spool::discard(&file);
                if is_our_frame(&file, frame) && files::inputs::spare(&file, &images).is_ok() {
                    // Another worker may be at it too.
                    removed += u32::from(disk::remove(&file).is_ok());
                    anyhow::ensure!(!disk::is_taken(&file), "cannot remove {}, which is past the end", file.display());
                }
            }
        }
        Ok(removed)
    }

    /// `encoder` is what [`Self::check`] gave.
    pub async fn draw(
        &self,
        canvas: &mut Canvas,
        encoder: Option<&Encoder>,
        audience: Audience<'_>,
    ) -> anyhow::Result<Tally> {
        let mut tally = Tally::default();
        let (anchor, images) = (Anchor::of_tour(self.tour), digests(self.scenes()));
        for frame in self.frames.clone().filter(|frame| self.share.is_none_or(|share| share.has(*frame as usize))) {
            let (moments, file) = (self.tour.moments(frame, self.samples()), self.file(frame));
            let order =
                Order { moments: &moments, file: &file, anchor: anchor.clone(), share: None, frame: Some(frame) };
            let claim = self.share.map(|_| Claim::on(&file));
            if matches!(claim, Some(None)) {
                continue;
            }
            if self.poster.is_done(&order) {
                tally.skipped += 1;
                continue;
            }
            let progress = |share: f64| {
                (audience.progress)((f64::from(frame - self.frames.start) + share) / self.frames.len() as f64)
            };
            let audience = Audience { progress: &progress, ..audience };
            self.poster.write(canvas, &order, audience).await.with_context(|| format!("frame {frame}"))?;
            tally.cautions.extend(self.poster.cautions(&moments[0]).map(|caution| (frame, caution)));
            tally.drawn += 1;
        }
        anyhow::ensure!(digests(self.scenes()) == images, IMAGE_CHANGED);
        if self.frames.end >= self.tour.frames() {
            tally.removed = self.trim()?;
        }
        if let Some(encoder) = encoder {
            let frames = self.frames.clone().map(|frame| self.file(frame));
            let film = (self.poster.tags(), self.tour.fps);
            files::write_through(self.output, |scratch| encoder.encode(frames, film, disk::path_of(scratch)))?;
        }
        Ok(tally)
    }
}
