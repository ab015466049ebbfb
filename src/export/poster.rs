//! Draws a picture of any size to a file that carries its scene.

use std::f64::consts::FRAC_PI_2;
use std::io::{BufWriter, Write};
use std::path::Path;

use glam::DVec3;

use super::so_far::SoFar;
use super::spool::Spool;
use super::still::{Audience, Layers, Listener, Part, Still};
use super::{exr_file, png_file};
use crate::bookmark::{self, embedded, files};
use crate::param::choice;
use crate::render::sampling::{Batch, Samples};
use crate::render::tile::{LARGEST, Tile, apron, split};
use crate::render::{Canvas, Coverage, Encoding, Projection, Records, Shot, Show, compile_on_two_cores, record_for};
use crate::scene::Scene;
use crate::scene::camera::Camera;

/// The longest side of a picture that is written to a file.
pub(crate) const MAX_SIDE: u32 = 65_536;
/// The share of the time that drawing takes, roughly. The rest is encoding.
const DRAWING: f64 = 0.97;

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
    pub size: [u32; 2],
    pub samples: Samples,
    pub format: Format,
    pub transparent: bool,
    /// Every direction, from the eye. Its size should be twice as wide as it is tall.
    pub panorama: bool,
    /// The target to show, and the top of its heat map.
    pub show: (Show, u32),
}

/// The scene as a panorama takes it: level, with the picture's height spanning half a turn.
fn all_around(scene: &Scene) -> Scene {
    let scene = &Scene { camera: Camera { wide: None, ..scene.camera.clone() }, ..scene.clone() };
    let (camera, mut all) = (&scene.camera, scene.with_fov(2.0 * FRAC_PI_2.atan().to_degrees()));
    let (ahead, view) = (camera.basis().forward.with_z(0.0).normalize_or(DVec3::Y), camera.distance());
    for light in [&mut all.lights.key, &mut all.lights.fill, &mut all.lights.back] {
        let toward = scene.lights.toward(light, camera);
        (light.azimuth, light.elevation) = (toward.y.atan2(toward.x).to_degrees(), toward.z.asin().to_degrees());
    }
    (all.lights.follow_camera, all.post.vignette) = (false, 0.0);
    all.lights.lamps.extend(all.lights.headlamp.take().map(|headlamp| headlamp.on(camera)));
    (all.camera.target, all.camera.up) = (camera.eye.plus(ahead * view, view), [0.0, 0.0, 1.0]);
    all
}

/// Tiles small enough that a stopped render loses little, unless they would mostly be apron.
fn poster_tiles(scene: &Scene, size: [u32; 2], samples: Samples) -> Vec<Tile> {
    // Where a limit ends the sampling, fewer tiles differ less.
    let count = if matches!(samples, Samples::Until(_)) { 1 } else { samples.nominal() };
    let work = u64::from(size[0]) * u64::from(size[1]) * u64::from(count);
    let (is_quick, apron) = (work <= u64::from(16 * LARGEST[0] * LARGEST[1]), apron(scene, size));
    split(size, if is_quick || apron > 0 { LARGEST } else { [1024, 512] }, apron)
}

impl Poster {
    pub fn new(size: [u32; 2], samples: impl Into<Samples>) -> Self {
        Self {
            size,
            samples: samples.into(),
            format: Format::Png,
            transparent: false,
            panorama: false,
            show: (Show::Picture, 128),
        }
    }

