//! The renderer against known answers and f64 twins. With no adapter these fail; they never skip.

mod air;
mod any_shape;
mod any_view;
mod classic;
mod deep;
mod depth;
mod device;
mod formulas;
mod lamps;
mod library;
mod light;
mod material;
mod medium;
mod optics;
mod options;
mod post;
mod sampling;
mod shaders;
mod smoothness;
mod stages;
mod traced;
mod waves;
mod wide;

use pollster::FutureExt;
use std::sync::{Arc, LazyLock};

use glam::{DVec2, DVec3, Vec4};

use super::{Canvas, Gpu};
use crate::export::still::{Layers, Still};
use crate::host::best_gpu;
use crate::scene::Scene;

/// No lamps, and a white surface that returns all of a white sky.
const WHITE_ROOM: &str = "sky: Uniform((1, 1, 1)), material: (model: Lambert, palette: (gradient: Custom(stops: [()]))), \
    lights: (key: (strength: 0), fill: (strength: 0), back: (strength: 0), rim: 0, ambient: 1, occlusion: Off, shadows: None)";

const TRACED: &str = "lights.transport=Traced(bounces: 0, denoise: false)";

/// A white matte floor at the height 0, in the dark. It is seen from straight above, two units up.
fn dark_floor() -> Scene {
    let room = custom(
        "p.z",
        &format!("{WHITE_ROOM}, camera: (eye: (0, 0, 2), up: (0, 1, 0), fov: 60), march: (detail: 0.002)"),
    );
    with(&room, &["sky=Uniform((0, 0, 0))"])
}

/// Flat, clear water at this level.
fn still_water(level: f64, absorption: f64) -> String {
    format!(
        "water=(level: {level}, waves: [], ripples: 0, glint: None, wet_band: None, caustics: Off, subsurface: None, \
         body: Absorbing(absorption: ({absorption}, {absorption}, {absorption}), scattering: 0))"
    )
}

/// The share of unpolarised light that gets from air into water, and the cosine of its angle there.
fn into_water(cosine: f64) -> (f64, f64) {
    let (outer, inner) = (cosine.acos().max(1e-6), (cosine.acos().max(1e-6).sin() / 1.333).asin());
    let [less, more] = [outer - inner, outer + inner];
    (1.0 - 0.5 * ((less.sin() / more.sin()).powi(2) + (less.tan() / more.tan()).powi(2)), inner.cos())
}

pub(crate) fn gpu() -> Arc<Gpu> {
    static GPU: LazyLock<Arc<Gpu>> = LazyLock::new(|| best_gpu().unwrap());
    Arc::clone(&GPU)
}

pub(crate) fn canvas() -> Canvas {
    Canvas::new(&gpu())
}

pub(crate) fn with(scene: &Scene, settings: &[&str]) -> Scene {
    crate::bookmark::patch(scene, settings).unwrap()
}

/// A scene of this WGSL expression as an estimate, and these other fields.
pub(crate) fn custom(estimate: &str, fields: &str) -> Scene {
    let source = format!("fn estimate(p: vec3f) -> f32 {{ return {estimate}; }}");
    crate::bookmark::tests::scene(&format!("formula: Custom(source: {source:?}), {fields}"))
}

/// One sample through each pixel's centre, with no NaN or infinity in any target.
#[track_caller]
pub(crate) fn draw(scene: &Scene, size: [u32; 2]) -> Layers {
    let mut canvas = canvas();
    let layers = Still::new(scene, size, 1).layers(&mut canvas).block_on().unwrap();
    assert_eq!(canvas.not_finite().block_on(), 0, "{}", crate::bookmark::to_text(scene, None));
    layers
}

/// The mean of this many samples of each pixel.
#[track_caller]
fn light_of(scene: &Scene, size: [u32; 2], samples: u32) -> Vec<DVec3> {
    let mut canvas = canvas();
    let layers = Still::new(scene, size, samples).layers(&mut canvas).block_on().unwrap();
    assert!(layers.light.as_flattened().iter().all(|part| part.is_finite()));
    layers.light.into_iter().map(rgb).collect()
}

fn mean(light: &[DVec3]) -> DVec3 {
    light.iter().sum::<DVec3>() / light.len() as f64
}

#[track_caller]
fn assert_near(found: DVec3, expected: DVec3, share: f64) {
    assert!((found - expected).abs().max_element() <= share * expected.max_element(), "{found} is not {expected}");
}

/// The integral of `value` from 0 to `end`, by the midpoint rule.
fn integral(end: f64, value: impl Fn(f64) -> f64) -> f64 {
    (0..4000).map(|step| value(end * (f64::from(step) + 0.5) / 4000.0)).sum::<f64>() * end / 4000.0
}

/// The direction of each pixel's ray.
pub(crate) fn rays(scene: &Scene, size: [u32; 2]) -> Vec<DVec3> {
    let centre = |index: u32| DVec2::new(f64::from(index % size[0]), f64::from(index / size[0])) + 0.5;
    // Written out apart from the camera's own code, and with its axes found once.
    let forward = scene.camera.target.minus(&scene.camera.eye).normalize();
    let right = forward.cross(scene.camera.up.into()).try_normalize().unwrap_or(forward.cross(DVec3::Y));
    let width = 2.0 * (0.5 * scene.camera.fov).to_radians().tan() / f64::from(size[1]);
    let offset = |index: u32| (centre(index) - 0.5 * DVec2::from(size.map(f64::from))) * width;
    (0..size[0] * size[1])
        .map(offset)
        .map(|at| (forward + right * at.x - right.cross(forward) * at.y).normalize())
        .collect()
}

fn rgb(light: [f32; 4]) -> DVec3 {
    Vec4::from(light).truncate().as_dvec3()
}
