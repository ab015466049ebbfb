//! What is smooth is shaded smoothly, and has one colour at every size.

use glam::DVec3;

use super::{WHITE_ROOM, custom, draw, rays, rgb, with};
use crate::bookmark::shipped;

#[test]
fn light_that_leaks_through_a_thin_wall_draws_no_rings() {
    // A floor, and a slanted wall of no thickness between it and the sun.
    let room = custom(
        "0.5 * min(p.z, abs(0.8 * p.z - 0.6 * p.x - 1.2))",
        "camera: (eye: (0, 0, 1), up: (0, 1, 0)), sky: Uniform((0, 0, 0)), material: (model: Lambert, palette: (gradient: \
         Custom(stops: [()]))), lights: (key: (elevation: 90), fill: (strength: 0), back: (strength: 0), rim: 0, occlusion: Off, \
         shadows: (sharpness: 30))",
    );
    let row: Vec<f64> = draw(&room, [200, 200]).light[20_000..20_200].iter().map(|light| rgb(*light).y).collect();
    let mean = row.iter().sum::<f64>() / 200.0;
    let farthest = row.iter().map(|light| (light - mean).abs()).fold(0.0, f64::max);
    assert!(mean > 0.01 && farthest < 0.3 * mean, "{farthest} from a mean of {mean}");
}

#[test]
fn a_small_ball_far_from_the_origin_has_true_normals() {
    // Along X a pixel is five floats wide here, and along Y eighty.
    let ball = custom(
        "length(p - vec3f(5.0, 0.25, 1.25)) - 2e-4",
        "camera: (eye: (5, 0.2495, 1.25), target: (5, 0.25, 1.25))",
    );
    let (layers, rays) = (draw(&ball, [120, 120]), rays(&ball, [120, 120]));
    let hits = (0..rays.len()).filter(|pixel| layers.hits[*pixel].solid);
    let error = |pixel: usize| {
        let at = rays[pixel] * f64::from(layers.hits[pixel].distance) - 5e-4 * DVec3::Y;
        at.angle_between(layers.normals[pixel].as_dvec3()).to_degrees()
    };
    let errors: Vec<f64> = hits.map(error).collect();
    let mean = errors.iter().sum::<f64>() / errors.len() as f64;
    assert!(errors.len() > 5000 && mean < 1.0, "{mean}° over {} pixels", errors.len());
}

#[test]
fn the_filigree_has_the_same_colour_at_every_size() {
    let seahorses = shipped::scene("seahorses");
    let room = crate::bookmark::tests::scene(WHITE_ROOM);
    let mut plain = with(&seahorses, &["water=None", "post=()", "material.model=Lambert", "march.far=1.6"]);
    (plain.sky, plain.lights) = (room.sky, room.lights);
    // Its palette runs from cream through orange to dark red, so green tells how far along it a point is.
    let greenness = |height: u32| {
        let layers = draw(&plain, [height / 2, height]);
        let solid = layers.light.iter().zip(&layers.hits).filter(|(_, hit)| hit.solid).map(|(light, _)| rgb(*light));
        let warm: Vec<DVec3> = solid.filter(|colour| colour.x > 1.2 * colour.y).collect();
        warm.iter().map(|colour| colour.y).sum::<f64>() / warm.len() as f64
    };
    let [small, standard, large] = [180, 720, 1440].map(greenness);
    assert!([small, large].iter().all(|other| (other / standard - 1.0).abs() < 0.2), "{small}, {standard}, {large}");
}
