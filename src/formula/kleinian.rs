//! A ball seen through repeated inversions and box folds.

use glam::DVec3;

use super::deep::{Real, Stage, Steps, Walk, squared_norm};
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
    /// With folds much under the default it has no limit set, and each added iteration draws other balls.
    fn converges(&self) -> bool {
        self.fold.iter().all(|fold| *fold >= 0.9)
    }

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

impl Steps for Kleinian {
    fn iterate<R: Real>(&self, stage: &mut Stage<R>, walk: &Walk<'_, R>) {
        let r2 = squared_norm(&stage.z);
        let inverts = walk.exceeds(&walk.number(1.0), &r2);
        if inverts {
            let magnify = walk.max(r2, walk.number(0.25)).recip();
            stage.z = stage.z.each_ref().map(|part| part.times(&magnify));
            stage.dr *= magnify.value();
        }
        stage.over = !walk.box_fold(&mut stage.z, self.fold) && !inverts;
    }

    fn conclude<R: Real>(&self, stage: &Stage<R>, walk: &Walk<'_, R>) -> R::Length {
        squared_norm(&stage.z).minus(&walk.number(0.25)).length() * (1.0 / ((stage.radius() + 0.5) * stage.dr))
    }
}
