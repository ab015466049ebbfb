//! The kinds of number that a formula's steps can be run in.

use std::ops::{Mul, Sub};

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use crate::param::Decimal;

pub(crate) trait Real: Clone {
    /// A distance. It need only be exact relative to its own size, so floats will do.
    type Length: Copy + From<f64> + Sub<Output = Self::Length> + Mul<f64, Output = Self::Length>;

    /// `number` as its shortest decimal text reads, with this one's precision.
    fn like(&self, number: f64) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    /// Times a whole number.
    fn by(&self, factor: i32) -> Self;
    fn recip(&self) -> Self;
    fn sqrt(&self) -> Self;
    fn value(&self) -> f64;
    fn length(&self) -> Self::Length;
}

pub(crate) fn squared_norm<R: Real>([x, y, z]: &[R; 3]) -> R {
    x.times(x).plus(&y.times(y)).plus(&z.times(z))
}

impl Real for f64 {
    type Length = f64;

    fn like(&self, number: f64) -> Self {
        number
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn by(&self, factor: i32) -> Self {
        self * f64::from(factor)
    }

    fn recip(&self) -> Self {
        1.0 / if *self == 0.0 { 1e-100 } else { *self }
    }

    fn sqrt(&self) -> Self {
        f64::sqrt(self.max(0.0))
    }

    fn value(&self) -> f64 {
        *self
    }

    fn length(&self) -> f64 {
        *self
    }
}

/// A fixed-point number with `bits` binary places.
#[derive(Clone, Debug)]
pub(crate) struct Big {
    scaled: BigInt,
    bits: u32,
}

impl Big {
    /// With enough places for a view of this size, and 80 more for rounding to eat.
    pub fn new(number: &Decimal, view: f64) -> Self {
        let bits = (80.0 - view.log2().min(0.0)) as u32;
        Self { scaled: number.times_two_to(bits), bits }
    }

    fn of(&self, scaled: BigInt) -> Self {
        Self { scaled, bits: self.bits }
    }
}

impl Real for Big {
    type Length = f64;

    fn like(&self, number: f64) -> Self {
        self.of(Decimal::from(number).times_two_to(self.bits))
    }

    fn plus(&self, other: &Self) -> Self {
        self.of(&self.scaled + &other.scaled)
    }

    fn minus(&self, other: &Self) -> Self {
        self.of(&self.scaled - &other.scaled)
    }

    fn times(&self, other: &Self) -> Self {
        self.of((&self.scaled * &other.scaled) >> self.bits)
    }

    fn by(&self, factor: i32) -> Self {
        self.of(&self.scaled * factor)
    }

    /// Zero counts as the least number there is.
    fn recip(&self) -> Self {
        let one = BigInt::from(1) << (2 * self.bits);
        self.of(if self.scaled.is_zero() { one } else { one / &self.scaled })
    }

    fn sqrt(&self) -> Self {
        self.of((self.scaled.clone().max(BigInt::ZERO) << self.bits).sqrt())
    }

    fn value(&self) -> f64 {
        self.scaled.to_f64().unwrap_or(f64::INFINITY) * 0.5_f64.powi(self.bits as i32)
    }

    fn length(&self) -> f64 {
        self.value()
    }
}
