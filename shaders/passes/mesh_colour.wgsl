// The palette's colour at each point.

#import lib/common, lib/field, lib/lattice, lib/material, lib/surface

@fragment
fn main(@builtin(position) position: vec4f) -> @location(0) vec4f {
    load_field(position);
    let at = from_eye(load_point(fragment_number(position)).at);
    return answer(palette_colour(surface_in(at, UP, 1.0, false)), 0.0);
}
