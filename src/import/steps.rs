//! The shipped steps that other programs' formulas are stacked from.

use crate::formula::Formula;
use crate::formula::hybrid::Hybrid;
use crate::formula::hybrid::step::Step;
use crate::formula::named::Named;

/// The shipped formula or step of this name, with these values.
pub(super) fn named(name: &str, values: &[(&str, &[f64])]) -> Named {
    values.iter().fold(Named::called(name), |named, (name, numbers)| named.with(name, numbers))
}

pub(super) fn step(name: &str, values: &[(&str, &[f64])]) -> Step {
    named(name, values).into()
}

pub(super) fn rotate(angles: [f64; 3], centre: [f64; 3]) -> Option<Step> {
    (angles != [0.0; 3]).then(|| step("Rotate", &[("angles", &angles.map(|angle| angle % 360.0)), ("centre", &centre)]))
}

pub(super) fn mirror(normal: [f64; 3], offset: f64) -> Step {
    step("Mirror", &[("normal", &normal), ("offset", &[offset])])
}

pub(super) fn scale(factor: f64, centre: [f64; 3], sponge: bool) -> Step {
    step("Scale", &[("factor", &[factor]), ("centre", &centre), ("sponge", &[sponge.into()])])
}

pub(super) fn box_fold(limit: f64) -> Step {
    step("BoxFold", &[("limit", &[limit; 3])])
}

pub(super) fn sphere_fold(min_radius: f64, fixed_radius: f64) -> Step {
    step("SphereFold", &[("min_radius", &[min_radius]), ("fixed_radius", &[fixed_radius])])
}

pub(super) fn power(power: f64, from_equator: bool, spin: [f64; 2]) -> Step {
    step("Power", &[("power", &[power]), ("convention", &[from_equator.into()]), ("spin", &spin)])
}

/// A shipped formula where one draws the same, as it is faster and zooms deeper.
pub(super) fn simplest(hybrid: Hybrid) -> Formula {
    let Hybrid { iterations, bailout, .. } = hybrid;
    // These shapes are their own mirror images, but for the constant.
    let julia = hybrid.julia.map(|[x, y, z]| [x, y, if hybrid.upside_down { -z } else { z }]);
    let names: Vec<&str> = hybrid.steps.iter().map(|step| step.named().map_or("", |named| named.entry.name)).collect();
    let get = |index: usize, name: &str| hybrid.steps[index].named().map(|named| named.get(name)).unwrap_or_default();
    let adds = hybrid.steps.last() == Some(&step("Add", &[]));
    let (mut simple, julia) = match names[..] {
        ["Power", _]
            if adds
                && get(0, "spin") == [0.0; 2]
                && get(0, "power")[0] >= 1.5
                && (get(0, "convention") == [1.0] || !hybrid.upside_down) =>
        {
            let values: [(_, &[f64]); 3] = [
                ("power", &get(0, "power")),
                ("convention", &get(0, "convention")),
                ("bailout", &[bailout.min(1000.0)]),
            ];
            (named("Mandelbulb", &values), julia)
        }
        ["BoxFold", "SphereFold", "Scale", _]
            if adds
                && get(1, "min_radius") <= get(1, "fixed_radius")
                && hybrid.steps[0] == box_fold(get(0, "limit")[0])
                && hybrid.steps[1] == sphere_fold(get(1, "min_radius")[0], get(1, "fixed_radius")[0]) =>
        {
            let values: [(_, &[f64]); 5] = [
                ("fold_limit", &get(0, "limit")[..1]),
                ("min_radius", &get(1, "min_radius")),
                ("fixed_radius", &get(1, "fixed_radius")),
                ("scale", &get(2, "factor")),
                ("bailout", &[bailout]),
            ];
            (named("Mandelbox", &values), julia)
        }
        // With few iterations, the other programs draw balls where ours draws cubes.
        ["MengerFold", _] if hybrid.steps[1] == scale(3.0, [1.0; 3], true) && iterations >= Some(8) => {
            (named("Menger", &[]), None)
        }
        _ => return Formula::Hybrid(hybrid),
    };
    (simple.iterations, simple.julia) = (iterations, julia);
    Formula::Named(simple)
}
