// The medium between the eye and the first surface, under direct light. Writes (light, transmittance).

#import lib/common, lib/field, lib/hit, lib/medium, lib/pixel, lib/random, lib/sample, lib/sea_floor, lib/segment, lib/targets

fn main(texel: vec2f) -> vec4f {
    load_field();
    let position = load_sample(texel);
    start_random(position);
    let direction = look_along(ray_through(position));
    var segment = eye_segment(vec2i(texel), direction);
    if HAS_SEA {
        segment.length = min(segment.length, select(HUGE, floor_at(vec3f(0.0), direction), segment.in_water));
    }
    var transfer = integrate_medium(segment, direct_effort(true, scene.medium.rays), Sight()).transfer;
    if TRANSPARENT {
        // With nothing behind it, all that matters is how much it covers.
        transfer.transmittance = select(transfer.transmittance, 1.0 - coverage_of(transfer), (segment.length >= HUGE) & !segment.in_water);
    }
    if SHADING_MAY_RUN_OUT {
        transfer.transmittance = select(-1.0, transfer.transmittance, loops_still_run());
    }
    return vec4f(min(transfer.light, vec3f(BRIGHTEST)), transfer.transmittance);
}
