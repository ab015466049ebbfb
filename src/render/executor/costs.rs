//! Learns what a pixel costs each draw, so that a submission is as long as it is meant to be.
//!
//! A slice is never much larger than all that has been timed of the same draw in the same view. So the first
//! ones are tiny, and a costly part of the picture is found before much of it is drawn at once.

use std::collections::HashMap;

use crate::render::device::Gpu;
use crate::render::recording::Part;

/// A slice may have this many times the pixels that have been timed.
const GROWTH: f64 = 3.0;
/// A draw that does not march starts with this many times the pixels of one that does.
const UNMARCHED: f64 = 32.0;
/// The smallest slice, as a share of the first.
const SMALLEST: f64 = 0.125;

/// The pixels in the first slice of a draw that marches. Fewer would leave part of the device idle, and so take as long.
#[derive(Clone, Copy)]
pub(super) struct Breadth(f64);

impl Breadth {
    const CPU: Self = Self(2048.0);
    /// An integrated GPU, or one that a browser does not tell of.
    const SMALL_GPU: Self = Self(65_536.0);
    /// The 132 multiprocessors of an H100 hold 2048 threads each.
    const LARGE_GPU: Self = Self(132.0 * 2048.0);

    pub fn of(gpu: &Gpu) -> Self {
        match gpu.info().device_type {
            _ if gpu.quirks().is_on_cpu => Self::CPU,
            wgpu::DeviceType::DiscreteGpu => Self::LARGE_GPU,
            _ => Self::SMALL_GPU,
        }
    }
}

/// How much of what has been timed still holds for the next shot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::render) enum Change {
    /// The camera has moved a little, at most.
    Slight,
    /// The scene has been edited.
    Edit,
    /// It is another view.
    Cut,
}

/// What costs are kept by: a hash of the pipeline, and for a draw that marches, what part of the picture it draws.
pub(super) type Key = (u64, Option<Part>);

#[derive(Default)]
struct Cost {
    /// What a slice takes however small it is. Without this, a slow start would make the slices ever smaller.
    fixed_ms: f64,
    ms_per_pixel: f64,
    /// The pixels that these rest on, and those of the last slice.
    timed: f64,
    last: f64,
}

pub(super) struct Costs {
    known: HashMap<Key, Cost>,
    breadth: Breadth,
    /// Counts changes, so that a slice which finishes after one is not learnt from.
    pub epoch: u64,
}

impl Costs {
    pub fn new(breadth: Breadth) -> Self {
        Self { known: HashMap::new(), breadth, epoch: 0 }
    }

    /// The next shot has `pixels`, and differs from the last by `change`.
    pub fn invalidate_estimates(&mut self, change: Change, pixels: f64) {
        match change {
            Change::Slight => return,
            Change::Edit => {
                let marching = self.known.iter_mut().filter(|((_, tile), _)| tile.is_some());
                marching.for_each(|(_, cost)| cost.timed = cost.timed.min(pixels / (16.0 * GROWTH)));
            }
            Change::Cut => self.known.retain(|(_, tile), _| tile.is_none()),
        }
        self.epoch += 1;
    }

    fn first_slice(&self, (_, tile): Key) -> f64 {
        self.breadth.0 * if tile.is_none() { UNMARCHED } else { 1.0 }
    }

    /// How many pixels may be drawn in about `ms`.
    pub fn allowance(&self, key: Key, ms: f64) -> f64 {
        let first = self.first_slice(key);
        let Some(cost) = self.known.get(&key) else { return first };
        // What passes for a fixed cost may be a few very costly pixels, so slices that count on it grow slowly.
        let most = if cost.fixed_ms > 0.25 * ms { 2.0 * cost.last } else { first.max(GROWTH * cost.timed) };
        ((ms - cost.fixed_ms).max(cost.fixed_ms) / cost.ms_per_pixel).min(most).max(SMALLEST * first)
    }

    pub fn expected_ms(&self, key: Key, pixels: f64) -> Option<f64> {
        self.known.get(&key).map(|cost| cost.fixed_ms + cost.ms_per_pixel * pixels)
    }

