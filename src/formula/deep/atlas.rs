//! Series that skip the iterations in which the space about the eye is still too small for floats.
//!
//! The space is parted into shells, each a cube twice as wide as the last. A shell's *patch* gives the
//! orbit at the last iteration that a quadratic describes. Where a fold crosses a shell before that, the
//! shell is split, and each side has a patch of its own.

use std::cell::Cell;

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::jet::{Form, Jet};
use super::region::Region;
use super::{FLOAT_VIEW, Site, float_view, steps_of};
use crate::formula::orbit::{Floating, Stage, Steps, Walk};
use crate::formula::{Estimator, Shape};

pub(crate) const SHELLS: usize = 27;
/// The most numbers that a patch holds a series for.
pub(crate) const MAX_PARTS: usize = 8;
/// Half the width of the smallest shell, in view distances.
pub(crate) const INNERMOST: f64 = 1.0 / 512.0;
/// Patches hold this far past their shell, so that a normal's samples can share one.
const OVERLAP: f64 = 1.02;
/// A patch spreads its shell over no more than this.
const WIDEST: f64 = 0.03;
/// A shell this many times the smallest view for floats is left to them.
const ROOMY: f64 = 2.5;
/// Under this, the rounding of 32-bit floats shows.
const NARROWEST: f64 = 1e-4;
/// Terms of second order stay under this share of the first, which keeps the third under a pixel.
const MOST_CURVED: f64 = 0.01;
/// With these, building an atlas ends within a second whatever the folds do.
const MAX_NODES: usize = 8000;
const MAX_STEPS: usize = 60_000;
const MAX_FOLDS: usize = 20;

/// Forms take the offset from the eye in half-widths of their shell.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Node {
    /// The shell is wide enough for floats from the start.
    Plain,
    /// The nodes for where the margin is not positive, and for where it is.
    Split(Form, [usize; 2]),
    Patch(Box<Patch>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Patch {
    /// The point, and whatever else the next one depends on.
    pub parts: Vec<Form>,
    /// The distance that the formula has gathered so far, in scene units.
    pub nearest: Option<Form>,
    /// The estimate, if the orbit has ended.
    pub estimate: Option<Form>,
    pub dr: f64,
    pub marks: [f64; 2],
    pub done: u32,
    /// The rest of the orbit's state, as the eye has it.
    floats: Vec<f64>,
}

impl Patch {
    /// The orbit of the point `p`, which is `at` in this patch's shell.
    pub(super) fn orbit<'a>(&self, steps: &'a Steps, at: DVec3, p: DVec3, iterations: u32) -> Floating<'a> {
        let slots = steps.with_parts(&self.floats, self.parts.iter().chain(&self.nearest).map(|part| part.at(at)));
        steps.resumed(p, iterations, &slots, self.done)
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Atlas {
    /// The first are the roots of the shells, from the innermost.
    pub nodes: Vec<Node>,
    /// Some shell near the eye is left too small for floats.
    pub strained: bool,
}

pub(super) fn radius(shell: usize) -> f64 {
    INNERMOST * 2.0_f64.powi(shell as i32)
}

/// How far apart the orbits of points one view distance apart are.
pub(super) fn spread(stage: &Stage<Jet>) -> f64 {
    stage.parts.iter().map(|part| part.form.gradient().length()).fold(0.0, f64::max)
}

fn fits(stage: &Stage<Jet>, radius: f64) -> bool {
    let spread = spread(stage);
    spread * radius <= WIDEST && stage.parts.iter().all(|part| part.form.curvature() * radius <= MOST_CURVED * spread)
}

struct Builder<'a> {
    site: &'a Site,
    shape: &'a Shape,
    walk: Walk<'a, Jet>,
    iterations: u32,
    steps: usize,
    atlas: Atlas,
}

/// What follows a stage.
enum Next {
    Stage(Box<Stage<Jet>>),
    Estimate(Form),
}

