//! The water layer. `docs/light.md` has the equations.

use std::path::PathBuf;

use super::camera::Camera;
use super::waves::{MAX_WAVES, Wave, WaveModel, Wind};
use crate::param::{Colour, Decimal, Fault, Spec, choice, range, record};

record! {
    /// A current read from an image: red is +X and green is +Y, with mid grey still.
    struct FlowMap {
        /// The image, seen from above with +Y at its top.
        file: PathBuf = PathBuf::new();
        /// Its width, centred on the origin. It repeats beyond that.
        size: f64 = 20.0, Spec::METRES.slider(1.0, 200.0);
    }
}

record! {
    /// A current that drags the ripples and the foam.
    struct Flow {
        /// How fast it runs.
        speed: f64 = 0.5, range(0.0, 20.0).slider(0.0, 3.0).unit("m/s");
        /// Where it runs, anticlockwise from +X.
        direction: f64 = 0.0, Spec::BEARING;
        /// How far from the fractal it begins to bend around it.
        reach: f64 = 1.5, Spec::METRES;
        /// Takes the current from an image instead.
        map: Option<FlowMap> = None;
    }
}

choice! {
    /// How much light a surface reflects at each angle.
    #[derive(Copy)]
    enum Fresnel {
        /// Fresnel's equations for unpolarised light.
        Exact,
        /// Schlick's approximation.
        Schlick,
    }
}

choice! {
    /// What the surface reflects.
    #[derive(Copy)]
    enum Reflection {
        /// The fractal and the sky, by a marched ray.
        Marched,
        /// The sky alone, which is cheaper.
        Sky,
    }
}

record! {
    /// The sun's reflection.
    struct Glint {
        /// 1 is physical.
        strength: f64 = 1.0, Spec::STRENGTH;
        /// Spreads it. Ripples too fine to draw spread it further.
        roughness: f64 = 0.04, range(0.005, 1.0).slider(0.01, 0.4).log();
    }
}

record! {
    /// Beer-Lambert absorption, with light scattered in along the way.
    struct Absorbing {
        /// Red, green and blue absorbed per metre. The default is pure water (Pope and Fry 1997).
        absorption: [f64; 3] = [0.34, 0.0565, 0.00922], range(0.0, 1000.0).slider(0.0, 2.0).unit("/m");
        /// Light scattered per metre; more is murkier.
        scattering: f64 = 0.06, range(0.0, 1000.0).slider(0.0, 1.0).unit("/m");
        /// The share of the scattered light that reaches the eye.
        tint: Colour = Colour([0.03, 0.13, 0.15]), Spec::FRACTION;
    }
}

record! {
    /// A painted blend from shallow to deep.
    struct Ramp {
        /// Tints what lies just under the surface.
        shallow: Colour = Colour([0.25, 0.85, 0.8]), Spec::FRACTION;
        /// The colour of open water.
        deep: Colour = Colour([0.004, 0.07, 0.22]), Spec::FRACTION;
        /// The length of path that hides everything.
        depth: f64 = 4.0, Spec::METRES;
    }
}

choice! {
    /// How water colours the light that passes through it.
    enum Body {
        /// Beer-Lambert absorption with in-scatter.
        Absorbing(Absorbing),
        /// A stylized ramp from shallow to deep.
        Ramp(Ramp),
    }
}

record! {
    /// Sunlight that shines through crests.
    struct Subsurface {
        /// Its brightness.
        strength: f64 = 1.0, Spec::STRENGTH;
        /// Its colour.
        colour: Colour = Colour([0.015, 0.22, 0.2]), Spec::FRACTION;
    }
}

record! {
    /// Sunlight gathered by the surface.
    struct Focus {
        /// The contrast of the pattern.
        strength: f64 = 1.0, range(0.0, 4.0).slider(0.0, 2.0);
        /// The width of one cell of the pattern.
        size: f64 = 0.4, Spec::METRES.slider(0.05, 4.0);
    }
}

choice! {
    /// The pattern of sunlight on what is submerged.
    enum Caustics {
        /// Even light.
        Off,
        /// From the curvature of the waves and ripples.
        Curvature(Focus),
        /// Stylized cells.
        Voronoi(Focus),
    }
}

record! {
    /// A level bed of sand.
    struct Floor {
        /// How far below the water level it lies.
        depth: f64 = 3.0, Spec::METRES.slider(0.2, 30.0);
        /// Its colour.
        colour: Colour = Colour([0.62, 0.53, 0.36]), Spec::FRACTION;
    }
}

record! {
    /// Foam where the water meets the fractal.
    struct ShoreFoam {
        /// How thick it lies.
        amount: f64 = 0.7, range(0.0, 2.0);
        /// How far out it reaches.
        width: f64 = 0.3, Spec::METRES.slider(0.02, 4.0);
    }
}

record! {
    /// Waves that roll in toward the fractal. They tilt the surface and carry foam.
    struct ShoreWaves {
        /// Their greatest slope.
        steepness: f64 = 0.2, Spec::FRACTION;
        /// From crest to crest.
        wavelength: f64 = 0.5, Spec::METRES.slider(0.1, 5.0);
        /// How far out they begin.
        reach: f64 = 1.5, Spec::METRES.slider(0.2, 10.0);
    }
}

