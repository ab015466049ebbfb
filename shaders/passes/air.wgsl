// The air or water between the eye and the first surface, under direct light. Writes what `veil_over` gives.

#import lib/common, lib/field, lib/hit, lib/layers, lib/mist, lib/pixel, lib/random, lib/sample, lib/sea_floor, lib/volume
#uniforms look
#constants BRIGHTEST, HAS_MIST, HAS_SEA, HAS_VOLUME, SHADING_MAY_RUN_OUT, TRACED

@fragment
fn main(@builtin(position) fragment: vec4f) -> @location(0) vec4f {
    load_field(fragment);
    let position = load_sample(fragment);
    start_random(position);
    let direction = look_along(ray_through(position));
    let hit = hit_at(vec2i(fragment.xy));
    let crossing = crossing_at(vec2i(fragment.xy), hit).x;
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
    return vec4f(min(veil.rgb, vec3f(BRIGHTEST)), select(veil.a, -1.0, SHADING_MAY_RUN_OUT && !loops_still_run()));
}
