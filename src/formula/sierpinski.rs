//! The Sierpinski tetrahedron, as solid tetrahedra at the last level.

use glam::{DVec3, dvec3};

use super::deep::{Real, Stage, Steps, Walk};
use super::{Bound, Orbit, Shape};
use crate::param::{range, record};

const VERTICES: [DVec3; 4] =
    [dvec3(1.0, 1.0, 1.0), dvec3(-1.0, -1.0, 1.0), dvec3(1.0, -1.0, -1.0), dvec3(-1.0, 1.0, -1.0)];

record! {
    struct Sierpinski {
        /// How much smaller each copy is. Under 2 the copies overlap.
        scale: f64 = 2.0, range(1.1, 5.0).slider(1.3, 2.5);
        /// Levels of copies. Left out, it follows the pixel size.
        iterations: Option<u32> = None, range(0.0, super::deep::MAX_ITERATIONS as f64).slider(0.0, 24.0);
    }
}

impl Shape for Sierpinski {
    fn orbit(&self, p: DVec3, count: u32, _may_escape: bool) -> Orbit {
        let (mut z, mut s, mut done) = (p, 1.0, 0);
        // Past 1e15 a level is far finer than any float, and going on would only overflow.
        while done < count && s < 1e15 {
            let nearer = |best: DVec3, v: DVec3| if v.dot(z) > best.dot(z) { v } else { best };
            let nearest = VERTICES.into_iter().fold(VERTICES[0], nearer);
            z = self.scale * z - nearest * (self.scale - 1.0);
            s *= self.scale;
            done += 1;
        }
        let face = VERTICES.iter().map(|v| -v.dot(z)).fold(f64::MIN, f64::max);
        Orbit::folded((face - 1.0) / 3.0_f64.sqrt() / s, z, s, done)
    }

    fn bound(&self) -> Bound {
        Bound::cube(1.0)
    }

    fn iterations_for(&self, pixel: f64) -> f64 {
        (1.0 / pixel).log(self.scale) - 1.0
    }

    fn is_affine(&self) -> bool {
        true
    }
}

impl Steps for Sierpinski {
    fn iterate<R: Real>(&self, stage: &mut Stage<R>, walk: &Walk<'_, R>) {
        walk.tetrahedral_fold(&mut stage.z);
        let (scale, one) = (walk.number(self.scale), walk.number(1.0));
        stage.z = stage.z.each_ref().map(|part| part.minus(&one).times(&scale).plus(&one));
        stage.dr *= self.scale;
        stage.over = stage.radius() > 1e9;
    }

    fn conclude<R: Real>(&self, stage: &Stage<R>, walk: &Walk<'_, R>) -> R::Length {
        let [x, y, z] = &stage.z;
        let face = walk.max(walk.abs(x.plus(y)).minus(z), walk.abs(x.minus(y)).plus(z));
        face.minus(&walk.number(1.0)).length() * (3.0_f64.sqrt() * stage.dr).recip()
    }
}
