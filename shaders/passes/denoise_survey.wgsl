// The denoiser's first look. Writes a rough guess at the brightness of the light that falls on each pixel, the variance of
// that guess, and the variance of the pixels around.

#import lib/common, lib/means
#uniforms post

fn main(position: vec2f) -> vec4f {
    let own = pixel_at(vec2i(position));
    // Weighted sums: of the light, of the albedo, of the variance by the squared weight, and of that weight.
    var sums = vec4f(0.0);
    var around = 0.0;
    for (var tap = 0; tap < opaque(25); tap++) {
        let offset = square_offset(tap);
        let other = pixel_at(within_tile(vec2i(position) + offset));
        let turned = other.normal - own.normal;
        let weight = exp(-0.2 * f32(dot(offset, offset)) - 3.0 * dot(turned, turned) - 3.0 * abs(other.depth - own.depth));
        // A few samples may all miss the light, and seem sure of the dark. One says nothing at all.
        let light2 = square(luminance(other.noisy));
        let variance = post.weight * (max(other.mean_square - light2, 0.0) + post.weight * light2);
        sums += weight * vec4f(luminance(other.noisy), luminance(other.albedo), weight * variance, weight);
        around += variance / 25.0;
    }
    return vec4f(sums.x / sums.y, 0.5 * (sums.z + sums.w * around) / square(sums.y), around, 0.0);
}
