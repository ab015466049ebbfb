// Lights each hit. Writes (linear light, estimates taken).

#import lib/bounces, lib/common, lib/field, lib/hit, lib/outline, lib/packing, lib/pixel, lib/random, lib/sample, lib/shading
#import lib/shadow, lib/surface

fn main(texel: vec2f) -> vec4f {
    load_field();
    let position = load_sample(texel);
    start_random(position);
    let direction = look_along(ray_through(position));
    let t = hit_at(vec2i(texel)).t;
    let stored = textureLoad(surfaces, vec2i(texel), 0);
    let normal = unpack_normal(stored.xy) * select(1.0, -1.0, EYE_INSIDE);
    let s = Surface(direction * t, normal, stored.zw, t);
    var colour = surface_light(s, direction, in_air(s.position), true);
    if IS_BANDED {
        colour = select(colour, scene.material.ink, on_outline(texel, s));
    }
    return vec4f(min(colour, vec3f(BRIGHTEST)), tally());
}
