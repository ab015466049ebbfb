//! The solid as a closed mesh. `docs/marching.md` has the method.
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
mod report;
mod sampler;
mod simplify;
mod surface;
#[cfg(test)]
mod tests;
mod vertices;

use std::cell::Cell;
use std::path::Path;

use glam::Vec3;

use crate::export::still::Listener;
use crate::files::InputError;
use crate::param::choice;
use crate::render::{Canvas, Query, Spot};
use crate::scene::Scene;
use files::Format;
use placement::Placement;
use region::Region;
use report::Report;
use sampler::Sampler;

pub(crate) const RESOLUTIONS: std::ops::RangeInclusive<u32> = 4..=2048;
/// A mesh takes about 40 bytes a triangle while it is made, and 85 while it is simplified.
const MAX_TRIANGLES: u64 = 80_000_000;
/// A box that turns out to cut the solid short gets more room, by each of these shares in turn.
const WIDENINGS: [f64; 2] = [0.02, 0.15];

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
    pub account: Account,
}

/// What a user is told of a mesh.
#[derive(Clone)]
pub(crate) struct Account {
    pub summary: String,
    pub cautions: Vec<String>,
    /// What the coordinates mean, unless they are the scene's or millimetres.
    pub remark: Option<String>,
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
    ) -> anyhow::Result<Account> {
        let format = Format::of(file)?;
        crate::files::check_writable(file)?;
        let writing = if self.triangles.is_some() { 0.97 } else { 1.0 - format.share_of_time() };
        let model = self.make(canvas, scene, format.has_colours(), &between(progress, 0.0, writing)).await?;
        let account = model.account.clone();
        format.write(model, file, &between(progress, writing, 1.0)).map(|()| account)
    }

    pub async fn make(
        &self,
        canvas: &mut Canvas,
        scene: &Scene,
        has_colours: bool,
        progress: Listener<'_>,
    ) -> anyhow::Result<Model> {
        let (made, simplified) = if self.triangles.is_some() { (0.4, 0.97) } else { (0.85, 0.85) };
        // If it has to start again in a wider box, the progress waits for it.
        let farthest = Cell::new(0.0_f64);
        let progress = &|share: f64| {
            farthest.set(farthest.get().max(share));
            progress(farthest.get())
        };
        let mut fit = fit::fit(canvas, scene, self, &between(progress, 0.0, 0.02)).await?;
        let mut widenings = WIDENINGS.iter();
        let (mut sampler, mut mesh) = loop {
            let mut sampler = Sampler::new(canvas, scene, fit.grid.clone(), fit.growth)?;
            let air = air::explore(&mut sampler, &between(progress, 0.02, 0.4 * made)).await?;
            let mesh = contour::contour(&mut sampler, air, &between(progress, 0.4 * made, made)).await?;
            match widenings.next().filter(|_| fit.cuts_short(&mesh)) {
                Some(share) => fit.widen(*share, self.resolution),
                None => break (sampler, mesh),
            }
        };
        let mut report =
            Report { is_cut_short: fit.cuts_short(&mesh), zoom_limit: sampler.caution(), ..Report::default() };
        (report.pieces, report.volume) = mesh.drop_pieces(self.is_largest_only);
        if mesh.triangles.is_empty() {
            return Err(fit::empty(scene, self));
        }
        report.is_cut_at_water = fit.cuts_at_water(&mesh, scene, self.keep);
        report.cells_across = mesh.bounds().size().max_element();
        if let Some(most) = self.triangles {
            simplify::simplify(&mut mesh, most as usize, &between(progress, made, simplified))?;
            let (pieces, volume) = mesh.drop_pieces(false);
            report.simplified_volume = Some(volume);
            report.pieces = if self.is_largest_only { report.pieces } else { pieces };
        }
        let mut colours = Vec::new();
        if has_colours {
            let spots = mesh.vertices.iter().map(|at| Spot::new(*at, Vec3::ZERO));
            let keep = |[red, green, blue, _]: [f32; 4]| colours.push([red, green, blue].map(|byte| byte as u8));
            sampler.ask(Query::Colour, spots, keep, &between(progress, simplified, 1.0)).await?;
        }

        let placement = Placement::of(&mesh, &sampler.grid, scene, self);
        placement.apply(&mut mesh);
        report.cell = placement.scale;
        let (summary, cautions) = (report.summary(&mesh, self), report.cautions(&mesh, self));
        let account = Account { summary, cautions, remark: placement.remark };
        Ok(Model { mesh, colours, name: scene.label().to_owned(), is_in_millimetres: self.print.is_some(), account })
    }
}
