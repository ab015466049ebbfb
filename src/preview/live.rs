//! Decides what one pane draws next, hands over what is drawn, and gets over a lost device.

use std::collections::VecDeque;
use std::sync::Arc;
use std::task::Waker;
use std::time::Duration;

use web_time::Instant;

use super::draft::{Drafted, Drafter, Occasion};
use super::frame::{DevicePicture, Frame, Layer, PicturePool, Status};
use super::refine::{self, Refined, Refiner};
use super::request::{Delivery, Request};
use super::warm_up::{Pending, WarmUp, poll};
use crate::formula::Formula;
use crate::measure::overshoot;
use crate::render::{Canvas, Gpu, GpuError, MAX_LOSSES, Picture, Progress, Submission};

/// Refining begins once nothing has changed for this long.
const SETTLE: Duration = Duration::from_millis(120);
/// Between two drafts of moving water, refining gets this many slices of this share of the budget each.
const REFINING: (u32, f64) = (2, 0.18);
/// Short of memory, a pane's sides shrink by this factor, down to this many pixels in all.
const SHRINKING: (f64, u32) = (0.8, 64 * 64);

/// What a call to [`Preview::step`] did.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Step {
    /// There may be more to do at once.
    Worked,
    /// There is nothing to do before the waker is woken.
    Blocked,
    /// There is nothing to do before this long has passed.
    Wait(Duration),
    /// There is nothing to do before the request changes.
    Idle,
}

/// What a picture is to the frame.
enum Role {
    Draft { scale: f64, status: Status, formula: Option<Box<Formula>> },
    Finished,
    Overlay,
}

/// A picture on its way to the frame.
struct Arriving {
    picture: DevicePicture,
    /// The reading of it, if the window takes copies.
    copy: Option<Submission>,
    role: Role,
}

/// What outlasts a device.
#[derive(Default)]
struct Setbacks {
    /// How many devices have been lost since one last drew a sample.
    losses: u32,
    /// The count of restarts that these belong to.
    restarts: u32,
    /// A pane's size, and the smaller one that there is memory for.
    shrunk: Option<[[u32; 2]; 2]>,
}

pub(crate) struct Preview {
    pub frame: Frame,
    /// Counts the changes of the frame.
    pub version: u64,
    gpu: Arc<Gpu>,
    draft: Canvas,
    drafter: Drafter,
    fine: Canvas,
    refiner: Refiner,
    warm_up: WarmUp,
    pool: PicturePool,
    arriving: VecDeque<Arriving>,
    overlay: Option<DevicePicture>,
    /// The request that was last drawn.
    drawn: Option<Request>,
    /// When the fine canvas last had to start again.
    disturbed: Instant,
    /// Refining begins only once the frame's serial has got this far, and so shows a draft of the same.
    first_draft: u64,
    /// The status that the draft which is being submitted will have.
    drafting: Status,
    /// The slices that refining may take before the next draft of moving water.
    turns: u32,
    /// What there is to say of the estimate in the view that is being refined, once that is known.
    overshoot: Option<Pending<Option<String>>>,
    setbacks: Setbacks,
    /// The device to go on with, once it is ready.
    recovering: Option<Pending<Arc<Gpu>>>,
}

impl Preview {
    pub fn new(gpu: &Arc<Gpu>) -> Self {
        Self {
            frame: Frame::default(),
            version: 0,
            gpu: Arc::clone(gpu),
            draft: Canvas::new(gpu),
            drafter: Drafter::default(),
            fine: Canvas::new(gpu),
            refiner: Refiner::default(),
            warm_up: WarmUp::default(),
            pool: PicturePool::default(),
            arriving: VecDeque::new(),
            overlay: None,
            drawn: None,
            disturbed: Instant::now(),
            first_draft: 0,
            drafting: Status::Moving,
            turns: 0,
            overshoot: None,
            setbacks: Setbacks::default(),
            recovering: None,
        }
    }

    pub fn gpu(&self) -> &Arc<Gpu> {
        &self.gpu
    }

