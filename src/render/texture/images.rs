//! The layers of the textures that are made from the user's images.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::{CUBE_FACES, Layer};
use crate::files::InputError;
use crate::scene::bitmap::{Bitmap, MAX_LIGHT};
use crate::scene::images::{ImageFile, SceneImage};
use crate::scene::sky::{Layout, Wrap};

/// One layer, or the six of a cube. Each is made when it is asked for.
pub(super) fn layers(named: &SceneImage) -> Result<impl ExactSizeIterator<Item = Layer>, InputError> {
    let images = named.load().map_err(|fault| InputError::whole(fault.path, fault.cause))?;
    let count = if matches!(named.source, ImageFile::Data(_)) { 1 } else { 6 };
    Ok((0..count).map(move |face| match named.source {
        ImageFile::Data(_) => vectors(&images[0]),
        ImageFile::Cube(..) => {
            let pixel = images[face].pixels();
            layer(images[face].size(), |x, y| pixel(x, y).extend(1.0))
        }
        ImageFile::Panorama(_) => of_panorama(&images[0], face),
        ImageFile::Wallpaper(_, layout) => of_wallpaper(&images[0], layout, face),
    }))
}

fn layer(size: [usize; 2], texel: impl Fn(usize, usize) -> Vec4 + Sync) -> Layer {
    let texels = (0..size[0] * size[1]).into_par_iter().with_min_len(1 << 16);
    Layer { size, texels: texels.map(|index| texel(index % size[0], index / size[0])).collect() }
}

/// Red and green as they are, then as the slope of a normal. The rows are turned over, so that up in the image is +Y.
fn vectors(image: &Bitmap) -> Layer {
    let (size, pixel) = (image.size(), image.pixels());
    layer(size, |x, y| {
        let vector = pixel(x, size[1] - 1 - y);
        let slope = -vector.truncate() / vector.z.max(0.2);
        Vec4::new(vector.x, vector.y, slope.x, slope.y)
    })
}

/// Resamples an image so that one shader path, with no pole and no seam, serves every kind of sky. `place` gives the share
/// of the image's width and height that lies in a direction, and `light` what a pixel stands for.
fn resampled(
    image: &Bitmap,
    (face, side): (usize, usize),
    place: impl Fn(Vec3) -> Vec2 + Sync,
    light: impl Fn(Vec3) -> Vec3 + Sync,
) -> Layer {
    let ([width, height], pixel) = (image.size().map(|side| side as i32), image.pixels());
    let texel = |x: i32, y: i32| light(pixel(x.rem_euclid(width) as usize, y.clamp(0, height - 1) as usize));
    let ([middle, right, down], across) = (CUBE_FACES[face], |index: usize| (2 * index + 1) as f32 / side as f32 - 1.0);
    layer([side; 2], |column, row| {
        let at =
            place(middle + right * across(column) + down * across(row)) * Vec2::new(width as f32, height as f32) - 0.5;
        let ([x, y], part) = (at.floor().as_ivec2().to_array(), at - at.floor());
        let along = |y: i32| texel(x, y).lerp(texel(x + 1, y), part.x);
        along(y).lerp(along(y + 1), part.y).extend(1.0)
    })
}

fn of_panorama(image: &Bitmap, face: usize) -> Layer {
    // Seen from within, the bearing falls toward the right of the image.
    let place = |toward: Vec3| Vec2::new(0.5 - toward.y.atan2(toward.x) / TAU, toward.normalize().z.acos() / PI);
    resampled(image, (face, (image.size()[0] / 4).max(1)), place, |light| light)
}

fn of_wallpaper(image: &Bitmap, layout: Layout, face: usize) -> Layer {
    let across_a_face = if layout.wrap == Wrap::Wall { 2.0 / layout.width } else { 0.25 / layout.width };
    let (side, places) = ((image.size()[0] as f64 * across_a_face).clamp(16.0, 1024.0), layout.places());
    let light = |value: Vec3| layout.gamma.map_or(value, |gamma| value.powf(gamma as f32).min(Vec3::splat(MAX_LIGHT)));
    resampled(image, (face, side as usize), |toward| places(toward.as_dvec3()).fract_gl().as_vec2(), light)
}
