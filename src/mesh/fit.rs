//! Finds the box that a mesh is made in.

use glam::{DVec3, Vec3};

use super::grid::Grid;
use super::region::Bounds;
use super::sampler::{SHELL, Sampler};
use super::{Keep, Mesh, Meshing, RESOLUTIONS, refusal};
use crate::export::still::Listener;
use crate::param::{Point, Random};
use crate::render::{Canvas, Query, Spot};
use crate::scene::Scene;

/// A solid with no declared bound is looked for in cubes this many times its size. The smaller ones are for an estimate
/// that stays short however far off the solid is.
const SEARCHES: [f64; 4] = [100.0, 25.0, 8.0, 4.0];
/// The cells a side of a rough search, and of the last.
const CELLS: [u32; 2] = [62, 254];
/// An estimate may run low, so growing reaches up to this many times as far.
const GROWTH_REACH: f64 = 8.0;

/// The water's level above `origin` and whether what is above it is kept, if it cuts the mesh.
fn waterline(scene: &Scene, keep: Keep, origin: &Point) -> Option<(f64, bool)> {
    let level = &scene.water.as_ref()?.level;
    let is_cut = keep != Keep::All && (keep != Keep::Auto || level.minus(&scene.camera.eye.0[2]) < 0.0);
    is_cut.then(|| (level.minus(&origin.0[2]), keep != Keep::Below))
}

/// What the scene's limits and its water leave, about `origin`.
fn walls(scene: &Scene, keep: Keep, origin: &Point) -> Bounds {
    let mut walls = Bounds::of(scene.limits.as_ref(), origin);
    match waterline(scene, keep, origin) {
        Some((level, true)) => walls.min.z = walls.min.z.max(level),
        Some((level, false)) => walls.max.z = walls.max.z.min(level),
        None => {}
    }
    walls
}

pub(super) fn empty(scene: &Scene, meshing: &Meshing) -> anyhow::Error {
    let side = waterline(scene, meshing.keep, &Point::default()).map(|(_, is_above)| is_above);
    let water = side.map_or("", |is_above| if is_above { " above the water" } else { " below the water" });
    let place = if meshing.region.is_some() { "the box is empty: nothing in it" } else { "it is empty: nothing" };
    refusal(scene, format!("{place}{water} is solid and as large as a cell"))
}

pub(super) struct Fit {
    pub grid: Grid,
    /// How far the solid is to be grown, in scene units.
    pub growth: f64,
    origin: Point,
    /// The grid's box, and the sides at which the solid is cut on purpose.
    bounds: Bounds,
    walls: Bounds,
}

impl Fit {
    /// Whether the estimate has misled the search, so that the box cuts off some of a mesh that was made in it.
    pub fn cuts_short(&self, mesh: &Mesh) -> bool {
        let [low, high] = self.grid.corners();
        let Bounds { min, max } = mesh.bounds();
        let is_cut_below = min.cmplt(low + 0.05) & self.bounds.min.cmpgt(self.walls.min);
        (is_cut_below | (max.cmpgt(high - 0.05) & self.bounds.max.cmplt(self.walls.max))).any()
    }

    /// Whether the water's level is a side of a mesh that was made in it.
    pub fn cuts_at_water(&self, mesh: &Mesh, scene: &Scene, keep: Keep) -> bool {
        waterline(scene, keep, &self.grid.region.centre).is_some_and(|(level, is_above)| {
            let end = if is_above { mesh.bounds().min } else { mesh.bounds().max };
            (self.grid.offset(end).z - level).abs() < 0.05 * self.grid.cell
        })
    }

    /// With more room on all sides, by this share of its size and at least a cell.
    pub fn widen(&mut self, share: f64, resolution: u32) {
        self.bounds = self.bounds.grown(self.grid.cell + share * self.bounds.size().max_element()).within(self.walls);
        self.grid = Grid::new(&self.origin, self.bounds, resolution);
    }
}

