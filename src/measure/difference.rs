//! Where two scenes differ, in depth or in colour.

use super::survey::is_wrong;
use crate::export::still::Still;
use crate::render::{Canvas, Picture, heat};
use crate::scene::Scene;
use crate::scene::comparison::Layout;

/// The top of the scale of depths, in pixel widths.
const DEPTH_TOP: f64 = 16.0;
/// The top of the scale of colours, in steps of one channel's byte.
const COLOUR_TOP: f64 = 64.0;

/// What the colours of a difference stand for.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    pub top: f64,
    pub unit: &'static str,
    /// What the colour of an exhausted ray marks.
    pub marked: Option<&'static str>,
}

impl Scale {
    pub fn of(layout: Layout) -> Self {
        match layout {
            Layout::DepthDifference => Self { top: DEPTH_TOP, unit: "pixel widths", marked: Some("only one hits") },
            _ => Self { top: COLOUR_TOP, unit: "levels of 255", marked: None },
        }
    }
}

pub(crate) struct Difference {
    /// On the heat maps' scale. Where only one scene hits, it has the colour of an exhausted ray.
    pub picture: Picture,
    /// The share of pixels that differ: by the rule for wrong pixels, or by over one step of colour.
    pub share: f64,
}

impl Difference {
    /// The difference that `layout` shows, if it shows one.
    pub async fn shown_by(
        layout: Layout,
        canvas: &mut Canvas,
        scenes: [&Scene; 2],
        size: [u32; 2],
    ) -> anyhow::Result<Option<Self>> {
        match layout {
            Layout::DepthDifference => Self::of_depth(canvas, scenes, size).await.map(Some),
            Layout::ColourDifference => Self::of_colour(canvas, scenes, size).await.map(Some),
            _ => Ok(None),
        }
    }

    pub fn describe(&self) -> String {
        format!("{:.2}% of the pixels differ", 100.0 * self.share)
    }

    /// Depths are in view distances, so that linked formulas of different size can be compared.
    async fn of_depth(canvas: &mut Canvas, scenes: [&Scene; 2], size: [u32; 2]) -> anyhow::Result<Self> {
        let mut depths = async |scene: &Scene| -> anyhow::Result<Vec<f64>> {
            let (hits, view) =
                (Still::new(scene, size, 1).layers(canvas).await?.hits, scene.camera.distance() / scene.length_unit());
            Ok(hits.iter().map(|hit| f64::from(hit.distance) / view).collect())
        };
        let pixel_angle = scenes[0].camera.pixel_angle(size[1]);
        let pixel = |(first, second): (f64, f64)| {
            let colour = match (first.is_finite(), second.is_finite()) {
                (true, true) => heat::bytes((second - first).abs() / (first * pixel_angle * DEPTH_TOP).max(1e-300)),
                (false, false) => [0; 3],
                _ => heat::EXHAUSTED,
            };
            (colour, is_wrong(second, first, pixel_angle))
        };
        let pixels = depths(scenes[0]).await?.into_iter().zip(depths(scenes[1]).await?).map(pixel);
        Ok(Self::gather(size, pixels))
    }

    async fn of_colour(canvas: &mut Canvas, scenes: [&Scene; 2], size: [u32; 2]) -> anyhow::Result<Self> {
        let mut colours =
            async |scene: &Scene| Still::new(scene, size, 1).picture(canvas).await.map(|picture| picture.pixels);
        let pixel = |(first, second): ([u8; 4], [u8; 4])| {
            let apart = (0..3).map(|channel| first[channel].abs_diff(second[channel])).max().unwrap_or_default();
            (if apart == 0 { [0; 3] } else { heat::bytes(f64::from(apart) / COLOUR_TOP) }, apart > 1)
        };
        let pixels = colours(scenes[0]).await?.into_iter().zip(colours(scenes[1]).await?).map(pixel);
        Ok(Self::gather(size, pixels))
    }

    fn gather(size: [u32; 2], pixels: impl Iterator<Item = ([u8; 3], bool)>) -> Self {
        let (pixels, differs): (Vec<[u8; 4]>, Vec<bool>) =
            pixels.map(|([red, green, blue], differs)| ([red, green, blue, 255], differs)).unzip();
        let share = differs.iter().filter(|differs| **differs).count() as f64 / differs.len() as f64;
        Self { picture: Picture { size, pixels }, share }
    }
}
