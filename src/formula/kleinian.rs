//! A ball seen through repeated inversions and box folds.

use glam::DVec3;

use super::{Bound, ITERATIONS, Orbit, Shape, box_fold};
use crate::param::{range, record};

record! {
    struct Kleinian {
        /// Half the width of the box fold on each axis.
        fold: [f64; 3] = [0.92436, 0.90756, 0.92436], range(0.01, 10.0).slider(0.3, 1.5);
        /// Times the formula is applied; each adds a shell of cells. Left out, it follows the pixel
        /// size.
        iterations: Option<u32> = None, ITERATIONS;
    }
}

impl Shape for Kleinian {
    fn orbit(&self, mut p: DVec3, count: u32, _may_escape: bool) -> Orbit {
        let mut s = 1.0;
        for _ in 0..count {
            let magnify = 1.0 / p.length_squared().clamp(0.25, 1.0);
            p = box_fold(p * magnify, DVec3::from(self.fold));
            s *= magnify;
        }
        Orbit::folded((p.length() - 0.5) / s, p, s, count)
    }

    fn bound(&self) -> Bound {
        Bound::default()
    }

    fn iterations_for(&self, pixel: f64) -> f64 {
        1.0 + (1.0 / pixel).ln()
    }
}