    /// Does the next short piece of work toward showing `request`. `waker` hears when the device has done something.
    pub fn step(&mut self, request: &Request, waker: &Waker) -> Step {
        if self.setbacks.restarts != request.restarts {
            self.setbacks = Setbacks { restarts: request.restarts, ..Setbacks::default() };
        }
        self.setbacks.shrunk.take_if(|[pane, _]| *pane != request.size);
        let smaller = self.setbacks.shrunk.map(|[_, size]| Request { size, ..request.clone() });
        let drawn = smaller.as_ref().unwrap_or(request);
        let error = match poll(&mut self.recovering, waker) {
            Some(Ok(gpu)) => return self.start_afresh(&gpu),
            Some(Err(error)) => error,
            None if self.recovering.is_some() => return Step::Blocked,
            None => match self.try_step(drawn, waker) {
                Ok(step) => return step,
                Err(error) if self.fine.grows_patient(&error) => {
                    self.drop_samples();
                    return Step::Worked;
                }
                Err(error) if self.may_get_over(&error, [request.size, drawn.size]) => {
                    let gpu = Arc::clone(&self.gpu);
                    self.start_afresh(&gpu);
                    self.recovering = Some(Box::pin(gpu.replenished()));
                    return Step::Worked;
                }
                Err(error) if self.gpu.is_lost() => {
                    error.context("Drawing has stopped. Change the scene, or restart the graphics in the View menu")
                }
                Err(error) => error,
            },
        };
        self.drafter.cancel(&mut self.draft);
        self.drop_samples();
        self.arriving.clear();
        (self.drawn, self.setbacks.losses) = (Some(drawn.clone()), 0);
        self.set_status(Status::Failed(format!("{error:#}")));
        Step::Worked
    }

    /// Notes a setback in a pane of `pane` that was drawn at `size`, and says whether to try again.
    fn may_get_over(&mut self, error: &anyhow::Error, [pane, size]: [[u32; 2]; 2]) -> bool {
        if GpuError::is_out_of_memory(error) {
            let smaller = size.map(|side| (f64::from(side) * SHRINKING.0).ceil() as u32);
            log::warn!("{error}, so the picture is drawn at {}×{}", smaller[0], smaller[1]);
            self.setbacks.shrunk = Some([pane, smaller]);
            return size[0] * size[1] > SHRINKING.1;
        }
        self.setbacks.losses += 1;
        self.gpu.is_lost() && self.setbacks.losses <= MAX_LOSSES
    }

    fn start_afresh(&mut self, gpu: &Arc<Gpu>) -> Step {
        let (mut frame, setbacks) = (std::mem::take(&mut self.frame), std::mem::take(&mut self.setbacks));
        for layer in [&mut frame.picture, &mut frame.overlay] {
            layer.take_if(|layer| matches!(layer, Layer::OnDevice(_)) && self.gpu.is_lost());
        }
        *self = Self { frame, setbacks, version: self.version + 1, ..Self::new(gpu) };
        Step::Worked
    }

    fn set_status(&mut self, status: Status) {
        if self.frame.status != status {
            (self.frame.status, self.version) = (status, self.version + 1);
        }
    }

    fn drop_samples(&mut self) {
        self.fine.cancel();
        self.refiner = Refiner::default();
        self.arriving.retain(|arriving| matches!(arriving.role, Role::Draft { .. }));
        (self.overlay, self.overshoot) = (None, None);
    }

    fn try_step(&mut self, request: &Request, waker: &Waker) -> anyhow::Result<Step> {
        self.gpu.listen(waker);
        let is_new = self.drawn.as_ref().is_none_or(|drawn| drawn.samples_key() != request.samples_key());
        if matches!(self.frame.status, Status::Failed(_)) && !is_new {
            return Ok(Step::Idle);
        }
        self.gpu.check()?;
        let had_news = self.collect(request)?;
        // A draft that is begun is finished, or a flight would never show one.
        let step = if self.drafter.is_drawing() { self.submit_draft(request)? } else { self.choose(request, is_new)? };

        // Without a GPU, compiling takes the cores from the picture.
        let has_time = !self.gpu.quirks().compiles_at_first_draw || self.refiner.samples > 0;
        let looks_ahead = request.looks_ahead && has_time && self.gpu.connection().host.compiles_aside();
        let wait = looks_ahead.then(|| self.warm_up.look_ahead(&self.gpu, &request.scene, request.size)).flatten();
        if let Some(caution) = poll(&mut self.overshoot, waker).transpose()?.flatten() {
            self.frame.cautions.push(caution);
            self.version += 1;
        }
        let has_compiled = self.warm_up.advance(waker)?;
        let is_busy = !(self.arriving.is_empty() && self.draft.is_idle() && self.fine.is_idle());
        Ok(match step {
            _ if had_news || has_compiled => Step::Worked,
            Step::Idle if is_busy || self.overshoot.is_some() => Step::Blocked,
            Step::Idle => wait.map_or(Step::Idle, Step::Wait),
            step => step,
        })
    }

