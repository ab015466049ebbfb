//! What a pane asks of its preview.

use crate::render::schedule::Samples;
use crate::render::{Gpu, Shot, Show};
use crate::scene::Scene;
use crate::scene::post::{Bloom, Post};

/// Refining slows moving water, so beside it the fractal makes do with fewer samples.
const SAMPLES_BESIDE_WATER: u32 = 6;

/// How a picture gets to the window.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Delivery {
    /// The window draws with the same device, and takes the texture as it is.
    Texture,
    /// The window has a device of its own, so the picture is read back.
    Copy,
}

impl Delivery {
    /// A window shares any GPU. A software driver compiles on its queue and GL behind one lock, and either would hold
    /// up the panels for seconds.
    pub fn suiting(gpu: &Gpu) -> Self {
        if gpu.is_software() || !gpu.connection().host.compiles_aside() { Self::Copy } else { Self::Texture }
    }
}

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
    /// The camera is on its way somewhere. Where that cuts through the solid, nothing is drawn.
    pub is_passing: bool,
    /// Whether to compile, in the background, the shaders that flight, a slider or a dive could call for.
    pub looks_ahead: bool,
    pub delivery: Delivery,
    /// How often the user has asked for a new device. That is a fresh start, and no fault.
    pub restarts: u32,
}

impl Request {
    pub fn new(scene: Scene, size: [u32; 2]) -> Self {
        Self {
            scene,
            size,
            show: Show::Picture,
            heat_top: 128,
            playing: false,
            held: false,
            budget_ms: 1e3 / 30.0,
            is_passing: false,
            looks_ahead: false,
            delivery: Delivery::Copy,
            restarts: 0,
        }
    }

    pub(super) fn shot(&self, size: [u32; 2]) -> Shot<'_> {
        Shot { final_height: self.size[1], show: self.show, heat_top: self.heat_top, ..Shot::new(&self.scene, size) }
    }

    pub(super) fn water_moves(&self) -> bool {
        self.playing && self.scene.water.is_some()
    }

    /// The request less all that the fine canvas's samples do not depend on.
    pub(super) fn samples_key(&self) -> Self {
        let mut key = Self { playing: self.water_moves(), held: false, budget_ms: 0.0, ..self.clone() };
        (key.is_passing, key.looks_ahead) = (false, false);
        key.scene.name.clear();
        if self.water_moves() || self.scene.water.is_none() {
            key.scene.time = 0.0;
        }
        // A target is developed from the last tile's passes, which the next tile draws over.
        if self.show == Show::Picture {
            let exposure = key.scene.post.rough_exposure();
            let Post { glow, bloom, .. } = key.scene.post;
            // Beside moving water, any bloom at all rules the samples out.
            let bloom = bloom.filter(|_| self.water_moves()).map(|_| Bloom::default());
            key.scene.post = Post { glow, bloom, exposure, ..Post::default() };
        }
        key
    }

    /// The samples that the fine canvas should gather.
    pub(super) fn sampling(&self) -> Samples {
        match (self.show, self.water_moves()) {
            (Show::Picture, false) => Samples::AsNeeded,
            // Bloom and mirrors spread the moving water over everything else.
            (Show::Picture, true) if self.scene.post.bloom.is_none() && !self.scene.mirrors_the_sea() => {
                Samples::Exactly(SAMPLES_BESIDE_WATER)
            }
            // A target is shown as it is, and has no dry part to lay over the draft.
            (_, moves) => Samples::Exactly(u32::from(!moves)),
        }
    }

    /// The number that its progress counts up to.
    pub(super) fn samples(&self) -> u32 {
        self.sampling().most(&self.scene)
    }

    /// Whether the two differ in nothing but the camera and the time.
    pub(super) fn looks_like(&self, other: &Self) -> bool {
        let moved = Scene { camera: other.scene.camera.clone(), time: other.scene.time, ..self.scene.clone() };
        self.size == other.size && moved == other.scene
    }

    pub(super) fn marches_like(&self, other: &Self) -> bool {
        let (a, b) = (&self.scene, &other.scene);
        a.has_shape_of(b)
            && (self.size, &a.camera, &a.march) == (other.size, &b.camera, &b.march)
            && (a.time == b.time || !a.formula.shape().reads_time())
    }
}
