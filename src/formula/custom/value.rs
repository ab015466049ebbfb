//! WGSL's values and arithmetic in f64, for running a user's formula on the CPU.

use glam::DVec4;
use wgpu::naga::{BinaryOperator as Binary, MathFunction as Math, ScalarKind as Kind};

/// A scalar or a vector. Integers and booleans are exact in f64. A scalar fills all four parts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Numbers {
    pub kind: Kind,
    pub len: usize,
    pub parts: [f64; 4],
}

#[derive(Clone, Debug)]
pub(super) enum Value {
    Numbers(Numbers),
    /// A matrix by its columns, an array or a struct.
    Group(Vec<Value>),
    /// A variable, and the way down into it.
    Pointer(usize, Vec<usize>),
}

impl Numbers {
    pub fn scalar(kind: Kind, value: f64) -> Self {
        Self { kind, len: 1, parts: [value; 4] }
    }

    /// With the parts past its length as zeros.
    fn vector(&self) -> DVec4 {
        DVec4::from(std::array::from_fn(|part| if part < self.len { self.parts[part] } else { 0.0 }))
    }

    fn with(self, vector: DVec4) -> Self {
        Self { parts: if self.len == 1 { [vector.x; 4] } else { vector.to_array() }, ..self }
    }

    pub fn map(self, kind: Kind, of: impl Fn(f64) -> f64) -> Self {
        Self { kind, parts: self.parts.map(of), ..self }
    }

    pub fn zip(self, b: Self, c: Self, of: impl Fn(f64, f64, f64) -> f64) -> Self {
        let parts = std::array::from_fn(|part| of(self.parts[part], b.parts[part], c.parts[part]));
        Self { kind: self.kind, len: self.len.max(b.len).max(c.len), parts }
    }

    fn binary(self, op: Binary, other: Self) -> Self {
        let (kind, truth) = (self.kind, f64::from);
        let whole = |a: i64, b: i64| match op {
            Binary::Add => a + b,
            Binary::Subtract => a - b,
            Binary::Multiply => a.wrapping_mul(b),
            Binary::Divide => a.checked_div(b).unwrap_or(a),
            Binary::Modulo => a.checked_rem(b).unwrap_or(0),
            Binary::And | Binary::LogicalAnd => a & b,
            Binary::InclusiveOr | Binary::LogicalOr => a | b,
            Binary::ShiftLeft => a << (b & 31),
            Binary::ShiftRight => a >> (b & 31),
            _ => a ^ b,
        };
        let compared = |of: fn(&f64, &f64) -> bool| Self {
            kind: Kind::Bool,
            ..self.zip(other, other, |a, b, _| truth(of(&a, &b)))
        };
        match op {
            Binary::Equal => compared(f64::eq),
            Binary::NotEqual => compared(f64::ne),
            Binary::Less => compared(f64::lt),
            Binary::LessEqual => compared(f64::le),
            Binary::Greater => compared(f64::gt),
            Binary::GreaterEqual => compared(f64::ge),
            _ if kind != Kind::Float => self.zip(other, other, |a, b, _| wrapped(kind, whole(a as i64, b as i64))),
            Binary::Add => self.zip(other, other, |a, b, _| a + b),
            Binary::Subtract => self.zip(other, other, |a, b, _| a - b),
            Binary::Multiply => self.zip(other, other, |a, b, _| a * b),
            Binary::Divide => self.zip(other, other, |a, b, _| a / b),
            _ => self.zip(other, other, |a, b, _| a % b),
        }
    }

    /// A conversion, or else a reading of the same bits.
    pub fn cast(self, kind: Kind, converts: bool) -> Self {
        self.map(kind, |x| match (self.kind, kind, converts) {
            (_, Kind::Bool, _) => f64::from(x != 0.0),
            (Kind::Float, Kind::Float, _) | (_, Kind::Float, true) => x,
            (_, Kind::Float, false) => f32::from_bits(x as i64 as u32).into(),
            (Kind::Float, _, false) => wrapped(kind, (x as f32).to_bits().into()),
            (Kind::Float, Kind::Uint, true) => f64::from(x as u32),
            (Kind::Float, _, true) => f64::from(x as i32),
            _ => wrapped(kind, x as i64),
        })
    }

