//! Coordinates that keep every digit they are given.

use std::{fmt, str::FromStr};

use bigdecimal::{BigDecimal, RoundingMode, ToPrimitive};
use glam::DVec3;
use num_bigint::BigInt;

/// The most digits, and the largest exponent either way, of one coordinate.
const MAX_DIGITS: usize = 2000;

/// A decimal number of arbitrary precision.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Decimal(BigDecimal);

/// The decimal places that are worth keeping in a view of this size.
fn places(view: f64) -> i64 {
    10 - view.log10().floor().clamp(-300.0, 9.0) as i64
}

impl Decimal {
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().unwrap_or(f64::NAN)
    }

    /// `self − other`, rounded only after the subtraction.
    pub fn minus(&self, other: &Self) -> f64 {
        Self(&self.0 - &other.0).to_f64()
    }

    /// `self + offset`. The offset is rounded far below `view`, the size of what is being looked
    /// at, so that digits do not pile up as the camera moves.
    pub fn plus(&self, offset: f64, view: f64) -> Self {
        let offset = Self::from(offset).0.with_scale_round(places(view), RoundingMode::HalfEven);
        Self((&self.0 + offset).normalized())
    }

    /// This number times `2^bits`, less its fraction.
    pub fn times_two_to(&self, bits: u32) -> BigInt {
        (&self.0 * BigDecimal::from(BigInt::from(1) << bits)).with_scale(0).into_bigint_and_exponent().0
    }

    /// What `self × factor` is past the nearest whole number, however large that is.
    pub fn cycles(&self, factor: f64) -> f64 {
        let product = &self.0 * Self::from(factor).0;
        Self(&product - product.with_scale_round(0, RoundingMode::HalfEven)).to_f64()
    }

    pub fn times(&self, factor: f64, view: f64) -> Self {
        Self((&self.0 * Self::from(factor).0).with_scale_round(places(view), RoundingMode::HalfEven).normalized())
    }

    /// The f64 whose shortest text is exactly this number, if there is one.
    pub fn as_short(&self) -> Option<f64> {
        let short: f64 = self.0.to_scientific_notation().parse().ok()?;
        (short.is_finite() && Self::from(short) == *self).then_some(short)
    }
}

/// Takes the float's shortest text, so `0.1` is one tenth. What is not finite becomes zero.
impl From<f64> for Decimal {
    fn from(value: f64) -> Self {
        format!("{value:e}").parse().unwrap_or_default()
    }
}

impl FromStr for Decimal {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        if text.bytes().filter(u8::is_ascii_digit).count() > MAX_DIGITS {
            return Err(format!("a coordinate may have at most {MAX_DIGITS} digits"));
        }
        let number = BigDecimal::from_str(text).map_err(|_| format!("`{text}` is not a finite decimal number"))?;
        if number.fractional_digit_count().unsigned_abs() > MAX_DIGITS as u64 {
            return Err(format!("a coordinate must lie within {MAX_DIGITS} places of the point"));
        }
        Ok(Self(number))
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_short() {
            Some(short) => write!(f, "{short:?}"),
            None => self.0.write_plain_string(f),
        }
    }
}

/// A position in the scene.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Point(pub [Decimal; 3]);

impl Point {
    pub fn to_vec(&self) -> DVec3 {
        DVec3::from(self.0.each_ref().map(Decimal::to_f64))
    }

    pub fn minus(&self, other: &Self) -> DVec3 {
        DVec3::from([0, 1, 2].map(|axis| self.0[axis].minus(&other.0[axis])))
    }

    /// See [`Decimal::plus`].
    pub fn plus(&self, offset: DVec3, view: f64) -> Self {
        Self([0, 1, 2].map(|axis| self.0[axis].plus(offset[axis], view)))
    }
}

impl From<[f64; 3]> for Point {
    fn from(parts: [f64; 3]) -> Self {
        Self(parts.map(Decimal::from))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const THIRD: &str = "0.333333333333333333333333333333333333341";

    #[test]
    fn differences_far_below_f64_survive() {
        let a: Decimal = THIRD.parse().unwrap();
        assert_eq!(a.to_string(), THIRD);
        assert!((a.plus(2.5e-38, 1e-38).minus(&a) / 2.5e-38 - 1.0).abs() < 1e-12);
    }

    #[test]
    fn moving_does_not_pile_up_digits() {
        let moved = (0..1000).fold(Decimal::from(0.1), |at, step| at.plus(f64::from(step).sin() / 7.0, 2.0));
        assert!(moved.to_string().len() <= 13, "{moved}");
    }

    #[test]
    fn huge_and_non_finite_text_is_refused() {
        for text in ["NaN", "inf", "1e999999999", "1e-999999999", &"1".repeat(2001), ""] {
            assert!(text.parse::<Decimal>().is_err(), "{text}");
        }
    }
}
