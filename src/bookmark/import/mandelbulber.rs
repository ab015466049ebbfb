//! A Mandelbulber scene's camera, light, colours and water.

use glam::DVec3;

use super::fract::Fract;
use super::settings::{Read, Settings};
use super::{Imported, mandelbulber_shape};
use crate::formula::Cut;
use crate::param::{Colour, Point};
use crate::scene::Scene;
use crate::scene::camera::Camera;
use crate::scene::gradient::{Gradient, Stop, Stops};
use crate::scene::lights::{Light, Lights, Shadows};
use crate::scene::march::March;
use crate::scene::sky::{Backdrop, Sky};
use crate::scene::water::Water;
use crate::scene::water_presets::WaterPreset;

const ZERO: [f64; 3] = [0.0; 3];

/// `flip` is −1 for the legacy coordinate system, whose picture is upside down. No camera can take a mirror
/// image, so the whole scene is mirrored in Z instead, which also puts its sky above it.
fn camera(fract: &Fract<'_>, flip: f64, notes: &mut Vec<String>) -> Read<Camera> {
    let main = &fract.main;
    let place = |key: &str, default: [f64; 3]| {
        main.point(key, default).map(|Point([x, y, z])| Point([x, y, z.times(flip, 1e-30)]))
    };
    let [x, y, z] = main.vector("camera_top", [-0.1277753, 0.2555506, 0.958314])?;
    let fov = if fract.version < 2.205 {
        2.0 * (0.5 * main.number("fov", 1.0)?).atan().to_degrees()
    } else {
        main.number("fov", 53.13)?
    };
    if main.text("perspective_type").is_some_and(|kind| !["0", "three_point"].contains(&kind)) {
        notes.push("its fish-eye or panoramic projection is drawn as a plain one; see `render --panorama`".to_owned());
    }
    // These two follow from the rest.
    let _ = (main.text("camera_rotation"), main.text("camera_distance_to_target"));
    Ok(Camera {
        eye: place("camera", [3.0, -6.0, 2.0])?,
        target: place("target", ZERO)?,
        up: [flip * x, flip * y, z],
        fov: fov.min(170.0),
    })
}

fn lights(main: &Settings<'_>, flip: f64) -> Read<Lights> {
    let [alpha, beta] = main
        .vector(
            "light1_rotation",
            [main.number("main_light_alpha", -45.0)?, main.number("main_light_beta", 45.0)?, 0.0],
        )
        .map(|[alpha, beta, _]| [alpha, beta])?;
    let ((up, level), (sin, cos)) = (beta.to_radians().sin_cos(), (alpha - 90.0).to_radians().sin_cos());
    let toward = DVec3::new(level * cos, level * sin, flip * up);
    let degrees = |angle: f64| (angle.to_degrees() * 1e3).round() / 1e3;
    let strength = main.number("light1_intensity", main.number("main_light_intensity", 1.0)?)?;
    let key = Light {
        azimuth: degrees(toward.y.atan2(toward.x)),
        elevation: degrees(toward.z.asin()),
        colour: main.colour(
            if main.text("light1_color").is_some() { "light1_color" } else { "main_light_colour" },
            [0xffff; 3],
        )?,
        strength: if main.flag("main_light_enable", true)? { (1.8 * strength).clamp(0.0, 100.0) } else { 0.0 },
    };
    // Its light reaches into caves, so shadows are kept short.
    let shadows = main.flag("shadows_enabled", true)?.then(|| Shadows { reach: 1.0, ..Shadows::default() });
    // Scenes that rely on its glow and its other lamps would be dark without this one.
    let fill = Light {
        azimuth: -70.0,
        elevation: 10.0,
        colour: Colour::WHITE,
        strength: if key.strength < 0.5 { 1.2 } else { 0.5 },
    };
    Ok(Lights {
        key,
        fill,
        follow_camera: main.flag("main_light_position_relative", true)?,
        shadows,
        ..Lights::default()
    })
}

/// Since version 2.08 the fractal's colours are those of its first material.
fn gradient(main: &Settings<'_>, notes: &mut Vec<String>) -> Read<Option<Gradient>> {
    let custom = |stops: Vec<Stop>| (!stops.is_empty()).then_some(Gradient::Custom(Stops { stops }));
    if !main.flag("mat1_use_colors_from_palette", main.flag("fractal_color", true)?)? {
        return Ok(custom(vec![Stop { at: 0.5, colour: main.colour("mat1_surface_color", [50_000; 3])? }]));
    }
    let keys = ["mat1_surface_color_gradient", "mat1_surface_color_palette", "surface_color_palette"];
    let Some((key, text)) = keys.into_iter().find_map(|key| Some((key, main.text(key)?))) else { return Ok(None) };
    // A gradient has a place before each colour. A palette may have hundreds of colours, and the first few stand for it.
    let (placed, words) = (key == keys[0], text.split_whitespace().collect::<Vec<_>>());
    let entries: Vec<&[&str]> = words.chunks(1 + usize::from(placed)).take(if placed { 32 } else { 8 }).collect();
    let stop = |(index, entry): (usize, &&[&str])| {
        let at =
            if placed { entry[0].parse::<f64>().ok()? / 1e4 } else { index as f64 / (entries.len() - 1).max(1) as f64 };
        Some(Stop {
            at: (at.clamp(0.0, 1.0) * 1e4).round() / 1e4,
            colour: Colour::hex(u32::from_str_radix(entry.last()?, 16).ok()?),
        })
    };
    notes.push("the palette's colours are kept, but they fall on the surface by another rule".to_owned());
    entries
        .iter()
        .enumerate()
        .map(stop)
        .collect::<Option<_>>()
        .map(custom)
        .ok_or_else(|| main.refuse(key, "expected colours"))
}

