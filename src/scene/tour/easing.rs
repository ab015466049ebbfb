//! How far along a leg of a tour the camera is at each moment.

use crate::param::choice;

choice! {
    /// How a tour passes a stop.
    #[derive(Copy)]
    enum Easing {
        /// Keeps moving, and rounds the corner.
        Smooth,
        /// Keeps moving, and turns sharply.
        Linear,
        /// Slows to a halt on the way in.
        EaseIn,
        /// Starts from rest on the way out.
        EaseOut,
        /// Slows to a halt, and starts again from rest.
        EaseInOut,
        /// Holds the stop before, and then jumps to this one.
        Cut,
    }
}

/// How a leg meets one of its two stops.
#[derive(Clone, Copy)]
pub(super) struct End {
    /// The speed there, as a share of the leg's steady speed.
    pub speed: f64,
    /// The share of the leg over which the speed changes to that.
    pub reach: f64,
}

impl End {
    pub const STEADY: Self = Self { speed: 1.0, reach: 1.0 };
    pub const AT_REST: Self = Self { speed: 0.0, reach: 1.0 };

    /// How much nearer to this end the camera is than a steady one that is `away` from it. It is a cubic Hermite basis
    /// function, and carries on as a straight line behind the end.
    fn lag(self, away: f64) -> f64 {
        (1.0 - self.speed) * away * (1.0 - away / self.reach).clamp(0.0, 1.0).powi(2)
    }
}

/// The share of the way that is gone after `share` of the time. Outside 0 to 1 it goes on at the speed of that end.
pub(super) fn eased(share: f64, [start, end]: [End; 2]) -> f64 {
    share - start.lag(share) + end.lag(1.0 - share)
}
