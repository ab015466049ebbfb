//! Times several panes as the window draws them, against the same pictures drawn one by one.

use std::sync::{Arc, mpsc};
use std::time::Instant;

use serde::Serialize;

use super::frame::Status;
use super::request::{Delivery, Request};
use super::worker::Worker;
use crate::export::still::Still;
use crate::measure::timing::Spread;
use crate::platform::wait;
use crate::render::schedule::Samples;
use crate::render::{Canvas, Gpu};
use crate::scene::Scene;

/// Milliseconds by the clock until every picture has all its samples.
#[derive(Serialize)]
pub(crate) struct PanesCost {
    pub panes_ms: Spread,
    pub separate_ms: Spread,
    /// The median of the rounds' own ratios.
    pub ratio: f64,
}

impl PanesCost {
    /// The two take turns, after one round to warm up.
    pub fn of(gpu: &Arc<Gpu>, scenes: &[Scene], size: [u32; 2], repeats: u32) -> anyhow::Result<Self> {
        let round =
            |_| Ok([milliseconds(|| as_panes(gpu, scenes, size))?, milliseconds(|| separately(gpu, scenes, size))?]);
        let rounds: Vec<[f64; 2]> = (0..=repeats).map(round).collect::<anyhow::Result<_>>()?;
        let spread = |of: fn(&[f64; 2]) -> f64| Spread::of(rounds[1..].iter().map(of));
        Ok(Self {
            panes_ms: spread(|ms| ms[0]),
            separate_ms: spread(|ms| ms[1]),
            ratio: spread(|ms| ms[0] / ms[1]).median,
        })
    }
}

fn milliseconds(work: impl FnOnce() -> anyhow::Result<()>) -> anyhow::Result<f64> {
    let started = Instant::now();
    work().map(|()| started.elapsed().as_secs_f64() * 1e3)
}

fn as_panes(gpu: &Arc<Gpu>, scenes: &[Scene], size: [u32; 2]) -> anyhow::Result<()> {
    let (wake, woken) = mpsc::channel();
    let mut worker = Worker::start(Arc::clone(gpu), move || wake.send(()).unwrap_or_default());
    let delivery = Delivery::suiting(gpu);
    worker.request(scenes.iter().map(|scene| Request { delivery, ..Request::new(scene.clone(), size) }).collect());
    loop {
        woken.recv()?;
        let mut converged = true;
        for frame in worker.frames() {
            if let Status::Failed(error) = frame.status {
                anyhow::bail!(error);
            }
            converged &= frame.status == Status::Converged;
        }
        if converged {
            return Ok(());
        }
    }
}

fn separately(gpu: &Arc<Gpu>, scenes: &[Scene], size: [u32; 2]) -> anyhow::Result<()> {
    scenes
        .iter()
        .try_for_each(|scene| wait(Still::new(scene, size, Samples::AsNeeded).picture(&mut Canvas::new(gpu))).map(drop))
}
