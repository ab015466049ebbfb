//! Chooses the size and the level of detail of a draft so that it fits the frame budget.
//!
//! A frame costs a fixed time, plus so much for each pixel that is marched, plus so much for each pixel that it is
//! upscaled to. The three are learnt apart: a smaller draft would do nothing for the first or the last.

use crate::render::{PASSES, Pass, Times};

/// Drafts aim this far inside the budget, since the next frame may cost more than the last.
const MARGIN: f64 = 0.96;
const SMALLEST_SCALE: f64 = 0.125;
/// Drafts turn coarse when fine ones would be under the first share of the pane's width, and fine
/// again when coarse ones could be over the second.
const COARSE_BETWEEN: [f64; 2] = [0.6, 1.4];
/// Marching gets this share of the budget, whatever the rest takes. A smaller draft would not save the frame rate.
const LEAST_SHARE: f64 = 0.4;
/// An upscaled picture fills the pane if that takes no more than this share of the budget. However much it takes,
/// it is this many times as wide as the draft.
const UPSCALING: (f64, f64) = (0.15, 1.15);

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

/// How one draft is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Choice {
    pub size: [u32; 2],
    pub is_coarse: bool,
    /// The size that it is upscaled to, if it is.
    pub upscaled: Option<[u32; 2]>,
}

/// A running mean. One slow frame is often another program's doing, so it counts for at most triple.
#[derive(Clone, Copy, Default)]
struct Smoothed(f64);

impl Smoothed {
    fn add(&mut self, now: f64) {
        self.0 = if self.0 == 0.0 { now } else { 0.6 * self.0 + 0.4 * now.min(3.0 * self.0) };
    }
}

pub(super) struct Budget {
    /// For fine drafts and for coarse ones: the milliseconds a pixel of each pass when it last ran.
    marching: [[Smoothed; PASSES.len()]; 2],
    /// The milliseconds of an upscaled pixel.
    upscaling: Smoothed,
    fixed_ms: Smoothed,
    scale: f64,
    last: Choice,
}

impl Default for Budget {
    fn default() -> Self {
        let (marching, upscaling, fixed_ms, last) = Default::default();
        Self { marching, upscaling, fixed_ms, scale: 0.25, last }
    }
}

fn pixels([width, height]: [u32; 2]) -> f64 {
    f64::from(width) * f64::from(height)
}

fn scaled(full: [u32; 2], scale: f64) -> [u32; 2] {
    full.map(|side| (f64::from(side) * scale).round().max(1.0) as u32)
}

impl Budget {
    /// The share of the width that would fill the budget, once there is a draft to go by.
    fn fitting(&self, full: [u32; 2], budget_ms: f64, pace: Pace) -> Option<f64> {
        let skipped = if pace == Pace::Marching { 0 } else { Pass::LIGHT.and_before().len() };
        let cost: f64 = self.marching[usize::from(self.last.is_coarse)][skipped..].iter().map(|cost| cost.0).sum();
        let upscaled = self.last.upscaled.filter(|_| pace == Pace::Marching).map_or(0.0, pixels);
        let left_ms = (MARGIN * budget_ms - self.fixed_ms.0 - self.upscaling.0 * upscaled).max(LEAST_SHARE * budget_ms);
        (cost > 0.0).then(|| (left_ms / (cost * pixels(full))).sqrt())
    }

    pub fn wants_coarse(&self, full: [u32; 2], budget_ms: f64, pace: Pace) -> bool {
        let under = |scale: f64| scale < COARSE_BETWEEN[usize::from(self.last.is_coarse)];
        match pace {
            Pace::Marching => self.fitting(full, budget_ms, pace).is_some_and(under),
            Pace::Held => self.last.is_coarse,
            Pace::Steady => false,
        }
    }

    /// The next draft for a pane of `full`.
    pub fn choose(&mut self, full: [u32; 2], budget_ms: f64, pace: Pace, [is_coarse, upscales]: [bool; 2]) -> Choice {
        self.last.is_coarse = is_coarse;
        if let Some(fitting) = self.fitting(full, budget_ms, pace).filter(|_| pace != Pace::Held) {
            let fitting = fitting.clamp(SMALLEST_SCALE, 1.0);
            // Sizes that flicker would make the picture shimmer.
            let slack = if pace == Pace::Marching { 0.97..1.03 } else { 0.9..1.2 };
            if !slack.contains(&(fitting / self.scale)) || fitting == 1.0 {
                self.scale = fitting.min(1.5 * self.scale);
            }
        }
        let upscaled = upscales.then(|| self.upscaled(full, budget_ms));
        self.last = Choice { size: scaled(full, self.scale), is_coarse, upscaled };
        self.last
    }

