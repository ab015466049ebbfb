//! What to draw.

use glam::DVec2;

use crate::formula::{Estimator, Formula};
use crate::param::choice;
use crate::scene::Scene;
use crate::scene::camera::Camera;
use crate::scene::material::Model;

/// Loop rounds after which llvmpipe ends an invocation's loops.
const LOOP_BUDGET: u32 = 65_535;

choice! {
    /// The finished picture, or one of the targets on the way to it.
    #[derive(Copy)]
    enum Show {
        /// The finished picture.
        Picture,
        /// March: the distance to the fractal. Nearer is brighter.
        Distance,
        /// March: the normal, with X, Y and Z as red, green and blue.
        Normal,
        /// March: the formula's iterations at the hit.
        Iterations,
        /// March: the estimates that each pixel's own ray took.
        Steps,
        /// March: how near each ray came to the fractal.
        ClosestApproach,
        /// March: the value that picks the colour.
        OrbitTrap,
        /// Light: the lit fractal and the sky, before water.
        Light,
        /// Water: the light that leaves it.
        Water,
        /// Water: the distance to its surface. Nearer is brighter.
        WaterDistance,
        /// Water: the share of light that its surface reflects.
        Reflectance,
    }
}

/// Asks for a sample to be merged with the frames before it, into a larger picture.
#[derive(Clone, Copy)]
pub(crate) struct Reuse<'a> {
    /// The size of that picture.
    pub size: [u32; 2],
    /// One more than that of the frame before.
    pub frame: u32,
    /// The camera and the size of the frame before, if the canvas still holds it.
    pub before: Option<(&'a Camera, [u32; 2])>,
}

/// One sample of one picture, or of a rectangle of it.
#[derive(Clone, Copy)]
pub(crate) struct Shot<'a> {
    pub scene: &'a Scene,
    /// The size of the whole picture.
    pub size: [u32; 2],
    /// The top left corner of the part to draw.
    pub origin: [u32; 2],
    /// The size of the part to draw.
    pub extent: [u32; 2],
    /// Automatic iterations suit a picture this tall, so a draft has the final picture's shape.
    pub final_height: u32,
    /// Which sample of each pixel to take. The first passes through its centre.
    pub sample: u32,
    /// How many samples the canvas already holds in its mean. Zero starts afresh.
    pub averaged: u32,
    /// Whether to add this sample to the mean. If not, the mean that already has it is developed again.
    pub compose: bool,
    /// Whether to bring the picture's bytes up to date, and not only the mean.
    pub develop: bool,
    pub show: Show,
    /// The step count at the top of the heat map's scale.
    pub heat_top: u32,
    /// Leaves clear every pixel that moving water could change.
    pub dry_only: bool,
    /// Takes shaders that serve every value of every slider, rather than the fastest for this one.
    pub flexible: bool,
    /// Counts the estimates of the light and water passes.
    pub counting: bool,
    /// Takes fewer estimates for shadows, occlusion and what the water shows.
    pub coarse: bool,
    pub reuse: Option<Reuse<'a>>,
    /// Marches as one of the drafts that make up a picture this tall: to that picture's detail, and through no lens.
    pub merged_height: Option<u32>,
    /// Spreads longitude and latitude over the picture, at the camera's pixel angle.
    pub panorama: bool,
    /// Leaves the sky clear.
    pub transparent: bool,
    /// Develops into floats, with no dither and with colour that is not multiplied by its alpha.
    pub wide: bool,
    /// Moves every ray by this many pixels.
    pub shear: DVec2,
}

impl<'a> Shot<'a> {
    /// The first sample of a whole picture.
    pub fn new(scene: &'a Scene, size: [u32; 2]) -> Self {
        Self {
            scene,
            size,
            origin: [0, 0],
            extent: size,
            final_height: size[1],
            sample: 0,
            averaged: 0,
            compose: true,
            develop: true,
            show: Show::Picture,
            heat_top: 128,
            dry_only: false,
            flexible: false,
            counting: false,
            coarse: false,
            reuse: None,
            merged_height: None,
            panorama: false,
            transparent: false,
            wide: false,
            shear: DVec2::ZERO,
        }
    }

    /// Whether a primary ray could take more loop rounds than llvmpipe allows.
    pub(super) fn may_run_out_of_loops(&self) -> bool {
        self.is_over_budget(self.scene.march.max_steps)
    }

    /// The same for all the rays that light one pixel, at the most that each can take.
    pub(super) fn shading_may_run_out(&self) -> bool {
        const ONWARD: u32 = 210;
        let Scene { lights, material, water, .. } = self.scene;
        let direct = lights.shadows.as_ref().map_or(0, |shadows| shadows.steps) + 12;
        let surface = match &material.model {
            Model::Mirror(mirror) => (mirror.bounces + 1) * (direct + ONWARD),
            Model::Glass(_) => 30 * ONWARD + direct,
            _ => direct,
        };
        self.is_over_budget(water.as_ref().map_or(surface, |_| 4 * (ONWARD + surface) + 2 * direct + ONWARD))
    }

    fn is_over_budget(&self, estimates: u32) -> bool {
        let orbits = if self.scene.march.estimator == Estimator::Gradient { 4 } else { 1 };
        // A deep view always looks, so that its shaders do not change with the depth. A user's loops are unknown.
        let rounds = || estimates * orbits * (self.scene.field(self.final_height).iterations + 2);
        self.scene.is_deep() || matches!(self.scene.formula, Formula::Custom(_)) || rounds() >= LOOP_BUDGET
    }

    /// The sample's offset from the pixel's centre: Roberts's R2 sequence, even at any length.
    pub(super) fn jitter(&self) -> DVec2 {
        let step = DVec2::new(0.754_877_666_246_692_7, 0.569_840_290_998_053_2);
        (step * f64::from(self.sample) + 0.5).fract() - 0.5
    }

    /// The scene from this sample's place on the lens, and the shear that keeps the plane of focus where it is.
    pub(super) fn through_lens(&self) -> Option<(Scene, DVec2)> {
        let lens =
            self.scene.lens.as_ref().filter(|_| self.sample > 0 && self.merged_height.is_none() && !self.panorama)?;
        let camera = &self.scene.camera;
        // A sunflower's seeds fill a disc evenly, however many there are.
        let radius = (f64::from(self.sample.reverse_bits()) / 2.0_f64.powi(32)).sqrt();
        let place =
            DVec2::from_angle(2.399_963_229_728_653 * f64::from(self.sample)) * radius * lens.aperture * lens.focus;
        let (basis, view) = (camera.basis(), camera.distance());
        let aside = (basis.right * place.x - basis.up * place.y) * view;
        let camera = Camera { eye: camera.eye.plus(aside, view), target: camera.target.plus(aside, view), ..*camera };
        let shear = -place / (lens.focus * camera.pixel_angle(self.size[1]));
        Some((Scene { camera, ..self.scene.clone() }, shear))
    }

    /// From a position on the target to one relative to the middle of the whole picture.
    pub(super) fn centre_shift(&self) -> DVec2 {
        pair(self.origin) - 0.5 * pair(self.size)
    }
}

pub(super) fn pair(values: [u32; 2]) -> DVec2 {
    DVec2::from(values.map(f64::from))
}