    /// Takes in what the device has finished, and says whether a picture has arrived.
    fn collect(&mut self, request: &Request) -> anyhow::Result<bool> {
        // A picture must not get ahead of the checks of what drew it.
        let is_here = |arriving: &&Arriving| arriving.copy.as_ref().is_none_or(|copy| copy.is_done() == Ok(true));
        let arrived = self.arriving.iter().take_while(is_here).count();
        if let Some((times, other_ms)) = self.drafter.collect(&mut self.draft)? {
            (self.frame.ms, self.frame.times) = (times.total() + times.overhead_ms + other_ms, times);
        }
        let round = self.refiner.collect(&mut self.fine)?;
        if round.is_some() {
            self.setbacks.losses = 0;
        }
        if let Some(times) = round.filter(|_| !request.water_moves()) {
            (self.frame.ms, self.frame.times) = (times.total(), times);
            self.frame.serial += 1;
        }
        for Arriving { picture, copy, role } in self.arriving.drain(..arrived).collect::<Vec<_>>() {
            let layer = Some(match copy {
                Some(copy) => Layer::InMemory(Arc::new(Picture { size: picture.size, pixels: copy.texels()? })),
                None => Layer::OnDevice(picture),
            });
            match role {
                Role::Draft { scale, status, formula } => {
                    self.frame.formula = formula.map(|formula| *formula);
                    self.frame.overlay.take_if(|_| self.overlay.is_none());
                    (self.frame.picture, self.frame.scale, self.frame.serial) = (layer, scale, self.frame.serial + 1);
                    // Refining may have got further since the draft began.
                    self.frame.status = if self.refiner.has_begun() { self.progress(request) } else { status };
                }
                Role::Finished => (self.frame.picture, self.frame.overlay) = (layer, None),
                Role::Overlay => self.frame.overlay = layer,
            }
            self.version += 1;
        }
        Ok(arrived > 0)
    }

    fn send(&mut self, picture: DevicePicture, role: Role, delivery: Delivery) -> anyhow::Result<()> {
        let copy = (delivery == Delivery::Copy).then(|| self.gpu.read(picture.texture.view.texture(), picture.size));
        self.arriving.push_back(Arriving { copy: copy.transpose()?, picture, role });
        Ok(())
    }

    fn progress(&self, request: &Request) -> Status {
        let is_on_its_way = self.arriving.iter().any(|arriving| !matches!(arriving.role, Role::Draft { .. }));
        let is_drawn = self.refiner.samples == request.samples() && !self.refiner.has_to_develop(request);
        // Developing it again for a new exposure is no refining.
        let has_converged = self.frame.status == Status::Converged && self.refiner.samples == request.samples();
        if has_converged || (is_drawn && self.fine.is_idle() && !is_on_its_way && self.overshoot.is_none()) {
            Status::Converged
        } else {
            Status::Refining(self.refiner.progress(), request.samples())
        }
    }

    fn choose(&mut self, request: &Request, is_new: bool) -> anyhow::Result<Step> {
        let Some(drawn) = self.drawn.as_ref().filter(|_| !is_new) else {
            self.drop_samples();
            (self.disturbed, self.drawn) = (Instant::now(), None);
            return self.begin_draft(request);
        };
        // A finished picture takes a new exposure by being developed again.
        let shows_draft = request.water_moves() || self.refiner.samples == 0;
        let regraded = shows_draft && drawn.scene.post != request.scene.post;
        let moved = request.water_moves() && drawn.scene.time != request.scene.time;
        let unsettled = SETTLE.checked_sub(self.disturbed.elapsed());
        let wants_samples =
            self.refiner.samples < request.samples() && !request.held && self.frame.serial >= self.first_draft;
        let may_refine = self.refiner.has_to_develop(request) || (wants_samples && unsettled.is_none());

        let refined = match may_refine && (self.turns > 0 || !(regraded || moved)) {
            true => self.refine(request)?,
            false => None,
        };
        if self.refiner.has_begun() || (request.samples() == 0 && self.arriving.is_empty()) {
            self.note_progress(request);
        }
        match refined {
            Some(step) => Ok(step),
            None if regraded || moved => self.begin_draft(request),
            None if may_refine => Ok(Step::Blocked),
            None => Ok(unsettled.filter(|_| wants_samples).map_or(Step::Idle, Step::Wait)),
        }
    }

