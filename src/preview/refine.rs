//! Gathers the samples of the finished picture, in the order in which `render` takes them, so the two agree to the
//! last bit.
//!
//! A large pane is drawn in tiles. Only their means are kept, so 4K needs little more memory than Full HD.

use std::collections::VecDeque;
use std::sync::Arc;

use super::frame::{DevicePicture, PicturePool, room_for};
use super::request::Request;
use crate::render::tile::{GRID, Tile, apron, split};
use crate::render::{Canvas, Coverage, Encoding, Gpu, Mean, Output, PICTURE, Progress, Shot, Show, Times};
use crate::scene::Scene;
use crate::scene::post::Post;

const LARGEST_TILE: [u32; 2] = [1280, 1088];

/// What a step came to.
pub(super) enum Refined {
    /// It waits for the device.
    Blocked,
    Worked,
    /// Every tile has been developed into this.
    Picture(DevicePicture),
}

/// The developing of every tile's mean into one picture.
struct Developing {
    /// With the exposure that it began with.
    scene: Scene,
    tile: usize,
}

pub(super) struct Refiner {
    canvas: Canvas,
    tiles: Vec<(Tile, Mean)>,
    /// The slot that no tile's mean is in.
    spare: u32,
    /// How many samples every tile has.
    pub samples: u32,
    /// The tile whose turn it is for one more.
    next: usize,
    developing: Option<Developing>,
    /// The picture that is being developed.
    picture: Option<DevicePicture>,
    /// The exposure of the last picture.
    developed_with: Option<Post>,
    /// The number of the shot that the canvas is partway through.
    begun: Option<u64>,
    /// The numbers of the shots that end a round of samples, and the times of the round so far.
    round_ends: VecDeque<u64>,
    round: Times,
}

/// Every shot that refining `request` takes, and the draft that lies under the result.
pub(super) fn shots(request: &Request) -> Vec<Shot<'_>> {
    let shot = Shot { coverage: coverage(request), ..request.shot(request.size) };
    if request.show != Show::Picture {
        return vec![Shot { output: Output::after(0, Some(Encoding::InPlace)), ..shot }];
    }
    let outputs = [Output::after(0, None), Output::after(1, Some(Encoding::InPlace))];
    let under = Shot { output: Output::Draft { overlay: Some(request.size) }, ..request.shot(request.size) };
    outputs.map(|output| Shot { output, ..shot }).into_iter().chain(request.water_moves().then_some(under)).collect()
}

fn coverage(request: &Request) -> Coverage {
    if request.water_moves() { Coverage::NoWater } else { Coverage::Opaque }
}

impl Refiner {
    pub fn new(gpu: &Arc<Gpu>) -> Self {
        let (tiles, spare, samples, next, developing, picture, developed_with, begun, round_ends, round) =
            Default::default();
        let canvas = Canvas::new(gpu);
        Self { canvas, tiles, spare, samples, next, developing, picture, developed_with, begun, round_ends, round }
    }

    /// Drops the samples, and keeps the targets.
    pub fn reset(&mut self) {
        self.canvas.cancel();
        self.tiles.clear();
        self.round_ends.clear();
        (self.samples, self.next, self.round) = Default::default();
        (self.developing, self.picture, self.developed_with, self.begun) = Default::default();
    }

    pub fn has_begun(&self) -> bool {
        !self.tiles.is_empty()
    }

    /// Whether the device has done all that it was given.
    pub fn is_idle(&self) -> bool {
        self.canvas.is_idle()
    }

    /// Whether the last picture is behind the samples or the exposure.
    pub fn has_to_develop(&self, request: &Request) -> bool {
        self.developing.is_some() || self.developed_with.as_ref().is_some_and(|post| *post != request.scene.post)
    }

    /// Gives the times of the last round of samples that has finished, once.
    pub fn collect(&mut self) -> anyhow::Result<Option<Times>> {
        let mut last = None;
        for times in self.canvas.collect()? {
            self.round.merge(&times);
            if self.round_ends.pop_front_if(|end| *end <= times.shot).is_some() {
                last = Some(std::mem::take(&mut self.round));
            }
        }
        Ok(last)
    }

