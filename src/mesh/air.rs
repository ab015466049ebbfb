//! Floods the air inward from around the box.
//!
//! A block is sampled only once air has come up to it, and only if the estimate cannot show it to be empty. So nothing
//! deep in the solid is sampled, and a sealed void counts as solid, with whatever floats in it.

use std::collections::VecDeque;

use glam::{UVec3, Vec3};

use super::bits::{Bits, SIDE};
use super::grid::{index_in, places};
use super::sampler::Sampler;
use super::{MAX_TRIANGLES, between, refusal};
use crate::export::still::Listener;
use crate::render::{Query, Spot};

/// About this many blocks tell whether the solid has an inside.
const TRIAL_BLOCKS: usize = 1024;
/// It has if there are this many samples just inside for each one just outside. A smooth solid has one, and a Mandelbulb
/// under a third. The second is for plain solids and flat folds, whose estimate is exact however thin their walls are.
const LEAST_INSIDE: [f32; 2] = [0.5, 0.2];

/// What is known of a block: one of these, or else its place among those that are sampled.
type State = u32;
const UNKNOWN: State = State::MAX;
const EMPTY: State = State::MAX - 1;
const FLOODED: State = State::MAX - 2;

struct Block {
    at: UVec3,
    /// The samples that are air, once the device has told.
    air: Option<Bits>,
    /// Those that the air outside has reached. Until then, those that it has come up to.
    flooded: Bits,
}

/// The air that is joined to the outside.
pub(super) struct Air {
    /// In blocks.
    pub size: UVec3,
    states: Vec<State>,
    blocks: Vec<Block>,
    /// The blocks from which the flood has yet to spread.
    front: VecDeque<UVec3>,
    /// Whether a block that passed for empty has turned out not to be.
    was_misled: bool,
}

impl Air {
    /// All but the `occupied` blocks are taken to be empty.
    pub fn new(size: UVec3, occupied: &[UVec3]) -> Self {
        let mut states = vec![EMPTY; size.element_product() as usize];
        occupied.iter().for_each(|at| states[index_in(size, *at)] = UNKNOWN);
        Self { size, states, blocks: Vec::new(), front: VecDeque::new(), was_misled: false }
    }

    /// Beyond the last block, all is air.
    pub fn in_block(&self, at: UVec3) -> Bits {
        match if at.cmplt(self.size).all() { self.states[index_in(self.size, at)] } else { FLOODED } {
            FLOODED => Bits::ALL,
            UNKNOWN | EMPTY => Bits::NONE,
            place => self.blocks[place as usize].flooded,
        }
    }

    pub fn sampled(&self) -> impl Iterator<Item = UVec3> {
        self.blocks.iter().map(|block| block.at)
    }

    /// Each side of a block as an axis and whether it is the far one, with the block beyond it if there is one.
    fn sides(&self, at: UVec3) -> impl Iterator<Item = (usize, bool, Option<UVec3>)> + use<> {
        let size = self.size;
        (0..6).map(move |side| {
            let (axis, is_next) = (side / 2, side % 2 == 1);
            let beyond = if is_next { at + UVec3::AXES[axis] } else { at.wrapping_sub(UVec3::AXES[axis]) };
            (axis, is_next, beyond.cmplt(size).all().then_some(beyond))
        })
    }

    fn want(&mut self, at: UVec3, flooded: Bits) {
        self.states[index_in(self.size, at)] = self.blocks.len() as State;
        self.blocks.push(Block { at, air: None, flooded });
    }

    /// Air has come up to these samples of a block.
    fn enter(&mut self, at: UVec3, samples: impl FnOnce() -> Bits) {
        let state = &mut self.states[index_in(self.size, at)];
        if *state == FLOODED {
            return;
        }
        let samples = samples();
        match *state {
            _ if samples == Bits::NONE => {}
            UNKNOWN => self.want(at, samples),
            EMPTY => {
                *state = FLOODED;
                self.front.push_back(at);
            }
            place => {
                let block = &mut self.blocks[place as usize];
                let new = samples & block.air.unwrap_or(Bits::ALL) & !block.flooded;
                if new != Bits::NONE {
                    block.flooded = block.air.map_or(block.flooded | new, |air| (block.flooded | new).flooded(air));
                    self.front.extend(block.air.map(|_| at));
                }
            }
        }
    }

    /// The samples of a block that are outermost in the grid.
    fn rim(&self, at: UVec3) -> Bits {
        let open = self.sides(at).filter(|(.., beyond)| beyond.is_none());
        open.fold(Bits::NONE, |rim, (axis, is_next, _)| rim | Bits::ALL.across(axis, !is_next))
    }

    /// Starts the flood afresh, from all round.
    pub fn pour(&mut self) {
        self.states.iter_mut().filter(|state| **state == FLOODED).for_each(|state| *state = EMPTY);
        self.blocks.iter_mut().for_each(|block| block.flooded = Bits::NONE);
        self.was_misled = false;
        let last = self.size - 1;
        for at in places(self.size).filter(|at| at.min_element() == 0 || at.cmpeq(last).any()) {
            let rim = self.rim(at);
            self.enter(at, || rim);
        }
    }

