//! A plane through the distance field, with its contours and the places where it is not safe.
//!
//! An estimate is safe when it changes by at most one unit per unit moved. The slice takes the
//! estimate as the marcher steps by it, times the step factor, and measures its slope in the plane.

use glam::DVec3;

use crate::param::choice;
use crate::render::tile::Tile;
use crate::render::{Canvas, Picture, Probe, READOUT_SIDE, Shot, heat};
use crate::scene::Scene;

/// A slope over this breaks the bound by more than rounding can explain.
const STEEPEST_SAFE: f64 = 1.05;
/// Contours lie this many samples apart where the slope is one.
const CONTOUR_SAMPLES: f64 = 8.0;

choice! {
    /// Which way a slice lies.
    #[derive(Copy)]
    enum Plane {
        /// Along the line of sight, seen from above the camera.
        AlongTheView,
        /// Square to the line of sight.
        FacingTheEye,
        /// Square to the X axis.
        X,
        /// Square to the Y axis.
        Y,
        /// Square to the Z axis.
        Z,
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Square {
    pub plane: Plane,
    /// From the eye, in view distances.
    pub centre: DVec3,
    /// In view distances.
    pub width: f64,
}

pub(crate) struct Slice {
    pub picture: Picture,
    /// The distance between contours, in scene units.
    pub contour: f64,
    /// The steepest slope outside the solid.
    pub steepest: f64,
    /// The share of the samples outside the solid at which the bound is broken.
    pub broken: f64,
}

impl Slice {
    /// `size` is that of the picture whose iterations it should use.
    pub async fn of(canvas: &mut Canvas, scene: &Scene, size: [u32; 2], square: Square) -> anyhow::Result<Self> {
        let basis = scene.camera.basis();
        let (right, up) = match square.plane {
            Plane::AlongTheView => (basis.right, basis.forward),
            Plane::FacingTheEye => (basis.right, basis.up),
            Plane::X => (DVec3::Y, DVec3::Z),
            Plane::Y => (DVec3::X, DVec3::Z),
            Plane::Z => (DVec3::X, DVec3::Y),
        };
        let shot = Shot { tile: Tile::whole([1, 1]), ..Shot::new(scene, size) };
        let distances =
            canvas.slice(&shot, &Probe::square(square.centre, right * square.width, up * square.width)).await?;
        Ok(Self::draw(
            &distances,
            square.width * scene.camera.distance() / scene.length_unit() / f64::from(READOUT_SIDE),
        ))
    }

    fn draw(distances: &[f32], spacing: f64) -> Self {
        let side = READOUT_SIDE as usize;
        // In samples. Under a quarter of one is as good as solid.
        let at = |x: usize, y: usize| f64::from(distances[y.min(side - 1) * side + x.min(side - 1)]) / spacing;
        let (mut steepest, mut outside, mut broken) = (0.0_f64, 0_u32, 0_u32);
        let mut pixel = |index: usize| {
            let (x, y) = (index % side, index / side);
            let here = at(x, y);
            if here < 0.25 {
                return [232, 228, 218];
            }
            let beside = [(at(x + 1, y), 1.0), (at(x, y + 1), 1.0), (at(x + 1, y + 1), std::f64::consts::SQRT_2)];
            let slope = beside.iter().map(|(there, apart)| (here - there.max(0.0)).abs() / apart).fold(0.0, f64::max);
            (steepest, outside) = (steepest.max(slope), outside + 1);
            if slope > STEEPEST_SAFE {
                broken += 1;
                return heat::EXHAUSTED;
            }
            let band = |distance: f64| (distance.max(0.0) / CONTOUR_SAMPLES).floor();
            let on_contour = beside[..2].iter().any(|(there, _)| band(*there) != band(here));
            heat::bytes(0.75 * (here / 128.0).sqrt().min(1.0) + if on_contour { 0.25 } else { 0.0 })
        };
        let pixels = (0..side * side).map(&mut pixel).map(|[red, green, blue]| [red, green, blue, 255]).collect();
        let broken = f64::from(broken) / f64::from(outside.max(1));
        Self {
            picture: Picture { size: [READOUT_SIDE; 2], pixels },
            contour: CONTOUR_SAMPLES * spacing,
            steepest,
            broken,
        }
    }
}
