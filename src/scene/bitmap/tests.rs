use exr::prelude::*;
use image::{DynamicImage, ImageEncoder, RgbImage};

use super::{Bitmap, Meaning, Orientation, Reading};

const AS_STORED: Reading = Reading { meaning: Meaning::Curved, longest_side: 100 };

fn read(bytes: &[u8], reading: Reading) -> std::result::Result<std::sync::Arc<Bitmap>, String> {
    // The name says nothing of the kind.
    let file = tempfile::NamedTempFile::with_suffix(".jpg").unwrap();
    std::fs::write(&file, bytes).unwrap();
    reading.read(file.path())
}

#[track_caller]
fn assert_shows(bitmap: &Bitmap, size: [usize; 2], expected: impl Fn(usize, usize) -> [f32; 3]) {
    assert_eq!(bitmap.size(), size);
    for (x, y) in (0..size[1]).flat_map(|y| (0..size[0]).map(move |x| (x, y))) {
        let (found, expected) = (bitmap.pixels()(x, y), glam::Vec3::from(expected(x, y)));
        assert!(found.abs_diff_eq(expected, 2e-3 * expected.max_element()), "{x}, {y}: {found} for {expected}");
    }
}

fn ramps() -> RgbImage {
    RgbImage::from_fn(7, 5, |x, y| [30 * x as u8, 50 * y as u8, 200].into())
}

