//! A comparison drawn as one picture: its panes, pasted together and lettered.

use std::path::Path;

use egui::epaint::{Fonts, TextOptions};
use egui::{Align2, Color32, Pos2, Rect, Shape};

use super::bench::{Bench, Measured};
use super::bidi::legible;
use super::caption::{self, Pen};
use super::difference::{Difference, Scale};
use super::panes::{Arrangement, Place};
use crate::bookmark::{self, embedded, files};
use crate::export::png_file;
use crate::export::still::{Audience, Listener, Still};
use crate::platform::system_fonts;
use crate::render::sampling::Samples;
use crate::render::{Canvas, Picture};
use crate::scene::Scene;
use crate::scene::comparison::Comparison;

const PAPER: [u8; 4] = [22, 25, 30, 255];
const ERROR: Color32 = Color32::from_rgb(255, 128, 118);

pub(crate) struct Sheet {
    pub picture: Picture,
    arrangement: Arrangement,
    places: Vec<Place>,
    fonts: Fonts,
    /// The height of a line of text.
    line: f32,
}

fn line_height(area: Rect, arrangement: &Arrangement) -> f32 {
    (arrangement.cell(area.size()).x / 20.0).min(area.height() / 32.0).clamp(13.0, 160.0).round()
}

impl Sheet {
    /// The size of a sheet this wide that is laid out like an area of this aspect, less what the panes leave empty.
    pub fn size_like(width: u32, aspect: f32, arrangement: &Arrangement) -> [u32; 2] {
        let area = Rect::from_min_size(Pos2::ZERO, egui::vec2(width as f32, width as f32 / aspect));
        let places = arrangement.places(area, 1.0, line_height(area, arrangement));
        let used = places.iter().fold(Rect::NOTHING, |used, place| used.union(place.picture).union(place.caption));
        [width, (used.height() as u32).max(1)]
    }

    pub fn new(size: [u32; 2], arrangement: Arrangement) -> Self {
        let area = Rect::from_min_size(Pos2::ZERO, size.map(|side| side as f32).into());
        let line = line_height(area, &arrangement);
        let fonts = Fonts::new(TextOptions::default(), egui::FontDefinitions::default());
        Self {
            picture: Picture { size, pixels: vec![PAPER; size[0] as usize * size[1] as usize] },
            places: arrangement.places(area, 1.0, line),
            fonts: fonts.with_font_providers(system_fonts().into_iter().collect()),
            arrangement,
            line,
        }
    }

    /// The size of each pane's picture.
    pub fn pane_size(&self) -> [u32; 2] {
        self.places[0].pixels(1.0)
    }

    /// The figures of a scene at that size.
    pub async fn measure(&self, canvas: &mut Canvas, name: &str, scene: &Scene) -> anyhow::Result<Measured> {
        let bench = Bench { size: self.pane_size(), strategies: &[scene.march.strategy], repeats: 3 };
        Ok(canvas.retrying(async |canvas| bench.run(canvas, name, scene, &|_| {}).await).await?.swap_remove(0))
    }

    /// Draws a pane with its caption, unless the layout hides it.
    pub async fn draw(
        &mut self,
        canvas: &mut Canvas,
        (pane, scene, result): (usize, &Scene, &Measured),
        samples: Samples,
        progress: Listener<'_>,
    ) -> anyhow::Result<()> {
        let place = self.places[pane];
        if place.visible.is_positive() && !self.arrangement.layout.is_difference() {
            let still = Still { audience: Audience::hearing(progress), ..Still::new(scene, self.pane_size(), samples) };
            self.paste(&still.picture(canvas).await?, place);
            let what = format!("{} · {} · {}", result.more.formula, result.more.estimator, result.strategy);
            let figures = caption::figures(result.march_ms, result.evaluations_per_pixel, result.wrong_fraction);
            let name = (result.scene.as_str(), caption::colour(super::series_colour(pane)));
            self.letter(place.caption, |pen| pen.caption(place.caption, name, &what, &figures));
        }
        Ok(())
    }

    /// Draws how far the second of two named scenes is from the first, if the layout shows that.
    pub async fn draw_difference(&mut self, canvas: &mut Canvas, panes: [(&str, &Scene); 2]) -> anyhow::Result<()> {
        let (layout, place) = (self.arrangement.layout, self.places[self.arrangement.chosen]);
        let found = Difference::shown_by(layout, canvas, panes.map(|(_, scene)| scene), self.pane_size()).await?;
        if let Some(difference) = found {
            self.paste(&difference.picture, place);
            let title = format!("{} against {}", panes[1].0, panes[0].0);
            self.letter(place.caption, |pen| {
                pen.difference(place.caption, &title, &difference.describe(), Scale::of(layout))
            });
        }
        Ok(())
    }

    /// Says in a pane's place why it has no picture.
    pub fn draw_error(&mut self, pane: usize, name: &str, error: &anyhow::Error) {
        let room =
            self.places[if self.arrangement.layout.is_difference() { self.arrangement.chosen } else { pane }].visible;
        let (text, margin) = (format!("{}\n{error:#}", legible(name)), 0.3 * self.line);
        self.letter(room, |pen| {
            pen.write(room.shrink(margin), Align2::LEFT_TOP, &text, ERROR);
        });
    }

    /// Writes it as a PNG that carries what it shows.
    pub fn save(&self, shown: &Comparison, file: &Path) -> anyhow::Result<()> {
        let text = bookmark::to_text(shown, Some(&files::folder_of(file)));
        files::write_atomically(file, &png_file::encode(&self.picture, &[(embedded::SCENE, text)])?)
    }

    /// Covers the pixels of `area` with the premultiplied colour that `paint` gives for each, counted from its corner.
    fn cover(&mut self, area: Rect, paint: impl Fn([usize; 2]) -> [u8; 4]) {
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

    fn paste(&mut self, picture: &Picture, place: Place) {
        let (skipped, width) = ((place.visible.left() - place.picture.left()) as usize, picture.size[0] as usize);
        self.cover(place.visible, |[x, y]| picture.pixels[y * width + skipped + x]);
    }

    /// Paints what `write` writes, on a shaded band if that lies over a picture.
    fn letter(&mut self, band: Rect, write: impl FnOnce(&mut Pen<'_, '_>)) {
        if !self.arrangement.fits {
            self.cover(band, |_| [0, 0, 0, 180]);
        }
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
