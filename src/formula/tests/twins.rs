//! The classic formulas written by hand in f64, from their definitions, as oracles for what is derived from their WGSL.

use glam::{DVec3, DVec4, dvec3};
use proptest::prelude::*;

use super::{ESCAPING, formula};
use crate::bookmark::tests::config;
use crate::formula::deep::Site;
use crate::formula::named::Named;
use crate::formula::{CLASSICS, Estimator, Formula};

fn power_distance(r: f64, dr: f64) -> f64 {
    0.5 * r * r.ln() / dr
}

fn box_fold(p: DVec3, limit: DVec3) -> DVec3 {
    2.0 * p.clamp(-limit, limit) - p
}

fn mandelbulb(of: &Named, p: DVec3, count: u32) -> f64 {
    let (mut z, mut dr, power) = (p, 1.0, of.get("power")[0]);
    for _ in 0..count {
        let r = z.length();
        if r > of.get("bailout")[0] {
            break;
        }
        let (across, up) = if of.get("convention") == [0.0] {
            (power * (z.z / r).acos()).sin_cos()
        } else {
            let (sin, cos) = (power * (z.z / r).asin()).sin_cos();
            (cos, sin)
        };
        let (sin, cos) = (power * z.y.atan2(z.x)).sin_cos();
        dr = power * r.powf(power - 1.0) * dr + 1.0;
        z = r.powf(power) * dvec3(across * cos, across * sin, up) + of.julia.map_or(p, DVec3::from);
    }
    power_distance(z.length(), dr)
}

fn mandelbox(of: &Named, p: DVec3, count: u32) -> f64 {
    let [scale, limit, inner, outer, bailout] =
        ["scale", "fold_limit", "min_radius", "fixed_radius", "bailout"].map(|name| of.get(name)[0]);
    let (mut z, mut dr) = (p, 1.0);
    for _ in 0..count {
        z = box_fold(z, DVec3::splat(limit));
        let magnify = outer * outer / z.length_squared().clamp(inner * inner, outer * outer);
        (z, dr) = (scale * magnify * z + of.julia.map_or(p, DVec3::from), scale.abs() * magnify * dr + 1.0);
        if z.length() > bailout {
            break;
        }
    }
    z.length() / dr
}

fn menger(_: &Named, p: DVec3, count: u32) -> f64 {
    let outside = p.abs() - 1.0;
    let (mut distance, mut s) = (outside.max(DVec3::ZERO).length() + outside.max_element().min(0.0), 1.0);
    for _ in 0..count {
        let a = (p * s).rem_euclid(DVec3::splat(2.0)) - 1.0;
        s *= 3.0;
        let r = (1.0 - 3.0 * a.abs()).abs();
        distance = distance.max((r.element_sum() - r.min_element() - r.max_element() - 1.0) / s);
    }
    distance
}

fn sierpinski(of: &Named, mut z: DVec3, count: u32) -> f64 {
    const VERTICES: [DVec3; 4] = [DVec3::ONE, dvec3(-1.0, -1.0, 1.0), dvec3(1.0, -1.0, -1.0), dvec3(-1.0, 1.0, -1.0)];
    let scale = of.get("scale")[0];
    for _ in 0..count {
        let nearest = VERTICES.into_iter().max_by(|a, b| a.dot(z).total_cmp(&b.dot(z))).unwrap();
        z = scale * z - nearest * (scale - 1.0);
    }
    (VERTICES.iter().map(|v| -v.dot(z)).fold(f64::MIN, f64::max) - 1.0) / 3.0_f64.sqrt() / scale.powi(count as i32)
}

fn julia(of: &Named, p: DVec3, count: u32) -> f64 {
    let (mut z, mut dr) = (p.extend(of.get("slice")[0]), 1.0);
    for _ in 0..count {
        dr *= 2.0 * z.length();
        z = (2.0 * z.x * z).with_x(2.0 * z.x * z.x - z.length_squared()) + DVec4::from_slice(&of.get("c"));
        if z.length() > of.get("bailout")[0] {
            break;
        }
    }
    power_distance(z.length(), dr)
}

