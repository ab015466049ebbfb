//! Light and geometry as one part of 32-bit OpenEXR. `docs/commands.md` lists the channels.

use std::io::{Seek, Write};

use exr::block::UncompressedBlock;
use exr::block::writer::{ChunksWriter, SequentialBlocksCompressor};
use exr::meta::BlockDescription;
use exr::meta::attribute::{AttributeValue, ChannelDescription, LineOrder, SampleType, Text};
use exr::meta::header::Header;
use exr::prelude::Compression;

use super::still::Layers;
use super::tags::Tags;
use crate::scene::Scene;
use crate::scene::anchor::Anchor;

/// A channel's name, and its value at a pixel.
pub(super) type Channel = (&'static str, fn(&Layers, usize) -> f32);

/// In the order of their names, as the format wants them.
const CHANNELS: [Channel; 22] = [
    ("A", |layers, at| layers.light[at][3]),
    ("B", |layers, at| layers.light[at][2]),
    ("G", |layers, at| layers.light[at][1]),
    ("N.X", |layers, at| layers.normals[at].x),
    ("N.Y", |layers, at| layers.normals[at].y),
    ("N.Z", |layers, at| layers.normals[at].z),
    ("P.X", |layers, at| layers.positions[at].x),
    ("P.Y", |layers, at| layers.positions[at].y),
    ("P.Z", |layers, at| layers.positions[at].z),
    ("R", |layers, at| layers.light[at][0]),
    ("Z", |layers, at| layers.hits[at].distance),
    ("albedo.B", |layers, at| layers.albedo[at][2]),
    ("albedo.G", |layers, at| layers.albedo[at][1]),
    ("albedo.R", |layers, at| layers.albedo[at][0]),
    ("iterations", |layers, at| layers.hits[at].iterations as f32),
    ("raw.B", |layers, at| layers.raw[at][2]),
    ("raw.G", |layers, at| layers.raw[at][1]),
    ("raw.R", |layers, at| layers.raw[at][0]),
    ("steps", |layers, at| layers.hits[at].steps as f32),
    ("water.F", |layers, at| layers.crossings[at].reflectance),
    ("water.Z", |layers, at| layers.crossings[at].distance),
    ("water.path", |layers, at| layers.crossings[at].path),
];

pub(super) fn channels(alpha: bool, positions: bool, scene: &Scene) -> Vec<Channel> {
    let is_wanted = |(name, _): &Channel| match name.split('.').next() {
        Some("A") => alpha,
        Some("P") => positions,
        Some("water") => scene.water.is_some(),
        Some("albedo" | "raw") => scene.lights.tracing().is_some(),
        _ => true,
    };
    CHANNELS.into_iter().filter(is_wanted).collect()
}

/// `texts` are the scene and the settings. `next_row` gives each row from the top, with each pixel's channels together as little-endian floats.
pub(super) fn write(
    out: impl Write + Seek,
    tags @ Tags { size, .. }: Tags,
    channels: &[Channel],
    (texts, unit, anchor): (&[(&str, String); 2], f64, Option<&Anchor>),
    mut next_row: impl FnMut() -> std::io::Result<Vec<u8>>,
) -> anyhow::Result<()> {
    let described = channels.iter().map(|(name, _)| ChannelDescription::named(*name, SampleType::F32)).collect();
    let mut header = Header::new("picture".into(), (size[0] as usize, size[1] as usize), described).with_encoding(
        Compression::ZIP16,
        BlockDescription::ScanLines,
        LineOrder::Increasing,
    );
    header.own_attributes.layer_name = None;
    tags.add_to_exr(&mut header);
    // The crate keeps attributes of our own in hash maps, so two in one would make the bytes differ from run to run.
    let [(name, scene), (_, settings)] =
        texts.each_ref().map(|(name, text)| (*name, Text::from_slice_unchecked(text.as_bytes())));
    let unit = if unit == 1.0 { "1".to_owned() } else { format!("{unit:e}") };
    header.own_attributes.other.insert(name.into(), AttributeValue::Text(scene));
    header.own_attributes.software_name = Some(settings);
    header.own_attributes.comments = anchor.map(|anchor| format!("P is measured {anchor}").as_str().into());
    header.shared_attributes.other.insert("unit".into(), AttributeValue::Text(unit.as_str().into()));
    exr::block::write(out, std::iter::once(header).collect(), true, |meta, chunks| {
        let mut compressor: SequentialBlocksCompressor<'_, _> = chunks.sequential_blocks_compressor(&meta);
        for (index, block) in meta.enumerate_ordered_header_block_indices() {
            let mut data = Vec::new();
            for _ in 0..block.pixel_size.height() {
                let row = next_row()?;
                let floats = row.as_chunks::<4>().0;
                let planes = (0..channels.len()).flat_map(|channel| floats[channel..].iter().step_by(channels.len()));
                data.extend(planes.flat_map(|bytes| f32::from_le_bytes(*bytes).to_ne_bytes()));
            }
            compressor.compress_block(index, UncompressedBlock { index: block, data })?;
        }
        Ok(())
    })?;
    Ok(())
}
