//! What fills the space between surfaces: a list of layers that every ray passes through. `docs/light.md` has the equations.
//!
//! Lengths are in view distances, so a layer looks the same at any depth of zoom.

use super::air::{Air, Profile};
use super::painted::{Beams, Clinging, LENGTH, OrbitCloud, StepGlow};
use crate::param::{Colour, Fault, choice, range, record};

pub(crate) const MAX_LAYERS: usize = 8;

record! {
    /// Fog of even density.
    struct Fog {
        /// Light falls by a factor of e in `1/density` view distances.
        density: f64 = 0.15, range(0.0, 1000.0).slider(0.002, 3.0).log();
    }
}

record! {
    /// Fog that thickens evenly between two distances from the eye.
    struct LinearFog {
        /// Where it begins.
        start: f64 = 0.5, range(0.0, 1e9).slider(0.0, 5.0).unit("views");
        /// Where it hides everything.
        end: f64 = 4.0, range(0.0, 1e9).slider(0.1, 20.0).unit("views");
    }
    checked by |fog| Fault::unless_greater(("end", fog.end), ("start", fog.start))
}

record! {
    /// Fog of one colour.
    struct Mist {
        /// Light falls by a factor of e in this distance.
        visibility: f64 = 8.0, LENGTH.slider(0.3, 100.0);
        /// Its colour.
        colour: Colour = Colour([0.9, 0.93, 1.0]);
    }
}

choice! {
    /// One layer of the medium.
    enum Layer {
        /// Air that the sun, the sky and the lamps light, with shafts where the fractal shades it.
        Air(Air),
        /// Fades distance into the colour of the sky. It costs next to nothing.
        Fog(Fog),
        /// The same, from a start to an end.
        LinearFog(LinearFog),
        /// Fades distance, and the sky, into a colour of its own. It costs next to nothing.
        Mist(Mist),
        /// Fog that clings to the fractal, and changes colour with the distance from it.
        Clinging(Clinging),
        /// Lit cloud where orbits are slow to escape.
        OrbitCloud(OrbitCloud),
        /// A glow where rays graze the fractal.
        StepGlow(StepGlow),
        /// Beams of the key light, which hide nothing.
        Beams(Beams),
    }
}

impl Default for Layer {
    fn default() -> Self {
        Self::Air(Air::default())
    }
}

impl Layer {
    pub fn air(&mut self) -> Option<&mut Air> {
        if let Self::Air(air) = self { Some(air) } else { None }
    }

    /// Whether it is painted along each ray a step at a time.
    pub fn is_painted(&self) -> bool {
        matches!(self, Self::Clinging(_) | Self::OrbitCloud(_) | Self::StepGlow(_) | Self::Beams(_))
    }

    /// Whether it goes by the iterations beyond those of the eye's own orbit.
    pub fn counts_from_eye(&self) -> bool {
        matches!(self, Self::OrbitCloud(cloud) if cloud.relative)
            || matches!(self, Self::Air(Air { profile: Profile::Iterations(band), .. }) if band.relative)
    }

    /// With this share of its thickness, which is over 0.
    pub fn thinned(mut self, share: f64) -> Self {
        match &mut self {
            Self::Air(Air { density, .. })
            | Self::Fog(Fog { density })
            | Self::Clinging(Clinging { density, .. })
            | Self::OrbitCloud(OrbitCloud { density, .. })
            | Self::StepGlow(StepGlow { strength: density, .. })
            | Self::Beams(Beams { strength: density, .. }) => *density *= share,
            Self::LinearFog(fog) => fog.end = (fog.start + (fog.end - fog.start) / share).min(1e9),
            Self::Mist(mist) => mist.visibility = (mist.visibility / share).min(1e150),
        }
        self
    }

    /// For mist or a painted layer that is given in another unit of length, of which a view distance has `view`.
    pub fn in_views(mut self, view: f64) -> Self {
        let tidy = |value: f64| format!("{:.5e}", value.min(1e150)).parse().unwrap_or(value);
        let length = |length: &mut f64| *length = tidy((*length / view).max(1e-150));
        match &mut self {
            Self::Mist(mist) => length(&mut mist.visibility),
            Self::Clinging(fog) => {
                [&mut fog.width, &mut fog.middle_at, &mut fog.far_at].into_iter().for_each(length);
                fog.offset = tidy(fog.offset / view);
            }
            Self::OrbitCloud(cloud) => cloud.density = tidy(cloud.density * view),
            Self::Beams(beams) => beams.strength = tidy(beams.strength * view),
            Self::Air(_) | Self::Fog(_) | Self::LinearFog(_) | Self::StepGlow(_) => {}
        }
        self
    }
}
