//! The images that a scene names: checked, read, and kept by their content.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Scene;
use super::bitmap::{Bitmap, Meaning, Reading};
use super::sky::{Layout, Sky, UpAxis};
use crate::files::kept::Kept;
use crate::files::{self, Digest};
use crate::param::{self, Fault};
use crate::platform::disk;

/// The longest side that a sky is used at. A face of a cube gets a quarter of it, and any other image half.
const SKY_SIDE: u32 = 8192;

pub(crate) const EXTENSIONS: [&str; 6] = ["png", "jpg", "jpeg", "webp", "hdr", "exr"];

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
        self.all().try_for_each(|named| named.check().map_err(|cause| Fault::new(named.field, cause)))
    }

    /// The files of those that can be found.
    pub fn files(&self) -> Vec<PathBuf> {
        self.all().flat_map(SceneImage::files).flatten().collect()
    }

    /// Whether one is so large that a second device's copy of it would strain the memory.
    pub fn are_large(&self) -> bool {
        let is_large = |image: &SceneImage, file: &PathBuf| {
            image
                .reading()
                .check(file)
                .is_ok_and(|[width, height]| width * height >= 1 << if image.is_cube() { 21 } else { 23 })
        };
        self.all().any(|image| image.files().is_ok_and(|files| is_large(image, &files[0])))
    }

    /// The content of each, in words.
    pub fn digests(&self) -> String {
        self.all().flat_map(SceneImage::digest).map(|digest| format!("{digest} ")).collect()
    }
}

impl Scene {
    /// Gives each image the path that `moved` has for it, if any.
    pub fn move_images(&mut self, mut moved: impl FnMut(&SceneImage) -> Option<PathBuf>) {
        for image in Images::of(self).all() {
            if let Some((path, moved)) = param::file_at(self, image.field).zip(moved(image)) {
                *path = moved;
            }
        }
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

    fn is_cube(&self) -> bool {
        matches!(self.source, ImageFile::Cube(..))
    }

    /// One file, or a cube's six in the order +X, −X, up, down, +Y, −Y of the scene.
    pub fn files(&self) -> Result<Vec<PathBuf>, String> {
        let path = self.path();
        match &self.source {
            _ if path.as_os_str().is_empty() => {
                Err(format!("no {} is chosen", if self.is_cube() { "folder" } else { "image" }))
            }
            _ if Kept::at(path).is_some_and(|kept| !kept.is_there()) => {
                let cure = if self.is_cube() { "" } else { "put that very image beside this file, or " };
                Err(match disk::is_file(path) || !disk::list(path).unwrap_or_default().is_empty() {
                    true => {
                        format!("{} has been changed since it was kept; {cure}choose an image anew", path.display())
                    }
                    false => format!(
                        "{} is kept where this scene was made; {cure}ask for a pack of it",
                        files::name_of(path)
                    ),
                })
            }
            ImageFile::Cube(folder, up) => faces(folder, *up),
            _ => Ok(vec![path.to_owned()]),
        }
    }

    pub fn digest(&self) -> Result<Digest, String> {
        let files = self.files()?;
        let digest = if self.is_cube() { Digest::of_files(&files) } else { Digest::of_file(self.path()) };
        digest.map_err(|error| format!("cannot read {}: {error}", self.path().display()))
    }

    /// What its copy goes by. That of a cube leaves out the name of its folder.
    pub fn kept(&self) -> Result<Kept, String> {
        let name = if self.is_cube() { "faces".to_owned() } else { files::name_of(self.path()) };
        Kept::at(self.path()).map_or_else(|| Ok(Kept::new(self.digest()?, &name)), Ok)
    }

    /// Its files, each with its name in the copy's folder if it is a face.
    pub fn members(&self) -> Result<Vec<(Option<String>, PathBuf)>, String> {
        Ok(self.files()?.into_iter().map(|file| (self.is_cube().then(|| files::name_of(&file)), file)).collect())
    }

    /// Makes its copy, unless that is there.
    pub fn keep(&self) -> anyhow::Result<Kept> {
        let kept = self.kept().map_err(anyhow::Error::msg)?;
        if !kept.is_there() && kept.path() != self.path() {
            for (member, file) in self.members().map_err(anyhow::Error::msg)? {
                kept.write(member.as_deref(), disk::open(&file)?)?;
            }
            kept.confirm()?;
        }
        Ok(kept)
    }

    fn reading(&self) -> Reading {
        let (meaning, longest_side) = match &self.source {
            ImageFile::Data(_) => (Meaning::Vectors, SKY_SIDE / 2),
            ImageFile::Cube(..) => (Meaning::Light, SKY_SIDE / 4),
            ImageFile::Wallpaper(_, Layout { gamma: Some(_), .. }) => (Meaning::Curved, SKY_SIDE),
            ImageFile::Panorama(_) | ImageFile::Wallpaper(..) => (Meaning::Light, SKY_SIDE),
        };
        Reading { meaning, longest_side }
    }

    fn check(&self) -> Result<(), String> {
        let mut first_width = None;
        for file in self.files()? {
            files::inputs::note(&file);
            let [width, height] = self.reading().check(&file)?;
            let side = *first_width.get_or_insert(width);
            let rule = match self.source {
                ImageFile::Panorama(_) if width.abs_diff(2 * height) > 1 => {
                    "a panorama is twice as wide as it is tall".to_owned()
                }
                ImageFile::Cube(..) if [width, height] != [side; 2] => {
                    format!("the faces must be square and alike, here {side}×{side}")
                }
                _ => continue,
            };
            return Err(format!("{} is {width}×{height}; {rule}", file.display()));
        }
        Ok(())
    }

    /// That of each of its [files](Self::files).
    pub fn load(&self) -> Result<Vec<Arc<Bitmap>>, Fault> {
        let read = |files: Vec<PathBuf>| files.iter().map(|file| self.reading().read(file)).collect();
        self.check().and_then(|()| self.files()).and_then(read).map_err(|cause| Fault::new(self.field, cause))
    }
}

fn faces(folder: &Path, up: UpAxis) -> Result<Vec<PathBuf>, String> {
    let mut files = disk::list(folder).map_err(|error| format!("cannot read {}: {error}", folder.display()))?;
    files.sort();
    let names = match up {
        UpAxis::Z => ["pos-x", "neg-x", "pos-z", "neg-z", "pos-y", "neg-y"],
        UpAxis::Y => ["pos-x", "neg-x", "pos-y", "neg-y", "pos-z", "neg-z"],
    };
    let face = |name: &str| {
        let is_face = |file: &&PathBuf| {
            file.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(name))
                && files::has_extension(file, &EXTENSIONS)
        };
        let missing = || format!("{} has no {name} image ({})", folder.display(), EXTENSIONS.join(", "));
        files.iter().find(is_face).cloned().ok_or_else(missing)
    };
    names.into_iter().map(face).collect()
}
