//! The live picture: quick while something moves, refined when it stops.
//!
//! A [`Preview`] keeps two canvases. The *draft* is redrawn on every change, at whatever size fits the
//! frame budget. The *fine* one gathers samples at full size in the time left over. While water moves,
//! the fine canvas draws only what water never touches, and lies over the draft.

mod budget;
mod draft;
pub(crate) mod flight_cost;
pub(crate) mod panes_cost;
#[cfg(test)]
mod tests;
mod underlay;
mod worker;

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::export::still::MAX_LOSSES;
use crate::render::{Canvas, Gpu, PassTimes, Picture, Progress, Shot, Show};
use crate::scene::Scene;
use crate::scene::post::Post;
use draft::{Draft, Drawn};
pub(crate) use draft::{is_prepared, prepare};
pub(crate) use worker::Worker;

/// Refining begins once nothing has changed for this long.
const SETTLE: Duration = Duration::from_millis(120);

/// Refining slows moving water, so beside it the fractal makes do with fewer samples.
const SAMPLES_BESIDE_WATER: u32 = 6;

/// What one pane should show.
#[derive(Clone, PartialEq)]
pub(crate) struct Request {
    pub scene: Scene,
    pub size: [u32; 2],
    pub show: Show,
    pub heat_top: u32,
    /// Time is running, so the water will have moved by the next request.
    pub playing: bool,
    /// Nothing is refined: a control is held, or something is being timed.
    pub held: bool,
    /// The time allowed for one draft.
    pub budget_ms: f64,
}

impl Request {
    pub fn new(scene: Scene, size: [u32; 2]) -> Self {
        Self { scene, size, show: Show::Picture, heat_top: 128, playing: false, held: false, budget_ms: 1e3 / 30.0 }
    }

    fn shot(&self, size: [u32; 2]) -> Shot<'_> {
        Shot { final_height: self.size[1], show: self.show, heat_top: self.heat_top, ..Shot::new(&self.scene, size) }
    }

    fn water_moves(&self) -> bool {
        self.playing && self.scene.water.is_some()
    }

    /// The request less all that the fine canvas's samples do not depend on.
    fn samples_key(&self) -> Self {
        let mut key = Self { playing: self.water_moves(), held: false, budget_ms: 0.0, ..self.clone() };
        key.scene.name.clear();
        if self.water_moves() || self.scene.water.is_none() {
            key.scene.time = 0.0;
        }
        key.scene.post = Post { glow: key.scene.post.glow, fog: key.scene.post.fog, ..Post::default() };
        key
    }

    /// How many samples the fine canvas should gather.
    fn samples(&self) -> u32 {
        match (self.show, self.water_moves()) {
            (Show::Picture, false) => self.scene.samples(),
            (Show::Picture, true) => SAMPLES_BESIDE_WATER,
            // A target is shown as it is, and has no dry part to lay over the draft.
            (_, moves) => u32::from(!moves),
        }
    }

    /// Whether the two differ in nothing but the camera and the time.
    fn looks_like(&self, other: &Self) -> bool {
        let moved = Scene { camera: other.scene.camera.clone(), time: other.scene.time, ..self.scene.clone() };
        self.size == other.size && moved == other.scene
    }

    fn marches_like(&self, other: &Self) -> bool {
        let (a, b) = (&self.scene, &other.scene);
        (self.size, &a.formula, &a.camera, &a.march, &a.cut) == (other.size, &b.formula, &b.camera, &b.march, &b.cut)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Status {
    #[default]
    Compiling,
    /// Showing a draft.
    Moving,
    /// The samples so far, and the samples wanted.
    Refining(u32, u32),
    /// Nothing is left to draw, except water if it moves.
    Converged,
    /// The last good picture stays.
    Failed(String),
}

/// What one pane has to show.
#[derive(Clone, Default)]
pub(crate) struct Frame {
    pub picture: Option<Arc<Picture>>,
    /// Lies over the picture, with premultiplied alpha.
    pub overlay: Option<Arc<Picture>>,
    pub status: Status,
    /// The last frame's width as a share of the pane's.
    pub scale: f64,
    /// The time of the last draft, or of the last sample of a still picture.
    pub ms: f64,
    /// The passes of the last draft or sample.
    pub times: PassTimes,
    /// Counts drafts and samples.
    pub serial: u64,
}

/// What a call to [`Preview::step`] did.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Step {
    /// The frame has changed.
    Drew,
    /// Some of a sample is drawn.
    Worked,
    /// There is nothing to do before this long has passed.
    Wait(Duration),
    /// There is nothing to do before the request changes.
    Idle,
}

pub(crate) struct Preview {
    pub frame: Frame,
    draft: Draft,
    fine: Canvas,
    /// The request that the frame shows.
    shown: Option<Request>,
    /// When the fine canvas last had to start again.
    disturbed: Instant,
    samples: u32,
    /// Whether the fine canvas is partway through a sample.
    sampling: bool,
    /// Until when refining may go on before the next draft of moving water.
    refine_until: Instant,
    /// Whether the user has been told that shaders are compiling.
    announced: bool,
    /// How many devices have been lost since one last drew a sample.
    losses: u32,
}

impl Preview {
    pub fn new(gpu: &Arc<Gpu>) -> Self {
        let mut fine = Canvas::new(gpu);
        // A draft can only begin between bands.
        fine.band_ms = 8.0;
        let now = Instant::now();
        Self {
            frame: Frame::default(),
            draft: Draft::new(gpu),
            fine,
            shown: None,
            disturbed: now,
            samples: 0,
            sampling: false,
            refine_until: now,
            announced: false,
            losses: 0,
        }
    }

