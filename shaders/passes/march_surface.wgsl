// Describes the surface at each hit. Writes (packed normal, orbit trap, smooth iteration count).

#import lib/field, lib/hit, lib/packing, lib/pixel

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    load_field(position);
    let direction = ray_through(position.xy);
    let t = hit_at(vec2i(position.xy)).t;
    let s = surface_at(direction * t, direction, t);
    return vec4f(pack_normal(s.normal), s.trap, s.level);
}
