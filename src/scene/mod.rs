//! Everything that decides a picture, as plain data with defaults and limits.
//!
//! A [`Scene`] is the only truth: panels edit it, undo stores it and a bookmark is its text.
//! The defaults here are part of the bookmark format and never change within a version.

pub(crate) mod air;
pub(crate) mod anchor;
pub(crate) mod bitmap;
pub(crate) mod camera;
pub(crate) mod classic;
pub(crate) mod comparison;
pub(crate) mod dive;
pub(crate) mod framing;
pub(crate) mod gradient;
pub(crate) mod images;
pub(crate) mod lamps;
pub(crate) mod lights;
pub(crate) mod march;
pub(crate) mod material;
pub(crate) mod medium;
pub(crate) mod orbit_colour;
pub(crate) mod painted;
mod placing;
pub(crate) mod post;
mod probing;
pub(crate) mod sky;
pub(crate) mod tour;
pub(crate) mod trap_light;
pub(crate) mod water;
pub(crate) mod water_presets;
pub(crate) mod waves;

use crate::formula::combination::Paint;
use crate::formula::{Cut, Formula, Limits};
use crate::param::{Choice, Fault, range, record};
use camera::{Camera, Lens};
use lamps::Lamp;
use lights::Lights;
use march::March;
use material::{Material, Model};
use medium::{Layer, MAX_LAYERS};
use post::Post;
use sky::{Atmosphere, Sky};
use water::Water;

/// The newest bookmark format that this program reads, and the one it writes.
pub(crate) const FORMAT_VERSION: u32 = 2;

record! {
    /// One view of one fractal, with its light, water and sky.
    struct Scene {
        /// The format of this file.
        version: u32 = FORMAT_VERSION, range(1.0, FORMAT_VERSION as f64);
        /// What the gallery calls this view.
        name: String = String::new();
        /// The fractal and its parameters.
        formula: Formula = Formula::default();
        /// Cuts the solid along a plane, to look inside or to let the sky in.
        cut: Option<Cut> = None;
        /// Cuts away all of the solid that lies outside a box.
        limits: Option<Limits> = None;
        /// Where the picture is taken from.
        camera: Camera = Camera::default();
        /// Depth of field.
        lens: Option<Lens> = None;
        /// How rays find the surface.
        march: March = March::default();
        /// What the surface is made of.
        material: Material = Material::default();
        /// The lamps, shadows and occlusion.
        lights: Lights = Lights::default();
        /// What surrounds the scene, and lights it.
        sky: Sky = Sky::Atmosphere(Atmosphere::default());
        /// Layers of air, fog and glow that every ray passes through. Their order makes no difference.
        medium: Vec<Layer> = Vec::new(), range(0.0, MAX_LAYERS as f64);
        /// A sea that fills everything below a level.
        water: Option<Water> = None;
        /// Glow, bloom and exposure.
        post: Post = Post::default();
        /// The moment at which the water is drawn.
        time: f64 = 0.0, range(-1e7, 1e7).slider(0.0, 120.0).unit("s");
    }
    checked by Scene::estimator_applies
}

impl Scene {
    fn estimator_applies(&self) -> Result<(), Fault> {
        if self.march.estimator.applies_to(&self.formula) {
            return Ok(());
        }
        let cause = format!("{} does not apply to {}", self.march.estimator.name(), self.formula.name());
        Err(Fault::new("march.estimator", cause))
    }

    /// The most samples that a pixel of a finished picture gets.
    pub fn samples(&self) -> u32 {
        self.lights.tracing().map_or(if self.lens.is_some() { 64 } else { 16 }, |tracing| tracing.samples)
    }

    /// Every lamp that gives light, with the headlamp last.
    pub fn lamps(&self) -> impl Iterator<Item = Lamp> {
        let headlamp = self.lights.headlamp.as_ref().map(|headlamp| headlamp.on(&self.camera));
        self.lights.lamps.iter().cloned().chain(headlamp).filter(|lamp| lamp.strength > 0.0)
    }

    /// Makes the headlamp a lamp like any other, so that it stays where it is when the camera moves.
    pub fn set_headlamp_down(&mut self) {
        self.lights.lamps.extend(self.lights.headlamp.take().map(|headlamp| headlamp.on(&self.camera)));
    }

    pub fn has_air(&self) -> bool {
        self.medium.iter().any(|layer| matches!(layer, Layer::Air(_)))
    }

    /// Whether lights shine on what is painted along its rays, so that this takes shadow rays.
    pub fn has_lit_paint(&self) -> bool {
        self.medium.iter().any(|layer| matches!(layer, Layer::OrbitCloud(_) | Layer::Beams(_)))
            || self.lights.lamps.iter().any(|lamp| lamp.aura.as_ref().is_some_and(|aura| aura.beams > 0.0))
    }

    /// Whether its mirrors or its glass show the water, and so change as that moves.
    pub fn mirrors_the_sea(&self) -> bool {
        self.water.is_some() && self.bounces_rays()
    }

    /// Whether rays go on from the fractal under direct light.
    pub fn bounces_rays(&self) -> bool {
        match &self.material.model {
            Model::Mirror(_) | Model::Glass(_) => true,
            Model::Classic(classic) => {
                let paint_mirrors = self.paints().flatten().any(|paint| paint.reflectivity > 0.0);
                classic.bounces > 0 && (classic.reflection.0 != [0.0; 3] || paint_mirrors || classic.clear.is_some())
            }
            _ => false,
        }
    }

    /// The paint of each part of a combination.
    pub fn paints(&self) -> impl Iterator<Item = Option<&Paint>> {
        let parts = if let Formula::Combination(combination) = &self.formula { &combination.parts[..] } else { &[] };
        parts.iter().map(|part| part.paint.as_ref())
    }

    /// With another field of view. Sizes that are shares of the picture's height keep their angle.
    pub fn with_fov(&self, fov: f64) -> Self {
        let mut scene = Self { camera: Camera { fov, ..self.camera.clone() }, ..self.clone() };
        let widened = (0.5 * fov).to_radians().tan() / (0.5 * self.camera.fov).to_radians().tan();
        scene.camera.wide.iter_mut().for_each(|wide| wide.angle *= widened);
        let narrowed = self.camera.pixel_angle(1) / scene.camera.pixel_angle(1);
        scene.post.glow.iter_mut().for_each(|glow| glow.width *= narrowed);
        scene.post.bloom.iter_mut().for_each(|bloom| bloom.radius *= narrowed);
        scene.lights.occlusion.taps().into_iter().for_each(|taps| taps.radius *= narrowed);
        scene
    }

    /// Whether both have the same solid.
    pub fn has_shape_of(&self, other: &Self) -> bool {
        (&self.formula, &self.cut, &self.limits) == (&other.formula, &other.cut, &other.limits)
    }

    /// Its name, or else its formula's.
    pub fn label(&self) -> &str {
        if self.name.is_empty() { self.formula.name() } else { &self.name }
    }

    /// Whether the eye is below the sea's floor, where no light reaches.
    pub fn eye_is_buried(&self) -> bool {
        self.water.as_ref().is_some_and(|water| {
            let depth = water.level.minus(&self.camera.eye.0[2]) / water.scale;
            water.floor.as_ref().is_some_and(|floor| depth >= floor.depth)
        })
    }
}
