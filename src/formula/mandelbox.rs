//! Tom Lowe's Mandelbox.

use glam::DVec3;

use super::deep::{Real, Stage, Steps, Walk};
use super::{Bound, Escape, ITERATIONS, Orbit, Shape, box_fold};
use crate::param::{Fault, range, record};

record! {
    struct Mandelbox {
        /// The factor applied after the folds. Negative values give a compact cube.
        scale: f64 = -1.5, range(-10.0, 10.0).slider(-3.0, 3.0);
        /// Half the width of the box fold.
        fold_limit: f64 = 1.0, range(0.01, 10.0).slider(0.5, 2.0);
        /// Inside this radius the sphere fold magnifies evenly.
        min_radius: f64 = 0.5, range(0.0, 10.0).slider(0.0, 1.0);
        /// The radius of the sphere fold.
        fixed_radius: f64 = 1.0, range(0.01, 10.0).slider(0.5, 2.0);
        /// Times the formula is applied. Left out, it follows the pixel size.
        iterations: Option<u32> = None, ITERATIONS;
        /// The radius at which an orbit has escaped.
        bailout: f64 = 100.0, range(2.0, 1e6).slider(10.0, 1000.0).log();
        /// Adds this on each iteration in place of the point, which gives a Julia set.
        julia: Option<[f64; 3]> = None, range(-100.0, 100.0).slider(-2.0, 2.0);
    }
    checked by Mandelbox::radii_are_ordered
}

impl Mandelbox {
    fn radii_are_ordered(&self) -> Result<(), Fault> {
        if self.min_radius <= self.fixed_radius {
            return Ok(());
        }
        Err(Fault::new("min_radius", format!("must not exceed fixed_radius ({})", self.fixed_radius)))
    }
}

impl Shape for Mandelbox {
    fn orbit(&self, p: DVec3, count: u32, may_escape: bool) -> Orbit {
        let (mut z, mut dr, mut done) = (p, 1.0, 0);
        let outer = self.fixed_radius.powi(2);
        let inner = self.min_radius.powi(2).max(1e-12);
        while done < count {
            z = box_fold(z, DVec3::splat(self.fold_limit));
            let magnify = outer / z.length_squared().max(inner).min(outer);
            z = self.scale * magnify * z + self.julia.map_or(p, DVec3::from);
            dr = self.scale.abs() * magnify * dr + 1.0;
            done += 1;
            if may_escape && z.length() > self.bailout {
                break;
            }
        }
        Orbit::escaping(Escape::Linear, z.length(), dr, done, self.bailout)
    }

    /// Past these widths one coordinate grows on every iteration.
    fn bound(&self) -> Bound {
        let julia = self.julia.map(|c| DVec3::from(c).abs().max_element());
        match self.scale {
            s if s.abs() > 1.0
                && let Some(c) = julia =>
            {
                Bound::cube((2.0 * self.fold_limit * s.abs() + c) / (s.abs() - 1.0))
            }
            s if s < -1.0 => Bound::cube(2.0 * self.fold_limit),
            s if s > 1.0 => Bound::cube(2.0 * self.fold_limit * (s + 1.0) / (s - 1.0)),
            _ => Bound::default(),
        }
    }

    /// The estimate inside is about `size/scale^n`, which has to fall under the pixel.
    fn iterations_for(&self, pixel: f64) -> f64 {
        2.0 + (3.0 * self.size() / pixel).ln() / self.scale.abs().max(1.2).ln()
    }

    fn slope(&self) -> f64 {
        0.7
    }

    /// The derivative adds one on each iteration, which counts for more the nearer the scale is to one.
    fn stride(&self, _iterations: u32) -> f64 {
        if self.julia.is_some() { 1.0 } else { (2.0 / self.scale.abs()).clamp(1.0, 1.3) }
    }

    fn escape(&self) -> Option<Escape> {
        Some(Escape::Linear)
    }
}

impl Steps for Mandelbox {
    fn iterate<R: Real>(&self, stage: &mut Stage<R>, walk: &Walk<'_, R>) {
        walk.box_fold(&mut stage.z, [self.fold_limit; 3]);
        let factor = walk.sphere_fold(&stage.z, self.min_radius, self.fixed_radius).times(&walk.number(self.scale));
        stage.z = [0, 1, 2].map(|axis| stage.z[axis].times(&factor).plus(&walk.added(self.julia, axis)));
        stage.dr = factor.value().abs() * stage.dr + 1.0;
        stage.over = stage.radius() > self.bailout;
    }

    fn conclude<R: Real>(&self, stage: &Stage<R>, _walk: &Walk<'_, R>) -> R::Length {
        (stage.radius() / stage.dr).into()
    }
}
