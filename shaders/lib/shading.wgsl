// Lights a point of the fractal straight from the lights and the sky.

#import lib/common, lib/field, lib/lamplight, lib/material, lib/receiver, lib/reflectance, lib/shadow, lib/surface
#uniforms look
#constants COARSE, EYE_INSIDE, HAS_EMISSION, HAS_LAMPS, MODEL, OCCLUSION, SHADING_MAY_RUN_OUT

// The light that a point gives off, and that it returns from the lights and the sky, along `direction`. Rays after the first
// take fewer estimates.
fn direct_light(s: Surface, n: vec3f, base: vec3f, direction: vec3f, medium: Medium, first: bool) -> vec3f {
    let v = -direction;
    let width = hit_threshold(s.travelled);
    let albedo = base * (1.0 - look.wet_darkness * wetness(s));
    let finish = finish_of(s);
    var sun = 1.0;
    var open = 1.0;
    if !EYE_INSIDE {
        sun = 0.0;
        if dot(n, medium.sun) > 0.0 {
            let steps = select((look.shadow_steps + 2) / 3, look.shadow_steps, first);
            sun = sunlight(s.position + 1.5 * width * s.normal, medium, width, steps);
        }
        open = openness(s, select(select(3, 5, first & !COARSE), 1, OCCLUSION == OCCLUSION_ONE_TAP));
    }
    if MODEL == MODEL_TOON {
        sun = step(0.3, sun);
        open = 0.4 + 0.6 * step(0.25, open);
    }
    // Light that bounces in a crease takes on the surface's colour, where plain occlusion goes grey.
    let reaching = open / (1.0 - 0.7 * saturate(albedo) * (1.0 - open));
    var soft = reflect_sky(n, v, albedo, finish);
    soft += look.fill_colour * reflect_lamp(n, v, look.fill_direction, albedo, finish);
    soft += look.back_colour * reflect_lamp(n, v, look.back_direction, albedo, finish);
    let edge = 1.0 - saturate(dot(n, v));
    soft += look.rim_colour * edge * edge * edge * open;
    let key = look.key_colour * medium.sun_filter * sun * reflect_lamp(n, v, medium.sun, albedo, finish);
    var colour = key * mix(reaching, vec3f(1.0), 0.65) + (soft * medium.sky_filter + albedo * medium.scattered) * reaching;
    if HAS_LAMPS {
        let lit = Receiver(s.position + 1.5 * width * s.normal, n, v, albedo, finish, FRACTAL, medium.is_water, s.travelled);
        colour += lamplight(lit, first);
    }
    if HAS_EMISSION {
        colour += emitted(s);
    }
    return colour;
}

// The count of estimates that a shading pass stores, or −1 if its loops were cut short.
fn tally() -> f32 {
    if SHADING_MAY_RUN_OUT {
        return select(-1.0, f32(estimates), loops_still_run());
    }
    return f32(estimates);
}
