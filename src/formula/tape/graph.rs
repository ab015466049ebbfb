//! Records arithmetic. Each operation on the same operands is recorded once, and comes after its operands.

use std::collections::HashMap;

use super::{Arithmetic, Op};
use crate::formula::deep::rounded_sin_cos;

/// A term's place in its graph.
pub(crate) type Id = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    /// The bits of an f64, which counts as its shortest decimal.
    Constant(u64),
    Pi,
    Parameter,
    /// A number that whoever runs the graph supplies.
    Input(usize),
    Apply(Op, [Id; 3]),
}

/// How often a term changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Class {
    Constant,
    Uniform,
    Varying,
}

#[derive(Default)]
pub(crate) struct Graph {
    /// Each with its class, and its value unless it varies.
    terms: Vec<(Term, Class, f64)>,
    recorded: HashMap<Term, Id>,
    /// Where the terms that differentiation has added start.
    pub(super) first_derived: Option<Id>,
}

impl Graph {
    pub fn len(&self) -> usize {
        self.terms.len()
    }

    pub fn term(&self, id: Id) -> Term {
        self.terms[id].0
    }

    pub fn class(&self, id: Id) -> Class {
        self.terms[id].1
    }

    pub fn operands(&self, id: Id) -> &[Id] {
        if let Term::Apply(op, operands) = &self.terms[id].0 { &operands[..op.arity()] } else { &[] }
    }

    pub fn input(&mut self, number: usize) -> Id {
        self.once(Term::Input(number), Class::Varying, 0.0)
    }

    /// For each term, whether `roots` depend on it. The operands of a term that `stops` do not count.
    pub fn reached(&self, roots: impl IntoIterator<Item = Id>, stops: impl Fn(Id) -> bool) -> Vec<bool> {
        let mut reached = vec![false; self.len()];
        roots.into_iter().for_each(|root| reached[root] = true);
        for id in (0..self.len()).rev() {
            if reached[id] && !stops(id) {
                self.operands(id).iter().for_each(|operand| reached[*operand] = true);
            }
        }
        reached
    }

    /// The [size](crate::formula::size) of the code that gives `roots`.
    pub fn operations(&self, roots: impl IntoIterator<Item = Id>) -> usize {
        let reached = self.reached(roots, |_| false);
        let count = |id: Id| match self.terms[id] {
            (Term::Apply(op, _), Class::Varying, _) => op.operations(),
            (_, Class::Constant, _) => 0,
            _ => 1,
        };
        (0..self.len()).filter(|id| reached[*id]).map(count).sum()
    }

    /// For each term, whether it is one of the `sources` or changes smoothly with one.
    pub fn following(&self, sources: impl Fn(Term) -> bool) -> Vec<bool> {
        let mut follows = Vec::with_capacity(self.len());
        for id in 0..self.len() {
            let is_passed_on = matches!(self.term(id), Term::Apply(op, _) if !op.is_discrete() && op != Op::Rough);
            follows.push(sources(self.term(id)) || (is_passed_on && self.operands(id).iter().any(|of| follows[*of])));
        }
        follows
    }

    fn push(&mut self, term: Term, class: Class, value: f64) -> Id {
        self.terms.push((term, class, value));
        self.len() - 1
    }

    fn once(&mut self, term: Term, class: Class, value: f64) -> Id {
        let id = *self.recorded.entry(term).or_insert(self.terms.len());
        if id == self.len() { self.push(term, class, value) } else { id }
    }

    fn literal(&self, id: Id) -> Option<f64> {
        if let Term::Constant(bits) = self.term(id) { Some(f64::from_bits(bits)) } else { None }
    }

    /// A plainer term that is exactly the same, in any kind of number.
    fn simplified(&mut self, op: Op, [a, b, c]: [Id; 3]) -> Option<Id> {
        Some(match (op, self.literal(a), self.literal(b)) {
            (Op::Add | Op::Or, Some(0.0), _) | (Op::Mul | Op::And, Some(1.0), _) => b,
            (Op::Add | Op::Sub | Op::Or, _, Some(0.0)) | (Op::Mul | Op::Div | Op::And | Op::Pow, _, Some(1.0)) => a,
            (Op::Mul | Op::Div | Op::And, Some(0.0), _) | (Op::Or, Some(1.0), _) | (Op::Quotient, _, Some(0.0)) => a,
            (Op::Mul | Op::And, _, Some(0.0)) | (Op::Or, _, Some(1.0)) => b,
            (Op::Sub, Some(0.0), _) => self.unary(Op::Neg, b),
            (Op::Select, Some(0.0), _) => c,
            (Op::Select, Some(_), _) => b,
            (Op::Select, ..) if b == c => b,
            // A GPU's `pow` has no answer for a negative base.
            (Op::Pow, _, Some(power)) if power.fract() == 0.0 && (2.0..=16.0).contains(&power) => {
                let half = self.with(Op::Pow, a, (0.5 * power).floor());
                let square = self.binary(Op::Mul, half, half);
                if power % 2.0 == 0.0 { square } else { self.binary(Op::Mul, square, a) }
            }
            _ => return None,
        })
    }
}

impl Arithmetic for Graph {
    type Number = Id;

    fn constant(&mut self, value: f64) -> Id {
        self.once(Term::Constant((value + 0.0).to_bits()), Class::Constant, value + 0.0)
    }

    fn parameter(&mut self, value: f64) -> Id {
        self.push(Term::Parameter, Class::Uniform, value)
    }

    fn pi(&mut self) -> Id {
        self.once(Term::Pi, Class::Constant, std::f64::consts::PI)
    }

    fn apply(&mut self, op: Op, mut operands: [Id; 3]) -> Id {
        if matches!(op, Op::Add | Op::Mul) {
            operands[..2].sort_unstable();
        }
        let first = operands[0];
        operands[op.arity()..].fill(first);
        if let Some(simpler) = self.simplified(op, operands) {
            return simpler;
        }
        let class = operands.map(|id| self.class(id)).into_iter().fold(Class::Constant, Class::max);
        let [a, b, c] = operands.map(|id| self.terms[id].2);
        let value = match op {
            _ if class == Class::Varying => 0.0,
            Op::Sin => rounded_sin_cos(a)[0],
            Op::Cos => rounded_sin_cos(a)[1],
            _ => op.of(a, b, c),
        };
        let is_whole = |id: &Id| self.literal(*id).is_some_and(|value| value.fract() == 0.0);
        let stays_whole = matches!(op, Op::Add | Op::Sub | Op::Mul) && operands.iter().all(is_whole);
        let picks = matches!(op, Op::Neg | Op::Abs | Op::Min | Op::Max)
            && operands.iter().all(|id| self.literal(*id).is_some());
        match class {
            Class::Constant if op.is_discrete() || picks || (stays_whole && value.abs() < 1e15) => self.constant(value),
            _ if op == Op::Branch => self.push(Term::Apply(op, operands), class, value),
            _ => self.once(Term::Apply(op, operands), class, value),
        }
    }

    fn is_full(&self) -> bool {
        self.len() > 500_000
    }

    fn known(&self, id: Id) -> Option<f64> {
        (self.class(id) < Class::Varying).then_some(self.terms[id].2)
    }

    fn fixed(&self, id: Id) -> Option<f64> {
        self.known(id).filter(|_| self.class(id) == Class::Constant)
    }
}
