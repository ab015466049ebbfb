//! Procedural textures that tile, made once from seeded random waves.

use std::f32::consts::TAU;

use glam::{Vec2, Vec4};

pub(super) const SIDE: usize = 256;

/// How many cells of caustics one repeat of [`curvature`] holds across.
pub(in crate::render) const CELLS_PER_REPEAT: f64 = 12.0;

/// A repeatable number from 0 to 1.
pub(super) fn random(seed: u64) -> f32 {
    (crate::param::Random::new(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15)).bits() >> 40) as f32 / (1 << 24) as f32
}

/// Values over the square, which wraps around.
struct Grid(Vec<f32>);

impl Grid {
    fn from_fn(value: impl Fn(usize, usize) -> f32) -> Self {
        Self((0..SIDE * SIDE).map(|index| value(index % SIDE, index / SIDE)).collect())
    }

    /// A sum of waves of random phase, with up to `most` periods across and an amplitude for each.
    fn waves(seed: u64, most: i32, amplitude: impl Fn(Vec2) -> f32) -> Self {
        let circle: Vec<Vec2> = (0..SIDE).map(|step| Vec2::from_angle(TAU * step as f32 / SIDE as f32)).collect();
        let turn = |periods: i32, at: usize| circle[(periods * at as i32).rem_euclid(SIDE as i32) as usize];
        let mut sum = vec![0.0; SIDE * SIDE];
        // The sum separates: first along X for each vertical period, then down the columns.
        for down in 0..=most {
            let mut row = [Vec2::ZERO; SIDE];
            for across in (-most..=most).filter(|across| down > 0 || *across > 0) {
                let phase = TAU * random(seed << 32 | (down * 1024 + across + most) as u64);
                let wave = Vec2::from_angle(phase) * amplitude(Vec2::new(across as f32, down as f32));
                row.iter_mut().enumerate().for_each(|(x, value)| *value += wave.rotate(turn(across, x)));
            }
            for (y, line) in sum.chunks_mut(SIDE).enumerate() {
                let by = turn(down, y);
                line.iter_mut().zip(&row).for_each(|(value, wave)| *value += wave.rotate(by).x);
            }
        }
        let grid = Self(sum);
        let spread = grid.spread();
        Self(grid.0.into_iter().map(|value| value / spread).collect())
    }

    fn at(&self, x: usize, y: usize) -> f32 {
        self.0[y % SIDE * SIDE + x % SIDE]
    }

    fn spread(&self) -> f32 {
        (self.0.iter().map(|value| value * value).sum::<f32>() / self.0.len() as f32).sqrt()
    }

    /// Central differences along X and along Y.
    fn slopes(&self) -> [Self; 2] {
        [
            Self::from_fn(|x, y| self.at(x + 1, y) - self.at(x + SIDE - 1, y)),
            Self::from_fn(|x, y| self.at(x, y + 1) - self.at(x, y + SIDE - 1)),
        ]
    }
}

/// Interleaves four grids, each divided by its scale.
fn texels(channels: [(&Grid, f32); 4]) -> Vec<Vec4> {
    (0..SIDE * SIDE).map(|index| Vec4::from(channels.map(|(grid, scale)| grid.0[index] / scale))).collect()
}

/// Cloud-like noise of unit spread, foam from 0 to 1, and the noise's slope.
pub(super) fn noise() -> Vec<Vec4> {
    let noise = Grid::waves(1, 56, |k| (4.0 + k.length_squared()).powf(-0.85) * (1.0 - k.length() / 57.0).max(0.0));
    let warp = Grid::waves(2, 16, |k| (9.0 + k.length_squared()).recip());
    let foam = Grid::from_fn(|x, y| {
        let at = Vec2::new(x as f32, y as f32) + 3.0 * Vec2::new(warp.at(x, y), warp.at(x + 97, y + 151));
        0.62 * cell_walls(at / SIDE as f32, 9) + 0.38 * cell_walls(at / SIDE as f32, 26)
    });
    let [x, y] = noise.slopes();
    texels([(&noise, 1.0), (&foam, 1.0), (&x, 2.0 * x.spread()), (&y, 2.0 * x.spread())])
}

/// 1 on the walls between random cells, falling to 0 in their middles.
fn cell_walls(at: Vec2, cells: i32) -> f32 {
    let at = at * cells as f32;
    let mut nearest = [8.0_f32; 2];
    for index in 0..9 {
        let cell = at.floor() + Vec2::new((index % 3 - 1) as f32, (index / 3 - 1) as f32);
        let id = ((cell.y as i32).rem_euclid(cells) * cells + (cell.x as i32).rem_euclid(cells)) as u64;
        let distance = at.distance(cell + Vec2::new(random(2 * id), random(2 * id + 1)));
        nearest = [nearest[0].min(distance), distance.clamp(nearest[0], nearest[1])];
    }
    (nearest[0] / nearest[1]).powf(1.5)
}

/// The slope of wind ripples, in the last two channels.
pub(super) fn ripples() -> Vec<Vec4> {
    let height = Grid::waves(3, 44, |k| {
        let length = k.length();
        let along_wind = 0.45 + 0.55 * (k.x / length).powi(2);
        along_wind * (-(4.0 / length).powi(2) - (length / 30.0).powi(2)).exp() / length.powf(2.1)
    });
    let [x, y] = height.slopes();
    texels([(&height, 1.0), (&height, 1.0), (&x, 1.6 * x.spread()), (&y, 1.6 * x.spread())])
}

/// The Hessian (xx, xy, yy) of ripples of about one length, and a pattern for sunbeams.
pub(super) fn curvature() -> Vec<Vec4> {
    let height = Grid::waves(4, 16, |k| (-((k.length() - 7.0) / 3.0).powi(2)).exp());
    let beams = Grid::waves(5, 32, |k| (-((k.length() - 6.0) / 12.0).powi(2)).exp() / (2.0 + k.length()).sqrt());
    let [x, y] = height.slopes();
    let ([xx, xy], [_, yy]) = (x.slopes(), y.slopes());
    let spread = xx.spread();
    texels([(&xx, spread), (&xy, spread), (&yy, spread), (&beams, 1.0)])
}
