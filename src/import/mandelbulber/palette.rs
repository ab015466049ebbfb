//! Mandelbulber's gradients, and the rule by which it picks a place in them.

use glam::DVec3;

use super::super::settings::Read;
use super::formulas::Colouring;
use super::fractal::Built;
use super::material::Keys;
use super::notes::{Notes, Rank};
use super::tint;
use crate::scene::gradient::{Gradient, MAX_STOPS, Stop, Stops};
use crate::scene::material::{Palette, PaletteSource};
use crate::scene::orbit_colour::{Gauge, OrbitColour};

/// The colours of a material that sets none, evenly spaced.
const USUAL: &str = "fd6029 698403 fff59b f5bd22 0b5e87 c68876 a51c64 3b9fee d4ffd4 aba53c";
/// A gradient is this long in the units of the colour's index, and the index starts over after the second number.
const LENGTH: f64 = 2560.0;
const PERIOD: f64 = 63_488.0;
/// Options of the extra colouring that bend the index, or read more of the orbit than we do.
const LEFT_OUT: [&str; 6] = [
    "xyz_bias_enabled_false",
    "rad_squared_enabled_false",
    "rad_div_de_squared_false",
    "iter_scale_enabled_false",
    "global_palette_false",
    "ic_fabs_enabled_false",
];

pub(super) fn plain(colour: DVec3) -> Palette {
    let stops = vec![Stop { at: 0.5, colour: tint(colour.min(DVec3::ONE)) }];
    Palette { gradient: Gradient::Custom(Stops { stops, straight: true }), ..Palette::default() }
}

/// The stops of the gradient of this name, closed so that it ends as it starts. `usual` are its colours if it is not given.
fn stops(keys: &Keys<'_>, name: &str, usual: &str) -> Read<Vec<Stop>> {
    let (main, key) = (keys.main, keys.key(name));
    // Before version 2.19 there was one list of evenly spaced colours, for every gradient that was switched on.
    let (key, placed) = match main.text(&key) {
        Some(text) => (key, Some(text)),
        None => (keys.key("surface_color_palette"), None),
    };
    let even = main.text(&key).unwrap_or(if keys.version < 2.19 { USUAL } else { usual });
    let words: Vec<&str> = placed.unwrap_or(even).split_whitespace().collect();
    let entries: Vec<&[&str]> = words.chunks(1 + usize::from(placed.is_some())).collect();
    let stop = |(index, entry): (usize, &&[&str])| {
        let at = match entry {
            [place, _] => place.parse::<f64>().ok().filter(|place| place.is_finite())? / 1e4,
            _ => Some(index as f64 / entries.len() as f64).filter(|_| placed.is_none())?,
        };
        let [_, red, green, blue] = u32::from_str_radix(entry.last()?, 16).ok()?.to_be_bytes();
        let colour = tint(DVec3::from([red, green, blue].map(f64::from)) / 255.0);
        Some(Stop { at: (at.clamp(0.0, 1.0) * 1e4).round() / 1e4, colour })
    };
    let stops: Option<Vec<Stop>> = entries.iter().enumerate().map(stop).collect();
    let mut stops = stops.filter(|stops| (1..MAX_STOPS).contains(&stops.len()));
    stops.iter_mut().for_each(|stops| stops.push(Stop { at: 1.0, ..stops[0] }));
    stops.ok_or_else(|| main.refuse(&key, format!("expected 1 to {} colours", MAX_STOPS - 1)))
}

/// The mean colour of the gradient of this name.
pub(super) fn mean(keys: &Keys<'_>, name: &str) -> Read<DVec3> {
    let gradient = Gradient::Custom(Stops { stops: stops(keys, name, "ffffff")?, straight: true });
    Ok(gradient.sample(64).iter().map(|colour| colour.to_vec()).sum::<DVec3>() / 64.0)
}

/// Whether the gradient of this name is the surface's.
pub(super) fn is_the_surfaces(keys: &Keys<'_>, name: &str) -> Read<bool> {
    Ok(stops(keys, name, "ffffff")? == stops(keys, "surface_color_gradient", USUAL)?)
}

pub(super) fn gauge(keys: &Keys<'_>) -> Read<Gauge> {
    let names = ["standard", "dot", "sphere", "cross", "line"];
    Ok(Gauge::all()[keys.main.option(&keys.key("fractal_coloring_algorithm"), &names, 0)?])
}

