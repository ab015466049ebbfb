//! The Menger sponge: a cube less ever finer crosses.

use glam::DVec3;

use super::deep::{Real, Stage, Steps, Walk};
use super::{Bound, Orbit, Shape};
use crate::param::{range, record};

record! {
    struct Menger {
        /// Levels of holes. Left out, it follows the pixel size.
        iterations: Option<u32> = None, range(0.0, super::deep::MAX_ITERATIONS as f64).slider(0.0, 12.0);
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
        (2.0 / pixel).log(3.0) - 1.0
    }

    fn is_affine(&self) -> bool {
        true
    }
}

/// Each part of `z` is how far the point is from the middle of its cell.
impl Steps for Menger {
    fn begin<R: Real>(&self, walk: &Walk<'_, R>) -> Stage<R> {
        let outside = walk.p.each_ref().map(|part| walk.abs(part.clone()).minus(&walk.number(1.0)));
        let [x, y, z] = outside.clone();
        Stage { nearest: walk.max(walk.max(x, y), z).length(), ..Stage::at(outside.map(|part| walk.abs(part))) }
    }

    fn iterate<R: Real>(&self, stage: &mut Stage<R>, walk: &Walk<'_, R>) {
        let one = walk.number(1.0);
        let r = stage.z.each_ref().map(|part| walk.abs(one.minus(&part.by(3))).minus(&one));
        stage.z = r.each_ref().map(|part| walk.abs(part.clone()));
        stage.dr *= 3.0;
        // The median passes the distance so far when two of the three do, and is then the second largest.
        let holes = r.map(|part| part.length() * stage.dr.recip());
        let mut deeper: Vec<_> = holes.into_iter().filter(|hole| walk.longer(*hole, stage.nearest)).collect();
        if deeper.len() == 3 {
            let least =
                (1..3).fold(0, |least, hole| if walk.longer(deeper[least], deeper[hole]) { hole } else { least });
            deeper.remove(least);
        }
        if let [a, b] = deeper[..] {
            (stage.nearest, stage.marks[0]) = (if walk.longer(a, b) { b } else { a }, f64::from(stage.done + 1));
        }
        // Far outside the cube the cells do not repeat.
        stage.over = stage.radius() > 4.0;
    }

    fn conclude<R: Real>(&self, stage: &Stage<R>, _walk: &Walk<'_, R>) -> R::Length {
        stage.nearest
    }
}
