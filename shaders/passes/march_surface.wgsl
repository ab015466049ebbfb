// Describes the surface at each hit. Writes (packed normal, colour values).

#import lib/field, lib/hit, lib/packing, lib/pixel, lib/sample, lib/surface

fn main(texel: vec2f) -> vec4f {
    load_field();
    let direction = look_along(ray_through(load_sample(texel)));
    let t = hit_at(vec2i(texel)).t;
    let s = surface_at(direction * t, direction, t, true);
    return vec4f(pack_normal(s.normal), s.values);
}
