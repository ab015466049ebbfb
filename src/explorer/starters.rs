//! What a setting starts as when it is chosen in a panel, where a file's default would not suit the view.

use crate::param::{Choice, brief};
use crate::scene::Scene;
use crate::scene::air::{Air, Profile};
use crate::scene::material::Emission;

/// Fits what is new in `edited` to its view.
pub(super) fn fit_what_is_new(before: &Scene, edited: &mut Scene) {
    if let (None, Some(emission)) = (&before.material.emission, &mut edited.material.emission) {
        *emission = Emission { strength: 5.0, from: 0.5, to: 0.5, softness: 0.08, ..Emission::default() };
    }
    let (Some(old), Some(air)) = (&before.air, &mut edited.air) else { return };
    if old.profile.index() == air.profile.index() {
        return;
    }
    if old.density == visible_density(&old.profile) {
        air.density = visible_density(&air.profile);
    }
    if let Profile::Height(layer) = &mut air.profile {
        let (view, middle) = (edited.camera.distance(), &edited.camera.target.0[2]);
        let sea = edited.water.as_ref().map(|water| &water.level).filter(|level| level.minus(middle).abs() < view);
        layer.level = sea.cloned().unwrap_or_else(|| middle.plus(-0.2 * view, view));
        layer.thickness = brief(0.05 * view);
    }
}

/// The less room the air fills, the denser it has to be to show.
fn visible_density(profile: &Profile) -> f64 {
    match profile {
        Profile::Even => Air::default().density,
        Profile::Height(_) => 0.6,
        Profile::Nearness(_) => 8.0,
        Profile::Iterations(_) => 30.0,
    }
}
