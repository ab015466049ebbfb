//! Pictures as PNG.

use std::io::Write;

use crate::render::Picture;

/// A writer for a picture that carries each of `texts` under its name.
pub(super) fn start<W: Write>(
    out: W,
    size: [u32; 2],
    (colour, depth): (png::ColorType, png::BitDepth),
    texts: &[(&str, String)],
) -> anyhow::Result<png::Writer<W>> {
    let mut encoder = png::Encoder::new(out, size[0], size[1]);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    // The window hands the same bytes to the screen as sRGB, so a viewer that manages colour shows the same picture.
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    encoder.set_compression(png::Compression::Fast);
    texts.iter().try_for_each(|(name, text)| encoder.add_itxt_chunk((*name).to_owned(), text.clone()))?;
    Ok(encoder.write_header()?)
}

pub(crate) fn encode(picture: &Picture, texts: &[(&str, String)]) -> anyhow::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let rgb: Vec<[u8; 3]> = picture.pixels.iter().map(|&[red, green, blue, _]| [red, green, blue]).collect();
    let mut writer = start(&mut bytes, picture.size, (png::ColorType::Rgb, png::BitDepth::Eight), texts)?;
    writer.write_image_data(rgb.as_flattened())?;
    writer.finish()?;
    Ok(bytes)
}
