//! A picture to paste others on, and to write on.

use egui::epaint::{Fonts, TextOptions};
use egui::{Color32, Rect, Shape};

use super::caption::Pen;
use crate::platform::system_fonts;
use crate::render::Picture;

const BLANK: [u8; 4] = [22, 25, 30, 255];
/// For writing what went wrong.
pub(crate) const ERROR: Color32 = Color32::from_rgb(255, 128, 118);

pub(crate) struct Paper {
    pub picture: Picture,
    fonts: Fonts,
    /// The height of a line of text.
    pub line: f32,
}

impl Paper {
    pub fn new(size: [u32; 2], line: f32) -> Self {
        let fonts = Fonts::new(TextOptions::default(), egui::FontDefinitions::default());
        Self {
            picture: Picture { size, pixels: vec![BLANK; size[0] as usize * size[1] as usize] },
            fonts: fonts.with_font_providers(system_fonts().into_iter().collect()),
            line,
        }
    }

    /// Covers the pixels of `area` with the premultiplied colour that `paint` gives for each, counted from its corner.
    pub fn cover(&mut self, area: Rect, paint: impl Fn([usize; 2]) -> [u8; 4]) {
        let ([left, top], [width, height]) =
            ([area.left(), area.top()].map(|edge| edge.round() as i64), self.picture.size.map(i64::from));
        for y in top.max(0)..(area.bottom().round() as i64).min(height) {
            for x in left.max(0)..(area.right().round() as i64).min(width) {
                let over = paint([(x - left) as usize, (y - top) as usize]);
                for (under, part) in self.picture.pixels[(y * width + x) as usize].iter_mut().zip(&over[..3]) {
                    *under = part.saturating_add((u32::from(*under) * u32::from(255 - over[3]) / 255) as u8);
                }
            }
        }
    }

    /// Paints what `write` writes.
    pub fn letter(&mut self, write: impl FnOnce(&mut Pen<'_, '_>)) {
        let mut view = self.fonts.with_pixels_per_point(1.0);
        let mut pen = Pen::new(&mut view, self.line);
        write(&mut pen);
        let (shapes, atlas) = (pen.shapes, self.fonts.image());
        for shape in shapes {
            match shape {
                Shape::Rect(filled) => self.cover(filled.rect, |_| filled.fill.to_array()),
                Shape::Text(text) => {
                    for row in &text.galley.rows {
                        // Each glyph is a quad that shows texels of the atlas one for one.
                        for [first, .., last] in row.visuals.mesh.vertices.as_chunks::<4>().0 {
                            let area = Rect::from_min_max(first.pos, last.pos)
                                .translate(text.pos.to_vec2() + row.pos.to_vec2());
                            let texel = |[x, y]: [usize; 2]| atlas[(first.uv.x as usize + x, first.uv.y as usize + y)];
                            self.cover(area, |place| (texel(place) * first.color).to_array());
                        }
                    }
                }
                _ => {}
            }
        }
    }
}
