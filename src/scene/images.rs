//! The images that a scene names, read from disk and checked.

use std::io::{BufRead, Read};
use std::path::{Path, PathBuf};

use image::codecs::hdr::{self, HdrDecoder};
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Rgb32FImage};

use super::Scene;
use super::sky::{Layout, Sky, UpAxis};
use crate::param::{Fault, from_srgb};
use crate::platform::disk;

/// The longest side of a panorama.
const MAX_PANORAMA: u32 = 8192;
/// The longest side of any other image.
const MAX_SIDE: u32 = 4096;

pub(crate) const EXTENSIONS: [&str; 5] = ["png", "jpg", "jpeg", "hdr", "exr"];

/// An image, or a set of them, and what it is for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ImageFile {
    /// A normal or flow map, whose values are not light.
    Data(PathBuf),
    Panorama(PathBuf),
    Cube(PathBuf, UpAxis),
    Wallpaper(PathBuf, Layout),
}

/// A [`ImageFile`] with the bookmark field that names it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SceneImage {
    pub field: &'static str,
    pub source: ImageFile,
}

/// Every image that a scene can name.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Images {
    pub sky: Option<SceneImage>,
    pub normal_map: Option<SceneImage>,
    pub ripple_map: Option<SceneImage>,
    pub flow_map: Option<SceneImage>,
}

impl Images {
    pub fn of(scene: &Scene) -> Self {
        let named = |field: &'static str, source: ImageFile| Some(SceneImage { field, source });
        let data = |field: &'static str, file: Option<&PathBuf>| named(field, ImageFile::Data(file?.clone()));
        let water = scene.water.as_ref();
        let flow_map = water.and_then(|water| water.flow.as_ref()?.map.as_ref());
        Self {
            sky: match &scene.sky {
                Sky::Cubemap(sky) => named("sky.folder", ImageFile::Cube(sky.folder.clone(), sky.up)),
                Sky::Equirect(sky) => named("sky.file", ImageFile::Panorama(sky.file.clone())),
                Sky::Wallpaper(sky) => named("sky.file", ImageFile::Wallpaper(sky.file.clone(), sky.layout)),
                _ => None,
            },
            normal_map: data("material.normal_map.file", scene.material.normal_map.as_ref().map(|map| &map.file)),
            ripple_map: data("water.ripple_map", water.and_then(|water| water.ripple_map.as_ref())),
            flow_map: data("water.flow.map.file", flow_map.map(|map| &map.file)),
        }
    }

    pub fn all(&self) -> impl Iterator<Item = &SceneImage> {
        [&self.sky, &self.normal_map, &self.ripple_map, &self.flow_map].into_iter().flatten()
    }

    /// Reads them all, to find a bad one before anything is drawn or replaced.
    pub fn check(&self) -> Result<(), Fault> {
        self.all().try_for_each(|named| named.load().map(drop))
    }
}

impl SceneImage {
    /// Its file or folder.
    pub fn path(&self) -> &Path {
        let (ImageFile::Data(path)
        | ImageFile::Panorama(path)
        | ImageFile::Wallpaper(path, _)
        | ImageFile::Cube(path, _)) = &self.source;
        path
    }

    /// One image, or a cube's six in the order +X, −X, up, down, +Y, −Y of the scene.
    pub fn load(&self) -> Result<Vec<Rgb32FImage>, Fault> {
        let loaded = match &self.source {
            ImageFile::Data(file) => read(file, MAX_SIDE).map(|image| vec![image.into_rgb32f()]),
            ImageFile::Panorama(file) => panorama(file).map(|image| vec![image]),
            ImageFile::Cube(folder, up) => cube(folder, *up),
            ImageFile::Wallpaper(file, layout) => read(file, MAX_PANORAMA).map(|image| {
                let Some(gamma) = layout.gamma else { return vec![light(image)] };
                let mut image = image.into_rgb32f();
                image.iter_mut().for_each(|value| *value = value.max(0.0).powf(gamma as f32).min(60_000.0));
                vec![image]
            }),
        };
        loaded.map_err(|cause| Fault::new(self.field, cause))
    }
}

