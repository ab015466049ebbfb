// The air or water between the eye and the first surface, under direct light. Writes what `veil_over` gives.

#import lib/common, lib/field, lib/hit, lib/layers, lib/mist, lib/pixel, lib/random, lib/sample, lib/sea_floor, lib/volume
#uniforms look
#constants BRIGHTEST, HAS_MIST, HAS_SEA, HAS_VOLUME, SHADING_MAY_RUN_OUT, TRACED

fn main(texel: vec2f) -> vec4f {
    load_field();
    let position = load_sample(texel);
    start_random(position);
    let direction = look_along(ray_through(position));
    let hit = hit_at(vec2i(texel));
    let crossing = crossing_at(vec2i(texel), hit).x;
    var length = min(hit.t, select(HUGE, abs(crossing), crossing != 0.0));
    if HAS_SEA {
        length = min(length, select(HUGE, floor_at(vec3f(0.0), direction), crossing < 0.0));
    }
    var veil = vec4f(0.0, 0.0, 0.0, 1.0);
    if HAS_VOLUME & !TRACED {
        veil = veil_over(Stretch(vec3f(0.0), direction, length, crossing < 0.0, 0.0), look.air_rays, 0.0);
    }
    if HAS_MIST {
        let mist = mist_over(vec3f(0.0), direction, length, 0.0, true);
        veil = vec4f(mist.rgb, 0.0) + mist.a * veil;
    }
    if SHADING_MAY_RUN_OUT {
        veil.a = select(-1.0, veil.a, loops_still_run());
    }
    return vec4f(min(veil.rgb, vec3f(BRIGHTEST)), veil.a);
}
