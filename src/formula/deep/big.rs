//! Division, roots and the elementary functions in [`Big`] numbers.
//!
//! Quotients and roots are Newton's method from an f64's answer. Sines and exponentials are Taylor series of a much
//! reduced argument. Angles and logarithms correct an f64's answer by a short series. No result depends on the
//! platform's own library.

use std::sync::LazyLock;

use num_bigint::Sign;

use super::Real;
use super::limbs::{Big, MOST_LIMBS};
use crate::param::Decimal;

/// An argument of about one is halved this often before its series.
const HALVINGS: i32 = 6;

/// Machin's formula.
static PI: LazyLock<Big> = LazyLock::new(|| {
    let one = Big::of(&[1], 0, MOST_LIMBS, false);
    let arctangent = |of: u32, times: f64| one.div_u32(of).odd_series(true).product(&one.near(times));
    arctangent(5, 16.0).minus(&arctangent(239, 4.0))
});

impl Big {
    /// With enough binary places for a view of this size, and 80 more for rounding to eat.
    pub fn new(number: &Decimal, view: f64) -> Self {
        Self::of_decimal(number, (1 + (80.0 - view.log2().min(0.0)) as usize).div_ceil(64).min(MOST_LIMBS - 2) + 1)
    }

    fn of_decimal(number: &Decimal, len: usize) -> Self {
        let (sign, mut limbs) = number.times_two_to(64 * len as u32).to_u64_digits();
        limbs.reverse();
        Self::of(&limbs, limbs.len() as i32 - 1 - len as i32, len, sign == Sign::Minus)
    }

    /// Takes a step of Newton's method from `guess` until the digits are all right.
    fn refined(&self, guess: f64, step: impl Fn(&Self) -> Self) -> Self {
        let rounds = (64 * (self.len() - 1)).div_ceil(50).next_power_of_two().ilog2();
        (0..rounds).fold(self.near(guess), |near, _| step(&near))
    }

    /// `x ∓ x³/3 + x⁵/5 ∓ …` for a small `x`: the inverse tangent if it alternates, and else the hyperbolic one.
    fn odd_series(&self, alternates: bool) -> Self {
        let factor = if alternates { self.times(self).negative() } else { self.times(self) };
        let (mut sum, mut power, mut order) = (*self, self.times(&factor), 3);
        while !power.is_lost_beside(&sum) {
            (sum, power, order) = (sum.plus(&power.div_u32(order)), power.times(&factor), order + 2);
        }
        sum
    }

    /// The sine and the cosine of a small `x` if it alternates, and else the hyperbolic ones.
    fn sine_series(&self, alternates: bool) -> [Self; 2] {
        let signed = |square: Self| if alternates { square.negative() } else { square };
        let (factor, one) = (signed(self.times(self)), self.near(1.0));
        let (mut sum, mut term, mut order) = (*self, *self, 1);
        while !term.is_lost_beside(&one) {
            order += 2;
            term = term.times(&factor).div_u32(order * (order - 1));
            sum = sum.plus(&term);
        }
        [sum, one.plus(&signed(sum.times(&sum))).sqrt()]
    }

    /// It halved until it is small, with a limb more for doubling to eat, and how often it was halved.
    fn reduced(&self) -> (Self, i32) {
        let (fine, halvings) =
            (self.with_len(self.len() + 1), HALVINGS + self.float().abs().max(1.0).log2().ceil() as i32);
        (fine.times(&fine.near(0.5_f64.powi(halvings))), halvings)
    }
}

/// The sine and the cosine, each as the nearest f64. A platform's own may be off in the last bit.
pub(crate) fn rounded_sin_cos(angle: f64) -> [f64; 2] {
    if !(1e-9..1e9).contains(&angle.abs()) {
        return f64::sin_cos(angle).into();
    }
    PI.with_len(3).near(angle).sin_cos().map(|part| part.float())
}

impl Real for Big {
    type Length = f64;

    fn like(&self, number: f64) -> Self {
        let is_short = (number * 16.0).fract() == 0.0 && number.abs() < 1e9;
        if is_short { self.near(number) } else { Self::of_decimal(&number.into(), self.len()) }
    }

    fn pi(&self) -> Self {
        PI.with_len(self.len())
    }

    fn plus(&self, other: &Self) -> Self {
        self.sum(other)
    }

    fn minus(&self, other: &Self) -> Self {
        self.sum(&other.negative())
    }

    fn times(&self, other: &Self) -> Self {
        self.product(other)
    }

    /// Zero counts as a number far smaller than any view.
    fn over(&self, other: &Self) -> Self {
        if other.is_zero() {
            return self.times(&self.near(1e150));
        }
        let one = self.near(1.0);
        self.times(&self.refined(other.float().recip(), |near| near.plus(&near.times(&one.minus(&other.times(near))))))
    }

