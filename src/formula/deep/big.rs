//! Fixed-point numbers of any precision, with the elementary functions.
//!
//! Sines and exponentials are Taylor series of a much reduced argument. Angles and logarithms correct an f64's answer by
//! a short series. No result depends on the platform's own library.

use std::sync::LazyLock;

use num_bigint::{BigInt, Sign};
use num_traits::{FromPrimitive, Zero};

use super::Real;
use crate::param::Decimal;

/// The most binary places, guard bits included. A view of 1e-140 needs 545.
const MOST_BITS: u32 = 1280;
/// Series run with this many more places, for their rounding to eat.
const GUARD: u32 = 32;
/// An argument is halved this often before its series.
const HALVINGS: u32 = 8;
/// Larger numbers are cut down to this many binary digits before the point, so that no orbit can fill the memory.
const LARGEST: u64 = 400;

/// Machin's formula.
static PI: LazyLock<BigInt> = LazyLock::new(|| {
    let one = Big { scaled: BigInt::from(1) << MOST_BITS, bits: MOST_BITS };
    let arctangent = |of: u32| one.of(&one.scaled / of).odd_series(-1).scaled;
    16 * arctangent(5) - 4 * arctangent(239)
});

/// A fixed-point number with `bits` binary places.
#[derive(Clone, Debug)]
pub(crate) struct Big {
    scaled: BigInt,
    bits: u32,
}

impl Big {
    /// With enough places for a view of this size, and 80 more for rounding to eat.
    pub fn new(number: &Decimal, view: f64) -> Self {
        let bits = ((80.0 - view.log2().min(0.0)) as u32).min(MOST_BITS - 2 * GUARD);
        Self { scaled: number.times_two_to(bits), bits }
    }

    fn of(&self, scaled: BigInt) -> Self {
        let excess = scaled.bits().saturating_sub(LARGEST + u64::from(self.bits));
        Self { scaled: if excess > 0 { scaled >> excess } else { scaled }, bits: self.bits }
    }

    fn with_bits(&self, bits: u32) -> Self {
        let scaled =
            if bits > self.bits { &self.scaled << (bits - self.bits) } else { &self.scaled >> (self.bits - bits) };
        Self { scaled, bits }
    }

    /// The float's own binary value, to 60 places.
    fn near(&self, float: f64) -> Self {
        self.of(BigInt::from_f64(float * 2_f64.powi(60)).unwrap_or_default() << (self.bits - 60))
    }

    /// `x + sign·x³/3 + x⁵/5 + …` for a small `x`: the inverse tangent, or with a positive sign the hyperbolic one.
    fn odd_series(&self, sign: i32) -> Self {
        let factor = self.of(self.times(self).scaled * sign);
        let (mut sum, mut power) = (self.scaled.clone(), self.times(&factor));
        for divisor in (3_u32..self.bits).step_by(2) {
            if power.scaled.bits() <= 1 {
                break;
            }
            sum += &power.scaled / divisor;
            power = power.times(&factor);
        }
        self.of(sum)
    }

    /// `x + sign·x³/3! + x⁵/5! + …` for a small `x`, and the root of `1 + sign·` its square: sine and cosine, or with a
    /// positive sign the hyperbolic ones.
    fn sine_series(&self, sign: i32) -> [Self; 2] {
        let factor = self.times(self).scaled * sign;
        let (mut sum, mut term, mut order) = (self.scaled.clone(), self.scaled.clone(), 1_u32);
        while term.bits() > 1 {
            order += 2;
            term = ((term * &factor) >> self.bits) / (order * (order - 1));
            sum += &term;
        }
        let other = ((BigInt::from(1) << (2 * self.bits)) + &sum * &sum * sign).sqrt();
        [self.of(sum), self.of(other)]
    }
}

/// The sine and the cosine, each as the nearest f64. A platform's own may be off in the last bit.
pub(crate) fn rounded_sin_cos(angle: f64) -> [f64; 2] {
    if !(1e-9..1e9).contains(&angle.abs()) {
        return f64::sin_cos(angle).into();
    }
    let scaled = BigInt::from_f64(angle * 2_f64.powi(128)).unwrap_or_default();
    Big { scaled, bits: 128 }.sin_cos().map(|part| part.value())
}

impl Real for Big {
    type Length = f64;

    fn like(&self, number: f64) -> Self {
        let is_short = (number * 16.0).fract() == 0.0 && number.abs() < 1e9;
        self.of(if is_short {
            BigInt::from((number * 16.0) as i64) << (self.bits - 4)
        } else {
            Decimal::from(number).times_two_to(self.bits)
        })
    }

