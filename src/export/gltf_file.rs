//! glTF 2.0 files of one node, for meshes and cameras.

use std::io::Write;

use base64::Engine;
use glam::DVec3;
use gltf::json::accessor::ComponentType;
use serde_json::{Value, json};

/// From the scene's axes to glTF's, in which Y is up. Blender turns them back as it reads the file.
pub(crate) fn y_up(v: DVec3) -> DVec3 {
    DVec3::new(v.x, v.z, -v.y)
}

/// The numbers of a file. Each method that adds some gives the number of their accessor.
#[derive(Default)]
pub(crate) struct Gltf {
    /// Little-endian.
    words: Vec<u32>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl Gltf {
    /// Describes the words from `start` on as items of `parts` numbers.
    fn access(&mut self, start: usize, component: ComponentType, parts: usize, mut accessor: Value) -> usize {
        let length = 4 * (self.words.len() - start);
        accessor["bufferView"] = self.views.len().into();
        accessor["componentType"] = component.as_gl_enum().into();
        accessor["count"] = (length / component.size() / parts).into();
        accessor["type"] = if parts == 1 { "SCALAR".to_owned() } else { format!("VEC{parts}") }.into();
        self.views.push(json!({"buffer": 0, "byteOffset": 4 * start, "byteLength": length}));
        self.accessors.push(accessor);
        self.accessors.len() - 1
    }

    pub fn floats<const N: usize>(&mut self, items: impl Iterator<Item = [f32; N]>) -> usize {
        let (start, mut min, mut max) = (self.words.len(), [f32::INFINITY; N], [f32::NEG_INFINITY; N]);
        for (part, value) in items.flat_map(|item| item.into_iter().enumerate()) {
            (min[part], max[part]) = (min[part].min(value), max[part].max(value));
            self.words.push(value.to_bits().to_le());
        }
        self.access(start, ComponentType::F32, N, json!({"min": min[..], "max": max[..]}))
    }

    /// Linear and opaque.
    pub fn colours(&mut self, colours: impl Iterator<Item = [u16; 3]>) -> usize {
        let (start, pair) = (self.words.len(), |low: u16, high: u16| (u32::from(low) | u32::from(high) << 16).to_le());
        self.words.extend(colours.flat_map(|[red, green, blue]| [pair(red, green), pair(blue, u16::MAX)]));
        self.access(start, ComponentType::U16, 4, json!({"normalized": true}))
    }

    /// A file that starts with these, which are too many to copy.
    pub fn with_indices(mut indices: Vec<u32>) -> (Self, usize) {
        indices.iter_mut().for_each(|index| *index = index.to_le());
        let mut gltf = Self { words: indices, ..Self::default() };
        let accessor = gltf.access(0, ComponentType::U32, 1, json!({}));
        (gltf, accessor)
    }

    fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.words)
    }

    /// Adds to `contents` all that a file needs besides. `remark` says what its coordinates mean.
    fn document(&self, mut contents: Value, remark: Option<&str>, uri: Option<String>) -> anyhow::Result<String> {
        let generator = concat!("Tidemarch ", env!("CARGO_PKG_VERSION"));
        contents["asset"] = json!({"version": "2.0", "generator": generator});
        (contents["scene"], contents["scenes"]) = (json!(0), json!([{"nodes": [0]}]));
        remark.inspect(|remark| contents["nodes"][0]["extras"] = json!({"tidemarch": remark}));
        if !self.words.is_empty() {
            (contents["bufferViews"], contents["accessors"]) = (json!(self.views), json!(self.accessors));
            contents["buffers"] = json!([{"byteLength": self.bytes().len()}]);
            uri.inspect(|uri| contents["buffers"][0]["uri"] = json!(uri));
        }
        let text = contents.to_string();
        // The crate cannot check a file that uses an extension which it does not know.
        if contents.get("extensionsUsed").is_none() {
            gltf::Document::from_json(serde_json::from_str(&text)?)?;
        }
        Ok(text)
    }

    pub fn write_binary(&self, contents: Value, remark: Option<&str>, out: &mut dyn Write) -> anyhow::Result<()> {
        let json = self.document(contents, remark, None)?.into_bytes().into();
        let header = gltf::binary::Header { magic: *b"glTF", version: 2, length: 0 };
        Ok(gltf::Glb { header, json, bin: (!self.words.is_empty()).then(|| self.bytes().into()) }.to_writer(out)?)
    }

    pub fn write_text(&self, contents: Value, remark: Option<&str>, out: &mut dyn Write) -> anyhow::Result<()> {
        let uri =
            format!("data:application/octet-stream;base64,{}", base64::prelude::BASE64_STANDARD.encode(self.bytes()));
        Ok(out.write_all(self.document(contents, remark, Some(uri))?.as_bytes())?)
    }
}