fn read(file: &Path, max_side: u32) -> Result<DynamicImage, String> {
    if file.as_os_str().is_empty() {
        return Err("no image is chosen".to_owned());
    }
    let name = file.display();
    let unreadable = |error: std::io::Error| format!("cannot read {name}: {error}");
    let corrupt = |error: image::ImageError| format!("{name} is not a valid PNG, JPEG, HDR or EXR image: {error}");
    if disk::length(file).map_err(unreadable).map(|_| !disk::is_file(file))? {
        return Err(format!("{name} is not a file"));
    }
    let mut opened = disk::open(file).map_err(unreadable)?;
    // A Radiance picture starts with `#?` and the name of any program, such as `RGBE`. The decoder knows only one name.
    let decoder: Box<dyn ImageDecoder> = if opened.fill_buf().map_err(unreadable)?.starts_with(b"#?") {
        opened.skip_until(b'\n').map_err(unreadable)?;
        Box::new(HdrDecoder::new(hdr::SIGNATURE.chain(&b"\n"[..]).chain(opened)).map_err(corrupt)?)
    } else {
        let mut reader = ImageReader::new(opened);
        ImageFormat::from_path(file).into_iter().for_each(|format| reader.set_format(format));
        Box::new(reader.with_guessed_format().map_err(unreadable)?.into_decoder().map_err(corrupt)?)
    };
    let (width, height) = decoder.dimensions();
    if width.max(height) > max_side || width.min(height) == 0 {
        return Err(format!("{name} is {width}×{height}; a side may be 1 to {max_side} pixels"));
    }
    DynamicImage::from_decoder(decoder).map_err(corrupt)
}

/// Linear light. Whole-number formats are sRGB, and float ones may hold NaN or infinity.
fn light(image: DynamicImage) -> Rgb32FImage {
    let linear = matches!(image, DynamicImage::ImageRgb32F(_) | DynamicImage::ImageRgba32F(_));
    let mut image = image.into_rgb32f();
    for value in image.iter_mut() {
        *value = match (linear, value.is_nan()) {
            (false, _) => from_srgb((*value).into()) as f32,
            (true, false) => value.clamp(0.0, 60_000.0),
            (true, true) => 0.0,
        };
    }
    image
}

fn panorama(file: &Path) -> Result<Rgb32FImage, String> {
    let image = read(file, MAX_PANORAMA)?;
    let (width, height) = (image.width(), image.height());
    if width.abs_diff(2 * height) > 1 {
        return Err(format!("{} is {width}×{height}; a panorama is twice as wide as it is tall", file.display()));
    }
    Ok(light(image))
}

fn cube(folder: &Path, up: UpAxis) -> Result<Vec<Rgb32FImage>, String> {
    if folder.as_os_str().is_empty() {
        return Err("no folder is chosen".to_owned());
    }
    let mut files = disk::list(folder).map_err(|error| format!("cannot read {}: {error}", folder.display()))?;
    files.sort();
    let names = match up {
        UpAxis::Z => ["pos-x", "neg-x", "pos-z", "neg-z", "pos-y", "neg-y"],
        UpAxis::Y => ["pos-x", "neg-x", "pos-y", "neg-y", "pos-z", "neg-z"],
    };
    let mut faces: Vec<Rgb32FImage> = Vec::new();
    for name in names {
        let is_face = |file: &&PathBuf| {
            let found = file.file_name().unwrap_or_default();
            EXTENSIONS.iter().any(|extension| found.eq_ignore_ascii_case(format!("{name}.{extension}")))
        };
        let missing = || format!("{} has no {name} image ({})", folder.display(), EXTENSIONS.join(", "));
        let file = files.iter().find(is_face).ok_or_else(missing)?;
        let face = read(file, MAX_SIDE / 2)?;
        let (width, height) = (face.width(), face.height());
        let side = faces.first().map_or(width, Rgb32FImage::width);
        if (width, height) != (side, side) {
            let name = file.display();
            return Err(format!("{name} is {width}×{height}; the faces must be square and alike, here {side}×{side}"));
        }
        faces.push(light(face));
    }
    Ok(faces)
}
