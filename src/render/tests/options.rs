//! Each option changes the picture where it should, and nowhere else.

use glam::DVec3;

use super::{draw, rays, rgb, with};
use crate::bookmark::tests::scene;
use crate::export::still::Layers;
use crate::scene::Scene;

const SIZE: [u32; 2] = [96, 72];

/// What one pixel shows before the option is changed.
struct Pixel {
    /// The point of the fractal or the water that it shows.
    at: DVec3,
    fractal: bool,
    water: bool,
    /// The fractal shows through the water.
    refracts_fractal: bool,
}

impl Pixel {
    /// The distance from the sponge's sides, seen from above.
    fn offshore(&self) -> f64 {
        self.at.truncate().abs().max_element() - 1.0
    }
}

type Region = fn(&Pixel) -> bool;

const WATER: Region = |pixel| pixel.water;
const FRACTAL: Region = |pixel| pixel.fractal;
const NOT_SKY: Region = |pixel| pixel.fractal || pixel.water;

fn pixels(scene: &Scene, layers: &Layers) -> Vec<Pixel> {
    let pixel = |(index, ray): (usize, DVec3)| {
        let crossing = layers.crossings.get(index).filter(|crossing| crossing.distance.is_finite());
        let distance = crossing.map_or(layers.hits[index].distance, |crossing| crossing.distance);
        Pixel {
            at: scene.camera.eye.to_vec() + ray * f64::from(distance),
            fractal: crossing.is_none() && layers.hits[index].solid,
            water: crossing.is_some(),
            refracts_fractal: crossing.is_some_and(|crossing| crossing.path.is_finite()),
        }
    };
    rays(scene, SIZE).into_iter().enumerate().map(pixel).collect()
}

