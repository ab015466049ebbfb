//! Binary PLY, with a colour for each vertex.

use std::io::Write;

use glam::Vec3;
use ply_rs_bw::ply::{Addable, ElementDef, Encoding, Header, PropertyAccess, PropertyDef, PropertyType, ScalarType};
use ply_rs_bw::writer::Writer;

use crate::mesh::Model;

const AXES: [&str; 3] = ["x", "y", "z"];
const CHANNELS: [&str; 3] = ["red", "green", "blue"];

/// A vertex or a face.
#[derive(Default)]
struct Element {
    at: Vec3,
    colour: [u8; 3],
    corners: [i32; 3],
}

impl PropertyAccess for Element {
    fn new() -> Self {
        Self::default()
    }

    fn get_float(&self, name: &str) -> Option<f32> {
        AXES.iter().position(|axis| *axis == name).map(|axis| self.at[axis])
    }

    fn get_uchar(&self, name: &str) -> Option<u8> {
        CHANNELS.iter().position(|channel| *channel == name).map(|channel| self.colour[channel])
    }

    fn get_list_int(&self, _: &str) -> Option<&[i32]> {
        Some(&self.corners)
    }
}

pub(super) fn write(Model { mesh, colours, account, .. }: &Model, out: &mut impl Write) -> anyhow::Result<()> {
    let mut vertex = ElementDef { count: mesh.vertices.len(), ..ElementDef::new("vertex".to_owned()) };
    for (names, kind) in [(AXES, ScalarType::Float), (CHANNELS, ScalarType::UChar)] {
        for name in names {
            vertex.properties.add(PropertyDef::new(name.to_owned(), PropertyType::Scalar(kind.clone())));
        }
    }
    let mut face = ElementDef { count: mesh.triangles.len(), ..ElementDef::new("face".to_owned()) };
    let list = PropertyType::List(ScalarType::UChar, ScalarType::Int);
    face.properties.add(PropertyDef::new("vertex_indices".to_owned(), list));
    let comments = account.remark.iter().cloned().collect();
    let mut header = Header { encoding: Encoding::BinaryLittleEndian, comments, ..Header::new() };
    header.elements.add(vertex.clone());
    header.elements.add(face.clone());

    let writer = Writer::new();
    writer.write_header(out, &header)?;
    for (at, colour) in mesh.vertices.iter().zip(colours) {
        let element = Element { at: *at, colour: *colour, ..Element::default() };
        writer.write_little_endian_element(out, &element, &vertex)?;
    }
    for triangle in &mesh.triangles {
        let corners = triangle.map(u32::cast_signed);
        writer.write_little_endian_element(out, &Element { corners, ..Element::default() }, &face)?;
    }
    Ok(())
}
