//! What a setting starts as when it is chosen in a panel, where a file's default would not suit the view.

use crate::param::{Choice, brief};
use crate::scene::Scene;
use crate::scene::air::{Air, Profile};
use crate::scene::medium::Layer;

/// Fits what is new in `edited` to its view.
pub(super) fn fit_what_is_new(before: &Scene, edited: &mut Scene) {
    for (old, lamp) in before.lights.lamps.iter().zip(&mut edited.lights.lamps) {
        if let (None, Some(aura)) = (&old.aura, &mut lamp.aura) {
            aura.radius = brief(0.2 * lamp.range).max(1e-150);
        }
    }
    if before.medium.len() != edited.medium.len() {
        return;
    }
    for (old, layer) in before.medium.iter().zip(&mut edited.medium) {
        if let (Layer::Air(old), Layer::Air(air)) = (old, layer)
            && old.profile.index() != air.profile.index()
        {
            fit_air(old, air, before);
        }
    }
}

fn fit_air(old: &Air, air: &mut Air, scene: &Scene) {
    if old.density == visible_density(&old.profile) {
        air.density = visible_density(&air.profile);
    }
    if let Profile::Height(bank) = &mut air.profile {
        let (view, middle) = (scene.camera.distance(), &scene.camera.target.0[2]);
        let sea = scene.water.as_ref().map(|water| &water.level).filter(|level| level.minus(middle).abs() < view);
        bank.level = sea.cloned().unwrap_or_else(|| middle.plus(-0.2 * view, view));
        bank.thickness = brief(0.05 * view);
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
