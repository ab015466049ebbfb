//! The quick picture, at whatever size and level of detail fit the frame budget.
//!
//! While only the camera and the water move, each draft samples its pixels in another place and is
//! merged with those before it into a larger picture.

use std::collections::VecDeque;
use std::sync::Arc;

use web_time::Instant;

use super::budget::{Budget, Choice, Pace};
use super::frame::{DevicePicture, PicturePool, room_for};
use super::request::{Delivery, Request};
use super::warm_up::WarmUp;
use crate::render::{Canvas, HISTORY, History, OVERLAY, Output, PICTURE, Progress, Quality, Shot, Show, Times};

/// The places in a pixel that drafts take turns to sample.
const PLACES: u32 = 16;

/// When a draft is drawn, and what for.
#[derive(Clone, Copy)]
pub(super) struct Occasion<'a> {
    pub allowed_ms: f64,
    /// Only the water has moved, for a while now.
    pub is_settled: bool,
    /// What will lie over it.
    pub overlay: Option<&'a DevicePicture>,
}

/// A draft that is all with the device.
pub(super) struct Drafted {
    pub picture: DevicePicture,
    /// The width that was marched.
    pub width: u32,
}

/// What one canvas's drafts carry over from each to the next.
#[derive(Default)]
pub(super) struct Drafter {
    budget: Budget,
    last: Option<Request>,
    /// The last draft's picture, if that was upscaled.
    history: Option<DevicePicture>,
    frame: u32,
    /// The sample and the upscaled height of the last march, which hold so that a light slider marches nothing.
    marched: (u32, Option<u32>),
    /// The draft that is being submitted.
    drawing: Option<Drafted>,
    /// The drafts whose times are still to come: each one's number, how it was drawn, and its time off the device.
    untimed: VecDeque<(u64, Choice, f64)>,
}

impl Drafter {
    pub fn is_drawing(&self) -> bool {
        self.drawing.is_some()
    }

    pub fn cancel(&mut self, canvas: &mut Canvas) {
        canvas.cancel();
        (self.drawing, self.history) = (None, None);
    }

    /// Learns from the drafts that have finished, and gives the last one's times and its time off the device.
    pub fn collect(&mut self, canvas: &mut Canvas) -> anyhow::Result<Option<(Times, f64)>> {
        let mut last = None;
        for times in canvas.collect()? {
            self.untimed.retain(|(shot, ..)| *shot >= times.shot);
            if let Some((_, choice, other_ms)) = self.untimed.pop_front() {
                if !times.was_delayed {
                    self.budget.learn(choice, &times, other_ms);
                }
                last = Some((times, other_ms));
            }
        }
        Ok(last)
    }

    fn pace(&self, request: &Request, is_settled: bool) -> (Pace, bool) {
        let Some(last) = &self.last else { return (Pace::Marching, false) };
        let flying = last.scene.camera != request.scene.camera || self.history.is_some();
        let flies = flying && !is_settled && request.show == Show::Picture && last.looks_like(request);
        match last.marches_like(request) && !flies {
            true if is_settled && !request.held => (Pace::Steady, false),
            true => (Pace::Held, false),
            false => (Pace::Marching, flies),
        }
    }

