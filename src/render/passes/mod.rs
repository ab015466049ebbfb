//! The four passes. Each turns a shot into one uniform block and a few stages.

mod formula;
pub(super) mod light;
pub(super) mod march;
pub(super) mod post;
pub(super) mod water;

use super::Shot;
use super::shader::Source;
use super::stage::Stage;

/// The most light that a 16-bit float target is given.
const BRIGHTEST: f64 = 60_000.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Pass {
    March,
    Light,
    Water,
    Post,
}

impl Pass {
    pub const ALL: [Self; 4] = [Self::March, Self::Light, Self::Water, Self::Post];

    pub fn name(self) -> &'static str {
        ["march", "light", "water", "post"][self as usize]
    }
}

/// What one pass does for one shot.
pub(super) struct Plan {
    pub pass: Pass,
    /// Its uniform block.
    pub words: Vec<u32>,
    pub stages: Vec<Stage>,
}

/// The passes in order. Each may read the blocks and targets of those before it.
pub(super) fn plan(shot: &Shot<'_>) -> [Plan; 4] {
    let setting = march::Setting::of(shot);
    let mut plans =
        [march::plan(shot, &setting), light::plan(shot, &setting), water::plan(shot, &setting), post::plan(shot)];
    plans.iter_mut().flat_map(|plan| &mut plan.stages).for_each(|stage| stage.source.panorama = shot.panorama);
    plans
}

/// The constants that Rust and every shader agree on.
pub(super) fn shared_constants() -> Source {
    Source::default()
        .unsigned("SOLID", march::SOLID)
        .unsigned("WET", march::WET)
        .unsigned("COVERED", march::COVERED)
        .unsigned("EXHAUSTED", march::EXHAUSTED)
        .unsigned("CUT_SHORT", march::CUT_SHORT)
        .unsigned("ONE_ITERATION", march::ONE_ITERATION)
        .line(format_args!("const READOUT_SIDE = {};", march::READOUT_SIDE))
        .number("BRIGHTEST", BRIGHTEST)
}
