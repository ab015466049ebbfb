//! Numbers that know how they change around the eye, to second order.

use std::ops::Mul;

use glam::DVec3;

use super::{Big, Real};

/// A quadratic in the offset from the eye, in view distances. Its terms are 1, x, y, z, xx, yy, zz, xy, yz, zx.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Form(pub [f64; 10]);

impl Form {
    pub fn gradient(&self) -> DVec3 {
        DVec3::from_slice(&self.0[1..4])
    }

    /// The size of the terms of second order.
    pub fn curvature(&self) -> f64 {
        self.0[4..].iter().map(|term| term.abs()).max_by(f64::total_cmp).unwrap_or_default()
    }

    pub fn at(&self, DVec3 { x, y, z }: DVec3) -> f64 {
        let powers = [1.0, x, y, z, x * x, y * y, z * z, x * y, y * z, z * x];
        self.0.iter().zip(powers).rev().map(|(term, power)| term * power).sum()
    }

    /// The same function of an offset that is measured in lengths of `radius`.
    pub fn in_lengths_of(&self, radius: f64) -> Self {
        let degree = |term: usize| i32::from(term > 0) + i32::from(term > 3);
        Self(std::array::from_fn(|term| self.0[term] * radius.powi(degree(term))))
    }

    fn with_value(mut self, value: f64) -> Self {
        self.0[0] = value;
        self
    }

    /// The product of the two linear parts.
    fn crossed(&self, other: &Self) -> Self {
        let (a, b) = (self.gradient(), other.gradient());
        let mixed = [a.x * b.y + a.y * b.x, a.y * b.z + a.z * b.y, a.z * b.x + a.x * b.z];
        Self([0.0, 0.0, 0.0, 0.0, a.x * b.x, a.y * b.y, a.z * b.z, mixed[0], mixed[1], mixed[2]])
    }

    /// A function of this number, from its value and its first two derivatives with respect to `by` times the number.
    /// With one over the number as `by`, no power of a very large or small number is needed.
    fn through(&self, by: f64, [value, slope, bend]: [f64; 3]) -> Self {
        let change = *self * by.clamp(-1e140, 1e140);
        (change * slope).plus(&(change.crossed(&change) * (0.5 * bend))).with_value(value)
    }

    fn raised(&self, value: f64, power: f64) -> Self {
        self.through(self.value().recip(), [value, power * value, power * (power - 1.0) * value])
    }
}

impl From<f64> for Form {
    fn from(value: f64) -> Self {
        Self::default().with_value(value)
    }
}

impl Mul<f64> for Form {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self(self.0.map(|term| term * factor))
    }
}

impl Real for Form {
    type Length = Self;

    fn like(&self, number: f64) -> Self {
        number.into()
    }

    fn pi(&self) -> Self {
        std::f64::consts::PI.into()
    }

    fn plus(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|term| self.0[term] + other.0[term]))
    }

    fn minus(&self, other: &Self) -> Self {
        Self(std::array::from_fn(|term| self.0[term] - other.0[term]))
    }

    fn times(&self, other: &Self) -> Self {
        let linear = (*self * other.value()).plus(&(*other * self.value()));
        linear.plus(&self.crossed(other)).with_value(self.value() * other.value())
    }

    fn over(&self, other: &Self) -> Self {
        self.times(&other.raised(other.value().recip().clamp(-1e140, 1e140), -1.0))
    }

    fn negated(&self) -> Self {
        *self * -1.0
    }

    fn sqrt(&self) -> Self {
        if self.value() > 0.0 {
            return self.raised(self.value().sqrt(), 0.5);
        }
        // A root has no series at zero. A curvature that is no number keeps a patch from relying on one.
        let mut form = Self::default();
        form.0[4] = if self.0[1..] == [0.0; 9] { 0.0 } else { f64::NAN };
        form
    }

    fn exp(&self) -> Self {
        self.through(1.0, [self.value().min(300.0).exp(); 3])
    }

    fn ln(&self) -> Self {
        self.through(self.value().recip(), [self.value().max(1e-300).ln(), 1.0, -1.0])
    }

    fn sin_cos(&self) -> [Self; 2] {
        let (sin, cos) = self.value().sin_cos();
        [self.through(1.0, [sin, cos, -sin]), self.through(1.0, [cos, -sin, -cos])]
    }

    /// Seen from the direction at the eye the angle is small, and then its tangent is the same to second order.
    fn atan2(&self, x: &Self) -> Self {
        let angle = self.value().atan2(x.value());
        let (sin, cos) = angle.sin_cos();
        let (across, along) = ((*self * cos).minus(&(*x * sin)), (*x * cos).plus(&(*self * sin)));
        across.with_value(0.0).over(&along).with_value(angle)
    }

    fn value(&self) -> f64 {
        self.0[0]
    }

    fn length(&self) -> Self {
        *self
    }
}

/// An exact value at the eye, with its first two derivatives as floats.
#[derive(Clone, Debug)]
pub(crate) struct Jet {
    exact: Big,
    pub form: Form,
}

impl Jet {
    /// One coordinate of a point near `eye`, where the view distance is `view`.
    pub fn coordinate(eye: Big, axis: usize, view: f64) -> Self {
        let mut form = Form::default();
        form.0[1 + axis] = view;
        Self::new(eye, form)
    }

    fn new(exact: Big, form: Form) -> Self {
        Self { form: form.with_value(exact.value()), exact }
    }
}

/// Methods that the exact value and the series each carry out for themselves.
macro_rules! both {
    ($($name:ident($($other:ident)?)),*) => {$(
        fn $name(&self $(, $other: &Self)?) -> Self {
            Self::new(self.exact.$name($(&$other.exact)?), self.form.$name($(&$other.form)?))
        }
    )*};
}

impl Real for Jet {
    type Length = Form;

    both!(pi(), negated(), sqrt(), exp(), ln(), plus(other), minus(other), times(other), over(other), atan2(x));

    fn like(&self, number: f64) -> Self {
        Self::new(self.exact.like(number), Form::default())
    }

    fn sin_cos(&self) -> [Self; 2] {
        let ([sin, cos], forms) = (self.exact.sin_cos(), self.form.sin_cos());
        [Self::new(sin, forms[0]), Self::new(cos, forms[1])]
    }

    fn value(&self) -> f64 {
        self.form.value()
    }

    fn length(&self) -> Form {
        self.form
    }
}
