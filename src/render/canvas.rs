//! The targets of one picture, and the drawing of shots on them.
//!
//! [`Canvas::begin`] and [`Canvas::advance`] return at once, for a caller with other things to do. The futures
//! here are made of those two.

use std::sync::Arc;

use super::device::{Gpu, GpuError};
use super::driver::DriverQuirks;
use super::executor::{Change, Executor, Progress, Times};
use super::passes::{CutShort, PASSES, Pass, record};
use super::recording::Recording;
use super::shot::Shot;
use super::tile::{Apron, LARGEST, Tile, halved, split};
use crate::param::Choice;
use crate::scene::Scene;

/// How often in a row the device may be lost before drawing gives up.
pub(crate) const MAX_LOSSES: u32 = 2;
/// Enough for the most steps of the most iterations that a scene may have.
const MOST_PATIENCE: u32 = 4;

pub(crate) struct Canvas {
    pub(super) executor: Executor,
    /// One view distance of the last shot, in its scene's `length_unit`.
    pub(super) unit: f64,
    /// The largest tile that the device has memory for, as far as is known.
    pub largest_tile: [u32; 2],
    /// The scene of the last shot.
    last: Option<Scene>,
    /// See [`DriverQuirks::patience`].
    patience: u32,
}

/// All that `gpu` does for `shot`.
pub(crate) fn record_for(gpu: &Gpu, shot: &Shot<'_>) -> Recording {
    record_with(gpu.quirks(), shot)
}

fn record_with(quirks: DriverQuirks, shot: &Shot<'_>) -> Recording {
    record(shot, quirks, PASSES.iter().chain([&Pass::AUDIT]))
}

fn change(before: &Scene, now: &Scene) -> Change {
    let (old, new) = (&before.camera, &now.camera);
    let is_near = new.eye.minus(&old.eye).length() < 0.3 * old.distance()
        && new.basis().forward.dot(old.basis().forward) > 0.95
        && [new.distance() / old.distance(), new.fov / old.fov].iter().all(|ratio| (0.7..1.4).contains(ratio));
    if !is_near {
        Change::Cut
    } else if *before == (Scene { camera: old.clone(), time: before.time, ..now.clone() }) {
        Change::Slight
    } else {
        Change::Edit
    }
}

impl Canvas {
    pub fn new(gpu: &Arc<Gpu>) -> Self {
        Self { executor: Executor::new(gpu), unit: 1.0, largest_tile: LARGEST, last: None, patience: 0 }
    }

    pub fn gpu(&self) -> &Arc<Gpu> {
        &self.executor.gpu
    }

    /// A picture of `size` in tiles that the device has memory for. They do not overlap, so that work can be counted.
    pub fn bare_tiles(&self, size: [u32; 2]) -> Vec<Tile> {
        split(size, self.largest_tile, Apron::default())
    }

    pub(super) fn quirks(&self) -> DriverQuirks {
        DriverQuirks { patience: self.patience, ..self.gpu().quirks() }
    }

    /// Sets the time that one submission aims for.
    pub fn set_slice_ms(&mut self, ms: f64) {
        self.executor.slice_ms = ms;
    }

    /// Makes room for tiles up to `size`.
    pub fn reserve(&mut self, size: [u32; 2]) {
        self.executor.reserve(size);
    }

    /// Whether another submission may be made now.
    pub fn has_room(&self) -> bool {
        self.executor.has_room()
    }

    /// Whether all of the last shot has been done, and collected.
    pub fn is_idle(&self) -> bool {
        self.executor.is_idle()
    }

    /// Drops what is left of the last shot.
    pub fn cancel(&mut self) {
        self.executor.cancel();
    }

