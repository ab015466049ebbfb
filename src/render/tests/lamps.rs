//! Lamps, emission, traps and finishes against known answers.

use glam::{DVec3, dvec3};

use super::{
    TRACED, WHITE_ROOM, assert_near, custom, dark_floor, draw, into_water, light_of, mean, rays, rgb, still_water, with,
};
use crate::bookmark::looks::Look;
use crate::bookmark::shipped;
use crate::bookmark::tests::scene;
use crate::param::{Colour, validate};
use crate::scene::Scene;
use crate::scene::lamps::Lamp;

const DIRECT: &str = "lights.transport=Direct";

/// Where each pixel's ray meets the floor.
fn floor_points(scene: &Scene, size: [u32; 2]) -> Vec<DVec3> {
    let eye = scene.camera.eye.to_vec();
    rays(scene, size).into_iter().map(|ray| eye - ray * eye.z / ray.z).collect()
}

fn by_the_law(lamp: &Lamp, point: DVec3) -> DVec3 {
    let way = lamp.position.to_vec() - point;
    lamp.colour.to_vec() * lamp.strength * lamp.range.powi(2) * way.z / way.length().powi(3)
}

#[test]
fn a_lamp_falls_off_with_the_inverse_square_and_the_cosine() {
    for (transport, radius, samples) in [(DIRECT, 0.0, 1), (DIRECT, 0.05, 1), (TRACED, 0.0, 1), (TRACED, 0.3, 128)] {
        let lamp = format!(
            "lights.lamps=[(position: (0.3, -0.1, 0.7), colour: (1, 0.5, 0.25), strength: 2, range: 0.6, radius: {radius})]"
        );
        let lit = with(&dark_floor(), &[transport, &lamp]);
        for (point, light) in floor_points(&lit, [32, 32]).into_iter().zip(light_of(&lit, [32, 32], samples)) {
            assert_near(light, by_the_law(&lit.lights.lamps[0], point), if samples == 1 { 0.004 } else { 0.025 });
        }
    }
}

#[test]
fn forty_lamps_add_up_though_only_a_few_get_a_shadow_ray() {
    let mut lit = dark_floor();
    let mut random = crate::param::Random::new(3);
    for _ in 0..40 {
        let position = [random.signed(), random.signed(), random.between(0.5, 1.5)].into();
        let colour = Colour([(); 3].map(|()| random.between(0.0, 1.0)));
        lit.lights.lamps.push(Lamp { position, colour, range: 0.2, ..Lamp::default() });
    }
    let sum = |point: DVec3| lit.lights.lamps.iter().map(|lamp| by_the_law(lamp, point)).sum::<DVec3>();
    let expected: Vec<DVec3> = floor_points(&lit, [16, 16]).into_iter().map(sum).collect();
    light_of(&lit, [16, 16], 1).into_iter().zip(&expected).for_each(|(light, sum)| assert_near(light, *sum, 0.005));
    assert_near(mean(&light_of(&with(&lit, &[TRACED]), [16, 16], 32)), mean(&expected), 0.01);
}

#[test]
fn a_spot_lights_its_cone_alone_and_a_headlamp_goes_with_the_eye() {
    let lit = with(&dark_floor(), &["lights.lamps=[(position: (0, 0, 1), spot: (angle: 30, softness: 0.2))]"]);
    for (point, light) in floor_points(&lit, [16, 16]).into_iter().zip(light_of(&lit, [16, 16], 1)) {
        match point.length().atan().to_degrees() {
            ..23.9 => assert_near(light, by_the_law(&lit.lights.lamps[0], point), 0.004),
            30.1.. => assert_eq!(light, DVec3::ZERO),
            _ => {}
        }
    }
    for camera in ["camera.eye=(0, 0, 2)", "camera=(eye: (5, 1, 0.3), target: (5, 1, 0), up: (0, 1, 0))"] {
        let lit =
            with(&dark_floor(), &[camera, "lights.headlamp=(colour: (1, 1, 1), strength: 0.5, offset: (0.75, 0, 0))"]);
        assert_near(light_of(&lit, [3, 3], 1)[4], DVec3::splat(0.5 / 1.25_f64.powi(3)), 0.004);
    }
}