    fn note_progress(&mut self, request: &Request) {
        let status = self.progress(request);
        if status == Status::Converged && self.frame.status != status {
            log::info!("converged at {}x{}", request.size[0], request.size[1]);
        }
        self.set_status(status);
    }

    /// Makes one submission, unless it has to wait for a shader.
    fn refine(&mut self, request: &Request) -> anyhow::Result<Option<Step>> {
        if !self.refiner.has_begun() {
            if !self.warm_up.require(&self.gpu, refine::shots(request), request.delivery) {
                return Ok(None);
            }
            let (mut canvas, scene, size) = (Canvas::new(&self.gpu), request.scene.clone(), request.size);
            self.overshoot = Some(Box::pin(async move { overshoot::caution(&mut canvas, &scene, size).await }));
        }
        // A draft can only begin between slices.
        let slice_ms = if request.water_moves() { (REFINING.1 * request.budget_ms).clamp(2.0, 8.0) } else { 8.0 };
        self.fine.set_slice_ms(slice_ms);
        match self.refiner.advance(&mut self.fine, request, &mut self.pool)? {
            Refined::Blocked => return Ok(Some(Step::Blocked)),
            Refined::Worked => {}
            Refined::Picture(picture) if request.water_moves() => {
                self.overlay = Some(picture.clone());
                self.send(picture, Role::Overlay, request.delivery)?;
            }
            Refined::Picture(picture) => {
                self.frame.scale = self.scale_of(request.size[0], request);
                self.send(picture, Role::Finished, request.delivery)?;
            }
        }
        self.turns = self.turns.saturating_sub(1);
        Ok(Some(Step::Worked))
    }

    /// `width` as a share of the pane's.
    fn scale_of(&self, width: u32, request: &Request) -> f64 {
        f64::from(width) / f64::from(self.setbacks.shrunk.map_or(request.size, |[pane, _]| pane)[0])
    }

    fn begin_draft(&mut self, request: &Request) -> anyhow::Result<Step> {
        // The later a draft begins, the newer the camera that it shows.
        if !self.draft.has_room() || self.arriving.len() > 1 {
            return Ok(Step::Blocked);
        }
        if request.is_passing && request.scene.eye_is_inside(request.size[1]) {
            return Ok(Step::Idle);
        }
        let is_settled = self.disturbed.elapsed() > SETTLE;
        let is_refining = is_settled && !request.held && self.refiner.samples < request.samples();
        // Moving water leaves part of each frame to the fine canvas until that is done.
        let allowed_ms = request.budget_ms * if is_refining { 0.6 } else { 1.0 };
        let occasion = Occasion { allowed_ms, is_settled, overlay: self.overlay.as_ref() };
        if !self.drafter.begin(&mut self.draft, request, occasion, &mut self.pool, &mut self.warm_up)? {
            self.arriving.iter_mut().for_each(|arriving| {
                if let Role::Draft { status, .. } = &mut arriving.role {
                    *status = Status::Compiling;
                }
            });
            self.set_status(Status::Compiling);
            return Ok(Step::Blocked);
        }
        if self.drawn.replace(request.clone()).is_none() {
            self.first_draft = self.frame.serial + self.arriving.len() as u64 + 1;
            self.describe(request);
        }
        self.drafting = if is_settled && request.samples() > 0 { self.progress(request) } else { Status::Moving };
        // Or the new request would be taken for the one that failed.
        if matches!(self.frame.status, Status::Failed(_)) {
            self.set_status(Status::Moving);
        }
        self.turns = REFINING.0;
        self.submit_draft(request)
    }

    /// Works out what the panels say of the scene, which in a deep view takes its atlas.
    fn describe(&mut self, Request { scene, size: [width, height], .. }: &Request) {
        let short = format!("the graphics device is short of memory, so the picture is drawn at {width}×{height}");
        self.frame.cautions = self.setbacks.shrunk.map(|_| short).into_iter().chain(scene.cautions(*height)).collect();
        self.frame.iterations = Some(scene.field(*height).iterations);
    }

    fn submit_draft(&mut self, request: &Request) -> anyhow::Result<Step> {
        let (progress, drafted) = self.drafter.advance(&mut self.draft)?;
        if let Some(Drafted { picture, width }) = drafted {
            let formula = self.drawn.as_ref().map(|drawn| drawn.scene.formula.clone().into());
            let role = Role::Draft { scale: self.scale_of(width, request), status: self.drafting.clone(), formula };
            self.send(picture, role, request.delivery)?;
        }
        Ok(if progress == Progress::Blocked { Step::Blocked } else { Step::Worked })
    }
}
