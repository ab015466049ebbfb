//! The clear sky of the Earth's air, after Hillaire (2020), with his figures for the air. Lengths are in kilometres.
//!
//! Sunlight is scattered once along each ray. All later scatterings are taken to be the same from every side, so they
//! sum as a geometric series, which depends only on the height and on the sun's elevation there.

use std::f64::consts::PI;
use std::sync::Arc;

use glam::{DVec3, Vec4, dvec3};

use crate::formula::Recent;

/// Bearings from the sun's, and elevations.
pub(super) const SIZE: [usize; 2] = [48, 65];

const GROUND: f64 = 6360.0;
const TOP: f64 = 6460.0;
const EYE_HEIGHT: f64 = 0.2;
const GROUND_ALBEDO: f64 = 0.2;
const RAYLEIGH: DVec3 = dvec3(5.802e-3, 13.558e-3, 33.1e-3);
/// Scattering, and absorption.
const MIE: [f64; 2] = [3.996e-3, 0.444e-3];
const MIE_ANISOTROPY: f64 = 0.8;
const OZONE: DVec3 = dvec3(0.650e-3, 1.881e-3, 0.085e-3);

/// All that the sky depends on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::render) struct SkyView {
    /// The sine of the sun's elevation.
    pub sun_height: f64,
    pub haze: f64,
}

/// The light from each direction, in rows from below to above, under a sun of strength one.
pub(in crate::render) struct Radiance {
    pub(super) texels: Vec<Vec4>,
    /// What a white matte surface returns that faces up.
    pub from_above: DVec3,
}

/// Scattering by molecules and by haze, and all that is taken from a ray.
fn air_at(radius: f64, haze: f64) -> (DVec3, f64, DVec3) {
    let height = (radius - GROUND).max(0.0);
    let (molecules, dust) = (RAYLEIGH * (-height / 8.0).exp(), (1.0 + 60.0 * haze * haze) * (-height / 1.2).exp());
    let ozone = OZONE * (1.0 - (height - 25.0).abs() / 15.0).max(0.0);
    (molecules, MIE[0] * dust, molecules + (MIE[0] + MIE[1]) * dust + ozone)
}

/// How far a ray goes in the air, and whether it ends on the ground.
fn way_out(radius: f64, climb: f64) -> (f64, bool) {
    let chord = |sphere: f64| (radius * radius * (climb * climb - 1.0) + sphere * sphere).sqrt();
    let is_grounded = climb < 0.0 && chord(GROUND) >= 0.0;
    (-radius * climb + if is_grounded { -chord(GROUND) } else { chord(TOP) }, is_grounded)
}

/// The middle and the length of each step of a way. They grow, as the air thins.
fn steps(length: f64, count: u32) -> impl Iterator<Item = (f64, f64)> {
    let at = move |step: f64| length * (step / f64::from(count)).powi(2);
    (0..count).map(f64::from).map(move |step| (at(step + 0.5), at(step + 1.0) - at(step)))
}

/// The share of the sun's light that gets to this radius, where the sine of its elevation is `climb`.
fn transmittance(radius: f64, climb: f64, haze: f64) -> DVec3 {
    let (length, is_grounded) = way_out(radius, climb);
    let depth =
        |(t, step): (f64, f64)| air_at((radius * radius + t * (t + 2.0 * radius * climb)).sqrt(), haze).2 * step;
    if is_grounded { DVec3::ZERO } else { (-steps(length, 24).map(depth).sum::<DVec3>()).exp() }
}

/// Values by the height and by the sine of the sun's elevation, which crowd toward the ground and the horizon.
struct Chart {
    side: usize,
    values: Vec<DVec3>,
}

impl Chart {
    fn new(side: usize, value: impl Fn(f64, f64) -> DVec3) -> Self {
        let share = |index: usize| index as f64 / (side - 1) as f64;
        let at = |index: usize| {
            let climb = 2.0 * share(index % side) - 1.0;
            value(GROUND + 0.01 + (TOP - GROUND - 0.02) * share(index / side).powi(2), climb * climb.abs())
        };
        Self { side, values: (0..side * side).map(at).collect() }
    }

    fn at(&self, radius: f64, climb: f64) -> DVec3 {
        let shares =
            [0.5 + 0.5 * climb.abs().sqrt().copysign(climb), ((radius - GROUND) / (TOP - GROUND)).max(0.0).sqrt()];
        let [x, y] = shares.map(|share| share.clamp(0.0, 0.999_999) * (self.side - 1) as f64);
        let row = |y: usize| {
            let left = y * self.side + x as usize;
            self.values[left].lerp(self.values[left + 1], x.fract())
        };
        row(y as usize).lerp(row(y as usize + 1), y.fract())
    }
}

/// The air of one haze.
struct Atmosphere {
    haze: f64,
    sunlight: Chart,
    /// The light that has been scattered more than once. It is missing while it is being worked out.
    skylight: Option<Chart>,
}

