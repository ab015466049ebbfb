//! The figures of each pane, which its caption and the histograms both show.

use std::cell::RefCell;
use std::sync::Arc;

use super::jobs::{Derived, Jobs};
use crate::measure::caption;
use crate::measure::survey::Survey;
use crate::measure::timing::{march_ms, time_frame};
use crate::render::Pass;
use crate::scene::Scene;

pub(super) struct Surveyed {
    pub survey: Survey,
    pub figures: String,
    /// The size that it was measured at, and the iterations there, if its formula counts any.
    pub size: [u32; 2],
    pub iterations: Option<u32>,
}

/// It is `None` until it has been measured.
pub(super) type Found = Option<Result<Arc<Surveyed>, String>>;

type PaneSurvey = Derived<(Scene, [u32; 2]), Arc<Surveyed>>;

#[derive(Default)]
pub(super) struct Surveys(RefCell<Vec<PaneSurvey>>);

impl Surveys {
    /// `jobs` is where to start on those that are missing, if now is a good time.
    pub fn of(&self, scenes: Vec<Scene>, size: [u32; 2], jobs: Option<&Jobs>) -> Vec<Found> {
        let mut panes = self.0.borrow_mut();
        panes.resize_with(scenes.len(), Derived::default);
        let survey = |(pane, scene): (&mut PaneSurvey, Scene)| {
            let found = pane.get((scene, size), jobs, async |canvas, watch, (scene, size)| {
                let _quiet = watch.quiet();
                let survey = Survey::of(canvas, &scene, size).await?;
                let ms = march_ms(&time_frame(canvas, &scene, size, Pass::MARCH).await?);
                let figures = caption::figures(ms, survey.evaluations_per_pixel(), survey.wrong_fraction());
                Ok(Arc::new(Surveyed { survey, figures, size, iterations: scene.counted_iterations(size[1]) }))
            });
            found.cloned()
        };
        panes.iter_mut().zip(scenes).map(survey).collect()
    }
}
