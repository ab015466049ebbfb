// Each point is the corner of a block of 8×8×8 samples, and each texel takes one column of it. Writes a bit for each
// sample that is air, and how many lie a little outside the fractal and a little inside.

#import lib/common, lib/field, lib/lattice

fn main(position: vec2f) -> vec4f {
    load_field();
    let number = texel_number(position);
    let foot = load_point(number >> 6u).at + vec3f(f32(number & 7), f32((number >> 3u) & 7), 0.0);
    var sums = vec3f(0.0);
    for (var z = 0; z < opaque(8); z++) {
        let at = foot + f32(z) * UP;
        let d = fractal_at(at);
        let is_in_box = past_box(at) <= 0.0;
        sums.x += select(0.0, f32(1 << u32(z)), (d > 0.0) | !is_in_box);
        sums.y += f32(is_in_box & (d > 0.0) & (d < 0.75));
        sums.z += f32(is_in_box & (d < -0.25) & (d > -1.0));
    }
    return answer(sums, 0.0);
}
