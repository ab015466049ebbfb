//! Colour gradients: the presets, and blending between stops.

use glam::DVec3;

use crate::param::{Colour, Spec, choice, range, record};

pub(crate) const MAX_STOPS: usize = 1024;

record! {
    /// One colour of a gradient.
    struct Stop {
        /// Its place along the gradient.
        at: f64 = 0.5, Spec::FRACTION;
        /// The share of each channel that the surface reflects.
        colour: Colour = Colour::WHITE, Spec::FRACTION;
    }
}

record! {
    /// A gradient of your own.
    struct Stops {
        /// The colours, in any order.
        stops: Vec<Stop> = Gradient::Ember.stops(), range(1.0, MAX_STOPS as f64);
        /// Whether colours blend in a straight line between stops. If not, their square roots do, which keeps the middle rich.
        straight: bool = false;
    }
}

choice! {
    /// A run of colours.
    enum Gradient {
        /// Wine, rust, amber and cream.
        Ember,
        /// Teal depths under coral and shell.
        Coral,
        /// Deep green to pale gold.
        Jade,
        /// Night blue to ice.
        Glacier,
        /// Warm stone.
        Sandstone,
        /// Bronze with a green patina.
        Verdigris,
        /// Violet, rose and peach.
        Orchid,
        /// Lapis and gold.
        Lapis,
        /// Dark gold to bright.
        Gold,
        /// Bone white.
        Ivory,
        /// Your own stops.
        Custom(Stops),
    }
}

impl Gradient {
    /// The stops in order.
    pub fn stops(&self) -> Vec<Stop> {
        let colours: &[u32] = match self {
            Self::Ember => &[0x2a0f24, 0x7a1f2b, 0xc4502a, 0xe39b45, 0xf0dfbd],
            Self::Coral => &[0x0b3542, 0x1b7f83, 0xe3cfae, 0xe0704f, 0xa32a3c],
            Self::Jade => &[0x0a2a26, 0x14614c, 0x4da57c, 0xc2d6a0, 0xe8c46a],
            Self::Glacier => &[0x0d1b3d, 0x1f4f8f, 0x4f9fce, 0xb4dde8, 0xf0f4f5],
            Self::Sandstone => &[0x5c2f22, 0xa15c38, 0xcf9a62, 0xe3c79b, 0xefe3cc],
            Self::Verdigris => &[0x123c3a, 0x3d9484, 0x8fbfa3, 0x8a5430, 0xd9975a],
            Self::Orchid => &[0x1e1247, 0x5b2a86, 0xb5478f, 0xef8f8a, 0xf7dfc0],
            Self::Lapis => &[0x0c1440, 0x1d3a94, 0x5c86c9, 0xe8dcc0, 0xdba23c],
            Self::Gold => &[0x5e3512, 0xb57b28, 0xeec066, 0xfbe6b4],
            Self::Ivory => &[0xb8a68c, 0xe2d8c4, 0xf3efe6],
            Self::Custom(custom) => {
                let mut stops = custom.stops.clone();
                stops.sort_by(|a, b| a.at.total_cmp(&b.at));
                return stops;
            }
        };
        let last = (colours.len() - 1) as f64;
        let stop = |(index, rgb): (usize, &u32)| Stop {
            at: (index as f64 / last * 1e3).round() / 1e3,
            colour: Colour::hex(*rgb),
        };
        colours.iter().enumerate().map(stop).collect()
    }

    /// `count` colours evenly spaced from one end to the other.
    pub fn sample(&self, count: usize) -> Vec<Colour> {
        let (stops, is_straight) = (self.stops(), matches!(self, Self::Custom(custom) if custom.straight));
        (0..count).map(|index| blend(&stops, index as f64 / (count - 1) as f64, is_straight)).collect()
    }

    /// How many such colours it takes to show every stop.
    pub fn resolution(&self) -> usize {
        if matches!(self, Self::Custom(custom) if custom.stops.len() > 32) { 2048 } else { 256 }
    }
}

/// The colour at `at` between ordered stops.
pub(crate) fn blend(stops: &[Stop], at: f64, is_straight: bool) -> Colour {
    let next = stops.partition_point(|stop| stop.at <= at);
    let (Some(before), Some(after)) = (stops.get(next.saturating_sub(1)), stops.get(next).or(stops.last())) else {
        return Colour::WHITE;
    };
    let share = if after.at > before.at { (at - before.at) / (after.at - before.at) } else { 0.0 };
    if is_straight {
        return Colour(before.colour.to_vec().lerp(after.colour.to_vec(), share).to_array());
    }
    let root = |stop: &Stop| DVec3::from(stop.colour.0.map(f64::sqrt));
    let mixed = root(before).lerp(root(after), share);
    Colour((mixed * mixed).to_array())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stops_blend_in_order_and_hold_past_the_ends() {
        let stop = |at, level| Stop { at, colour: Colour([level; 3]) };
        let gradient = Gradient::Custom(Stops { stops: vec![stop(0.75, 1.0), stop(0.25, 0.0)], straight: false });
        let reds: Vec<f64> = gradient.sample(5).iter().map(|colour| colour.0[0]).collect();
        assert_eq!(reds, [0.0, 0.0, 0.25, 1.0, 1.0]);
    }
}