fn kleinian(of: &Named, mut p: DVec3, count: u32) -> f64 {
    let mut s = 1.0;
    for _ in 0..count {
        let magnify = 1.0 / p.length_squared().clamp(0.25, 1.0);
        (p, s) = (box_fold(p * magnify, DVec3::from_slice(&of.get("fold"))), s * magnify);
    }
    (p.length() - 0.5) / s
}

fn pseudo_kleinian(of: &Named, mut p: DVec3, count: u32) -> f64 {
    let mut s = 1.0;
    for _ in 0..count {
        p = box_fold(p, DVec3::from_slice(&of.get("fold")));
        let magnify = (of.get("size")[0] / p.length_squared()).max(1.0);
        (p, s) = (magnify * p + DVec3::from_slice(&of.get("offset")), s * magnify);
    }
    let rim = if of.get("seed") == [0.0] { 0.0 } else { p.truncate().length() - of.get("radius")[0] };
    0.5 * (p.z - of.get("height")[0]).abs().max(rim) / s
}

fn maskit(of: &Named, p: DVec3, count: u32) -> f64 {
    let (a, b) = (of.get("trace")[0], of.get("trace")[1]);
    let (wrap, room) = (|x: f64| (x + 1.0).rem_euclid(2.0) - 1.0, |z: DVec3| z.y.min(a - z.y).min(0.3));
    let (mut z, mut magnified) = (dvec3(p.x, p.z, -p.y), 1.0_f64);
    let mut nearest = 0.5 * room(z);
    for _ in 0..count {
        z = dvec3(wrap(z.x + b / a * z.y) - b / a * z.y, z.y, wrap(z.z));
        let u = z.x + 0.5 * b;
        let rise = 1.0 - (-(7.2 - 15.0 * (1.95 - a)) * u.abs()).exp();
        if z.y >= 0.5 * a + b.signum() * u.signum() * 0.25 * (2.0 * a - 1.95) * rise {
            z = dvec3(-b, a, 0.0) - z;
        }
        let s = 1.0 / z.length_squared();
        (z, magnified) = (dvec3(s * z.x - b, a - s * z.y, -s * z.z), magnified * s);
        nearest = nearest.min(room(z) / (2.0 * magnified.max(1.0)));
    }
    nearest
}

const TWINS: [fn(&Named, DVec3, u32) -> f64; 8] =
    [mandelbulb, mandelbox, menger, sierpinski, julia, kleinian, pseudo_kleinian, maskit];

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn floats_and_big_numbers_agree_with_the_twins(which in 0..12usize, seed in 0..4u64, p in prop::array::uniform3(-1.4..1.4f64)) {
        let more = ["Mandelbulb(power: 5, convention: Sine)", "Mandelbulb(power: 2, julia: (0.2, 0.5, -0.3))", "Mandelbox(julia: (1, 0, 2))", "PseudoKleinian(seed: Disc)"];
        let formula = formula([&CLASSICS[..], &more].concat()[which]).mutated(0.1 * seed as f64, seed);
        let Formula::Named(named) = &formula else { panic!() };
        let (name, p) = (named.entry.name, DVec3::from(p));
        let twin = TWINS[CLASSICS.iter().position(|classic| *classic == name).unwrap()](named, p, 6);
        let floats = formula.shape().orbit(p, 6, ESCAPING).distance;
        let exact = Site { formula: formula.clone(), estimator: Estimator::Derivative, eye: p.to_array().into(), view: 1e-9, grain: 1.0 }.estimate(6);
        let is_near = |found: f64| (found - twin).abs() < 1e-7 * twin.abs() + 1e-13;
        let agrees = match name {
            // It stops once it is inside, and deep zoom keeps an image until one is a tenth nearer.
            "MaskitKleinian" => floats.max(exact).max(twin) < 0.0 || (is_near(floats) && (1.0 - 1e-9..1.112).contains(&(exact / twin))),
            // Beside an edge, deep zoom takes the distance to the farther face.
            "Menger" if p.abs().cmpgt(DVec3::ONE).bitmask().count_ones() > 1 => is_near(floats) && (3_f64.sqrt().recip()..1.0 + 1e-9).contains(&(exact / twin)),
            _ => is_near(floats) && is_near(exact),
        };
        prop_assert!(agrees, "{floats} and {exact} against {twin}: {formula:?}");
    }
}
