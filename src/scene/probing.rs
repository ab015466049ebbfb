//! The distance field as a picture of a scene samples it, and the limits of that.

use glam::{DVec2, DVec3};

use super::Scene;
use super::march::Strategy;
use crate::formula::deep::{self, Deep, HORIZON, MAX_ITERATIONS, Site};
use crate::formula::{Estimator, Field, Ray, nearest_scale};
use crate::param::{Choice, power_of_ten_under};

/// Under this share of the coordinates' size, a pixel is lost in f32 rounding.
const FINEST_PIXEL: f64 = 2e-7;
/// The same in a deep view, as a share of the distance.
const FINEST_DEEP_PIXEL: f64 = 1e-5;

impl Scene {
    /// Whether the camera is nearer to its target than a hundredth of the shape's size.
    pub(crate) fn is_close_up(&self) -> bool {
        self.camera.distance() < 0.01 * self.formula.shape().size()
    }

    /// Whether the view is too small for floats, and the formula can do without them.
    pub fn is_deep(&self) -> bool {
        self.camera.distance() < deep::float_view(&self.camera.eye) && self.lack_of_deep_zoom().is_none()
    }

    /// The length that measured distances are multiples of: one, unless 32-bit floats cannot hold them.
    pub fn length_unit(&self) -> f64 {
        let unit = power_of_ten_under(self.camera.distance());
        if unit >= 1e-20 { 1.0 } else { unit }
    }

    /// The smallest length that a shader's positions resolve, in view distances.
    pub fn rounding(&self) -> f64 {
        let reach = self.camera.eye.to_vec().abs().max_element().max(0.5);
        if self.is_deep() { 1e-6 } else { FINEST_PIXEL * reach / self.camera.distance() }
    }

    /// The finest detail that matters in a picture `height` pixels tall, per unit of distance from the eye.
    fn grain(&self, height: u32) -> f64 {
        2.0 * self.march.detail * self.camera.pixel_angle(height)
    }

    /// What the field of such a picture depends on, if the view is deep.
    pub fn site(&self, height: u32) -> Option<Site> {
        self.is_deep().then(|| Site {
            formula: self.formula.clone(),
            estimator: self.march.estimator,
            eye: self.camera.eye.clone(),
            view: self.camera.distance(),
            grain: self.grain(height),
        })
    }

    /// The distance field as a picture `height` pixels tall samples it.
    pub fn field(&self, height: u32) -> Field {
        let (camera, formula, estimator) = (&self.camera, &self.formula, self.march.estimator);
        let (pixel_angle, view) = (camera.pixel_angle(height), camera.distance());
        let grain = self.grain(height);
        let cut = self.cut.as_ref().map(|cut| cut.seen_from(&camera.eye, view));
        let bare = Field {
            shape: formula.shape(),
            time: self.time,
            estimator,
            eye: camera.eye.to_vec(),
            cut,
            limits: self.limits.as_ref().map(|limits| limits.seen_from(&camera.eye)),
            grow: self.march.grow,
            normalises: self.march.strategy == Strategy::Auto,
            threshold: self.march.detail * pixel_angle,
            deep: None,
            iterations: 0,
            spacing: 0.0,
        };
        if let Some(deep) = self.site(height).map(Deep::at) {
            return Field { iterations: deep.iterations, deep: Some(deep), ..bare };
        }
        let field_at = |distance: f64| {
            // Wider differences blur the Mandelbox's folds; narrower ones drown in f32 rounding.
            let spacing = (0.25 * pixel_angle * distance).min(3e-5);
            Field { iterations: self.shallow_iterations(grain * distance), spacing, ..bare.clone() }
        };
        field_at(nearest_scale(field_at(view).distance(DVec3::ZERO), view))
    }

    fn shallow_iterations(&self, detail: f64) -> u32 {
        // The textbook estimate is never under the size of the last level, so that must be finer.
        let extra = if self.march.estimator == Estimator::Textbook { 3.0 } else { 0.0 };
        self.formula.iterations().unwrap_or_else(|| (self.formula.automatic_iterations(detail) + extra).ceil() as u32)
    }

    /// The iterations that resolve detail of this size anywhere in the view of a picture `height` pixels tall.
    pub fn iterations_for(&self, detail: f64, height: u32) -> u32 {
        let of_deep = |deep: std::sync::Arc<Deep>| deep.iterations_for(detail).min(MAX_ITERATIONS);
        self.field(height).deep.map_or_else(|| self.shallow_iterations(detail), of_deep)
    }

    /// The iterations of a picture `height` pixels tall, given the `field` of a picture of any height.
    pub fn iterations_at(&self, height: u32, field: &Field) -> u32 {
        let Some(deep) = field.deep.as_ref().filter(|_| self.formula.iterations().is_none()) else {
            return if field.deep.is_some() { field.iterations } else { self.field(height).iterations };
        };
        // Another site would take another descent. The count follows the logarithm of the detail, so this is as good.
        let grains = [self.grain(height), deep.site.grain];
        let [wanted, known] = grains.map(|grain| self.formula.automatic_iterations(1e-2 * grain));
        (f64::from(field.iterations) + wanted - known).round().clamp(1.0, MAX_ITERATIONS.into()) as u32
    }

    /// The iterations of such a picture, if they have a say in its shape.
    pub fn counted_iterations(&self, height: u32) -> Option<u32> {
        self.formula.shape().counts_iterations().then(|| self.field(height).iterations)
    }

