//! A preset with no code, for Fragmentarium's own Mandelbulb, Mandelbox or Menger sponge.

use glam::{DQuat, DVec3, EulerRot};

use super::settings::{Read, Settings};
use super::steps::{box_fold, power, rotate, scale, simplest, sphere_fold, step};
use crate::files::InputError;
use crate::formula::Formula;
use crate::formula::hybrid::{Growth, Hybrid};

/// Each formula, with the settings that it has and the other two lack.
const FORMULAS: [(&str, &[&str]); 3] = [
    ("Mandelbulb", &["Power", "Bailout", "AlternateVersion", "Julia", "JuliaC", "DerivativeBias"]),
    ("Mandelbox", &["MinRad2", "Scale"]),
    ("Menger", &["Offset", "Scale"]),
];
const SHARED: [&str; 5] = ["Iterations", "ColorIterations", "RotVector", "RotAngle", "time"];

/// By what the file says of itself if it does, and otherwise by the preset's settings.
fn formula_name(text: &str, origin: &str, settings: &Settings<'_>) -> Read<&'static str> {
    let after =
        |start: &'static str| text.lines().filter_map(move |line| line.trim().strip_prefix(start)).map(str::trim);
    let title = after("#info").chain(after("#group")).next();
    let found = FORMULAS.iter().find(|(name, keys)| match title {
        Some(title) => title.split(|c: char| !c.is_alphanumeric()).next() == Some(name),
        None => settings.unused().any(|key| key.eq_ignore_ascii_case(keys[0])),
    });
    let refuse = |what: String| {
        InputError::whole(origin, format!("{what} has no code here; open the `.frag` file that has its `DE`"))
    };
    let Some((name, keys)) = found else {
        return Err(refuse(title.map_or("this preset's formula".to_owned(), |title| format!("the formula “{title}”"))));
    };
    let mut uniforms =
        after("uniform ").filter_map(|line| line.split([' ', '\t', ';']).filter(|word| !word.is_empty()).nth(1));
    match uniforms.find(|uniform| !keys.contains(uniform) && !SHARED.contains(uniform)) {
        Some(uniform) => Err(refuse(format!("a {name} with the added setting {uniform}"))),
        None => Ok(name),
    }
}

/// The formula, and its name.
pub(super) fn formula(text: &str, origin: &str, settings: &Settings<'_>) -> Read<(Formula, &'static str)> {
    let name = formula_name(text, origin, settings)?;
    let axis = DVec3::from(settings.vector("RotVector", [1.0; 3])?).normalize_or(DVec3::Z);
    let angle = settings.number("RotAngle", 0.0)?.to_radians();
    let turn = |sign: f64| {
        let (z, y, x) = DQuat::from_axis_angle(axis, sign * angle).to_euler(EulerRot::ZYX);
        rotate([x, y, z].map(f64::to_degrees), [0.0; 3]).filter(|_| angle != 0.0)
    };
    let iterations = |default: f64| settings.number("Iterations", default).map(|count| Some(count as u32));
    let (add, base) = (Some(step("Add", &[])), Hybrid { radius: 0.0, growth: Growth::Linear, ..Hybrid::default() });
    let (steps, rest) = match name {
        "Mandelbulb" => {
            let power = power(settings.number("Power", 8.0)?, settings.flag("AlternateVersion", false)?, [0.0; 2]);
            let julia = settings.flag("Julia", false)?.then_some(settings.vector("JuliaC", [0.0; 3])?);
            let (bailout, growth) = (settings.number("Bailout", 5.0)?.max(1.1), Growth::Logarithmic);
            (vec![Some(power), add, turn(1.0)], Hybrid { julia, bailout, growth, iterations: iterations(9.0)?, ..base })
        }
        "Mandelbox" => {
            let sphere = sphere_fold(settings.number("MinRad2", 0.25)?.max(0.0).sqrt(), 1.0);
            let scale = scale(settings.number("Scale", 3.0)?, [0.0; 3], false);
            (
                vec![turn(1.0), Some(box_fold(1.0)), Some(sphere), Some(scale), add],
                Hybrid { iterations: iterations(17.0)?, ..base },
            )
        }
        _ => {
            let scale = scale(settings.number("Scale", 3.0)?, settings.vector("Offset", [1.0; 3])?, true);
            (
                vec![turn(-1.0), Some(step("MengerFold", &[])), Some(scale)],
                Hybrid { iterations: iterations(8.0)?, ..base },
            )
        }
    };
    Ok((simplest(Hybrid { steps: steps.into_iter().flatten().collect(), ..rest }), name))
}
