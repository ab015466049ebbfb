//! Figures about a march: its cost, its accuracy and its time. `docs/benchmarks.md` has the method.

pub(crate) mod baseline;
pub(crate) mod bench;
pub(crate) mod bidi;
pub(crate) mod caption;
pub(crate) mod difference;
mod histogram;
pub(crate) mod html;
pub(crate) mod overshoot;
pub(crate) mod panes;
pub(crate) mod paper;
pub(crate) mod random_views;
pub(crate) mod ray;
pub(crate) mod sheet;
pub(crate) mod slice;
pub(crate) mod summary;
pub(crate) mod survey;
pub(crate) mod sweep;
pub(crate) mod table;
#[cfg(test)]
mod tests;
pub(crate) mod timing;

pub(crate) use histogram::Histogram;

/// The colour of a pane or a strategy in plots: Okabe and Ito's set, which colour-blind eyes tell apart.
pub(crate) fn series_colour(index: usize) -> [u8; 3] {
    [[86, 180, 233], [230, 159, 0], [0, 178, 130], [214, 131, 177], [240, 228, 66]][index % 5]
}
