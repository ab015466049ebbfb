//! Draws a picture of any size to a file that carries its scene.

use std::f64::consts::FRAC_PI_2;
use std::io::{BufWriter, Write};
use std::path::Path;

use glam::DVec3;

use super::spool::Spool;
use super::still::{Layers, Listener, Part, Still};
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
    let Scene { camera, mut lights, mut post, .. } = scene.clone();
    let (ahead, view) = (camera.basis().forward.with_z(0.0).normalize_or(DVec3::Y), camera.distance());
    for light in [&mut lights.key, &mut lights.fill, &mut lights.back] {
        let toward = scene.lights.toward(light, &camera);
        (light.azimuth, light.elevation) = (toward.y.atan2(toward.x).to_degrees(), toward.z.asin().to_degrees());
    }
    (lights.follow_camera, post.vignette) = (false, 0.0);
    // Sizes that are shares of the picture's height keep their angle.
    let fov = 2.0 * FRAC_PI_2.atan().to_degrees();
    let narrowed = camera.pixel_angle(1) / (2.0 * FRAC_PI_2);
    post.glow.iter_mut().for_each(|glow| glow.width *= narrowed);
    if let Some(taps) = lights.occlusion.taps() {
        taps.radius *= narrowed;
    }
    let camera = Camera { target: camera.eye.plus(ahead * view, view), up: [0.0, 0.0, 1.0], fov, eye: camera.eye };
    Scene { camera, lights, post, ..scene.clone() }
}

/// Tiles small enough that a stopped render loses little, unless they would mostly be apron.
fn poster_tiles(scene: &Scene, size: [u32; 2], samples: Samples) -> Vec<Tile> {
    let work = u64::from(size[0]) * u64::from(size[1]) * u64::from(samples.nominal());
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

    /// What a picture of `scene` at `file` carries. Two pictures that carry the same are the same.
    fn texts(&self, scene: &Scene, file: &Path) -> [(&'static str, String); 2] {
        let Self { size: [width, height], samples, format, transparent, panorama, show } = self;
        let settings = format!(
            "tidemarch {}, {width}x{height}, {samples}, {format:?}, transparent {transparent}, panorama {panorama}, {show:?}",
            env!("CARGO_PKG_VERSION")
        );
        [(embedded::SCENE, bookmark::to_text(scene, Some(&files::folder_of(file)))), (embedded::SETTINGS, settings)]
    }

    /// Whether `file` already holds this very picture.
    pub fn is_done(&self, scene: &Scene, file: &Path) -> bool {
        self.texts(scene, file).iter().all(|(name, text)| embedded::read(file, name).is_ok_and(|found| found == *text))
    }

    fn channels(&self, scene: &Scene) -> &'static [exr_file::Channel] {
        exr_file::channels(self.transparent, scene.water.is_some())
    }

    fn is_wide(&self) -> bool {
        self.format == Format::Png16 || (self.format == Format::Png && self.transparent)
    }

    /// What is kept of the tile that was last drawn, as the file's rows hold it.
    async fn bytes(&self, canvas: &mut Canvas, scene: &Scene, tile: &Tile) -> anyhow::Result<Vec<u8>> {
        let (kept, colours) = (tile.kept.rows_in(tile.drawn).flatten(), 3 + usize::from(self.transparent));
        Ok(if self.format == Format::Exr {
            let (layers, channels) = (&Layers::of(canvas, scene).await?, self.channels(scene));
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

    pub async fn write(
        &self,
        canvas: &mut Canvas,
        scene: &Scene,
        file: &Path,
        progress: Listener<'_>,
    ) -> anyhow::Result<()> {
        self.write_in(&poster_tiles(scene, self.size, self.samples), canvas, scene, file, progress).await
    }

    pub(super) async fn write_in(
        &self,
        tiles: &[Tile],
        canvas: &mut Canvas,
        scene: &Scene,
        file: &Path,
        progress: Listener<'_>,
    ) -> anyhow::Result<()> {
        files::check_writable(file)?;
        let texts = self.texts(scene, file);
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
        let seen = if self.panorama { all_around(scene) } else { scene.clone() };
        let shot = Shot {
            projection: if self.panorama { Projection::Panorama } else { Projection::Perspective },
            coverage: if self.transparent { Coverage::NoSky } else { Coverage::Opaque },
            records: if self.format == Format::Exr { Records::Optics } else { Records::Picture },
            show: self.show.0,
            heat_top: self.show.1,
            ..Shot::new(&seen, self.size)
        };
        let batch = (self.samples == Samples::AsNeeded).then(Batch::miniature);
        compile_on_two_cores(canvas.gpu(), &record_for(canvas.gpu(), &Shot { batch, ..shot }.miniature())).await;
        let drawing = |share: f64| progress(DRAWING * (done + share * (1.0 - done)));
        let (still, mut bytes) =
            (Still { shot, samples: self.samples, tiles: missing, progress: &drawing }, Vec::new());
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
            exr_file::write(&mut out, self.size, self.channels(scene), (texts, scene.length_unit()), next_row)?;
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
