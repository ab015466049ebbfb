//! The drawing of what the export form asks for.

use std::path::PathBuf;
use std::sync::Arc;

use crate::explorer::watch::Watch;
use crate::export::camera_file;
use crate::export::film::Film;
use crate::export::mp4::Encoder;
use crate::export::poster::{Order, Poster};
use crate::export::so_far::SoFar;
use crate::export::still::Audience;
use crate::files;
use crate::measure::panes::Arrangement;
use crate::measure::sheet::Sheet;
use crate::mesh::Meshing;
use crate::render::Canvas;
use crate::scene::Scene;
use crate::scene::comparison::Comparison;
use crate::scene::tour::Tour;

/// The share of a comparison's time that measuring takes, roughly.
const MEASURING: f64 = 0.3;

pub(super) enum Contents {
    Picture(Box<Scene>),
    /// With the name of each pane.
    Comparison(Comparison, Arrangement, Vec<String>),
    Film(Arc<Tour>),
    Mesh(Box<Scene>, Meshing),
}

/// What there is to say of a finished export.
#[derive(Clone, Default)]
pub(super) struct Outcome {
    pub summary: Option<String>,
    /// What is wrong with it.
    pub caution: Option<String>,
}

pub(super) struct Job {
    pub contents: Contents,
    pub poster: Poster,
    pub output: PathBuf,
    /// Where the camera of a picture or a film goes.
    pub camera_file: Option<PathBuf>,
    pub so_far: Arc<SoFar>,
}

impl Job {
    pub async fn run(&self, canvas: &mut Canvas, watch: &Watch) -> anyhow::Result<Outcome> {
        let Self { poster, output, .. } = self;
        let audience = Audience { progress: &|share| watch.report(share), so_far: Some(&self.so_far) };
        let write_camera = |tour: &Tour| {
            self.camera_file.as_ref().map_or(Ok(None), |file| camera_file::write(tour, poster.size, file))
        };
        let mut summary = None;
        let cautions: Vec<String> = match &self.contents {
            Contents::Mesh(scene, meshing) => {
                let account = meshing.write(canvas, scene, output, audience.progress).await?;
                summary = Some(account.summary);
                account.cautions.into_iter().chain(account.remark.map(|remark| format!("its {remark}"))).collect()
            }
            Contents::Picture(scene) => {
                let of_camera = write_camera(&Tour::of(scene))?;
                poster.write(canvas, &Order::still(scene, output), audience).await?;
                poster.stereo_caution(scene).into_iter().chain(of_camera).collect()
            }
            Contents::Comparison(comparison, arrangement, names) => {
                self.sheet(canvas, watch, comparison, arrangement, names).await.map(|()| Vec::new())?
            }
            Contents::Film(tour) => {
                let film = Film { tour, poster: *poster, frames: 0..tour.frames(), share: None, output };
                let (encoder, of_camera) = (film.check()?, write_camera(tour)?);
                let tally = film.draw(canvas, encoder, audience).await?;
                let in_frames = tally.cautions.first().map(|(frame, caution)| format!("from frame {frame}, {caution}"));
                encoder.and_then(Encoder::caution).into_iter().chain(in_frames).chain(of_camera).collect()
            }
        };
        Ok(Outcome { summary, caution: (!cautions.is_empty()).then(|| cautions.join(". Also, ")) })
    }

    async fn sheet(
        &self,
        canvas: &mut Canvas,
        watch: &Watch,
        comparison: &Comparison,
        arrangement: &Arrangement,
        names: &[String],
    ) -> anyhow::Result<()> {
        files::check_writable(&self.output)?;
        let (mut sheet, panes) = (Sheet::new(self.poster.size, arrangement.clone()), &comparison.panes);
        if comparison.layout.is_difference() {
            let pair = [0, arrangement.compared()].map(|pane| (names[pane].as_str(), &panes[pane]));
            sheet.draw_difference(canvas, pair).await?;
        }
        for (pane, scene) in panes.iter().enumerate().filter(|_| !comparison.layout.is_difference()) {
            let report = |share: f64| watch.report((pane as f64 + share) / panes.len() as f64);
            report(0.0)?;
            let quiet = watch.quiet();
            let result = sheet.measure(canvas, &names[pane], scene).await?;
            drop(quiet);
            let report_drawing = |share: f64| report(MEASURING + (1.0 - MEASURING) * share);
            sheet.draw(canvas, (pane, scene, &result), self.poster.samples, &report_drawing).await?;
            self.so_far.set(&sheet.paper.picture);
        }
        self.so_far.set(&sheet.paper.picture);
        watch.report(1.0).and_then(|()| sheet.save(comparison, &self.output))
    }
}
