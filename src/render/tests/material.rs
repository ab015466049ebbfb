//! What holds whichever model fills in the lobes.

use glam::DVec3;

use super::{TRACED, WHITE_ROOM, assert_near, custom, dark_floor, light_of, mean, still_water, with};
use crate::bookmark::tests::scene;
use crate::scene::material::Model;

#[test]
fn white_metal_returns_all_of_an_even_sky_at_any_roughness() {
    let ball = custom("length(p) - 1.0", &format!("{WHITE_ROOM}, camera: (eye: (0, -3, 0), fov: 25)"));
    for roughness in [0.3, 0.7, 1.0] {
        let metal = with(&ball, &[&format!("material.model=Ggx(metallic: 1, roughness: {roughness})")]);
        for scene in [&metal, &with(&metal, &[TRACED])] {
            assert_near(mean(&light_of(scene, [16, 16], 64)), DVec3::ONE, 0.02);
        }
    }
}

#[test]
fn the_sun_and_lamps_shine_through_traced_glass_and_take_its_tint() {
    // A pane a tenth thick lies over the sand, to one side of the eye. Light passes it at 45°.
    let pane = custom("max(abs(p.z - 1.0) - 0.05, 0.5 - p.x)", "").formula;
    let settings = [
        TRACED,
        "camera.fov=1",
        "material.model=Glass(ior: 1, density: 10)",
        "material.palette.gradient=Custom(stops: [(colour: (1, 0.5, 0.25))])",
        &still_water(0.01, 0.0),
        "water.ior=1",
        "water.floor=(depth: 0.01)",
    ];
    let open = with(&dark_floor(), &settings);
    let away = custom("9.0 - p.x + p.z", "").formula;
    for light in ["lights.key=(azimuth: 0, elevation: 45, strength: 1)", "lights.lamps=[(position: (2, 0, 2))]"] {
        let [shaded, lit] = [&pane, &away].map(|formula| {
            let scene = crate::scene::Scene { formula: formula.clone(), ..open.clone() };
            mean(&light_of(&with(&scene, &[light, "lights.shadows=(sharpness: 500)"]), [8, 8], 8))
        });
        assert_near(shaded / lit, DVec3::new(1.0, 0.5, 0.25).powf(2.0_f64.sqrt()), 0.06);
    }
}

#[test]
fn the_trap_light_lights_every_model() {
    let bulb = with(
        &scene(&format!("{WHITE_ROOM}, formula: Hybrid, camera: (eye: (3, -4, 2), fov: 20)")),
        &["sky=Uniform((0, 0, 0))"],
    );
    for model in Model::all() {
        let mut scene = with(&bulb, &["lights.trap_light=(colour: (0, 1, 0))"]);
        scene.material.model = model.clone();
        let light = mean(&light_of(&scene, [16, 16], 1));
        assert!(light.y > light.x + 0.01, "{model:?}: {light}");
    }
}

#[test]
fn a_mirror_shows_the_waves_as_they_move() {
    let wall =
        custom("-p.y", "camera: (eye: (0, -2, 3), target: (0, 0, 2), fov: 15), water: (level: 0, wind: (speed: 4))");
    let [now, later] = ["time=0", "time=1"]
        .map(|time| light_of(&with(&wall, &["material.model=Mirror(reflectivity: 1)", time]), [16, 16], 1));
    let change: f64 = now.iter().zip(&later).map(|(now, later)| now.distance(*later)).sum();
    assert!(change / 256.0 > 0.05 * mean(&now).length(), "{change}");
}