fn water(main: &Settings<'_>, flip: f64, notes: &mut Vec<String>) -> Read<Option<Water>> {
    if !main.flag("primitive_water_1_enabled", false)? {
        return Ok(None);
    }
    let [x, y, _] = main.vector("primitive_water_1_rotation", ZERO)?.map(f64::to_radians);
    if (x.cos() * y.cos()).abs() < 0.999 {
        notes.push("its water is tilted, and is left out".to_owned());
        return Ok(None);
    }
    let level = main.point("primitive_water_1_position", ZERO)?.0[2].times(flip, 1e-30);
    Ok(Some(WaterPreset::Ocean.at(level, 1.0)))
}

/// The wall of its box of limits that is nearest to the origin.
fn cut(main: &Settings<'_>, flip: f64, notes: &mut Vec<String>) -> Read<Option<Cut>> {
    if !main.flag("limits_enabled", false)? {
        return Ok(None);
    }
    let (low, high) = (main.vector("limit_min", [-10.0; 3])?, main.vector("limit_max", [10.0; 3])?);
    let walls =
        (0..3).flat_map(|axis| [(DVec3::ZERO - DVec3::AXES[axis], -low[axis]), (DVec3::AXES[axis], high[axis])]);
    notes.push("of its six limits, only the one nearest to the origin cuts the shape".to_owned());
    let nearest = walls.min_by(|a, b| a.1.total_cmp(&b.1));
    Ok(nearest
        .map(|(normal, offset)| Cut { normal: normal.with_z(flip * normal.z + 0.0).into(), offset: offset + 0.0 }))
}

pub(super) fn scene(fract: &Fract<'_>) -> Read<Imported> {
    let (main, mut notes) = (&fract.main, Vec::new());
    let flip = if main.flag("legacy_coordinate_system", false)? { -1.0 } else { 1.0 };
    let (formula, camera) =
        (mandelbulber_shape::formula(fract, flip < 0.0, &mut notes)?, camera(fract, flip, &mut notes)?);
    let mut sky = [
        main.colour("background_color_1", [0, 38_306, 65_535])?,
        main.colour("background_color_2", [65_535; 3])?,
        main.colour("background_color_3", [0, 10_000, 500])?,
    ];
    if flip < 0.0 {
        sky.reverse();
    }
    let mut scene = Scene {
        formula,
        cut: cut(main, flip, &mut notes)?,
        march: March {
            // In that mode a ray ends only within the set itself.
            detail: if main.flag("iteration_threshold_mode", false)? {
                0.1
            } else {
                main.number("detail_level", 1.0)?.recip().clamp(0.1, 100.0)
            },
            step_factor: main.number("DE_factor", 1.0)?.clamp(0.3, 1.0),
            max_steps: 1000,
            near: Some(main.number("view_distance_min", 0.0)?).filter(|near| *near > 1e-12).unwrap_or_default(),
            far: Some(main.number("view_distance_max", 50.0)?.min(1e9)),
            ..March::default()
        },
        lights: lights(main, flip)?,
        sky: Sky::Gradient(Backdrop { zenith: sky[0], horizon: sky[1], ground: sky[2] }),
        water: water(main, flip, &mut notes)?,
        camera,
        ..Scene::default()
    };
    if let Some(gradient) = gradient(main, &mut notes)? {
        scene.material.palette.gradient = gradient;
    }
    let is_solid = |key: &&str| key.starts_with("primitive_") && key.ends_with("_enabled");
    for key in main.unused().filter(is_solid) {
        if main.flag(key, false)? {
            notes.push(format!("the solid {} is left out", key.trim_end_matches("_enabled")));
        }
    }
    if main.flag("interior_mode", false)? {
        notes.push("interior_mode is left out, so the shape is solid rather than a shell".to_owned());
    }
    notes.extend(fract.is_animated.then(|| "its animation is left out".to_owned()));
    notes.extend(fract.slots.iter().chain([main]).flat_map(Settings::repeats));
    notes.extend(main.left_behind());
    Ok(Imported { scene, notes, tour: None })
}