    /// Begins a draft of `request`. It says so, unless it has to wait for a shader.
    pub fn begin(
        &mut self,
        canvas: &mut Canvas,
        request: &Request,
        Occasion { allowed_ms, is_settled, overlay }: Occasion<'_>,
        pool: &mut PicturePool,
        warm_up: &mut WarmUp,
    ) -> anyhow::Result<bool> {
        let (gpu, started) = (Arc::clone(canvas.gpu()), Instant::now());
        let (pace, flies) = self.pace(request, is_settled);
        let may_stand_in = !is_settled && (request.held || pace == Pace::Marching);
        let qualities = [
            self.budget.wants_coarse(request.size, allowed_ms, pace).then_some(Quality::Coarse),
            Some(Quality::Exact),
            may_stand_in.then_some(Quality::Flexible),
        ];
        // Upscaling takes shaders of its own. Flight goes on without them where they will be compiled meanwhile.
        let plain = Output::Draft { overlay: None };
        let best = if flies { Output::Upscale { size: request.size, history: None } } else { plain };
        let outputs = [Some(best), (flies && gpu.connection().host.compiles_aside()).then_some(plain)];
        let exact = Shot { output: best, ..request.shot(request.size) };
        let ways =
            |quality: Quality| outputs.into_iter().flatten().map(move |output| Shot { quality, output, ..exact });
        let Some(Shot { quality, output, .. }) =
            qualities.into_iter().flatten().flat_map(ways).find(|shot| warm_up.is_ready(&gpu, shot))
        else {
            warm_up.require(&gpu, [exact], request.delivery);
            return Ok(false);
        };

        let upscales = matches!(output, Output::Upscale { .. });
        let choice = self.budget.choose(request.size, allowed_ms, pace, [quality == Quality::Coarse, upscales]);
        // A GPU's drafts will fill the pane. Without one, room grows in steps.
        let step =
            |axis: usize| choice.size[axis].next_multiple_of(request.size[axis].div_ceil(4)).min(request.size[axis]);
        canvas.reserve(room_for(if gpu.is_software() { [0, 1].map(step) } else { request.size }, &gpu));
        self.frame = self.frame.wrapping_add(1);
        self.marched = match choice.upscaled {
            Some([_, height]) => (self.frame % PLACES, Some(height)),
            None if pace == Pace::Held => self.marched,
            None => (0, None),
        };

        let picture = pool.take(&gpu, choice.upscaled.unwrap_or(choice.size), request.size)?;
        let before = self.history.take().zip(self.last.as_ref());
        let (output, read) = match choice.upscaled {
            Some(size) => {
                let history = before.as_ref().map(|(old, last)| History { camera: &last.scene.camera, size: old.size });
                // With no history nothing is read, but a texture must be there.
                let old = before.map_or_else(|| pool.take(&gpu, size, request.size), |(old, _)| Ok(old))?;
                (Output::Upscale { size, history }, Some((HISTORY, old)))
            }
            None => {
                let overlay = overlay.filter(|overlay| choice.size[0] < overlay.size[0] && quality == Quality::Exact);
                (
                    Output::Draft { overlay: overlay.map(|overlay| overlay.size) },
                    overlay.map(|it| (OVERLAY, it.clone())),
                )
            }
        };
        let lent = read.iter().map(|(name, read)| (*name, read)).chain([(PICTURE, &picture)]);
        let lent = lent.map(|(name, picture)| (name, picture.texture.view.clone())).collect();
        let (sample, upscaled_height) = self.marched;
        // The window's own frames queue behind a slice, if it shares the device.
        canvas.set_slice_ms(if request.delivery == Delivery::Texture { allowed_ms.clamp(4.0, 16.0) } else { 40.0 });
        let shot =
            canvas.begin(&Shot { quality, output, sample, upscaled_height, ..request.shot(choice.size) }, lent)?;

        // A window that takes copies asks for a picture when it has the last, so this time adds to the device's.
        let other_ms = if request.delivery == Delivery::Copy { started.elapsed().as_secs_f64() * 1e3 } else { 0.0 };
        self.untimed.push_back((shot, choice, other_ms));
        self.history = choice.upscaled.map(|_| picture.clone());
        self.drawing = Some(Drafted { picture, width: choice.size[0] });
        self.last = Some(request.clone());
        Ok(true)
    }

    /// Makes the next submission. With the last, it gives the draft.
    pub fn advance(&mut self, canvas: &mut Canvas) -> anyhow::Result<(Progress, Option<Drafted>)> {
        let progress = canvas.advance()?;
        Ok((progress, self.drawing.take_if(|_| progress == Progress::Submitted)))
    }
}
