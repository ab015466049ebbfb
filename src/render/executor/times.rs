//! How long a shot took.

/// In milliseconds. A draw that was skipped took none.
#[derive(Clone, Debug, Default)]
pub(crate) struct Times {
    /// The shot's number, as `begin` gave it.
    pub shot: u64,
    /// Each draw's pass, its name and its time.
    draws: Vec<(&'static str, &'static str, f64)>,
    /// What the device spent around the draws, where timestamps tell that apart.
    pub overhead_ms: f64,
    /// Some of it was timed by the clock, rather than by GPU timestamps.
    pub by_clock: bool,
    /// The driver also compiled or cleared something, so the same shot would be faster next time.
    pub was_delayed: bool,
}

impl Times {
    pub fn add(&mut self, pass: &'static str, draw: &'static str, ms: f64) {
        match self.draws.iter_mut().find(|known| (known.0, known.1) == (pass, draw)) {
            Some((.., sum)) => *sum += ms,
            None => self.draws.push((pass, draw, ms)),
        }
    }

    /// Adds those of another tile.
    pub fn merge(&mut self, other: &Self) {
        other.draws.iter().for_each(|(pass, draw, ms)| self.add(pass, draw, *ms));
        self.by_clock |= other.by_clock;
    }

    fn sum(&self, counts: impl Fn(&str, &str) -> bool) -> f64 {
        self.draws.iter().filter(|(pass, draw, _)| counts(pass, draw)).fold(0.0, |sum, (.., ms)| sum + ms)
    }

    pub fn total(&self) -> f64 {
        self.sum(|_, _| true)
    }

    pub fn of_pass(&self, name: &str) -> f64 {
        self.sum(|pass, _| pass == name)
    }

    pub fn of_pass_without(&self, name: &str, draws: &[&str]) -> f64 {
        self.sum(|pass, draw| pass == name && !draws.contains(&draw))
    }

    pub fn of_draws(&self, names: &[&str]) -> f64 {
        self.sum(|_, draw| names.contains(&draw))
    }

    /// Whether any draw of the pass was made.
    pub fn ran(&self, name: &str) -> bool {
        self.draws.iter().any(|(pass, ..)| *pass == name)
    }
}
