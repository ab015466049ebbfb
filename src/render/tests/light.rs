//! Materials, lamps and skies against known answers.

use glam::{DVec3, dvec3};

use super::{WHITE_ROOM, draw, rays, rgb, with};
use crate::bookmark::tests::scene;

#[test]
fn no_material_returns_more_light_than_a_uniform_sky_gives_it() {
    let room = scene(&format!("{WHITE_ROOM}, formula: Julia(iterations: 4)"));
    for model in [
        "Lambert",
        "Phong(specular: 1)",
        "BlinnPhong(specular: 0.5)",
        "Ggx(roughness: 0)",
        "Ggx(roughness: 1)",
        "Ggx(metallic: 1, roughness: 0)",
        "Ggx(metallic: 1, roughness: 0.6)",
        "Toon",
        "Mirror(reflectivity: 1)",
        "Mirror",
        "Glass(aberration: 0.05)",
    ] {
        let layers = draw(&with(&room, &[&format!("material.model={model}")]), [64, 36]);
        let lit: Vec<f64> = layers
            .light
            .iter()
            .zip(&layers.hits)
            .filter(|(_, hit)| hit.solid)
            .map(|(light, _)| rgb(*light).max_element())
            .collect();
        assert!(lit.iter().all(|light| *light < 1.003), "{model}");
        assert!(lit.iter().sum::<f64>() > 0.55 * lit.len() as f64, "{model} loses too much");
    }
}

#[test]
fn each_lamp_lights_a_matte_face_by_the_cosine() {
    let cube = scene(&format!("{WHITE_ROOM}, formula: Menger(iterations: 0), camera: (eye: (0, 0, 4), fov: 5)"));
    for lamp in ["key", "fill", "back"] {
        let lit = with(
            &cube,
            &[
                "lights.ambient=0",
                &format!("lights.{lamp}=(azimuth: 70, elevation: 30, colour: (1, 0.5, 0.25), strength: 2)"),
            ],
        );
        assert!(rgb(draw(&lit, [3, 3]).light[4]).distance(dvec3(1.0, 0.5, 0.25)) < 2e-3, "{lamp}");
    }
}

#[test]
fn a_highlight_lies_in_the_mirror_direction() {
    let top = scene(&format!(
        "{WHITE_ROOM}, formula: Menger(iterations: 0), camera: (eye: (-2, 0, 3), target: (0, 0, 1), fov: 20)"
    ));
    for model in ["Phong(shininess: 900)", "BlinnPhong(shininess: 2000)", "Ggx(roughness: 0.28)"] {
        let lit =
            with(&top, &[&format!("material.model={model}"), "lights.key=(azimuth: 0, elevation: 45, strength: 1)"]);
        let light = draw(&lit, [15, 15]).light;
        assert_eq!((0..225).max_by(|a, b| light[*a][0].total_cmp(&light[*b][0])), Some(112), "{model}");
    }
}

#[test]
fn a_glass_block_bends_light_in_and_out_and_a_mirror_shows_itself() {
    // Between parallel faces a ray leaves as it came, so the sky behind is where it was.
    let sky = "sky=Gradient(zenith: (0, 0, 0), horizon: (1, 1, 1), ground: (0, 0, 0))";
    let block = scene(&format!(
        "{WHITE_ROOM}, formula: Menger(iterations: 0), camera: (eye: (0, -4, -1.2), target: (0, -1, -0.3), fov: 1)"
    ));
    let behind = (1.0 - rays(&block, [1, 1])[0].z).powi(4);
    let seen = rgb(draw(&with(&block, &[sky, "material.model=Glass"]), [9, 9]).light[40]).x;
    assert!((seen / behind - 1.0).abs() < 0.02, "{seen} {behind}");

    // This ray meets three walls of the tunnels, and each takes half its light.
    let tunnel = scene(&format!(
        "{WHITE_ROOM}, formula: Menger(iterations: 1), camera: (eye: (0.3, -1.3, 0), target: (-0.333, -0.9, 0), fov: 1)"
    ));
    let grey = with(
        &tunnel,
        &[
            "material=(model: Mirror(reflectivity: 1, bounces: 6), palette: (gradient: Custom(stops: [(colour: (0.5, 0.5, 0.5))])))",
        ],
    );
    let seen = rgb(draw(&grey, [9, 9]).light[40]).x;
    assert!((seen - 0.125).abs() < 0.01, "{seen}");
}

