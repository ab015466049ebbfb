// Lights a point of the fractal straight from the lights and the sky.

#import lib/common, lib/field, lib/lamplight, lib/lobes, lib/material, lib/occlusion, lib/receiver, lib/shadow, lib/surface

// The light that a point gives off, and that it returns from the lights and the sky. Rays after the first take fewer estimates.
fn direct_light(s: Surface, r: Receiver, day: Daylight, first: bool) -> vec3f {
    var sun = f32(EYE_INSIDE | !HAS_SHADOWS);
    var open = 1.0;
    if !EYE_INSIDE {
        if dot(r.normal, day.sun) > 0.0 {
            let steps = select((scene.lights.shadow_steps + 2) / 3, scene.lights.shadow_steps, first);
            sun = sunlight(r.position, day, hit_threshold(s.travelled), steps);
        }
        open = openness(s, select(select(3, 5, first & !COARSE), 1, OCCLUSION == OCCLUSION_ONE_TAP));
    }
    if IS_BANDED {
        sun = step(0.3, sun);
        open = 0.4 + 0.6 * step(0.25, open);
    }
    // Light that bounces in a crease takes on the surface's colour, where plain occlusion goes grey.
    let reaching = open / (1.0 - 0.7 * saturate(r.lobes.matte + r.lobes.gloss + r.lobes.mirror) * (1.0 - open));
    var soft: vec3f;
    if IS_ADDITIVE {
        soft = r.lobes.matte * (scene.material.fill + own_ambient(s, r.position, -r.view, first));
    } else {
        let edge = 1.0 - saturate(dot(r.normal, r.view));
        soft = reflected_sky(r) + scene.lights.rim_colour * edge * edge * edge * open;
        soft += scene.lights.fill_colour * reflected(r, scene.lights.fill_direction, 0.0, true);
        soft += scene.lights.back_colour * reflected(r, scene.lights.back_direction, 0.0, true);
    }
    let key = scene.lights.key_colour * day.sun_filter * sun * reflected(r, day.sun, 0.0, true);
    var colour = key * mix(reaching, vec3f(1.0), 0.65) + (soft * day.sky_filter + r.lobes.matte * day.scattered) * reaching;
    if HAS_LAMPS | SHADES_FILL {
        colour += lamplight(r, first);
    }
    if GLOWS {
        colour += own_glow(s, r.normal) * select(r.lobes.uncoated, 1.0, HAS_MICROFACETS);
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
