//! Feeds the rows of each kind of image file to a [`Bitmap`].

use std::error::Error;
use std::io::{BufRead, Read, Seek};
use std::path::Path;

use exr::block::reader::ChunksReader;
use exr::meta::attribute::SampleType;
use exr::meta::header::Header;
use half::f16;
use half::slice::{HalfBitsSliceExt, HalfFloatSliceExt};
use image::codecs::hdr::HdrDecoder;
use image::metadata::Orientation;
use image::{ImageDecoder, ImageFormat, ImageReader};

use super::{Bitmap, Meaning, Reading};
use crate::platform::disk;

/// What is wrong with a file, in words that follow its name.
struct Refusal(String);

impl<E: Error> From<E> for Refusal {
    fn from(error: E) -> Self {
        Self(format!("is not a valid PNG, JPEG, WebP, HDR or EXR image: {error}"))
    }
}

type Decoding = Result<Bitmap, Refusal>;

pub(super) fn decode(file: &Path, reading: Reading) -> Result<Bitmap, String> {
    let decode = || {
        let mut opened = disk::open(file)?;
        let start = opened.fill_buf()?;
        match image::guess_format(start) {
            _ if start.starts_with(b"#?") => radiance(opened, reading),
            Ok(ImageFormat::Png) => png(opened, reading),
            Ok(ImageFormat::OpenExr) => exr(opened, reading),
            _ => photograph(opened, reading),
        }
    };
    decode().map_err(|Refusal(cause)| cause)
}

/// Rows of whole numbers: grey or colour, with or without alpha.
struct Rows {
    channels: usize,
    /// Of each number, the most significant first.
    bytes: usize,
    /// What each number stands for.
    values: Vec<f32>,
}

impl Rows {
    fn new(channels: usize, bytes: usize, meaning: Meaning) -> Self {
        let white = (1_u32 << (8 * bytes)) - 1;
        Self {
            channels,
            bytes,
            values: (0..=white).map(|level| meaning.value(level as f32 / white as f32, false)).collect(),
        }
    }

    /// Adds the pixels of row `y` that stand in `columns`.
    fn add(&self, bitmap: &mut Bitmap, y: usize, columns: impl Iterator<Item = usize> + Clone, row: &[u8]) {
        let mut values = vec![0.0; bitmap.source[0] as usize];
        for channel in 0..3 {
            let first = if self.channels < 3 { 0 } else { channel * self.bytes };
            for (x, pixel) in columns.clone().zip(row.chunks_exact(self.channels * self.bytes)) {
                let level = pixel[first..][..self.bytes].iter().fold(0, |high, low| high << 8 | usize::from(*low));
                values[x] = self.values[level];
            }
            bitmap.add(channel, [0, y], &values);
        }
    }
}

/// The passes of an interlaced PNG: the first column and row of each, and its steps across and down.
const ADAM7: [[usize; 4]; 7] =
    [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];

