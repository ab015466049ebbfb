//! Views that nobody has tuned for: random parameters of every formula, from afar and from close by.

use std::f64::consts::TAU;
use std::path::Path;

use glam::{DVec2, DVec3};

use crate::bookmark::{self, formula_file::scene_of_entry};
use crate::formula::Formula;
use crate::formula::custom::{Custom, EXAMPLES};
use crate::formula::library::{self, Entry, Shelf};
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

/// A round has every formula of the library, and then these.
const HYBRIDS: usize = 9;
const COMBINATIONS: usize = 4;
const GLSL: usize = 7;
const WGSL: usize = 2;
/// Each view is this many kinds on from the last, so that any few are a mixture. It shares no factor with a round.
const LEAP: usize = 29;

fn numbers<const N: usize>(random: &mut Random, [low, high]: [f64; 2]) -> String {
    format!("({})", [(); N].map(|()| format!("{:.4}", random.between(low, high))).join(", "))
}

fn library() -> Vec<&'static Entry> {
    library::on(Shelf::Formula).collect()
}

/// A stack that is known to be good, or any two formulas one after the other.
fn hybrid(random: &mut Random) -> String {
    let turn = format!("Rotate(angles: {})", numbers::<3>(random, [-25.0, 25.0]));
    let (factor, power, all) = (random.between(1.7, 2.2), random.between(3.0, 9.0), library());
    let [first, second] = [(); 2].map(|()| all[random.below(all.len())].name);
    let steps = match random.below(8) {
        0 => format!("[MengerFold, {turn}, Scale(factor: 3, centre: (1, 1, 1), sponge: true)]"),
        1 => format!("[TetrahedralFold, {turn}, Scale(factor: {factor:.3}, centre: (1, 1, 1))]"),
        2 => format!("[BoxFold(), SphereFold(), {turn}, Scale(factor: -{factor:.3}), Add()]"),
        3 => format!("[{turn}, Power(power: {power:.2}), Add()]"),
        4 | 5 => format!("[{first}, {second}]"),
        _ => format!("[Turn, {first}, Turn, {second}]"),
    };
    format!("Hybrid(steps: {steps})")
}

fn combination(random: &mut Random) -> String {
    let shapes = ["Mandelbulb", "Menger", "Julia", "Sierpinski", "Box", "Ball", "Torus", "Cylinder"];
    let [first, second] = [(); 2].map(|()| shapes[random.below(shapes.len())]);
    let (join, size) = (["Union", "Intersection", "Difference"][random.below(3)], random.between(0.6, 1.2));
    let (position, angles, smooth) =
        (numbers::<3>(random, [-0.6, 0.6]), numbers::<3>(random, [-40.0, 40.0]), 0.1 * random.below(2) as f64);
    format!(
        "Combination(parts: [(shape: {first}), \
         (shape: {second}, join: {join}, size: {size:.3}, position: {position}, angles: {angles}, smooth: {smooth})])"
    )
}

/// Estimates as people write them, each up to twenty times too long or too short.
fn glsl(kind: usize, random: &mut Random) -> String {
    let (times, a, v) = (20.0_f64.powf(random.signed()), random.between(0.0, 1.0), numbers::<3>(random, [0.4, 1.0]));
    let body = match kind {
        0 => "p.xy *= rotate2D(2.0 * A * p.z); return length(max(abs(p) - V, 0.0)) - 0.05;",
        1 => "vec3 q = p / V; float r = dot(q, q) + 0.9; return r * r - 4.0 * dot(q.xy, q.xy) - 0.3 * A;",
        2 => "p *= 2.0 + 4.0 * A; return abs(dot(sin(p) * V, cos(p.yzx))) - 0.1;",
        3 => "return length(p) - 1.0 + 0.25 * A * sin(7.0 * V.x * p.x) * sin(9.0 * V.y * p.y) * sin(8.0 * V.z * p.z);",
        4 => {
            "float sum = 0.0; for (float i = 0.0; i < 5.0; i++) { vec3 q = p - V * sin(i * vec3(1, 2, 4) + A); sum += 0.1 / dot(q, q); } return 1.0 - sum;"
        }
        5 => {
            "float s = 1.0; for (int i = 0; i < 7; i++) { p = mod(p - 1.0, 2.0) - 1.0; float k = (1.1 + 0.3 * A) / dot(p, p); p *= k; s *= k; } return 0.25 * abs(p.y) / s;"
        }
        _ => {
            "float s = 1.0; for (int i = 0; i < 8; i++) { p = abs(p) * 1.6 - V; p.xz *= rotate2D(A); s *= 1.6; } return (length(p) - 1.5) / s;"
        }
    };
    format!(
        "const float A = {a:.4};\nconst vec3 V = vec3{v};\nfloat shape(vec3 p) {{ {body} }}\nfloat de(vec3 p) {{ return {times:.4} * shape(p); }}\n"
    )
}

fn formula(kind: usize, random: &mut Random) -> anyhow::Result<Formula> {
    let Some(other) = kind.checked_sub(library().len()) else {
        return Ok(Formula::called(library()[kind].name).mutated(0.2, random.bits()));
    };
    let text = match other {
        _ if other < HYBRIDS => hybrid(random),
        _ if other < HYBRIDS + COMBINATIONS => combination(random),
        _ if other < HYBRIDS + COMBINATIONS + GLSL => {
            return Ok(Formula::Custom(Custom::of(&glsl(other - HYBRIDS - COMBINATIONS, random))));
        }
        _ => {
            return Ok(
                Formula::Custom(Custom::of(EXAMPLES[random.below(EXAMPLES.len())].1)).mutated(0.3, random.bits())
            );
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
    let (shape, fov) = (formula.shape(), random.between(35.0, 70.0).round());
    let (centre, radius) = (shape.extent().centre, shape.extent().radius);
    let (eye, target) = if shape.extent().is_finite {
        (centre + direction(random) * radius * random.between(1.3, 2.5), centre + 0.2 * radius * direction(random))
    } else {
        let eye = direction(random) * random.between(0.5, 1.5);
        (eye, eye + direction(random))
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
    // Among orbits that never leave, the estimate is only noise, and may be long at the eye by chance.
    let room = 0.01 * scene.camera.distance();
    let is_open = |way: DVec3| [-0.25, 0.25].iter().all(|along| field.distance(along * room * way) > 0.5 * room);
    field.distance(DVec3::ZERO) > room
        && DVec3::AXES.into_iter().all(is_open)
        && (0..49).filter(hits).count() as f64 > LEAST_COVER * 49.0
}

/// The view of this number among those of `seed`. A third are from afar, and the rest are dived to.
pub(crate) fn random_view(seed: u64, number: u32) -> anyhow::Result<Scene> {
    let mut random = Random::new(Random::new(seed).bits() ^ u64::from(number));
    let kinds = library().len() + HYBRIDS + COMBINATIONS + GLSL + WGSL;
    let (kind, is_far) =
        (number as usize * LEAP % kinds, (number as usize + number as usize / kinds).is_multiple_of(3));
    for _ in 0..ATTEMPTS {
        let formula = formula(kind, &mut random)?;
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
    // The usual view of a formula that is hard to find.
    if let Some(entry) = library().get(kind) {
        return Ok(Scene { name: format!("{seed}-{number}-{}-first", entry.stem), ..scene_of_entry(entry) });
    }
    anyhow::bail!("seed {seed} gives nothing to see for view {number}")
}
