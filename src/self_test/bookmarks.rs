//! Draws every shipped bookmark, holds it to its stored reference, and lays them all out on one sheet.
//!
//! A reference is the picture shrunk by [`SHRINK`], which evens out the noise that each driver has for itself.

use std::time::Instant;

use anyhow::anyhow;
use egui::{Align2, Color32, Rect, pos2, vec2};

use super::report::Report;
use crate::bookmark::shipped::{self, Shipped};
use crate::export::still::Still;
use crate::measure::paper::{ERROR, Paper};
use crate::render::{Canvas, Output, Picture, Shot, record_for};

/// `scripts/gallery` draws the references with the same three.
const SIZE: [u32; 2] = [256, 144];
const SAMPLES: u32 = 4;
const SHRINK: u32 = 4;
/// The most that passes: the root of the mean square difference. Two sound drivers differ by about half of it, in `deep-cove`.
const LIMIT: (&str, f64) = ("levels from its reference", 3.0);
/// While one bookmark is drawn, the shaders of this many more are compiled.
const AHEAD: usize = 4;

const COLUMNS: u32 = 7;
/// The height of a caption, and the gap around each picture.
const LINE: u32 = 18;
const GAP: u32 = 6;

/// In levels of 255.
fn difference(picture: &Picture, reference: &Picture) -> f64 {
    let [width, shrink] = [picture.size[0], SHRINK].map(|length| length as usize);
    let square = |(index, wanted): (usize, &[u8; 4])| {
        let corner = shrink * (index / (width / shrink) * width + index % (width / shrink));
        let block = (0..shrink * shrink).map(|at| picture.pixels[corner + at / shrink * width + at % shrink]);
        let mean =
            |channel: usize| block.clone().map(|pixel| f64::from(pixel[channel])).sum::<f64>() / block.len() as f64;
        (0..3).map(|channel| (mean(channel) - f64::from(wanted[channel])).powi(2)).sum::<f64>() / 3.0
    };
    (reference.pixels.iter().enumerate().map(square).sum::<f64>() / reference.pixels.len() as f64).sqrt()
}

/// Sets the compilers going on a bookmark that is still to come.
fn compile_ahead(canvas: &Canvas, shipped: &Shipped) {
    let scene = shipped.scene();
    let shot = Shot { output: Output::after(0, None), ..Shot::new(&scene, SIZE) };
    canvas.gpu().start_compiling(&record_for(canvas.gpu(), &shot));
}

struct ContactSheet(Paper);

impl ContactSheet {
    const CELL: [u32; 2] = [SIZE[0] + GAP, SIZE[1] + LINE + GAP];

    fn new(count: u32) -> Self {
        let [width, height] = Self::CELL;
        Self(Paper::new([COLUMNS * width + GAP, count.div_ceil(COLUMNS) * height + GAP], LINE as f32))
    }

    /// The reference lies in the picture's corner.
    fn add(&mut self, index: u32, name: &str, [picture, reference]: [&Picture; 2], difference: Option<f64>) {
        let extent = |size: [u32; 2]| egui::Vec2::from(size.map(|side| side as f32));
        let corner = pos2(GAP as f32, GAP as f32) + extent([index % COLUMNS, index / COLUMNS]) * extent(Self::CELL);
        let frame = Rect::from_min_size(corner, extent(SIZE));
        let inset = Align2::RIGHT_BOTTOM.align_size_within_rect(extent(reference.size), frame.shrink(3.0));
        let mut paste = |at: egui::Pos2, picture: &Picture| {
            let area = Rect::from_min_size(at, extent(picture.size));
            self.0.cover(area.expand(1.0), |_| [0, 0, 0, 255]);
            self.0.cover(area, |[x, y]| picture.pixels[y * picture.size[0] as usize + x]);
        };
        paste(frame.min, picture);
        paste(inset.min, reference);

        let caption = Rect::from_min_size(frame.left_bottom(), vec2(frame.width(), LINE as f32));
        let (figure, colour) = match difference {
            Some(levels) if levels <= LIMIT.1 => (format!("{levels:.2}"), Color32::LIGHT_GRAY),
            Some(levels) => (format!("FAILED: {levels:.2}"), ERROR),
            None => ("NOT DRAWN".to_owned(), ERROR),
        };
        self.0.letter(|pen| {
            pen.write(caption, Align2::LEFT_CENTER, name, colour);
            pen.write(caption, Align2::RIGHT_CENTER, &figure, colour);
        });
    }
}

/// None is begun after `deadline`.
pub(super) async fn check(
    canvas: &mut Canvas,
    deadline: Option<Instant>,
    report: &mut Report<'_>,
) -> anyhow::Result<Picture> {
    let mut sheet = ContactSheet::new(shipped::ALL.len() as u32);
    for (index, shipped) in shipped::ALL.iter().enumerate() {
        let (started, reference) = (Instant::now(), Picture::decode(shipped.reference.0)?);
        let drawn = if deadline.is_some_and(|deadline| started > deadline) {
            Err(anyhow!("there was no time left for it; a second run finds the shaders compiled, and gets further"))
        } else {
            let coming = shipped::ALL.iter().take(index + 1 + AHEAD).skip(if index == 0 { 0 } else { index + AHEAD });
            coming.for_each(|coming| compile_ahead(canvas, coming));
            Still::new(&shipped.scene(), SIZE, SAMPLES).picture(canvas).await
        };
        let (levels, picture) = match drawn {
            Ok(picture) => (Ok(difference(&picture, &reference)), picture),
            Err(error) => (Err(error), Picture::default()),
        };
        sheet.add(index as u32, shipped.name, [&picture, &reference], levels.as_ref().ok().copied());
        report.judge(shipped.name, started, levels, LIMIT)?;
    }
    Ok(sheet.0.picture)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_picture_is_compared_by_the_means_of_its_blocks() {
        let grey = |level: u8| [level, level, level, 255];
        let stripes = (0..8 * 4).map(|at| grey([[0, 200][at % 2], 50][at % 8 / 4])).collect();
        let picture = Picture { size: [8, 4], pixels: stripes };
        let from = |levels: [u8; 2]| difference(&picture, &Picture { size: [2, 1], pixels: levels.map(grey).into() });
        assert_eq!([from([100, 50]), from([101, 57]), from([50, 100])], [0.0, 5.0, 50.0]);
    }

    #[test]
    fn every_bookmark_has_a_reference_of_the_right_size() {
        for shipped in shipped::ALL {
            assert_eq!(
                Picture::decode(shipped.reference.0).unwrap().size,
                SIZE.map(|side| side / SHRINK),
                "{}",
                shipped.name
            );
        }
    }
}
