//! Binary glTF, with a colour for each vertex. It has no normals, so readers shade it flat and its edges stay sharp.

use std::io::Write;

use serde_json::json;

use crate::export::gltf_file::{Gltf, y_up};
use crate::mesh::Model;
use crate::param::Colour;

pub(super) fn write(model: Model, out: &mut impl Write) -> anyhow::Result<()> {
    let Model { mesh, colours, name, account, is_in_millimetres, .. } = model;
    // Its lengths are metres, and its colours linear.
    let scale = if is_in_millimetres { 1e-3 } else { 1.0 };
    let linear: [u16; 256] =
        std::array::from_fn(|byte| (Colour::from_bytes([byte as u8; 3]).0[0] * f64::from(u16::MAX)).round() as u16);
    let (mut gltf, indices) = Gltf::with_indices(mesh.triangles.into_flattened());
    let positions = gltf.floats(mesh.vertices.iter().map(|at| y_up(at.as_dvec3() * scale).as_vec3().to_array()));
    let colours = gltf.colours(colours.iter().map(|colour| colour.map(|byte| linear[usize::from(byte)])));
    let primitive =
        json!({"attributes": {"POSITION": positions, "COLOR_0": colours}, "indices": indices, "material": 0});
    let contents = json!({
        "nodes": [{"name": name, "mesh": 0}],
        "meshes": [{"name": name, "primitives": [primitive]}],
        "materials": [{"name": "Palette", "pbrMetallicRoughness": {"metallicFactor": 0.0, "roughnessFactor": 0.5}}],
    });
    gltf.write_binary(contents, account.remark.as_deref(), out)
}
