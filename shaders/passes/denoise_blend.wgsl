// Puts the fitted light in the noisy light's place. Where the two differ by more than noise could, the difference is detail
// that the fit has missed, and it is given back. So the more samples there are, the less is changed.

#import lib/common, lib/means

var mean: texture_2d<f32>;
var survey: texture_2d<f32>;
var fitted: texture_2d<f32>;

fn residual(pixel: vec2i) -> vec3f {
    return textureLoad(mean_noisy, pixel, 0).rgb - textureLoad(fitted, pixel, 0).rgb;
}

fn main(position: vec2f) -> vec4f {
    let pixel = vec2i(position);
    var squares = 1e-30;
    for (var tap = 0; tap < opaque(25); tap++) {
        squares += square(luminance(residual(within_tile(pixel + square_offset(tap))))) / 25.0;
    }
    let as_noise = saturate(1.3 * textureLoad(survey, pixel, 0).z / squares);
    let light = textureLoad(mean, pixel, 0);
    return vec4f(max(light.rgb - as_noise * residual(pixel), vec3f(0.0)), light.a);
}
