//! The solid as a closed mesh. `docs/meshes.md` has the method.
//!
//! The device samples the field. Air is followed inward from around the box, block by block, and all that it does not
//! reach is solid. The surface between the two is found by dual contouring (Ju et al. 2002), with a vertex for each
//! sheet in a cell (Nielson 2004), which makes it a manifold.

mod air;
mod bits;
mod cases;
mod contour;
pub(crate) mod files;
mod fit;
mod grid;
mod pieces;
mod placement;
pub(crate) mod region;
mod sampler;
mod simplify;
mod surface;
#[cfg(test)]
mod tests;
mod vertices;

use std::path::Path;

use glam::Vec3;

use crate::bookmark::{self, InputError};
use crate::export::still::Listener;
use crate::param::choice;
use crate::render::{Canvas, Query, Spot};
use crate::scene::Scene;
use files::Format;
use placement::Placement;
use region::Region;
use sampler::Sampler;

pub(crate) const RESOLUTIONS: std::ops::RangeInclusive<u32> = 4..=2048;
/// A mesh takes about 40 bytes a triangle while it is made, and 85 while it is simplified.
const MAX_TRIANGLES: u64 = 80_000_000;

choice! {
    /// What the water's level does to a mesh.
    #[derive(Copy)]
    enum Keep {
        /// What is above the water, if the camera is. Otherwise all.
        Auto,
        /// What is above the water, with a flat base.
        Above,
        /// What is below the water.
        Below,
        /// All of the solid.
        All,
    }
}

/// The size of a print, in millimetres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Print {
    /// Its longest side.
    pub size: f64,
    /// The solid grows by half of this on all sides.
    pub thickness: f64,
}

impl Print {
    pub const SIZES: std::ops::RangeInclusive<f64> = 0.1..=100_000.0;

    pub fn greatest_thickness(self) -> f64 {
        0.25 * self.size
    }
}

/// What mesh to make of a scene.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Meshing {
    /// With none, it is the whole solid.
    pub region: Option<Region>,
    /// The cells along the longest side.
    pub resolution: u32,
    pub keep: Keep,
    pub print: Option<Print>,
    pub is_largest_only: bool,
    /// The most that it should have.
    pub triangles: Option<u32>,
}

impl Default for Meshing {
    fn default() -> Self {
        Self { region: None, resolution: 256, keep: Keep::Auto, print: None, is_largest_only: false, triangles: None }
    }
}

/// Triangles that turn anticlockwise, seen from outside.
#[derive(Clone, Default)]
pub(crate) struct Mesh {
    pub vertices: Vec<Vec3>,
    pub triangles: Vec<[u32; 3]>,
}

/// A mesh as a file is to hold it.
pub(crate) struct Model {
    pub mesh: Mesh,
    /// Each vertex's colour in sRGB, if any were asked for.
    pub colours: Vec<[u8; 3]>,
    pub name: String,
    pub is_in_millimetres: bool,
    /// What the coordinates mean, unless they are the scene's or millimetres.
    pub remark: Option<String>,
    pub pieces: usize,
    /// What the user would not expect.
    pub cautions: Vec<String>,
}

impl Model {
    /// One line for the user.
    pub fn summary(&self) -> String {
        let (size, unit) = (self.mesh.bounds().size(), if self.is_in_millimetres { " mm" } else { "" });
        let [x, y, z] = size.to_array().map(crate::param::brief);
        let pieces = if self.pieces == 1 { "one piece".to_owned() } else { format!("{} pieces", self.pieces) };
        format!("{} triangles in {pieces}, {x} × {y} × {z}{unit}", self.mesh.triangles.len())
    }
}

/// Hears the part of some work from `start` to `end`.
fn between(progress: Listener<'_>, start: f64, end: f64) -> impl Fn(f64) -> anyhow::Result<()> {
    move |share: f64| progress(start + (end - start) * share)
}

fn refusal(scene: &Scene, cause: impl std::fmt::Display) -> anyhow::Error {
    InputError::whole(scene.label(), cause).into()
}

impl Meshing {
    /// Makes the mesh, and writes it to a file of the format that its name ends in.
    pub async fn write(
        &self,
        canvas: &mut Canvas,
        scene: &Scene,
        file: &Path,
        progress: Listener<'_>,
    ) -> anyhow::Result<Model> {
        let format = Format::of(file)?;
        bookmark::files::check_writable(file)?;
        let writing = if self.triangles.is_some() { 0.97 } else { 1.0 - format.share_of_time() };
        let model = self.make(canvas, scene, format.has_colours(), &between(progress, 0.0, writing)).await?;
        format.write(&model, file, &between(progress, writing, 1.0))?;
        Ok(model)
    }

    pub async fn make(
        &self,
        canvas: &mut Canvas,
        scene: &Scene,
        has_colours: bool,
        progress: Listener<'_>,
    ) -> anyhow::Result<Model> {
        let made = if self.triangles.is_some() { 0.4 } else { 0.85 };
        let fit = fit::fit(canvas, scene, self, &between(progress, 0.0, 0.02)).await?;
        let mut sampler = Sampler::new(canvas, scene, fit.grid.clone(), fit.growth)?;
        let air = air::explore(&mut sampler, &between(progress, 0.02, 0.4 * made)).await?;
        let mut mesh = contour::contour(&mut sampler, air, &between(progress, 0.4 * made, made)).await?;
        let mut pieces = mesh.drop_pieces(self.is_largest_only);
        if pieces == 0 {
            return Err(fit::empty(scene, self));
        }

        let mut cautions: Vec<String> = sampler.caution().into_iter().chain(fit.caution(&mesh)).collect();
        if let Some(most) = self.triangles.map(|most| most as usize) {
            simplify::simplify(&mut mesh, most, &between(progress, made, 0.97))?;
            pieces = mesh.drop_pieces(false);
            cautions.extend((mesh.triangles.len() > most).then(|| {
                format!(
                    "{most} triangles are too few for all its pieces and tunnels; a lower resolution, a least thickness \
                     or only the largest piece gives fewer"
                )
            }));
        }
        let mut colours = Vec::new();
        if has_colours {
            let spots = mesh.vertices.iter().map(|at| Spot::new(*at, Vec3::ZERO));
            let keep = |[red, green, blue, _]: [f32; 4]| colours.push([red, green, blue].map(|byte| byte as u8));
            sampler
                .ask(Query::Colour, spots, keep, &between(progress, self.triangles.map_or(made, |_| 0.97), 1.0))
                .await?;
        }

        let placement = Placement::of(&mesh, &sampler.grid, scene, self);
        placement.apply(&mut mesh);
        let (name, remark) = (scene.label().to_owned(), placement.remark);
        Ok(Model { mesh, colours, name, is_in_millimetres: self.print.is_some(), remark, pieces, cautions })
    }
}
