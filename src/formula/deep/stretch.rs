//! How unevenly a power formula has stretched the detail at a point.

use glam::{DMat3, DVec3, DVec4};

use super::steps::{Numbers, Stage, Steps, Walk};
use crate::formula::{Escape, Field};

impl Field<'_> {
    /// How many times longer than wide the detail of this `size` is at `offset` from the eye, or about that.
    pub fn stretch(&self, offset: DVec3, size: f64) -> f64 {
        let shape = self.formula.shape();
        if shape.escape() != Some(Escape::Power) || !shape.zooms_deep() {
            return 1.0;
        }
        const SHARE: f64 = 1e-4;
        let offsets = [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::Z].map(|axis| offset + axis * size * SHARE);
        let (points, numbers) = (offsets.map(|offset| (self.eye + offset).to_array()), Numbers::default());
        let walks = points.each_ref().map(|p| Walk { p, numbers: &numbers, judge: &|margin: f64, _| margin > 0.0 });
        let found =
            self.deep.as_ref().and_then(|deep| Some((deep.atlas().find(offset / deep.site.view)?, deep.site.view)));
        let mut stages = [0, 1, 2, 3].map(|index| match found {
            Some(((patch, radius), view)) => patch.stage(offsets[index] / (view * radius)),
            None => self.formula.begin(&walks[index]),
        });
        let place = |stage: &Stage<f64>| DVec3::from(stage.z).extend(stage.w.unwrap_or_default());
        loop {
            let apart: [DVec4; 3] = [1, 2, 3].map(|index| (place(&stages[index]) - place(&stages[0])) / SHARE);
            let gram = DMat3::from_cols_array_2d(&apart.map(|a| apart.map(|b| a.dot(b))));
            let mean = gram.diagonal().element_sum() / 3.0;
            if mean > 1.0 || stages[0].over || stages[0].done >= self.iterations {
                return (mean.powi(3) / gram.determinant().max(1e-30 * mean.powi(3))).powf(0.25).max(1.0);
            }
            stages.iter_mut().zip(&walks).for_each(|(stage, walk)| self.formula.advance(stage, walk));
        }
    }
}
