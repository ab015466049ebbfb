// The palette's colour at each point, as bytes of sRGB.

#import lib/common, lib/field, lib/lattice, lib/material, lib/surface

fn main(position: vec2f) -> vec4f {
    load_field();
    let at = from_eye(load_point(texel_number(position)).at);
    let light = saturate(palette_colour(surface_in(at, UP, 1.0, false)));
    let shown = select(1.055 * pow(light, vec3f(1.0 / 2.4)) - 0.055, 12.92 * light, light <= vec3f(0.0031308));
    return answer(round(255.0 * shown), 0.0);
}
