//! The one renderer, which knows no window.
//!
//! Data flows one way: scene → uniforms → march → light → water → post. A [`Gpu`] holds what lasts
//! as long as the device; a [`Canvas`] holds the targets of one picture; a [`Shot`] says what to
//! draw on it.

mod adapter;
mod atlas;
mod atmosphere;
mod canvas;
mod gpu;
pub(crate) mod heat;
mod passes;
mod patterns;
mod prune;
mod readback;
mod relay;
mod shader;
mod shot;
mod stage;
mod stopwatch;
mod targets;
#[cfg(test)]
pub(crate) mod tests;
mod textures;
mod uniform;

pub(crate) use adapter::{adapters, describe_adapter, instance, no_adapter};
pub(crate) use canvas::{Canvas, PassTimes, Progress};
pub(crate) use gpu::{Gpu, bind_group, lock};
pub(crate) use passes::Pass;
pub(crate) use passes::march::{Probe, READOUT_SIDE};
pub(crate) use readback::{Crossing, Hit, Picture, refuse_cut_short};
pub(crate) use shot::{Reuse, Shot, Show};