impl Atmosphere {
    fn new(haze: f64) -> Self {
        let sunlight = Chart::new(49, |radius, climb| transmittance(radius, climb, haze));
        let once = Self { haze, sunlight, skylight: None };
        Self { skylight: Some(Chart::new(17, |radius, climb| once.all_scatterings(radius, climb))), ..once }
    }

    /// The light along a ray from this radius, and the share of light from every side that the same air would send.
    fn along(&self, radius: f64, direction: DVec3, sun: DVec3, phases: [f64; 2], count: u32) -> [DVec3; 2] {
        let (length, is_grounded) = way_out(radius, direction.z);
        let (mut light, mut returned, mut clear) = (DVec3::ZERO, DVec3::ZERO, DVec3::ONE);
        for (t, step) in steps(length, count) {
            let p = DVec3::Z * radius + direction * t;
            let (radius, climb) = (p.length(), p.normalize().dot(sun));
            let (molecules, dust, extinction) = air_at(radius, self.haze);
            let through = (-extinction * step).exp();
            let seen = clear * (1.0 - through) / extinction;
            let skylight = self.skylight.as_ref().map_or(DVec3::ZERO, |chart| chart.at(radius, climb));
            let sunlight = PI * self.sunlight.at(radius, climb) * (molecules * phases[0] + dust * phases[1]);
            light += seen * (sunlight + (molecules + dust) * skylight);
            returned += seen * (molecules + dust);
            clear *= through;
        }
        let climb = (DVec3::Z * radius + direction * length).normalize().dot(sun);
        let ground = GROUND_ALBEDO * climb.max(0.0) * self.sunlight.at(GROUND, climb) * f64::from(is_grounded);
        [light + clear * ground, returned]
    }

    fn all_scatterings(&self, radius: f64, climb: f64) -> DVec3 {
        const DIRECTIONS: u32 = 32;
        let sun = dvec3((1.0 - climb * climb).sqrt(), 0.0, climb);
        let [mut light, mut returned] = [DVec3::ZERO; 2];
        for index in (0..DIRECTIONS).map(f64::from) {
            let z = 1.0 - (2.0 * index + 1.0) / f64::from(DIRECTIONS);
            let direction = (glam::DVec2::from_angle(2.399_963 * index) * (1.0 - z * z).sqrt()).extend(z);
            let [once, share] = self.along(radius, direction, sun, [0.25 / PI; 2], 12);
            (light, returned) = (light + once / f64::from(DIRECTIONS), returned + share / f64::from(DIRECTIONS));
        }
        light / (1.0 - returned)
    }
}

impl SkyView {
    /// The share of the sun's light that gets down to this many kilometres over the ground.
    pub fn sunlight(self, height: f64) -> DVec3 {
        transmittance(GROUND + height.max(EYE_HEIGHT), self.sun_height, self.haze)
    }

    pub fn radiance(self) -> Arc<Radiance> {
        static AIRS: Recent<f64, Arc<Atmosphere>> = Recent::new(4);
        static SKIES: Recent<SkyView, Arc<Radiance>> = Recent::new(8);
        SKIES.get(&self, || self.radiance_in(&AIRS.get(&self.haze, || Atmosphere::new(self.haze).into())).into())
    }

    /// `clear_sky` in `lib/sky.wgsl` has the same layout.
    fn radiance_in(self, air: &Atmosphere) -> Radiance {
        let sun = dvec3((1.0 - self.sun_height.powi(2)).max(0.0).sqrt(), 0.0, self.sun_height);
        let toward = |bearing: f64, climb: f64| {
            let direction = (glam::DVec2::from_angle(bearing) * (1.0 - climb * climb).sqrt()).extend(climb);
            let (cosine, g) = (direction.dot(sun), MIE_ANISOTROPY);
            let rayleigh = 3.0 / (16.0 * PI) * (1.0 + cosine * cosine);
            // Cornette and Shanks's.
            let mie = rayleigh * 2.0 * (1.0 - g * g) / ((2.0 + g * g) * (1.0 + g * g - 2.0 * g * cosine).powf(1.5));
            air.along(GROUND + EYE_HEIGHT, direction, sun, [rayleigh, mie], 20)[0]
        };
        let around =
            |index: u32| toward(PI * (f64::from(index % 4) + 0.5) / 4.0, ((f64::from(index / 4) + 0.5) / 6.0).sqrt());
        let from_above = (0..24).map(around).sum::<DVec3>() / 24.0;
        let ground = 0.4 * from_above;
        let texel = |index: usize| {
            let bearing = 2.0 * ((index % SIZE[0]) as f64 / (SIZE[0] - 1) as f64).asin();
            let root = 2.0 * (index / SIZE[0]) as f64 / (SIZE[1] - 1) as f64 - 1.0;
            // Below the horizon is a calm sea, far off in the haze.
            let light =
                toward(bearing, root.max(0.0).powi(2)).lerp(ground, 1.0 - (-12.0 * root.min(0.0).powi(2)).exp());
            light.as_vec3().extend(1.0)
        };
        Radiance { texels: (0..SIZE[0] * SIZE[1]).map(texel).collect(), from_above }
    }
}
