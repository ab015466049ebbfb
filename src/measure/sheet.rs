//! A comparison drawn as one picture: its panes, pasted together and lettered.

use std::path::Path;

use egui::{Align2, Pos2, Rect};

use super::bench::{Bench, Measured};
use super::bidi::legible;
use super::caption;
use super::difference::{Difference, Scale};
use super::panes::{Arrangement, Place};
use super::paper::{ERROR, Paper};
use crate::bookmark::{embedded, portable};
use crate::export::png_file;
use crate::export::still::{Audience, Listener, Still};
use crate::files;
use crate::render::schedule::Samples;
use crate::render::{Canvas, Picture};
use crate::scene::Scene;
use crate::scene::comparison::Comparison;
use crate::scene::images::Images;

pub(crate) struct Sheet {
    pub paper: Paper,
    arrangement: Arrangement,
    places: Vec<Place>,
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
        Self { paper: Paper::new(size, line), places: arrangement.places(area, 1.0, line), arrangement }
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
            let what = caption::what(scene, scene.counted_iterations(self.pane_size()[1]));
            let figures = caption::figures(result.march_ms, result.evaluations_per_pixel, result.wrong_fraction);
            let name = (result.scene.as_str(), caption::colour(super::series_colour(pane)));
            self.paper.letter(|pen| pen.caption(place.caption, name, &what, &figures));
        }
        Ok(())
    }

    /// Draws how far the second of two named scenes is from the first, if the layout shows that.
    pub async fn draw_difference(&mut self, canvas: &mut Canvas, panes: [(&str, &Scene); 2]) -> anyhow::Result<()> {
        let (layout, place) = (self.arrangement.layout, self.places[self.arrangement.chosen]);
        let found = Difference::shown_by(layout, canvas, panes.map(|(_, scene)| scene), self.pane_size()).await?;
        if let Some(difference) = found {
            self.paste(&difference.picture, place);
            let [first, second] = panes.map(|(_, scene)| scene.counted_iterations(self.pane_size()[1]));
            let counts = first.zip(second).filter(|(first, second)| first != second);
            let counts =
                counts.map(|(first, second)| format!(", at {second} and {first} iterations")).unwrap_or_default();
            let title = format!("{} against {}{counts}", panes[1].0, panes[0].0);
            self.paper.letter(|pen| pen.difference(place.caption, &title, &difference.describe(), Scale::of(layout)));
        }
        Ok(())
    }

    /// Says in a pane's place why it has no picture.
    pub fn draw_error(&mut self, pane: usize, name: &str, error: &anyhow::Error) {
        let room =
            self.places[if self.arrangement.layout.is_difference() { self.arrangement.chosen } else { pane }].visible;
        let (text, margin) = (format!("{}\n{error:#}", legible(name)), 0.3 * self.paper.line);
        self.paper.letter(|pen| {
            pen.write(room.shrink(margin), Align2::LEFT_TOP, &text, ERROR);
        });
    }

    /// Writes it as a PNG that carries what it shows.
    pub fn save(&self, shown: &Comparison, file: &Path) -> anyhow::Result<()> {
        for pane in &shown.panes {
            files::inputs::spare(file, &Images::of(pane).files())?;
            portable::keep_carried(pane, file);
        }
        let text = portable::carried_text(shown, file);
        files::write_atomically(file, &png_file::encode(&self.paper.picture, &[(embedded::SCENE, text)])?)
    }

    fn paste(&mut self, picture: &Picture, place: Place) {
        let (skipped, width) = ((place.visible.left() - place.picture.left()) as usize, picture.size[0] as usize);
        self.paper.cover(place.visible, |[x, y]| picture.pixels[y * width + skipped + x]);
    }
}