record! {
    /// The darker stripe that water leaves on the fractal.
    struct WetBand {
        /// How far above the waves it reaches.
        height: f64 = 0.15, Spec::METRES.slider(0.02, 2.0);
        /// How much darker it is.
        darkness: f64 = 0.5, Spec::FRACTION;
    }
}

record! {
    /// A sea.
    struct Water {
        /// The height of the calm surface: a number, or a quoted decimal of any length.
        level: Decimal = Decimal::default();
        /// Scene units per metre of water. Smaller values make the fractal loom larger.
        scale: f64 = 1.0, range(1e-150, 1e6).slider(0.001, 10.0).log();
        /// Raises a natural set of waves in place of `waves`.
        wind: Option<Wind> = None;
        /// The waves. An empty list is a flat sea.
        waves: Vec<Wave> = Wind { speed: 1.6, ..Wind::default() }.waves(), range(0.0, MAX_WAVES as f64);
        /// The shape of each wave.
        model: WaveModel = WaveModel::Gerstner;
        /// The strength of two fine layers that tilt the surface; 0 is none.
        ripples: f64 = 0.3, range(0.0, 10.0).slider(0.0, 1.5);
        /// The width of one repeat of the larger layer.
        ripple_size: f64 = 2.5, Spec::METRES.slider(0.2, 20.0);
        /// How fast the layers scroll.
        ripple_speed: f64 = 0.15, range(0.0, 20.0).slider(0.0, 1.0).unit("m/s");
        /// A normal map, with green up, in place of the procedural ripples.
        ripple_map: Option<PathBuf> = None;
        /// A current that drags the ripples and the foam.
        flow: Option<Flow> = None;
        /// The index of refraction, for green light.
        ior: f64 = 1.333, range(1.0, 3.0).slider(1.0, 2.0);
        /// How much light the surface reflects at each angle.
        fresnel: Fresnel = Fresnel::Exact;
        /// What the surface reflects.
        reflection: Reflection = Reflection::Marched;
        /// The difference in index between blue and red; real water has 0.008. Any costs a ray for
        /// each channel.
        dispersion: Option<f64> = None, range(0.0, 0.5).slider(0.0, 0.06);
        /// The sun's reflection.
        glint: Option<Glint> = Some(Glint::default());
        /// Whether the fractal shades the surface and the water under it.
        shadows: bool = true;
        /// How water colours the light that passes through it.
        body: Body = Body::Absorbing(Absorbing::default());
        /// Sunlight that shines through crests.
        subsurface: Option<Subsurface> = Some(Subsurface::default());
        /// The pattern of sunlight on what is submerged.
        caustics: Caustics = Caustics::Curvature(Focus::default());
        /// The contrast of sunbeams, seen from under water.
        shafts: Option<f64> = None, range(0.0, 4.0).slider(0.0, 2.0);
        /// A level bed of sand.
        floor: Option<Floor> = None;
        /// Foam where the water meets the fractal.
        shore_foam: Option<ShoreFoam> = None;
        /// How readily steep crests break into foam.
        crest_foam: Option<f64> = None, Spec::FRACTION;
        /// Waves that roll in toward the fractal.
        shore_waves: Option<ShoreWaves> = None;
        /// The darker stripe that water leaves on the fractal.
        wet_band: Option<WetBand> = Some(WetBand::default());
        /// How far in front of the eye the lens is. The picture splits where the surface crosses it.
        lens: f64 = 0.02, range(0.0, 1000.0).slider(0.005, 2.0).log().unit("m");
    }
    checked by Water::crests_do_not_loop
}

impl Water {
    fn crests_do_not_loop(&self) -> Result<(), Fault> {
        let sum: f64 = self.waves.iter().map(|wave| wave.steepness).sum();
        // Ten steepnesses of 0.1 add up to a hair under 1 in binary.
        if sum < 1.0 - 1e-9 {
            return Ok(());
        }
        let cause = format!(
            "the steepnesses sum to {sum:.3}; at 1 or more the crests fold through themselves, so keep the sum below 1"
        );
        Err(Fault::new("waves", cause))
    }

    /// The level above the eye in view distances, and the metres in one of those.
    ///
    /// Water a billion times larger or smaller than the view looks no different from water that is more so,
    /// and 32-bit floats cannot hold the rest.
    pub fn seen_from(&self, camera: &Camera) -> (f64, f64) {
        let (height, view) = (self.level.minus(&camera.eye.0[2]), camera.distance());
        let metres = (view / self.scale).clamp(1e-9, 1e9);
        let farthest = (height.abs() / self.scale / metres).max(1e6);
        ((height / view).clamp(-farthest, farthest), metres)
    }

    /// The waves that are drawn.
    pub fn active_waves(&self) -> Vec<Wave> {
        self.wind.as_ref().map_or_else(|| self.waves.clone(), Wind::waves)
    }

    /// The height above the level that no crest passes, in metres.
    pub fn crest(&self) -> f64 {
        self.active_waves().iter().map(Wave::amplitude).sum()
    }
}