    /// Starts a shot, dropping what is left of the one before, and gives its number. The textures in `lent` stand in
    /// for the targets of their names.
    pub fn begin(&mut self, shot: &Shot<'_>, lent: Vec<(&'static str, wgpu::TextureView)>) -> anyhow::Result<u64> {
        self.executor.targets.lent = lent;
        let is_another =
            |last: &Scene| last.formula.index() != shot.scene.formula.index() || last.name != shot.scene.name;
        if self.last.as_ref().is_some_and(is_another) {
            self.patience = 0;
        }
        self.begin_recorded(shot, record_with(self.quirks(), shot))
    }

    pub(super) fn begin_recorded(&mut self, shot: &Shot<'_>, recording: Recording) -> anyhow::Result<u64> {
        let (limit, [width, height]) = (self.gpu().max_side(), recording.room);
        anyhow::ensure!(width.max(height) <= limit, "{width}×{height} is over this adapter's limit of {limit} a side");
        let change = self.last.replace(shot.scene.clone()).map_or(Change::Cut, |last| change(&last, shot.scene));
        self.unit = shot.scene.camera.distance() / shot.scene.length_unit();
        self.executor.begin(recording, change)
    }

    /// Collects what has finished, and makes the next submission if there is room for it.
    pub fn advance(&mut self) -> anyhow::Result<Progress> {
        self.executor.advance()
    }

    /// Collects what has finished. It gives the times of the shots that have since the last call.
    pub fn collect(&mut self) -> anyhow::Result<Vec<Times>> {
        self.executor.collect()?;
        Ok(std::mem::take(&mut self.executor.finished))
    }

    /// Resolves once all of the shot is with the device. `progress` hears the share that is, and may stop the work.
    pub async fn submit(&mut self, progress: impl Fn(f64) -> anyhow::Result<()>) -> anyhow::Result<()> {
        let gpu = Arc::clone(self.gpu());
        let step = || loop {
            match self.executor.advance()? {
                Progress::Submitted => return Ok(true),
                Progress::Partway(share) => progress(share).inspect_err(|_| self.executor.cancel())?,
                Progress::Blocked => return Ok(false),
            }
        };
        gpu.until(step).await
    }

    /// Resolves once the shot is drawn.
    pub async fn finish(&mut self) -> anyhow::Result<()> {
        self.submit(|_| Ok(())).await?;
        Arc::clone(self.gpu()).until(|| self.executor.collect().map(|()| self.is_idle())).await
    }

    /// Comes before a shot that may be the first of a deep view.
    pub async fn chart(&self, shot: &Shot<'_>) {
        self.gpu().chart(shot.scene, shot.final_height).await;
    }

    /// Draws a shot's passes up to and including `last`.
    pub async fn draw_through(&mut self, shot: &Shot<'_>, last: Pass) -> anyhow::Result<()> {
        self.chart(shot).await;
        self.begin_recorded(shot, record(shot, self.quirks(), last.and_before()))?;
        self.finish().await
    }

    /// The same, reusing nothing. It gives the time of each draw.
    pub async fn time(&mut self, shot: &Shot<'_>, last: Pass) -> anyhow::Result<Times> {
        self.executor.forget();
        self.executor.times_each_draw = true;
        let drawn = self.draw_through(shot, last).await;
        self.executor.times_each_draw = false;
        drawn.map(|()| self.executor.finished.pop().unwrap_or_default())
    }

    /// Draws a recording only so that the driver compiles its shaders.
    pub async fn rehearse(&mut self, recording: Recording) -> anyhow::Result<Times> {
        self.executor.begin(recording, Change::Cut)?;
        self.finish().await.map(|()| self.executor.finished.pop().unwrap_or_default())
    }

    /// Does `work`, and does it again if the device is lost or runs out of memory.
    pub async fn retrying<T>(
        &mut self,
        mut work: impl AsyncFnMut(&mut Self) -> anyhow::Result<T>,
    ) -> anyhow::Result<T> {
        let mut losses = 0;
        loop {
            let error = match work(self).await {
                Ok(value) => return Ok(value),
                Err(error) => error,
            };
            self.survive(error, &mut losses).await?;
        }
    }

    /// Does `work`, and does it again if the driver has ended its loops. What comes after it does not pay for that.
    pub async fn patiently<T>(
        &mut self,
        mut work: impl AsyncFnMut(&mut Self) -> anyhow::Result<T>,
    ) -> anyhow::Result<T> {
        let before = self.patience;
        let mut outcome = work(self).await;
        while outcome.as_ref().is_err_and(|error| self.grows_patient(error)) {
            outcome = work(self).await;
        }
        self.patience = before;
        outcome
    }

    /// Whether `error` is one that more patience may mend, and there is more to be had.
    pub fn grows_patient(&mut self, error: &anyhow::Error) -> bool {
        let grows = error.is::<CutShort>() && self.patience < MOST_PATIENCE;
        if grows {
            self.patience += 1;
            log::info!("the driver has ended some rays' loops, so they are drawn again in more legs");
            self.executor.cancel();
        }
        grows
    }

    /// Gets over `error` if that can be done, and otherwise gives it back. `losses` counts the devices that the same
    /// work has lost: work that loses every new one is itself the cause.
    pub async fn survive(&mut self, error: anyhow::Error, losses: &mut u32) -> anyhow::Result<()> {
        if self.grows_patient(&error) {
            return Ok(());
        }
        *losses += u32::from(!GpuError::is_out_of_memory(&error));
        if self.recover(&error).await? && *losses <= MAX_LOSSES { Ok(()) } else { Err(error) }
    }

    /// Starts afresh if the device is lost or `error` is for want of memory, and says whether it did. What was drawn
    /// is gone then, and for want of memory the tiles are smaller.
    async fn recover(&mut self, error: &anyhow::Error) -> anyhow::Result<bool> {
        if GpuError::is_out_of_memory(error) {
            let in_use = [0, 1].map(|axis| self.largest_tile[axis].min(self.executor.targets.capacity[axis]));
            let Some(smaller) = halved(in_use) else { return Ok(false) };
            if std::mem::replace(&mut self.largest_tile, smaller) == LARGEST {
                log::warn!("the graphics device is short of memory, so the picture is drawn in smaller tiles");
            }
        } else if !self.gpu().is_lost() {
            return Ok(false);
        }
        let (gpu, slice_ms, largest_tile) = (Arc::clone(self.gpu()), self.executor.slice_ms, self.largest_tile);
        *self = Self::new(&gpu);
        *self = Self { largest_tile, ..Self::new(&gpu.replenished().await?) };
        self.set_slice_ms(slice_ms);
        Ok(true)
    }
}
