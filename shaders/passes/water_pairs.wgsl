// Sorts pairs of pixels into classes, for water that is shaded once a pair. Writes the farther of their two hits.

#import lib/hit, lib/pairs, output

fn main(position: vec2f) -> Output {
    let pixels = pixels_of_pair(vec2i(position));
    let left = hit_at(pixels.xz);
    let right = hit_at(pixels.yz);
    return Output(vec4f(max(left.t, right.t)), (left.flags | right.flags) & WET);
}
