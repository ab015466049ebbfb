//! `tidemarch mesh`

use std::path::PathBuf;

use super::arguments::{self, Progress};
use crate::bookmark::{self, Framing};
use crate::files::{self, InputError};
use crate::host::best_gpu;
use crate::mesh::files::Format;
use crate::mesh::region::Region;
use crate::mesh::{Keep, Meshing, Print, RESOLUTIONS};
use crate::param::{Decimal, Point};
use crate::platform::wait;
use crate::render::Canvas;
use crate::scene::framing::FIRST_EYE;

#[derive(clap::Args)]
pub(super) struct Mesh {
    /// A bookmark file, or a name from `list`
    scene: PathBuf,
    /// The file to write: .stl, or with colours .3mf, .ply or .glb
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Cells along the longest side, up to 2048
    #[arg(long, value_name = "N", default_value_t = Meshing::default().resolution, value_parser = resolution, allow_negative_numbers = true)]
    resolution: u32,
    /// Only what lies between these two corners. Each number may have any length [default: the whole solid]
    #[arg(long = "box", value_name = "X,Y,Z,X,Y,Z", value_parser = corners, allow_hyphen_values = true)]
    region: Option<Region>,
    /// Only what lies in a cube about the camera's target, this many view distances wide, like 1
    #[arg(long, value_name = "VIEWS", conflicts_with = "region", value_parser = |text: &str| arguments::between(text, 0.001, 1000.0))]
    view_box: Option<f64>,
    /// Which side of the water's level to keep. auto is above it if the camera is, and otherwise all
    #[arg(long, value_name = "SIDE", default_value = "auto", ignore_case = true, value_parser = arguments::choice(Keep::all()))]
    keep: Keep,
    /// Scale it for printing, so that its longest side is this many millimetres [default: the scene's coordinates]
    #[arg(long, value_name = "MM", value_parser = |text: &str| arguments::between(text, *Print::SIZES.start(), *Print::SIZES.end()))]
    size: Option<f64>,
    /// The least thickness of the print, in millimetres. The solid grows by half of it on all sides
    #[arg(long, value_name = "MM", requires = "size", value_parser = |text: &str| arguments::between(text, 0.0, *Print::SIZES.end()))]
    thickness: Option<f64>,
    /// Keep only the largest piece
    #[arg(long)]
    largest: bool,
    /// Simplify it to at most this many triangles
    #[arg(long, value_name = "N", value_parser = triangles)]
    triangles: Option<u32>,
    /// Change one value of the scene, like formula.iterations=3
    #[arg(long = "set", value_name = "a.b=VALUE")]
    settings: Vec<String>,
}

fn resolution(text: &str) -> Result<u32, String> {
    let cells = text.trim().parse().ok().filter(|cells| RESOLUTIONS.contains(cells));
    cells.ok_or_else(|| format!("give a whole number from {} to {}, the limit", RESOLUTIONS.start(), RESOLUTIONS.end()))
}

fn triangles(text: &str) -> Result<u32, &'static str> {
    text.trim().parse().ok().filter(|count| *count >= 4).ok_or("give a whole number of at least 4, like 500000")
}

fn corners(text: &str) -> Result<Region, String> {
    let numbers: Vec<Decimal> = text.replace(['(', ')'], "").split(',').map(str::parse).collect::<Result<_, _>>()?;
    let ([first, second], []) = numbers.as_chunks::<3>() else {
        return Err("write two opposite corners as six numbers, like -1,-1,0,1,1,1".to_owned());
    };
    let corners = [first, second].map(|corner| Point(corner.clone()));
    if corners.iter().any(|corner| corner.to_vec().abs().max_element() > 1e9) {
        return Err("a coordinate may be at most 1e9".to_owned());
    }
    let region = Some(Region::between(&corners[0], &corners[1])).filter(|region| region.size.min_element() > 0.0);
    region.ok_or_else(|| "the box is empty: its corners have to differ in X, Y and Z".to_owned())
}

impl Mesh {
    pub fn run(self) -> anyhow::Result<()> {
        Format::of(&self.output)?;
        // A formula's mesh keeps the coordinates of its code, unless it is of what a view shows.
        let framing = if self.view_box.is_some() { Framing::before(&self.settings) } else { Framing::Given };
        let scene = bookmark::patch(&bookmark::open_for(&self.scene, framing)?, &self.settings)?;
        let print = self.size.map(|size| Print { size, thickness: self.thickness.unwrap_or_default() });
        if print.is_some_and(|print| print.thickness > print.greatest_thickness()) {
            return Err(InputError::whole("--thickness", "it may be at most a quarter of --size").into());
        }
        let region = self.region.or(self.view_box.map(|views| Region::in_view(&scene.camera, views)));
        let Self { resolution, keep, triangles, .. } = self;
        let meshing = Meshing { region, resolution, keep, print, is_largest_only: self.largest, triangles };
        files::check_writable(&self.output)?;

        let (mut canvas, bar) = (Canvas::new(&best_gpu()?), Progress::new("Meshing"));
        let account = wait(meshing.write(&mut canvas, &scene, &self.output, &bar.listener()))
            .map_err(|error| naming(error, scene.label(), &self.scene))?;
        drop(bar);
        if meshing.region.is_none() && scene.is_close_up() && scene.camera.eye != FIRST_EYE.into() {
            log::warn!("this is the whole solid; for what the camera looks at, add --view-box 1");
        }
        account.cautions.iter().for_each(|caution| log::warn!("{caution}"));
        eprintln!("{}", account.summary);
        account.remark.inspect(|remark| eprintln!("{remark}"));
        super::print(&self.output.display().to_string())
    }
}

/// An error about the scene of this `label` names its file instead.
fn naming(mut error: anyhow::Error, label: &str, file: &std::path::Path) -> anyhow::Error {
    if let Some(refusal) = error.downcast_mut::<InputError>().filter(|refusal| refusal.origin == label) {
        refusal.origin = file.display().to_string();
    }
    error
}
