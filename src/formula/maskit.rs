//! Jos Leys's escape-time drawing of Kleinian groups in the Maskit slice.
//!
//! The solid is every point whose orbit leaves the slab between the floor and the ceiling. The usual
//! estimate divides the last point's room in the slab by the product of `max(1, s)`; it is kept as
//! the `Textbook` estimator. That product grows without end on an orbit that cycles, until empty
//! space looks solid. So the estimate here divides by the true magnification, the product of `s`,
//! and takes the least value along the orbit. Both are zero on the same surface.

use glam::{DVec3, dvec3};

use super::deep::{Real, Stage, Steps, Walk, squared_norm};
use super::{Bound, ITERATIONS, Orbit, Shape};
use crate::param::{Fault, range, record};

record! {
    struct MaskitKleinian {
        /// The trace of the generator, real part first. The real part is the ceiling's height.
        trace: [f64; 2] = [1.95859103, 0.01127856], range(-1.0, 2.4).slider(-0.2, 2.1);
        /// Times the formula is applied. Left out, it follows the pixel size.
        iterations: Option<u32> = None, ITERATIONS;
    }
    checked by MaskitKleinian::has_room
}

impl MaskitKleinian {
    /// The height of the curve that parts the two generators' domains.
    fn parting(&self, x: f64) -> f64 {
        let ([a, b], u) = (self.trace, x + 0.5 * self.trace[1]);
        let rise = 1.0 - (-(7.2 - 15.0 * (1.95 - a)) * u.abs()).exp();
        0.5 * a + sign(b) * sign(u) * 0.25 * (2.0 * a - 1.95) * rise
    }

    fn room<R: Real>(&self, y: &R, walk: &Walk<'_, R>) -> R::Length {
        let room = if y.value() < 0.5 * self.trace[0] { y.clone() } else { walk.number(self.trace[0]).minus(y) };
        if room.value() < 0.3 { room.length() } else { 0.3.into() }
    }

    /// Below this the curve that parts the two generators' domains no longer levels off.
    fn has_room(&self) -> Result<(), Fault> {
        let roomy = self.trace[0] >= 1.5;
        if roomy { Ok(()) } else { Err(Fault::new("trace", "the real part must be at least 1.5")) }
    }
}

fn sign(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

impl Shape for MaskitKleinian {
    fn orbit(&self, p: DVec3, count: u32, _may_escape: bool) -> Orbit {
        let [a, b] = self.trace;
        let wrap = |x: f64| (x + 1.0).rem_euclid(2.0) - 1.0;
        // The group's slab lies across its Y axis, which is the scene's Z.
        let (mut z, mut stretch) = (dvec3(p.x, p.z, -p.y), 1.0_f64);
        let room = |z: DVec3| z.y.min(a - z.y).min(0.3);
        let (mut magnified, mut nearest) = (1.0_f64, 0.5 * room(z));
        for _ in 0..count {
            z = dvec3(wrap(z.x + b / a * z.y) - b / a * z.y, z.y, wrap(z.z));
            if z.y >= self.parting(z.x) {
                z = dvec3(-b, a, 0.0) - z;
            }
            let s = 1.0 / z.length_squared().max(1e-12);
            z = dvec3(s * z.x - b, a - s * z.y, -s * z.z);
            stretch *= s.max(1.0);
            magnified *= s;
            if nearest >= 0.0 {
                nearest = nearest.min(room(z) / (2.0 * magnified.max(1.0)));
            }
        }
        Orbit { distance: nearest, radius: room(z), derivative: stretch.max(2.0), iterations: count, escaped: false }
    }

    fn bound(&self) -> Bound {
        Bound::default()
    }

    fn iterations_for(&self, pixel: f64) -> f64 {
        6.0 + 2.0 * (1.0 / pixel).ln()
    }

    fn slope(&self) -> f64 {
        0.5
    }
}

/// Either side of a cell's wall or of the parting leads to the same surface, so the eye's side serves for all.
impl Steps for MaskitKleinian {
    fn begin<R: Real>(&self, walk: &Walk<'_, R>) -> Stage<R> {
        let [x, y, z] = walk.p;
        Stage { nearest: self.room(z, walk) * 0.5, ..Stage::at([x.clone(), z.clone(), y.by(-1)]) }
    }

    fn iterate<R: Real>(&self, stage: &mut Stage<R>, walk: &Walk<'_, R>) {
        let ([a, b], [x, y, z]) = (self.trace.map(|part| walk.number(part)), &stage.z);
        let wrap = |part: &R, at: f64| part.minus(&walk.number(2.0).by((0.5 * at + 0.5).floor() as i32));
        let mut p = [wrap(x, x.value() + self.trace[1] / self.trace[0] * y.value()), y.clone(), wrap(z, z.value())];
        if p[1].value() >= self.parting(p[0].value()) {
            p = [b.plus(&p[0]).by(-1), a.minus(&p[1]), p[2].by(-1)];
        }
        let r2 = squared_norm(&p);
        let magnify = if r2.value() < 1e-12 { walk.number(1e-12) } else { r2 }.recip();
        let [x, y, z] = p.map(|part| part.times(&magnify));
        stage.z = [x.minus(&b), a.minus(&y), z.by(-1)];
        stage.dr *= magnify.value();
        let d = self.room(&stage.z[1], walk) * (0.5 / stage.dr.max(1.0));
        // An image met again is not a new one, whatever rounding says.
        if walk.longer(stage.nearest * 0.9, d) {
            (stage.nearest, stage.marks) = (d, [stage.dr.log2(), f64::from(stage.done + 1)]);
        }
        stage.over = !(-0.1..self.trace[0] + 0.1).contains(&stage.z[1].value());
    }

    fn conclude<R: Real>(&self, stage: &Stage<R>, _walk: &Walk<'_, R>) -> R::Length {
        stage.nearest
    }
}
