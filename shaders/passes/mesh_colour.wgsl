// The palette's colour at each point, as bytes of sRGB.

#import lib/common, lib/field, lib/lattice, lib/material, lib/surface

fn main(position: vec2f) -> vec4f {
    load_field();
    let at = from_eye(load_point(texel_number(position)).at);
    let light = saturate(palette_colour(surface_at(at, UP, 1.0, false)));
    return answer(round(255.0 * to_srgb(light)), 0.0);
}
