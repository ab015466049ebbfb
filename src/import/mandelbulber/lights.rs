//! A Mandelbulber scene's lights.

use glam::{DMat3, DVec3};

use super::super::settings::{Read, Settings};
use super::file::Fract;
use super::notes::{Notes, Rank};
use super::{WHITE, tint};
use crate::param::{Point, Random, brief};
use crate::scene::Scene;
use crate::scene::camera::Camera;
use crate::scene::lamps::{Aura, Lamp, MAX_LAMPS, Spot};
use crate::scene::lights::{Light, Lights, Occlusion, Shadows};
use crate::scene::sky::SunSpot;
use crate::scene::trap_light::{Filament, TrapLight};

/// A point light of intensity 1 lights a surface by this much from one unit away, and its beams by the second number.
const POWER: f64 = 100.0 / 6.0;
pub(super) const IN_FOG: f64 = 4.0 / POWER;

/// Each costs a shadow ray.
const MOST_RANDOM: usize = 24;

/// The usual place, intensity and colour of the second to the fifth light.
const USUAL: [([f64; 3], f64, [u16; 3]); 4] = [
    ([3.0, -3.0, 3.0], 0.325, [45_761, 53_633, 59_498]),
    ([-3.0, -3.0, 0.0], 0.25, [62_875, 55_818, 50_083]),
    ([-3.0, 3.0, -1.0], 0.75, [64_884, 64_928, 48_848]),
    ([0.0, -1.0, -3.0], 0.5, [52_704, 62_492, 45_654]),
];

/// What the rest of the scene needs to know of the lights.
#[derive(Default)]
pub(super) struct Lit {
    pub lights: Lights,
    pub sun: Option<SunSpot>,
    /// The key light's share in beams.
    pub beams: f64,
    pub shadows_fade: bool,
    /// The share of the key light that highlights and fog take. Before version 2.25, its intensity counted twice on a surface.
    pub key_share: f64,
}

/// The keys of one light.
struct LightKeys<'a> {
    fract: &'a Fract<'a>,
    /// Before version 2.25, all lights shared some keys.
    is_old: bool,
    number: u32,
    camera: &'a Camera,
}

