//! WGSL's operators and conversions. Each gives `None` for what can be done only on known numbers: work on bits.

use naga::{BinaryOperator as Binary, ScalarKind as Kind, UnaryOperator as Unary};

use super::value::{Numbers, Value};
use crate::formula::tape::{Arithmetic, Op};

fn wrapped(kind: Kind, whole: i64) -> f64 {
    if kind == Kind::Sint { f64::from(whole as i32) } else { f64::from(whole as u32) }
}

fn of_wholes(op: Binary, a: i64, b: i64) -> i64 {
    match op {
        Binary::Add => a + b,
        Binary::Subtract => a - b,
        Binary::Multiply => a.wrapping_mul(b),
        Binary::Divide => a.checked_div(b).unwrap_or(a),
        Binary::Modulo => a.checked_rem(b).unwrap_or(0),
        Binary::And => a & b,
        Binary::InclusiveOr => a | b,
        Binary::ShiftLeft => a << (b & 31),
        Binary::ShiftRight => a >> (b & 31),
        _ => a ^ b,
    }
}

/// `a` less `times` of `b`.
fn remainder<A: Arithmetic>(s: &mut A, a: A::Number, b: A::Number, times: A::Number) -> A::Number {
    let taken = s.binary(Op::Mul, times, b);
    s.binary(Op::Sub, a, taken)
}

fn of_scalars<A: Arithmetic>(s: &mut A, op: Binary, kind: Kind, a: A::Number, b: A::Number) -> Option<A::Number> {
    let is_whole = matches!(kind, Kind::Sint | Kind::Uint);
    let worked_out = |a: f64, b: f64| wrapped(kind, of_wholes(op, a as i64, b as i64));
    Some(match op {
        Binary::Equal => s.binary(Op::Equal, a, b),
        Binary::Less => s.binary(Op::Less, a, b),
        Binary::LessEqual => s.binary(Op::LessEqual, a, b),
        Binary::Greater => s.binary(Op::Less, b, a),
        Binary::GreaterEqual => s.binary(Op::LessEqual, b, a),
        Binary::NotEqual | Binary::ExclusiveOr if op == Binary::NotEqual || kind == Kind::Bool => {
            let same = s.binary(Op::Equal, a, b);
            s.unary(Op::Not, same)
        }
        Binary::And | Binary::LogicalAnd if kind == Kind::Bool => s.binary(Op::And, a, b),
        Binary::InclusiveOr | Binary::LogicalOr if kind == Kind::Bool => s.binary(Op::Or, a, b),
        _ if is_whole && let Some((a, b)) = s.fixed(a).zip(s.fixed(b)) => s.constant(worked_out(a, b)),
        Binary::Add => s.binary(Op::Add, a, b),
        Binary::Subtract => s.binary(Op::Sub, a, b),
        Binary::Multiply => s.binary(Op::Mul, a, b),
        Binary::Divide => s.binary(if is_whole { Op::Quotient } else { Op::Div }, a, b),
        Binary::Modulo => {
            let ratio = s.binary(if is_whole { Op::Quotient } else { Op::Div }, a, b);
            let times = if is_whole { ratio } else { s.unary(Op::Trunc, ratio) };
            remainder(s, a, b, times)
        }
        _ if let Some((a, b)) = s.known(a).zip(s.known(b)) => s.constant(worked_out(a, b)),
        // A mask of low bits takes a remainder.
        Binary::And
            if let Some(size) = s.known(b).map(|mask| mask + 1.0).filter(|size| (*size as u32).is_power_of_two()) =>
        {
            let (share, size) = (s.with(Op::Mul, a, size.recip()), s.constant(size));
            let times = s.unary(Op::Floor, share);
            remainder(s, a, size, times)
        }
        _ => return None,
    })
}

pub(super) fn binary<A: Arithmetic>(
    s: &mut A,
    op: Binary,
    left: &Value<A::Number>,
    right: &Value<A::Number>,
) -> Option<Value<A::Number>> {
    let group = |columns: Option<Vec<_>>| columns.map(Value::Group);
    match (left, right) {
        (Value::Group(a), Value::Group(b)) if op != Binary::Multiply => {
            group(a.iter().zip(b).map(|(a, b)| binary(s, op, a, b)).collect())
        }
        (Value::Group(columns), Value::Numbers(by)) if by.len == 1 => {
            group(columns.iter().map(|column| binary(s, op, column, right)).collect())
        }
        (Value::Group(_), Value::Numbers(_)) => binary(s, op, right, &left.transposed()),
        (Value::Numbers(row), Value::Group(columns)) if row.len > 1 => {
            let part = |column: usize| s.dot(row.used(), columns[column].numbers().used());
            Some(Value::Numbers(Numbers::from_fn(row.kind, columns.len(), part)))
        }
        (_, Value::Group(columns)) => group(columns.iter().map(|column| binary(s, op, left, column)).collect()),
        _ => {
            use Binary::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
            let (a, b) = (left.numbers(), right.numbers());
            let compares = matches!(op, Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual);
            let part = |part: usize| of_scalars(s, op, a.kind, a.parts[part], b.parts[part]);
            Numbers::try_from_fn(if compares { Kind::Bool } else { a.kind }, a.len.max(b.len), part).map(Value::Numbers)
        }
    }
}

pub(super) fn unary<A: Arithmetic>(s: &mut A, op: Unary, of: Numbers<A::Number>) -> Option<Numbers<A::Number>> {
    Numbers::try_from_fn(of.kind, of.len, |part| match op {
        Unary::Negate => Some(s.unary(Op::Neg, of.parts[part])),
        Unary::LogicalNot => Some(s.unary(Op::Not, of.parts[part])),
        Unary::BitwiseNot => s.known(of.parts[part]).map(|x| s.constant(wrapped(of.kind, !(x as i64)))),
    })
}

/// A conversion, or else a reading of the same bits.
pub(super) fn cast<A: Arithmetic>(
    s: &mut A,
    of: Numbers<A::Number>,
    kind: Kind,
    converts: bool,
) -> Option<Numbers<A::Number>> {
    let (zero, one) = (s.constant(0.0), s.constant(1.0));
    Numbers::try_from_fn(kind, of.len, |part| {
        let x = of.parts[part];
        let value = match (of.kind, kind, converts, s.fixed(x)) {
            _ if of.kind == kind => return Some(x),
            (_, Kind::Bool, ..) => return of_scalars(s, Binary::NotEqual, of.kind, x, zero),
            (Kind::Bool, ..) => return Some(s.select(x, one, zero)),
            (_, Kind::Float, true, _) => return Some(x),
            (Kind::Float, _, true, None) => {
                let whole = s.unary(Op::Trunc, x);
                return Some(if kind == Kind::Uint { s.binary(Op::Max, whole, zero) } else { whole });
            }
            (_, _, true, None) => return Some(x),
            (_, Kind::Float, false, _) => f32::from_bits(s.known(x)? as i64 as u32).into(),
            (Kind::Float, _, false, _) => wrapped(kind, (s.known(x)? as f32).to_bits().into()),
            (Kind::Float, Kind::Uint, true, Some(x)) => f64::from(x as u32),
            (Kind::Float, _, true, Some(x)) => f64::from(x as i32),
            _ => wrapped(kind, s.known(x)? as i64),
        };
        Some(s.constant(value))
    })
}
