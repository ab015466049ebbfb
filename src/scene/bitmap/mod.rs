//! An image file as numbers: upright, and scaled down to the size that it is used at.
//!
//! A large image is scaled row by row as it is read, so it is never in memory as floats.

mod formats;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::path::Path;
use std::sync::{Arc, LazyLock, Mutex};

use glam::Vec3;
use half::f16;
use half::slice::HalfFloatSliceExt;
use image::metadata::Orientation;
use lru::LruCache;

use crate::files::Digest;
use crate::param::from_srgb;
use crate::platform::lock;

/// The most pixels in a file, which are those of a 16K sky, and its longest side.
const MAX_PIXELS: u64 = 16_384 * 8192;
const MAX_SIDE: u32 = 32_768;
/// The greatest light that a texture holds.
pub(crate) const MAX_LIGHT: f32 = 60_000.0;
/// Decoded images stay in memory up to this many bytes, and the last one at any size.
const KEPT_BYTES: usize = 256 << 20;

/// What an image's values stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Meaning {
    /// Linear light. Whole numbers are sRGB.
    Light,
    /// Light with a curve that the scene gives, so the values stay as they are.
    Curved,
    /// Directions, from −1 to 1.
    Vectors,
}

impl Meaning {
    /// Whole numbers are given from 0 to 1. Floats may be anything.
    fn value(self, stored: f32, is_float: bool) -> f32 {
        match self {
            _ if stored.is_nan() => 0.0,
            Self::Light if !is_float => from_srgb(stored.into()) as f32,
            Self::Light | Self::Curved => stored.clamp(0.0, MAX_LIGHT),
            // 128 of 255 is the usual zero.
            Self::Vectors => ((stored * 255.0 - 128.0) / 127.0).clamp(-1.0, 1.0),
        }
    }
}

/// How a file is to be read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Reading {
    pub meaning: Meaning,
    /// A larger image is scaled down by a whole factor, until it fits.
    pub longest_side: u32,
}

pub(crate) struct Bitmap {
    /// The size in the file, before it is turned.
    source: [u32; 2],
    /// How many of the file's pixels each way make one.
    factor: usize,
    orientation: Orientation,
    /// Red, green and blue, in the file's order of rows.
    planes: [Vec<f16>; 3],
}

/// A file's content, and how it was read.
type Key = (Digest, Reading);

struct Decoded {
    recent: LruCache<Key, Arc<Bitmap>>,
    /// The upright size of every file that has been found sound.
    sizes: HashMap<Key, [u32; 2]>,
}

static DECODED: LazyLock<Mutex<Decoded>> =
    LazyLock::new(|| Mutex::new(Decoded { recent: LruCache::unbounded(), sizes: HashMap::new() }));

impl Reading {
    fn key(self, file: &Path) -> Result<Key, String> {
        Ok((Digest::of_file(file).map_err(|error| format!("cannot read {}: {error}", file.display()))?, self))
    }

    /// Content that was lately read, under any name, is not decoded again.
    pub fn read(self, file: &Path) -> Result<Arc<Bitmap>, String> {
        let key = self.key(file)?;
        if let Some(known) = lock(&DECODED).recent.get(&key) {
            return Ok(Arc::clone(known));
        }
        log::debug!("decoding {}", file.display());
        let bitmap = Arc::new(formats::decode(file, self).map_err(|cause| format!("{} {cause}", file.display()))?);
        let Decoded { recent, sizes } = &mut *lock(&DECODED);
        sizes.insert(key, bitmap.upright(bitmap.source));
        recent.put(key, Arc::clone(&bitmap));
        while recent.len() > 1 && recent.iter().map(|(_, kept)| 6 * kept.planes[0].len()).sum::<usize>() > KEPT_BYTES {
            recent.pop_lru();
        }
        Ok(bitmap)
    }

    /// The size of the image in a file that is sound. The same content is checked only once.
    pub fn check(self, file: &Path) -> Result<[u32; 2], String> {
        let key = self.key(file)?;
        let known = lock(&DECODED).sizes.get(&key).copied();
        known.map_or_else(|| self.read(file).map(|bitmap| bitmap.upright(bitmap.source)), Ok)
    }
}

impl Bitmap {
    /// A black one, for a file's rows to be added to.
    fn new(source: [u32; 2], orientation: Orientation, reading: Reading) -> Result<Self, String> {
        let [width, height] = source;
        if width.min(height) == 0 || width.max(height) > MAX_SIDE || u64::from(width) * u64::from(height) > MAX_PIXELS {
            return Err(format!(
                "is {width}×{height}; a side may be 1 to {MAX_SIDE} pixels, and the whole as many as 16384×8192"
            ));
        }
        let factor = width.max(height).div_ceil(reading.longest_side) as usize;
        Ok(Self { source, factor, orientation, planes: Default::default() })
    }

    /// Before it is turned.
    fn stored_size(&self) -> [usize; 2] {
        self.source.map(|side| (side as usize).div_ceil(self.factor))
    }

    /// Adds one channel of the file's row `y`, from column `x` on. Each of its values may be added once.
    fn add(&mut self, channel: usize, [x, y]: [usize; 2], values: &[f32]) {
        let ([width, height], factor) = (self.stored_size(), self.factor);
        // A pixel at the far edges may be the mean of fewer.
        let covered = |axis: usize, pixel: usize| factor.min(self.source[axis] as usize - pixel * factor);
        let Some(last) = values.len().checked_sub(1).map(|last| (x + last) / factor) else { return };
        let (first, row, plane) = (x / factor, y / factor, &mut self.planes[channel]);
        plane.resize(width * height, f16::ZERO);
        let pixels = &mut plane[row * width..][first..=last];
        let (mut sums, rows) = (pixels.to_f32_vec(), covered(1, row));
        let (head, rest) = values.split_at(values.len().min(factor - x % factor));
        for ((sum, run), column) in sums.iter_mut().zip(std::iter::once(head).chain(rest.chunks(factor))).zip(first..) {
            *sum += run.iter().sum::<f32>() / (rows * covered(0, column)) as f32;
        }
        pixels.convert_from_f32_slice(&sums);
    }

    fn is_on_its_side(&self) -> bool {
        use Orientation::*;
        matches!(self.orientation, Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH)
    }

    fn upright<T>(&self, [width, height]: [T; 2]) -> [T; 2] {
        if self.is_on_its_side() { [height, width] } else { [width, height] }
    }

    pub fn size(&self) -> [usize; 2] {
        self.upright(self.stored_size())
    }

    /// Gives the pixel at a column and a row, from the top left.
    pub fn pixels(&self) -> impl Fn(usize, usize) -> Vec3 {
        use Orientation::*;
        let [width, height] = self.stored_size();
        let from_right = matches!(self.orientation, FlipHorizontal | Rotate180 | Rotate270 | Rotate270FlipH);
        let from_below = matches!(self.orientation, FlipVertical | Rotate180 | Rotate90 | Rotate270FlipH);
        move |x, y| {
            let [x, y] = self.upright([x, y]);
            let at = if from_below { height - 1 - y } else { y } * width + if from_right { width - 1 - x } else { x };
            Vec3::from_array(self.planes.each_ref().map(|plane| plane.get(at).map_or(0.0, |value| value.to_f32())))
        }
    }
}
