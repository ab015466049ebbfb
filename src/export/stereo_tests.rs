//! Stereo, domes and positions, against geometry.

use exr::prelude::{ReadChannels, ReadLayers};
use glam::DVec3;
use pollster::FutureExt;

use super::poster::{Format, Order, Poster};
use super::stereo::{Layout, Stereo};
use super::still::Audience;
use super::tests::written;
use super::view::View;
use crate::bookmark::shipped;
use crate::param::Point;
use crate::render::tests::{canvas, custom, with};
use crate::scene::Scene;

fn stereo(layout: Layout, eye_distance: f64) -> Option<Stereo> {
    Some(Stereo { layout, eye_distance, ..Stereo::default() })
}

/// A small ball at the origin, seen from `far` away by a camera whose target is 2 away.
fn bead(far: f64) -> Scene {
    custom(
        "length(p) - 0.1",
        &format!("name: \"Bead\", camera: (eye: (0, {}, 0), target: (0, {}, 0))", -far, 2.0 - far),
    )
}

/// The middle of what is opaque, in pixels.
fn middle(picture: &image::RgbaImage, [left, top, width, height]: [u32; 4]) -> [f64; 2] {
    let part = image::imageops::crop_imm(picture, left, top, width, height).to_image();
    let weighed = |(x, y, pixel): (u32, u32, &image::Rgba<u8>)| {
        DVec3::new(f64::from(x) + 0.5, f64::from(y) + 0.5, 1.0) * f64::from(pixel.0[3])
    };
    let sum: DVec3 = part.enumerate_pixels().map(weighed).sum();
    [sum.x / sum.z, sum.y / sum.z]
}

#[test]
fn each_eye_sees_a_bead_where_geometry_puts_it() {
    // The focal length is 100 pixels, and each eye is 0.2 to one side.
    let poster = Poster { transparent: true, ..Poster::new([120, 100], 8) };
    for (far, layout, second) in
        [(1.0, Layout::SideBySide, [120, 0]), (2.0, Layout::OverUnder, [0, 100]), (4.0, Layout::SideBySide, [120, 0])]
    {
        let picture = written(Poster { stereo: stereo(layout, 0.2), ..poster }, &bead(far)).into_rgba8();
        assert_eq!(picture.dimensions(), (120 + second[0], 100 + second[1]));
        for ([left, top], side) in [([0, 0], 1.0), (second, -1.0)] {
            let ([x, y], right) = (middle(&picture, [left, top, 120, 100]), 60.0 + side * 20.0 * (1.0 / far - 0.5));
            assert!((x - right).abs() < 0.35 && (y - 50.0).abs() < 0.2, "{far}: {x}, {y}");
        }
    }

    let dark = with(&bead(1.0), &["sky=Uniform((0, 0, 0))", "material.palette.gradient=Custom(stops: [()])"]);
    for format in [Format::Png, Format::Png16] {
        let anaglyph = Poster { stereo: stereo(Layout::Anaglyph, 0.4), format, transparent: false, ..poster };
        let picture = written(anaglyph, &dark).into_rgb8();
        let [[red, green, blue], cyan] = [80, 40].map(|x| picture.get_pixel(x, 48).0);
        assert!(red > 80 && [green, blue, cyan[0]] == [0; 3] && cyan[1] > 80 && cyan[2] > 80, "{red} {cyan:?}");
    }
}

#[test]
fn a_dome_puts_the_target_at_its_tilt() {
    let dome = Poster { view: View::Dome { tilt: 60.0 }, transparent: true, ..Poster::new([90, 90], 8) };
    let [x, y] = middle(&written(dome, &bead(2.0)).into_rgba8(), [0, 0, 90, 90]);
    assert!((x - 45.0).abs() < 0.2 && (y - 75.0).abs() < 0.2, "{x}, {y}");
}