    fn negated(&self) -> Self {
        self.negative()
    }

    fn sqrt(&self) -> Self {
        if self.float() <= 0.0 {
            return self.near(0.0);
        }
        let half = self.near(0.5);
        let halved = self.times(&half);
        let step = |near: &Self| near.plus(&near.times(&half.minus(&halved.times(near).times(near))));
        self.times(&self.refined(self.float().sqrt().recip(), step))
    }

    fn exp(&self) -> Self {
        let (small, halvings) =
            if self.float().abs() > 500.0 { self.near(500_f64.copysign(self.float())) } else { *self }.reduced();
        let [sinh, cosh] = small.sine_series(false);
        (0..halvings).fold(sinh.plus(&cosh), |power, _| power.times(&power)).with_len(self.len())
    }

    /// Zero and less count as a number far smaller than any view.
    fn ln(&self) -> Self {
        if !(1e-200..1e200).contains(&self.float()) {
            return self.near(self.float().max(1e-200).ln());
        }
        let guess = self.near(self.float().ln());
        let power = guess.exp();
        let half = self.minus(&power).over(&self.plus(&power)).odd_series(false);
        guess.plus(&half.plus(&half))
    }

    fn sin_cos(&self) -> [Self; 2] {
        // No view is small enough to see one wave of a larger angle.
        let (small, halvings) = if self.float().abs() > 1e15 { self.near(0.0) } else { *self }.reduced();
        let one = small.near(1.0);
        let doubled = |[sin, cos]: [Self; 2], _| {
            let twice = sin.plus(&sin);
            [twice.times(&cos), one.minus(&twice.times(&sin))]
        };
        (0..halvings).fold(small.sine_series(true), doubled).map(|part| part.with_len(self.len()))
    }

    fn atan2(&self, x: &Self) -> Self {
        let guess = self.near(self.float().atan2(x.float()));
        let [sin, cos] = guess.sin_cos();
        let rest = self.times(&cos).minus(&x.times(&sin)).over(&x.times(&cos).plus(&self.times(&sin)));
        if rest.float().abs() < 0.01 { guess.plus(&rest.odd_series(true)) } else { guess }
    }

    fn value(&self) -> f64 {
        self.float()
    }

    fn length(&self) -> f64 {
        self.float()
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
            (one.sin_cos()[0], "0.84147098480789650665250232163029899962256306079837107"),
            (
                big("-1").minus(&one.pi().times(&big("20"))).sin_cos()[1],
                "0.54030230586813971740093660744297660373231042061792223",
            ),
            (one.atan2(&one), "0.78539816339744830961566084581987572104929234984377646"),
        ];
        for (found, digits) in known {
            assert!(found.minus(&big(digits)).value().abs() < 1e-50, "{digits}");
        }
        assert_eq!(rounded_sin_cos(0.5), [0.479425538604203, 0.8775825618903728]);
    }

    #[test]
    fn arithmetic_agrees_with_exact_decimals_at_every_precision() {
        use bigdecimal::BigDecimal;
        let mut random = crate::param::Random::new(1);
        for view in [1.0, 1e-14, 1e-30, 1e-50, 1e-120, 1e-140].into_iter().cycle().take(600) {
            let [a, b] = [(); 2].map(|()| {
                let digits: String =
                    (0..[1, 200][random.below(2)]).map(|_| char::from(b'1' + random.below(9) as u8)).collect();
                format!("{}0.{digits}e{}", ["", "-"][random.below(2)], random.below(7) as i32 - 3)
                    .parse::<BigDecimal>()
                    .unwrap()
            });
            let big = |number: &BigDecimal| Big::new(&number.to_string().parse().unwrap(), view);
            let (x, y) = (big(&a), big(&b));
            let pairs = [
                (x.plus(&y), &a + &b),
                (x.minus(&y), &a - &b),
                (x.times(&y), &a * &b),
                (big(&(&a * &b)).over(&y), a.clone()),
                (big(&(&a * &a)).sqrt(), a.abs()),
                (big(&a.abs()).ln().exp(), a.abs()),
                (big(&(&a * BigDecimal::from(7))).div_u32(7), a.clone()),
            ];
            for (index, (found, exact)) in pairs.into_iter().enumerate() {
                let error = found.minus(&big(&exact)).value().abs();
                assert!(
                    error < 1e-22 * view * found.value().abs().max(1.0),
                    "{index}: {a} and {b} at {view:e}: {error:e}"
                );
                assert_eq!(x.near(found.value()).value(), found.value());
            }
        }
    }
}
