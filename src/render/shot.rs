//! What to draw.

use glam::{DVec2, DVec3};

use super::sampling::Batch;
use super::tile::{Rect, Tile};
use crate::param::choice;
use crate::scene::Scene;
use crate::scene::camera::{Camera, Lens};
use crate::scene::lights::Tracing;
use crate::scene::march::Strategy;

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

/// The size at which a shot is drawn only to have its shaders compiled.
pub(super) const MINIATURE: [u32; 2] = [24, 24];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quality {
    /// The fastest shaders that draw this very scene.
    Exact,
    /// Takes fewer estimates for shadows, occlusion and what the water shows.
    Coarse,
    /// Takes shaders that serve every value of every slider.
    Flexible,
}

/// One eye of a stereo pair. Lengths are in view distances.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Eye {
    /// How far to the right of the camera it is.
    pub aside: f64,
    /// In a flat picture, what is this far ahead has the same place for both eyes.
    pub convergence: f64,
    /// In a wide one, the head turns about this to face each ray, and the eyes close up toward its ends.
    pub axis: DVec3,
}

/// What is left clear.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Coverage {
    Opaque,
    NoSky,
    /// Every pixel that moving water could change.
    NoWater,
}

/// What the targets are to hold for reading back. Each has all of the one before.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Records {
    /// The picture, and what the march found.
    Picture,
    /// Also the reflectance and the refracted path at the water.
    Optics,
    /// Also the estimates of the light and water passes.
    Counts,
}

/// The running mean of a tile's samples. A sample goes from one slot into another, so each tile needs one slot
/// and one more is spare.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Mean {
    pub samples: u32,
    pub slot: u32,
}

/// What a developed picture is stored as.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Encoding {
    /// The tile, as dithered bytes with premultiplied alpha.
    Bytes,
    /// The tile, as floats with straight alpha.
    Floats,
    /// Bytes, with what the tile keeps in its place in the whole picture.
    InPlace,
}

/// The frame that an upscaled draft builds on.
#[derive(Clone, Copy)]
pub(crate) struct History<'a> {
    pub camera: &'a Camera,
    pub size: [u32; 2],
}

/// What becomes of a sample.
#[derive(Clone, Copy)]
pub(crate) enum Output<'a> {
    /// It joins a mean, which moves to the slot `into`, and is then developed if that is asked for.
    Accumulate { mean: Mean, into: u32, develop: Option<Encoding> },
    /// The mean is only developed. The sample is taken only if more than the picture is recorded.
    Develop(Mean, Encoding),
    /// The mean's bright light becomes the tile's part of the bloom. Where there are several tiles, each has to give
    /// its part before any is developed. No sample is taken.
    Glare(Mean),
    /// It is developed by itself, perhaps to lie under an overlay of this size.
    Draft { overlay: Option<[u32; 2]> },
    /// It is merged with the frames before it into a picture of this size.
    Upscale { size: [u32; 2], history: Option<History<'a>> },
}

impl Output<'_> {
    /// For the one tile of a picture, whose mean has this many samples already.
    pub fn after(samples: u32, develop: Option<Encoding>) -> Self {
        Self::Accumulate { mean: Mean { samples, slot: (samples + 1) % 2 }, into: samples % 2, develop }
    }
}

/// One sample of one picture, or of a tile of it.
#[derive(Clone, Copy)]
pub(crate) struct Shot<'a> {
    pub scene: &'a Scene,
    /// The size of the whole picture.
    pub size: [u32; 2],
    pub tile: Tile,
    /// Automatic iterations suit a picture this tall, so a draft has the final picture's shape.
    pub final_height: u32,
    /// Marches as one of the drafts that make up a picture this tall, to that picture's detail.
    pub upscaled_height: Option<u32>,
    /// Which sample of each pixel to take. The first passes through its centre.
    pub sample: u32,
    /// Samples to take instead, packed side by side. They have to be accumulated.
    pub batch: Option<&'a Batch>,
    pub quality: Quality,
    /// Marches as the reference does: from the eye, by this share of each estimate, and with no limit that matters.
    pub reference: Option<f64>,
    pub eye: Option<Eye>,
    pub coverage: Coverage,
    pub records: Records,
    pub show: Show,
    /// The step count at the top of the heat map's scale.
    pub heat_top: u32,
    pub output: Output<'a>,
}

impl<'a> Shot<'a> {
    /// The first sample of a whole picture.
    pub fn new(scene: &'a Scene, size: [u32; 2]) -> Self {
        Self {
            scene,
            size,
            tile: Tile::whole(size),
            final_height: size[1],
            upscaled_height: None,
            sample: 0,
            batch: None,
            quality: Quality::Exact,
            reference: None,
            eye: None,
            coverage: Coverage::Opaque,
            records: Records::Picture,
            show: Show::Picture,
            heat_top: 128,
            output: Output::after(0, Some(Encoding::Bytes)),
        }
    }