#[test]
fn a_ball_casts_a_softer_shadow_than_a_point_and_is_seen_as_bright_as_it_is() {
    // A roof at the height 1 covers all that is left of X = 0, and a lamp is above its edge.
    let roofed = custom("min(p.z, length(vec2f(max(p.x, 0.0), p.z - 1.0)) - 0.005)", WHITE_ROOM);
    let roofed = Scene {
        formula: roofed.formula,
        ..with(&dark_floor(), &["camera=(eye: (0, 0, 0.9), up: (0, 1, 0), fov: 70)"])
    };
    for (transport, samples) in [(DIRECT, 1), (TRACED, 32)] {
        let penumbra = |radius: f64| {
            let lit = with(&roofed, &[transport, &format!("lights.lamps=[(position: (0, 0, 2), radius: {radius})]")]);
            let points = floor_points(&lit, [41, 41]).into_iter().zip(light_of(&lit, [41, 41], samples));
            let row: Vec<f64> = points
                .skip(20 * 41)
                .take(41)
                .map(|(at, light)| light.x / by_the_law(&lit.lights.lamps[0], at).x)
                .collect();
            assert!(row[0] < 0.01 && row[40] > 0.95, "{transport}: {row:?}");
            row.iter().filter(|share| (0.1..0.9).contains(*share)).count()
        };
        assert!(penumbra(0.0) <= 2 && penumbra(0.5) >= 6, "{transport}");

        let ball = "lights.lamps=[(position: (0, 0, 1), strength: 2, range: 0.5, radius: 0.25, visible: true)]";
        let body = light_of(&with(&dark_floor(), &[transport, ball]), [9, 9], 1)[40];
        assert_near(body, DVec3::splat(2.0 * (0.5_f64 / 0.25).powi(2) + 0.5), 0.005);
    }
}

#[test]
fn a_lamp_shines_through_the_water_as_snell_and_fresnel_say() {
    // Rays from a lamp one unit over the water land on a floor one unit under it. The eye is under water too.
    let landing = |angle: f64| angle.tan() + into_water(angle.cos()).1.acos().tan();
    for (transport, angle) in [(DIRECT, 0.05), (DIRECT, 0.9), (TRACED, 0.6)] {
        let (x, (through, cosine)) = (landing(angle), into_water(f64::cos(angle)));
        let ring = x * (landing(angle + 1e-4) - landing(angle - 1e-4)) / 2e-4;
        let expected = through * f64::sin(angle) / ring * f64::exp(-0.2 * (1.0 / cosine + 0.5));
        let camera = format!("camera=(eye: ({x}, 0, 0.5), target: ({x}, 0, 0), up: (0, 1, 0), fov: 1)");
        let lit =
            with(&dark_floor(), &[transport, &camera, &still_water(1.0, 0.2), "lights.lamps=[(position: (0, 0, 2))]"]);
        assert_near(light_of(&lit, [3, 3], 1)[4], DVec3::splat(expected), 0.005);
    }
}

#[test]
fn the_water_mirrors_lamps_glow_and_fog_and_a_mirror_sees_its_floor() {
    // A black ball over the water, whose image is in the middle of the picture.
    let black = "material.palette.gradient=Custom(stops: [(colour: (0, 0, 0))])";
    let ball = custom(
        "length(p - vec3f(0.0, 0.0, 1.0)) - 0.3",
        &format!("{WHITE_ROOM}, camera: (eye: (0, -4, 1), target: (0, 0, -1), fov: 20)"),
    );
    let calm = with(&ball, &[black, "sky=Uniform((0, 0, 0))", &still_water(0.0, 5.0), "water.glint=()"]);
    let seen = |settings: &[&str]| light_of(&with(&calm, settings), [15, 15], 1);
    let reflectance = 1.0 - into_water(1.0 / 5.0_f64.sqrt()).0;
    let lamp = seen(&["lights.lamps=[(position: (0, -1.2, 0.4), radius: 0.2, range: 0.2)]"]);
    assert_near(lamp[112], DVec3::splat(reflectance), 0.02);
    let [with_glow, without] = ["(width: 0.5)", "None"].map(|glow| seen(&[&format!("post.glow={glow}")])[108].x);
    assert!(with_glow > without + 0.1 * reflectance, "{with_glow} {without}");
    // Half a view of air lies before the water, and as much again less the ball's radius beyond it.
    let fog = seen(&["medium=[Air(density: 1, colour: (0, 0, 0), glow: (1, 1, 1))]"])[112];
    let beyond = 1.0 - f64::exp(0.3 / 20.0_f64.sqrt() - 0.5);
    assert_near(fog, DVec3::splat(1.0 - f64::exp(-0.5) * (1.0 - reflectance * beyond)), 0.004);

    let wall = custom("-p.y", &format!("{WHITE_ROOM}, camera: (eye: (0, -1, 3), target: (0, 0, 1), fov: 1)"));
    let mirror = with(
        &wall,
        &[
            "material.model=Mirror(reflectivity: 1)",
            &still_water(0.0, 0.0),
            "water.floor=(depth: 9, colour: (1, 0, 0))",
        ],
    );
    let floor = light_of(&mirror, [3, 3], 1)[4];
    assert!(floor.x > 0.7 && floor.y < 0.05, "{floor}");
}

