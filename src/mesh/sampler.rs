//! A scene's solid as the device samples it on a grid.

use glam::{DVec3, UVec3, Vec3};

use super::grid::{Grid, corner, places};
use super::region::Bounds;
use super::{between, refusal};
use crate::export::still::Listener;
use crate::param::Colour;
use crate::render::{Canvas, Lattice, Query, Shot, Spot};
use crate::scene::Scene;
use crate::scene::camera::Camera;
use crate::scene::march::{March, Strategy};
use crate::scene::material::Material;
use crate::scene::sky::Sky;

/// In cells: the shell that a solid with no inside is given, and the one that keeps a sample on a face from being air.
pub(super) const SHELL: f64 = 0.6;
const FILM: f64 = 1e-3;
/// The search for the solid starts from at most this many cubes a side. From afar, estimates overshoot.
const FIRST_CUBES: u32 = 32;

pub(super) struct Sampler<'a> {
    canvas: &'a mut Canvas,
    pub grid: Grid,
    /// The user's.
    pub original: &'a Scene,
    /// The same solid, seen from just outside the box, with the iterations that the cells call for.
    scene: Scene,
    /// That of a picture whose pixels are as wide as the cells.
    height: u32,
    /// How far the solid is grown on purpose, in scene units.
    growth: f64,
    lattice: Lattice,
    /// Whether the surface is a shell about a set that the grid cannot resolve.
    pub is_shell: bool,
}

impl<'a> Sampler<'a> {
    pub fn new(canvas: &'a mut Canvas, original: &'a Scene, grid: Grid, growth: f64) -> anyhow::Result<Self> {
        let (target, view) = (grid.region.centre.clone(), grid.region.size.max_element());
        if view < 1e-135 {
            return Err(refusal(original, "the box is under 1e-135 wide, which is too small to sample"));
        }
        let eye = target.plus(-view * original.camera.basis().forward, view);
        let scene = Scene {
            camera: Camera { eye, target, ..Camera::default() },
            formula: original.formula.clone(),
            cut: original.cut.clone(),
            march: March { strategy: Strategy::Auto, estimator: original.march.estimator, ..March::default() },
            material: Material { palette: original.material.palette.clone(), ..Material::default() },
            sky: Sky::Uniform(Colour::WHITE),
            time: original.time,
            ..Scene::default()
        };
        let (view, height) = (scene.camera.distance(), (view / grid.cell).round() as u32);
        let rounding = scene.rounding() * view / grid.cell;
        if rounding > 2.0 {
            let cause = scene.lack_of_deep_zoom().unwrap_or_else(|| "lower the resolution".to_owned());
            return Err(refusal(original, format!("the cells are finer than 32-bit floats resolve; {cause}")));
        }
        let origin = (scene.camera.target.minus(&scene.camera.eye) + grid.offset(DVec3::ZERO)) / view;
        let lattice = Lattice::new(origin, grid.cell / view, grid.corners(), (2.0 * rounding).clamp(0.02, 0.5));
        let mut sampler = Self { canvas, grid, original, scene, height, growth, lattice, is_shell: false };
        sampler.set_shell(false);
        Ok(sampler)
    }

    /// A shell can show detail of one cell. A solid's own surface needs two, or its walls would be missed.
    pub fn set_shell(&mut self, is_shell: bool) {
        let (cell, formula) = (self.grid.cell, &self.original.formula);
        self.scene.formula = formula.clone();
        let iterations = self.scene.iterations_for(if is_shell { cell } else { 2.0 * cell }, self.height);
        self.scene.formula.set_iterations(Some(iterations));
        let shell = cell * if is_shell { SHELL * formula.shape().slope() } else { FILM };
        self.scene.march.grow = shell.max(self.original.march.grow + self.growth);
        self.is_shell = is_shell;
    }

    /// Why the mesh cannot be relied on at this zoom.
    pub fn caution(&self) -> Option<String> {
        self.scene.zoom_limit(self.height).map(|limit| limit.replace("pixels", "cells"))
    }

    /// Hands each answer to `keep`, in order.
    pub async fn ask(
        &mut self,
        query: Query,
        mut spots: impl Iterator<Item = Spot>,
        mut keep: impl FnMut([f32; 4]),
        progress: Listener<'_>,
    ) -> anyhow::Result<()> {
        let (shot, lattice) = (&Shot::new(&self.scene, [self.height; 2]), &self.lattice);
        let (total, mut done) = (spots.size_hint().0, 0);
        loop {
            let batch: Vec<Spot> = spots.by_ref().take(query.most_points()).collect();
            if batch.is_empty() {
                return Ok(());
            }
            let of_all = |share: f64| progress(((done as f64 + share * batch.len() as f64) / total as f64).min(1.0));
            of_all(0.0)?;
            let answers = self.canvas.retrying(async |canvas| canvas.ask(shot, lattice, query, &batch, of_all).await);
            answers.await?.into_iter().for_each(&mut keep);
            done += batch.len();
        }
    }

    /// The cubes of `side` samples that the estimate cannot show to be `margin` cells clear of the solid. With
    /// `is_outermost_only`, some are left out that lie within the bounds of the rest.
    pub async fn occupied(
        &mut self,
        side: u32,
        margin: f32,
        is_outermost_only: bool,
        progress: Listener<'_>,
    ) -> anyhow::Result<Vec<UVec3>> {
        // A search that trusted the estimate as little as some scenes do would never close in.
        let least = if is_outermost_only { 0.7 } else { 0.0 };
        let (samples, caution) = (self.grid.samples, self.original.step_factor().clamp(least, 1.0) as f32);
        let mut span = samples.max_element().div_ceil(FIRST_CUBES).next_power_of_two().max(side);
        let mut cubes: Vec<UVec3> = places(samples.map(|count| count.div_ceil(span))).collect();
        let mut solid = Bounds::NOTHING;
        loop {
            let middle = move |cube: &UVec3| (cube * span).as_vec3() + 0.5 * (span - 1) as f32;
            let (mut distances, share) = (Vec::new(), (f64::from(side) / f64::from(span)).powi(2));
            let spots = cubes.iter().map(|cube| Spot::new(middle(cube), Vec3::ZERO));
            let keep = |[distance, ..]: [f32; 4]| distances.push(distance);
            self.ask(Query::Distance, spots, keep, &between(progress, 0.25 * share, share)).await?;
            let found = || cubes.iter().zip(&distances);
            let inside = found().filter(|(_, distance)| is_outermost_only && **distance <= 0.1);
            solid = inside.fold(solid, |bounds, (cube, _)| bounds.with(middle(cube).as_dvec3()));
            let is_wanted = |(cube, distance): &(&UVec3, &f32)| {
                let is_inner = [0, 1].iter().all(|end| solid.holds(((*cube + end) * span).as_dvec3() - 0.5));
                *distance * caution < 0.87 * span as f32 + margin && !is_inner
            };
            let wanted: Vec<UVec3> = found().filter(is_wanted).map(|(cube, _)| *cube).collect();
            if span == side {
                return Ok(wanted);
            }
            span /= 2;
            let parts = wanted.into_iter().flat_map(|cube| (0..8).map(move |part| 2 * cube + corner(part)));
            cubes = parts.filter(|part| (part * span).cmplt(samples).all()).collect();
        }
    }
}
