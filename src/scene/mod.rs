//! Everything that decides a picture, as plain data with defaults and limits.
//!
//! A [`Scene`] is the only truth: panels edit it, undo stores it and a bookmark is its text.
//! The defaults here are part of the bookmark format and never change within a version.

pub(crate) mod camera;
pub(crate) mod comparison;
pub(crate) mod gradient;
pub(crate) mod images;
pub(crate) mod lights;
pub(crate) mod march;
pub(crate) mod material;
pub(crate) mod post;
pub(crate) mod sky;
pub(crate) mod water;
pub(crate) mod water_presets;
pub(crate) mod waves;

use glam::DVec3;

use crate::formula::{Cut, Estimator, Field, Formula, Ray};
use crate::param::{Choice, Fault, range, record};
use camera::Camera;
use lights::Lights;
use march::{March, Strategy};
use material::Material;
use post::Post;
use sky::{Atmosphere, Sky};
use water::Water;

/// The newest bookmark format that this program reads, and the one it writes.
pub(crate) const FORMAT_VERSION: u32 = 1;

/// The most iterations that following the pixel size may ask for.
const MAX_AUTOMATIC_ITERATIONS: f64 = 120.0;

/// Under this share of the coordinates' size, a pixel is lost in f32 rounding.
const FINEST_PIXEL: f64 = 2e-7;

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
        /// Where the picture is taken from.
        camera: Camera = Camera::default();
        /// How rays find the surface.
        march: March = March::default();
        /// What the surface is made of.
        material: Material = Material::default();
        /// The lamps, shadows and occlusion.
        lights: Lights = Lights::default();
        /// What surrounds the scene, and lights it.
        sky: Sky = Sky::Atmosphere(Atmosphere::default());
        /// A sea that fills everything below a level.
        water: Option<Water> = None;
        /// Glow, fog and exposure.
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

    /// The distance field as a picture `height` pixels tall samples it.
    pub fn field(&self, height: u32) -> Field<'_> {
        let pixel_angle = self.camera.pixel_angle(height);
        let view = self.camera.distance();
        let field_at = |distance: f64| {
            let pixel = pixel_angle * distance;
            let automatic = self.formula.shape().iterations_for(2.0 * self.march.detail * pixel);
            // The textbook estimate is never under the size of the last level, so that must be finer.
            let extra = if self.march.estimator == Estimator::Textbook { 3.0 } else { 0.0 };
            let automatic = (automatic + extra).ceil().clamp(1.0, MAX_AUTOMATIC_ITERATIONS) as u32;
            Field {
                formula: &self.formula,
                estimator: self.march.estimator,
                cut: self.cut.as_ref(),
                iterations: self.formula.iterations().unwrap_or(automatic),
                // Wider differences blur the Mandelbox's folds; narrower ones drown in f32 rounding.
                spacing: (0.25 * pixel).min(3e-5),
            }
        };
        // The nearest surface has the smallest pixels, wherever the target happens to be.
        let nearest = field_at(view).distance(self.camera.eye.to_vec()).abs();
        field_at(nearest.clamp(1e-4 * view, view))
    }

    /// The stretch of every ray that is drawn.
    pub fn span(&self) -> [f64; 2] {
        let past_the_solid = match self.formula.shape().bound().half_width {
            Some(half_width) if self.march.strategy != Strategy::Plain => {
                self.camera.eye.to_vec().length() + 2.0 * half_width
            }
            _ => 0.0,
        };
        [self.march.near, self.march.far.unwrap_or(past_the_solid.max(100.0))]
    }

    /// The ray from the eye along `direction`, in a picture `height` pixels tall.
    pub fn ray(&self, direction: DVec3, height: u32) -> Ray {
        Ray {
            origin: self.camera.eye.to_vec(),
            direction,
            threshold: self.march.detail * self.camera.pixel_angle(height),
            step_factor: self.march.step_factor,
            max_steps: self.march.max_steps,
            span: self.span(),
        }
    }

    /// Whether the eye is in the solid, so that rays have to find their way out.
    pub fn eye_is_inside(&self, height: u32) -> bool {
        let lens = self.camera.eye.to_vec() + self.camera.basis().forward * self.march.near;
        let touching = 1e-3 * self.camera.pixel_angle(height) * self.camera.distance();
        self.field(height).distance(lens) < touching
    }

    /// Whether the view is so small that f32 rounding shows in a picture `height` pixels tall.
    pub fn is_past_precision(&self, height: u32) -> bool {
        let pixel = self.camera.pixel_angle(height) * self.camera.distance();
        pixel < FINEST_PIXEL * self.camera.target.to_vec().abs().max_element().max(0.25)
    }

    /// What would make a picture of this scene, `height` pixels tall, puzzling.
    pub fn cautions(&self, height: u32) -> Vec<&'static str> {
        let inside = "the eye is inside the solid, so the picture shows its inner wall";
        let rounded = "this view is finer than 32-bit floats resolve, so the surface turns to blocks";
        let cautions = [
            self.eye_is_inside(height).then_some(inside),
            self.is_past_precision(height).then_some(rounded),
            self.eye_is_buried().then_some("the eye is under the sea floor, which is not drawn from below"),
        ];
        cautions.into_iter().flatten().collect()
    }
}
