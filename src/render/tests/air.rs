//! Air, the physical sky, bloom and AgX against known answers.

use std::f64::consts::PI;

use glam::{DVec3, dvec3};
use pollster::FutureExt;

use super::{TRACED, assert_near, canvas, dark_floor, integral, light_of, mean, with};
use crate::bookmark::tests::scene;
use crate::export::still::Still;
use crate::render::Encoding;
use crate::render::texture::sky_view::SkyView;
use crate::scene::Scene;

/// The floor gives off a light of one and returns none. The ray to it is one view long, and runs from the height 2 to 0.
pub(super) fn glowing_floor() -> Scene {
    let white = "material.emission=(palette: (gradient: Custom(stops: [()])), strength: 1, from: 0)";
    with(&dark_floor(), &[white, "material.palette.gradient=Custom(stops: [(colour: (0, 0, 0))])", "camera.fov=0.5"])
}

fn phase(cosine: f64, g: f64) -> f64 {
    (1.0 - g * g) / (4.0 * PI * (1.0 + g * g - 2.0 * g * cosine).powf(1.5))
}

#[test]
fn each_profile_lets_through_what_its_integral_says_and_glows_with_the_rest() {
    type Density = fn(f64) -> f64;
    let profiles: [(&str, Density); 3] = [
        ("Even", |_| 1.0),
        ("Height(level: 0.4, thickness: 0.3)", |z| ((0.4 - z) / 0.3).exp().min(1.0)),
        ("Nearness(width: 0.2)", |z| (-z / 0.4).exp()),
    ];
    for (profile, density) in profiles {
        let air = format!("medium=[Air(density: 1.5, profile: {profile}, colour: (0, 0, 0), glow: (0, 0, 2))]");
        // The estimate of a plane is exact, and a formula's own slope is taken out of it.
        let slope = if profile.starts_with("Near") { glowing_floor().formula.shape().slope() } else { 1.0 };
        let clear = (-0.75 * integral(2.0, |z| density(z / slope))).exp();
        let light = mean(&light_of(&with(&glowing_floor(), &[&air]), [4, 4], 8));
        assert_near(light, dvec3(clear, clear, clear + 2.0 * (1.0 - clear)), 0.006);
    }
}

#[test]
fn air_by_iterations_lies_only_where_orbits_take_that_many() {
    let bulb = scene("camera: (eye: (0, -3, 0), fov: 60), sky: Uniform((1, 1, 1))");
    let seen = |from: u32| {
        light_of(
            &with(
                &bulb,
                &[&format!(
                    "medium=[Air(density: 40, profile: Iterations(from: {from}, to: {}), colour: (0, 0, 0))]",
                    from + 1
                )],
            ),
            [33, 33],
            1,
        )
    };
    let [wide, narrow, none] = [0, 1, 500].map(seen);
    assert!(mean(&wide).x < mean(&narrow).x && mean(&narrow).x < mean(&none).x && narrow[0] == DVec3::ONE);
    assert!(wide[16 * 33 + 16].x < 0.5 * none[16 * 33 + 16].x);
}

#[test]
fn single_scattering_of_the_sun_and_of_a_lamp_is_its_integral() {
    let foggy = with(
        &glowing_floor(),
        &["material.emission=None", "medium=[Air(density: 0.8, colour: (1, 0.5, 0.25), anisotropy: 0.3, reach: 1.5)]"],
    );
    let (sigma, lamp) = (0.4, dvec3(0.3, 0.0, 0.8));
    // The air is a ball of 1.5 views about the eye, and the sun is 120° from the way down.
    let to_edge = |t: f64| 0.5 * t + (9.0 - 0.75 * t * t).sqrt();
    let of_sun = |t: f64| 2.0 * PI * phase(-0.5, 0.3) * sigma * (-sigma * (t + to_edge(t))).exp();
    let of_lamp = |t: f64| {
        let way = lamp - dvec3(0.0, 0.0, 2.0 - t);
        PI * phase(-way.normalize().z, 0.3) * sigma * (-sigma * (t + way.length())).exp() / way.length_squared()
    };
    let both = integral(2.0, of_sun) + integral(2.0, of_lamp);
    for transport in ["lights.transport=Direct", TRACED] {
        let lit = with(
            &foggy,
            &[
                transport,
                "lights.key=(elevation: 30, colour: (1, 1, 1), strength: 2)",
                "lights.lamps=[(position: (0.3, 0, 0.8))]",
            ],
        );
        assert_near(mean(&light_of(&lit, [4, 4], 32)), dvec3(1.0, 0.5, 0.25) * both, 0.01);
    }
}

#[test]
fn a_wall_shades_the_air_behind_it_and_shows_nothing_of_the_sky() {
    let wall = scene(
        "formula: Menger(iterations: 0), camera: (eye: (0, -2, 0), target: (0, -1, 0), fov: 30), medium: [Air(density: 1, reach: 1.1)], \
         material: (model: Lambert, palette: (gradient: Custom(stops: [(colour: (0, 0, 0))]))), \
         lights: (rim: 0, key: (azimuth: 90, elevation: 2, strength: 5)), sky: Atmosphere(clouds: (cover: 0.5))",
    );
    // The horizon and the sun are right behind the wall.
    let light = light_of(&wall, [16, 16], 1);
    light.windows(17).for_each(|column| assert_near(column[0], column[16], 0.03));
    let unshaded = mean(&light_of(&with(&wall, &["lights.shadows=None"]), [16, 16], 1));
    assert!(unshaded.x > 5.0 * mean(&light).x, "{unshaded}");
}

