//! Gathers the samples of the finished picture a slice at a time. Its tiles take turns, a round each.
//!
//! A large pane is drawn in tiles. Only their means are kept, so 4K needs little more memory than Full HD.

use std::collections::VecDeque;

use super::frame::{DevicePicture, PicturePool, room_for};
use super::request::Request;
use crate::render::sampling;
use crate::render::schedule::{Samples, Schedule};
use crate::render::tile::{Apron, GRID, Tile, split};
use crate::render::{Canvas, Coverage, Encoding, Output, PICTURE, Progress, Shot, Show, Submission, Times};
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
    /// Whether the tiles are still giving their parts of the bloom, which comes first.
    is_glare: bool,
}

/// Traced light has more noise than a draft has error, until it has this many samples.
const FEWEST_TRACED: u32 = 4;

/// How far one canvas has got with one picture.
#[derive(Default)]
pub(super) struct Refiner {
    tiles: Vec<(Tile, Schedule)>,
    /// The slot that no tile's mean is in.
    spare: u32,
    /// The count that every tile's schedule has reached.
    pub samples: u32,
    /// The tile whose turn it is for one more round.
    next: usize,
    /// The readings of the tiles' noise that the next round has yet to use.
    noise: VecDeque<Submission>,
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

/// Shots with all the shaders that gathering and developing these samples takes.
pub(super) fn accumulating(shot: Shot<'_>, samples: Samples) -> [Shot<'_>; 2] {
    let batch = samples.batch(shot.scene);
    [Output::after(0, None), Output::after(1, Some(Encoding::InPlace))].map(|output| Shot { output, batch, ..shot })
}

/// Every shot that refining `request` takes, and the draft that lies under the result.
pub(super) fn shots(request: &Request) -> Vec<Shot<'_>> {
    let shot = Shot { coverage: coverage(request), ..request.shot(request.size) };
    if request.show != Show::Picture {
        return vec![Shot { output: Output::after(0, Some(Encoding::InPlace)), ..shot }];
    }
    let under = Shot { output: Output::Draft { overlay: Some(request.size) }, ..request.shot(request.size) };
    accumulating(shot, request.sampling()).into_iter().chain(request.water_moves().then_some(under)).collect()
}

fn coverage(request: &Request) -> Coverage {
    if request.water_moves() { Coverage::NoWater } else { Coverage::Opaque }
}

impl Refiner {
    pub fn has_begun(&self) -> bool {
        !self.tiles.is_empty()
    }

    /// Whether the last picture is behind the samples or the exposure.
    pub fn has_to_develop(&self, request: &Request) -> bool {
        self.developing.is_some() || self.developed_with.as_ref().is_some_and(|post| *post != request.scene.post)
    }

    /// Gives the times of the last round of samples that has finished, once.
    pub fn collect(&mut self, canvas: &mut Canvas) -> anyhow::Result<Option<Times>> {
        let mut last = None;
        for times in canvas.collect()? {
            self.round.merge(&times);
            if self.round_ends.pop_front_if(|end| *end <= times.shot).is_some() {
                last = Some(std::mem::take(&mut self.round));
            }
        }
        Ok(last)
    }

    fn lay_tiles(&mut self, canvas: &mut Canvas, request: &Request) {
        let even = |axis: usize| {
            let count = request.size[axis].div_ceil(LARGEST_TILE[axis]);
            request.size[axis].div_ceil(count).next_multiple_of(GRID)
        };
        let tiles = split(request.size, [0, 1].map(even), Apron::of(&request.scene, request.size));
        let largest = [0, 1].map(|axis| tiles.iter().map(|tile| tile.drawn.size[axis]).max().unwrap_or_default());
        canvas.reserve(room_for(sampling::room_for(largest), canvas.gpu()));
        self.spare = tiles.len() as u32;
        let schedule = |tile: Tile, slot: u32| Schedule::new(request.sampling(), &request.scene, tile.drawn.size, slot);
        self.tiles = tiles.into_iter().zip(0..).map(|(tile, slot)| (tile, schedule(tile, slot))).collect();
    }

    /// Whether the next tile's round is planned. It is not while the tile's noise has not come back.
    fn has_round(&mut self) -> anyhow::Result<bool> {
        let (_, schedule) = &mut self.tiles[self.next];
        if schedule.wants_noise()
            && let Some(reading) = self.noise.pop_front_if(|reading| reading.is_done() != Ok(false))
        {
            schedule.hear(&reading.texels()?);
        }
        Ok(!schedule.wants_noise())
    }

