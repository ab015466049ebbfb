//! The kinds of number that an orbit can be run in.

pub(crate) trait Real: Clone {
    /// A distance. It need only be exact relative to its own size, so floats will do.
    type Length: Real<Length = Self::Length> + Copy + PartialEq + From<f64> + std::ops::Mul<f64, Output = Self::Length>;

    /// `number` as its shortest decimal text reads, with this one's precision.
    fn like(&self, number: f64) -> Self;
    fn pi(&self) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn over(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;
    fn sqrt(&self) -> Self;
    fn exp(&self) -> Self;
    fn ln(&self) -> Self;
    fn sin_cos(&self) -> [Self; 2];
    /// The angle of the point whose Y this is, where `x` is not negative.
    fn atan2(&self, x: &Self) -> Self;
    fn value(&self) -> f64;
    fn length(&self) -> Self::Length;
}

impl Real for f64 {
    type Length = f64;

    fn like(&self, number: f64) -> Self {
        number
    }

    fn pi(&self) -> Self {
        std::f64::consts::PI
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

    fn over(&self, other: &Self) -> Self {
        self / other
    }

    fn negated(&self) -> Self {
        -self
    }

    fn sqrt(&self) -> Self {
        f64::sqrt(self.max(0.0))
    }

    fn exp(&self) -> Self {
        f64::exp(*self)
    }

    fn ln(&self) -> Self {
        f64::ln(*self)
    }

    fn sin_cos(&self) -> [Self; 2] {
        f64::sin_cos(*self).into()
    }

    fn atan2(&self, x: &Self) -> Self {
        f64::atan2(*self, *x)
    }

    fn value(&self) -> f64 {
        *self
    }

    fn length(&self) -> f64 {
        *self
    }
}
