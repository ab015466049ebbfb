//! Waves on deep water, and the sets of them that a wind raises.

use std::f64::consts::TAU;

use crate::param::{Spec, choice, range, record};

/// The most waves that one sea may have.
pub(crate) const MAX_WAVES: usize = 32;

const GRAVITY: f64 = 9.8;

record! {
    /// One train of waves.
    struct Wave {
        /// Where it travels, anticlockwise from +X.
        direction: f64 = 0.0, Spec::BEARING;
        /// From crest to crest.
        wavelength: f64 = 1.0, Spec::METRES;
        /// Its greatest slope. The steepnesses of all waves must sum to less than 1.
        steepness: f64 = 0.05, Spec::FRACTION.slider(0.0, 0.5);
    }
}

impl Wave {
    /// Radians per metre.
    pub fn number(&self) -> f64 {
        TAU / self.wavelength
    }

    /// Radians per second.
    pub fn frequency(&self) -> f64 {
        (GRAVITY * self.number()).sqrt()
    }

    /// Metres from the mean level to a crest.
    pub fn amplitude(&self) -> f64 {
        self.steepness / self.number()
    }
}

choice! {
    /// The shape of a wave.
    #[derive(Copy)]
    enum WaveModel {
        /// Water moves in circles, so crests are sharp and troughs are wide.
        Gerstner,
        /// Water moves up and down only.
        Sine,
    }
}

record! {
    /// A wind, and the natural set of waves that it raises.
    struct Wind {
        /// A stronger wind raises longer, steeper waves.
        speed: f64 = 3.0, range(0.1, 40.0).slider(0.5, 12.0).unit("m/s");
        /// Where it blows, anticlockwise from +X.
        direction: f64 = 30.0, Spec::BEARING;
        /// How far waves stray from that direction.
        spread: f64 = 55.0, range(0.0, 180.0).unit("°");
        /// Scales the steepness of every wave.
        chop: f64 = 0.7, Spec::FRACTION;
    }
}

impl Wind {
    /// Eight waves whose lengths and bearings share no period, so that the sea never repeats.
    pub fn waves(&self) -> Vec<Wave> {
        // Length as a share of the longest, bearing as a share of the spread, and share of the steepness.
        const SET: [[f64; 3]; 8] = [
            [1.0, 0.04, 0.15],
            [0.731, -0.47, 0.14],
            [0.547, 0.59, 0.14],
            [0.389, -0.19, 0.13],
            [0.283, 0.97, 0.12],
            [0.197, -0.88, 0.12],
            [0.139, 0.31, 0.10],
            [0.097, -1.21, 0.10],
        ];
        // Young seas: the longest wave travels at about two thirds of the wind's speed.
        let longest = (0.3 * self.speed * self.speed).max(0.02);
        let steepness = self.chop * 0.98 * (1.0 - (-self.speed / 3.0).exp());
        let tidy = |value: f64| (value * 1e4).round() / 1e4;
        let wave = |[length, bearing, share]: [f64; 3]| Wave {
            direction: tidy((self.direction + bearing * self.spread) % 360.0),
            wavelength: tidy(longest * length),
            steepness: tidy(steepness * share),
        };
        SET.map(wave).to_vec()
    }
}
