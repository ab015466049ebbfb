//! A Mandelbulber scene's camera, lens, march and tone.

use super::super::settings::{Read, Settings};
use super::file::Fract;
use super::fractal::Built;
use super::notes::{Notes, Rank};
use crate::formula::Limits;
use crate::param::brief;
use crate::scene::camera::{Camera, Lens, Spread, Wide};
use crate::scene::march::{March, Strategy};
use crate::scene::post::{Post, Tone};

/// The detail, in pixels, of a surface that does not depend on their size.
const FINE: f64 = 0.1;
/// The shortest step toward an iteration-count surface, in pixels.
const SHORTEST_STEP: f64 = 0.5;

pub(super) fn camera(fract: &Fract<'_>) -> Read<Camera> {
    let (main, flip) = (&fract.main, fract.flip()?);
    let [x, y, z] = main.vector("camera_top", [-0.1277753, 0.2555506, 0.958314])?;
    let kind = main.option("perspective_type", &["three_point", "fish_eye", "equirectangular", "fish_eye_cut"], 0)?;
    let spread = [None, Some(Spread::FishEye), Some(Spread::Panorama), Some(Spread::Dome)][kind];
    // Before version 2.21 it was a share: of the distance, or else of half a turn.
    let angle = match (fract.version < 2.205, spread) {
        (true, None) => 2.0 * (0.5 * main.number("fov", 1.0)?).atan().to_degrees(),
        (true, Some(_)) => 180.0 * main.number("fov", 1.0)?,
        (false, Some(Spread::Panorama)) => 0.5 * main.number("fov", 53.13)?,
        (false, _) => main.number("fov", 53.13)?,
    };
    let (eye, target) = (fract.point("camera", [3.0, -6.0, 2.0])?, fract.point("target", [0.0; 3])?);
    if angle <= 0.0 {
        return Err(main.refuse("fov", "expected a field of view above 0"));
    }
    if eye == target {
        return Err(main.refuse("camera", "the camera is at its target, and so looks nowhere"));
    }
    Ok(Camera {
        eye,
        target,
        up: [flip * x, flip * y, z],
        fov: angle.min(if spread.is_some() { 120.0 } else { 179.0 }),
        wide: spread.map(|spread| Wide { spread, angle }),
    })
}

pub(super) fn lens(main: &Settings<'_>, camera: &Camera) -> Read<Option<Lens>> {
    let radius = main.number("dof_radius", 10.0)?;
    if !main.flag("dof_enabled", false)? || radius <= 0.0 {
        return Ok(None);
    }
    // Unless it is traced, the blur's radius is in two-thousandths of the picture's width and height together.
    let aperture = if main.flag("dof_monte_carlo", false)? {
        0.0015 * radius
    } else {
        radius * (1.0 + aspect(main)?) / 2000.0 * camera.pixel_angle(1)
    };
    let focus = (main.number("dof_focus", 6.0)? / camera.distance()).clamp(1e-6, 1e6);
    Ok(Some(Lens { aperture: brief(aperture.min(0.5)), focus: brief(focus) }))
}

/// The width of the author's picture over its height.
pub(super) fn aspect(main: &Settings<'_>) -> Read<f64> {
    Ok((main.number("image_width", 800.0)?.max(1.0) / main.number("image_height", 600.0)?.max(1.0)).clamp(0.1, 10.0))
}

pub(super) fn limits(main: &Settings<'_>, flip: f64) -> Read<Option<Limits>> {
    if !main.flag("limits_enabled", false)? {
        return Ok(None);
    }
    let (mut min, mut max) = (main.vector("limit_min", [-10.0; 3])?, main.vector("limit_max", [10.0; 3])?);
    if min.iter().zip(max).any(|(min, max)| *min > max) {
        return Err(main.refuse("limit_min", "a lower limit is above its upper one"));
    }
    if flip < 0.0 {
        (min[2], max[2]) = (0.0 - max[2], 0.0 - min[2]);
    }
    Ok(Some(Limits { min: min.into(), max: max.into() }))
}

/// `lead` is the first fractal, if there is one.
pub(super) fn march(main: &Settings<'_>, lead: Option<&Built>, notes: &mut Notes) -> Read<March> {
    let share = lead.map_or(1.0, |lead| lead.share);
    let (is_level_set, is_constant) =
        (main.flag("iteration_threshold_mode", false)?, main.flag("constant_de_threshold", false)?);
    let least = if main.flag("advanced_quality", false)? { main.number("detail_size_min", 0.0)? } else { 0.0 };
    let grow = if is_constant { main.number("de_thresh", 0.01)? } else { least };
    let detail = match (is_level_set, is_constant) {
        (true, _) => SHORTEST_STEP,
        (_, true) => FINE,
        _ => main.number("detail_level", 1.0)?.recip() / share,
    };
    if is_level_set {
        notes.add(
            Rank::Surface,
            "which threads of its iteration-count surface show depends on where each step falls, so the finest differ",
        );
    }
    if is_constant && !is_level_set {
        notes.add(
            Rank::Detail,
            "its detail is fixed, so parts thinner than a pixel may fall on other pixels than in Mandelbulber",
        );
    }
    let step_factor = (share * main.number("de_factor", 1.0)?).clamp(0.05, 1.0);
    Ok(March {
        detail: detail.clamp(0.05, 100.0),
        strategy: if is_level_set { Strategy::Plain } else { Strategy::Auto },
        within_only: is_level_set,
        step_factor,
        max_steps: (600.0 / step_factor).min(2000.0) as u32,
        near: Some(main.number("view_distance_min", 0.0)?).filter(|near| *near > 1e-12).unwrap_or_default(),
        far: Some(main.number("view_distance_max", 50.0)?.min(1e9)),
        grow: Some(grow / share).filter(|grow| *grow > 1e-11 && !is_level_set).unwrap_or_default(),
        ..March::default()
    })
}

/// Mandelbulber shows its light as it is, so the gamma undoes ours.
pub(super) fn post(main: &Settings<'_>) -> Read<Post> {
    let rounded = |value: f64| (value * 1e4).round() / 1e4;
    Ok(Post {
        tone: if main.flag("hdr", false)? { Tone::Tanh } else { Tone::Clip },
        exposure: rounded(main.number("brightness", 1.0)?.max(0.0).log2().clamp(-20.0, 20.0)),
        contrast: main.number("contrast", 1.0)?.clamp(0.0, 10.0),
        gamma: rounded(main.number("gamma", 1.0)? / 2.2).clamp(0.01, 10.0),
        saturation: main.number("saturation", 1.0)?.clamp(0.0, 4.0),
        ..Post::default()
    })
}
