//! The bookmark that a picture carries.

use std::path::Path;

use exr::block::reader::ChunksReader;

use crate::files::{self, InputError};
use crate::platform::disk;

/// The name of the PNG text chunk, or of the EXR attribute, that holds the bookmark.
pub(crate) const SCENE: &str = "tidemarch.scene";
/// The same for the way that it was drawn. An EXR has that as its `software`.
pub(crate) const SETTINGS: &str = "tidemarch.settings";

pub(crate) const EXTENSIONS: [&str; 2] = ["png", "exr"];

fn from_png(file: &Path, name: &str) -> anyhow::Result<Option<String>> {
    let reader = png::Decoder::new(disk::open(file)?).read_info()?;
    let chunk = reader.info().utf8_text.iter().find(|chunk| chunk.keyword == name && !chunk.compressed);
    Ok(chunk.map(png::text_metadata::ITXtChunk::get_text).transpose()?)
}

fn from_exr(file: &Path, name: &str) -> anyhow::Result<Option<String>> {
    let meta = exr::meta::MetaData::read_from_buffered(disk::open(file)?, false)?;
    if name == SETTINGS {
        return Ok(meta
            .headers
            .iter()
            .find_map(|header| Some(header.own_attributes.software_name.as_ref()?.to_string())));
    }
    let mut attributes = meta
        .headers
        .iter()
        .flat_map(|header| header.shared_attributes.other.iter().chain(&header.own_attributes.other));
    Ok(attributes.find(|(found, _)| found.as_slice() == name.as_bytes()).and_then(|(_, value)| match value {
        exr::meta::attribute::AttributeValue::Text(text) => Some(String::from_utf8_lossy(text.as_slice()).into_owned()),
        _ => None,
    }))
}

/// The text called `name` in a PNG or an EXR.
pub(crate) fn read(file: &Path, name: &str) -> Result<String, InputError> {
    let found = if files::has_extension(file, &["exr"]) { from_exr(file, name) } else { from_png(file, name) };
    found
        .map_err(|error| InputError::whole(file.display(), format!("cannot read it: {error}")))?
        .ok_or_else(|| InputError::whole(file.display(), "this picture carries no scene; editors often strip it"))
}

/// Whether a PNG or an EXR can be decoded to its very end.
pub(crate) fn is_whole(file: &Path) -> bool {
    let decode = || -> anyhow::Result<()> {
        if files::has_extension(file, &["exr"]) {
            let chunks = exr::block::read(disk::open(file)?, true)?.all_chunks(true)?;
            return Ok(chunks.decompress_sequential(true, |_, _| Ok(()))?);
        }
        let mut reader = png::Decoder::new(disk::open(file)?).read_info()?;
        while reader.next_row()?.is_some() {}
        Ok(reader.finish()?)
    };
    decode().is_ok()
}