#[test]
fn every_exif_orientation_is_undone_in_jpeg_png_and_webp() {
    for (code, kind) in (1..=8).flat_map(|code| (0..3).map(move |kind| (code, kind))) {
        let exif = [&b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0"[..], &[code, 0, 0, 0, 0, 0, 0, 0]].concat();
        fn encode(mut encoder: impl ImageEncoder, exif: Vec<u8>) {
            encoder.set_exif_metadata(exif).unwrap();
            ramps().write_with_encoder(encoder).unwrap();
        }
        let mut bytes = Vec::new();
        match kind {
            0 => encode(image::codecs::jpeg::JpegEncoder::new(&mut bytes), exif),
            1 => encode(image::codecs::png::PngEncoder::new(&mut bytes), exif),
            _ => encode(image::codecs::webp::WebPEncoder::new_lossless(&mut bytes), exif),
        }
        let mut upright = image::load_from_memory(&bytes).unwrap();
        upright.apply_orientation(Orientation::from_exif(code).unwrap());
        let (upright, size) = (upright.into_rgb32f(), if code < 5 { [7, 5] } else { [5, 7] });
        assert_shows(&read(&bytes, AS_STORED).unwrap(), size, |x, y| upright.get_pixel(x as u32, y as u32).0);
    }
}

fn encoded(image: DynamicImage, format: image::ImageFormat) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    image.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

#[test]
fn a_large_image_becomes_the_means_of_its_pixels_in_every_format() {
    use image::ImageFormat::*;
    let floats =
        DynamicImage::from(image::Rgb32FImage::from_fn(7, 5, |x, y| [x as f32 / 8.0, y as f32 / 8.0, 0.5].into()));
    let sixteen = DynamicImage::from(floats.to_rgba16());
    for (image, format) in [(&floats, Hdr), (&floats, OpenExr), (&sixteen, Png)] {
        let small = read(&encoded(image.clone(), format), Reading { longest_side: 3, ..AS_STORED }).unwrap();
        assert_shows(&small, [3, 2], |x, y| [[1.0, 4.0, 6.0][x] / 8.0, [1.0, 3.5][y] / 8.0, 0.5]);
    }
    // Light is averaged as light, and a grey file is grey.
    let chequer = image::GrayImage::from_fn(4, 4, |x, y| [255 * ((x + y) % 2) as u8].into());
    let grey = read(&encoded(chequer.into(), Png), Reading { meaning: Meaning::Light, longest_side: 2 }).unwrap();
    assert_shows(&grey, [2, 2], |_, _| [0.5; 3]);
}

#[test]
fn an_interlaced_png_gives_what_a_plain_one_does() {
    use std::io::Write;
    // The pass of each pixel in a block, as the PNG specification draws it.
    let block = ["16462646", "77777777", "56565656", "77777777", "36463646", "77777777", "56565656", "77777777"];
    let level = |x: usize, y: usize| (10 + 7 * x + 11 * y) as u8;
    // Narrow ones have passes with no pixels.
    for [width, height] in [[13, 10], [1, 9], [3, 1]] {
        let mut rows = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
        for (pass, y) in (b'1'..=b'7').flat_map(|pass| (0..height).map(move |y| (pass, y))) {
            let row =
                Vec::from_iter((0..width).filter(|x| block[y % 8].as_bytes()[x % 8] == pass).map(|x| level(x, y)));
            if !row.is_empty() {
                rows.write_all(&[&[0], &row[..]].concat()).unwrap();
            }
        }
        let (mut info, mut bytes) = (png::Info::with_size(width as u32, height as u32), Vec::new());
        info.interlaced = true;
        let mut writer = png::Encoder::with_info(&mut bytes, info).unwrap().write_header().unwrap();
        writer.write_chunk(png::chunk::IDAT, &rows.finish().unwrap()).unwrap();
        drop(writer);
        assert_shows(&read(&bytes, AS_STORED).unwrap(), [width, height], |x, y| [f32::from(level(x, y)) / 255.0; 3]);

        let plain = image::GrayImage::from_fn(width as u32, height as u32, |x, y| [level(x as _, y as _)].into());
        let smaller = Reading { longest_side: 5, ..AS_STORED };
        let plain = read(&encoded(plain.into(), image::ImageFormat::Png), smaller).unwrap();
        assert_shows(&read(&bytes, smaller).unwrap(), plain.size(), |x, y| plain.pixels()(x, y).into());
    }
}

/// Each channel is its number, plus an eighth of the column.
fn exr_of(parts: &[(&str, &[(&str, f32)])], encoding: Encoding) -> Vec<u8> {
    let layer = |(name, channels): &(&str, &[(&str, f32)])| {
        let channel = |(name, value): &(&str, f32)| {
            let samples = (0..80 * 3).map(|at| f16::from_f32(value + (at % 80) as f32 / 8.0));
            AnyChannel::new(*name, FlatSamples::F16(samples.collect()))
        };
        let attributes = if name.is_empty() { LayerAttributes::default() } else { LayerAttributes::named(*name) };
        Layer::new((80, 3), attributes, encoding, AnyChannels::sort(channels.iter().map(channel).collect()))
    };
    let attributes = ImageAttributes::new(IntegerBounds::from_dimensions((80, 3)));
    let mut bytes = std::io::Cursor::new(Vec::new());
    Image::from_layers(attributes, Vec::from_iter(parts.iter().map(layer))).write().to_buffered(&mut bytes).unwrap();
    bytes.into_inner()
}

#[test]
fn an_exr_gives_its_finished_picture_whatever_its_layers() {
    let passes = [
        ("L.Albedo.R", 7.0),
        ("L.Albedo.G", 7.0),
        ("L.Albedo.B", 7.0),
        ("L.Combined.R", 1.0),
        ("L.Combined.G", 2.0),
        ("L.Combined.B", 3.0),
    ];
    let colour = [("R", 1.0), ("G", 2.0), ("B", 3.0)];
    let check = |parts: &[(&str, &[(&str, f32)])], expected: [f32; 3]| {
        for encoding in [Encoding::FAST_LOSSLESS, Encoding::SMALL_LOSSLESS] {
            // Tiles of 64 end within a pixel that is three wide.
            let bitmap = read(&exr_of(parts, encoding), Reading { meaning: Meaning::Light, longest_side: 27 }).unwrap();
            assert_shows(&bitmap, [27, 1], |x, _| expected.map(|value| value + (3.0 * x as f32 + 1.0).min(78.5) / 8.0));
        }
    };
    check(&[("", &[("A", 1.0), ("Y", 4.0)])], [4.0; 3]);
    check(&[("", &passes)], [1.0, 2.0, 3.0]);
    check(&[("depth", &[("Z", 9.0)]), ("sky", &colour)], [1.0, 2.0, 3.0]);
}

#[test]
fn a_file_that_is_cut_short_or_too_large_is_refused() {
    use image::ImageFormat::*;
    for format in [Png, WebP, Hdr, OpenExr] {
        let image = DynamicImage::from(ramps());
        let bytes = encoded(if matches!(format, Png | WebP) { image } else { image.into_rgb32f().into() }, format);
        assert!(
            read(&bytes[..bytes.len() * 3 / 4], AS_STORED).is_err_and(|cause| cause.contains("not a valid")),
            "{format:?}"
        );
    }
    let huge = read(b"#?RADIANCE\n\n-Y 10000 +X 20000\n", AS_STORED);
    assert!(huge.is_err_and(|cause| cause.contains("is 20000×10000")));
}