pub(super) async fn fit(
    canvas: &mut Canvas,
    scene: &Scene,
    meshing: &Meshing,
    progress: Listener<'_>,
) -> anyhow::Result<Fit> {
    if matches!(meshing.keep, Keep::Above | Keep::Below) && scene.water.is_none() {
        return Err(refusal(scene, "it has no water to cut the mesh at"));
    }
    let origin = meshing.region.as_ref().map_or_else(Point::default, |region| region.centre.clone());
    let mut walls = walls(scene, meshing.keep, &origin);
    let mut search = Search { canvas, scene, meshing, origin: &origin, progress };
    let (shape, is_thickened) = (scene.formula.shape(), meshing.print.is_some_and(|print| print.thickness > 0.0));
    let solid = if let Some(region) = &meshing.region {
        walls = walls.within(Bounds::sized(region.size));
        // A print's size is that of the solid, which may not fill the box.
        if is_thickened { search.tightened(walls, 0.0).await? } else { walls }
    } else if let Some(half_width) = shape.bound().half_width {
        // A sponge's cells should line up with its own cube. Any other solid needs room for a shell.
        let cube = Bounds::sized(DVec3::splat(2.0 * half_width));
        if shape.is_flush() && !is_thickened && scene.march.grow == 0.0 {
            walls = walls.within(cube);
        }
        let shell = SHELL * shape.slope() * 2.0 * half_width / f64::from(meshing.resolution);
        search.tightened(walls.within(cube.grown(GROWTH_REACH * (shell + scene.march.grow))), 0.0).await?
    } else {
        search.unbounded(walls).await?
    };
    let longest = solid.size().max_element();
    let growth = meshing.print.map_or(0.0, |print| 0.5 * print.thickness * longest / (print.size - print.thickness));
    let mut bounds = walls;
    if meshing.region.is_none() {
        let grown = solid.grown(GROWTH_REACH * growth).within(walls);
        let solid = if growth > 0.0 { search.tightened(grown, growth).await? } else { solid };
        bounds = solid.grown(solid.size().max_element() / f64::from(meshing.resolution - 2)).within(walls);
    }
    if bounds.is_empty() {
        return Err(empty(scene, meshing));
    }
    Ok(Fit { grid: Grid::new(&origin, bounds, meshing.resolution), growth, origin, bounds, walls })
}

struct Search<'a> {
    canvas: &'a mut Canvas,
    scene: &'a Scene,
    meshing: &'a Meshing,
    origin: &'a Point,
    progress: Listener<'a>,
}

impl Search<'_> {
    /// The part of `bounds` that the solid may be in, as far as this many cells a side can tell.
    async fn look(&mut self, bounds: Bounds, cells: u32, growth: f64) -> anyhow::Result<Bounds> {
        if bounds.is_empty() {
            return Err(empty(self.scene, self.meshing));
        }
        let mut sampler = Sampler::new(self.canvas, self.scene, Grid::new(self.origin, bounds, cells), growth)?;
        let cells = sampler.occupied(1, 0.2, true, &|_| (self.progress)(0.0)).await?;
        let (grid, centre) = (&sampler.grid, bounds.min.midpoint(bounds.max));
        let found = cells.iter().fold(Bounds::NOTHING, |found, cell| found.with(centre + grid.offset(cell.as_dvec3())));
        let found = found.grown(0.8 * grid.cell).within(bounds);
        if found.is_empty() { Err(empty(self.scene, self.meshing)) } else { Ok(found) }
    }

    /// The least box about the solid in `bounds`.
    async fn tightened(&mut self, mut bounds: Bounds, growth: f64) -> anyhow::Result<Bounds> {
        // A solid that is only a point would shrink for ever.
        for _ in 0..4 {
            let before = bounds.size().max_element();
            bounds = self.look(bounds, CELLS[0], growth).await?;
            if bounds.size().max_element() > 0.5 * before {
                break;
            }
        }
        self.look(bounds, self.meshing.resolution.clamp(CELLS[0], CELLS[1]), growth).await
    }

    async fn unbounded(&mut self, walls: Bounds) -> anyhow::Result<Bounds> {
        let shape = self.scene.formula.shape();
        let (size, extent) = (shape.size(), shape.extent());
        let size = if extent.is_finite { size.max(0.5 * (extent.centre.length() + extent.radius)) } else { size };
        if walls.size().max_element() < SEARCHES[0] * size {
            return self.tightened(walls, 0.0).await;
        }
        for width in SEARCHES.map(|times| times * size) {
            let (cube, inner) =
                (walls.within(Bounds::sized(DVec3::splat(width))), Bounds::sized(DVec3::splat(0.8 * width)));
            let found = self.look(cube, CELLS[0], 0.0).await?;
            if found.within(inner) == found {
                return self.tightened(found, 0.0).await;
            }
            if self.meets_solid(cube, inner).await? {
                break;
            }
        }
        let cause =
            "the solid has no end, so the mesh needs a box: --view-box 1 or --box, or \"Within a box\" in the window";
        Err(refusal(self.scene, cause))
    }

    /// Whether any of many points in `bounds` but not in `inner` is in the solid, or next to it.
    async fn meets_solid(&mut self, bounds: Bounds, inner: Bounds) -> anyhow::Result<bool> {
        let grid = Grid::new(self.origin, bounds, *RESOLUTIONS.end());
        let (mut random, centre, mut is_met) = (Random::new(1), bounds.min.midpoint(bounds.max), false);
        let places =
            (0..200_000).map(|_| DVec3::from([(); 3].map(|()| random.between(0.0, 1.0))) * grid.samples.as_dvec3());
        let outer = places.filter(|at| !inner.holds(centre + grid.offset(*at)));
        let spots: Vec<Spot> = outer.map(|at| Spot::new(at.as_vec3(), Vec3::ZERO)).collect();
        let mut sampler = Sampler::new(self.canvas, self.scene, grid, 0.0)?;
        let keep = |[distance, ..]: [f32; 4]| is_met |= distance < 0.3;
        sampler.ask(Query::Distance, spots.into_iter(), keep, &|_| (self.progress)(0.0)).await.map(|()| is_met)
    }
}
