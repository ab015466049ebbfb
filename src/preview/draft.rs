//! The quick picture, at whatever size and level of detail fit the frame budget.
//!
//! While only the camera and the water move, each draft samples its pixels in another place and is
//! merged with those before it into a larger picture.

use std::sync::Arc;
use std::time::Instant;

use super::Request;
use super::budget::{Budget, Pace};
use crate::formula::deep::float_view;
use crate::render::{Canvas, Gpu, PassTimes, Picture, Reuse, Shot, Show};
use crate::scene::Scene;
use crate::scene::camera::Camera;

/// Without a GPU, merging costs a good part of a frame, so its picture is only this much wider than the draft.
const SOFTWARE_GAIN: f64 = 1.3;
/// The places in a pixel that drafts take turns to sample.
const PLACES: u32 = 16;

/// A draft, and what it cost.
pub(super) struct Drawn {
    pub picture: Picture,
    /// The width that was marched, as a share of the pane's.
    pub scale: f64,
    pub ms: f64,
    pub times: PassTimes,
}

pub(super) struct Draft {
    canvas: Canvas,
    budget: Budget,
    last: Option<Request>,
    /// The size of the merged picture, if the last draft made one.
    merged: Option<[u32; 2]>,
    frame: u32,
    /// The sample and the merged height of the last march, which hold so that a light slider marches nothing.
    marched: (u32, Option<u32>),
}

/// Small shots that take the shaders for flight, and those that serve every value of every slider.
fn spare_shots(scene: &Scene) -> [Shot<'_>; 3] {
    let shot = Shot::new(scene, [64, 64]);
    let reuse = Some(Reuse { size: shot.size, frame: 0, before: None });
    [Shot { coarse: true, reuse, ..shot }, Shot { reuse, ..shot }, Shot { flexible: true, ..shot }]
}

/// The scene, and the same as a deep view if a little zooming would make it one.
fn near_scenes(scene: &Scene) -> Vec<Scene> {
    let Camera { eye, .. } = &scene.camera;
    let view = 0.5 * float_view(eye);
    let camera = Camera { target: eye.plus(scene.camera.basis().forward * view, view), ..scene.camera.clone() };
    let deep = (!scene.is_deep() && scene.camera.distance() < 1000.0 * view).then(|| Scene { camera, ..scene.clone() });
    [scene.clone()].into_iter().chain(deep).collect()
}

/// Whether no flight, zoom or slider will have to wait for a shader.
pub(crate) fn is_prepared(gpu: &Gpu, scene: &Scene) -> bool {
    near_scenes(scene).iter().flat_map(spare_shots).all(|shot| gpu.is_ready_for(&shot))
}

/// Compiles those shaders for `gpu`. The canvas may be another device's.
pub(crate) fn prepare(gpu: &Gpu, canvas: &mut Canvas, scene: &Scene) -> anyhow::Result<()> {
    near_scenes(scene).iter().flat_map(spare_shots).try_for_each(|shot| {
        // A software driver compiles when it first draws, and keeps the result on disk for every device.
        if gpu.is_software() {
            canvas.draw(&shot)?;
        }
        gpu.prepare(&shot)
    })
}

impl Draft {
    pub fn new(gpu: &Arc<Gpu>) -> Self {
        Self {
            canvas: Canvas::new(gpu),
            budget: Budget::default(),
            last: None,
            merged: None,
            frame: 0,
            marched: (0, None),
        }
    }

    /// Draws `request` in about `allowed` milliseconds. Unless it `may_compile`, it draws nothing if a
    /// shader is missing. Once `settled`, only the water moves.
    pub fn draw(
        &mut self,
        request: &Request,
        allowed: f64,
        settled: bool,
        may_compile: bool,
    ) -> anyhow::Result<Option<Drawn>> {
        let gpu = Arc::clone(self.canvas.gpu());
        let last = self.last.as_ref();
        let flies = last.is_some_and(|last| {
            let flying = last.scene.camera != request.scene.camera || self.merged.is_some();
            flying && !settled && request.show == Show::Picture && last.looks_like(request)
        });
        let pace = match last {
            Some(last) if last.marches_like(request) && !flies && settled && !request.held => Pace::Steady,
            Some(last) if last.marches_like(request) && !flies => Pace::Held,
            _ => Pace::Marching,
        };

        let exact = request.shot(request.size);
        let may_stand_in = !settled && (request.held || pace == Pace::Marching);
        let candidates = [
            (self.budget.wants_coarse(request.size, allowed, pace)).then_some(Shot { coarse: true, ..exact }),
            Some(exact),
            may_stand_in.then_some(Shot { flexible: true, ..exact }),
        ];
        // Merging takes shaders of its own. Flight goes on without them where they will be compiled meanwhile.
        let reuse = flies.then_some(Reuse { size: request.size, frame: 0, before: None });
        let may_skip_merging = flies && gpu.compiles_aside();
        let ways = |shot| [Some(Shot { reuse, ..shot }), may_skip_merging.then_some(shot)];
        let ready = candidates.into_iter().flatten().flat_map(ways).flatten().find(|shot| gpu.is_ready_for(shot));
        let chosen = ready.or(may_compile.then_some(Shot { reuse, ..exact }));
        let Some(Shot { coarse, flexible, reuse, .. }) = chosen else { return Ok(None) };

        let started = Instant::now();
        let size = self.budget.size(request.size, allowed, pace, coarse);
        let merged = reuse.map(|_| self.merged_size(size, request.size));
        // Room grows in steps, so that a draft which grows a little keeps the frames before it.
        let room = [0, 1].map(|axis| {
            let full = request.size[axis];
            merged.unwrap_or(size)[axis].next_multiple_of(full.div_ceil(4)).min(full)
        });
        let kept = !self.canvas.reserve(room);
        self.frame = self.frame.wrapping_add(1);
        self.marched = match merged {
            Some([_, height]) => (self.frame % PLACES, Some(height)),
            None if pace == Pace::Held => self.marched,
            None => (0, None),
        };
        let (sample, merged_height) = self.marched;
        let before = last.zip(self.merged.take().filter(|_| kept)).map(|(last, size)| (&last.scene.camera, size));
        let reuse = merged.map(|size| Reuse { size, frame: self.frame, before });
        self.canvas.draw(&Shot { coarse, flexible, reuse, sample, merged_height, ..request.shot(size) })?;
        let picture = self.canvas.picture()?;

        let (ms, times) = (started.elapsed().as_secs_f64() * 1e3, self.canvas.times());
        if ready.is_some() {
            self.budget.learn(size, times, ms);
        }
        (self.last, self.merged) = (Some(request.clone()), merged);
        Ok(Some(Drawn { picture, scale: f64::from(size[0]) / f64::from(request.size[0]), ms, times }))
    }

    fn merged_size(&self, draft: [u32; 2], full: [u32; 2]) -> [u32; 2] {
        if !self.canvas.gpu().is_software() {
            return full;
        }
        // Every change of size blurs what has been gathered, so it holds while it can.
        let gain = |size: &[u32; 2]| f64::from(size[0]) / f64::from(draft[0]);
        let held = self.merged.filter(|size| (0.85..1.15).contains(&(gain(size) / SOFTWARE_GAIN)));
        held.unwrap_or([0, 1].map(|axis| ((f64::from(draft[axis]) * SOFTWARE_GAIN) as u32).min(full[axis])))
    }
}
