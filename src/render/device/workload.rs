//! What a device has been through, for a report.

/// Times are in milliseconds, by the clock.
#[derive(Clone, Debug, Default)]
pub(crate) struct Workload {
    pub submissions: u64,
    pub longest_ms: f64,
    /// The longest in which the driver also compiled or cleared something. These do not count for the other.
    pub longest_delayed_ms: f64,
    pub pipelines: u64,
    pub compiling_ms: f64,
    /// The pipeline that took longest to make, and how long.
    pub slowest: (&'static str, f64),
}

impl Workload {
    pub(super) fn note_submission(&mut self, ms: f64, was_delayed: bool) {
        let longest = if was_delayed { &mut self.longest_delayed_ms } else { &mut self.longest_ms };
        *longest = longest.max(ms);
        self.submissions += 1;
    }

    pub(super) fn note_pipeline(&mut self, name: &'static str, ms: f64) {
        self.pipelines += 1;
        self.compiling_ms += ms;
        if ms > self.slowest.1 {
            self.slowest = (name, ms);
        }
    }
}
