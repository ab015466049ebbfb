//! Colours as bookmarks store them.

use glam::DVec3;

use super::{Spec, range};

/// The light that a value of sRGB stands for. Both run from 0 to 1.
pub(crate) fn from_srgb(shown: f64) -> f64 {
    if shown <= 0.040_45 { shown / 12.92 } else { ((shown + 0.055) / 1.055).powf(2.4) }
}

pub(crate) fn to_srgb(light: f64) -> f64 {
    if light <= 0.003_130_8 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 }
}

/// Linear red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Colour(pub [f64; 3]);

impl Colour {
    pub const WHITE: Self = Self([1.0; 3]);

    /// From `0xRRGGBB` to the power 2.2, rounded. Defaults and gradients are written so, and are part of the format.
    pub fn hex(rgb: u32) -> Self {
        let channel = |shift: u32| (f64::from((rgb >> shift) & 0xff) / 255.0).powf(2.2);
        Self([16, 8, 0].map(|shift| (channel(shift) * 1e3).round() / 1e3))
    }

    /// From sRGB as the web writes it: `#ff8800` or `#f80`, with or without the `#`.
    pub fn from_hex(text: &str) -> Result<Self, String> {
        let digits = text.trim().trim_start_matches('#');
        let digits: Option<Vec<u32>> = digits.chars().map(|digit| digit.to_digit(16)).collect();
        let bytes = match digits.as_deref() {
            Some(&[red, green, blue]) => [red, green, blue].map(|digit| 17 * digit),
            Some(six) if six.len() == 6 => [0, 2, 4].map(|at| 16 * six[at] + six[at + 1]),
            _ => return Err(format!("`{text:.40}` is no colour; write three or six hex digits, like #ff8800")),
        };
        Ok(Self(Self::from_bytes(bytes.map(|byte| byte as u8)).0.map(|light| (light * 1e4).round() / 1e4)))
    }

    /// From sRGB.
    pub fn from_bytes(bytes: [u8; 3]) -> Self {
        Self(bytes.map(|byte| from_srgb(f64::from(byte) / 255.0)))
    }

    /// As sRGB. Channels over 1 are clipped.
    pub fn bytes(self) -> [u8; 3] {
        self.0.map(|light| (to_srgb(light) * 255.0).round() as u8)
    }

    pub fn to_hex(self) -> String {
        let [red, green, blue] = self.bytes();
        format!("#{red:02x}{green:02x}{blue:02x}")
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