/// The colour that stands for a direction in the test skies.
fn coded(direction: DVec3) -> DVec3 {
    0.5 + 0.5 * direction.normalize()
}

#[track_caller]
fn assert_sky_is_coded(sky: &str, turned: f64) {
    for target in ["(21, 0, 0)", "(19, 0, 0)", "(20, 1, 0)", "(20, -1, 0)", "(20, 0, 1)", "(20, 0, -1)"] {
        let scene = scene(&format!(
            "formula: Menger, march: (far: 1), camera: (eye: (20, 0, 0), target: {target}, fov: 80), sky: {sky}"
        ));
        for (ray, light) in rays(&scene, [8, 8]).into_iter().zip(draw(&scene, [8, 8]).light) {
            assert!(rgb(light).distance(coded(ray.rotate_z(-turned.to_radians()))) < 0.02, "{sky} toward {ray}");
        }
    }
}

#[test]
fn each_cubemap_face_is_in_its_place_and_unmirrored() {
    let (x, y, z) = (DVec3::X, DVec3::Y, DVec3::Z);
    // Each face as a camera would take it: its name for Z up and for Y up, its forward and its up.
    let faces = [
        ("pos-x", "pos-x", x, z),
        ("neg-x", "neg-x", -x, z),
        ("pos-y", "pos-z", y, z),
        ("neg-y", "neg-z", -y, z),
        ("pos-z", "pos-y", z, -y),
        ("neg-z", "neg-y", -z, y),
    ];
    let folders = [tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap()];
    for (z_up, y_up, forward, up) in faces {
        let face = image::RgbImage::from_fn(32, 32, |column, row| {
            let [across, down] = [column, row].map(|at| (f64::from(at) + 0.5) / 16.0 - 1.0);
            image::Rgb(
                coded(forward + forward.cross(up) * across - up * down)
                    .to_array()
                    .map(|part| (crate::param::to_srgb(part) * 255.0).round() as u8),
            )
        });
        face.save(folders[0].path().join(format!("{z_up}.png"))).unwrap();
        face.save(folders[1].path().join(format!("{y_up}.png"))).unwrap();
    }
    assert_sky_is_coded(&format!("Cubemap(folder: {:?})", folders[0].path()), 0.0);
    assert_sky_is_coded(&format!("Cubemap(folder: {:?}, up: Y, rotation: 40)", folders[1].path()), 40.0);
}

#[test]
fn a_panorama_surrounds_the_scene_unmirrored_and_lights_it() {
    let panorama = image::Rgb32FImage::from_fn(256, 128, |column, row| {
        let bearing = (0.5 - (f64::from(column) + 0.5) / 256.0) * std::f64::consts::TAU;
        let from_top = (f64::from(row) + 0.5) / 128.0 * std::f64::consts::PI;
        image::Rgb(
            coded((glam::DVec2::from_angle(bearing) * from_top.sin()).extend(from_top.cos())).as_vec3().to_array(),
        )
    });
    let folder = tempfile::tempdir().unwrap();
    for name in ["sky.exr", "sky.hdr"] {
        panorama.save(folder.path().join(name)).unwrap();
        let sky = format!("Equirect(file: {:?})", folder.path().join(name));
        assert_sky_is_coded(&sky, 0.0);
        // The cosine-weighted mean of ½ + ½·d about the normal n is ½ + n/3.
        let top = scene(&format!("{WHITE_ROOM}, formula: Menger(iterations: 0), camera: (eye: (0, 0, 4), fov: 5)"));
        assert!(
            rgb(draw(&with(&top, &[&format!("sky={sky}")]), [3, 3]).light[4]).distance(0.5 + DVec3::Z / 3.0) < 0.02
        );
    }
}
