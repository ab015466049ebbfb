//! Views too small for floats. `docs/deep-zoom.md` has the method.

mod atlas;
mod descent;
mod jet;
mod real;
mod region;
mod steps;
mod stretch;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use glam::DVec3;

use super::{Estimator, Formula, Orbit};
use crate::param::Point;
pub(crate) use atlas::{Atlas, INNERMOST, Node, SHELLS};
use descent::Descent;
pub(crate) use jet::Form;
use jet::Jet;
pub(crate) use real::{Big, Real, squared_norm};
pub(crate) use steps::{Stage, Steps, Walk, power_length, run};

/// The smallest view that 32-bit floats draw well, near the origin.
const FLOAT_VIEW: f64 = 9e-4;
/// Nothing farther than this many view distances is drawn.
pub(crate) const HORIZON: f64 = 1e5;
pub(crate) const MAX_ITERATIONS: u32 = 2000;
/// How many sites are remembered: enough for four panes and the frames that are in flight.
const KEPT: usize = 16;

#[cfg(test)]
thread_local! {
    /// How often this thread has built an atlas, or might have waited for one.
    pub(crate) static ATLAS_USES: std::cell::Cell<u32> = const { std::cell::Cell::new(0) };
}

/// All that the field about an eye depends on.
#[derive(Clone, PartialEq)]
pub(crate) struct Site {
    pub formula: Formula,
    pub estimator: Estimator,
    pub eye: Point,
    pub view: f64,
    /// The finest detail that matters, per unit of distance from the eye.
    pub grain: f64,
}

/// The smallest view that 32-bit floats draw well at `eye`.
pub(crate) fn float_view(eye: &Point) -> f64 {
    FLOAT_VIEW * (0.5 * eye.to_vec().abs().max_element()).max(1.0)
}

impl Site {
    fn float_view(&self) -> f64 {
        float_view(&self.eye)
    }

    fn exact(&self) -> [Big; 3] {
        self.eye.0.each_ref().map(|part| Big::new(part, self.view))
    }

    fn jets(&self) -> [Jet; 3] {
        [0, 1, 2].map(|axis| Jet::coordinate(Big::new(&self.eye.0[axis], self.view), axis, self.view))
    }

    /// The estimate of an estimator that is not the formula's own.
    fn other_estimate<R: Real>(&self, stage: &Stage<R>) -> f64 {
        let (radius, derivative) = (stage.radius(), stage.dr);
        let orbit = Orbit { distance: 0.0, radius, derivative, iterations: stage.done, escaped: stage.over };
        self.estimator.of_orbit(&self.formula, orbit)
    }

    /// The estimate at `p`. The orbit goes on from `stage` if there is one.
    fn finish<R: Real<Length = f64>>(&self, p: &[R; 3], stage: Option<Stage<R>>, iterations: u32) -> f64 {
        let (stage, own) = run(&self.formula, p, stage, iterations, true);
        if self.estimator == Estimator::Derivative { own } else { self.other_estimate(&stage) }
    }

    /// The estimate at the eye, with every iteration in full precision.
    pub(crate) fn estimate(&self, iterations: u32) -> f64 {
        self.finish(&self.exact(), None, iterations)
    }
}

/// The field about one eye.
pub(crate) struct Deep {
    pub site: Site,
    pub iterations: u32,
    /// Multiplies the running derivative.
    pub gain: f64,
    /// The iterations that the detail calls for are more than there may be.
    pub is_slow: bool,
    clearance: f64,
    atlas: OnceLock<Atlas>,
}

impl Deep {
    /// It is worked out once, for every thread that asks.
    pub fn at(site: Site) -> Arc<Self> {
        static KNOWN: Mutex<Vec<Arc<Deep>>> = Mutex::new(Vec::new());
        let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let found = known().iter().find(|deep| deep.site == site).cloned();
        found.unwrap_or_else(|| {
            let (deep, mut known) = (Arc::new(Self::new(site)), known());
            known.truncate(KEPT - 1);
            known.insert(0, Arc::clone(&deep));
            deep
        })
    }

    fn new(site: Site) -> Self {
        let Descent { iterations: skipped, magnified, gain } = Descent::of(&site);
        let wanted = |distance: f64| {
            let automatic = skipped + site.formula.automatic_iterations(site.grain * distance * magnified);
            site.formula.iterations().unwrap_or(automatic.ceil() as u32)
        };
        let clearance = |iterations: u32| site.estimate(iterations.min(MAX_ITERATIONS)) / gain;
        let wanted = wanted(super::nearest_scale(clearance(wanted(site.view)), site.view));
        let (iterations, clearance) = (wanted.min(MAX_ITERATIONS), clearance(wanted));
        Self { site, iterations, gain, is_slow: wanted > iterations, clearance, atlas: OnceLock::new() }
    }

    pub fn atlas(&self) -> &Atlas {
        #[cfg(test)]
        ATLAS_USES.set(ATLAS_USES.get() + 1);
        self.atlas.get_or_init(|| Atlas::new(&self.site, self.iterations))
    }

    /// The estimate at `offset` from `eye`, which is the site's eye as floats. It is `None` so far off
    /// that floats will do.
    pub(super) fn distance(&self, eye: DVec3, offset: DVec3) -> Option<f64> {
        if offset == DVec3::ZERO {
            return Some(self.clearance);
        }
        let (patch, radius) = self.atlas().find(offset / self.site.view)?;
        let stage = patch.stage(offset / (self.site.view * radius));
        if patch.ended {
            return Some(stage.nearest / self.gain);
        }
        Some(self.site.finish(&(eye + offset).to_array(), Some(stage), self.iterations) / self.gain)
    }
}
