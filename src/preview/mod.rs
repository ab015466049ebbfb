//! The live picture: quick while something moves, refined when it stops.
//!
//! A [`live::Preview`] keeps two canvases. The *draft* is redrawn on every change, at whatever size fits the
//! frame budget. The *fine* one gathers samples at full size in the time left over. While water moves,
//! the fine canvas draws only what water never touches, and lies over the draft.
//!
//! Its `step` never waits. A [`Worker`] calls it, so that planning a deep view costs the panels
//! no time.

mod budget;
mod draft;
#[cfg(not(target_family = "wasm"))]
pub(crate) mod flight_cost;
mod frame;
mod live;
#[cfg(not(target_family = "wasm"))]
pub(crate) mod panes_cost;
mod refine;
mod request;
#[cfg(test)]
mod tests;
mod warm_up;
mod worker;

pub(crate) use frame::{Frame, Layer, Status};
pub(crate) use request::{Delivery, Request};
pub(crate) use worker::Worker;
