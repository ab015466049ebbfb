//! Views that nobody has tuned for: random parameters of every formula, from afar and from close by.

use std::f64::consts::TAU;
use std::path::Path;

use glam::{DVec2, DVec3};

use crate::bookmark;
use crate::formula::Formula;
use crate::formula::custom::{Custom, EXAMPLES};
use crate::param::{Choice, Point, Random};
use crate::scene::Scene;
use crate::scene::camera::Camera;
use crate::scene::dive::descent;

/// The height of the picture that views are chosen for.
const HEIGHT: u32 = 360;
/// The view distances of the close views.
const CLOSE: [f64; 2] = [2e-3, 1e-1];
/// The fractal fills at least this share of a view.
const LEAST_COVER: f64 = 0.15;
/// Some parameters give nothing to see, so this many are tried.
const ATTEMPTS: usize = 200;

/// Each kind of formula in turn. The bulb comes twice, since fractional powers are another shape and other code.
const KINDS: u32 = 11;

fn numbers<const N: usize>(random: &mut Random, [low, high]: [f64; 2]) -> String {
    format!("({})", [(); N].map(|()| format!("{:.4}", random.between(low, high))).join(", "))
}

fn hybrid(random: &mut Random) -> String {
    let turn = format!("Rotate(angles: {})", numbers::<3>(random, [-25.0, 25.0]));
    let (factor, power) = (random.between(1.7, 2.2), random.between(3.0, 9.0));
    let steps = match random.below(4) {
        0 => format!("[MengerFold, {turn}, Scale(factor: 3, centre: (1, 1, 1), sponge: true)]"),
        1 => format!("[TetrahedralFold, {turn}, Scale(factor: {factor:.3}, centre: (1, 1, 1))]"),
        2 => format!("[BoxFold(), SphereFold(), {turn}, Scale(factor: -{factor:.3}), Add()], radius: 0"),
        _ => format!("[{turn}, Power(power: {power:.2}), Add()], growth: Logarithmic, bailout: 4"),
    };
    format!("Hybrid(steps: {steps})")
}

fn formula(kind: u32, random: &mut Random) -> anyhow::Result<Formula> {
    let convention = ["Cosine", "Sine"][random.below(2)];
    let text = match kind {
        0 => format!("Mandelbulb(power: {}, convention: {convention})", 2 + random.below(11)),
        1 => format!("Mandelbulb(power: {:.2}, convention: {convention})", random.between(2.5, 12.0)),
        2 => {
            let scale = if random.below(2) == 0 { random.between(-2.8, -1.4) } else { random.between(1.8, 3.0) };
            format!("Mandelbox(scale: {scale:.3}, min_radius: {:.3})", random.between(0.2, 0.7))
        }
        3 => "Menger()".to_owned(),
        4 => format!("Sierpinski(scale: {:.3})", random.between(1.6, 2.1)),
        5 => format!("Julia(c: {}, slice: {:.3})", numbers::<4>(random, [-0.6, 0.6]), random.between(-0.3, 0.3)),
        6 => format!("Kleinian(fold: {})", numbers::<3>(random, [0.5, 1.2])),
        7 => format!(
            "PseudoKleinian(fold: {}, size: {:.3})",
            numbers::<3>(random, [0.8, 1.05]),
            random.between(0.9, 1.2)
        ),
        8 => format!("MaskitKleinian(trace: ({:.4}, {:.4}))", random.between(1.85, 2.0), random.between(0.0, 0.15)),
        9 => hybrid(random),
        _ => {
            let source = EXAMPLES[random.below(EXAMPLES.len())].1.to_owned();
            return Ok(Formula::Custom(Custom { source, ..Custom::default() }).mutated(0.3, random.bits()));
        }
    };
    Ok(bookmark::parse::<Scene>(&format!("(formula: {text})"), "a random view", Path::new("."))?.formula)
}

fn direction(random: &mut Random) -> DVec3 {
    let height = random.between(-0.9, 0.9);
    (DVec2::from_angle(random.between(0.0, TAU)) * (1.0 - height * height).sqrt()).extend(height)
}

/// Outside a solid that has an end, and within one cell of a solid that has none.
fn camera(formula: &Formula, random: &mut Random) -> Camera {
    let (size, fov) = (formula.shape().size(), random.between(35.0, 70.0).round());
    let (eye, target) = match formula.name() {
        "Kleinian" | "PseudoKleinian" | "MaskitKleinian" => {
            let eye = direction(random) * random.between(0.5, 1.5);
            (eye, eye + direction(random))
        }
        "Custom" => (direction(random) * random.between(2.2, 3.5), 0.2 * direction(random)),
        _ => (direction(random) * size * random.between(1.3, 2.5), 0.2 * size * direction(random)),
    };
    Camera { eye: Point::from(eye.to_array()), target: Point::from(target.to_array()), fov, ..Camera::default() }
}

/// Whether the eye is in the open and has enough of the fractal before it.
fn is_worth_drawing(scene: &Scene) -> bool {
    let (field, basis, span) = (scene.field(HEIGHT), scene.camera.basis(), scene.camera.pixel_angle(1));
    let hits = |index: &u32| {
        let [x, y] = [index % 7, index / 7].map(|place| span * (f64::from(place) / 6.0 - 0.5));
        let direction = (basis.forward + 1.5 * x * basis.right + 0.9 * y * basis.up).normalize();
        field.march(&scene.ray(direction, HEIGHT)).0.is_some()
    };
    field.distance(DVec3::ZERO) > 0.01 * scene.camera.distance()
        && (0..49).filter(hits).count() as f64 > LEAST_COVER * 49.0
}

/// The view of this number among those of `seed`. A third are from afar, and the rest are dived to.
pub(crate) fn random_view(seed: u64, number: u32) -> anyhow::Result<Scene> {
    let mut random = Random::new(Random::new(seed).bits() ^ u64::from(number));
    let is_far = (number / KINDS).is_multiple_of(3);
    for _ in 0..ATTEMPTS {
        let formula = formula(number % KINDS, &mut random)?;
        let name = format!("{seed}-{number}-{}-{}", formula.flag(), if is_far { "far" } else { "near" });
        let mut scene = Scene { name, camera: camera(&formula, &mut random), formula, ..Scene::default() };
        if !is_far && is_worth_drawing(&scene) {
            let view = random.between(CLOSE[0].ln(), CLOSE[1].ln()).exp();
            let Some(camera) = descent(&scene, view, HEIGHT).ok().and_then(|mut path| path.pop()) else { continue };
            scene.camera = camera;
        }
        if is_worth_drawing(&scene) {
            return Ok(scene);
        }
    }
    anyhow::bail!("seed {seed} gives nothing to see for view {number}")
}
