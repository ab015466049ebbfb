//! Asks the field about a list of points, for meshes.

use std::sync::Arc;

use glam::{DVec2, DVec3, Vec3};
use wgpu::TextureFormat::Rgba32Float;

use super::light;
use super::rays::Rays;
use crate::render::driver::DriverQuirks;
use crate::render::recording::{Draw, Extent, Plan, Resource, Target, uniforms};
use crate::render::shader::uniform::block;
use crate::render::shot::Shot;
use crate::render::texture::{Recipe, Table};
use crate::render::tile::Rect;

const SIDE: u32 = 512;

pub(in crate::render) const ANSWERS: Target =
    Target { extent: Extent::Fixed([SIDE; 2]), ..Target::new("answers", Rgba32Float) };

block! {
    /// Where a mesh's samples lie. They have whole coordinates.
    pub(crate) struct Lattice as lattice {
        /// The first sample, from the eye, and the distance to the next. Both are in view distances.
        origin: DVec3,
        cell: f64,
        /// The corners of the box outside which all is air.
        low: DVec3,
        high: DVec3,
        /// How far a normal's estimates are from its point, in cells.
        arm: f64,
        /// How many points there are.
        count: u32,
    }
}

impl Lattice {
    pub fn new(origin: DVec3, cell: f64, [low, high]: [DVec3; 2], arm: f64) -> Self {
        Self { origin, cell, low, high, arm, count: 0 }
    }
}

/// What is asked. The shader of the same name says what the answer is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Query {
    Distance,
    Block,
    Edge,
    Vertex,
    Colour,
}

impl Query {
    pub fn answers_a_point(self) -> usize {
        if self == Self::Block { 64 } else { 1 }
    }

    /// The most points of one shot.
    pub fn most_points(self) -> usize {
        (SIDE * SIDE) as usize / self.answers_a_point()
    }
}

/// A place on the lattice, and a direction of at most unit length.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Spot {
    at: [f32; 3],
    direction: [i8; 4],
}

impl Spot {
    pub fn new(at: Vec3, direction: Vec3) -> Self {
        Self { at: at.into(), direction: (direction.extend(0.0) * 127.49).to_array().map(|part| part as i8) }
    }
}

/// What this many answers take of the target.
pub(in crate::render) fn area(answers: usize) -> Rect {
    Rect::sized([SIDE, (answers as u32).div_ceil(8 * SIDE) * 8])
}

/// Where an answer lies among the target's texels. This undoes `texel_number` in `lib/lattice.wgsl`.
pub(in crate::render) fn texel_of(answer: usize) -> usize {
    let (square, across) = (answer / 64, SIDE as usize / 8);
    (square / across * 8 + answer / 8 % 8) * SIDE as usize + square % across * 8 + answer % 8
}

/// The pass, which follows the march and the light. It needs only their resources.
pub(in crate::render) fn asking(
    shot: &Shot<'_>,
    quirks: DriverQuirks,
    lattice: &Lattice,
    query: Query,
    spots: &[Spot],
) -> (&'static str, Plan) {
    let rays = Rays::of(shot, DVec2::ZERO, quirks);
    let source = match query {
        Query::Distance => rays.field("passes/mesh_distance", false),
        Query::Block => rays.field("passes/mesh_block", false),
        Query::Edge => rays.field("passes/mesh_edge", false),
        Query::Vertex => rays.field("passes/mesh_vertex", false),
        Query::Colour => light::shading("passes/mesh_colour", shot, &rays),
    };
    let source = super::with_projection(source, shot).whole("POINTS_SIDE", SIDE).flag("PACKED", false);
    let source = source.flag("MAY_RUN_OUT", quirks.ends_long_loops);
    let table = Table { width: 4 * SIDE, words: bytemuck::cast_slice(spots).to_vec() };
    let resources = vec![
        uniforms(&Lattice { count: spots.len() as u32, ..*lattice }),
        ("points", Resource::Texture(Recipe::Table(Arc::new(table)))),
        ANSWERS.into(),
    ];
    let area = Some(area(spots.len() * query.answers_a_point()));
    ("mesh", Plan { resources, draws: vec![Draw { area, ..Draw::marching("points", source, &[ANSWERS]) }] })
}