    /// `None` for the few functions that a formula may not use.
    pub fn math(self, function: Math, b: Self, c: Self) -> Option<Self> {
        let (each, of_all) =
            (|of: fn(f64) -> f64| self.map(self.kind, of), |of: fn(f64, f64, f64) -> f64| self.zip(b, c, of));
        let (u, v, scalar) = (self.vector(), b.vector(), |value: f64| Self::scalar(self.kind, value));
        Some(match function {
            Math::Abs => each(f64::abs),
            Math::Saturate => each(|x| x.clamp(0.0, 1.0)),
            Math::Cos => each(f64::cos),
            Math::Cosh => each(f64::cosh),
            Math::Sin => each(f64::sin),
            Math::Sinh => each(f64::sinh),
            Math::Tan => each(f64::tan),
            Math::Tanh => each(f64::tanh),
            Math::Acos => each(f64::acos),
            Math::Asin => each(f64::asin),
            Math::Atan => each(f64::atan),
            Math::Asinh => each(f64::asinh),
            Math::Acosh => each(f64::acosh),
            Math::Atanh => each(f64::atanh),
            Math::Radians => each(f64::to_radians),
            Math::Degrees => each(f64::to_degrees),
            Math::Ceil => each(f64::ceil),
            Math::Floor => each(f64::floor),
            Math::Round => each(f64::round_ties_even),
            Math::Fract => each(|x| x - x.floor()),
            Math::Trunc => each(f64::trunc),
            Math::Exp => each(f64::exp),
            Math::Exp2 => each(f64::exp2),
            Math::Log => each(f64::ln),
            Math::Log2 => each(f64::log2),
            Math::Sqrt => each(f64::sqrt),
            Math::InverseSqrt => each(|x| x.sqrt().recip()),
            Math::Sign => each(|x| if x == 0.0 { 0.0 } else { x.signum() }),
            Math::Min => of_all(|a, b, _| a.min(b)),
            Math::Max => of_all(|a, b, _| a.max(b)),
            Math::Clamp => of_all(|x, low, high| x.max(low).min(high)),
            Math::Atan2 => of_all(|y, x, _| y.atan2(x)),
            Math::Pow => of_all(|x, power, _| x.powf(power)),
            Math::Ldexp => of_all(|x, power, _| x * power.exp2()),
            Math::Fma => of_all(|a, b, c| a * b + c),
            Math::Mix => of_all(|a, b, share| a + (b - a) * share),
            Math::Step => of_all(|edge, x, _| f64::from(edge <= x)),
            Math::SmoothStep => of_all(|low, high, x| {
                let share = ((x - low) / (high - low)).clamp(0.0, 1.0);
                share * share * (3.0 - 2.0 * share)
            }),
            Math::Dot => scalar(u.dot(v)),
            Math::Length => scalar(u.length()),
            Math::Distance => scalar(u.distance(v)),
            Math::Normalize => self.with(u / u.length()),
            Math::Cross => self.with(u.truncate().cross(v.truncate()).extend(0.0)),
            Math::Reflect => self.with(u - 2.0 * u.dot(v) * v),
            Math::FaceForward => self.with(if v.dot(c.vector()) < 0.0 { u } else { -u }),
            _ => return None,
        })
    }
}

pub(super) fn wrapped(kind: Kind, whole: i64) -> f64 {
    if kind == Kind::Sint { f64::from(whole as i32) } else { f64::from(whole as u32) }
}

impl Value {
    /// Validation has made sure that it is asked only of scalars and vectors.
    pub fn numbers(&self) -> Numbers {
        if let Self::Numbers(numbers) = self { *numbers } else { Numbers::scalar(Kind::Float, f64::NAN) }
    }

    pub fn first(&self) -> f64 {
        self.numbers().parts[0]
    }

    /// A vector of the parts of scalars and vectors.
    pub fn joined(values: impl IntoIterator<Item = Numbers>) -> Self {
        let mut joined = Numbers { len: 0, ..Numbers::scalar(Kind::Float, 0.0) };
        for Numbers { kind, len, parts } in values {
            joined.parts.iter_mut().skip(joined.len).zip(&parts[..len]).for_each(|(to, from)| *to = *from);
            (joined.kind, joined.len) = (kind, (joined.len + len).min(4));
        }
        Self::Numbers(joined)
    }

    /// An index past the end is clamped, as a GPU's checks do.
    pub fn at(&self, path: &[usize]) -> Self {
        match (self, path) {
            (_, []) => self.clone(),
            (Self::Numbers(of), [index, ..]) => {
                Self::Numbers(Numbers::scalar(of.kind, of.parts[(*index).min(of.len - 1)]))
            }
            (Self::Group(items), [index, rest @ ..]) => items[(*index).min(items.len() - 1)].at(rest),
            (Self::Pointer(variable, start), _) => Self::Pointer(*variable, [start, path].concat()),
        }
    }

    pub fn store(&mut self, path: &[usize], value: Self) {
        match (self, path) {
            (Self::Numbers(of), [index, ..]) => of.parts[(*index).min(of.len - 1)] = value.first(),
            (Self::Group(items), [index, rest @ ..]) => {
                let last = items.len() - 1;
                items[(*index).min(last)].store(rest, value);
            }
            (whole, _) => *whole = value,
        }
    }

    pub fn transposed(&self) -> Self {
        let Self::Group(columns) = self else { return self.clone() };
        let row = |row: usize| Self::joined(columns.iter().map(|column| column.at(&[row]).numbers()));
        Self::Group((0..columns[0].numbers().len).map(row).collect())
    }

    pub fn binary(&self, op: Binary, other: &Self) -> Self {
        let each = |columns: &[Self], of: &dyn Fn(&Self) -> Self| Self::Group(columns.iter().map(of).collect());
        match (self, other) {
            (Self::Group(a), Self::Group(b)) if op != Binary::Multiply => {
                Self::Group(a.iter().zip(b).map(|(a, b)| a.binary(op, b)).collect())
            }
            (Self::Group(columns), Self::Numbers(by)) if by.len == 1 => {
                each(columns, &|column| column.binary(op, other))
            }
            (Self::Group(_), Self::Numbers(_)) => other.binary(op, &self.transposed()),
            (Self::Numbers(row), Self::Group(columns)) if row.len > 1 => Self::joined(
                columns.iter().map(|column| Numbers::scalar(row.kind, row.vector().dot(column.numbers().vector()))),
            ),
            (_, Self::Group(columns)) => each(columns, &|column| self.binary(op, column)),
            _ => Self::Numbers(self.numbers().binary(op, other.numbers())),
        }
    }
}
