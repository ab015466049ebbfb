//! Scenes of other programs. `docs/importing.md` says what is carried over.

mod fract;
mod fragmentarium;
mod fragmentarium_classics;
#[cfg(test)]
mod fragmentarium_tests;
mod mandelbulber;
mod mandelbulber_shape;
mod settings;
mod steps;
#[cfg(test)]
mod tests;

use std::path::Path;

use super::{InputError, files};
use crate::param::{Fault, validate};
use crate::scene::Scene;
use crate::scene::tour::Tour;
use crate::scene::water::Water;

pub(crate) const EXTENSIONS: [&str; 3] = ["fract", "frag", "preset"];

/// A scene, and all that was left behind.
pub(crate) struct Imported {
    pub scene: Scene,
    pub notes: Vec<String>,
    /// Its keyframes, if it has any.
    pub tour: Option<Tour>,
}

/// Reads a Mandelbulber file, or one preset of a Fragmentarium file.
pub(crate) fn import(file: &Path, preset: Option<&str>) -> Result<Imported, InputError> {
    let mut imported = from_text(&files::read_long_text(file)?, &file.display().to_string(), preset)?;
    imported.scene.name = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    Ok(imported)
}

/// Elsewhere the target may only give a direction, and lie a hair from the eye. Here its distance sizes shadows
/// and the zoom, so one that is far short of the surface slides out to it along the line of sight.
fn aim_at_the_surface(scene: &mut Scene) {
    const HEIGHT: u32 = 720;
    let (forward, view) = (scene.camera.basis().forward, scene.camera.distance());
    let mut wide = scene.clone();
    wide.camera.target = scene.camera.eye.plus(forward, 1.0);
    let field = wide.field(HEIGHT);
    let clearance = field.distance(glam::DVec3::ZERO);
    if clearance > 2.0 * view {
        let hit = field.march(&wide.ray(forward, HEIGHT)).0;
        let view = hit.unwrap_or(f64::MAX).clamp(clearance, 10.0 * clearance);
        scene.camera.target = scene.camera.eye.plus(forward * view, view);
    }
}

fn from_text(text: &str, origin: &str, preset: Option<&str>) -> Result<Imported, InputError> {
    let has_line = |start: &str| text.lines().any(|line| line.trim().to_lowercase().starts_with(start));
    let mut imported = if has_line("[main_parameters]") {
        mandelbulber::scene(&fract::Fract::read(text, origin)?)?
    } else if has_line("#preset") || crate::formula::glsl::is_glsl(text) {
        fragmentarium::scene(text, origin, preset)?
    } else {
        let cause = "it has neither Mandelbulber's `[main_parameters]` nor Fragmentarium's `#preset` or GLSL";
        return Err(InputError::whole(origin, cause));
    };
    let refuse = |fault: Fault| InputError::whole(origin, format!("it cannot be imported: {fault}"));
    validate(&mut imported.scene).map_err(refuse)?;
    aim_at_the_surface(&mut imported.scene);
    if let Some(tour) = &mut imported.tour {
        validate(tour).map_err(refuse)?;
        tour.stops.iter_mut().for_each(|stop| aim_at_the_surface(&mut stop.scene));
    }
    if let Some(water) = &mut imported.scene.water {
        let height = water.level.minus(&imported.scene.camera.eye.0[2]).abs();
        *water = Water::flooding(Some(water), water.level.clone(), imported.scene.camera.distance().max(4.0 * height));
    }
    validate(&mut imported.scene).map_err(refuse)?;
    Ok(imported)
}