fn png(opened: impl BufRead + Seek, reading: Reading) -> Decoding {
    let mut decoder = png::Decoder::new(opened);
    decoder.set_transformations(png::Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    let mut reader = decoder.read_info()?;
    let ((colour, depth), info) = (reader.output_color_type(), reader.info());
    let orientation = info.exif_metadata.as_deref().and_then(Orientation::from_exif_chunk);
    let mut bitmap = Bitmap::new([info.width, info.height], orientation.unwrap_or(Orientation::NoTransforms), reading)
        .map_err(Refusal)?;
    let rows = Rows::new(colour.samples(), depth as usize / 8, reading.meaning);
    let passes = if info.interlaced { &ADAM7[..] } else { &[[0, 0, 1, 1]] };
    let [width, height] = bitmap.source.map(|side| side as usize);
    for &[left, top, across, down] in passes.iter().filter(|[left, ..]| *left < width) {
        for y in (top..height).step_by(down) {
            reader.next_row()?.inspect(|row| rows.add(&mut bitmap, y, (left..width).step_by(across), row.data()));
        }
    }
    Ok(bitmap)
}

/// JPEG and WebP, whose decoders give only the whole image.
fn photograph(opened: impl BufRead + Seek, reading: Reading) -> Decoding {
    let mut decoder = ImageReader::new(opened).with_guessed_format()?.into_decoder()?;
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut bitmap = Bitmap::new(decoder.dimensions().into(), orientation, reading).map_err(Refusal)?;
    let rows = Rows::new(decoder.color_type().channel_count().into(), 1, reading.meaning);
    let mut image = vec![0; decoder.total_bytes() as usize];
    decoder.read_image(&mut image)?;
    let width = bitmap.source[0] as usize;
    image.chunks_exact(width * rows.channels).enumerate().for_each(|(y, row)| rows.add(&mut bitmap, y, 0..width, row));
    Ok(bitmap)
}

/// The decoder knows only one program's signature, and reads only whole pictures. So it gets each row as a picture.
fn radiance(mut opened: impl BufRead, reading: Reading) -> Decoding {
    const SIGNATURE: &str = "#?RADIANCE\n";
    opened.skip_until(b'\n')?;
    let (width, height) = HdrDecoder::new(SIGNATURE.as_bytes().chain(&mut opened))?.dimensions();
    let mut bitmap = Bitmap::new([width, height], Orientation::NoTransforms, reading).map_err(Refusal)?;
    let (header, mut row) = (format!("{SIGNATURE}\n-Y 1 +X {width}\n"), vec![[0.0_f32; 3]; width as usize]);
    for y in 0..height as usize {
        HdrDecoder::new(header.as_bytes().chain(&mut opened))?.read_image(bytemuck::cast_slice_mut(&mut row))?;
        for channel in 0..3 {
            let values = row.iter().map(|pixel| reading.meaning.value(pixel[channel], true));
            bitmap.add(channel, [0, y], &Vec::from_iter(values));
        }
    }
    Ok(bitmap)
}

/// What renderers call the finished picture, among its passes.
const FINISHED: [&str; 4] = ["combined", "beauty", "rgb", "image"];

/// The part that holds the picture, and its channels for red, green and blue.
fn picture_among(parts: &[Header]) -> Option<(usize, [usize; 3])> {
    let mut found = Vec::new();
    for (part, header) in parts.iter().enumerate().filter(|(_, header)| !header.deep) {
        let names: Vec<String> =
            header.channels.list.iter().map(|channel| channel.name.to_string().to_lowercase()).collect();
        let of_part = header.own_attributes.layer_name.as_ref().map(|name| name.to_string().to_lowercase());
        for (index, name) in names.iter().enumerate() {
            let (layer, own) = name.split_at(name.rfind('.').map_or(0, |dot| dot + 1));
            let beside = |other: &str| names.iter().position(|name| name.strip_prefix(layer) == Some(other));
            let colour = [["r", "g", "b"], ["red", "green", "blue"]]
                .into_iter()
                .find_map(|[red, green, blue]| Some([beside(red)?, beside(green)?, beside(blue)?]));
            let whole_name = format!("{}{layer}", of_part.as_deref().unwrap_or_default());
            let is_finished = whole_name.is_empty() || FINISHED.iter().any(|word| whole_name.contains(word));
            let rank = (colour.is_none(), !is_finished, !layer.is_empty(), own != "y", own == "a");
            found.push((rank, part, colour.unwrap_or([index; 3])));
        }
    }
    found.into_iter().min().map(|(_, part, channels)| (part, channels))
}

fn exr(opened: impl Read + Seek, reading: Reading) -> Decoding {
    let reader = exr::block::read(opened, false)?;
    let (part, colours) = picture_among(reader.headers()).ok_or(Refusal("holds only deep data".to_owned()))?;
    let header = reader.headers()[part].clone();
    // What is stored may be a crop of the picture, or reach past it.
    let (shown, stored) = (header.shared_attributes.display_window, header.layer_size);
    let blank = |size: exr::math::Vec2<usize>| {
        Bitmap::new([size.0 as u32, size.1 as u32], Orientation::NoTransforms, reading).map_err(Refusal)
    };
    let mut bitmap = blank(stored).and(blank(shown.size))?;
    let corner = header.own_attributes.layer_position;
    let offset = [(corner.0, shown.position.0), (corner.1, shown.position.1)].map(|(a, b)| i64::from(a) - i64::from(b));
    let chunks =
        reader.filter_chunks(false, |_, tile, block| block.layer == part && tile.is_largest_resolution_level())?;
    chunks.decompress_sequential(false, |_, block| {
        for line in block.lines(&header.channels).filter(|line| colours.contains(&line.location.channel)) {
            let (channel, at) = (line.location.channel, line.location.position);
            let mut values: Vec<f32> = match header.channels.list[channel].sample_type {
                SampleType::F16 => {
                    bytemuck::pod_collect_to_vec::<u8, u16>(line.value).reinterpret_cast::<f16>().to_f32_vec()
                }
                SampleType::F32 => bytemuck::pod_collect_to_vec(line.value),
                SampleType::U32 => {
                    bytemuck::pod_collect_to_vec::<u8, u32>(line.value).iter().map(|n| *n as f32).collect()
                }
            };
            values.iter_mut().for_each(|value| *value = reading.meaning.value(*value, true));
            let [x, y] = [at.0 as i64 + offset[0], at.1 as i64 + offset[1]];
            let inside = |column: i64| (column - x).clamp(0, values.len() as i64) as usize;
            let row = &values[inside(0)..inside(shown.size.0 as i64)];
            for colour in (0..3).filter(|colour| colours[*colour] == channel && (0..shown.size.1 as i64).contains(&y)) {
                bitmap.add(colour, [x.max(0) as usize, y as usize], row);
            }
        }
        Ok(())
    })?;
    Ok(bitmap)
}
