//! Gets shaders compiled before the preview draws with them, so that no frame waits for one.

use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use web_time::Instant;

use super::refine;
use super::request::Delivery;
use crate::formula::deep::float_view;
use crate::render::schedule::Samples;
use crate::render::{Canvas, Gpu, Output, Quality, Recording, Shot, compile_on_two_cores, record_for};
use crate::scene::Scene;
use crate::scene::camera::Camera;

/// A moving scene is looked at this often for shaders that it may soon need.
const LOOK_AHEAD_EVERY: Duration = Duration::from_millis(250);

pub(super) type Pending<T> = Pin<Box<dyn Future<Output = anyhow::Result<T>>>>;

/// Gives the outcome of `pending` once it has one, and clears it then.
pub(super) fn poll<T>(pending: &mut Option<Pending<T>>, waker: &Waker) -> Option<anyhow::Result<T>> {
    let Poll::Ready(outcome) = pending.as_mut()?.as_mut().poll(&mut Context::from_waker(waker)) else { return None };
    *pending = None;
    Some(outcome)
}

/// What of `shots` has shaders that are not compiled.
fn missing<'a>(gpu: &Gpu, shots: impl IntoIterator<Item = Shot<'a>>) -> Vec<Recording> {
    let recordings = shots.into_iter().map(|shot| record_for(gpu, &shot.miniature()));
    recordings.filter(|recording| !gpu.is_ready_for(recording)).collect()
}

/// Where shaders make their first draw. llvmpipe does most of its compiling then, and keeps the result on disk for
/// every device.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rehearsal {
    /// On this device and another at once, since the picture is waiting for them.
    Both,
    /// On another device, so that this one's queue stays free.
    Aside,
    /// On this device, where nothing else is waiting for it.
    InPlace,
}

async fn compile(gpu: Arc<Gpu>, recordings: Vec<Recording>, rehearsal: Rehearsal) -> anyhow::Result<()> {
    let stage = match rehearsal {
        _ if recordings.is_empty() || !gpu.quirks().compiles_at_first_draw => None,
        Rehearsal::Both => None,
        Rehearsal::Aside => gpu.open_another().await.ok(),
        Rehearsal::InPlace => Some(Arc::clone(&gpu)),
    };
    let mut canvas = stage.as_ref().map(Canvas::new);
    for recording in recordings {
        if let Some(canvas) = &mut canvas {
            // Whatever is wrong will show on the real device too.
            canvas.rehearse(gpu.uncompiled(&recording)).await.ok();
        } else {
            compile_on_two_cores(&gpu, &recording).await;
        }
        gpu.prepare(&recording).await?;
    }
    Ok(())
}

/// The shots of a flight, the one that serves every value of every slider, and those of the finished picture.
fn spare_shots(scene: &Scene, size: [u32; 2]) -> impl Iterator<Item = Shot<'_>> {
    let (shot, output) = (Shot::new(scene, size), Output::Upscale { size, history: None });
    let flexible = Shot { quality: Quality::Flexible, output: Output::Draft { overlay: None }, ..shot };
    [Shot { quality: Quality::Coarse, output, ..shot }, Shot { output, ..shot }, flexible]
        .into_iter()
        .chain(refine::accumulating(shot, Samples::AsNeeded))
}

/// The scene, and the same as a deep view if a little zooming would make it one.
fn near_scenes(scene: &Scene) -> Vec<Scene> {
    let Camera { eye, .. } = &scene.camera;
    let view = 0.5 * float_view(eye);
    let camera = Camera { target: eye.plus(scene.camera.basis().forward * view, view), ..scene.camera.clone() };
    let deep = (!scene.is_deep() && scene.camera.distance() < 1000.0 * view).then(|| Scene { camera, ..scene.clone() });
    [scene.clone()].into_iter().chain(deep).collect()
}

/// Compiles the shaders that flight, a zoom or a slider could call for in a pane of `size`.
pub(super) fn prepare(gpu: &Arc<Gpu>, scene: &Scene, size: [u32; 2], rehearsal: Rehearsal) -> Pending<()> {
    let scenes = near_scenes(scene);
    Box::pin(compile(
        Arc::clone(gpu),
        missing(gpu, scenes.iter().flat_map(|scene| spare_shots(scene, size))),
        rehearsal,
    ))
}

#[derive(Default)]
pub(super) struct WarmUp {
    /// What the picture is waiting for.
    needed: Option<Pending<()>>,
    /// What it may need soon.
    spare: Option<Pending<()>>,
    /// The scene that was last looked ahead from, and when.
    looked: Option<(Scene, Instant)>,
}

impl WarmUp {
    /// Moves the compiling on, and says whether what the picture was waiting for has just become ready.
    pub fn advance(&mut self, waker: &Waker) -> anyhow::Result<bool> {
        if self.needed.is_none() {
            poll(&mut self.spare, waker).transpose()?;
        }
        Ok(poll(&mut self.needed, waker).transpose()?.is_some())
    }

    /// Whether `shot` can be drawn now, and would not compile what is being compiled already.
    pub fn is_ready(&self, gpu: &Gpu, shot: &Shot<'_>) -> bool {
        let recording = record_for(gpu, shot);
        gpu.is_ready_for(&recording)
            && (self.needed.is_none() || !gpu.quirks().compiles_at_first_draw || gpu.has_drawn_all_of(&recording))
    }

    /// Says whether `shots` can be drawn now. If not, it sees to that.
    pub fn require<'a>(
        &mut self,
        gpu: &Arc<Gpu>,
        shots: impl IntoIterator<Item = Shot<'a>>,
        delivery: Delivery,
    ) -> bool {
        let missing = missing(gpu, shots);
        if !missing.is_empty() && self.needed.is_none() {
            let rehearsal = if delivery == Delivery::Texture { Rehearsal::Aside } else { Rehearsal::Both };
            self.needed = Some(Box::pin(compile(Arc::clone(gpu), missing, rehearsal)));
        }
        self.needed.is_none()
    }

    /// Starts on the shaders that `scene` may soon need. If it is too soon to look again, it says how long to wait.
    pub fn look_ahead(&mut self, gpu: &Arc<Gpu>, scene: &Scene, size: [u32; 2]) -> Option<Duration> {
        let scene = Scene { time: 0.0, ..scene.clone() };
        if self.spare.is_some() || self.looked.as_ref().is_some_and(|(known, _)| *known == scene) {
            return None;
        }
        let wait = self.looked.as_ref().and_then(|(_, when)| LOOK_AHEAD_EVERY.checked_sub(when.elapsed()));
        if wait.is_none() {
            self.spare = Some(prepare(gpu, &scene, size, Rehearsal::Aside));
            self.looked = Some((scene, Instant::now()));
        }
        wait
    }
}
