//! Flies a scripted path through the window's own preview, and times its frames.

use std::f64::consts::TAU;
use std::sync::Arc;
use std::time::Instant;

use glam::DQuat;
use serde::Serialize;

use super::frame::{Layer, Status};
use super::live::Preview;
use super::request::{Delivery, Request};
use super::{warm_up, worker};
use crate::host::best_gpu;
use crate::platform::{Alarm, wait};
use crate::render::Gpu;
use crate::scene::Scene;
use crate::scene::camera::Camera;

/// Seconds for one circuit.
const LAP: f64 = 20.0;

/// The frames of a flight.
#[derive(Serialize)]
pub(crate) struct Frames {
    pub budget_ms: f64,
    pub frames: usize,
    pub median_ms: f64,
    pub p95_ms: f64,
    /// The median width that was marched, and the width that all but a twentieth of the frames held.
    pub width: f64,
    pub p5_width: f64,
    /// The median width of the picture that the drafts were merged into.
    pub merged_width: f64,
}

#[derive(Serialize)]
pub(crate) struct FlightCost {
    #[serde(flatten)]
    pub frames: Frames,
    /// From before the device is opened.
    pub first_picture_ms: f64,
    /// From the end of the flight until every sample is drawn, with the water paused.
    pub converge_ms: f64,
    /// Resident memory after each tenth of the flight, where the system tells.
    pub memory_mb: Vec<f64>,
    pub peak_memory_mb: Option<f64>,
    /// What the renderer holds on the device at the end, where the backend tells.
    pub device_memory_mb: Option<f64>,
}

/// Circles the target, closing in to 0.8 of the distance and backing off to 1.2.
pub(super) fn camera_at(start: &Camera, seconds: f64) -> Camera {
    let angle = TAU * seconds / LAP;
    let offset = DQuat::from_rotation_z(angle) * start.eye.minus(&start.target) * (1.0 - 0.2 * (2.0 * angle).sin());
    Camera { eye: start.target.plus(offset, offset.length()), ..start.clone() }
}

fn memory_mb(field: &str) -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix(field))?.split_whitespace().next()?;
    Some(kilobytes.parse::<f64>().ok()? / 1024.0)
}

/// Steps until `done`, and gives the milliseconds that took.
fn run(preview: &mut Preview, request: &Request, done: impl Fn(&Preview) -> bool) -> anyhow::Result<f64> {
    let (started, alarm) = (Instant::now(), Arc::<Alarm>::default());
    let waker = alarm.waker();
    loop {
        let step = preview.step(request, &waker);
        if let Status::Failed(error) = &preview.frame.status {
            anyhow::bail!("{error}");
        }
        if done(preview) {
            return Ok(started.elapsed().as_secs_f64() * 1e3);
        }
        wait(alarm.rest(worker::pause_after(&[step])));
    }
}

/// A preview that has shown its first picture, and has the shaders for a flight.
struct Flight {
    preview: Preview,
    request: Request,
    /// When it showed that picture.
    first_picture: Instant,
}

impl Flight {
    fn ready(gpu: &Arc<Gpu>, request: Request) -> anyhow::Result<Self> {
        let mut preview = Preview::new(gpu);
        let request = Request { playing: true, delivery: Delivery::suiting(gpu), ..request };
        run(&mut preview, &request, |preview| preview.frame.picture.is_some())?;
        let first_picture = Instant::now();
        // The window does this in the background, as soon as a scene is at rest.
        let prepared = wait(warm_up::prepare(preview.gpu(), &request.scene, request.size, warm_up::Rehearsal::InPlace));
        // The preview replaces a lost device in its next step.
        if !preview.gpu().is_lost() {
            prepared?;
        }
        Ok(Self { preview, request, first_picture })
    }

    /// `progress` hears the share that is flown after each frame.
    fn fly(&mut self, seconds: f64, mut progress: impl FnMut(f64)) -> anyhow::Result<Frames> {
        let Self { preview, request, .. } = self;
        let (start, started, mut frames, mut flown) = (request.scene.clone(), Instant::now(), Vec::new(), 0.0);
        // A frame that is slow to come would otherwise count as a rest, and start refining.
        request.held = true;
        while flown < seconds {
            flown = started.elapsed().as_secs_f64();
            (request.scene.camera, request.scene.time) = (camera_at(&start.camera, flown), start.time + flown);
            let serial = preview.frame.serial;
            let ms = run(preview, request, |preview| preview.frame.serial != serial)?;
            let merged = preview.frame.picture.as_ref().map_or([0, 0], Layer::size)[0];
            frames.push([ms, (preview.frame.scale * f64::from(request.size[0])).round(), f64::from(merged)]);
            progress(flown / seconds);
        }
        let percentile = |column: usize, share: f64| {
            let mut values: Vec<f64> = frames.iter().map(|frame| frame[column]).collect();
            values.sort_by(f64::total_cmp);
            values[(share * values.len() as f64) as usize]
        };
        Ok(Frames {
            budget_ms: request.budget_ms,
            frames: frames.len(),
            median_ms: percentile(0, 0.5),
            p95_ms: percentile(0, 0.95),
            width: percentile(1, 0.5),
            p5_width: percentile(1, 0.05),
            merged_width: percentile(2, 0.5),
        })
    }
}

impl Frames {
    /// Those of a flight that begins with `request`.
    pub fn of(gpu: &Arc<Gpu>, request: Request, seconds: f64) -> anyhow::Result<Self> {
        Flight::ready(gpu, request)?.fly(seconds, |_| {})
    }

    pub fn text(&self) -> String {
        let Self { frames, median_ms, p95_ms, budget_ms, width, p5_width, merged_width } = self;
        format!(
            "{frames} frames: median {median_ms:.1} ms, 95th percentile {p95_ms:.1} ms, of a budget of {budget_ms:.1} ms\n\
             width marched: median {width}, 5th percentile {p5_width}; merged to {merged_width}"
        )
    }
}

impl FlightCost {
    pub fn of(scene: &Scene, size: [u32; 2], seconds: f64, progress: &dyn Fn(f64)) -> anyhow::Result<Self> {
        let (opened, mut memory) = (Instant::now(), Vec::new());
        let mut flight = Flight::ready(&best_gpu()?, Request::new(scene.clone(), size))?;
        let frames = flight.fly(seconds, |share| {
            if 10.0 * share >= (memory.len() + 1) as f64 {
                memory.extend(memory_mb("VmRSS:"));
            }
            progress(share);
        })?;
        let Flight { mut preview, request, first_picture } = flight;
        let request = Request { playing: false, held: false, ..request };
        Ok(Self {
            frames,
            first_picture_ms: (first_picture - opened).as_secs_f64() * 1e3,
            converge_ms: run(&mut preview, &request, |preview| preview.frame.status == Status::Converged)?,
            memory_mb: memory,
            peak_memory_mb: memory_mb("VmHWM:"),
            device_memory_mb: preview.gpu().memory_mb(),
        })
    }

    pub fn text(&self) -> String {
        let Self { frames, first_picture_ms, converge_ms, .. } = self;
        let mut text = format!(
            "{}\nfirst picture after {first_picture_ms:.0} ms; converged {converge_ms:.0} ms after the flight",
            frames.text()
        );
        if let Some(peak) = self.peak_memory_mb {
            let tenths: Vec<String> = self.memory_mb.iter().map(|mb| format!("{mb:.0}")).collect();
            text += &format!("\nmemory by tenths: {} MB; {peak:.0} MB at its peak", tenths.join(", "));
        }
        text.extend(self.device_memory_mb.map(|mb| format!("\ndevice memory: {mb:.0} MB")));
        text
    }
}
