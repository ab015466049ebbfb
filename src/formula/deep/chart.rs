//! Carries the field about an eye from a worker to the page.

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::{Atlas, Deep, Descent, KNOWN, Site};
use crate::platform::Portable;

/// All of a [`Deep`] that takes time to find.
#[derive(Serialize, Deserialize)]
pub(crate) struct Chart {
    descent: Descent,
    iterations: u32,
    is_slow: bool,
    clearance: f64,
    atlas: Atlas,
}

impl Portable for Site {
    const NAME: &'static str = "atlases";
    type Output = Chart;

    fn work(self) -> Chart {
        let deep = Deep::at(self);
        let Deep { descent, iterations, is_slow, clearance, .. } = *deep;
        Chart { descent, iterations, is_slow, clearance, atlas: deep.atlas().clone() }
    }
}

impl Site {
    /// Whether [`Deep::at`] and its atlas would take no time.
    pub fn is_charted(&self) -> bool {
        KNOWN.peek(self).is_some_and(|deep| deep.atlas.get().is_some())
    }

    /// Makes that so.
    pub fn adopt(&self, Chart { descent, iterations, is_slow, clearance, atlas }: Chart) {
        let (site, shape, gain) = (self.clone(), self.formula.shape(), descent.gain);
        let bare =
            || Arc::new(Deep { site, iterations, gain, is_slow, shape, descent, clearance, atlas: OnceLock::new() });
        KNOWN.get(self, bare).atlas.get_or_init(|| atlas);
    }
}