    /// Spreads the flood as far as what is known allows, and gives the blocks that it waits for. `known` are sampled.
    pub fn spread(&mut self, known: usize) -> Vec<UVec3> {
        while let Some(at) = self.front.pop_front() {
            let flooded = self.in_block(at);
            for (axis, is_next, beyond) in self.sides(at) {
                beyond.inspect(|beyond| self.enter(*beyond, || flooded.across(axis, is_next)));
            }
        }
        if known == self.blocks.len() && self.was_misled {
            self.pour();
            return self.spread(known);
        }
        self.sampled().skip(known).collect()
    }

    /// Takes the samples of the block that was wanted at this `place`.
    pub fn learn(&mut self, place: usize, air: Bits) {
        let at = self.blocks[place].at;
        let air = air | self.rim(at);
        let block = &mut self.blocks[place];
        (block.air, block.flooded) = (Some(air), block.flooded.flooded(air));
        self.front.push_back(at);
        // An estimate that overshoots shows itself by a solid that runs into an empty block.
        for (axis, is_next, beyond) in self.sides(at) {
            let is_empty = |beyond: &UVec3| matches!(self.states[index_in(self.size, *beyond)], EMPTY | FLOODED);
            if let Some(beyond) = beyond.filter(is_empty).filter(|_| (!air).across(axis, is_next) != Bits::NONE) {
                self.want(beyond, Bits::NONE);
                self.was_misled = true;
            }
        }
    }
}

fn spots(blocks: &[UVec3]) -> impl ExactSizeIterator<Item = Spot> {
    blocks.iter().map(|at| Spot::new((at * SIDE).as_vec3(), Vec3::ZERO))
}

/// Whether the estimate goes on falling inside the solid, as that of a solid does whose walls the grid resolves.
async fn has_inside(sampler: &mut Sampler<'_>, occupied: &[UVec3], progress: Listener<'_>) -> anyhow::Result<bool> {
    let shape = sampler.original.formula.shape();
    if sampler.original.march.within_only || shape.is_never_negative() {
        return Ok(sampler.original.march.within_only);
    }
    let (mut outside, mut inside) = (0.0, 0.0);
    let tried = spots(occupied).step_by((occupied.len() / TRIAL_BLOCKS) | 1);
    let count = |[_, near, deep, _]: [f32; 4]| (outside, inside) = (outside + near, inside + deep);
    sampler.ask(Query::Block, tried, count, progress).await?;
    log::debug!("{inside} samples lie just inside the solid, and {outside} just outside");
    Ok(inside >= LEAST_INSIDE[usize::from(shape.is_exact())] * outside)
}

/// It also decides whether the sampler gives the solid a shell.
pub(super) async fn explore(sampler: &mut Sampler<'_>, progress: Listener<'_>) -> anyhow::Result<Air> {
    let occupied = sampler.occupied(SIDE, 1.5, false, &between(progress, 0.0, 0.1)).await?;
    let has_inside = has_inside(sampler, &occupied, &|_| progress(0.1)).await?;
    sampler.set_shell(!has_inside);
    let mut air = Air::new(sampler.grid.samples.map(|count| count.div_ceil(SIDE)), &occupied);
    let (mut known, mut crossings, mut share) = (0, 0, 0.1);
    air.pour();
    loop {
        let mut wanted = air.spread(known);
        if wanted.is_empty() {
            log::debug!("{known} of {} blocks are sampled", air.states.len());
            return Ok(air);
        }
        // Nothing tells how far the flood will go. It is likely to take a few more rounds like the next.
        let likely = (known + 3 * wanted.len()).min(occupied.len().max(known + wanted.len()));
        wanted.truncate(4 * Query::Block.most_points());
        let next = (0.1 + 0.9 * (known + wanted.len()) as f64 / likely as f64).max(share);
        let mut columns = Vec::new();
        let keep = |[bits, ..]: [f32; 4]| columns.push(bits as u64);
        sampler.ask(Query::Block, spots(&wanted), keep, &between(progress, share, next)).await?;
        for columns in columns.chunks(Query::Block.answers_a_point()) {
            let layer = |z: usize| columns.iter().rfold(0, |word, column| (word << 1) | ((column >> z) & 1));
            let bits = Bits(std::array::from_fn(layer));
            let inner = |axis: usize| (bits ^ bits.pulled(axis, bits)) & Bits::ALL.pulled(axis, Bits::NONE);
            crossings += u64::from((0..3).map(|axis| inner(axis).count()).sum::<u32>());
            air.learn(known, bits);
            known += 1;
        }
        // A crossing makes two triangles, and one in eight lies between two blocks.
        if 2 * crossings * 8 / 7 > MAX_TRIANGLES {
            let most = MAX_TRIANGLES / 1_000_000;
            let cause = format!("the mesh would have over {most} million triangles, the limit; lower the resolution");
            return Err(refusal(sampler.original, cause));
        }
        share = next;
    }
}
