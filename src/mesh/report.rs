//! What has become of a mesh on its way, and the words for that.

use super::{Mesh, Meshing};
use crate::param::brief;

/// A wall needs to be this many cells thick, or the grid may miss some of it.
const THINNEST: f64 = 1.75;
/// Simplifying may change the volume by this share without a word.
const MOST_CHANGE: f64 = 0.02;

#[derive(Default)]
pub(super) struct Report {
    /// Before all but the largest are dropped.
    pub pieces: usize,
    /// In cells, as are the next two.
    pub volume: f64,
    pub simplified_volume: Option<f64>,
    pub cells_across: f64,
    /// The side of a cell in the file's units.
    pub cell: f64,
    pub is_cut_at_water: bool,
    pub is_cut_short: bool,
    pub zoom_limit: Option<String>,
}

impl Report {
    pub fn summary(&self, mesh: &Mesh, meshing: &Meshing) -> String {
        let ([x, y, z], cell) = (mesh.bounds().size().to_array().map(brief), brief(self.cell));
        let pieces = match self.pieces {
            1 => "one piece".to_owned(),
            count if meshing.is_largest_only => format!("the largest of {count} pieces"),
            count => format!("{count} pieces"),
        };
        let unit = if meshing.print.is_some() { " mm" } else { "" };
        let water = if self.is_cut_at_water { ", cut at the water's level" } else { "" };
        format!(
            "{} triangles in {pieces}, {x} × {y} × {z}{unit}, from cells of {cell}{unit}{water}",
            mesh.triangles.len()
        )
    }

    /// What the user would not expect.
    pub fn cautions(&self, mesh: &Mesh, meshing: &Meshing) -> Vec<String> {
        let cut_short = self.is_cut_short.then(|| {
            "the solid goes on past the box that was found for it, and is cut off there; give it a box of your own"
                .into()
        });
        let coarse = (self.cells_across < (0.25 * f64::from(meshing.resolution)).min(32.0))
            .then(|| format!("the solid is only {:.0} cells across; a smaller box gives it more", self.cells_across));
        let thickness = meshing.print.map(|print| print.thickness / self.cell).filter(|cells| *cells > 0.0);
        let thin = thickness.filter(|cells| *cells < THINNEST).map(|cells| {
            let needed = (f64::from(meshing.resolution) * THINNEST / cells).ceil();
            format!("the least thickness is only {cells:.1} cells, so thin parts may be missed; it needs a resolution of {needed}")
        });
        let too_many = meshing.triangles.filter(|most| mesh.triangles.len() > *most as usize).map(|most| {
            format!("{most} triangles are too few for its pieces and tunnels; a lower resolution or a least thickness leaves fewer")
        });
        let change = self.simplified_volume.map(|volume| (volume / self.volume - 1.0).abs());
        let deformed = change.filter(|change| *change > MOST_CHANGE).map(|change| {
            format!("simplifying has changed its volume by {:.0}%; more triangles would keep its shape", 100.0 * change)
        });
        [self.zoom_limit.clone(), cut_short, coarse, thin, too_many, deformed].into_iter().flatten().collect()
    }
}
