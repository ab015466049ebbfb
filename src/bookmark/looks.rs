//! Finished lightings, which fit themselves to any view.
//!
//! Each is a bookmark under `looks/`, for a camera at the origin that looks along +Y at something one unit away. Its lights,
//! sky, medium and post are turned to the view's heading, and scaled to how far off the view's surfaces are. A lamp's X and Z
//! are its place in the picture, in heights from the middle. It becomes a lantern at the nearest surface to that, and its
//! range and radius multiply the lantern's.

use std::path::Path;

use glam::{DVec2, DVec3};

use crate::formula::Ray;
use crate::param::{brief, choice};
use crate::scene::Scene;
use crate::scene::air::Profile;
use crate::scene::gradient::Gradient;
use crate::scene::lamps::Lamp;
use crate::scene::lights::{Light, Lights};
use crate::scene::material::Material;
use crate::scene::medium::Layer;

/// The height of the picture that the view is surveyed for.
const HEIGHT: u32 = 360;
/// The survey's rays across and down, and how far apart they are in heights of the picture.
const GRID: [i32; 2] = [11, 7];
const SPACING: f64 = 0.125;
/// If the sun lights less of the view than this, it is an interior, and only what is near casts shadows.
const LEAST_SUNLIT: f64 = 0.12;
/// The most light that the sun puts on a level surface in an open view.
const MOST_OPEN_SUN: f64 = 1.5;
/// In degrees. The water reflects too much of a lower one.
const LOWEST_SUN_OF_A_DIVE: f64 = 20.0;

choice! {
    /// A whole lighting.
    #[derive(Copy, serde::Serialize, serde::Deserialize)]
    enum Look {
        /// Soft light from three sides, before a dark backdrop.
        Studio,
        /// A high sun and heaped clouds.
        Daylight,
        /// A low, warm sun, and haze.
        GoldenHour,
        /// Light from ahead that falls through dusty air.
        Shafts,
        /// A cold moon over low mist.
        Moonlight,
        /// Warm lamps at dusk.
        Lantern,
        /// Magenta and blue lamps in the dark.
        Neon,
        /// A diver's lamp in blue darkness.
        Abyss,
    }
}

/// A point of the fractal that the picture shows.
struct Seen {
    /// In heights of the picture from its middle, right and up.
    place: DVec2,
    direction: DVec3,
    distance: f64,
}

fn direction_at(scene: &Scene, place: DVec2) -> DVec3 {
    scene.camera.direction(0.5 + place * DVec2::new(1.0, -1.0), [1, 1])
}

/// From the nearest to the farthest.
fn survey(scene: &Scene) -> Vec<Seen> {
    let seen = |cell: i32| {
        let place = SPACING * DVec2::new((cell % GRID[0] - GRID[0] / 2).into(), (cell / GRID[0] - GRID[1] / 2).into());
        let direction = direction_at(scene, place);
        Some(Seen { place, direction, distance: scene.fractal_along(direction, HEIGHT)? })
    };
    let mut seen: Vec<Seen> = (0..GRID[0] * GRID[1]).filter_map(seen).collect();
    seen.sort_by(|a, b| a.distance.total_cmp(&b.distance));
    seen
}

/// The share of the points `part_way` to what is seen that have nothing in their way toward the sun, within `reach`.
fn sunlit(scene: &Scene, seen: &[Seen], part_way: f64, sun: DVec3, reach: f64) -> f64 {
    let (field, Ray { threshold, .. }) = (scene.field(HEIGHT), scene.ray(sun, HEIGHT));
    let is_lit = |seen: &&Seen| {
        let (start, mut t) = (seen.direction * part_way * seen.distance, 0.0);
        (0..60).all(|_| {
            let room = if t < reach { field.distance(start + sun * t) } else { reach };
            t += room;
            room > threshold * seen.distance
        })
    };
    seen.iter().filter(is_lit).count() as f64 / seen.len().max(1) as f64
}

fn fitted_lamp(lamp: &Lamp, scene: &Scene, seen: &[Seen], depth: f64) -> Lamp {
    let wanted = DVec2::new(lamp.position.0[0].to_f64(), lamp.position.0[2].to_f64());
    // What is very near or very far would make a lamp that lights the whole view, or none of it.
    let misfit = |seen: &&Seen| seen.place.distance(wanted) + 0.1 * (seen.distance / depth).ln().abs();
    let nearest = seen.iter().min_by(|a, b| misfit(a).total_cmp(&misfit(b)));
    let (direction, distance) =
        nearest.map_or((direction_at(scene, wanted), depth), |seen| (seen.direction, seen.distance));
    let lantern = scene.lantern_before(direction, scene.surface_along(direction, HEIGHT).unwrap_or(distance), HEIGHT);
    let (range, radius) = (brief(lantern.range * lamp.range), brief(lantern.radius * lamp.radius));
    Lamp { position: lantern.position, range, radius, ..lamp.clone() }
}

