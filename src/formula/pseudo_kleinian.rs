//! Knighty's pseudo-Kleinian: a simple shape seen through box folds and inversions.

use glam::DVec3;

use super::deep::{Real, Stage, Steps, Walk, squared_norm};
use super::{Bound, ITERATIONS, Orbit, Shape, box_fold};
use crate::param::{choice, range, record};

choice! {
    /// The shape that the folds repeat.
    #[derive(Copy)]
    enum Seed {
        /// A plane, which gives closed vaults.
        Plane,
        /// A disc, which gives open lacework.
        Disc,
    }
}

record! {
    struct PseudoKleinian {
        /// Half the width of the box fold on each axis.
        fold: [f64; 3] = [0.92436, 0.90756, 0.92436], range(0.01, 10.0).slider(0.3, 1.5);
        /// The squared radius of the inversion.
        size: f64 = 1.0, range(0.01, 10.0).slider(0.5, 2.0);
        /// Added after each inversion.
        offset: [f64; 3] = [0.0; 3], range(-10.0, 10.0).slider(-0.5, 0.5);
        /// The shape that the folds repeat.
        seed: Seed = Seed::Plane;
        /// The height of that shape.
        height: f64 = 0.0, range(-10.0, 10.0).slider(-1.0, 1.0);
        /// The radius of the `Disc`.
        radius: f64 = 0.92784, range(0.0, 100.0).slider(0.1, 2.0);
        /// Times the formula is applied. Left out, it follows the pixel size.
        iterations: Option<u32> = None, ITERATIONS;
    }
}

impl Shape for PseudoKleinian {
    fn orbit(&self, mut p: DVec3, count: u32, _may_escape: bool) -> Orbit {
        let mut s = 1.0;
        for _ in 0..count {
            p = box_fold(p, DVec3::from(self.fold));
            let magnify = (self.size / p.length_squared().max(1e-12)).max(1.0);
            p = magnify * p + DVec3::from(self.offset);
            s *= magnify;
        }
        let plane = (p.z - self.height).abs();
        let seed = match self.seed {
            Seed::Plane => plane,
            Seed::Disc => plane.max(p.truncate().length() - self.radius),
        };
        Orbit::folded(0.5 * seed / s, p, s, count)
    }

    fn bound(&self) -> Bound {
        Bound::default()
    }

    fn iterations_for(&self, pixel: f64) -> f64 {
        3.0 + (1.0 / pixel).ln()
    }

    fn slope(&self) -> f64 {
        0.5
    }
}

impl Steps for PseudoKleinian {
    fn iterate<R: Real>(&self, stage: &mut Stage<R>, walk: &Walk<'_, R>) {
        let folded = walk.box_fold(&mut stage.z, self.fold);
        let (r2, size) = (squared_norm(&stage.z), walk.number(self.size));
        let inverts = walk.exceeds(&size, &r2);
        if inverts {
            let magnify = size.times(&if r2.value() < 1e-12 { walk.number(1e-12) } else { r2 }.recip());
            stage.z = stage.z.each_ref().map(|part| part.times(&magnify));
            stage.dr *= magnify.value();
        }
        stage.z = [0, 1, 2].map(|axis| stage.z[axis].plus(&walk.number(self.offset[axis])));
        stage.over = !folded && !inverts && self.offset == [0.0; 3];
    }

    fn conclude<R: Real>(&self, stage: &Stage<R>, walk: &Walk<'_, R>) -> R::Length {
        let [x, y, z] = &stage.z;
        let mut seed = walk.abs(z.minus(&walk.number(self.height))).length();
        if self.seed == Seed::Disc {
            let (across, radius) = (x.times(x).plus(&y.times(y)), walk.number(self.radius));
            let sum = (across.value().sqrt() + self.radius).max(1e-30);
            let rim = across.minus(&radius.times(&radius)).length() * sum.recip();
            seed = if walk.longer(rim, seed) { rim } else { seed };
        }
        seed * (0.5 / stage.dr)
    }
}
