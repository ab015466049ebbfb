//! The part of a cube about the eye that lies on one side of each of some folds.

use std::cell::OnceCell;

use glam::{DMat3, DVec3, DVec4};

use super::jet::Form;

/// A sample this share of the cube's size past a fold may be given the wrong side.
const SLACK: f64 = 1e-6;

#[derive(Clone)]
pub(super) struct Region {
    /// Half the cube's width, in view distances.
    reach: f64,
    /// Each has a unit normal, and is positive within.
    planes: Vec<DVec4>,
    corners: OnceCell<Vec<DVec3>>,
}

impl Region {
    pub fn cube(reach: f64) -> Self {
        Self { reach, planes: Vec::new(), corners: OnceCell::new() }
    }

    /// The part within a smaller cube.
    pub fn within(&self, reach: f64) -> Self {
        let cuts = |plane: &DVec4| plane.w < plane.truncate().abs().element_sum() * reach;
        Self { planes: self.planes.iter().copied().filter(cuts).collect(), ..Self::cube(reach) }
    }

    /// The part where `margin` is positive.
    pub fn where_positive(&self, margin: Form) -> Self {
        let plane = margin.gradient().extend(margin.0[0]) / margin.gradient().length();
        Self { planes: [&self.planes[..], &[plane]].concat(), ..Self::cube(self.reach) }
    }

    pub fn folds(&self) -> usize {
        self.planes.len()
    }

    pub fn is_empty(&self) -> bool {
        !self.planes.is_empty() && self.corners().is_empty()
    }

    /// Whether `margin` is positive, if that is the same throughout. It is the difference of `sides`.
    pub fn side(&self, margin: Form, sides: [Form; 2]) -> Option<bool> {
        let (value, gradient) = (margin.0[0], margin.gradient());
        let steepest = sides[0].gradient().length().max(sides[1].gradient().length());
        let slack = SLACK * steepest * self.reach;
        let swing = gradient.abs().element_sum() * self.reach;
        if value.abs() + slack >= swing || !swing.is_finite() {
            return Some(value > 0.0);
        }
        let values = || self.corners().iter().map(|corner| value + gradient.dot(*corner));
        let (above, below) = (values().any(|value| value > slack), values().any(|value| value < -slack));
        (!(above && below)).then_some(above)
    }

    /// Every point at which three faces meet, and that no other face cuts off.
    fn corners(&self) -> &[DVec3] {
        self.corners.get_or_init(|| {
            let walls = DVec3::AXES.into_iter().flat_map(|axis| [axis.extend(self.reach), (-axis).extend(self.reach)]);
            let faces: Vec<DVec4> = walls.chain(self.planes.iter().copied()).collect();
            let mut corners = Vec::new();
            for (first, a) in faces.iter().enumerate() {
                for (second, b) in faces.iter().enumerate().skip(first + 1) {
                    for c in &faces[second + 1..] {
                        let normals = DMat3::from_cols(a.truncate(), b.truncate(), c.truncate()).transpose();
                        if normals.determinant().abs() > 1e-7 {
                            corners.push(normals.inverse() * -DVec3::new(a.w, b.w, c.w));
                        }
                    }
                }
            }
            corners.retain(|corner| faces.iter().all(|face| face.dot(corner.extend(1.0)) > -0.01 * SLACK * self.reach));
            corners
        })
    }
}
