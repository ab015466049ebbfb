//! Every layer of the medium, for every kind of ray.

use glam::{DVec3, dvec3};
use pollster::FutureExt;

use super::air::glowing_floor;
use super::{
    TRACED, WHITE_ROOM, assert_near, canvas, custom, dark_floor, into_water, light_of, mean, still_water, with,
};
use crate::bookmark::tests::scene;
use crate::export::still::Still;
use crate::param::Point;
use crate::render::Coverage;
use crate::scene::medium::Layer;

const TRANSPORTS: [&str; 2] = ["lights.transport=Direct", TRACED];

#[test]
fn a_wall_in_fog_hides_the_clouds_and_the_horizon() {
    let wall = scene(
        "formula: Menger(iterations: 0), camera: (eye: (0, -2, 0), fov: 40), sky: Atmosphere(clouds: (cover: 0.5)), \
         material: (model: Lambert, palette: (gradient: Custom(stops: [(colour: (0, 0, 0))]))), lights: (rim: 0)",
    );
    for fog in ["medium=[Fog(density: 9)]", "medium=[LinearFog(start: 0, end: 0.4)]"] {
        let light = light_of(&with(&wall, &[fog]), [24, 24], 1);
        assert!(mean(&light).z > 0.1);
        light.iter().for_each(|own| assert_near(*own, mean(&light), 0.02));
    }
}

#[test]
fn air_dims_the_sun_by_its_depth_toward_it() {
    // Straight up, there is 0.5 + 0.25 of it in scene units, which is 0.375 views. The eye looks down through the same.
    let bank = "medium=[Air(density: 2, colour: (0, 0, 0), profile: Height(level: 0.5, thickness: 0.25))]";
    let sunlit =
        with(&dark_floor(), &[bank, "camera.fov=1", "lights.key=(elevation: 30, colour: (1, 1, 1), strength: 2)"]);
    for transport in TRANSPORTS {
        assert_near(
            mean(&light_of(&with(&sunlit, &[transport]), [4, 4], 4)),
            DVec3::splat(f64::exp(-3.0 * 0.75)),
            0.01,
        );
    }
}

#[test]
fn layers_of_any_kinds_multiply_what_they_let_through() {
    let layers = "medium=[Air(density: 0.2, colour: (0, 0, 0)), Mist(visibility: 2, colour: (0, 0, 0)), Fog(density: 0.3), \
        Air(density: 1, colour: (0, 0, 0), profile: Height(level: 0.5, thickness: 0.001)), Beams(strength: 1)]";
    for transport in TRANSPORTS {
        let light = mean(&light_of(&with(&glowing_floor(), &[layers, transport]), [4, 4], 4));
        assert_near(light, DVec3::splat(f64::exp(-0.2 - 0.5 - 0.3 - 0.25)), 0.01);
    }
}

#[test]
fn rays_from_mirrors_glass_and_water_pass_through_the_medium() {
    // The eye looks down on a floor one view away. Beyond it, rays run through two more views to the far limit.
    let floor = with(&dark_floor(), &["camera.fov=1", "sky=Uniform((1, 1, 1))", "march.far=4"]);
    let black = "material.palette.gradient=Custom(stops: [(colour: (0, 0, 0))])";
    let sheet = custom("abs(p.z + 0.005) - 0.005", "").formula;
    let cases = [
        (with(&floor, &["material.model=Mirror(reflectivity: 1)"]), 1.0, 0.0),
        (with(&floor, &["material.model=Classic(ambient: (0, 0, 0), reflection: (1, 1, 1))"]), 1.0, 0.0),
        (with(&crate::scene::Scene { formula: sheet, ..floor.clone() }, &["material.model=Glass(ior: 1)"]), 1.0, 0.0),
        (with(&floor, &[black, &still_water(0.01, 0.0)]), 1.0 - into_water(1.0).0, 0.005),
    ];
    for ((scene, share, nearer), transport) in cases.iter().flat_map(|case| TRANSPORTS.map(|it| (case, it))) {
        let light = light_of(&with(scene, &[transport, "medium=[Mist(visibility: 2, colour: (0, 0, 0))]"]), [8, 8], 4);
        assert_near(mean(&light), DVec3::splat(share * f64::exp(-0.5 * (3.0 - nearer))), 0.02);
    }
}

#[test]
fn air_has_its_share_of_alpha_under_either_light() {
    let beside = scene("camera: (eye: (0, -4, 0), target: (0, -5, 0)), medium: [Air(density: 0.25, reach: 4)]");
    for transport in TRANSPORTS {
        let scene = with(&beside, &[transport]);
        let mut still = Still::new(&scene, [4, 4], 4);
        still.shot.coverage = Coverage::NoSky;
        let [red, .., alpha] = still.layers(&mut canvas()).block_on().unwrap().light[5];
        assert!((alpha - (1.0 - f32::exp(-1.0))).abs() < 0.005 && red > 0.005, "{transport}: {red} {alpha}");
    }
}

#[test]
fn every_layer_looks_the_same_at_1e_30() {
    // The sponge is its own image about its corner, a third the size each time.
    let at = |thirds: i32, layer: &Layer| {
        let size = 3.0_f64.powi(-thirds);
        let near = |offset: DVec3| Point::from([1.0; 3]).plus(offset * size, size);
        let mut scene = scene(&format!("{WHITE_ROOM}, formula: Menger"));
        scene = with(&scene, &["sky=Uniform((0.1, 0.2, 0.4))", "lights.key=(azimuth: 60, strength: 1)"]);
        (scene.camera.eye, scene.camera.target) = (near(dvec3(-0.9, 0.9, -0.7)), near(dvec3(-1.0, 0.0, -1.1)));
        let bare = mean(&light_of(&scene, [16, 16], 1));
        scene.medium = vec![layer.clone()];
        mean(&light_of(&scene, [16, 16], 1)) - bare
    };
    for layer in Layer::all().into_iter().filter(|layer| !layer.counts_from_eye()) {
        let (wide, deep) = (at(6, &layer), at(63, &layer));
        assert!(deep.length() > 0.0005, "{layer:?} does not show");
        assert!((deep - wide).length() < 0.15 * wide.length(), "{layer:?}: {deep} {wide}");
    }
}

#[test]
fn layers_that_count_iterations_show_at_1e_30_and_do_not_hide_all() {
    let deep = with(&crate::bookmark::shipped::scene("deep-lace"), &["medium=[]"]);
    let seen = |layer: &str| mean(&light_of(&with(&deep, &[&format!("medium=[{layer}]")]), [16, 16], 1)).x;
    let clear = seen("");
    for layer in [
        "OrbitCloud(daylight: 0, relative: true)",
        "Air(density: 2, colour: (0, 0, 0), profile: Iterations(relative: true))",
    ] {
        let [relative, absolute] = [layer, &layer.replace("true", "false")].map(|layer| seen(layer) / clear);
        assert!((0.02..0.98).contains(&relative) && absolute < 0.5 * relative, "{layer}: {relative} {absolute}");
    }
}
