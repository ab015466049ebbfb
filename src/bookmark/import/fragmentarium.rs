//! A preset for Fragmentarium's own Mandelbulb, Mandelbox or Menger sponge. Its GLSL is not run.

use glam::{DQuat, DVec3, EulerRot};

use super::Imported;
use super::mandelbulber_shape::simplest;
use super::settings::{Read, Settings, linear};
use crate::bookmark::InputError;
use crate::formula::hybrid::step::{Add, BoxFold, Power, Rotate, Scale, SphereFold, Step};
use crate::formula::hybrid::{Growth, Hybrid};
use crate::formula::mandelbulb::Convention;
use crate::scene::Scene;
use crate::scene::camera::Camera;
use crate::scene::sky::Sky;

/// Each formula, with the settings that it has and the other two lack.
const FORMULAS: [(&str, &[&str]); 3] = [
    ("Mandelbulb", &["Power", "Bailout", "AlternateVersion", "Julia", "JuliaC"]),
    ("Mandelbox", &["MinRad2", "Scale"]),
    ("Menger", &["Offset", "Scale"]),
];
const SHARED: [&str; 5] = ["Iterations", "ColorIterations", "RotVector", "RotAngle", "time"];

/// The preset called `wanted`; or else `Default`, or the first. The names of the others come with it.
fn preset<'a>(text: &'a str, origin: &'a str, wanted: Option<&str>) -> Read<(Settings<'a>, Vec<&'a str>)> {
    let (mut presets, mut open) = (Vec::new(), false);
    for (row, line) in text.lines().map(str::trim).zip(1..) {
        let (word, rest) = row.split_once(char::is_whitespace).unwrap_or((row, ""));
        if word.eq_ignore_ascii_case("#preset") {
            presets.push((rest.trim(), Settings::new(text, origin, true)));
        }
        open = word.eq_ignore_ascii_case("#preset") || (open && !word.eq_ignore_ascii_case("#endpreset"));
        if let Some(((_, settings), (key, value))) =
            presets.last_mut().zip(row.split_once('=')).filter(|_| open && !row.starts_with("//"))
        {
            settings.add(key, value, line);
        }
    }
    let mut names: Vec<&str> = presets.iter().map(|(name, _)| *name).collect();
    let found = names.iter().position(|name| name.eq_ignore_ascii_case(wanted.unwrap_or("Default")));
    let Some(index) = found.or((wanted.is_none() && !names.is_empty()).then_some(0)) else {
        return Err(InputError::whole(origin, format!("it has no such preset, only: {}", names.join(", "))));
    };
    names.remove(index);
    Ok((presets.swap_remove(index).1, names))
}

/// By what the code says of itself if there is code, and otherwise by the preset's settings.
fn formula_name(text: &str, origin: &str, settings: &Settings<'_>) -> Read<&'static str> {
    let after =
        |start: &'static str| text.lines().filter_map(move |line| line.trim().strip_prefix(start)).map(str::trim);
    let title = after("#info").chain(after("#group")).next();
    let found = FORMULAS.iter().find(|(name, keys)| match title {
        Some(title) => title.split(|c: char| !c.is_alphanumeric()).next() == Some(name),
        None => settings.unused().any(|key| key.eq_ignore_ascii_case(keys[0])),
    });
    let refuse = |what: String| {
        InputError::whole(
            origin,
            format!("{what} is not supported, only Fragmentarium's own Mandelbulb, Mandelbox and Menger"),
        )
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

fn hybrid(name: &str, settings: &Settings<'_>) -> Read<Hybrid> {
    let axis = DVec3::from(settings.vector("RotVector", [1.0; 3])?).normalize_or(DVec3::Z);
    let angle = settings.number("RotAngle", 0.0)?.to_radians();
    let rotate = |sign: f64| {
        let (z, y, x) = DQuat::from_axis_angle(axis, sign * angle).to_euler(EulerRot::ZYX);
        (angle != 0.0).then(|| Step::Rotate(Rotate { angles: [x, y, z].map(f64::to_degrees), centre: [0.0; 3] }))
    };
    let iterations = |default: f64| settings.number("Iterations", default).map(|count| Some(count as u32));
    let (add, base) = (Some(Step::Add(Add::default())), Hybrid { radius: 0.0, ..Hybrid::default() });
    let (steps, rest) = match name {
        "Mandelbulb" => {
            let convention =
                if settings.flag("AlternateVersion", false)? { Convention::Sine } else { Convention::Cosine };
            let power = Step::Power(Power { power: settings.number("Power", 8.0)?, convention, ..Power::default() });
            let julia = Some(settings.vector("JuliaC", [0.0; 3])?)
                .zip(settings.flag("Julia", false)?.then_some(()))
                .map(|(c, ())| c);
            let (bailout, growth) = (settings.number("Bailout", 5.0)?.max(1.1), Growth::Logarithmic);
            (
                vec![Some(power), add, rotate(1.0)],
                Hybrid { julia, bailout, growth, iterations: iterations(9.0)?, ..base },
            )
        }
        "Mandelbox" => {
            let sphere =
                SphereFold { min_radius: settings.number("MinRad2", 0.25)?.max(0.0).sqrt(), fixed_radius: 1.0 };
            let scale = Scale { factor: settings.number("Scale", 3.0)?, ..Scale::default() };
            let folds = [Step::BoxFold(BoxFold::default()), Step::SphereFold(sphere), Step::Scale(scale)].map(Some);
            ([&[rotate(1.0)], &folds[..], &[add]].concat(), Hybrid { iterations: iterations(17.0)?, ..base })
        }
        _ => {
            let scale = Scale {
                factor: settings.number("Scale", 3.0)?,
                centre: settings.vector("Offset", [1.0; 3])?,
                sponge: true,
            };
            (
                vec![rotate(-1.0), Some(Step::MengerFold), Some(Step::Scale(scale))],
                Hybrid { iterations: iterations(8.0)?, ..base },
            )
        }
    };
    Ok(Hybrid { steps: steps.into_iter().flatten().collect(), ..rest })
}

pub(super) fn scene(text: &str, origin: &str, wanted: Option<&str>) -> Read<Imported> {
    let (settings, others) = preset(text, origin, wanted)?;
    let name = formula_name(text, origin, &settings)?;
    let camera = Camera {
        eye: settings.point("Eye", [0.0, 0.0, -10.0])?,
        target: settings.point("Target", [0.0; 3])?,
        up: settings.vector("Up", [0.0, 1.0, 0.0])?,
        fov: 2.0 * settings.number("FOV", 0.4)?.atan().to_degrees(),
    };
    let mut scene = Scene { formula: simplest(hybrid(name, &settings)?), camera, ..Scene::default() };
    scene.march.step_factor = settings.number("FudgeFactor", 1.0)?.clamp(0.1, 1.0);
    // Its scenes have no one way up, so the light goes with the camera and the sky is even.
    scene.lights.follow_camera = true;
    scene.sky = Sky::Uniform(linear(settings.vector("BackgroundColor", [0.6, 0.6, 0.45])?));
    let mut notes = vec![format!("it is drawn as Fragmentarium's own {name}; any change to that code is left out")];
    notes.extend(
        (!others.is_empty()).then(|| format!("`import --preset` takes its other presets: {}", others.join(", "))),
    );
    notes.extend(settings.repeats().chain(settings.left_behind()));
    Ok(Imported { scene, notes })
}