impl LightKeys<'_> {
    fn key(&self, name: &str) -> String {
        let is_shared = self.is_old && ["cast_shadows", "penetrating", "soft_shadow_cone"].contains(&name);
        format!("light{}_{name}", if is_shared { 1 } else { self.number })
    }

    fn number(&self, name: &str, default: f64) -> Read<f64> {
        self.fract.main.number(&self.key(name), default).map(|number| number.max(0.0))
    }

    fn flag(&self, name: &str, default: bool) -> Read<bool> {
        self.fract.main.flag(&self.key(name), default)
    }

    fn usual(&self) -> ([f64; 3], f64, [u16; 3]) {
        USUAL.get((self.number as usize).wrapping_sub(2)).copied().unwrap_or(([0.0; 3], 1.0, WHITE))
    }

    fn colour(&self) -> Read<DVec3> {
        self.fract.main.colour(&self.key("color"), self.usual().2)
    }

    fn intensity(&self) -> Read<f64> {
        let per = if self.is_old && self.number > 1 { 4.0 } else { 1.0 };
        Ok(self.number("intensity", per * self.usual().1)? / per
            * self.fract.main.number("all_lights_intensity", 1.0)?.max(0.0))
    }

    /// Its visibility and its size.
    fn body(&self) -> Read<[f64; 2]> {
        let main = &self.fract.main;
        let [visibility, size] = if self.is_old && self.number > 1 {
            [main.number("aux_light_visibility", 1.0)?, 2.0 * main.number("aux_light_visibility_size", 1.0)?]
        } else {
            [self.number("visibility", 1.0)?, self.number("size", if self.is_old { 1.0 } else { 0.5 })?]
        };
        Ok([visibility * main.number("all_lights_visibility", 1.0)?, size * main.number("all_lights_size", 1.0)?]
            .map(|it| it.max(0.0)))
    }

    fn beams(&self) -> Read<f64> {
        Ok(f64::from(self.flag("volumetric", false)?) * self.number("volumetric_visibility", 1.0)?)
    }

    fn follows_camera(&self) -> Read<bool> {
        self.flag("relative_position", self.number == 1)
    }

    /// From the axes that its place and direction are given in to the scene's.
    fn frame(&self) -> Read<DMat3> {
        let axes = if self.follows_camera()? { DMat3::from_quat(self.camera.orientation()) } else { DMat3::IDENTITY };
        Ok(axes * DMat3::from_diagonal(DVec3::ONE.with_z(self.fract.flip()?)))
    }

    fn place(&self, name: &str) -> Read<Point> {
        if !self.follows_camera()? {
            return self.fract.point(&self.key(name), self.usual().0);
        }
        let [right, up, ahead] = self.fract.main.vector(&self.key(name), self.usual().0)?;
        Ok(self.camera.eye.plus(self.frame()? * DVec3::new(right, ahead, up), self.camera.distance()))
    }

    /// The way to it from what it points at. `sense` is −1 for a spot, whose angles count the other way.
    fn toward(&self, sense: f64) -> Read<DVec3> {
        if self.flag("use_target_point", false)? {
            return Ok(self.place("position")?.minus(&self.place("target")?).normalize_or(DVec3::X));
        }
        let (main, usual) = (&self.fract.main, if self.number == 1 { 45.0 } else { 0.0 });
        let older = [main.number(&self.key("alpha"), -usual)?, main.number(&self.key("beta"), usual)?, 0.0];
        let [bearing, height, _] = main.vector(&self.key("rotation"), older)?.map(|angle| sense * angle.to_radians());
        Ok(self.frame()? * DVec3::new(bearing.sin() * height.cos(), -bearing.cos() * height.cos(), height.sin()))
    }

    /// As a distant light, whose angles follow the camera or not.
    fn distant(&self, follows_camera: bool, strength: f64) -> Read<Light> {
        let toward = self.toward(1.0)?;
        let toward = if follows_camera { self.camera.orientation().inverse() * toward } else { toward };
        let [azimuth, elevation] = [toward.y.atan2(toward.x), toward.z.clamp(-1.0, 1.0).asin()]
            .map(|angle| (angle.to_degrees() * 1e3).round() / 1e3);
        // A light's strength has a limit, so its colour takes any excess.
        let colour = tint(self.colour()? * (strength / 100.0).max(1.0));
        Ok(Light { azimuth, elevation, colour, strength: brief(strength.min(100.0)) })
    }

    /// As a lamp. `kind` is its place among Mandelbulber's types of light.
    fn lamp(&self, kind: usize, notes: &mut Notes) -> Read<Lamp> {
        let (view, [visibility, size]) = (self.camera.distance(), self.body()?);
        // A light that is only beams still needs some strength for them to be a share of.
        let (intensity, mut position) = (self.intensity()?.max(1e-9 * view * view), self.place("position")?);
        if kind == 4 {
            notes.add(Rank::Light, "a beam of light is drawn as a lamp at its middle");
            position = position.plus(0.5 * self.place("target")?.minus(&position), view);
        }
        // Whatever does not fall with the inverse square is matched at the target.
        let apart = position.minus(&self.camera.target).length().max(0.1 * view);
        let decay = self.fract.main.option(&self.key("decayfunction"), &["1/r", "1/r2", "1/r3"], 1)?;
        let (mut power, mut spot) = (POWER * intensity * apart.powi(1 - decay as i32), None);
        let beams = if self.is_old { self.beams()? / power } else { self.beams()? * IN_FOG };
        let mut aura = Aura { halo: visibility, radius: intensity.sqrt() * size, beams };
        if kind == 0 {
            position = self.camera.eye.plus(self.toward(1.0)? * 1e4 * view, view);
            (power, aura.halo, aura.beams) = (intensity * (1e4 * view).powi(2), 0.0, self.beams()?);
        } else if kind == 2 {
            let [cone, edge] = [self.number("cone_angle", 10.0)?, self.number("cone_soft_angle", 1.0)?];
            let share = 0.5 * size / (0.5 * size + apart * cone.to_radians().sin()).max(1e-30);
            (power, aura.halo, aura.beams) = (10.0 * intensity * (share * apart).powi(2), 0.0, self.beams()?);
            let (angle, direction) = ((cone + edge).clamp(0.1, 180.0), (-self.toward(-1.0)?).to_array().map(brief));
            spot = Some(Spot { direction, angle, softness: brief((edge / angle).min(1.0)) });
        } else if kind == 3 {
            notes.add(Rank::Light, "the image that a light projects is left out");
            let angle = (0.5 * self.number("projection_vertical_angle", 60.0)?).clamp(0.1, 180.0);
            (aura.halo, spot) =
                (0.0, Some(Spot { direction: (-self.toward(-1.0)?).to_array().map(brief), angle, softness: 0.2 }));
        }
        if kind == 2 || (kind != 0 && decay != 1) {
            notes.add(Rank::Light, "its lamps all dim with the inverse square, and match it only near the target");
        }
        Ok(Lamp { spot, shadows: self.flag("cast_shadows", true)?, ..lamp(position, self.colour()?, power, aura) })
    }
}

