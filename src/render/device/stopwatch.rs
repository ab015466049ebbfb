//! Times draws by the GPU's timestamps, for as long as the clock bears them out.
//!
//! Timestamps may be missing, read zero, repeat those of an earlier submission, or tick at another rate than the
//! driver says. The clock cannot tell one draw from the next, but it does say how long a submission can have taken.

use web_time::Instant;

/// The most draws that one submission can time apart.
pub(in crate::render) const LAPS: usize = 16;

/// Each plausible submission adds one to the credit, and each implausible one takes away this much.
const PENALTY: i32 = 4;
const CREDIT: std::ops::RangeInclusive<i32> = -16..=10;
const TRUSTED_FROM: i32 = 2;

/// How long a submission took, in milliseconds.
#[derive(Clone, Debug, Default)]
pub(in crate::render) struct Timing {
    /// By the clock, from when the device was free for it.
    pub busy_ms: f64,
    /// Each timed draw, if the timestamps can be trusted.
    pub laps: Option<Vec<f64>>,
}

/// What is known of a submission that has just finished.
pub(super) struct Finish<'a> {
    pub submitted: Instant,
    pub finished: Instant,
    /// The start and the end of each lap.
    pub ticks: &'a [[u64; 2]],
    /// The driver also compiled or cleared something, so the clock is no fair witness.
    pub was_delayed: bool,
}

pub(super) struct Stopwatch {
    ms_per_tick: f64,
    credit: i32,
    last_tick: u64,
    last_finished: Option<Instant>,
}

impl Stopwatch {
    pub fn new(nanoseconds_per_tick: f32) -> Self {
        Self { ms_per_tick: f64::from(nanoseconds_per_tick) * 1e-6, credit: 0, last_tick: 0, last_finished: None }
    }

    pub fn is_trusted(&self) -> bool {
        self.credit >= TRUSTED_FROM
    }

    /// Submissions have to be given in the order in which they finish.
    pub fn time(&mut self, Finish { submitted, finished, ticks, was_delayed }: Finish<'_>) -> Timing {
        let ms_since = |start: Instant| finished.saturating_duration_since(start).as_secs_f64() * 1e3;
        let busy_ms = ms_since(self.last_finished.replace(finished).map_or(submitted, |last| last.max(submitted)));
        let Some(&[_, last_end]) = ticks.last() else { return Timing { busy_ms, laps: None } };

        let mut cursor = std::mem::replace(&mut self.last_tick, last_end);
        let is_fresh = last_end > cursor && ticks.iter().all(|[start, end]| *start > 0 && end >= start);
        // A GPU may start one draw before the last has ended.
        let lap = |&[start, end]: &[u64; 2]| {
            let ticks = end.saturating_sub(start.max(cursor));
            cursor = cursor.max(end);
            ticks as f64 * self.ms_per_tick
        };
        let laps: Vec<f64> = ticks.iter().map(lap).collect();
        let total: f64 = laps.iter().sum();
        let is_too_short = busy_ms > 4.0 * total + 10.0 && !was_delayed;
        let is_plausible = is_fresh && total <= 1.1 * ms_since(submitted) + 0.1 && !is_too_short;
        self.credit = (self.credit + if is_plausible { 1 } else { -PENALTY }).clamp(*CREDIT.start(), *CREDIT.end());
        Timing { busy_ms, laps: (is_plausible && self.is_trusted()).then_some(laps) }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    /// How many of twenty submissions of 30 ms each are timed by the ticks that `of` gives them.
    fn trusted(of: impl Fn(u64) -> [u64; 2]) -> usize {
        let (mut stopwatch, start) = (Stopwatch::new(1e6), Instant::now());
        let at = |ms: u64| start + Duration::from_millis(ms);
        let time = |turn: u64| {
            // Each is queued while the one before it runs.
            let (submitted, finished) = (at(30 * turn.saturating_sub(1)), at(30 * turn + 30));
            let timing = stopwatch.time(Finish { submitted, finished, ticks: &[of(turn)], was_delayed: false });
            assert!((timing.busy_ms - 30.0).abs() < 1e-6);
            timing.laps
        };
        (0..20).filter_map(time).count()
    }

    #[test]
    fn only_timestamps_that_the_clock_bears_out_are_used() {
        assert_eq!(trusted(|turn| [30 * turn + 1, 30 * turn + 29]), 19);
        assert_eq!(trusted(|_| [0, 0]), 0, "they read zero");
        assert_eq!(trusted(|_| [1, 29]), 0, "they are stale");
        assert_eq!(trusted(|turn| [1, 29].map(|tick| 30 * (turn / 2) + tick)), 0, "every other one is stale");
        assert_eq!(trusted(|turn| [1, 29].map(|tick| 40 * (30 * turn + tick))), 0, "they tick too fast");
        assert_eq!(trusted(|turn| [2 * turn + 1, 2 * turn + 2]), 0, "they tick too slowly");
    }
}
