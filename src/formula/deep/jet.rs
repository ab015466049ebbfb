//! Numbers that know how they change around the eye, to second order.

use std::ops::{Add, Mul, Sub};

use glam::DVec3;

use super::real::{Big, Real};

/// A quadratic in the offset from the eye, in view distances. Its terms are 1, x, y, z, xx, yy, zz, xy, yz, zx.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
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
    pub fn over(&self, radius: f64) -> Self {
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
}

impl From<f64> for Form {
    fn from(value: f64) -> Self {
        Self::default().with_value(value)
    }
}

impl Add for Form {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|term| self.0[term] + other.0[term]))
    }
}

impl Sub for Form {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Form {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self(self.0.map(|term| term * factor))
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

    /// The result of raising this number to `power`.
    fn raised(&self, exact: Big, power: f64) -> Self {
        let relative = self.form * self.value().recip().clamp(-1e140, 1e140);
        let change = relative * power + relative.crossed(&relative) * (0.5 * power * (power - 1.0));
        let form = change * exact.value();
        Self::new(exact, form)
    }
}

impl Real for Jet {
    type Length = Form;

    fn like(&self, number: f64) -> Self {
        Self::new(self.exact.like(number), Form::default())
    }

    fn plus(&self, other: &Self) -> Self {
        Self::new(self.exact.plus(&other.exact), self.form + other.form)
    }

    fn minus(&self, other: &Self) -> Self {
        Self::new(self.exact.minus(&other.exact), self.form - other.form)
    }

    fn times(&self, other: &Self) -> Self {
        let form = self.form * other.value() + other.form * self.value() + self.form.crossed(&other.form);
        Self::new(self.exact.times(&other.exact), form)
    }

    fn by(&self, factor: i32) -> Self {
        Self::new(self.exact.by(factor), self.form * f64::from(factor))
    }

    fn recip(&self) -> Self {
        self.raised(self.exact.recip(), -1.0)
    }

    fn sqrt(&self) -> Self {
        if self.value() > 0.0 {
            return self.raised(self.exact.sqrt(), 0.5);
        }
        // A root has no series at zero. A curvature that is no number keeps a patch from relying on one.
        let mut form = Form::default();
        form.0[4] = f64::NAN;
        Self::new(self.exact.sqrt(), form)
    }

    fn value(&self) -> f64 {
        self.form.0[0]
    }

    fn length(&self) -> Form {
        self.form
    }
}
