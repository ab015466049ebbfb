//! What a setting starts as when it is chosen in a panel, where a file's default would not suit the view.

use crate::param::{Choice, brief};
use crate::scene::Scene;
use crate::scene::air::{Air, Profile};
use crate::scene::medium::Layer;

/// The height of the picture that iterations are counted for.
const HEIGHT: u32 = 720;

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
        match (old, layer) {
            (Layer::Air(old), Layer::Air(air)) if old.profile.index() != air.profile.index() => {
                fit_air(old, air, before)
            }
            (old, Layer::OrbitCloud(cloud)) if !matches!(old, Layer::OrbitCloud(_)) => {
                let more = iterations_of_open_air(before);
                [&mut cloud.from, &mut cloud.to, &mut cloud.middle_at, &mut cloud.thick_at]
                    .into_iter()
                    .for_each(|count| *count += more);
            }
            _ => {}
        }
    }
}

/// About how many more iterations orbits take about the eye than they do in a wide view.
fn iterations_of_open_air(scene: &Scene) -> f64 {
    f64::from(scene.field(HEIGHT).iterations_at_eye().saturating_sub(1))
}

fn fit_air(old: &Air, air: &mut Air, scene: &Scene) {
    if old.density == visible_density(&old.profile) {
        air.density = visible_density(&air.profile);
    }
    match &mut air.profile {
        Profile::Height(bank) => {
            let (view, middle) = (scene.camera.distance(), &scene.camera.target.0[2]);
            let sea = scene.water.as_ref().map(|water| &water.level).filter(|level| level.minus(middle).abs() < view);
            bank.level = sea.cloned().unwrap_or_else(|| middle.plus(-0.2 * view, view));
            bank.thickness = brief(0.05 * view);
        }
        Profile::Iterations(band) => {
            let more = iterations_of_open_air(scene).min(1900.0);
            (band.from, band.to) = (band.from + more, band.to + more);
        }
        Profile::Even | Profile::Nearness(_) => {}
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
