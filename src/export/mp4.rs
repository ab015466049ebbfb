//! Joins PNG frames into an MP4, with the best encoder that the installed ffmpeg has.

use std::fs::File;
use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, anyhow, ensure};

use super::png_file;
use super::tags::Tags;

/// For encoders that know no level of quality: bits for each pixel of each frame. Fractals are detailed all over.
const BITS_PER_PIXEL: f64 = 0.5;

pub(crate) struct Encoder {
    name: &'static str,
    /// Its flags for a film with no visible loss. With none, it is given a bit rate.
    quality: &'static str,
    /// What is wrong with its films, if anything.
    drawback: Option<&'static str>,
}

const fn encoder(name: &'static str, quality: &'static str, drawback: Option<&'static str>) -> Encoder {
    Encoder { name, quality, drawback }
}

const LESS_PLAYED: Option<&str> = Some("whose films older players cannot play");

/// Best first. H.264 plays everywhere.
const ENCODERS: [Encoder; 11] = [
    encoder("libx264", "-crf 17", None),
    encoder("h264_videotoolbox", "", None),
    encoder("h264_nvenc", "", None),
    encoder("h264_amf", "", None),
    encoder("h264_mf", "", None),
    encoder("libx265", "-crf 18 -tag:v hvc1", LESS_PLAYED),
    encoder("libsvtav1", "-crf 22", LESS_PLAYED),
    encoder("libvpx-vp9", "-crf 20 -b:v 0", LESS_PLAYED),
    encoder("libaom-av1", "-crf 20 -b:v 0 -cpu-used 6", LESS_PLAYED),
    encoder("libopenh264", "", Some("a poor encoder that blurs fine detail")),
    encoder("mpeg4", "-q:v 2", Some("a poor encoder whose films are large and play in no browser")),
];

fn ffmpeg() -> Command {
    #[cfg_attr(not(windows), expect(unused_mut))]
    let mut command = Command::new("ffmpeg");
    // CREATE_NO_WINDOW: the explorer has no console, so Windows would open one for it.
    #[cfg(windows)]
    std::os::windows::process::CommandExt::creation_flags(&mut command, 0x0800_0000);
    command
}

fn no_ffmpeg(error: std::io::Error) -> anyhow::Error {
    anyhow!("an MP4 needs ffmpeg, which cannot be run ({error}). Install ffmpeg, or give a folder for numbered frames")
}

impl Encoder {
    /// The best for a small film.
    pub fn best() -> anyhow::Result<&'static Self> {
        Self::best_for([256, 144], 30.0)
    }

    /// ffmpeg lists encoders for hardware that is not there, and each has limits of its own. So each is tried on one frame.
    pub fn best_for(size @ [width, height]: [u32; 2], fps: f64) -> anyhow::Result<&'static Self> {
        let listing = ffmpeg().args(["-hide_banner", "-encoders"]).output().map_err(no_ffmpeg)?.stdout;
        let listing = String::from_utf8_lossy(&listing);
        let is_listed = |name: &str| listing.lines().any(|line| line.split_whitespace().nth(1) == Some(name));
        let (mut frame, scratch) = (Vec::new(), tempfile::tempdir()?);
        let mut writer = png_file::start(&mut frame, size, (png::ColorType::Grayscale, png::BitDepth::One), &[])?;
        let black = u64::from(width.div_ceil(8)) * u64::from(height);
        std::io::copy(&mut std::io::repeat(0).take(black), &mut writer.stream_writer()?)?;
        writer.finish()?;
        let works = |encoder: &&Self| {
            let film = scratch.path().join("trial.mp4");
            is_listed(encoder.name) && encoder.run((size, fps), &film, |pipe| pipe.write_all(&frame)).is_ok()
        };
        ENCODERS.iter().find(works).with_context(|| {
            format!(
                "this ffmpeg has no working encoder for an MP4 of {width}×{height}. Choose a smaller size, install an ffmpeg \
                 with libx264, or give a folder for numbered frames"
            )
        })
    }

    /// What the user should know of it.
    pub fn caution(&self) -> Option<String> {
        let (name, drawback) = (self.name, self.drawback?);
        Some(format!(
            "this ffmpeg has no libx264 for such a film, so the MP4 is made with {name}, {drawback}. The frames are kept, so with a fuller ffmpeg \
             the same export only encodes them again"
        ))
    }

    pub(super) fn encode(
        &self,
        mut frames: impl Iterator<Item = PathBuf>,
        (tags, fps): (Tags, f64),
        into: &Path,
    ) -> anyhow::Result<()> {
        let feed =
            |pipe: &mut dyn Write| frames.try_for_each(|frame| std::io::copy(&mut File::open(frame)?, pipe).map(drop));
        if !tags.are_needed() {
            return self.run((tags.size, fps), into, feed);
        }
        let untagged = tempfile::Builder::new().prefix(".tidemarch-").tempfile_in(crate::files::folder_of(into))?;
        self.run((tags.size, fps), untagged.path(), feed)?;
        tags.add_to_mp4(File::open(untagged.path())?, File::create(into)?)
    }

    /// The frames go through a pipe, as ffmpeg would read `%` in a folder's name as a pattern.
    fn run(
        &self,
        ([width, height], fps): ([u32; 2], f64),
        into: &Path,
        feed: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
    ) -> anyhow::Result<()> {
        let bit_rate = (BITS_PER_PIXEL * f64::from(width) * f64::from(height) * fps).clamp(1e6, 2e8);
        let quality = if self.quality.is_empty() { &format!("-b:v {bit_rate:.0}") } else { self.quality };
        // Players want an even size, and 4:2:0 in BT.709. Newer ffmpegs take the tags from the frames, and older ones
        // from the flags.
        let flags = format!(
            "-loglevel error -xerror -y -f image2pipe -c:v png -framerate {fps} -i - \
             -vf pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709:out_range=tv,format=yuv420p,\
             setparams=color_primaries=bt709:color_trc=iec61966-2-1:colorspace=bt709 \
             -colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv \
             -c:v {} {quality} -movflags +faststart+write_colr -f mp4",
            self.name
        );
        let mut errors = tempfile::tempfile()?;
        let mut command = ffmpeg();
        command
            .args(flags.split(' '))
            .arg(into)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(errors.try_clone()?);
        let mut ffmpeg = command.spawn().map_err(no_ffmpeg)?;
        let fed = feed(&mut ffmpeg.stdin.take().context("ffmpeg takes no input")?);
        let (status, mut said) = (ffmpeg.wait()?, String::new());
        errors.rewind().and_then(|()| errors.read_to_string(&mut said)).ok();
        ensure!(status.success(), "ffmpeg failed: {}", said.trim());
        Ok(fed?)
    }
}
