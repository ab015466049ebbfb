//! Colours as bookmarks store them.

use glam::DVec3;

use super::{Spec, range};

/// Linear red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Colour(pub [f64; 3]);

impl Colour {
    pub const WHITE: Self = Self([1.0; 3]);

    /// From `0xRRGGBB` as a screen shows it, rounded so that it reads well in a bookmark.
    pub fn hex(rgb: u32) -> Self {
        let channel = |shift: u32| (f64::from((rgb >> shift) & 0xff) / 255.0).powf(2.2);
        Self([16, 8, 0].map(|shift| (channel(shift) * 1e3).round() / 1e3))
    }

    pub fn to_vec(self) -> DVec3 {
        DVec3::from(self.0)
    }

    /// The limits of each channel: the field's own, or else those of light.
    pub fn limits(declared: Spec) -> Spec {
        if declared == Spec::ANY { range(0.0, 1000.0) } else { declared }
    }
}

impl Default for Colour {
    fn default() -> Self {
        Self::WHITE
    }
}
