//! Rough looks at a shape from anywhere, on the CPU.

use glam::{DVec2, DVec3};

use crate::formula::{Field, quantile};
use crate::scene::Scene;
use crate::scene::camera::Camera;
use crate::scene::march::Strategy;

const HEIGHT: u32 = 360;
const MOST_STEPS: u32 = 120;
/// A ray hits where the estimate is under this share of its length.
const THRESHOLD: f64 = 2e-3;

pub(super) struct Scout {
    /// About the origin.
    field: Field,
    far: f64,
}

/// The depths in a grid over a wide picture, row by row. A miss is infinite.
pub(super) struct Glimpse {
    pub columns: usize,
    pub depths: Vec<f64>,
    pub directions: Vec<DVec3>,
}

impl Scout {
    pub fn of(scene: &Scene) -> Self {
        let camera = Camera { eye: [0.0; 3].into(), target: [0.0, 1.0, 0.0].into(), ..Camera::default() };
        let mut scene = Scene { camera, ..scene.clone() };
        scene.march.strategy = Strategy::Auto;
        let radius = scene.formula.shape().extent().radius;
        let iterations = scene.iterations_for(4e-3 * radius, HEIGHT);
        Self { field: Field { iterations, threshold: 0.0, ..scene.field(HEIGHT) }, far: 100.0_f64.max(40.0 * radius) }
    }

    pub fn clearance(&self, at: DVec3) -> f64 {
        self.field.distance(at)
    }

    pub fn depth(&self, eye: DVec3, direction: DVec3) -> f64 {
        let (mut t, far) = (0.0, self.far + 2.0 * eye.length());
        for _ in 0..MOST_STEPS {
            let distance = self.clearance(eye + direction * t);
            if distance < THRESHOLD * t {
                return t;
            }
            t += (0.9 * distance).max(0.01 * t);
            if t > far {
                return f64::INFINITY;
            }
        }
        if self.clearance(eye + direction * t) < 0.01 * t { t } else { f64::INFINITY }
    }

    pub fn glimpse(&self, camera: &Camera, [columns, rows]: [usize; 2]) -> Glimpse {
        let (eye, through) = (camera.eye.to_vec(), camera.directions([160, 90]));
        let place = |cell: usize| {
            (DVec2::new((cell % columns) as f64, (cell / columns) as f64) + 0.5)
                / DVec2::new(columns as f64, rows as f64)
        };
        let directions: Vec<DVec3> =
            (0..columns * rows).map(|cell| through(place(cell) * DVec2::new(160.0, 90.0))).collect();
        Glimpse {
            columns,
            depths: directions.iter().map(|direction| self.depth(eye, *direction)).collect(),
            directions,
        }
    }
}

impl Glimpse {
    pub fn hits(&self) -> impl Iterator<Item = f64> {
        self.depths.iter().copied().filter(|depth| depth.is_finite())
    }

    /// The depth that this share of the hits are nearer than.
    pub fn depth_at(&self, share: f64) -> Option<f64> {
        quantile(self.hits(), share)
    }

    pub fn cover(&self) -> f64 {
        self.hits().count() as f64 / self.depths.len() as f64
    }

    /// The points that it has met.
    pub fn points(&self, eye: DVec3) -> impl Iterator<Item = DVec3> {
        let rays = self.depths.iter().zip(&self.directions).filter(|(depth, _)| depth.is_finite());
        rays.map(move |(depth, direction)| eye + *direction * *depth)
    }
}