#[test]
fn the_physical_sky_is_blue_by_day_and_red_at_sunset_and_its_clouds_have_form() {
    // Straight up, the optical depths are 8 km of molecules, 1.2 km of dust and 15 km of ozone, less the eye's 200 m.
    let depth = dvec3(5.802e-3, 13.558e-3, 33.1e-3) * 8.0 * f64::exp(-0.025) + 4.44e-3 * 1.2 * f64::exp(-0.2 / 1.2);
    let overhead = SkyView { sun_height: 1.0, haze: 0.0 }.sunlight(0.0);
    assert_near(overhead, (-depth - dvec3(0.650e-3, 1.881e-3, 0.085e-3) * 15.0).exp(), 0.002);

    let sky = |elevation: f64, target: &str, clouds: &str| {
        let fields = format!(
            "formula: Menger, march: (far: 1), camera: (eye: (20, 0, 0), target: {target}, fov: 20), \
             sky: Physical(clouds: {clouds}), lights: (key: (azimuth: 0, elevation: {elevation}, colour: (1, 1, 1)))"
        );
        light_of(&scene(&fields), [32, 32], 1)
    };
    let [day, dusk, night] = [(50.0, "(19, 0, 1)"), (1.0, "(21, 0.3, 0.18)"), (-15.0, "(19, 0, 1)")]
        .map(|(sun, way)| mean(&sky(sun, way, "None")));
    assert!(day.z > 2.0 * day.x && dusk.x > 1.5 * dusk.z && night.z < 0.001 * day.z, "{day} {dusk} {night}");
    // Where they hide the blue, some of them is sunlit and some is in their own shade.
    let mut cloud: Vec<f64> = sky(25.0, "(20, 1, 0.4)", "(cover: 0.7)")
        .iter()
        .filter(|light| light.z < 1.3 * light.x)
        .map(|light| light.x)
        .collect();
    cloud.sort_by(f64::total_cmp);
    assert!(cloud.len() > 50 && cloud[cloud.len() * 19 / 20] > 1.6 * cloud[cloud.len() / 20], "{cloud:?}");
}

/// Each pixel as it is shown, in floats.
pub(super) fn shown(scene: &Scene, size: [u32; 2], samples: u32) -> Vec<DVec3> {
    let (mut canvas, still) = (canvas(), Still::new(scene, size, samples));
    for sample in 0..samples {
        let output = crate::render::Output::after(sample, (sample + 1 == samples).then_some(Encoding::Floats));
        canvas.begin(&crate::render::Shot { sample, output, ..still.shot }, Vec::new()).unwrap();
        canvas.finish().block_on().unwrap();
    }
    canvas.wide_picture().block_on().unwrap().into_iter().map(super::rgb).collect()
}

#[test]
fn bloom_spreads_light_without_making_any_and_agx_keeps_grey_and_pales_what_is_bright() {
    let ball = "lights.lamps=[(position: (0, 0, 1), strength: 0.5, range: 0.05, radius: 0.05, visible: true, spot: (direction: (0, 0, 1)))]";
    let lit = with(&dark_floor(), &[ball]);
    // It undoes sRGB's curve and Narkowicz's curve.
    let light = |shown: &DVec3| {
        let y = crate::param::from_srgb(shown.x);
        let [a, b, c] = [2.51 - 2.43 * y, 0.03 - 0.59 * y, -0.14 * y];
        ((b * b - 4.0 * a * c).sqrt() - b) / (2.0 * a)
    };
    let [plain, bloomed] = ["None", "(strength: 0.5, radius: 0.3, threshold: 0)"].map(|bloom| {
        shown(&with(&lit, &[&format!("post.bloom={bloom}")]), [96, 96], 1).iter().map(light).collect::<Vec<_>>()
    });
    let (middle, beside) = (48 * 96 + 48, 48 * 96 + 58);
    assert!(plain[beside] < 1e-6 && bloomed[beside] > 1e-3 && bloomed[middle] < 0.9 * plain[middle]);
    assert!((bloomed.iter().sum::<f64>() / plain.iter().sum::<f64>() - 1.0).abs() < 0.01);

    let agx = |sky: &str| {
        shown(
            &scene(&format!("camera: (eye: (0, -4, 0), target: (0, -5, 0)), sky: Uniform({sky}), post: (tone: Agx)")),
            [2, 2],
            1,
        )[0]
    };
    assert_near(agx("(0.18, 0.18, 0.18)"), DVec3::splat(0.5), 0.01);
    let red = agx("(60, 0, 0)");
    assert!(red.x > 0.98 && red.y > 0.7 && (red.y - red.z).abs() < 0.01, "{red}");
}
