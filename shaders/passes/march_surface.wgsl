// Describes the surface at each hit. Writes (packed normal, colour values).

#import lib/field, lib/hit, lib/packing, lib/pixel, lib/sample, lib/surface

@fragment
fn main(@builtin(position) fragment: vec4f) -> @location(0) vec4f {
    load_field(fragment);
    let direction = look_along(ray_through(load_sample(fragment)));
    let t = hit_at(vec2i(fragment.xy)).t;
    let s = surface_at(direction * t, direction, t);
    return vec4f(pack_normal(s.normal), s.values);
}
