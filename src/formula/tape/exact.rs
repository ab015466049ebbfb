//! Runs a tape in big numbers or in series, and puts every branch that depends on the point to a judge.

use super::assemble::{Instruction, Precision, Section, Tape};
use super::{Class, Op};
use crate::formula::deep::Real;

/// Says whether a margin is above zero. The other two are the sides of the comparison that it came from.
pub(crate) type Judge<'a, L> = &'a dyn Fn(L, [L; 2]) -> bool;

/// The registers of a run. Each has a float; those that need more also have a number or a length.
pub(crate) struct Exact<'a, R: Real> {
    tape: &'a Tape,
    /// It sets the precision of constants.
    like: R,
    pub floats: Vec<f64>,
    pub numbers: Vec<Option<R>>,
    pub lengths: Vec<Option<R::Length>>,
    /// The register whose sine and cosine were last worked out, and those.
    angle: Option<(usize, [R; 2])>,
}

impl<'a, R: Real> Exact<'a, R> {
    pub fn new(tape: &'a Tape, like: &R) -> Self {
        let count = tape.registers.len();
        let (numbers, lengths) = (vec![None; count], vec![None; count]);
        let mut run = Self { tape, like: like.clone(), floats: tape.registers.clone(), numbers, lengths, angle: None };
        tape.pi.into_iter().for_each(|pi| run.numbers[pi] = Some(like.pi()));
        run.run(&tape.setup, &|margin: R::Length, _| margin.value() > 0.0);
        // Whatever the parameters decide is decided as it is for the shader.
        run.floats.clone_from(&tape.registers);
        run
    }

    /// Makes sure that a register has a number. One that holds only a float counts as that float's decimal.
    fn fill(&mut self, register: usize) {
        if self.numbers[register].is_none() {
            self.numbers[register] = Some(self.like.like(self.floats[register]));
        }
    }

    pub fn number(&mut self, register: usize) -> R {
        self.fill(register);
        self.filled(register).clone()
    }

    fn filled(&self, register: usize) -> &R {
        self.numbers[register].as_ref().unwrap_or(&self.like)
    }

    pub fn length(&self, register: usize) -> R::Length {
        let exact = || self.numbers[register].as_ref().map(R::length);
        self.lengths[register].or_else(exact).unwrap_or_else(|| self.floats[register].into())
    }

    pub fn set_float(&mut self, register: usize, value: f64) {
        (self.floats[register], self.numbers[register], self.lengths[register]) = (value, None, None);
    }

    pub fn set_number(&mut self, register: usize, number: R) {
        (self.floats[register], self.lengths[register]) = (number.value(), None);
        self.numbers[register] = Some(number);
    }

    pub fn set_length(&mut self, register: usize, length: R::Length) {
        (self.floats[register], self.numbers[register], self.lengths[register]) = (length.value(), None, Some(length));
    }

    fn copy(&mut self, to: usize, from: usize) {
        (self.floats[to], self.lengths[to]) = (self.floats[from], self.lengths[from]);
        if self.tape.classes[from] < Class::Varying && self.tape.precision[to] == Precision::Full {
            self.fill(from);
        }
        self.numbers[to] = self.numbers[from].clone();
    }

    /// Whether `register` is above `other`, which is a register or else a constant.
    fn exceeds(&mut self, register: usize, other: Result<usize, f64>, sign: f64, judge: Judge<'_, R::Length>) -> bool {
        let sides = [self.length(register), other.map_or_else(Into::into, |other| self.length(other))];
        let mut margin = sides[0].minus(&sides[1]);
        let is_full = |register: usize| self.tape.precision[register] == Precision::Full;
        // Digits that cancel are needed only where the two are close.
        if margin.value().abs() < 1e-4 * sides[0].value().abs() && is_full(register) && other.ok().is_none_or(is_full) {
            let other = match other {
                Ok(other) => self.number(other),
                Err(constant) => self.like.like(constant),
            };
            margin = self.number(register).minus(&other).length();
        }
        judge(margin * sign, sides)
    }

    /// The whole number `n` for which the register lies from `n + start` to `n + start + 1`.
    fn cell(&mut self, register: usize, start: f64, judge: Judge<'_, R::Length>) -> f64 {
        let mut cell = (self.floats[register] - start).floor();
        for _ in 0..64 {
            if self.exceeds(register, Err(cell + start), -1.0, judge) {
                cell -= 1.0;
            } else if self.exceeds(register, Err(cell + start + 1.0), -1.0, judge) {
                break;
            } else {
                cell += 1.0;
            }
        }
        cell
    }

