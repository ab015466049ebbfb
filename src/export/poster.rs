//! Draws a picture of any size to a file that carries its scene.

use std::cell::RefCell;
use std::io::{BufWriter, Write};
use std::path::Path;

use super::share::Share;
use super::so_far::SoFar;
use super::spool::{Job, Spool};
use super::stereo::{Layout, Stereo};
use super::still::{Audience, Layers, Listener, Part, Still};
use super::tags::Tags;
use super::view::View;
use super::{exr_file, png_file};
use crate::bookmark::{embedded, portable};
use crate::files::{self, Digest};
use crate::param::choice;
use crate::render::schedule::Samples;
use crate::render::tile::{Apron, GRID, LARGEST, Rect, Tile};
use crate::render::{Canvas, Coverage, Encoding, Records, Shot, Show, compile_on_two_cores, record_for};
use crate::scene::Scene;
use crate::scene::anchor::Anchor;
use crate::scene::images::Images;

/// The longest side of a picture that is written to a file.
pub(crate) const MAX_SIDE: u32 = 65_536;
/// The share of the time that drawing takes, roughly. The rest is encoding.
const DRAWING: f64 = 0.97;
/// A picture that workers share has about this many tiles, or more if it is large.
const SHARED_TILES: u64 = 100;

/// A picture's settings name its build after this. Those of version 1 do not.
pub(super) const BUILD: &str = ", build ";
/// They end in this and a number if it is a frame of a film.
pub(super) const FRAME: &str = ", frame ";

choice! {
    /// What a picture is stored as.
    #[derive(Copy)]
    enum Format {
        /// PNG with 8 bits a channel.
        Png,
        /// PNG with 16 bits a channel.
        Png16,
        /// OpenEXR: linear light and geometry.
        Exr,
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Poster {
    /// In stereo, that of each eye's picture.
    pub size: [u32; 2],
    pub samples: Samples,
    pub format: Format,
    pub transparent: bool,
    /// Whether an EXR has a position pass.
    pub positions: bool,
    pub view: View,
    pub stereo: Option<Stereo>,
    /// The target to show, and the top of its heat map.
    pub show: (Show, u32),
}

/// One picture that is to be drawn.
pub(crate) struct Order<'a> {
    /// The scene, and for motion blur that of each sample after the first.
    pub moments: &'a [Scene],
    pub file: &'a Path,
    /// What an EXR's positions are measured by.
    pub anchor: Anchor,
    /// This worker's tiles, if there are several workers. The last to finish writes the file.
    pub share: Option<Share>,
    /// Its number, if it is part of a film.
    pub frame: Option<u32>,
}

impl<'a> Order<'a> {
    pub fn still(scene: &'a Scene, file: &'a Path) -> Self {
        Self { moments: std::slice::from_ref(scene), file, anchor: Anchor::of(&scene.camera), share: None, frame: None }
    }

    /// The content of its images.
    fn images(&self) -> String {
        digests(self.moments)
    }
}

pub(super) fn digests<'a>(scenes: impl IntoIterator<Item = &'a Scene>) -> String {
    let mut all: Vec<Images> = scenes.into_iter().map(Images::of).collect();
    all.dedup();
    all.iter().map(Images::digests).collect()
}

pub(super) const IMAGE_CHANGED: &str =
    "an image has changed during the drawing; start again, so as not to mix old and new";

impl Poster {
    pub fn new(size: [u32; 2], samples: impl Into<Samples>) -> Self {
        Self {
            size,
            samples: samples.into(),
            format: Format::Png,
            transparent: false,
            positions: false,
            view: View::Camera,
            stereo: None,
            show: (Show::Picture, 128),
        }
    }

    pub fn file_size(&self) -> [u32; 2] {
        self.stereo.map_or(self.size, |stereo| stereo.layout.size(self.size))
    }

    pub(super) fn tags(&self) -> Tags {
        let eyes = self.stereo.map(|stereo| stereo.layout).filter(|layout| *layout != Layout::Anaglyph);
        Tags { size: self.file_size(), is_panorama: self.view == View::Panorama, eyes }
    }