/// The weights that the author has set one by one, and the index at which they start.
fn extra_rule(keys: &Keys<'_>, rule: &mut OrbitColour, notes: &mut Notes) -> Read<f64> {
    let name = |name: &str| format!("fractal_coloring_{name}");
    let on = |switch: &str| keys.flag(&name(switch), switch.ends_with("true"));
    let weight = |switch: &str, key: &str| Ok(256.0 * f64::from(on(switch)?) * keys.number(&name(key), 1.0)?);
    rule.trap = weight("orbit_trap_true", "orbit_trap_weight")?;
    rule.tally = weight("aux_color_false", "aux_color_weight")?;
    rule.last_radius = weight("rad_enabled_false", "rad_weight")? / if on("rad_div_1e13_false")? { 1e13 } else { 1.0 };
    rule.estimate = weight("rad_div_de_enabled_false", "rad_div_de_weight")? * f64::from(!on("rad_div_de_1e13_false")?);
    rule.count = weight("iter_add_scale_enabled_true", "iter_add_scale")? * f64::from(on("iter_group_enabled_false")?);
    if on("init_cond_enabled_false")? {
        rule.start_radius = weight("ic_rad_enabled_false", "ic_rad_weight")?;
        let along = 256.0 * f64::from(on("ic_xyz_enabled_false")?);
        rule.start = keys.main.vector(&keys.key(&name("xyzc_111")), [1.0; 3])?.map(|part| along * part);
    }
    for switch in LEFT_OUT {
        on(switch)?.then(|| {
            notes.add(Rank::Colour, "some of its extra colouring is left out, so its colours fall in other places")
        });
    }
    Ok(256.0 * keys.number(&name("initial_color_value"), 0.0)?
        - rule.count * keys.number(&name("i_start_value"), 0.0)?)
}

/// The measures that make up the index, and the index at which they start.
fn rule(keys: &Keys<'_>, fractal: &Built, notes: &mut Notes) -> Read<(OrbitColour, f64)> {
    let number = |name: &str, default: f64| keys.number(&format!("fractal_coloring_{name}"), default);
    let on = |name: &str| keys.flag(&format!("fractal_coloring_{name}"), false);
    let (gauge, direction) =
        (gauge(keys)?, keys.main.numbers(&keys.key("fractal_coloring_line_direction"), &[1.0, 0.0, 0.0])?);
    let ignores_trap = fractal.is_mandelbox && gauge == Gauge::Radius;
    let mut rule = OrbitColour {
        gauge,
        radius: number("sphere_radius", 1.0)?,
        direction: [direction[0], direction[1], fractal.orbit_flip * direction[2] + 0.0],
        trap: 0.0,
        iterations: (4 * fractal.iterations).min(if fractal.is_mandelbox { 600 } else { 200 }),
        bailout: if ignores_trap || on("color_prev215_false")? { 1e15 } else { fractal.bailout },
        ..OrbitColour::default()
    };
    let mut start = 0.0;
    match fractal.colouring {
        _ if on("extra_color_enabled_false")? => {
            start = extra_rule(keys, &mut rule, notes)?;
            // That trap stays at the value that it starts with.
            start += if ignores_trap { 1000.0 * std::mem::take(&mut rule.trap) } else { 0.0 };
        }
        Some(Colouring::Trap(weight)) => rule.trap = weight,
        Some(Colouring::MeanTally) => (rule.tally, rule.mean_tally) = (2000.0, true),
        Some(Colouring::Tally) => {
            (rule.tally, rule.last_radius) = (100.0, fractal.radius_weight);
            rule.trap = if gauge == Gauge::Radius { 0.0 } else { 1000.0 };
        }
        None => {
            let is_scaled = on("extra_color_options_false")?;
            let scale = |name: &str| if is_scaled { number(name, 1.0) } else { Ok(1.0) };
            (rule.trap, rule.tally) = (1000.0 * scale("orbit_trap_scale1")?, 100.0 * scale("aux_color_scale1")?);
            rule.estimate = 5000.0 * scale("rad_div_de_scale1")?;
            // With no derivative of its own to divide by, this measure is always at its most.
            start = if fractal.is_numerical { 20.0 * std::mem::take(&mut rule.estimate) } else { 0.0 };
        }
    }
    // Its tally starts at one, and ours at nothing.
    let start = start + if rule.mean_tally { 0.0 } else { rule.tally };
    Ok((rule, start % PERIOD))
}

/// The gradient of this name, as it falls on the fractal.
pub(super) fn palette(keys: &Keys<'_>, name: &str, fractal: &Built, notes: &mut Notes) -> Read<Palette> {
    let stops = stops(keys, name, if name.starts_with("surface") { USUAL } else { "000000" })?;
    let (mut speed, mut offset) = (keys.number("coloring_speed", 1.0)?, keys.number("coloring_palette_offset", 0.0)?);
    if keys.version < 2.19 {
        // Both were counted in colours.
        let count = (stops.len() - 1) as f64;
        (speed, offset) = (10.0 * speed / count, offset / count);
    }
    let (mut rule, start) = rule(keys, fractal, notes)?;
    // The palette's own frequency has a limit, so the rule takes any excess.
    let frequency = speed.clamp(0.0, 1000.0);
    let factor = if speed > frequency { speed / frequency } else { 1.0 } / LENGTH;
    let OrbitColour { trap, tally, estimate, last_radius, count, start_radius, start: axes, .. } = &mut rule;
    [trap, tally, estimate, last_radius, count, start_radius]
        .into_iter()
        .chain(axes)
        .for_each(|weight| *weight = (*weight * factor).clamp(-1e9, 1e9));
    Ok(Palette {
        gradient: Gradient::Custom(Stops { stops, straight: true }),
        source: PaletteSource::Orbit(rule),
        offset: ((offset + start * speed / LENGTH).rem_euclid(1.0) * 1e5).round() / 1e5,
        wraps: true,
        frequency,
    })
}
