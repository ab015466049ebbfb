// Lights each hit. Writes (linear light, estimates taken).

#import lib/common, lib/field, lib/hit, lib/outline, lib/packing, lib/pixel, lib/random, lib/sample, lib/shading
#import lib/shadow, lib/specular, lib/surface
#uniforms look
#constants BRIGHTEST, EYE_INSIDE, MODEL

@fragment
fn main(@builtin(position) fragment: vec4f) -> @location(0) vec4f {
    load_field(fragment);
    let position = load_sample(fragment);
    start_random(position);
    let direction = look_along(ray_through(position));
    let t = hit_at(vec2i(fragment.xy)).t;
    let stored = textureLoad(surfaces, vec2i(fragment.xy), 0);
    let normal = unpack_normal(stored.xy) * select(1.0, -1.0, EYE_INSIDE);
    let s = Surface(direction * t, normal, stored.zw, t);
    var colour = surface_light(s, direction, air(), true);
    if MODEL == MODEL_TOON {
        colour = select(colour, look.ink, on_outline(fragment.xy, s));
    }
    return vec4f(min(colour, vec3f(BRIGHTEST)), tally());
}