impl Builder<'_> {
    /// Takes one step, and gives the first margin that has both signs in the region.
    fn step(&mut self, stage: Option<&Stage<Jet>>, region: &Region) -> (Next, Option<Form>) {
        self.steps += 1;
        let undecided = Cell::new(None);
        let judge = |margin: Form, sides: [Form; 2]| {
            region.side(margin, sides).unwrap_or_else(|| {
                undecided.set(undecided.get().or(Some(margin)));
                margin.0[0] > 0.0
            })
        };
        let next = match stage {
            None => Next::Stage(Box::new(self.walk.begin(&judge))),
            Some(stage) if stage.over || stage.done >= self.iterations => {
                let (orbit, own) = self.walk.conclude(stage, &judge);
                let is_own = self.site.estimator == Estimator::Derivative;
                Next::Estimate(if is_own { own } else { self.site.estimator.of_orbit(self.shape, orbit).into() })
            }
            Some(stage) => Next::Stage(Box::new(self.walk.advance(stage, &judge))),
        };
        (next, undecided.get())
    }

    /// The roots of `region` in `shell` and the shells within, as far as it reaches.
    fn grow(&mut self, mut stage: Option<Stage<Jet>>, mut region: Region, mut shell: usize) -> Vec<Node> {
        let mut roots = Vec::new();
        loop {
            let radius = radius(shell);
            let (next, undecided) = self.step(stage.as_ref(), &region);
            let width = stage.as_ref().map_or(0.0, |stage| spread(stage) * radius);
            let spent = self.steps > MAX_STEPS || self.atlas.nodes.len() > MAX_NODES || region.folds() > MAX_FOLDS;
            let estimate = match (next, undecided) {
                (_, Some(margin)) if width < ROOMY * FLOAT_VIEW && !spent => {
                    let sides =
                        [-1.0, 1.0].map(|side| self.grow(stage.clone(), region.where_positive(margin * side), shell));
                    roots.extend(self.join(sides, margin, shell));
                    return roots;
                }
                (Next::Stage(next), undecided)
                    if stage.is_none() || (undecided.is_none() && !spent && fits(&next, radius)) =>
                {
                    stage = Some(*next);
                    continue;
                }
                (Next::Estimate(estimate), None) => Some(estimate),
                _ => None,
            };
            self.atlas.strained |= estimate.is_none() && width < NARROWEST && (0.1..100.0).contains(&radius);
            roots.extend(stage.as_ref().map(|stage| patch(stage, estimate, radius)));
            region = region.within(0.5 * OVERLAP * radius);
            if shell == 0 || region.is_empty() {
                return roots;
            }
            shell -= 1;
        }
    }

    fn join(&mut self, [below, above]: [Vec<Node>; 2], margin: Form, outermost: usize) -> Vec<Node> {
        let mut sides = [below.into_iter(), above.into_iter()];
        let root = |shell: usize| match sides.each_mut().map(Iterator::next) {
            [Some(below), Some(above)] => {
                let (first, margin) = (self.atlas.nodes.len(), margin.in_lengths_of(radius(shell)));
                self.atlas.nodes.extend([below, above]);
                Some(Node::Split(margin * margin.gradient().length().recip(), [first, first + 1]))
            }
            [below, above] => below.or(above),
        };
        (0..=outermost).rev().map_while(root).collect()
    }
}

fn patch(stage: &Stage<Jet>, estimate: Option<Form>, radius: f64) -> Node {
    Node::Patch(Box::new(Patch {
        parts: stage.parts.iter().map(|part| part.form.in_lengths_of(radius)).collect(),
        nearest: stage.nearest.map(|nearest| nearest.in_lengths_of(radius)),
        estimate: estimate.map(|estimate| estimate.in_lengths_of(radius)),
        floats: stage.floats.clone(),
        dr: stage.dr,
        marks: stage.marks,
        done: stage.done,
    }))
}

impl Atlas {
    pub(super) fn new(site: &Site, shape: &Shape, iterations: u32) -> Self {
        let atlas = Self { nodes: vec![Node::Plain; SHELLS], strained: false };
        let mut builder =
            Builder { site, shape, walk: steps_of(shape).walk(&site.jets(), iterations), iterations, steps: 0, atlas };
        if let Some(outermost) = (0..SHELLS).rfind(|shell| radius(*shell) * site.view < ROOMY * float_view(&site.eye)) {
            let roots = builder.grow(None, Region::cube(OVERLAP * radius(outermost)), outermost);
            builder.atlas.nodes[..=outermost].iter_mut().rev().zip(roots).for_each(|(place, root)| *place = root);
        }
        builder.atlas
    }

    /// The patch for a point `offset` view distances from the eye, and the half-width of its shell.
    pub(super) fn find(&self, offset: DVec3) -> Option<(&Patch, f64)> {
        let mut node = ((offset.abs().max_element() / INNERMOST).log2().ceil() as usize).min(SHELLS - 1);
        let radius = radius(node);
        loop {
            match &self.nodes[node] {
                Node::Plain => return None,
                Node::Split(margin, sides) => node = sides[usize::from(margin.at(offset / radius) > 0.0)],
                Node::Patch(patch) => return Some((patch, radius)),
            }
        }
    }
}
