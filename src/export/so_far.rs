//! A small copy of a picture that is being drawn, for another thread to show.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use web_time::Instant;

use crate::platform::lock;
use crate::render::Picture;
use crate::render::tile::Rect;

/// The copy's longer side.
const SIDE: u32 = 640;
/// A look takes a reading from the device, so those that are not a tile's last are this far apart.
const EVERY: Duration = Duration::from_millis(400);
/// A pixel of the copy is the mean of at most this many pixels each way.
const TAPS: u32 = 4;

/// What has not been drawn is clear. A film's frames cover one another.
#[derive(Default)]
pub(crate) struct SoFar(Mutex<Option<(Arc<Picture>, Instant)>>);

impl SoFar {
    pub fn picture(&self) -> Option<Arc<Picture>> {
        lock(&self.0).as_ref().map(|(picture, _)| Arc::clone(picture))
    }

    /// Takes a whole picture.
    pub fn set(&self, picture: &Picture) {
        let whole = Rect::sized(picture.size);
        self.paste(picture.size, whole, |pixel| picture.pixels[whole.index_of(pixel)]);
    }

    pub(super) fn is_due(&self) -> bool {
        lock(&self.0).as_ref().is_none_or(|(_, when)| when.elapsed() >= EVERY)
    }

    /// Takes `part` of a picture of `size`. `pixel` is asked for places in the whole picture.
    pub(super) fn paste(&self, size: [u32; 2], part: Rect, pixel: impl Fn([u32; 2]) -> [u8; 4]) {
        let shrink = size[0].max(size[1]).div_ceil(SIDE);
        let small = size.map(|side| side.div_ceil(shrink));
        let blank = || Picture { size: small, pixels: vec![[0; 4]; (small[0] * small[1]) as usize] };
        let mut copy = self.picture().filter(|copy| copy.size == small).map_or_else(blank, Arc::unwrap_or_clone);
        let end = |axis: usize| part.origin[axis] + part.size[axis];
        let starts = |axis: usize| (part.origin[axis].next_multiple_of(shrink)..end(axis)).step_by(shrink as usize);
        let taps =
            |axis: usize, start: u32| (start..end(axis).min(start + shrink)).step_by(shrink.div_ceil(TAPS) as usize);
        for (top, left) in starts(1).flat_map(|top| starts(0).map(move |left| (top, left))) {
            let places = taps(1, top).flat_map(|y| taps(0, left).map(move |x| [x, y]));
            let (sum, count) = places.fold((glam::UVec4::ZERO, 0), |(sum, count), place| {
                (sum + glam::UVec4::from(pixel(place).map(u32::from)), count + 1)
            });
            copy.pixels[(top / shrink * small[0] + left / shrink) as usize] =
                (sum / count).to_array().map(|part| part as u8);
        }
        *lock(&self.0) = Some((Arc::new(copy), Instant::now()));
    }
}