    /// The same shaders for the least work.
    pub fn miniature(self) -> Self {
        let (size, batch) = (MINIATURE, self.batch.map(|_| Batch::miniature()));
        let upscaled_height = self.upscaled_height.or(Some(self.size[1]));
        let output = match self.output {
            Output::Upscale { .. } => Output::Upscale { size, history: None },
            Output::Draft { overlay } => Output::Draft { overlay: overlay.map(|_| size) },
            output => output,
        };
        Self { size, tile: Tile::whole(size), upscaled_height, batch, output, ..self }
    }

    pub(super) fn strategy(&self) -> Strategy {
        if self.reference.is_some() { Strategy::Plain } else { self.scene.march.strategy }
    }

    pub(super) fn max_steps(&self) -> u32 {
        let limit = self.scene.march.max_steps;
        self.reference.map_or(limit, |share| ((4.0 * f64::from(limit.max(512)) / share) as u32).min(u16::MAX.into()))
    }

    pub(super) fn is_coarse(&self) -> bool {
        self.quality == Quality::Coarse
    }

    pub(super) fn is_draft(&self) -> bool {
        matches!(self.output, Output::Draft { .. } | Output::Upscale { .. })
    }

    pub(super) fn is_flexible(&self) -> bool {
        self.quality == Quality::Flexible
    }

    /// The settings of a mean that is made of traced samples. Drafts, moving water and the targets have direct light.
    pub(super) fn traced_mean(&self) -> Option<&'a Tracing> {
        let is_whole = self.show == Show::Picture && self.coverage != Coverage::NoWater;
        self.scene.lights.tracing().filter(|_| is_whole && !self.is_draft() && self.records != Records::Counts)
    }

    /// The same, if this very sample is traced. The one that is taken for the records is not.
    pub(super) fn tracing(&self) -> Option<&'a Tracing> {
        self.traced_mean().filter(|_| matches!(self.output, Output::Accumulate { .. }))
    }

    pub(super) fn draws_water(&self) -> bool {
        self.scene.water.is_some() && self.coverage != Coverage::NoWater
    }

    /// What the samples take of the targets.
    pub(super) fn sampled(&self) -> Rect {
        Rect::sized(self.batch.map_or(self.tile.drawn.size, Batch::packed_size))
    }

    /// Drafts are taken through none.
    pub(super) fn lens(&self) -> Option<&'a Lens> {
        self.scene.lens.as_ref().filter(|_| !self.is_draft())
    }

    /// For one eye of a flat picture, the scene from there. The shear, in pixels, keeps the plane of convergence where it is.
    pub fn off_centre(&self) -> Option<(Scene, DVec2)> {
        let camera = &self.scene.camera;
        let (eye, view) = (self.eye.filter(|_| camera.wide.is_none())?, camera.distance());
        let shear = -eye.aside / (eye.convergence * camera.pixel_angle(self.size[1])) * DVec2::X;
        let aside = camera.basis().right * eye.aside * view;
        let camera = Camera { eye: camera.eye.plus(aside, view), target: camera.target.plus(aside, view), ..*camera };
        Some((Scene { camera, ..self.scene.clone() }, shear))
    }

    /// In a wide picture for one eye, a ray starts at the cross product of its direction and this, in view distances.
    pub(super) fn sway(&self) -> Option<DVec3> {
        self.eye.filter(|_| self.scene.camera.wide.is_some()).map(|eye| eye.axis * eye.aside)
    }

    /// Gives how far from the camera's eye a point is that lies some way along the ray through a place in the picture.
    pub fn locator(&self) -> impl Fn(DVec2, f64) -> DVec3 {
        let (camera, moved) = (&self.scene.camera, self.off_centre());
        let (aside, shear) =
            moved.map(|(scene, shear)| (scene.camera.eye.minus(&camera.eye), shear)).unwrap_or_default();
        let directions = camera.directions(self.size);
        let sway = self.sway().unwrap_or_default() * camera.distance();
        move |pixel: DVec2, distance: f64| {
            let direction = directions(pixel + shear);
            aside + direction.cross(sway) + direction * distance
        }
    }

    /// From a position on the target to one relative to the middle of the whole picture.
    pub(super) fn centre_shift(&self) -> DVec2 {
        self.tile.origin() - 0.5 * pair(self.size)
    }
}

pub(super) fn pair(values: [u32; 2]) -> DVec2 {
    DVec2::from(values.map(f64::from))
}
