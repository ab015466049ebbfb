//! WGSL's built-in functions, in terms of the tape's few operations.

use std::cell::RefCell;
use std::ops::{Add, Div, Mul, Neg, Sub};

use naga::{MathFunction as Math, ScalarKind as Kind};

use super::value::{Numbers, Value};
use crate::formula::tape::{Arithmetic, Op};

/// A number with its arithmetic at hand, so that formulas can be written with operators.
struct Operand<'a, 'b, A: Arithmetic>(A::Number, &'a RefCell<&'b mut A>);

impl<A: Arithmetic> Clone for Operand<'_, '_, A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A: Arithmetic> Copy for Operand<'_, '_, A> {}

impl<A: Arithmetic> Operand<'_, '_, A> {
    fn made(self, make: impl FnOnce(&mut A) -> A::Number) -> Self {
        Self(make(&mut self.1.borrow_mut()), self.1)
    }

    fn to(self, op: Op) -> Self {
        self.made(|s| s.unary(op, self.0))
    }

    fn and(self, op: Op, other: Self) -> Self {
        self.made(|s| s.binary(op, self.0, other.0))
    }

    fn chooses(self, yes: Self, no: Self) -> Self {
        self.made(|s| s.select(self.0, yes.0, no.0))
    }
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl<A: Arithmetic> $name for Operand<'_, '_, A> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.and(Op::$name, other)
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl<A: Arithmetic> Neg for Operand<'_, '_, A> {
    type Output = Self;

    fn neg(self) -> Self {
        self.to(Op::Neg)
    }
}

/// The functions that work on each part by itself.
fn of_parts<'a, 'b, A: Arithmetic>(function: Math, [x, y, z]: [Operand<'a, 'b, A>; 3]) -> Option<Operand<'a, 'b, A>> {
    let number = |value: f64| x.made(|s| s.constant(value));
    let saturate = |x: Operand<'a, 'b, A>| x.and(Op::Max, number(0.0)).and(Op::Min, number(1.0));
    let across = || ((number(1.0) - x) * (number(1.0) + x)).and(Op::Max, number(0.0)).to(Op::Sqrt);
    Some(match function {
        Math::Abs => x.to(Op::Abs),
        Math::Floor => x.to(Op::Floor),
        Math::Round => x.to(Op::Round),
        Math::Trunc => x.to(Op::Trunc),
        Math::Sqrt => x.to(Op::Sqrt),
        Math::InverseSqrt => x.to(Op::InverseSqrt),
        Math::Sin => x.to(Op::Sin),
        Math::Cos => x.to(Op::Cos),
        Math::Exp => x.to(Op::Exp),
        Math::Log => x.to(Op::Log),
        Math::Log2 => x.to(Op::Log2),
        Math::Min => x.and(Op::Min, y),
        Math::Max => x.and(Op::Max, y),
        Math::Pow => x.and(Op::Pow, y),
        Math::Atan2 => x.and(Op::Atan2, y),
        Math::Clamp => x.and(Op::Max, y).and(Op::Min, z),
        Math::Saturate => saturate(x),
        Math::Ceil => -(-x).to(Op::Floor),
        Math::Fract => x - x.to(Op::Floor),
        Math::Sign => number(0.0)
            .and(Op::Less, x)
            .chooses(number(1.0), x.and(Op::Less, number(0.0)).chooses(number(-1.0), number(0.0))),
        Math::Step => x.and(Op::LessEqual, y).chooses(number(1.0), number(0.0)),
        Math::Tan => x.to(Op::Sin) / x.to(Op::Cos),
        Math::Acos => across().and(Op::Atan2, x),
        Math::Asin => x.and(Op::Atan2, across()),
        Math::Atan => x.and(Op::Atan2, number(1.0)),
        Math::Sinh => (x.to(Op::Exp) - (-x).to(Op::Exp)) * number(0.5),
        Math::Cosh => (x.to(Op::Exp) + (-x).to(Op::Exp)) * number(0.5),
        Math::Tanh => number(1.0) - number(2.0) / ((x + x).and(Op::Min, number(80.0)).to(Op::Exp) + number(1.0)),
        Math::Asinh => {
            let size = (x.to(Op::Abs) + (x * x + number(1.0)).to(Op::Sqrt)).to(Op::Log);
            x.and(Op::Less, number(0.0)).chooses(-size, size)
        }
        Math::Acosh => (x + (x * x - number(1.0)).to(Op::Sqrt)).to(Op::Log),
        Math::Atanh => ((number(1.0) + x) / (number(1.0) - x)).to(Op::Log) * number(0.5),
        Math::Radians => x.made(|s| s.radians(x.0)),
        Math::Degrees => x * (number(180.0) / x.made(A::pi)),
        Math::Exp2 => number(2.0).and(Op::Pow, x),
        Math::Ldexp => x * number(2.0).and(Op::Pow, y),
        Math::Fma => x * y + z,
        Math::Mix => x.made(|s| s.mix(x.0, y.0, z.0)),
        Math::SmoothStep => {
            let share = saturate((z - x) / (y - x));
            share * share * (number(3.0) - number(2.0) * share)
        }
        _ => return None,
    })
}

/// By expansion along the first column.
fn determinant<T: Copy + Add<Output = T> + Sub<Output = T> + Mul<Output = T>>(columns: &[Vec<T>]) -> T {
    let term = |row: usize| {
        let minor: Vec<Vec<T>> =
            columns[1..].iter().map(|column| [&column[..row], &column[row + 1..]].concat()).collect();
        columns[0][row] * determinant(&minor)
    };
    match columns.len() {
        1 => columns[0][0],
        size => (1..size).fold(term(0), |sum, row| if row % 2 == 0 { sum + term(row) } else { sum - term(row) }),
    }
}

/// `None` for the few functions that a formula may not use.
pub(super) fn math<A: Arithmetic>(
    s: &mut A,
    function: Math,
    values: [&Value<A::Number>; 3],
) -> Option<Value<A::Number>> {
    let s = &RefCell::new(s);
    let given = values.map(Value::numbers);
    let [a, b, c] = given.map(|numbers| numbers.parts.map(|part| Operand(part, s)));
    let (kind, len) = (given[0].kind, given[0].len);
    let number = |value: f64| a[0].made(|s| s.constant(value));
    let vector = |len: usize, part: &dyn Fn(usize) -> A::Number| Value::Numbers(Numbers::from_fn(kind, len, part));
    let dot = |u: [Operand<'_, '_, A>; 4], v: [Operand<'_, '_, A>; 4]| {
        a[0].made(|s| s.dot(&u.map(|part| part.0)[..len], &v.map(|part| part.0)[..len]))
    };
    let length = |u| dot(u, u).to(Op::Sqrt);
    let scalar = |value: Operand<'_, '_, A>| Value::Numbers(Numbers::scalar(kind, value.0));
    Some(match function {
        Math::Dot => scalar(dot(a, b)),
        Math::Length if len == 1 => scalar(a[0].to(Op::Abs)),
        Math::Length => scalar(length(a)),
        Math::Distance if len == 1 => scalar((a[0] - b[0]).to(Op::Abs)),
        Math::Distance => scalar(length([0, 1, 2, 3].map(|part| a[part] - b[part]))),
        Math::Normalize => {
            let per = dot(a, a).to(Op::InverseSqrt);
            vector(len, &|part| (a[part] * per).0)
        }
        Math::Cross => {
            vector(3, &|part| (a[(part + 1) % 3] * b[(part + 2) % 3] - a[(part + 2) % 3] * b[(part + 1) % 3]).0)
        }
        Math::Reflect => vector(len, &|part| (a[part] - number(2.0) * dot(a, b) * b[part]).0),
        Math::FaceForward => vector(len, &|part| dot(b, c).and(Op::Less, number(0.0)).chooses(a[part], -a[part]).0),
        Math::Refract => {
            let (ratio, cosine) = (c[0], dot(a, b));
            let inside = number(1.0) - ratio * ratio * (number(1.0) - cosine * cosine);
            let bent = ratio * cosine + inside.and(Op::Max, number(0.0)).to(Op::Sqrt);
            vector(len, &|part| {
                inside.and(Op::Less, number(0.0)).chooses(number(0.0), ratio * a[part] - bent * b[part]).0
            })
        }
        Math::Transpose => values[0].transposed(),
        Math::Determinant => {
            let live = |column: &Numbers<A::Number>| column.used().iter().map(|part| Operand(*part, s)).collect();
            scalar(determinant(&values[0].columns().iter().map(live).collect::<Vec<_>>()))
        }
        _ => {
            let len = given.iter().map(|numbers| numbers.len).fold(1, usize::max);
            let part = |part: usize| of_parts(function, [a[part], b[part], c[part]]).map(|result| result.0);
            let kind = if function == Math::Step { Kind::Float } else { kind };
            Value::Numbers(Numbers::try_from_fn(kind, len, part)?)
        }
    })
}
