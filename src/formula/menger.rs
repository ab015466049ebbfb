//! The Menger sponge: a cube less ever finer crosses.

use glam::DVec3;

use super::{Bound, Orbit, Shape};
use crate::param::{range, record};

record! {
    struct Menger {
        /// Levels of holes. Left out, it follows the pixel size.
        iterations: Option<u32> = None, range(0.0, 500.0).slider(0.0, 12.0);
    }
}

impl Shape for Menger {
    fn orbit(&self, p: DVec3, count: u32, _may_escape: bool) -> Orbit {
        let outside = p.abs() - 1.0;
        let mut distance = outside.max(DVec3::ZERO).length() + outside.max_element().min(0.0);
        let mut s = 1.0;
        for _ in 0..count {
            let a = (p * s).rem_euclid(DVec3::splat(2.0)) - 1.0;
            s *= 3.0;
            let r = (1.0 - 3.0 * a.abs()).abs();
            let median = r.element_sum() - r.min_element() - r.max_element();
            distance = distance.max((median - 1.0) / s);
        }
        Orbit::folded(distance, p, s, count)
    }

    fn bound(&self) -> Bound {
        Bound::cube(1.0)
    }

    /// Holes of level n are `2/3^n` wide; the last level drawn is one to three pixels wide.
    fn iterations_for(&self, pixel: f64) -> f64 {
        (2.0 / pixel).log(3.0).floor()
    }
}
