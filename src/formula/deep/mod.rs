//! Views too small for floats. `docs/marching.md` has the method.

mod atlas;
mod big;
#[cfg(any(test, target_family = "wasm"))]
mod chart;
mod descent;
mod jet;
mod limbs;
mod real;
mod region;
mod stretch;

use std::sync::{Arc, OnceLock};

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::orbit::Steps;
use super::recent::Recent;
use super::{Estimator, Formula, Shape};
use crate::param::Point;
pub(crate) use atlas::{Atlas, INNERMOST, MAX_PARTS, Node, SHELLS};
pub(crate) use big::rounded_sin_cos;
use descent::Descent;
pub(crate) use jet::Form;
use jet::Jet;
pub(crate) use limbs::Big;
pub(crate) use real::Real;

/// The smallest view that 32-bit floats draw well, near the origin.
const FLOAT_VIEW: f64 = 9e-4;
/// Nothing farther than this many view distances is drawn.
pub(crate) const HORIZON: f64 = 1e5;
pub(crate) const MAX_ITERATIONS: u32 = 2000;
/// How many sites are remembered: enough for four panes and the frames that are in flight.
const KEPT: usize = 16;

static KNOWN: Recent<Site, Arc<Deep>> = Recent::new(KEPT);

#[cfg(test)]
thread_local! {
    /// How often this thread has built an atlas, or might have waited for one.
    pub(crate) static ATLAS_USES: std::cell::Cell<u32> = const { std::cell::Cell::new(0) };
}

/// All that the field about an eye depends on.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Site {
    #[serde(with = "crate::param::packed")]
    pub formula: Formula,
    pub estimator: Estimator,
    #[serde(with = "crate::param::packed")]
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
    fn exact(&self) -> [Big; 3] {
        self.eye.0.each_ref().map(|part| Big::new(part, self.view))
    }

    fn jets(&self) -> [Jet; 3] {
        [0, 1, 2].map(|axis| Jet::coordinate(Big::new(&self.eye.0[axis], self.view), axis, self.view))
    }

    /// The estimate at the eye, with every iteration in full precision.
    pub(crate) fn estimate(&self, iterations: u32) -> f64 {
        let (shape, judge) = (self.formula.shape(), &|margin: f64, _| margin > 0.0);
        let mut walk = steps_of(&shape).walk(&self.exact(), iterations);
        let mut stage = walk.begin(judge);
        while !stage.over && stage.done < iterations {
            stage = walk.advance(&stage, judge);
        }
        self.estimator.of_orbit(&shape, walk.conclude(&stage, judge).0)
    }
}

fn steps_of(shape: &Shape) -> &Steps {
    shape.deep_steps().expect("only a formula that zooms deep is given a site")
}

fn iterations_for(site: &Site, descent: &Descent, detail: f64) -> u32 {
    let automatic = descent.iterations + site.formula.automatic_iterations(detail * descent.magnified);
    site.formula.iterations().unwrap_or(automatic.ceil() as u32)
}

/// The field about one eye.
pub(crate) struct Deep {
    pub site: Site,
    pub iterations: u32,
    /// Multiplies the running derivative.
    pub gain: f64,
    /// The iterations that the detail calls for are more than there may be.
    pub is_slow: bool,
    shape: Arc<Shape>,
    descent: Descent,
    clearance: f64,
    atlas: OnceLock<Atlas>,
}

impl Deep {
    /// It is worked out once, for every thread that asks.
    pub fn at(site: Site) -> Arc<Self> {
        KNOWN.get(&site, || Arc::new(Self::new(site.clone())))
    }

    fn new(site: Site) -> Self {
        let shape = site.formula.shape();
        let descent = Descent::of(&site, steps_of(&shape));
        let (wanted, gain) = (|distance: f64| iterations_for(&site, &descent, site.grain * distance), descent.gain);
        let clearance = |iterations: u32| site.estimate(iterations.min(MAX_ITERATIONS)) / gain;
        let wanted = wanted(super::nearest_scale(clearance(wanted(site.view)), site.view));
        let (iterations, clearance) = (wanted.min(MAX_ITERATIONS), clearance(wanted));
        Self { site, iterations, gain, is_slow: wanted > iterations, shape, descent, clearance, atlas: OnceLock::new() }
    }

    /// The iterations that resolve detail of this size.
    pub fn iterations_for(&self, detail: f64) -> u32 {
        iterations_for(&self.site, &self.descent, detail)
    }

    pub fn atlas(&self) -> &Atlas {
        #[cfg(test)]
        ATLAS_USES.set(ATLAS_USES.get() + 1);
        self.atlas.get_or_init(|| Atlas::new(&self.site, &self.shape, self.iterations))
    }

    /// The estimate at `offset` from `eye`, which is the site's eye as floats. It is `None` so far off
    /// that floats will do.
    pub(super) fn distance(&self, eye: DVec3, offset: DVec3) -> Option<f64> {
        if offset == DVec3::ZERO {
            return Some(self.clearance);
        }
        let (patch, radius) = self.atlas().find(offset / self.site.view)?;
        let (at, count) = (offset / (self.site.view * radius), self.iterations);
        let finished = || {
            let orbit = patch.orbit(steps_of(&self.shape), at, eye + offset, count).finish(count, true);
            self.site.estimator.of_orbit(&self.shape, orbit)
        };
        Some(patch.estimate.map_or_else(finished, |estimate| estimate.at(at)) / self.gain)
    }
}
