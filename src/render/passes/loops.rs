//! llvmpipe silently ends an invocation's loops after 65,535 rounds. This says which shots could get that far.

use super::light::sees_sea;
use super::rays::Rays;
use crate::formula::{Estimator, Formula};
use crate::render::shot::Shot;
use crate::scene::Scene;
use crate::scene::material::Model;

const LOOP_BUDGET: u32 = 65_535;

/// Whether a shader has to note it if its loops are ended. One that serves every value of every slider always does.
pub(super) fn watches_loops(shot: &Shot<'_>, rays: &Rays, may_run_out: fn(&Shot<'_>) -> bool) -> bool {
    rays.quirks.ends_long_loops && (shot.is_flexible() || may_run_out(shot))
}

/// Whether a primary ray could pass the budget.
pub(super) fn march_may_run_out(shot: &Shot<'_>) -> bool {
    // Calibration's short steps need four times the limit. Close to a shape that stretches unevenly, `Auto` may need all of its most.
    let is_stretched = shot.scene.is_close_up() && shot.scene.formula.shape().stretches();
    is_stretched || is_over_budget(shot, 4 * shot.max_steps())
}

/// The same for all the rays that light one pixel, at the most that each can take.
pub(super) fn shading_may_run_out(shot: &Shot<'_>) -> bool {
    const SECONDARY: u32 = 210;
    let scene @ Scene { lights, material, water, .. } = shot.scene;
    if scene.lamps().next().is_some() || sees_sea(shot) || material.classic().is_some() {
        return true;
    }
    let direct = lights.shadows.as_ref().map_or(0, |shadows| shadows.steps) + 12;
    let surface = match &material.model {
        Model::Mirror(mirror) => (mirror.bounces + 1) * (direct + SECONDARY),
        Model::Glass(_) => 30 * SECONDARY + direct,
        _ => direct,
    };
    is_over_budget(shot, water.as_ref().map_or(surface, |_| 4 * (SECONDARY + surface) + 2 * direct + SECONDARY))
}

/// The loop rounds of one estimate, unless it has loops of its own.
fn rounds(Shot { scene, final_height, .. }: &Shot<'_>) -> u32 {
    let orbits = if scene.march.estimator == Estimator::Gradient { 4 } else { 1 };
    orbits * (scene.field(*final_height).iterations + 2)
}

fn is_over_budget(shot: &Shot<'_>, estimates: u32) -> bool {
    // A deep view always looks, so that its shaders do not change with the depth. A user's loops are unknown, and a combination's many.
    shot.scene.is_deep()
        || matches!(shot.scene.formula, Formula::Custom(_) | Formula::Combination(_))
        || estimates * rounds(shot) >= LOOP_BUDGET
}

/// The most steps of a ray whose stride has been shortened. They never take it past the budget unwatched.
pub(super) fn most_steps(shot: &Shot<'_>) -> u32 {
    let wanted = (24 * shot.max_steps()).min(u16::MAX.into());
    if march_may_run_out(shot) { wanted } else { wanted.min((LOOP_BUDGET - 1) / rounds(shot)) }
}

/// The driver has ended the loops of this many rays early, which would be a wrong picture with no error. Work that fails
/// so is done again with more [patience](crate::render::DriverQuirks::patience).
#[derive(Debug, thiserror::Error)]
#[error(
    "this software driver stopped {0} rays after 65,535 loop rounds; lower march.max_steps, the shadows' steps, the \
     bounces or the formula's iterations, or use a GPU"
)]
pub(crate) struct CutShort(usize);

pub(crate) fn refuse_cut_short(count: usize) -> anyhow::Result<()> {
    if count == 0 { Ok(()) } else { Err(CutShort(count).into()) }
}
