//! The text of a self-test.

use std::time::Instant;

pub(crate) struct Report<'a> {
    /// It gets each line as soon as that is known.
    listener: &'a dyn Fn(&str) -> anyhow::Result<()>,
    checks: usize,
    pub failed: usize,
}

impl<'a> Report<'a> {
    pub fn new(listener: &'a dyn Fn(&str) -> anyhow::Result<()>) -> Self {
        Self { listener, checks: 0, failed: 0 }
    }

    pub fn say(&self, line: &str) -> anyhow::Result<()> {
        (self.listener)(line)
    }

    /// Notes a check, which passes if what it `measured` is at most `limit`.
    pub(super) fn judge(
        &mut self,
        name: &str,
        started: Instant,
        measured: anyhow::Result<f64>,
        (meaning, limit): (&str, f64),
    ) -> anyhow::Result<()> {
        let passed = measured.as_ref().is_ok_and(|value| *value <= limit);
        let found = measured
            .map_or_else(|error| format!("{error:#}"), |value| format!("{value:.3} {meaning}; at most {limit}"));
        self.checks += 1;
        self.failed += usize::from(!passed);
        let verdict = if passed { "ok" } else { "FAILED" };
        self.say(&format!("{verdict:6} {name:18} {:5.2} s  {found}", started.elapsed().as_secs_f64()))
    }

    /// Notes a figure, or why there is none, which counts as a failed check.
    pub(super) fn figure(
        &mut self,
        name: &str,
        started: Instant,
        figure: anyhow::Result<String>,
    ) -> anyhow::Result<()> {
        match figure {
            Ok(figure) => self.say(&format!("{name}: {figure}")),
            Err(error) => self.judge(name, started, Err(error), Default::default()),
        }
    }

    pub(super) fn conclude(&self) -> anyhow::Result<()> {
        let Self { checks, failed, .. } = *self;
        self.say(&if failed == 0 { format!("all {checks} checks passed") } else { format!("{failed} checks failed") })
    }
}
