//! How unevenly a formula has stretched the detail at a point.

use glam::{DMat3, DVec3, DVec4};

use crate::formula::Field;

impl Field {
    /// How many times longer than wide the detail of this `size` is at `offset` from the eye, or about that.
    pub fn stretch(&self, offset: DVec3, size: f64) -> f64 {
        let Some(steps) = self.shape.deep_steps().ok().filter(|_| self.shape.stretches()) else { return 1.0 };
        const SHARE: f64 = 1e-4;
        let offsets = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z].map(|axis| offset + axis * size * SHARE);
        let found =
            self.deep.as_ref().and_then(|deep| Some((deep.atlas().find(offset / deep.site.view)?, deep.site.view)));
        let mut orbits = offsets.map(|offset| match found {
            Some(((patch, radius), view)) => {
                patch.orbit(steps, offset / (view * radius), self.eye + offset, self.iterations)
            }
            None => steps.in_floats(self.eye + offset, self.iterations),
        });
        let has_ended = found.is_some_and(|((patch, _), _)| patch.estimate.is_some());
        loop {
            let apart: [DVec4; 3] = [1, 2, 3].map(|index| (orbits[index].point() - orbits[0].point()) / SHARE);
            let gram = DMat3::from_cols_array_2d(&apart.map(|a| apart.map(|b| a.dot(b))));
            let mean = gram.diagonal().element_sum() / 3.0;
            if mean > 1.0 || has_ended || orbits[0].is_over() || orbits[0].done() >= self.iterations {
                return (mean.powi(3) / gram.determinant().max(1e-30 * mean.powi(3))).powf(0.25).max(1.0);
            }
            orbits.iter_mut().for_each(|orbit| orbit.advance());
        }
    }
}
