//! Draws a few views whose answers are known.

use std::path::Path;
use std::time::Instant;

use glam::{DVec2, DVec3};

use super::report::Report;
use crate::bookmark::{self, shipped};
use crate::export::still::{Layers, Still};
use crate::formula::Ray;
use crate::formula::custom::EXAMPLES;
use crate::measure::survey::is_wrong;
use crate::measure::timing::Spread;
use crate::render::tile::{Tile, split};
use crate::render::{Canvas, Probe, READOUT_SIDE, Shot};
use crate::scene::Scene;

const SIZE: [u32; 2] = [320, 180];
/// The CPU marches one pixel in this many.
const STRIDE: usize = 37;

const CLOSE_BULB: &str = "(formula: Mandelbulb(power: 7.5, iterations: 12), \
    camera: (eye: (0.3557, -0.6720, 0.3244), target: (0.3517, -0.6656, 0.3178)))";
/// A white cube under a white sky, with no other light.
const WHITE_ROOM: &str = "(formula: Menger(iterations: 0), camera: (eye: (2, -2.7, 1.5)), sky: Uniform((1, 1, 1)), \
    material: (model: Lambert, palette: (gradient: Custom(stops: [()]))), \
    lights: (key: (strength: 0), fill: (strength: 0), back: (strength: 0), rim: 0, ambient: 1, occlusion: Off))";
/// Straight down on a calm sea.
const CALM_SEA: &str = "(formula: Menger(iterations: 0), camera: (eye: (30, 0, 3), target: (30, 0, 2), up: (0, 1, 0), \
    fov: 2), water: (level: 2, waves: [], ripples: 0, ior: 1.333))";

/// What a check measures. Less is better.
#[derive(Clone, Copy)]
enum Measure {
    Depth,
    Estimate,
    Furnace,
    Fresnel,
    Seams,
}

impl Measure {
    /// Its meaning, and the most that passes.
    fn limit(self) -> (&'static str, f64) {
        match self {
            Self::Depth => ("% of depths differ from the CPU's", 2.0),
            Self::Estimate => ("pixel widths from the CPU's estimates", 0.02),
            Self::Furnace => ("% off the sky's own light", 1.0),
            Self::Fresnel => ("% off Fresnel's reflectance", 1.0),
            Self::Seams => ("levels between tiles and the whole", 1.0),
        }
    }

    async fn of(self, canvas: &mut Canvas, scene: &Scene) -> anyhow::Result<f64> {
        let mut layers = async || Still::new(scene, SIZE, 1).layers(canvas).await;
        let worst =
            |errors: &mut dyn Iterator<Item = f32>| 100.0 * f64::from(errors.max_by(f32::total_cmp).unwrap_or(1.0));
        Ok(match self {
            Self::Depth => wrong_percent(scene, &layers().await?),
            Self::Furnace => worst(&mut layers().await?.light.iter().map(|light| (light[1] - 1.0).abs())),
            Self::Fresnel => {
                let head_on = (0.333_f32 / 2.333).powi(2);
                worst(
                    &mut layers().await?.crossings.iter().map(|crossing| (crossing.reflectance / head_on - 1.0).abs()),
                )
            }
            Self::Estimate => estimate_error(canvas, scene).await?,
            Self::Seams => {
                let whole = Still::new(scene, SIZE, 2).picture(canvas).await?.pixels;
                anyhow::ensure!(whole.iter().any(|pixel| *pixel != whole[0]), "the picture is blank");
                let tiled = Still { tiles: split(SIZE, [128, 64], Default::default()), ..Still::new(scene, SIZE, 2) }
                    .picture(canvas)
                    .await?;
                let gaps = whole.as_flattened().iter().zip(tiled.pixels.as_flattened()).map(|(a, b)| a.abs_diff(*b));
                gaps.max().unwrap_or_default().into()
            }
        })
    }
}

/// Against the benchmark's reference march, in f64.
fn wrong_percent(scene: &Scene, layers: &Layers) -> f64 {
    let (field, width) = (scene.field(SIZE[1]), SIZE[0] as usize);
    let is_off = |index: &usize| {
        let pixel = DVec2::new((index % width) as f64, (index / width) as f64) + 0.5;
        let ray = scene.ray(scene.camera.direction(pixel, SIZE), SIZE[1]);
        let (truth, _) = field.march(&Ray { step_factor: 0.5, max_steps: 4 * ray.max_steps, ..ray });
        let found = f64::from(layers.hits[*index].distance) * scene.length_unit();
        is_wrong(found, truth.unwrap_or(f64::INFINITY), scene.camera.pixel_angle(SIZE[1]))
    };
    let sampled = (0..layers.hits.len()).step_by(STRIDE);
    100.0 * sampled.clone().filter(is_off).count() as f64 / sampled.count() as f64
}

/// The median error of the estimate over a square just short of the target.
async fn estimate_error(canvas: &mut Canvas, scene: &Scene) -> anyhow::Result<f64> {
    let (basis, view, side) = (scene.camera.basis(), scene.camera.distance(), READOUT_SIDE as usize);
    let shot = Shot { tile: Tile::whole([1, 1]), ..Shot::new(scene, SIZE) };
    let found = canvas.slice(&shot, &Probe::square(0.9 * basis.forward, basis.right, basis.up)).await?;
    let field = scene.field(SIZE[1]);
    let error = |index: usize| {
        let across = (DVec2::new((index % side) as f64, (index / side) as f64) + 0.5) / side as f64 - 0.5;
        let offset: DVec3 = (0.9 * basis.forward + basis.right * across.x - basis.up * across.y) * view;
        let (found, truth) = (f64::from(found[index]), field.distance(offset));
        (truth > 0.0).then(|| (found - truth).abs() / (view * scene.camera.pixel_angle(SIZE[1])))
    };
    Ok(Spread::of((0..side * side).step_by(STRIDE).filter_map(error)).median)
}

fn checks() -> anyhow::Result<Vec<(&'static str, Scene, Measure)>> {
    let written = |text: &str| bookmark::parse::<Scene>(text, "the self-test", Path::new("."));
    let own = format!("(formula: Custom(source: {}, iterations: 6))", crate::param::quote(EXAMPLES[1].1));
    Ok(vec![
        ("Mandelbulb", shipped::scene("bulb"), Measure::Depth),
        ("Mandelbox", shipped::scene("box"), Measure::Depth),
        ("Menger sponge", shipped::scene("menger-inside"), Measure::Depth),
        ("a formula in WGSL", written(&own)?, Measure::Depth),
        ("a view of 1e-100", bookmark::patch(&shipped::scene("deep-temple"), &["water=None"])?, Measure::Depth),
        ("power 7.5, close", written(CLOSE_BULB)?, Measure::Estimate),
        ("white on white", written(WHITE_ROOM)?, Measure::Furnace),
        ("calm water", written(CALM_SEA)?, Measure::Fresnel),
        ("the start scene", shipped::scene(shipped::START), Measure::Seams),
    ])
}

pub(super) async fn check(canvas: &mut Canvas, report: &mut Report<'_>) -> anyhow::Result<()> {
    for (name, scene, measure) in &checks()? {
        let (started, (meaning, limit)) = (Instant::now(), measure.limit());
        report.judge(name, started, measure.of(canvas, scene).await, (meaning, limit))?;
    }
    Ok(())
}
