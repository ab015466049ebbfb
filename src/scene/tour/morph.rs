//! Blends every number of two scenes. What cannot be blended changes halfway.

use crate::formula::custom::Custom;
use crate::param::{Choice, Decimal, Param, Slot, Spec};
use crate::scene::Scene;
use crate::scene::medium::MAX_LAYERS;

/// Goes the short way round, unless the two are a whole turn apart or more. That is a turn that somebody asked for.
fn turned(near: f64, far: f64, share: f64) -> f64 {
    let way = far - near;
    let way = if way.abs() > 180.0 && way.abs() < 360.0 { way - 360.0_f64.copysign(way) } else { way };
    (near + way * share) % 360.0
}

fn mix(near: &mut f64, far: f64, share: f64, spec: Spec) {
    *near = match *near {
        same if same == far => same,
        near if spec.whole => (near + (far - near) * share).round(),
        near if spec.wraps => turned(near, far, share),
        near if spec.logarithmic && near.min(far) > 0.0 => near * (far / near).powf(share),
        near => near + (far - near) * share,
    };
}

/// Keeps every digit that the way between the two needs.
fn slide(near: &mut Decimal, far: &Decimal, share: f64) {
    let way = far.minus(near) * share;
    if way != 0.0 {
        *near = near.plus(way, 1e-4 * way.abs());
    }
}

/// Moves `near` toward `far` by `share`.
fn blend(near: &mut dyn Param, far: &mut dyn Param, share: f64, spec: Spec) {
    let all =
        |near: &mut [f64], far: &[f64]| near.iter_mut().zip(far).for_each(|(near, far)| mix(near, *far, share, spec));
    let inner = match (near.slot(), far.slot()) {
        (Slot::Real(near), Slot::Real(far)) => return mix(near, *far, share, spec),
        (Slot::Count(near), Slot::Count(far)) => {
            return *near = (f64::from(*near) + (f64::from(*far) - f64::from(*near)) * share).round() as u32;
        }
        (Slot::Vector(near), Slot::Vector(far)) => return all(near, far),
        (Slot::Colour(near), Slot::Colour(far)) => return all(&mut near.0, &far.0),
        (Slot::Decimal(near), Slot::Decimal(far)) => return slide(near, far, share),
        (Slot::Point(near), Slot::Point(far)) => {
            return near.0.iter_mut().zip(&far.0).for_each(|(near, far)| slide(near, far, share));
        }
        (Slot::Record(near), Slot::Record(far)) => {
            return near.into_iter().zip(far).for_each(|(near, far)| blend(near.value, far.value, share, near.spec));
        }
        (Slot::List(near), Slot::List(far)) => {
            let (near, far) = (near.items(), far.items());
            if near.len() == far.len() {
                near.into_iter().zip(far).for_each(|(near, far)| blend(near, far, share, Spec::ANY));
            }
            return;
        }
        (Slot::Choice(near), Slot::Choice(far)) if near.index() == far.index() => near.payload().zip(far.payload()),
        (Slot::Optional(near), Slot::Optional(far)) => near.get().zip(far.get()),
        _ => None,
    };
    if let Some((near, far)) = inner {
        blend(near, far, share, spec);
    }
}

pub(super) fn between(from: &Scene, to: &Scene, share: f64) -> Scene {
    let ([start, end], share) = if share < 0.5 { ([from, to], share) } else { ([to, from], 1.0 - share) };
    let (mut near, mut far) = (start.clone(), end.clone());
    // Layers pair up by their kind, wherever they stand in their lists. One that has no partner fades.
    let mut layers = std::mem::take(&mut far.medium);
    for layer in near.medium.iter_mut().filter(|_| share > 0.0) {
        match layers.iter().position(|other| other.index() == layer.index()) {
            Some(place) => blend(layer, &mut layers.remove(place), share, Spec::ANY),
            None => *layer = layer.clone().thinned(1.0 - share),
        }
    }
    near.medium.extend(layers.into_iter().filter(|_| share > 0.0).map(|layer| layer.thinned(share)));
    near.medium.truncate(MAX_LAYERS);
    blend(&mut near, &mut far, share, Spec::ANY);
    let others = far.formula.customs("");
    for (path, custom) in near.formula.customs("") {
        let Some((_, other)) = others.iter().find(|(other, _)| *other == path) else { continue };
        // Both then have the same parameters in the same order.
        let other = Custom { source: custom.source.clone(), ..(**other).clone() };
        if let Some((mut near, mut far)) = custom.sliders().zip(other.sliders()) {
            blend(&mut near, &mut far, share, Spec::ANY);
            custom.set(&mut near).ok();
        }
    }
    if let (Some(water), Some(start), Some(end)) = (&mut near.water, &start.water, &end.water) {
        // Where the scale changes, the level keeps pace with it, measured from the finer end to keep its digits.
        let (fine, coarse, share) =
            if start.scale < end.scale { (start, end, share) } else { (end, start, 1.0 - share) };
        let share = if coarse.scale > 2.0 * fine.scale {
            (water.scale - fine.scale) / (coarse.scale - fine.scale)
        } else {
            share
        };
        water.level = fine.level.plus(coarse.level.minus(&fine.level) * share, water.scale);
    }
    near
}