    pub fn learn(&mut self, key: Key, pixels: f64, ms: f64) {
        let is_smallest = pixels <= 1.5 * SMALLEST * self.first_slice(key);
        let cost = self.known.entry(key).or_default();
        cost.fixed_ms = if is_smallest { 0.9 * ms } else { cost.fixed_ms.min(0.9 * ms) };
        let now = (ms - cost.fixed_ms).max(1e-3) / pixels.max(1.0);
        // A rise counts at once, and a fall as far as the slice's size vouches for it.
        let weight = pixels / (pixels + (0.5 * cost.timed).min(2.0 * pixels)).max(1.0);
        cost.ms_per_pixel = now.max(cost.ms_per_pixel + weight * (now - cost.ms_per_pixel));
        (cost.timed, cost.last) = (cost.timed + pixels, pixels);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::render::Stage;
    use crate::render::executor::slices::Slices;
    use crate::render::tile::Rect;

    const KEY: Key = (0, Some(([0, 0], None)));

    /// The time of each slice of a tile in which `subject` costs this much a pixel, and the rest next to nothing.
    fn slice_times(costs: &mut Costs, subject: Rect, ms_per_pixel: f64) -> Vec<f64> {
        let (mut slices, mut times) = (Slices::of(Rect::sized([2048, 1088]), Stage::Fragment), Vec::new());
        let mut queued = std::collections::VecDeque::new();
        while !slices.is_done() {
            let rects = slices.take(costs.allowance(KEY, 30.0));
            let pixels = rects.iter().flat_map(|rect| rect.rows_in(Rect::sized([2048, 1088]))).flatten();
            let cost =
                |at: usize| if subject.contains([at as u32 % 2048, at as u32 / 2048]) { ms_per_pixel } else { 2e-6 };
            let (count, ms) = pixels.fold((0.0, 0.1), |(count, ms), at| (count + 1.0, ms + cost(at)));
            times.push(ms);
            // The next slice is sized before this one's time is known.
            queued.push_back((count, ms));
            queued.drain(..queued.len() - 1).for_each(|(count, ms)| costs.learn(KEY, count, ms));
        }
        times
    }

    #[test]
    fn a_costly_subject_under_an_empty_sky_makes_no_long_submission() {
        let mut costs = Costs::new(Breadth::CPU);
        assert!(slice_times(&mut costs, Rect::default(), 0.0).len() < 16);
        for (origin, size) in [([0, 800], [2048, 288]), ([1500, 400], [500, 500]), ([0, 0], [2048, 1088])] {
            costs.invalidate_estimates(Change::Cut, 0.0);
            let times = slice_times(&mut costs, Rect { origin, size }, 4e-3);
            assert!(times.iter().all(|ms| *ms < 100.0), "{times:?}");
            assert!(times.iter().sum::<f64>() / times.len() as f64 > 10.0, "{times:?}");
        }
    }

    #[test]
    fn a_large_gpu_is_kept_full_from_the_first_slice() {
        // It takes 2 ms for any number of pixels up to all that it holds.
        let (mut costs, mut slices) =
            (Costs::new(Breadth::LARGE_GPU), Slices::of(Rect::sized([3840, 2160]), Stage::Compute));
        let mut total_ms = 0.0;
        while !slices.is_done() {
            let pixels = slices.take(costs.allowance(KEY, 8.0)).iter().map(Rect::pixels).sum::<u64>() as f64;
            assert!(total_ms > 0.0 || pixels > 250_000.0, "{pixels}");
            let ms = 2.0 * (pixels / 270_336.0).max(1.0);
            costs.learn(KEY, pixels, ms);
            total_ms += ms;
        }
        assert!(total_ms < 1.1 * 2.0 * 3840.0 * 2160.0 / 270_336.0, "{total_ms}");
    }

    #[test]
    fn a_fixed_cost_is_told_from_costly_pixels() {
        let settled = |fixed_ms: f64, ms_per_pixel: f64| {
            let mut costs = Costs::new(Breadth::CPU);
            let slice = |_| {
                let pixels = costs.allowance(KEY, 8.0);
                costs.learn(KEY, pixels, fixed_ms + pixels * ms_per_pixel);
                pixels * ms_per_pixel
            };
            (0..80).map(slice).skip(60).fold([f64::MAX, 0.0], |[least, most], ms| [ms.min(least), ms.max(most)])
        };
        assert!(matches!(settled(16.0, 1e-4), [8.0..32.0, ..32.0]), "{:?}", settled(16.0, 1e-4));
        assert!(matches!(settled(0.0, 0.1), [_, ..60.0]), "{:?}", settled(0.0, 0.1));
    }
}
