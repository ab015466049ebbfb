//! What a job and the window tell each other while it runs.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use web_time::Instant;

use crate::platform::lock;

/// The time left is not guessed from less work than this.
const LEAST_SPAN: Duration = Duration::from_secs(1);

/// How far some work has got, and how fast.
#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    pub share: f64,
    /// The share and the time of the first advance. What went before, such as compiling and the part that an earlier
    /// run did, says nothing of the speed.
    first_advance: Option<(f64, Instant)>,
    last_report: Option<Instant>,
}

impl Progress {
    pub fn note(&mut self, share: f64, now: Instant) {
        if self.last_report.replace(now).is_some() && share > self.share {
            self.first_advance.get_or_insert((share, now));
        }
        self.share = share;
    }

    pub fn time_left(&self) -> Option<Duration> {
        let (from, since) = self.first_advance?;
        let span = Some(self.last_report? - since).filter(|span| *span >= LEAST_SPAN)?;
        Duration::try_from_secs_f64(span.as_secs_f64() * (1.0 - self.share).max(0.0) / (self.share - from)).ok()
    }

    /// The percent that is done, and the time left once that is known.
    pub fn describe(&self) -> String {
        let left = match self.time_left().map(|left| left.as_secs() + 1) {
            None => return format!("{:.0}%", 100.0 * self.share),
            Some(seconds @ ..20) => format!("{seconds} s"),
            Some(seconds @ ..90) => format!("{} s", seconds.next_multiple_of(5)),
            Some(seconds @ ..5400) => format!("{} min", (seconds + 30) / 60),
            Some(seconds) => format!("{:.1} h", seconds as f64 / 3600.0),
        };
        format!("{:.0}%, about {left} left", 100.0 * self.share)
    }
}

/// Counts the jobs that are timing something. The live picture waits for them, so as not to disturb that.
#[derive(Clone)]
pub(super) struct Timers(Arc<AtomicUsize>, egui::Context);

impl Timers {
    pub fn new(context: &egui::Context) -> Self {
        Self(Arc::default(), context.clone())
    }

    pub fn are_running(&self) -> bool {
        self.0.load(Ordering::SeqCst) > 0
    }
}

/// Counts as a timer until it is dropped.
pub(super) struct Quiet<'a>(&'a Timers);

impl Drop for Quiet<'_> {
    fn drop(&mut self) {
        self.0.0.fetch_sub(1, Ordering::SeqCst);
        super::wake(&self.0.1);
    }
}

pub(super) struct Watch {
    progress: Mutex<Progress>,
    is_cancelled: AtomicBool,
    timers: Timers,
}

impl Watch {
    pub fn new(timers: &Timers) -> Self {
        Self { progress: Mutex::default(), is_cancelled: AtomicBool::new(false), timers: timers.clone() }
    }

    /// The job's listener. It fails once the job has been cancelled.
    pub fn report(&self, share: f64) -> anyhow::Result<()> {
        lock(&self.progress).note(share, Instant::now());
        anyhow::ensure!(!self.is_cancelled.load(Ordering::SeqCst), "cancelled");
        Ok(())
    }

    /// Has the live picture wait for as long as the result is kept.
    pub fn quiet(&self) -> Quiet<'_> {
        self.timers.0.fetch_add(1, Ordering::SeqCst);
        super::wake(&self.timers.1);
        Quiet(&self.timers)
    }

    pub fn progress(&self) -> Progress {
        *lock(&self.progress)
    }

    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::SeqCst);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_counts_neither_compiling_nor_what_an_earlier_run_did() {
        let (mut progress, start) = (Progress::default(), Instant::now());
        let mut after = |seconds: u64, share: f64| {
            progress.note(share, start + Duration::from_secs(seconds));
            progress.describe()
        };
        // It resumes at a half, compiles for a minute, and then takes ten seconds for each hundredth.
        assert_eq!([after(0, 0.5), after(60, 0.51)], ["50%", "51%"]);
        assert_eq!([after(70, 0.52), after(535, 0.986)], ["52%, about 8 min left", "99%, about 14 s left"]);
    }
}
