//! Quaternion Julia sets (Hart, Sandin and Kauffman 1989).

use glam::{DVec3, DVec4};

use super::deep::{Real, Stage, Steps, Walk, power_length, squared_norm};
use super::{Bound, Escape, ITERATIONS, Orbit, Shape};
use crate::param::{range, record};

record! {
    struct Julia {
        /// The quaternion added on each iteration, real part first.
        c: [f64; 4] = [-0.2, 0.6, 0.2, 0.2], range(-4.0, 4.0).slider(-1.2, 1.2);
        /// The fourth coordinate of the space that is drawn.
        slice: f64 = 0.0, range(-4.0, 4.0).slider(-1.0, 1.0);
        /// Times the formula is applied. Left out, it follows the pixel size.
        iterations: Option<u32> = None, ITERATIONS;
        /// The radius at which an orbit has escaped.
        bailout: f64 = 4.0, range(1.1, 1e4).slider(2.0, 100.0).log();
    }
}

impl Shape for Julia {
    fn orbit(&self, p: DVec3, count: u32, may_escape: bool) -> Orbit {
        let (mut z, mut dr, mut done) = (p.extend(self.slice), 1.0, 0);
        while done < count {
            dr *= 2.0 * z.length();
            let real = 2.0 * z.x * z.x - z.length_squared();
            z = (2.0 * z.x * z).with_x(real) + DVec4::from(self.c);
            done += 1;
            if may_escape && z.length() > self.bailout {
                break;
            }
        }
        Orbit::escaping(Escape::Power, z.length(), dr, done, self.bailout)
    }

    /// Past this radius `r² − |c| > r`, so every orbit grows.
    fn bound(&self) -> Bound {
        Bound::ball(0.5 + (0.25 + DVec4::from(self.c).length()).sqrt())
    }

    fn iterations_for(&self, pixel: f64) -> f64 {
        4.0 + 2.0 * (1.0 / pixel).ln()
    }

    fn slope(&self) -> f64 {
        0.5
    }

    /// Orbits that are stopped short of the bailout give longer estimates.
    fn stride(&self, iterations: u32) -> f64 {
        if iterations < 6 { 1.3 } else { 1.6 }
    }

    fn escape(&self) -> Option<Escape> {
        Some(Escape::Power)
    }
}

impl Steps for Julia {
    fn begin<R: Real>(&self, walk: &Walk<'_, R>) -> Stage<R> {
        Stage { w: Some(walk.number(self.slice)), ..Stage::at(walk.p.clone()) }
    }

    fn iterate<R: Real>(&self, stage: &mut Stage<R>, walk: &Walk<'_, R>) {
        stage.dr *= 2.0 * stage.radius();
        let (real, w) = (stage.z[0].clone(), stage.w.take().unwrap_or_else(|| walk.number(0.0)));
        let imaginary = [stage.z[1].clone(), stage.z[2].clone(), w];
        let x = real.times(&real).minus(&squared_norm(&imaginary)).plus(&walk.number(self.c[0]));
        let [y, z, w] = [0, 1, 2].map(|part| imaginary[part].times(&real).by(2).plus(&walk.number(self.c[part + 1])));
        (stage.z, stage.w) = ([x, y, z], Some(w));
        stage.over = stage.radius() > self.bailout;
    }

    fn conclude<R: Real>(&self, stage: &Stage<R>, walk: &Walk<'_, R>) -> R::Length {
        power_length(stage, walk)
    }
}