#[test]
fn each_trap_measures_its_own_distance_and_the_emission_and_the_finish_follow_theirs() {
    // A whole estimate has no orbit but the point itself. This gradient gives the square of a place in it.
    let ramp = "gradient: Custom(stops: [(at: 0, colour: (0, 0, 0)), (at: 1)])";
    type Distance = fn(DVec3) -> f64;
    let traps: [(&str, Distance); 4] = [
        ("Point(centre: (0.1, 0, 0.2))", |p| p.distance(dvec3(0.1, 0.0, 0.2))),
        ("Plane(centre: (0.1, 0, 0), direction: (3, 4, 0))", |p| (0.6 * (p.x - 0.1) + 0.8 * p.y).abs()),
        ("Axis(centre: (0, 0, 0.3), direction: (2, 0, 0))", |p| p.y.hypot(0.3)),
        ("Ball(radius: 0.4)", |p| (p.length() - 0.4).abs()),
    ];
    let floor = with(&dark_floor(), &["camera.fov=30"]);
    for (trap, distance) in traps {
        let emission =
            format!("material.emission=(palette: ({ramp}, source: {trap}), strength: 3, from: 0.35, softness: 0)");
        for (point, light) in
            floor_points(&floor, [9, 9]).into_iter().zip(light_of(&with(&floor, &[&emission]), [9, 9], 1))
        {
            let expected = if distance(point) > 0.35 { 3.0 * distance(point).powi(2) } else { 0.0 };
            assert!((light.x - expected).abs() < 0.01, "{trap} at {point}: {light}");
        }
    }

    // Every part of a sponge's orbit stays between 0 and 1, so it comes within 50 or 51 of this plane.
    let sponge = scene(&format!("{WHITE_ROOM}, formula: Menger(iterations: 2), camera: (eye: (2, -2.7, 1.5))"));
    let coloured = |trap: &str| {
        draw(&with(&sponge, &[&format!("material.palette=({ramp}, source: {trap}, frequency: 0.01)")]), [32, 18])
    };
    let layers = coloured("Plane(centre: (0, 0, 51))");
    for (light, _) in layers.light.iter().zip(&layers.hits).filter(|(_, hit)| hit.solid) {
        assert!((0.49..0.511).contains(&rgb(*light).x.sqrt()), "an orbit of the sponge left its cell: {light:?}");
    }

    // Metal has no matte light, so away from the highlight it is far darker than paint.
    let finish = "material.model=Ggx(roughness: 0.2, finish: (metallic: 1, roughness: 0.2, from: 0.3, to: 0.3))";
    let lit = with(&floor, &[finish, "material.palette.source=Point", "lights.key=(elevation: 30, strength: 1)"]);
    for (point, light) in floor_points(&lit, [9, 9]).into_iter().zip(light_of(&lit, [9, 9], 1)) {
        assert!(if point.length() < 0.3 { light.x > 0.45 } else { light.x < 0.05 }, "{point}: {light}");
    }
}

#[test]
fn every_look_fits_views_of_every_size() {
    for name in ["island", "menger-inside", "cistern", "deep-temple"] {
        let scene = shipped::scene(name);
        for look in Look::all() {
            let mut lit = look.on(&scene);
            assert_eq!(
                (validate(&mut lit), &lit.camera, &lit.material, &lit.water),
                (Ok(()), &scene.camera, &scene.material, &scene.water)
            );
            for lamp in lit.lamps() {
                let offset = lamp.position.minus(&scene.camera.eye);
                assert!(scene.field(360).distance(offset) > 0.0, "{look:?} puts a lamp inside {name}");
                assert!((0.005..5.0).contains(&(lamp.range / scene.camera.distance())), "{look:?} on {name}");
            }
        }
    }
}
