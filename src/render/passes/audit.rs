//! The audit pass: refuses a sample in which the driver ended some pixel's loops early.
//!
//! It counts on the device, so that only a few numbers come back.

use super::loops::{march_may_run_out, refuse_cut_short, shading_may_run_out};
use super::rays::Rays;
use super::water::with_targets;
use crate::render::recording::{Draw, Extent, Plan, Target, Then};
use crate::render::shader::Source;
use crate::render::shot::{Output, Quality, Shot};
use crate::render::tile::Rect;

/// The side of the block of pixels that one texel counts.
const BLOCK: u32 = 16;

const COUNTS: Target = Target { extent: Extent::Blocks(BLOCK), ..Target::new("audit", wgpu::TextureFormat::R32Uint) };

fn total(counts: &[u8]) -> u32 {
    bytemuck::pod_collect_to_vec::<u8, u32>(counts).iter().sum()
}

fn check(counts: &[u8]) -> anyhow::Result<()> {
    refuse_cut_short(total(counts) as usize)
}

/// A path that was cut short keeps the light that it had gathered, so a few of them darken a sample by next to nothing.
fn check_paths(counts: &[u8]) -> anyhow::Result<()> {
    let blocks = (counts.len() / size_of::<u32>()) as u32;
    if total(counts) <= (blocks * BLOCK * BLOCK / 100).max(BLOCK) { Ok(()) } else { check(counts) }
}

pub(super) fn plan(shot: &Shot<'_>, rays: &Rays) -> Plan {
    // The frames of a flight pass too soon to matter.
    let stays = shot.quality == Quality::Exact && !matches!(shot.output, Output::Upscale { .. });
    if !rays.quirks.ends_long_loops || !stays || !(march_may_run_out(shot) || shading_may_run_out(shot)) {
        return Plan::default();
    }
    let source = with_targets(Source::new("passes/audit").whole("BLOCK", BLOCK), shot, rays);
    let area = Some(Rect::sized(COUNTS.size(shot.sampled().size)));
    let draw = Draw {
        area,
        then: Then::Check(if shot.tracing().is_some() { check_paths } else { check }),
        ..Draw::new("audit", source, &[COUNTS])
    };
    Plan { resources: Vec::new(), draws: vec![draw] }
}