/// Each case is the settings that come first, the option's own setting, and where it may show.
#[track_caller]
fn check(base: &Scene, cases: &[(&[&str], &str, Region)]) {
    let mut failures = Vec::new();
    for (first, setting, region) in cases {
        let scene = with(base, first);
        let (before, after) = (draw(&scene, SIZE), draw(&with(&scene, &[setting]), SIZE));
        let mut counts = [[0; 2]; 2];
        for ((pixel, before), after) in pixels(&scene, &before).iter().zip(&before.light).zip(&after.light) {
            // Another variant of a shader may round a 16-bit float the other way.
            let changed = (rgb(*before) - rgb(*after)).abs().cmpgt(rgb(*before) * 0.004 + 1e-4).any();
            counts[usize::from(region(pixel))][usize::from(changed)] += 1;
        }
        let [[spared, strayed], [_, changed]] = counts;
        if changed < 10 || strayed > 0 || spared < 10 {
            failures.push(format!(
                "{setting}: {changed} changed in its region, {strayed} of {} outside it",
                spared + strayed
            ));
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

/// A sponge standing in calm water, with the sun ahead and sky above the horizon.
fn shore() -> Scene {
    scene(
        "formula: Menger(iterations: 1), camera: (eye: (2.4, -4.2, 1.6), fov: 60), lights: (key: (azimuth: 95, elevation: 30)), \
         water: (level: 0.1, scale: 0.5, ripples: 0, waves: [], caustics: Off, subsurface: None, wet_band: None, glint: None, shadows: false)",
    )
}

/// A normal map, which also serves as a flow map.
fn ridges() -> tempfile::TempPath {
    let file = tempfile::Builder::new().suffix(".png").tempfile().unwrap().into_temp_path();
    image::RgbImage::from_fn(16, 16, |x, y| image::Rgb([60 + 9 * x as u8, 200 - 9 * y as u8, 230]))
        .save(&file)
        .unwrap();
    file
}

const SWELL: &str = "water.waves=[(direction: 100, wavelength: 2, steepness: 0.5)]";
/// Waves move the waterline up and down the sponge.
const WATER_OR_WATERLINE: Region = |pixel| pixel.water || pixel.at.z < 0.25;

#[test]
fn options_of_the_surface() {
    let map = ridges();
    let (ripple_map, flow_map) =
        (format!("water.ripple_map={}", map.display()), format!("water.flow.map.file={}", map.display()));
    let rippled: &[&str] = &["water.ripples=0.4", "time=0.3"];
    check(
        &shore(),
        &[
            (&[], SWELL, WATER_OR_WATERLINE),
            (&[], "water.wind=(speed: 2)", WATER_OR_WATERLINE),
            (&[SWELL], "water.model=Sine", WATER_OR_WATERLINE),
            (&[SWELL], "time=0.2", WATER_OR_WATERLINE),
            (&[], "water.ripples=0.4", WATER),
            (rippled, "water.ripple_size=1", WATER),
            (rippled, "water.ripple_speed=1", WATER),
            (rippled, &ripple_map, WATER),
            (rippled, "water.flow=()", WATER),
            (&["water.ripples=0.4", "water.flow=(reach: 0.1)"], "water.flow.reach=2", |pixel| {
                pixel.water && pixel.offshore() < 1.0
            }),
            (&["water.ripples=0.4", "water.flow=()"], &flow_map, WATER),
        ],
    );
}

#[test]
fn options_of_the_optics() {
    // The sun is beyond the sponge, so its shadow falls toward −Y.
    let shaded: Region = |pixel| pixel.water && pixel.offshore() < 2.2 && pixel.at.x.abs() < 1.6;
    let over_sand: &[&str] = &["water.floor=()", "water.ripples=0.3"];
    // Or the colour of the sea would light the sponge from below.
    let unlit: &[&str] = &["lights.ambient=0"];
    let submerged: Region = |pixel| pixel.refracts_fractal;
    check(
        &shore(),
        &[
            (&[], "water.ior=1.5", WATER),
            (&[], "water.fresnel=Schlick", WATER),
            (&[], "water.reflection=Sky", |pixel| pixel.water && pixel.offshore() < 2.0),
            (&[], "water.dispersion=0.05", WATER),
            (&["water.glint=(strength: 0, roughness: 0.01)"], "water.glint.strength=1", WATER),
            (&[], "water.shadows=true", shaded),
            (unlit, "water.body.absorption=(1, 0.5, 0.1)", WATER),
            (unlit, "water.body.scattering=0.3", WATER),
            (unlit, "water.body=Ramp", WATER),
            (&[SWELL], "water.subsurface=()", WATER),
            (&[], "water.floor=()", WATER),
            (over_sand, "water.caustics=Curvature", WATER),
            (&["lights.key.azimuth=-60", "water.ripples=0.3"], "water.caustics=Curvature", submerged),
            (&["lights.key.azimuth=-60"], "water.caustics=Voronoi(size: 2)", submerged),
        ],
    );
}

#[test]
fn options_of_the_shore() {
    check(
        &shore(),
        &[
            (&[], "water.shore_foam=(width: 0.5)", |pixel| pixel.water && pixel.offshore() < 0.37),
            (&[], "water.shore_waves=(reach: 2)", |pixel| pixel.water && pixel.offshore() < 1.0),
            (&[SWELL], "water.crest_foam=0.6", |pixel| pixel.water && (pixel.at.z > 0.1 || pixel.at.length() > 12.0)),
            (&[], "water.wet_band=(height: 0.4)", |pixel| {
                (pixel.fractal && pixel.at.z < 0.36) || (pixel.water && pixel.offshore() < 2.0)
            }),
        ],
    );
}

#[test]
fn sunbeams_show_only_under_water() {
    let (above, beams) = (shore(), ["water.shafts=1"]);
    assert_eq!(draw(&above, SIZE).light, draw(&with(&above, &beams), SIZE).light);
    let split = with(&above, &["camera=(eye: (2.4, -4.2, 0.1), target: (0, 0, 0.1))", "water.lens=1"]);
    let (before, after) = (draw(&split, SIZE).light, draw(&with(&split, &beams), SIZE).light);
    let changed = |half: usize| {
        (half * 96 * 36..(half + 1) * 96 * 36).filter(|at| (before[*at][1] / after[*at][1] - 1.0).abs() > 0.004).count()
    };
    assert!(changed(0) == 0 && changed(1) > 2000);
}

#[test]
fn options_of_light_and_material() {
    let map = ridges();
    let normal_map = format!("material.normal_map.file={}", map.display());
    let dry = scene("formula: Mandelbulb(iterations: 3)");
    let settings = [
        "material.model=Lambert",
        "material.model=BlinnPhong",
        "material.model=Ggx",
        "material.model=Toon",
        "material.model=Mirror",
        "material.model=Glass",
        "material.bump=()",
        &normal_map,
        "material.palette.gradient=Jade",
        "material.palette.source=Iterations",
        "material.palette.frequency=3",
        "material.palette.offset=0.3",
        "lights.fill.azimuth=-60",
        "lights.back.colour=(0, 1, 0)",
        "lights.key.strength=1",
        "lights.ambient=0",
        "lights.rim=1",
        "lights.shadows=None",
        "lights.shadows.sharpness=3",
        "lights.occlusion=Off",
        "lights.occlusion=OneTap",
        "march.normals=Central",
    ];
    let mut cases: Vec<(&[&str], &str, Region)> = settings.map(|setting| (&[][..], setting, FRACTAL)).to_vec();
    cases.extend::<[(&[&str], &str, Region); 5]>([
        (&["material.model=Ggx"], "material.model.metallic=1", FRACTAL),
        (&["material.model=Ggx"], "material.model.roughness=0.9", FRACTAL),
        (&["material.model=Toon(outline: 0)"], "material.model.outline=0.01", FRACTAL),
        (&["material.model=Glass"], "material.model.aberration=0.1", FRACTAL),
        (&["sky=Uniform"], "lights.follow_camera=true", FRACTAL),
    ]);
    check(&dry, &cases);
}

#[test]
fn options_of_the_sky_and_the_air() {
    let lit_apart: &[&str] = &["lights.ambient=0", "water=None"];
    check(
        &shore(),
        &[
            (lit_apart, "sky.clouds=(cover: 0.8)", |pixel| !pixel.fractal),
            (lit_apart, "sky.haze=1", |pixel| !pixel.fractal),
            (&["lights.ambient=0", "water=None", "sky=Uniform"], "sky=Gradient", |pixel| !pixel.fractal),
            (&["post.glow=(strength: 0)"], "post.glow.strength=1", |pixel| !pixel.fractal),
            (&[], "medium=[Fog]", NOT_SKY),
            (&["water.reflection=Sky"], "medium=[LinearFog(start: 1, end: 3)]", |pixel| {
                NOT_SKY(pixel) && pixel.at.distance(DVec3::new(2.4, -4.2, 1.6)) > 5.09
            }),
        ],
    );
}
