//! Chooses the size of a draft so that it fits the frame budget.

use crate::render::{Pass, PassTimes};

/// Drafts aim this far inside the budget, since the next frame may cost more than the last.
const MARGIN: f64 = 0.85;
const SMALLEST_SCALE: f64 = 0.125;

pub(super) struct Budget {
    /// Milliseconds a pixel, for each pass when it last ran, and last for reading the picture back.
    costs: [f64; 5],
    scale: f64,
    measured: bool,
}

impl Default for Budget {
    fn default() -> Self {
        Self { costs: [0.0; 5], scale: 0.25, measured: false }
    }
}

impl Budget {
    /// The size of the next draft. A new size means a new march, so unless one is needed anyway the
    /// size holds, except that `steady` water may take the time that marching no longer does.
    pub fn size(&mut self, full: [u32; 2], budget_ms: f64, marches: bool, steady: bool) -> [u32; 2] {
        if self.measured && (marches || steady) {
            let first = if marches { Pass::March } else { Pass::Water };
            let cost = self.costs[first as usize..].iter().sum::<f64>() * f64::from(full[0]) * f64::from(full[1]);
            let fitting = (MARGIN * budget_ms / cost).sqrt().clamp(SMALLEST_SCALE, 1.0);
            // Sizes that flicker would make the picture shimmer.
            let slack = if marches { 0.97..1.06 } else { 0.9..1.2 };
            if !slack.contains(&(fitting / self.scale)) || fitting == 1.0 {
                self.scale = fitting.min(1.5 * self.scale);
            }
        }
        full.map(|side| (f64::from(side) * self.scale).round().max(1.0) as u32)
    }

    /// Takes in a draft of `size` that took `spent` milliseconds in all.
    pub fn learn(&mut self, size: [u32; 2], times: PassTimes, spent: f64) {
        let pixels = f64::from(size[0]) * f64::from(size[1]);
        let overhead = (spent - times.total()).max(1e-3);
        for (cost, ms) in self.costs.iter_mut().zip(times.passes.into_iter().chain([overhead])) {
            if ms > 0.0 {
                // One slow frame is often another program's doing, so it counts for at most triple.
                let now = ms / pixels;
                *cost = if *cost == 0.0 { now } else { 0.6 * *cost + 0.4 * now.min(3.0 * *cost) };
            }
        }
        // Water is drawn whenever the light is; if it took no time then, there is none.
        if times.passes[Pass::Light as usize] > 0.0 && times.passes[Pass::Water as usize] == 0.0 {
            self.costs[Pass::Water as usize] = 0.0;
        }
        self.measured = true;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The width that it settles on when a whole frame would take these times.
    fn settled_width(passes: [f64; 4], marches: bool) -> u32 {
        let mut budget = Budget::default();
        let mut size = [0, 0];
        for _ in 0..30 {
            size = budget.size([1000, 500], 40.0, marches, !marches);
            let share = f64::from(size[0] * size[1]) / 500_000.0;
            let times = PassTimes { passes: passes.map(|ms| ms * share), ..PassTimes::default() };
            budget.learn(size, times, times.total());
        }
        size[0]
    }

    #[test]
    fn the_draft_fills_the_budget_and_no_more() {
        // 34 of 136 ms is a quarter of the pixels.
        assert!((470..=515).contains(&settled_width([60.0, 42.0, 30.0, 4.0], true)));
        assert_eq!(settled_width([2.0, 2.0, 2.0, 1.0], true), 1000);
        assert_eq!(settled_width([1e6, 1.0, 1.0, 1.0], true), 125);
    }

    #[test]
    fn steady_water_gets_the_time_that_marching_left() {
        assert!(settled_width([60.0, 42.0, 30.0, 4.0], false) >= 830);
    }
}
