//! A formula made ready to sample: the twin of `shaders/lib/field.wgsl`.

use std::sync::Arc;

use glam::{DVec3, DVec4};

use super::deep::{Big, Deep, Real};
use super::shape::Sampling;
use super::{Escape, Formula, Orbit, Shape};
use crate::param::{Fault, Point, choice, range, record};

choice! {
    /// The way a distance is estimated from an orbit.
    #[derive(Copy, serde::Serialize, serde::Deserialize)]
    enum Estimator {
        /// The formula's own estimate, from its running derivative.
        Derivative,
        /// A numerical gradient of the potential, at four orbits an estimate. For formulas with a bailout.
        Gradient,
        /// `r/dr`, halved for power formulas. For formulas with a bailout.
        Linear,
        /// `½·r·ln r/dr`. For formulas with a bailout.
        Logarithmic,
        /// The form usually published. For Sierpinski it is `|z|·scale^−n`, which is nowhere zero on
        /// the solid; for MaskitKleinian it is too small where orbits cycle.
        Textbook,
    }
}

impl Estimator {
    pub fn applies_to(self, formula: &Formula) -> bool {
        match self {
            Self::Derivative => true,
            Self::Textbook => formula.shape().has_textbook(),
            _ => formula.shape().escape().is_some(),
        }
    }

    /// Whether it needs only what deep zoom keeps of an orbit.
    pub fn zooms_deep(self) -> bool {
        !matches!(self, Self::Gradient | Self::Textbook)
    }

    /// The estimate from one orbit. For `Gradient`, its derivative has to be the gradient.
    pub(super) fn of_orbit(self, shape: &Shape, orbit: Orbit) -> f64 {
        let escape = shape.escape().unwrap_or(Escape::Linear);
        let Orbit { radius, derivative, .. } = orbit;
        match self {
            Self::Derivative | Self::Textbook => orbit.distance,
            Self::Logarithmic => Escape::Power.distance(radius, derivative),
            // A power orbit that stays has no growth to measure: it is inside.
            _ if escape == Escape::Power && !orbit.escaped => 0.0,
            Self::Linear if escape == Escape::Power => 0.5 * radius / derivative,
            Self::Linear | Self::Gradient => escape.distance(radius, derivative),
        }
    }
}

record! {
    /// A plane beyond which the solid is cut away.
    struct Cut {
        /// Points toward the side that is removed.
        normal: [f64; 3] = [0.0, 0.0, 1.0], range(-1000.0, 1000.0).slider(-1.0, 1.0);
        /// The plane's distance from the origin along the normal.
        offset: f64 = 0.0, range(-1e6, 1e6).slider(-3.0, 3.0);
    }
    checked by |cut| Fault::unless_direction("normal", cut.normal)
}

impl Cut {
    /// The unit normal, and how far `eye` is past the plane, exactly enough for a view of this size.
    pub fn seen_from(&self, eye: &Point, view: f64) -> DVec4 {
        let normal = DVec3::from(self.normal).normalize_or(DVec3::Z);
        let along = |sum: Big, axis: usize| sum.plus(&Big::new(&eye.0[axis], view).times(&sum.like(normal[axis])));
        normal.extend((0..3).fold(Big::new(&(-self.offset).into(), view), along).value())
    }
}

record! {
    /// A box outside which the solid is cut away.
    struct Limits {
        /// The least X, Y and Z that are kept. Each is a number, or a quoted decimal of any length.
        min: Point = Point::from([-1.0; 3]), range(-1e9, 1e9).slider(-3.0, 3.0);
        /// The greatest.
        max: Point = Point::from([1.0; 3]), range(-1e9, 1e9).slider(-3.0, 3.0);
    }
    checked by Limits::are_ordered
}

impl Limits {
    fn are_ordered(&self) -> Result<(), Fault> {
        let is_ordered = self.max.minus(&self.min).min_element() >= 0.0;
        if is_ordered { Ok(()) } else { Err(Fault::new("max", "must not be less than min on any axis")) }
    }

    /// Its two corners as offsets from `eye`.
    pub fn seen_from(&self, eye: &Point) -> [DVec3; 2] {
        [&self.min, &self.max].map(|corner| corner.minus(eye))
    }
}

/// A distance field in scene units, about an eye.
#[derive(Clone)]
pub(crate) struct Field {
    pub shape: Arc<Shape>,
    /// The scene's, in seconds.
    pub time: f64,
    pub estimator: Estimator,
    pub eye: DVec3,
    /// From [`Cut::seen_from`].
    pub cut: Option<DVec4>,
    /// From [`Limits::seen_from`].
    pub limits: Option<[DVec3; 2]>,
    /// How far the solid is grown on all sides.
    pub grow: f64,
    /// Whether a user's estimate is made a distance.
    pub normalises: bool,
    /// The hit threshold at unit distance from the eye.
    pub threshold: f64,
    /// What stands in for floats where the view is too small for them.
    pub deep: Option<Arc<Deep>>,
    pub iterations: u32,
    /// The spacing of the `Gradient` estimator's samples, within a unit of the origin. It grows beyond.
    pub spacing: f64,
}

