//! Every step of one pixel's ray, recorded by the shader that marches it.

use crate::render::{Canvas, Hit, Pass, Shot};
use crate::scene::Scene;

/// The most steps that are recorded.
const MAX_STEPS: u32 = 2048;

/// One estimate, in scene units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    /// Where it was taken, from the eye.
    pub t: f64,
    pub estimate: f64,
    /// The step that led here.
    pub length: f64,
    /// Whether that step passed the overlap check.
    pub accepted: bool,
}

pub(crate) struct InspectedRay {
    pub hit: Hit,
    pub steps: Vec<Step>,
}

impl InspectedRay {
    pub async fn of(canvas: &mut Canvas, scene: &Scene, size: [u32; 2], pixel: [u32; 2]) -> anyhow::Result<Self> {
        let tile = canvas.bare_tiles(size).into_iter().find(|tile| tile.drawn.contains(pixel));
        let tile = tile.ok_or_else(|| anyhow::anyhow!("that pixel is outside the picture"))?;
        let shot = Shot { tile, ..Shot::new(scene, size) };
        canvas.draw_through(&shot, Pass::MARCH).await?;
        let [x, y] = [0, 1].map(|axis| pixel[axis] - tile.drawn.origin[axis]);
        let hit = canvas.hits().await?[(y * tile.drawn.size[0] + x) as usize];
        // A ray that starts in the solid walks out of it, and records no estimates.
        let count = if scene.eye_is_inside(size[1]) { 0 } else { hit.steps.min(MAX_STEPS) };
        let step = |[t, estimate, length, accepted]: [f32; 4]| Step {
            t: t.into(),
            estimate: estimate.into(),
            length: length.into(),
            accepted: accepted > 0.0,
        };
        Ok(Self { hit, steps: canvas.ray_steps(&shot, [x, y], count).await?.into_iter().map(step).collect() })
    }

    pub fn describe(&self) -> String {
        let rejected = self.steps.iter().filter(|step| !step.accepted).count();
        let end = match self.hit {
            Hit { exhausted: true, .. } => "exhausted".to_owned(),
            Hit { distance, .. } if distance.is_finite() => format!("a hit at {distance:.5}"),
            _ => "a miss".to_owned(),
        };
        let start = match self.steps.first() {
            Some(first) if first.t > 0.0 => format!(" The bound and the prepass took it to {:.5}.", first.t),
            None if self.hit.steps == 0 => " The bound or the prepass showed it to be empty.".to_owned(),
            _ => String::new(),
        };
        format!("{end} after {} estimates, {rejected} rejected.{start}", self.hit.steps)
    }
}