    fn upscaled(&self, full: [u32; 2], budget_ms: f64) -> [u32; 2] {
        let cost = self.upscaling.0 * pixels(full);
        let affordable = if cost > 0.0 { (UPSCALING.0 * budget_ms / cost).sqrt() } else { 0.0 };
        let wanted = scaled(full, affordable.max(UPSCALING.1 * self.scale).min(1.0));
        // Every change of size blurs what has been gathered, so it holds while it can.
        let holds = |[width, height]: &[u32; 2]| {
            let fits = *width <= full[0] && *height <= full[1] && wanted != full;
            fits && (0.85..1.15).contains(&(f64::from(*width) / f64::from(wanted[0])))
        };
        self.last.upscaled.filter(holds).unwrap_or(wanted)
    }

    /// Takes in a draft that took `times` on the device, and `other_ms` that nothing else overlaps.
    pub fn learn(&mut self, drawn: Choice, times: &Times, other_ms: f64) {
        let upscaling_ms = times.of_draws(&["upscale"]);
        if let Some(size) = drawn.upscaled {
            self.upscaling.add(upscaling_ms / pixels(size));
        }
        // The sky's harmonics and the calibration rays are as many at any size.
        self.fixed_ms.add(times.overhead_ms + times.of_draws(&["ambient", "calibrate", "stride"]) + other_ms);
        let costs = PASSES.iter().zip(&mut self.marching[usize::from(drawn.is_coarse)]);
        // Once one pass has run, a later one that did not has nothing to draw.
        for (pass, cost) in costs.skip_while(|(pass, _)| !times.ran(pass.name)) {
            let ms = times.of_pass_without(pass.name, &["upscale", "ambient", "calibrate", "stride"]);
            if times.ran(pass.name) { cost.add(ms.max(1e-6) / pixels(drawn.size)) } else { *cost = Smoothed::default() }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FULL: [u32; 2] = [1000, 500];

    /// What a device takes in all: each pass of a whole fine frame, and upscaling to the whole pane. A coarse frame
    /// takes half.
    #[derive(Default)]
    struct Device {
        passes: [f64; 4],
        upscaling: Option<f64>,
        fixed: f64,
    }

    /// What a budget of 40 ms settles on.
    fn settle_on(budget: &mut Budget, device: &Device, pace: Pace) -> Choice {
        for _ in 0..40 {
            let coarse = budget.wants_coarse(FULL, 40.0, pace);
            let choice = budget.choose(FULL, 40.0, pace, [coarse, device.upscaling.is_some()]);
            let (share, mut times) = (pixels(choice.size) / if coarse { 1e6 } else { 5e5 }, Times::default());
            [Pass::MARCH, Pass::LIGHT, Pass::WATER, Pass::POST]
                .iter()
                .zip(device.passes)
                .for_each(|(pass, ms)| times.add(pass.name, "draw", ms * share));
            if let Some((size, ms)) = choice.upscaled.zip(device.upscaling) {
                times.add("post", "upscale", ms * pixels(size) / 5e5);
            }
            budget.learn(choice, &times, device.fixed);
        }
        budget.last
    }

    fn settle(budget: &mut Budget, passes: [f64; 4], pace: Pace) -> (u32, bool) {
        let choice = settle_on(budget, &Device { passes, ..Device::default() }, pace);
        (choice.size[0], choice.is_coarse)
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

    #[test]
    fn what_a_smaller_draft_would_not_save_does_not_shrink_it() {
        let settle = |device: Device| settle_on(&mut Budget::default(), &device, Pace::Marching);
        let free = settle(Device { passes: [1.0; 4], upscaling: Some(2.0), fixed: 100.0 });
        assert_eq!(free, Choice { size: FULL, is_coarse: false, upscaled: Some(FULL) });
        // 38.4 − 10 − 4 of 48.8 ms is half of the pixels.
        let shared = settle(Device { passes: [12.2; 4], upscaling: Some(4.0), fixed: 10.0 });
        assert!((686..=729).contains(&shared.size[0]) && shared.upscaled == Some(FULL), "{shared:?}");
        // Upscaling to the whole pane would take more than the budget.
        let weak = settle(Device { passes: [200.0; 4], upscaling: Some(50.0), fixed: 0.0 });
        assert!(weak.size[0] > 270 && weak.upscaled.is_some_and(|[width, _]| (310..=430).contains(&width)), "{weak:?}");
    }
}
