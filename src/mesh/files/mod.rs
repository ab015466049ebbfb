//! The files that a mesh is written to.

mod glb;
mod ply;
mod three_mf;

use std::io::{BufWriter, Seek, SeekFrom, Write};
use std::path::Path;

use super::{Mesh, Model};
use crate::export::still::Listener;
use crate::files::{self, InputError};
use crate::param::choice;

choice! {
    /// What a mesh is stored as.
    #[derive(Copy)]
    enum Format {
        /// Binary STL, which every slicer reads. It has no colours.
        Stl,
        /// 3MF, for printing in colour.
        ThreeMf,
        /// Binary PLY, with colours.
        Ply,
        /// Binary glTF, with colours, for Blender and the web.
        Glb,
    }
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Stl => "stl",
            Self::ThreeMf => "3mf",
            Self::Ply => "ply",
            Self::Glb => "glb",
        }
    }

    pub fn of(file: &Path) -> Result<Self, InputError> {
        let found = Self::all().into_iter().find(|format| files::has_extension(file, &[format.extension()]));
        found.ok_or_else(|| InputError::whole(file.display(), "the name must end in .stl, .3mf, .ply or .glb"))
    }

    pub(super) fn has_colours(self) -> bool {
        self != Self::Stl
    }

    /// The share of an export's time that writing takes, roughly.
    pub(super) fn share_of_time(self) -> f64 {
        if self == Self::ThreeMf { 0.5 } else { 0.1 }
    }

    /// About how many bytes each triangle adds to the file.
    fn bytes_a_triangle(self) -> f64 {
        match self {
            Self::Stl => 50.0,
            Self::ThreeMf => 24.0,
            Self::Ply | Self::Glb => 22.0,
        }
    }

    pub(super) fn write(self, model: Model, file: &Path, progress: Listener<'_>) -> anyhow::Result<()> {
        let expected = self.bytes_a_triangle() * model.mesh.triangles.len() as f64;
        files::write_through(file, |scratch| {
            let mut out = BufWriter::with_capacity(PIECE, Watched { out: scratch, written: 0.0, expected, progress });
            match self {
                Self::Stl => write_stl(&model.mesh, &mut out)?,
                Self::ThreeMf => three_mf::write(&model, &mut out)?,
                Self::Ply => ply::write(&model, &mut out)?,
                Self::Glb => glb::write(model, &mut out)?,
            }
            Ok(out.flush()?)
        })
    }
}

fn write_stl(mesh: &Mesh, out: &mut impl Write) -> std::io::Result<()> {
    let facet = |triangle: &[u32; 3]| {
        let corners @ [a, b, c] = mesh.corners(triangle);
        stl_io::Triangle {
            normal: stl_io::Normal::new((b - a).cross(c - a).normalize_or_zero().as_vec3().into()),
            vertices: corners.map(|corner| stl_io::Vertex::new(corner.as_vec3().into())),
        }
    };
    stl_io::write_stl(out, mesh.triangles.iter().map(facet))
}

/// The most bytes that are written between two reports.
const PIECE: usize = 1 << 20;

/// Reports how far the writing has got, and so can be stopped.
struct Watched<'a, W> {
    out: W,
    written: f64,
    expected: f64,
    progress: Listener<'a>,
}

impl<W: Write> Write for Watched<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        (self.progress)((self.written / self.expected).min(1.0)).map_err(std::io::Error::other)?;
        self.out.write(&bytes[..bytes.len().min(PIECE)]).inspect(|count| self.written += *count as f64)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.out.flush()
    }
}

impl<W: Seek> Seek for Watched<'_, W> {
    fn seek(&mut self, to: SeekFrom) -> std::io::Result<u64> {
        self.out.seek(to)
    }
}
