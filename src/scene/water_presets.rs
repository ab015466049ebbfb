//! Ready-made seas.

use super::camera::Camera;
use super::water::{Absorbing, Body, Caustics, Floor, Focus, Ramp, ShoreFoam, ShoreWaves, Subsurface, Water};
use super::waves::{WaveModel, Wind};
use crate::param::{Colour, Decimal, choice};

/// "Flood here" makes the view distance this many metres of water.
const METRES_PER_VIEW: f64 = 12.0;
/// A flood leaves this many metres between the highest crest and the lens.
const FREEBOARD: f64 = 0.4;

choice! {
    /// A character of water.
    #[derive(Copy)]
    enum WaterPreset {
        /// Still and dark, for a clean reflection.
        Mirror,
        /// Clear and shallow, over sand.
        Lagoon,
        /// Deep blue, with a swell and surf.
        Ocean,
        /// Steep, green and breaking.
        Storm,
        /// Painted colours, with cell caustics.
        Stylized,
    }
}

impl WaterPreset {
    /// This preset at a given level and scale.
    pub fn at(self, level: Decimal, scale: f64) -> Water {
        let wind = |speed: f64, chop: f64| Some(Wind { speed, chop, ..Wind::default() });
        let body = |absorption: [f64; 3], scattering: f64, tint: [f64; 3]| {
            Body::Absorbing(Absorbing { absorption, scattering, tint: Colour(tint) })
        };
        let foam = |amount: f64, width: f64| Some(ShoreFoam { amount, width });
        let base = Water { level, scale, ..Water::default() };
        match self {
            Self::Mirror => Water {
                waves: Vec::new(),
                ripples: 0.03,
                body: body([0.9, 0.5, 0.4], 0.1, [0.02, 0.06, 0.08]),
                subsurface: None,
                caustics: Caustics::Off,
                ..base
            },
            Self::Lagoon => Water {
                wind: wind(2.2, 0.5),
                ripples: 0.2,
                body: body([0.45, 0.075, 0.06], 0.04, [0.04, 0.3, 0.34]),
                floor: Some(Floor::default()),
                shafts: Some(1.0),
                shore_foam: foam(0.55, 0.2),
                ..base
            },
            Self::Ocean => Water {
                wind: wind(4.0, 0.8),
                ripples: 0.45,
                body: body([0.45, 0.11, 0.06], 0.12, [0.02, 0.11, 0.17]),
                shafts: Some(1.0),
                shore_foam: foam(0.8, 0.5),
                crest_foam: Some(0.3),
                shore_waves: Some(ShoreWaves::default()),
                ..base
            },
            Self::Storm => Water {
                wind: wind(6.5, 1.0),
                ripples: 0.8,
                body: body([0.6, 0.25, 0.24], 0.35, [0.04, 0.1, 0.1]),
                subsurface: Some(Subsurface { strength: 1.5, ..Subsurface::default() }),
                caustics: Caustics::Off,
                shore_foam: foam(1.1, 1.0),
                crest_foam: Some(0.75),
                ..base
            },
            Self::Stylized => Water {
                wind: wind(2.5, 0.4),
                model: WaveModel::Sine,
                ripples: 0.06,
                body: Body::Ramp(Ramp { depth: 7.0, ..Ramp::default() }),
                caustics: Caustics::Voronoi(Focus { strength: 1.2, size: 0.7 }),
                floor: Some(Floor::default()),
                shore_foam: foam(1.4, 0.25),
                shore_waves: Some(ShoreWaves { steepness: 0.1, ..ShoreWaves::default() }),
                ..base
            },
        }
    }
}

impl Water {
    /// As [`Self::flooding`], with the level a little below both the eye and the target.
    pub fn below_the_view(water: Option<&Self>, camera: &Camera) -> Self {
        let (lower, view) =
            (if camera.basis().forward.z > 0.0 { &camera.eye } else { &camera.target }, camera.distance());
        Self::flooding(water, lower.0[2].plus(-0.08 * view, view), view).under(camera)
    }

    /// `water`, or else a lagoon, moved to `level` with its waves sized to a view of `distance`.
    pub fn flooding(water: Option<&Self>, level: Decimal, distance: f64) -> Self {
        let scale = (distance / METRES_PER_VIEW).clamp(1e-150, 1e6);
        match water {
            Some(water) => Self { level, scale, ..water.clone() },
            None => WaterPreset::Lagoon.at(level, scale),
        }
    }

    /// Lowered, if need be, until no crest reaches the lens.
    pub fn under(self, camera: &Camera) -> Self {
        let freeboard = (self.crest() + self.lens + FREEBOARD) * self.scale;
        if camera.eye.0[2].minus(&self.level) >= freeboard {
            return self;
        }
        Self { level: camera.eye.0[2].plus(-freeboard, self.scale), ..self }
    }
}