/// A ray from the eye, and the rules for following it.
#[derive(Clone, Copy)]
pub(crate) struct Ray {
    pub direction: DVec3,
    /// It hits when the estimate falls under this share of the distance travelled.
    pub threshold: f64,
    pub step_factor: f64,
    pub max_steps: u32,
    pub span: [f64; 2],
}

impl Field {
    /// The estimate at `offset` from the eye.
    pub fn distance(&self, offset: DVec3) -> f64 {
        let p = self.eye + offset;
        let distance = match (self.shape.bound().radius, &self.deep) {
            // The logarithmic estimate overshoots from afar, so the bounding ball stands in.
            (Some(radius), _) if p.length() > radius + 1.0 => p.length() - radius,
            (_, Some(deep)) => {
                self.gain() * deep.distance(self.eye, offset).unwrap_or_else(|| self.estimate(p) / deep.gain)
            }
            (_, None) => self.gain() * self.estimate(p),
        } - self.grow;
        let outside = |[min, max]: [DVec3; 2]| (min - offset).max(offset - max).max_element();
        let distance = self.limits.map_or(distance, |limits| distance.max(outside(limits)));
        self.cut.map_or(distance, |cut| distance.max(cut.dot(offset.extend(1.0))))
    }

    /// What a map's estimate is multiplied by.
    pub fn gain(&self) -> f64 {
        if self.normalises && self.estimator == Estimator::Derivative { self.shape.gain_of_map() } else { 1.0 }
    }

    fn estimate(&self, p: DVec3) -> f64 {
        let (shape, textbook) = (&self.shape, self.estimator == Estimator::Textbook);
        let (time, normalises, remoteness) = (self.time, self.normalises, p.distance(self.eye));
        let sampling = Sampling {
            time,
            textbook,
            may_escape: true,
            normalises,
            remoteness,
            threshold: self.threshold * remoteness,
        };
        let orbit = shape.orbit(p, self.iterations, sampling);
        if self.estimator != Estimator::Gradient {
            return self.estimator.of_orbit(shape, orbit);
        }
        let spacing = self.spacing * p.length().max(1.0);
        let beside = |axis: DVec3| shape.orbit(p + axis * spacing, orbit.iterations, Sampling::default()).radius;
        let gradient = (DVec3::from(DVec3::AXES.map(beside)) - orbit.radius) / spacing;
        let most = if shape.shears() { orbit.derivative } else { f64::INFINITY };
        let distance =
            self.estimator.of_orbit(shape, Orbit { derivative: gradient.length().min(most).max(1.0), ..orbit });
        // Where folds cancel, the gradient vanishes and says nothing of what is near.
        let outside = shape
            .bound()
            .half_width
            .map_or(0.5 * orbit.radius / orbit.derivative, |half| (p.abs().max_element() - half).max(0.0));
        if shape.escape() == Some(Escape::Power) { distance } else { (0.5 * distance).min(outside + 0.02) }
    }

    /// Where a step that has ended in the solid met it.
    fn surface_between(&self, ray: &Ray, mut ends: [f64; 2]) -> f64 {
        for _ in 0..12 {
            let middle = ends[0].midpoint(ends[1]);
            if ends[1] - ends[0] > ray.threshold * middle {
                ends[usize::from(self.distance(ray.direction * middle) < ray.threshold * middle)] = middle;
            }
        }
        ends[1]
    }

    /// Sphere tracing (Hart 1996): the distance to the hit, and the estimates it took.
    pub fn march(&self, ray: &Ray) -> (Option<f64>, u32) {
        let ([mut t, far], mut before) = (ray.span, ray.span[0]);
        for step in 1..=ray.max_steps {
            let distance = self.distance(ray.direction * t);
            if distance < 0.0 && self.normalises {
                return (Some(self.surface_between(ray, [before, t])), step);
            }
            if distance < ray.threshold * t {
                return (Some(t), step);
            }
            // Nothing has been calibrated for these rays, and some part of a user's estimate may be far too long.
            let most =
                if self.normalises && self.shape.is_users { 0.05 * t.max(self.shape.size()) } else { f64::INFINITY };
            (before, t) = (t, t + (distance * ray.step_factor).min(most));
            if t > far {
                return (None, step);
            }
        }
        (None, ray.max_steps)
    }
}
