//! What the eye's own orbit says of the depth: how many iterations it takes to magnify the view.

use super::atlas::spread;
use super::jet::Form;
use super::{MAX_ITERATIONS, Site, float_view};
use crate::formula::orbit::Steps;

/// An orbit that has magnified nothing more for this many iterations has come to rest.
const PATIENCE: u32 = 200;

/// The point of the eye's orbit at which the view has grown to a size that floats can draw, or has
/// stopped growing. It lies between two iterations, so that it changes smoothly as the view does.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub(super) struct Descent {
    pub iterations: f64,
    pub magnified: f64,
    /// The true magnification over the running derivative. A power, like many other maps, stretches space more one way
    /// than another, so over many iterations its derivative drifts from the truth.
    pub gain: f64,
}

impl Descent {
    pub fn of(site: &Site, steps: &Steps) -> Self {
        let last = site.formula.iterations().unwrap_or(MAX_ITERATIONS);
        let (mut walk, judge) = (steps.walk(&site.jets(), last), &|margin: Form, _| margin.0[0] > 0.0);
        let drifts = site.formula.shape().stretches();
        let wanted = float_view(&site.eye) / site.view;
        let mut stage = walk.begin(judge);
        let mut best = Self { iterations: 0.0, magnified: 1.0, gain: 1.0 };
        while !stage.over && stage.done < last.min(best.iterations as u32 + PATIENCE) {
            stage = walk.advance(&stage, judge);
            let magnified = if drifts { spread(&stage) / site.view } else { stage.dr };
            let now = Self { iterations: stage.done.into(), magnified, gain: magnified / stage.dr.max(1e-100) };
            if magnified >= wanted {
                let share = (wanted / best.magnified).ln() / (magnified / best.magnified).ln();
                return Self {
                    iterations: best.iterations + share * (now.iterations - best.iterations),
                    magnified: wanted,
                    gain: best.gain * (now.gain / best.gain).powf(share),
                };
            }
            if magnified > best.magnified {
                best = now;
            }
        }
        best
    }
}
