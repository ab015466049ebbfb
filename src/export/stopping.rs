//! Says when a picture has had samples enough: at a level of noise, or when its time is up.
//!
//! Noise is measured on the picture as it is shown, denoiser and all. If the means of `a` samples and of `b` differ by `d`,
//! and the samples are independent, the second is off by `d·√(a/(b − a))`.

use web_time::Instant;

use crate::render::schedule::Limits;
use crate::render::tile::Tile;

/// Fewer samples than this say too little of the noise.
const FIRST_LOOK: u32 = 4;

/// The sampling of one tile.
pub(super) struct Turn {
    pub samples: u32,
    limits: Limits,
    tile: Tile,
    started: Instant,
    seconds: f64,
    /// The picture that was last looked at, and its samples.
    last: Option<(Vec<[f32; 4]>, u32)>,
    noise: Option<f64>,
}

impl Turn {
    /// The picture was `begun` then. What is left of its time is shared by their pixels with the tiles that come `later`.
    pub fn new<'a>(limits: Limits, tile: Tile, begun: Instant, later: impl Iterator<Item = &'a Tile>) -> Self {
        let share = tile.kept.pixels() as f64 / later.fold(tile.kept.pixels(), |sum, it| sum + it.kept.pixels()) as f64;
        let seconds = limits.seconds.map_or(f64::INFINITY, |all| share * (all - begun.elapsed().as_secs_f64()));
        Self { samples: 0, limits, tile, started: Instant::now(), seconds, last: None, noise: None }
    }

    /// How far it is toward the nearest of its limits.
    pub fn share(&self) -> f64 {
        let by_time = self.started.elapsed().as_secs_f64() / self.seconds.max(1e-9);
        let by_noise = self.limits.noise.zip(self.noise).map_or(0.0, |(wanted, noise)| (wanted / noise).powi(2));
        by_time.max(by_noise).max(f64::from(self.samples) / f64::from(self.limits.samples)).min(1.0)
    }

    pub fn is_over(&self) -> bool {
        self.samples > 0 && self.share() >= 1.0
    }

    pub fn wants_a_look(&self) -> bool {
        self.limits.noise.is_some() && self.samples >= self.last.as_ref().map_or(FIRST_LOOK, |(_, then)| 2 * then)
    }

    /// Takes the tile as it is shown now.
    pub fn look_at(&mut self, picture: Vec<[f32; 4]>) {
        if let Some((before, then)) = &self.last {
            let apart =
                |at: usize| (0..3).map(|part| f64::from(picture[at][part] - before[at][part]).powi(2)).sum::<f64>();
            let squares: f64 = self.tile.kept_rows().flatten().map(apart).sum();
            let mean = squares / (3 * self.tile.kept.pixels()) as f64;
            self.noise = Some((mean * f64::from(*then) / f64::from(self.samples - then)).sqrt());
        }
        self.last = Some((picture, self.samples));
    }

    pub fn report(&self) {
        let ([left, top], samples) = (self.tile.kept.origin, self.samples);
        log::info!("the tile at {left}, {top} took {samples} samples");
        if let Some((wanted, noise)) = self.limits.noise.zip(self.noise).filter(|(wanted, noise)| noise > wanted) {
            log::warn!("sampling stopped at {samples} samples, with the noise last at {noise:.4} rather than {wanted}");
        }
    }
}