    /// [`Self::samples`], with part of a round counted.
    pub fn progress(&self) -> u32 {
        let sum: f64 = self.tiles.iter().map(|(_, schedule)| schedule.progress(0.0)).sum();
        (sum / self.tiles.len().max(1) as f64) as u32
    }

    fn development(&self, Request { scene, .. }: &Request) -> Developing {
        Developing { scene: scene.clone(), tile: 0, is_glare: scene.post.bloom.is_some() && self.tiles.len() > 1 }
    }

    fn begin_shot(&mut self, canvas: &mut Canvas, request: &Request, pool: &mut PicturePool) -> anyhow::Result<u64> {
        let shot = Shot { coverage: coverage(request), ..request.shot(request.size) };
        let (tile, schedule) = &self.tiles[self.developing.as_ref().map_or(self.next, |developing| developing.tile)];
        let (tile, mean) = (*tile, schedule.mean);
        // A target has one sample, and is shown while the tile's passes still hold it.
        let develop = (request.show != Show::Picture).then_some(Encoding::InPlace);
        let shot = match &self.developing {
            Some(Developing { scene, is_glare, .. }) => {
                let output = if *is_glare { Output::Glare(mean) } else { Output::Develop(mean, Encoding::InPlace) };
                Shot { scene, tile, output, ..shot }
            }
            None => schedule.shot(Shot { tile, ..shot }, self.spare, develop),
        };
        if self.picture.is_none() && (self.developing.is_some() || develop.is_some()) {
            self.picture = Some(pool.take(canvas.gpu(), request.size, request.size)?);
        }
        canvas.begin(&shot, self.picture.iter().map(|picture| (PICTURE, picture.texture.view.clone())).collect())
    }

    /// Makes one submission. There must be a sample to take or a picture to develop.
    pub fn advance(
        &mut self,
        canvas: &mut Canvas,
        request: &Request,
        pool: &mut PicturePool,
    ) -> anyhow::Result<Refined> {
        if !self.has_begun() {
            self.lay_tiles(canvas, request);
        }
        if self.developing.is_none() && self.has_to_develop(request) {
            (self.developing, self.begun) = (Some(self.development(request)), None);
        }
        if self.developing.is_none() && !self.has_round()? {
            return Ok(Refined::Blocked);
        }
        let shot = self.begun.map_or_else(|| self.begin_shot(canvas, request, pool), Ok)?;
        self.begun = Some(shot);
        match canvas.advance()? {
            Progress::Blocked => return Ok(Refined::Blocked),
            Progress::Partway(_) => return Ok(Refined::Worked),
            Progress::Submitted => self.begun = None,
        }

        let is_whole = match &mut self.developing {
            Some(developing) => {
                developing.tile = (developing.tile + 1) % self.tiles.len();
                developing.tile == 0 && !std::mem::take(&mut developing.is_glare)
            }
            None => self.note_shot(canvas, request, shot)?,
        };
        let Some(picture) = self.picture.take_if(|_| is_whole) else { return Ok(Refined::Worked) };
        self.developed_with = self.developing.take().map(|developing| developing.scene.post);
        Ok(Refined::Picture(picture))
    }

    /// Moves on to the next batch or tile, and says whether that ends a round.
    fn note_shot(&mut self, canvas: &mut Canvas, request: &Request, shot: u64) -> anyhow::Result<bool> {
        let (_, schedule) = &mut self.tiles[self.next];
        if !schedule.advance(&mut self.spare) {
            return Ok(false);
        }
        if schedule.wants_noise() {
            self.noise.push_back(canvas.ask_for_noise()?);
        }
        let samples = schedule.mean.samples;
        self.next = (self.next + 1) % self.tiles.len();
        if self.next == 0 {
            self.samples = samples;
            self.round_ends.push_back(shot);
            // Later samples change too little to be worth showing one by one.
            let fewest = if request.scene.lights.tracing().is_some() { FEWEST_TRACED } else { 1 };
            if request.show == Show::Picture
                && ((samples.is_power_of_two() && samples >= fewest) || samples == request.samples())
            {
                self.developing = Some(self.development(request));
            }
        }
        Ok(self.next == 0)
    }
}
