//! Scenes of Mandelbulber 2, by Krzysztof Marczak and others. The meaning of each key is that program's.
//!
//! | module | job |
//! |---|---|
//! | [`file`], [`versions`], [`catalogue`] | read a file, and put each key under its newest name |
//! | [`objects`] | lists its fractals and solids |
//! | [`fractal`], [`formulas`], [`stack`], [`solids`] | make our shapes of them |
//! | [`camera`], [`material`], [`palette`], [`lights`], [`surroundings`] | give the look |
//! | [`table`], [`keyframes`], [`notes`] | make a tour, and say what differs |

mod camera;
mod catalogue;
mod file;
mod formulas;
mod fractal;
mod keyframes;
mod lights;
mod material;
mod notes;
mod objects;
mod palette;
mod solids;
mod stack;
mod surroundings;
mod table;
#[cfg(test)]
mod tests;
mod versions;

use std::path::Path;

use glam::DVec3;

use super::settings::Read;
use super::{Imported, aim_at_the_surface, checked};
use crate::formula::Formula;
use crate::formula::combination::{Combination, Join, MAX_PARTS, Part};
use crate::param::Colour;
use crate::scene::Scene;
use crate::scene::lamps::Lamp;
use crate::scene::material::Model;
use crate::scene::orbit_colour::Gauge;
use crate::scene::water::Water;
use file::Fract;
use fractal::Built;
use material::Keys;
use notes::{Notes, Rank};
use objects::Body;

const WHITE: [u16; 3] = [0xffff; 3];

/// Within the limits of light, and rounded so that it reads well in a bookmark.
fn tint(colour: DVec3) -> Colour {
    Colour(colour.to_array().map(|part| crate::param::brief(part.clamp(0.0, 1000.0))))
}

/// All that is solid or wet in a scene.
struct Shape {
    formula: Formula,
    water: Option<Water>,
    /// The first fractal, and the number of the first object's material.
    lead: Option<Built>,
    material: u32,
}

fn shape(fract: &Fract<'_>, notes: &mut Notes) -> Read<Shape> {
    let (objects, mut parts, mut water, mut lead) = (objects::objects(fract)?, Vec::new(), None, None::<(Built, u32)>);
    let hollow = fract.main.flag("interior_mode", false)?;
    for object in &objects {
        match &object.body {
            Body::Fractal(fractal) => {
                let keys = Keys::of(fract, object.material);
                keys.look_over(notes)?;
                let built = fractal::build(fract, fractal, palette::gauge(&keys)? != Gauge::Radius, notes)?;
                parts.push(Part { hollow, ..solids::part(fract, object, built.formula.clone())? });
                if lead.is_some() {
                    notes.add(Rank::Colour, "all its fractals take the material and the colouring rule of the first");
                }
                if object.join == Join::Difference || objects.iter().any(|other| other.join == Join::ReverseDifference)
                {
                    notes
                        .add(Rank::Surface, "a fractal that is cut out of another may leave a slightly different hole");
                }
                lead = lead.or(Some((built, object.material)));
            }
            Body::Solid("water", start)
                if water.is_none()
                    && let Some(sea) = solids::sea(fract, object, start, notes)? =>
            {
                water = Some(sea);
            }
            Body::Solid(kind, start) => parts.push(solids::solid(fract, object, kind, start, notes)?),
        }
    }
    let formula = match (&parts[..], &lead) {
        ([], _) => return Err(fract.slots[0].refuse("formula", "there is no formula or solid to draw")),
        ([_], Some((lead, _))) if objects[0].is_in_place() && !hollow => lead.formula.clone(),
        _ if parts.len() > MAX_PARTS => {
            let cause = format!("it has {} fractals and solids, and {MAX_PARTS} are supported", parts.len());
            return Err(fract.main.refuse("", cause));
        }
        _ => Formula::Combination(Combination { parts, iterations: None }),
    };
    let material = lead.as_ref().map_or(objects[0].material, |(_, material)| *material);
    Ok(Shape { formula, water, material, lead: lead.map(|(built, _)| built) })
}

fn scene(
    fract: &Fract<'_>,
    origin: &str,
    folder: &Path,
    random: &mut Option<Vec<Lamp>>,
    notes: &mut Notes,
) -> Read<Scene> {
    let (main, flip) = (&fract.main, fract.flip()?);
    let Shape { formula, water, lead, material } = shape(fract, notes)?;
    let bare = Scene {
        formula,
        water,
        limits: camera::limits(main, flip)?,
        camera: camera::camera(fract)?,
        march: camera::march(main, lead.as_ref(), notes)?,
        post: camera::post(main)?,
        material: Keys::of(fract, material).material(lead.as_ref(), notes)?,
        ..Scene::default()
    };
    // The rest is sized by the view distance, which this may change.
    let mut scene = checked(bare, origin)?;
    aim_at_the_surface(&mut scene);
    let orbit_flip = lead.as_ref().map_or(1.0, |lead| lead.orbit_flip);
    let lit = lights::lights(fract, &scene, orbit_flip, random, notes)?;
    scene.lens = camera::lens(main, &scene.camera)?;
    scene.sky = surroundings::sky(fract, &scene.camera, lit.sun.clone(), folder, notes)?;
    scene.medium = surroundings::medium(fract, &lit, lead.map_or(1, |lead| lead.iterations), &scene.camera)?;
    if let Model::Classic(classic) = &mut scene.material.model {
        surroundings::surround(fract, classic, &scene.sky, notes)?;
        classic.shadows_fade = lit.shadows_fade;
        if lit.lights.lamps.is_empty() {
            (classic.highlight, classic.sheen) =
                (tint(classic.highlight.to_vec() * lit.key_share), tint(classic.sheen.to_vec() * lit.key_share));
        }
    }
    notes::look_over(fract, notes)?;
    checked(Scene { lights: lit.lights, ..scene }, origin)
}

/// Images are looked for from `folder`.
pub(super) fn import(text: &str, origin: &str, folder: &Path) -> Read<Imported> {
    let ((fract, animation), mut notes) = (Fract::read(text, origin)?, Notes::default());
    let mut random_lamps = None;
    let still = scene(&fract, origin, folder, &mut random_lamps, &mut notes)?;
    let tour = keyframes::tour(
        &fract,
        &animation,
        &still,
        |frame| scene(frame, origin, folder, &mut random_lamps, &mut Notes::default()),
        &mut notes,
    )?;
    Ok(Imported { scene: still, notes: notes.in_order(), tour })
}