    /// The stretch of every ray that is drawn.
    pub fn span(&self) -> [f64; 2] {
        let (shape, eye) = (self.formula.shape(), self.camera.eye.to_vec());
        let past_the_solid = match shape.bound().half_width {
            _ if self.march.strategy == Strategy::Plain => 0.0,
            Some(half_width) => eye.length() + 2.0 * half_width,
            None if shape.is_users && !shape.is_iterated() && shape.extent().is_finite => {
                eye.distance(shape.extent().centre) + 2.0 * shape.extent().radius
            }
            None => 4.0 * self.camera.distance(),
        };
        let horizon = if self.is_deep() { HORIZON * self.camera.distance() } else { f64::INFINITY };
        [self.march.near, self.march.far.unwrap_or(past_the_solid.max(100.0)).min(horizon)]
    }

    /// What is left of the step factor once normalising has made up for an estimate that is too long or too short.
    pub fn step_factor(&self) -> f64 {
        let factor = self.march.step_factor;
        let gain = if self.march.strategy == Strategy::Auto { self.formula.shape().gain() } else { 1.0 };
        (factor / gain).clamp(factor.min(1.0), factor.max(1.0))
    }

    /// The ray from the eye along `direction`, in a picture `height` pixels tall.
    pub fn ray(&self, direction: DVec3, height: u32) -> Ray {
        Ray {
            direction,
            threshold: self.march.detail * self.camera.pixel_angle(height),
            step_factor: self.step_factor(),
            max_steps: self.march.max_steps,
            span: self.span(),
        }
    }

    /// Whether the eye is in the solid, so that rays have to find their way out.
    pub fn eye_is_inside(&self, height: u32) -> bool {
        let touching = 1e-3 * self.camera.pixel_angle(height) * self.camera.distance();
        self.field(height).distance(self.camera.basis().forward * self.march.near) < touching
    }

    /// The share of a few rays across a wide picture that meet the fractal.
    pub fn coverage(&self) -> f64 {
        const SIZE: [u32; 2] = [256, 144];
        let field = self.field(SIZE[1]);
        let pixels =
            (0..40).map(|cell| DVec2::new(f64::from(cell % 8) * 24.0 + 44.0, f64::from(cell / 8) * 28.0 + 16.0));
        let rays = pixels.map(|pixel| Ray { max_steps: 100, ..self.ray(self.camera.direction(pixel, SIZE), SIZE[1]) });
        rays.filter(|ray| field.march(ray).0.is_some_and(|distance| distance > 0.0)).count() as f64 / 40.0
    }

    /// The view that no picture `height` pixels tall gets under, wherever it looks. Without deep zoom, it says why.
    pub fn smallest_view(&self, height: u32) -> (f64, Option<String>) {
        match self.lack_of_deep_zoom() {
            Some(cause) => (0.25 * FINEST_PIXEL / self.camera.pixel_angle(height), Some(cause)),
            None => (self.formula.smallest_view(), None),
        }
    }

    pub fn lack_of_deep_zoom(&self) -> Option<String> {
        let estimator = self.march.estimator;
        let of_estimator =
            || (!estimator.zooms_deep()).then(|| format!("the {} estimator has no deep zoom", estimator.name()));
        self.formula.lack_of_deep_zoom().or_else(of_estimator)
    }

    /// Why a picture `height` pixels tall cannot be relied on at this zoom.
    pub fn zoom_limit(&self, height: u32) -> Option<String> {
        let (pixel, view, name) = (self.camera.pixel_angle(height), self.camera.distance(), self.formula.name());
        let Some(deep) = self.field(height).deep else {
            let rounded = pixel * view < FINEST_PIXEL * self.camera.target.to_vec().abs().max_element().max(0.25);
            let cause = self
                .lack_of_deep_zoom()
                .unwrap_or_else(|| "move closer rather than narrow the field of view".to_owned());
            return rounded.then(|| format!("the pixels are finer than 32-bit floats resolve; {cause}"));
        };
        if view < 0.99 * self.formula.smallest_view() {
            Some(format!("{name} is only known to be right down to a view of {:e}", self.formula.smallest_view()))
        } else if pixel < FINEST_DEEP_PIXEL {
            Some("the pixels are finer than deep zoom resolves; widen the field of view".to_owned())
        } else if self.field(height).distance(DVec3::ZERO) > 0.2 * HORIZON * view {
            Some(format!(
                "nothing lies within {HORIZON:e} view distances, which is as far as a deep view sees; zoom out"
            ))
        } else if deep.is_slow {
            Some(format!("the detail here takes over {MAX_ITERATIONS} iterations; try a little to one side"))
        } else if deep.atlas().strained {
            Some("the formula has a pole or a knot of folds here, which blurs it; try a little to one side".to_owned())
        } else {
            None
        }
    }

    /// What would make a picture of this scene, `height` pixels tall, puzzling.
    pub fn cautions(&self, height: u32) -> Vec<String> {
        let inside = "the eye is inside the solid, so the picture shows its inner wall";
        let buried = "the eye is under the sea floor, which is not drawn from below";
        let cautions = [
            self.eye_is_inside(height).then(|| inside.to_owned()),
            self.zoom_limit(height),
            self.eye_is_buried().then(|| buried.to_owned()),
        ];
        cautions.into_iter().flatten().chain(self.formula.remarks()).collect()
    }
}
