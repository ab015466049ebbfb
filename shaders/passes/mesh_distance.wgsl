// The estimate at each point.

#import lib/field, lib/lattice

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    load_field(position);
    return answer(vec3f(solid_at(load_point(fragment_number(position)).at), 0.0, 0.0), 0.0);
}