    /// Does the next short piece of work toward showing `request`.
    pub fn step(&mut self, request: &Request) -> Step {
        let mut outcome = self.try_step(request);
        let has_given_up = matches!(outcome, Ok(Step::Idle)) && matches!(self.frame.status, Status::Failed(_));
        if self.fine.gpu().is_lost() && self.losses < MAX_LOSSES && !has_given_up {
            outcome = self.fine.gpu().alive().map(|gpu| {
                *self = Self { frame: std::mem::take(&mut self.frame), losses: self.losses + 1, ..Self::new(&gpu) };
                Step::Worked
            });
        }
        if self.samples > 0 || matches!(self.frame.status, Status::Failed(_)) {
            self.losses = 0;
        }
        outcome.unwrap_or_else(|error| {
            self.frame.status = Status::Failed(format!("{error:#}"));
            (self.shown, self.samples, self.sampling) = (Some(request.clone()), 0, false);
            Step::Drew
        })
    }

    fn try_step(&mut self, request: &Request) -> anyhow::Result<Step> {
        let failed = matches!(self.frame.status, Status::Failed(_));
        let Some(shown) = self.shown.as_ref().filter(|shown| shown.samples_key() == request.samples_key()) else {
            (self.samples, self.sampling, self.disturbed) = (0, false, Instant::now());
            return self.draw_draft(request);
        };
        if failed {
            return Ok(Step::Idle);
        }
        let (regraded, moved) = (shown.scene.post != request.scene.post, shown.scene.time != request.scene.time);
        let unfinished = self.samples < request.samples();
        if regraded && self.samples > 0 {
            self.fine.redevelop(&Self::sample_shot(request, self.samples - 1))?;
            self.sampling = false;
            self.publish_fine(request)?;
            if !request.water_moves() {
                self.shown = Some(request.clone());
                return Ok(Step::Drew);
            }
        }
        let refining_turn = unfinished && self.sampling && Instant::now() < self.refine_until;
        if regraded || (moved && request.water_moves() && !refining_turn) {
            return self.draw_draft(request);
        }
        match SETTLE.checked_sub(self.disturbed.elapsed()) {
            _ if !unfinished || request.held => Ok(Step::Idle),
            Some(wait) => Ok(Step::Wait(wait)),
            None => self.refine(request),
        }
    }

    fn draw_draft(&mut self, request: &Request) -> anyhow::Result<Step> {
        let settled = self.disturbed.elapsed() > SETTLE;
        let refining = settled && !request.held && self.samples < request.samples();
        // Moving water leaves part of each frame to the fine canvas until that is done.
        let allowed = request.budget_ms * if refining { 0.6 } else { 1.0 };
        let Some(Drawn { mut picture, scale, ms, times }) =
            self.draft.draw(request, allowed, settled, self.announced)?
        else {
            (self.frame.status, self.announced) = (Status::Compiling, true);
            return Ok(Step::Drew);
        };
        if self.samples == 0 {
            self.frame.overlay = None;
        }
        self.frame.overlay.iter().for_each(|overlay| underlay::tuck_under(&mut picture, overlay));
        (self.frame.picture, self.frame.scale) = (Some(Arc::new(picture)), scale);
        if !std::mem::take(&mut self.announced) {
            (self.frame.ms, self.frame.times) = (ms, times);
        }
        self.frame.status = if settled || request.samples() == 0 { self.progress(request) } else { Status::Moving };
        self.frame.serial += 1;
        self.shown = Some(request.clone());
        self.refine_until = Instant::now() + Duration::from_secs_f64(0.35e-3 * request.budget_ms);
        if refining && !self.sampling {
            self.begin_sample(request)?;
        }
        Ok(Step::Drew)
    }

    /// Samples go in the order in which `render` takes them, so the two agree to the last bit.
    fn sample_shot(request: &Request, averaged: u32) -> Shot<'_> {
        let sample = request.samples() - 1 - averaged;
        // Later samples change too little to be worth showing one by one.
        let develop = sample == 0 || (averaged + 1).is_power_of_two();
        Shot { sample, averaged, develop, dry_only: request.water_moves(), ..request.shot(request.size) }
    }

    fn begin_sample(&mut self, request: &Request) -> anyhow::Result<()> {
        self.fine.begin(&Self::sample_shot(request, self.samples))?;
        self.sampling = true;
        Ok(())
    }

    fn refine(&mut self, request: &Request) -> anyhow::Result<Step> {
        if !self.sampling {
            self.begin_sample(request)?;
        }
        if self.fine.advance()? != Progress::Done {
            let was = std::mem::replace(&mut self.frame.status, Status::Refining(self.samples, request.samples()));
            return Ok(if was == self.frame.status { Step::Worked } else { Step::Drew });
        }
        if self.samples == 0 {
            self.fine.check_loops(&request.shot(request.size))?;
        }
        if Self::sample_shot(request, self.samples).develop {
            self.publish_fine(request)?;
        }
        (self.samples, self.sampling) = (self.samples + 1, false);
        if !request.water_moves() {
            self.frame.times = self.fine.times();
            (self.frame.ms, self.frame.scale) = (self.frame.times.total(), 1.0);
        }
        self.frame.status = self.progress(request);
        self.frame.serial += 1;
        if self.frame.status == Status::Converged {
            log::info!("converged at {}x{}", request.size[0], request.size[1]);
        }
        Ok(Step::Drew)
    }

    fn publish_fine(&mut self, request: &Request) -> anyhow::Result<()> {
        let picture = Some(Arc::new(self.fine.picture()?));
        if request.water_moves() {
            self.frame.overlay = picture;
        } else {
            (self.frame.picture, self.frame.overlay) = (picture, None);
        }
        Ok(())
    }

    fn progress(&self, request: &Request) -> Status {
        if self.samples < request.samples() {
            Status::Refining(self.samples, request.samples())
        } else {
            Status::Converged
        }
    }
}
