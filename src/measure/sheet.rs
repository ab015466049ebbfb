//! Pictures pasted together and lettered, for a comparison drawn to a file.

use ab_glyph::{Font, FontRef, ScaleFont, point};
use egui::Rect;

use super::bench::Measured;
use crate::render::Picture;

/// A pane's figures in one line.
pub(crate) fn figures(march_ms: f64, evaluations_per_pixel: f64, wrong_fraction: f64) -> String {
    format!("{march_ms:.1} ms · {evaluations_per_pixel:.1} estimates/px · {:.2}% wrong", 100.0 * wrong_fraction)
}

/// A result's label: its name, what it draws and its figures.
pub(crate) fn label(result: &Measured) -> Vec<String> {
    vec![
        result.scene.clone(),
        format!("{} · {} · {}", result.more.formula, result.more.estimator, result.strategy),
        figures(result.march_ms, result.evaluations_per_pixel, result.wrong_fraction),
    ]
}

pub(crate) struct Sheet {
    pub picture: Picture,
    fonts: Vec<FontRef<'static>>,
}

impl Sheet {
    pub fn new(size: [u32; 2]) -> Self {
        let fonts = [epaint_default_fonts::UBUNTU_LIGHT, epaint_default_fonts::HACK_REGULAR];
        let pixels = vec![[22, 25, 30, 255]; size[0] as usize * size[1] as usize];
        Self { picture: Picture { size, pixels }, fonts: fonts.into_iter().flat_map(FontRef::try_from_slice).collect() }
    }

    fn blend(&mut self, [x, y]: [i64; 2], within: Rect, colour: [u8; 3], share: f32) {
        let [width, height] = self.picture.size.map(i64::from);
        if (0..width).contains(&x)
            && (0..height).contains(&y)
            && within.contains(egui::pos2(x as f32 + 0.5, y as f32 + 0.5))
        {
            let pixel = &mut self.picture.pixels[(y * width + x) as usize];
            (0..3).for_each(|c| pixel[c] = egui::lerp(f32::from(pixel[c])..=f32::from(colour[c]), share).round() as u8);
        }
    }

    /// Shows the part of `picture` that falls `within`, when its corner lies at `corner`.
    pub fn paste(&mut self, picture: &Picture, corner: egui::Pos2, within: Rect) {
        let width = i64::from(picture.size[0]);
        for (index, [red, green, blue, _]) in (0..).zip(&picture.pixels) {
            self.blend(
                [corner.x as i64 + index % width, corner.y as i64 + index / width],
                within,
                [*red, *green, *blue],
                1.0,
            );
        }
    }

    /// Writes paragraphs on a shaded band along the top of `within`, wrapping them to fit.
    pub fn write(&mut self, within: Rect, paragraphs: &[String], colour: [u8; 3]) {
        let height = (within.width() / 26.0).min(within.height() / 20.0).clamp(11.0, 48.0);
        let margin = 0.4 * height;
        let mut pen = point(margin, margin);
        let mut glyphs = Vec::new();
        for paragraph in paragraphs {
            pen = point(margin, pen.y + 1.15 * height);
            for word in paragraph.replace(char::is_control, " ").split_inclusive([' ', '/']).take(400) {
                let font_for = |c: char| self.fonts.iter().find(|font| font.glyph_id(c).0 != 0).or(self.fonts.first());
                let letters: Vec<_> =
                    word.chars().filter_map(|c| font_for(c).map(|font| (c, font.as_scaled(height)))).collect();
                let length: f32 = letters.iter().map(|(c, font)| font.h_advance(font.glyph_id(*c))).sum();
                if pen.x > margin && pen.x + length > within.width() {
                    pen = point(margin, pen.y + 1.15 * height);
                }
                for (c, font) in letters {
                    let at = point(within.left() + pen.x, (within.top() + pen.y - 0.3 * height).round());
                    glyphs.extend(font.outline_glyph(font.glyph_id(c).with_scale_and_position(height, at)));
                    pen.x += font.h_advance(font.glyph_id(c));
                }
            }
        }
        for y in within.top() as i64..(within.top() + pen.y + margin).min(within.bottom()) as i64 {
            (within.left() as i64..within.right() as i64).for_each(|x| self.blend([x, y], within, [0; 3], 0.7));
        }
        for glyph in glyphs {
            let corner = glyph.px_bounds().min;
            // The root thickens a light face, which would otherwise be faint on a dark band.
            glyph.draw(|x, y, cover| {
                self.blend(
                    [corner.x as i64 + i64::from(x), corner.y as i64 + i64::from(y)],
                    within,
                    colour,
                    cover.clamp(0.0, 1.0).sqrt(),
                );
            });
        }
    }
}
