//! The arithmetic of [`Big`]: sums, products and small quotients of a few 64-bit limbs.
//!
//! An orbit takes thousands of operations on numbers of 4 to 10 limbs. Crates for big numbers allocate for each result,
//! which at that size takes several times as long as the arithmetic.

use std::cmp::Ordering;

/// Enough for a view of 1e-140, with a limb for series to round in.
pub(super) const MOST_LIMBS: usize = 12;
/// Nothing is larger than 2^64 to this power, so that every number is also an f64. What is as much smaller is zero.
const MOST_EXPONENT: i32 = 14;

/// A floating-point number whose exponent counts whole limbs. Results are truncated.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Big {
    /// The most significant comes first, and is zero only if all are. Those past `len` are zero.
    limbs: [u64; MOST_LIMBS],
    /// The first limb counts 2^64 to this power.
    exponent: i32,
    len: u8,
    is_negative: bool,
}

impl Big {
    /// The number whose limbs these are, from one that counts 2^64 to the power `exponent`, cut to `len` limbs.
    pub(super) fn of(limbs: &[u64], exponent: i32, len: usize, is_negative: bool) -> Self {
        let zeros = limbs.iter().take_while(|limb| **limb == 0).count();
        let exponent = exponent - zeros as i32;
        let mut number = Self { limbs: [0; MOST_LIMBS], exponent: -MOST_EXPONENT, len: len as u8, is_negative: false };
        if zeros < limbs.len() && exponent > -MOST_EXPONENT {
            number.limbs[..len].iter_mut().zip(&limbs[zeros..]).for_each(|(to, from)| *to = *from);
            (number.exponent, number.is_negative) = (exponent.min(MOST_EXPONENT), is_negative);
        }
        number
    }

    pub(super) fn len(&self) -> usize {
        self.len.into()
    }

    pub(super) fn with_len(&self, len: usize) -> Self {
        Self::of(&self.limbs, self.exponent, len, self.is_negative)
    }

    pub(super) fn is_zero(&self) -> bool {
        self.limbs[0] == 0
    }

    /// Whether it is too small to change `other`.
    pub(super) fn is_lost_beside(&self, other: &Self) -> bool {
        self.is_zero() || self.exponent + other.len() as i32 <= other.exponent
    }

    /// A float's own binary value, with this one's precision.
    pub(super) fn near(&self, float: f64) -> Self {
        let bits = if float.is_nan() { 0 } else { float.abs().min(f64::MAX).to_bits() };
        let (power, mantissa) = ((bits >> 52) as i32 - 1075, (bits & ((1 << 52) - 1)) | u64::from(bits > 0) << 52);
        let wide = u128::from(mantissa) << power.rem_euclid(64);
        Self::of(&[(wide >> 64) as u64, wide as u64], power.div_euclid(64) + 1, self.len(), float < 0.0)
    }

    /// The nearest f64.
    pub(super) fn float(&self) -> f64 {
        let zeros = self.limbs[0].leading_zeros() % 64;
        let top = (u128::from(self.limbs[0]) << 64 | u128::from(self.limbs[1])) << zeros;
        // The lowest bit says that more follow, which breaks what would be a tie.
        let top = (top >> 64) as u64 | u64::from(top as u64 != 0 || self.limbs[2] != 0);
        let size = top as f64 * f64::from_bits(((64 * self.exponent - zeros as i32 + 1023) as u64) << 52);
        if self.is_negative { -size } else { size }
    }

    pub(super) fn negative(&self) -> Self {
        Self { is_negative: !self.is_negative && !self.is_zero(), ..*self }
    }

    pub(super) fn sum(&self, other: &Self) -> Self {
        let is_smaller =
            self.exponent.cmp(&other.exponent).then_with(|| self.limbs.cmp(&other.limbs)) == Ordering::Less;
        let ((large, small), len) = (if is_smaller { (other, self) } else { (self, other) }, self.len());
        let (shift, subtracts) = ((large.exponent - small.exponent) as usize, large.is_negative != small.is_negative);
        // One limb ahead takes the carry, and one behind keeps what cancelling would bring up.
        let (mut limbs, mut carry) = ([0; MOST_LIMBS + 2], false);
        for place in (0..=len).rev() {
            let a = large.limbs.get(place).copied().unwrap_or_default();
            let b = small.limbs.get(place.wrapping_sub(shift)).copied().unwrap_or_default();
            (limbs[place + 1], carry) = if subtracts { a.borrowing_sub(b, carry) } else { a.carrying_add(b, carry) };
        }
        limbs[0] = carry.into();
        Self::of(&limbs[..len + 2], large.exponent + 1, len, large.is_negative)
    }

    pub(super) fn product(&self, other: &Self) -> Self {
        let (mut limbs, len) = ([0; MOST_LIMBS + 2], self.len());
        // Pairs of limbs whose product lies wholly past the last are left out.
        for (row, factor) in other.limbs[..len].iter().enumerate().rev().filter(|(_, factor)| **factor != 0) {
            let (mut carry, count) = (0, len.min(len + 1 - row));
            for (sum, limb) in limbs[row + 1..][..count].iter_mut().zip(&self.limbs[..count]).rev() {
                (*sum, carry) = limb.carrying_mul_add(*factor, *sum, carry);
            }
            limbs[row] = carry;
        }
        Self::of(&limbs[..len + 2], self.exponent + other.exponent + 1, len, self.is_negative != other.is_negative)
    }

    pub(super) fn div_u32(&self, divisor: u32) -> Self {
        let (mut limbs, mut rest, divisor) = ([0; MOST_LIMBS + 1], 0, u64::from(divisor));
        for (place, quotient) in limbs[..=self.len()].iter_mut().enumerate() {
            let limb = self.limbs.get(place).copied().unwrap_or_default();
            for half in [limb >> 32, limb & 0xffff_ffff] {
                let part = rest << 32 | half;
                (*quotient, rest) = (*quotient << 32 | (part / divisor), part % divisor);
            }
        }
        Self::of(&limbs[..=self.len()], self.exponent, self.len(), self.is_negative)
    }
}