    /// Why it cannot be drawn.
    pub fn fault(&self) -> Option<&'static str> {
        let is_anaglyph = self.stereo.is_some_and(|stereo| stereo.layout == Layout::Anaglyph);
        (is_anaglyph && (self.format == Format::Exr || self.transparent))
            .then_some("an anaglyph has to be an opaque PNG")
    }

    /// What would make its picture of `scene` puzzling.
    pub fn cautions(&self, scene: &Scene) -> impl Iterator<Item = String> + use<> {
        scene.cautions(self.size[1]).into_iter().chain(self.stereo_caution(scene))
    }

    pub fn stereo_caution(&self, scene: &Scene) -> Option<String> {
        self.stereo?.caution(scene, self.view, self.size[1])
    }

    /// What the picture carries. Two pictures that carry the same are the same.
    fn texts(&self, order @ Order { moments, file, anchor, .. }: &Order<'_>) -> [(&'static str, String); 2] {
        let Self { size: [width, height], samples, format, transparent, positions, view, stereo, show } = self;
        let panorama = *view == View::Panorama;
        let mut settings = format!(
            "tidemarch {}, {width}x{height}, {samples}, {format:?}, transparent {transparent}, panorama {panorama}, {show:?}",
            env!("CARGO_PKG_VERSION")
        );
        let (text, images) = (|scene: &Scene| portable::carried_text(scene, file), order.images());
        let more = [
            matches!(view, View::Dome { .. }).then(|| format!(", {view:?}")),
            stereo.map(|stereo| format!(", {stereo:?}")),
            positions.then(|| format!(", positions {anchor}")),
            (moments.len() > 1)
                .then(|| format!(", blurred {}", Digest::of(String::from_iter(moments.iter().map(text))))),
            (!images.is_empty()).then(|| format!(", images {}", Digest::of(&images))),
            Some(format!("{BUILD}{}", env!("TIDEMARCH_BUILD"))),
            order.frame.map(|frame| format!("{FRAME}{frame}")),
        ];
        settings.extend(more.into_iter().flatten());
        [(embedded::SCENE, text(&moments[0])), (embedded::SETTINGS, settings)]
    }

    /// Whether the file already holds this very picture, and all of it.
    pub fn is_done(&self, order: &Order<'_>) -> bool {
        self.texts(order).iter().all(|(name, text)| embedded::read(order.file, name).is_ok_and(|found| found == *text))
            && embedded::is_whole(order.file)
    }

    fn channels(&self, scene: &Scene) -> Vec<exr_file::Channel> {
        exr_file::channels(self.transparent, self.positions, scene)
    }

    fn is_wide(&self) -> bool {
        self.format == Format::Png16 || (self.format == Format::Png && self.transparent)
    }

    /// In a PNG.
    fn bytes_a_channel(&self) -> usize {
        1 + usize::from(self.format == Format::Png16)
    }

    /// What is kept of the tile that was last drawn, as the file's rows hold it.
    async fn bytes(&self, canvas: &mut Canvas, shot: &Shot<'_>, anchor: &Anchor) -> anyhow::Result<Vec<u8>> {
        let Shot { scene, tile, .. } = shot;
        let (kept, colours) = (tile.kept_rows().flatten(), 3 + usize::from(self.transparent));
        Ok(if self.format == Format::Exr {
            let mut layers = Layers::of(canvas, scene).await?;
            if self.positions {
                layers.locate(shot, anchor);
            }
            let (layers, channels) = (&layers, &self.channels(scene));
            kept.flat_map(|at| channels.iter().flat_map(move |(_, value)| value(layers, at).to_le_bytes())).collect()
        } else if self.is_wide() {
            let pixels = canvas.wide_picture().await?;
            let parts = kept.flat_map(|at| &pixels[at][..colours]);
            match self.format {
                Format::Png16 => parts.flat_map(|part| ((part * 65_535.0).round() as u16).to_be_bytes()).collect(),
                _ => parts.map(|part| (part * 255.0).round() as u8).collect(),
            }
        } else {
            let pixels = canvas.picture().await?.pixels;
            let mut rgb = Vec::with_capacity(pixels.len());
            kept.for_each(|at| rgb.push([pixels[at][0], pixels[at][1], pixels[at][2]]));
            rgb.into_flattened()
        })
    }

    /// Tiles small enough that a stopped render loses little and that workers have some each, unless they would mostly
    /// be apron.
    fn tile_size(&self, order: &Order<'_>) -> [u32; 2] {
        let (pixels, apron) = (Rect::sized(self.size).pixels(), Apron::of(&order.moments[0], self.size).reach);
        if order.share.is_some() {
            let side = ((pixels / SHARED_TILES).isqrt() as u32).max(2 * GRID).max(4 * apron);
            return [side.next_multiple_of(GRID).min(1024); 2];
        }
        // Where a limit ends the sampling, fewer tiles differ less.
        let count = if self.samples.limits().is_some() { 1 } else { self.samples.most(&order.moments[0]) };
        let is_quick = pixels * u64::from(count) <= u64::from(16 * LARGEST[0] * LARGEST[1]);
        if is_quick || apron > 0 { LARGEST } else { [1024, 512] }
    }

    /// It says whether the file is written. It is not while other workers have tiles to draw.
    pub async fn write(&self, canvas: &mut Canvas, order: &Order<'_>, audience: Audience<'_>) -> anyhow::Result<bool> {
        self.write_in(self.tile_size(order), canvas, order, audience).await
    }

    /// Shows the tiles that an earlier run has left. Those of an EXR hold no picture to show.
    fn show_kept(&self, spool: &Spool, so_far: &SoFar) {
        let kept = spool
            .tiles
            .iter()
            .filter(|_| self.format != Format::Exr)
            .filter_map(|tile| Some((tile, spool.kept(0, tile)?)));
        let (stride, bytes_a_pixel) = (self.bytes_a_channel(), spool.job.bytes_a_pixel);
        for (tile, bytes) in kept {
            so_far.paste(self.size, tile.kept, |pixel| {
                let channel =
                    |index: usize| u32::from(bytes[tile.kept.index_of(pixel) * bytes_a_pixel + index * stride]);
                let alpha = if self.transparent { channel(3) } else { 255 };
                [channel(0), channel(1), channel(2), 255].map(|part| (part * alpha / 255) as u8)
            });
        }
    }

    pub(super) async fn write_in(
        &self,
        tile_size: [u32; 2],
        canvas: &mut Canvas,
        order: &Order<'_>,
        audience: Audience<'_>,
    ) -> anyhow::Result<bool> {
        let (scene, file, is_shared) = (&order.moments[0], order.file, order.share.is_some());
        files::inputs::spare(file, &Images::of(scene).files())?;
        files::check_writable(file)?;
        portable::keep_carried(scene, file);
        if is_shared && self.is_done(order) {
            return Ok(true);
        }
        let (images, texts) = (order.images(), self.texts(order));
        let job = Job {
            text: format!("{}\n{}", texts[1].1, texts[0].1),
            size: self.size,
            apron: Apron::of(&self.view.of(scene), self.size),
            eyes: 1 + usize::from(self.stereo.is_some()),
            bytes_a_pixel: match self.format {
                Format::Exr => 4 * self.channels(scene).len(),
                _ => (3 + usize::from(self.transparent)) * self.bytes_a_channel(),
            },
        };
        let spool = Spool::open(file, job, tile_size, is_shared)?;
        audience.so_far.inspect(|so_far| self.show_kept(&spool, so_far));
        self.draw(canvas, (order, &images), &spool, audience).await?;
        let claim = is_shared.then(|| spool.claim_all());
        if let Some(None) = claim {
            return Ok(self.is_done(order));
        }
        files::write_through(file, |scratch| {
            self.encode(BufWriter::new(scratch), (order, &texts), &spool, audience.progress)
        })?;
        spool.clear();
        Ok(true)
    }

    /// Draws those of the order's tiles that the spool lacks, for as long as its `images` have this content.
    async fn draw(
        &self,
        canvas: &mut Canvas,
        (order, images): (&Order<'_>, &str),
        spool: &Spool,
        audience: Audience<'_>,
    ) -> anyhow::Result<()> {
        let own = spool.pieces().enumerate().filter(|(index, _)| order.share.is_none_or(|share| share.has(*index)));
        let (missing, kept): (Vec<_>, Vec<_>) =
            own.map(|(_, piece)| piece).partition(|(eye, tile)| spool.lacks(*eye, tile));
        let (mut done, count) = (kept.len(), kept.len() + missing.len());
        if done > 0 {
            log::warn!("resuming {}: {done} of {count} tiles are drawn already", order.file.display());
        }
        let mut seen: Vec<Scene> = order.moments.iter().map(|scene| self.view.of(scene)).collect();
        self.stereo.inspect(|stereo| seen.iter_mut().for_each(|scene| stereo.agree(scene, self.size)));
        // Packed samples would all see one moment.
        let is_blurred = self.samples == Samples::AsNeeded && seen.len() > 1;
        let samples = if is_blurred { Samples::Exactly(seen.len() as u32) } else { self.samples };
        for pieces in missing.chunk_by(|a, b| a.0 == b.0) {
            let eye = pieces[0].0;
            let shot = Shot {
                eye: self.stereo.map(|stereo| stereo.eyes(&order.moments[0], self.view)[eye]),
                coverage: if self.transparent { Coverage::NoSky } else { Coverage::Opaque },
                records: if self.format == Format::Exr { Records::Optics } else { Records::Picture },
                show: self.show.0,
                heat_top: self.show.1,
                ..Shot::new(&seen[0], self.size)
            };
            let batch = samples.batch(shot.scene);
            canvas.chart(&shot).await;
            if !Images::of(shot.scene).are_large() {
                compile_on_two_cores(canvas.gpu(), &record_for(canvas.gpu(), &Shot { batch, ..shot }.miniature()))
                    .await;
            }
            let progress =
                |share: f64| (audience.progress)(DRAWING * (done as f64 + share * pieces.len() as f64) / count as f64);
            let claim = RefCell::new(None);
            let still = Still {
                shot,
                samples: samples.within(pieces.len() as f64 / missing.len() as f64),
                tiles: pieces.iter().map(|(_, tile)| *tile).collect(),
                is_wanted: &|tile| {
                    claim.replace(order.share.and_then(|_| spool.claim(eye, tile)));
                    order.share.is_none() || claim.borrow().is_some()
                },
                moments: &seen,
                audience: Audience { progress: &progress, ..audience },
            };
            let mut bytes = Vec::new();
            let keep = async |canvas: &mut Canvas, Part { tile, of, is_last }: Part| {
                anyhow::ensure!(order.images() == images, IMAGE_CHANGED);
                let kept = self.bytes(canvas, &Shot { tile, ..shot }, &order.anchor).await?;
                Tile::bare(tile.kept).paste(kept, of.kept, &mut bytes, spool.job.bytes_a_pixel);
                if is_last { spool.keep(eye, &of, std::mem::take(&mut bytes)) } else { Ok(()) }
            };
            still.draw(canvas, shot, if self.is_wide() { Encoding::Floats } else { Encoding::Bytes }, keep).await?;
            done += pieces.len();
        }
        Ok(())
    }

    fn encode(
        &self,
        mut out: impl Write + std::io::Seek,
        (order, texts): (&Order<'_>, &[(&str, String); 2]),
        spool: &Spool,
        progress: Listener<'_>,
    ) -> anyhow::Result<()> {
        let (scene, size, mut done) = (&order.moments[0], self.file_size(), 0.0);
        let mut rows: Box<dyn FnMut() -> std::io::Result<Vec<u8>>> = match self.stereo {
            Some(stereo) => {
                Box::new(stereo.layout.rows([0, 1].map(|eye| spool.rows(eye)), self.size[1], self.bytes_a_channel()))
            }
            None => Box::new(spool.rows(0)),
        };
        let mut next_row = || {
            done += 1.0 / f64::from(size[1]);
            progress(DRAWING + (1.0 - DRAWING) * done).map_err(std::io::Error::other).and_then(|()| rows())
        };
        if self.format == Format::Exr {
            exr_file::write(
                &mut out,
                self.tags(),
                &self.channels(scene),
                (texts, scene.length_unit(), self.positions.then_some(&order.anchor)),
                next_row,
            )?;
        } else {
            let colour = if self.transparent { png::ColorType::Rgba } else { png::ColorType::Rgb };
            let depth = if self.format == Format::Png16 { png::BitDepth::Sixteen } else { png::BitDepth::Eight };
            let mut writer = png_file::start(&mut out, size, (colour, depth), texts)?;
            self.tags().add_to_png(&mut writer)?;
            let mut stream = writer.stream_writer_with_size(1 << 20)?;
            (0..size[1]).try_for_each(|_| stream.write_all(&next_row()?))?;
            stream.finish()?;
            writer.finish()?;
        }
        Ok(out.flush()?)
    }
}
