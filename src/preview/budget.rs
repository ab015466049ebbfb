//! Chooses the size and the level of detail of a draft so that it fits the frame budget.

use crate::render::{Pass, PassTimes};

/// Drafts aim this far inside the budget, since the next frame may cost more than the last.
const MARGIN: f64 = 0.96;
const SMALLEST_SCALE: f64 = 0.125;
/// Drafts turn coarse when fine ones would be under the first share of the pane's width, and fine
/// again when coarse ones could be over the second.
const COARSE_BETWEEN: [f64; 2] = [0.6, 1.4];

/// What has changed since the last draft.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pace {
    /// Something that the march depends on.
    Marching,
    /// Something else. A new size or level would mean a new march, so they hold.
    Held,
    /// Only the water, for a while now. It may take the time that marching no longer does.
    Steady,
}

pub(super) struct Budget {
    /// For fine drafts and for coarse ones: the milliseconds a pixel of each pass when it last ran, and
    /// last of reading the picture back.
    costs: [[f64; 5]; 2],
    scale: f64,
    coarse: bool,
}

impl Default for Budget {
    fn default() -> Self {
        Self { costs: [[0.0; 5]; 2], scale: 0.25, coarse: false }
    }
}

impl Budget {
    /// The share of the width that would fill the budget, once there is a draft to go by.
    fn fitting(&self, full: [u32; 2], budget_ms: f64, pace: Pace) -> Option<f64> {
        let first = if pace == Pace::Marching { Pass::March } else { Pass::Water };
        let cost: f64 = self.costs[usize::from(self.coarse)][first as usize..].iter().sum();
        (cost > 0.0).then(|| (MARGIN * budget_ms / (cost * f64::from(full[0]) * f64::from(full[1]))).sqrt())
    }

    pub fn wants_coarse(&self, full: [u32; 2], budget_ms: f64, pace: Pace) -> bool {
        let under = |scale: f64| scale < COARSE_BETWEEN[usize::from(self.coarse)];
        match pace {
            Pace::Marching => self.fitting(full, budget_ms, pace).is_some_and(under),
            Pace::Held => self.coarse,
            Pace::Steady => false,
        }
    }

    /// The size of the next draft.
    pub fn size(&mut self, full: [u32; 2], budget_ms: f64, pace: Pace, coarse: bool) -> [u32; 2] {
        self.coarse = coarse;
        if let Some(fitting) = self.fitting(full, budget_ms, pace).filter(|_| pace != Pace::Held) {
            let fitting = fitting.clamp(SMALLEST_SCALE, 1.0);
            // Sizes that flicker would make the picture shimmer.
            let slack = if pace == Pace::Marching { 0.97..1.03 } else { 0.9..1.2 };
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
        let costs = &mut self.costs[usize::from(self.coarse)];
        for (cost, ms) in costs.iter_mut().zip(times.passes.into_iter().chain([overhead])) {
            if ms > 0.0 {
                // One slow frame is often another program's doing, so it counts for at most triple.
                let now = ms / pixels;
                *cost = if *cost == 0.0 { now } else { 0.6 * *cost + 0.4 * now.min(3.0 * *cost) };
            }
        }
        // Water is drawn whenever the light is; if it took no time then, there is none.
        if times.passes[Pass::Light as usize] > 0.0 && times.passes[Pass::Water as usize] == 0.0 {
            costs[Pass::Water as usize] = 0.0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The width and the level that it settles on when a whole fine frame would take these times, and a
    /// coarse one half of them.
    fn settle(budget: &mut Budget, passes: [f64; 4], pace: Pace) -> (u32, bool) {
        let mut chosen = (0, false);
        for _ in 0..30 {
            let coarse = budget.wants_coarse([1000, 500], 40.0, pace);
            let size = budget.size([1000, 500], 40.0, pace, coarse);
            let share = f64::from(size[0] * size[1]) / if coarse { 1e6 } else { 5e5 };
            let times = PassTimes { passes: passes.map(|ms| ms * share), ..PassTimes::default() };
            budget.learn(size, times, times.total());
            chosen = (size[0], coarse);
        }
        chosen
    }

    #[test]
    fn the_draft_fills_the_budget_and_no_more() {
        let budget = &mut Budget::default();
        // 38.4 of 76.8 ms is half of the pixels.
        assert!(matches!(settle(budget, [30.0, 20.0, 20.0, 6.8], Pace::Marching), (686..=729, false)));
        assert!(matches!(settle(budget, [120.0, 80.0, 80.0, 27.2], Pace::Marching), (485..=516, true)));
        assert_eq!(settle(budget, [1e6, 1.0, 1.0, 1.0], Pace::Marching), (125, true));
        assert_eq!(settle(budget, [2.0, 2.0, 2.0, 1.0], Pace::Held), (125, true));
        assert_eq!(settle(budget, [2.0, 2.0, 2.0, 1.0], Pace::Marching), (1000, false));
    }

    #[test]
    fn steady_water_gets_the_time_that_marching_left() {
        assert!(matches!(settle(&mut Budget::default(), [60.0, 42.0, 30.0, 4.0], Pace::Steady), (830.., false)));
    }
}