/// A lamp that lights a surface by `power` from one unit away.
fn lamp(position: Point, colour: DVec3, power: f64, aura: Aura) -> Lamp {
    let halo = if aura.radius > 0.0 { aura.halo.min(1e15) } else { 0.0 };
    let aura =
        Aura { halo: brief(halo), radius: brief(aura.radius.clamp(1e-148, 1e15)), beams: brief(aura.beams.min(1e15)) };
    let aura = Some(aura).filter(|aura| aura.halo > 0.0 || aura.beams > 0.0);
    Lamp { position, colour: tint(colour), range: brief(power.sqrt().clamp(1e-148, 1e9)), aura, ..Lamp::default() }
}

/// Lamps near the surface. Mandelbulber's are placed by a generator of its own, so ours lie elsewhere.
fn random_lamps(fract: &Fract<'_>, scene: &Scene) -> Read<Vec<Lamp>> {
    let (main, is_old) = (&fract.main, fract.version < 2.25);
    let number = |name: &str, default: f64| main.number(&format!("random_lights_{name}"), default).map(f64::abs);
    let (count, radius, farthest) =
        (number("number", 20.0)?, number("distribution_radius", 3.0)?, number("max_distance_from_fractal", 0.1)?);
    let centre = fract.point("random_lights_distribution_center", [0.0; 3])?.minus(&scene.camera.eye);
    let intensity = if is_old { number("intensity", 0.1)? / (count + 4.0) } else { number("intensity", 1.0)? };
    let [halo, size] = if is_old {
        [
            main.number("aux_light_visibility", 1.0)?.abs(),
            (count + 4.0).sqrt() * main.number("aux_light_visibility_size", 1.0)?.abs(),
        ]
    } else {
        [number("visibility", 1.0)?, number("size", 0.1)?]
    };
    // Version 2.28 made a list of what was a switch.
    let is_one_colour = main.flag("random_lights_one_color_enable", false)?
        || main.option("random_lights_coloring_type", &["random", "single", "two", "distance"], 0)? != 0;
    let one_colour = is_one_colour.then(|| main.colour("random_lights_color", WHITE)).transpose()?;
    let (field, mut random) = (scene.field(360), Random::new(number("random_seed", 1234.0)? as u64));
    let attempt = |_| {
        let offset = centre + radius * DVec3::from([(); 3].map(|()| random.signed()));
        let colour = DVec3::from([(); 3].map(|()| random.between(0.2, 1.0)));
        let clearance =
            Some(field.distance(offset)).filter(|clearance| *clearance > 1e-3 * farthest && *clearance < farthest)?;
        let own = intensity * clearance.max(0.1 * farthest).powi(2);
        let (position, colour) =
            (scene.camera.eye.plus(offset, radius.max(1e-20)), one_colour.unwrap_or(colour / colour.max_element()));
        Some(lamp(position, colour, POWER * own, Aura { halo, radius: own.sqrt() * size, beams: 0.0 }))
    };
    let mut lamps: Vec<Lamp> = (0..4000).filter_map(attempt).take(count as usize).collect();
    // Where there is no room for all, those that are near and in the picture matter most.
    let remoteness = |lamp: &Lamp| {
        let offset = lamp.position.minus(&scene.camera.eye);
        let aside = offset.angle_between(scene.camera.basis().forward) / scene.camera.fov.to_radians();
        offset.length() * aside.max(0.7).powi(4)
    };
    lamps.sort_by(|a, b| remoteness(a).total_cmp(&remoteness(b)));
    lamps.truncate(MOST_RANDOM);
    Ok(lamps)
}