    /// What a picture of `moments` at `file` carries. Two pictures that carry the same are the same.
    fn texts(&self, moments: &[Scene], file: &Path) -> [(&'static str, String); 2] {
        let Self { size: [width, height], samples, format, transparent, panorama, show } = self;
        let mut settings = format!(
            "tidemarch {}, {width}x{height}, {samples}, {format:?}, transparent {transparent}, panorama {panorama}, {show:?}",
            env!("CARGO_PKG_VERSION")
        );
        let text = |scene: &Scene| bookmark::to_text(scene, Some(&files::folder_of(file)));
        // The water's clock tells the earliest moment and the latest.
        let by_time = |a: &&Scene, b: &&Scene| a.time.total_cmp(&b.time);
        if let Some((opens, closes)) = moments[1..].iter().min_by(by_time).zip(moments[1..].iter().max_by(by_time)) {
            settings += &format!(", blurred from {} to {}", text(opens), text(closes));
        }
        [(embedded::SCENE, text(&moments[0])), (embedded::SETTINGS, settings)]
    }

    /// Whether `file` already holds this very picture.
    pub fn is_done(&self, moments: &[Scene], file: &Path) -> bool {
        self.texts(moments, file)
            .iter()
            .all(|(name, text)| embedded::read(file, name).is_ok_and(|found| found == *text))
    }

    fn channels(&self, scene: &Scene) -> Vec<exr_file::Channel> {
        exr_file::channels(self.transparent, scene)
    }

    fn is_wide(&self) -> bool {
        self.format == Format::Png16 || (self.format == Format::Png && self.transparent)
    }

    /// What is kept of the tile that was last drawn, as the file's rows hold it.
    async fn bytes(&self, canvas: &mut Canvas, scene: &Scene, tile: &Tile) -> anyhow::Result<Vec<u8>> {
        let (kept, colours) = (tile.kept.rows_in(tile.drawn).flatten(), 3 + usize::from(self.transparent));
        Ok(if self.format == Format::Exr {
            let (layers, channels) = (&Layers::of(canvas, scene).await?, &self.channels(scene));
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

    /// `moments` is the scene, and for motion blur that of each sample after the first.
    pub async fn write(
        &self,
        canvas: &mut Canvas,
        moments: &[Scene],
        file: &Path,
        audience: Audience<'_>,
    ) -> anyhow::Result<()> {
        self.write_in(&poster_tiles(&moments[0], self.size, self.samples), canvas, moments, file, audience).await
    }

    /// Shows the tiles that an earlier run has left. Those of an EXR hold no picture to show.
    fn show_kept(&self, spool: &Spool<'_>, tiles: &[Tile], bytes_a_pixel: usize, so_far: &SoFar) {
        let kept =
            tiles.iter().filter(|_| self.format != Format::Exr).filter_map(|tile| Some((tile, spool.kept(tile)?)));
        let stride = 1 + usize::from(self.format == Format::Png16);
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
        tiles: &[Tile],
        canvas: &mut Canvas,
        moments: &[Scene],
        file: &Path,
        audience: Audience<'_>,
    ) -> anyhow::Result<()> {
        let (scene, progress) = (&moments[0], audience.progress);
        files::check_writable(file)?;
        let texts = self.texts(moments, file);
        let bytes_a_pixel = match self.format {
            Format::Exr => 4 * self.channels(scene).len(),
            format => (3 + usize::from(self.transparent)) * (1 + usize::from(format == Format::Png16)),
        };
        let mut spool = Spool::open(file, &format!("{}\n{}", texts[1].1, texts[0].1), tiles, bytes_a_pixel)?;
        let missing = spool.missing();
        let done = 1.0 - missing.len() as f64 / tiles.len() as f64;
        if done > 0.0 {
            log::warn!(
                "resuming {}: {} of {} tiles are drawn already",
                file.display(),
                tiles.len() - missing.len(),
                tiles.len()
            );
        }
        audience.so_far.inspect(|so_far| self.show_kept(&spool, tiles, bytes_a_pixel, so_far));
        let seen: Vec<Scene> = moments.iter().map(if self.panorama { all_around } else { Scene::clone }).collect();
        let shot = Shot {
            projection: if self.panorama { Projection::Panorama } else { Projection::Perspective },
            coverage: if self.transparent { Coverage::NoSky } else { Coverage::Opaque },
            records: if self.format == Format::Exr { Records::Optics } else { Records::Picture },
            show: self.show.0,
            heat_top: self.show.1,
            ..Shot::new(&seen[0], self.size)
        };
        let batch = (self.samples == Samples::AsNeeded).then(Batch::miniature);
        compile_on_two_cores(canvas.gpu(), &record_for(canvas.gpu(), &Shot { batch, ..shot }.miniature())).await;
        let drawing = |share: f64| progress(DRAWING * (done + share * (1.0 - done)));
        let audience = Audience { progress: &drawing, ..audience };
        let (still, mut bytes) =
            (Still { shot, samples: self.samples, tiles: missing, moments: &seen, audience }, Vec::new());
        let keep = async |canvas: &mut Canvas, Part { tile, of, is_last }: Part| {
            let kept = self.bytes(canvas, scene, &tile).await?;
            Tile { drawn: tile.kept, ..tile }.paste(kept, of.kept, &mut bytes, bytes_a_pixel);
            if is_last { spool.keep(&of, std::mem::take(&mut bytes)) } else { Ok(()) }
        };
        still.draw(canvas, shot, if self.is_wide() { Encoding::Floats } else { Encoding::Bytes }, keep).await?;
        files::write_through(file, |scratch| self.encode(BufWriter::new(scratch), scene, &texts, &spool, progress))?;
        spool.clear();
        Ok(())
    }

    fn encode(
        &self,
        mut out: impl Write + std::io::Seek,
        scene: &Scene,
        texts: &[(&str, String); 2],
        spool: &Spool<'_>,
        progress: Listener<'_>,
    ) -> anyhow::Result<()> {
        let (mut rows, mut done) = (spool.rows(), 0.0);
        let mut next_row = || {
            done += 1.0 / f64::from(self.size[1]);
            progress(DRAWING + (1.0 - DRAWING) * done).map_err(std::io::Error::other).and_then(|()| rows())
        };
        if self.format == Format::Exr {
            exr_file::write(&mut out, self.size, &self.channels(scene), (texts, scene.length_unit()), next_row)?;
        } else {
            let colour = if self.transparent { png::ColorType::Rgba } else { png::ColorType::Rgb };
            let depth = if self.format == Format::Png16 { png::BitDepth::Sixteen } else { png::BitDepth::Eight };
            let mut writer = png_file::start(&mut out, self.size, (colour, depth), texts)?;
            let mut stream = writer.stream_writer_with_size(1 << 20)?;
            (0..self.size[1]).try_for_each(|_| stream.write_all(&next_row()?))?;
            stream.finish()?;
            writer.finish()?;
        }
        Ok(out.flush()?)
    }
}
