//! Counts of pixels by a whole number. Totals are 64-bit, so no picture is too large.

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Histogram(Vec<u64>);

impl Histogram {
    pub fn add(&mut self, value: u32, pixels: u64) {
        let value = value as usize;
        self.0.resize(self.0.len().max(value + 1), 0);
        self.0[value] += pixels;
    }

    pub fn pixels(&self) -> u64 {
        self.0.iter().sum()
    }

    pub fn sum(&self) -> u64 {
        self.0.iter().zip(0..).map(|(pixels, value)| pixels * value).sum()
    }

    pub fn mean(&self) -> f64 {
        self.sum() as f64 / self.pixels().max(1) as f64
    }

    pub fn max(&self) -> u32 {
        self.0.len().saturating_sub(1) as u32
    }

    /// The least value that at least `share` of the pixels do not exceed.
    pub fn quantile(&self, share: f64) -> u32 {
        let wanted = share * self.pixels() as f64;
        let mut seen = 0;
        let reached = self.0.iter().position(|pixels| {
            seen += pixels;
            seen as f64 >= wanted
        });
        reached.unwrap_or_default() as u32
    }

    /// Each value up to `last`, with its percent of the pixels.
    pub fn percents(&self, last: u32) -> impl Iterator<Item = [f64; 2]> {
        let total = self.pixels().max(1) as f64;
        self.0.iter().zip(0..=last).map(move |(pixels, value)| [f64::from(value), 100.0 * *pixels as f64 / total])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_are_by_nearest_rank() {
        let mut histogram = Histogram::default();
        (1..=100).for_each(|value| histogram.add(value, 1));
        assert_eq!([histogram.quantile(0.5), histogram.quantile(0.95), histogram.max()], [50, 95, 100]);
        assert_eq!(histogram.mean(), 50.5);
    }

    #[test]
    fn the_largest_picture_at_the_step_limit_does_not_overflow() {
        let mut histogram = Histogram::default();
        histogram.add(20_000, 16_384 * 16_384);
        assert_eq!(histogram.sum(), 5_368_709_120_000);
        assert_eq!(histogram.mean(), 20_000.0);
    }
}
