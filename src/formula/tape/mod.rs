//! A formula as plain arithmetic on single numbers.
//!
//! The [machine](super::machine) runs a formula's WGSL once with unknowns in place of the point, and so records a
//! [`Graph`]. Everything else is made from that graph: its derivative, the shader's code, and a [`Tape`] that the CPU
//! runs in floats, in big numbers or in series.

mod assemble;
mod derivative;
mod exact;
mod graph;
mod op;
mod quick;
mod schedule;
mod wgsl;

pub(super) use assemble::{Section, Tape};
pub(super) use derivative::Derivative;
pub(super) use exact::{Exact, Judge};
pub(super) use graph::{Class, Graph, Id, Term};
pub(super) use op::{Arithmetic, Floats, Op};
pub(super) use wgsl::{Uniforms, Writer};
