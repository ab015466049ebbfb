// The estimate at each point.

#import lib/field, lib/lattice

fn main(position: vec2f) -> vec4f {
    load_field();
    return answer(vec3f(solid_at(load_point(texel_number(position)).at), 0.0, 0.0), 0.0);
}
