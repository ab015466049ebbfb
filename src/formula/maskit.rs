//! Jos Leys's escape-time drawing of Kleinian groups in the Maskit slice.
//!
//! The solid is every point whose orbit leaves the slab between the floor and the ceiling. The usual
//! estimate divides the last point's room in the slab by the product of `max(1, s)`; it is kept as
//! the `Textbook` estimator. That product grows without end on an orbit that cycles, until empty
//! space looks solid. So the estimate here divides by the true magnification, the product of `s`,
//! and takes the least value along the orbit. Both are zero on the same surface.

use glam::{DVec3, dvec3};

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
            let u = z.x + 0.5 * b;
            let rise = 1.0 - (-(7.2 - 15.0 * (1.95 - a)) * u.abs()).exp();
            if z.y >= 0.5 * a + sign(b) * sign(u) * 0.25 * (2.0 * a - 1.95) * rise {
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