    fn pi(&self) -> Self {
        self.of(&*PI >> (MOST_BITS - self.bits))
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

    /// Zero counts as the least number there is.
    fn over(&self, other: &Self) -> Self {
        let shifted = &self.scaled << self.bits;
        self.of(if other.scaled.is_zero() { shifted } else { shifted / &other.scaled })
    }

    fn negated(&self) -> Self {
        self.of(-&self.scaled)
    }

    fn sqrt(&self) -> Self {
        self.of(if self.scaled.sign() == Sign::Plus { (&self.scaled << self.bits).sqrt() } else { BigInt::ZERO })
    }

    fn exp(&self) -> Self {
        if self.value().abs() > 900.0 {
            return self.like(900_f64.copysign(self.value()) * 0.999).exp();
        }
        let halvings = HALVINGS + self.value().abs().max(1.0).log2().ceil() as u32;
        let fine = self.with_bits(self.bits + GUARD);
        let [sinh, cosh] = fine.of(&fine.scaled >> halvings).sine_series(1);
        (0..halvings).fold(sinh.plus(&cosh), |power, _| power.times(&power)).with_bits(self.bits)
    }

    /// Zero and less count as the least number there is.
    fn ln(&self) -> Self {
        let number = if self.scaled.sign() == Sign::Plus { self.clone() } else { self.of(1.into()) };
        let guess = self.near(number.value().ln());
        // Whichever of the number and its reciprocal is the larger keeps its digits.
        let ratio = if number.value() < 1.0 { number.times(&guess.negated().exp()) } else { number.over(&guess.exp()) };
        let one = self.like(1.0);
        let rest = ratio.minus(&one).over(&ratio.plus(&one));
        if rest.value().abs() < 0.01 { guess.plus(&self.of(rest.odd_series(1).scaled * 2)) } else { guess }
    }

    fn sin_cos(&self) -> [Self; 2] {
        let fine = self.with_bits(self.bits + GUARD);
        let within = &fine.scaled % (fine.pi().scaled * 2);
        let start = fine.of(within >> (HALVINGS + 2)).sine_series(-1);
        let doubled = |[sin, cos]: [Self; 2], _| {
            let product = |a: &Self, b: &Self| fine.of((&a.scaled * &b.scaled) >> (fine.bits - 1));
            [product(&sin, &cos), fine.like(1.0).minus(&product(&sin, &sin))]
        };
        (0..HALVINGS + 2).fold(start, doubled).map(|part| part.with_bits(self.bits))
    }

    fn atan2(&self, x: &Self) -> Self {
        let guess = self.near(self.value().atan2(x.value()));
        let [sin, cos] = guess.sin_cos();
        let rest = self.times(&cos).minus(&x.times(&sin)).over(&x.times(&cos).plus(&self.times(&sin)));
        if rest.value().abs() < 0.01 { guess.plus(&rest.odd_series(-1)) } else { guess }
    }

    fn value(&self) -> f64 {
        let mut digits = self.scaled.iter_u64_digits().rev();
        let (count, high, low) =
            (digits.len() as i32, digits.next().unwrap_or_default(), digits.next().unwrap_or_default());
        let exponent = (64 * (count - 2) - self.bits as i32).clamp(-1022, 800);
        let size = (u128::from(high) << 64 | u128::from(low)) as f64 * f64::from_bits(((exponent + 1023) as u64) << 52);
        if self.scaled.sign() == Sign::Minus { -size } else { size }
    }

    fn length(&self) -> f64 {
        self.value()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_functions_have_their_published_digits() {
        let big = |text: &str| Big::new(&text.parse().unwrap(), 1e-30);
        let (one, two) = (big("1"), big("2"));
        let known = [
            (one.pi(), "3.14159265358979323846264338327950288419716939937510582"),
            (one.exp(), "2.71828182845904523536028747135266249775724709369995957"),
            (two.ln(), "0.69314718055994530941723212145817656807550013436025525"),
            (big("0.1").ln(), "-2.30258509299404568401799145468436420760110148862877298"),
            (one.sin_cos()[0].clone(), "0.84147098480789650665250232163029899962256306079837107"),
            (
                big("-1").minus(&one.pi().times(&big("20"))).sin_cos()[1].clone(),
                "0.54030230586813971740093660744297660373231042061792223",
            ),
            (one.atan2(&one), "0.78539816339744830961566084581987572104929234984377646"),
        ];
        for (found, digits) in known {
            assert!(found.minus(&big(digits)).value().abs() < 1e-50, "{digits}");
        }
        assert_eq!(rounded_sin_cos(0.5), [0.479425538604203, 0.8775825618903728]);
    }
}
