//! Path tracing and the denoiser against known answers.

use std::f64::consts::{PI, TAU};

use glam::{DVec3, dvec3};
use pollster::FutureExt;

use super::air::shown;
use super::{
    TRACED, WHITE_ROOM, assert_near, canvas, custom, dark_floor, integral, into_water, light_of, mean, still_water,
    with,
};
use crate::bookmark::tests::scene;
use crate::export::still::Still;
use crate::param::Point;
use crate::render::tile::{Apron, split};
use crate::scene::Scene;
use crate::scene::air::Profile;

const EVERY_BOUNCE: &str = "lights.transport=Traced(bounces: 100, denoise: false)";

fn sponge() -> Scene {
    scene(&format!("{WHITE_ROOM}, formula: Menger(iterations: 2), camera: (eye: (1.6, -2.2, 1.2), fov: 40)"))
}

fn error(a: &[DVec3], b: &[DVec3]) -> f64 {
    (a.iter().zip(b).map(|(a, b)| a.distance_squared(*b)).sum::<f64>() / (3 * a.len()) as f64).sqrt()
}

#[test]
fn a_white_sponge_under_a_white_sky_vanishes() {
    let light = light_of(&with(&sponge(), &[EVERY_BOUNCE]), [24, 24], 4);
    light.iter().for_each(|light| assert_near(*light, DVec3::ONE, 0.002));
    assert!(mean(&light_of(&with(&sponge(), &[TRACED]), [24, 24], 4)).x < 0.9, "with no bounce, its holes are dark");
    for setting in [
        "material.model=Mirror(reflectivity: 0.5)",
        "material.model=Glass",
        "material.model=Ggx(metallic: 1, roughness: 1)",
        "medium=[Air(density: 1, colour: (1, 1, 1), reach: 2)]",
    ] {
        assert_near(mean(&light_of(&with(&sponge(), &[EVERY_BOUNCE, setting]), [32, 32], 64)), DVec3::ONE, 0.015);
    }
}

#[test]
fn lights_that_take_turns_add_up_in_every_pixel() {
    // Neighbours on this ball pick different lights, and leave the loops over them at different times.
    let ball = scene(&format!(
        "{WHITE_ROOM}, formula: MaskitKleinian(trace: (1.9, 0.13)), cut: (offset: 0.912), \
         camera: (eye: (0.3, -0.8, 0.72), target: (0.06, 0.02, 0.63), fov: 3)"
    ));
    let ball = with(&ball, &[TRACED, "sky=Uniform((0, 0, 0))", "lights.shadows=()"]);
    let lights = [
        "lights.key=(azimuth: -150, elevation: 25, colour: (1, 1, 1), strength: 1)",
        "lights.back=(azimuth: 40, elevation: 15, colour: (1, 1, 1), strength: 1)",
    ];
    let alone = lights.map(|light| light_of(&with(&ball, &[light]), [24, 24], 64));
    for (pixel, light) in light_of(&with(&ball, &lights), [24, 24], 64).into_iter().enumerate() {
        let sum: DVec3 = alone.iter().map(|light| light[pixel]).sum();
        assert!(light.distance(sum) < 0.04, "{light} is not {sum}");
    }
}

#[test]
fn each_bounce_in_a_glowing_room_adds_one_power_of_the_albedo() {
    let grey = "material.palette.gradient=Custom(stops: [(colour: (0.8, 0.5, 0))])";
    let glow = "material.emission=(palette: (gradient: Custom(stops: [()])), strength: 1, from: 0)";
    let room =
        with(&custom("3.0 - length(p)", &format!("{WHITE_ROOM}, camera: (eye: (0, -1, 0))")), &[grey, glow, TRACED]);
    for bounces in [0, 1, 5] {
        // The first surface glows, and so does the end of the ray from each scattering.
        let series = (0..bounces + 2).map(|power| dvec3(0.8, 0.5, 0.0).map(|albedo| albedo.powi(power))).sum();
        assert_near(
            mean(&light_of(&with(&room, &[&format!("lights.transport.bounces={bounces}")]), [40, 40], 64)),
            series,
            0.01,
        );
    }
}

#[test]
fn the_sea_floor_under_flat_water_is_as_bright_as_fresnel_and_beer_say() {
    let grey = "material.palette.gradient=Custom(stops: [(colour: (0.9, 0.5, 0.2))])";
    let (floor, albedo, n2) = (with(&dark_floor(), &[grey, "camera.fov=2"]), dvec3(0.9, 0.5, 0.2), 1.333_f64.powi(2));
    let straight = into_water(1.0).0;

    let sunlit =
        with(&floor, &[TRACED, &still_water(1.0, 0.3), "lights.key=(elevation: 30, colour: (1, 1, 1), strength: 2)"]);
    let (through, cosine) = into_water(0.5);
    let expected = albedo * 2.0 * 0.5 * through * f64::exp(-0.3 / cosine - 0.3) * straight / n2;
    assert_near(mean(&light_of(&sunlit, [8, 8], 4)), expected, 0.005);

    // Of the light that leaves the floor, the surface sends much back down, again and again.
    let entering = integral(1.0, |cosine| 2.0 * cosine * into_water(cosine).0);
    let on_floor = albedo * entering / (1.0 - albedo * (1.0 - entering / n2));
    let overcast = with(&floor, &[EVERY_BOUNCE, &still_water(1.0, 0.0), "sky=Uniform((1, 1, 1))"]);
    assert_near(mean(&light_of(&overcast, [32, 32], 64)), 1.0 - straight + straight * on_floor / n2, 0.012);
}