    fn decide(&mut self, op: Op, a: usize, b: usize, judge: Judge<'_, R::Length>) -> f64 {
        match op {
            Op::Less => self.exceeds(b, Ok(a), 1.0, judge).into(),
            Op::LessEqual => (!self.exceeds(a, Ok(b), 1.0, judge)).into(),
            Op::Equal => (self.length(a) == self.length(b)).into(),
            Op::Round => self.cell(a, -0.5, judge),
            Op::Trunc => {
                let cell = self.cell(a, 0.0, judge);
                cell + f64::from(cell < 0.0)
            }
            _ => self.cell(a, 0.0, judge),
        }
    }

    fn apply(&mut self, op: Op, to: usize, [a, b, c]: [usize; 3], judge: Judge<'_, R::Length>) {
        let (precision, moves) = (self.tape.precision[to], self.tape.moves[a] || self.tape.moves[b]);
        match op {
            _ if precision == Precision::Float => {
                self.floats[to] = op.of(self.floats[a], self.floats[b], self.floats[c])
            }
            Op::Select => self.copy(to, if self.floats[a] != 0.0 { b } else { c }),
            Op::Rounded if self.tape.classes[to] < Class::Varying => {}
            Op::Rough | Op::Rounded => self.set_float(to, self.floats[a]),
            _ if op.is_discrete() && self.tape.classes[to] < Class::Varying => {}
            _ if op.is_discrete() => {
                let value =
                    if moves { self.decide(op, a, b, judge) } else { op.of(self.floats[a], self.floats[b], 0.0) };
                self.set_float(to, value);
            }
            Op::Min | Op::Max => {
                let is_above = self.exceeds(a, Ok(b), 1.0, judge);
                self.copy(to, if is_above == (op == Op::Max) { a } else { b });
            }
            Op::Abs if self.exceeds(a, Err(0.0), 1.0, judge) => self.copy(to, a),
            _ => {
                // An angle jumps by a whole turn across the negative X axis.
                let is_cut = op == Op::Atan2 && self.floats[b] < 0.0;
                let is_below = is_cut.then(|| self.exceeds(a, Err(0.0), -1.0, judge));
                if precision == Precision::Relative {
                    return self.set_length(to, smooth(op, &self.length(a), &self.length(b), is_below));
                }
                [a, b].into_iter().for_each(|operand| self.fill(operand));
                let number = if matches!(op, Op::Sin | Op::Cos) {
                    let known = self.angle.take().filter(|(of, _)| *of == a);
                    let both = known.map_or_else(|| self.filled(a).sin_cos(), |(_, both)| both);
                    self.angle.insert((a, both)).1[usize::from(op == Op::Cos)].clone()
                } else {
                    smooth(op, self.filled(a), self.filled(b), is_below)
                };
                self.set_number(to, number);
            }
        }
    }

    pub fn run(&mut self, section: &Section, judge: Judge<'_, R::Length>) {
        let mut next = 0;
        self.angle = None;
        while let Some(instruction) = section.code.get(next) {
            match *instruction {
                Instruction::Apply { op, to, of } => self.apply(op, to as usize, of.map(|of| of as usize), judge),
                Instruction::Unless { truth, is, .. } if (self.floats[truth as usize] != 0.0) == is => {}
                Instruction::Unless { skip, .. } => next += skip as usize,
            }
            next += 1;
        }
    }
}

/// An operation with no branch in it. For an angle left of the Y axis, `is_below` says which side of the cut to take.
fn smooth<R: Real>(op: Op, a: &R, b: &R, is_below: Option<bool>) -> R {
    match (op, is_below) {
        (Op::Add, _) => a.plus(b),
        (Op::Sub, _) => a.minus(b),
        (Op::Mul, _) => a.times(b),
        (Op::Div, _) => a.over(b),
        (Op::Sqrt, _) => a.sqrt(),
        (Op::InverseSqrt, _) => a.like(1.0).over(&a.sqrt()),
        (Op::Sin | Op::Cos, _) => a.sin_cos()[usize::from(op == Op::Cos)].clone(),
        (Op::Atan2, None) => a.atan2(b),
        (Op::Atan2, Some(true)) => a.negated().atan2(&b.negated()).minus(&a.pi()),
        (Op::Atan2, Some(false)) => a.negated().atan2(&b.negated()).plus(&a.pi()),
        (Op::Exp, _) => a.exp(),
        (Op::Log, _) => a.ln(),
        (Op::Log2, _) => a.ln().over(&a.like(2.0).ln()),
        (Op::Pow, _) => a.ln().times(b).exp(),
        _ => a.negated(),
    }
}
