// Sorts pairs of pixels into classes, for water that is shaded once a pair. Writes the farther of their two hits.

#import lib/cover, lib/hit, lib/pairs
#constants WET

struct Pair {
    @location(0) solid_t: f32,
    @builtin(frag_depth) pair_class: f32,
}

@fragment
fn main(@builtin(position) position: vec4f) -> Pair {
    let pixels = pixels_of_pair(vec2i(position.xy));
    let left = hit_at(pixels.xz);
    let right = hit_at(pixels.yz);
    return Pair(max(left.t, right.t), class_depth((left.flags | right.flags) & WET));
}
