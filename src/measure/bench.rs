//! Measures scenes under several strategies. The structs here are the JSON that scripts read.

use serde::{Deserialize, Serialize};

use super::Histogram;
use super::survey::{OtherEstimates, Reference, Survey};
use super::timing::{Spread, march_ms, time_frame};
use crate::param::Choice;
use crate::render::{self, Canvas, Pass, Times};
use crate::scene::Scene;
use crate::scene::march::Strategy;

/// What was measured on.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Machine {
    pub adapter: String,
    #[serde(default)]
    pub driver: String,
    /// Of this program.
    #[serde(default)]
    pub version: String,
    /// `gpu-timestamps` or `clock`.
    #[serde(default)]
    pub timer: String,
    /// `compute` or `fragment`.
    #[serde(default)]
    pub stage: String,
}

impl Machine {
    pub fn of(canvas: &Canvas) -> Self {
        let info = canvas.gpu().info();
        Self {
            adapter: render::describe_adapter(info),
            driver: format!("{} {}", info.driver, info.driver_info).trim().to_owned(),
            version: env!("CARGO_PKG_VERSION").to_owned(),
            timer: if canvas.gpu().trusts_timestamps() { "gpu-timestamps" } else { "clock" }.to_owned(),
            stage: canvas.gpu().stage().to_string(),
        }
    }

    pub fn describe(&self) -> String {
        let Self { adapter, driver, version, timer, stage } = self;
        format!("Tidemarch {version} on {adapter}, driver {driver}, {stage} stage, timed by {timer}")
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Report {
    #[serde(flatten)]
    pub machine: Machine,
    pub results: Vec<Measured>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Steps {
    pub mean: f64,
    pub p50: u32,
    pub p95: u32,
    pub max: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct PassMs {
    pub march: f64,
    pub light: f64,
    pub water: f64,
    pub post: f64,
    /// Earlier results have none.
    #[serde(default)]
    pub air: f64,
}

/// One scene under one strategy.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Measured {
    pub scene: String,
    pub strategy: String,
    pub width: u32,
    pub height: u32,
    pub evaluations_per_pixel: f64,
    pub steps: Steps,
    pub hit_fraction: f64,
    pub exhausted_fraction: f64,
    pub wrong_fraction: f64,
    pub march_ms: f64,
    pub frame_ms: f64,
    #[serde(flatten)]
    pub more: More,
}

/// The rest of a result, which a baseline may do without.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct More {
    pub formula: String,
    pub estimator: String,
    pub iterations: u32,
    pub step_factor: f64,
    pub detail: f64,
    pub max_steps: u32,
    pub repeats: u32,
    /// The share of the pixels that changed when the reference last halved its steps.
    pub reference_change: f64,
    pub march_ms_spread: Spread,
    pub frame_ms_spread: Spread,
    /// `march` here includes the normals.
    pub pass_ms: PassMs,
    pub other_evaluations_per_pixel: OtherEstimates,
    #[serde(skip)]
    pub step_histogram: Histogram,
}

/// `scene` under another strategy.
pub(crate) fn marched_by(scene: &Scene, strategy: Strategy) -> Scene {
    let mut scene = scene.clone();
    scene.march.strategy = strategy;
    scene
}

#[derive(Clone, Copy)]
pub(crate) struct Bench<'a> {
    pub size: [u32; 2],
    pub strategies: &'a [Strategy],
    pub repeats: u32,
}

impl Bench<'_> {
    /// One result for each strategy. `progress` hears the share that is done.
    pub async fn run(
        &self,
        canvas: &mut Canvas,
        name: &str,
        scene: &Scene,
        progress: &dyn Fn(f64),
    ) -> anyhow::Result<Vec<Measured>> {
        let scenes: Vec<Scene> = self.strategies.iter().map(|strategy| marched_by(scene, *strategy)).collect();
        // The first round warms up. Strategies take turns, so that drift falls on all of them alike.
        let mut times: Vec<Vec<Times>> = vec![Vec::new(); scenes.len()];
        for round in 0..=self.repeats {
            for (scene, times) in scenes.iter().zip(&mut times) {
                let taken = time_frame(canvas, scene, self.size, Pass::POST).await?;
                times.extend((round > 0).then_some(taken));
            }
            progress(f64::from(round + 1) / f64::from(self.repeats + 3));
        }
        let reference = Reference::of(canvas, scene, self.size).await?;
        let mut results = Vec::new();
        for (scene, times) in scenes.iter().zip(times) {
            let survey = Survey::against(canvas, scene, self.size, &reference).await?;
            results.push(self.result(name, scene, survey, &times, OtherEstimates::of(canvas, scene, self.size).await?));
        }
        Ok(results)
    }

    fn result(&self, name: &str, scene: &Scene, survey: Survey, times: &[Times], others: OtherEstimates) -> Measured {
        let march_ms_spread = Spread::of(times.iter().map(march_ms));
        let frame_ms_spread = Spread::of(times.iter().map(Times::total));
        let [march, light, water, air, post] = ["march", "light", "water", "air", "post"]
            .map(|pass| Spread::of(times.iter().map(|times| times.of_pass(pass))).median);
        let steps = &survey.steps;
        Measured {
            scene: name.to_owned(),
            strategy: scene.march.strategy.flag(),
            width: self.size[0],
            height: self.size[1],
            evaluations_per_pixel: survey.evaluations_per_pixel(),
            steps: Steps { mean: steps.mean(), p50: steps.quantile(0.5), p95: steps.quantile(0.95), max: steps.max() },
            hit_fraction: survey.per_pixel(survey.iterations.pixels()),
            exhausted_fraction: survey.per_pixel(survey.exhausted),
            wrong_fraction: survey.wrong_fraction(),
            march_ms: march_ms_spread.median,
            frame_ms: frame_ms_spread.median,
            more: More {
                formula: scene.formula.name().to_owned(),
                estimator: scene.march.estimator.name().to_owned(),
                iterations: scene.field(self.size[1]).iterations,
                step_factor: scene.march.step_factor,
                detail: scene.march.detail,
                max_steps: scene.march.max_steps,
                repeats: self.repeats,
                reference_change: survey.reference_change,
                march_ms_spread,
                frame_ms_spread,
                pass_ms: PassMs { march, light, water, post, air },
                other_evaluations_per_pixel: others,
                step_histogram: survey.steps,
            },
        }
    }
}
