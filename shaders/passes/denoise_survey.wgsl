// The denoiser's first look. Writes a rough guess at the brightness of the light that falls on each pixel, the variance of
// that guess, and the variance of the pixels around.

#import lib/common, lib/means

var mean_variance: texture_2d<f32>;

fn main(position: vec2f) -> vec4f {
    let own = pixel_at(vec2i(position));
    // Weighted sums: of the light, of the albedo, of the variance by the squared weight, and of that weight.
    var sums = vec4f(0.0);
    var around = 0.0;
    for (var tap = 0; tap < opaque(25); tap++) {
        let offset = square_offset(tap);
        let at = within_tile(vec2i(position) + offset);
        let other = pixel_at(at);
        let turned = other.normal - own.normal;
        let weight = exp(-0.2 * f32(dot(offset, offset)) - 3.0 * dot(turned, turned) - 3.0 * abs(other.depth - own.depth));
        let variance = textureLoad(mean_variance, at, 0).x;
        sums += weight * vec4f(luminance(other.noisy), luminance(other.albedo), weight * variance, weight);
        around += variance / 25.0;
    }
    return vec4f(sums.x / sums.y, 0.5 * (sums.z + sums.w * around) / square(sums.y), around, 0.0);
}