impl Look {
    fn model(self) -> Scene {
        let text = match self {
            Self::Studio => include_str!("../../looks/studio.ron"),
            Self::Daylight => include_str!("../../looks/daylight.ron"),
            Self::GoldenHour => include_str!("../../looks/golden-hour.ron"),
            Self::Shafts => include_str!("../../looks/shafts.ron"),
            Self::Moonlight => include_str!("../../looks/moonlight.ron"),
            Self::Lantern => include_str!("../../looks/lantern.ron"),
            Self::Neon => include_str!("../../looks/neon.ron"),
            Self::Abyss => include_str!("../../looks/abyss.ron"),
        };
        super::parse(text, "a look", Path::new(".")).expect("a test reads every look")
    }

    /// `scene` in this light. Its shape, camera, material, water and transport stay. A deep view takes its atlas.
    pub fn on(self, scene: &Scene) -> Scene {
        let (Scene { lights, sky, mut medium, post, .. }, camera) = (self.model(), &scene.camera);
        let (seen, view) = (survey(scene), camera.distance());
        let depth = seen.get(seen.len() / 2).map_or(view, |seen| seen.distance).clamp(1e-3 * view, 30.0 * view);
        let views = brief(depth / view);

        let lamps = lights.lamps.iter().map(|lamp| fitted_lamp(lamp, scene, &seen, depth)).collect();
        let mut lights = Lights { lamps, transport: scene.lights.transport.clone(), ..lights };
        let heading = camera.basis().right.y.atan2(camera.basis().right.x).to_degrees().round();
        for light in [&mut lights.key, &mut lights.fill, &mut lights.back] {
            light.azimuth = (light.azimuth + heading + 180.0).rem_euclid(360.0) - 180.0;
        }
        if scene.water.as_ref().is_some_and(|water| water.level.minus(&camera.eye.0[2]) > 0.0) {
            lights.key.elevation = lights.key.elevation.max(LOWEST_SUN_OF_A_DIVE);
        }
        let sun = lights.toward(&lights.key, camera);
        if let Some(shadows) = &mut lights.shadows {
            let is_enough = |reach: &f64| sunlit(scene, &seen, 0.93, sun, reach * depth) >= LEAST_SUNLIT;
            shadows.reach =
                brief(views * [shadows.reach, 2.0, 1.0, 0.5].into_iter().find(is_enough).unwrap_or(0.25)).max(0.001);
        }
        if let Some(headlamp) = &mut lights.headlamp {
            // It must not be held inside a wall.
            let room = (0.7 * scene.field(HEIGHT).distance(DVec3::ZERO) / view).max(0.0);
            headlamp.offset = (DVec3::from(headlamp.offset) * views).clamp_length_max(room).to_array().map(brief);
            (headlamp.strength, headlamp.radius) =
                (brief(headlamp.strength * views * views), brief(headlamp.radius * views));
        }
        for air in medium.iter_mut().filter_map(Layer::air) {
            // Air that the sun reaches everywhere has to be thin, or it would wash the picture out.
            let reach = lights.shadows.as_ref().map_or(0.0, |shadows| shadows.reach * view);
            let lit: f64 = [0.2, 0.5, 0.8].into_iter().map(|part_way| sunlit(scene, &seen, part_way, sun, reach)).sum();
            let open = (1.0 - seen.len() as f64 / f64::from(GRID[0] * GRID[1]) * (1.0 - lit / 3.0)).powi(2);
            let thinned =
                if air.profile == Profile::Even { 1.0 + open * (lights.key.strength - 1.0).max(0.0) } else { 1.0 };
            // Nor may a sun that was meant for holes fall whole on open ground.
            let Light { strength, elevation, .. } = &mut lights.key;
            let bearable = strength.min(MOST_OPEN_SUN / elevation.to_radians().sin());
            *strength = brief(*strength + open * (bearable - *strength));
            (air.density, air.reach) = (brief(air.density / (thinned * views)).min(1000.0), brief(air.reach * views));
            if let Profile::Height(layer) = &mut air.profile {
                let below =
                    camera.eye.0[2].plus(depth * (camera.basis().forward.z.min(0.0) + layer.level.to_f64()), depth);
                let sea = scene.water.as_ref().map(|water| &water.level).filter(|level| level.minus(&below) > -depth);
                (layer.level, layer.thickness) = (sea.cloned().unwrap_or(below), brief(layer.thickness * depth));
            }
        }
        Scene { lights, sky, medium, post, material: for_sky_light(scene), ..scene.clone() }
    }
}

/// The classic material takes no light from the sky, and its colours go to the screen with little or no gamma.
fn for_sky_light(scene: &Scene) -> Material {
    let mut material = scene.material.clone();
    if material.classic().is_some() {
        material.model = Material::default().model;
        if let Gradient::Custom(custom) = &mut material.palette.gradient {
            let parts = custom.stops.iter_mut().flat_map(|stop| &mut stop.colour.0);
            parts.for_each(|part| *part = brief(part.powf(scene.post.gamma.recip())));
        }
    }
    material
}
