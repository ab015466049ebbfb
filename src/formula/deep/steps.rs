//! A formula as steps that can be run in any kind of number.

use std::cell::RefCell;

use super::real::{Real, squared_norm};

/// An orbit partway.
#[derive(Clone)]
pub(crate) struct Stage<R: Real> {
    pub z: [R; 3],
    /// A quaternion's fourth part.
    pub w: Option<R>,
    /// The estimate so far, where a formula gathers one along the orbit.
    pub nearest: R::Length,
    /// The running derivative.
    pub dr: f64,
    /// What the palette needs to know of the orbit so far. The formula's shader says what each is.
    pub marks: [f64; 2],
    pub done: u32,
    /// Whether more iterations would change nothing that matters.
    pub over: bool,
}

impl<R: Real> Stage<R> {
    pub fn at(z: [R; 3]) -> Self {
        Self { z, w: None, nearest: 0.0.into(), dr: 1.0, marks: [0.0; 2], done: 0, over: false }
    }

    pub fn parts(&self) -> impl Iterator<Item = &R> {
        self.z.iter().chain(&self.w)
    }

    pub fn radius(&self) -> f64 {
        self.parts().map(|part| part.value().powi(2)).sum::<f64>().sqrt()
    }
}

/// Says whether a margin is above zero. The other two are the sides of the comparison that it came from.
pub(super) type Judge<'a, L> = &'a dyn Fn(L, [L; 2]) -> bool;

/// The parameters that have been converted so far.
pub(super) type Numbers<R> = RefCell<Vec<(f64, R)>>;

/// What a step is given: the point, the parameters, and a judge for every branch.
pub(crate) struct Walk<'a, R: Real> {
    pub p: &'a [R; 3],
    pub(super) numbers: &'a Numbers<R>,
    pub(super) judge: Judge<'a, R::Length>,
}

impl<R: Real> Walk<'_, R> {
    pub fn number(&self, number: f64) -> R {
        let mut numbers = self.numbers.borrow_mut();
        let index = numbers.iter().position(|(known, _)| *known == number).unwrap_or_else(|| {
            numbers.push((number, self.p[0].like(number)));
            numbers.len() - 1
        });
        numbers[index].1.clone()
    }

    /// One part of what an iteration adds: the Julia constant if there is one, or else the point.
    pub fn added(&self, julia: Option<[f64; 3]>, axis: usize) -> R {
        julia.map_or_else(|| self.p[axis].clone(), |c| self.number(c[axis]))
    }

    pub fn exceeds(&self, a: &R, b: &R) -> bool {
        (self.judge)(a.minus(b).length(), [a.length(), b.length()])
    }

    pub fn longer(&self, a: R::Length, b: R::Length) -> bool {
        (self.judge)(a - b, [a, b])
    }

    pub fn max(&self, a: R, b: R) -> R {
        if self.exceeds(&a, &b) { a } else { b }
    }

    pub fn abs(&self, a: R) -> R {
        if (self.judge)(a.length(), [a.length(); 2]) { a } else { a.by(-1) }
    }

    /// The factor by which a sphere fold magnifies `z`.
    pub fn sphere_fold(&self, z: &[R; 3], min_radius: f64, fixed_radius: f64) -> R {
        let [inner, outer] = [min_radius.max(1e-6), fixed_radius].map(|radius| {
            let radius = self.number(radius);
            radius.times(&radius)
        });
        let r2 = self.max(squared_norm(z), inner);
        if self.exceeds(&outer, &r2) { outer.times(&r2.recip()) } else { self.number(1.0) }
    }

    /// Each reflection is a symmetry of the tetrahedron; together they make (1, 1, 1) the nearest corner.
    pub fn tetrahedral_fold(&self, z: &mut [R; 3]) {
        for [a, b] in [[0, 1], [0, 2], [1, 2]] {
            let mirrored = z[b].by(-1);
            if self.exceeds(&mirrored, &z[a]) {
                (z[b], z[a]) = (z[a].by(-1), mirrored);
            }
        }
    }

    /// Reflects what lies outside the box `±limits` back across its faces, and says whether anything did.
    pub fn box_fold(&self, z: &mut [R; 3], limits: [f64; 3]) -> bool {
        let mut folded = false;
        for (part, limit) in z.iter_mut().zip(limits) {
            // One face is too far off to matter.
            let side = if part.value() < 0.0 { -1 } else { 1 };
            let limit = self.number(limit);
            if self.exceeds(&part.by(side), &limit) {
                (*part, folded) = (limit.by(2 * side).minus(part), true);
            }
        }
        folded
    }
}

/// Runs up to `count` iterations from `stage` or from the start, and gives the last stage and its estimate.
pub(crate) fn run<R: Real<Length = f64>>(
    steps: &impl Steps,
    p: &[R; 3],
    stage: Option<Stage<R>>,
    count: u32,
    may_escape: bool,
) -> (Stage<R>, f64) {
    let walk = Walk { p, numbers: &Numbers::default(), judge: &|margin: f64, _| margin > 0.0 };
    let mut stage = stage.unwrap_or_else(|| steps.begin(&walk));
    while !(stage.over && may_escape) && stage.done < count {
        steps.advance(&mut stage, &walk);
    }
    let estimate = steps.conclude(&stage, &walk);
    (stage, estimate)
}

/// The formula's shader, step for step, with every branch put to the [`Walk`].
pub(crate) trait Steps {
    fn begin<R: Real>(&self, walk: &Walk<'_, R>) -> Stage<R> {
        Stage::at(walk.p.clone())
    }

    fn iterate<R: Real>(&self, stage: &mut Stage<R>, walk: &Walk<'_, R>);

    /// One iteration, counted.
    fn advance<R: Real>(&self, stage: &mut Stage<R>, walk: &Walk<'_, R>) {
        self.iterate(stage, walk);
        stage.done += 1;
    }

    /// The estimate. Where it passes through zero, it has to be an exact margin times a float.
    fn conclude<R: Real>(&self, stage: &Stage<R>, walk: &Walk<'_, R>) -> R::Length;
}

/// `½·r·ln r/dr`.
pub(crate) fn power_length<R: Real>(stage: &Stage<R>, walk: &Walk<'_, R>) -> R::Length {
    let margin = stage.parts().fold(walk.number(-1.0), |sum, part| sum.plus(&part.times(part)));
    let excess = margin.value().max(-1.0 + 1e-15);
    let logarithm = if excess == 0.0 { 1.0 } else { excess.ln_1p() / excess };
    margin.length() * (0.25 * stage.radius() * logarithm / stage.dr.max(1e-20))
}
