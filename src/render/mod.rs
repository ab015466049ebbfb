//! The one renderer. It knows no window, starts no thread and never waits for the device.
//!
//! A [`Shot`] says what to draw. The passes turn it into a recording: plain data that lists draws and the
//! resources they name. A [`Canvas`] hands that to its executor, which submits it to a [`Gpu`] in short slices.
//! What takes time is a future, and a [`Host`] supplies what the platform has to.

// Each module uses only those listed after it.
mod readback;

mod rehearsal;

mod canvas;

mod passes;

mod executor;

mod device;

mod recording;

mod shader;

pub(crate) mod schedule;

mod shot;

pub(crate) mod sampling;

mod sequence;

mod texture;

mod driver;

pub(crate) mod tile;

pub(crate) mod heat;

#[cfg(test)]
pub(crate) mod tests;

pub(crate) use canvas::{Canvas, MAX_LOSSES, record_for};
pub(crate) use device::{
    Commands, Compilation, Connection, Gpu, GpuError, Host, Later, Submission, Watch, Workload, describe_adapter,
};
pub(crate) use driver::{DriverQuirks, Stage};
pub(crate) use executor::{Progress, Times, new_target};
pub(crate) use passes::bloom::bloom_cell;
pub(crate) use passes::march::{Hit, Probe, READOUT_SIDE};
pub(crate) use passes::points::{Lattice, Query, Spot};
pub(crate) use passes::post::{HISTORY, OVERLAY, PICTURE};
pub(crate) use passes::{PASSES, Pass, refuse_cut_short};
pub(crate) use readback::{Crossing, Picture};
pub(crate) use recording::Recording;
pub(crate) use rehearsal::compile_on_two_cores;
pub(crate) use shot::{Coverage, Encoding, Eye, History, Mean, Output, Quality, Records, Shot, Show};
