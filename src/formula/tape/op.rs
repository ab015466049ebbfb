//! The few operations that all of WGSL's arithmetic is reduced to.

use crate::formula::size::ROUTINE;

/// Truths are 0 and 1, and whole numbers are floats too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Add,
    Sub,
    Mul,
    Div,
    Neg,
    Abs,
    Min,
    Max,
    Floor,
    Round,
    Trunc,
    /// The division of whole numbers.
    Quotient,
    Sqrt,
    InverseSqrt,
    Sin,
    Cos,
    Atan2,
    Exp,
    Log,
    Log2,
    Pow,
    Less,
    LessEqual,
    Equal,
    And,
    Or,
    Not,
    /// Takes a truth, and then the values for true and for false.
    Select,
    /// The truth that one `if` goes by. Each side of it need be worked out only when it is taken.
    Branch,
    /// Its operand as the eye has it: deep zoom does not follow how it changes across the view.
    Rough,
    /// Its operand as the shortest decimal of an f64.
    Rounded,
}

impl Op {
    pub fn arity(self) -> usize {
        use Op::*;
        match self {
            Select => 3,
            Add | Sub | Mul | Div | Min | Max | Quotient | Atan2 | Pow | Less | LessEqual | Equal | And | Or => 2,
            _ => 1,
        }
    }

    /// What it adds to the [size](crate::formula::size) of a shader.
    pub fn operations(self) -> usize {
        match self {
            Self::Sin | Self::Cos | Self::Atan2 | Self::Exp | Self::Log | Self::Log2 => ROUTINE,
            Self::Pow => 2 * ROUTINE,
            _ => 1,
        }
    }

    pub fn is_truth(self) -> bool {
        matches!(self, Self::Less | Self::LessEqual | Self::Equal | Self::And | Self::Or | Self::Not | Self::Branch)
    }

    /// Whether its result changes only by jumps.
    pub fn is_discrete(self) -> bool {
        self.is_truth() || matches!(self, Self::Floor | Self::Round | Self::Trunc | Self::Quotient)
    }

    #[inline(always)]
    pub fn of(self, a: f64, b: f64, c: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Neg => -a,
            Self::Abs => a.abs(),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Floor => a.floor(),
            Self::Round => a.round_ties_even(),
            Self::Trunc => a.trunc(),
            Self::Quotient if b == 0.0 => a,
            Self::Quotient => (a / b).trunc(),
            Self::Sqrt => a.sqrt(),
            Self::InverseSqrt => 1.0 / a.sqrt(),
            Self::Sin => a.sin(),
            Self::Cos => a.cos(),
            Self::Atan2 => a.atan2(b),
            Self::Exp => a.exp(),
            Self::Log => a.ln(),
            Self::Log2 => a.log2(),
            Self::Pow => a.powf(b),
            Self::Less => f64::from(a < b),
            Self::LessEqual => f64::from(a <= b),
            Self::Equal => f64::from(a == b),
            Self::And => a * b,
            Self::Or => a.max(b),
            Self::Not => 1.0 - a,
            Self::Select if a != 0.0 => b,
            Self::Select => c,
            Self::Branch | Self::Rough | Self::Rounded => a,
        }
    }
}

/// Carries operations out, or records them.
pub(crate) trait Arithmetic {
    type Number: Copy + PartialEq;

    fn constant(&mut self, value: f64) -> Self::Number;
    fn pi(&mut self) -> Self::Number;
    /// A number that a slider may change without changing the shader.
    fn parameter(&mut self, value: f64) -> Self::Number;
    /// Operands past the operation's own are ignored.
    fn apply(&mut self, op: Op, operands: [Self::Number; 3]) -> Self::Number;
    /// Its value, unless that depends on the point or the iteration.
    fn known(&self, number: Self::Number) -> Option<f64>;
    /// Its value, if that does not depend on a parameter either.
    fn fixed(&self, number: Self::Number) -> Option<f64>;

    /// Whether so much has been recorded that it should stop.
    fn is_full(&self) -> bool {
        false
    }

    fn unary(&mut self, op: Op, a: Self::Number) -> Self::Number {
        self.apply(op, [a; 3])
    }

    fn binary(&mut self, op: Op, a: Self::Number, b: Self::Number) -> Self::Number {
        self.apply(op, [a, b, b])
    }

    /// `a op b`, where `b` is a constant.
    fn with(&mut self, op: Op, a: Self::Number, b: f64) -> Self::Number {
        let b = self.constant(b);
        self.binary(op, a, b)
    }

    fn select(&mut self, truth: Self::Number, yes: Self::Number, no: Self::Number) -> Self::Number {
        self.apply(Op::Select, [truth, yes, no])
    }

    fn dot(&mut self, a: &[Self::Number], b: &[Self::Number]) -> Self::Number {
        let first = self.binary(Op::Mul, a[0], b[0]);
        a.iter().zip(b).skip(1).fold(first, |sum, (a, b)| {
            let product = self.binary(Op::Mul, *a, *b);
            self.binary(Op::Add, sum, product)
        })
    }

    /// From `a` to `b` by `share`.
    fn mix(&mut self, a: Self::Number, b: Self::Number, share: Self::Number) -> Self::Number {
        let way = self.binary(Op::Sub, b, a);
        let gone = self.binary(Op::Mul, way, share);
        self.binary(Op::Add, a, gone)
    }

    fn radians(&mut self, degrees: Self::Number) -> Self::Number {
        let pi = self.pi();
        let factor = self.with(Op::Div, pi, 180.0);
        self.binary(Op::Mul, degrees, factor)
    }
}

/// Carries them out in f64.
pub(crate) struct Floats;

impl Arithmetic for Floats {
    type Number = f64;

    fn constant(&mut self, value: f64) -> f64 {
        value
    }

    fn parameter(&mut self, value: f64) -> f64 {
        value
    }

    fn pi(&mut self) -> f64 {
        std::f64::consts::PI
    }

    fn apply(&mut self, op: Op, [a, b, c]: [f64; 3]) -> f64 {
        op.of(a, b, c)
    }

    fn known(&self, number: f64) -> Option<f64> {
        Some(number)
    }

    fn fixed(&self, number: f64) -> Option<f64> {
        Some(number)
    }
}