/// Each ray of 360° stereo is that of a plain panorama from the ray's own start.
#[test]
fn a_stereo_panorama_shows_water_lamps_and_deep_views_from_beside_the_eye() {
    const SIZE: [u32; 2] = [256, 128];
    let lit = [
        "lights.lamps=[(position: (1, -1.2, 0.4), strength: 3)]",
        "material.bump=(size: 0.5, strength: 1)",
        "cut=(normal: (1, 0, 0), offset: 0.4)",
    ];
    let [island, deep] = ["island", "deep-cove"].map(shipped::scene);
    for scene in [with(&island, &lit), deep] {
        let mut scene = with(&scene, &["post.bloom=None", "post.glow=None", "lights.follow_camera=false"]);
        scene.formula.set_iterations(Some(scene.field(SIZE[1]).iterations));
        let poster = Poster { view: View::Panorama, ..Poster::new(SIZE, 1) };
        let both = written(Poster { stereo: stereo(Layout::OverUnder, 0.1), ..poster }, &scene).into_rgb8();
        let (camera, plain) = (&View::Panorama.of(&scene).camera, written(poster, &scene).into_rgb8());
        let (mut errors, view) = ([0; 2], camera.distance());
        for (column, row) in [(120, 62), (128, 72), (140, 84), (112, 76), (132, 56)] {
            let bearing = (f64::from(column) - 128.0) / 128.0 * std::f64::consts::PI;
            let elevation = (64.0 - f64::from(row)) / 128.0 * std::f64::consts::PI;
            let right = camera.basis().right * bearing.cos() - camera.basis().forward * bearing.sin();
            let moved = |point: &Point| point.plus(right * elevation.cos() * 0.05 * view, view);
            let mut beside = scene.clone();
            (beside.camera.eye, beside.camera.target) = (moved(&scene.camera.eye), moved(&scene.camera.target));
            let beside = written(poster, &beside).into_rgb8();
            for (x, y) in (0..36).map(|at| (column - 3 + at % 6, row - 3 + at / 6)) {
                for (error, other) in errors.iter_mut().zip([&beside, &plain]) {
                    let pairs = both.get_pixel(x, y + SIZE[1]).0.into_iter().zip(other.get_pixel(x, y).0);
                    *error += pairs.map(|(a, b)| u32::from(a.abs_diff(b))).sum::<u32>();
                }
            }
        }
        assert!(4 * errors[0] < errors[1], "{}: {errors:?}", scene.name);
    }
}

#[test]
fn positions_lie_on_the_first_surface_for_each_eye_and_in_every_view() {
    let ball = custom("length(p) - 1.0", "water: (level: -0.3, waves: [], ripples: 0), march: (detail: 0.02)");
    let (folder, far) = (
        tempfile::tempdir().unwrap(),
        with(&ball, &["water=None", "camera=(eye: (0, -1.003, 0), target: (0, -1, 0))"]),
    );
    let file = folder.path().join("a.exr");
    for (scene, view, origin, unit) in [
        (&ball, View::Camera, DVec3::ZERO, 1.0),
        (&ball, View::Panorama, DVec3::ZERO, 1.0),
        (&far, View::Camera, DVec3::NEG_Y, 1e-3),
    ] {
        let poster = Poster {
            format: Format::Exr,
            positions: true,
            view,
            stereo: stereo(Layout::SideBySide, 0.2),
            ..Poster::new([160, 80], 1)
        };
        poster.write_in([64, 64], &mut canvas(), &Order::still(scene, &file), Audience::none()).block_on().unwrap();
        let read = exr::prelude::read().no_deep_data().largest_resolution_level().all_channels().first_valid_layer();
        let layer = read.all_attributes().from_file(&file).unwrap().layer_data;
        let [x, y, z, solid, water] = ["P.X", "P.Y", "P.Z", "Z", "water.Z"].map(|name| {
            let channel = layer.channel_data.list.iter().find(|channel| channel.name == *name);
            channel.map_or(vec![f32::INFINITY; 320 * 80], |channel| channel.sample_data.values_as_f32().collect())
        });
        assert!(solid.iter().filter(|distance| distance.is_finite()).count() > 300);
        assert!(layer.attributes.comments.unwrap().to_string().ends_with(&format!("in units of {unit:?}")));
        for at in 0..x.len() {
            let stored = DVec3::new(x[at].into(), y[at].into(), z[at].into());
            let (point, off) =
                (origin + stored * unit, |height: f64| height.abs() / f64::from(solid[at].min(water[at])));
            match () {
                _ if water[at] < solid[at] => assert!(off(point.z + 0.3) < 2e-3, "{point}"),
                _ if solid[at].is_finite() => assert!(off(point.length() - 1.0) < 2e-3, "{view:?}: {point}"),
                _ => assert_eq!(stored, DVec3::ZERO),
            }
        }
    }
}
