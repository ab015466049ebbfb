//! What values a number may take, and how a control should offer them.

/// The limits of a number, of each part of a vector, or of a list's length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spec {
    /// Values outside these are refused.
    pub limits: [f64; 2],
    /// The stretch that a slider covers; typing reaches the rest.
    pub slider: [f64; 2],
    pub logarithmic: bool,
    /// Whether it is an angle that means the same after a whole turn.
    pub wraps: bool,
    /// Whether it has to be a whole number. Unlike a count, it may be negative.
    pub whole: bool,
    /// Whether it is a length whose slider is for a view of one, and shrinks with the view.
    pub follows_view: bool,
    pub unit: &'static str,
    /// The heading that its control folds under, if any.
    pub group: &'static str,
}

/// A number from `min` to `max`, both included.
pub(crate) const fn range(min: f64, max: f64) -> Spec {
    Spec {
        limits: [min, max],
        slider: [min, max],
        logarithmic: false,
        wraps: false,
        whole: false,
        follows_view: false,
        unit: "",
        group: "",
    }
}

impl Spec {
    /// Wide enough for any scene, and narrow enough that squares fit an f32.
    pub const ANY: Self = range(-1e9, 1e9);
    pub const FRACTION: Self = range(0.0, 1.0);
    pub const ANGLE: Self = range(-360.0, 360.0).slider(-180.0, 180.0).unit("°");
    pub const BEARING: Self = Self { wraps: true, ..Self::ANGLE };
    /// A multiplier that is usually near one.
    pub const STRENGTH: Self = range(0.0, 100.0).slider(0.0, 3.0);
    /// A length of water.
    pub const METRES: Self = range(0.001, 10_000.0).slider(0.02, 20.0).log().unit("m");

    pub const fn slider(self, min: f64, max: f64) -> Self {
        Self { slider: [min, max], ..self }
    }

    pub const fn log(self) -> Self {
        Self { logarithmic: true, ..self }
    }

    pub const fn following_view(self) -> Self {
        Self { follows_view: true, ..self }
    }

    pub const fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    pub const fn group(self, group: &'static str) -> Self {
        Self { group, ..self }
    }

    /// The middle of the slider.
    pub fn middle(&self) -> f64 {
        let [min, max] = self.slider;
        if self.logarithmic && min > 0.0 { (min * max).sqrt() } else { 0.5 * (min + max) }
    }

    /// The limits in words.
    pub fn describe(&self) -> String {
        let [min, max] = self.limits.map(|limit| {
            let plain = limit == 0.0 || (1e-4..1e6).contains(&limit.abs());
            if plain { format!("{limit}") } else { format!("{limit:e}") }
        });
        format!("{min} to {max}")
    }
}
