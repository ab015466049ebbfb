//! Tells players that a file is a panorama, or holds two eyes.
//!
//! A PNG gets Google's Photo Sphere XMP and the `sTER` chunk, an EXR its `envmap`, and an MP4 the boxes of Google's
//! Spherical Video V2.

use std::io::{self, Read, Write};

use anyhow::{Context, ensure};
use exr::meta::attribute::EnvironmentMap;
use exr::meta::header::Header;

use super::stereo::Layout;

#[derive(Clone, Copy)]
pub(super) struct Tags {
    /// That of the whole file.
    pub size: [u32; 2],
    pub is_panorama: bool,
    /// How two eyes lie apart, if they do.
    pub eyes: Option<Layout>,
}

/// The boxes that lead to an MP4's description of its video.
const CONTAINERS: [&[u8]; 5] = [b"moov", b"trak", b"mdia", b"minf", b"stbl"];

fn mp4_box(kind: &[u8], parts: &[&[u8]]) -> Vec<u8> {
    let body = parts.concat();
    [&(8 + body.len() as u32).to_be_bytes()[..], kind, &body].concat()
}

impl Tags {
    pub fn are_needed(&self) -> bool {
        self.is_panorama || self.eyes.is_some()
    }

    fn xmp(&self) -> String {
        let ([width, height], mut fields) = (self.size, Vec::<(&str, String)>::new());
        if self.is_panorama {
            fields.extend(
                [("GPano:ProjectionType", "equirectangular"), ("GPano:UsePanoramaViewer", "True")]
                    .map(|(name, value)| (name, value.to_owned())),
            );
            let numbers = [
                ("GPano:FullPanoWidthPixels", width),
                ("GPano:FullPanoHeightPixels", height),
                ("GPano:CroppedAreaImageWidthPixels", width),
                ("GPano:CroppedAreaImageHeightPixels", height),
                ("GPano:CroppedAreaLeftPixels", 0),
                ("GPano:CroppedAreaTopPixels", 0),
            ];
            fields.extend(numbers.map(|(name, value)| (name, value.to_string())));
        }
        let mode = |eyes: Layout| if eyes == Layout::OverUnder { "top-bottom" } else { "left-right" };
        fields.extend(self.eyes.map(|eyes| ("GSpherical:StereoMode", mode(eyes).to_owned())));
        let fields: String = fields.iter().map(|(name, value)| format!("<{name}>{value}</{name}>\n")).collect();
        format!(
            r#"<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:GPano="http://ns.google.com/photos/1.0/panorama/"
 xmlns:GSpherical="http://ns.google.com/videos/1.0/spherical/">
{fields}</rdf:Description></rdf:RDF></x:xmpmeta>"#
        )
    }

    /// Before the picture's rows.
    pub fn add_to_png(&self, writer: &mut png::Writer<impl Write>) -> anyhow::Result<()> {
        if self.are_needed() {
            writer.write_text_chunk(&png::text_metadata::ITXtChunk::new("XML:com.adobe.xmp", self.xmp()))?;
        }
        // Its readers take the right eye to start at a multiple of eight columns. Mode 1 has the left eye on the left.
        if self.eyes == Some(Layout::SideBySide) && self.size[0].is_multiple_of(16) {
            writer.write_chunk(png::chunk::ChunkType(*b"sTER"), &[1])?;
        }
        Ok(())
    }

    pub fn add_to_exr(&self, header: &mut Header) {
        if self.is_panorama && self.eyes.is_none() {
            header.own_attributes.environment_map = Some(EnvironmentMap::LatitudeLongitude);
        }
    }

    fn mp4_boxes(&self) -> Vec<u8> {
        const VERSION: &[u8] = &[0; 4];
        let stereo =
            self.eyes.map(|eyes| mp4_box(b"st3d", &[VERSION, &[if eyes == Layout::OverUnder { 1 } else { 2 }]]));
        let sphere = self.is_panorama.then(|| {
            let [unturned, whole] = [mp4_box(b"prhd", &[VERSION, &[0; 12]]), mp4_box(b"equi", &[VERSION, &[0; 16]])];
            mp4_box(b"sv3d", &[&mp4_box(b"svhd", &[VERSION, b"Tidemarch\0"]), &mp4_box(b"proj", &[&unturned, &whole])])
        });
        stereo.into_iter().chain(sphere).flatten().collect()
    }

    /// Copies an MP4 of one video whose `moov` comes before its frames, and adds the tags.
    pub fn add_to_mp4(&self, mut film: impl Read, mut out: impl Write) -> anyhow::Result<()> {
        loop {
            let mut whole = vec![0; 8];
            film.read_exact(&mut whole)?;
            let size = u32::from_be_bytes(whole.as_chunks().0[0]);
            ensure!(&whole[4..] != b"mdat" && size >= 8, "the MP4 does not start with its index");
            film.by_ref().take(u64::from(size) - 8).read_to_end(&mut whole)?;
            out.write_all(&with_boxes(&whole, &self.mp4_boxes()).context("the MP4's index is damaged")?)?;
            if &whole[4..8] == b"moov" {
                return Ok(io::copy(&mut film, &mut out).map(drop)?);
            }
        }
    }
}

/// A run of boxes, with `more` at the end of the video's description. The frames move back by as much.
fn with_boxes(mut boxes: &[u8], more: &[u8]) -> Option<Vec<u8>> {
    let mut rebuilt = Vec::new();
    while let Some(size) = boxes.first_chunk() {
        let (whole, rest) = boxes.split_at_checked(u32::from_be_bytes(*size) as usize)?;
        let (kind, body) = whole.get(4..)?.split_at_checked(4)?;
        // A table starts with its version and its length.
        let table = || body.split_at_checked(8);
        let body = match kind {
            _ if CONTAINERS.contains(&kind) => with_boxes(body, more)?,
            b"stsd" => {
                let (head, entry) = table()?;
                [head, &mp4_box(entry.get(4..8)?, &[entry.get(8..)?, more])].concat()
            }
            b"stco" => {
                let moved = |at: &[u8; 4]| Some(u32::from_be_bytes(*at).checked_add(more.len() as u32)?.to_be_bytes());
                let places: Vec<_> = table()?.1.as_chunks().0.iter().map(moved).collect::<Option<_>>()?;
                [table()?.0, places.as_flattened()].concat()
            }
            b"co64" => {
                let moved = |at: &[u8; 8]| (u64::from_be_bytes(*at) + more.len() as u64).to_be_bytes();
                [table()?.0, Vec::from_iter(table()?.1.as_chunks().0.iter().map(moved)).as_flattened()].concat()
            }
            _ => body.to_vec(),
        };
        rebuilt.extend(mp4_box(kind, &[&body]));
        boxes = rest;
    }
    Some(rebuilt)
}
