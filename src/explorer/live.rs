//! The live pictures: what is asked of the previews, and what they have drawn.

use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::measure::panes::Arrangement;
use crate::preview::{Delivery, Frame, Request, Status, Worker};
use crate::render::{Gpu, Show};
use crate::scene::Scene;
use crate::scene::comparison::Layout;

pub(super) const FRAME_RATES: RangeInclusive<f64> = 5.0..=500.0;
/// The frame rate without a GPU.
const USUAL_RATE: f64 = 30.0;
/// The share of each frame's time that goes to what lies around the export frame.
const SURROUND_SHARE: f64 = 0.15;

/// How the viewport has laid the pictures out.
#[derive(Clone)]
pub(super) struct Staging {
    /// The size of each pane in pixels, or of the export frame.
    pub size: [u32; 2],
    pub arrangement: Arrangement,
    /// The viewport's width over its height.
    pub aspect: f32,
    pub surround: Option<Surround>,
}

/// What lies around the export frame. It is a small picture of its own, so that the frame holds the very scene that is
/// exported.
#[derive(Clone, Copy)]
pub(super) struct Surround {
    pub size: [u32; 2],
    /// Its height over the frame's.
    pub taller: f64,
}

impl Surround {
    fn of(self, scene: &Scene) -> Scene {
        let fov = 2.0 * (0.5 * self.taller * scene.camera.pixel_angle(1)).atan().to_degrees();
        let mut wider = scene.with_fov(fov.min(179.0));
        (wider.lens, wider.post.vignette) = (None, 0.0);
        wider
    }
}

pub(super) struct Live {
    pub gpu: Arc<Gpu>,
    pub staging: Staging,
    pub show: Show,
    /// The step count at the top of the heat map's scale, in every pane.
    pub heat_top: u32,
    /// The frame rate that the user has set. Until then it is the display's, or the usual one without a GPU.
    pub chosen_rate: Option<f64>,
    display_rate: f64,
    pub delivery: Delivery,
    /// How often the user has asked for new graphics devices.
    pub restarts: u32,
    /// One for each pane; or the export frame's, and the surround's.
    frames: Vec<Frame>,
    is_hidden: bool,
    worker: Worker,
}

impl Live {
    pub fn start(gpu: Arc<Gpu>, chosen_rate: Option<f64>, context: &egui::Context) -> Self {
        let context = context.clone();
        Self {
            worker: Worker::start(Arc::clone(&gpu), move || super::wake(&context)),
            gpu,
            staging: Staging {
                size: [1280, 720],
                arrangement: Arrangement::new(Layout::SideBySide, 1),
                aspect: 1.6,
                surround: None,
            },
            show: Show::Picture,
            heat_top: 64,
            chosen_rate,
            display_rate: USUAL_RATE,
            delivery: Delivery::Copy,
            restarts: 0,
            frames: Vec::new(),
            is_hidden: false,
        }
    }

    pub fn frames_per_second(&self) -> f64 {
        self.chosen_rate.unwrap_or(self.display_rate)
    }

    pub fn follow_display(&mut self, hertz: f64) {
        if !self.gpu.is_software() {
            self.display_rate = hertz.round().clamp(*FRAME_RATES.start(), *FRAME_RATES.end());
            log::info!("aiming for {} frames a second", self.frames_per_second());
        }
    }

    /// A window that cannot be seen draws nothing.
    pub fn set_hidden(&mut self, is_hidden: bool) {
        self.is_hidden = is_hidden;
        self.worker.set_paused(is_hidden);
    }

    /// A pane's size in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.staging.size
    }

    /// Takes what has been drawn since the last call.
    pub fn collect(&mut self) {
        self.frames = self.worker.frames();
    }

    /// What a pane has to show. Within the export frame, there is only the active one.
    pub fn frame(&self, pane: usize) -> Frame {
        self.frames.get(if self.staging.surround.is_some() { 0 } else { pane }).cloned().unwrap_or_default()
    }

    pub fn surround(&self) -> Option<&Frame> {
        self.frames.get(1)
    }

    /// Whether a pane is waiting for its shaders. Time and moves wait with it, or they would end in a jump.
    pub fn is_compiling(&self, pane: usize) -> bool {
        !self.is_hidden && self.frame(pane).status == Status::Compiling
    }

    pub fn is_sharp(&self) -> bool {
        let is_sharp =
            |frame: &Frame| matches!(frame.status, Status::Refining(1.., _) | Status::Converged | Status::Failed(_));
        !self.frames.is_empty() && self.frames.iter().all(is_sharp)
    }

    /// Asks for pictures of `panes`.
    pub fn request(&mut self, mut panes: Vec<Scene>, active: usize, manner: Manner) {
        // On a device that it shares, the window needs some of each frame to be painted in time.
        let budget_ms = if self.delivery == Delivery::Texture { 850.0 } else { 1e3 } / self.frames_per_second();
        let request = |scene: Scene, size: [u32; 2], share: f64, is_active: bool| Request {
            show: self.show,
            heat_top: self.heat_top,
            playing: manner.is_playing,
            held: manner.is_held,
            budget_ms: budget_ms * share,
            is_passing: manner.is_passing,
            looks_ahead: is_active && !manner.is_held,
            delivery: self.delivery,
            restarts: self.restarts,
            ..Request::new(Scene { time: manner.time, ..scene }, size)
        };
        let (size, share) = (self.staging.size, 1.0 / panes.len() as f64);
        let requests = match self.staging.surround {
            Some(surround) => {
                let around = request(surround.of(&panes[active]), surround.size, SURROUND_SHARE, false);
                // Rays go as near to the surface as the export's will, so the frame shows its level of detail.
                let mut framed = panes.swap_remove(active);
                framed.march.detail *= (f64::from(size[1]) / f64::from(manner.export_height)).clamp(0.1, 4.0);
                vec![request(framed, size, 1.0 - SURROUND_SHARE, true), around]
            }
            None => {
                panes.into_iter().zip(0..).map(|(scene, pane)| request(scene, size, share, pane == active)).collect()
            }
        };
        self.worker.request(requests);
    }
}

/// How every pane is to be drawn.
#[derive(Clone, Copy)]
pub(super) struct Manner {
    pub time: f64,
    pub export_height: u32,
    pub is_playing: bool,
    pub is_held: bool,
    pub is_passing: bool,
}