    fn lay_tiles(&mut self, request: &Request) {
        let even = |axis: usize| {
            let count = request.size[axis].div_ceil(LARGEST_TILE[axis]);
            request.size[axis].div_ceil(count).next_multiple_of(GRID)
        };
        let tiles = split(request.size, [0, 1].map(even), apron(&request.scene, request.size));
        let largest = [0, 1].map(|axis| tiles.iter().map(|tile| tile.drawn.size[axis]).max().unwrap_or_default());
        self.canvas.reserve(room_for(largest, self.canvas.gpu()));
        self.spare = tiles.len() as u32;
        self.tiles = tiles.into_iter().zip(0..).map(|(tile, slot)| (tile, Mean { samples: 0, slot })).collect();
    }

    fn begin_shot(&mut self, request: &Request, pool: &mut PicturePool) -> anyhow::Result<u64> {
        let shot = Shot { coverage: coverage(request), ..request.shot(request.size) };
        let (tile, mean) = self.tiles[self.developing.as_ref().map_or(self.next, |developing| developing.tile)];
        // A target has one sample, and is shown while the tile's passes still hold it.
        let develop = (request.show != Show::Picture).then_some(Encoding::InPlace);
        let shot = match &self.developing {
            Some(Developing { scene, .. }) => {
                Shot { scene, tile, output: Output::Develop(mean, Encoding::InPlace), ..shot }
            }
            None => {
                let output = Output::Accumulate { mean, into: self.spare, develop };
                Shot { tile, sample: request.samples() - 1 - mean.samples, output, ..shot }
            }
        };
        if self.picture.is_none() && (self.developing.is_some() || develop.is_some()) {
            self.picture = Some(pool.take(self.canvas.gpu(), request.size, request.size)?);
        }
        self.canvas.begin(&shot, self.picture.iter().map(|picture| (PICTURE, picture.texture.view.clone())).collect())
    }

    /// Makes one submission of about `slice_ms`. There must be a sample to take or a picture to develop.
    pub fn advance(&mut self, request: &Request, slice_ms: f64, pool: &mut PicturePool) -> anyhow::Result<Refined> {
        if !self.has_begun() {
            self.lay_tiles(request);
        }
        if self.developing.is_none() && self.has_to_develop(request) {
            (self.developing, self.begun) = (Some(Developing { scene: request.scene.clone(), tile: 0 }), None);
        }
        let shot = self.begun.map_or_else(|| self.begin_shot(request, pool), Ok)?;
        self.begun = Some(shot);
        self.canvas.set_slice_ms(slice_ms);
        match self.canvas.advance()? {
            Progress::Blocked => return Ok(Refined::Blocked),
            Progress::Partway(_) => return Ok(Refined::Worked),
            Progress::Submitted => self.begun = None,
        }

        let is_whole = match &mut self.developing {
            Some(developing) => {
                developing.tile += 1;
                developing.tile == self.tiles.len()
            }
            None => self.note_sample(request, shot),
        };
        let Some(picture) = self.picture.take_if(|_| is_whole) else { return Ok(Refined::Worked) };
        self.developed_with = self.developing.take().map(|developing| developing.scene.post);
        Ok(Refined::Picture(picture))
    }

    /// Moves on to the next tile, and says whether that ends a round.
    fn note_sample(&mut self, request: &Request, shot: u64) -> bool {
        let (_, mean) = &mut self.tiles[self.next];
        *mean = Mean { samples: mean.samples + 1, slot: std::mem::replace(&mut self.spare, mean.slot) };
        self.next = (self.next + 1) % self.tiles.len();
        if self.next == 0 {
            self.samples += 1;
            self.round_ends.push_back(shot);
            // Later samples change too little to be worth showing one by one.
            if request.show == Show::Picture && (self.samples.is_power_of_two() || self.samples == request.samples()) {
                self.developing = Some(Developing { scene: request.scene.clone(), tile: 0 });
            }
        }
        self.next == 0
    }
}
