// The sea's floor.

#import lib/common, lib/field, lib/lamplight, lib/noise, lib/receiver, lib/ripples, lib/sampler, lib/shadow, lib/sky
#import lib/viewpoint

// How far along a ray the floor lies.
fn floor_at(origin: vec3f, direction: vec3f) -> f32 {
    let t = (over_viewpoint(sea.floor) - origin.z) / min(direction.z, -1e-12);
    return select(HUGE, t, HAS_FLOOR & (direction.z < 0.0) & (t > 0.0));
}

// Sand, combed into ridges.
fn sand_at(p: vec3f, travelled: f32) -> Receiver {
    let metres = in_metres(p.xy);
    let blur = 2.0 * view.pixel * travelled * sea.metres;
    let patches = textureSampleLevel(noise, tiled, metres / 17.0, max(level_for(noise, blur, 17.0), 0.0));
    let across = vec2f(0.8, 0.6);
    let ridges = 0.16 * cos(19.0 * dot(metres, across) + 3.5 * patches.x) * saturate(1.0 - 8.0 * blur);
    let n = normalize(vec3f(-across * ridges - 0.05 * patches.zw, 1.0));
    return Receiver(p, n, UP, matte_lobes(sea.floor_colour * saturate(0.92 + 0.05 * patches.x)), MATTE, true, travelled);
}

fn floor_light(p: vec3f, travelled: f32, day: Daylight) -> vec3f {
    let sand = sand_at(p, travelled);
    let width = hit_threshold(travelled);
    var sun = vec3f(saturate(dot(sand.normal, sea.sun)));
    if WATER_SHADOWS {
        sun *= mix(clear_shadow(), vec3f(1.0), sunlight(p, day, width, (scene.lights.shadow_steps + 1) / 2));
    }
    let open = 0.35 + 0.65 * saturate(clearance(p) * sea.metres / SLOPE);
    let light = scene.lights.key_colour * day.sun_filter * sun + scene.lights.ambient * sky_light(UP) * day.sky_filter * open;
    if HAS_LAMPS {
        return sand.lobes.albedo * light + lamplight(sand, false);
    }
    return sand.lobes.albedo * light;
}
