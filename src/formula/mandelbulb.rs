//! The Mandelbulb of Daniel White and Paul Nylander.

use glam::DVec3;

use super::deep::{Real, Stage, Steps, Walk, power_length};
use super::{Bound, Escape, ITERATIONS, Orbit, Shape};
use crate::param::{choice, range, record};

choice! {
    /// Where the polar angle is measured from.
    #[derive(Copy)]
    enum Convention {
        /// From the Z axis.
        Cosine,
        /// From the equator.
        Sine,
    }
}

impl Convention {
    /// `z^power`, after adding `spin` to its bearing and to its polar angle, in radians.
    pub(super) fn raise(self, z: DVec3, power: f64, spin: [f64; 2]) -> DVec3 {
        let r = z.length().max(1e-30);
        let height = (z.z / r).clamp(-1.0, 1.0);
        let (across, up) = match self {
            Self::Cosine => (power * (height.acos() + spin[1])).sin_cos(),
            Self::Sine => {
                let (sin, cos) = (power * (height.asin() + spin[1])).sin_cos();
                (cos, sin)
            }
        };
        let (sin, cos) = (power * (z.y.atan2(z.x) + spin[0])).sin_cos();
        r.powf(power) * DVec3::new(across * cos, across * sin, up)
    }
}

record! {
    struct Mandelbulb {
        /// The exponent. Whole numbers draw fastest.
        power: f64 = 8.0, range(1.5, 32.0).slider(2.0, 16.0);
        /// Times the formula is applied. Left out, it follows the pixel size.
        iterations: Option<u32> = None, ITERATIONS;
        /// The radius at which an orbit has escaped.
        bailout: f64 = 2.0, range(1.1, 1000.0).slider(1.5, 16.0).log();
        /// Where the polar angle is measured from.
        convention: Convention = Convention::Cosine;
        /// Adds this on each iteration in place of the point, which gives a Julia set.
        julia: Option<[f64; 3]> = None, range(-100.0, 100.0).slider(-2.0, 2.0);
    }
}

impl Mandelbulb {
    /// The bailout, lowered where one more power of it would overflow an f32's square.
    fn escape_radius(&self) -> f64 {
        self.bailout.min(1e18_f64.powf(self.power.recip()))
    }
}

impl Shape for Mandelbulb {
    fn orbit(&self, p: DVec3, count: u32, may_escape: bool) -> Orbit {
        let (mut z, mut dr, mut done) = (p, 1.0, 0);
        let bailout = self.escape_radius();
        while done < count && !(may_escape && z.length() > bailout) {
            dr = self.power * z.length().powf(self.power - 1.0) * dr + 1.0;
            z = self.convention.raise(z, self.power, [0.0; 2]) + self.julia.map_or(p, DVec3::from);
            done += 1;
        }
        Orbit::escaping(Escape::Power, z.length(), dr, done, bailout)
    }

    /// Past this radius `r^power − r > r`, so every orbit grows.
    fn bound(&self) -> Bound {
        Bound::ball(2.0_f64.powf(1.0 / (self.power - 1.0)).max(self.julia.map_or(0.0, |c| DVec3::from(c).length())))
    }

    fn iterations_for(&self, pixel: f64) -> f64 {
        4.0 + (1.0 / pixel).ln() * (0.8 + 3.0 / self.power)
    }

    fn slope(&self) -> f64 {
        0.6
    }

    fn stride(&self, _iterations: u32) -> f64 {
        if self.power < 3.0 { 1.4 } else { 1.75 }
    }

    fn escape(&self) -> Option<Escape> {
        Some(Escape::Power)
    }

    fn whole_power(&self) -> Option<u32> {
        (self.power.fract() == 0.0).then_some(self.power as u32)
    }

    fn zooms_deep(&self) -> bool {
        self.whole_power().is_some()
    }
}

/// A complex number to a whole power, by squaring.
fn raise<R: Real>(base: &[R; 2], power: u32) -> [R; 2] {
    let product = |[a, b]: &[R; 2], [c, d]: &[R; 2]| [a.times(c).minus(&b.times(d)), a.times(d).plus(&b.times(c))];
    (0..power.ilog2()).rev().fold(base.clone(), |so_far, bit| {
        let squared = product(&so_far, &so_far);
        if (power >> bit) & 1 == 1 { product(&squared, base) } else { squared }
    })
}

/// For whole powers only.
impl Steps for Mandelbulb {
    fn begin<R: Real>(&self, walk: &Walk<'_, R>) -> Stage<R> {
        let stage = Stage::at(walk.p.clone());
        Stage { over: stage.radius() > self.escape_radius(), ..stage }
    }

    fn iterate<R: Real>(&self, stage: &mut Stage<R>, walk: &Walk<'_, R>) {
        stage.dr = self.power * stage.radius().powf(self.power - 1.0) * stage.dr + 1.0;
        let ([x, y, z], power) = (&stage.z, self.power as u32);
        let rho = x.times(x).plus(&y.times(y)).sqrt();
        let per_rho = rho.recip();
        let around = raise(&[x.times(&per_rho), y.times(&per_rho)], power);
        let (across, up) = match self.convention {
            Convention::Cosine => {
                let [up, across] = raise(&[z.clone(), rho], power);
                (across, up)
            }
            Convention::Sine => raise(&[rho, z.clone()], power).into(),
        };
        let raised = [across.times(&around[0]), across.times(&around[1]), up];
        stage.z = [0, 1, 2].map(|axis| raised[axis].plus(&walk.added(self.julia, axis)));
        stage.over = stage.radius() > self.escape_radius();
    }

    fn conclude<R: Real>(&self, stage: &Stage<R>, walk: &Walk<'_, R>) -> R::Length {
        power_length(stage, walk)
    }
}