fn trap_light(main: &Settings<'_>, flip: f64) -> Read<Option<TrapLight>> {
    if !main.flag("fake_lights_enabled", false)? {
        return Ok(None);
    }
    let number = |name: &str, default: f64| main.number(&format!("fake_lights_{name}"), default).map(f64::abs);
    let shape =
        main.option("fake_lights_orbit_trap_shape", &["point", "line", "circle", "square", "sphere", "cube"], 0)?;
    let ([x, y, z], [about_x, about_y, about_z]) =
        (main.vector("fake_lights_orbit_trap", [2.0, 0.0, 0.0])?, main.vector("fake_lights_orbit_rotation", [0.0; 3])?);
    Ok(Some(TrapLight {
        filament: Filament::all()[shape],
        centre: [x, y, flip * z + 0.0],
        angles: [flip * about_x, flip * about_y, about_z].map(|angle| angle % 360.0 + 0.0),
        size: number("orbit_trap_size", 1.0)?,
        range: number("thickness", 1.0)?.max(1e-6),
        from: number("min_iter", 1.0)?.min(250.0) as u32,
        to: number("max_iter", 2.0)?.min(250.0) as u32,
        colour: tint(main.colour("fake_lights_color", WHITE)?),
        strength: number("intensity", 1.0)?,
        halo: number("visibility", 1.0)?,
        sharpness: brief((10.0 / number("visibility_size", 5.0)?).clamp(1e-9, 100.0)),
    }))
}

/// `scene` has its shape and its camera already. `orbit_flip` is −1 if its orbits are mirrored in Z too.
/// The `random` lamps are placed once for a whole file, or they would jump from one stop of its tour to the next.
pub(super) fn lights(
    fract: &Fract<'_>,
    scene: &Scene,
    orbit_flip: f64,
    random: &mut Option<Vec<Lamp>>,
    notes: &mut Notes,
) -> Read<Lit> {
    let (main, camera, is_old) = (&fract.main, &scene.camera, fract.version < 2.25);
    let source = |number: u32| LightKeys { fract, is_old, number, camera };
    let (mut distant, mut lamps, mut leader) = (Vec::new(), Vec::new(), None);
    let others = fract.numbered("light").into_iter().filter(|number| *number > 1);
    for light in std::iter::once(1).chain(others).map(source) {
        if light.flag("enabled", light.number == 1)? {
            let kinds = ["directional", "point", "spot", "projection", "beam"];
            leader = leader.or(Some(light.number));
            match main.option(&light.key("type"), &kinds, usize::from(light.number > 1))? {
                0 if distant.len() < 3 => distant.push(light),
                kind => lamps.push(light.lamp(kind, notes)?),
            }
        }
    }
    if main.flag("random_lights_group", false)? {
        notes.add(Rank::Light, format!("its random lights lie in other places, and {MOST_RANDOM} at most shine"));
        let placed = random.take().map_or_else(|| random_lamps(fract, scene), Ok)?;
        lamps.extend_from_slice(random.insert(placed));
    }
    if lamps.len() > MAX_LAMPS {
        notes.add(Rank::Light, format!("only the first {MAX_LAMPS} of its lamps shine"));
        lamps.truncate(MAX_LAMPS);
    }
    // With no distant light, the first still says where one would be.
    let first = source(1);
    let key = distant.first().unwrap_or(&first);
    let (follow_camera, intensity) = (key.follows_camera()?, if distant.is_empty() { 0.0 } else { key.intensity()? });
    let key_share = if is_old && intensity > 0.0 { intensity.recip().min(1e3) } else { 1.0 };
    let other = |place: usize| match distant.get(place) {
        Some(light) => light.distant(follow_camera, light.intensity()?),
        None => Ok(Light { strength: 0.0, ..Light::default() }),
    };
    let shadows = Shadows {
        sharpness: brief(key.number("soft_shadow_cone", 1.0)?.min(45.0).to_radians().tan().recip().clamp(1.0, 500.0)),
        reach: brief((scene.span()[1] / camera.distance()).clamp(0.001, 1e6)),
        ..Shadows::default()
    };
    let [visibility, size] = key.body()?;
    let sun = SunSpot {
        radius: brief((1.0 - size.min(720.0) / 360.0).acos().to_degrees().clamp(0.001, 179.0)),
        colour: tint(key.colour()? * visibility * intensity),
    };
    Ok(Lit {
        sun: (visibility * intensity > 0.0).then_some(sun),
        beams: if intensity > 0.0 { key.beams()? * key_share * key_share } else { 0.0 },
        shadows_fade: source(leader.unwrap_or(1)).flag("penetrating", true)?,
        lights: Lights {
            key: key.distant(follow_camera, intensity / key_share)?,
            fill: other(1)?,
            back: other(2)?,
            shadows: key.flag("cast_shadows", true)?.then_some(shadows),
            trap_light: trap_light(main, orbit_flip)?,
            occlusion: Occlusion::Off,
            rim: 0.0,
            follow_camera,
            lamps,
            ..Lights::default()
        },
        key_share,
    })
}