#[test]
fn a_wide_sun_keeps_its_caustics_as_sharp_as_under_direct_light() {
    let direct = with(
        &dark_floor(),
        &[
            &still_water(1.0, 0.0),
            "water.caustics=Voronoi(size: 0.8)",
            "lights.key=(elevation: 60, strength: 2)",
            "lights.shadows=(sharpness: 3)",
        ],
    );
    let [direct, traced] = [&direct, &with(&direct, &[TRACED])].map(|scene| {
        let light = light_of(scene, [48, 48], 8);
        light.iter().map(|own| *own / mean(&light)).collect::<Vec<_>>()
    });
    let contrast = error(&direct, &vec![DVec3::ONE; direct.len()]);
    assert!(contrast > 0.1 && error(&traced, &direct) < 0.3 * contrast, "{contrast} {}", error(&traced, &direct));
}

#[test]
fn a_small_sun_in_an_image_sky_lights_the_floor_with_little_noise() {
    let (width, mut expected) = (256, 0.0);
    let panorama = image::Rgb32FImage::from_fn(width, width / 2, |column, row| {
        let light = if (40..46).contains(&column) && (30..35).contains(&row) { 400.0 } else { 0.1 };
        let from_top = (f64::from(row) + 0.5) / f64::from(width) * TAU;
        expected += light * from_top.cos().max(0.0) * from_top.sin() * (TAU / f64::from(width)).powi(2) / PI;
        image::Rgb([light as f32; 3])
    });
    let file = tempfile::Builder::new().suffix(".exr").tempfile().unwrap();
    panorama.save(&file).unwrap();
    let lit = with(&dark_floor(), &[TRACED, &format!("sky=Equirect(file: {:?}, rotation: 70)", file.path())]);
    let light = light_of(&lit, [12, 12], 32);
    assert_near(mean(&light), DVec3::splat(expected), 0.02);
    assert!(error(&light, &vec![mean(&light); 144]) < 0.1 * expected);
}

#[test]
fn a_self_similar_place_has_the_same_picture_at_1e_30() {
    // The sponge is its own image about its corner, a third the size each time.
    let at = |thirds: i32| {
        let size = 3.0_f64.powi(-thirds);
        let near = |offset: DVec3| Point::from([1.0; 3]).plus(offset * size, size);
        let mut scene = with(
            &sponge(),
            &[
                "lights.transport=Traced(denoise: false)",
                "sky=Uniform((0.02, 0.03, 0.05))",
                "lights.lamps=[(strength: 2)]",
            ],
        );
        scene = with(
            &scene,
            &[
                "formula.iterations=None",
                "medium=[Air(density: 0.4, profile: Height(), reach: 2)]",
                &still_water(0.0, 0.5),
            ],
        );
        (scene.camera.eye, scene.camera.target) = (near(dvec3(-0.9, 0.9, -0.7)), near(dvec3(-1.0, 0.0, -1.1)));
        let (lamp, water) = (&mut scene.lights.lamps[0], scene.water.as_mut().unwrap());
        (lamp.position, lamp.range) = (near(dvec3(-1.0, -0.2, -1.0)), 0.4 * size);
        (water.level, water.scale) = (near(DVec3::splat(-1.2)).0[2].clone(), size);
        if let Profile::Height(layer) = &mut scene.medium[0].air().unwrap().profile {
            (layer.level, layer.thickness) = (water.level.clone(), 0.3 * size);
        }
        assert_eq!(scene.is_deep(), thirds > 10);
        light_of(&scene, [24, 24], 16).chunks(4 * 24).map(mean).collect::<Vec<_>>()
    };
    let (wide, deep) = (at(4), at(63));
    assert!(wide.iter().any(|band| band.x > 0.1) && wide.iter().any(|band| band.x < 0.5 * wide[3].x), "{wide:?}");
    wide.into_iter().zip(deep).for_each(|(wide, deep)| assert_near(deep, wide, 0.03));
}

#[test]
fn the_denoiser_lowers_the_error_and_keeps_it_steady_and_leaves_no_seam() {
    let raw = with(
        &sponge(),
        &["material.palette.gradient=Sandstone", "lights.transport=Traced(denoise: false)", "post.exposure=-1"],
    );
    let (denoised, size) = (with(&raw, &["lights.transport.denoise=true"]), [96, 64]);
    let (truth, smooth) = (shown(&raw, size, 256), shown(&denoised, size, 8));
    let [before, after] = [&shown(&raw, size, 8), &smooth].map(|picture| error(picture, &truth));
    assert!(after < 0.6 * before, "{after} {before}");
    assert_near(mean(&smooth), mean(&truth), 0.01);

    // In a film, a tenth of a pixel's motion changes it hardly more than it changes the truth.
    let next = ["camera.eye=(1.6024, -2.1982, 1.2)", "camera.target=(0.0024, 0.0018, 0)"];
    let moved = error(&shown(&with(&raw, &next), size, 256), &truth);
    assert!(error(&shown(&with(&denoised, &next), size, 8), &smooth) < moved + 0.6 * after);

    let (bloomed, size) = (with(&denoised, &["post.bloom=(strength: 0.4, radius: 0.5, threshold: 0.2)"]), [300, 100]);
    let picture = |still: Still<'_>| still.picture(&mut canvas()).block_on().unwrap().pixels;
    let whole = picture(Still::new(&bloomed, size, 4));
    let tiled =
        picture(Still { tiles: split(size, [64, 64], Apron::of(&bloomed, size)), ..Still::new(&bloomed, size, 4) });
    assert!(whole.as_flattened().iter().zip(tiled.as_flattened()).all(|(a, b)| a.abs_diff(*b) <= 1));
}
