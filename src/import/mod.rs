//! Scenes of other programs. `docs/importing.md` says what is carried over.

mod fragmentarium;
mod fragmentarium_classics;
#[cfg(test)]
mod fragmentarium_tests;
mod mandelbulber;
mod settings;
mod steps;
#[cfg(test)]
mod tests;

use std::path::Path;

use crate::files::{self, InputError};
use crate::param::{Param, validate};
use crate::platform::disk;
use crate::scene::Scene;
use crate::scene::images::Images;
use crate::scene::tour::Tour;
use crate::scene::water::Water;

pub(crate) const EXTENSIONS: [&str; 3] = ["fract", "frag", "preset"];
/// The parameters, images and animations of Mandelbulb3D.
pub(crate) const MANDELBULB3D: [&str; 3] = ["m3p", "m3i", "m3a"];

const OF_MANDELBULB3D: &str =
    "this is a Mandelbulb3D file, which is not supported; Mandelbulber's and Fragmentarium's are";

/// A scene, and all that was left behind.
#[derive(Clone)]
pub(crate) struct Imported {
    pub scene: Scene,
    pub notes: Vec<String>,
    /// Its keyframes, if it has any.
    pub tour: Option<Tour>,
}

/// Reads a Mandelbulber file, or one preset of a Fragmentarium file.
pub(crate) fn import(file: &Path, preset: Option<&str>) -> Result<Imported, InputError> {
    if files::has_extension(file, &MANDELBULB3D) && disk::is_file(file) {
        return Err(InputError::whole(file.display(), OF_MANDELBULB3D));
    }
    files::inputs::note(file);
    let mut imported = from_text(&files::read_long_text(file)?, &file.display().to_string(), preset)?;
    imported.scene.name = files::stem_of(file);
    Images::of(&imported.scene).check().map_err(|fault| InputError::whole(file.display(), fault))?;
    Ok(imported)
}

/// Refuses a value that is outside our limits.
fn checked<T: Param>(mut document: T, origin: &str) -> Result<T, InputError> {
    validate(&mut document).map_err(|fault| InputError::whole(origin, format!("it cannot be imported: {fault}")))?;
    Ok(document)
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
        let (mut ray, farthest) = (wide.ray(forward, HEIGHT), 10.0 * clearance);
        ray.span[1] = ray.span[1].min(farthest);
        let view = field.march(&ray).0.unwrap_or(farthest).clamp(clearance, farthest);
        scene.camera.target = scene.camera.eye.plus(forward * view, view);
    }
}

/// Sizes the sea's waves to suit the view.
fn fit_water(scene: &mut Scene) {
    if let Some(water) = &mut scene.water {
        let height = water.level.minus(&scene.camera.eye.0[2]).abs();
        *water = Water::flooding(Some(water), water.level.clone(), scene.camera.distance().max(4.0 * height));
    }
}

/// `origin` is the file's path.
pub(crate) fn from_text(text: &str, origin: &str, preset: Option<&str>) -> Result<Imported, InputError> {
    let has_line = |start: &str| text.lines().any(|line| line.trim().to_lowercase().starts_with(start));
    let Imported { mut scene, notes, mut tour } = if has_line("[main_parameters]") {
        mandelbulber::import(text, origin, &files::folder_of(Path::new(origin)))?
    } else if has_line("mandelbulber 1") || has_line("mandelbulber 0") {
        let cause =
            "this is a Mandelbulber 1.x file, which is not supported; Mandelbulber 2 can import it, and save it anew";
        return Err(InputError::whole(origin, cause));
    } else if has_line("mandelbulb3dv") {
        return Err(InputError::whole(origin, OF_MANDELBULB3D));
    } else if has_line("#preset") || crate::formula::glsl::is_glsl(text) {
        let Imported { scene, notes, tour } = fragmentarium::scene(text, origin, preset)?;
        let (mut scene, mut tour) = (checked(scene, origin)?, tour.map(|tour| checked(tour, origin)).transpose()?);
        tour.iter_mut().flat_map(|tour| &mut tour.stops).for_each(|stop| aim_at_the_surface(&mut stop.scene));
        aim_at_the_surface(&mut scene);
        Imported { scene, notes, tour }
    } else {
        let cause = "it has neither Mandelbulber's `[main_parameters]` nor Fragmentarium's `#preset` or GLSL";
        return Err(InputError::whole(origin, cause));
    };
    fit_water(&mut scene);
    // One sea serves a whole tour, or its waves would swell and shrink with the view.
    for water in tour.iter_mut().flat_map(|tour| &mut tour.stops).filter_map(|stop| stop.scene.water.as_mut()) {
        water.scale = scene.water.as_ref().map_or(water.scale, |sea| sea.scale);
    }
    Ok(Imported { scene: checked(scene, origin)?, notes, tour })
}
